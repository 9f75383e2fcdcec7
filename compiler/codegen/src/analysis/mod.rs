//! What the lowering needs to know about a function before it starts.

mod control_flow;
mod liveness;

pub use control_flow::ControlFlow;
pub use liveness::{LiveVar, Liveness};

use bareml_ssa::{BlockData, Function, Var};

/// The variables that a block reads, each with its position: that of its instruction, counting from 1,
/// or one more than the last for the terminator.
pub fn uses(function: &Function, block: &BlockData) -> impl Iterator<Item = (u32, Var)> {
    let operands = block.insts.iter().map(|inst| &inst.args[..]).chain([block.terminator.operands()]);
    (1..).zip(operands).flat_map(|(position, operands)| {
        operands.iter().flat_map(|&operand| function.needed_by(operand)).map(move |var| (position, var))
    })
}
