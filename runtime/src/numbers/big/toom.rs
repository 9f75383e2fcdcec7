//! Toom and Cook's product in three parts.
//!
//! Cut in three, each factor is a polynomial of degree two, so their product `c0 + c1 x + ... + c4 x^4` is determined
//! by its values at five points: 0, 1, -1, 2 and infinity. Five products of a third of the length do the work of nine.

use super::magnitude::{self, add_scaled_to, add_to, increase, subtract_from, subtract_scaled_from, trimmed};
use super::multiply::{difference, multiply as product};
use super::scratch::with_scratch;

/// Stores the values at 1, -1 and 2, each a word longer than a part. Returns whether that at -1 is negative.
fn evaluate(values: &mut [u64], a: &[u64], part: usize) -> bool {
    let (a0, a1, a2) = (&a[..part], &a[part..2 * part], &a[2 * part..]);
    let (at_one, others) = values.split_at_mut(part + 1);
    let (at_minus_one, at_two) = others.split_at_mut(part + 1);
    at_one[part] = magnitude::add(at_one, a0, a2);
    let is_negative = difference(at_minus_one, at_one, a1);
    add_to(at_one, a1);
    magnitude::assign(at_two, a0);
    at_two[part] = add_scaled_to(at_two, a1, 2);
    let carry = add_scaled_to(at_two, a2, 4);
    increase(&mut at_two[a2.len()..], carry);
    is_negative
}

/// Divides a multiple of three. The quotient `q` times `2^64 - 1` is `a` times a third of that, so `q` is `q 2^64` less
/// this product, which gives its words from the low end without any division.
fn take_third(a: &mut [u64]) {
    let mut rest = 0u64;
    for word in a {
        let (low, high) = word.carrying_mul(u64::MAX / 3, 0);
        let borrowed;
        (*word, borrowed) = rest.overflowing_sub(low);
        rest = word.wrapping_sub(high).wrapping_sub(borrowed.into());
    }
}

/// As [`super::multiply::multiply`]. `b` is no longer than `a`, and reaches into the third part.
pub fn multiply(out: &mut [u64], a: &[u64], b: &[u64]) {
    let part = a.len().div_ceil(3);
    let (length, is_square) = (part + 1, core::ptr::eq(a, b));
    with_scratch(12 * length, |scratch| {
        let (factors, products) = scratch.split_at_mut(6 * length);
        let (a_values, b_values) = factors.split_at_mut(3 * length);
        let is_negative = evaluate(a_values, a, part);
        let is_negative = !is_square && is_negative != evaluate(b_values, b, part);
        let b_values = if is_square { &*a_values } else { &*b_values };
        for ((out, a), b) in
            products.chunks_mut(2 * length).zip(a_values.chunks(length)).zip(b_values.chunks(length))
        {
            product(out, a, b);
        }
        let (c0, others) = out.split_at_mut(2 * part);
        let (gap, c4) = others.split_at_mut(2 * part);
        product(c0, &a[..part], &b[..part]);
        product(c4, &a[2 * part..], &b[2 * part..]);

        // Each line leaves what its comment says, so nothing is ever negative.
        let (at_one, others) = products.split_at_mut(2 * length);
        let (at_minus_one, at_two) = others.split_at_mut(2 * length);
        let (doubled, halved) = factors[..4 * length].split_at_mut(2 * length);
        if is_negative {
            add_to(at_two, at_minus_one); // 3 c1 + 3 c2 + 9 c3 + 15 c4
            magnitude::add(doubled, at_one, at_minus_one); // 2 c1 + 2 c3
        } else {
            subtract_from(at_two, at_minus_one);
            magnitude::subtract(doubled, at_one, at_minus_one);
        }
        let (c1, c2, c3) = (at_minus_one, at_one, halved);
        magnitude::shift_right(c1, doubled, 1); // c1 + c3
        take_third(at_two); // c1 + c2 + 3 c3 + 5 c4
        subtract_from(c2, c0); // c1 + c2 + c3 + c4
        subtract_from(at_two, c2); // 2 c3 + 4 c4
        magnitude::shift_right(c3, at_two, 1); // c3 + 2 c4
        let borrow = subtract_scaled_from(c3, c4, 2);
        magnitude::decrease(&mut c3[c4.len()..], borrow); // c3
        subtract_from(c2, c1); // c2 + c4
        subtract_from(c2, c4); // c2
        subtract_from(c1, c3); // c1

        gap.copy_from_slice(&c2[..2 * part]);
        increase(c4, c2[2 * part]);
        add_to(&mut out[part..], trimmed(c1));
        add_to(&mut out[3 * part..], trimmed(c3));
    });
}
