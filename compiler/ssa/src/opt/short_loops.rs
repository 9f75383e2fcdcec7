//! Writes out all the turns of a small loop whose counter runs between two constants.
//!
//! ```text
//! i = 0                      =>    sum = sum + a[0]
//! while i < 3:                     sum = sum + a[1]
//!   sum = sum + a[i]               sum = sum + a[2]
//!   i = i + 1
//! ```
//!
//! That saves the counter and its test, and makes each index a constant. The pass puts copies of a turn in front of
//! the loop, which is right for any loop, and the simplifier works out the counter in each. The header's test depends
//! on the counter alone, so the turns can be counted beforehand, and after that many the loop cannot go round again.

use super::edit_functions;
use super::loop_copies::{copy_turn, redirect};
use super::repair::repair;
use crate::analysis::{Dominators, Predecessors, block_size, cold_blocks, for_each_block_in_loop};
use crate::*;
use cranelift_entity::SecondaryMap;
use std::collections::BTreeMap;

const MOST_TURNS: usize = 12;
/// For all the turns together.
const MOST_SIZE: usize = 96;

pub fn short_loops(program: &mut Program) {
    let main = program.main;
    edit_functions(program, |context, func, function| {
        if !function.has_loop() {
            return false;
        }
        let order: Vec<Block> = function.blocks.keys().collect();
        let predecessors = Predecessors::new(function);
        let (dominators, cold) = (Dominators::new(function, &predecessors), cold_blocks(function, &order));
        let (mut loops, mut depths) =
            (BTreeMap::<Block, Vec<Block>>::new(), SecondaryMap::<Block, u32>::new());
        for_each_block_in_loop(
            &order,
            |block| &predecessors[block],
            |header, block| {
                loops.entry(header).or_default().push(block);
                depths[block] += 1;
            },
        );
        let (mut reassigned, mut changed) = (SecondaryMap::new(), false);
        for (header, mut body) in loops {
            body.sort_unstable();
            let is_simple = |&block: &Block| {
                dominators.dominates(header, block)
                    && (block == header || !predecessors.is_loop_header(block))
                    && !matches!(function.blocks[block].terminator, Terminator::Call { .. })
            };
            let runs_once = func == main && depths[header] == 1;
            let &[entry, latch] = &predecessors[header] else { continue };
            if runs_once || cold.contains(header) || !body.iter().all(is_simple) {
                continue;
            }
            let size: usize = body.iter().map(|&block| block_size(&function.blocks[block])).sum();
            let turns = count_turns(function, context.constants, &body, [entry, latch]);
            let Some(turns) = turns.filter(|turns| turns * size <= MOST_SIZE) else { continue };
            let mut sources = vec![entry];
            for _ in 0..turns {
                let copies = copy_turn(function, &body);
                redirect(function, &sources, header, copies[0]);
                sources = copies;
            }
            body.iter()
                .flat_map(|&block| function.blocks[block].definitions())
                .for_each(|var| reassigned[var] = true);
            // The simplifier does not assume that a loop ends, so it would not see that this one never goes round.
            function.blocks[latch].terminator = Terminator::Unreachable;
            changed = true;
        }
        if changed {
            repair(function, context.constants, &reassigned);
        }
        changed
    });
}

/// How often the header's test lets the loop go on, if that is known and few.
fn count_turns(
    function: &Function,
    constants: &Constants,
    body: &[Block],
    sources: [Block; 2],
) -> Option<usize> {
    let header = &function.blocks[body[0]];
    let Terminator::Switch { on, .. } = header.terminator else { return None };
    let test = header.insts.iter().find(|inst| inst.result == on.as_var() && inst.result.is_some());
    let counter = test.map_or(on.as_var(), |test| test.args.iter().find_map(|arg| arg.as_var()))?;
    let index = header.params.iter().position(|&param| param == counter)?;
    let [start, next] = sources.map(|source| match &function.blocks[source].terminator {
        Terminator::Goto(_, args) => Some(args[index]),
        _ => None,
    });
    let next = next?.as_var()?;
    let step = body
        .iter()
        .flat_map(|&block| &function.blocks[block].insts)
        .find(|inst| inst.result == Some(next))?;
    let evaluate = |inst: &Inst, count: u64| {
        let Op::Scalar(op) = inst.op else { return None };
        let value = |&arg: &Operand| if arg == counter.into() { Some(count) } else { constants.bits_of(arg) };
        let operands = inst.args.iter().map(value).collect::<Option<Vec<u64>>>()?;
        // The counter may be the amount of a shift, and so have another width than what is shifted.
        let bits = function.type_of(inst.args[0], constants).int_bits()?;
        let result_bits = function.vars[inst.result?].int_bits()?;
        bareml_core::evaluate(op, &operands, bits, result_bits)
            .filter(|_| inst.args.contains(&counter.into()))
    };
    let mut count = constants.bits_of(start?)?;
    for turns in 0..=MOST_TURNS {
        let key = test.map_or(Some(count), |test| evaluate(test, count))?;
        if !body.contains(&header.terminator.target_for(key)?) {
            return Some(turns);
        }
        count = evaluate(step, count)?;
    }
    None
}
