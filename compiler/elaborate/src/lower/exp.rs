//! Expressions.

use super::literal::{constant, index};
use super::matches::{Failure, Subject};
use super::{Lowering, unit, with_decs};
use crate::tree::{ExnId, Exp, ExpId, ExpKind, PatId, Target};
use bareml_core::{Dec, Expr, ExprKind, ObjectOp, Prim, Raising, Type, TypeKind, VarInfo};
use bareml_syntax::{Label, Span};
use std::collections::BTreeMap;

/// What can be applied without being a value first.
#[derive(Clone, Copy)]
enum Operator {
    Construct(bareml_core::Tag),
    Prim(Prim),
    Select(Label),
}

impl Lowering<'_, '_> {
    pub(super) fn exp(&mut self, id: ExpId) -> Expr {
        let (expr, span) = (self.translate(id), self.tree.exps[id].span);
        if !self.keeps_expressions || expr.span == span {
            return expr;
        }
        let mut decs = Vec::new();
        let value = self.evaluate(expr, &mut decs);
        with_decs(decs, self.var(value, span))
    }

    fn translate(&mut self, id: ExpId) -> Expr {
        let Exp { kind, ty, span } = &self.tree.exps[id];
        let (ty, span) = (self.types.lower(*ty), *span);
        let kind = match kind {
            ExpKind::Literal(literal) => ExprKind::Const(constant(&self.types.core, literal, ty)),
            ExpKind::Name { .. } | ExpKind::Overloaded(..) | ExpKind::Selector(_) => {
                return self.name(id, ty, span);
            }
            ExpKind::Record(fields) => return self.record(fields, ty, span),
            ExpKind::Update(record, fields) => return self.update(*record, fields, ty, span),
            ExpKind::List(elements) => {
                ExprKind::List(elements.iter().map(|&element| self.exp(element)).collect())
            }
            ExpKind::Vector(elements) => return self.vector(elements, ty, span),
            ExpKind::Sequence(steps) => {
                let mut decs = Vec::new();
                for &step in &steps[..steps.len() - 1] {
                    let step = self.exp(step);
                    self.evaluate(step, &mut decs);
                }
                return with_decs(decs, self.exp(steps[steps.len() - 1]));
            }
            ExpKind::Let(decs, body) => return self.block(decs, *body, ty),
            ExpKind::App(function, arg) => match self.operator(*function) {
                Some(operator) => {
                    let arg = self.exp(*arg);
                    return self.apply(operator, arg, ty, span);
                }
                None => ExprKind::App(Box::new(self.exp(*function)), Box::new(self.exp(*arg)), None),
            },
            ExpKind::If(condition, yes, no) => {
                return Self::branch(self.exp(*condition), self.exp(*yes), self.exp(*no), span);
            }
            ExpKind::While(condition, body) => return self.while_loop(*condition, *body, span),
            ExpKind::Case(subject, rules) => {
                let mut decs = Vec::new();
                let subject = self.subject(*subject, &mut decs);
                return with_decs(decs, self.rules(subject, rules, Failure::Raise(ExnId::MATCH), ty, span));
            }
            ExpKind::Fn(arity, rules) => return self.function(*arity, rules, ty, span),
            ExpKind::Handle(body, rules) => {
                let (body, exn) = (Box::new(self.exp(*body)), self.temporary(Type::EXN));
                let handler =
                    Box::new(self.rules(Subject::Whole(exn), rules, Failure::Reraise(exn), ty, span));
                ExprKind::Handle { body, exn, handler }
            }
            ExpKind::Raise(exn) => ExprKind::Raise(Box::new(self.exp(*exn)), Raising::Anew),
        };
        Expr { kind, ty, span }
    }

    fn target(&self, id: ExpId) -> Option<Target> {
        match self.tree.exps[id].kind {
            ExpKind::Name { target, .. } => Some(target),
            ExpKind::Overloaded(overload, operand) => {
                Some(self.tree.instance(overload, self.source_types.base_of(operand)))
            }
            _ => None,
        }
    }

    fn operator(&mut self, id: ExpId) -> Option<Operator> {
        if let ExpKind::Selector(label) = self.tree.exps[id].kind {
            return Some(Operator::Select(label));
        }
        match self.target(id)? {
            Target::Tag(tag) => Some(Operator::Construct(self.tag(tag))),
            Target::Prim(prim) => Some(Operator::Prim(prim)),
            _ => None,
        }
    }

    fn name(&mut self, id: ExpId, ty: Type, span: Span) -> Expr {
        let kind = match (self.operator(id), self.arrow(ty), self.target(id)) {
            (Some(operator), Some((from, to)), _) => {
                let param = self.temporary(from);
                let body = self.apply(operator, self.var(param, span), to, span);
                ExprKind::Lambda(param, Box::new(body), None)
            }
            (Some(Operator::Construct(tag)), None, _) => ExprKind::Construct(tag, None),
            (_, _, Some(Target::Var(var))) => {
                let var = self.lowered(var);
                let is_monomorphic = ty == self.vars[var].ty && self.recursive.contains(&var);
                let args = self
                    .schemes
                    .get(&var)
                    .filter(|_| !is_monomorphic)
                    .map(|params| self.types.arguments(params, self.vars[var].ty, Some(ty)));
                ExprKind::Var(var, args.unwrap_or_default().into())
            }
            (_, _, Some(Target::C(form))) => return self.c_form(self.tree.c_forms[form], ty, span),
            // Something unsupported, in code that never runs. Merely naming a function must stay harmless.
            (_, Some((from, to)), _) => {
                let body = Expr { kind: unreachable(), ty: to, span };
                ExprKind::Lambda(self.temporary(from), Box::new(body), None)
            }
            _ => unreachable(),
        };
        Expr { kind, ty, span }
    }

    fn apply(&mut self, operator: Operator, arg: Expr, ty: Type, span: Span) -> Expr {
        let mut decs = Vec::new();
        let kind = match operator {
            Operator::Construct(tag) => ExprKind::Construct(tag, Some(Box::new(arg))),
            Operator::Select(label) => ExprKind::Select(label, Box::new(arg)),
            Operator::Prim(prim) => match (self.types.operands(prim, arg.ty), arg) {
                (None, arg) => ExprKind::Prim(prim, vec![arg]),
                (Some(_), Expr { kind: ExprKind::Record(operands), .. }) => ExprKind::Prim(prim, operands),
                (Some(fields), arg) => {
                    let tuple = self.evaluate(arg, &mut decs);
                    ExprKind::Prim(
                        prim,
                        fields.iter().map(|&(label, _)| self.select(label, self.var(tuple, span))).collect(),
                    )
                }
            },
        };
        with_decs(decs, Expr { kind, ty, span })
    }

    /// Fields are evaluated in the order written, and stored in the order of their labels.
    fn record(&mut self, fields: &[(Label, ExpId)], ty: Type, span: Span) -> Expr {
        let is_ordered = fields.is_sorted_by_key(|field| field.0);
        let (mut decs, mut values) = (Vec::new(), Vec::with_capacity(fields.len()));
        for &(label, field) in fields {
            let mut value = self.exp(field);
            if !is_ordered
                && !matches!(value.kind, ExprKind::Var(..) | ExprKind::Const(_) | ExprKind::Lambda(..))
            {
                let span = value.span;
                let var = self.evaluate(value, &mut decs);
                value = self.var(var, span);
            }
            values.push((label, value));
        }
        values.sort_by_key(|value| value.0);
        with_decs(
            decs,
            Expr { kind: ExprKind::Record(values.into_iter().map(|value| value.1).collect()), ty, span },
        )
    }

    /// A record whose fields are all known is simply built anew.
    fn update(&mut self, record: ExpId, fields: &[(Label, ExpId)], ty: Type, span: Span) -> Expr {
        let mut decs = Vec::new();
        let mut evaluate = |this: &mut Self, id| {
            let value = this.exp(id);
            let var = this.evaluate(value, &mut decs);
            this.var(var, span)
        };
        let record = evaluate(self, record);
        let mut values: BTreeMap<_, _> =
            fields.iter().map(|&(label, field)| (label, evaluate(self, field))).collect();
        let updated = match self.types.core.kind(ty) {
            TypeKind::Record(all) => {
                let field = |&(label, _): &(Label, Type)| {
                    values.remove(&label).unwrap_or_else(|| self.select(label, record.clone()))
                };
                Expr { kind: ExprKind::Record(all.iter().map(field).collect()), ty, span }
            }
            _ => values.into_iter().fold(record, |record, (label, value)| Expr {
                kind: ExprKind::Prim(Prim::SetField(label), vec![record, value]),
                ty,
                span,
            }),
        };
        with_decs(decs, updated)
    }

    /// Fills a new array and makes it the vector.
    fn vector(&mut self, elements: &[ExpId], ty: Type, span: Span) -> Expr {
        let TypeKind::Vector(element) = *self.types.core.kind(ty) else { panic!("inference found a vector") };
        let prim = |op, operands, ty| Expr { kind: ExprKind::Prim(Prim::Object(op), operands), ty, span };
        let (mut decs, array_type) = (Vec::new(), self.types.core.intern(TypeKind::Array(element)));
        let array =
            self.evaluate(prim(ObjectOp::ArrayNew, vec![index(elements.len(), span)], array_type), &mut decs);
        for (at, &element) in elements.iter().enumerate() {
            let operands = vec![self.var(array, span), index(at, span), self.exp(element)];
            self.evaluate(prim(ObjectOp::Update, operands, Type::UNIT), &mut decs);
        }
        with_decs(decs, prim(ObjectOp::Cast, vec![self.var(array, span)], ty))
    }

    /// `let fun loop () = if condition then (body; loop ()) else () in loop () end`
    fn while_loop(&mut self, condition: ExpId, body: ExpId, span: Span) -> Expr {
        let ty = self.types.core.intern(TypeKind::Arrow(Type::UNIT, Type::UNIT));
        let (function, param) =
            (self.vars.push(VarInfo { name: "while".into(), ty }), self.temporary(Type::UNIT));
        let call = Expr {
            kind: ExprKind::App(Box::new(self.var(function, span)), Box::new(unit(span)), None),
            ty: Type::UNIT,
            span,
        };
        let (condition, body, mut decs) = (self.exp(condition), self.exp(body), Vec::new());
        self.evaluate(body, &mut decs);
        let lambda =
            self.lambda(param, Self::branch(condition, with_decs(decs, call.clone()), unit(span), span));
        with_decs(vec![Dec::Fun { tyvars: Vec::new(), functions: vec![(function, lambda)] }], call)
    }

    fn function(&mut self, arity: usize, rules: &[(PatId, ExpId)], mut ty: Type, span: Span) -> Expr {
        let mut params = Vec::with_capacity(arity);
        while params.len() < arity
            && let Some((from, to)) = self.arrow(ty)
        {
            params.push(self.temporary(from));
            ty = to;
        }
        let subject =
            if let [only] = params[..] { Subject::Whole(only) } else { Subject::Components(params.clone()) };
        let body = self.rules(subject, rules, Failure::Raise(ExnId::MATCH), ty, span);
        params.into_iter().rfold(body, |body, param| Expr { span, ..self.lambda(param, body) })
    }

    fn rules(
        &mut self,
        subject: Subject,
        rules: &[(PatId, ExpId)],
        failure: Failure,
        ty: Type,
        span: Span,
    ) -> Expr {
        let pats: Vec<_> = rules.iter().map(|rule| rule.0).collect();
        self.matching(subject, &pats, failure, ty, span, &mut |this, rule| this.exp(rules[rule].1))
    }

    /// Evaluates what is to be matched. A tuple that is written out is not built.
    pub(super) fn subject(&mut self, id: ExpId, decs: &mut Vec<Dec>) -> Subject {
        let mut evaluate = |this: &mut Self, id| {
            let value = this.exp(id);
            this.evaluate(value, decs)
        };
        match &self.tree.exps[id].kind {
            ExpKind::Record(fields)
                if fields.iter().enumerate().all(|(index, field)| field.0 == Label::of_position(index)) =>
            {
                Subject::Components(fields.iter().map(|&(_, field)| evaluate(self, field)).collect())
            }
            _ => Subject::Whole(evaluate(self, id)),
        }
    }
}

fn unreachable() -> ExprKind {
    ExprKind::Prim(Prim::Object(ObjectOp::Unreachable), Vec::new())
}
