//! The tests before a new loop, which find how many turns are sure not to take certain exits.
//!
//! The guard goes through a turn's actions in order, with the values of the first turn. It *settles* an exit whose
//! test is fixed by making the test once. It settles one that compares moving values by making it for the first turn,
//! and lowering the count of turns to the room that is left:
//!
//! ```text
//! check (i + 1 < length a)    =>    require (i + 1 < length a);  turns = min (turns, length a - (i + 1))
//! ```
//!
//! Values that move by strides are tested in the first turn and the last. They are linear in between if nothing
//! overflows at either end.
//!
//! A load is safe here if the first turn is sure to get as far as it. Any other may be below a test that the guard has
//! not made, so it first tests that the object is no filler, has the constructor, and holds the index.
//!
//! Whatever fails leads to the old loop, with nothing changed. A function returns `None` if that would always be so.

use super::condition::Condition;
use super::motion::{Motion, Motions};
use super::turn::{Access, Action, Id, Node, Turn};
use super::writer::Writer;
use crate::ScalarOp::*;
use crate::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Guard<'a, 'w> {
    pub turn: &'a Turn,
    pub motions: &'a Motions,
    pub writer: &'a mut Writer<'w>,
    /// Enters the old loop.
    fallback: Block,
    /// For fewer turns than this, the new loop is not worth entering.
    fewest: i64,
    /// The limits on the number of turns, as unsigned `I64`s.
    rooms: Vec<Operand>,
    /// What `first`, `step` and `exactly` have given. Nodes share their operands, so to work these out again would
    /// take exponential time.
    firsts: FxHashMap<Id, Operand>,
    steps: FxHashMap<Id, Operand>,
    exact: FxHashMap<(Id, Operand), Operand>,
    required: FxHashSet<(Operand, bool)>,
    /// The objects that are known to be no fillers.
    real_objects: FxHashSet<Id>,
    /// The values that must not wrap around, and those that are known not to, each with a sign or without.
    must_not_wrap: Vec<(Id, bool)>,
    cannot_wrap: FxHashSet<(Id, bool)>,
    /// The tests that are still to be made for the last turn, with the outcomes that they must have.
    at_last: Vec<(Id, bool)>,
}

/// Whether the guard can show that a test keeps this outcome.
pub fn can_settle(turn: &Turn, motions: &Motions, test: Id, outcome: bool) -> bool {
    let Node::Scalar(op, a, b) = turn.nodes[test] else { return motions[test] == Motion::Fixed };
    let (steps, is_regular) = (motions[a].step().zip(motions[b].step()), |id| motions[id] != Motion::Varies);
    match op {
        _ if motions[test] == Motion::Fixed => true,
        Eq => steps.is_some_and(|(a, b)| (a == b) == outcome),
        Less | LessEq => is_regular(a) && is_regular(b),
        UnsignedLess | UnsignedLessEq => {
            let (low, high) = if outcome { (a, b) } else { (b, a) };
            steps.is_some() || (is_regular(low) && motions[high] == Motion::Fixed)
        }
        _ => !outcome && turn.tested(test).is_some_and(is_regular),
    }
}

/// Whether an action is an exit that the new loop must still test for.
pub fn is_open_exit(turn: &Turn, motions: &Motions, action: Action) -> bool {
    matches!(action, Action::Exit(_, test)
        if !test.is_some_and(|(test, leaves)| can_settle(turn, motions, test, !leaves)))
}

impl<'a, 'w> Guard<'a, 'w> {
    /// Writes the guard, and gives the number of turns. With `looks_ahead`, the new loop reads elements for turns
    /// that may never come, so all the indices that move are tested.
    pub fn write(
        turn: &'a Turn,
        motions: &'a Motions,
        writer: &'a mut Writer<'w>,
        fewest: i64,
        looks_ahead: bool,
    ) -> Option<(Self, Operand)> {
        let params = writer.starts.clone();
        let fallback = writer.jump_to(writer.header, &params);
        let firsts = turn.carried.iter().map(|carried| carried.node).zip(params).collect();
        let (rooms, required, real_objects, must_not_wrap, cannot_wrap, at_last) = Default::default();
        let (steps, exact) = Default::default();
        let mut guard = Guard {
            turn,
            motions,
            writer,
            fallback,
            fewest,
            rooms,
            firsts,
            steps,
            exact,
            required,
            real_objects,
            must_not_wrap,
            cannot_wrap,
            at_last,
        };
        let has_open_exit = turn.actions.iter().any(|&(_, action)| is_open_exit(turn, motions, action));
        let mut may_have_left = false;
        for &(when, action) in &turn.actions {
            let is_sure = when == Condition::ALWAYS && !may_have_left;
            match action {
                _ if is_open_exit(turn, motions, action) => may_have_left = true,
                Action::Exit(_, Some((test, leaves))) => guard.settle(test, !leaves)?,
                Action::Read(id) => guard.read(id, is_sure)?,
                Action::Access(access) if motions[access.value] == Motion::Fixed && !access.is_store => {
                    guard.reach(access, is_sure, is_sure)?;
                    guard.first(access.value);
                }
                Action::Access(access) if looks_ahead => {
                    guard.reach(access, is_sure, is_sure && !has_open_exit)?
                }
                _ => {}
            }
        }
        guard.keep_refs_apart()?;
        guard.prevent_wrapping()?;
        let turns = guard.count_turns()?;
        guard.test_last_turn(turns)?;
        Some((guard, turns))
    }

    /// The value in the first turn of a node that does not vary, or of one that is carried.
    pub fn first(&mut self, id: Id) -> Operand {
        if let Some(&known) = self.firsts.get(&id) {
            return known;
        }
        let ty = self.turn.types[id];
        let args: Vec<Operand> =
            self.turn.operands(id).into_iter().map(|operand| self.first(operand)).collect();
        let value = match self.turn.nodes[id] {
            Node::Outside(operand) => operand,
            Node::Scalar(op, ..) => self.writer.scalar(op, ty, &args[..op.arity()]),
            Node::Read(op, _) => self.writer.value(ty, op, &args),
            Node::Element { field, .. } => self.writer.value(ty, Op::LoadElement(field), &args),
            _ => unreachable!("a value that varies has no first value before the loop"),
        };
        self.firsts.insert(id, value);
        value
    }

    /// What a node that does not vary grows by in a turn.
    pub fn step(&mut self, id: Id) -> Operand {
        let (turn, ty) = (self.turn, self.turn.types[id]);
        if let Some(step) = self.motions[id].step() {
            return self.writer.number(ty, step);
        } else if let Some(&known) = self.steps.get(&id) {
            return known;
        }
        let step = match turn.nodes[id] {
            Node::Carried(index) => {
                let (next, now) = (self.first(turn.carried[index].next), self.first(id));
                self.writer.binary(Sub, next, now)
            }
            Node::Scalar(op @ (Add | Sub), a, b) => {
                let (a, b) = (self.step(a), self.step(b));
                self.writer.binary(op, a, b)
            }
            Node::Scalar(op @ (Mul | ShiftLeft), a, b) => {
                let (moving, fixed) = if self.motions[b] == Motion::Fixed { (a, b) } else { (b, a) };
                let (step, factor) = (self.step(moving), self.first(fixed));
                self.writer.binary(op, step, factor)
            }
            Node::Scalar(_, a, _) => {
                let step = self.step(a);
                self.writer.scalar(Resize, ty, &[step])
            }
            _ => unreachable!("only arithmetic moves by strides"),
        };
        self.steps.insert(id, step);
        step
    }

    pub fn require(&mut self, test: Operand, outcome: bool) -> Option<()> {
        match self.writer.known_number(test) {
            Some(known) => ((known == 1) == outcome).then_some(())?,
            None if self.required.insert((test, outcome)) => {
                self.writer.continue_if(test, outcome, self.fallback)
            }
            None => {}
        }
        Some(())
    }

    /// Requires two objects to differ, or else `excuse` to hold.
    pub fn require_different(&mut self, a: Id, b: Id, excuse: Option<Operand>) -> Option<()> {
        let objects = [self.first(a), self.first(b)];
        let same = match a == b {
            true => self.writer.number(Type::BOOL, 1),
            false => self.writer.value(Type::BOOL, Op::Identical, &objects),
        };
        match excuse.map(|excuse| (excuse, self.writer.known_number(excuse))) {
            None | Some((_, Some(0))) => self.require(same, false),
            Some((_, Some(_))) => Some(()),
            Some((excuse, None)) => {
                let is_unexcused = self.writer.binary(UnsignedLess, excuse, same);
                self.require(is_unexcused, false)
            }
        }
    }

    fn require_constructor(&mut self, object: Id, key: u64, outcome: bool) {
        let (on, next) = (self.first(object), self.writer.function.add_block([]));
        let (matched, other) = if outcome { (next, self.fallback) } else { (self.fallback, next) };
        self.writer.finish(Terminator::Switch { on, arms: vec![(key, matched)], default: Some(other) });
        self.writer.block = next;
    }

    fn require_real(&mut self, object: Id, is_sure: bool) -> Option<()> {
        if self.real_objects.insert(object) && !is_sure {
            let value = self.first(object);
            match self.writer.constants.value_of(value) {
                Some(ConstValue::Undefined | ConstValue::Dropped) => return None,
                Some(_) => {}
                None => {
                    let filler = self.writer.constants.undefined(self.turn.types[object]).into();
                    let is_filler = self.writer.value(Type::BOOL, Op::Identical, &[value, filler]);
                    self.require(is_filler, false)?;
                }
            }
        }
        Some(())
    }

    fn read(&mut self, id: Id, is_sure: bool) -> Option<()> {
        let (op, object) = match self.turn.nodes[id] {
            Node::Carried(index) => self.turn.carried[index].place?,
            Node::Read(op, object) if self.motions[id] == Motion::Fixed => (op, object),
            _ => return Some(()),
        };
        if let Some(object) = object {
            (self.motions[object] == Motion::Fixed).then_some(())?;
            self.require_real(object, is_sure)?;
            let is_sum = self
                .writer
                .types
                .data(self.turn.types[object])
                .is_some_and(|data| data.constructors.len() > 1);
            if let Op::Select { con, .. } = op
                && is_sum
                && !is_sure
            {
                self.require_constructor(object, con.into(), true);
            }
        }
        let args = Vec::from_iter(object.map(|object| self.first(object)));
        let value = self.writer.value(self.turn.types[id], op, &args);
        self.firsts.insert(id, value);
        Some(())
    }

    /// Makes an access safe in every turn.
    fn reach(&mut self, access: Access, is_sure: bool, is_in_bounds: bool) -> Option<()> {
        self.require_real(access.sequence, is_sure)?;
        if is_in_bounds { Some(()) } else { self.settle(access.in_bounds, true) }
    }

    fn keep_refs_apart(&mut self) -> Option<()> {
        let places = self.turn.carried.iter().filter_map(|carried| carried.place);
        let refs: Vec<(Op, Id)> = places.filter_map(|(op, object)| Some((op, object?))).collect();
        for (index, &(op, a)) in refs.iter().enumerate() {
            for &(other, b) in &refs[..index] {
                if op == other && self.turn.types[a] == self.turn.types[b] {
                    self.require_different(a, b, None)?;
                }
            }
        }
        Some(())
    }

    fn settle(&mut self, test: Id, outcome: bool) -> Option<()> {
        match self.turn.nodes[test] {
            Node::Is(key, object) => {
                self.require_constructor(object, key, outcome);
                return Some(());
            }
            Node::Scalar(op, a, b) if self.motions[test] != Motion::Fixed => {
                let steps = self.motions[a].step().zip(self.motions[b].step());
                match (self.turn.tested(test), steps) {
                    (Some(result), Some(_)) if self.motions[result].step().is_some() => {
                        self.must_not_wrap.extend([a, b, result].map(|id| (id, true)));
                    }
                    (None, Some((left, right))) if op == Eq && left != right => {
                        let (low, high) = if left > right { (a, b) } else { (b, a) };
                        let (low, high) = (self.first(low), self.first(high));
                        // They cannot meet before they have covered the distance, whichever way round that goes.
                        return self.limit(low, high, 0, (left - right).abs());
                    }
                    (None, Some(_)) if op == Eq => {}
                    (None, Some(_)) => self.keep_order(op, a, b, outcome)?,
                    _ => self.at_last.push((test, outcome)),
                }
            }
            _ => {}
        }
        let holds = self.first(test);
        self.require(holds, outcome)
    }

    /// For a comparison of values that move by steps, which has the outcome in the first turn.
    fn keep_order(&mut self, op: ScalarOp, a: Id, b: Id, outcome: bool) -> Option<()> {
        let (low, high) = if outcome { (a, b) } else { (b, a) };
        let (is_signed, is_strict) =
            (matches!(op, Less | LessEq), matches!(op, Less | UnsignedLess) == outcome);
        let (rise, fall) = (self.motions[low].step()?, -self.motions[high].step()?);
        if rise >= 0 && fall >= 0 {
            // Each stays between the first values of the two.
            self.cannot_wrap.extend([(low, is_signed), (high, is_signed)]);
        } else {
            self.must_not_wrap.extend([(low, is_signed), (high, is_signed)]);
        }
        if rise + fall > 0 {
            let (low, high) = (self.first(low), self.first(high));
            self.limit(low, high, i64::from(!is_strict), rise + fall)?;
        }
        Some(())
    }

    /// Allows no more turns than it takes to go from `low` to `more` past `high`.
    fn limit(&mut self, low: Operand, high: Operand, more: i64, speed: i64) -> Option<()> {
        let distance = self.writer.binary(Sub, high, low);
        let distance = self.writer.resize(distance, Type::I64);
        let distance = self.writer.with_number(Add, distance, more);
        let room = self.writer.with_number(UnsignedQuot, distance, speed);
        if self.rooms.is_empty() {
            // This is mostly the loop's own test, so a short trip pays for nothing else.
            self.require_enough(room)?;
        }
        if !self.rooms.contains(&room) {
            self.rooms.push(room);
        }
        Some(())
    }

    fn require_enough(&mut self, turns: Operand) -> Option<()> {
        let is_short = self.writer.with_number(UnsignedLess, turns, self.fewest);
        self.require(is_short, false)
    }

    fn prevent_wrapping(&mut self) -> Option<()> {
        let (turn, motions) = (self.turn, self.motions);
        // With no limit but the size of a number, the loop ends on its data, and may well be short.
        (!self.rooms.is_empty()).then_some(())?;
        for (id, &node) in &turn.nodes {
            if let Node::Scalar(Resize, narrow, _) = node
                && motions[id].is_regular()
                && turn.bits(id) > turn.bits(narrow)
            {
                self.must_not_wrap.push((narrow, true));
            }
        }
        // An index that each turn uses was within a sequence a turn ago, so it is far from the ends of the ints. And
        // there are fewer turns than a sequence has elements, so the same goes for what starts at a small constant.
        let mut is_trip_short = false;
        for (_, access) in turn.accesses().filter(|&(when, _)| when == Condition::ALWAYS) {
            if let Motion::Steps(step) = motions[access.index] {
                self.cannot_wrap.insert((access.index, true));
                is_trip_short |= step != 0;
            }
        }
        for (id, is_signed) in std::mem::take(&mut self.must_not_wrap) {
            if motions[id] == Motion::Strides {
                self.at_last.push((id, true));
            }
            let Some(step) = motions[id].step().filter(|&step| step != 0) else { continue };
            let (first, ty) = (self.first(id), turn.types[id]);
            let starts_small =
                self.writer.known_number(first).is_some_and(|first| i32::try_from(first).is_ok());
            if !self.cannot_wrap.insert((id, is_signed))
                || (is_signed && ty == Type::I64 && is_trip_short && starts_small)
            {
                continue;
            }
            let least = if is_signed { i64::MIN >> (64 - turn.bits(id)) } else { 0 };
            let [least, greatest] = [least, !least].map(|end| self.writer.number(ty, end));
            let (low, high) = if step > 0 { (first, greatest) } else { (least, first) };
            self.limit(low, high, 1, step.abs())?;
        }
        Some(())
    }

    fn count_turns(&mut self) -> Option<Operand> {
        let turns = self.rooms.clone().into_iter().reduce(|a, b| self.writer.least(a, b))?;
        self.require_enough(turns)?;
        Some(turns)
    }

    /// An entry of `at_last` that is no test only has to be linear.
    fn test_last_turn(&mut self, turns: Operand) -> Option<()> {
        for (id, outcome) in std::mem::take(&mut self.at_last) {
            // A count of words may be too large for an int. `exactly` would then test a turn before the first.
            let is_huge = self.writer.with_number(Less, turns, 0);
            self.require(is_huge, false)?;
            let last = self.writer.with_number(Sub, turns, 1);
            let zero = self.writer.number(Type::I64, 0);
            for number in [zero, last] {
                match self.turn.nodes[id] {
                    _ if let Some(result) = self.turn.tested(id) => _ = self.exactly(result, number)?,
                    Node::Scalar(op, a, b) if op.is_test() => {
                        let (a, b) = (self.exactly(a, number)?, self.exactly(b, number)?);
                        let holds = self.writer.binary(op, a, b);
                        self.require(holds, outcome)?;
                        if matches!(op, UnsignedLess | UnsignedLessEq) {
                            // Then the lower is not negative at either end, and so not in between.
                            let is_negative = self.writer.with_number(Less, if outcome { b } else { a }, 0);
                            self.require(is_negative, false)?;
                        }
                    }
                    _ => _ = self.exactly(id, number)?,
                }
            }
        }
        Some(())
    }

    /// The value of a node in the turn of this number, having required that nothing wraps on the way to it.
    fn exactly(&mut self, id: Id, number: Operand) -> Option<Operand> {
        if let Some(&known) = self.exact.get(&(id, number)) {
            return Some(known);
        }
        let ty = self.turn.types[id];
        let value = match self.turn.nodes[id] {
            _ if self.motions[id] == Motion::Fixed => Some(self.first(id)),
            Node::Carried(_) => {
                let (first, step, number) = (self.first(id), self.step(id), self.resize_exactly(number, ty)?);
                let distance = self.without_overflow(Mul, number, step)?;
                self.without_overflow(Add, first, distance)
            }
            Node::Scalar(ShiftLeft, a, b) => {
                let (a, factor) =
                    (self.exactly(a, number)?, self.writer.number(ty, 1 << self.turn.numbers[b]?));
                self.without_overflow(Mul, a, factor)
            }
            Node::Scalar(op @ (Add | Sub | Mul), a, b) => {
                let (a, b) = (self.exactly(a, number)?, self.exactly(b, number)?);
                self.without_overflow(op, a, b)
            }
            Node::Scalar(_, a, _) => {
                let a = self.exactly(a, number)?;
                self.resize_exactly(a, ty)
            }
            _ => None,
        }?;
        self.exact.insert((id, number), value);
        Some(value)
    }

    fn resize_exactly(&mut self, value: Operand, ty: Type) -> Option<Operand> {
        let (from, resized) = (self.writer.type_of(value), self.writer.scalar(Resize, ty, &[value]));
        if ty.int_bits() < from.int_bits() {
            let back = self.writer.scalar(Resize, from, &[resized]);
            let is_same = self.writer.binary(Eq, back, value);
            self.require(is_same, true)?;
        }
        Some(resized)
    }

    fn without_overflow(&mut self, op: ScalarOp, a: Operand, b: Operand) -> Option<Operand> {
        let test = match op {
            Add => AddOverflows,
            Sub => SubOverflows,
            _ => MulOverflows,
        };
        let (result, overflows) = (self.writer.binary(op, a, b), self.writer.binary(test, a, b));
        self.require(overflows, false).map(|()| result)
    }

    /// The value of a counter after so many turns, from its first value and its step.
    pub fn advance(&mut self, first: Operand, step: Operand, turns: Operand) -> Operand {
        let turns = self.writer.resize(turns, self.writer.type_of(first));
        let distance = self.writer.binary(Mul, turns, step);
        self.writer.binary(Add, first, distance)
    }
}
