//! What the back end is asked for, and what it gives back.

use std::path::PathBuf;
use target_lexicon::Triple;

#[derive(Clone, Debug)]
pub struct Options {
    pub target: Triple,
    pub cpu: Cpu,
    /// Run Cranelift's optimiser.
    pub optimize: bool,
    /// Rewrite Cranelift's machine code.
    pub polish: bool,
    /// Run Cranelift's verifier on every function.
    pub verify: bool,
    pub emit: Emit,
    /// Where a debugger is to look for the source files whose names are relative.
    pub folder: PathBuf,
    /// If the program is to take `@MLton ... --` off its arguments, the options that come before those.
    pub mlton_options: Option<Vec<u8>>,
    /// The program's exports and variables for C.
    pub c_definitions: Vec<bareml_ssa::CDefinition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    /// x86-64-v2, or Armv8.0.
    Baseline,
    /// Everything that the compiling machine has.
    Native,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    /// A position-independent ELF object, to link with the runtime and `-lm`.
    Object,
    /// The machine instructions, as text for people.
    Assembly,
    /// Cranelift's IR as it was lowered, as text.
    Clif,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The target, or something in the program, is beyond the back end: a fault in the input.
    Unsupported(String),
    /// A bug in the compiler.
    Internal(String),
}
