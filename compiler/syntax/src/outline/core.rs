//! The structures that the core language mentions and opens.

use super::Walk;
use crate::Namespace;
use crate::ast::{Dec, Exp, ExpKind, Ident, LongIdent};
use crate::visit::{Visitor, walk_dec, walk_exp};

impl Visitor for Walk<'_> {
    /// Notes the outermost structure in the name of a value or a type.
    fn name(&mut self, long: &LongIdent) {
        if let Some(&name) = long.structures.first() {
            self.named(Namespace::Structure, Ident { name, span: long.span });
        }
    }

    fn dec(&mut self, dec: &Dec) {
        match dec {
            Dec::Local(hidden, visible) => self.local(hidden, visible, Self::dec),
            Dec::Open(names) => {
                let opened: Vec<_> = names.iter().map(|name| self.named_structure(name)).collect();
                opened.iter().for_each(|outline| self.open(outline));
            }
            _ => walk_dec(self, dec),
        }
    }

    fn exp(&mut self, exp: &Exp) {
        match exp.kind {
            ExpKind::Let(..) => self.scoped(|walk| walk_exp(walk, exp)),
            _ => walk_exp(self, exp),
        }
    }
}
