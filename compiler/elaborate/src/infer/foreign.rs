//! `_import`, `_export`, `_symbol` and `_address`. `lower/foreign` turns them into Core.

use crate::codes;
use crate::elaborator::{Elaborator, Mode};
use crate::lower::{self, CShape};
use crate::tree::{CForm, Target};
use crate::types::Ty;
use bareml_core::{CDefinition, CKind, Foreign, Prim};
use bareml_syntax::ast::{self, ForeignForm, Ident};
use bareml_syntax::{Diagnostic, Span};

impl Elaborator<'_> {
    pub(super) fn foreign(&mut self, form: ForeignForm, written: &ast::Ty, span: Span) -> (Target, Ty) {
        let faults = self.faults;
        let ty = self.ty(written);
        let target = self.foreign_target(form, ty).unwrap_or_else(|rule| {
            let subject = form.name().map_or(format!("{} *", form.keyword()), |name| name.name.to_string());
            let message = format!("`{subject}` cannot have type `{}`: {rule}", self.namer().show(ty));
            self.report(Diagnostic::error(codes::BAD_PRIMITIVE, span, message));
            Target::Unknown
        });
        if self.faults == faults {
            self.warn_of_default_widths(form.name().map(|name| name.name), written);
        }
        match form {
            _ if self.in_library() => {}
            ForeignForm::Import { name, .. } => self.c_interface.imports.extend(name),
            ForeignForm::Address(_) | ForeignForm::Symbol(_) => {
                self.c_interface.addresses.extend(form.name())
            }
            ForeignForm::Export { .. } | ForeignForm::Alloc { .. } => {}
        }
        (target, ty)
    }

    /// The error is the rule that the type breaks.
    fn foreign_target(&mut self, form: ForeignForm, ty: Ty) -> Result<Target, &'static str> {
        if let ForeignForm::Import { name: Some(name), pure, reentrant: false } = form {
            let prim = Prim::Foreign(Foreign { symbol: name.name, pure });
            if lower::primitive_fault(&self.types, prim, ty).is_none() {
                return Ok(Target::Prim(prim));
            }
        }
        let CShape::Known(kind) = lower::c_shape(&self.types, form, ty)? else { return Ok(Target::Unknown) };
        let form = match form {
            ForeignForm::Import { name, pure, reentrant } => {
                CForm::Import { name: name.map(|name| name.name), pure, reentrant }
            }
            ForeignForm::Address(name) => CForm::Address(name.name),
            ForeignForm::Symbol(name) => CForm::Symbol(name.map(|name| name.name)),
            ForeignForm::Alloc { name, is_public } => {
                self.define_for_c(name, is_public, kind);
                CForm::Symbol(Some(name.name))
            }
            ForeignForm::Export { name, is_public } => {
                CForm::Export(self.define_for_c(name, is_public, kind))
            }
        };
        Ok(Target::C(self.tree.c_forms.push(form)))
    }

    /// Gives the definition's number. A functor that is applied twice defines its names twice, so that is allowed.
    fn define_for_c(&mut self, name: Ident, is_public: bool, kind: CKind) -> usize {
        if self.mode == Mode::Definition {
            return 0;
        }
        let definitions = &mut self.c_interface.definitions;
        let Some(index) = definitions.iter().position(|earlier| earlier.name.name == name.name) else {
            definitions.push(CDefinition { name, is_public, kind });
            return definitions.len();
        };
        let earlier = &definitions[index];
        if earlier.kind != kind || earlier.is_public != is_public {
            let what = if earlier.kind != kind { "type" } else { "scope" };
            let message = format!("`{}` is defined for C again, with another {what}", name.name);
            let error = Diagnostic::error(codes::BAD_PRIMITIVE, name.span, message);
            let error = error.label(earlier.name.span, "first defined here");
            self.report(error);
        }
        index + 1
    }
}
