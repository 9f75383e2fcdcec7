//! A recursive-descent parser for SML (the Definition, appendices A and B). It resolves infix
//! operators as it goes, and after an error starts again at the next declaration.

mod clause;
mod dec;
mod exp;
mod fixity;
mod foreign;
mod modules;
mod names;
mod pat;
mod private;
mod recovery;
mod restrictions;
mod signature;
mod top;
mod ty;

pub use fixity::{Fixities, Fixity};
pub use restrictions::repeated_names;
pub use top::Part;

use crate::lexer::{Token, Tokens};
use crate::{Diagnostic, Extensions, Span, codes};

/// How deep a syntax tree may be. Later stages recurse over it, on a stack sized for this.
pub const NESTING_LIMIT: u32 = 100_000;

/// The construct could not be parsed, and the reason has been reported.
struct Failed;

type Parse<T> = Result<T, Failed>;

pub struct Parser {
    tokens: Tokens,
    position: usize,
    extensions: Extensions,
    /// The library may use the private forms, and bind the reserved names.
    is_library: bool,
    /// Lent by the caller for the length of one `Parser::next_part`.
    fixities: Fixities,
    diagnostics: Vec<Diagnostic>,
    /// How many constructs have failed to parse.
    failures: usize,
    /// How many constructs enclose the current one.
    depth: u32,
    /// The depth of the deepest leaf so far under the current construct.
    deepest: u32,
}

impl Parser {
    pub fn new(tokens: Tokens, extensions: Extensions, is_library: bool) -> Parser {
        Parser {
            failures: usize::from(tokens.has_errors),
            tokens,
            position: 0,
            extensions,
            is_library,
            fixities: Fixities::default(),
            diagnostics: Vec::new(),
            depth: 0,
            deepest: 0,
        }
    }

    fn peek(&self) -> Token {
        self.tokens.tokens[self.position].0
    }

    fn peek_ahead(&self, distance: usize) -> Token {
        self.tokens.tokens.get(self.position + distance).map_or(Token::Eof, |&(token, _)| token)
    }

    fn at(&self, token: Token) -> bool {
        self.peek() == token
    }

    /// The span of the next token.
    fn span(&self) -> Span {
        self.tokens.tokens[self.position].1
    }

    /// From `start` to the end of the last token taken.
    fn span_from(&self, start: Span) -> Span {
        let last = self.tokens.tokens[self.position.saturating_sub(1)].1;
        Span { start: start.start, end: last.end.max(start.start) }
    }

    /// Takes the next token and returns its span.
    fn advance(&mut self) -> Span {
        let span = self.span();
        self.position = (self.position + 1).min(self.tokens.tokens.len() - 1);
        span
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.at(token);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, token: Token) -> Parse<Span> {
        if self.at(token) {
            return Ok(self.advance());
        }
        self.expected(&self.tokens.describe(token))
    }

    /// Expects the token that continues or ends the construct that starts at `opening`.
    fn expect_for(&mut self, token: Token, opening: Span) -> Parse<Span> {
        if self.at(token) {
            return Ok(self.advance());
        }
        let wanted = self.tokens.describe(token);
        self.fail(self.unexpected(&wanted).label(opening, format!("this needs its {wanted}")))
    }

    /// Parses `item` after `token`, if that is next.
    fn after<T>(&mut self, token: Token, item: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<Option<T>> {
        self.eat(token).then(|| item(self)).transpose()
    }

    /// One or more of `item`, with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: Token,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// An opening bracket, any number of `item` with commas between them, and `closing`.
    fn bracketed<T>(&mut self, closing: Token, item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let opening = self.advance();
        let items = if self.at(closing) { Vec::new() } else { self.separated(Token::Comma, item)? };
        self.expect_for(closing, opening)?;
        Ok(items)
    }

    fn at_vector(&self) -> bool {
        self.at(Token::Hash) && self.peek_ahead(1) == Token::LeftBracket
    }

    /// `#[item, ...]`
    fn vector<T>(
        &mut self,
        enabled: bool,
        annotation: &str,
        item: fn(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let opening = self.advance().to(self.span());
        self.require(enabled, opening, "a vector written `#[...]`", annotation);
        self.bracketed(Token::RightBracket, item)
    }

    /// The rules of a match, the clauses of a function or the constructors of a datatype.
    fn alternatives<T>(&mut self, item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        if self.at(Token::Bar) {
            let bar = self.advance();
            self.require(self.extensions.opt_bar, bar, "a `|` before the first alternative", "allowOptBar");
        }
        self.separated(Token::Bar, item)
    }

    /// Reports a Successor ML form whose annotation is not in force.
    fn require(&mut self, enabled: bool, span: Span, form: &str, annotation: &str) {
        if !enabled {
            let error =
                Diagnostic::error(codes::EXTENSION_OFF, span, format!("{form} is not Standard ML '97"));
            self.diagnostics.push(error.hint(format!(
                "allow it with `ann \"{annotation} true\" in ... end` in an .mlb file, \
                 or with `--default-ann '{annotation} true'`"
            )));
        }
    }

    /// Parses a construct one level further down the tree.
    fn nested<T>(&mut self, construct: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        let result = self.deepen().and_then(|()| construct(self));
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        result
    }

    /// Notes that what the current construct has parsed so far moves one level down, as the left
    /// operand in `a + b + c` does. Such chains deepen the tree without any recursion here.
    fn deepen(&mut self) -> Parse<()> {
        self.deepest += 1;
        if self.deepest <= NESTING_LIMIT {
            return Ok(());
        }
        let message = format!("the program is nested more than {NESTING_LIMIT} levels deep");
        let error = Diagnostic::error(codes::TOO_DEEP, self.span(), message);
        self.diagnostics.push(error.hint("name some of the inner parts with `val`"));
        self.give_up();
        Err(Failed)
    }
}
