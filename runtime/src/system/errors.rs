//! `errno`, and the names that the Basis Library gives its values.

use core::ffi::{CStr, c_char, c_int};

pub fn errno() -> c_int {
    // SAFETY: the C library's `errno` is always there.
    unsafe { *libc::__errno_location() }
}

pub fn set_errno(code: c_int) {
    // SAFETY: as in `errno`.
    unsafe { *libc::__errno_location() = code }
}

/// Sets `errno`, and gives the result of a call that failed.
pub fn fail(code: c_int) -> c_int {
    set_errno(code);
    -1
}

#[rustfmt::skip]
const NAMES: &[(c_int, &CStr)] = {
    use libc::*;
    &[
        (EACCES, c"acces"), (EAGAIN, c"again"), (EBADF, c"badf"), (EBADMSG, c"badmsg"), (EBUSY, c"busy"),
        (ECANCELED, c"canceled"), (ECHILD, c"child"), (EDEADLK, c"deadlk"), (EDOM, c"dom"),
        (EDQUOT, c"dquot"), (EEXIST, c"exist"), (EFAULT, c"fault"), (EFBIG, c"fbig"), (EILSEQ, c"ilseq"),
        (EINPROGRESS, c"inprogress"), (EINTR, c"intr"), (EINVAL, c"inval"), (EIO, c"io"),
        (EISDIR, c"isdir"), (ELOOP, c"loop"), (EMFILE, c"mfile"), (EMLINK, c"mlink"),
        (EMSGSIZE, c"msgsize"), (ENAMETOOLONG, c"nametoolong"), (ENFILE, c"nfile"), (ENODEV, c"nodev"),
        (ENOENT, c"noent"), (ENOEXEC, c"noexec"), (ENOLCK, c"nolck"), (ENOMEM, c"nomem"),
        (ENOSPC, c"nospc"), (ENOSYS, c"nosys"), (ENOTDIR, c"notdir"), (ENOTEMPTY, c"notempty"),
        (ENOTSUP, c"notsup"), (ENOTTY, c"notty"), (ENXIO, c"nxio"), (EOVERFLOW, c"overflow"),
        (EPERM, c"perm"), (EPIPE, c"pipe"), (ERANGE, c"range"), (EROFS, c"rofs"), (ESPIPE, c"spipe"),
        (ESRCH, c"srch"), (ESTALE, c"stale"), (ETIMEDOUT, c"timedout"), (E2BIG, c"toobig"),
        (ETXTBSY, c"txtbsy"), (EXDEV, c"xdev"),
    ]
};

#[unsafe(no_mangle)]
extern "C" fn bareml_errno() -> c_int {
    errno()
}

#[unsafe(no_mangle)]
extern "C" fn bareml_errno_clear() {
    set_errno(0);
}

/// Whether the call that just failed was interrupted by a signal.
#[unsafe(no_mangle)]
extern "C" fn bareml_interrupted() -> c_int {
    (errno() == libc::EINTR).into()
}

/// Null for an error that has no name.
#[unsafe(no_mangle)]
extern "C" fn bareml_error_name(code: c_int) -> *const c_char {
    NAMES.iter().find(|entry| entry.0 == code).map_or(core::ptr::null(), |entry| entry.1.as_ptr())
}

/// 0 for a name that no error has.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_error_code(name: *const c_char) -> c_int {
    // SAFETY: the library passes a C string.
    let name = unsafe { CStr::from_ptr(name) };
    NAMES.iter().find(|entry| entry.1 == name).map_or(0, |entry| entry.0)
}

#[unsafe(no_mangle)]
extern "C" fn bareml_errno_set(code: c_int) {
    set_errno(code);
}
