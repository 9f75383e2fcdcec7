//! Compares bareml, Poly/ML and the reference interpreter on generated programs: see docs/testing.md.

mod batch;
mod big_integers;
mod code;
mod control;
#[path = "../../compiler/driver/src/files.rs"]
mod files;
mod generate;
#[allow(dead_code, reason = "the variants need only its type")]
#[path = "../harness/header.rs"]
mod header;
#[path = "../harness/machines.rs"]
mod machines;
#[path = "../harness/process.rs"]
mod process;
mod reference;
mod scalars;
mod shrink;
mod subject;
#[allow(dead_code, reason = "only the full matrix is used")]
#[path = "../harness/variants.rs"]
mod variants;

use control::Control;
use libtest_mimic::{Arguments, Completion, Trial};
use std::collections::BTreeMap;
use std::ops::Range;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, thread};
use subject::Subject;

const BATCH: u64 = 50;
/// With a smaller share of a batch than this, something is wrong with the generator or with the peer.
const FEWEST_COMPARED_PERCENT: usize = 80;
/// Each kind of `Control` has a batch of this many programs, for every `CONTROL_ONE_IN` batches of the others.
const CONTROL_BATCH: u64 = 12;
const CONTROL_ONE_IN: u64 = 3;
const QUICK_SEEDS: &str = "350..500";
/// One batch in this many uses the extensions, and so is not given to Poly/ML.
const EXTENDED_ONE_IN: u64 = 8;
/// The interpreter and the type checker recurse.
const STACK_BYTES: usize = 256 << 20;

/// How many programs each line of the summary holds for.
static TALLY: Mutex<BTreeMap<String, usize>> = Mutex::new(BTreeMap::new());
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
struct Effort {
    /// How many random settings a batch is built with, after the default.
    mixtures: usize,
    shrinking: Duration,
    with_poly_ml: bool,
}

fn main() -> Result<ExitCode, String> {
    let seeds = env::var("BAREML_SEEDS").unwrap_or(QUICK_SEEDS.into());
    let seeds = range(&seeds).ok_or("BAREML_SEEDS must be like 0..10000")?;
    let effort = Effort {
        mixtures: number("BAREML_MIXTURES", 3)?.into(),
        shrinking: Duration::from_secs(number("BAREML_SHRINK_SECONDS", 120)?.into()),
        with_poly_ml: number("BAREML_POLY_ML", 1)? != 0,
    };
    let stops_at_failure = number("BAREML_FAIL_FAST", 0)? != 0;

    let mut trials = vec![Trial::test("shrinking", shrink::finds_the_core_of_a_failure)];
    // A batch is the same whatever range it is part of, so that a failure can be repeated alone.
    let batches = (seeds.start / BATCH..seeds.end.div_ceil(BATCH)).flat_map(|number| {
        let controls = Control::ALL.into_iter().filter(move |_| number % CONTROL_ONE_IN == 0);
        [None].into_iter().chain(controls.map(Some)).map(move |control| (number, control))
    });
    trials.extend(batches.map(|(number, control)| {
        let kind = control.map_or("seeds".into(), |control| format!("control-{}", control.name()));
        let name = format!("{kind}-{}-{}", number * BATCH, (number + 1) * BATCH);
        Trial::ignorable_test(name.clone(), move || {
            if stops_at_failure && HAS_FAILED.load(Ordering::Relaxed) {
                return Ok(Completion::ignored_with("another batch has failed"));
            }
            let work = move || test_batch(&name, number, control, effort);
            let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
            let verdict = worker.join().unwrap_or(Err("it panicked".into()));
            HAS_FAILED.fetch_or(verdict.is_err(), Ordering::Relaxed);
            Ok(verdict.map(|()| Completion::Completed)?)
        })
    }));
    let conclusion = libtest_mimic::run(&Arguments::from_args(), trials);
    TALLY.lock().unwrap().iter().for_each(|(what, count)| println!("{count:>7} {what}"));
    Ok(conclusion.exit_code())
}

fn number(variable: &str, default: u16) -> Result<u16, String> {
    env::var(variable).map_or(Ok(default), |text| text.parse().map_err(|why| format!("{variable}: {why}")))
}

fn range(text: &str) -> Option<Range<u64>> {
    let (start, end) = text.split_once("..")?;
    Some(start.parse::<u32>().ok()?.into()..end.parse::<u32>().ok()?.into()).filter(|range| !range.is_empty())
}

fn test_batch(name: &str, number: u64, control: Option<Control>, effort: Effort) -> Result<(), String> {
    let Effort { mixtures, shrinking, with_poly_ml } = effort;
    let extensions = number % EXTENDED_ONE_IN == EXTENDED_ONE_IN - 1;
    let first = number * BATCH + control.map_or(0, |control| control as u64 * CONTROL_BATCH);
    let size = if control.is_some() { CONTROL_BATCH } else { BATCH };
    let samples = batch::samples(first..first + size, extensions, control)?;
    let agreeing =
        |subject: &Subject| match (batch::Trial { name, subject, control, shrinking }).run(&samples)? {
            count if count < size as usize * FEWEST_COMPARED_PERCENT / 100 => {
                Err(format!("only {count} programs could be compared with {subject}"))
            }
            count => Ok(count),
        };
    let mut counts = BTreeMap::from([
        ("agree".to_owned(), samples.len()),
        ("set aside, as the interpreter does not finish them".to_owned(), size as usize - samples.len()),
    ]);
    if let Some(control) = control {
        counts.insert(format!("of them use {}", control.name()), samples.len());
    } else if with_poly_ml && !extensions {
        counts.insert("of them also under Poly/ML".into(), agreeing(&Subject::PolyMl)?);
    }
    let mut rng = fastrand::Rng::with_seed(number + control.map_or(0, |_| first << 32));
    // These programs test the optimiser, and the way of linking would only cost time.
    let choices_off = variants::C_LINKS.iter().map(|choice| choice.name.into()).collect();
    let header = header::Header { choices_off, ..Default::default() };
    let mut variants = variants::variants(name, &header, variants::Matrix::Full);
    // Checking the IRs adds half to the time, so the default build goes without.
    variants[0] = variants::Variant::unverified();
    // Each choice halves a combination's chance, and one that turns freeing or polish off counts thrice. Otherwise
    // most builds would leave out what half of the programs are aimed at.
    let halvings = |name| if ["O0", "no-linear", "unpolished"].contains(&name) { 3 } else { 1 };
    variants[1..]
        .sort_by_cached_key(|variant| u64::from(rng.u32(..)) << variant.names().map(halvings).sum::<u32>());
    if let Ok(choice) = env::var("BAREML_CHOICE") {
        variants.retain(|variant| variant.names().any(|name| name == choice));
        variants.first().ok_or("BAREML_CHOICE must be a choice of the cases, such as aarch64")?;
    }
    for variant in variants.into_iter().take(1 + mixtures) {
        counts.extend(variant.names().map(|name| (format!("of them also with {name}"), samples.len())));
        // A short period promotes nearly every cell. A long one lets a whole region pass between two collections.
        let stress = [rng.u32(3..40), rng.u32(40..120)];
        let checked_runs = [rng.u32(1..1 << 30), rng.u32(1..1 << 30)];
        agreeing(&Subject::Bareml { variant, stress, checked_runs })?;
    }
    let mut tally = TALLY.lock().unwrap();
    counts.into_iter().for_each(|(what, count)| *tally.entry(what).or_default() += count);
    Ok(())
}
