//! Tests that several turns can be done at once, though they store to sequences.
//!
//! A turn on vectors makes all its loads and then all its stores. That differs from the turns in order only if a load
//! should have seen one of those stores, or two stores reach one element. Two sequences are either the same object or
//! share nothing, and those of different types are never the same. So for each store and each other access of the
//! same type, either the objects must differ, or the indices must be far enough apart:
//!
//! ```text
//! b[i] = a[i + 1]     right even if a is b: each element is read before it is written
//! b[i + 1] = a[i]     a must not be b
//! ```

use super::guard::Guard;
use super::motion::Motion;
use super::turn::Access;
use crate::ScalarOp::*;
use crate::*;

/// `width` turns are done at once, and `turns` in all.
pub fn keep_apart(guard: &mut Guard, width: i64, turns: Operand) -> Option<()> {
    let turn = guard.turn;
    let accesses: Vec<Access> = turn.accesses().map(|(_, access)| access).collect();
    for (position, store) in accesses.iter().enumerate().filter(|(_, access)| access.is_store) {
        let step = guard.motions[store.index].step()?;
        for (other_position, other) in accesses.iter().enumerate() {
            // Stores to one place become a single store.
            let is_same_place = (other.sequence, other.index) == (store.sequence, store.index);
            if turn.types[other.sequence] != turn.types[store.sequence]
                || (other.is_store && (is_same_place || other_position > position))
            {
                continue;
            }
            let (ahead, behind) = if step > 0 { (store, other) } else { (other, store) };
            let ((ahead, more), (behind, less)) = (turn.offset(ahead.index), turn.offset(behind.index));
            let lead = if ahead == behind {
                guard.writer.number(Type::I64, 0)
            } else {
                let (ahead, behind) = (guard.first(ahead), guard.first(behind));
                guard.writer.binary(Sub, ahead, behind)
            };
            // The other access reaches an element this many turns after the store does. It is wrong for that to be
            // one of `count` numbers from `least`.
            let writer = &mut *guard.writer;
            let lead = writer.with_number(Add, lead, more.wrapping_sub(less));
            let (least, count) = match guard.motions[other.index] {
                Motion::Fixed => {
                    let zero = writer.number(Type::I64, 0);
                    let until_stored = writer.binary(Sub, zero, lead);
                    let is_missed = writer.binary(UnsignedLessEq, turns, until_stored);
                    guard.require_different(store.sequence, other.sequence, Some(is_missed))?;
                    continue;
                }
                motion if motion != Motion::Steps(step) => {
                    guard.require_different(store.sequence, other.sequence, None)?;
                    continue;
                }
                _ if other.is_store => (1 - width, 2 * width - 1),
                _ if other_position > position => (0, width),
                _ => (1, width - 1),
            };
            let (beyond, count) = (writer.with_number(Sub, lead, least), writer.number(Type::I64, count));
            let is_far = writer.binary(UnsignedLessEq, count, beyond);
            guard.require_different(store.sequence, other.sequence, Some(is_far))?;
        }
    }
    Some(())
}
