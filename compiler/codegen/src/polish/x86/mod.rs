//! Rewrites a function's x86-64 code.
//!
//! The code is cut into blocks (`decode`, `blocks`), in which each instruction says what it reads and writes
//! (`inst`). Every step argues from those sets, and not from how Cranelift happens to order its output. An
//! instruction that is not one of the few that `inst` lists is never removed, and keeps its registers.
//!
//! | step | what it does |
//! | --- | --- |
//! | `frame` | saves no register for the caller, and builds the frame only on the paths that use it |
//! | `flags` | branches on the flags themselves, and does not set them again to what they are |
//! | `values` | uses the original of a copy, and a constant or an address in place of a register or a slot that holds it |
//! | `liveness` | removes dead instructions |
//! | `coalesce` | gives both sides of a copy one register |
//! | `jumps` | rotates loops, spares other jumps, and drops the bound of a jump table that needs none |
//! | `shorten` | picks shorter encodings |
//! | `assemble` | aligns small loops, and gives near jumps two bytes |

mod assemble;
mod blocks;
mod coalesce;
mod conventions;
mod decode;
mod flags;
mod frame;
mod inst;
mod jumps;
mod liveness;
mod shorten;
#[cfg(test)]
mod tests;
mod values;

pub use conventions::Conventions;

use super::Landmarks;
use crate::machine_code::MachineCode;

/// Code that is not understood is left as it is. It then keeps more registers than its callers expect.
pub fn polish(code: &mut MachineCode, conventions: &Conventions, landmarks: Landmarks) {
    let Some(mut body) = decode::decode(code, conventions, landmarks) else { return };
    let Some(frame) = frame::remove(&mut body) else { return };
    code.shrink_frame(frame.freed);
    jumps::unclamp_tables(&mut body);
    flags::branch_directly(&mut body);
    values::propagate(&mut body);
    let live = liveness::remove_dead(&mut body);
    coalesce::coalesce(&mut body, &live);
    jumps::thread(&mut body);
    jumps::copy_targets(&mut body);
    flags::reuse(&mut body);
    let live = liveness::live_in(&body);
    shorten::shorten(&mut body, &live);
    frame::build_where_needed(&mut body, frame.size, &live);
    assemble::assemble(&body, code);
}
