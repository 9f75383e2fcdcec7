//! The typed tree that inference builds and lowering reads.
//!
//! Modules are gone and names are resolved, but patterns are still nested and types are still those of
//! inference. Nodes are in flat arenas, so that a top-level declaration owns a stretch of each.

use crate::types::{Base, Class, Path, Ty, Tycon};
use bareml_core::Prim;
use bareml_syntax::ast::Literal;
use bareml_syntax::{Label, Span, Symbol};
use cranelift_entity::{PrimaryMap, entity_impl};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ExpId(u32);
entity_impl!(ExpId);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PatId(u32);
entity_impl!(PatId);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(u32);
entity_impl!(VarId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExnId(u32);
entity_impl!(ExnId);

impl ExnId {
    pub const MATCH: ExnId = ExnId(0);
    pub const BIND: ExnId = ExnId(1);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OverloadId(u32);
entity_impl!(OverloadId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CFormId(u32);
entity_impl!(CFormId);

/// A form for C that is more than a primitive. A name is absent if the first argument is an address.
#[derive(Clone, Copy)]
pub enum CForm {
    Import {
        name: Option<Symbol>,
        pure: bool,
        reentrant: bool,
    },
    /// By its number.
    Export(usize),
    Address(Symbol),
    Symbol(Option<Symbol>),
}

#[derive(Default)]
pub struct Tree<'a> {
    pub exps: PrimaryMap<ExpId, Exp<'a>>,
    pub pats: PrimaryMap<PatId, Pat<'a>>,
    pub vars: PrimaryMap<VarId, (Path, Symbol)>,
    pub exceptions: PrimaryMap<ExnId, (Symbol, Option<Ty>)>,
    pub overloads: PrimaryMap<OverloadId, Overload>,
    pub units: Vec<Unit>,
    pub on_exit: Option<VarId>,
    pub on_uncaught: Option<VarId>,
    pub c_forms: PrimaryMap<CFormId, CForm>,
    /// The library's functions for an `_export`, and for a `reentrant` import.
    pub register: Option<VarId>,
    pub serve: Option<VarId>,
}

/// One top-level declaration of the source: it is lowered whole or not at all.
pub struct Unit {
    pub decs: Vec<Dec>,
    pub exps: Range<usize>,
    pub pats: Range<usize>,
    pub is_library: bool,
    /// Whether it must run even if nothing uses its names.
    pub has_effect: bool,
}

pub struct Overload {
    pub class: Class,
    pub instances: Vec<(Base, Target)>,
}

/// What a value's name stands for.
#[derive(Clone, Copy)]
pub enum Target {
    Var(VarId),
    Tag(Tag),
    Prim(Prim),
    C(CFormId),
    Overload(OverloadId),
    /// A library value that this compiler cannot provide.
    Unsupported(Symbol),
    /// Known only by a specification, or faulty. It is never lowered.
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tag {
    Data(Tycon, u32),
    Exn(ExnId),
}

impl Tag {
    pub const FALSE: Tag = Tag::Data(Tycon::BOOL, 0);
    pub const TRUE: Tag = Tag::Data(Tycon::BOOL, 1);
    pub const NIL: Tag = Tag::Data(Tycon::LIST, 0);
    pub const CONS: Tag = Tag::Data(Tycon::LIST, 1);
}

pub struct Exp<'a> {
    pub kind: ExpKind<'a>,
    pub ty: Ty,
    pub span: Span,
}

pub enum ExpKind<'a> {
    Literal(&'a Literal),
    Name {
        target: Target,
        /// Whether an application of it is non-expansive: a constructor other than `ref`.
        constructs: bool,
    },
    /// An overloaded operator, and the type that picks its instance.
    Overloaded(OverloadId, Ty),
    /// In source order.
    Record(Box<[(Label, ExpId)]>),
    Selector(Label),
    /// `record # {fields}`, in source order.
    Update(ExpId, Box<[(Label, ExpId)]>),
    List(Box<[ExpId]>),
    Vector(Box<[ExpId]>),
    Sequence(Box<[ExpId]>),
    Let(Box<[Dec]>, ExpId),
    App(ExpId, ExpId),
    If(ExpId, ExpId, ExpId),
    While(ExpId, ExpId),
    Case(ExpId, Rules),
    /// A function of this many curried arguments. With several, each pattern is a tuple of theirs.
    Fn(usize, Rules),
    Handle(ExpId, Rules),
    Raise(ExpId),
}

pub type Rules = Box<[(PatId, ExpId)]>;

pub enum Pat<'a> {
    Any,
    Var(VarId),
    Layered(VarId, PatId),
    Literal(&'a Literal, Ty),
    Record { fields: Box<[(Label, PatId)]>, flexible: bool },
    Construct(Tag, Option<PatId>),
    Ref(PatId),
    Vector(Box<[PatId]>),
    Or { alternatives: Box<[PatId]>, spans: Box<[Span]>, binds: bool },
}

pub enum Dec {
    Val { tyvars: Vec<Ty>, pat: PatId, value: ExpId, vars: Vec<VarId>, span: Span },
    Fun { tyvars: Vec<Ty>, functions: Vec<(VarId, ExpId)> },
    Exception(ExnId),
}

impl Tree<'_> {
    /// Section 4.7.
    pub fn is_non_expansive(&self, exp: ExpId) -> bool {
        match &self.exps[exp].kind {
            ExpKind::Literal(_)
            | ExpKind::Name { .. }
            | ExpKind::Overloaded(..)
            | ExpKind::Selector(_)
            | ExpKind::Fn(..) => true,
            ExpKind::Record(fields) => fields.iter().all(|&(_, field)| self.is_non_expansive(field)),
            ExpKind::List(elements) | ExpKind::Vector(elements) => {
                elements.iter().all(|&element| self.is_non_expansive(element))
            }
            ExpKind::App(function, arg) => {
                matches!(self.exps[*function].kind, ExpKind::Name { constructs: true, .. })
                    && self.is_non_expansive(*arg)
            }
            _ => false,
        }
    }

    /// Whether matching needs to look at any constructor or constant.
    pub fn has_tests(&self, pat: PatId) -> bool {
        match &self.pats[pat] {
            Pat::Any | Pat::Var(_) => false,
            Pat::Layered(_, inner) | Pat::Ref(inner) => self.has_tests(*inner),
            Pat::Record { fields, .. } => fields.iter().any(|&(_, field)| self.has_tests(field)),
            Pat::Literal(..) | Pat::Construct(..) | Pat::Vector(_) | Pat::Or { .. } => true,
        }
    }

    pub fn parts(&self, pat: PatId) -> smallvec::SmallVec<[PatId; 4]> {
        match &self.pats[pat] {
            Pat::Any | Pat::Var(_) | Pat::Literal(..) | Pat::Construct(_, None) => smallvec::smallvec![],
            Pat::Layered(_, inner) | Pat::Ref(inner) | Pat::Construct(_, Some(inner)) => {
                smallvec::smallvec![*inner]
            }
            Pat::Record { fields, .. } => fields.iter().map(|field| field.1).collect(),
            Pat::Vector(parts) | Pat::Or { alternatives: parts, .. } => parts[..].into(),
        }
    }

    /// Whether the pattern, or any within it, is of this kind.
    pub fn has_pattern(&self, pat: PatId, is_wanted: &impl Fn(&Pat) -> bool) -> bool {
        is_wanted(&self.pats[pat])
            || self.parts(pat).into_iter().any(|part| self.has_pattern(part, is_wanted))
    }

    /// The parts of a pattern that has matched which have no say in where `var` is.
    pub fn parts_apart_from(&self, pat: PatId, var: VarId) -> Vec<PatId> {
        let binds = |pat: &Pat| matches!(*pat, Pat::Var(bound) | Pat::Layered(bound, _) if bound == var);
        match self.pats[pat] {
            _ if !self.has_pattern(pat, &binds) => vec![pat],
            Pat::Or { .. } => vec![],
            _ => self.parts(pat).into_iter().flat_map(|part| self.parts_apart_from(part, var)).collect(),
        }
    }

    /// The instance of an overloaded operator at `base`.
    pub fn instance(&self, overload: OverloadId, base: Option<Base>) -> Target {
        let found = self.overloads[overload].instances.iter().find(|instance| Some(instance.0) == base);
        found.map_or(Target::Unknown, |instance| instance.1)
    }
}
