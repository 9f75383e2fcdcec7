//! The static semantics of the core language (the Definition's chapter 4).

mod datatype;
mod dec;
mod exp;
mod foreign;
mod import;
mod pat;
mod pending;
mod record;
mod recursion;
mod ty;
mod tyvars;
mod val;

pub use pending::Pending;
pub use recursion::Recursion;
