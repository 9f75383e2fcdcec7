//! `flow`: runs one analysis, and takes from it everything that the optimiser will use.
//!
//! ```text
//! fun twice f x = f (f x)    val a = twice up 1    val b = twice down (read ())
//! ```
//!
//! is left as it is, but for its ids. The plan says that the calls of `f` reach only `up` and `down` (for
//! `narrow`), has the program with a `twice` for each of them (for `copy`), and says that `a` can be computed
//! now and `b` cannot (for `static`).
//!
//! It assumes the whole program, so that no function comes from or goes to code that it cannot see. The program
//! may be polymorphic, but must not have been through `represent`, whose primitives the model does not follow.

use crate::analysis::{Analysis, Flow};
use crate::binding_times::BindingTimes;
use crate::copy_by_flow::copy_by_flow;
use crate::model::{Model, Tracking};
use crate::narrow::Callees;
use crate::work::Limited;
use bareml_core::{Program, assign_ids};

/// The limit is linear in the size of the program, so no analysis can make compiling blow up. The default and
/// the two that are built on it get a tight one. The others are known to be costly and run only when asked for,
/// so they get more.
fn work_limit(analysis: Analysis, program_size: usize) -> u64 {
    let (base, per_expression) = match analysis {
        Analysis::Graph | Analysis::Poly | Analysis::SimplePoly => (1_000_000, 30),
        _ => (20_000_000, 100),
    };
    base + per_expression * program_size as u64
}

#[derive(Default)]
pub struct Plan {
    /// The analysis that finished, if any did.
    pub analysis: Option<Analysis>,
    /// The program with its higher-order functions copied.
    pub copied: Option<Program>,
    pub callees: Callees,
    pub binding_times: Option<BindingTimes>,
}

impl Plan {
    /// Gives the program the ids that `callees` refers to.
    /// An analysis that reaches the work limit gives way to `graph`, and that to `simple`.
    pub fn new(program: &mut Program, analysis: Analysis, copies_polymorphic: bool) -> Plan {
        assign_ids(program);
        let model = Model::new(program, Tracking::Functions);
        let mut analyses = std::iter::successors(Some(analysis), |analysis| match analysis {
            Analysis::Simple => None,
            Analysis::Graph => Some(Analysis::Simple),
            _ => Some(Analysis::Graph),
        });
        analyses
            .find_map(|analysis| Plan::attempt(&model, analysis, copies_polymorphic).ok())
            .unwrap_or_default()
    }

    fn attempt(model: &Model, analysis: Analysis, copies_polymorphic: bool) -> Limited<Plan> {
        let mut flow = Flow::solve(model, analysis, work_limit(analysis, model.size))?;
        // Under `simple` every use of a function has the same sets, so there is nothing to copy for. Nor is
        // there anything to narrow: `defunctionalize` unifies in the same way, on a program that has been
        // specialized.
        let is_finer = analysis != Analysis::Simple;
        let callees = if is_finer { Callees::new(&mut flow)? } else { Callees::default() };
        let binding_times = Some(BindingTimes::new(&mut flow)?);
        let copied = is_finer.then(|| copy_by_flow(&mut flow, copies_polymorphic)).transpose()?;
        Ok(Plan { analysis: Some(analysis), copied, callees, binding_times })
    }
}
