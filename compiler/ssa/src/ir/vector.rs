//! Operations on vectors of 128 bits, which only `vectorize` writes.
//!
//! A vector has no type of lane: each operation says how wide it takes the lanes to be. A *mask* is a vector in which
//! each lane is all ones or all zeros. A slot of the frame holds only a word, so no variable that is a vector may
//! be live across a call or an allocation.

use crate::ScalarOp;

pub const VECTOR_BITS: u32 = 128;

/// Each comment starts with the operands. The first number in a variant is the width of the operands' lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VectorOp {
    /// `sequence, start, distance, constant`: the elements from the sum of those three on. The index comes in parts
    /// so that a loop need add only the part that changes.
    Load,
    /// `sequence, start, distance, constant, vector`
    Store,
    /// `scalar`: that in every lane.
    Splat,
    /// `constant`: 0, the constant, twice the constant, and so on.
    Ramp,
    /// The operation in each lane. A test gives a mask, and a shift takes one scalar amount.
    Each(ScalarOp, u32),
    /// `a, b`
    Min(u32),
    Max(u32),
    UnsignedMin(u32),
    UnsignedMax(u32),
    /// `a, b`: the bits of `a` that are not in `b`.
    AndNot,
    /// `mask, a, b`: `a` where the mask is set, and `b` elsewhere.
    Choose,
    /// `vector`: its lower half (0) or its upper half (1), in lanes of twice the width.
    Widen(u32, u32),
    UnsignedWiden(u32, u32),
    /// `a, b`: the lower half of each lane of `a`, and then of `b`.
    Narrow(u32),
    /// `vector`: the unsigned sum of each two neighbours, in lanes of twice the width.
    SumPairs(u32),
    /// `vector`: its lanes in the opposite order.
    Reverse(u32),
    /// `vector`: with its first lane moved to the end.
    Rotate(u32),
    /// `vector`: its first lane, as an integer of the result's type.
    First,
    /// `vector`: whether any bit is set.
    Any,
    /// `mask`: the number of bytes before the first that is set, as an `I64`. One must be set.
    Find,
}

impl VectorOp {
    /// Whether `Each` can take this operation at this width. Both targets have instructions for these.
    pub fn has_each(op: ScalarOp, bits: u32) -> bool {
        use ScalarOp::*;
        match op {
            Add | Sub | And | Or | Xor | ShiftLeft | ShiftRight | UnsignedShiftRight => true,
            Eq | Less | LessEq | UnsignedLess | UnsignedLessEq => true,
            Mul => bits >= 16,
            RealAdd | RealSub | RealMul | RealDiv | RealNeg | RealAbs | RealSqrt | RealFloor | RealCeil
            | RealTrunc | RealRound | RealEq | RealLess | RealLessEq => bits >= 32,
            IntToReal => bits == 64,
            _ => false,
        }
    }
}
