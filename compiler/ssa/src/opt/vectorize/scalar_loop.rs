//! Writes a copy of a loop that cannot use vectors, without the exits that the guard has settled.
//!
//! What is fixed is taken from the guard, and an index that moves becomes a counter of its own, so that `k * n + j`
//! costs one addition. A small loop is copied twice over, to halve the cost of going round.
//!
//! An exit that remains goes to the start of the same turn in the old loop. So nothing may be stored before it.

use super::guard::{Guard, is_open_exit};
use super::motion::{Motion, Motions, motions};
use super::turn::{Action, Id, Node, Turn};
use super::writer::Writer;
use crate::ScalarOp::*;
use crate::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The copy must be spared this many tests, besides the loop's own.
const FEWEST_SPARED: usize = 2;
/// And it may have at most this many instructions for each test that it is spared.
const MOST_FOR_EACH: usize = 6;
const MOST_UNROLLED: usize = 12;
const FEWEST_TURNS: i64 = 12;

pub fn write(turn: &Turn, writer: &mut Writer) -> Option<()> {
    let motions = motions(turn, false);
    let (mut open, mut settled, mut has_stored) = (FxHashSet::default(), 0, false);
    for &(_, action) in &turn.actions {
        match action {
            Action::Exit(block, _) if is_open_exit(turn, &motions, action) => {
                (!has_stored).then(|| _ = open.insert(block))?
            }
            Action::Exit(..) => settled += 1,
            Action::Access(access) => has_stored |= access.is_store,
            Action::Assign => has_stored = true,
            Action::Read(_) => {}
        }
    }
    (settled > FEWEST_SPARED).then_some(())?;
    let copier = Copier::new(turn, &motions, writer.function, open);
    let size = copier.blocks.iter().flat_map(|(_, data)| &data.insts).count();
    (size <= MOST_FOR_EACH * (settled - 1)).then_some(())?;
    let count = if size <= MOST_UNROLLED { 2 } else { 1 };

    writer.restart();
    let (mut guard, turns) = Guard::write(turn, &motions, writer, FEWEST_TURNS, false)?;
    let end = guard.writer.whole_rounds(turns, count);
    let params = &turn.carried[..guard.writer.function.blocks[guard.writer.header].params.len()];
    let motion = |id: Id| (guard.first(id), motions[id].is_regular().then(|| guard.step(id)));
    let starts: Vec<(Operand, Option<Operand>)> =
        params.iter().map(|param| param.node).chain(copier.taken.iter().copied()).map(motion).collect();
    let (param_starts, taken_starts) = starts.split_at(params.len());

    // The new loop's parameters are the number of turns done, the parameters that vary, and the indices.
    let (head, zero) = (guard.writer.function.add_block([]), guard.writer.number(Type::I64, 0));
    let varying =
        Vec::from_iter((0..params.len()).filter(|&index| motions[params[index].node] == Motion::Varies));
    let moving = taken_starts.iter().filter(|start| start.1.is_some());
    let firsts: Operands = [zero]
        .into_iter()
        .chain(varying.iter().map(|&index| param_starts[index].0))
        .chain(moving.clone().map(|start| start.0))
        .collect();
    let mut state: Vec<Operand> =
        firsts.iter().map(|&first| guard.writer.add_param(head, guard.writer.type_of(first))).collect();
    let types = Vec::from_iter(firsts[..=varying.len()].iter().map(|&first| guard.writer.type_of(first)));
    let (leave, done) = (guard.writer.function.add_block(types), state[0]);
    guard.writer.finish(Terminator::Goto(head, firsts));
    guard.writer.start_afresh(head);
    let finished = guard.writer.jump_to(leave, &state[..=varying.len()]);
    guard.writer.continue_until(done, end, finished);
    for copied in 1..=count {
        let (mut indices, writer) = (state[1 + varying.len()..].iter(), &mut *guard.writer);
        let taken = taken_starts
            .iter()
            .map(|&(first, step)| step.and_then(|_| indices.next().copied()).unwrap_or(first));
        let mut values: FxHashMap<Id, Operand> = copier.taken.iter().copied().zip(taken).collect();
        values.extend(varying.iter().map(|&index| params[index].node).zip(state[1..].iter().copied()));
        let resume = writer.rare_jump_to(leave, &state[..=varying.len()]);
        let next = copier.copy(writer, &values, &varying, resume);
        let steps = moving.clone().filter_map(|start| start.1);
        let indices = Vec::from_iter(
            state[1 + varying.len()..].iter().zip(steps).map(|(&now, step)| writer.binary(Add, now, step)),
        );
        state = [&[writer.with_number(Add, done, copied)], &next[..], &indices].concat();
    }
    let writer = &mut *guard.writer;
    writer.finish(Terminator::Goto(head, state.into()));

    writer.start_afresh(leave);
    let left = writer.function.blocks[leave].param_operands();
    let mut args: Operands = param_starts
        .iter()
        .map(|&(first, step)| step.map_or(first, |step| guard.advance(first, step, left[0])))
        .collect();
    varying.iter().zip(&left[1..]).for_each(|(&index, &value)| args[index] = value);
    guard.writer.finish(Terminator::Goto(guard.writer.header, args));
    Some(())
}

struct Copier<'a> {
    turn: &'a Turn,
    /// The loop's blocks, with only the instructions and edges that the copy needs.
    blocks: Vec<(Block, BlockData)>,
    /// The values that it does not compute, since they are fixed or move regularly.
    taken: Vec<Id>,
}

impl<'a> Copier<'a> {
    /// `open` has the blocks whose exits must stay.
    fn new(turn: &'a Turn, motions: &Motions, function: &Function, open: FxHashSet<Block>) -> Self {
        let is_given = |id: Id| motions[id] != Motion::Varies && !matches!(turn.nodes[id], Node::Is(..));
        let (mut needed, mut taken, mut blocks) = (FxHashSet::default(), Vec::new(), Vec::new());
        let mut need = |operands: &[Operand], needed: &mut FxHashSet<Var>| {
            for var in operands.iter().filter_map(|operand| operand.as_var()) {
                match turn.of_var.get(&var) {
                    Some(&id) if is_given(id) => taken.extend((!taken.contains(&id)).then_some(id)),
                    _ => _ = needed.insert(var),
                }
            }
        };
        for &block in turn.blocks.iter().rev() {
            let mut data = function.blocks[block].clone();
            if let Terminator::Switch { arms, default, .. } = &mut data.terminator
                && !open.contains(&block)
            {
                arms.retain(|arm| turn.blocks.contains(&arm.1));
                *default = default.filter(|target| turn.blocks.contains(target));
                if let [only] = Vec::from_iter(data.terminator.successors())[..] {
                    data.terminator = Terminator::Goto(only, Operands::new());
                }
            }
            match &mut data.terminator {
                Terminator::Goto(target, args) if *target == turn.blocks[0] => {
                    let varies = turn.carried.iter().map(|carried| motions[carried.node] == Motion::Varies);
                    *args =
                        args.iter().zip(varies).filter(|&(_, varies)| varies).map(|(&arg, _)| arg).collect();
                }
                _ => {}
            }
            need(data.terminator.operands(), &mut needed);
            data.insts.reverse();
            data.insts.retain(|inst| {
                let is_kept = inst.result.is_none_or(|result| needed.contains(&result));
                need(if is_kept { &inst.args } else { &[] }, &mut needed);
                is_kept
            });
            data.insts.reverse();
            blocks.push((block, data));
        }
        blocks.reverse();
        Copier { turn, blocks, taken }
    }

    /// Writes one turn, and gives the next values of the header's parameters at the positions `varying`.
    fn copy(
        &self,
        writer: &mut Writer,
        values: &FxHashMap<Id, Operand>,
        varying: &[usize],
        resume: Block,
    ) -> Vec<Operand> {
        let (function, header) = (&mut *writer.function, self.turn.blocks[0]);
        let types =
            Vec::from_iter(varying.iter().map(|&index| self.turn.types[self.turn.carried[index].node]));
        // An edge to the header leads to the end of the turn.
        let end = function.add_block(types);
        let copy_of = |&block: &Block| (block, if block == header { end } else { function.add_block([]) });
        let copies: FxHashMap<Block, Block> = self.turn.blocks.iter().map(copy_of).collect();
        let mut renamed: FxHashMap<Var, Var> = FxHashMap::default();
        for (block, data) in &self.blocks {
            let mut data = data.clone();
            if *block == header {
                data.params.clear();
            }
            for var in data.definitions_mut() {
                let fresh = function.vars.push(function.vars[*var]);
                renamed.insert(std::mem::replace(var, fresh), fresh);
            }
            for operand in data.operands_mut() {
                let Some(var) = operand.as_var() else { continue };
                let given = || values.get(self.turn.of_var.get(&var)?).copied();
                *operand = renamed.get(&var).map(|&var| var.into()).or_else(given).unwrap_or(*operand);
            }
            data.terminator
                .successors_mut()
                .for_each(|target| *target = copies.get(target).copied().unwrap_or(resume));
            if *block == header {
                let start = &mut function.blocks[writer.block];
                start.insts.extend(data.insts);
                (start.terminator, start.span) = (data.terminator, data.span);
            } else {
                function.blocks[copies[block]] = data;
            }
        }
        writer.block = end;
        function.blocks[end].param_operands().into_vec()
    }
}
