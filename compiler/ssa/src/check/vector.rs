//! The types of vector operations, and the rule that no vector is live where the runtime may be called.

use crate::analysis::{LiveRanges, Predecessors};
use crate::*;

pub fn fits(types: &Types, op: VectorOp, inst: &Inst, args: &[Type], result: Option<Type>) -> bool {
    use VectorOp::*;
    let is_vector = |ty: &Type| types[*ty] == TypeDef::Vector;
    let is_int = |ty: &Type| ty.int_bits().is_some();
    let is_lane = |bits: u32| matches!(bits, 8 | 16 | 32 | 64);
    let takes = |count: usize| args.len() == count && args.iter().all(is_vector);
    let gives_vector = result.as_ref().is_some_and(is_vector);
    let is_place = |place: &[Type]| {
        matches!(place, [sequence, Type::I64, Type::I64, Type::I64]
            if matches!(&types[*sequence], TypeDef::Sequence(fields) if matches!(fields[..], [one] if one.is_scalar())))
            && inst.args[3].as_const().is_some()
    };
    match op {
        Load => is_place(args) && gives_vector,
        Store => {
            matches!(args, [place @ .., value] if is_place(place) && is_vector(value)) && result.is_none()
        }
        Splat => matches!(args, [one] if one.is_scalar()) && gives_vector,
        Ramp => matches!(args, [one] if is_int(one)) && inst.args[0].as_const().is_some() && gives_vector,
        Each(ScalarOp::ShiftLeft | ScalarOp::ShiftRight | ScalarOp::UnsignedShiftRight, bits) => {
            matches!(args, [value, amount] if is_vector(value) && is_int(amount))
                && is_lane(bits)
                && gives_vector
        }
        Each(op, bits) => is_lane(bits) && VectorOp::has_each(op, bits) && takes(op.arity()) && gives_vector,
        Min(bits) | Max(bits) | UnsignedMin(bits) | UnsignedMax(bits) => {
            is_lane(bits) && takes(2) && gives_vector
        }
        AndNot => takes(2) && gives_vector,
        Choose => takes(3) && gives_vector,
        Widen(bits, half) | UnsignedWiden(bits, half) => {
            is_lane(bits) && bits < 64 && half < 2 && takes(1) && gives_vector
        }
        Narrow(bits) => is_lane(bits) && bits > 8 && takes(2) && gives_vector,
        SumPairs(bits) => is_lane(bits) && bits < 64 && takes(1) && gives_vector,
        Reverse(bits) | Rotate(bits) => is_lane(bits) && takes(1) && gives_vector,
        First => takes(1) && result.as_ref().is_some_and(is_int),
        Any => takes(1) && result == Some(Type::BOOL),
        Find => takes(1) && result == Some(Type::I64),
    }
}

/// Whether each block in which a vector is live only computes, reads, and stores numbers.
pub fn stay_clear_of_calls(program: &Program, function: &Function, predecessors: &Predecessors) -> bool {
    let is_vector = |var: &Var| program.types[function.vars[*var]] == TypeDef::Vector;
    let vectors: Vec<Var> =
        function.blocks.values().flat_map(BlockData::definitions).filter(is_vector).collect();
    if vectors.is_empty() {
        return true;
    }
    let is_quiet = |inst: &Inst| match inst.op {
        Op::Scalar(op) => op != ScalarOp::RealMulAdd,
        Op::Vector(_) | Op::Identical | Op::IntInf(_) | Op::Rarely => true,
        Op::Select { .. } | Op::Load(_) | Op::Length | Op::LoadElement(_) | Op::GetGlobal(_) => true,
        Op::Store(_) | Op::SetGlobal(_) => {
            inst.args.last().is_some_and(|&value| function.type_of(value, &program.constants).is_scalar())
        }
        _ => false,
    };
    let mut ranges = LiveRanges::new(function, function.blocks.keys());
    vectors.into_iter().all(|var| {
        let range = ranges.range(var, |block| &predecessors[block]);
        range.into_iter().chain(ranges.defined_in[var]).map(|block| &function.blocks[block]).all(|data| {
            matches!(data.terminator, Terminator::Goto(..) | Terminator::Switch { .. })
                && data.insts.iter().all(is_quiet)
        })
    })
}
