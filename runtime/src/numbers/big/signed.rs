//! Signed arithmetic on the big form of an `IntInf`: a sign word, then the magnitude.
//!
//! A result goes into words that the library has allocated, and which it has worked out to be enough. All of them are
//! written, with zeros if the result is shorter.

use super::{divide, gcd, magnitude, multiply};
use core::cmp::Ordering;

/// An operand. Its magnitude has no leading zeros, except that zero is one word.
#[derive(Clone, Copy)]
pub struct Big<'a> {
    pub negative: bool,
    pub magnitude: &'a [u64],
}

impl<'a> Big<'a> {
    pub fn new(words: &'a [u64]) -> Self {
        Big { negative: words[0] != 0, magnitude: &words[1..] }
    }

    pub fn negated(self) -> Self {
        Big { negative: !self.negative, ..self }
    }
}

/// Stores a result's sign, and returns the words for its magnitude.
fn with_sign(out: &mut [u64], negative: bool) -> &mut [u64] {
    out[0] = negative.into();
    &mut out[1..]
}

/// The number of words in a result without its leading zeros, which is at least two.
pub fn used_words(result: &[u64]) -> usize {
    result[1..].iter().rposition(|&word| word != 0).unwrap_or(0) + 2
}

pub fn compare(a: Big, b: Big) -> Ordering {
    match (a.negative, b.negative) {
        (false, false) => magnitude::compare(a.magnitude, b.magnitude),
        (true, true) => magnitude::compare(b.magnitude, a.magnitude),
        (true, false) => Ordering::Less,
        (false, true) => Ordering::Greater,
    }
}

/// There is room for the longer magnitude, and for one more word if a carry could need it.
pub fn add(out: &mut [u64], a: Big, b: Big) {
    if a.negative == b.negative {
        let (long, short) = if a.magnitude.len() < b.magnitude.len() { (b, a) } else { (a, b) };
        let out = with_sign(out, a.negative);
        let carry = magnitude::add(out, long.magnitude, short.magnitude);
        magnitude::store_top(out, long.magnitude.len(), carry);
    } else {
        let (greater, less) =
            if magnitude::compare(a.magnitude, b.magnitude).is_lt() { (b, a) } else { (a, b) };
        magnitude::subtract(with_sign(out, greater.negative), greater.magnitude, less.magnitude);
    }
}

/// There is room for the bits of both, and neither is zero.
pub fn multiply(out: &mut [u64], a: Big, b: Big) {
    multiply::multiply(with_sign(out, a.negative != b.negative), a.magnitude, b.magnitude);
}

/// There is room for [`divide::quotient_length`] words, or for one if that is none.
pub fn quot(out: &mut [u64], a: Big, b: Big) {
    let out = with_sign(out, a.negative != b.negative);
    match divide::quotient_length(a.magnitude, b.magnitude) {
        0 => out[0] = 0,
        _ => divide::quotient(out, a.magnitude, b.magnitude),
    }
}

/// There is room for `b`.
pub fn rem(out: &mut [u64], a: Big, b: Big) {
    divide::remainder(with_sign(out, a.negative), a.magnitude, b.magnitude);
}

pub fn quot_rem(quotient: &mut [u64], remainder: &mut [u64], a: Big, b: Big) {
    let (quotient, remainder) =
        (with_sign(quotient, a.negative != b.negative), with_sign(remainder, a.negative));
    if divide::quotient_length(a.magnitude, b.magnitude) == 0 {
        quotient[0] = 0;
        magnitude::assign(remainder, a.magnitude);
    } else {
        divide::divide(quotient, remainder, a.magnitude, b.magnitude);
    }
}

/// There is room for the shorter, and neither is zero.
pub fn gcd(out: &mut [u64], a: Big, b: Big) {
    gcd::gcd(with_sign(out, false), a.magnitude, b.magnitude);
}
