//! Type expressions (rules 44 to 49).

use super::tyvars::Unguarded;
use crate::codes;
use crate::elaborator::Elaborator;
use crate::types::{Ty, TyFun, Types, Tys};
use bareml_syntax::Diagnostic;
use bareml_syntax::ast::{self, Ident, LongIdent, TyKind};
use bareml_syntax::visit::Visitor;

/// Each declaration can double the graph of a type, so a short program could otherwise fill the memory.
const MAX_TYPE_NODES: usize = 250_000;

impl Elaborator<'_> {
    /// Makes an instance of the type of `name`, and refuses it if it is too large.
    pub fn bounded(&mut self, name: &LongIdent, instantiate: impl FnOnce(&mut Types) -> Ty) -> Ty {
        let before = self.types.size();
        let instance = instantiate(&mut self.types);
        if self.types.size() - before <= MAX_TYPE_NODES {
            return instance;
        }
        let error =
            Diagnostic::error(codes::TYPE_TOO_LARGE, name.span, format!("the type of `{name}` is too large"));
        self.report(
            error.note(format!("a polymorphic type may have at most {MAX_TYPE_NODES} distinct parts")),
        );
        Ty::ERROR
    }

    pub fn ty(&mut self, ty: &ast::Ty) -> Ty {
        match &ty.kind {
            TyKind::Var(var) => self.tyvar(*var),
            TyKind::KindedVar(var, fields) => self.kinded_tyvar(*var, fields, ty.span),
            TyKind::Record(fields) => {
                let fields = fields.iter().map(|field| (field.label, self.ty(&field.value))).collect();
                self.types.record(fields)
            }
            TyKind::Tuple(components) => {
                let components: Tys = components.iter().map(|component| self.ty(component)).collect();
                self.types.tuple(&components)
            }
            TyKind::Arrow(from, to) => {
                let (from, to) = (self.ty(from), self.ty(to));
                self.types.arrow(from, to)
            }
            TyKind::Con(args, name) => {
                let args: Tys = args.iter().map(|arg| self.ty(arg)).collect();
                let Some(found) = self.lookup_type(name) else { return Ty::ERROR };
                let TyFun { arity, body } = found.function;
                if arity == args.len() {
                    return self.bounded(name, |types| types.apply(body, &args));
                }
                if body != Ty::ERROR {
                    let plural = if arity == 1 { "" } else { "s" };
                    let message =
                        format!("`{name}` takes {arity} type argument{plural}, but is given {}", args.len());
                    self.report(Diagnostic::error(codes::TYPE_ARITY, ty.span, message));
                }
                Ty::ERROR
            }
        }
    }

    pub(super) fn tyvar(&mut self, var: Ident) -> Ty {
        if let Some(&(_, ty)) = self.tyvars.iter().rfind(|known| known.0 == var.name) {
            return ty;
        }
        let error =
            Diagnostic::error(codes::UNBOUND_TYVAR, var.span, format!("unbound type variable `{var}`"));
        self.report(error.here("not a parameter of this declaration"));
        Ty::ERROR
    }

    /// Elaborates `ty` as the body of a function of `params`.
    pub fn type_function(&mut self, params: &[Ident], ty: &ast::Ty) -> TyFun {
        let outer = self.tyvars.len();
        let tys = self.params(params);
        self.tyvars.extend(params.iter().map(|param| param.name).zip(tys));
        let body = self.ty(ty);
        self.tyvars.truncate(outer);
        TyFun { arity: params.len(), body }
    }

    pub fn params(&mut self, params: &[Ident]) -> Tys {
        params
            .iter()
            .enumerate()
            .map(|(index, param)| self.types.param(index, param.name.starts_with("''")))
            .collect()
    }

    /// Closes `ty` over all its variables, as a specification does (rule 68).
    pub fn closed_scheme(&mut self, ty: &ast::Ty) -> TyFun {
        let mut found = Unguarded::default();
        found.ty(ty);
        if !found.has_kinds {
            return self.type_function(&found.vars, ty);
        }
        // Parameters are shared between all schemes, so they cannot carry kinds.
        let outer = self.tyvars.len();
        self.types.level += 1;
        self.tyvars.extend(found.vars.iter().map(|var| (var.name, self.types.rigid(var.name))));
        let body = self.ty(ty);
        self.types.level -= 1;
        self.tyvars.truncate(outer);
        self.types.generalise(&[body]);
        TyFun { arity: found.vars.len(), body }
    }
}
