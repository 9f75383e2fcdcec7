//! Magnitudes to and from digits, in base 10 or in a power of two.
//!
//! Decimal goes by way of *groups* of 19 digits, one to a word. A number of `n` groups also fits in `n` words, so one
//! form becomes the other in place. A long number is cut in two at a power of ten, again and again, which leaves most
//! of the work to fast multiplication.

use super::by_word::Divisor;
use super::divide::{divide, quotient_length};
use super::magnitude::{self, add_to, assign, bit_length, increase, scale_in_place, trimmed};
use super::multiply::multiply;
use super::scratch::with_scratch;
use alloc::vec;
use alloc::vec::Vec;

const GROUP_DIGITS: usize = 19;
const GROUP: u64 = 10u64.pow(GROUP_DIGITS as u32);
// The most groups that are converted one at a time.
pub const MOST_PRINTED_SINGLY: usize = 20;
pub const MOST_SCANNED_SINGLY: usize = 500;

/// `GROUP` to the power `groups`. Nearly a third of its words are zeros at the low end, which are only counted.
struct Power {
    groups: usize,
    zeros: usize,
    words: Vec<u64>,
}

/// The powers at which to cut a number until no piece has over `most` groups. Each is the square of the one before.
fn powers(groups: usize, most: usize) -> Vec<Power> {
    let levels = groups.div_ceil(most).next_power_of_two().ilog2();
    let mut powers: Vec<Power> = Vec::new();
    for _ in 0..levels {
        let (groups, zeros, mut words) = if let Some(last) = powers.last() {
            let mut square = vec![0; 2 * last.words.len()];
            multiply(&mut square, &last.words, &last.words);
            (2 * last.groups, 2 * last.zeros, square)
        } else {
            let least = groups.div_ceil(1 << levels);
            let mut power = vec![0; least + 1];
            power[least] = 1;
            from_groups(&mut power, &[]);
            (least, 0, power)
        };
        let more_zeros = magnitude::trailing_zeros(&words) / 64;
        words.truncate(trimmed(&words).len());
        words.drain(..more_zeros);
        powers.push(Power { groups, zeros: zeros + more_zeros, words });
    }
    powers
}

fn to_groups(number: &mut [u64], powers: &[Power]) {
    let Some((power, smaller)) = powers.split_last() else {
        // Each division frees the top word of what is left, so the groups come out in reverse.
        for end in (1..=number.len()).rev() {
            number[end - 1] = const { Divisor::new(GROUP) }.divide_in_place(&mut number[..end]);
        }
        return number.reverse();
    };
    if number.len() <= power.groups {
        return to_groups(number, smaller);
    }
    let length = quotient_length(trimmed(&number[power.zeros..]), &power.words);
    if length > 0 {
        with_scratch(length + power.words.len(), |scratch| {
            let (quotient, remainder) = scratch.split_at_mut(length);
            divide(quotient, remainder, trimmed(&number[power.zeros..]), &power.words);
            assign(&mut number[power.zeros..power.groups], remainder);
            assign(&mut number[power.groups..], trimmed(quotient));
        });
    }
    let (low, high) = number.split_at_mut(power.groups);
    to_groups(low, smaller);
    to_groups(high, smaller);
}

fn from_groups(number: &mut [u64], powers: &[Power]) {
    let Some((power, smaller)) = powers.split_last() else {
        // The words so far grow from the low end, into the place of the group that was taken last.
        number.reverse();
        for end in 1..number.len() {
            let group = number[end];
            number[end] = scale_in_place(&mut number[..end], GROUP);
            increase(&mut number[..=end], group);
        }
        return;
    };
    if number.len() <= power.groups {
        return from_groups(number, smaller);
    }
    let (low, high) = number.split_at_mut(power.groups);
    from_groups(low, smaller);
    from_groups(high, smaller);
    with_scratch(high.len() + power.words.len(), |product| {
        multiply(product, &number[power.groups..], &power.words);
        number[power.groups..].fill(0);
        add_to(&mut number[power.zeros..], product);
    });
}

/// Fills `out` with the last digits of `group`.
fn write_group(out: &mut [u8], mut group: u64) {
    const PAIRS: [[u8; 2]; 100] = {
        let (mut pairs, mut value) = ([[0; 2]; 100], 0);
        while value < 100 {
            pairs[value as usize] = [b'0' + value / 10, b'0' + value % 10];
            value += 1;
        }
        pairs
    };
    let (first, pairs) = out.as_rchunks_mut::<2>();
    for pair in pairs.iter_mut().rev() {
        (*pair, group) = (PAIRS[(group % 100) as usize], group / 100);
    }
    if let [digit] = first {
        *digit = b'0' + group as u8;
    }
}

/// Writes the digits at the front of `out`, in upper case, and returns their number.
pub fn format(out: &mut [u8], a: &[u64], base: u64) -> usize {
    if base != 10 {
        let width = base.ilog2() as usize;
        let count = bit_length(a).div_ceil(width).max(1);
        for (index, digit) in out[..count].iter_mut().rev().enumerate() {
            let (word, shift) = (index * width / 64, index * width % 64);
            let bits = magnitude::join(a.get(word + 1).copied().unwrap_or(0), a[word]) >> shift;
            *digit = b"0123456789ABCDEF"[(bits as u64 & (base - 1)) as usize % 16];
        }
        return count;
    }
    // A group holds more than 63 bits.
    with_scratch(bit_length(a) / 63 + 1, |groups| {
        assign(groups, a);
        to_groups(groups, &powers(groups.len(), MOST_PRINTED_SINGLY));
        let (&top, rest) = trimmed(groups).split_last().unwrap_or((&0, &[]));
        let (first, out) = out.split_at_mut(top.checked_ilog10().unwrap_or(0) as usize + 1);
        write_group(first, top);
        let others = out[..GROUP_DIGITS * rest.len()].as_chunks_mut::<GROUP_DIGITS>().0;
        for (digits, &group) in others.iter_mut().zip(rest.iter().rev()) {
            write_group(digits, group);
        }
        first.len() + GROUP_DIGITS * rest.len()
    })
}

/// Fills `out`, which has room for the value of `digits`. They are all digits of the base.
pub fn parse(out: &mut [u64], digits: &[u8], base: u64) {
    if base != 10 {
        let width = base.ilog2() as usize;
        out.fill(0);
        for (index, &digit) in digits.iter().rev().enumerate() {
            let value = (digit & 0xF) + if digit > b'9' { 9 } else { 0 };
            let (word, bits) = (index * width / 64, u128::from(value) << (index * width % 64));
            out[word] |= bits as u64;
            if bits >> 64 != 0 {
                out[word + 1] = (bits >> 64) as u64;
            }
        }
        return;
    }
    with_scratch(digits.len().div_ceil(GROUP_DIGITS), |groups| {
        for (group, digits) in groups.iter_mut().zip(digits.rchunks(GROUP_DIGITS)) {
            *group = digits.iter().fold(0, |value, digit| 10 * value + u64::from(digit & 0xF));
        }
        from_groups(groups, &powers(groups.len(), MOST_SCANNED_SINGLY));
        assign(out, trimmed(groups));
    });
}
