//! Many programs in one file, so that they share the cost of starting each compiler.

use crate::code::Code;
use crate::control::Control;
use crate::shrink::shrink;
use crate::subject::{CRASHES, Fault, Subject};
use crate::{generate, reference};
use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

/// A program, and what the reference says that it prints.
pub type Sample = (Code, String);

/// Those of the seeds' programs that the reference finishes.
pub fn samples(seeds: Range<u64>, extensions: bool, control: Option<Control>) -> Result<Vec<Sample>, String> {
    let all = Vec::from_iter(seeds.map(|seed| match control {
        Some(control) => generate::control::program(seed, control),
        None => generate::program(seed, extensions),
    }));
    let outputs = reference::outputs(&all.iter().map(Code::to_string).collect::<String>(), control)?;
    assert_eq!(outputs.len(), all.len(), "each program prints its first line");
    Ok(all.into_iter().zip(outputs).filter_map(|(code, output)| Some((code, output?))).collect())
}

pub struct Trial<'a> {
    /// For the file that a failing program is saved in.
    pub name: &'a str,
    pub subject: &'a Subject,
    pub control: Option<Control>,
    pub shrinking: Duration,
}

impl Trial<'_> {
    /// Gives the number that agree. That is all of them, but for any that Poly/ML cannot compile: it has bugs too.
    pub fn run(&self, samples: &[Sample]) -> Result<usize, String> {
        match self.check(samples) {
            Ok(()) => Ok(samples.len()),
            Err(fault) if fault.kind != CRASHES || !matches!(self.subject, Subject::PolyMl) => {
                Err(self.explain(samples, fault))
            }
            Err(_) if samples.len() == 1 => Ok(0),
            Err(_) => halves(samples).map(|half| self.run(half)).sum(),
        }
    }

    fn check(&self, samples: &[Sample]) -> Result<(), Fault> {
        let (text, expected): (String, String) =
            samples.iter().map(|(code, output)| (code.to_string(), &output[..])).unzip();
        self.subject.check(self.control, &text, &expected)
    }

    /// Describes the smallest failing program that can be found in the time.
    fn explain(&self, mut samples: &[Sample], mut fault: Fault) -> String {
        let (subject, kind, deadline) = (self.subject, fault.kind, Instant::now() + self.shrinking);
        let mut is_same = |verdict: Result<(), Fault>| {
            verdict.err().filter(|found| found.kind == kind).map(|found| fault = found).is_some()
        };
        while samples.len() > 1
            && Instant::now() < deadline
            && let Some(half) = halves(samples).find(|half| is_same(self.check(half)))
        {
            samples = half;
        }
        let code = Code::joined(samples.iter().map(|(code, _)| code.clone().optional()), "");
        let smallest = shrink(code, deadline, |text| {
            let expected = reference::outputs(text, self.control)
                .ok()
                .and_then(|outputs| outputs.into_iter().collect::<Option<String>>());
            expected.is_some_and(|expected| is_same(subject.check(self.control, text, &expected)))
        });

        let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(self.name).with_extension("sml");
        let saved = match std::fs::write(&file, subject.source(self.control, &smallest.to_string())) {
            Ok(()) => format!("saved with its prelude as {}", file.display()),
            Err(why) => format!("not saved: {why}"),
        };
        format!("{subject} {kind}: {}\n--- shrunk, and {saved}\n{smallest}", fault.detail)
    }
}

fn halves(samples: &[Sample]) -> impl Iterator<Item = &[Sample]> {
    samples.chunks(samples.len().div_ceil(2))
}
