//! The way that the latest exception has come, for the message about an uncaught one.
//!
//! A raise notes its own return address, and with `-g` those that it passes. A handler that does not match
//! passes the exception on, which adds to them. Without `-g` only the last stretch is noted, when no handler
//! is left. The tables then turn the addresses into lines of the source.

use crate::failure::FileWriter;
use crate::global::Global;
use crate::running::TABLES;
use crate::stack::{self, FrameLink};
use crate::tables::Tables;
use alloc::string::String;
use core::fmt::{self, Write};

const MOST_RUNS: usize = 64;

/// Frames in a row that have one return address.
#[derive(Clone, Copy)]
struct Run {
    return_address: usize,
    frames: usize,
}

/// The stub `bareml_note_raise` writes the first three fields.
#[repr(C)]
pub struct Trace {
    raises: usize,
    origin: usize,
    length: usize,
    /// The last one stands for all the frames that find no room.
    runs: [Run; MOST_RUNS + 1],
}

pub static TRACE: Global<Trace> = Global::new(Trace {
    raises: 0,
    origin: 0,
    length: 0,
    runs: [Run { return_address: 0, frames: 0 }; MOST_RUNS + 1],
});
static KEPT: Global<&str> = Global::new("");

impl Trace {
    #[inline]
    pub fn restart(&mut self, origin: usize) {
        (self.raises, self.origin, self.length) = (self.raises + 1, origin, 0);
    }

    /// # Safety
    /// As for `stack::retrace`, but `link` is that of the function that raises.
    #[cold]
    #[inline(never)]
    pub unsafe fn add_callers(&mut self, link: *mut FrameLink, frame: usize, marks_end: *const usize) {
        // SAFETY: the caller's promise. The stub's own link, which was left out, is too young to have a mark.
        unsafe { stack::retrace(link, frame, marks_end, |return_address| self.add(return_address)) }
    }

    pub fn add(&mut self, return_address: usize) {
        match self.runs.get_mut(self.length.wrapping_sub(1)) {
            Some(last) if last.return_address == return_address || self.length > MOST_RUNS => {
                last.frames += 1
            }
            _ => {
                self.runs[self.length.min(MOST_RUNS)] = Run { return_address, frames: 1 };
                self.length += 1;
            }
        }
    }

    /// Without `-g`, the tables have only raises, and the user's calls of the library.
    fn describe(&self, tables: Tables, text: &mut String) -> fmt::Result {
        let origin = Run { return_address: self.origin, frames: 1 };
        for (index, run) in [&origin].into_iter().chain(&self.runs[..self.length.min(MOST_RUNS)]).enumerate()
        {
            let mut lines = 0;
            for position in tables.source_lines(run.return_address) {
                let verb = if index == 0 && lines == 0 { "raised at" } else { "called from" };
                write!(text, "  {verb} {}:{}", position.file, position.line)?;
                match position.function {
                    Some(function) => writeln!(text, " in {function}")?,
                    None if position.is_library => writeln!(text)?,
                    None => return writeln!(text),
                }
                lines += 1;
            }
            match (lines, run.frames - 1) {
                (0, _) | (_, 0) => {}
                (1, more) => writeln!(text, "  ... and {more} more of that call")?,
                (_, more) => writeln!(text, "  ... and {more} more of those {lines} calls")?,
            }
        }
        if self.length > MOST_RUNS && tables.is_detailed() {
            writeln!(text, "  ... and {} more frames", self.runs[MOST_RUNS].frames)?;
        }
        Ok(())
    }
}

#[unsafe(no_mangle)]
extern "C" fn bareml_raise_count() -> usize {
    // SAFETY: no raise is under way.
    unsafe { (*TRACE.as_ptr()).raises }
}

/// Making an exception's message may raise others, so the lines are made first and written afterwards.
#[unsafe(no_mangle)]
extern "C" fn bareml_trace_keep() {
    let mut text = String::new();
    if let Some(tables) = TABLES.get() {
        // SAFETY: no raise is under way. Writing to a string cannot fail.
        let _ = unsafe { &*TRACE.as_ptr() }.describe(tables, &mut text);
    }
    KEPT.set(text.leak());
}

#[unsafe(no_mangle)]
extern "C" fn bareml_trace_write() {
    // There is nowhere to report a failure.
    let _ = FileWriter(libc::STDERR_FILENO).write_str(KEPT.get());
}
