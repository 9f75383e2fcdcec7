//! What stays the same from one turn of a loop to the next, as long as the loop takes no rare path.

use super::held::{self, Change, Location};
use crate::opt::Context;
use crate::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Each takes a register throughout the loop.
const MOST_HELD: usize = 6;

#[derive(Default)]
pub struct Steady {
    /// The parameters of inner blocks that always get one value, such as those where a rare path joins.
    same: FxHashMap<Var, Operand>,
    varying: FxHashSet<Operand>,
    /// The mutable memory that each turn reads, and that can be kept in a variable.
    pub held: Vec<Location>,
    /// What each turn would be spared. A load counts 1, and a test or a load that waits for the last turn's store
    /// 2. The back end moves plain arithmetic by itself.
    pub gain: usize,
}

impl Steady {
    /// `body` has the blocks that usually run, in order.
    pub fn new(
        function: &Function,
        context: &Context,
        body: &[Block],
        runs_each_turn: impl Fn(Block) -> bool,
    ) -> Steady {
        let mut steady = Steady::default();
        let defined = body.iter().flat_map(|&block| function.blocks[block].definitions());
        steady.varying.extend(defined.map(Operand::Var));
        steady.follow_params(function, body);
        for data in body.iter().filter(|&&block| runs_each_turn(block)).map(|&block| &function.blocks[block])
        {
            data.insts.iter().for_each(|inst| steady.inst(function, context, body, inst));
            // If only one arm stays in the loop, any later turn knows that the first took that arm. With two such
            // arms it does not know which, and the test stays.
            if let switch @ Terminator::Switch { on, .. } = &data.terminator
                && !steady.varies(*on)
                && switch.successors().filter(|target| body.contains(target)).count() == 1
            {
                steady.gain += 2;
            }
        }
        steady
    }

    /// The first name of a value.
    pub fn resolve(&self, operand: Operand) -> Operand {
        operand.as_var().and_then(|var| self.same.get(&var).copied()).unwrap_or(operand)
    }

    fn varies(&self, operand: Operand) -> bool {
        self.varying.contains(&self.resolve(operand))
    }

    /// The header comes last, since the jumps back to it pass what the other blocks were given.
    fn follow_params(&mut self, function: &Function, body: &[Block]) {
        for &block in body[1..].iter().chain(&body[..1]) {
            for (index, &param) in function.blocks[block].params.iter().enumerate() {
                let mut passed =
                    body.iter().filter_map(|&source| match &function.blocks[source].terminator {
                        Terminator::Goto(target, args) if *target == block => Some(self.resolve(args[index])),
                        _ => None,
                    });
                let only = passed.next().filter(|&first| passed.all(|other| other == first));
                if block != body[0] {
                    self.same.extend(only.map(|only| (param, only)));
                } else if only == Some(param.into()) {
                    self.varying.remove(&param.into());
                }
            }
        }
    }

    fn inst(&mut self, function: &Function, context: &Context, body: &[Block], inst: &Inst) {
        let Some(result) = inst.result.filter(|_| !inst.args.iter().any(|&arg| self.varies(arg))) else {
            return;
        };
        self.gain += match inst.op {
            Op::Select { .. } | Op::Length => 1,
            Op::Load(_) if context.fixed_fields.is_loaded_by(inst, function) => 1,
            Op::Scalar(_) | Op::IntInf(_) => 0,
            Op::GetGlobal(global) if !context.globals[global].mutable => 0,
            Op::Load(_) | Op::LoadElement(_) | Op::GetGlobal(_) if self.held.len() < MOST_HELD => {
                let location = Location::new(self, inst.op, &inst.args, function.vars[result]);
                let change = held::change(function, context, self, body, &location);
                if change == Change::Unseen || self.held.contains(&location) {
                    return;
                }
                self.held.push(location);
                if change == Change::Seen {
                    self.gain += 2;
                    return;
                }
                1
            }
            _ => return,
        };
        self.varying.remove(&result.into());
    }
}
