//! Puts a faster loop in front of a loop over sequences. The loop itself stays, and does whatever is left.
//!
//! ```text
//! loop (i):                             n' = how many turns are sure to pass the tests on i          (the guard)
//!   if i >= n then goto done            if n' is small, or a and b overlap badly, then goto loop (i)
//!   check (i < length a)        =>    fast (k):
//!   x = a[i]                            xs = a[i + k ..]
//!   check (x + 1 fits)                  if any of xs + 1 does not fit then goto loop (i + k)
//!   b[i] = x + 1                        b[i + k ..] = xs + 1
//!   goto loop (i + 1)                   goto fast (k + 4), or if that would pass n', goto loop (i + k + 4)
//! ```
//!
//! The new loop never raises, and never goes to the code after the old one. It only does some whole turns, each of
//! which would have gone round again, and then enters the old loop in the state that those would have left. It finds
//! out that a turn may leave before it has stored anything for that turn. So the last turn is always the old loop's,
//! and an exception or the end of a search comes at the same element, after the same effects. It follows that any
//! test here may fail when it need not: that costs only time.
//!
//! Each lane does a turn's operations on reals in their order, and no sum of reals is regrouped. Neither loop calls
//! anything, so the rounding mode cannot change, and the collector cannot run.
//!
//! | file | job |
//! | --- | --- |
//! | `turn`, `condition` | what one turn computes, as a graph of values without branches |
//! | `motion`, `widths` | which values are fixed or move by steps; how few bits each needs |
//! | `guard`, `overlap` | the tests before the loop |
//! | `vector_loop`, `lanes`, `reduction` | the loop on vectors |
//! | `scalar_loop` | where there can be none, a copy without the tests that the guard has made |

mod condition;
mod guard;
mod lanes;
mod motion;
mod overlap;
mod reduction;
mod scalar_loop;
mod turn;
mod vector_loop;
mod widths;
mod writer;

use super::Context;
use crate::analysis::{Predecessors, block_size, cold_blocks, for_each_block_in_loop};
use crate::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use turn::Turn;
use writer::Writer;

/// The size of the largest loop that is looked at.
const LARGEST: usize = 200;

pub fn vectorize(program: &mut Program) {
    let vector = program.types.intern(TypeDef::Vector);
    let (mut context, functions) = Context::split(program);
    let live = functions.iter_mut().filter(|(_, function)| !function.is_removed());
    context.in_parallel(live.collect(), |context, _, function| {
        if function.has_loop() && function.insts().any(is_element_access) {
            vectorize_loops(context, function, vector);
        }
    });
}

fn is_element_access(inst: &Inst) -> bool {
    matches!(inst.op, Op::LoadElement(_) | Op::StoreElement(_))
}

fn vectorize_loops(context: &mut Context, function: &mut Function, vector: Type) {
    function.sort_blocks();
    let order: Vec<Block> = function.blocks.keys().collect();
    let (predecessors, cold) = (Predecessors::new(function), cold_blocks(function, &order));
    // To enter a cold block counts as leaving the loop, so it does not matter what such a block does.
    let mut loops = BTreeMap::<Block, Vec<Block>>::new();
    for_each_block_in_loop(
        &order,
        |block| &predecessors[block],
        |header, block| loops.entry(header).or_default().extend((!cold.contains(block)).then_some(block)),
    );
    let resizes = function.insts().filter_map(|inst| match inst.op {
        Op::Scalar(op @ (ScalarOp::Resize | ScalarOp::UnsignedResize)) => {
            Some((inst.result?, (op, inst.args[0])))
        }
        _ => None,
    });
    let resizes: FxHashMap<Var, (ScalarOp, Operand)> = resizes.collect();
    for (header, mut body) in loops {
        body.sort_unstable();
        let blocks = || body.iter().map(|&block| &function.blocks[block]);
        let is_candidate = body.first() == Some(&header)
            && blocks().map(block_size).sum::<usize>() <= LARGEST
            && blocks().flat_map(|data| &data.insts).any(is_element_access);
        let Some(turn) = is_candidate.then(|| Turn::read(context, function, &body, &resizes)).flatten()
        else {
            continue;
        };
        let entries = predecessors[header].iter().copied().filter(|&source| source < header);
        let starts = constant_starts(function, header, entries.clone());
        // An attempt that fails leaves only blocks that nothing leads to.
        let entry = [vector_loop::write, scalar_loop::write].into_iter().find_map(|write| {
            let mut writer = Writer::new(function, context.constants, context.types, vector, header, &starts);
            write(&turn, &mut writer).map(|()| writer.entry)
        });
        let Some(entry) = entry else { continue };
        for source in entries {
            let targets = function.blocks[source].terminator.successors_mut();
            targets.filter(|target| **target == header).for_each(|target| *target = entry);
        }
    }
    if function.blocks.len() > order.len() {
        function.sort_blocks();
        function.compact_vars();
    }
}

/// For each parameter of a loop's header, the constant that all the entries pass, if there is one.
fn constant_starts(
    function: &Function,
    header: Block,
    entries: impl Iterator<Item = Block> + Clone,
) -> Vec<Option<Const>> {
    let start = |index: usize| {
        let mut passed = entries.clone().map(|source| match &function.blocks[source].terminator {
            Terminator::Goto(_, args) => args[index].as_const(),
            _ => None,
        });
        passed.next()?.filter(|&first| passed.all(|other| other == Some(first)))
    };
    (0..function.blocks[header].params.len()).map(start).collect()
}
