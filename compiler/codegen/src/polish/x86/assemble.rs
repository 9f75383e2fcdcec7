//! Turns the blocks into bytes, and moves every offset that refers into them.
//!
//! A jump takes two bytes if its target is near, and five or six if not. But the distance depends on the lengths
//! of the jumps between, and on the padding before loops. So every jump starts short, and the layout is repeated,
//! lengthening those that do not reach, until all do.
//!
//! Every offset in a `MachineCode` must be moved at the end of `assemble`, so a new field of offsets needs a line
//! there.

use super::blocks::{Block, Body, Condition, End};
use super::inst::{Inst, Link};
use crate::machine_code::{MachineCode, Relocation};
use iced_x86::{Encoder, OpKind, Register};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// A loop that fits in one line of the cache can take a third less time than if it lay across two.
const CACHE_LINE: u32 = 64;
/// The alignment of a loop that is too long for one line.
const LOOP_ALIGNMENT: u32 = 32;
/// The padding is executed each time that the loop is entered, so a longer loop that needs more than this is
/// not aligned.
const MOST_PADDING: u32 = 24;
/// A loop of more bytes than this gains little from being aligned.
const SMALL_LOOP: u32 = 160;

/// The recommended no-op of each length from 1.
const NOPS: [&[u8]; 11] = [
    &[0x90],
    &[0x66, 0x90],
    &[0x0f, 0x1f, 0],
    &[0x0f, 0x1f, 0x40, 0],
    &[0x0f, 0x1f, 0x44, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x44, 0, 0],
    &[0x0f, 0x1f, 0x80, 0, 0, 0, 0],
    &[0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
    &[0x66, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
    &[0x66, 0x66, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
    &[0x66, 0x66, 0x66, 0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
];

#[derive(Clone, Copy)]
struct Jump {
    condition: Option<Condition>,
    target: usize,
    /// It needs a 32-bit distance.
    is_far: bool,
}

impl Jump {
    fn length(self) -> u32 {
        if self.is_far { 5 + u32::from(self.condition.is_some()) } else { 2 }
    }
}

/// A block's place and size.
struct Placed {
    start: u32,
    /// Its instructions, among the encoded bytes.
    bytes: Range<usize>,
    jumps: SmallVec<[Jump; 2]>,
    table_length: u32,
    /// If it starts a small loop, the first block that jumps back to it.
    loop_end: Option<usize>,
}

impl Placed {
    fn length(&self) -> u32 {
        self.bytes.len() as u32 + self.table_length + self.jumps.iter().map(|jump| jump.length()).sum::<u32>()
    }
}

/// An instruction's length, and how far into it the four bytes of its distance are, if it has a link.
type Encoded = (u8, u8);

fn encode(inst: &Inst, encoder: &mut Encoder) -> Encoded {
    let mut op = inst.op;
    if op.op0_kind() == OpKind::NearBranch64 {
        op.set_near_branch64(0);
    } else if op.memory_base() == Register::RIP {
        op.set_memory_displacement64(0);
        op.set_memory_displ_size(8);
    } else if op.memory_base() != Register::None {
        // The encoder takes these for "none if possible" and "as few bytes as possible".
        op.set_memory_displ_size(u32::from(op.memory_displacement64() != 0));
    }
    let length = encoder.encode(&op, 0).unwrap_or_else(|error| panic!("cannot encode `{op}`: {error}"));
    let field = match inst.link {
        Link::None => 0,
        _ if op.op0_kind() == OpKind::NearBranch64 => length - 4,
        _ => encoder.get_constant_offsets().displacement_offset(),
    };
    (length as u8, field as u8)
}

fn jumps(block: &Block, next: usize) -> SmallVec<[Jump; 2]> {
    let jump = |condition, target| Jump { condition, target, is_far: false };
    match block.end {
        End::Jump(target) if target != next => smallvec![jump(None, target)],
        End::Branch(condition, [taken, otherwise]) if otherwise == next => {
            smallvec![jump(Some(condition), taken)]
        }
        End::Branch(condition, [taken, otherwise]) if taken == next => {
            smallvec![jump(Some(condition ^ 1), otherwise)]
        }
        // Of two jumps, only the first is saved for the likelier block. A jump back is likelier than one forward.
        End::Branch(condition, [taken, otherwise]) if taken < next && otherwise > next => {
            smallvec![jump(Some(condition), taken), jump(None, otherwise)]
        }
        End::Branch(condition, [taken, otherwise]) => {
            smallvec![jump(Some(condition ^ 1), otherwise), jump(None, taken)]
        }
        _ => smallvec![],
    }
}

/// A loop is aligned if it is small and control runs straight through it. One that calls takes too long to gain.
fn find_loops(body: &Body, layout: &mut [Placed]) {
    for (last, block) in body.blocks.iter().enumerate().filter(|(_, block)| !block.is_cold) {
        for first in block.successors().filter(|&first| first <= last) {
            let mut length = 0;
            let is_small = (first..=last).all(|index| {
                length += layout[index].length();
                let block = &body.blocks[index];
                length <= SMALL_LOOP && block.end != End::Exit && !block.insts.iter().any(Inst::is_call)
            });
            if is_small {
                layout[first].loop_end.get_or_insert(last);
            }
        }
    }
}

/// The bytes of the loop that starts at this block, if they fit in a line.
fn short_loop(layout: &[Placed], first: usize) -> Option<u32> {
    let blocks = &layout[first..=layout[first].loop_end?];
    Some(blocks.iter().map(Placed::length).sum()).filter(|&length| length <= CACHE_LINE)
}

fn loop_start(layout: &[Placed], first: usize, offset: u32) -> u32 {
    let aligned =
        Some(offset.next_multiple_of(LOOP_ALIGNMENT)).filter(|start| start - offset <= MOST_PADDING);
    match short_loop(layout, first) {
        Some(length) if offset % CACHE_LINE + length > CACHE_LINE => offset.next_multiple_of(CACHE_LINE),
        Some(_) => offset,
        None => aligned.unwrap_or(offset),
    }
}

/// Gives each block its start, and returns the end of the last. Jumps only ever grow, so this ends.
fn place(layout: &mut [Placed]) -> u32 {
    loop {
        let mut end = 0;
        for index in 0..layout.len() {
            let start = if layout[index].loop_end.is_some() { loop_start(layout, index, end) } else { end };
            (layout[index].start, end) = (start, start + layout[index].length());
        }
        let mut has_grown = false;
        for index in 0..layout.len() {
            let mut after = layout[index].start + layout[index].bytes.len() as u32;
            for which in 0..layout[index].jumps.len() {
                let jump = layout[index].jumps[which];
                after += jump.length();
                if !jump.is_far && i8::try_from(layout[jump.target].start as i32 - after as i32).is_err() {
                    (layout[index].jumps[which].is_far, has_grown) = (true, true);
                }
            }
        }
        if !has_grown {
            return end;
        }
    }
}

fn pad(bytes: &mut Vec<u8>, length: u32) {
    while let Some(gap) = (length as usize).checked_sub(bytes.len() + 1) {
        bytes.extend(NOPS[gap.min(NOPS.len() - 1)]);
    }
}

fn write_jump(bytes: &mut Vec<u8>, jump: Jump, target: u32) {
    let distance = target.wrapping_sub(bytes.len() as u32 + jump.length()).to_le_bytes();
    match (jump.condition, jump.is_far) {
        (None, false) => bytes.push(0xeb),
        (None, true) => bytes.push(0xe9),
        (Some(condition), false) => bytes.push(0x70 | condition),
        (Some(condition), true) => bytes.extend([0x0f, 0x80 | condition]),
    }
    bytes.extend(&distance[..if jump.is_far { 4 } else { 1 }]);
}

pub fn assemble(body: &Body, code: &mut MachineCode) {
    let (mut encoder, mut encoded) = (Encoder::new(64), Vec::new());
    let (mut layout, mut length) = (Vec::with_capacity(body.blocks.len()), 0);
    for (index, block) in body.blocks.iter().enumerate() {
        let first = length;
        for inst in &block.insts {
            encoded.push(encode(inst, &mut encoder));
            length += usize::from(encoded[encoded.len() - 1].0);
        }
        let table_length = if let End::Table(targets) = &block.end { 4 * targets.len() as u32 } else { 0 };
        let jumps = jumps(block, index + 1);
        layout.push(Placed { start: 0, bytes: first..length, jumps, table_length, loop_end: None });
    }
    find_loops(body, &mut layout);
    let end = place(&mut layout);
    let has_constants = (body.constants as usize) < code.bytes.len();
    let constants = end + if has_constants { body.constants.wrapping_sub(end) % code.alignment } else { 0 };

    let (instructions, mut encoded) = (encoder.take_buffer(), encoded.into_iter());
    let mut bytes = Vec::with_capacity(code.bytes.len());
    // By the old return address of each call: the new one, and where its handler is now.
    let mut calls = FxHashMap::default();
    // The new and the old offset of each instruction, if the lines of the source are wanted.
    let (mut origins, has_lines) = (Vec::new(), !code.line_spans.is_empty());
    code.relocations.clear();
    code.table_ends.clear();
    for (block, placed) in body.blocks.iter().zip(&layout) {
        pad(&mut bytes, placed.start);
        bytes.extend(&instructions[placed.bytes.clone()]);
        let (mut start, last) = (placed.start, bytes.len() as u32);
        for (inst, (length, field)) in block.insts.iter().zip(&mut encoded) {
            let (end, field) = (start + u32::from(length), start + u32::from(field));
            let distance = match inst.link {
                Link::None => None,
                Link::Symbol { target, offset, is_call } => {
                    let (kind, addend) = (Link::kind(is_call), offset - i64::from(end - field));
                    code.relocations.push(Relocation { offset: field, kind, target, addend });
                    Some(0)
                }
                Link::Constant(offset) => Some(constants + (offset - body.constants) - end),
                Link::Table => Some(last - end),
            };
            if let Some(distance) = distance {
                bytes[field as usize..][..4].copy_from_slice(&u32::to_le_bytes(distance));
            }
            if inst.is_call() {
                let handler = block.handler.map(|handler| layout[handler].start);
                calls.insert(inst.op.next_ip() as u32, (end, handler));
            }
            origins.extend(has_lines.then_some((start, inst.origin)));
            start = end;
        }
        origins.extend((has_lines && !placed.jumps.is_empty()).then_some((last, block.end_origin)));
        placed.jumps.iter().for_each(|&jump| write_jump(&mut bytes, jump, layout[jump.target].start));
        if let End::Table(targets) = &block.end {
            bytes.extend(
                targets.iter().flat_map(|&target| layout[target].start.wrapping_sub(last).to_le_bytes()),
            );
            code.table_ends.push(bytes.len() as u32);
        }
    }
    pad(&mut bytes, constants);
    bytes.extend(&code.bytes[body.constants as usize..]);
    code.bytes = bytes;
    if (0..layout.len()).any(|index| short_loop(&layout, index).is_some()) {
        code.alignment = code.alignment.max(CACHE_LINE);
    }

    for handler in &mut code.handlers {
        handler.code_offset = calls.get(&handler.return_offset).and_then(|call| call.1).unwrap_or(0);
    }
    code.move_calls(|end| calls.get(&end).map(|call| call.0));
    let old = std::mem::take(&mut code.line_spans);
    let span_at = |origin| Some(old[old.partition_point(|&(start, _)| start <= origin).checked_sub(1)?].1);
    code.line_spans.extend(origins.into_iter().filter_map(|(start, origin)| Some((start, span_at(origin)?))));
    code.line_spans.dedup_by_key(|&mut (_, span)| span);
}
