//! The type variables that occur unguarded in a value declaration (section 4.6): outside any smaller one.

use bareml_syntax::ast::*;
use bareml_syntax::visit::{Visitor, walk_dec, walk_ty};

/// Each variable once, at its first occurrence.
#[derive(Default)]
pub struct Unguarded {
    pub vars: Vec<Ident>,
    /// Whether any is written with a record kind.
    pub has_kinds: bool,
    /// The parameters of the type that is being defined.
    bound: Vec<Ident>,
}

impl Unguarded {
    pub fn value_dec(&mut self, dec: &Dec) {
        if let Dec::Val { .. } | Dec::Fun { .. } = dec {
            walk_dec(self, dec);
        }
    }
}

impl Visitor for Unguarded {
    fn dec(&mut self, dec: &Dec) {
        if !matches!(dec, Dec::Val { .. } | Dec::Fun { .. } | Dec::Do(_)) {
            walk_dec(self, dec);
        }
    }

    fn ty(&mut self, ty: &Ty) {
        if let TyKind::Var(var) | TyKind::KindedVar(var, _) = ty.kind
            && self.bound.iter().chain(&self.vars).all(|known| known.name != var.name)
        {
            self.vars.push(var);
        }
        self.has_kinds |= matches!(ty.kind, TyKind::KindedVar(..));
        walk_ty(self, ty);
    }

    fn ty_under(&mut self, params: &[Ident], ty: &Ty) {
        self.bound = params.to_vec();
        self.ty(ty);
        self.bound.clear();
    }
}
