//! Moves loads and allocations down to the branch that needs them.
//!
//! A case arm selects all its fields first, and a closure all its captures. Those values then take registers, or
//! are computed for nothing, on the paths that do not use them:
//!
//! ```text
//!   first = select.0.0 pair              =>     switch choice [0: skip, 1: wanted]
//!   switch choice [0: skip, 1: wanted]        wanted():
//! wanted():                                     first = select.0.0 pair
//!   return first                                return first
//! ```
//!
//! It assumes that the fields which it reads never change, and that the cells which it builds are immutable, so that
//! the instruction gives the same further down. An instruction only moves to blocks that have one predecessor, so it
//! stays below the test that guards it and never enters a loop.
//!
//! A load that moves past a call keeps the whole object alive for the length of that call. So it only moves past a
//! *quiet* function, which allocates nothing, and during which nothing could be freed anyway. A search of a tree
//! then saves one pointer around its comparison, and not each field of the node.
//!
//! The pass also reads an immutable global again after each call, rather than keep its value. The simplifier would
//! merge those reads, so it must not run after this pass.

use crate::analysis::{Dominators, FixedFields, Predecessors};
use crate::*;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

pub fn sink(program: &mut Program) {
    let fixed_fields = FixedFields::new(program);
    let is_quiet = quiet_functions(program);
    for function in program.functions.values_mut().filter(|function| !function.is_removed()) {
        function.sort_blocks();
        reread_globals(function, &program.globals);
        sink_into_branches(function, &program.types, &fixed_fields, &is_quiet);
        super::dead_code::remove(function);
    }
}

fn quiet_functions(program: &mut Program) -> SecondaryMap<Func, bool> {
    let allocates = |inst: &Inst| match inst.op {
        Op::Construct(_) => !inst.args.is_empty(),
        Op::Foreign(foreign) => !foreign.pure,
        Op::NewSequence | Op::Collect | Op::Generic(_) | Op::Closure(_) => true,
        _ => false,
    };
    let mut is_quiet = SecondaryMap::new();
    for component in super::reachable_call_graph(program).components {
        component.iter().for_each(|&func| is_quiet[func] = true);
        let calls_quietly = |data: &BlockData| match data.terminator {
            Terminator::Call { .. } | Terminator::TailCall { .. } => {
                data.terminator.direct_callee().is_some_and(|callee| is_quiet[callee])
            }
            _ => true,
        };
        let mut blocks = component.iter().flat_map(|&func| program.functions[func].blocks.values());
        let are_quiet = blocks.all(|data| calls_quietly(data) && !data.insts.iter().any(allocates));
        component.iter().for_each(|&func| is_quiet[func] = are_quiet);
    }
    is_quiet
}

/// Gives the uses of an immutable global a new read after each call or join, since that is cheaper than saving the
/// value across a call. The old reads are left as dead code.
fn reread_globals(function: &mut Function, globals: &PrimaryMap<Global, GlobalData>) {
    let mut read_from = SecondaryMap::<Var, Option<Global>>::new();
    for inst in function.insts() {
        if let (Op::GetGlobal(global), Some(result)) = (inst.op, inst.result) {
            read_from[result] = (!globals[global].mutable).then_some(global);
        }
    }
    let predecessors = Predecessors::new(function);
    let Function { vars, blocks, .. } = function;
    let is_call = |data: &BlockData| matches!(data.terminator, Terminator::Call { .. });
    if !blocks.values().any(is_call) {
        return;
    }
    // What has been read since the last call or join.
    let mut at_exit = SecondaryMap::<Block, FxHashMap<Global, Var>>::new();
    for block in blocks.keys() {
        let mut read = match predecessors[block] {
            [source] if !is_call(&blocks[source]) && at_exit[source].len() < MOST_HELD => {
                at_exit[source].clone()
            }
            _ => FxHashMap::default(),
        };
        let data = &mut blocks[block];
        let mut reread = |operands: &mut [Operand], insts: &mut Vec<Inst>| {
            for operand in operands {
                let Some((var, global)) = operand.as_var().and_then(|var| Some((var, read_from[var]?)))
                else {
                    continue;
                };
                *operand = Operand::Var(*read.entry(global).or_insert_with(|| {
                    let fresh = vars.push(vars[var]);
                    insts.push(Inst::new(Some(fresh), Op::GetGlobal(global), &[], data.span));
                    fresh
                }));
            }
        };
        for mut inst in std::mem::take(&mut data.insts) {
            reread(&mut inst.args, &mut data.insts);
            data.insts.push(inst);
        }
        reread(data.terminator.operands_mut(), &mut data.insts);
        at_exit[block] = read;
    }
}

/// More globals than this would not stay in registers anyway.
const MOST_HELD: usize = 8;

/// An allocation that moves keeps its fields alive, so nothing moves past more branches than this.
const MOST_PASSED: u32 = 32;

/// A block that is only reached by one terminator that `passes` has the same head as the block of that terminator,
/// and any other is its own head. So the blocks with one head are a tree, and an instruction only moves within its
/// tree.
fn heads(
    function: &Function,
    predecessors: &Predecessors,
    passes: impl Fn(&Terminator) -> bool,
) -> SecondaryMap<Block, Option<Block>> {
    let mut heads = SecondaryMap::<Block, Option<Block>>::new();
    let mut depths = SecondaryMap::<Block, u32>::new();
    for block in function.blocks.keys() {
        (heads[block], depths[block]) = match predecessors[block] {
            [source] if passes(&function.blocks[source].terminator) && depths[source] < MOST_PASSED => {
                (heads[source], depths[source] + 1)
            }
            _ => (Some(block), 0),
        };
    }
    heads
}

fn sink_into_branches(
    function: &mut Function,
    types: &Types,
    fixed_fields: &FixedFields,
    is_quiet: &SecondaryMap<Func, bool>,
) {
    let predecessors = Predecessors::new(function);
    let dominators = Dominators::new(function, &predecessors);
    let is_switch = |end: &Terminator| matches!(end, Terminator::Switch { .. });
    // An allocation would keep all its fields in the frame in place of itself, so it passes no call.
    let heads_for_cells = heads(function, &predecessors, is_switch);
    let heads_for_loads = heads(function, &predecessors, |end| {
        is_switch(end) || end.direct_callee().is_some_and(|callee| is_quiet[callee])
    });
    // The nearest block that dominates every use seen so far.
    let mut needed_in = SecondaryMap::<Var, Option<Block>>::with_capacity(function.vars.len());
    let need = |needed_in: &mut SecondaryMap<Var, Option<Block>>, operands: &[Operand], block: Block| {
        for var in operands.iter().filter_map(|operand| operand.as_var()) {
            let mut common = needed_in[var].unwrap_or(block);
            while !dominators.dominates(common, block) {
                common = dominators.parent(common);
            }
            needed_in[var] = Some(common);
        }
    };
    let mut arriving = SecondaryMap::<Block, Vec<Inst>>::new();
    for block in function.blocks.keys().rev() {
        need(&mut needed_in, function.blocks[block].terminator.operands(), block);
        for inst in std::mem::take(&mut function.blocks[block].insts).into_iter().rev() {
            let movable = inst.result.filter(|&result| match inst.op {
                Op::Select { .. } | Op::Length => true,
                Op::Load(_) => fixed_fields.is_loaded_by(&inst, function),
                Op::Construct(_) => types.data(function.vars[result]).is_some_and(|data| !data.mutable),
                _ => false,
            });
            let mut target = movable.and_then(|result| needed_in[result]).unwrap_or(block);
            let heads = if matches!(inst.op, Op::Construct(_)) { &heads_for_cells } else { &heads_for_loads };
            // If the uses lie beyond this tree, it goes to the last block of the tree that dominates them.
            while heads[target] != heads[block] {
                target = dominators.parent(heads[target].expect("every block has a head"));
            }
            need(&mut needed_in, &inst.args, target);
            arriving[target].push(inst);
        }
    }
    for (block, data) in &mut function.blocks {
        data.insts = std::mem::take(&mut arriving[block]);
        data.insts.reverse();
    }
}
