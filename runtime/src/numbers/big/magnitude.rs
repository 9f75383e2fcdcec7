//! The operations on magnitudes that take one pass.
//!
//! Those that return a word return what does not fit: a carry, or what is owed by the word above.

use super::loops;
use core::cmp::Ordering;

/// Without its leading zeros. Zero has no words.
pub fn trimmed(a: &[u64]) -> &[u64] {
    &a[..a.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1)]
}

/// For a magnitude whose top word is not zero, unless that is its only word.
pub fn bit_length(a: &[u64]) -> usize {
    a.last().map_or(0, |top| 64 * a.len() - top.leading_zeros() as usize)
}

/// For a magnitude that is not zero.
pub fn trailing_zeros(a: &[u64]) -> usize {
    let words = a.iter().take_while(|&&word| word == 0).count();
    64 * words + a[words].trailing_zeros() as usize
}

/// Compares magnitudes that are equally long or have no leading zeros.
#[inline]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `fill` calls the C library even for no words, which is the usual number here.
#[inline]
pub fn clear(out: &mut [u64]) {
    if !out.is_empty() {
        out.fill(0);
    }
}

/// Copies `a`, and pads it with zeros.
pub fn assign(out: &mut [u64], a: &[u64]) {
    let (used, spare) = out.split_at_mut(a.len());
    used.copy_from_slice(a);
    clear(spare);
}

/// Stores what overflows the other words, if there is a word for it. If there is none it is zero.
#[inline]
pub fn store_top(out: &mut [u64], index: usize, top: u64) {
    match out.get_mut(index) {
        Some(word) => *word = top,
        None => debug_assert_eq!(top, 0),
    }
}

/// Applies `step` to one word after another, for as long as there is something to carry.
#[inline(always)]
fn propagate(a: &mut [u64], mut carry: u64, step: fn(u64, u64) -> (u64, bool)) -> u64 {
    for word in a {
        if carry == 0 {
            break;
        }
        let (result, overflowed) = step(*word, carry);
        (*word, carry) = (result, overflowed.into());
    }
    carry
}

pub fn increase(a: &mut [u64], word: u64) -> u64 {
    propagate(a, word, u64::overflowing_add)
}

pub fn decrease(a: &mut [u64], word: u64) -> u64 {
    propagate(a, word, u64::overflowing_sub)
}

/// Fills as many words of `out` as `long` has.
#[inline]
pub fn add(out: &mut [u64], long: &[u64], short: &[u64]) -> u64 {
    let (low, high) = out[..long.len()].split_at_mut(short.len());
    // SAFETY: all three have at least the words of `short`.
    let carry = unsafe { loops::add(low.as_mut_ptr(), long.as_ptr(), short.as_ptr(), short.len()) };
    if !high.is_empty() {
        high.copy_from_slice(&long[short.len()..]);
    }
    increase(high, carry)
}

/// Fills as many words of `out` as `long` has.
#[inline]
pub fn subtract(out: &mut [u64], long: &[u64], short: &[u64]) -> u64 {
    let (low, high) = out[..long.len()].split_at_mut(short.len());
    // SAFETY: all three have at least the words of `short`.
    let borrow = unsafe { loops::subtract(low.as_mut_ptr(), long.as_ptr(), short.as_ptr(), short.len()) };
    if !high.is_empty() {
        high.copy_from_slice(&long[short.len()..]);
    }
    decrease(high, borrow)
}

pub fn add_to(a: &mut [u64], b: &[u64]) -> u64 {
    let (low, high) = a.split_at_mut(b.len());
    let low = low.as_mut_ptr();
    // SAFETY: both have the words of `b`.
    increase(high, unsafe { loops::add(low, low, b.as_ptr(), b.len()) })
}

pub fn subtract_from(a: &mut [u64], b: &[u64]) -> u64 {
    let (low, high) = a.split_at_mut(b.len());
    let low = low.as_mut_ptr();
    // SAFETY: both have the words of `b`.
    decrease(high, unsafe { loops::subtract(low, low, b.as_ptr(), b.len()) })
}

// The next five touch as many words of each slice as their last slice has.

#[inline(always)]
pub fn scale(out: &mut [u64], b: &[u64], factor: u64) -> u64 {
    // SAFETY: both have the words of `b`.
    unsafe { loops::scale(out[..b.len()].as_mut_ptr(), b.as_ptr(), b.len(), factor) }
}

pub fn scale_in_place(a: &mut [u64], factor: u64) -> u64 {
    let start = a.as_mut_ptr();
    // SAFETY: the pointer and the length are a slice's.
    unsafe { loops::scale(start, start, a.len(), factor) }
}

#[inline(always)]
pub fn add_scaled_to(a: &mut [u64], b: &[u64], factor: u64) -> u64 {
    let a = a[..b.len()].as_mut_ptr();
    // SAFETY: both have the words of `b`.
    unsafe { loops::add_scaled(a, a, b.as_ptr(), b.len(), factor) }
}

#[inline(always)]
pub fn subtract_scaled_from(a: &mut [u64], b: &[u64], factor: u64) -> u64 {
    let a = a[..b.len()].as_mut_ptr();
    // SAFETY: both have the words of `b`.
    unsafe { loops::subtract_scaled(a, a, b.as_ptr(), b.len(), factor) }
}

#[inline(always)]
pub fn subtract_scaled(out: &mut [u64], a: &[u64], b: &[u64], factor: u64) -> u64 {
    let (out, a) = (out[..b.len()].as_mut_ptr(), a[..b.len()].as_ptr());
    // SAFETY: all three have the words of `b`.
    unsafe { loops::subtract_scaled(out, a, b.as_ptr(), b.len(), factor) }
}

/// The high word of two, after a shift to the left by less than a word.
#[inline(always)]
pub fn shifted_word(high: u64, low: u64, shift: u32) -> u64 {
    ((join(high, low) << (shift % 64)) >> 64) as u64
}

#[inline(always)]
pub fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// Stores the [`shifted_word`] of each two neighbours in `a`. The shift is not zero.
#[inline(always)]
fn straddle(out: &mut [u64], a: &[u64], shift: usize) {
    // If LLVM saw that the two shifts make one, it would use an instruction for that, which is slow and has no
    // vector form.
    let rest = core::hint::black_box(64 - shift);
    for ((out, high), low) in out.iter_mut().zip(&a[1..]).zip(a) {
        *out = high << shift | low >> rest;
    }
}

/// Fills all of `out`, which has room for the result.
pub fn shift_left(out: &mut [u64], a: &[u64], distance: usize) {
    let (zeros, out) = out.split_at_mut(distance / 64);
    clear(zeros);
    let shift = distance % 64;
    if shift == 0 {
        return assign(out, a);
    }
    out[0] = a[0] << shift;
    straddle(&mut out[1..], a, shift);
    store_top(out, a.len(), a[a.len() - 1] >> (64 - shift));
    clear(out.get_mut(a.len() + 1..).unwrap_or_default());
}

/// Fills all of `out`, which has room for the result.
pub fn shift_right(out: &mut [u64], a: &[u64], distance: usize) {
    let (a, shift) = (a.get(distance / 64..).unwrap_or_default(), distance % 64);
    if shift == 0 || a.is_empty() {
        return assign(out, a);
    }
    straddle(out, a, 64 - shift);
    store_top(out, a.len() - 1, a[a.len() - 1] >> shift);
    clear(out.get_mut(a.len()..).unwrap_or_default());
}
