//! Orders a sum of words so that the operand that is ready last is added last.
//!
//! ```text
//! t = add late, a          =>    t = add a, b
//! sum = add t, b                 sum = add t, late
//! ```
//!
//! In a hash or a checksum each step waits for the one before, so the time is that of the longest chain of
//! operations. Here the chain from `late` has one where it had two, and the processor does the other meanwhile.
//!
//! `add` wraps, so it is associative and commutative, as are `xor`, `and` and `or`. An inner result changes its value,
//! so it must have no other use. That leaves out sums of ints, where a test for overflow uses each.

use super::edit_functions;
use crate::*;
use cranelift_entity::SecondaryMap;

pub fn reassociate(program: &mut Program) {
    edit_functions(program, |_, _, function| {
        let mut uses = SecondaryMap::<Var, u32>::new();
        for data in function.blocks.values() {
            let operands = data.insts.iter().flat_map(|inst| &inst.args).chain(data.terminator.operands());
            operands.filter_map(|operand| operand.as_var()).for_each(|var| uses[var] += 1);
        }
        let mut chains = Chains { uses, ready: SecondaryMap::new(), inner: SecondaryMap::new() };
        let mut is_header = SecondaryMap::<Block, bool>::new();
        for (block, data) in &function.blocks {
            data.terminator
                .successors()
                .filter(|&next| next <= block)
                .for_each(|next| is_header[next] = true);
        }
        for (block, data) in &mut function.blocks {
            chains.block(block, data, is_header[block]);
        }
        // It leaves nothing for the simplifier to do.
        false
    });
}

/// What a loop hands from turn to turn is taken to be this late, unless it is a counter, which never waits.
const CARRIED: u32 = 16;

/// An instruction moves past at most this many, which keeps the work linear.
const MOST_MOVED: usize = 32;

struct Chains {
    uses: SecondaryMap<Var, u32>,
    /// A guess at when each value is ready, in operations.
    ready: SecondaryMap<Var, u32>,
    /// Where each variable is defined, if it has one use and so can be an inner result.
    inner: SecondaryMap<Var, Option<(Block, usize)>>,
}

impl Chains {
    fn ready(&self, operand: Operand) -> u32 {
        operand.as_var().map_or(0, |var| self.ready[var])
    }

    fn block(&mut self, block: Block, data: &mut BlockData, is_header: bool) {
        let is_counter = |param: Var| self.uses[param] > 2;
        let params =
            Vec::from_iter(data.params.iter().map(|&param| (param, is_header && !is_counter(param))));
        params
            .into_iter()
            .for_each(|(param, is_carried)| self.ready[param] = if is_carried { CARRIED } else { 1 });
        for index in 0..data.insts.len() {
            let Some(result) = data.insts[index].result else { continue };
            self.reorder(block, &mut data.insts, index);
            self.note(&data.insts[index]);
            self.inner[result] = (self.uses[result] == 1).then_some((block, index));
        }
    }

    fn note(&mut self, inst: &Inst) {
        let latest = inst.args.iter().map(|&arg| self.ready(arg)).max().unwrap_or(0);
        inst.result.iter().for_each(|&result| self.ready[result] = latest.saturating_add(1));
    }

    /// Turns `(late + a) + b` into `(a + b) + late`.
    fn reorder(&mut self, block: Block, insts: &mut [Inst], index: usize) {
        use ScalarOp::{Add, And, Or, Xor};
        let op @ Op::Scalar(Add | Xor | And | Or) = insts[index].op else { return };
        let (b, inner) = self.by_readiness(&insts[index]);
        let place = inner.as_var().and_then(|var| self.inner[var]).filter(|place| place.0 == block);
        let Some((_, at)) = place.filter(|&(_, at)| insts[at].op == op) else { return };
        let (a, late) = self.by_readiness(&insts[at]);
        if self.ready(late) <= self.ready(b) || index - at > MOST_MOVED {
            return;
        }
        // `b` may be defined after the inner instruction, so that moves down to just before this one.
        insts[at..index].rotate_left(1);
        for (moved, inst) in insts.iter().enumerate().take(index).skip(at) {
            inst.result
                .iter()
                .for_each(|&result| self.inner[result].iter_mut().for_each(|place| place.1 = moved));
        }
        insts[index - 1].args = [a, b].into_iter().collect();
        insts[index].args = [inner, late].into_iter().collect();
        self.note(&insts[index - 1]);
    }

    fn by_readiness(&self, inst: &Inst) -> (Operand, Operand) {
        let (left, right) = (inst.args[0], inst.args[1]);
        if self.ready(left) <= self.ready(right) { (left, right) } else { (right, left) }
    }
}
