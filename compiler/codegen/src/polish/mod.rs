//! Rewrites a function's machine code, for what Cranelift's IR has no way to ask for.
//!
//! It has no branch on the processor's overflow flag, no paired load or store, and no convention in which the callee
//! keeps no register. It builds every frame at the entry. And copies, spills and the jumps between blocks appear only
//! when registers have been allocated and blocks placed. Whatever else is wanted belongs in `lower`, for both targets.
//!
//! Either all of a program's functions are polished or none is, since the caller of a polished function must expect
//! to lose every register: see `Unit::polished`.

mod aarch64;
mod bare;
mod x86;

use crate::machine_code::{MachineCode, Target};
use crate::unit::Unit;
use cranelift_codegen::ir;

/// What Cranelift's output does not show of itself.
#[derive(Clone, Copy)]
pub struct Landmarks {
    /// The distance from the stack pointer to the slots into which Cranelift spills registers. The lowering's own
    /// slots, and the arguments of C functions, are below them.
    pub first_spill: u32,
    /// The code from this offset on rarely runs.
    pub first_cold: u32,
}

/// `targets` is what the function's external names stand for.
pub fn polish(
    unit: &Unit,
    code: &mut MachineCode,
    function: &ir::Function,
    targets: &[Target],
    landmarks: Landmarks,
) {
    if unit.is_x86() {
        x86::polish(code, &x86::Conventions::new(function, targets), landmarks);
    } else {
        aarch64::polish(code, &aarch64::Conventions::new(function, targets), landmarks.first_cold);
    }
}
