//! Value declarations (rules 15, 25 and 26), and `fun`.

use super::pat::Bound;
use super::recursion::{Written, is_annotated};
use super::tyvars::Unguarded;
use crate::codes;
use crate::elaborator::Elaborator;
use crate::matches::Form;
use crate::mismatch::Reason;
use crate::tree::{Dec, ExpId, ExpKind, Pat, PatId, Target, VarId};
use crate::types::{TOP, Ty, Tys};
use bareml_syntax::ast::{self, Ident, PatKind};
use bareml_syntax::visit::Visitor;
use bareml_syntax::{Diagnostic, Span};

/// One `pat = exp` that has been inferred but not yet closed.
struct Binding {
    pat: PatId,
    value: ExpId,
    bound: Vec<Bound>,
    span: Span,
}

/// Functions that may call each other.
#[derive(Default)]
struct Group {
    functions: Vec<(VarId, ExpId)>,
    bound: Vec<Bound>,
}

impl<'a> Elaborator<'a> {
    pub fn value_dec(&mut self, dec: &'a ast::Dec, explicit: &[Ident]) {
        let mut unguarded = Unguarded::default();
        unguarded.value_dec(dec);
        self.close_over(explicit, unguarded, |this| match dec {
            ast::Dec::Val { plain, recursive, .. } => {
                (plain.iter().map(|bind| this.binding(bind)).collect(), this.recursive_bindings(recursive))
            }
            ast::Dec::Fun { functions, .. } => (Vec::new(), this.functions(functions)),
            _ => Default::default(),
        });
    }

    /// `val it = exp` if there is a `name`, and otherwise `val () = exp`.
    pub fn expression_dec(&mut self, exp: &'a ast::Exp, name: Option<Ident>) {
        let mut unguarded = Unguarded::default();
        unguarded.exp(exp);
        self.close_over(&[], unguarded, |this| {
            let value = this.exp(exp);
            let (pat, bound) = match name {
                Some(name) => {
                    let var = this.tree.vars.push((this.path, name.name));
                    (Pat::Var(var), vec![Bound { name, ty: this.type_of(value), target: Target::Var(var) }])
                }
                None => {
                    this.expect(value, Ty::UNIT, Reason::new("`do` needs an expression of type `unit`"));
                    (Pat::Any, Vec::new())
                }
            };
            (vec![Binding { pat: this.tree.pats.push(pat), value, bound, span: exp.span }], Group::default())
        });
    }

    /// Rule 15: infers one level deeper, with the declaration's type variables in scope, and generalises.
    fn close_over(
        &mut self,
        explicit: &[Ident],
        unguarded: Unguarded,
        infer: impl FnOnce(&mut Self) -> (Vec<Binding>, Group),
    ) {
        let (outer, faults) = (self.tyvars.len(), self.faults);
        self.types.level += 1;
        let scoped = self.scope_tyvars(explicit, &unguarded.vars);
        let (bindings, group) = infer(self);
        self.types.level -= 1;

        let is_value: smallvec::SmallVec<[_; 2]> =
            bindings.iter().map(|binding| self.tree.is_non_expansive(binding.value)).collect();
        for (binding, _) in bindings.iter().zip(&is_value).filter(|(_, is_value)| !**is_value) {
            for bound in &binding.bound {
                if let Target::Var(var) = bound.target
                    && self.gives_warnings()
                    && self.types.could_generalise(bound.ty)
                {
                    self.restricted.insert(var, bound.name);
                }
                self.types.keep_monomorphic(bound.ty);
                if self.types.level == TOP && self.gives_warnings() {
                    self.pending.monomorphic.push((bound.name, bound.ty));
                }
            }
        }
        if self.faults == faults {
            self.check_generalisable(&scoped, is_value.contains(&false));
        }
        self.tyvars.truncate(outer);

        let (mut decs, mut bound, mut has_effect) = (Vec::new(), Vec::new(), false);
        for (Binding { pat, value, bound: mut own, span }, is_value) in bindings.into_iter().zip(is_value) {
            let tyvars = if is_value && !own.is_empty() {
                self.types.generalise(&[self.type_of(value)])
            } else {
                Vec::new()
            };
            if !tyvars.is_empty() {
                // A variable's type is equal to a part of the value's, but need not be the same node.
                self.types.generalise(&own.iter().map(|bound| bound.ty).collect::<Tys>());
            }
            if let (Pat::Var(_), ExpKind::Name { target, .. }) =
                (&self.tree.pats[pat], &self.tree.exps[value].kind)
                && (self.in_library() || !self.options.keep_expressions)
            {
                own[0].target = *target;
            } else {
                let is_droppable = self.in_library() && !own.is_empty();
                has_effect |= !is_droppable && (!is_value || self.tree.has_tests(pat));
                let vars = own
                    .iter()
                    .filter_map(|bound| if let Target::Var(var) = bound.target { Some(var) } else { None });
                decs.push(Dec::Val { tyvars, pat, value, vars: vars.collect(), span });
            }
            bound.append(&mut own);
        }
        if !group.functions.is_empty() {
            let types = group.functions.iter().map(|&(_, function)| self.type_of(function));
            let types: Tys = types.chain(group.bound.iter().map(|bound| bound.ty)).collect();
            decs.push(Dec::Fun { tyvars: self.types.generalise(&types), functions: group.functions });
            bound.extend(group.bound);
        }
        bound.iter().for_each(|bound| self.note_late_declaration(bound.name));
        self.bind_variables(&bound);
        self.emit(decs, has_effect);
    }

    /// Section 4.6: a type variable belongs to the outermost declaration in which it occurs unguarded.
    fn scope_tyvars(&mut self, explicit: &[Ident], unguarded: &[Ident]) -> Vec<(Ident, Ty)> {
        let mut scoped = Vec::new();
        for (index, &var) in explicit.iter().chain(unguarded).enumerate() {
            if self.tyvars.iter().all(|known| known.0 != var.name) {
                let ty = self.types.rigid(var.name);
                self.tyvars.push((var.name, ty));
                scoped.push((var, ty));
            } else if index < explicit.len() {
                let message = format!("type variable `{var}` is already bound by an enclosing declaration");
                self.report(
                    Diagnostic::error(codes::TYVAR_REBOUND, var.span, message)
                        .hint("give this one another name"),
                );
            }
        }
        scoped
    }

    fn check_generalisable(&mut self, scoped: &[(Ident, Ty)], is_expansive: bool) {
        for &(var, ty) in scoped {
            if self.types.has_escaped(ty) {
                let error = Diagnostic::error(
                    codes::NOT_GENERALISED,
                    var.span,
                    format!("type variable `{var}` cannot be generalised"),
                );
                self.report(error.note(match is_expansive {
                    true => "only plain values are polymorphic (the value restriction), and this declaration computes one",
                    false => "it has become part of the type of something from outside this declaration",
                }));
            }
        }
    }

    /// Rule 25.
    fn binding(&mut self, bind: &'a ast::ValBind) -> Binding {
        let (ty, mut bound, faults) = (self.types.fresh(), Vec::new(), self.faults);
        let pat = self.pat(&bind.pat, ty, &mut bound);
        let is_sound = self.faults == faults;
        let value = self.exp(&bind.value);
        let reason = Reason::new("the value does not fit its pattern").because_of(bind.pat.span);
        if !self.expect(value, ty, reason) {
            self.hint_at_value_restriction([value]);
        } else if is_sound {
            self.check_match([(pat, bind.pat.span)].into_iter(), ty, Form::Bind, bind.pat.span);
        }
        Binding { pat, value, bound, span: bind.pat.span }
    }

    /// Rule 26.
    fn recursive_bindings(&mut self, binds: &'a [ast::ValBind]) -> Group {
        let mut group = Group::default();
        let heads: Vec<_> =
            binds.iter().map(|bind| self.recursive_head(&bind.pat, &mut group.bound)).collect();
        let Some(first) = binds.first() else { return group };
        let written = binds.iter().zip(&heads).filter(|(bind, _)| is_annotated(&bind.pat));
        let written: Vec<_> = written.map(|(_, &(var, ty))| (var, Written::Known(ty))).collect();
        let (inside, open) = self.open_group(first.pat.span, &group.bound, &written);
        let mark = self.bind_recursively(&inside);
        for (bind, (var, ty)) in binds.iter().zip(heads) {
            let value = self.exp(&bind.value);
            let reason = Reason::new("the function does not fit its pattern or its recursive uses");
            self.expect(value, ty, reason.from(bind.pat.span, "declared here"));
            group.functions.push((var, value));
        }
        self.close_group(open);
        self.scope.restore(mark);
        group
    }

    /// Brings a group's names into scope for its own bodies. Their faults are reported when they are bound for good.
    fn bind_recursively(&mut self, bound: &[Bound]) -> crate::scope::Mark {
        let (mark, reported) = (self.scope.mark(), self.diagnostics.len());
        self.bind_variables(bound);
        self.diagnostics.truncate(reported);
        mark
    }

    /// Every name in the pattern stands for the one function, even if it was a constructor.
    fn recursive_head(&mut self, mut pat: &'a ast::Pat, bound: &mut Vec<Bound>) -> (VarId, Ty) {
        let (ty, mut names) = (self.types.fresh(), Vec::new());
        loop {
            let (inner, annotation) = match &pat.kind {
                PatKind::Typed(inner, annotation) => (inner, Some(annotation)),
                PatKind::Layered(name, annotation, inner) => {
                    names.push(*name);
                    (inner, annotation.as_ref())
                }
                PatKind::Name(name) if name.structures.is_empty() => {
                    names.extend(name.as_short());
                    break;
                }
                _ => {
                    self.pat(pat, ty, bound);
                    break;
                }
            };
            if let Some(annotation) = annotation {
                let written = self.ty(annotation);
                self.expect_type(pat.span, ty, written, Reason::new("the annotations differ"));
            }
            pat = inner;
        }
        let var = self.tree.vars.push((self.path, names.first().map_or("fn".into(), |name| name.name)));
        for name in names {
            if ["true", "false", "nil", "::", "ref"].contains(&name.name.as_str()) {
                self.report(Diagnostic::error(
                    codes::RESERVED_NAME,
                    name.span,
                    format!("`{name}` cannot be rebound"),
                ));
            }
            bound.push(Bound { name, ty, target: Target::Var(var) });
        }
        (var, ty)
    }

    fn functions(&mut self, functions: &'a [ast::FunBind]) -> Group {
        let mut group = Group::default();
        let mut heads = Vec::with_capacity(functions.len());
        for function in functions {
            let params: Tys = function.clauses[0].params.iter().map(|_| self.types.fresh()).collect();
            let result = self.types.fresh();
            let ty = params.iter().rfold(result, |result, &param| self.types.arrow(param, result));
            let var = self.tree.vars.push((self.path, function.name.name));
            group.bound.push(Bound { name: function.name, ty, target: Target::Var(var) });
            heads.push((var, params, result, ty));
        }
        let written = functions.iter().zip(&heads);
        let written: Vec<_> =
            written.filter_map(|(function, head)| Some((head.0, Written::of(function)?))).collect();
        let (inside, open) = self.open_group(functions[0].name.span, &group.bound, &written);
        let mark = self.bind_recursively(&inside);
        for (function, (var, params, result, ty)) in functions.iter().zip(heads) {
            let kind = self.clauses(function, &params, result);
            group.functions.push((var, self.add_exp(kind, ty, function.span)));
        }
        self.close_group(open);
        self.scope.restore(mark);
        group
    }

    fn clauses(&mut self, function: &'a ast::FunBind, params: &[Ty], result: Ty) -> ExpKind<'a> {
        let (mut rules, mut bound, mut is_sound) =
            (Vec::with_capacity(function.clauses.len()), Vec::new(), true);
        for clause in &function.clauses {
            let (mark, faults) = (self.scope.mark(), self.faults);
            bound.clear();
            let pats: smallvec::SmallVec<[_; 4]> =
                clause.params.iter().zip(params).map(|(pat, &ty)| self.pat(pat, ty, &mut bound)).collect();
            let pat = if let [only] = pats[..] { only } else { self.tuple_of(pats) };
            is_sound &= self.faults == faults;
            self.bind_variables(&bound);
            let mut reason = match rules.is_empty() {
                true => Reason::new("the function's result does not fit its recursive uses"),
                false => Reason::new("the clauses of a function give different types")
                    .because_of(function.clauses[0].body.span),
            };
            if let Some(annotation) = &clause.result {
                let written = self.ty(annotation);
                if self.expect_type(annotation.span, result, written, reason) {
                    reason = Reason::annotation(annotation.span);
                }
            }
            let body = self.exp(&clause.body);
            self.expect(body, result, reason);
            self.scope.restore(mark);
            rules.push((pat, body));
        }
        if is_sound {
            let heads = function
                .clauses
                .iter()
                .map(|clause| clause.params[0].span.to(clause.params[params.len() - 1].span));
            let form = Form::Clauses(function.name.name, params.len());
            self.check_match(
                rules.iter().map(|&(pat, _)| pat).zip(heads),
                params[0],
                form,
                function.name.span,
            );
        }
        ExpKind::Fn(params.len(), rules.into())
    }
}
