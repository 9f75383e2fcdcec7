//! Calls from C to Standard ML. The two run as coroutines, each on its own stack.
//!
//! So the ML stack never has C frames under ML frames, and an exported function is called by ordinary ML code: the
//! loop in `basis/system/callbacks.sml`. To the optimiser and the collector, the switches are impure imports.
//!
//! ```text
//! ML side                                     C side
//! bareml_callback_start            ------->   the `reentrant` import runs, and calls an export
//! gets a request                   <-------   bareml_callback
//! calls the ML function
//! bareml_callback_answer           ------->   the export returns, and then the import
//! gets a request of `RETURNED`     <-------
//! bareml_callback_finish
//! ```
//!
//! An import that starts while a request waits runs below that request's frames. So both stacks unwind in order,
//! and calls nest for as long as they have room. No address in the ML stack is kept while ML code runs.

mod loans;
#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
mod switching;

use crate::budget;
use crate::failure::{fatal, out_of_memory};
use crate::faults::GUARD;
use crate::global::Global;
use crate::mapping::{HUGE_PAGE, Mapping, PAGE};
use crate::stack_memory::{C_STACK, STACK};
use alloc::boxed::Box;
use bareml_abi::Request;
use core::ffi::{CStr, c_char};
use core::ptr::{null, null_mut};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Where the ML side has stopped. It is 0 while that side runs, which includes its imports that are not `reentrant`.
static ML_SIDE: Global<usize> = Global::new(0);
/// The innermost request that has no answer yet.
static WAITING: Global<*mut Request> = Global::new(null_mut());
static LAST_TOKEN: Global<u64> = Global::new(0);
/// The system thread that may make requests, or 0 if the C side has never run. Others read nothing but this.
static OWNER: AtomicUsize = AtomicUsize::new(0);

/// Loads a C function's address and arguments from the first place, calls it, and leaves two results in the second.
type Invoke = unsafe extern "C" fn(*const u64, *mut [u64; 2]);

#[repr(C)]
struct Returned {
    request: Request,
    results: [u64; 2],
}

fn returned() -> Returned {
    let request = Request {
        number: Request::RETURNED,
        token: 0,
        wants_collection: 0,
        name: null(),
        outer: null_mut(),
        stack_pointer: 0,
    };
    Returned { request, results: [0; 2] }
}

/// # Safety
/// The request stays where it is until it has been answered.
#[inline(always)]
unsafe fn make_innermost(request: *mut Request) {
    LAST_TOKEN.set(LAST_TOKEN.get() + 1);
    // SAFETY: the caller's promise.
    unsafe { ((*request).token, (*request).outer) = (LAST_TOKEN.get(), WAITING.get()) };
    WAITING.set(request);
}

/// Switches to the ML side, and returns once that has answered.
///
/// # Safety
/// The ML side has stopped.
#[inline(always)]
unsafe fn ask(request: *mut Request) {
    let ml_side = ML_SIDE.get();
    ML_SIDE.set(0);
    // SAFETY: the request is in a frame that waits here.
    unsafe {
        (*request).wants_collection = loans::bareml_loans_from_c().into();
        make_innermost(request);
        switching::switch(&raw mut (*request).stack_pointer, ml_side, request as usize);
    }
}

/// Ends the wait of the innermost request, which must have this token, and gives that.
#[inline(always)]
fn take_turn(token: u64) -> *mut Request {
    let request = WAITING.get();
    // SAFETY: a request that waits is in a frame that has not returned.
    match unsafe { request.as_ref() } {
        Some(waiting) if waiting.token == token => WAITING.set(waiting.outer),
        _ => out_of_turn(),
    }
    request
}

#[cold]
fn out_of_turn() -> ! {
    fatal(format_args!(
        "a call between C and Standard ML returned out of turn: a continuation or a thread has left one or entered it again"
    ))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn bareml_callback(request: *mut Request) {
    // SAFETY: an exported function passes its own request, which has a name.
    unsafe {
        if OWNER.load(Relaxed) != switching::thread() || ML_SIDE.get() == 0 {
            refuse((*request).name);
        }
        ask(request);
    }
}

/// # Safety
/// `name` is a C string.
#[cold]
unsafe fn refuse(name: *const c_char) -> ! {
    // SAFETY: the caller's promise.
    let name = unsafe { CStr::from_ptr(name) }.to_str().unwrap_or_default();
    let is_owner = match OWNER.load(Relaxed) {
        // SAFETY: no preconditions. A process has the number of its first thread.
        0 => unsafe { libc::syscall(libc::SYS_gettid) == libc::getpid().into() },
        owner => owner == switching::thread(),
    };
    if is_owner {
        fatal(format_args!("C called the export `{name}` outside any `_import` that is `reentrant`"))
    }
    fatal(format_args!("C called the export `{name}` from a second system thread"))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_callback_start(invoke: Invoke, arguments: *const u64) -> *mut Request {
    // SAFETY: the C side uses nothing below the place where it has stopped. `invoke` reads the arguments before
    // the ML side goes on.
    unsafe {
        let top = WAITING.get().as_ref().map_or_else(c_stack_top, |waiting| waiting.stack_pointer);
        loans::bareml_loans_to_c();
        switching::begin(ML_SIDE.as_ptr(), top, run, [invoke as usize, arguments as usize, 0]) as *mut Request
    }
}

/// The outermost function of a `reentrant` import on the C side.
unsafe extern "C" fn run(invoke: usize, arguments: usize, _: usize) -> ! {
    let mut returned = returned();
    // SAFETY: `bareml_callback_start` passes what it was given. This request ends without a switch back.
    unsafe {
        core::mem::transmute::<usize, Invoke>(invoke)(arguments as *const u64, &raw mut returned.results);
        ask((&raw mut returned).cast());
    }
    out_of_turn()
}

/// Lets the export return, and gives the next request.
#[unsafe(no_mangle)]
extern "C" fn bareml_callback_answer(token: u64) -> *mut Request {
    let request = take_turn(token);
    loans::bareml_loans_to_c();
    // SAFETY: the C side has stopped there, to wait for this answer.
    unsafe { switching::switch(ML_SIDE.as_ptr(), (*request).stack_pointer, 0) as *mut Request }
}

/// Drops the C side's frames of an import that has returned, once its result has been read.
#[unsafe(no_mangle)]
extern "C" fn bareml_callback_finish(token: u64) {
    take_turn(token);
}

#[unsafe(no_mangle)]
extern "C" fn bareml_callback_waiting() -> *mut Request {
    WAITING.get()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_callback_name(request: *const Request) -> *const c_char {
    // SAFETY: the library passes a request that waits.
    unsafe { (*request).name }
}

fn c_stack_top() -> usize {
    C_STACK.get().unwrap_or_else(reserve_c_stack).end()
}

/// It may be as large as the ML stack, since calls that nest use both. The handler of faults watches both.
#[cold]
fn reserve_c_stack() -> &'static Mapping {
    // C code counts on the 8M that a main thread usually has.
    let wanted = STACK.get().map_or(0, Mapping::size).max(4 * HUGE_PAGE);
    let wanted = wanted.min(budget::limits().address_space / 16);
    let mut sizes = core::iter::successors(Some(wanted), |&size| (size > PAGE).then_some(size / 2));
    let Some(stack) = sizes.find_map(|size| Mapping::guarded(size, GUARD)) else { out_of_memory() };
    let first = (budget::total() / 64).clamp(PAGE, 4 * HUGE_PAGE);
    stack.extend(stack.size().saturating_sub(first)..stack.size()).unwrap_or_else(|| out_of_memory());
    let stack = Box::leak(Box::new(stack));
    C_STACK.set(Some(stack));
    OWNER.store(switching::thread(), Relaxed);
    stack
}

/// For a library, whose C side is its host's stack. Runs the program's top level, and returns once that has come to
/// `Callbacks.serveHost`. The calling thread may then call the exports.
///
/// # Safety
/// As for `machine::enter`.
#[allow(dead_code)]
pub unsafe fn open(main: *const u8, stack_top: usize, allocation_pointer: usize) {
    unsafe extern "C" fn enter(main: usize, stack_top: usize, allocation_pointer: usize) -> ! {
        // SAFETY: `open` passes what it was given.
        unsafe { crate::machine::enter(main as *const u8, stack_top, allocation_pointer) }
    }
    let mut opening = returned();
    let request: *mut Request = (&raw mut opening).cast();
    OWNER.store(switching::thread(), Relaxed);
    // SAFETY: the request is in a frame that waits here, and the rest is the caller's promise.
    unsafe {
        make_innermost(request);
        let arguments = [main as usize, stack_top, allocation_pointer];
        switching::begin(&raw mut (*request).stack_pointer, stack_top, enter, arguments);
    }
}

/// For a library: a number for the calling system thread, which is not 0.
#[allow(dead_code)]
pub fn thread() -> usize {
    switching::thread()
}

/// For a library, while no call is under way: lets this thread make the next ones.
#[allow(dead_code)]
pub fn hand_to(thread: usize) {
    OWNER.store(thread, Relaxed);
}

/// For a library: makes `Callbacks.serveHost` return, and returns once the ML side has called `leave`.
///
/// # Safety
/// `open` has returned, and no call of an export is under way.
#[allow(dead_code)]
pub unsafe fn close() {
    let mut closing = returned();
    // SAFETY: the ML side has stopped in its loop.
    unsafe { ask((&raw mut closing).cast()) };
    ML_SIDE.set(0);
}

/// For a library's ML side, after `close`: goes back to the host for good.
#[allow(dead_code)]
pub fn leave() -> ! {
    // SAFETY: a request that waits is in a frame that has not returned.
    bareml_callback_answer(unsafe { WAITING.get().as_ref() }.map_or(0, |waiting| waiting.token));
    out_of_turn()
}
