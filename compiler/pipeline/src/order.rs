//! The order of the passes. `Pass::needs` has the reasons for a pass's first run, and the comments here those for
//! running it again.

use crate::pass::{Build, Ir, Optional, Pass};
use crate::table::PASSES;

const ORDER: [&str; 9] = [
    // On polymorphic Core.
    "shake repeatable-top-level flow copy-by-flow static-values narrow copy-per-use specialize derive represent",
    // Each closure that inlining removes is one fewer to share a datatype with others.
    "convert backtraces simplify inline-small inline defunctionalize capture-globals instrument",
    // Now every call is direct. The dispatchers are new code, and facts about the whole program are cheap to find.
    "simplify inline-small constants unused-constructors unused-values",
    // Smaller functions are worth inlining again, and that shows more constants and more that is unused.
    "inline descriptors contify split-types reachability constants unused-constructors unused-values",
    // Each part of a split type has now lost what it can.
    "ref-fields merge-types unbox",
    // Flattening makes each field of a small value a value of its own, which may be constant or unused.
    "flatten simplify descriptors constants unused-values global-refs inline descriptors",
    // These look for loops and recursions in their final shape.
    "safe-points counters ranges empty-loops divisions short-loops invariants reassociate outcomes peel",
    // Most passes simplify the functions that they change. That would undo these, so no later pass does.
    "returned-raises sink static-cells",
    // From here on immutable cells are written to, so no pass may move or merge code either.
    "tail-cons linear recycle regions vectorize split-descriptors views",
];

/// One run of a pass.
pub struct Stage {
    pub pass: &'static Pass,
    /// The pass's name for its first run, and then `NAME.2`, `NAME.3`, and so on.
    pub name: String,
    pub is_optional: bool,
}

/// In order.
pub fn stages() -> Vec<Stage> {
    let mut stages: Vec<Stage> = Vec::new();
    for name in ORDER.iter().flat_map(|group| group.split(' ')) {
        let pass = PASSES.iter().find(|pass| pass.name == name).expect("the table has every pass");
        let run = 1 + stages.iter().filter(|stage| stage.pass.name == name).count();
        stages.push(Stage {
            pass,
            name: if run == 1 { name.into() } else { format!("{name}.{run}") },
            is_optional: pass.optional == Optional::Yes || pass.optional == Optional::OnlyRun(run),
        });
    }
    stages
}

impl Stage {
    pub fn is_named(&self, name: &str) -> bool {
        self.name == name || self.pass.alias == Some(name)
    }

    /// A pass's own name stands for all its optional runs.
    pub fn is_skipped_by(&self, name: &str) -> bool {
        self.is_optional && (self.is_named(name) || self.pass.name == name)
    }

    pub fn runs(&self, program: &Ir, build: &Build) -> bool {
        let settings = &build.settings;
        let is_off = self.is_optional && settings.analysis.is_none();
        !is_off
            && !settings.skip.iter().any(|name| self.is_skipped_by(name))
            && (self.pass.applies)(program, build)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pass_runs_after_those_that_it_needs() {
        let stages = stages();
        let first_run = |name: &str| stages.iter().position(|stage| stage.name == name).expect(name);
        for pass in PASSES {
            for (needed, why) in pass.needs {
                assert!(first_run(needed) < first_run(pass.name), "`{}` needs `{needed}`: {why}", pass.name);
            }
        }
        assert!(PASSES.is_sorted_by(|a, b| first_run(a.name) < first_run(b.name)));
    }

    #[test]
    fn a_name_skips_every_optional_run_and_a_number_just_one() {
        let skipped = |name| {
            Vec::from_iter(
                stages().into_iter().filter(|stage| stage.is_skipped_by(name)).map(|stage| stage.name),
            )
        };
        assert_eq!(skipped("inline"), ["inline", "inline.2", "inline.3"]);
        assert_eq!(skipped("inline.2"), ["inline.2"]);
        assert_eq!(skipped("simplify"), ["simplify.2"]);
        assert_eq!(skipped("copy"), ["copy-by-flow"]);
        assert!(skipped("flatten").is_empty());
    }
}
