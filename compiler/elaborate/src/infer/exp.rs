//! Expressions and matches (rules 1 to 14), with their derived forms.

use crate::codes;
use crate::elaborator::Elaborator;
use crate::env::Status;
use crate::matches::Form;
use crate::mismatch::Reason;
use crate::tree::{ExpId, ExpKind, Rules, Tag, Target};
use crate::types::{Clash, Ty, Tycon, Tys};
use bareml_core::Prim;
use bareml_syntax::ast::{self, LongIdent};
use bareml_syntax::{Diagnostic, Label, Span};

const CONDITION: Reason = Reason::new("a condition must be a `bool`");

fn name<'a>(target: Target) -> ExpKind<'a> {
    ExpKind::Name { target, constructs: false }
}

impl<'a> Elaborator<'a> {
    pub fn exp(&mut self, exp: &'a ast::Exp) -> ExpId {
        use ast::ExpKind as Ast;
        let span = exp.span;
        let (kind, ty) = match &exp.kind {
            Ast::Literal(literal) => (ExpKind::Literal(literal), self.constant(literal, span)),
            Ast::Name(name) => return self.name(name),
            Ast::Record(fields) => {
                let fields: Box<[_]> =
                    fields.iter().map(|field| (field.label, self.exp(&field.value))).collect();
                let row = fields.iter().map(|&(label, field)| (label, self.type_of(field))).collect();
                (ExpKind::Record(fields), self.types.record(row))
            }
            Ast::Update(record, fields) => self.update(record, fields, span),
            Ast::Selector(label) => {
                let field = self.types.fresh();
                let record = self.flexible_record(vec![(*label, field)], span);
                (ExpKind::Selector(*label), self.types.arrow(record, field))
            }
            Ast::Tuple(components) => return self.tuple(components, span),
            Ast::List(elements) => {
                let (ids, ty) = self.elements(elements, "the elements of a list have different types");
                (ExpKind::List(ids), self.types.con(Tycon::LIST, &[ty]))
            }
            Ast::Vector(elements) => {
                let (ids, ty) = self.elements(elements, "the elements of a vector have different types");
                (ExpKind::Vector(ids), self.types.con(Tycon::VECTOR, &[ty]))
            }
            Ast::Sequence(steps) => self.sequence(steps),
            Ast::Let(decs, body) => self.let_exp(decs, body),
            Ast::App(function, arg) => return self.application(function, arg, span),
            Ast::Infix(left, operator, right) => {
                let (function, arg) = (self.name(&(*operator).into()), self.tuple([&**left, right], span));
                let faults = self.faults;
                let result = self.apply(function, arg, span, "an operand has the wrong type");
                if self.faults > faults {
                    self.hint_at_operator(left, *operator, right, arg);
                }
                return result;
            }
            Ast::Typed(inner, annotation) => {
                let (inner, ty) = (self.exp(inner), self.ty(annotation));
                if !self.expect(inner, ty, Reason::annotation(annotation.span)) {
                    self.hint_at_value_restriction([inner]);
                }
                self.tree.exps[inner].ty = ty;
                return inner;
            }
            Ast::AndAlso(left, right) => (
                ExpKind::If(self.condition(left), self.condition(right), self.truth(Tag::FALSE, span)),
                Ty::BOOL,
            ),
            Ast::OrElse(left, right) => (
                ExpKind::If(self.condition(left), self.truth(Tag::TRUE, span), self.condition(right)),
                Ty::BOOL,
            ),
            // Rule 10.
            Ast::Handle(body, rules) => {
                let id = self.exp(body);
                let reason =
                    Reason::new("a handler must give the type of what it handles").because_of(body.span);
                let (rules, ty) =
                    self.rules(rules, Ty::EXN, Some((self.type_of(id), reason)), Form::Handle, span);
                (ExpKind::Handle(id, rules), ty)
            }
            // Rule 11.
            Ast::Raise(exn) => {
                let exn = self.exp(exn);
                self.expect(exn, Ty::EXN, Reason::new("only an exception can be raised"));
                (ExpKind::Raise(exn), self.types.fresh())
            }
            Ast::If(condition, yes, no) => {
                let (condition, first, second) = (self.condition(condition), self.exp(yes), self.exp(no));
                let reason = Reason::new("the branches of `if` have different types").because_of(yes.span);
                let agree = self.expect(second, self.type_of(first), reason);
                (ExpKind::If(condition, first, second), if agree { self.type_of(first) } else { Ty::ERROR })
            }
            Ast::While(condition, body) => {
                (ExpKind::While(self.condition(condition), self.exp(body)), Ty::UNIT)
            }
            Ast::Case(subject, rules) => {
                let subject = self.exp(subject);
                let (rules, ty) = self.rules(rules, self.type_of(subject), None, Form::Match, span);
                (ExpKind::Case(subject, rules), ty)
            }
            // Rule 12.
            Ast::Fn(rules) => {
                let param = self.types.fresh();
                let (rules, result) = self.rules(rules, param, None, Form::Match, span);
                (ExpKind::Fn(1, rules), self.types.arrow(param, result))
            }
            Ast::Prim(prim, ty) => self.primitive(Prim::from_name(&prim.name), ty, span),
            Ast::Foreign(form, ty) => {
                let (target, ty) = self.foreign(*form, ty, span);
                (name(target), ty)
            }
            Ast::Unsupported(what, ty) => (name(Target::Unsupported(*what)), self.ty(ty)),
        };
        self.add_exp(kind, ty, span)
    }

    /// Rule 2.
    pub fn name(&mut self, long: &LongIdent) -> ExpId {
        let Some(value) = self.lookup_value(long) else {
            return self.add_exp(name(Target::Unknown), Ty::ERROR, long.span);
        };
        let (kind, ty) = match value.target {
            Target::Overload(overload) => {
                let operand = self.types.of_class(self.tree.overloads[overload].class);
                (ExpKind::Overloaded(overload, operand), self.types.apply(value.scheme, &[operand]))
            }
            target => {
                let constructs = value.status != Status::Variable && !matches!(target, Target::Prim(_));
                (
                    ExpKind::Name { target, constructs },
                    self.bounded(long, |types| types.instantiate(value.scheme)),
                )
            }
        };
        self.add_exp(kind, ty, long.span)
    }

    fn primitive(&mut self, prim: Option<Prim>, ty: &ast::Ty, span: Span) -> (ExpKind<'a>, Ty) {
        let ty = self.ty(ty);
        let fault = match prim {
            None => "there is no such primitive".into(),
            Some(prim) => match crate::lower::primitive_fault(&self.types, prim, ty) {
                None => return (name(Target::Prim(prim)), ty),
                Some(rule) => {
                    format!("`{}` cannot have type `{}`: {rule}", prim.name(), self.namer().show(ty))
                }
            },
        };
        self.report(Diagnostic::error(codes::BAD_PRIMITIVE, span, fault));
        (name(Target::Unknown), ty)
    }

    fn truth(&mut self, tag: Tag, span: Span) -> ExpId {
        self.add_exp(name(Target::Tag(tag)), Ty::BOOL, span)
    }

    fn condition(&mut self, exp: &'a ast::Exp) -> ExpId {
        let exp = self.exp(exp);
        self.expect(exp, Ty::BOOL, CONDITION);
        exp
    }

    fn tuple(&mut self, components: impl IntoIterator<Item = &'a ast::Exp>, span: Span) -> ExpId {
        let fields: Box<[_]> = components
            .into_iter()
            .enumerate()
            .map(|(index, exp)| (Label::of_position(index), self.exp(exp)))
            .collect();
        let tys: Tys = fields.iter().map(|&(_, field)| self.type_of(field)).collect();
        let ty = if tys.is_empty() { Ty::UNIT } else { self.types.tuple(&tys) };
        self.add_exp(ExpKind::Record(fields), ty, span)
    }

    fn elements(&mut self, elements: &'a [ast::Exp], message: &'static str) -> (Box<[ExpId]>, Ty) {
        let ids: Box<[_]> = elements.iter().map(|element| self.exp(element)).collect();
        let mut ty = match ids.first() {
            Some(&first) => self.type_of(first),
            None => self.types.fresh(),
        };
        for &id in ids.iter().skip(1) {
            let reason = Reason::new(message).because_of(elements[0].span);
            if !self.expect(id, ty, reason) {
                ty = Ty::ERROR;
            }
        }
        (ids, ty)
    }

    fn sequence(&mut self, steps: &'a [ast::Exp]) -> (ExpKind<'a>, Ty) {
        let ids: Box<[_]> = steps.iter().map(|step| self.exp(step)).collect();
        let last = ids.len() - 1;
        if let Some(severity) = self.severity(|annotations| annotations.sequence_non_unit) {
            let discarded = ids[..last].iter().map(|&id| &self.tree.exps[id]);
            self.pending.discarded.extend(discarded.map(|exp| (exp.ty, exp.span, severity)));
        }
        let ty = self.type_of(ids[last]);
        (ExpKind::Sequence(ids), ty)
    }

    /// Rule 4, whose side condition keeps local types in.
    fn let_exp(&mut self, decs: &'a [ast::Dec], body: &'a ast::Exp) -> (ExpKind<'a>, Ty) {
        let (mark, outer, horizon) = (self.scope.mark(), self.local_decs.len(), self.types.horizon());
        self.decs(decs);
        let id = self.exp(body);
        let mut ty = self.type_of(id);
        if self.types.horizon() > horizon
            && let Err(Clash::Escapes(tycon)) = self.types.keep_older_than(ty, horizon)
        {
            let mut namer = self.namer();
            let error = Diagnostic::error(
                codes::ESCAPE,
                body.span,
                format!("type `{}` escapes from its `let`", namer.tycon(tycon)),
            )
            .here(format!("has type `{}`", namer.show(ty)))
            .label(self.types.tycons[tycon].span, "declared here");
            self.report(error);
            ty = Ty::ERROR;
            self.tree.exps[id].ty = ty;
        }
        self.scope.restore(mark);
        (ExpKind::Let(self.local_decs.drain(outer..).collect(), id), ty)
    }

    fn application(&mut self, function: &'a ast::Exp, arg: &'a ast::Exp, span: Span) -> ExpId {
        let (function, arg) = match function.kind {
            // Most selections are from a record whose type is known, and need no flexible record.
            ast::ExpKind::Selector(label) => {
                let arg = self.exp(arg);
                let record = self.type_of(arg);
                let Some(field) = self.types.field(record, label) else {
                    let function = self.exp(function);
                    return self.apply(function, arg, span, "this field cannot be selected");
                };
                let ty = self.types.arrow(record, field);
                (self.add_exp(ExpKind::Selector(label), ty, function.span), arg)
            }
            _ => (self.exp(function), self.exp(arg)),
        };
        self.apply(function, arg, span, "the argument has the wrong type")
    }

    /// Rule 8.
    fn apply(&mut self, function: ExpId, arg: ExpId, span: Span, message: &'static str) -> ExpId {
        let (ty, function_span) = (self.type_of(function), self.tree.exps[function].span);
        let (param, result) = self.types.as_arrow(ty).unwrap_or_else(|| self.as_function(function, arg));
        let fits =
            self.expect(arg, param, Reason::new(message).from(function_span, "required by this function"));
        if !fits {
            self.hint_at_call(function, arg);
        }
        let result =
            if fits && self.types.resolve(self.type_of(arg)) != Ty::ERROR { result } else { Ty::ERROR };
        self.add_exp(ExpKind::App(function, arg), result, span)
    }

    /// The parameter and result types of something applied that is not yet known to be a function.
    fn as_function(&mut self, function: ExpId, arg: ExpId) -> (Ty, Ty) {
        let ty = self.type_of(function);
        if self.types.resolve(ty) != Ty::ERROR {
            let (param, result) = (self.types.fresh(), self.types.fresh());
            let arrow = self.types.arrow(param, result);
            if self.types.unify(arrow, ty).is_ok() {
                return (param, result);
            }
            // In `a == b` the unbound name is meant as an operator, and is the only fault.
            if self.faults > 0 && self.types.resolve(self.type_of(arg)) == Ty::ERROR {
                return (Ty::ERROR, Ty::ERROR);
            }
            let exp = &self.tree.exps[function];
            let error =
                Diagnostic::error(codes::NOT_A_FUNCTION, exp.span, "this is applied, but is not a function")
                    .here(format!("has type `{}`", self.namer().show(ty)));
            let hint = match exp.kind {
                ExpKind::App(..) => "there may be an argument too many, or a `;` or parentheses missing",
                _ => "an operator or a `;` may be missing between the two",
            };
            self.report(error.label(self.tree.exps[arg].span, "taken as its argument").hint(hint));
        }
        (Ty::ERROR, Ty::ERROR)
    }

    /// Rules 13 and 14. Without a `result` to meet, the first rule sets it.
    fn rules(
        &mut self,
        rules: &'a [ast::Rule],
        subject: Ty,
        mut result: Option<(Ty, Reason)>,
        form: Form,
        span: Span,
    ) -> (Rules, Ty) {
        let (mut bound, mut sound) = (Vec::new(), true);
        let mut elaborated = Vec::with_capacity(rules.len());
        for rule in rules {
            let (mark, faults) = (self.scope.mark(), self.faults);
            bound.clear();
            let pat = self.pat(&rule.pat, subject, &mut bound);
            sound &= self.faults == faults;
            self.bind_variables(&bound);
            let known = self.diagnostics.len();
            let body = self.exp(&rule.body);
            self.hint_at_swallowed_rules(&rule.body, known);
            match result {
                Some((ty, reason)) => _ = self.expect(body, ty, reason),
                None => {
                    let reason = Reason::new("the rules of a match give different types");
                    result = Some((self.type_of(body), reason.because_of(rule.body.span)));
                }
            }
            self.scope.restore(mark);
            elaborated.push((pat, body));
        }
        if sound {
            self.check_match(
                elaborated.iter().zip(rules).map(|(&(pat, _), rule)| (pat, rule.pat.span)),
                subject,
                form,
                span,
            );
        }
        (elaborated.into(), result.map_or(Ty::ERROR, |(ty, _)| ty))
    }
}
