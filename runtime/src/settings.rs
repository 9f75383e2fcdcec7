//! The environment variables that a compiled program reads.

use crate::failure::fatal;
use crate::global::Global;
use alloc::ffi::CString;
use core::ffi::CStr;

/// What a message about a limit tells the user to change, if not the environment.
pub static LIMITS_SET_BY: Global<Option<&str>> = Global::new(None);

pub static MAY_LOAD_GMP: Global<bool> = Global::new(true);

#[derive(Default)]
pub struct Settings {
    pub statistics_file: Option<CString>,
    pub max_heap: Option<usize>,
    pub max_stack: Option<usize>,
    pub stress: Option<StressMode>,
    pub forbids_gmp: bool,
}

/// See `heap::stress`.
#[derive(Clone, Copy)]
pub enum StressMode {
    Period(usize),
    Checked { seed: u64 },
}

impl Settings {
    pub fn from_environment() -> Settings {
        const SIZE: &str = "a size such as 512M or 2G";
        let whole = |name| number(name, |text| text.parse().ok(), "a whole number");
        let positive = |name| whole(name).filter(|&n| n > 0);
        let period = positive(c"BAREML_GC_STRESS").map(StressMode::Period);
        let checked = positive(c"BAREML_CHECKED_RUN").map(|seed| StressMode::Checked { seed: seed as u64 });
        Settings {
            statistics_file: variable(c"BAREML_STATS"),
            max_heap: number(c"BAREML_MAX_HEAP", parse_size, SIZE),
            max_stack: number(c"BAREML_MAX_STACK", parse_size, SIZE),
            stress: checked.or(period),
            forbids_gmp: whole(c"BAREML_GMP") == Some(0),
        }
    }
}

/// An empty variable counts as unset.
fn variable(name: &CStr) -> Option<CString> {
    // SAFETY: the name is a C string, and so is a result that is not null.
    let value = unsafe { CStr::from_ptr(libc::getenv(name.as_ptr()).as_ref().map(|first| first as _)?) };
    (!value.is_empty()).then(|| value.into())
}

fn number(name: &CStr, parse: fn(&str) -> Option<usize>, expected: &str) -> Option<usize> {
    let value = variable(name)?;
    value.to_str().ok().and_then(parse).or_else(|| {
        let (name, value) = (name.to_bytes().escape_ascii(), value.to_bytes().escape_ascii());
        fatal(format_args!("{name} must be {expected}, not \"{value}\""))
    })
}

/// A positive number of bytes, or with K, M, G or T after it, of those powers of 1024.
fn parse_size(text: &str) -> Option<usize> {
    let unit =
        b"KMGT".iter().position(|unit| text.bytes().last().is_some_and(|c| c.eq_ignore_ascii_case(unit)));
    let (digits, shift) = match unit {
        Some(unit) => (text.get(..text.len() - 1)?, 10 * (unit + 1)),
        None => (text, 0),
    };
    digits.parse::<usize>().ok()?.checked_mul(1 << shift).filter(|&bytes| bytes > 0)
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(parse_size("4096"), Some(4096));
        assert_eq!(parse_size("64k"), Some(64 << 10));
        assert_eq!(parse_size("512M"), Some(512 << 20));
        assert_eq!(parse_size("2G"), Some(2 << 30));
    }

    #[test]
    fn anything_else_is_not_a_size() {
        for text in ["", "M", "0", "-1M", "1.5G", "1 M", "1MB", "lots", "99999999999T", "1é"] {
            assert_eq!(parse_size(text), None, "{text}");
        }
    }
}
