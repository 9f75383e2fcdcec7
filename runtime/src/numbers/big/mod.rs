//! The arithmetic behind `IntInf`. docs/big-integers.md gives the methods and the lengths at which they take over.
//!
//! A *magnitude* is a slice of words, least significant first. Operands are read where they lie in the ML heap, and
//! results are written straight into an array that the library has allocated.

mod bits;
mod by_word;
mod divide;
mod entry;
mod gcd;
mod gmp;
mod loops;
mod magnitude;
mod multiply;
mod scratch;
mod signed;
#[cfg(test)]
mod tests;
mod text;
mod toom;
mod transform;
