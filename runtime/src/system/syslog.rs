//! The system's log.

use crate::global::Global;
use alloc::ffi::CString;
use core::ffi::{CStr, c_char, c_int};

/// The C library keeps the address of the name, and the collector would move the program's string.
static NAME: Global<Option<CString>> = Global::new(None);

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_syslog_open(name: *const c_char, flags: c_int, facility: c_int) {
    // SAFETY: the library passes a C string. The earlier name is freed only once it has been replaced.
    unsafe {
        let name = CString::from(CStr::from_ptr(name));
        libc::openlog(name.as_ptr(), flags, facility);
        *NAME.as_ptr() = Some(name);
    }
}

/// For a library that is about to free the name, which the host's next message would read.
#[cfg(all(feature = "standalone", not(test)))]
pub fn withdraw_name() {
    // SAFETY: nothing else refers to the name. Closing the log makes the C library forget it.
    unsafe {
        if (*NAME.as_ptr()).is_some() {
            libc::closelog();
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_syslog_write(level: c_int, message: *const c_char) {
    // SAFETY: the format takes one C string, which the library passes.
    unsafe { libc::syslog(level, c"%s".as_ptr(), message) }
}
