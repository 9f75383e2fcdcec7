//! Which modules a source file defines, and which it takes from outside.
//!
//! After `open A`, the name `B` means `A.B` if there is one, and another file's `B` if not. So to tell which
//! names are free, this follows the module language far enough to know the substructures of everything.
//! It knows nothing of values and types.

mod basis;
mod core;

pub use basis::MlbOutlines;

use crate::ast::{Ident, LongIdent, Program, SigExp, SigExpKind, Spec, StrDec, StrExp, StrExpKind, TopDec};
use crate::scoped::{Mark, Scoped};
use crate::visit::{Visitor, walk_datatypes};
use crate::{Namespace, Symbol};
use std::rc::Rc;

const NAMESPACES: [Namespace; 3] = [Namespace::Structure, Namespace::Signature, Namespace::Functor];

/// The table of named bases comes after those of `NAMESPACES`.
const BASES: usize = 3;

/// The modules in a structure, a signature, a functor's result, a file or a basis.
#[derive(Default)]
pub struct Outline([Vec<(Symbol, Rc<Outline>)>; 4]);

impl Outline {
    /// A module that is not there has an empty outline. Elaboration reports it.
    pub fn inner(&self, namespace: Namespace, name: Symbol) -> Rc<Outline> {
        let found = self.0[namespace as usize].iter().find(|(own, _)| *own == name);
        found.map(|(_, outline)| outline.clone()).unwrap_or_default()
    }

    pub fn modules(&self) -> impl Iterator<Item = (Namespace, Symbol)> {
        let tables = NAMESPACES.into_iter().zip(&self.0);
        tables.flat_map(|(namespace, table)| table.iter().map(move |(name, _)| (namespace, *name)))
    }
}

/// Is told of each use of a free name, and gives its outline.
type Outside<'a> = &'a mut dyn FnMut(Namespace, Ident) -> Rc<Outline>;

/// The outline of what `program` defines.
pub fn of_program(program: &Program, outside: Outside<'_>) -> Rc<Outline> {
    Walk { scope: Default::default(), outside }.bound_by(|walk| walk.program(program))
}

/// The modules that `program` declares at top level, which can be told without a look at other files.
pub fn declared(program: &Program) -> Vec<(Namespace, Ident)> {
    fn structures(dec: &StrDec, found: &mut Vec<(Namespace, Ident)>) {
        match dec {
            StrDec::Core(_) => {}
            StrDec::Structure(binds) => {
                found.extend(binds.iter().map(|bind| (Namespace::Structure, bind.name)))
            }
            StrDec::Local(_, visible) => visible.iter().for_each(|dec| structures(dec, found)),
        }
    }
    let mut found = Vec::new();
    for dec in program.groups.iter().flatten() {
        match dec {
            TopDec::Str(dec) => structures(dec, &mut found),
            TopDec::Signature(binds) => {
                found.extend(binds.iter().map(|bind| (Namespace::Signature, bind.name)))
            }
            TopDec::Functor(binds) => found.extend(binds.iter().map(|bind| (Namespace::Functor, bind.name))),
            TopDec::Exp(_) | TopDec::Open(_) => {}
        }
    }
    found
}

struct Walk<'a> {
    scope: [Scoped<Rc<Outline>>; 4],
    outside: Outside<'a>,
}

impl Walk<'_> {
    fn marks(&self) -> [Mark; 4] {
        self.scope.each_ref().map(Scoped::mark)
    }

    fn undo(&mut self, marks: [Mark; 4]) -> Outline {
        Outline(std::array::from_fn(|table| self.scope[table].undo(marks[table])))
    }

    /// Runs `contents` in a scope of its own, and returns what it bound there.
    fn bound_by(&mut self, contents: impl FnOnce(&mut Self)) -> Rc<Outline> {
        let marks = self.marks();
        contents(self);
        Rc::new(self.undo(marks))
    }

    fn scoped<T>(&mut self, contents: impl FnOnce(&mut Self) -> T) -> T {
        let marks = self.marks();
        let result = contents(self);
        self.undo(marks);
        result
    }

    /// `local` of any language, whose declarations `dec` follows.
    fn local<D>(&mut self, hidden: &[D], visible: &[D], mut dec: impl FnMut(&mut Self, &D)) {
        let exported = self.scoped(|walk| {
            hidden.iter().for_each(|one| dec(walk, one));
            walk.bound_by(|walk| visible.iter().for_each(|one| dec(walk, one)))
        });
        self.open(&exported);
    }

    fn open(&mut self, outline: &Outline) {
        self.scope.iter_mut().zip(&outline.0).for_each(|(table, names)| table.bind_all(names));
    }

    /// Bindings joined by `and`, none of which sees the others.
    fn bind_all<B>(
        &mut self,
        table: usize,
        binds: &[B],
        mut outline: impl FnMut(&mut Self, &B) -> (Ident, Rc<Outline>),
    ) {
        let bound: Vec<_> = binds.iter().map(|bind| outline(self, bind)).collect();
        bound.into_iter().for_each(|(name, outline)| self.scope[table].bind(name.name, outline));
    }

    fn named(&mut self, namespace: Namespace, name: Ident) -> Rc<Outline> {
        let bound = self.scope[namespace as usize].get(name.name).cloned();
        bound.unwrap_or_else(|| (self.outside)(namespace, name))
    }

    fn named_structure(&mut self, long: &LongIdent) -> Rc<Outline> {
        let mut path = long.structures.iter().copied().chain([long.name]);
        let first = Ident { name: path.next().unwrap_or(long.name), span: long.span };
        let outermost = self.named(Namespace::Structure, first);
        path.fold(outermost, |outline, name| outline.inner(Namespace::Structure, name))
    }

    fn program(&mut self, program: &Program) {
        for dec in program.groups.iter().flatten() {
            match dec {
                TopDec::Str(dec) => self.structure_dec(dec),
                TopDec::Exp(exp) => self.exp(exp),
                TopDec::Open(_) => {}
                TopDec::Signature(binds) => {
                    self.bind_all(Namespace::Signature as usize, binds, |walk, bind| {
                        (bind.name, walk.signature(&bind.body))
                    })
                }
                // The parameter's signature hides any other substructure, so no argument changes the result.
                TopDec::Functor(binds) => self.bind_all(Namespace::Functor as usize, binds, |walk, bind| {
                    let param = walk.signature(&bind.signature);
                    walk.scoped(|walk| {
                        match bind.param {
                            Some(name) => walk.scope[Namespace::Structure as usize].bind(name.name, param),
                            None => walk.open(&param),
                        }
                        (bind.name, walk.structure(&bind.body))
                    })
                }),
            }
        }
    }

    fn structure_dec(&mut self, dec: &StrDec) {
        match dec {
            StrDec::Core(dec) => self.dec(dec),
            StrDec::Local(hidden, visible) => self.local(hidden, visible, Self::structure_dec),
            StrDec::Structure(binds) => self.bind_all(Namespace::Structure as usize, binds, |walk, bind| {
                (bind.name, walk.structure(&bind.body))
            }),
        }
    }

    fn structure(&mut self, exp: &StrExp) -> Rc<Outline> {
        match &exp.kind {
            StrExpKind::Struct(decs) => {
                self.bound_by(|walk| decs.iter().for_each(|dec| walk.structure_dec(dec)))
            }
            StrExpKind::Name(name) => self.named_structure(name),
            StrExpKind::Ascribe(inner, _, signature) => {
                self.structure(inner);
                self.signature(signature)
            }
            StrExpKind::Apply(functor, argument) => {
                self.structure(argument);
                self.named(Namespace::Functor, *functor)
            }
            StrExpKind::Let(decs, body) => self.scoped(|walk| {
                decs.iter().for_each(|dec| walk.structure_dec(dec));
                walk.structure(body)
            }),
        }
    }

    fn signature(&mut self, exp: &SigExp) -> Rc<Outline> {
        match &exp.kind {
            SigExpKind::Sig(specs) => self.bound_by(|walk| specs.iter().for_each(|spec| walk.spec(spec))),
            SigExpKind::Name(name) => self.named(Namespace::Signature, *name),
            SigExpKind::Where(inner, clauses) => {
                clauses.iter().for_each(|clause| self.ty(&clause.ty));
                self.signature(inner)
            }
        }
    }

    fn spec(&mut self, spec: &Spec) {
        match spec {
            Spec::Val(values) => values.iter().for_each(|(_, ty)| self.ty(ty)),
            Spec::Type(types) => types.iter().flat_map(|desc| &desc.definition).for_each(|ty| self.ty(ty)),
            Spec::Datatype(datatypes) => walk_datatypes(self, datatypes),
            Spec::Replicate(_, original) => self.name(original),
            Spec::Exception(binds) => binds.iter().flat_map(|bind| &bind.arg).for_each(|ty| self.ty(ty)),
            Spec::Structure(binds) => {
                self.bind_all(Namespace::Structure as usize, binds, |walk, (name, exp)| {
                    (*name, walk.signature(exp))
                })
            }
            Spec::Include(signatures) => {
                for signature in signatures {
                    let included = self.signature(signature);
                    self.open(&included);
                }
            }
            // Only what the signature itself specifies can be shared.
            Spec::Eqtype(_) | Spec::SharingType(_) | Spec::SharingStructure(_) => {}
        }
    }
}
