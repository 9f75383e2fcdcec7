//! The SSA IR and its optimiser.
//!
//! A program is a set of closed functions over monomorphic types. It starts with explicit closures,
//! and is first-order once flow analysis has turned those into datatypes.
#![forbid(unsafe_code)]

pub mod analysis;
mod check;
mod ir;
pub mod opt;
mod text;

pub use bareml_core::{
    CDefinition, CKind, CType, CallId, Foreign, IntInfOp, LambdaId, Raising, Scalar, ScalarOp, UnionFind,
    graph,
};
pub use check::check;
pub use ir::*;
pub use text::{Parsed, parse, print, print_constant, print_function};
