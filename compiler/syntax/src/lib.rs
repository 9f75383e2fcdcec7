//! Lexer, parser, ML Basis files, source maps and diagnostics.
//!
//! `load` is the one way in: it takes the paths on the command line to a `Project`.
#![forbid(unsafe_code)]

mod annotations;
pub mod ast;
mod cm;
mod codes;
mod decode;
mod default_int;
mod diagnostic;
mod label;
mod lexer;
mod line_directives;
mod loader;
mod mlb;
mod outline;
mod parentheses;
mod parser;
mod project;
mod scoped;
mod source_map;
mod span;
pub mod visit;

pub use annotations::{Annotations, Extensions, Report};
pub use decode::decode;
pub use default_int::{DefaultInt, DefaultWord};
pub use diagnostic::{Diagnostic, Severity, SpanLabel};
pub use label::Label;
pub use loader::{FileKind, Files, Loaded, Request, ToolFailure, ToolRun, load, normalise};
pub use parser::NESTING_LIMIT;
pub use project::*;
pub use source_map::{FileId, Location, Passage, SourceFile, SourceMap};
pub use span::Span;

/// An interned name. It is cheap to copy, compare and hash, and orders as its text does.
pub type Symbol = ustr::Ustr;
