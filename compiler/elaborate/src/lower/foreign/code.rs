//! A builder of straight-line Core, in which each step is evaluated when it is added.

use crate::lower::{Lowering, unit, with_decs};
use bareml_core::{
    Const, Dec, Expr, ExprKind, Foreign, ObjectOp, Prim, Scalar, ScalarOp, Type, TypeKind, Var,
};
use bareml_syntax::Span;

/// The values that its methods take and give are variables or constants, so they may be used many times.
pub struct Code<'l, 't, 'a> {
    pub lowering: &'l mut Lowering<'t, 'a>,
    decs: Vec<Dec>,
    span: Span,
}

impl<'l, 't, 'a> Code<'l, 't, 'a> {
    pub fn new(lowering: &'l mut Lowering<'t, 'a>, span: Span) -> Self {
        Code { lowering, decs: Vec::new(), span }
    }

    pub fn kind(&self, ty: Type) -> &TypeKind {
        self.lowering.types.core.kind(ty)
    }

    pub fn arrow(&self, ty: Type) -> (Type, Type) {
        self.lowering.arrow(ty).expect("inference has checked the type")
    }

    pub fn c_int(&mut self) -> Type {
        self.lowering.types.core.intern(TypeKind::Scalar(Scalar::Int(32)))
    }

    pub fn expr(&self, kind: ExprKind, ty: Type) -> Expr {
        Expr { kind, ty, span: self.span }
    }

    pub fn unit(&self) -> Expr {
        unit(self.span)
    }

    pub fn number(&self, number: usize, ty: Type) -> Expr {
        self.expr(ExprKind::Const(Const::Scalar(number as u64)), ty)
    }

    pub fn flag(&mut self, flag: bool) -> Expr {
        let ty = self.c_int();
        self.number(flag.into(), ty)
    }

    pub fn evaluate(&mut self, value: Expr) -> Expr {
        let var = self.lowering.evaluate(value, &mut self.decs);
        self.lowering.var(var, self.span)
    }

    /// The steps of `body` as one expression, which is not evaluated here.
    pub fn block(&mut self, body: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let outer = std::mem::take(&mut self.decs);
        let result = body(self);
        with_decs(std::mem::replace(&mut self.decs, outer), result)
    }

    pub fn lambda(&mut self, from: Type, body: impl FnOnce(&mut Self, Expr) -> Expr) -> Expr {
        let param = self.lowering.temporary(from);
        let body = self.block(|code| body(code, code.lowering.var(param, code.span)));
        self.lowering.lambda(param, body)
    }

    pub fn apply(&mut self, function: Expr, arg: Expr) -> Expr {
        let ty = self.arrow(function.ty).1;
        self.evaluate(self.expr(ExprKind::App(Box::new(function), Box::new(arg), None), ty))
    }

    /// Passes the arguments as a record, if the function takes one.
    pub fn apply_to_all(&mut self, function: Expr, mut args: Vec<Expr>) -> Expr {
        let from = self.arrow(function.ty).0;
        let arg = match self.kind(from) {
            TypeKind::Record(_) => self.expr(ExprKind::Record(args), from),
            _ => args.remove(0),
        };
        self.apply(function, arg)
    }

    /// The reverse.
    pub fn spread(&mut self, arg: Expr) -> Vec<Expr> {
        let TypeKind::Record(fields) = self.kind(arg.ty).clone() else { return vec![arg] };
        fields.iter().map(|&(label, _)| self.evaluate(self.lowering.select(label, arg.clone()))).collect()
    }

    pub fn var(&self, var: Var) -> Expr {
        self.lowering.var(var, self.span)
    }

    pub fn prim(&mut self, prim: Prim, args: &[&Expr], ty: Type) -> Expr {
        self.evaluate(self.expr(ExprKind::Prim(prim, args.iter().copied().cloned().collect()), ty))
    }

    pub fn object(&mut self, op: ObjectOp, args: &[&Expr], ty: Type) -> Expr {
        self.prim(Prim::Object(op), args, ty)
    }

    pub fn scalar(&mut self, op: ScalarOp, left: &Expr, right: &Expr) -> Expr {
        self.prim(Prim::Scalar(op), &[left, right], if op.is_test() { Type::BOOL } else { left.ty })
    }

    /// Calls a function of the runtime.
    pub fn runtime(&mut self, name: &str, args: &[&Expr], ty: Type) -> Expr {
        self.prim(Prim::Foreign(Foreign { symbol: name.into(), pure: false }), args, ty)
    }

    pub fn offset(&mut self, address: &Expr, bytes: usize) -> Expr {
        self.scalar(ScalarOp::Add, address, &self.number(bytes, Type::WORD64))
    }

    pub fn peek(&mut self, address: &Expr, offset: usize, ty: Type) -> Expr {
        let address = self.offset(address, offset);
        self.object(ObjectOp::Peek, &[&address], ty)
    }

    pub fn poke(&mut self, address: &Expr, value: &Expr) -> Expr {
        self.object(ObjectOp::Poke, &[address, value], Type::UNIT)
    }

    pub fn is_nonzero(&mut self, value: &Expr) -> Expr {
        self.scalar(ScalarOp::UnsignedLess, &self.number(0, value.ty), value)
    }

    pub fn choose(&mut self, condition: Expr, yes: Expr, no: Expr) -> Expr {
        self.evaluate(Lowering::branch(condition, yes, no, self.span))
    }

    pub fn when(&mut self, condition: Expr, body: impl FnOnce(&mut Self)) {
        let body = self.block(|code| {
            body(code);
            code.unit()
        });
        self.choose(condition, body, self.unit());
    }

    /// `let fun loop i = if i < count then (body i; loop (i + 1)) else () in loop 0 end`
    pub fn repeat(&mut self, count: &Expr, body: impl FnOnce(&mut Self, &Expr)) {
        let ty = self.lowering.types.core.intern(TypeKind::Arrow(Type::INT64, Type::UNIT));
        let function = self.lowering.temporary(ty);
        let lambda = self.lambda(Type::INT64, |code, index| {
            let goes_on = code.scalar(ScalarOp::Less, &index, count);
            let turn = code.block(|code| {
                body(code, &index);
                let next = code.scalar(ScalarOp::Add, &index, &code.number(1, Type::INT64));
                code.expr(ExprKind::App(Box::new(code.var(function)), Box::new(next), None), Type::UNIT)
            });
            Lowering::branch(goes_on, turn, code.unit(), code.span)
        });
        self.decs.push(Dec::Fun { tyvars: Vec::new(), functions: vec![(function, lambda)] });
        self.apply(self.var(function), self.number(0, Type::INT64));
    }
}
