//! Compares every operation with the `dashu-int` crate, at lengths on both sides of each change of method.
//!
//! Tests do not run on a program's stack, so they get our own code. `gmp_agrees` calls GMP directly.

use super::loops::{self, portable};
use super::magnitude::{bit_length, trimmed};
use super::signed::{self, Big};
use super::{bits, by_word, divide, gmp, multiply, text, transform};
use alloc::{format, vec, vec::Vec};
use dashu_int::ops::Gcd;
use dashu_int::{IBig, Sign, UBig};

const JUNK: u64 = 0xDEAD_BEEF_DEAD_BEEF;

struct Random(u64);

impl Random {
    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 ^ self.0 >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(32)
    }

    /// Often of the words that make carries run far and guesses go wrong.
    fn magnitude(&mut self, length: usize) -> Vec<u64> {
        let style = self.word() % 6;
        let mut words = Vec::from_iter((0..length).map(|_| match style {
            0 => u64::MAX,
            1 => 0,
            2 => [0, u64::MAX][self.word() as usize % 2],
            3 => [0, 1, 1 << 63, u64::MAX >> 1, u64::MAX - 1, u64::MAX][self.word() as usize % 6],
            _ => self.word(),
        }));
        words[length - 1] = (words[length - 1] >> (self.word() % 128).saturating_sub(64)).max(1);
        words
    }

    fn number(&mut self, length: usize) -> IBig {
        IBig::from_parts(Sign::from(self.word() % 2 == 1), UBig::from_words(&self.magnitude(length)))
    }
}

fn words(number: &IBig) -> Vec<u64> {
    let (sign, magnitude) = number.as_sign_words();
    [&[(sign == Sign::Negative).into()][..], if magnitude.is_empty() { &[0][..] } else { magnitude }].concat()
}

fn value(words: &[u64]) -> IBig {
    IBig::from_parts(Sign::from(words[0] != 0), UBig::from_words(&words[1..]))
}

fn result(room: usize, operation: impl FnOnce(&mut [u64])) -> IBig {
    let mut out = vec![JUNK; 1 + room.max(1)];
    operation(&mut out);
    value(&out)
}

/// Short lengths, and those around each of `limits`.
fn lengths(limits: &[usize]) -> Vec<usize> {
    (1..10).chain(limits.iter().flat_map(|&limit| limit - 1..=limit + 1)).collect()
}

/// Checks random numbers of each two lengths. The short ones are cheap, and get more tries.
fn for_pairs(lengths: &[usize], mut check: impl FnMut(&IBig, &IBig, &mut Random)) {
    let mut random = Random(1);
    for &first in lengths {
        for &second in lengths {
            for _ in 0..1 + 1000 / (first + second + 4) {
                check(&random.number(first), &random.number(second), &mut random);
            }
        }
    }
}

#[test]
fn the_loops_agree_with_the_portable_ones() {
    type Loop = unsafe fn(*mut u64, *const u64, *const u64, usize, u64) -> u64;
    // SAFETY: each passes its own contract on.
    let pairs: [[Loop; 2]; 5] = unsafe {
        [
            [|o, a, b, n, _| loops::add(o, a, b, n), |o, a, b, n, _| portable::add(o, a, b, n)],
            [|o, a, b, n, _| loops::subtract(o, a, b, n), |o, a, b, n, _| portable::subtract(o, a, b, n)],
            [|o, _, b, n, f| loops::scale(o, b, n, f), |o, _, b, n, f| portable::scale(o, b, n, f)],
            [loops::add_scaled, portable::add_scaled],
            [loops::subtract_scaled, portable::subtract_scaled],
        ]
    };
    let mut random = Random(1);
    for count in (0..20).cycle().take(10_000) {
        let (a, b, factor) = (random.magnitude(20), random.magnitude(20), random.magnitude(2)[0]);
        for pair in pairs {
            let [ours, expected] = pair.map(|run| {
                let mut out = [JUNK; 20];
                // SAFETY: all three have 20 words.
                (unsafe { run(out.as_mut_ptr(), a.as_ptr(), b.as_ptr(), count, factor) }, out)
            });
            assert_eq!(ours, expected);
        }
    }
}

#[test]
fn sums_and_bitwise_operations() {
    for_pairs(&lengths(&[16]), |x, y, _| {
        let (a, b) = (words(x), words(y));
        let (a, b) = (Big::new(&a), Big::new(&b));
        let longest = a.magnitude.len().max(b.magnitude.len());
        let room = longest + usize::from(a.negative == b.negative);
        assert_eq!(result(room, |out| signed::add(out, a, b)), x + y);
        assert_eq!(signed::compare(a, b), x.cmp(y));
        let operations: [fn(u64, u64) -> u64; 3] = [|a, b| a & b, |a, b| a | b, |a, b| a ^ b];
        for (operation, expected) in operations.into_iter().zip([x & y, x | y, x ^ y]) {
            for room in [expected.as_sign_words().1.len(), longest + 1] {
                assert_eq!(result(room, |out| bits::combine(out, a, b, operation)), expected);
            }
        }
    });
}

#[test]
fn shifts() {
    for_pairs(&lengths(&[]), |x, _, random| {
        let a = words(x);
        let (a, length) = (Big::new(&a), bit_length(&a[1..]));
        let distance = [random.word() as usize % 600, 64, 128, 0, length][random.word() as usize % 5];
        let room = (length + distance).div_ceil(64);
        assert_eq!(result(room, |out| bits::shift(out, a, distance as isize)), x << distance);
        let distance = distance.min(length);
        let room = (length - distance + usize::from(a.negative)).div_ceil(64);
        assert_eq!(result(room, |out| bits::shift(out, a, -(distance as isize))), x >> distance);
    });
}

#[test]
fn products() {
    use multiply::*;
    let limits = [LEAST_FOR_SQUARING, LEAST_FOR_KARATSUBA, LEAST_FOR_KARATSUBA_SQUARE];
    for_pairs(
        &lengths(
            &[
                &limits[..],
                &[
                    2 * LEAST_FOR_KARATSUBA,
                    LEAST_FOR_TOOM,
                    3 * LEAST_FOR_TOOM / 2,
                    3 * LEAST_FOR_TOOM,
                    LEAST_FOR_TRANSFORM,
                ],
            ]
            .concat(),
        ),
        |x, y, _| {
            let (a, b) = (words(x), words(y));
            for (b, expected) in [(&b, x * y), (&a, x * x)] {
                let room = (bit_length(&a[1..]) + bit_length(&b[1..])).div_ceil(64);
                assert_eq!(result(room, |out| signed::multiply(out, Big::new(&a), Big::new(b))), expected);
            }
        },
    );
}

#[test]
fn transforms_of_every_shape() {
    let mut random = Random(1);
    for length in (8..150).chain([1023, 1024, 1025, 1792, 1793, 5000]) {
        let (a, b, full) = (random.magnitude(length), random.magnitude(length + 1), vec![u64::MAX; length]);
        for (a, b) in [(&a, &b), (&a, &a), (&full, &full)] {
            let mut out = vec![JUNK; a.len() + b.len()];
            transform::multiply(&mut out, a, b);
            assert_eq!(UBig::from_words(&out), UBig::from_words(a) * UBig::from_words(b));
        }
    }
}

#[test]
fn quotients_and_remainders() {
    let halving = divide::LEAST_FOR_HALVING;
    for_pairs(
        &lengths(&[by_word::LEAST_FOR_FOLDING, 2 * divide::LEAST_LAST_DIGITS, halving, 2 * halving, 300]),
        |z, y, random| {
            let near = [IBig::from(-1), IBig::ZERO, IBig::ONE, y - 1][random.word() as usize % 4].clone();
            for x in [z.clone(), z * y + near] {
                let (a, b) = (words(&x), words(y));
                let (a, b) = (Big::new(&a), Big::new(&b));
                let (room, expected) = (divide::quotient_length(a.magnitude, b.magnitude), (&x / y, &x % y));
                assert_eq!(result(room, |out| signed::quot(out, a, b)), expected.0);
                assert_eq!(result(b.magnitude.len(), |out| signed::rem(out, a, b)), expected.1);
                let mut remainder = vec![JUNK; 1 + b.magnitude.len()];
                let quotient = result(room, |out| signed::quot_rem(out, &mut remainder, a, b));
                assert_eq!((quotient, value(&remainder)), expected);
            }
        },
    );
}

#[test]
fn greatest_common_divisors() {
    for_pairs(&lengths(&[40]), |x, y, random| {
        let common = [IBig::ONE, random.number(1), random.number(3)][random.word() as usize % 3].clone();
        let (x, y) = (x * &common, y * &common);
        let (a, b) = (words(&x), words(&y));
        let divisor = result(a.len().min(b.len()) - 1, |out| signed::gcd(out, Big::new(&a), Big::new(&b)));
        // Euclid's own algorithm, which has no cases to go wrong.
        let (mut x, mut y) = (x, y);
        while y != IBig::ZERO {
            (x, y) = (y.clone(), x % y);
        }
        assert_eq!(divisor, x.clone() * x.signum());
    });
}

#[test]
fn digits() {
    let mut random = Random(1);
    let powers = (0..100)
        .chain(text::MOST_SCANNED_SINGLY - 1..text::MOST_SCANNED_SINGLY + 2)
        .map(|groups| UBig::from(10u8).pow(19 * groups));
    let edges = Vec::from_iter(powers.flat_map(|power| [&power - 1u8, &power + 1u8, power]));
    let lengths =
        (1..5 * text::MOST_PRINTED_SINGLY).chain([1, 2, 5].map(|times| times * text::MOST_SCANNED_SINGLY));
    for number in lengths.map(|length| UBig::from_words(&random.magnitude(length))).chain(edges) {
        let a = words(&number.clone().into());
        for base in [2, 8, 10, 16] {
            let expected = format!("{:#}", number.in_radix(base as u32));
            let mut out = vec![0; expected.len()];
            assert_eq!(text::format(&mut out, &a[1..], base), expected.len());
            assert_eq!(out, expected.as_bytes());
            for digits in [format!("000{}", expected.to_lowercase()), expected] {
                let mut out = vec![JUNK; a.len()];
                text::parse(&mut out, digits.as_bytes(), base);
                assert_eq!(trimmed(&out), number.as_words());
            }
        }
    }
}

#[test]
fn gmp_agrees() {
    let Some(gmp) = gmp::Gmp::load() else { return };
    let mut random = Random(1);
    for (long, short) in [(2, 1), (50, 40), (5000, 2500)].into_iter().cycle().take(18) {
        let (mut a, mut b) = (random.magnitude(long), random.magnitude(short));
        (a[0], b[0]) = (a[0] | 1, b[0] | 1);
        let (x, y) = (UBig::from_words(&a), UBig::from_words(&b));
        for (b, expected) in [(&b, &x * &y), (&a, &x * &x)] {
            let mut out = vec![JUNK; (bit_length(&a) + bit_length(b)).div_ceil(64)];
            gmp.multiply(&mut out, &a, b);
            assert_eq!(UBig::from_words(&out), expected);
        }
        let (mut quotient, mut rest) = (vec![JUNK; divide::quotient_length(&a, &b)], vec![JUNK; short]);
        gmp.divide(&mut quotient, &mut rest, &a, &b);
        assert_eq!((UBig::from_words(&quotient), UBig::from_words(&rest)), (&x / &y, &x % &y));
        assert_eq!(UBig::from_words(gmp.gcd(&mut rest, &mut a, &mut b)), x.gcd(y));
    }
}
