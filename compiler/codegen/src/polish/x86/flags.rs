//! Spares the instructions that only put in the flags what was there.

use super::blocks::{Body, End, NOT_ZERO, ZERO};
use super::inst::{FLAGS, Inst, set_of};
use super::liveness;
use iced_x86::{Mnemonic, OpKind};

const OVERFLOW: u8 = 0;

/// Turns `seto r; test r, r; jne` into `seto r; jo`, and likewise `je` into `jno`. The `seto` is then usually dead.
/// What lies between the three must not touch the flags or `r`, and what follows must not read the flags.
pub fn branch_directly(body: &mut Body) {
    let sets_overflow = |inst: &Inst| inst.op.mnemonic() == Mnemonic::Seto;
    if !body.blocks.iter().flat_map(|block| &block.insts).any(sets_overflow) {
        return;
    }
    let live_in = liveness::live_in(body);
    for block in &mut body.blocks {
        let are_read_later = block.successors().any(|successor| live_in[successor] & FLAGS != 0);
        let End::Branch(condition @ (ZERO | NOT_ZERO), _) = &mut block.end else { continue };
        let last_to_touch = |insts: &[Inst], register| {
            insts.iter().rposition(|inst| inst.reads & FLAGS != 0 || inst.writes & (FLAGS | register) != 0)
        };
        let Some(test) = last_to_touch(&block.insts, 0) else { continue };
        let (op, flag) = (block.insts[test].op, block.insts[test].op.op0_register());
        if op.mnemonic() == Mnemonic::Test
            && (flag.is_gpr8() && flag == op.op1_register() && !are_read_later)
            && let Some(set) = last_to_touch(&block.insts[..test], set_of(flag))
            && sets_overflow(&block.insts[set])
            && block.insts[set].op.op0_register() == flag
        {
            *condition = if *condition == NOT_ZERO { OVERFLOW } else { OVERFLOW ^ 1 };
            block.insts.remove(test);
        }
    }
}

/// Removes a comparison of registers and constants that repeats the last one, as in `a < b` and then `a = b`.
/// The two must be in one block, or the second in a block that only the first's leads to.
pub fn reuse(body: &mut Body) {
    let predecessors = body.predecessors();
    let mut at_end: Vec<Option<Inst>> = vec![None; body.blocks.len()];
    for (index, block) in body.blocks.iter_mut().enumerate() {
        let mut last = if let [only] = predecessors[index][..] { at_end[only] } else { None };
        block.insts.retain(|inst| {
            if last.is_some_and(|last| last.op == inst.op) {
                return false;
            }
            last.take_if(|last| inst.writes & (FLAGS | last.reads) != 0);
            let is_in_memory = inst.op.op_kinds().any(|kind| kind == OpKind::Memory);
            if matches!(inst.op.mnemonic(), Mnemonic::Cmp | Mnemonic::Test) && !is_in_memory {
                last = Some(*inst);
            }
            true
        });
        at_end[index] = last;
    }
}
