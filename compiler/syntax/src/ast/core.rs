//! Expressions, patterns, types and declarations of the core language.

use super::{Ident, LongIdent};
use crate::{Label, Span, Symbol};
use dashu_int::IBig;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Int(IBig),
    /// Never negative.
    Word(IBig),
    /// In the form that `str::parse::<f64>` and `::<f32>` read, such as `-1.5e-3`.
    Real(Box<str>),
    /// An escape may give a code above 255, which only a wide character can hold.
    Char(u32),
    /// One code for each character. Unescaped text outside ASCII gives one code for each byte.
    String(Box<[u32]>),
}

/// One field of a record expression, pattern or type. Fields are in source order.
#[derive(Clone, Debug)]
pub struct Field<T> {
    pub label: Label,
    pub label_span: Span,
    pub value: T,
}

#[derive(Clone, Debug)]
pub struct Exp {
    pub kind: ExpKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpKind {
    Literal(Literal),
    /// A variable or a constructor.
    Name(LongIdent),
    /// The pun `{a}` is already `{a = a}`.
    Record(Vec<Field<Exp>>),
    /// `r # {a = e}`, with at least one field.
    Update(Box<Exp>, Vec<Field<Exp>>),
    /// `#label`
    Selector(Label),
    /// `()`, or two or more components.
    Tuple(Vec<Exp>),
    List(Vec<Exp>),
    /// `#[a, b]`
    Vector(Vec<Exp>),
    /// `(a; b; c)`, or such a body of a `let`. Two or more.
    Sequence(Vec<Exp>),
    Let(Vec<Dec>, Box<Exp>),
    App(Box<Exp>, Box<Exp>),
    Infix(Box<Exp>, Ident, Box<Exp>),
    Typed(Box<Exp>, Box<Ty>),
    AndAlso(Box<Exp>, Box<Exp>),
    OrElse(Box<Exp>, Box<Exp>),
    Handle(Box<Exp>, Vec<Rule>),
    Raise(Box<Exp>),
    If(Box<Exp>, Box<Exp>, Box<Exp>),
    While(Box<Exp>, Box<Exp>),
    Case(Box<Exp>, Vec<Rule>),
    Fn(Vec<Rule>),
    /// `_prim "name" : ty;`, in the library only.
    Prim(Ident, Box<Ty>),
    /// `_import "symbol" attribute... : ty;` and the like.
    Foreign(ForeignForm, Box<Ty>),
    /// `_unsupported "what" : ty;`, in the library only.
    Unsupported(Symbol, Box<Ty>),
}

/// MLton's forms for C, with the attributes that matter. A name is absent where `*` stands for it.
#[derive(Clone, Copy, Debug)]
pub enum ForeignForm {
    Import {
        name: Option<Ident>,
        pure: bool,
        reentrant: bool,
    },
    Export {
        name: Ident,
        is_public: bool,
    },
    Address(Ident),
    Symbol(Option<Ident>),
    /// `_symbol` with `alloc`.
    Alloc {
        name: Ident,
        is_public: bool,
    },
}

impl ForeignForm {
    pub fn keyword(self) -> &'static str {
        match self {
            ForeignForm::Import { .. } => "_import",
            ForeignForm::Export { .. } => "_export",
            ForeignForm::Address(_) => "_address",
            ForeignForm::Symbol(_) | ForeignForm::Alloc { .. } => "_symbol",
        }
    }

    pub fn name(self) -> Option<Ident> {
        match self {
            ForeignForm::Import { name, .. } | ForeignForm::Symbol(name) => name,
            ForeignForm::Export { name, .. }
            | ForeignForm::Address(name)
            | ForeignForm::Alloc { name, .. } => Some(name),
        }
    }
}

/// `pat => body`
#[derive(Clone, Debug)]
pub struct Rule {
    pub pat: Pat,
    pub body: Exp,
}

#[derive(Clone, Debug)]
pub struct Pat {
    pub kind: PatKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatKind {
    Wildcard,
    /// Never a real.
    Literal(Literal),
    /// A variable, or a constructor without an argument: only the environment can tell.
    Name(LongIdent),
    /// The pun `{a : t as p}` is already `{a = a : t as p}`.
    Record {
        fields: Vec<Field<Pat>>,
        /// Whether it ends in `...`.
        flexible: bool,
    },
    /// `()`, or two or more components.
    Tuple(Vec<Pat>),
    List(Vec<Pat>),
    Vector(Vec<Pat>),
    Construct(LongIdent, Box<Pat>),
    Infix(Box<Pat>, Ident, Box<Pat>),
    Typed(Box<Pat>, Box<Ty>),
    /// `name : ty as pat`
    Layered(Ident, Option<Box<Ty>>, Box<Pat>),
    /// `p | q`, two or more.
    Or(Vec<Pat>),
}

#[derive(Clone, Debug)]
pub struct Ty {
    pub kind: TyKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TyKind {
    Var(Ident),
    /// `'r#{name : 'a}`: a type variable for records that have at least these fields.
    KindedVar(Ident, Vec<Field<Ty>>),
    Record(Vec<Field<Ty>>),
    /// Two or more components.
    Tuple(Vec<Ty>),
    Con(Vec<Ty>, LongIdent),
    Arrow(Box<Ty>, Box<Ty>),
}

#[derive(Clone, Debug)]
pub enum Dec {
    /// `val tyvars plain and rec recursive`: `rec` covers all the bindings after it.
    Val {
        tyvars: Vec<Ident>,
        plain: Vec<ValBind>,
        /// Each value is a `Fn`, perhaps under `Typed`.
        recursive: Vec<ValBind>,
    },
    Fun {
        tyvars: Vec<Ident>,
        functions: Vec<FunBind>,
    },
    Type(Vec<TypeBind>),
    Datatype(Datatypes),
    /// `datatype name = datatype original`
    Replicate(Ident, LongIdent),
    Abstype(Datatypes, Vec<Dec>),
    Exception(Vec<ExnBind>),
    Local(Vec<Dec>, Vec<Dec>),
    Open(Vec<LongIdent>),
    /// `do e`, which means `val () = e`.
    Do(Exp),
    /// `_overload name : ty as a and b`, in the library only.
    Overload {
        name: Ident,
        ty: Ty,
        instances: Vec<LongIdent>,
    },
    /// `_hook "exit" as value`, in the library only.
    Hook(Hook, LongIdent),
    /// `_abstract t and u`, in the library only: under `--strict` these datatypes do not admit equality.
    Abstract(Vec<LongIdent>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hook {
    Exit,
    Uncaught,
    /// These two are what an `_export` and a `reentrant` import call.
    Register,
    Serve,
}

#[derive(Clone, Debug)]
pub struct ValBind {
    pub pat: Pat,
    pub value: Exp,
}

/// One function. It has at least one clause, and all have the same non-zero number of parameters.
#[derive(Clone, Debug)]
pub struct FunBind {
    pub name: Ident,
    pub clauses: Vec<Clause>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Clause {
    /// The operands of an infix clause make one `Tuple`.
    pub params: Vec<Pat>,
    pub result: Option<Ty>,
    pub body: Exp,
}

#[derive(Clone, Debug)]
pub struct TypeBind {
    pub tyvars: Vec<Ident>,
    pub name: Ident,
    pub ty: Ty,
}

/// `datatype binds withtype abbreviations`
#[derive(Clone, Debug)]
pub struct Datatypes {
    pub binds: Vec<DataBind>,
    pub withtype: Vec<TypeBind>,
}

#[derive(Clone, Debug)]
pub struct DataBind {
    pub tyvars: Vec<Ident>,
    pub name: Ident,
    pub constructors: Vec<ConBind>,
}

/// `name of arg`, for a constructor or an exception.
#[derive(Clone, Debug)]
pub struct ConBind {
    pub name: Ident,
    pub arg: Option<Ty>,
}

#[derive(Clone, Debug)]
pub enum ExnBind {
    New(ConBind),
    /// `exception name = original`
    Alias(Ident, LongIdent),
}
