//! Uses what is known of the places' contents: that one is a copy of another, or holds a constant or an address.
//!
//! ```text
//! mov rsi, r10;  mov [rdi], rsi                   =>    mov [rdi], r10
//! lea rax, [globals];  mov rax, [rax + 8]         =>    mov rax, [globals + 8]
//! lea rax, [c];  mov [slot], rax;  ...;  mov rdi, [slot]    =>    lea rdi, [c]
//! ```
//!
//! Cranelift takes addresses out of loops and then has to spill them, which the last line undoes. The instructions
//! that are left without a use are for `liveness` to remove.
//!
//! A fact holds at the start of a block if it holds at the end of every predecessor. Facts are only ever dropped
//! from a block's start, so the analysis ends. They are about bits: a call that may move objects either loses the
//! registers, or keeps them as they are.

use super::blocks::Body;
use super::inst::{Inst, Link, PLACES, Places, REGISTERS, STACK_POINTER, each, number};
use iced_x86::{Code, Instruction, Mnemonic, Register};
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq)]
enum Content {
    /// The same as this place, which is not known to be a copy itself.
    CopyOf(u8),
    /// What the instruction with this index in `Analysis::makers` gives.
    Made(u16),
}

#[derive(Clone)]
struct State {
    /// The places for which `contents` is meant.
    known: Places,
    contents: [Content; PLACES],
}

impl State {
    fn get(&self, place: usize) -> Option<Content> {
        (self.known >> place & 1 != 0).then(|| self.contents[place])
    }

    fn set(&mut self, place: usize, content: Content) {
        self.known |= 1 << place;
        self.contents[place] = content;
    }

    /// What a copy of this place would hold.
    fn of_copy(&self, place: usize) -> Content {
        self.get(place).unwrap_or(Content::CopyOf(place as u8))
    }

    fn forget(&mut self, places: Places) {
        self.known &= !places;
        for place in each(self.known) {
            if matches!(self.contents[place], Content::CopyOf(original) if places >> original & 1 != 0) {
                self.known &= !(1 << place);
            }
        }
    }

    /// Keeps what `other` knows too, and returns whether anything was dropped.
    fn meet(&mut self, other: &State) -> bool {
        let differing = each(self.known).filter(|&place| self.get(place) != other.get(place));
        let dropped = differing.fold(0, |set, place| set | 1 << place);
        self.known &= !dropped;
        dropped != 0
    }
}

#[derive(Default)]
struct Analysis {
    /// The instructions that give the same wherever they are, by what they give.
    makers: indexmap::IndexMap<(Link, Register, u64), Inst, rustc_hash::FxBuildHasher>,
}

impl Analysis {
    fn made_by(&mut self, inst: &Inst) -> Option<Content> {
        let op = &inst.op;
        let key = match op.code() {
            Code::Lea_r64_m if matches!(inst.link, Link::Symbol { .. }) => (inst.link, Register::RIP, 0),
            Code::Lea_r64_m if inst.reads == STACK_POINTER => {
                (Link::None, Register::RSP, op.memory_displacement64())
            }
            Code::Mov_r32_imm32 | Code::Mov_r64_imm64 => (Link::None, Register::None, op.immediate(1)),
            _ => return None,
        };
        let entry = self.makers.entry(key);
        let index = entry.index();
        entry.or_insert(*inst);
        index.try_into().ok().map(Content::Made)
    }

    /// Returns whether the instruction changes anything.
    fn step(&mut self, state: &mut State, inst: &Inst) -> bool {
        let (to, content) = match inst.as_copy() {
            Some((to, from)) => (to, state.of_copy(from)),
            None if let Some(content) = self.made_by(inst) => {
                (inst.writes.trailing_zeros() as usize, content)
            }
            None => {
                state.forget(inst.writes);
                return true;
            }
        };
        if state.of_copy(to) == content {
            return false;
        }
        state.forget(1 << to);
        state.set(to, content);
        true
    }

    fn maker(&self, state: &State, place: usize) -> Option<&Inst> {
        let Content::Made(index) = state.get(place)? else { return None };
        Some(&self.makers[usize::from(index)])
    }

    fn improve(&self, state: &State, inst: &mut Inst) {
        if inst.reads & state.known == 0 {
            return;
        }
        let is_register = |place: usize| REGISTERS >> place & 1 != 0;
        let original = |place| match state.get(place) {
            Some(Content::CopyOf(original)) if is_register(original.into()) => original.into(),
            _ => place,
        };
        if let Some((to, from)) = inst.as_copy().filter(|&(to, from)| is_register(to) && !is_register(from)) {
            if let Some(maker) = self.maker(state, from) {
                *inst = Inst { origin: inst.origin, ..*maker };
                inst.rename(|read| read, |_| to);
            } else if original(from) != from {
                *inst = Inst::copy(to, original(from), inst.origin);
            }
            return;
        }
        inst.rename(original, |written| written);
        if let Some(base) = number(inst.op.memory_base()).filter(|base| inst.pinned_reads() >> base & 1 == 0)
            && let Some(maker) = self.maker(state, base).filter(|maker| maker.op.mnemonic() == Mnemonic::Lea)
        {
            fold_address(inst, maker);
        }
    }
}

/// Has an instruction compute for itself the base of its address, which `maker` gave.
fn fold_address(inst: &mut Inst, maker: &Inst) {
    let displacement = inst.op.memory_displacement64() as i64;
    // The linker must be able to reach the sum, which a far displacement, as of an index out of bounds, may forbid.
    if displacement.abs() >= 1 << 24 {
        return;
    }
    let op: &mut Instruction = &mut inst.op;
    match maker.link {
        Link::Symbol { .. } if op.memory_index() != Register::None => return,
        Link::Symbol { target, offset, is_call } => {
            inst.link = Link::Symbol { target, offset: offset + displacement, is_call };
            op.set_memory_base(Register::RIP);
        }
        _ => {
            op.set_memory_base(Register::RSP);
            op.set_memory_displacement64(maker.op.memory_displacement64().wrapping_add_signed(displacement));
        }
    }
    inst.refresh();
}

pub fn propagate(body: &mut Body) {
    let mut analysis = Analysis::default();
    let mut at_start: Vec<Option<State>> = vec![None; body.blocks.len()];
    at_start[0] = Some(State { known: 0, contents: [Content::CopyOf(0); PLACES] });
    let mut pending = BTreeSet::from([0]);
    while let Some(index) = pending.pop_first() {
        let Some(mut state) = at_start[index].clone() else { continue };
        body.blocks[index].insts.iter().for_each(|inst| _ = analysis.step(&mut state, inst));
        for successor in body.blocks[index].successors() {
            let has_changed = match &mut at_start[successor] {
                Some(known) => known.meet(&state),
                unseen => unseen.replace(state.clone()).is_none(),
            };
            pending.extend(has_changed.then_some(successor));
        }
    }
    for (block, state) in body.blocks.iter_mut().zip(at_start) {
        let Some(mut state) = state else { continue };
        block.insts.retain_mut(|inst| {
            let before = *inst;
            analysis.improve(&state, inst);
            analysis.step(&mut state, &before)
        });
    }
}
