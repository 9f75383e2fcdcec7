//! The form of a function that has the runtime move frames.

use super::{Checked, ensure};
use crate::*;

/// The runtime leaves out the frame of such a function, and returns to its caller. So nothing may follow the call of
/// the runtime but the return of what that gives.
pub fn fits(program: &Program, function: &Function, call: &Inst) -> Checked {
    ensure(program.moves_frames, "frames are moved in a program that does not say so")?;
    let entry = &function.blocks[Block::ENTRY];
    let is_last = entry.insts.last().is_some_and(|last| std::ptr::eq(last, call));
    let returns_result = match &entry.terminator {
        Terminator::Return(results) => {
            results.iter().all(|result| result.as_var() == call.result) && results.len() <= 1
        }
        _ => false,
    };
    ensure(is_last && returns_result, "a function that moves frames does more than that")
}
