//! The handler of `SIGSEGV`, which reports a stack that has overflowed.
//!
//! In a [metered](crate::budget) program it also extends the stack, whose use cannot be known in advance.

use crate::budget::{self, TightestLimit};
use crate::failure::{fatal, out_of_memory};
use crate::mapping::{Mapping, PAGE};
use crate::stack_memory::{C_STACK, STACK};
use crate::system::errors::{errno, set_errno};
use core::ffi::{c_int, c_void};

/// Larger than any step that compiled code or the C library takes without touching the stack.
pub const GUARD: usize = 4 * PAGE;

/// `STACK` must have a guard below it.
pub fn catch() {
    let Some(memory) = Mapping::usable(2 * PAGE) else { out_of_memory() };
    let signal_stack = libc::stack_t { ss_size: memory.size(), ss_sp: memory.into_raw().cast(), ss_flags: 0 };
    // SAFETY: the signal stack is never unmapped, and zero is a valid `sigaction` and an empty set.
    unsafe {
        libc::sigaltstack(&signal_stack, core::ptr::null_mut());
        let mut action: libc::sigaction = core::mem::zeroed();
        action.sa_sigaction = on_fault as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGSEGV, &action, core::ptr::null_mut());
        // The mask is inherited, and a fault while its signal is blocked kills the process.
        let mut signals = core::mem::zeroed();
        libc::sigaddset(&mut signals, libc::SIGSEGV);
        libc::sigprocmask(libc::SIG_UNBLOCK, &signals, core::ptr::null_mut());
    }
}

extern "C" fn on_fault(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the system passes the signal's details. A code above 0 means that no process sent it.
    let address = unsafe { ((*info).si_code > 0).then(|| (*info).si_addr() as usize) };
    let interrupted_errno = errno();
    let mut stacks = [STACK.get(), C_STACK.get()].into_iter().flatten();
    if address.is_some_and(|address| stacks.any(|stack| extend_stack(stack, address))) {
        return set_errno(interrupted_errno);
    }
    // SAFETY: no preconditions. The signal has its usual effect once this handler returns.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// Returns whether the address is now usable, and was not.
fn extend_stack(stack: &Mapping, address: usize) -> bool {
    let size = stack.size();
    if (stack.start() - GUARD..stack.start()).contains(&address) {
        let setting = crate::settings::LIMITS_SET_BY.get().unwrap_or("BAREML_MAX_STACK");
        fatal(format_args!("out of stack: the limit is {size} bytes (set {setting} to change it)"));
    }
    let offset = address.wrapping_sub(stack.start());
    if offset >= stack.usable_part().start {
        return false;
    }
    // A debugger stops at every fault, so the steps grow with the stack while memory is plentiful.
    let ahead = ((size - offset) / 4).min(budget::available() / 16);
    if stack.extend(offset.saturating_sub(ahead)..size).or_else(|| stack.extend(offset..size)).is_none() {
        fatal(format_args!("out of stack: the system has no more memory to give{TightestLimit}"));
    }
    true
}
