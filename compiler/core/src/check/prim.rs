//! The types at which each primitive may be used.

use crate::{Foreign, IntInfOp, ObjectOp, Prim, Scalar, ScalarOp, Type, TypeKind, Types};
use rustc_hash::FxHashSet;

impl Types {
    /// Whether `prim` can take operands of the types `args` and give a `result`.
    pub fn prim_accepts(&self, prim: Prim, args: &[Type], result: Type) -> bool {
        if prim.arity().is_some_and(|arity| arity != args.len()) {
            return false;
        }
        match prim {
            Prim::Scalar(op) => self.scalar_op_accepts(op, args, result),
            Prim::IntInf(op) => self.int_inf_op_accepts(op, args[0], result),
            Prim::Object(op) => self.object_op_accepts(op, args, result),
            Prim::Generic(_) => false,
            Prim::SetField(label) => args[0] == result && self.field(result, label) == Some(args[1]),
            Prim::Foreign(foreign) if foreign.moves_frames() => {
                args.iter().chain([&result]).all(|&ty| ty == Type::UNIT || *self.kind(ty) == TypeKind::Frames)
            }
            Prim::Foreign(foreign) => {
                let is_value = |ty| ty == Type::BOOL || self.scalar(ty).is_some();
                let is_buffer = |ty| match *self.kind(ty) {
                    TypeKind::Ref(part) | TypeKind::Array(part) | TypeKind::Vector(part) => {
                        self.scalar(part).is_some()
                    }
                    _ => false,
                };
                let is_holder = |index, ty| {
                    index == 0
                        && foreign.takes_holder()
                        && match self.kind(ty) {
                            TypeKind::Array(_) | TypeKind::Shared(..) => true,
                            TypeKind::Vector(_) | TypeKind::Ref(_) => foreign.lends(),
                            _ => false,
                        }
                };
                (0..).zip(args).all(|(index, &arg)| is_value(arg) || is_buffer(arg) || is_holder(index, arg))
                    && (result == Type::UNIT || is_value(result) || foreign.symbol == Foreign::OBJECT_AT)
            }
        }
    }

    /// Whether `=` can compare the type's values. Core does not record which datatypes admit equality,
    /// so all are taken to.
    pub(super) fn admits_equality(&self, ty: Type) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![ty]);
        while let Some(ty) = pending.pop() {
            match self.kind(ty) {
                TypeKind::Arrow(..)
                | TypeKind::Exn
                | TypeKind::Frames
                | TypeKind::Shared(..)
                | TypeKind::Scalar(Scalar::Real(_)) => return false,
                TypeKind::Var(var) if !self.tyvars[*var].equality => return false,
                TypeKind::Record(fields) if seen.insert(ty) => {
                    pending.extend(fields.iter().map(|field| field.1))
                }
                TypeKind::Vector(element) => pending.push(*element),
                _ => {}
            }
        }
        true
    }

    pub(super) fn scalar(&self, ty: Type) -> Option<Scalar> {
        match *self.kind(ty) {
            TypeKind::Scalar(scalar) => Some(scalar),
            _ => None,
        }
    }

    /// The storage width of an int, word or char.
    pub(super) fn integer_bits(&self, ty: Type) -> Option<u8> {
        self.scalar(ty).filter(|scalar| !matches!(scalar, Scalar::Real(_))).map(Scalar::storage_bits)
    }

    fn real_bits(&self, ty: Type) -> Option<u8> {
        self.scalar(ty).filter(|scalar| matches!(scalar, Scalar::Real(_))).map(Scalar::storage_bits)
    }

    /// The element type of an array or a vector.
    fn element(&self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Array(element) | TypeKind::Vector(element) => Some(element),
            _ => None,
        }
    }

    fn scalar_op_accepts(&self, op: ScalarOp, args: &[Type], result: Type) -> bool {
        use ScalarOp::*;
        let first = args[0];
        let integer = |ty| self.integer_bits(ty).is_some();
        let real = |ty| self.real_bits(ty).is_some();
        let uniform =
            args.iter().all(|&arg| arg == first) && result == if op.is_test() { Type::BOOL } else { first };
        match op {
            Add | Sub | Mul | AddOverflows | SubOverflows | MulOverflows | MulHigh | Quot | Rem
            | UnsignedQuot | UnsignedRem | And | Or | Xor | LeadingZeros | CountOnes | Eq | Less | LessEq
            | UnsignedLess | UnsignedLessEq => uniform && integer(first),
            ShiftLeft | ShiftRight | UnsignedShiftRight => {
                integer(first) && integer(args[1]) && result == first
            }
            Resize | UnsignedResize => integer(first) && integer(result),
            RealAdd | RealSub | RealMul | RealDiv | RealMulAdd | RealNeg | RealAbs | RealSqrt
            | RealCopySign | RealFloor | RealCeil | RealTrunc | RealRound | RealEq | RealLess
            | RealLessEq => uniform && real(first),
            RealResize => real(first) && real(result),
            IntToReal => first == Type::INT64 && real(result),
            RealToInt => real(first) && result == Type::INT64,
            Bitcast => {
                let crosses = |from, to| real(from) && self.real_bits(from) == self.integer_bits(to);
                crosses(first, result) || crosses(result, first)
            }
        }
    }

    fn int_inf_op_accepts(&self, op: IntInfOp, arg: Type, result: Type) -> bool {
        let is_words = |ty| *self.kind(ty) == TypeKind::Vector(Type::WORD64);
        match op {
            IntInfOp::IsSmall => arg == Type::INT_INF && result == Type::BOOL,
            IntInfOp::ToSmall => arg == Type::INT_INF && result == Type::INT64,
            IntInfOp::FromSmall => arg == Type::INT64 && result == Type::INT_INF,
            IntInfOp::ToWords => arg == Type::INT_INF && is_words(result),
            IntInfOp::FromWords => is_words(arg) && result == Type::INT_INF,
        }
    }

    fn object_op_accepts(&self, op: ObjectOp, args: &[Type], result: Type) -> bool {
        use ObjectOp::*;
        let is_array = |ty| matches!(self.kind(ty), TypeKind::Array(_));
        let is_scalar = |ty| self.scalar(ty).is_some();
        let is_bytes = |ty| self.element(ty).and_then(|element| self.integer_bits(element)) == Some(8);
        let alike =
            |a, b| a == b || (self.integer_bits(a).is_some() && self.integer_bits(a) == self.integer_bits(b));
        match (op, args, result) {
            (RefNew, &[value], _) => *self.kind(result) == TypeKind::Ref(value),
            (RefGet, &[cell], _) => *self.kind(cell) == TypeKind::Ref(result),
            (RefSet, &[cell, value], Type::UNIT) => *self.kind(cell) == TypeKind::Ref(value),
            (ArrayNew, &[Type::INT64], _) => is_array(result),
            (Length, &[sequence], Type::INT64) => self.element(sequence).is_some(),
            (Element, &[sequence, Type::INT64], _) => self.element(sequence) == Some(result),
            (Update, &[array, Type::INT64, value], Type::UNIT) => *self.kind(array) == TypeKind::Array(value),
            (Copy, &[to, Type::INT64, from, Type::INT64, Type::INT64], Type::UNIT) => {
                is_array(to) && self.element(to) == self.element(from)
            }
            (LoadBytes, &[bytes, Type::INT64], _) => is_bytes(bytes) && is_scalar(result),
            (StoreBytes, &[bytes, Type::INT64, value], Type::UNIT) => {
                is_array(bytes) && is_bytes(bytes) && is_scalar(value)
            }
            (Peek, &[Type::WORD64], _) => is_scalar(result),
            (Poke, &[Type::WORD64, value], Type::UNIT) => is_scalar(value),
            (Cast, &[from], _) => match (self.element(from), self.element(result)) {
                (Some(from), Some(to)) => alike(from, to),
                _ => alike(from, result),
            },
            (Equal, &[left, right], Type::BOOL) => left == right && self.admits_equality(left),
            (Equivalent | Identical, &[left, right], Type::BOOL) => left == right,
            (Hash, &[Type::WORD64, _], Type::WORD64) | (IsScalar, [_], Type::BOOL) => true,
            (Inspect, [_], _) => matches!(self.kind(result), TypeKind::Data(..)),
            (Address, &[object], Type::WORD64) => {
                matches!(self.kind(object), TypeKind::Ref(_) | TypeKind::Array(_))
            }
            (ExnName, &[Type::EXN], Type::STRING)
            | (Collect | Rarely, [], Type::UNIT)
            | (Unreachable, [], _) => true,
            _ => false,
        }
    }
}
