//! Has a program with signal handlers look for a signal in each loop and each recursion.
//!
//! ```text
//! loop (i):            =>    loop (i):
//!   ...                        if a signal is waiting then call the library's function for signals
//!   goto loop (i + 1)          ...
//! ```
//!
//! Every long computation goes round one of those, so a handler soon runs, even if nothing is allocated. The call is an
//! ordinary one, and the later passes see all that a handler does. The earlier ones saw that too, since the library
//! calls the same function for itself. What they know of memory at one point never holds across the start of a
//! function or of a loop.

use super::reachable_call_graph;
use crate::analysis::{Dominators, Predecessors, for_each_block_in_loop};
use crate::*;
use std::collections::BTreeMap;

pub fn safe_points(program: &mut Program) {
    let graph = reachable_call_graph(program);
    let takes_signals = |inst: &Inst| matches!(inst.op, Op::Foreign(foreign) if foreign.takes_signals());
    let Some((runner, code)) =
        program.live_functions().find(|(_, function)| function.insts().any(takes_signals))
    else {
        return;
    };
    // In the source it takes and gives `()`.
    let (params, results) = (Vec::from_iter(code.param_types()), code.returns.clone());
    let args: Operands = params.into_iter().map(|ty| program.constants.undefined(ty).into()).collect();
    for (func, function) in &mut program.functions {
        if function.is_removed() || func == runner {
            continue;
        }
        let calls_itself = function.blocks.values().any(|data| data.terminator.direct_callee() == Some(func));
        let mut places = endless_loops(function, &program.constants);
        places.extend((graph.recursive[func] || calls_itself).then_some(Block::ENTRY));
        for block in places {
            let data = &mut function.blocks[block];
            let (insts, terminator, span) =
                (std::mem::take(&mut data.insts), std::mem::take(&mut data.terminator), data.span);
            let rest = function.blocks.push(BlockData { params: vec![], insts, terminator, span });
            let (handled, waiting) =
                (function.add_block(results.iter().copied()), function.vars.push(Type::BOOL));
            function.blocks[handled].terminator = Terminator::Goto(rest, Operands::new());
            let callee = Callee::Direct(runner);
            let run = function.blocks.push(BlockData {
                params: vec![],
                insts: vec![Inst::new(None, Op::Rarely, &[], span)],
                terminator: Terminator::Call { callee, args: args.clone(), next: handled, handler: None },
                span,
            });
            let test = Op::Foreign(Foreign { symbol: SIGNAL_IS_WAITING.into(), pure: false });
            function.blocks[block].insts.push(Inst::new(Some(waiting), test, &[], span));
            function.blocks[block].terminator = Terminator::branch(waiting.into(), run, rest);
        }
        function.sort_blocks();
    }
}

/// The headers of the loops, other than those that only walk along a sequence. Those end soon enough, and a safe point
/// would keep them from being vectorised.
fn endless_loops(function: &Function, constants: &Constants) -> Vec<Block> {
    if !function.has_loop() {
        return Vec::new();
    }
    let (order, predecessors) = (Vec::from_iter(function.blocks.keys()), Predecessors::new(function));
    let (dominators, mut loops) =
        (Dominators::new(function, &predecessors), BTreeMap::<Block, Vec<Block>>::new());
    for_each_block_in_loop(
        &order,
        |block| &predecessors[block],
        |header, block| loops.entry(header).or_default().push(block),
    );
    let walks_a_sequence = |header: Block, body: &[Block]| {
        let &[_, latch] = &predecessors[header] else { return false };
        let Terminator::Goto(_, next) = &function.blocks[latch].terminator else { return false };
        let each_turn = body.iter().filter(|&&block| dominators.dominates(block, latch));
        let insts = || each_turn.clone().flat_map(|&block| &function.blocks[block].insts);
        let is_index = |index: Operand| {
            insts().any(|inst| {
                matches!(inst.op, Op::LoadElement(_) | Op::StoreElement(_)) && inst.args[1] == index
            })
        };
        let is_step = |counter: Operand, next: Operand| {
            insts().filter(|inst| inst.result.map(Operand::Var) == Some(next)).any(|inst| {
                matches!(inst.op, Op::Scalar(ScalarOp::Add | ScalarOp::Sub))
                    && inst.args[0] == counter
                    && constants.bits_of(inst.args[1]) == Some(1)
            })
        };
        let mut params = function.blocks[header].param_operands().into_iter().zip(next);
        body.iter().all(|&block| dominators.dominates(header, block))
            && params.any(|(counter, &next)| is_step(counter, next) && is_index(counter))
    };
    loops
        .into_iter()
        .filter(|(header, body)| !walks_a_sequence(*header, body))
        .map(|(header, _)| header)
        .collect()
}
