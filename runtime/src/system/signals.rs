//! What happens to signals, and the timers that send them. In a mask, signal n is bit n - 1.

use super::blank;
use super::errors::fail;
use crate::library;
use core::ffi::c_int;
use core::ptr;
use core::sync::atomic::{AtomicBool, AtomicU64, Ordering};

const SIGNALS: core::ops::RangeInclusive<c_int> = 1..=64;

/// The signals that have come for the program's handlers, and that the library has not yet taken. A flag for each needs
/// only loads and stores, where a shared mask would need atomic updates from outside the C library on AArch64.
static ARRIVED: [AtomicBool; 64] = [const { AtomicBool::new(false) }; 64];

/// Not zero if there may be any. Compiled code reads it at each safe point.
#[unsafe(export_name = "bareml_waiting_signals")]
static WAITING: AtomicU64 = AtomicU64::new(0);

/// If so, a call that a signal has interrupted must go back to the library, for the handler to run.
pub fn any_is_waiting() -> bool {
    WAITING.load(Ordering::Relaxed) != 0
}

#[unsafe(no_mangle)]
extern "C" fn bareml_signals_take() -> u64 {
    if !any_is_waiting() {
        return 0;
    }
    WAITING.store(0, Ordering::SeqCst);
    let arrived = ARRIVED.iter().enumerate().filter(|(_, flag)| flag.load(Ordering::SeqCst));
    arrived.inspect(|(_, flag)| flag.store(false, Ordering::SeqCst)).map(|(bit, _)| 1 << bit).sum()
}

/// Has a signal noted for a handler in Standard ML.
#[unsafe(no_mangle)]
extern "C" fn bareml_signal_catch(signal: c_int) -> c_int {
    extern "C" fn note(signal: c_int) {
        ARRIVED[(signal - 1) as usize % 64].store(true, Ordering::SeqCst);
        WAITING.store(1, Ordering::SeqCst);
    }
    // The runtime needs this one for the stack.
    if signal == libc::SIGSEGV {
        return fail(libc::EINVAL);
    }
    library::signals::remember(signal);
    // SAFETY: the action is a local, and its function only sets flags.
    unsafe {
        let mut action: libc::sigaction = blank();
        (action.sa_sigaction, action.sa_flags) = (note as *const () as usize, libc::SA_ONSTACK);
        // The stack for signals has room for only a few at once.
        libc::sigfillset(&mut action.sa_mask);
        libc::sigaction(signal, &action, ptr::null_mut())
    }
}

/// `SIGSEGV` is left out, since the stack may grow by that signal, and a blocked one would kill the process.
fn set_of(mask: u64) -> libc::sigset_t {
    // SAFETY: zeros are an empty set. The C library refuses the signals that it keeps for itself.
    unsafe {
        let mut set = blank();
        for signal in SIGNALS.filter(|&signal| mask >> (signal - 1) & 1 == 1 && signal != libc::SIGSEGV) {
            libc::sigaddset(&mut set, signal);
        }
        set
    }
}

#[unsafe(no_mangle)]
extern "C" fn bareml_signals_blocked() -> u64 {
    // SAFETY: the set is a local.
    unsafe {
        let mut set = blank();
        libc::sigprocmask(libc::SIG_BLOCK, ptr::null(), &mut set);
        SIGNALS.filter(|&signal| libc::sigismember(&set, signal) == 1).map(|signal| 1 << (signal - 1)).sum()
    }
}

/// Blocks just these signals.
#[unsafe(no_mangle)]
extern "C" fn bareml_signals_block(mask: u64) {
    // SAFETY: the set is a local.
    unsafe { libc::sigprocmask(libc::SIG_SETMASK, &set_of(mask), ptr::null_mut()) };
}

#[unsafe(no_mangle)]
extern "C" fn bareml_signals_suspend(mask: u64) {
    // SAFETY: the set is a local.
    unsafe { libc::sigsuspend(&set_of(mask)) };
}

#[unsafe(no_mangle)]
extern "C" fn bareml_signal_is_ignored(signal: c_int) -> c_int {
    // SAFETY: the action is a local, and is only written.
    unsafe {
        let mut action: libc::sigaction = blank();
        if libc::sigaction(signal, ptr::null(), &mut action) != 0 {
            return -1;
        }
        (action.sa_sigaction == libc::SIG_IGN).into()
    }
}

/// Has a signal ignored, or gives it its default action again.
#[unsafe(no_mangle)]
extern "C" fn bareml_signal_ignore(signal: c_int, ignore: c_int) -> c_int {
    // The runtime's own handler gives `SIGSEGV` its default effect, and must stay to grow the stack.
    if signal == libc::SIGSEGV && ignore == 0 && bareml_signal_is_ignored(signal) == 0 {
        return 0;
    }
    library::signals::remember(signal);
    // SAFETY: neither action runs any code of the program's.
    let previous = unsafe { libc::signal(signal, if ignore != 0 { libc::SIG_IGN } else { libc::SIG_DFL }) };
    if previous == libc::SIG_ERR { -1 } else { 0 }
}

/// Fields: the seconds and microseconds of the interval, and then those of the first wait.
#[unsafe(no_mangle)]
extern "C" fn bareml_set_timer(timer: c_int, fields: &[i64; 4]) -> c_int {
    let time = |at: usize| libc::timeval { tv_sec: fields[at], tv_usec: fields[at + 1] };
    let setting = libc::itimerval { it_interval: time(0), it_value: time(2) };
    // SAFETY: the setting is a local.
    unsafe { libc::setitimer(timer, &setting, ptr::null_mut()) }
}
