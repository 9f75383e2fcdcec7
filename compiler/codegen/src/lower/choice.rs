//! A branch that only chooses between two integers becomes a conditional move.
//!
//! Which of two numbers is smaller is often close to random, and then a branch is mispredicted half the time.
//!
//! ```text
//! switch c: true -> L1, false -> L2
//! L1: goto join (a)                      =>    jump join (select c, a, b)
//! L2: goto join (b)
//! ```
//!
//! Both arms must be empty and have no other predecessor, so that nothing is computed that was not before, and
//! they must differ in just one argument.
//!
//! What follows a conditional move must wait for its condition, where the processor runs on past a branch. That
//! matters when the choice is between two indexes, by the elements that they have, as in a binary heap. If those
//! are not in the cache, running on starts the next misses early, and takes half the time. So such a choice is a
//! move for a low index, and a branch for a high one.

use super::{Lowering, WORD};
use bareml_layout::Class;
use bareml_ssa::{Block, Inst, Op, Operand, ScalarOp, Terminator, Type};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

/// About this much of an array stays in the cache.
const CACHED_BYTES: u32 = 512 << 10;
/// A guess at the size of a cell that an element points to.
const CELL_BYTES: u32 = 32;
/// How many instructions back a definition is looked for.
const NEARBY: usize = 32;

impl<'a> Lowering<'a> {
    /// Lowers a switch together with its two arms if they have the form above, and returns whether it did.
    pub(super) fn choose_without_branch(&mut self, on: Operand, switch: &Terminator) -> bool {
        let Terminator::Switch { arms, default: None, .. } = switch else { return false };
        let arm = |key| self.bare_jump(switch.target_for(key)?);
        let Some(((join, if_true), (other_join, if_false))) = arm(1).zip(arm(0)) else { return false };
        let mut differing = if_true.iter().zip(if_false).filter(|(a, b)| a != b);
        let is_integer = |&operand| matches!(self.unit.layouts.class(self.type_of(operand)), Class::Int(_));
        // A choice between two constants usually makes a flag that a later branch tests. That branch would be
        // mispredicted in place of this one, so at least one of the two must be a variable.
        let is_worth_it = matches!((differing.next(), differing.next()),
            (Some((a, b)), None) if is_integer(a) && a.as_var().or(b.as_var()).is_some());
        if join != other_join || arms.len() != 2 || self.type_of(on) != Type::BOOL || !is_worth_it {
            return false;
        }
        // A branch with a rare arm, such as a handler of `Overflow`, is predicted well.
        if switch.successors().any(|arm| self.flow.cold.contains(arm)) && !self.flow.cold.contains(self.block)
        {
            return false;
        }
        let condition = self.operand(on);
        let args = if_true.iter().zip(if_false).map(|(&a, &b)| {
            let values = [self.operand(a), self.operand(b)];
            match self.bytes_per_index(on, a).zip(self.bytes_per_index(on, b)) {
                _ if a == b => values[0],
                Some((bytes, _)) => self.choose_index(condition, values, CACHED_BYTES / bytes),
                None => self.builder.ins().select(condition, values[0], values[1]),
            }
        });
        let args = args.collect();
        self.leave_for(join, args);
        switch.successors().for_each(|arm| _ = self.absorbed.insert(arm));
        true
    }

    /// If the condition compares the element at this index, or a field of it: about the memory that each takes.
    fn bytes_per_index(&self, condition: Operand, index: Operand) -> Option<u32> {
        self.nearby_definition(condition)?.args.iter().find_map(|&compared| {
            let (load, cell) = match self.nearby_definition(compared)? {
                Inst { op: Op::Select { .. } | Op::Load(_), args, .. } => {
                    (self.nearby_definition(args[0])?, CELL_BYTES)
                }
                load => (load, 0),
            };
            // An `int` of 32 bits is widened to make an index.
            let is_widened = |inst: &Inst| inst.op == Op::Scalar(ScalarOp::Resize) && inst.args[0] == index;
            let is_at_index = matches!(load.op, Op::LoadElement(_))
                && (load.args[1] == index || self.nearby_definition(load.args[1]).is_some_and(is_widened));
            is_at_index.then(|| self.unit.layouts.element(self.type_of(load.args[0])).size.max(1) + cell)
        })
    }

    fn choose_index(&mut self, condition: Value, [if_true, if_false]: [Value; 2], most_cached: u32) -> Value {
        let [by_move, by_branch, done] = [(); 3].map(|()| self.new_block(false));
        let chosen = self.add_param(done, self.value_type(if_true));
        let (index, limit) = (self.resize(if_false, WORD, false), self.bits(WORD, most_cached.into()));
        let is_high = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, index, limit);
        self.builder.ins().brif(is_high, by_branch, &[], by_move, &[]);
        self.builder.switch_to_block(by_branch);
        self.builder.ins().brif(condition, done, &[if_true.into()], done, &[if_false.into()]);
        self.builder.switch_to_block(by_move);
        let selected = self.builder.ins().select(condition, if_true, if_false);
        self.continue_in(done, [selected]);
        chosen
    }

    /// The instruction that defines a variable, if it is among the last on the only path to here.
    fn nearby_definition(&self, operand: Operand) -> Option<&'a Inst> {
        let before = |&block: &Block| {
            <[Block; 1]>::try_from(&self.flow.predecessors[block][..]).ok().map(|[only]| only)
        };
        let (var, function) = (operand.as_var()?, self.function);
        let blocks = std::iter::successors(Some(self.block), before).take(NEARBY);
        let mut insts = blocks.flat_map(|block| function.blocks[block].insts.iter().rev()).take(NEARBY);
        insts.find(|inst| inst.result == Some(var))
    }

    /// If this block is empty, has one predecessor and ends in a `Goto`: the target and the arguments.
    fn bare_jump(&self, block: Block) -> Option<(Block, &'a [Operand])> {
        let data = &self.function.blocks[block];
        let Terminator::Goto(target, args) = &data.terminator else { return None };
        (data.insts.is_empty() && self.flow.predecessors[block].len() == 1).then_some((*target, args))
    }
}
