//! Greatest common divisors, by Lehmer's method: Euclid's algorithm runs on the leading 128 bits for as long as those
//! decide it, and its steps are then applied to the whole numbers at once.

use super::magnitude::{
    self, compare, join, scale, shifted_word, subtract_scaled_from, trailing_zeros, trimmed,
};
use super::scratch::with_scratch;
use super::{divide, gmp};
use core::mem::swap;

pub const LEAST_FOR_GMP: usize = 1000;

/// Neither operand is zero, and `out` has the words of the shorter.
pub fn gcd(out: &mut [u64], a: &[u64], b: &[u64]) {
    let (a_zeros, b_zeros) = (trailing_zeros(a), trailing_zeros(b));
    let room = a.len().max(b.len());
    with_scratch(4 * room, |scratch| {
        let (now, next) = scratch.split_at_mut(2 * room);
        let ((mut x, mut y), (mut next_x, mut next_y)) = (now.split_at_mut(room), next.split_at_mut(room));
        // GMP wants odd numbers.
        magnitude::shift_right(x, a, a_zeros);
        magnitude::shift_right(y, b, b_zeros);
        let mut length = room;
        let odd_part = loop {
            if compare(&x[..length], &y[..length]).is_lt() {
                swap(&mut x, &mut y);
            }
            length = trimmed(&x[..length]).len();
            let (greater, less) = (&x[..length], &y[..length]);
            let less_length = trimmed(less).len();
            if less_length == 0 {
                break greater;
            }
            if less_length >= LEAST_FOR_GMP
                && less[0] & greater[0] & 1 == 1
                && let Some(gmp) = gmp::library()
            {
                break gmp.gcd(next_x, &mut x[..length], &mut y[..less_length]);
            }
            if length <= 2 {
                let wide = |words: &[u64]| join(words.get(1).copied().unwrap_or(0), words[0]);
                let divisor = of_two_words(wide(greater), wide(less));
                x[..length].copy_from_slice(&[divisor as u64, (divisor >> 64) as u64][..length]);
                break trimmed(&x[..length]);
            }
            if let Some([[x_by, less_y_by], [less_x_by, y_by]]) = leading_steps(greater, less) {
                // The results are no greater than the operands, so the words above cancel.
                scale(next_x, greater, x_by);
                subtract_scaled_from(next_x, less, less_y_by);
                scale(next_y, less, y_by);
                subtract_scaled_from(next_y, greater, less_x_by);
                swap(&mut y, &mut next_y);
            } else {
                length = less_length;
                divide::remainder(&mut next_x[..length], greater, &less[..length]);
            }
            swap(&mut x, &mut next_x);
        };
        magnitude::shift_left(out, odd_part, a_zeros.min(b_zeros));
    });
}

/// `[[p, q], [r, s]]` such that `p a - q b` and `s b - r a` are a later pair in Euclid's algorithm, or nearly.
///
/// Any such steps keep the divisor, so it only matters that neither result is negative. While the leading bits of both
/// stay above 2^65, the factors stay below 2^63, and so the bits that were ignored cannot outweigh them.
fn leading_steps(a: &[u64], b: &[u64]) -> Option<[[u64; 2]; 2]> {
    const LEAST: u128 = 1 << 65;
    let (top, shift) = (a.len() - 1, a[a.len() - 1].leading_zeros());
    let leading = |words: &[u64]| {
        join(
            shifted_word(words[top], words[top - 1], shift),
            shifted_word(words[top - 1], words[top - 2], shift),
        )
    };
    let step = |greater: &mut u128, less: u128, factors: &mut [u64; 2], other: [u64; 2]| {
        // The high words give the quotient, or rarely less.
        let mut quotient = (*greater >> 64) as u64 / ((less >> 64) as u64).saturating_add(1);
        let mut rest = *greater - u128::from(quotient) * less;
        if rest >= less {
            (quotient, rest) = (quotient + (rest / less) as u64, rest % less);
        }
        if rest >= LEAST {
            (*greater, *factors) =
                (rest, [factors[0] + quotient * other[0], factors[1] + quotient * other[1]]);
        }
        rest >= LEAST
    };
    let (mut x, mut y, mut x_factors, mut y_factors) = (leading(a), leading(b), [1, 0], [0, 1]);
    if y < LEAST {
        return None;
    }
    while step(&mut x, y, &mut x_factors, y_factors) && step(&mut y, x, &mut y_factors, x_factors) {}
    (x_factors != [1, 0]).then_some([x_factors, y_factors])
}

/// The binary method, for numbers that are not zero and not both even.
fn of_two_words(mut a: u128, mut b: u128) -> u128 {
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b && (a | b) >> 64 != 0 {
        let difference = a.abs_diff(b);
        (a, b) = (a.min(b), difference >> difference.trailing_zeros());
    }
    if a == b {
        return a;
    }
    let (mut a, mut b) = (a as u64, b as u64);
    while a != b {
        (a, b) = (a.min(b), a.abs_diff(b) >> a.wrapping_sub(b).trailing_zeros());
    }
    a.into()
}
