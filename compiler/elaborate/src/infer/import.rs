//! The warning about `int` and `word` in the type of a C function.
//!
//! C's `int` has 32 bits, as MLton's has. Read as 64 bits, the -1 from `close` is 4294967295, and nothing else
//! would tell. `int` is the same type as `Int64.int`, so only the way that it is written shows what was meant.

use crate::codes;
use crate::elaborator::Elaborator;
use bareml_core::Scalar;
use bareml_syntax::ast::{self, TyKind};
use bareml_syntax::{Diagnostic, Symbol};

impl Elaborator<'_> {
    /// `ty` must have been elaborated without an error.
    pub(super) fn warn_of_default_widths(&mut self, symbol: Option<Symbol>, ty: &ast::Ty) {
        if !self.gives_warnings() {
            return;
        }
        let mut found = Vec::new();
        self.find_default_widths(ty, &mut found);
        let Some(&(first, structure, name)) = found.first() else { return };
        let message = format!("`{name}` has 64 bits here, but C's `int` has 32");
        let mut warning = Diagnostic::warning(codes::IMPORT_WIDTH, first.span, message);
        for (other, ..) in &found[1..] {
            warning = warning.label(other.span, "this has 64 bits too");
        }
        let symbol = symbol.map_or("C".into(), |symbol| format!("`{symbol}`"));
        self.report(warning.hint(format!(
            "write `{structure}32.{name}` if {symbol} has an `int` there, and `{structure}64.{name}` for a `long`"
        )));
    }

    /// Each mention, with the names of its structure and its type.
    fn find_default_widths<'t>(
        &mut self,
        ty: &'t ast::Ty,
        found: &mut Vec<(&'t ast::Ty, &'static str, &'static str)>,
    ) {
        match &ty.kind {
            TyKind::Var(_) | TyKind::KindedVar(..) => {}
            TyKind::Record(fields) => {
                fields.iter().for_each(|field| self.find_default_widths(&field.value, found))
            }
            TyKind::Tuple(parts) => parts.iter().for_each(|part| self.find_default_widths(part, found)),
            TyKind::Arrow(from, to) => {
                self.find_default_widths(from, found);
                self.find_default_widths(to, found);
            }
            TyKind::Con(args, name) => {
                args.iter().for_each(|arg| self.find_default_widths(arg, found));
                let (structure, plain, default) = match name.to_string().as_str() {
                    "int" | "Int.int" => ("Int", "int", self.types.default_int()),
                    "word" | "Word.word" => ("Word", "word", self.types.default_word()),
                    _ => return,
                };
                let is_wide = matches!(default.scalar(), Some(Scalar::Int(64) | Scalar::Word(64)));
                let meant = self.ty(ty);
                if is_wide && meant == self.types.base_type(default) {
                    found.push((ty, structure, plain));
                }
            }
        }
    }
}
