//! Spares jumps.

use super::blocks::{Block, Body, End};
use super::inst::{Inst, Link, number};
use iced_x86::{Code, Instruction, Mnemonic};

/// The most instructions that are copied in place of a jump.
const MOST_COPIED: usize = 4;

/// Cranelift sends an index that is beyond a jump table to the table's last entry, with a `cmp` and a `cmovb`. If
/// that entry is only a trap, the lowering has promised that there is no such index, and the `cmovb` always moves.
pub fn unclamp_tables(body: &mut Body) {
    for index in 0..body.blocks.len() {
        let End::Table(targets) = &body.blocks[index].end else { continue };
        let beyond = &body.blocks[destination(body, targets[targets.len() - 1])];
        let is_promised = beyond.insts.len() == 1 && beyond.ends_in_trap();
        let Block { insts, end: End::Table(targets), .. } = &mut body.blocks[index] else { continue };
        let clamp = insts.iter_mut().rfind(|inst| inst.op.mnemonic() == Mnemonic::Cmovb);
        if let Some(clamp) = clamp.filter(|clamp| is_promised && number(clamp.op.op1_register()).is_some()) {
            let [to, from] = [clamp.op.op0_register(), clamp.op.op1_register()];
            let copy = Instruction::with2(Code::Mov_rm32_r32, to.full_register32(), from.full_register32());
            *clamp = Inst::plain(copy, clamp.origin);
            targets.pop();
        }
    }
}

/// Where control goes from the start of this block, past any that only jump.
fn destination(body: &Body, start: usize) -> usize {
    let onward = |&index: &usize| match &body.blocks[index] {
        Block { insts, end: End::Jump(next), .. } if insts.is_empty() => Some(*next),
        _ => None,
    };
    // Such blocks may form a loop.
    std::iter::successors(Some(start), onward).take(16).last().unwrap_or(start)
}

/// Sends each jump past the blocks that only jump, which removing copies leaves. Also puts the cold blocks last.
pub fn thread(body: &mut Body) {
    let destinations = Vec::from_iter((0..body.blocks.len()).map(|index| destination(body, index)));
    for block in &mut body.blocks {
        block.successors_mut().for_each(|target| *target = destinations[*target]);
        if let End::Branch(_, [taken, otherwise]) = block.end
            && taken == otherwise
        {
            block.end = End::Jump(taken);
        }
    }
    body.arrange(|_, block| block.is_cold);
}

/// Replaces a jump to a short block by a copy of that block, if it is a loop's test or leaves the function. Each
/// turn of a loop then takes one conditional jump, where it took that and an unconditional one:
///
/// ```text
/// top:  cmp a, b;  jge out               cmp a, b;  jge out
///       ...                   =>    top: ...
///       jmp top                          cmp a, b;  jl top
/// out:                              out:
/// ```
pub fn copy_targets(body: &mut Body) {
    for index in 0..body.blocks.len() {
        let Block { end: End::Jump(target), handler: None, is_cold: false, .. } = body.blocks[index] else {
            continue;
        };
        let copied = &body.blocks[target];
        let gains = match copied.end {
            End::Branch(_, targets) => targets.contains(&(index + 1)) || target < index,
            End::Exit => copied.insts.len() <= 2,
            End::Jump(_) | End::Table(_) => false,
        };
        // The frame tables know each call by one address.
        let can_copy = |inst: &Inst| !inst.is_call() && inst.link != Link::Table;
        if gains
            && (target != index + 1 && target != index && !copied.is_cold)
            && copied.insts.len() <= MOST_COPIED
            && copied.insts.iter().all(can_copy)
        {
            let Block { insts, end, end_origin, .. } = copied.clone();
            let block = &mut body.blocks[index];
            block.insts.extend(insts);
            (block.end, block.end_origin) = (end, end_origin);
        }
    }
    body.arrange(|index, _| index);
}
