//! Type names, type functions, and the paths by which messages refer to them.

use super::{Base, Class, Head, Node, Ty, Types, Tys};
use bareml_syntax::{Span, Symbol};
use cranelift_entity::entity_impl;

/// A type name. They are numbered in the order of their making.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tycon(u32);
entity_impl!(Tycon);

impl Tycon {
    pub const EXN: Tycon = Tycon(Base::SCALARS as u32);
    pub const ARRAY: Tycon = Tycon(Tycon::EXN.0 + 1);
    pub const VECTOR: Tycon = Tycon(Tycon::EXN.0 + 2);
    pub const REF: Tycon = Tycon(Tycon::EXN.0 + 3);
    pub const BOOL: Tycon = Tycon(Tycon::EXN.0 + 4);
    pub const LIST: Tycon = Tycon(Tycon::EXN.0 + 5);
    pub const FRAMES: Tycon = Tycon(Tycon::EXN.0 + 6);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equality {
    Never,
    /// When all the arguments admit equality.
    Structural,
    /// Whatever the arguments, as for `ref`.
    Always,
}

pub struct TyconInfo {
    pub name: Symbol,
    pub path: Path,
    pub span: Span,
    pub arity: usize,
    pub equality: Equality,
    /// Whether it is a type of the Basis that would admit equality without `--strict`.
    pub is_equality_withheld: bool,
    /// Whether a signature specifies it as a datatype.
    pub has_constructors: bool,
    /// The argument types are over the parameters. A copy of the name has none.
    pub constructors: Vec<(Symbol, Option<Ty>)>,
    pub definition: Definition,
}

pub enum Definition {
    Primitive,
    Data {
        /// The type variables of enclosing declarations that the constructors mention.
        captured: Vec<Ty>,
    },
    /// Hidden by an opaque signature, but represented as this type function.
    Opaque(Ty),
    /// Stands for any type that fits a specification. It never reaches Core.
    Specified,
    /// Settled by `where type` or `sharing` in the signature being elaborated, at whose end it is replaced.
    Realised(Ty),
}

#[derive(Clone, Copy)]
pub struct TyFun {
    pub arity: usize,
    pub body: Ty,
}

/// A sequence of structure names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Path(u32);
entity_impl!(Path);

impl Path {
    pub const EMPTY: Path = Path(0);
}

pub(super) enum PathNode {
    Empty,
    Child(Path, Symbol),
    Joined(Path, Path),
}

impl Types {
    pub(super) fn declare_primitives(&mut self) {
        self.paths.push(PathNode::Empty);
        let declare = |types: &mut Types, name: &str, arity, equality| {
            let tycon = types.new_tycon(name.into(), Path::EMPTY, Span::NONE, arity, equality);
            types.tycons[tycon].definition = Definition::Primitive;
            tycon
        };
        for base in Base::scalars() {
            let name = match base {
                _ if base == self.default_int() => "int",
                _ if base == self.default_word() => "word",
                _ => &base.library_name(),
            };
            let tycon = declare(
                self,
                name,
                0,
                if Class::REAL.contains(base) { Equality::Never } else { Equality::Structural },
            );
            let ty = self.con(tycon, &[]);
            self.bases.push(ty);
        }
        declare(self, "exn", 0, Equality::Never);
        declare(self, "array", 1, Equality::Always);
        declare(self, "vector", 1, Equality::Structural);
        declare(self, "ref", 1, Equality::Always);
        declare(self, "bool", 0, Equality::Structural);
        declare(self, "list", 1, Equality::Structural);
        declare(self, "frames", 0, Equality::Never);
        for element in [Base::CHAR, Base::WIDE_CHAR] {
            let string = self.con(Tycon::VECTOR, &[self.base_type(element)]);
            self.bases.push(string);
        }
    }

    pub fn new_tycon(
        &mut self,
        name: Symbol,
        path: Path,
        span: Span,
        arity: usize,
        equality: Equality,
    ) -> Tycon {
        let definition = Definition::Specified;
        self.tycons.push(TyconInfo {
            name,
            path,
            span,
            arity,
            equality,
            is_equality_withheld: false,
            has_constructors: false,
            constructors: Vec::new(),
            definition,
        })
    }

    /// A new type name like `original`, inside the structure at `path`.
    pub fn copy_tycon(&mut self, original: Tycon, path: Path, definition: Definition) -> Tycon {
        let inner = self.tycons[original].path;
        let path = if inner == Path::EMPTY { path } else { self.paths.push(PathNode::Joined(path, inner)) };
        self.tycons.push(TyconInfo { path, definition, constructors: Vec::new(), ..self.tycons[original] })
    }

    pub fn constructors(&self, tycon: Tycon) -> &[(Symbol, Option<Ty>)] {
        &self.tycons[tycon].constructors
    }

    /// The type function that is this name.
    pub fn name_function(&mut self, tycon: Tycon) -> TyFun {
        let arity = self.tycons[tycon].arity;
        let params: Tys = (0..arity).map(|index| self.param(index, false)).collect();
        TyFun { arity, body: self.con(tycon, &params) }
    }

    /// The type name to which the function is equal, if there is one.
    pub fn as_name(&self, function: TyFun) -> Option<Tycon> {
        let Node::App(Head::Con(tycon), args) = self.view(function.body) else { return None };
        let args = self.parts(args);
        let is_param =
            |(at, &arg)| matches!(self.view(arg), Node::Param { index, .. } if index as usize == at);
        (args.len() == function.arity && args.iter().enumerate().all(is_param)).then_some(tycon)
    }

    /// Gives `function` a name for messages, unless it ignores a parameter.
    pub fn abbreviate(&mut self, function: TyFun, path: Path, name: Symbol) -> TyFun {
        let mut parts = Tys::from_elem(Ty::ERROR, function.arity + 1);
        if function.arity > 0 {
            for ty in self.nodes(function.body) {
                if let Node::Param { index, .. } = self.node(ty) {
                    parts[index as usize + 1] = ty;
                }
            }
        }
        parts[0] = function.body;
        if parts.contains(&Ty::ERROR) {
            return function;
        }
        let alias = self.aliases.push((path, name));
        TyFun { body: self.app(Head::Alias(alias), &parts), ..function }
    }

    pub fn child_path(&mut self, parent: Path, name: Symbol) -> Path {
        self.paths.push(PathNode::Child(parent, name))
    }

    /// As in `OS.Process.status`.
    pub fn qualify(&self, path: Path, name: &str) -> String {
        match self.paths[path] {
            PathNode::Empty => name.to_owned(),
            PathNode::Child(parent, structure) => self.qualify(parent, &format!("{structure}.{name}")),
            PathNode::Joined(outer, inner) => self.qualify(outer, &self.qualify(inner, name)),
        }
    }
}
