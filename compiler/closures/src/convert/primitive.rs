//! Primitives and C calls.

use super::Converter;
use bareml_core::{self as core, Expr, ObjectOp, Prim, Scalar, TypeKind};
use bareml_ssa::*;
use bareml_syntax::Span;

impl Converter<'_> {
    pub(super) fn primitive(&mut self, prim: Prim, exprs: &[Expr], whole: &Expr) -> Operand {
        let args = self.values(exprs);
        let ty = self.types.convert(whole.ty);
        self.code.span = whole.span;
        let op = match prim {
            Prim::Scalar(op) => Op::Scalar(op),
            Prim::IntInf(op) => Op::IntInf(op),
            Prim::Generic(op) => return self.generic(op, exprs, args, whole.ty),
            Prim::Foreign(foreign) if foreign.moves_frames() => return self.move_frames(foreign, &args, ty),
            Prim::Foreign(foreign) => return self.foreign(foreign, exprs, args, whole.ty),
            Prim::SetField(_) => panic!("an update is expanded before conversion"),
            Prim::Object(op) => match op {
                ObjectOp::RefNew => Op::Construct(0),
                ObjectOp::RefGet => Op::Load(0),
                ObjectOp::RefSet => Op::Store(0),
                ObjectOp::ArrayNew => Op::NewSequence,
                ObjectOp::Length => Op::Length,
                ObjectOp::Element => Op::LoadElement(0),
                ObjectOp::Update => Op::StoreElement(0),
                ObjectOp::Copy => Op::CopyElements,
                ObjectOp::LoadBytes => Op::LoadBytes,
                ObjectOp::StoreBytes => Op::StoreBytes,
                ObjectOp::Peek => Op::Peek,
                ObjectOp::Poke => Op::Poke,
                ObjectOp::Identical => Op::Identical,
                ObjectOp::Address => Op::Generic(GenericOp::Address),
                ObjectOp::Inspect | ObjectOp::Equivalent | ObjectOp::Hash | ObjectOp::IsScalar => {
                    panic!("{} is derived before conversion", op.name())
                }
                ObjectOp::Collect => Op::Collect,
                ObjectOp::Rarely => Op::Rarely,
                ObjectOp::Cast => return args[0],
                ObjectOp::Equal => return self.equal(exprs[0].ty, args[0], args[1]),
                ObjectOp::ExnName => {
                    let func = self.exn_name.unwrap_or_else(|| self.declare());
                    self.exn_name = Some(func);
                    return self.code.call(ty, Callee::Direct(func), &args, None);
                }
                ObjectOp::Unreachable => {
                    self.code.finish(Terminator::Unreachable);
                    self.code.block = self.code.function.add_block([]);
                    return self.constants.undefined(ty).into();
                }
            },
        };
        if op.has_effect() {
            self.code.effect(op, &args);
            return self.unit();
        }
        self.code.value(ty, op, &args)
    }

    /// Each use gets a function that does nothing else, and is never inlined. So all the passes see a call, across
    /// which anything may happen, and the back end saves all that is live.
    fn move_frames(&mut self, foreign: Foreign, args: &[Operand], ty: Type) -> Operand {
        let (func, results) = (self.declare(), Vec::from_iter((ty != Type::UNIT).then_some(ty)));
        let code = Builder::new("frames".into(), Span::NONE, self.types_of(args), results.clone());
        self.define(func, code, |this| {
            let (op, args) = (Op::Foreign(foreign), this.code.function.blocks[Block::ENTRY].param_operands());
            let result = results.first().map(|&ty| this.code.value(ty, op, &args));
            if result.is_none() {
                this.code.effect(op, &args);
            }
            this.code.finish(Terminator::Return(result.into_iter().collect()));
        });
        let next = self.code.function.add_block(results);
        self.code.finish(Terminator::Call {
            callee: Callee::Direct(func),
            args: args.into(),
            next,
            handler: None,
        });
        self.code.block = next;
        if ty == Type::UNIT { self.unit() } else { self.code.param(next, 0) }
    }

    /// C has no bool of our kind: it takes and gives an int. It also takes an int for any narrower integer.
    fn foreign(
        &mut self,
        foreign: Foreign,
        exprs: &[Expr],
        mut args: Operands,
        result: core::Type,
    ) -> Operand {
        for (arg, expr) in args.iter_mut().zip(exprs) {
            if matches!(self.types.target[self.type_of(*arg)], TypeDef::Int(..32)) {
                let is_signed = matches!(self.types.source.kind(expr.ty), TypeKind::Scalar(Scalar::Int(_)));
                let widen = if is_signed { ScalarOp::Resize } else { ScalarOp::UnsignedResize };
                *arg = self.code.value(Type::I32, Op::Scalar(widen), &[*arg]);
            }
        }
        match result {
            core::Type::UNIT => {
                self.code.effect(Op::Foreign(foreign), &args);
                self.unit()
            }
            core::Type::BOOL => {
                let (zero, int) =
                    (self.int(Type::I32, 0), self.code.value(Type::I32, Op::Foreign(foreign), &args));
                self.code.test(ScalarOp::UnsignedLess, zero, int)
            }
            _ => {
                let ty = self.types.convert(result);
                self.code.value(ty, Op::Foreign(foreign), &args)
            }
        }
    }

    pub(super) fn write_exn_name(&mut self) {
        let Some(func) = self.exn_name else { return };
        let code = Builder::new("exnName".into(), Span::NONE, [self.types.exn], vec![Type::BYTES]);
        self.define(func, code, |this| {
            let constructors =
                this.types.target.data(this.types.exn).expect("exn is a datatype").constructors.clone();
            let (blocks, _) =
                this.switch(this.code.param(Block::ENTRY, 0), 0..constructors.len() as u64, false);
            for (constructor, block) in constructors.iter().zip(blocks) {
                let name = this
                    .constants
                    .intern(Type::BYTES, ConstValue::Packed(constructor.name.as_bytes().into()));
                this.code.block = block;
                this.send(name.into(), super::Destination::Return);
            }
        });
    }
}
