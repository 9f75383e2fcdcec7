//! The calls of passes, and the conditions on them, that are too long for a row of the table.

use crate::pass::{Build, Ir};
use bareml_closures as closures;
use bareml_core::Program as Core;
use bareml_specialize::{Options, Representation, needs_derivation, needs_generic_forms};
use bareml_ssa::Program as Ssa;
use bareml_usage as usage;

pub fn shake(mut core: Core, _: &mut Build) -> Core {
    bareml_core::shake(&mut core);
    core
}

pub fn flow(mut core: Core, build: &mut Build) -> Core {
    let Some(asked) = build.settings.analysis else { return core };
    // The other representations promise one body for each polymorphic function.
    build.plan = bareml_flow::Plan::new(
        &mut core,
        asked,
        build.settings.representation == Representation::Specialized,
    );
    if build.plan.analysis != Some(asked) {
        let used = build.plan.analysis.map_or("none".into(), |used| format!("`{used}`"));
        build.remarks.push(format!("note: the analysis `{asked}` reached the work limit, so {used} is used"));
    }
    core
}

pub fn static_values(mut core: Core, build: &mut Build) -> Core {
    let computed = build.plan.binding_times.take().map(|times| bareml_flow::static_values(&mut core, &times));
    if computed.is_some_and(|values| !values.is_empty()) { shake(core, build) } else { core }
}

pub fn narrow(core: Core, build: &mut Build) -> Core {
    build.callees = std::mem::take(&mut build.plan.callees);
    core
}

pub fn copy_per_use(core: Core, build: &mut Build) -> Core {
    build.copies_per_use = true;
    core
}

pub fn specialize(core: Core, build: &mut Build) -> Core {
    let (representation, copy_tiny) = (build.settings.representation, build.settings.analysis.is_some());
    bareml_specialize::specialize(
        core,
        Options { representation, copy_higher_order: build.copies_per_use, copy_tiny },
    )
}

pub fn has_shared_code(program: &Ir, build: &Build) -> bool {
    matches!(program, Ir::Core(core) if needs_generic_forms(core, build.settings.representation))
}

pub fn has_derivations(program: &Ir, build: &Build) -> bool {
    has_shared_code(program, build) || matches!(program, Ir::Core(core) if needs_derivation(core))
}

pub fn defunctionalize(ssa: &mut Ssa, build: &mut Build) {
    build.first_dispatcher = Some(ssa.functions.next_key());
    build.closures = closures::defunctionalize(ssa, &|call, function| build.callees.may_call(call, function));
}

pub fn instrument(ssa: &mut Ssa, build: &mut Build) {
    usage::instrument(ssa, build.first_dispatcher.unwrap_or(ssa.functions.next_key()));
}

pub fn check_uses(ssa: &Ssa, build: &Build) -> Result<(), String> {
    build.signatures.iter().try_for_each(|signatures| usage::check(ssa, signatures))
}

pub fn has_uses(_: &Ir, build: &Build) -> bool {
    build.signatures.is_some()
}

pub fn recycle(ssa: &mut Ssa, Build { settings, .. }: &mut Build) {
    usage::recycle(ssa, usage::Observation { counts: settings.instrument, poisons: settings.verify });
}

pub fn repeatable_top_level(mut core: Core, _: &mut Build) -> Core {
    bareml_core::repeatable_top_level(&mut core);
    core
}

pub fn moves_frames(program: &Ir, _: &Build) -> bool {
    matches!(program, Ir::Ssa(ssa) if ssa.moves_frames)
}

/// For the passes that count uses, or the cells that a piece of code makes. They assume that each call returns at
/// most once, and that only its callee runs meanwhile.
pub fn returns_once(program: &Ir, build: &Build) -> bool {
    !moves_frames(program, build)
}
