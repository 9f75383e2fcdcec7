//! `bareml flow`: answers questions about where values go.

mod report;

use crate::cli::ProgramOptions;
use crate::failure::Failure;
use crate::flow_options::{Format, Position, QueryOptions};
use crate::output::Destination;
use crate::passes::Passes;
use crate::{front_end, render};
use bareml_core::{Dec, ExprKind, Program, TypeKind};
use bareml_flow::{
    Analysis, BindingTimes, Cuts, Exhausted, Flow, Model, Occurrence, Point, Source, SourceKind, Tracking,
    keep_needed_by, static_values,
};
use bareml_syntax::{SourceMap, Span};
use report::{Answer, CallSite, Item};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub fn run(options: &ProgramOptions, query: &QueryOptions) -> Result<(), Failure> {
    let position = query.position()?;
    let mut passes = Passes::new(options);
    let loaded = front_end::load(options, &mut passes)?;
    let (mut program, _) = front_end::core(&loaded, options, true, &mut passes)?;
    let asker = Asker { query, sources: &loaded.sources, shows_work: options.timings };
    keep_needed_by(&mut program, |span| loaded.sources.is_users(span));
    let answer = passes.time("flow", || match position {
        Some(position) => asker.about(&program, position),
        None if query.binding_times => asker.binding_times(&program),
        None => asker.calls(&program),
    })?;
    passes.report_timings();
    Destination::Stdout.write(answer.render(query.format, &loaded.sources).as_bytes(), false)
}

struct Asker<'a> {
    query: &'a QueryOptions,
    sources: &'a SourceMap,
    shows_work: bool,
}

impl Asker<'_> {
    /// An analysis that was asked for by name is never replaced by another.
    fn ask<T>(
        &self,
        model: &Model,
        question: impl Fn(&mut Flow) -> Result<T, Exhausted>,
    ) -> Result<T, Failure> {
        let limit = self.query.work_limit;
        let attempt = |analysis| {
            let mut flow = Flow::solve(model, analysis, limit)?;
            let answer = question(&mut flow)?;
            if self.shows_work {
                render::to_stderr(&format!(
                    "note: the analysis `{analysis}` took {} steps",
                    flow.work_spent()
                ));
            }
            Ok(answer)
        };
        let mut analysis = self.query.flow.unwrap_or(Analysis::FOR_QUERIES);
        let mut outcome = attempt(analysis);
        if outcome.is_err() && self.query.flow.is_none() {
            render::remark(&format!(
                "note: the analysis `{analysis}` reached the work limit, so `simple` is used"
            ));
            analysis = Analysis::Simple;
            outcome = attempt(analysis);
        }
        let alternative =
            if analysis == Analysis::Simple { "" } else { "choose a cheaper one with --flow, or " };
        outcome.map_err(|Exhausted| {
            Failure::Input(format!(
                "the analysis `{analysis}` did not finish within its work limit of {limit} steps; \
                 {alternative}raise --work-limit"
            ))
        })
    }

    /// The arms to leave out. Each round has the work limit, and so have the expressions of all of them together.
    fn cuts(&self, program: &Program) -> Result<Cuts, Failure> {
        let (mut cuts, mut left) = (Cuts::default(), Some(self.query.work_limit));
        while let Some(steps) = left.filter(|_| self.query.reachability) {
            let model = Model::without(&cuts, program, Tracking::Everything);
            let found_more = cuts.add(self.ask(&model, Cuts::find)?);
            left = steps.checked_sub(model.size as u64).filter(|_| found_more);
        }
        Ok(cuts)
    }

    /// The innermost expression that starts at the position, once for each copy of the functor it is in.
    fn expression_at(&self, all: &[Occurrence], position: &Position) -> Result<Vec<Point>, Failure> {
        let file_of = |span| self.sources.file_of(span).filter(|file| !file.is_library);
        let is_named =
            |name: &str| position.file.as_ref().is_none_or(|wanted| Path::new(name).ends_with(wanted));
        let files = all.iter().filter_map(|occurrence| file_of(occurrence.span));
        let Some(file) = files.filter(|file| is_named(&file.name)).max_by_key(|file| file.start) else {
            let name =
                position.file.as_ref().map_or("the program".into(), |name| format!("`{}`", name.display()));
            return Err(Failure::Input(format!("there is no expression in {name}")));
        };
        let is_there = |span| {
            let place = self.sources.actual_location(span);
            place.is_some_and(|place| (place.line, place.column) == (position.line, position.column))
        };
        let starts_there = |&span: &Span| {
            let line_of = |offset: u32| file.line_of((offset - file.start) as usize);
            file_of(span).is_some_and(|own| own.start == file.start)
                && (line_of(span.start)..=line_of(span.end)).contains(&position.line)
                && (is_there(span) || is_there(self.sources.without_parentheses(span)))
        };
        let candidates = all.iter().map(|occurrence| occurrence.span).filter(starts_there);
        let Some(innermost) = candidates.min_by_key(|span| span.end - span.start) else {
            let Position { line, column, .. } = position;
            return Err(Failure::Input(format!("{}:{line}:{column}: no expression starts here", file.name)));
        };
        Ok(all
            .iter()
            .filter(|occurrence| occurrence.span == innermost)
            .filter_map(|occurrence| occurrence.point)
            .collect())
    }

    fn about(&self, program: &Program, position: &Position) -> Result<Answer, Failure> {
        // Following constructors costs much more, and tells nothing about a function.
        let cuts = self.cuts(program)?;
        let mut model = Model::without(&cuts, program, Tracking::Functions);
        let mut points = self.expression_at(&model.occurrences(), position)?;
        let is_function = |&point: &Point| matches!(model.type_of(point), TypeKind::Arrow(..));
        if points.is_empty() || !points.iter().all(is_function) {
            model = Model::without(&cuts, program, Tracking::Everything);
            points = self.expression_at(&model.occurrences(), position)?;
        }
        self.ask(&model, |flow| {
            let mut sources = BTreeSet::new();
            for &point in &points {
                sources.extend(flow.sources(point)?);
            }
            if self.query.to.is_some() {
                return self.destinations(flow, sources);
            }
            Ok(Answer::Sources(sources.into_iter().filter_map(|source| item(&model, source)).collect()))
        })
    }

    fn destinations(&self, flow: &mut Flow, sources: BTreeSet<Source>) -> Result<Answer, Exhausted> {
        let mut points = BTreeSet::new();
        for source in sources {
            points.extend(flow.destinations(source)?);
        }
        let operators: BTreeSet<Span> = flow.model.calls.iter().map(|call| call.operator).collect();
        let reached = flow.model.occurrences().into_iter().filter(|occurrence| {
            self.sources.is_users(occurrence.span)
                && occurrence.point.is_some_and(|point| points.contains(&point))
        });
        let items = reached.map(|Occurrence { span, .. }| {
            let kind = if operators.contains(&span) { "operator" } else { "expression" };
            Item { span, kind, name: report::excerpt(self.sources, span) }
        });
        Ok(Answer::Destinations(items.collect()))
    }

    fn calls(&self, program: &Program) -> Result<Answer, Failure> {
        let model = Model::without(&self.cuts(program)?, program, Tracking::Functions);
        self.ask(&model, |flow| {
            let mut sites = BTreeMap::new();
            for call in &model.calls {
                // The graph also shows where the library calls back.
                let is_users = self.sources.is_users(call.span);
                if !is_users && self.query.format != Format::Dot {
                    continue;
                }
                let caller = call.caller.and_then(|caller| item(&model, caller));
                let site = sites.entry(call.span).or_insert(CallSite {
                    span: call.span,
                    caller,
                    callees: BTreeSet::new(),
                });
                let callees = flow.functions(call.function)?;
                let callees = callees.iter().filter_map(|&callee| item(&model, callee));
                site.callees.extend(callees.filter(|callee| is_users || self.sources.is_users(callee.span)));
            }
            Ok(Answer::Calls(sites.into_values().collect()))
        })
    }

    fn binding_times(&self, program: &Program) -> Result<Answer, Failure> {
        let times = self.ask(&Model::new(program, Tracking::Functions), BindingTimes::new)?;
        let computed = BTreeSet::from_iter(static_values(&mut program.clone(), &times));
        let declared = program.decs.iter().flat_map(Dec::members);
        let items = declared.filter(|(_, value)| self.sources.is_users(value.span)).map(|(var, value)| {
            let is_function = matches!(value.kind, ExprKind::Lambda(..));
            let is_dynamic = if is_function { times.has_dynamic_code(var) } else { times.is_dynamic(var) };
            let kind = match (is_dynamic, computed.contains(&var)) {
                (true, _) => "dynamic",
                (false, true) => "computed",
                (false, false) => "static",
            };
            Item { span: value.span, kind, name: program.vars[var].name.to_string() }
        });
        Ok(Answer::BindingTimes(items.collect()))
    }
}

/// Records are followed, but not listed.
fn item(model: &Model, source: Source) -> Option<Item> {
    let data = &model.sources[source];
    let kind = match data.kind {
        SourceKind::Function(_) => "function",
        SourceKind::Constructor | SourceKind::Cell => "constructor",
        SourceKind::Primitive => "primitive",
        SourceKind::Record => return None,
    };
    Some(Item { span: data.span, kind, name: data.name.to_string() })
}
