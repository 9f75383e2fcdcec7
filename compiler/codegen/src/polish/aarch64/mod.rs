//! Rewrites a function's AArch64 code.
//!
//! The code is cut into blocks (`blocks`), in which each instruction says what it reads and writes (`inst`). Every
//! step argues from those sets, and not from how Cranelift happens to order its output. An instruction that is not
//! understood counts as reading and writing everything, so nothing moves across it.
//!
//! | step | what it does |
//! | --- | --- |
//! | `frame` | saves no register for the caller, and builds the frame only on the paths that use it |
//! | `values` | branches on the flags themselves, and uses the original of a copy and the immediate form of a constant |
//! | `copies` | removes dead instructions, and computes a value in the register that it is moved to |
//! | `invariants` | takes constants, and the offset of a sequence's first element, out of loops |
//! | `jumps` | rotates loops, and spares other jumps |
//! | `pairs` | makes `ldp` and `stp` of neighbouring loads and stores |

mod assemble;
mod blocks;
mod conventions;
mod copies;
mod frame;
mod inst;
mod invariants;
mod jumps;
mod loops;
mod pairs;
#[cfg(test)]
mod tests;
mod values;

pub use conventions::Conventions;

use crate::machine_code::MachineCode;

/// A larger function is left as it is. This one grows at most sixfold, so its constants stay within reach of a load.
const MOST_BYTES: usize = 128 << 10;

/// The code from `first_cold` on rarely runs.
pub fn polish(code: &mut MachineCode, conventions: &Conventions, first_cold: u32) {
    let is_small = code.bytes.len() <= MOST_BYTES;
    let Some(mut body) = is_small.then(|| blocks::decode(code, conventions)).flatten() else { return };
    code.shrink_frame(frame::trim(&mut body));
    jumps::thread(&mut body);
    simplify(&mut body);
    jumps::thread(&mut body);
    invariants::hoist(&mut body);
    simplify(&mut body);
    jumps::copy_targets(&mut body);
    simplify(&mut body);
    body.blocks.iter_mut().for_each(|block| pairs::join(&mut block.insts));
    frame::build_where_needed(&mut body, first_cold);
    assemble::assemble(&body, code);
}

fn simplify(body: &mut blocks::Body) {
    values::propagate(body);
    copies::remove(body);
}
