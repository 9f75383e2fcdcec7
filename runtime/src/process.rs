//! How a program starts.

use crate::global::Global;
use crate::heap::Heap;
use crate::mlton_arguments::TakeArguments;
use crate::settings::{MAY_LOAD_GMP, Settings};
use crate::stack::Stack;
use crate::system_limits::SystemLimits;
use crate::tables::Tables;
use crate::{budget, executable, library, machine, running, statistics};
use bareml_abi::Program;
use core::ffi::c_char;

static ARGUMENTS: Global<&[*const c_char]> = Global::new(&[]);

/// Runs the program on its own stack.
///
/// # Safety
/// The program came from the compiler, the arguments are C strings, and this is the only call.
pub unsafe fn start(program: &'static Program, arguments: &'static [*const c_char]) -> ! {
    if let Some(&name) = arguments.first() {
        // SAFETY: the caller's promise.
        unsafe { executable::name_process(name) };
    }
    // SAFETY: the caller's promise. After `prepare`, the stack and the nursery are mapped.
    unsafe {
        let (stack_top, allocation_pointer) = prepare(program, arguments);
        machine::enter(program.main, stack_top, allocation_pointer)
    }
}

/// Makes the stack and the heap. Returns the top of the stack and the allocation pointer.
///
/// # Safety
/// As for `start`.
pub unsafe fn prepare(program: &'static Program, mut arguments: &'static [*const c_char]) -> (usize, usize) {
    budget::open(SystemLimits::read());
    let mut settings = Settings::from_environment();
    // SAFETY: the compiler leaves null or that function here, and a C string beside it.
    unsafe {
        if let Some(take) = core::mem::transmute::<*const u8, Option<TakeArguments>>(program.take_arguments) {
            take(program.built_in_options, &mut arguments, &mut settings);
        }
    }
    ARGUMENTS.set(arguments);
    // Each call of GMP changes its allocator for the whole process, in which a library's host may have other threads.
    MAY_LOAD_GMP.set(!settings.forbids_gmp && !library::is_library());
    statistics::write_at_exit(settings.statistics_file.take());
    let stack = Stack::reserve(settings.max_stack);
    let stack_top = stack.top();
    // SAFETY: the program came from the compiler.
    let tables = unsafe { Tables::new(program) };
    let heap = Heap::new(tables, stack, &settings);
    let allocation_pointer = heap.allocation_pointer();
    running::install(tables, heap);
    (stack_top, allocation_pointer)
}

/// C's `argv`, with the program's name first.
pub fn arguments() -> &'static [*const c_char] {
    ARGUMENTS.get()
}
