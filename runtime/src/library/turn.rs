//! Lets the host's threads use a library one at a time, and keeps apart the rounding modes of the two.
//!
//! The runtime is written for one thread. It does not matter which, since it keeps nothing for each thread, and
//! a call leaves no frame behind on its caller's stack.

use super::LASTING;
use crate::callbacks;
use crate::global::Global;
use crate::numbers::rounding::{TO_NEAREST, bareml_rounding_get, bareml_rounding_set};
use core::sync::atomic::Ordering::Relaxed;

/// The library's own mode, while the host runs.
static ROUNDING: Global<usize> = Global::new(TO_NEAREST);

/// The calling thread's right to use the library, which ends when this is dropped.
pub struct Turn {
    /// Absent if the thread had a turn already: Standard ML has called C, which has called the library.
    hosts_rounding: Option<usize>,
}

impl Turn {
    /// Waits until no other thread has one. A recursive mutex would not do: it knows its holder by a number that
    /// changes if the library forks.
    pub fn take() -> Turn {
        let thread = callbacks::thread();
        // Only this thread ever stores its own number, so no order is needed to see whether it is there.
        if LASTING.holder.load(Relaxed) == thread {
            return Turn { hosts_rounding: None };
        }
        // SAFETY: the mutex is initialised, and never moves.
        unsafe { libc::pthread_mutex_lock(LASTING.lock.as_ptr()) };
        LASTING.holder.store(thread, Relaxed);
        callbacks::hand_to(thread);

        Turn { hosts_rounding: Some(change_rounding(ROUNDING.get())) }
    }

    pub fn is_nested(&self) -> bool {
        self.hosts_rounding.is_none()
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if let Some(mode) = self.hosts_rounding {
            ROUNDING.set(change_rounding(mode));
            LASTING.holder.store(0, Relaxed);
            // SAFETY: this thread locked it.
            unsafe { libc::pthread_mutex_unlock(LASTING.lock.as_ptr()) };
        }
    }
}

/// Returns the earlier mode.
fn change_rounding(mode: usize) -> usize {
    let earlier = bareml_rounding_get();
    if earlier != mode {
        bareml_rounding_set(mode);
    }
    earlier
}
