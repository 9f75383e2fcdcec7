//! The C functions behind `IntInf`, called from basis/numbers/big.sml.
//!
//! Each takes an array for its result and then its operands, every one followed by its length. Most
//! return how much of the array the result takes.
//!
//! # Safety
//! Every pointer comes with the length of its ML sequence, and a result's array is fresh.

use super::signed::{self, Big, used_words};
use super::{bits, text};
use crate::numbers::{input, output};

macro_rules! binary_operations {
    ($($name:ident = $operation:expr;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name(
            out: *mut u64, room: usize, a: *const u64, a_len: usize, b: *const u64, b_len: usize,
        ) -> usize {
            let operation: fn(&mut [u64], Big, Big) = $operation;
            // SAFETY: the module's contract.
            let (out, a, b) = unsafe { (output(out, room), input(a, a_len), input(b, b_len)) };
            operation(out, Big::new(a), Big::new(b));
            used_words(out)
        }
    )*};
}

binary_operations! {
    bareml_int_add = signed::add;
    bareml_int_subtract = |out, a, b| signed::add(out, a, b.negated());
    bareml_int_multiply = signed::multiply;
    bareml_int_quot = signed::quot;
    bareml_int_rem = signed::rem;
    bareml_int_gcd = signed::gcd;
    bareml_int_and = |out, a, b| bits::combine(out, a, b, |a, b| a & b);
    bareml_int_or = |out, a, b| bits::combine(out, a, b, |a, b| a | b);
    bareml_int_xor = |out, a, b| bits::combine(out, a, b, |a, b| a ^ b);
}

/// Pads both results with zeros.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_int_quot_rem(
    quot: *mut u64,
    quot_room: usize,
    rem: *mut u64,
    rem_room: usize,
    a: *const u64,
    a_len: usize,
    b: *const u64,
    b_len: usize,
) {
    // SAFETY: the module's contract.
    let (quot, rem, a, b) =
        unsafe { (output(quot, quot_room), output(rem, rem_room), input(a, a_len), input(b, b_len)) };
    signed::quot_rem(quot, rem, Big::new(a), Big::new(b));
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_int_compare(a: *const u64, a_len: usize, b: *const u64, b_len: usize) -> i64 {
    // SAFETY: the module's contract.
    let (a, b) = unsafe { (input(a, a_len), input(b, b_len)) };
    signed::compare(Big::new(a), Big::new(b)) as i64
}

/// To the left, or for a negative amount to the right, rounding down.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_int_shift(
    out: *mut u64,
    room: usize,
    a: *const u64,
    a_len: usize,
    amount: isize,
) -> usize {
    // SAFETY: the module's contract.
    let (out, a) = unsafe { (output(out, room), input(a, a_len)) };
    bits::shift(out, Big::new(a), amount);
    used_words(out)
}

/// With `~` for a minus sign, and digits in upper case.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_int_format(
    out: *mut u8,
    room: usize,
    a: *const u64,
    a_len: usize,
    base: u64,
) -> usize {
    // SAFETY: the module's contract.
    let (out, a) = unsafe { (output(out, room), input(a, a_len)) };
    let a = Big::new(a);
    out[0] = b'~';
    let sign = usize::from(a.negative);
    sign + text::format(&mut out[sign..], a.magnitude, base)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_int_parse(
    out: *mut u64,
    room: usize,
    digits: *const u8,
    count: usize,
    base: u64,
) -> usize {
    // SAFETY: the module's contract.
    let (out, digits) = unsafe { (output(out, room), input(digits, count)) };
    out[0] = 0;
    text::parse(&mut out[1..], digits, base);
    used_words(out)
}
