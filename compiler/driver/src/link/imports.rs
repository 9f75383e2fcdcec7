//! Says what the built-in linker found wrong with a name, at the `_import` that has it.

use crate::failure::Failure;
use crate::{codes, render};
use bareml_core::CInterface;
use bareml_link::glibc::{Export, Kind, OLDEST_RELEASE};
use bareml_syntax::ast::Ident;
use bareml_syntax::{Diagnostic, SourceMap, Span};
use std::sync::Arc;

pub struct ImportSites {
    pub interface: CInterface,
    pub sources: Arc<SourceMap>,
}

fn first(sites: &[Ident], name: &str) -> Option<Span> {
    sites.iter().find(|site| site.name == name).map(|site| site.span)
}

impl ImportSites {
    /// The first `_import` of the name.
    fn call_site(&self, name: &str) -> Option<Span> {
        first(&self.interface.imports, name)
    }

    /// That, or else its first `_address` or `_symbol`.
    fn site(&self, name: &str) -> Option<Span> {
        self.call_site(name).or_else(|| first(&self.interface.addresses, name))
    }

    fn show(&self, diagnostics: impl Iterator<Item = Diagnostic>) {
        let mut diagnostics = Vec::from_iter(diagnostics);
        diagnostics.sort_by_key(|diagnostic| diagnostic.span().start);
        render::diagnostics(&diagnostics, &self.sources);
    }

    pub fn reject(&self, undefined: &[String]) -> Failure {
        if let Some(name) = undefined.iter().find(|name| self.site(name).is_none()) {
            return Failure::Internal(format!("cannot link: the runtime or the library needs `{name}`"));
        }
        self.show(undefined.iter().filter_map(|name| {
            let what = if self.call_site(name).is_some() { "function" } else { "variable or function" };
            let message = format!("the C library has no {what} `{name}`");
            let error = Diagnostic::error(codes::UNDEFINED_IMPORT, self.site(name)?, message)
                .here("not in libc or libm");
            Some(error.hint("name the `.c` or `.o` file that defines it, or its library with `-l`"))
        }));
        Failure::Rejected
    }

    /// For names that only the C compiler could find.
    pub fn warn_of_unlisted(&self, names: &[String]) {
        self.show(names.iter().map(|name| {
            let message = format!("bareml does not know `{name}`, so the C compiler linked the program");
            Diagnostic::warning(codes::NEWER_IMPORT, self.site(name).unwrap_or(Span::NONE), message)
                .note("the executable may need a glibc as recent as that compiler's")
        }));
    }

    pub fn warn_of(&self, exports: &[Export]) {
        self.show(exports.iter().filter_map(|export| {
            let Export { name, version, kind, .. } = export;
            if !export.is_in_oldest_release() {
                let message = format!("`{name}` needs glibc {version} or later");
                let warning =
                    Diagnostic::warning(codes::NEWER_IMPORT, self.site(name).unwrap_or(Span::NONE), message);
                return Some(
                    warning.note(format!("other executables run on any glibc from {OLDEST_RELEASE} on")),
                );
            }
            let message = match kind {
                Kind::Function => return None,
                Kind::Discouraged => {
                    format!("glibc marks `{name}` as dangerous, obsolete or not implemented")
                }
                Kind::Variable if self.call_site(name).is_none() => return None,
                Kind::Variable => format!("`{name}` is a variable, and calling it will crash the program"),
            };
            Some(Diagnostic::warning(codes::DOUBTFUL_IMPORT, self.site(name)?, message))
        }));
    }
}
