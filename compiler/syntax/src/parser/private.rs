//! The forms that start with an underscore: those for C, and those that only the library may use.
//!
//! They are not reserved words, since `fn _prim => 0` could be read in Standard ML as two patterns.
//! They count only where an underscore could not otherwise stand.

use super::{Parse, Parser};
use crate::ast::{Dec, ExpKind, Hook, Ty};
use crate::lexer::Token;
use crate::{Diagnostic, codes};

impl Parser {
    /// The word that touches the underscore that is next.
    fn private_word(&self) -> Option<&'static str> {
        match self.tokens.tokens.get(self.position + 1) {
            Some(&(Token::Name(name), span)) if span.start == self.span().end => Some(name.as_str()),
            _ => None,
        }
    }

    pub(super) fn at_private_exp(&self) -> bool {
        matches!(
            self.private_word(),
            Some("prim" | "import" | "unsupported" | "export" | "address" | "symbol")
        )
    }

    pub(super) fn at_private_dec(&self) -> bool {
        matches!(self.private_word(), Some("overload" | "hook" | "abstract"))
    }

    /// Takes the underscore and its word, and fails unless this file may use the form.
    fn private_keyword(&mut self) -> Parse<&'static str> {
        let word = self.private_word().unwrap_or_default();
        let span = self.advance().to(self.advance());
        if matches!(word, "import" | "export" | "address" | "symbol") || self.is_library {
            return Ok(word);
        }
        let message = format!("only the Basis Library may use `_{word}`");
        self.fail(Diagnostic::error(codes::UNAVAILABLE_FORM, span, message))
    }

    pub(super) fn private_exp(&mut self) -> Parse<ExpKind> {
        Ok(match self.private_keyword()? {
            "prim" => ExpKind::Prim(self.quoted_name()?, self.closed_annotation()?),
            "unsupported" => ExpKind::Unsupported(self.quoted_name()?.name, self.closed_annotation()?),
            keyword => self.foreign_exp(keyword)?,
        })
    }

    /// `: ty;`
    pub(super) fn closed_annotation(&mut self) -> Parse<Box<Ty>> {
        let ty = self.annotation()?;
        self.expect(Token::Semicolon)?;
        Ok(Box::new(ty))
    }

    pub(super) fn private_dec(&mut self) -> Parse<Dec> {
        let keyword = self.private_keyword()?;
        if keyword == "abstract" {
            return Ok(Dec::Abstract(self.separated(Token::And, Self::long_type_name)?));
        }
        if keyword == "overload" {
            let (name, ty) = (self.value_name("the name to overload")?, self.annotation()?);
            self.expect(Token::As)?;
            let instances = self.separated(Token::And, |parser| parser.long_value_name("a value"))?;
            return Ok(Dec::Overload { name, ty, instances });
        }
        let name = self.quoted_name()?;
        let hook = match name.name.as_str() {
            "exit" => Hook::Exit,
            "uncaught" => Hook::Uncaught,
            "register" => Hook::Register,
            "serve" => Hook::Serve,
            _ => {
                let message = format!("there is no hook \"{name}\"");
                return self.fail(Diagnostic::error(codes::UNAVAILABLE_FORM, name.span, message));
            }
        };
        self.expect(Token::As)?;
        Ok(Dec::Hook(hook, self.long_value_name("a value")?))
    }
}
