//! What the compilation of every function shares.

use crate::variables::Variables;
use bareml_layout::Layouts;
use bareml_ssa::{Func, Program};
use cranelift_codegen::isa::OwnedTargetIsa;
use target_lexicon::Architecture;

pub struct Unit<'p> {
    pub program: &'p Program,
    pub layouts: Layouts<'p>,
    pub variables: Variables,
    pub isa: OwnedTargetIsa,
    /// For the functions that lose by it: see `ControlFlow::gains_by_hoisting`.
    pub isa_without_hoisting: OwnedTargetIsa,
    /// The code goes through `polish`, so a branch on an overflow flag is as cheap as it can be.
    pub polished: bool,
}

impl Unit<'_> {
    /// Otherwise the target is AArch64.
    pub fn is_x86(&self) -> bool {
        self.isa.triple().architecture == Architecture::X86_64
    }

    /// The name from the source, made safe for any tool, and a number that makes it unique.
    pub fn symbol_name(&self, func: Func) -> String {
        let name = self.program.functions[func].name.as_str();
        let name = name.replace(|c: char| !c.is_ascii_graphic() || "@\"\\".contains(c), "_");
        format!("{}.{}", if name.is_empty() { "fn" } else { &name }, func.as_u32())
    }
}
