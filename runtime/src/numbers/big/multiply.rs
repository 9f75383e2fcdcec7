//! Products of magnitudes, by the method that suits their lengths.

use super::magnitude::{self, add_scaled_to, add_to, compare, increase, scale, store_top, subtract_from};
use super::scratch::with_scratch;
use super::{gmp, toom, transform};

// The least length of the shorter factor for each method.
pub const LEAST_FOR_SQUARING: usize = 10;
pub const LEAST_FOR_KARATSUBA: usize = 26;
pub const LEAST_FOR_KARATSUBA_SQUARE: usize = 48;
pub const LEAST_FOR_GMP: usize = 80;
pub const LEAST_FOR_TOOM: usize = 140;
pub const LEAST_FOR_TRANSFORM: usize = 3000;

/// `out` has as many words as the two factors, or one fewer if the product fits in those. Neither factor is empty,
/// and they may have leading zeros. A square is faster if both are the same slice.
pub fn multiply(out: &mut [u64], a: &[u64], b: &[u64]) {
    let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
    if !core::ptr::eq(a, b) {
        if short.len() < LEAST_FOR_KARATSUBA {
            return by_rows(out, long, short);
        }
    } else if a.len() < LEAST_FOR_SQUARING {
        return by_rows(out, a, a);
    } else if a.len() < LEAST_FOR_KARATSUBA_SQUARE {
        return square_by_rows(out, a);
    }
    multiply_long(out, long, short);
}

#[inline(never)]
fn multiply_long(out: &mut [u64], long: &[u64], short: &[u64]) {
    if short.len() >= LEAST_FOR_GMP
        && let Some(gmp) = gmp::library()
    {
        gmp.multiply(out, long, short);
    } else if short.len() >= LEAST_FOR_TRANSFORM {
        transform::multiply(out, long, short);
    } else if short.len() <= long.len().div_ceil(2) {
        by_pieces(out, long, short);
    } else if short.len() >= LEAST_FOR_TOOM && short.len() > 2 * long.len().div_ceil(3) {
        toom::multiply(out, long, short);
    } else {
        karatsuba(out, long, short);
    }
}

/// Long multiplication, as at school.
fn by_rows(out: &mut [u64], long: &[u64], short: &[u64]) {
    let top = scale(out, long, short[0]);
    store_top(out, long.len(), top);
    for (row, &factor) in short.iter().enumerate().skip(1) {
        let top = add_scaled_to(&mut out[row..], long, factor);
        store_top(out, long.len() + row, top);
    }
}

/// The product of two different words occurs twice in a square. So this sums those once, doubles the sum, and adds
/// the square of each word.
fn square_by_rows(out: &mut [u64], a: &[u64]) {
    let count = a.len();
    out[0] = 0;
    out[count] = scale(&mut out[1..], &a[1..], a[0]);
    for row in 1..count - 1 {
        out[count + row] = add_scaled_to(&mut out[2 * row + 1..], &a[row + 1..], a[row]);
    }
    let (mut shifted_out, mut carry) = (0, false);
    let mut finish = |low: u64, high: u64, word: u64| {
        let doubled = magnitude::join(high, low) << 1 | u128::from(shifted_out);
        // A square of a word leaves room for a carry.
        let (sum, overflowed) =
            doubled.overflowing_add(u128::from(word) * u128::from(word) + u128::from(carry));
        (shifted_out, carry) = (high >> 63, overflowed);
        [sum as u64, (sum >> 64) as u64]
    };
    for (pair, &word) in out[..2 * count - 2].as_chunks_mut::<2>().0.iter_mut().zip(a) {
        *pair = finish(pair[0], pair[1], word);
    }
    let [low, high] = finish(out[2 * count - 2], 0, a[count - 1]);
    out[2 * count - 2] = low;
    store_top(out, 2 * count - 1, high);
}

/// Cuts the long factor into pieces as long as the short one, since Karatsuba's method needs them balanced.
fn by_pieces(out: &mut [u64], long: &[u64], short: &[u64]) {
    let step = short.len();
    multiply(&mut out[..2 * step], &long[..step], short);
    with_scratch(step, |overlap| {
        for (index, piece) in long.chunks(step).enumerate().skip(1) {
            let end = out.len().min((index + 1) * step + piece.len());
            let place = &mut out[index * step..end];
            overlap.copy_from_slice(&place[..step]);
            multiply(place, piece, short);
            add_to(place, overlap);
        }
    });
}

/// Stores `|a - b|` in as many words as `a` has, which is no fewer than `b`. Returns whether `b` is the greater.
pub fn difference(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let (low, high) = a.split_at(b.len());
    let is_negative = high.iter().all(|&word| word == 0) && compare(low, b).is_lt();
    if is_negative {
        magnitude::subtract(out, b, low);
        magnitude::clear(&mut out[b.len()..]);
    } else {
        magnitude::subtract(out, a, b);
    }
    is_negative
}

/// With each factor cut in two, the middle term `a0 b1 + a1 b0` is `a0 b0 + a1 b1 - (a0 - a1) (b0 - b1)`. So three
/// products of half the length do the work of four.
fn karatsuba(out: &mut [u64], a: &[u64], b: &[u64]) {
    let half = a.len().div_ceil(2);
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    with_scratch(4 * half, |scratch| {
        let (middle, cross) = scratch.split_at_mut(2 * half);
        let (a_difference, b_difference) = middle.split_at_mut(half);
        let a_is_negative = difference(a_difference, a0, a1);
        let cross_is_negative = if core::ptr::eq(a, b) {
            multiply(cross, a_difference, a_difference);
            false
        } else {
            let b_is_negative = difference(b_difference, b0, b1);
            multiply(cross, a_difference, b_difference);
            a_is_negative != b_is_negative
        };
        let (low, high) = out.split_at_mut(2 * half);
        multiply(low, a0, b0);
        multiply(high, a1, b1);
        let top = magnitude::add(middle, low, high);
        let top =
            if cross_is_negative { top + add_to(middle, cross) } else { top - subtract_from(middle, cross) };
        // If `out` ends before the middle term does, the rest of that is zero.
        let end = out.len().min(3 * half);
        let carry = add_to(&mut out[half..end], &middle[..end - half]);
        increase(&mut out[end..], top + carry);
    });
}
