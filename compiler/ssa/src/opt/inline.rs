//! Replaces calls by copies of their callees. This file has the passes `inline-small` and `inline`.
//!
//! A call costs more than the body of a small function, and hides the arguments and the result from the simplifier:
//!
//! ```text
//! fun twice n = n + n         =>   fun f x = let val y = x + x in y + y end
//! fun f x = twice (twice x)
//! ```
//!
//! Callees come first, so that each is measured after its own calls have been inlined. A function that calls itself
//! is never inlined.
//!
//! It assumes nothing of the program: the copy does what the callee did, and `splice` sends its returns and raises
//! to where the call's went. The limits below only weigh speed against the size of the code and the time to compile
//! it.

use super::splice::{continuation_of, splice};
use super::{Context, reachable_call_graph};
use crate::analysis::{CallGraph, cold_blocks, size};
use crate::*;
use cranelift_entity::{PrimaryMap, SecondaryMap};

/// A function of this size is no larger than a call, so it is inlined even where that rarely runs.
const TINY: usize = 6;
/// A function of this size is inlined everywhere else.
const SMALL: usize = 24;
/// A larger one is inlined if the extra copies add no more than this, beyond the calls that they replace.
const GROWTH: usize = 160;
/// The size of a call, with the saving and reloading of registers around it.
const CALL: usize = 12;
/// Added to a function's size for each of its loops. A call costs little beside a loop, so inlining gains less.
const LOOP: usize = 12;
/// No function grows past this size, other than by inlining small ones, since the time for register allocation
/// grows faster than the size.
pub const LARGE: usize = 1200;
/// A function that is called only once and is larger than this is not simplified until it is in its caller.
const CHAIN_LINK: usize = 150;
/// Inlining can make the code of a closure known, which gives a new direct call. So each function gets up to this
/// many rounds.
const ROUNDS: usize = 4;

/// Inlines only small functions. A small function often has a fast path, and calls a large one for the rest. If
/// `inline` came first it would move the large one in, as that has one call, and the fast path would then be too
/// large to inline.
pub fn inline_small(program: &mut Program) {
    run(program, false);
}

/// Inlines small functions, and larger ones that have few calls.
pub fn inline(program: &mut Program) {
    run(program, true);
}

fn run(program: &mut Program, larger: bool) {
    let graph = reachable_call_graph(program);
    let main = program.main;
    // `main` has the handler of uncaught exceptions. Code inlined there would run under that handler, which makes
    // each of its calls dearer. So nothing is inlined into `main`.
    let waves = graph.waves().into_iter().map(|wave| wave.into_iter().filter(|&func| func != main).collect());
    let waves: Vec<Vec<Func>> = waves.collect();
    let (context, functions) = Context::split(program);
    let mut inliner =
        Inliner { context, functions, graph, larger, sizes: SecondaryMap::new(), unsimplified: Vec::new() };
    waves.iter().flatten().for_each(|&func| inliner.measure(func));
    for mut hosts in waves {
        for round in 0..ROUNDS {
            hosts.retain(|&host| inliner.inline_into(host, round));
            inliner.simplify(&hosts);
        }
    }
    let mut unsimplified = std::mem::take(&mut inliner.unsimplified);
    unsimplified.retain(|&func| !inliner.functions[func].is_removed());
    inliner.simplify(&unsimplified);
}

struct Inliner<'a> {
    context: Context<'a>,
    functions: &'a mut PrimaryMap<Func, Function>,
    /// The counts of calls are updated as code is copied and removed. One may be too high, which only makes
    /// inlining look dearer, but never too low, since a function is removed when its count is 0.
    graph: CallGraph,
    /// Whether functions that are not small are inlined too.
    larger: bool,
    /// `None` for a function that cannot be inlined, because it calls itself or is being changed.
    sizes: SecondaryMap<Func, Option<usize>>,
    unsimplified: Vec<Func>,
}

fn callees(function: &Function) -> impl Iterator<Item = Func> {
    function.blocks.values().filter_map(|data| data.terminator.direct_callee())
}

impl Inliner<'_> {
    fn measure(&mut self, func: Func) {
        let function = &self.functions[func];
        let is_pinned = self.context.moves_frames && function.is_pinned();
        self.sizes[func] = (!is_pinned && callees(function).all(|callee| callee != func))
            .then(|| size(function) + LOOP * function.back_edges().count());
    }

    /// The callee's size, if it should be inlined into a function of this size.
    fn choose(&self, callee: Func, host_size: usize, round: usize) -> Option<usize> {
        let size = self.sizes[callee]?;
        let copies = self.graph.calls[callee] as usize + usize::from(self.graph.escapes[callee]);
        // Shared code is there to have one body for all types, and a copy at each call would specialize it after
        // all. So it is allowed no growth.
        let is_shared = |ty| self.context.types.is_dynamic(ty);
        // Nor are functions that call each other: copies would only unroll their recursion, further with each run.
        let stays = self.graph.recursive[callee] || self.functions[callee].param_types().any(is_shared);
        let growth = if stays { 0 } else { GROWTH };
        let affordable =
            copies.saturating_sub(1) * size.saturating_sub(CALL) <= growth && host_size + size <= LARGE;
        // Small functions that call each other could otherwise multiply with each round.
        (size <= SMALL && (round == 0 || host_size <= LARGE) || self.larger && affordable).then_some(size)
    }

    /// Says whether the function is now waiting to be simplified.
    fn inline_into(&mut self, func: Func, round: usize) -> bool {
        if !callees(&self.functions[func]).any(|callee| self.choose(callee, 0, 0).is_some()) {
            return false;
        }
        let mut host = std::mem::take(&mut self.functions[func]);
        let old_size = self.sizes[func].take();
        let mut host_size = size(&host);
        let mut changed = false;
        let cold = cold_blocks(&host, &host.reverse_postorder());
        for block in host.blocks.keys() {
            let call = &host.blocks[block].terminator;
            let Some(callee) = call.direct_callee() else { continue };
            let Some(added) = self.choose(callee, host_size, round) else { continue };
            if cold.contains(block) && added > TINY {
                continue;
            }
            let (args, continuation) = (call.operands().into(), continuation_of(call));
            let (span, origins) = (host.blocks[block].span, self.context.origins);
            let entry = splice(&mut host, &self.functions[callee], continuation, span, origins);
            host.blocks[block].terminator = Terminator::Goto(entry, args);
            self.count_inlined_call(callee);
            (host_size, changed) = (host_size + added, true);
        }
        self.functions[func] = host;
        // If each function of a chain is called once, by the next, the code of the first would be simplified again
        // at every step, in quadratic time. So a large one waits until it has reached its last host.
        let is_link =
            self.larger && self.graph.calls[func] == 1 && !self.graph.escapes[func] && host_size > CHAIN_LINK;
        if !changed {
            self.sizes[func] = old_size;
        } else if is_link {
            self.unsimplified.push(func);
            self.measure(func);
        }
        changed && !is_link
    }

    /// Simplifies these functions and measures them again. That removes some calls and makes others direct, so
    /// their calls are counted again too.
    fn simplify(&mut self, funcs: &[Func]) {
        let mut hosts: Vec<Function> =
            funcs.iter().map(|&func| std::mem::take(&mut self.functions[func])).collect();
        let before: Vec<Func> = hosts.iter().flat_map(callees).collect();
        let work = funcs.iter().copied().zip(&mut hosts).collect();
        self.context.in_parallel(work, |context, func, host| context.simplify(func, host));
        hosts.iter().flat_map(callees).for_each(|callee| self.graph.calls[callee] += 1);
        before.into_iter().for_each(|callee| self.graph.calls[callee] -= 1);
        for (&func, host) in funcs.iter().zip(hosts) {
            self.functions[func] = host;
            self.measure(func);
        }
    }

    fn count_inlined_call(&mut self, callee: Func) {
        self.graph.calls[callee] -= 1;
        if self.graph.calls[callee] == 0 && !self.graph.escapes[callee] {
            self.functions[callee] = Function::default();
        } else {
            callees(&self.functions[callee]).for_each(|inner| self.graph.calls[inner] += 1);
        }
    }
}
