//! Shifts and bitwise operations, which treat a number as if it were in two's complement.

use super::magnitude::{self, increase, trailing_zeros};
use super::signed::Big;

/// To the left, or for a negative amount to the right, rounding down.
pub fn shift(out: &mut [u64], a: Big, amount: isize) {
    out[0] = a.negative.into();
    let (out, distance) = (&mut out[1..], amount.unsigned_abs());
    if amount >= 0 {
        return magnitude::shift_left(out, a.magnitude, distance);
    }
    magnitude::shift_right(out, a.magnitude, distance);
    if a.negative && trailing_zeros(a.magnitude) < distance {
        increase(out, 1);
    }
}

/// `operation` is commutative.
///
/// In two's complement, `-m` is `m - 1` with every bit flipped. Taking one away changes only the words up to the first
/// that is not zero. So the long loops just flip, which vectorises, and those few words are then done again.
#[inline(always)]
pub fn combine(out: &mut [u64], a: Big, b: Big, operation: impl Fn(u64, u64) -> u64) {
    let (long, short) = if a.magnitude.len() < b.magnitude.len() { (b, a) } else { (a, b) };
    let [long_sign, short_sign] = [long, short].map(|number| u64::from(number.negative).wrapping_neg());
    let sign = operation(long_sign, short_sign);
    let word = |x: u64, y: u64| operation(x ^ long_sign, y ^ short_sign) ^ sign;
    out[0] = sign & 1;
    let out = &mut out[1..];
    for ((out, &x), &y) in out.iter_mut().zip(long.magnitude).zip(short.magnitude) {
        *out = word(x, y);
    }
    for (out, &x) in out.iter_mut().zip(long.magnitude).skip(short.magnitude.len()) {
        *out = word(x, 0);
    }
    magnitude::clear(out.get_mut(long.magnitude.len()..).unwrap_or_default());
    let (mut long_borrows, mut short_borrows) = (long.negative, short.negative);
    for (index, out) in out.iter_mut().enumerate() {
        if !long_borrows && !short_borrows {
            break;
        }
        let less = |number: Big, borrows: bool| {
            number.magnitude.get(index).unwrap_or(&0).overflowing_sub(borrows.into())
        };
        let (x, y);
        ((x, long_borrows), (y, short_borrows)) = (less(long, long_borrows), less(short, short_borrows));
        *out = word(x, y);
    }
    increase(out, sign & 1);
}
