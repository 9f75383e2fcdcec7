//! Gives the two sides of a copy the same register, so that the copy goes.
//!
//! Cranelift's allocator cuts a value's life into pieces around calls and joins, and leaves copies between pieces
//! that could have had one register:
//!
//! ```text
//!       mov r10, rdi
//! top:  mov rax, [r10]          =>    top:  mov rdi, [rdi]
//!       mov r10, rax;  jmp top              jmp top
//! ```
//!
//! A *web* is the writes of one register that reach a common read, with all their reads. It can be moved to another
//! register as a whole, unless an instruction insists on this one. Two webs *conflict* if one is written while the
//! other is live, other than by a copy of that other. Webs that conflict never get the same register, so each read
//! finds the value that it found before. This is Chaitin's coalescing, on code that has a colouring already.

use super::blocks::{Body, End};
use super::inst::{ALLOCATION_POINTER, FRAME_POINTER, Places, REGISTERS, STACK_POINTER, each};
use super::liveness::live_before;
use std::cmp::Reverse;

const FOLLOWED: Places = REGISTERS & !(STACK_POINTER | FRAME_POINTER);
/// The neighbours that may be looked at for each web, on average. A web that is live through a huge function has
/// many neighbours and many copies, which would take quadratic time.
const EFFORT: usize = 200;

struct Web {
    /// Another part of the same web, or itself if this part stands for the whole.
    parent: u32,
    register: u8,
    is_pinned: bool,
    /// The registers that instructions overwrite, without a use for the result, while this is live.
    forbidden: Places,
    /// Parts of the webs that it conflicts with.
    neighbours: Vec<u32>,
}

#[derive(Default)]
struct Webs {
    parts: Vec<Web>,
    /// The part that is live in each register at the start of each block.
    at_start: Vec<[u32; 16]>,
    /// The parts that instructions start, in the order of the code.
    started: Vec<u32>,
    /// The weight, the destination and the source of each copy.
    copies: Vec<(u32, u32, u32)>,
}

impl Webs {
    fn add(&mut self, register: usize, is_pinned: bool) -> u32 {
        let parent = self.parts.len() as u32;
        let is_pinned = is_pinned || 1 << register == ALLOCATION_POINTER;
        self.parts.push(Web {
            parent,
            register: register as u8,
            is_pinned,
            forbidden: 0,
            neighbours: vec![],
        });
        parent
    }

    fn find(&mut self, mut part: u32) -> usize {
        while self.parts[part as usize].parent != part {
            let above = self.parts[self.parts[part as usize].parent as usize].parent;
            self.parts[part as usize].parent = above;
            part = above;
        }
        part as usize
    }

    fn join(&mut self, one: u32, other: u32) -> usize {
        let (mut kept, mut gone) = (self.find(one), self.find(other));
        if self.parts[kept].neighbours.len() < self.parts[gone].neighbours.len() {
            (kept, gone) = (gone, kept);
        }
        if let Ok([web, other]) = self.parts.get_disjoint_mut([kept, gone]) {
            other.parent = kept as u32;
            web.is_pinned |= other.is_pinned;
            web.forbidden |= other.forbidden;
            web.neighbours.append(&mut other.neighbours);
        }
        kept
    }

    fn build(body: &Body, live_in: &[Places]) -> Webs {
        let mut webs = Webs::default();
        // A block with one predecessor, which comes before it, goes on with that one's parts.
        let predecessors = body.predecessors();
        let inherits = |index: usize| matches!(predecessors[index][..], [only] if only < index);
        for (index, live) in live_in.iter().enumerate() {
            let mut parts = [0; 16];
            if !inherits(index) {
                each(live & FOLLOWED).for_each(|register| parts[register] = webs.add(register, index == 0));
            }
            webs.at_start.push(parts);
        }
        let (weights, mut live_after) = (weights(body), Vec::new());
        for (index, block) in body.blocks.iter().enumerate() {
            block.insts.iter().rfold(block.live_out(live_in), |live, inst| {
                live_after.push(live & FOLLOWED);
                live_before(inst, live)
            });
            let mut current = webs.at_start[index];
            for (inst, live) in block.insts.iter().zip(live_after.drain(..).rev()) {
                let source = inst.as_copy().map(|(_, from)| from).filter(|&from| FOLLOWED >> from & 1 != 0);
                let source = source.map(|from| (from, current[from]));
                each(inst.pinned_reads() & FOLLOWED).for_each(|read| webs.pin(current[read]));
                let unused = inst.fixed_writes & FOLLOWED & !live;
                if unused != 0 {
                    each(live).for_each(|other| {
                        if inst.writes >> other & 1 == 0 {
                            let web = webs.find(current[other]);
                            webs.parts[web].forbidden |= unused;
                        }
                    });
                }
                for written in each(inst.writes & FOLLOWED) {
                    if (inst.updated() | unused) >> written & 1 == 0 {
                        current[written] = webs.add(written, inst.fixed_writes >> written & 1 != 0);
                    }
                    webs.started.push(current[written]);
                }
                for written in each(inst.writes & FOLLOWED & !unused) {
                    let others = live & !inst.writes & !source.map_or(0, |(from, _)| 1 << from);
                    each(others).for_each(|other| webs.conflict(current[written], current[other]));
                    webs.copies.extend(source.map(|(_, from)| (weights[index], current[written], from)));
                }
            }
            for successor in block.successors() {
                if inherits(successor) {
                    webs.at_start[successor] = current;
                } else {
                    for register in each(live_in[successor] & FOLLOWED) {
                        webs.join(current[register], webs.at_start[successor][register]);
                    }
                }
            }
        }
        webs
    }

    fn pin(&mut self, part: u32) {
        let web = self.find(part);
        self.parts[web].is_pinned = true;
    }

    fn conflict(&mut self, one: u32, other: u32) {
        for (part, neighbour) in [(one, other), (other, one)] {
            let web = self.find(part);
            if self.parts[neighbour as usize].register == ALLOCATION_POINTER.ilog2() as u8 {
                self.parts[web].forbidden |= ALLOCATION_POINTER;
            } else if self.parts[web].register != ALLOCATION_POINTER.ilog2() as u8 {
                self.parts[web].neighbours.push(neighbour);
            }
        }
    }

    /// The registers that a web could have, if it were joined to `partner`.
    fn choices(&mut self, web: usize, partner: usize) -> Places {
        let Web { register, is_pinned, forbidden, .. } = self.parts[web];
        if is_pinned {
            return 1 << register;
        }
        let mut choices = FOLLOWED & !forbidden;
        for index in 0..self.parts[web].neighbours.len() {
            let neighbour = self.find(self.parts[web].neighbours[index]);
            if neighbour == partner {
                return 0;
            }
            choices &= !(1 << self.parts[neighbour].register);
        }
        choices
    }

    fn merge_copies(&mut self) {
        let mut copies = std::mem::take(&mut self.copies);
        copies.sort_by_key(|&(weight, ..)| Reverse(weight));
        let mut effort = EFFORT * self.parts.len();
        for (_, to, from) in copies {
            let (one, other) = (self.find(to), self.find(from));
            let sides = [&self.parts[one], &self.parts[other]];
            let cost = sides.iter().filter(|web| !web.is_pinned).map(|web| web.neighbours.len()).sum();
            let present = sides.iter().fold(0, |set: Places, web| set | 1 << web.register);
            let Some(left) = effort.checked_sub(cost).filter(|_| one != other) else { continue };
            effort = left;
            let choices = self.choices(one, other) & self.choices(other, one);
            if let Some(register) = each(choices & present).chain(each(choices & !ALLOCATION_POINTER)).next()
            {
                let web = self.join(to, from);
                self.parts[web].register = register as u8;
            }
        }
    }
}

/// Higher for a block that is likely to run more often: one that more jumps back pass over.
fn weights(body: &Body) -> Vec<u32> {
    let mut steps = vec![0i32; body.blocks.len() + 1];
    for (index, block) in body.blocks.iter().enumerate().filter(|(_, block)| !block.is_cold) {
        let is_table = matches!(block.end, End::Table(_));
        for target in block.successors().filter(|&target| target <= index && !is_table) {
            steps[target] += 1;
            steps[index + 1] -= 1;
        }
    }
    let depths = steps.iter().scan(0, |depth, step| {
        *depth += step;
        Some(*depth as u32)
    });
    depths.zip(&body.blocks).map(|(depth, block)| if block.is_cold { 0 } else { 1 + depth }).collect()
}

/// The code must have no dead instructions.
pub fn coalesce(body: &mut Body, live_in: &[Places]) {
    let mut webs = Webs::build(body, live_in);
    webs.merge_copies();
    let registers = Vec::from_iter((0..webs.parts.len() as u32).map(|part| {
        let web = webs.find(part);
        usize::from(webs.parts[web].register)
    }));
    let mut started = webs.started.into_iter();
    for (block, mut current) in body.blocks.iter_mut().zip(webs.at_start) {
        block.insts.retain_mut(|inst| {
            let before = current;
            let (reads, writes) = (inst.reads & FOLLOWED, inst.writes & FOLLOWED);
            each(writes).zip(&mut started).for_each(|(written, part)| current[written] = part);
            let new = |parts: &[u32; 16], old: usize| match FOLLOWED >> old & 1 {
                0 => old,
                _ => registers[parts[old] as usize],
            };
            let moves = |set: Places, parts| each(set).any(|old| new(parts, old) != old);
            if moves(reads & !inst.fixed_reads, &before) || moves(writes & !inst.fixed_writes, &current) {
                inst.rename(|old| new(&before, old), |old| new(&current, old));
            }
            inst.as_copy().is_none_or(|(to, from)| to != from)
        });
    }
}
