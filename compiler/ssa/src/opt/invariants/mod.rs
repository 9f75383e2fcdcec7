//! Takes the loads and checks that do not change out of small inner loops, by copying the loop's first turn.
//!
//! A load cannot just be moved in front of its loop, since it may be safe only below a check. Nor can the check,
//! since effects may come before it. So the first turn is copied instead. The copy dominates the loop, and the
//! simplifier then finds that the loop computes and tests again what is already known:
//!
//! ```text
//! loop:                      =>     check (k < length a)
//!   check (k < length a)            work ()
//!   work ()                         if not more then goto done
//!   if more then goto loop        loop:
//!                                   work ()
//!                                   if more then goto loop
//! ```
//!
//! It assumes that the loop is entered only through its header. The copy then does just what the first turn did,
//! and a check that fails still does so at the same moment. The other conditions only judge whether the copy pays.

use super::repair::repair;
use super::{Context, edit_functions_knowing};
use crate::analysis::{
    Dominators, FixedFields, Predecessors, block_size, cold_blocks, for_each_block_in_loop,
};
use crate::*;
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// In a larger loop the gain is lost among the other work, and registers run out.
const MOST_COPIED: usize = 64;
/// A loop is copied only if `gain` is at least this. A load that is saved counts 1, and a test 2.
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
        let mut loops = BTreeMap::<Block, Vec<Block>>::new();
        for_each_block_in_loop(
            &order,
            |block| &predecessors[block],
            |header, block| loops.entry(header).or_default().push(block),
        );
        let mut reassigned = SecondaryMap::new();
        let mut changed = false;
        for (header, mut body) in loops {
            body.sort_unstable();
            // The loop must have one entry and no inner loop. Nor may it make a call, except in cold code: the
            // values would have to be saved across that, which costs as much as loading them again.
            let is_simple = |&block: &Block| {
                dominators.dominates(header, block)
                    && (block == header || !predecessors.is_loop_header(block))
                    && (cold.contains(block)
                        || !matches!(function.blocks[block].terminator, Terminator::Call { .. }))
            };
            let size: usize = body.iter().map(|&block| block_size(&function.blocks[block])).sum();
            let (entries, latches) = predecessors[header]
                .split_at(predecessors[header].partition_point(|&source| source < header));
            let runs_each_turn = |block| latches.iter().all(|&latch| dominators.dominates(block, latch));
            if size <= MOST_COPIED
                && !cold.contains(header)
                && body.iter().all(is_simple)
                && gain(function, context, &body, runs_each_turn) >= LEAST_GAIN
            {
                body.iter()
                    .flat_map(|&block| function.blocks[block].definitions())
                    .for_each(|var| reassigned[var] = true);
                copy_first_turn(function, &body, entries);
                changed = true;
            }
        }
        if changed {
            repair(function, context.constants, &reassigned);
        }
        changed
    });
}

/// The loads and tests that each turn would be spared. The back end moves plain arithmetic by itself.
fn gain(
    function: &Function,
    context: &Context,
    body: &[Block],
    runs_each_turn: impl Fn(Block) -> bool,
) -> usize {
    let mut varying: FxHashSet<Operand> =
        body.iter().flat_map(|&block| function.blocks[block].definitions()).map(Operand::Var).collect();
    let mut gain = 0;
    for data in body.iter().filter(|&&block| runs_each_turn(block)).map(|&block| &function.blocks[block]) {
        for inst in &data.insts {
            let saving = match inst.op {
                Op::Select { .. } | Op::Length => 1,
                Op::Load(_) if context.fixed_fields.is_loaded_by(inst, function) => 1,
                Op::Scalar(_) | Op::IntInf(_) => 0,
                Op::GetGlobal(global) if !context.globals[global].mutable => 0,
                _ => continue,
            };
            if let Some(result) = inst.result.filter(|_| !inst.args.iter().any(|arg| varying.contains(arg))) {
                varying.remove(&result.into());
                gain += saving;
            }
        }
        // If only one arm stays in the loop, any later turn knows that the first took that arm. With two such arms
        // it does not know which, and the test stays.
        if let switch @ Terminator::Switch { on, .. } = &data.terminator
            && !varying.contains(on)
            && switch.successors().filter(|target| body.contains(target)).count() == 1
        {
            gain += 2;
        }
    }
    gain
}

/// Copies the blocks of a loop, and sends the `entries` to the copy, which goes on to the loop itself. `body`
/// starts with the header. The copy defines the same variables, so the caller must `repair` the function.
fn copy_first_turn(function: &mut Function, body: &[Block], entries: &[Block]) {
    let copy = |&block: &Block| {
        let data = function.blocks[block].clone();
        (block, function.blocks.push(data))
    };
    let copies: FxHashMap<Block, Block> = body.iter().map(copy).collect();
    let header = body[0];
    for &copy in copies.values() {
        for target in function.blocks[copy].terminator.successors_mut().filter(|target| **target != header) {
            *target = copies.get(target).copied().unwrap_or(*target);
        }
    }
    for &entry in entries {
        function.blocks[entry]
            .terminator
            .successors_mut()
            .filter(|target| **target == header)
            .for_each(|target| *target = copies[&header]);
    }
}
