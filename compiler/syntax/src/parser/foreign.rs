//! MLton's forms for C: `_import`, `_export`, `_symbol` and `_address`.

use super::{Parse, Parser};
use crate::ast::{ExpKind, ForeignForm, Ident};
use crate::lexer::Token;
use crate::{Diagnostic, codes};

const CALLING: [&str; 7] = ["pure", "impure", "reentrant", "cdecl", "stdcall", "runtime", "inline"];
const SCOPES: [&str; 3] = ["external", "private", "public"];
const CONTRADICTIONS: [[&str; 2]; 2] = [["pure", "reentrant"], ["alloc", "external"]];

/// Anything else could mean something to the linker, or end the name early in the object file.
fn is_c_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_$.".contains(c))
}

impl Parser {
    /// What follows the keyword.
    pub(super) fn foreign_exp(&mut self, keyword: &str) -> Parse<ExpKind> {
        let is_indirect =
            matches!(keyword, "import" | "symbol") && matches!(self.peek(), Token::Name(name) if name == "*");
        let name = if is_indirect {
            self.advance();
            None
        } else {
            Some(self.c_name(if keyword == "symbol" { "variable" } else { "function" })?)
        };
        let attributes = self.attributes(keyword, is_indirect)?;
        let has = |wanted: &str| attributes.iter().any(|attribute| attribute.name == wanted);
        let is_public = !has("private");
        let form = match (keyword, name) {
            ("export", Some(name)) => ForeignForm::Export { name: self.definable(name)?, is_public },
            ("symbol", Some(name)) if has("alloc") => {
                ForeignForm::Alloc { name: self.definable(name)?, is_public }
            }
            ("address", Some(name)) => ForeignForm::Address(name),
            ("symbol", _) => ForeignForm::Symbol(name),
            _ => ForeignForm::Import { name, pure: has("pure"), reentrant: has("reentrant") },
        };
        Ok(ExpKind::Foreign(form, self.closed_annotation()?))
    }

    fn c_name(&mut self, what: &str) -> Parse<Ident> {
        let name = self.quoted_name()?;
        if is_c_name(&name.name) {
            return Ok(name);
        }
        self.refuse(name, format!("{:?} is not the name of a C {what}", name.name.as_str()))
    }

    /// A name that the program defines goes in its header, and beside the runtime's own.
    fn definable(&mut self, name: Ident) -> Parse<Ident> {
        let text = name.name.as_str();
        if text.contains('.') || text.starts_with(|c: char| c.is_numeric()) {
            self.refuse(name, format!("{text:?} is not a name that C can declare"))
        } else if text == "main" || text == "_start" || text.starts_with("bareml_") {
            self.refuse(name, format!("the name `{text}` is kept for the runtime"))
        } else {
            Ok(name)
        }
    }

    fn attributes(&mut self, keyword: &str, is_indirect: bool) -> Parse<Vec<Ident>> {
        let mut found: Vec<Ident> = Vec::new();
        while let Token::Name(name) = self.peek() {
            let (attribute, text) = (Ident { name, span: self.advance() }, name.as_str());
            let is_allowed = match keyword {
                "import" => CALLING.contains(&text) || !is_indirect && SCOPES.contains(&text),
                "export" => matches!(text, "cdecl" | "stdcall" | "private" | "public"),
                "symbol" => !is_indirect && (text == "alloc" || SCOPES.contains(&text)),
                _ => SCOPES.contains(&text),
            };
            if !is_allowed {
                let star = if is_indirect { " *" } else { "" };
                return self.refuse(
                    attribute,
                    format!("`_{keyword}{star}` does not support the attribute `{text}`"),
                );
            }
            let contradicts = |earlier: &&Ident| {
                let pair = [earlier.name.as_str(), text];
                // The scope of an import changes nothing.
                let are_scopes = keyword != "import" && pair.iter().all(|word| SCOPES.contains(word));
                are_scopes && pair[0] != pair[1]
                    || CONTRADICTIONS.iter().any(|words| words.iter().all(|word| pair.contains(word)))
            };
            if let Some(earlier) = found.iter().find(contradicts) {
                return self.refuse(attribute, format!("`{text}` contradicts `{}`", earlier.name));
            }
            found.push(attribute);
        }
        Ok(found)
    }

    fn refuse<T>(&mut self, at: Ident, message: String) -> Parse<T> {
        self.fail(Diagnostic::error(codes::UNAVAILABLE_FORM, at.span, message))
    }
}
