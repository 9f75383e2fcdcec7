//! The value of one instruction, where its operands' constants and definitions decide it.

use super::Folder;
use crate::opt::arithmetic::{self, Identity};
use crate::opt::generic::{self, Folded};
use crate::*;
use smallvec::SmallVec;

impl generic::Known for Folder<'_, '_> {
    fn definition(&self, operand: Operand) -> Option<(Op, &[Operand])> {
        self.definition(operand)
    }

    fn type_of(&self, operand: Operand) -> Type {
        self.type_of(operand)
    }
}

impl Folder<'_, '_> {
    pub(super) fn evaluate(&mut self, inst: &mut Inst, ty: Type) -> Option<Operand> {
        let first = inst.args.first().copied();
        let constant = first.and_then(|first| self.context.constants.value_of(first));
        match (inst.op, constant, first.and_then(|first| self.definition(first))) {
            (Op::Copy, ..) => first,
            (Op::Scalar(op), ..) => self.scalar_op(op, inst, ty),
            (Op::Generic(op), ..) => self.generic_op(op, inst, ty),
            (Op::IntInf(op), ..) => self.int_inf_op(op, first?),
            (Op::Construct(con), ..) => self.construct(con, &inst.args, ty),
            (Op::Select { con, field }, Some(ConstValue::Object(built, fields)), _) if con == *built => {
                Some(fields[field as usize].into())
            }
            (Op::Select { con, field }, _, Some((Op::Construct(built), fields))) if con == built => {
                Some(fields[field as usize])
            }
            (Op::Capture { code, index }, _, Some((Op::Closure(built), captures))) if code == built => {
                Some(captures[index as usize])
            }
            // The constant has another constructor, or is undefined. So this select cannot run, even if the switch
            // that guards it has not been folded yet, and any value will do.
            (Op::Select { .. }, Some(_), _) => Some(self.context.constants.undefined(ty).into()),
            (Op::Length, _, Some((Op::NewSequence, length))) => Some(length[0]),
            (Op::Length | Op::LoadElement(_), Some(ConstValue::Packed(bytes)), _) => {
                let width = self.context.types.fields(self.type_of(first?), 0)[0].int_bits()? as usize / 8;
                let bits = match inst.args.get(1) {
                    None => (bytes.len() / width) as u64,
                    Some(&index) => {
                        let element =
                            bytes.chunks(width).nth(self.context.constants.bits_of(index)? as usize)?;
                        element.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte))
                    }
                };
                Some(self.scalar(ty, bits))
            }
            (Op::LoadBytes, Some(ConstValue::Packed(bytes)), _) => {
                let rest = bytes.get(self.context.constants.bits_of(inst.args[1])? as usize..)?;
                let bits = rest
                    .iter()
                    .take(ty.int_bits()? as usize / 8)
                    .rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
                Some(self.scalar(ty, bits))
            }
            (Op::Identical, ..) if self.type_of(first?).int_bits().is_some() => {
                inst.op = Op::Scalar(ScalarOp::Eq);
                self.scalar_op(ScalarOp::Eq, inst, ty)
            }
            (Op::Identical, ..) => {
                self.identical(first?, inst.args[1]).map(|same| self.scalar(ty, same.into()))
            }
            _ => None,
        }
    }

    fn scalar(&mut self, ty: Type, bits: u64) -> Operand {
        self.context.constants.scalar(ty, bits).into()
    }

    fn construct(&mut self, con: u32, fields: &[Operand], ty: Type) -> Option<Operand> {
        if self.context.types.data(ty)?.mutable {
            return None;
        }
        if let Some(fields) = fields.iter().map(|field| field.as_const()).collect::<Option<Box<[Const]>>>() {
            // `defunctionalize` gives new types to the objects that can hold a closure, so until then they are
            // built by instructions, unless they have no fields.
            let allowed = fields.is_empty() || !self.context.higher_order[ty];
            return allowed
                .then(|| self.context.constants.intern(ty, ConstValue::Object(con, fields)).into());
        }
        // An object that is put back together is the one that was taken apart.
        let whole = *self.definition(fields[0])?.1.first()?;
        let is_part =
            |(field, &value)| self.definition(value) == Some((Op::Select { con, field }, &[whole][..]));
        (self.type_of(whole) == ty && (0..).zip(fields).all(is_part)).then_some(whole)
    }

    fn identical(&self, left: Operand, right: Operand) -> Option<bool> {
        let is_null = |operand| self.context.constants.value_of(operand) == Some(&ConstValue::Undefined);
        let is_object = |operand| match (self.context.constants.value_of(operand), self.definition(operand)) {
            (Some(ConstValue::Object(_, fields)), _) => !fields.is_empty(),
            (_, Some((Op::Construct(_), fields))) => !fields.is_empty(),
            (Some(ConstValue::Packed(_)), _) | (_, Some((Op::NewSequence, _))) => true,
            _ => false,
        };
        let is_int_inf =
            |operand| matches!(self.context.constants.value_of(operand), Some(ConstValue::IntInf(_)));
        let differ = |a, b| is_object(a) && is_null(b) || is_int_inf(a) && is_int_inf(b);
        (left == right || differ(left, right) || differ(right, left)).then_some(left == right)
    }

    fn generic_op(&mut self, op: GenericOp, inst: &mut Inst, ty: Type) -> Option<Operand> {
        match generic::fold(self, (self.context.types, self.context.constants), op, &inst.args, ty)? {
            Folded::Value(value) => return Some(value),
            Folded::Tag(con) => return Some(self.scalar(ty, con.into())),
            Folded::Inst(op, args) => (inst.op, inst.args) = (Op::Generic(op), args),
        }
        None
    }

    fn int_inf_op(&mut self, op: IntInfOp, arg: Operand) -> Option<Operand> {
        use IntInfOp::*;
        match (op, self.context.constants.value_of(arg), self.definition(arg)) {
            (FromSmall, Some(&ConstValue::Scalar(bits)), _) => Some(
                self.context.constants.intern(Type::INT_INF, ConstValue::IntInf((bits as i64).into())).into(),
            ),
            (IsSmall | ToSmall, Some(ConstValue::IntInf(value)), _) => {
                let small = i64::try_from(value).ok().filter(|small| small << 1 >> 1 == *small);
                Some(if op == IsSmall {
                    self.scalar(Type::BOOL, small.is_some().into())
                } else {
                    self.scalar(Type::I64, small? as u64)
                })
            }
            (ToSmall, _, Some((Op::IntInf(FromSmall), inner)))
            | (ToWords, _, Some((Op::IntInf(FromWords), inner))) => Some(inner[0]),
            (IsSmall, _, Some((Op::IntInf(made), _))) => {
                Some(self.scalar(Type::BOOL, (made == FromSmall).into()))
            }
            _ => None,
        }
    }

    fn scalar_op(&mut self, op: ScalarOp, inst: &mut Inst, ty: Type) -> Option<Operand> {
        let args = &mut inst.args;
        let arg_type = self.type_of(args[0]);
        if arithmetic::is_commutative(op) && args[0] > args[1] {
            args.swap(0, 1);
        }
        if let Some(bits) = args.iter().map(|&arg| self.key_of(arg)).collect::<Option<SmallVec<[u64; 3]>>>() {
            let result = bareml_core::evaluate(op, &bits, arg_type.scalar_bits()?, ty.scalar_bits()?)?;
            return Some(self.scalar(ty, result));
        }
        let identity = match args[..] {
            [_] if matches!(op, ScalarOp::Resize | ScalarOp::UnsignedResize | ScalarOp::RealResize)
                && ty == arg_type =>
            {
                Identity::Left
            }
            [arg] if matches!(op, ScalarOp::Resize | ScalarOp::UnsignedResize) => {
                // Widening and then narrowing again gives the original.
                let (Op::Scalar(ScalarOp::Resize | ScalarOp::UnsignedResize), &[inner]) =
                    self.definition(arg)?
                else {
                    return None;
                };
                return (self.type_of(inner) == ty && ty < arg_type).then_some(inner);
            }
            [arg] if op == ScalarOp::Bitcast => {
                let (Op::Scalar(ScalarOp::Bitcast), &[inner]) = self.definition(arg)? else { return None };
                return Some(inner);
            }
            [left, right] if left == right => arithmetic::with_equal_operands(op)?,
            [_, right] => {
                arithmetic::with_constant_right(op, arg_type, self.context.constants.bits_of(right)?)?
            }
            _ => return None,
        };
        Some(match identity {
            Identity::Left => args[0],
            Identity::Constant(bits) => self.scalar(ty, bits),
        })
    }
}
