//! The primitives other than those on machine numbers.

use crate::evaluate::{ill_typed, little_endian};
use crate::value::{Elements, Value};
use crate::{Host, Interpreter, Outcome, Stop};
use bareml_core::{Expr, IntInfOp, ObjectOp, Prim, Tag, Type, TypeKind};
use dashu_int::{IBig, Sign, UBig};
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

fn bits<'p>(value: &Value<'p>) -> Outcome<'p, u64> {
    if let Value::Scalar(bits) = value { Ok(*bits) } else { Err(Stop::Unknown) }
}

fn elements<'v, 'p>(value: &'v Value<'p>) -> &'v Elements<'p> {
    let (Value::Mutable(elements) | Value::Vector(elements)) = value else { ill_typed() };
    elements
}

/// Primitives check nothing, so going out of bounds has no known result.
fn range<'p>(sequence: &Value<'p>, start: &Value<'p>, count: u64) -> Outcome<'p, Range<usize>> {
    let (start, length) = (bits(start)?, elements(sequence).borrow().len() as u64);
    let end = start.checked_add(count).filter(|&end| end <= length).ok_or(Stop::Unknown)?;
    Ok(start as usize..end as usize)
}

impl<'p, H: Host<'p>> Interpreter<'p, H> {
    /// `args` are the values of `operands`.
    pub(crate) fn primitive(
        &mut self,
        prim: Prim,
        args: &[Value<'p>],
        operands: &[Expr],
        ty: Type,
    ) -> Outcome<'p> {
        match prim {
            Prim::Scalar(op) => {
                let width = |ty| 8 * self.byte_size(ty) as u32;
                let (from, to) = (width(operands[0].ty), if op.is_test() { 8 } else { width(ty) });
                let mut operands = [0; 3];
                for (operand, arg) in operands.iter_mut().zip(args) {
                    *operand = bits(arg)?;
                }
                let result = H::scalar(op, &operands, from, to).ok_or(Stop::Unknown)?;
                Ok(if op.is_test() { Value::bool(result != 0) } else { Value::Scalar(result) })
            }
            Prim::IntInf(op) => self.int_inf(op, &args[0]),
            Prim::Object(op) => self.object(op, args, operands, ty),
            // It runs no program that has continuations or handlers of signals.
            Prim::Foreign(function) if function.is_query() => Ok(Value::bool(false)),
            Prim::Foreign(function) => self.host.foreign(function, args),
            Prim::SetField(label) => {
                let Value::Record(fields) = &args[0] else { ill_typed() };
                let field =
                    |(own, old): &(_, Value<'p>)| (*own, if *own == label { &args[1] } else { old }.clone());
                Ok(Value::Record(fields.iter().map(field).collect()))
            }
            Prim::Generic(_) => Err(Stop::Unknown),
        }
    }

    fn int_inf(&mut self, op: IntInfOp, arg: &Value<'p>) -> Outcome<'p> {
        let small = |value: &IBig| i64::try_from(value).ok().filter(|small| small << 1 >> 1 == *small);
        Ok(match (op, arg) {
            (IntInfOp::IsSmall, Value::IntInf(value)) => Value::bool(small(value).is_some()),
            (IntInfOp::ToSmall, Value::IntInf(value)) => {
                Value::Scalar(small(value).ok_or(Stop::Unknown)? as u64)
            }
            (IntInfOp::FromSmall, _) => Value::IntInf(Rc::new((bits(arg)? as i64).into())),
            (IntInfOp::ToWords, Value::IntInf(value)) => {
                let (sign, magnitude) = value.as_sign_words();
                self.burn(magnitude.len() as u64)?;
                let words = [u64::from(sign == Sign::Negative)].into_iter().chain(magnitude.iter().copied());
                Value::vector(words.map(Value::Scalar))
            }
            (IntInfOp::FromWords, _) => {
                let words = elements(arg).borrow().iter().map(bits).collect::<Outcome<Vec<u64>>>()?;
                self.burn(words.len() as u64)?;
                let sign = if words[0] == 0 { Sign::Positive } else { Sign::Negative };
                Value::IntInf(Rc::new(IBig::from_parts(sign, UBig::from_words(&words[1..]))))
            }
            _ => ill_typed(),
        })
    }

    fn object(&mut self, op: ObjectOp, args: &[Value<'p>], operands: &[Expr], ty: Type) -> Outcome<'p> {
        let mutable = |elements| Value::Mutable(Rc::new(RefCell::new(elements)));
        Ok(match op {
            ObjectOp::RefNew => mutable(args.to_vec()),
            ObjectOp::RefGet => elements(&args[0]).borrow()[0].clone(),
            ObjectOp::ArrayNew => {
                self.burn(bits(&args[0])?)?;
                mutable(vec![Value::Unset; bits(&args[0])? as usize])
            }
            ObjectOp::Length => Value::Scalar(elements(&args[0]).borrow().len() as u64),
            ObjectOp::Element => match &elements(&args[0]).borrow()[range(&args[0], &args[1], 1)?.start] {
                Value::Unset => return Err(Stop::Unknown),
                element => element.clone(),
            },
            ObjectOp::LoadBytes => {
                // A word that starts at a multiple of 8 may end in the sequence's padding, which is left as zeros.
                let (start, size) = (bits(&args[1])?, self.byte_size(ty) as u64);
                let rest = (elements(&args[0]).borrow().len() as u64).saturating_sub(start);
                let count = if start % 8 == 0 { size.min(rest.max(1)) } else { size };
                let place = range(&args[0], &args[1], count)?;
                let bytes =
                    elements(&args[0]).borrow()[place].iter().map(bits).collect::<Outcome<Vec<u64>>>()?;
                Value::Scalar(little_endian(bytes.into_iter()))
            }
            ObjectOp::RefSet | ObjectOp::Update | ObjectOp::Copy | ObjectOp::StoreBytes => {
                self.store(op, args, operands)?;
                Value::unit()
            }
            ObjectOp::Cast => match self.program.types.kind(ty) {
                TypeKind::Array(_) => Value::Mutable(elements(&args[0]).clone()),
                TypeKind::Vector(_) => Value::Vector(elements(&args[0]).clone()),
                _ => args[0].clone(),
            },
            ObjectOp::Equal => Value::bool(self.equal(&args[0], &args[1])?),
            // The optimiser may merge or copy immutable objects, so only for scalars and mutable objects is the
            // answer known.
            ObjectOp::Identical if matches!(args[0], Value::Scalar(_) | Value::Mutable(_)) => {
                Value::bool(self.equal(&args[0], &args[1])?)
            }
            ObjectOp::ExnName => {
                let Value::Constructed(Tag::Exn(con), ..) = args[0] else { ill_typed() };
                Value::vector(
                    self.program.exceptions[con].name.bytes().map(|byte| Value::Scalar(byte.into())),
                )
            }
            ObjectOp::Collect | ObjectOp::Rarely => Value::unit(),
            _ => return Err(Stop::Unknown),
        })
    }

    fn store(&mut self, op: ObjectOp, args: &[Value<'p>], operands: &[Expr]) -> Outcome<'p, ()> {
        let (start, values) = match op {
            ObjectOp::RefSet => (&Value::Scalar(0), vec![args[1].clone()]),
            ObjectOp::Update => (&args[1], vec![args[2].clone()]),
            ObjectOp::Copy => {
                (&args[1], elements(&args[2]).borrow()[range(&args[2], &args[3], bits(&args[4])?)?].to_vec())
            }
            _ => {
                let bytes = bits(&args[2])?.to_le_bytes().into_iter().take(self.byte_size(operands[2].ty));
                (&args[1], bytes.map(|byte| Value::Scalar(byte.into())).collect())
            }
        };
        self.burn(values.len() as u64)?;
        let place = range(&args[0], start, values.len() as u64)?;
        elements(&args[0]).borrow_mut()[place].clone_from_slice(&values);
        Ok(())
    }

    fn equal(&mut self, left: &Value<'p>, right: &Value<'p>) -> Outcome<'p, bool> {
        let mut pending = vec![(left.clone(), right.clone())];
        while let Some(pair) = pending.pop() {
            let before = pending.len();
            let same = match &pair {
                (Value::Scalar(left), Value::Scalar(right)) => left == right,
                (Value::IntInf(left), Value::IntInf(right)) => left == right,
                (Value::Mutable(left), Value::Mutable(right)) => Rc::ptr_eq(left, right),
                (Value::Record(left), Value::Record(right)) => {
                    pending.extend(
                        left.iter().zip(right.iter()).map(|(left, right)| (left.1.clone(), right.1.clone())),
                    );
                    true
                }
                (Value::Vector(left), Value::Vector(right)) => {
                    let (left, right) = (left.borrow(), right.borrow());
                    pending.extend(left.iter().cloned().zip(right.iter().cloned()));
                    left.len() == right.len()
                }
                (Value::Constructed(left_tag, _, left), Value::Constructed(right_tag, _, right)) => {
                    pending.extend(left.as_deref().cloned().zip(right.as_deref().cloned()));
                    left_tag == right_tag
                }
                _ => return Err(Stop::Unknown),
            };
            self.burn((pending.len() - before) as u64)?;
            if !same {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
