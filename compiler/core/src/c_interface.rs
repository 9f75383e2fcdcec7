//! The names that a program defines for C, and those that it takes from C.
//!
//! This goes from elaboration straight to the object file and the header. So a name is defined even if the
//! expression that defines it never runs, and C code that mentions it still links.

use crate::Scalar;
use bareml_syntax::ast::Ident;

#[derive(Clone, Debug, Default)]
pub struct CInterface {
    /// In the order of the source, each name once. The export at index `i` has the number `i + 1`.
    pub definitions: Vec<CDefinition>,
    /// The name in each `_import` outside the library. One in a functor may come more than once.
    pub imports: Vec<Ident>,
    /// Likewise for `_address` and `_symbol`.
    pub addresses: Vec<Ident>,
}

#[derive(Clone, Debug)]
pub struct CDefinition {
    pub name: Ident,
    /// Whether code outside the executable or the library can find it.
    pub is_public: bool,
    pub kind: CKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CKind {
    /// From `_export`.
    Function { params: Vec<CType>, result: Option<CType> },
    /// From `_symbol ... alloc`.
    Variable(CType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CType {
    Scalar(Scalar),
    /// C's `int`.
    Bool,
    /// `MLton.Pointer.t`
    Pointer,
    /// The address of the contents of an array, a vector or a ref.
    Object,
}

impl CType {
    /// How it is held in a register or in memory.
    pub fn scalar(self) -> Scalar {
        match self {
            CType::Scalar(scalar) => scalar,
            CType::Bool => Scalar::Int(32),
            CType::Pointer | CType::Object => Scalar::Word(64),
        }
    }
}
