//! An environment as the lines of a signature, for `--show-types`.

use crate::elaborator::Elaborator;
use crate::env::{Env, Item, Status, TyStr, Value};
use crate::types::{Equality, Head, Namer, Node};
use bareml_syntax::Symbol;

/// A structure that holds another twice can double the listing with each line of a program. So inner
/// structures are left closed after this many lines of one top-level binding, and at this depth.
const MAX_LINES: usize = 2000;
const MAX_DEPTH: usize = 20;

impl<'a> Elaborator<'a> {
    pub fn list(&mut self, env: &Env<'a>) {
        for (&(_, name), item) in &env.items {
            self.list_item(name, item, 0, self.bindings.len() + MAX_LINES);
        }
    }

    fn list_item(&mut self, name: Symbol, item: &Item<'a>, depth: usize, last_line: usize) {
        let indent = "  ".repeat(depth);
        let line = match item {
            Item::Value(Value { status: Status::Constructor, .. }) => return,
            Item::Value(value) => self.describe_value(name, value, &mut self.namer()),
            Item::Type(ty) => self.describe_type(name, ty, &mut self.namer()),
            Item::Signature(_) => format!("signature {name}"),
            Item::Functor(_) => format!("functor {name}"),
            Item::Structure(_) if depth == MAX_DEPTH || self.bindings.len() >= last_line => {
                format!("structure {name} : sig ... end")
            }
            Item::Structure(inner) => {
                self.bindings.push(format!("{indent}structure {name} : sig"));
                let mark = self.scope.mark();
                self.scope.open(inner.clone());
                for (&(_, name), item) in &inner.items {
                    self.list_item(name, item, depth + 1, last_line);
                }
                self.scope.restore(mark);
                "end".into()
            }
        };
        self.bindings.push(format!("{indent}{line}"));
    }

    fn describe_constructor(&self, name: Symbol, value: &Value, namer: &mut Namer) -> String {
        self.types
            .as_arrow(value.scheme)
            .map_or(name.to_string(), |(arg, _)| format!("{name} of {}", namer.show(arg)))
    }

    pub fn describe_value(&self, name: Symbol, value: &Value, namer: &mut Namer) -> String {
        match value.status {
            Status::Variable => format!("val {name} : {}", namer.show(value.scheme)),
            Status::Constructor => format!("constructor {name} : {}", namer.show(value.scheme)),
            Status::Exception => format!("exception {}", self.describe_constructor(name, value, namer)),
        }
    }

    pub fn describe_type(&self, name: Symbol, ty: &TyStr, namer: &mut Namer) -> String {
        let heading = namer.heading(ty.function.arity, &name);
        if let Some(constructors) = &ty.constructors {
            let all: Vec<_> = constructors
                .iter()
                .map(|(name, value)| self.describe_constructor(*name, value, namer))
                .collect();
            return format!("datatype {heading} = {}", all.join(" | "));
        }
        match (
            self.types.as_name(ty.function).map(|tycon| &self.types.tycons[tycon]),
            self.types.node(ty.function.body),
        ) {
            (_, Node::App(Head::Alias(_), parts)) => {
                format!("type {heading} = {}", namer.show(self.types.parts(parts)[0]))
            }
            (Some(own), _) if own.span == ty.span => {
                format!("{} {heading}", if own.equality == Equality::Never { "type" } else { "eqtype" })
            }
            _ => format!("type {heading} = {}", namer.show(ty.function.body)),
        }
    }
}
