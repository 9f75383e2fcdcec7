//! The state that all of inference shares.

use crate::Options;
use crate::codes;
use crate::env::{Env, Item, Namespace, TyStr, Value};
use crate::infer::{Pending, Recursion};
use crate::modules::Yielding;
use crate::scope::Scope;
use crate::tree::{Dec, Exp, ExpId, ExpKind, Tree, Unit, VarId};
use crate::types::{Namer, Path, TOP, Ty, Types};
use bareml_core::CInterface;
use bareml_syntax::ast::Ident;
use bareml_syntax::{Annotations, Diagnostic, Project, Report, Severity, Source, Span, Symbol};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Why the code at hand is being elaborated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// It is outside any functor.
    Direct,
    /// It is a functor's body, being checked against the parameter's signature. No code is kept.
    Definition,
    /// It is a functor's body again, with the actual argument. Its warnings have been given.
    Application,
}

/// Where the application of a functor in the user's code gets its types from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Applications {
    /// From the body, elaborated again. This yields code.
    Expanded,
    /// From the functor's signature alone, as in rule 54. This yields only diagnostics.
    BySignature,
}

pub struct Elaborator<'a> {
    pub project: &'a Project,
    pub options: Options,
    /// The file that holds the code at hand.
    pub source: Option<&'a Source>,
    pub mode: Mode,
    pub applications: Applications,
    /// Whether the user's code has applied a functor outside any other.
    pub has_applied_functor: bool,
    /// The structure being declared.
    pub path: Path,
    pub scope: Scope<'a>,
    /// The explicit type variables and type parameters in scope, innermost last.
    pub tyvars: Vec<(Symbol, Ty)>,
    pub types: Types,
    pub tree: Tree<'a>,
    /// The declarations of the enclosing `let` expressions so far.
    pub local_decs: Vec<Dec>,
    pub pending: Pending<'a>,
    pub recursion: Recursion,
    pub initial_basis: Rc<Env<'a>>,
    /// The result of each ML Basis file that has been elaborated.
    pub mlbs: Vec<Option<Rc<Env<'a>>>>,
    /// The library's names that hide none of the user's.
    pub yielding: Yielding<'a>,
    pub diagnostics: Vec<Diagnostic>,
    /// The number of errors, with those that go unreported because they follow from others.
    pub faults: usize,
    /// The variables that only the value restriction keeps from being polymorphic.
    pub restricted: FxHashMap<VarId, Ident>,
    /// The values that were unbound, each with the index of its error, in case they are declared later.
    pub unbound: Vec<(Ident, usize)>,
    /// How much has been elaborated for applications of functors: see `modules/limits.rs`.
    pub expansion: usize,
    pub bindings: Vec<String>,
    pub c_interface: CInterface,
}

impl<'a> Elaborator<'a> {
    pub fn new(
        project: &'a Project,
        options: Options,
        recursion: Recursion,
        applications: Applications,
    ) -> Self {
        let mut elaborator = Elaborator {
            project,
            options,
            source: None,
            mode: Mode::Direct,
            applications,
            has_applied_functor: false,
            path: Path::EMPTY,
            scope: Scope::default(),
            tyvars: Vec::new(),
            types: Types::new(options.default_int, options.default_word),
            tree: Tree::default(),
            local_decs: Vec::new(),
            pending: Pending::default(),
            recursion,
            initial_basis: Rc::default(),
            mlbs: vec![None; project.mlbs.len()],
            yielding: Yielding::default(),
            diagnostics: Vec::new(),
            faults: 0,
            restricted: FxHashMap::default(),
            unbound: Vec::new(),
            expansion: 0,
            bindings: Vec::new(),
            c_interface: CInterface::default(),
        };
        elaborator.declare_initial_basis();
        elaborator
    }

    pub fn in_library(&self) -> bool {
        self.source.is_none_or(|source| source.is_library)
    }

    pub fn gives_warnings(&self) -> bool {
        !self.in_library() && self.mode != Mode::Application
    }

    /// How a doubtful construct is to be reported here, if at all.
    pub fn severity(&self, annotation: impl FnOnce(&Annotations) -> Report) -> Option<Severity> {
        match annotation(&self.source.filter(|_| self.gives_warnings())?.annotations) {
            Report::Ignore => None,
            Report::Warn => Some(Severity::Warning),
            Report::Error => Some(Severity::Error),
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.faults += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
    }

    /// Reports an extension of the language under `--strict`.
    pub fn extension(&mut self, what: &str, span: Span) {
        if self.options.strict {
            let error = Diagnostic::error(codes::EXTENSION, span, format!("{what} is not Standard ML '97"));
            self.report(error.note("`--strict` rejects this extension"));
        }
    }

    pub fn namer(&self) -> Namer<'_, 'a> {
        Namer::new(&self.types, &self.scope, &self.tyvars)
    }

    pub fn add_exp(&mut self, kind: ExpKind<'a>, ty: Ty, span: Span) -> ExpId {
        self.tree.exps.push(Exp { kind, ty, span })
    }

    pub fn type_of(&self, exp: ExpId) -> Ty {
        self.tree.exps[exp].ty
    }

    pub fn bind_value(&mut self, name: Symbol, value: Value) {
        self.scope.bind((Namespace::Value, name), Item::Value(value));
    }

    /// Binds the type and its constructors.
    pub fn bind_type(&mut self, name: Symbol, ty: TyStr) {
        for &(name, value) in ty.constructors.iter().flat_map(|constructors| constructors.iter()) {
            self.bind_value(name, value);
        }
        self.scope.bind((Namespace::Type, name), Item::Type(ty));
    }

    /// Adds the code of one source declaration to the enclosing `let`, or else to the program.
    pub fn emit(&mut self, decs: Vec<Dec>, has_effect: bool) {
        if self.types.level > TOP {
            self.local_decs.extend(decs);
        } else {
            // One with no code is a unit too, or the next would be charged with the names it mentions.
            let (exps, pats) = self.tree.units.last().map_or((0, 0), |last| (last.exps.end, last.pats.end));
            let (exps, pats) = (exps..self.tree.exps.len(), pats..self.tree.pats.len());
            self.tree.units.push(Unit { decs, exps, pats, is_library: self.in_library(), has_effect });
        }
    }
}
