//! Removes the saving of registers that no caller needs, and leaves the frame out of the blocks that `bare` chooses.
//!
//! The lowering tells Cranelift that a call of an ML function loses every register, so no caller expects one back:
//!
//! ```text
//! stp x29, x30, [sp, #-16]!;  mov x29, sp
//! stp x19, x20, [sp, #-16]!                       goes
//! sub sp, sp, #32;  ...;  add sp, sp, #32
//! ldp x19, x20, [sp], #16                         goes
//! ldp x29, x30, [sp], #16;  ret
//! ```
//!
//! The other slots keep their distance from `sp`, and `MachineCode::shrink_frame` corrects those from x29.

use super::blocks::{Block, Body, End};
use super::inst::{FRAME_POINTER, Inst, RD, RN, ZERO};
use crate::polish::bare::bare_blocks;

/// `stp x29, x30, [sp, #-16]!` and `mov x29, sp`
const LINK: [u32; 2] = [0xa9bf_7bfd, 0x9100_03fd];
/// `ldp x29, x30, [sp], #16`
const UNLINK: u32 = 0xa8c1_7bfd;
/// The bit that makes a `sub` of an `add`.
const SUBTRACTS: u32 = 1 << 30;

/// Returns the number of bytes by which the frame has shrunk. They were its topmost.
pub fn trim(body: &mut Body) -> u32 {
    // A huge frame is probed first, perhaps in a loop, and then it keeps its saves.
    let saves = body.blocks[0].insts.iter().skip(2).take_while(|&&inst| is_save(inst)).count();
    if saves > 0 {
        body.blocks[0].insts.drain(2..2 + saves);
        body.blocks.iter_mut().for_each(|block| block.insts.retain(|&inst| !is_restore(inst)));
    }
    16 * saves as u32
}

/// `stp` or `str`, of x or d registers, to `[sp, #-16]!`.
fn is_save(inst: Inst) -> bool {
    [0xa9bf_03e0, 0x6dbf_03e0].iter().any(|&pair| inst.is(0xffff_83e0, pair))
        || inst.is(0xfbff_ffe0, 0xf81f_0fe0)
}

/// `ldp` or `ldr`, of x or d registers but not of x29, from `[sp], #16`.
fn is_restore(inst: Inst) -> bool {
    (inst.is(0xffff_83e0, 0xa8c1_03e0) && inst.register(RD) != 29)
        || inst.is(0xffff_83e0, 0x6cc1_03e0)
        || inst.is(0xfbff_ffe0, 0xf841_07e0)
}

/// `add` or `sub` of an immediate or an extended register, in which the number 31 can mean `sp`.
fn is_sum(inst: Inst) -> bool {
    inst.is(0x1f80_0000, 0x1100_0000) || inst.is(0x1fe0_0000, 0x0b20_0000)
}

fn moves_stack(inst: Inst) -> bool {
    is_sum(inst) && inst.bits(29, 1) == 0 && inst.register(RD) == ZERO
}

/// A call reads the frame pointer, and so does an instruction that is not understood.
fn needs_frame(inst: Inst) -> bool {
    let is_access = inst.is(0x0a00_0000, 0x0800_0000);
    (is_access || is_sum(inst)) && inst.register(RN) == ZERO || inst.reads & FRAME_POINTER != 0
}

fn is_trap(inst: Inst) -> bool {
    inst.word <= 0xffff
}

/// Whether it returns, or makes a tail call.
fn leaves(block: &Block) -> bool {
    block.end == End::Exit && !block.insts.last().is_some_and(|&last| is_trap(last))
}

/// Does nothing unless the prologue and the epilogues are the usual ones.
pub fn build_where_needed(body: &mut Body, first_cold: u32) {
    let (entry, count) = (body.order[0], body.blocks.len());
    let first = &body.blocks[entry].insts;
    let reserve = first.get(2).map(|inst| inst.word).filter(|word| word & 0xffc0_03ff == 0xd100_03ff);
    let prologue = Vec::from_iter(LINK.into_iter().chain(reserve));
    let epilogue = Vec::from_iter(reserve.map(|word| word ^ SUBTRACTS).into_iter().chain([UNLINK]));
    let is = |insts: &[Inst], words: &[u32]| insts.iter().map(|inst| &inst.word).eq(words);
    let (mut needs, mut is_cold) = (vec![false; count], vec![false; count]);
    for &index in &body.order {
        let block = &body.blocks[index];
        let start = if index == entry { prologue.len() } else { 0 };
        let tail = if leaves(block) { epilogue.len() + 1 } else { 0 };
        let end = block.insts.len().saturating_sub(tail);
        let Some(own) = block.insts.get(start..end) else { return };
        if index == entry && !is(&block.insts[..start], &prologue)
            || leaves(block) && !is(&block.insts[end..block.insts.len() - 1], &epilogue)
            || own.iter().copied().any(moves_stack)
        {
            return;
        }
        needs[index] = own.iter().any(|&inst| needs_frame(inst) && !is_trap(inst));
        // A call that keeps x0 is of a stub, which is a slow path.
        let is_rare = |inst: &Inst| {
            is_trap(*inst) || inst.is_call() && (inst.writes & 1 == 0 || inst.origin + 4 > first_cold)
        };
        is_cold[index] = index != entry && own.iter().any(is_rare);
    }
    // A raise comes to a handler with the frame in place.
    body.roots[1..].iter().for_each(|&(_, handler)| needs[handler] = true);
    let successors = |index: usize| body.blocks[index].successors.iter().copied();
    let bare = bare_blocks(&body.order, successors, &needs, &is_cold);
    if bare[entry] {
        body.blocks[entry].insts.drain(..prologue.len());
        rebuild(body, &bare, [&prologue, &epilogue]);
    }
}

/// Takes the epilogues out of the bare blocks, and puts code on each edge between a bare block and another.
fn rebuild(body: &mut Body, bare: &[bool], [prologue, epilogue]: [&[u32]; 2]) {
    // No table refers to the first instruction, so these can all stand for that.
    let code = |words: &[u32]| Vec::from_iter(words.iter().map(|&word| Inst::fixed(word, 0, 0, 0)));
    // For each block, the new one that edges from the other kind of block lead to it through.
    let mut gates = vec![None; bare.len()];
    for &index in &body.order {
        if bare[index] && leaves(&body.blocks[index]) {
            let exit = body.blocks[index].insts.len() - 1;
            body.blocks[index].insts.drain(exit - epilogue.len()..exit);
        }
        if let Block { end: End::Jump, successors, insts } = &mut body.blocks[index]
            && !bare[index]
            && bare[successors[0]]
        {
            insts.extend(code(epilogue));
            continue;
        }
        for position in 0..body.blocks[index].successors.len() {
            let target = body.blocks[index].successors[position];
            if bare[target] != bare[index] {
                let gate = *gates[target].get_or_insert_with(|| {
                    let insts = code(if bare[target] { epilogue } else { prologue });
                    body.blocks.push(Block { insts, end: End::Jump, successors: [target][..].into() });
                    body.blocks.len() - 1
                });
                body.blocks[index].successors[position] = gate;
            }
        }
    }
    // A gate to a bare block is on a cold path, and must not come between that block and a hot one before it.
    let gate = |index: usize, to_bare: bool| gates[index].filter(|_| bare[index] == to_bare);
    let placed = body.order.iter().flat_map(|&index| gate(index, false).into_iter().chain([index]));
    body.order = placed.chain(body.order.iter().filter_map(|&index| gate(index, true))).collect();
}
