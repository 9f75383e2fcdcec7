//! Keeps a place in mutable memory in a variable while a loop runs.
//!
//! ```text
//! loop:                          =>    loop (at):
//!   at = load.0 position                 store.0 position, at + 1
//!   store.0 position, at + 1             goto loop (at + 1)
//!   goto loop
//! ```
//!
//! The place's address must be the same in each turn, and nothing on the usual path may write to it but a store
//! that names it by the same operands. The first turn loads it, and from then on the variable follows those
//! stores, so the two always agree. The stores stay: memory is right wherever the loop is left, and for any other
//! name by which the place is read.

use super::steady::Steady;
use crate::opt::Context;
use crate::opt::memory::{load_for, may_change};
use crate::*;

#[derive(PartialEq)]
pub struct Location {
    load: Op,
    address: Operands,
    ty: Type,
}

impl Location {
    pub fn new(steady: &Steady, load: Op, address: &[Operand], ty: Type) -> Location {
        Location { load, address: address.iter().map(|&operand| steady.resolve(operand)).collect(), ty }
    }

    fn is(&self, steady: &Steady, load: Op, address: &[Operand]) -> bool {
        load == self.load && address.iter().map(|&operand| steady.resolve(operand)).eq(self.address.clone())
    }

    /// What an instruction stores here, if it surely does.
    fn stored_by(&self, steady: &Steady, inst: &Inst) -> Option<Operand> {
        let (&value, address) = inst.args.split_last()?;
        self.is(steady, load_for(inst.op)?, address).then_some(value)
    }
}

/// How the usual path of a loop changes a location.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Never,
    /// By stores that a variable can follow.
    Seen,
    Unseen,
}

pub fn change(
    function: &Function,
    context: &Context,
    steady: &Steady,
    body: &[Block],
    location: &Location,
) -> Change {
    let owner =
        |operands: &[Operand]| operands.first().map(|&object| function.type_of(object, context.constants));
    // A pointer that is loaded and then replaced may be taken out of its ref, and its cells reused. A variable
    // that lasts from turn to turn would be a second name for it, and prevent that.
    let can_follow = location.ty.is_scalar();
    let effects = body.iter().flat_map(|&block| &function.blocks[block].insts).filter(|inst| {
        inst.op.has_effect()
            && may_change(inst.op, owner(&inst.args), location.load, owner(&location.address))
    });
    let is_seen = |inst| can_follow && location.stored_by(steady, inst).is_some();
    effects
        .map(|inst| if is_seen(inst) { Change::Seen } else { Change::Unseen })
        .max()
        .unwrap_or(Change::Never)
}

/// Edits the copies of the first turn and of the later ones. Returns the new variables, which have several
/// definitions.
pub fn keep_in_variables(
    function: &mut Function,
    steady: &Steady,
    first: &[Block],
    later: &[Block],
) -> Vec<Var> {
    let variables = Vec::from_iter(steady.held.iter().map(|location| function.vars.push(location.ty)));
    for &block in first.iter().chain(later) {
        let mut insts = Vec::new();
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            let span = inst.span;
            let mut held = steady.held.iter().zip(&variables);
            let loaded = held.clone().find(|(location, _)| location.is(steady, inst.op, &inst.args));
            if let Some(((_, &variable), result)) = loaded.zip(inst.result) {
                if later.contains(&block) {
                    insts.push(Inst::copy(result, variable.into(), span));
                } else {
                    insts.extend([inst, Inst::copy(variable, result.into(), span)]);
                }
                continue;
            }
            let stored =
                held.find_map(|(location, &variable)| Some((variable, location.stored_by(steady, &inst)?)));
            insts.push(inst);
            insts.extend(stored.map(|(variable, value)| Inst::copy(variable, value, span)));
        }
        function.blocks[block].insts = insts;
    }
    variables
}
