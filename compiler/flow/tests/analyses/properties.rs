//! Soundness and the orders of precision, on random programs. `FLOW_SEEDS=N` tries N of each kind.

use crate::generate::{self, Language};
use crate::{Labelled, on_large_stack, solve};
use bareml_core::{Con, Dec, Expr, ExprKind, Program, Tag};
use bareml_flow::{Callees, Cuts, Model, Source, Tracking, copy_by_flow};
use bareml_interpret::{Host, Interpreter, Value};
use std::collections::BTreeMap;

const ANALYSES: &str =
    "simple graph 0cfa types types:0 types:1 types:2 types:3 let poly poly:simple intersection";

/// Each chain runs from more precise to less.
const ORDERS: [&str; 3] = [
    // JWW, section 4. Unification merges whatever 0CFA passes on.
    "let types types:3 types:2 types:1 types:0 0cfa types:0 simple",
    // Thesis, chapter 5.
    "poly graph",
    // Section 8.4.
    "poly poly:simple",
];
/// Thesis, chapters 3, 5 and 6, and sections 4.3, 8.1 and 8.4, for programs without polymorphic types.
const THESIS_ORDERS: [&str; 3] =
    ["intersection poly graph simple", "intersection 0cfa graph", "poly poly:simple simple"];

#[derive(Default)]
struct Calls<'p>(Vec<(&'p Expr, &'p Expr)>);

impl<'p> Host<'p> for Calls<'p> {
    fn on_call(&mut self, call: &'p Expr, lambda: &'p Expr) {
        self.0.push((call, lambda));
    }
}

/// The calls that the program makes, and its result if it has one.
fn run(program: &Program) -> (Calls<'_>, Option<Vec<bool>>) {
    let mut interpreter = Interpreter::new(program, Calls::default(), 100_000);
    interpreter.depth = 500;
    let Some(Dec::Val { var, .. }) = program
        .decs
        .iter()
        .rfind(|dec| matches!(dec, Dec::Val { var, .. } if program.vars[*var].name == "result"))
    else {
        panic!("there is no result")
    };
    let result = interpreter.run().ok().map(|()| {
        let Some(Value::Record(fields)) = interpreter.global(*var) else {
            panic!("the result is not a tuple")
        };
        fields.iter().map(|field| matches!(field.1, Value::Constructed(Tag::Data(Con::TRUE), ..))).collect()
    });
    (interpreter.host, result)
}

/// Checks one analysis against a run, and returns its answer for every point.
fn sound_answers(model: &Model, analysis: &str, calls: &Calls, context: &str) -> Option<Vec<Vec<Source>>> {
    let mut flow = solve(model, analysis).ok()?;
    let answers = model.points.keys().map(|point| flow.sources(point)).collect::<Result<_, _>>().ok()?;
    let callees = Callees::new(&mut flow).ok()?;
    for &(call, lambda) in &calls.0 {
        let ExprKind::App(operator, _, Some(call_id)) = &call.kind else { panic!("a call has no id") };
        let ExprKind::Lambda(.., Some(lambda_id)) = lambda.kind else { panic!("a lambda has no id") };
        let predicted = flow.functions(model.point_of(operator).unwrap()).ok()?;
        assert!(
            predicted.iter().any(|&source| Some(model.sources[source].point) == model.point_of(lambda))
                && callees.may_call(*call_id, lambda_id),
            "{analysis} misses that {:?} calls {:?} in {context}",
            call.span,
            lambda.span,
        );
    }
    Some(answers)
}

fn check(language: Language, orders: &[&str]) {
    let seeds = std::env::var("FLOW_SEEDS").map_or(150, |count| count.parse().unwrap());
    let (mut calls_seen, mut finished, mut strict) = (0, BTreeMap::new(), BTreeMap::new());
    let mut rounds_with_cuts = 0;
    for seed in 0..seeds {
        let text = generate::program(language, seed);
        let (program, context) = (Labelled::new(&text).program, format!("seed {seed}:\n{text}"));
        let (calls, result) = run(&program);
        calls_seen += calls.0.len() as u64;
        let model =
            Model::new(&program, if seed % 2 == 0 { Tracking::Functions } else { Tracking::Everything });
        let answers = |analysis| Some((analysis, sound_answers(&model, analysis, &calls, &context)?));
        let answers: BTreeMap<_, _> = ANALYSES.split(' ').filter_map(answers).collect();
        answers.keys().for_each(|&analysis| *finished.entry(analysis).or_insert(0) += 1);
        for chain in orders {
            let chain: Vec<&str> = chain.split(' ').collect();
            for (&finer, &coarser) in chain.iter().zip(&chain[1..]) {
                let Some((fine, coarse)) = answers.get(finer).zip(answers.get(coarser)) else { continue };
                let is_subset =
                    |(fine, coarse): (&Vec<_>, &Vec<_>)| fine.iter().all(|one| coarse.contains(one));
                assert!(fine.iter().zip(coarse).all(is_subset), "{finer} exceeds {coarser} in {context}");
                *strict.entry((finer, coarser)).or_insert(0) += u64::from(fine != coarse);
            }
        }
        // Whatever is cut, the calls that were made must still be found.
        let (mut cuts, analysis) = (Cuts::default(), ANALYSES.split(' ').cycle().nth(seed as usize).unwrap());
        loop {
            let model = Model::without(&cuts, &program, Tracking::Everything);
            sound_answers(&model, analysis, &calls, &context);
            let Ok(found) = solve(&model, analysis).and_then(|mut flow| Cuts::find(&mut flow)) else { break };
            if !cuts.add(found) {
                break;
            }
            rounds_with_cuts += 1;
        }
        let copied = copy_by_flow(&mut solve(&model, "poly").unwrap(), true).unwrap();
        assert_eq!(bareml_core::check(&copied), Ok(()), "{context}");
        assert!(result.is_none() || run(&copied).1 == result, "copying changes the result of {context}");
    }
    // The programs must be rich enough for all this to mean something.
    println!("{calls_seen} calls; finished: {finished:?}; strictly finer: {strict:?}");
    assert!(calls_seen > 10 * seeds && rounds_with_cuts > seeds / 4);
    assert!(ANALYSES.split(' ').all(|analysis| finished[analysis] > seeds * 3 / 4));
    assert!(
        strict
            .iter()
            .all(|(&(a, b), &count)| count > 0 || [a, b].contains(&"0cfa") && [a, b].contains(&"types:0"))
    );
}

#[test]
fn analyses_are_sound_and_ordered_on_the_thesis_s_language() {
    on_large_stack(|| check(Language::Thesis, &THESIS_ORDERS));
}

#[test]
fn analyses_are_sound_and_ordered_on_standard_ml() {
    on_large_stack(|| check(Language::Full, &ORDERS));
}
