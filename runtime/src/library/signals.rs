//! Gives the host its actions back for the signals that a library's Standard ML code has asked to handle or ignore.
//! A handler that stayed would lead into code that may have been unloaded.

use super::is_library;
use crate::global::Global;
use alloc::vec::Vec;
use core::ffi::c_int;
use core::ptr::null;

static HOSTS_ACTIONS: Global<Vec<(c_int, libc::sigaction)>> = Global::new(Vec::new());

/// This comes before each change of a signal's action.
pub fn remember(signal: c_int) {
    // SAFETY: nothing else refers to the list. Zero is a valid `sigaction`, and that one is only written.
    unsafe {
        let (actions, mut action) = (&mut *HOSTS_ACTIONS.as_ptr(), core::mem::zeroed());
        let is_first_change = is_library() && actions.iter().all(|&(changed, _)| changed != signal);
        if is_first_change && libc::sigaction(signal, null(), &mut action) == 0 {
            actions.push((signal, action));
        }
    }
}

#[cfg(all(feature = "standalone", not(test)))]
pub fn restore() {
    // SAFETY: nothing else refers to the list, and each action is one that the system has given.
    unsafe {
        for (signal, action) in &*HOSTS_ACTIONS.as_ptr() {
            libc::sigaction(*signal, action, core::ptr::null_mut());
        }
    }
}
