//! Products of very long magnitudes, by number-theoretic transforms.
//!
//! The words of a factor are the coefficients of a polynomial. The polynomials are multiplied modulo each of three
//! primes, whose product exceeds any coefficient of the result, and the Chinese remainder theorem recovers those.
//!
//! A product of fewer than `n` coefficients is not changed by working modulo `x^n - 1`. A polynomial modulo
//! `x^2m - r^2` is determined by its remainders modulo `x^m - r` and `x^m + r`, so the problem is halved again and
//! again. The halves of *block* `j` are blocks `2j` and `2j + 1`, and its `r` is `roots[j]`. The halving stops at
//! *leaves* of four to seven coefficients, which are multiplied directly. So `n` need not be a power of two, and is at
//! most a quarter more than the product needs.
//!
//! Products modulo a prime are Montgomery's, which also divide by 2^64. The primes are below 2^62, so sums are
//! reduced only as far as keeps them below four times the prime.

use super::magnitude::{join, store_top};
use super::scratch::with_scratch;

/// Each prime is one more than a multiple of 2 to this power, which allows for any product that memory could hold.
const MOST_LEVELS: u32 = 46;
/// In increasing order.
const FIELDS: [Field; 3] =
    [Field::new(0x3feb_c000_0000_0001), Field::new(0x3ffa_c000_0000_0001), Field::new(0x3fff_c000_0000_0001)];

#[derive(Clone, Copy)]
struct Field {
    prime: u64,
    /// The prime's inverse modulo 2^64.
    inverse: u64,
    // The rest are multiplied by 2^64, as the constant factor in a Montgomery product must be.
    one: u64,
    half: u64,
    two_to_64: u64,
    /// A root of unity of order `2^MOST_LEVELS`, and its inverse.
    root: u64,
    inverse_root: u64,
}

const fn power(base: u64, mut exponent: u64, prime: u64) -> u64 {
    let (mut result, mut base) = (1, base as u128);
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = result * base % prime as u128;
        }
        (base, exponent) = (base * base % prime as u128, exponent / 2);
    }
    result as u64
}

const fn as_factor(value: u64, prime: u64) -> u64 {
    (((value as u128) << 64) % prime as u128) as u64
}

const fn as_divisor(value: u64, prime: u64) -> u64 {
    as_factor(power(value, prime - 2, prime), prime)
}

/// Takes `bound` off a value that has reached it, without a branch.
#[inline(always)]
fn below(value: u64, bound: u64) -> u64 {
    let (less, wrapped) = value.overflowing_sub(bound);
    core::hint::select_unpredictable(wrapped, value, less)
}

impl Field {
    const fn new(prime: u64) -> Field {
        let mut not_a_square = 2;
        while power(not_a_square, prime / 2, prime) == 1 {
            not_a_square += 1;
        }
        let root = power(not_a_square, prime >> MOST_LEVELS, prime);
        Field {
            prime,
            // `(1 + k) (1 - k)` is `1 - k^2`, and here `k^2` is a multiple of 2^64.
            inverse: 2u64.wrapping_sub(prime),
            one: as_factor(1, prime),
            half: as_divisor(2, prime),
            two_to_64: as_factor(as_factor(1, prime), prime),
            root: as_factor(root, prime),
            inverse_root: as_divisor(root, prime),
        }
    }

    /// Divides by 2^64. The result exceeds the high word of `wide` by at most the prime.
    #[inline(always)]
    fn reduce(&self, wide: u128) -> u64 {
        let multiple = u128::from((wide as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        (wide >> 64) as u64 + self.prime - (multiple >> 64) as u64
    }

    /// `factor` is below the prime, and the result is below twice that.
    #[inline(always)]
    fn times(&self, value: u64, factor: u64) -> u64 {
        self.reduce(u128::from(value) * u128::from(factor))
    }

    #[inline(always)]
    fn times_exactly(&self, value: u64, factor: u64) -> u64 {
        below(self.times(value, factor), self.prime)
    }

    /// Fills a table in which the squares of entries `2j` and `2j + 1` are entry `j` and its negation.
    fn list_roots(&self, roots: &mut [u64], mut root: u64) {
        let mut by_order = [0; MOST_LEVELS as usize + 1];
        for entry in by_order.iter_mut().rev() {
            (*entry, root) = (root, self.times_exactly(root, root));
        }
        roots[0] = self.one;
        for level in 0..roots.len().ilog2() as usize {
            let (known, next) = roots.split_at_mut(1 << level);
            for (next, &known) in next.iter_mut().zip(&*known) {
                *next = self.times_exactly(known, by_order[level + 2]);
            }
        }
    }
}

/// A multiplication modulo one prime.
struct Transform<'a> {
    field: Field,
    roots: &'a [u64],
    inverse_roots: &'a [u64],
}

impl Transform<'_> {
    /// Replaces a block by its halves. Values are below four times the prime, before and after.
    #[inline(always)]
    fn split(&self, values: &mut [u64], block: usize) {
        let (field, root) = (self.field, self.roots[block]);
        let (low, high) = values.split_at_mut(values.len() / 2);
        for (low, high) in low.iter_mut().zip(high) {
            let (x, y) = (below(*low, 2 * field.prime), field.times(*high, root));
            (*low, *high) = (x + y, x + 2 * field.prime - y);
        }
    }

    /// Undoes `split`, but for a factor of two. Values are below twice the prime, before and after.
    #[inline(always)]
    fn merge(&self, values: &mut [u64], block: usize) {
        let (field, root) = (self.field, self.inverse_roots[block]);
        let (low, high) = values.split_at_mut(values.len() / 2);
        for (low, high) in low.iter_mut().zip(high) {
            let (x, y) = (*low, *high);
            (*low, *high) = (below(x + y, 2 * field.prime), field.times(x + 2 * field.prime - y, root));
        }
    }

    /// Multiplies `a` by `b`, or by itself. Going depth first keeps each block in the cache while it is worked on.
    fn multiply_blocks(&self, a: &mut [u64], mut b: Option<&mut [u64]>, block: usize) {
        self.split(a, block);
        if let Some(b) = &mut b {
            self.split(b, block);
        }
        let half = a.len() / 2;
        for (side, a) in a.chunks_exact_mut(half).enumerate() {
            let b = b.as_mut().map(|b| &mut b[side * half..][..half]);
            let wrap = if side == 0 { self.roots[block] } else { self.field.prime - self.roots[block] };
            match half {
                4 => self.multiply_leaves::<4>(a, b, wrap),
                5 => self.multiply_leaves::<5>(a, b, wrap),
                6 => self.multiply_leaves::<6>(a, b, wrap),
                7 => self.multiply_leaves::<7>(a, b, wrap),
                _ => self.multiply_blocks(a, b, 2 * block + side),
            }
        }
        self.merge(a, block);
    }

    /// Multiplies modulo `x^N - wrap`, and divides by 2^64.
    #[inline(always)]
    fn multiply_leaves<const N: usize>(&self, a: &mut [u64], b: Option<&mut [u64]>, wrap: u64) {
        let field = self.field;
        let exact = |values: &[u64]| -> [u64; N] {
            core::array::from_fn(|index| below(below(values[index], 2 * field.prime), field.prime))
        };
        let x = exact(a);
        let y = b.map_or(x, |b| exact(b));
        let wrapped = y.map(|value| field.times_exactly(value, wrap));
        for (degree, out) in a[..N].iter_mut().enumerate() {
            let mut sum = 0;
            for index in 0..N {
                let other = if index <= degree { y[degree - index] } else { wrapped[N + degree - index] };
                sum += u128::from(x[index]) * u128::from(other);
            }
            *out = below(field.reduce(sum), 2 * field.prime);
        }
    }
}

fn load(values: &mut [u64], words: &[u64], field: Field) {
    let (used, spare) = values.split_at_mut(words.len());
    for (value, &word) in used.iter_mut().zip(words) {
        *value = below(word, 2 * field.prime);
    }
    spare.fill(0);
}

/// As [`super::multiply::multiply`], for a product of at least 16 words.
pub fn multiply(out: &mut [u64], a: &[u64], b: &[u64]) {
    let coefficients = a.len() + b.len() - 1;
    let levels = coefficients.div_ceil(7).next_power_of_two().ilog2();
    let length = coefficients.next_multiple_of(1 << levels);
    let (is_square, blocks) = (core::ptr::eq(a, b), 1 << (levels - 1));
    with_scratch(2 * blocks + length * if is_square { 3 } else { 4 }, |scratch| {
        let (tables, scratch) = scratch.split_at_mut(2 * blocks);
        let (roots, inverse_roots) = tables.split_at_mut(blocks);
        let (residues, other) = scratch.split_at_mut(3 * length);
        for (field, values) in FIELDS.into_iter().zip(residues.chunks_exact_mut(length)) {
            field.list_roots(roots, field.root);
            field.list_roots(inverse_roots, field.inverse_root);
            load(values, a, field);
            if !is_square {
                load(other, b, field);
            }
            Transform { field, roots, inverse_roots }.multiply_blocks(
                values,
                (!is_square).then_some(other),
                0,
            );
        }
        recombine(out, core::array::from_fn(|index| &residues[index * length..][..coefficients]), levels);
    });
}

/// Finds each coefficient as `x + p (y + q z)`, where `p` and `q` are the first two primes, and adds it in its place.
fn recombine(out: &mut [u64], residues: [&[u64]; 3], levels: u32) {
    const P: Field = FIELDS[0];
    const Q: Field = FIELDS[1];
    const R: Field = FIELDS[2];
    // The leaves have divided by 2^64, and each level of merging has doubled.
    let corrections = FIELDS
        .map(|field| (0..levels).fold(field.two_to_64, |factor, _| field.times_exactly(factor, field.half)));
    let mut carry = 0u128;
    for (((out, &p), &q), &r) in out.iter_mut().zip(residues[0]).zip(residues[1]).zip(residues[2]) {
        let x = P.times_exactly(p, corrections[0]);
        let y =
            Q.times_exactly(Q.times(q, corrections[1]) + Q.prime - x, const { as_divisor(P.prime, Q.prime) });
        let z = R.times(R.times(r, corrections[2]) + R.prime - x, const { as_divisor(P.prime, R.prime) });
        let z = R.times_exactly(z + R.prime - y, const { as_divisor(Q.prime, R.prime) });
        let (low, high) = z.carrying_mul(Q.prime, y);
        let (word, middle) = low.carrying_mul_add(P.prime, x, carry as u64);
        let (middle, top) = high.carrying_mul_add(P.prime, middle, (carry >> 64) as u64);
        (*out, carry) = (word, join(top, middle));
    }
    store_top(out, residues[0].len(), carry as u64);
}
