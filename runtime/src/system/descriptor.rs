//! Reading, writing and controlling open files.

use super::errors::{errno, fail};
use super::{blank, signals};
use core::ffi::{c_int, c_short};

/// Makes a read or write wait until it can proceed, even on a descriptor in non-blocking mode. A signal
/// ends the wait only if it has a handler in Standard ML.
fn patiently(descriptor: c_int, events: c_short, transfer: impl Fn() -> isize) -> isize {
    loop {
        let count = transfer();
        if count >= 0 || !matches!(errno(), libc::EINTR | libc::EAGAIN) {
            return count;
        }
        if signals::any_is_waiting() {
            return fail(libc::EINTR) as isize;
        }
        if errno() == libc::EAGAIN {
            // SAFETY: the pointer is to one entry. A failure shows in the next transfer.
            unsafe { libc::poll(&mut libc::pollfd { fd: descriptor, events, revents: 0 }, 1, -1) };
        }
    }
}

/// Waits until some of the bytes can be written, and gives their number.
pub fn write_some(descriptor: c_int, bytes: &[u8]) -> isize {
    // SAFETY: the pointer and the length are those of a slice.
    let write = || unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) };
    patiently(descriptor, libc::POLLOUT, write)
}

/// Unless `wait` is set, a descriptor in non-blocking mode may fail with `EAGAIN`.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_read(
    fd: c_int,
    bytes: *mut u8,
    start: usize,
    count: usize,
    wait: c_int,
) -> isize {
    // SAFETY: the range is inside an array.
    let read = || unsafe { libc::read(fd, bytes.add(start).cast(), count) };
    if wait != 0 { patiently(fd, libc::POLLIN, read) } else { read() }
}

/// As `bareml_read`.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_write(
    fd: c_int,
    bytes: *const u8,
    start: usize,
    count: usize,
    wait: c_int,
) -> isize {
    // SAFETY: the range is inside a sequence.
    let write = || unsafe { libc::write(fd, bytes.add(start).cast(), count) };
    if wait != 0 { patiently(fd, libc::POLLOUT, write) } else { write() }
}

/// The index of the first newline from `start` up to `stop`, or else `stop`.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_find_newline(text: *const u8, start: usize, stop: usize) -> usize {
    // SAFETY: the range is inside a string.
    let found = unsafe { libc::memchr(text.add(start).cast(), b'\n'.into(), stop - start) };
    if found.is_null() { stop } else { found.addr() - text.addr() }
}

/// For the commands that take an int or nothing.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_fcntl(descriptor: c_int, command: c_int, argument: c_int) -> c_int {
    // SAFETY: the library passes no command that takes a pointer.
    unsafe { libc::fcntl(descriptor, command, argument) }
}

/// For the commands that take a lock. Fields, in and out: type, whence, start, length, process.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_lock(descriptor: c_int, command: c_int, fields: &mut [i64; 5]) -> c_int {
    // SAFETY: a structure of numbers.
    let mut lock: libc::flock = unsafe { blank() };
    (lock.l_type, lock.l_whence) = (fields[0] as _, fields[1] as _);
    (lock.l_start, lock.l_len, lock.l_pid) = (fields[2], fields[3], fields[4] as _);
    // SAFETY: the library passes only commands that take a pointer to a lock.
    let result = unsafe { libc::fcntl(descriptor, command, &raw mut lock) };
    *fields = [lock.l_type.into(), lock.l_whence.into(), lock.l_start, lock.l_len, lock.l_pid.into()];
    result
}
