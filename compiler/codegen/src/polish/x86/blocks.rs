//! A function's code as blocks, which is the form that the steps of polishing share.

use super::inst::{FLAGS, Inst, Places};
use iced_x86::Mnemonic;
use smallvec::SmallVec;

/// The low four bits of a conditional jump's opcode. Flipping the lowest gives the opposite.
pub type Condition = u8;

pub const ZERO: Condition = 4;
pub const NOT_ZERO: Condition = 5;

#[derive(Clone, PartialEq)]
pub enum End {
    Jump(usize),
    /// To the first block if the condition holds, and else to the second, which is taken to be the likelier.
    Branch(Condition, [usize; 2]),
    /// The last instruction jumps to one of these.
    Table(Vec<usize>),
    /// The last instruction is a return, a tail call or a trap.
    Exit,
}

#[derive(Clone)]
pub struct Block {
    pub insts: Vec<Inst>,
    pub end: End,
    /// The offset in Cranelift's output of the jump that ends it, or else of its last instruction.
    pub end_origin: u32,
    /// If the last instruction is a call with a handler. The call loses every register on both edges.
    pub handler: Option<usize>,
    pub is_cold: bool,
}

impl Block {
    pub fn successors(&self) -> impl Iterator<Item = usize> {
        let targets = match &self.end {
            End::Jump(target) => std::slice::from_ref(target),
            End::Branch(_, targets) => targets,
            End::Table(targets) => &targets[..],
            End::Exit => &[],
        };
        targets.iter().copied().chain(self.handler)
    }

    pub fn successors_mut(&mut self) -> impl Iterator<Item = &mut usize> {
        let targets = match &mut self.end {
            End::Jump(target) => std::slice::from_mut(target),
            End::Branch(_, targets) => targets,
            End::Table(targets) => &mut targets[..],
            End::Exit => &mut [],
        };
        targets.iter_mut().chain(&mut self.handler)
    }

    /// The places that are needed after its last instruction, given those that each block needs.
    pub fn live_out(&self, live_in: &[Places]) -> Places {
        let own = if matches!(self.end, End::Branch(..)) { FLAGS } else { 0 };
        self.successors().fold(own, |live, successor| live | live_in[successor])
    }

    /// As after a raise.
    pub fn ends_in_trap(&self) -> bool {
        self.insts.last().is_some_and(|last| last.op.mnemonic() == Mnemonic::Ud2)
    }
}

pub struct Body {
    /// In the order in which they will be placed. Nothing jumps to the first.
    pub blocks: Vec<Block>,
    /// Where the constants start in Cranelift's output.
    pub constants: u32,
}

impl Body {
    /// One for each edge.
    pub fn predecessors(&self) -> Vec<SmallVec<[usize; 2]>> {
        let mut predecessors = vec![SmallVec::new(); self.blocks.len()];
        for (index, block) in self.blocks.iter().enumerate() {
            block.successors().for_each(|successor| predecessors[successor].push(index));
        }
        predecessors
    }

    /// For each block, whether a path of blocks that pass the test leads to it from one of `starts`. The path
    /// includes both its ends.
    pub fn reached(
        &self,
        starts: impl IntoIterator<Item = usize>,
        passes: impl Fn(usize) -> bool,
    ) -> Vec<bool> {
        crate::polish::bare::reached(
            self.blocks.len(),
            |index| self.blocks[index].successors(),
            starts,
            passes,
        )
    }

    /// Drops the blocks that cannot run, and sorts the rest by a key of each and its index.
    pub fn arrange<Key: Ord>(&mut self, key: impl Fn(usize, &Block) -> Key) {
        let reached = self.reached([0], |_| true);
        let mut kept = Vec::from_iter((0..reached.len()).filter(|&index| reached[index]));
        kept[1..].sort_by_key(|&index| key(index, &self.blocks[index]));
        let mut positions = vec![0; reached.len()];
        kept.iter().enumerate().for_each(|(position, &index)| positions[index] = position);
        let mut old = Vec::from_iter(self.blocks.drain(..).map(Some));
        self.blocks.extend(kept.iter().filter_map(|&index| old[index].take()));
        self.blocks
            .iter_mut()
            .flat_map(Block::successors_mut)
            .for_each(|target| *target = positions[*target]);
    }
}
