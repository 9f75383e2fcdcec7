//! Reports the collector's counts, to the file of `BAREML_STATS` and to the library.

use crate::failure::{FileWriter, warn};
use crate::global::Global;
use crate::{heap, running};
use alloc::boxed::Box;
use alloc::ffi::CString;
use alloc::format;
use core::ffi::CStr;
use core::fmt::Write;

static FILE: Global<Option<&CStr>> = Global::new(None);

/// A pointer, so that a program which cannot ask for the summary does not hold its code.
static WRITE_SUMMARY: Global<Option<fn()>> = Global::new(None);
static SUMMARY_FILE: Global<Option<&CStr>> = Global::new(None);

static INSTRUMENTED: Global<bool> = Global::new(false);

#[unsafe(no_mangle)]
extern "C" fn bareml_instrument() {
    INSTRUMENTED.set(true);
}

pub fn write_at_exit(file: Option<CString>) {
    FILE.set(file.map(lasting));
}

/// For `@MLton gc-summary`. Without a file, it goes to standard error.
pub fn summarise_at_exit(file: Option<CString>) {
    SUMMARY_FILE.set(file.map(lasting));
    WRITE_SUMMARY.set(Some(write_summary));
}

fn lasting(file: CString) -> &'static CStr {
    Box::leak(absolute(&file).unwrap_or(file).into_boxed_c_str())
}

/// A relative path as it is meant now, since the program may change its working folder.
fn absolute(path: &CStr) -> Option<CString> {
    let mut buffer = [0; libc::PATH_MAX as usize];
    // SAFETY: the pointer and the length are those of the buffer.
    if path.to_bytes().starts_with(b"/")
        || unsafe { libc::getcwd(buffer.as_mut_ptr().cast(), buffer.len()) }.is_null()
    {
        return None;
    }
    CString::new([CStr::from_bytes_until_nul(&buffer).ok()?.to_bytes(), b"/", path.to_bytes()].concat()).ok()
}

pub fn report() {
    write_file();
    if let Some(write) = WRITE_SUMMARY.get() {
        write();
    }
}

fn write_summary() {
    let counts = running::statistics();
    let text = format!(
        "total GC time: {} ms\ntotal bytes allocated: {} bytes\nmax bytes live: {} bytes\n\
         minor collections: {}\nmajor collections: {}\n",
        counts.gc_nanoseconds / 1_000_000,
        counts.allocated_bytes,
        counts.max_live_bytes,
        counts.minor_collections,
        counts.major_collections,
    );
    match SUMMARY_FILE.get() {
        Some(path) => write_to(path, "the collector's summary", &text),
        None => _ = FileWriter(libc::STDERR_FILENO).write_str(&text),
    }
}

fn write_file() {
    let Some(path) = FILE.get() else { return };
    let counts = running::statistics();
    let mut json = format!(
        "{{\"allocated_bytes\": {}, \"max_live_bytes\": {}, \"minor_collections\": {}, \
         \"major_collections\": {}, \"compacting_collections\": {}, \"promoted_bytes\": {}, \
         \"gc_seconds\": {}.{:09}",
        counts.allocated_bytes,
        counts.max_live_bytes,
        counts.minor_collections,
        counts.major_collections,
        counts.compacting_collections,
        counts.promoted_bytes,
        counts.gc_nanoseconds / 1_000_000_000,
        counts.gc_nanoseconds % 1_000_000_000,
    );
    if INSTRUMENTED.get() {
        // A cell is freed only to be reused, so the two counts are the same.
        let [reused, indirect_calls] = heap::counters();
        json += &format!(
            ", \"freed_bytes\": {reused}, \"reused_bytes\": {reused}, \"released_bytes\": {}, \
             \"indirect_calls\": {indirect_calls}, \"skipped_fields\": {}, \"remarked_cells\": {}",
            counts.released_bytes, counts.skipped_fields, counts.remarked_cells,
        );
    }
    json += "}\n";
    write_to(path, "BAREML_STATS", &json);
}

fn write_to(path: &CStr, what: &str, text: &str) {
    // SAFETY: the path is a C string.
    let file = unsafe { libc::open(path.as_ptr(), libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC, 0o666) };
    if file < 0 || FileWriter(file).write_str(text).is_err() {
        warn(format_args!("cannot write {what} to \"{}\"", path.to_bytes().escape_ascii()));
    }
    // SAFETY: nothing else has the descriptor, and a negative one is refused.
    unsafe { libc::close(file) };
}

#[unsafe(no_mangle)]
extern "C" fn bareml_gc_microseconds() -> usize {
    running::statistics().gc_nanoseconds / 1000
}

#[unsafe(no_mangle)]
extern "C" fn bareml_gc_allocated_bytes() -> usize {
    running::statistics().allocated_bytes
}

#[unsafe(no_mangle)]
extern "C" fn bareml_gc_live_bytes() -> usize {
    running::statistics().live_bytes
}

#[unsafe(no_mangle)]
extern "C" fn bareml_gc_max_live_bytes() -> usize {
    running::statistics().max_live_bytes
}

#[unsafe(no_mangle)]
extern "C" fn bareml_gc_minor_collections() -> usize {
    running::statistics().minor_collections
}

#[unsafe(no_mangle)]
extern "C" fn bareml_gc_copying_collections() -> usize {
    let counts = running::statistics();
    counts.major_collections - counts.compacting_collections
}

#[unsafe(no_mangle)]
extern "C" fn bareml_gc_compacting_collections() -> usize {
    running::statistics().compacting_collections
}
