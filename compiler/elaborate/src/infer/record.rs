//! The forms that record polymorphism adds, as in SML#: `r # {a = e}` and `'r#{a : ty}`.

use crate::codes;
use crate::elaborator::Elaborator;
use crate::mismatch::Reason;
use crate::tree::ExpKind;
use crate::types::{Node, Ty};
use bareml_syntax::ast::{self, Field, Ident};
use bareml_syntax::{Diagnostic, Span};

impl<'a> Elaborator<'a> {
    /// The result has the record's type, so each field keeps its own.
    pub(super) fn update(
        &mut self,
        record: &'a ast::Exp,
        fields: &'a [Field<ast::Exp>],
        span: Span,
    ) -> (ExpKind<'a>, Ty) {
        self.extension("record update", span);
        let id = self.exp(record);
        let tys: Vec<_> = fields.iter().map(|field| (field.label, self.types.fresh())).collect();
        let (ty, _) = self.types.flexible_record(tys.clone(), false);
        let fits = self.expect(id, ty, Reason::new("only a field that the record has can be updated"));
        let reason = Reason::new("an update must keep the type of the field").because_of(record.span);
        let values = fields.iter().zip(tys).map(|(field, (label, ty))| {
            let value = self.exp(&field.value);
            self.expect(value, ty, reason);
            (label, value)
        });
        (ExpKind::Update(id, values.collect()), if fits { self.type_of(id) } else { Ty::ERROR })
    }

    /// From here on, the variable stands only for records with these fields.
    pub(super) fn kinded_tyvar(&mut self, var: Ident, fields: &[Field<ast::Ty>], span: Span) -> Ty {
        self.extension("a record kind", span);
        let ty = self.tyvar(var);
        let fields = fields.iter().map(|field| (field.label, self.ty(&field.value))).collect();
        let error = Diagnostic::error(codes::BAD_KIND, span, format!("`{var}` cannot have this record kind"));
        let error = match self.types.node(ty) {
            Node::Param { .. } => error.note("the parameter of a type or datatype stands for any type"),
            _ => match self.types.extend_kind(ty, fields) {
                Ok(()) => return ty,
                Err(clash) => self.explain(error, clash, &mut self.namer(), None),
            },
        };
        self.report(error);
        Ty::ERROR
    }
}
