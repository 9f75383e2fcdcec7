//! The types whose values code outside the optimiser's sight may look into.
//!
//! C follows the pointers in what it is given, the runtime does so for `MLton.size` and weak pointers, and shared
//! code reaches a value through a descriptor. None of that shows as a load or a store.

use crate::*;
use rustc_hash::FxHashSet;

impl Op {
    /// Whether all that it does to the objects among its operands and its result is to make them, to measure or
    /// compare them, or to move them and their fields. An operation that is not listed is taken to do anything.
    pub fn is_transparent(self) -> bool {
        use Op::*;
        matches!(self, Copy | Construct(_) | Select { .. } | Load(_) | Store(_) | GetGlobal(_) | SetGlobal(_))
            || matches!(
                self,
                NewSequence | Length | LoadElement(_) | StoreElement(_) | CopyElements | Identical
            )
    }
}

/// The types of the operands and results of operations that are not transparent, those that pass through shared
/// code, and all that lie within them. Strings and the words of big integers always count.
pub fn exposed_types(program: &Program) -> FxHashSet<Type> {
    let mut roots = Vec::from_iter(program.types.packed().chain([Type::BYTES, Type::WORDS]));
    for (_, function) in program.live_functions() {
        for inst in function.insts().filter(|inst| !inst.op.is_transparent()) {
            let operands = inst.args.iter().copied().chain(inst.result.map(Operand::Var));
            let types = operands.map(|operand| function.type_of(operand, &program.constants));
            roots.extend(types.filter(|ty| !ty.is_scalar()));
        }
    }
    graph::reachable(roots, |ty| program.types[ty].field_types())
}
