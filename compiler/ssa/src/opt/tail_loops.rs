//! Turns a function's tail calls of itself into a loop.

use crate::*;

/// Leaves the blocks sorted, and says whether there were any such calls.
pub fn run(func: Func, function: &mut Function) -> bool {
    let is_self_call = |data: &BlockData| matches!(data.terminator, Terminator::TailCall { callee: Callee::Direct(callee), .. } if callee == func);
    if !function.blocks.values().any(is_self_call) {
        return false;
    }
    let header = function.add_loop_header();
    for data in function.blocks.values_mut().filter(|data| is_self_call(data)) {
        data.terminator = Terminator::Goto(header, data.terminator.operands().into());
    }
    function.sort_blocks();
    true
}
