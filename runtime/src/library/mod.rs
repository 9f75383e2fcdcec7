//! The runtime as a part of a library, which is a guest in a process of some other language, its *host*.
//!
//! The linker gives each library a private copy of the runtime. That copy sets nothing that belongs to the whole
//! process, such as a signal's handler. The code that would asks `is_library`.

#[cfg(all(feature = "standalone", not(test)))]
mod blocks;
#[cfg(all(feature = "standalone", not(test)))]
mod interface;
pub mod signals;
#[cfg(all(feature = "standalone", not(test)))]
mod turn;

#[cfg(all(feature = "standalone", not(test)))]
pub use blocks::Listed;

use crate::global::Global;
use bareml_abi::LibraryRecord;
use core::ptr::{null, null_mut};
use core::sync::atomic::AtomicUsize;

/// The only variable that closing does not reset. See `turn` for the lock and its holder.
#[repr(C)]
#[cfg_attr(any(test, not(feature = "standalone")), allow(dead_code))]
struct Lasting {
    record: Global<LibraryRecord>,
    lock: Global<libc::pthread_mutex_t>,
    holder: AtomicUsize,
}

#[unsafe(export_name = "bareml_library_record")]
#[unsafe(link_section = ".data.bareml_library_record")]
static LASTING: Lasting = Lasting {
    record: Global::new(LibraryRecord { name: null(), data: [null_mut(); 2], zeros: [null_mut(); 2] }),
    lock: Global::new(libc::PTHREAD_MUTEX_INITIALIZER),
    holder: AtomicUsize::new(0),
};

/// Set once Standard ML has begun to end the whole process. The host's exit actions may then close the library.
pub static IS_EXITING: Global<bool> = Global::new(false);

fn record() -> &'static LibraryRecord {
    // SAFETY: only the loader writes to it.
    unsafe { &*LASTING.record.as_ptr() }
}

pub fn is_library() -> bool {
    !record().name.is_null()
}
