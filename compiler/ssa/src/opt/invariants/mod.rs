//! Takes the loads and checks that do not change out of small inner loops, by copying the loop's first turn.
//!
//! A load cannot just be moved in front of its loop, since it may be safe only below a check. Nor can the check,
//! since effects may come before it. So the first turn is copied instead. The copy dominates the loop, and the
//! simplifier then finds that the loop computes and tests again what is already known:
//!
//! ```text
//! loop:                      =>     first:
//!   check (k < length a)              check (k < length a)
//!   if empty then refill ()           if empty then goto rare
//!   work ()                           work ()
//!   if more then goto loop            if not more then goto done
//!                                   loop:
//!                                     if empty then goto rare
//!                                     work ()
//!                                     if more then goto loop else goto done
//!                                   rare:
//!                                     refill (); work ()
//!                                     if more then goto first
//! ```
//!
//! Only the blocks that usually run stay in the loop. A rare path may change anything, so it finishes its turn
//! by itself and starts again from the first. Mutable memory that the usual path cannot change unseen is then
//! kept in variables, as `held` explains.
//!
//! Each copy does just what a turn did, and a check that fails still does so at the same moment. The conditions
//! on a loop's size and shape only judge whether the copy pays.

mod held;
mod steady;

use super::edit_functions_knowing;
use super::loop_copies::{copy_turn, redirect};
use super::repair::repair;
use crate::analysis::{
    Dominators, FixedFields, Predecessors, block_size, cold_blocks, for_each_block_in_loop,
};
use crate::*;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use steady::Steady;

/// In a larger loop the gain is lost among the other work, and registers run out.
const MOST_COPIED: usize = 64;
/// A loop is copied only if `Steady::gain` is at least this.
const LEAST_GAIN: usize = 2;

pub fn invariants(program: &mut Program) {
    let fixed_fields = FixedFields::new(program);
    edit_functions_knowing(program, fixed_fields, |context, _, function| {
        if !function.has_loop() {
            return false;
        }
        let order: Vec<Block> = function.blocks.keys().collect();
        let predecessors = Predecessors::new(function);
        let (dominators, cold) = (Dominators::new(function, &predecessors), cold_blocks(function, &order));
        let usual_sources: SecondaryMap<Block, Vec<Block>> = (order.iter())
            .filter(|&&block| !cold.contains(block))
            .map(|&block| {
                (block, predecessors[block].iter().copied().filter(|&source| !cold.contains(source)))
            })
            .map(|(block, sources)| (block, sources.collect()))
            .collect();
        let mut loops = BTreeMap::<Block, Vec<Block>>::new();
        for_each_block_in_loop(
            &order,
            |block| &usual_sources[block],
            |header, block| loops.entry(header).or_default().push(block),
        );
        let mut reassigned = SecondaryMap::new();
        let mut first_turns = FxHashMap::default();
        for (header, mut body) in loops {
            body.sort_unstable();
            // The loop must have one entry and no inner loop. Nor may it usually make a call: the values would
            // have to be saved across that, which costs as much as loading them again.
            let is_simple = |&block: &Block| {
                dominators.dominates(header, block)
                    && (block == header || !predecessors.is_loop_header(block))
                    && !matches!(function.blocks[block].terminator, Terminator::Call { .. })
            };
            let size: usize = body.iter().map(|&block| block_size(&function.blocks[block])).sum();
            if size > MOST_COPIED || !body.iter().all(is_simple) {
                continue;
            }
            let latches = || usual_sources[header].iter().filter(|&&source| source >= header);
            let runs_each_turn = |block| latches().all(|&latch| dominators.dominates(block, latch));
            let steady = Steady::new(function, context, &body, runs_each_turn);
            if steady.gain < LEAST_GAIN {
                continue;
            }
            let [first, later] = [(); 2].map(|()| copy_turn(function, &body));
            redirect(function, &first, header, later[0]);
            redirect(function, &later, header, later[0]);
            let held = held::keep_in_variables(function, &steady, &first, &later);
            let defined = body.iter().flat_map(|&block| function.blocks[block].definitions());
            defined.chain(held).for_each(|var| reassigned[var] = true);
            first_turns.insert(header, first[0]);
        }
        if first_turns.is_empty() {
            return false;
        }
        // What is left of the original blocks is what the rare paths lead to.
        for target in function.blocks.values_mut().flat_map(|data| data.terminator.successors_mut()) {
            *target = first_turns.get(target).copied().unwrap_or(*target);
        }
        repair(function, context.constants, &reassigned);
        true
    });
}
