//! Division by one word.
//!
//! Multiplying by a reciprocal is faster than the processor's division. The method is from Möller and Granlund,
//! "Improved division by invariant integers".

use super::magnitude::{self, join, shifted_word};

/// Below this length, working out the powers that `folded` needs would take longer than dividing.
pub const LEAST_FOR_FOLDING: usize = 28;

/// A divisor, shifted until its top bit is set.
#[derive(Clone, Copy)]
pub struct Divisor {
    word: u64,
    shift: u32,
    /// `(2^128 - 1) / word`, less 2^64.
    pub reciprocal: u64,
}

impl Divisor {
    #[inline(always)]
    pub const fn new(divisor: u64) -> Divisor {
        let shift = divisor.leading_zeros();
        let word = divisor << shift | 1 << 63;
        Divisor { word, shift, reciprocal: (!((word as u128) << 64) / word as u128) as u64 }
    }

    /// The quotient and remainder of two words by the shifted divisor, which is greater than `high`.
    #[inline(always)]
    fn step(self, high: u64, low: u64) -> (u64, u64) {
        let estimate = (u128::from(self.reciprocal) * u128::from(high)).wrapping_add(join(high + 1, low));
        let quotient = (estimate >> 64) as u64;
        let remainder = low.wrapping_sub(quotient.wrapping_mul(self.word));
        let too_large = remainder > estimate as u64;
        let quotient = quotient.wrapping_sub(too_large.into());
        let remainder =
            core::hint::select_unpredictable(too_large, remainder.wrapping_add(self.word), remainder);
        if remainder >= self.word {
            core::hint::cold_path();
            return (quotient + 1, remainder - self.word);
        }
        (quotient, remainder)
    }

    /// Divides `a`, with `top` as one more word above it that is less than the divisor. Returns the remainder.
    #[inline(always)]
    fn each_digit(self, top: u64, a: &[u64], mut store: impl FnMut(usize, u64)) -> u64 {
        let mut word = a[a.len() - 1];
        let mut remainder = shifted_word(top, word, self.shift);
        for index in (0..a.len()).rev() {
            let next = if index > 0 { a[index - 1] } else { 0 };
            let digit;
            (digit, remainder) = self.step(remainder, shifted_word(word, next, self.shift));
            store(index, digit);
            word = next;
        }
        remainder >> self.shift
    }

    /// For a divisor that needed no shift. Returns the remainder.
    #[inline(always)]
    pub fn divide_in_place(self, a: &mut [u64]) -> u64 {
        let mut remainder = 0;
        for word in a.iter_mut().rev() {
            (*word, remainder) = self.step(remainder, *word);
        }
        remainder
    }

    /// Three words with the same remainder as `a`. Each word is multiplied by the remainder of its place's value, and
    /// unlike the steps of a division, those products do not wait for each other.
    fn folded(self, a: &[u64]) -> [u64; 3] {
        const BLOCK: usize = 8;
        // The divisor is at least 2, so the first place's value is its own remainder.
        let mut shifted = 1 << self.shift;
        let places: [u64; BLOCK + 3] = core::array::from_fn(|_| {
            let place = shifted >> self.shift;
            shifted = self.step(shifted, 0).1;
            place
        });
        let fold = |block: &[u64; BLOCK], above: [u64; 3]| {
            let (mut sum, mut overflows) = (u128::from(block[0]), 0);
            for (index, &place) in places.iter().enumerate().skip(1) {
                let word = if index < BLOCK { block[index] } else { above[index - BLOCK] };
                let overflowed;
                (sum, overflowed) = sum.overflowing_add(u128::from(word) * u128::from(place));
                overflows += u64::from(overflowed);
            }
            [sum as u64, (sum >> 64) as u64, overflows]
        };
        let (blocks, rest) = a.as_chunks::<BLOCK>();
        let top = if rest.is_empty() { 0 } else { self.each_digit(0, rest, |_, _| ()) };
        blocks.iter().rev().fold([top, 0, 0], |above, block| fold(block, above))
    }
}

/// `quotient` has the words of `a`, or one fewer if the result fits in those. Returns the remainder.
pub fn divide(quotient: &mut [u64], a: &[u64], divisor: u64) -> u64 {
    if divisor.is_power_of_two() {
        magnitude::shift_right(quotient, a, divisor.trailing_zeros() as usize);
        return a[0] & (divisor - 1);
    }
    let (a, top) = (&a[..quotient.len()], a.get(quotient.len()).copied().unwrap_or(0));
    if let [low] = *a {
        // Finding the reciprocal would take a division as well.
        quotient[0] = (join(top, low) / u128::from(divisor)) as u64;
        return low.wrapping_sub(quotient[0].wrapping_mul(divisor));
    }
    Divisor::new(divisor).each_digit(top, a, |index, digit| quotient[index] = digit)
}

pub fn remainder(a: &[u64], divisor: u64) -> u64 {
    match *a {
        [low, ..] if divisor.is_power_of_two() => low & (divisor - 1),
        [low] => low % divisor,
        [low, high] => (join(high, low) % u128::from(divisor)) as u64,
        _ if a.len() < LEAST_FOR_FOLDING => Divisor::new(divisor).each_digit(0, a, |_, _| ()),
        _ => {
            let divisor = Divisor::new(divisor);
            divisor.each_digit(0, &divisor.folded(a), |_, _| ())
        }
    }
}
