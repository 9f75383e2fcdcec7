//! `_export`, `_symbol`, `_address`, and each `_import` that is more than one call of a named function.
//!
//! They become ordinary Core: calls of the runtime, reads and writes of C's memory, and calls of the two functions in
//! `basis/system/callbacks.sml`. So every pass sees which ML functions a `reentrant` import may call.

mod code;
mod shape;
mod values;

pub use shape::{CShape, c_shape};

use super::Lowering;
use crate::tree::{CForm, VarId};
use bareml_abi::Request;
use bareml_core::{Expr, ExprKind, Foreign, ObjectOp, Prim, Scalar, Type, TypeKind};
use bareml_syntax::{Span, Symbol};
use code::Code;
use std::mem::offset_of;

impl Lowering<'_, '_> {
    pub(super) fn c_form(&mut self, form: CForm, ty: Type, span: Span) -> Expr {
        Code::new(self, span).block(|code| match form {
            CForm::Address(name) => code.address(name),
            CForm::Symbol(Some(name)) => code.accessors(ty, |code| code.address(name)),
            CForm::Symbol(None) => {
                let (from, to) = code.arrow(ty);
                code.lambda(from, |code, address| code.accessors(to, |_| address.clone()))
            }
            CForm::Import { name: Some(name), pure, reentrant } => {
                code.import(ty, Callee::Named(name), pure, reentrant)
            }
            CForm::Import { name: None, pure, reentrant } => {
                let (from, to) = code.arrow(ty);
                code.lambda(from, |code, address| code.import(to, Callee::At(address), pure, reentrant))
            }
            CForm::Export(number) => code.export(ty, number),
        })
    }
}

enum Callee {
    Named(Symbol),
    At(Expr),
}

impl Code<'_, '_, '_> {
    fn hook(&self, hook: Option<VarId>) -> Expr {
        self.var(self.lowering.lowered(hook.expect("the library declares every hook")))
    }

    fn address(&mut self, name: Symbol) -> Expr {
        self.prim(Prim::Foreign(Foreign::address_of(name)), &[], Type::WORD64)
    }

    /// The getter and the setter of a variable.
    fn accessors(&mut self, ty: Type, address: impl Fn(&mut Self) -> Expr) -> Expr {
        let held = self.arrow(shape::parameters(&self.lowering.types.core, ty)[0]).1;
        let getter = self.lambda(Type::UNIT, |code, _| {
            let address = address(code);
            code.read(&address, 0, held)
        });
        let setter = self.lambda(held, |code, value| {
            let (address, value) = (address(code), code.give(&value));
            code.poke(&address, &value)
        });
        self.expr(ExprKind::Record(vec![getter, setter]), ty)
    }

    fn import(&mut self, ty: Type, callee: Callee, pure: bool, reentrant: bool) -> Expr {
        let (from, to) = self.arrow(ty);
        self.lambda(from, |code, arg| {
            let args = code.spread(arg);
            let lends = args.iter().any(|arg| match reentrant {
                true => code.contents(arg.ty).is_some(),
                false => code.is_converted(arg.ty),
            });
            if lends {
                code.runtime("bareml_loans_begin_call", &[], Type::UNIT);
            }
            let passed = if lends { args.iter().map(|arg| code.lend(arg)).collect() } else { args.clone() };
            let result = if reentrant {
                code.call_on_c_side(callee, &passed, to)
            } else if lends {
                code.runtime("bareml_loans_to_c", &[], Type::UNIT);
                // The same addresses may lead to other contents next time, so this call is not pure.
                let result = code.call(callee, false, &passed, to);
                code.runtime("bareml_loans_from_c", &[], Type::UNIT);
                result
            } else {
                code.call(callee, pure && code.contents(to).is_none(), &passed, to)
            };
            if lends {
                args.iter().for_each(|arg| code.write_back(arg));
                code.runtime("bareml_loans_end_call", &[], Type::UNIT);
            }
            result
        })
    }

    fn call(&mut self, callee: Callee, pure: bool, args: &[Expr], ty: Type) -> Expr {
        let (symbol, address) = match &callee {
            Callee::Named(name) => (*name, None),
            Callee::At(address) => (Foreign::INDIRECT.into(), Some(address)),
        };
        let (args, in_c) = (Vec::from_iter(address.into_iter().chain(args)), self.in_c(ty));
        let result = self.prim(Prim::Foreign(Foreign { symbol, pure }), &args, in_c);
        self.take(result, ty)
    }

    fn call_on_c_side(&mut self, callee: Callee, args: &[Expr], ty: Type) -> Expr {
        let address = match callee {
            Callee::Named(name) => self.address(name),
            Callee::At(address) => address,
        };
        let first =
            self.runtime(Foreign::START, &Vec::from_iter([&address].into_iter().chain(args)), Type::WORD64);
        let last = self.apply(self.hook(self.lowering.tree.serve), first);
        let is_real = matches!(self.kind(ty), TypeKind::Scalar(Scalar::Real(_)));
        let result = if ty == Type::UNIT {
            self.unit()
        } else {
            self.read(&last, Request::value_offset(is_real.into()), ty)
        };
        let token = self.peek(&last, offset_of!(Request, token), Type::INT64);
        self.runtime("bareml_callback_finish", &[&token], Type::UNIT);
        result
    }

    fn export(&mut self, ty: Type, number: usize) -> Expr {
        self.lambda(self.arrow(ty).0, |code, function| {
            let handler = code.lambda(Type::WORD64, |code, request| code.answer(function, &request));
            let number = code.number(number, Type::INT64);
            code.apply_to_all(code.hook(code.lowering.tree.register), vec![number, handler])
        })
    }

    /// Calls the function with the arguments in a request, and leaves the result there.
    fn answer(&mut self, function: Expr, request: &Expr) -> Expr {
        let params = shape::parameters(&self.lowering.types.core, self.arrow(function.ty).0);
        let mut order = Vec::from_iter(params.into_iter().enumerate());
        // Objects come first, since a real may be boxed, and an allocation may move them.
        order.sort_by_key(|&(_, ty)| self.contents(ty).is_none());
        let read = |(index, ty)| (index, self.read(request, Request::value_offset(index), ty));
        let mut args = Vec::from_iter(order.into_iter().map(read));
        args.sort_by_key(|arg| arg.0);

        let wish = self.peek(request, offset_of!(Request, wants_collection), Type::INT64);
        let wants_collection = self.is_nonzero(&wish);
        self.when(wants_collection, |code| {
            code.object(ObjectOp::Rarely, &[], Type::UNIT);
            code.object(ObjectOp::Collect, &[], Type::UNIT);
        });
        let result = self.apply_to_all(function, args.into_iter().map(|arg| arg.1).collect());
        if result.ty == Type::UNIT {
            return result;
        }
        let (place, result) = (self.offset(request, Request::value_offset(0)), self.give(&result));
        self.poke(&place, &result)
    }
}
