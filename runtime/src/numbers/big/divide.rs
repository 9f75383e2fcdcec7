//! Quotients and remainders of magnitudes.
//!
//! A divisor has no leading zeros. A quotient fits in its slice, and the dividend has as many words as that and the
//! divisor together, or one fewer. [`quotient_length`] gives such a length.

use super::by_word::{self, Divisor};
use super::gmp;
use super::magnitude::{
    self, add_to, bit_length, compare, decrease, join, shifted_word, subtract_from, trimmed,
};
use super::multiply::multiply;
use super::scratch::with_scratch;

// The least length of both the divisor and the quotient for each method.
pub const LEAST_FOR_HALVING: usize = 64;
pub const LEAST_FOR_GMP: usize = 1500;
/// Fewer digits than this are not worth a division of their own.
pub const LEAST_LAST_DIGITS: usize = 12;

/// Enough words for the quotient, or 0 if the dividend has fewer bits than the divisor.
pub fn quotient_length(a: &[u64], b: &[u64]) -> usize {
    bit_length(a).checked_sub(bit_length(b)).map_or(0, |bits| bits / 64 + 1)
}

/// What long division needs of a divisor of two words or more to guess a digit: its first 128 bits.
#[derive(Clone, Copy)]
struct Guesser {
    leading: u128,
    /// `(2^192 - 1) / leading`, less 2^64.
    reciprocal: u64,
}

/// The top two words after a shift to the left, of two words or more.
#[inline(always)]
fn leading_words(a: &[u64], shift: u32) -> (u64, u64) {
    let (first, second) = (a[a.len() - 1], a[a.len() - 2]);
    let third = if a.len() > 2 { a[a.len() - 3] } else { 0 };
    (shifted_word(first, second, shift), shifted_word(second, third, shift))
}

impl Guesser {
    #[inline(always)]
    fn new((high, low): (u64, u64)) -> Guesser {
        // The reciprocal of the high word alone is a little too large. It is lowered until its product with both
        // words no longer overflows.
        let mut reciprocal = Divisor::new(high).reciprocal;
        let (mut product, overflowed) = high.wrapping_mul(reciprocal).overflowing_add(low);
        if overflowed {
            let twice = product >= high;
            reciprocal -= 1 + u64::from(twice);
            product = product.wrapping_sub(high).wrapping_sub(if twice { high } else { 0 });
        }
        let (below, carried) = reciprocal.carrying_mul(low, 0);
        let (product, overflowed) = product.overflowing_add(carried);
        if overflowed {
            reciprocal -= 1 + u64::from(join(product, below) >= join(high, low));
        }
        Guesser { leading: join(high, low), reciprocal }
    }

    /// Divides three words by the leading two, which are greater than `top`, as Möller and Granlund do. The quotient
    /// is the next digit of the whole division, or very rarely one more.
    #[inline(always)]
    fn guess(self, top: u128, third: u64) -> (u64, u128) {
        let estimate = (u128::from(self.reciprocal) * (top >> 64)).wrapping_add(top);
        let digit = (estimate >> 64) as u64;
        let product = self.leading.wrapping_mul(digit.into());
        let remainder = join(top as u64, third).wrapping_sub(self.leading).wrapping_sub(product);
        let was_right = (remainder >> 64) as u64 >= estimate as u64;
        let digit = digit.wrapping_add(u64::from(!was_right));
        let remainder = remainder.wrapping_add(core::hint::select_unpredictable(was_right, self.leading, 0));
        if remainder >= self.leading {
            core::hint::cold_path();
            return (digit + 1, remainder - self.leading);
        }
        (digit, remainder)
    }
}

/// `remainder` has as many words as `b`.
pub fn divide(quotient: &mut [u64], remainder: &mut [u64], a: &[u64], b: &[u64]) {
    if let [divisor] = *b {
        remainder[0] = by_word::divide(quotient, a, divisor);
    } else if let [digit] = quotient {
        *digit = one_digit(remainder, a, b);
    } else {
        divide_long(quotient, remainder, a, b);
    }
}

/// The usual step of Euclid's algorithm. Long division shifts both operands until the divisor's top bit is set, and
/// shifts the remainder back. This shifts only the words that the guess looks at, and so takes one pass, not four.
fn one_digit(remainder: &mut [u64], a: &[u64], b: &[u64]) -> u64 {
    let (shift, above) = (b[b.len() - 1].leading_zeros(), a.get(b.len()).copied().unwrap_or(0));
    let guesser = Guesser::new(leading_words(b, shift));
    let (second, third) = leading_words(&a[..b.len()], shift);
    let top = join(shifted_word(above, a[b.len() - 1], shift), second);
    let digit = if top < guesser.leading { guesser.guess(top, third).0 } else { u64::MAX };
    if magnitude::subtract_scaled(remainder, a, b, digit) > above {
        add_to(remainder, b);
        return digit - 1;
    }
    digit
}

#[inline(never)]
fn divide_long(quotient: &mut [u64], remainder: &mut [u64], a: &[u64], b: &[u64]) {
    let (shorter, length) = (quotient.len().min(b.len()), quotient.len() + b.len());
    if shorter >= LEAST_FOR_GMP
        && let Some(gmp) = gmp::library()
    {
        return gmp.divide(quotient, remainder, a, b);
    }
    let halves = shorter >= LEAST_FOR_HALVING;
    with_scratch(length + b.len() + if halves { b.len() } else { 0 }, |scratch| {
        let (rest, scratch) = scratch.split_at_mut(length);
        let (divisor, product) = scratch.split_at_mut(b.len());
        let shift = b[b.len() - 1].leading_zeros() as usize;
        magnitude::shift_left(rest, a, shift);
        magnitude::shift_left(divisor, b, shift);
        if halves {
            for (index, digits) in quotient.chunks_mut(b.len()).enumerate().rev() {
                let window = &mut rest[index * b.len()..][..b.len() + digits.len()];
                by_halves(digits, window, divisor, product);
            }
        } else {
            by_digits(quotient, rest, divisor);
        }
        magnitude::shift_right(remainder, &rest[..b.len()], shift);
    });
}

/// Long division, as at school. The top bit of `b` is set, `rest` has the words of `quotient` and `b` together, and the
/// quotient fits. The remainder is left in the low words of `rest`.
fn by_digits(quotient: &mut [u64], rest: &mut [u64], b: &[u64]) {
    let (guesser, tail) = (Guesser::new(leading_words(b, 0)), &b[..b.len() - 2]);
    // Each guess waits for the top two words of the remainder so far, so those stay out of memory.
    let mut top = join(rest[rest.len() - 1], rest[rest.len() - 2]);
    for (index, digit) in quotient.iter_mut().enumerate().rev() {
        let window = &mut rest[index..][..b.len()];
        if top == guesser.leading {
            core::hint::cold_path();
            (*digit, window[tail.len() + 1]) = (u64::MAX, top as u64);
            magnitude::subtract_scaled_from(window, b, u64::MAX);
            top = join(window[tail.len() + 1], window[tail.len()]);
            continue;
        }
        (*digit, top) = guesser.guess(top, window[tail.len()]);
        let is_negative;
        (top, is_negative) =
            top.overflowing_sub(magnitude::subtract_scaled_from(window, tail, *digit).into());
        if is_negative {
            core::hint::cold_path();
            top = top
                .wrapping_add(guesser.leading)
                .wrapping_add(add_to(&mut window[..tail.len()], tail).into());
            *digit -= 1;
        }
    }
    (rest[tail.len()], rest[tail.len() + 1]) = (top as u64, (top >> 64) as u64);
}

/// The same by Burnikel and Ziegler's recursion, which turns most of the work into long products. The quotient is no
/// longer than `b`. It may need one more bit, which is returned.
fn by_halves(quotient: &mut [u64], rest: &mut [u64], b: &[u64], product: &mut [u64]) -> u64 {
    let count = quotient.len();
    if count < LEAST_FOR_HALVING / 2 {
        let overflows = compare(&rest[count..], b).is_ge();
        if overflows {
            subtract_from(&mut rest[count..], b);
        }
        by_digits(quotient, rest, b);
        return overflows.into();
    }
    if count == b.len() {
        let (low, high) = quotient.split_at_mut(count / 2);
        let top = by_halves(high, &mut rest[count / 2..], b, product);
        by_halves(low, &mut rest[..count / 2 + b.len()], b, product);
        return top;
    }
    // Dividing by the leading words alone gives a quotient that is too large by at most a few.
    let (ignored, leading) = b.split_at(b.len() - count);
    let mut top = by_halves(quotient, &mut rest[ignored.len()..], leading, product);
    let (rest, product) = (&mut rest[..b.len()], &mut product[..b.len()]);
    multiply(product, quotient, ignored);
    let mut owed = subtract_from(rest, product);
    if top != 0 {
        owed += subtract_from(&mut rest[count..], ignored);
    }
    while owed != 0 {
        top -= decrease(quotient, 1);
        owed -= add_to(rest, b);
    }
    top
}

/// Without a remainder, the last digits of the quotient need only the divisor's top words.
pub fn quotient(quotient: &mut [u64], a: &[u64], b: &[u64]) {
    let last = quotient.len().min(b.len() / 2);
    if last < LEAST_LAST_DIGITS || quotient.len() < last + LEAST_LAST_DIGITS / 2 {
        return short_quotient(quotient, a, b);
    }
    with_scratch(last + b.len(), |rest| {
        let (low, high) = quotient.split_at_mut(last);
        rest[..last].copy_from_slice(&a[..last]);
        divide(high, &mut rest[last..], &a[last..], b);
        short_quotient(low, rest, b);
    });
}

/// A quotient that is shorter than its divisor is nearly always decided by the operands' top words.
///
/// The quotient `q` of those is right or one too large. The divisor's other words take less than `q` from the
/// remainder of the tops, so `q` is right if that remainder is at least `q`. Otherwise, as when the division is
/// exact, what they take is worked out.
fn short_quotient(quotient: &mut [u64], a: &[u64], b: &[u64]) {
    let dropped = b.len().saturating_sub(quotient.len() + 2);
    if dropped > 0 && a[dropped + quotient.len()..] == b[dropped..] {
        // Here `q` would not fit, so it is too large.
        return quotient.fill(u64::MAX);
    }
    with_scratch(b.len() - dropped, |rest| {
        divide(quotient, rest, &a[dropped..], &b[dropped..]);
        if dropped > 0 && compare(trimmed(rest), trimmed(quotient)).is_lt() {
            with_scratch(quotient.len() + dropped, |taken| {
                multiply(taken, quotient, &b[..dropped]);
                let (low, high) = taken.split_at(dropped);
                let order = compare(trimmed(high), trimmed(rest)).then_with(|| compare(low, &a[..dropped]));
                decrease(quotient, order.is_gt().into());
            });
        }
    });
}

/// `out` has as many words as `b`. Here the dividend may be the shorter.
pub fn remainder(out: &mut [u64], a: &[u64], b: &[u64]) {
    match (quotient_length(a, b), b) {
        (0, _) => magnitude::assign(out, a),
        (_, &[divisor]) => out[0] = by_word::remainder(a, divisor),
        (length, _) => with_scratch(length, |quotient| divide(quotient, out, a, b)),
    }
}
