//! Waiting for any of several descriptors, for `OS.IO.poll` and `Socket.select`.
//!
//! Both may name a descriptor many times, and give nothing only when their time is up. C's `poll` differs in
//! each: it refuses more entries than the process may have open files, and it returns for a hang-up or an
//! error that nobody asked about. C's `select` would do, but cannot take a descriptor above 1023.

use super::blank;
use super::clock::bareml_clock;
use super::errors::{errno, fail};
use alloc::vec::Vec;
use core::ffi::{c_int, c_short};
use core::time::Duration;
use core::{ptr, slice};
use libc::{POLLERR, POLLHUP, POLLIN, POLLNVAL, POLLOUT, pollfd};

/// A hang-up ends every wait at once, so a descriptor with one that is of no interest must be left out. But
/// it may yet become ready, as when another process connects the socket, so it is looked at this often.
const RECHECK_INTERVAL: Duration = Duration::from_millis(100);

/// `requests` holds `count` pairs of a descriptor and its events, and each set of events is replaced
/// by those that are ready. A negative number of seconds means no time limit. If `as_select` is set, a socket
/// with no connection is ready for input.
#[unsafe(no_mangle)]
unsafe extern "C" fn bareml_poll(
    requests: *mut [i64; 2],
    count: usize,
    seconds: i64,
    nanoseconds: i64,
    as_select: c_int,
) -> c_int {
    // SAFETY: the array has that many pairs.
    let requests = unsafe { slice::from_raw_parts_mut(requests, count) };
    let limit = u64::try_from(seconds).ok().map(|seconds| Duration::new(seconds, nanoseconds as u32));
    let mut entries = one_for_each_descriptor(requests);
    if let Err(error) = wait_until_ready(&mut entries, limit, as_select != 0) {
        return fail(error);
    }
    for [descriptor, events] in requests {
        let entry = entries[entries.partition_point(|entry| i64::from(entry.fd) < *descriptor)];
        *events &= i64::from(entry.revents);
    }
    0
}

/// In order of descriptor, each with all the events that are asked of it.
fn one_for_each_descriptor(requests: &[[i64; 2]]) -> Vec<pollfd> {
    let entry = |&[fd, events]: &[i64; 2]| pollfd { fd: fd as _, events: events as _, revents: 0 };
    let mut requested: Vec<pollfd> = requests.iter().map(entry).collect();
    requested.sort_unstable_by_key(|entry| entry.fd);
    let merge =
        |same: &[pollfd]| pollfd { events: same.iter().fold(0, |all, one| all | one.events), ..same[0] };
    requested.chunk_by(|one, next| one.fd == next.fd).map(merge).collect()
}

/// Leaves in `revents` the events that were asked for and are ready, which are none only after `limit`.
fn wait_until_ready(entries: &mut [pollfd], limit: Option<Duration>, as_select: bool) -> Result<(), c_int> {
    let now = || Duration::from_nanos(bareml_clock(1) as u64);
    let start = now();
    let time_left = || limit.map(|limit| limit.saturating_sub(now() - start));
    loop {
        wait(entries, time_left())?;
        if entries.iter().any(|entry| entry.revents & POLLNVAL != 0) {
            return Err(libc::EBADF);
        }
        let mut quiet: Vec<pollfd> = entries.iter().copied().filter(|entry| entry.revents == 0).collect();
        entries.iter_mut().for_each(|entry| entry.revents = ready_events(entry, as_select));
        let left = time_left();
        if entries.iter().any(|entry| entry.revents != 0) || left == Some(Duration::ZERO) {
            return Ok(());
        }
        if super::signals::any_is_waiting() {
            return Err(libc::EINTR);
        }
        wait(&mut quiet, Some(left.map_or(RECHECK_INTERVAL, |left| left.min(RECHECK_INTERVAL))))?;
    }
}

/// A signal ends the wait with no events.
fn wait(entries: &mut [pollfd], limit: Option<Duration>) -> Result<(), c_int> {
    entries.iter_mut().for_each(|entry| entry.revents = 0);
    let limit = limit
        .map(|limit| libc::timespec { tv_sec: limit.as_secs() as _, tv_nsec: limit.subsec_nanos().into() });
    let limit = limit.as_ref().map_or(ptr::null(), ptr::from_ref);
    // SAFETY: the pointer and the count are those of a slice, and the limit is a local or null.
    let result = unsafe { libc::ppoll(entries.as_mut_ptr(), entries.len() as _, limit, ptr::null()) };
    if result >= 0 || errno() == libc::EINTR { Ok(()) } else { Err(errno()) }
}

/// After a hang-up or an error a transfer returns at once, and a pipe shows the end of its input in no other
/// way. A socket shows that end as input, so one with only a hang-up has never had a connection.
fn ready_events(entry: &pollfd, as_select: bool) -> c_short {
    let implied = match entry.revents & (POLLHUP | POLLERR) {
        0 => 0,
        POLLHUP if !as_select && is_socket(entry.fd) => POLLOUT,
        _ => POLLIN | POLLOUT,
    };
    (entry.revents | implied) & entry.events
}

fn is_socket(descriptor: c_int) -> bool {
    // SAFETY: a structure of numbers.
    let mut status: libc::stat = unsafe { blank() };
    // SAFETY: the pointer is to a local.
    let result = unsafe { libc::fstat(descriptor, &mut status) };
    result == 0 && status.st_mode & libc::S_IFMT == libc::S_IFSOCK
}
