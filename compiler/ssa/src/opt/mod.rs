//! The optimiser: one pass a file, and the simplifier that they share.
//!
//! Every public pass is a `fn(&mut Program)`, and `bareml_pipeline` has their order. A pass makes its one change,
//! and most then have the simplifier clear up the functions that changed. `backtraces` does not, and nor do
//! `returned_raises` and the passes after it, whose work the simplifier would undo.

mod arithmetic;
mod backtraces;
mod block_params;
mod constants;
mod contify;
mod control_flow;
mod counters;
mod dead_code;
mod descriptors;
mod divisions;
mod empty_loops;
mod fold;
mod generic;
mod global_refs;
mod inline;
mod invariants;
mod jump_threading;
mod local_refs;
mod loop_copies;
mod memory;
mod merge_types;
mod outcomes;
mod parallel;
mod peel;
mod raise_marks;
mod ranges;
mod reachability;
mod reassociate;
mod repair;
mod returned_raises;
mod safe_points;
mod short_loops;
mod simplify;
mod sink;
mod splice;
mod split_types;
mod static_cells;
mod tail_cons;
mod tail_loops;
mod unbox;
mod unused_constructors;
mod unused_values;
mod vectorize;

pub use backtraces::backtraces;
pub use constants::constants;
pub use contify::contify;
pub use counters::counters;
pub use descriptors::descriptors;
pub use divisions::divisions;
pub use empty_loops::empty_loops;
pub use global_refs::global_refs;
pub use inline::{inline, inline_small};
pub use invariants::invariants;
pub use merge_types::merge_types;
pub use outcomes::outcomes;
pub use parallel::FEW_FUNCTIONS;
pub use peel::peel;
pub use ranges::ranges;
pub use reachability::reachability;
pub use reassociate::reassociate;
pub use returned_raises::returned_raises;
pub use safe_points::safe_points;
pub use short_loops::short_loops;
pub use simplify::simplify;
pub use sink::sink;
pub use split_types::split_types;
pub use static_cells::static_cells;
pub use tail_cons::tail_cons;
pub use unbox::unbox;
pub use unused_constructors::unused_constructors;
pub use unused_values::unused_values;
pub use vectorize::vectorize;

use crate::analysis::{CallGraph, FixedFields, Predecessors, higher_order_types};
use crate::*;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rayon::prelude::*;
use std::sync::Arc;

/// What the passes over one function need from the rest of the program.
struct Context<'a> {
    types: &'a Types,
    constants: &'a mut Constants,
    globals: &'a PrimaryMap<Global, GlobalData>,
    higher_order: Arc<SecondaryMap<Type, bool>>,
    /// Finding them takes a walk of the whole program, so only a pass that gains by them asks.
    fixed_fields: Arc<FixedFields>,
    rounding_varies: bool,
    moves_frames: bool,
    origins: &'a Origins,
}

impl<'a> Context<'a> {
    fn split(program: &'a mut Program) -> (Self, &'a mut PrimaryMap<Func, Function>) {
        let Program { rounding_varies, moves_frames, .. } = *program;
        let Program { types, constants, globals, functions, origins, .. } = program;
        (
            Context {
                higher_order: higher_order_types(types).into(),
                fixed_fields: Arc::default(),
                types,
                constants,
                globals,
                rounding_varies,
                moves_frames,
                origins,
            },
            functions,
        )
    }
}

/// Removes the empty blocks, copies and dead code that an edit leaves behind.
fn tidy_up(function: &mut Function, constants: &Constants) {
    control_flow::tidy(function, constants);
    block_params::remove_redundant(function);
    dead_code::remove(function);
    function.compact_vars();
}

/// Applies `edit` to every function, and simplifies those for which it returns true.
fn edit_functions(program: &mut Program, edit: impl Fn(&mut Context, Func, &mut Function) -> bool + Sync) {
    edit_functions_knowing(program, FixedFields::default(), edit);
}

/// The same, where the simplifier may take a load of one of these fields for a select.
fn edit_functions_knowing(
    program: &mut Program,
    fixed_fields: FixedFields,
    edit: impl Fn(&mut Context, Func, &mut Function) -> bool + Sync,
) {
    let (mut context, functions) = Context::split(program);
    context.fixed_fields = fixed_fields.into();
    let live = functions.iter_mut().filter(|(_, function)| !function.is_removed());
    context.in_parallel(live.collect(), |context, func, function| {
        if edit(context, func, function) {
            context.simplify(func, function);
        }
    });
}

/// Removes the blocks and functions that `main` cannot reach.
pub fn remove_unreachable(program: &mut Program) {
    reachable_call_graph(program);
}

fn reachable_call_graph(program: &mut Program) -> CallGraph {
    let live: Vec<_> = program.functions.values_mut().filter(|function| !function.is_removed()).collect();
    live.into_par_iter().with_min_len(parallel::FEW_FUNCTIONS).for_each(Function::sort_blocks);
    let graph = CallGraph::new(program);
    for (func, function) in &mut program.functions {
        if graph.calls[func] == 0 && !graph.escapes[func] {
            *function = Function::default();
        }
    }
    graph
}

/// Gives each call a block of its own for its results. A pass that changes what a function returns can then change
/// the parameters of that block, and no other edge is affected.
fn separate_call_results(program: &mut Program) {
    for function in program.functions.values_mut().filter(|function| !function.is_removed()) {
        let predecessors = Predecessors::new(function);
        let is_shared = |(block, data): (Block, &BlockData)| {
            (block, !data.params.is_empty() && predecessors[block].len() > 1)
        };
        let shared: SecondaryMap<Block, bool> = function.blocks.iter().map(is_shared).collect();
        function.split_edges(|block| shared[block]);
    }
}

/// Replaces variables by operands, which may themselves be replaced.
struct Substitution(SecondaryMap<Var, Option<Operand>>);

impl Substitution {
    fn new(function: &Function) -> Self {
        Substitution(SecondaryMap::with_capacity(function.vars.len()))
    }

    fn set(&mut self, var: Var, operand: Operand) {
        self.0[var] = Some(operand);
    }

    fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(next) = operand.as_var().and_then(|var| self.0[var]) {
            operand = next;
        }
        operand
    }

    fn apply<'o>(&self, operands: impl IntoIterator<Item = &'o mut Operand>) {
        operands.into_iter().for_each(|operand| *operand = self.resolve(*operand));
    }
}
