//! Core: the explicitly typed polymorphic IR.
//!
//! Modules, overloading, type abbreviations and nested patterns are gone. Every variable has one
//! binder, and every expression carries its type.
#![forbid(unsafe_code)]

mod c_interface;
mod check;
mod control;
mod evaluate;
mod expr;
pub mod graph;
mod ids;
mod prim;
mod print;
mod recursion;
mod shake;
mod shared;
mod types;
mod union_find;
mod walk;

pub use c_interface::*;
pub use check::check;
pub use control::repeatable_top_level;
pub use evaluate::evaluate;
pub use expr::*;
pub use ids::{CallId, LambdaId, assign_ids};
pub use prim::*;
pub use print::print;
pub use recursion::Recursion;
pub use shake::shake;
pub use shared::*;
pub use types::*;
pub use union_find::{Classes, UnionFind};
pub use walk::{Rebuild, Renaming};
