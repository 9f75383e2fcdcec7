//! Runs the passes: times each, checks the IR after it, and stops there if `--emit` names it.

use crate::back_end::POLISH;
use crate::cli::{CompileOptions, Emit, ProgramOptions};
use crate::failure::Failure;
use crate::render;
use bareml_pipeline::{Build, Ir, Settings, Stage, stages};
use std::time::{Duration, Instant};

/// What `--emit` calls the program before the first pass, and after the last.
const BEFORE_ALL: [&str; 2] = ["elaborate", "core"];
const AFTER_ALL: &str = "ssa";

pub struct Passes {
    verify: bool,
    show_timings: bool,
    timings: Vec<(String, Duration)>,
    verify_time: Duration,
}

/// Fails if `--emit` or `--skip` has a name that no pass has.
pub fn settings(
    program: &ProgramOptions,
    options: &CompileOptions,
    emit: &Emit,
) -> Result<Settings, Failure> {
    let stages = stages();
    let names =
        |wanted: fn(&&Stage) -> bool| Vec::from_iter(stages.iter().filter(wanted).map(|stage| &*stage.name));
    if let Emit::Stage(name) = emit
        && !(BEFORE_ALL.contains(&&**name)
            || name == AFTER_ALL
            || stages.iter().any(|stage| stage.is_named(name)))
    {
        let choices = [
            &["exe", "lib", "shared", "obj", "asm", "clif"],
            &BEFORE_ALL[..],
            &names(|_| true),
            &[AFTER_ALL],
        ]
        .concat();
        return Err(Failure::Usage(format!(
            "--emit: there is no `{name}`; choose from {}",
            choices.join(", ")
        )));
    }
    let is_known = |name: &String| name == POLISH || stages.iter().any(|stage| stage.is_skipped_by(name));
    if let Some(name) = options.skip.iter().find(|name| !is_known(name)) {
        let choices = [&names(|stage| stage.is_optional)[..], &[POLISH]].concat().join(", ");
        return Err(Failure::Usage(format!(
            "--skip: `{name}` is not an optimisation; choose from {choices}"
        )));
    }
    Ok(Settings {
        representation: options.repr,
        analysis: options.optimize().then_some(options.flow),
        skip: options.skip.iter().cloned().chain(options.no_linear.then(|| "linear".into())).collect(),
        instrument: options.instrument,
        verify: program.verify,
    })
}

impl Passes {
    pub fn new(options: &ProgramOptions) -> Passes {
        Passes {
            verify: options.verify,
            show_timings: options.timings,
            timings: vec![],
            verify_time: Duration::ZERO,
        }
    }

    /// Takes the program from elaboration to the back end, or only to the stage with the name `last`. That one is
    /// left unchecked, since a stage that fails its check is the one to look at.
    pub fn run(
        &mut self,
        core: bareml_core::Program,
        mut build: Build,
        last: Option<&str>,
    ) -> Result<Ir, Failure> {
        if last.is_some_and(|last| BEFORE_ALL.contains(&last)) {
            return Ok(Ir::Core(core));
        }
        self.verify("elaborate", || bareml_core::check(&core))?;
        let mut program = Ir::Core(core);
        for stage in stages() {
            let runs = stage.runs(&program, &build);
            if runs {
                program = self.time(&stage.name, || stage.pass.run(program, &mut build));
                build.remarks.drain(..).for_each(|remark| self.remark(&remark));
            }
            if last.is_some_and(|last| stage.is_named(last)) {
                return Ok(program);
            }
            if runs {
                self.verify(&stage.name, || stage.pass.check(&program, &build))?;
            }
        }
        if let (Ir::Ssa(ssa), None) = (&program, last) {
            self.verify("freeing", || bareml_audit::audit(ssa))?;
        }
        Ok(program)
    }

    /// Shows a line under `--timings`.
    pub fn remark(&self, line: &str) {
        if self.show_timings {
            render::to_stderr(line);
        }
    }

    pub fn time<T>(&mut self, name: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = render::progress::during(name, work);
        self.timings.push((name.into(), start.elapsed()));
        result
    }

    /// Makes the check only under `--verify`.
    pub fn verify(&mut self, stage: &str, check: impl FnOnce() -> Result<(), String>) -> Result<(), Failure> {
        if self.verify {
            let start = Instant::now();
            check().map_err(|why| Failure::Internal(format!("the IR is wrong after `{stage}`: {why}")))?;
            self.verify_time += start.elapsed();
        }
        Ok(())
    }

    pub fn report_timings(mut self) {
        if self.verify {
            self.timings.push(("verify".into(), self.verify_time));
        }
        self.timings.push(("total".into(), self.timings.iter().map(|(_, time)| *time).sum()));
        for (name, time) in &self.timings {
            self.remark(&format!("{name:<24}{:>10.1} ms", time.as_secs_f64() * 1000.0));
        }
    }
}
