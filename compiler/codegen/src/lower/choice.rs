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
//! What follows a conditional move must wait for its condition, where the processor runs on past a branch. So a
//! branch stays if the condition compares fields of two records in an array, as in a heap. Few of those fit in the
//! cache, and running on starts the next misses early.

use super::Lowering;
use bareml_layout::Class;
use bareml_ssa::{Block, Inst, Op, Operand, Terminator, Type};
use cranelift_codegen::ir::InstBuilder;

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
        if self.is_slow_to_arrive(on) {
            return false;
        }
        let condition = self.operand(on);
        let args = if_true.iter().zip(if_false).map(|(&a, &b)| {
            let (a, b, same) = (self.operand(a), self.operand(b), a == b);
            if same { a } else { self.builder.ins().select(condition, a, b) }
        });
        let args = args.collect();
        self.leave_for(join, args);
        switch.successors().for_each(|arm| _ = self.absorbed.insert(arm));
        true
    }

    fn is_slow_to_arrive(&self, condition: Operand) -> bool {
        let is_element = |inst: &Inst| matches!(inst.op, Op::LoadElement(_));
        let is_field_of_element = |inst: &Inst| match inst.op {
            Op::Select { .. } | Op::Load(_) => self.nearby_definition(inst.args[0]).is_some_and(is_element),
            _ => is_element(inst) && self.unit.layouts.element(self.type_of(inst.args[0])).size > 16,
        };
        let compared = self.nearby_definition(condition).into_iter().flat_map(|test| &test.args);
        compared
            .filter_map(|&operand| self.nearby_definition(operand))
            .filter(|&inst| is_field_of_element(inst))
            .count()
            == 2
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
