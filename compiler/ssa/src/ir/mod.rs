//! The IR's data structures.

mod builder;
mod cell;
mod constant;
mod edit;
mod function;
mod generic;
mod instruction;
mod origins;
mod types;
mod vector;

pub use builder::Builder;
pub use cell::*;
pub use constant::*;
pub use function::*;
pub use generic::*;
pub use instruction::*;
pub use origins::*;
pub use types::*;
pub use vector::*;

use bareml_syntax::Symbol;
use cranelift_entity::{PrimaryMap, entity_impl};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Global(u32);
entity_impl!(Global, "g");

/// A static variable. It is written before it is read, and is a root for as long as it may be read.
#[derive(Clone, Debug)]
pub struct GlobalData {
    pub name: Symbol,
    pub ty: Type,
    /// If false, it is written at most once in a run.
    pub mutable: bool,
    /// The Basis Library declares it.
    pub of_library: bool,
    /// From the last pass on, if only a part of it is ever read.
    pub view: Option<View>,
}

/// The C function that a safe point calls. The back end writes it out.
pub const SIGNAL_IS_WAITING: &str = "bareml_signal_is_waiting";

#[derive(Clone)]
pub struct Program {
    pub types: Types,
    pub constants: Constants,
    /// A global that no instruction mentions needs no storage.
    pub globals: PrimaryMap<Global, GlobalData>,
    /// Includes removed functions, so that indices stay valid: see `live_functions`.
    pub functions: PrimaryMap<Func, Function>,
    /// Takes and returns nothing, and is called by no other function. No exception escapes it.
    pub main: Func,
    /// The datatype of exceptions, with a constructor for each declaration. It is never flattened.
    pub exn: Type,
    /// The program sets the rounding mode, so an operation that rounds must run where it is written.
    pub rounding_varies: bool,
    /// The program has continuations or threads. So a call may return several times, or after any other code has run.
    pub moves_frames: bool,
    pub origins: Origins,
}

impl Program {
    pub fn live_functions(&self) -> impl Iterator<Item = (Func, &Function)> {
        self.functions.iter().filter(|(_, function)| !function.is_removed())
    }
}
