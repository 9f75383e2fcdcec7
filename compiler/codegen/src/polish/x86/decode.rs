//! Cuts a function's bytes into blocks.
//!
//! Polishing moves code, so it must find everything that holds a distance within the function: jumps, the entries
//! of jump tables, and operands that are relative to `rip`. It must also not take data for instructions.
//!
//! This assumes the layout that Cranelift gives x86-64 code: a jump table comes directly after the `jmp` through
//! a register that uses it, and the constants come after all the code. An instruction with a relocation refers to
//! something outside the function, so its distance is left to the linker.

use super::Conventions;
use super::blocks::{Block, Body, End};
use super::inst::{Inst, Link};
use crate::machine_code::{MachineCode, Relocation, Target};
use crate::polish::Landmarks;
use bareml_abi::symbols;
use iced_x86::{Decoder, DecoderOptions, Instruction, InstructionInfoFactory, Mnemonic, OpKind};
use rustc_hash::FxHashMap;

/// An instruction, or a jump. Targets are still offsets.
struct Piece {
    start: u32,
    inst: Option<Inst>,
    end: Option<End>,
    handler: Option<usize>,
}

/// Gives `None` for code that has anything unexpected.
pub fn decode(code: &MachineCode, conventions: &Conventions, landmarks: Landmarks) -> Option<Body> {
    let (pieces, targets, constants) = cut(code, conventions, landmarks.first_spill)?;
    let (mut blocks, mut starts) = (Vec::<Block>::new(), Vec::new());
    let mut is_open = false;
    for piece in pieces {
        if !is_open || targets[piece.start as usize] {
            let (end, is_cold) = (End::Exit, false);
            blocks.push(Block { insts: Vec::new(), end, end_origin: 0, handler: None, is_cold });
            starts.push(piece.start as usize);
        }
        let block = blocks.last_mut()?;
        is_open = piece.end.is_none() && piece.handler.is_none();
        block.is_cold |=
            piece.inst.map_or(piece.start, |inst| inst.op.next_ip() as u32) > landmarks.first_cold;
        if let Some(inst) = piece.inst {
            block.is_cold |= is_rare(&inst, conventions);
            block.insts.push(inst);
        }
        let next = piece.inst.map_or(0, |inst| inst.op.next_ip() as usize);
        (block.end, block.end_origin) = (piece.end.unwrap_or(End::Jump(next)), piece.start);
        block.handler = piece.handler;
    }
    for target in blocks.iter_mut().flat_map(Block::successors_mut) {
        *target = starts.binary_search(target).ok().filter(|&index| index > 0)?;
    }
    let mut body = Body { blocks, constants };
    spread_coldness(&mut body);
    Some(body)
}

/// A trap follows each raise, and most stubs are only called on slow paths.
fn is_rare(inst: &Inst, conventions: &Conventions) -> bool {
    const OTHERS: [&str; 3] = [symbols::NOTE_RAISE, symbols::COLLECT, symbols::NEW_SEQUENCE];
    match inst.link {
        Link::Symbol { target: target @ Target::External(name), .. } if inst.is_call() => {
            conventions.callee(target).is_stub() && !OTHERS.contains(&&*name)
        }
        _ => inst.op.mnemonic() == Mnemonic::Ud2,
    }
}

/// Whether it calls the stub that a raise by returning calls. That may run often, and needs no frame.
pub fn notes_raise(inst: &Inst) -> bool {
    matches!(inst.link, Link::Symbol { target: Target::External(name), .. } if &*name == symbols::NOTE_RAISE)
}

/// A block that only jumps on from cold blocks is cold too. It goes no further, since a slow path may be the only
/// one, as for making an array of a large constant length, and the loops that follow are not cold for that.
fn spread_coldness(body: &mut Body) {
    body.blocks[0].is_cold = false;
    for (index, before) in body.predecessors().iter().enumerate().skip(1) {
        let follows_cold = before.iter().all(|&other| body.blocks[other].is_cold);
        let block = &mut body.blocks[index];
        block.is_cold |= follows_cold && matches!(block.end, End::Jump(_));
    }
}

/// Returns the pieces, whether control comes to each offset from elsewhere, and the offset of the constants.
fn cut(
    code: &MachineCode,
    conventions: &Conventions,
    first_spill: u32,
) -> Option<(Vec<Piece>, Vec<bool>, u32)> {
    let bytes = &code.bytes[..];
    let mut relocations = Vec::from_iter(&code.relocations);
    relocations.sort_unstable_by_key(|relocation| relocation.offset);
    let mut relocations = relocations.into_iter().peekable();
    let handlers: FxHashMap<u32, usize> =
        code.handlers.iter().map(|handler| (handler.return_offset, handler.code_offset as usize)).collect();
    let mut decoder = Decoder::new(64, bytes, DecoderOptions::NONE);
    let mut info = InstructionInfoFactory::new();
    let (mut pieces, mut targets) = (Vec::with_capacity(bytes.len() / 3), vec![false; bytes.len()]);
    // Nothing marks the end of the code. But if no jump or handler so far leads beyond an instruction, and control
    // cannot fall out of it, then the bytes after it cannot run, and are the constants.
    let (mut start, mut furthest) = (0, 0);
    while start <= furthest {
        decoder.set_position(start as usize).ok()?;
        decoder.set_ip(start.into());
        let op = Some(decoder.decode()).filter(|op| !op.is_invalid())?;
        let mut next = op.next_ip() as u32;
        let link = match relocations.next_if(|relocation| relocation.offset < next) {
            Some(relocation) => symbol(relocation, next)?,
            None if op.is_ip_rel_memory_operand() => Link::Constant(op.ip_rel_memory_address() as u32),
            None => Link::None,
        };
        let mut plain = || Inst { link, ..Inst::new(op, start, first_spill, &mut info) };
        let (inst, end) = match (op.mnemonic(), link) {
            (Mnemonic::Call | Mnemonic::Jmp, Link::Symbol { target, .. }) => {
                let callee = conventions.callee(target);
                let inst = Inst::fixed(op, start, callee.reads, callee.loses);
                (Some(Inst { link, ..inst }), (op.mnemonic() == Mnemonic::Jmp).then_some(End::Exit))
            }
            (Mnemonic::Call, _) => return None,
            (Mnemonic::Ret, _) => (Some(Inst::fixed(op, start, conventions.results, 0)), Some(End::Exit)),
            (Mnemonic::Ud2, _) => (Some(Inst::fixed(op, start, 0, 0)), Some(End::Exit)),
            (Mnemonic::Jmp, _) if op.op0_kind() != OpKind::NearBranch64 => {
                let table = next;
                next = *code.table_ends.get(code.table_ends.partition_point(|&end| end <= table))?;
                let entries = bytes[table as usize..next as usize].as_chunks().0.iter();
                let entries = entries.map(|&entry| table.wrapping_add(u32::from_le_bytes(entry)) as usize);
                link_table(&mut pieces, table)?;
                (Some(plain()), Some(End::Table(entries.collect())))
            }
            _ if op.op0_kind() == OpKind::NearBranch64 => {
                (None, Some(jump(&op, &bytes[start as usize..next as usize])?))
            }
            _ => (Some(plain()), None),
        };
        let handler = handlers.get(&next).copied().filter(|_| op.mnemonic() == Mnemonic::Call);
        let jumps: &[usize] = match &end {
            None => {
                furthest = furthest.max(next);
                handler.as_slice()
            }
            Some(End::Jump(target)) => std::slice::from_ref(target),
            Some(End::Branch(_, both)) => both,
            Some(End::Table(entries)) => entries,
            Some(End::Exit) => &[],
        };
        for &target in jumps {
            *targets.get_mut(target)? = true;
            furthest = furthest.max(target as u32);
        }
        pieces.push(Piece { start, inst, end, handler });
        start = next;
    }
    let is_in_code = |inst: Inst| matches!(inst.link, Link::Constant(offset) if offset < start);
    (!pieces.iter().filter_map(|piece| piece.inst).any(is_in_code)).then_some((pieces, targets, start))
}

/// For an instruction that ends at `end`, from where the processor measures distances.
fn symbol(relocation: &Relocation, end: u32) -> Option<Link> {
    let is_call = [false, true].into_iter().find(|&is_call| Link::kind(is_call) == relocation.kind)?;
    let offset = relocation.addend + i64::from(end - relocation.offset);
    Some(Link::Symbol { target: relocation.target, offset, is_call })
}

fn jump(op: &Instruction, bytes: &[u8]) -> Option<End> {
    let target = op.near_branch64() as usize;
    match *bytes {
        [0x0f, opcode, _, _, _, _] | [opcode @ 0x70..=0x7f, _] => {
            Some(End::Branch(opcode & 0xf, [target, op.next_ip() as usize]))
        }
        _ => (op.mnemonic() == Mnemonic::Jmp).then_some(End::Jump(target)),
    }
}

/// Finds the instruction that takes the address of the table at this offset. It is in the jump's own block.
fn link_table(pieces: &mut [Piece], table: u32) -> Option<()> {
    let insts = pieces.iter_mut().rev().map_while(|piece| piece.inst.as_mut());
    insts.take(3).find(|inst| inst.link == Link::Constant(table))?.link = Link::Table;
    Some(())
}
