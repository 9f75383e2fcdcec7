//! Writes the loop on vectors.
//!
//! A round of it does several turns: it loads, tests whether any of the turns may leave, and only then stores. Both
//! arms of a branch are computed, and a mask chooses between them. A store in one arm writes the other lanes' elements
//! back as they were.

use super::condition::Condition;
use super::guard::{Guard, is_open_exit};
use super::lanes::Lanes;
use super::motion::{Motion, Motions, motions};
use super::overlap::keep_apart;
use super::reduction::Reduction;
use super::turn::{Access, Action, Id, Node, Turn};
use super::widths::Widths;
use super::writer::Writer;
use crate::ScalarOp::*;
use crate::*;

/// For fewer turns than this, the guard costs about as much as the vectors save.
const FEWEST_TURNS: u32 = 8;
/// A total has more to test before the loop, and lanes to combine after it.
const FEWEST_FOR_TOTALS: u32 = 24;
/// A round is made longer for as long as it costs no more than this.
const CHEAP_ROUND: usize = 28;
const COSTLIEST_ROUND: usize = 200;
/// The old loop does what is left after the last round, so a round should not be longer than this.
const MOST_TURNS: u32 = 32;

/// What becomes of a carried value.
enum Role {
    /// It is fixed, or moves by steps or strides.
    Counter,
    Total(Reduction),
    /// It is a place in memory that is only given the value of this other one.
    Mirror(usize),
}

pub fn write(turn: &Turn, writer: &mut Writer) -> Option<()> {
    let motions = motions(turn, true);
    let (narrowest, direction) = shape(turn, &motions, writer.types)?;
    let plan = Plan { turn, widths: Widths::new(turn, &motions), motions, narrowest, direction };
    // The first attempt is with one vector of the narrowest lanes, and shows what a round costs.
    let mut count = VECTOR_BITS / narrowest;
    let mut cost = plan.write(writer, count)?;
    let scalar_cost: usize =
        turn.blocks.iter().map(|&block| scalar_cost(&writer.function.blocks[block])).sum();
    // A turn runs about half of the code in its branches.
    let scalar_cost = if turn.atoms.is_empty() { scalar_cost } else { scalar_cost * 3 / 4 };
    (cost <= COSTLIEST_ROUND && cost < scalar_cost * count as usize).then_some(())?;
    // A search often ends early, and a longer round would have it repeat more.
    let is_search = turn.accesses().all(|(_, access)| !access.is_store)
        && turn.carried.iter().all(|carried| plan.motions[carried.node] != Motion::Varies);
    let (shortest, most) =
        (count, if is_search { FEWEST_TURNS } else { (2 * count).clamp(FEWEST_TURNS, MOST_TURNS) });
    while 2 * cost <= CHEAP_ROUND && count < most {
        (count, cost) = (2 * count, 2 * cost);
    }
    // A longer round may fail, since more of its turns can then overlap.
    if count > shortest && plan.write(writer, count).is_none() {
        plan.write(writer, shortest)?;
    }
    Some(())
}

/// The width of the narrowest lanes, and the direction of the first index that moves. `None` unless every access is
/// to a fixed element, or goes through the numbers of a fixed sequence one by one.
fn shape(turn: &Turn, motions: &Motions, types: &Types) -> Option<(u32, i64)> {
    let (mut narrowest, mut direction) = (64, None);
    for (when, access) in turn.accesses() {
        if !access.is_store && motions[access.value] == Motion::Fixed {
            continue;
        }
        let Motion::Steps(step @ (1 | -1)) = motions[access.index] else { return None };
        let has_numbers = matches!(types.fields(turn.types[access.sequence], 0), [one] if one.is_scalar());
        let is_writable =
            !access.is_store || when.atoms().all(|atom| is_about_data(turn, motions, turn.atoms[atom]));
        (has_numbers && is_writable && motions[access.sequence] == Motion::Fixed).then_some(())?;
        (narrowest, direction) = (narrowest.min(turn.bits(access.value)), direction.or(Some(step)));
    }
    for (id, node) in turn.nodes.iter().filter(|&(id, _)| motions[id] != Motion::Fixed) {
        match node {
            Node::Scalar(Resize | UnsignedResize, ..) => narrowest = narrowest.min(turn.bits(id)),
            Node::Carried(_) if motions[id] == Motion::Varies => narrowest = narrowest.min(turn.bits(id)),
            _ => {}
        }
    }
    Some((narrowest, direction?))
}

/// Whether a test cannot be of the tag of a flattened value. Such a tag may be all that says that a sequence is an
/// array, and not a constant vector in memory that cannot be written to.
fn is_about_data(turn: &Turn, motions: &Motions, test: Id) -> bool {
    motions[test] != Motion::Fixed
        && !matches!(turn.nodes[test], Node::Scalar(Eq, value, _) if matches!(turn.nodes[value], Node::Choice(..)))
}

/// In instructions, roughly.
fn scalar_cost(data: &BlockData) -> usize {
    let is_free = |inst: &&Inst| {
        matches!(inst.op, Op::Scalar(Resize | UnsignedResize) | Op::Length | Op::Select { .. })
    };
    data.insts.iter().filter(|inst| !is_free(inst)).count()
}

/// In instructions of x86-64, which lacks more of these than AArch64 does.
fn vector_cost(inst: &Inst) -> usize {
    use VectorOp::*;
    let Op::Vector(op) = inst.op else { return 0 };
    match op {
        Each(Mul, 64) => 8,
        Each(IntToReal | ShiftRight, 64) | Each(ShiftRight, 8) | UnsignedMin(64) | UnsignedMax(64) => 5,
        Each(UnsignedLess | UnsignedLessEq, _) | Min(64) | Max(64) | Narrow(16 | 32) | SumPairs(32) => 3,
        Each(ShiftLeft | UnsignedShiftRight, 8) | Each(LessEq, _) | Choose | Widen(_, 1) | SumPairs(_) => 2,
        _ => 1,
    }
}

struct Plan<'a> {
    turn: &'a Turn,
    motions: Motions,
    widths: Widths,
    narrowest: u32,
    direction: i64,
}

impl Plan<'_> {
    /// Writes the guard and a loop that does `count` turns in a round, and gives what a round costs.
    fn write(&self, writer: &mut Writer, count: u32) -> Option<usize> {
        let (turn, mut roles) = (self.turn, self.roles()?);
        writer.restart();
        let has_total = roles.iter().any(|role| matches!(role, Role::Total(_)));
        let fewest = count.max(if has_total { FEWEST_FOR_TOTALS } else { FEWEST_TURNS });
        let (mut guard, turns) = Guard::write(turn, &self.motions, writer, fewest.into(), true)?;
        keep_apart(&mut guard, count.into(), turns)?;
        let mut counters = Vec::new();
        for (carried, role) in turn.carried.iter().zip(&roles) {
            let first = guard.first(carried.node);
            counters.push(self.motions[carried.node].is_regular().then(|| guard.step(carried.node)));
            if let &Role::Mirror(other) = role {
                let other = guard.first(turn.carried[other].node);
                let is_same = guard.writer.value(Type::BOOL, Op::Identical, &[first, other]);
                guard.require(is_same, true)?;
            }
        }
        let end = guard.writer.whole_rounds(turns, count.into());

        let mut lanes = Lanes::new(guard, &self.widths, count, self.narrowest, self.direction);
        let (head, done, vector) = (lanes.head, lanes.done, lanes.guard.writer.vector);
        let mut totals: Vec<&mut Reduction> = roles
            .iter_mut()
            .filter_map(|role| if let Role::Total(total) = role { Some(total) } else { None })
            .collect();
        let old_totals: Vec<Operand> =
            totals.iter().map(|_| lanes.guard.writer.add_param(head, vector)).collect();
        let writer = &mut *lanes.guard.writer;
        let leave = writer.function.add_block([Type::I64].into_iter().chain(totals.iter().map(|_| vector)));
        let finished = writer.jump_to(leave, &[&[done], &old_totals[..]].concat());
        writer.continue_until(done, end, finished);
        let body = writer.block;
        for &(when, action) in
            turn.actions.iter().filter(|(_, action)| is_open_exit(turn, &self.motions, *action))
        {
            let Action::Exit(_, test) = action else { continue };
            if !matches!(test, Some((test, true)) if totals.iter_mut().any(|total| total.takes_test(turn, test, when)))
            {
                watch_exit(&mut lanes, when, test)?;
            }
        }
        totals.iter().try_for_each(|total| total.prevent_overflow(&mut lanes, turns))?;
        let has_effect = !totals.is_empty() || turn.accesses().any(|(_, access)| access.is_store);
        leave_on_hazard(&mut lanes, leave, &old_totals, has_effect);

        let new_totals = totals.iter().zip(&old_totals).map(|(total, &old)| total.add_turn(&mut lanes, old));
        let new_totals: Vec<Operand> = new_totals.collect::<Option<_>>()?;
        store(&mut lanes)?;
        let starts: Vec<Operand> = totals.iter().map(|total| total.start(&mut lanes)).collect();
        let (first_counters, next_counters): (Vec<Operand>, Vec<Operand>) =
            lanes.counters.iter().copied().unzip();
        let writer = &mut *lanes.guard.writer;
        let mut blocks = vec![body, writer.block];
        blocks.dedup();
        let cost =
            blocks.iter().flat_map(|&block| &writer.function.blocks[block].insts).map(vector_cost).sum();
        let done = writer.with_number(Add, done, count.into());
        writer.finish(Terminator::Goto(head, [&[done], &new_totals[..], &next_counters].concat().into()));
        writer.block = lanes.before;
        let zero = writer.number(Type::I64, 0);
        writer.finish(Terminator::Goto(head, [&[zero], &starts[..], &first_counters].concat().into()));

        writer.start_afresh(leave);
        self.enter_old_loop(&mut lanes, &roles, &counters);
        Some(cost)
    }

    fn roles(&self) -> Option<Vec<Role>> {
        let all = &self.turn.carried;
        let role = |(index, carried): (usize, &super::turn::Carried)| {
            if self.motions[carried.node] != Motion::Varies {
                return Some(Role::Counter);
            }
            let original = all[..index].iter().position(|other| other.next == carried.next);
            let mirror = original.filter(|_| carried.place.is_some()).map(Role::Mirror);
            mirror.or_else(|| Reduction::find(self.turn, carried.node, carried.next).map(Role::Total))
        };
        all.iter().enumerate().map(role).collect()
    }

    /// Fills the current block, whose parameters are the number of turns done and the lanes' totals.
    fn enter_old_loop(&self, lanes: &mut Lanes, roles: &[Role], steps: &[Option<Operand>]) {
        let params = lanes.guard.writer.function.blocks[lanes.guard.writer.block].param_operands();
        let (mut totals, mut values) = (params[1..].iter(), Vec::new());
        for ((carried, role), &step) in self.turn.carried.iter().zip(roles).zip(steps) {
            let first = lanes.guard.first(carried.node);
            let value = match role {
                Role::Counter => step.map_or(first, |step| lanes.guard.advance(first, step, params[0])),
                Role::Total(total) => total.finish(lanes, *totals.next().expect("each total is a parameter")),
                &Role::Mirror(other) => values[other],
            };
            values.push(value);
            match carried.place.filter(|_| carried.next != carried.node) {
                Some((Op::GetGlobal(global), _)) => {
                    lanes.guard.writer.effect(Op::SetGlobal(global), &[value])
                }
                Some((Op::Load(field), Some(object))) => {
                    let object = lanes.guard.first(object);
                    lanes.guard.writer.effect(Op::Store(field), &[object, value]);
                }
                _ => {}
            }
        }
        let writer = &mut *lanes.guard.writer;
        values.truncate(writer.function.blocks[writer.header].params.len());
        writer.finish(Terminator::Goto(writer.header, values.into()));
    }
}

/// Notes the hazard that a turn takes an exit.
fn watch_exit(lanes: &mut Lanes, when: Condition, test: Option<(Id, bool)>) -> Option<()> {
    let turn = lanes.turn;
    let Some((test, leaves)) = test else {
        let widths: Option<Vec<u32>> = when.atoms().map(|atom| lanes.compared(turn.atoms[atom])).collect();
        let bits = widths?.into_iter().max()?;
        return lanes.forbid(Condition::ALWAYS, bits, None, |lanes, part| lanes.holds(when, bits, part));
    };
    let Some(result) = turn.tested(test) else {
        let bits = lanes.compared(test)?;
        return lanes.forbid(when, bits, None, |lanes, part| {
            let mask = lanes.mask(test, bits, part)?;
            Some(if leaves { mask } else { lanes.opposite(mask, bits) })
        });
    };
    let (Node::Scalar(op, a, b), true, bits) = (turn.nodes[result], leaves, turn.bits(result)) else {
        return None;
    };
    if lanes.widths.unwrapped(turn, result).is_some_and(|range| range.fits(bits)) {
        return Some(());
    }
    if op == Mul {
        // No instruction tells whether a product fits. It does if its factors have few enough bits between them.
        let needs = |id: Id| 128 - lanes.widths.ranges[id].1.max(-lanes.widths.ranges[id].0).leading_zeros();
        let factors = match (needs(a), needs(b)) {
            (_, known) if known < bits / 2 => vec![(a, bits - 1 - known.max(1))],
            (known, _) if known < bits / 2 => vec![(b, bits - 1 - known.max(1))],
            _ => vec![(a, bits / 2 - 1), (b, bits / 2 - 1)],
        };
        return factors.into_iter().try_for_each(|(factor, allowed)| {
            let bound = lanes.guard.writer.number(turn.types[factor], 1 << allowed);
            lanes.require_small(factor, bound, when)
        });
    }
    let signs = lanes.splat_number(i64::MIN >> (64 - bits), bits);
    lanes.forbid(when, bits, Some(signs), |lanes, part| {
        let [x, y, z] =
            [lanes.value(a, bits, part)?, lanes.value(b, bits, part)?, lanes.value(result, bits, part)?];
        // The sign of the result is not that of the first operand, though the second could only take it further
        // from zero.
        Some(match turn.numbers[b].map(|number| (number >= 0) == (op == Add)) {
            Some(true) => lanes.op(VectorOp::AndNot, &[z, x]),
            Some(false) => lanes.op(VectorOp::AndNot, &[x, z]),
            None => {
                let changed = lanes.each(Xor, bits, &[x, z]);
                let away = lanes.each(Xor, bits, &[y, if op == Add { z } else { x }]);
                lanes.each(And, bits, &[changed, away])
            }
        })
    })
}

/// Tests all the hazards with one branch.
fn leave_on_hazard(lanes: &mut Lanes, leave: Block, totals: &[Operand], has_effect: bool) {
    let hazards = std::mem::take(&mut lanes.hazards);
    let mut groups: Vec<(Operand, Option<Operand>)> = Vec::new();
    for &(value, forbidden, _) in &hazards {
        match groups.iter_mut().find(|group| group.1 == forbidden) {
            Some(group) => group.0 = lanes.each(Or, 8, &[group.0, value]),
            None => groups.push((value, forbidden)),
        }
    }
    let groups =
        groups.into_iter().map(|(value, bits)| bits.map_or(value, |bits| lanes.each(And, 8, &[value, bits])));
    let Some(all) = Vec::from_iter(groups).into_iter().reduce(|a, b| lanes.each(Or, 8, &[a, b])) else {
        return;
    };
    // The turns of a search before the one that leaves do nothing, so the old loop need not repeat them.
    let can_skip = !has_effect
        && lanes.direction > 0
        && lanes.parts(8) == 1
        && hazards.iter().all(|&(_, forbidden, bits)| forbidden.is_none() && bits == 8);
    let writer = &mut *lanes.guard.writer;
    let (any, stop) =
        (writer.value(Type::BOOL, Op::Vector(VectorOp::Any), &[all]), writer.rare_jump_to(leave, &[]));
    writer.continue_if(any, false, stop);
    let (onward, mut done) = (std::mem::replace(&mut writer.block, stop), lanes.done);
    if can_skip {
        let skipped = writer.value(Type::I64, Op::Vector(VectorOp::Find), &[all]);
        done = writer.binary(Add, done, skipped);
    }
    writer.finish(Terminator::Goto(leave, [&[done], totals].concat().into()));
    writer.block = onward;
}

/// Computes all that is to be stored, and then stores it.
fn store(lanes: &mut Lanes) -> Option<()> {
    let stores: Vec<(Condition, Access)> =
        lanes.turn.accesses().filter(|(_, access)| access.is_store).collect();
    let mut ready = Vec::new();
    for (position, &(_, Access { sequence, index, value, .. })) in stores.iter().enumerate() {
        let is_here = |(_, other): &&(Condition, Access)| (other.sequence, other.index) == (sequence, index);
        if stores[..position].iter().any(|store| is_here(&store)) {
            continue;
        }
        let (here, bits) = (Vec::from_iter(stores.iter().filter(is_here)), lanes.turn.bits(value));
        let is_covered = here.iter().fold(Condition::NEVER, |any, store| any | store.0) == Condition::ALWAYS;
        for part in 0..lanes.parts(bits) {
            let mut vector = if is_covered { None } else { Some(lanes.load(sequence, index, bits, part)?) };
            for &&(when, access) in &here {
                let new = lanes.value(access.value, bits, part)?;
                vector = Some(vector.map_or(Some(new), |old| lanes.choose(when, new, old, bits, part))?);
            }
            let (place, vector) =
                (lanes.place(sequence, index, bits, part)?, lanes.align(vector?, index, bits));
            ready.push([&place[..], &[vector]].concat());
        }
    }
    ready.iter().for_each(|args| lanes.guard.writer.effect(Op::Vector(VectorOp::Store), args));
    Some(())
}
