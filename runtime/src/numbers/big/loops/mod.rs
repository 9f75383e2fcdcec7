//! The five loops in which long arithmetic spends its time.
//!
//! They keep carries in the processor's flags from one word to the next, which Rust cannot ask for. So each target
//! has them in assembly language, and `portable` serves for a few words and for older processors.
//!
//! | function | stores in `out` | returns |
//! | --- | --- | --- |
//! | `add(out, a, b, count)` | `a + b` | the carry |
//! | `subtract(out, a, b, count)` | `a - b` | the borrow |
//! | `scale(out, b, count, factor)` | `b * factor` | the word above |
//! | `add_scaled(out, a, b, count, factor)` | `a + b * factor` | the word above |
//! | `subtract_scaled(out, a, b, count, factor)` | `a - b * factor` | what the word above owes |
//!
//! # Safety
//! Each pointer addresses `count` words. An operand is either the same as `out` or does not overlap it.

#[cfg(target_arch = "aarch64")]
mod aarch64;
pub mod portable;
#[cfg(target_arch = "x86_64")]
mod x86_64;

#[cfg(target_arch = "aarch64")]
pub use aarch64::{add, add_scaled, scale, subtract, subtract_scaled};
#[cfg(target_arch = "x86_64")]
pub use x86_64::{add, add_scaled, scale, subtract, subtract_scaled};
