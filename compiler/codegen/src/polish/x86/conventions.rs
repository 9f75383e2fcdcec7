//! The registers that each call and return of a function reads and loses.

use super::inst::{ALLOCATION_POINTER, FLAGS, FRAME_POINTER, Places, REGISTERS, STACK_POINTER};
use crate::machine_code::Target;
use cranelift_codegen::ir::{self, AbiParam, ExternalName};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;

/// rdi, rsi, rdx, rcx, r8 and r9, in every convention.
const ARGUMENTS: [u32; 6] = [7, 6, 2, 1, 8, 9];
/// rax, rcx, rdx, rsi, rdi and r8 to r10.
const RESULTS: [u32; 8] = [0, 1, 2, 6, 7, 8, 9, 10];
/// rax, rcx, rdx, rsi, rdi and r8 to r11.
const LOST_IN_C: Places = 0xfc7 | FLAGS;
const LOST_IN_STUB: Places = ALLOCATION_POINTER | FLAGS;
const LOST_IN_ML: Places = REGISTERS & !(STACK_POINTER | FRAME_POINTER) | FLAGS;

#[derive(Clone, Copy)]
pub struct Callee {
    pub reads: Places,
    pub loses: Places,
}

impl Callee {
    pub fn is_stub(self) -> bool {
        self.loses == LOST_IN_STUB
    }
}

pub struct Conventions {
    callees: FxHashMap<Target, Callee>,
    /// What a return reads.
    pub results: Places,
}

fn carriers(values: &[AbiParam], registers: &[u32]) -> Places {
    let integers = values.iter().filter(|value| value.value_type.is_int());
    integers.zip(registers).fold(ALLOCATION_POINTER, |set, (_, register)| set | 1 << register)
}

impl Conventions {
    pub fn new(function: &ir::Function, targets: &[Target]) -> Conventions {
        let mut callees = FxHashMap::default();
        for callee in function.dfg.ext_funcs.values() {
            let ExternalName::User(name) = callee.name else { continue };
            let signature = &function.dfg.signatures[callee.signature];
            let loses = match signature.call_conv {
                CallConv::Tail | CallConv::Winch => LOST_IN_ML,
                CallConv::PreserveAll => LOST_IN_STUB,
                _ => LOST_IN_C,
            };
            // One C function may be imported at several types.
            let target = targets[function.params.user_named_funcs()[name].index as usize];
            callees.entry(target).or_insert(Callee { reads: 0, loses }).reads |=
                carriers(&signature.params, &ARGUMENTS);
        }
        Conventions { callees, results: carriers(&function.signature.returns, &RESULTS) }
    }

    /// A callee that the lowering did not name is one of the C library's.
    pub fn callee(&self, target: Target) -> Callee {
        let reads = ARGUMENTS.iter().fold(ALLOCATION_POINTER, |set, register| set | 1 << register);
        self.callees.get(&target).copied().unwrap_or(Callee { reads, loses: LOST_IN_C })
    }

    /// For a function that returns rax, and calls a stub without arguments and an ML function with one.
    #[cfg(test)]
    pub fn for_tests(stub: Target, function: Target) -> Conventions {
        let callees = [
            (stub, Callee { reads: ALLOCATION_POINTER, loses: LOST_IN_STUB }),
            (function, Callee { reads: ALLOCATION_POINTER | 1 << ARGUMENTS[0], loses: LOST_IN_ML }),
        ];
        Conventions { callees: callees.into_iter().collect(), results: ALLOCATION_POINTER | 1 }
    }
}
