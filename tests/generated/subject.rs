//! The compilers and settings that are compared with the reference.

use crate::control::Control;
use crate::process::{self, Finished};
use crate::variants::Variant;
use std::fmt::{self, Display};
use std::path::Path;
use std::process::{Command, Stdio};

/// A mark sets a program's lines apart from Poly/ML's warnings.
const EMIT: &str = "fun emit line = print (\"@\" ^ line ^ \"\\n\")";

/// Poly/ML 5.7.1 fails to compile a subscript that it can see is negative.
const POLY_ML_START: &str =
    "val none = ref 0; structure Array = struct open Array fun sub (a, i) = Array.sub (a, i + !none) end;";
/// With its default heap, Poly/ML spends half of its time collecting.
const POLY_ML_FLAGS: [&str; 5] = ["--gcthreads", "1", "--minheap", "100", "--script"];
/// Seconds of CPU time, each many times what a batch needs. They end a hang soon, however busy the machine is.
const POLY_ML_LIMIT: u32 = 5;
const BAREML_LIMIT: u32 = 40;

pub const CRASHES: &str = "crashes or hangs";

pub enum Subject {
    PolyMl,
    /// It runs once as it is, once with each of these numbers of heap checks between collections, and once
    /// in a checked run with each of these seeds.
    Bareml {
        variant: Variant,
        stress: [u32; 2],
        checked_runs: [u32; 2],
    },
}

pub struct Fault {
    /// Shrinking keeps to one kind, so that it does not slip from one bug to another.
    pub kind: &'static str,
    pub detail: String,
}

/// `start` defines `emit` and `zero`.
pub fn with_prelude(start: &str, control: Option<Control>, programs: &str) -> String {
    let more = control.map(Control::prelude).unwrap_or_default();
    format!("{start}\n{}{more}\n{programs}", include_str!("prelude.sml"))
}

impl Subject {
    pub fn source(&self, control: Option<Control>, programs: &str) -> String {
        match self {
            // Poly/ML is slow on a very large top-level declaration.
            Subject::PolyMl => with_prelude(
                &format!("{POLY_ML_START} {EMIT} val zero = 0"),
                control,
                &programs.replace("\nend\n", "\nend;\n"),
            ),
            // The optimiser cannot know this zero.
            Subject::Bareml { .. } => with_prelude(
                &format!("{EMIT} val zero = length (CommandLine.arguments ())"),
                control,
                programs,
            ),
        }
    }

    pub fn check(&self, control: Option<Control>, programs: &str, expected: &str) -> Result<(), Fault> {
        let folder = tempfile::tempdir().expect("a temporary folder");
        let [source, executable] = ["main.sml", "main"].map(|name| folder.path().join(name));
        std::fs::write(&source, self.source(control, programs)).expect("a temporary file");
        let Subject::Bareml { variant, stress, checked_runs } = self else {
            let mut command = limited(Command::new("poly").args(POLY_ML_FLAGS).arg(source), POLY_ML_LIMIT);
            return compare(run(CRASHES, &mut command)?, expected);
        };
        run("fails to build", &mut build(variant, &source, &executable))?;
        let command = || limited(&variant.machine().command(&executable), BAREML_LIMIT);
        compare(run(CRASHES, &mut command())?, expected)?;
        let run_with = |kind, variable: &str, value: &u32| {
            let verdict =
                run(kind, command().env(variable, value.to_string())).and_then(|ran| compare(ran, expected));
            verdict
                .map_err(|fault| Fault { kind, detail: format!("with {variable}={value}, {}", fault.detail) })
        };
        stress.iter().try_for_each(|period| run_with("fails under stress", "BAREML_GC_STRESS", period))?;
        checked_runs.iter().try_for_each(|seed| run_with("fails a checked run", "BAREML_CHECKED_RUN", seed))
    }
}

fn build(variant: &Variant, source: &Path, executable: &Path) -> Command {
    let compiler = std::env::var_os("BAREML_UNDER_TEST").unwrap_or(env!("CARGO_BIN_EXE_bareml").into());
    let mut command = Command::new(compiler);
    command.arg("build").arg(source).args(variant.flags()).arg("-o").arg(executable);
    for annotation in ["redundantMatch ignore", "nonexhaustiveMatch ignore", "nonexhaustiveBind ignore"] {
        command.args(["--default-ann", annotation]);
    }
    limited(&command, BAREML_LIMIT)
}

fn limited(command: &Command, seconds: u32) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("ulimit -t {seconds} && exec \"$@\""), "sh"]);
    shell.arg(command.get_program()).args(command.get_args());
    shell
}

fn run(kind: &'static str, command: &mut Command) -> Result<Finished, Fault> {
    let ran = process::run(command, Stdio::null()).map_err(|detail| Fault { kind, detail })?;
    if ran.status.success() {
        return Ok(ran);
    }
    Err(Fault { kind, detail: format!("{}\n{:.2000}", ran.status, ran.stderr) })
}

fn compare(ran: Finished, expected: &str) -> Result<(), Fault> {
    let stdout = String::from_utf8_lossy(&ran.stdout);
    let lines = |text| str::lines(text).filter_map(|line| line.strip_prefix('@')).chain(["the end"]);
    let differing =
        lines(expected).zip(lines(&stdout)).enumerate().find(|(_, (wanted, found))| wanted != found);
    differing.map_or(Ok(()), |(index, (wanted, found))| {
        Err(Fault {
            kind: "prints something else",
            detail: format!("line {}: expected {wanted}, found {found}", index + 1),
        })
    })
}

impl Display for Subject {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Subject::Bareml { variant, .. } = self else { return write!(out, "Poly/ML") };
        let flags: String = variant.flags().map(|flag| format!(" {flag}")).collect();
        write!(out, "bareml{flags}")
    }
}
