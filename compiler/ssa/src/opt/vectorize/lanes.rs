//! Computes the values of several turns at once, a turn to a lane.
//!
//! A value of all the turns may take several vectors, its *parts*: sixteen ints are eight. It is asked for at a width,
//! which gives just its low bits. Those of a sum or a product depend only on the low bits of the operands, so the
//! request is passed down. A comparison or a shift to the right needs its operands whole, in the narrowest lanes that
//! their ranges allow.
//!
//! A function returns `None` for what vectors cannot compute, such as a value that one turn hands to the next.

use super::condition::Condition;
use super::guard::Guard;
use super::motion::Motion;
use super::turn::{Extreme, Id, Node, Turn};
use super::widths::{Range, Widths};
use crate::ScalarOp::*;
use crate::*;
use rustc_hash::FxHashMap;

pub struct Lanes<'a, 'w> {
    pub turn: &'a Turn,
    pub widths: &'a Widths,
    pub guard: Guard<'a, 'w>,
    /// The last block of the guard, so far.
    pub before: Block,
    pub head: Block,
    /// How many turns were done before these.
    pub done: Operand,
    /// How many are done at once.
    count: u32,
    /// No lanes are narrower than this, so that each value fills a vector.
    narrowest: u32,
    /// 1 if the first lane has the first of the turns, and -1 if it has the last.
    pub direction: i64,
    /// The vectors of counters that are parameters of `head`, each with its first value and its next.
    pub counters: Vec<(Operand, Operand)>,
    /// The loop must be left if a vector has any of these bits. No bits stand for all, in a mask of this width.
    pub hazards: Vec<(Operand, Option<Operand>, u32)>,
    values: FxHashMap<(Id, u32, u32), Operand>,
}

impl<'a, 'w> Lanes<'a, 'w> {
    /// Starts the loop's first block.
    pub fn new(guard: Guard<'a, 'w>, widths: &'a Widths, count: u32, narrowest: u32, direction: i64) -> Self {
        let (turn, before, head) = (guard.turn, guard.writer.block, guard.writer.function.add_block([]));
        let done = guard.writer.add_param(head, Type::I64);
        guard.writer.block = head;
        let (counters, hazards, values) = Default::default();
        Lanes {
            turn,
            widths,
            guard,
            before,
            head,
            done,
            count,
            narrowest,
            direction,
            counters,
            hazards,
            values,
        }
    }

    pub fn in_guard<T>(&mut self, write: impl FnOnce(&mut Guard) -> T) -> T {
        let block = std::mem::replace(&mut self.guard.writer.block, self.before);
        let result = write(&mut self.guard);
        self.before = std::mem::replace(&mut self.guard.writer.block, block);
        result
    }

    pub fn parts(&self, bits: u32) -> u32 {
        self.count * bits / VECTOR_BITS
    }

    pub fn op(&mut self, op: VectorOp, args: &[Operand]) -> Operand {
        self.guard.writer.value(self.guard.writer.vector, Op::Vector(op), args)
    }

    pub fn each(&mut self, op: ScalarOp, bits: u32, args: &[Operand]) -> Operand {
        self.op(VectorOp::Each(op, bits), args)
    }

    pub fn extreme(&mut self, kind: Extreme, bits: u32, a: Operand, b: Operand) -> Operand {
        let op = match (kind.is_signed, kind.is_max) {
            (true, false) => VectorOp::Min,
            (true, true) => VectorOp::Max,
            (false, false) => VectorOp::UnsignedMin,
            (false, true) => VectorOp::UnsignedMax,
        };
        self.op(op(bits), &[a, b])
    }

    fn splat(&mut self, scalar: impl FnOnce(&mut Guard) -> Operand) -> Operand {
        self.in_guard(|guard| {
            let scalar = scalar(guard);
            guard.writer.value(guard.writer.vector, Op::Vector(VectorOp::Splat), &[scalar])
        })
    }

    pub fn splat_number(&mut self, number: i64, bits: u32) -> Operand {
        let bits = if matches!(number, 0 | -1) { 8 } else { bits };
        self.splat(|guard| guard.writer.number(Type::int(bits as u8), number))
    }

    pub fn splat_first(&mut self, id: Id, bits: u32) -> Operand {
        match (self.turn.numbers[id], self.turn.types[id].int_bits()) {
            (Some(number), _) => self.splat_number(number, bits),
            (None, None) => self.splat(|guard| guard.first(id)),
            (None, Some(_)) => self.splat(|guard| {
                let first = guard.first(id);
                guard.writer.resize(first, Type::int(bits as u8))
            }),
        }
    }

    /// The width at which a value is computed if it is wanted whole.
    pub fn natural(&self, id: Id) -> u32 {
        self.widths.ranges[id].bits().max(self.widths.source(id)).max(self.narrowest).min(self.turn.bits(id))
    }

    /// The width at which some integers can be compared, and whether that is then with a sign.
    fn common(&self, operands: [Id; 2], is_signed: bool) -> (u32, bool) {
        let range = self.widths.ranges[operands[0]].with(self.widths.ranges[operands[1]]);
        let (full, source) = (self.turn.bits(operands[0]), operands.map(|id| self.widths.source(id)));
        // Without a sign, the negative values come after the rest at any width where the two do not meet.
        let is_wrapped = range.is_signed() && !is_signed;
        let needed = if is_wrapped { Range(0, range.1.max(0) - range.0) } else { range }.bits();
        let bits = needed.max(source[0]).max(source[1]).max(self.narrowest).min(full);
        // x86-64 has only signed comparisons, so one is used wherever it is as good.
        (bits, !is_wrapped && range.fits(bits))
    }

    /// The operands that say where the elements for a part are.
    pub fn place(&mut self, sequence: Id, index: Id, bits: u32, part: u32) -> Option<[Operand; 4]> {
        let step = self.guard.motions[index].step()?;
        let (base, offset) = self.turn.offset(index);
        let (sequence, start) = self.in_guard(|guard| (guard.first(sequence), guard.first(base)));
        let part = if step == self.direction { part } else { self.parts(bits) - 1 - part };
        let lowest = if step > 0 { 0 } else { 1 - i64::from(self.count) };
        let offset = offset.wrapping_add(lowest + i64::from(part * VECTOR_BITS / bits));
        let writer = &mut *self.guard.writer;
        let (start, offset) = match writer.known_number(start) {
            Some(known) => (writer.number(Type::I64, 0), offset.wrapping_add(known)),
            None => (start, offset),
        };
        Some([sequence, start, writer.with_number(Mul, self.done, step), writer.number(Type::I64, offset)])
    }

    /// From the order of the elements at this index to that of the lanes, or back.
    pub fn align(&mut self, vector: Operand, index: Id, bits: u32) -> Operand {
        let is_aligned = self.guard.motions[index] == Motion::Steps(self.direction);
        if is_aligned { vector } else { self.op(VectorOp::Reverse(bits), &[vector]) }
    }

    pub fn load(&mut self, sequence: Id, index: Id, bits: u32, part: u32) -> Option<Operand> {
        let place = self.place(sequence, index, bits, part)?;
        let vector = self.op(VectorOp::Load, &place);
        Some(self.align(vector, index, bits))
    }

    /// The low bits of a value. They may be no more than its type has.
    pub fn value(&mut self, id: Id, bits: u32, part: u32) -> Option<Operand> {
        if let Some(&known) = self.values.get(&(id, bits, part)) {
            return Some(known);
        }
        (bits >= self.narrowest && self.turn.types[id].is_scalar()).then_some(())?;
        let value = match self.guard.motions[id] {
            Motion::Fixed if !matches!(self.turn.nodes[id], Node::Is(..)) => self.splat_first(id, bits),
            Motion::Steps(step) => self.counter(id, step, bits, part)?,
            _ if self.natural(id) < bits => self.widened(id, bits, part)?,
            _ => self.compute(id, bits, part)?,
        };
        self.values.insert((id, bits, part), value);
        Some(value)
    }

    fn widened(&mut self, id: Id, bits: u32, part: u32) -> Option<Operand> {
        let narrow = self.value(id, bits / 2, part / 2)?;
        let widen =
            if self.widths.ranges[id].is_signed() { VectorOp::Widen } else { VectorOp::UnsignedWiden };
        Some(self.op(widen(bits / 2, part % 2), &[narrow]))
    }

    fn narrowed(&mut self, id: Id, bits: u32, part: u32) -> Option<Operand> {
        // `value` might find the wider lanes by widening these.
        let halves = [self.compute(id, 2 * bits, 2 * part)?, self.compute(id, 2 * bits, 2 * part + 1)?];
        Some(self.op(VectorOp::Narrow(2 * bits), &halves))
    }

    fn counter(&mut self, id: Id, step: i64, bits: u32, part: u32) -> Option<Operand> {
        let (count, across) = (i64::from(self.count), step * self.direction);
        if part > 0 {
            let first_part = self.value(id, bits, 0)?;
            let distance = self.splat_number(across * i64::from(part * VECTOR_BITS / bits), bits);
            return Some(self.each(Add, bits, &[first_part, distance]));
        }
        let (ty, lead) = (Type::int(bits as u8), if self.direction > 0 { 0 } else { step * (count - 1) });
        let first = self.in_guard(|guard| {
            let (first, writer) = (guard.first(id), &mut *guard.writer);
            let first = writer.resize(first, ty);
            let (first, across) = (writer.with_number(Add, first, lead), writer.number(ty, across));
            let parts = [(VectorOp::Splat, first), (VectorOp::Ramp, across)];
            let parts = parts.map(|(op, scalar)| writer.value(writer.vector, Op::Vector(op), &[scalar]));
            writer.value(writer.vector, Op::Vector(VectorOp::Each(Add, bits)), &parts)
        });
        let now = self.guard.writer.add_param(self.head, self.guard.writer.vector);
        let distance = self.splat_number(step * count, bits);
        let next = self.each(Add, bits, &[now, distance]);
        self.counters.push((first, next));
        Some(now)
    }

    fn compute(&mut self, id: Id, bits: u32, part: u32) -> Option<Operand> {
        let full = self.turn.bits(id);
        match self.turn.nodes[id] {
            Node::Element { .. } if bits < full => self.narrowed(id, bits, part),
            Node::Element { sequence, index, .. } => self.load(sequence, index, bits, part),
            Node::Choice(when, a, b) => {
                let (a, b) = (self.value(a, bits, part)?, self.value(b, bits, part)?);
                self.choose(when, a, b, bits, part)
            }
            Node::Extreme(kind, a, b) => match self.common([a, b], kind.is_signed) {
                (needed, _) if needed > bits => self.narrowed(id, bits, part),
                (_, is_signed) => {
                    let (a, b) = (self.value(a, bits, part)?, self.value(b, bits, part)?);
                    Some(self.extreme(Extreme { is_signed, ..kind }, bits, a, b))
                }
            },
            Node::Scalar(op, ..) if op.is_test() => self.truth(id, bits, part),
            Node::Scalar(Resize | UnsignedResize, a, _) => match self.turn.nodes[a] {
                Node::Scalar(op, ..) if op.is_test() => self.truth(a, bits, part),
                _ if bits <= self.turn.bits(a) => self.value(a, bits, part),
                _ => self.widened(id, bits, part),
            },
            Node::Scalar(Bitcast, ..) if bits < full => self.narrowed(id, bits, part),
            Node::Scalar(Bitcast, a, _) => self.value(a, bits, part),
            Node::Scalar(op @ (ShiftLeft | ShiftRight | UnsignedShiftRight), a, b) => {
                self.shift(id, op, [a, b], bits, part)
            }
            Node::Scalar(Mul, a, b) => self.product(a, b, bits, part),
            Node::Scalar(op, a, b) if VectorOp::has_each(op, bits) => {
                let args = [self.value(a, bits, part)?, self.value(b, bits, part)?];
                Some(self.each(op, bits, &args[..op.arity()]))
            }
            _ => None,
        }
    }

    fn truth(&mut self, test: Id, bits: u32, part: u32) -> Option<Operand> {
        let args = [self.mask(test, bits, part)?, self.splat_number(1, bits)];
        Some(self.each(And, bits, &args))
    }

    fn shift(&mut self, id: Id, op: ScalarOp, [a, b]: [Id; 2], bits: u32, part: u32) -> Option<Operand> {
        (self.guard.motions[b] == Motion::Fixed).then_some(())?;
        let (full, range) = (self.turn.bits(id), self.widths.ranges[a]);
        let needed = match self.turn.numbers[b].map(|amount| amount as u32 % full) {
            Some(amount) if op == ShiftLeft => amount + 1,
            Some(amount) if op == ShiftRight || !range.is_signed() => range.bits().max(amount + 1),
            _ => full,
        };
        if needed > bits {
            return self.narrowed(id, bits, part);
        }
        let args = [self.value(a, bits, part)?, self.in_guard(|guard| guard.first(b))];
        Some(self.each(
            if op == ShiftRight && !range.is_signed() { UnsignedShiftRight } else { op },
            bits,
            &args,
        ))
    }

    fn shifted(&mut self, vector: Operand, amount: u32, bits: u32) -> Operand {
        let by = self.guard.writer.number(Type::I64, amount.into());
        match amount {
            0 => vector,
            1 => self.each(Add, bits, &[vector, vector]),
            _ => self.each(ShiftLeft, bits, &[vector, by]),
        }
    }

    /// Only lanes of 16 and 32 bits have a product on both targets, so shifts are used where two will do.
    fn product(&mut self, a: Id, b: Id, bits: u32, part: u32) -> Option<Operand> {
        let (a, b) = if self.turn.numbers[a].is_some() { (b, a) } else { (a, b) };
        let x = self.value(a, bits, part)?;
        if let Some(factor) = self.turn.numbers[b].filter(|&factor| factor > 0 && factor >> (bits - 1) == 0) {
            let (factor, low) = (factor as u64, factor.trailing_zeros());
            let ways = [(Add, factor - (1 << low)), (Sub, factor + (1 << low))];
            if factor.is_power_of_two() {
                return Some(self.shifted(x, low, bits));
            } else if let Some((op, high)) =
                ways.into_iter().find(|way| way.1.is_power_of_two() && bits != 16)
            {
                let args = [self.shifted(x, high.ilog2(), bits), self.shifted(x, low, bits)];
                return Some(self.each(op, bits, &args));
            }
        }
        let y = self.value(b, bits, part)?;
        if bits > 8 {
            return Some(self.each(Mul, bits, &[x, y]));
        }
        let halves = [0, 1].map(|half| {
            let args = [x, y].map(|vector| self.op(VectorOp::UnsignedWiden(8, half), &[vector]));
            self.each(Mul, 16, &args)
        });
        Some(self.op(VectorOp::Narrow(16), &halves))
    }

    /// The width at which a comparison is made.
    pub fn compared(&self, test: Id) -> Option<u32> {
        let Node::Scalar(op, a, b) = self.turn.nodes[test] else { return None };
        Some(match op {
            _ if self.guard.motions[test] == Motion::Fixed => self.narrowest,
            RealEq | RealLess | RealLessEq => self.turn.bits(a),
            _ => self.common([a, b], matches!(op, Less | LessEq)).0,
        })
    }

    /// The lanes in which a test holds.
    pub fn mask(&mut self, test: Id, bits: u32, part: u32) -> Option<Operand> {
        let (Node::Scalar(op, a, b), own) = (self.turn.nodes[test], self.compared(test)?) else {
            return None;
        };
        if self.guard.motions[test] == Motion::Fixed {
            return Some(self.splat(|guard| {
                let holds = guard.first(test);
                guard.writer.with_number(Mul, holds, -1)
            }));
        } else if own < self.narrowest {
            return None;
        } else if own < bits {
            let narrow = self.mask(test, bits / 2, part / 2)?;
            return Some(self.op(VectorOp::Widen(bits / 2, part % 2), &[narrow]));
        } else if own > bits {
            let halves = [self.mask(test, 2 * bits, 2 * part)?, self.mask(test, 2 * bits, 2 * part + 1)?];
            return Some(self.op(VectorOp::Narrow(2 * bits), &halves));
        }
        let op = match (op, self.common([a, b], matches!(op, Less | LessEq)).1) {
            (Less | UnsignedLess, is_signed) => {
                if is_signed {
                    Less
                } else {
                    UnsignedLess
                }
            }
            (LessEq | UnsignedLessEq, is_signed) => {
                if is_signed {
                    LessEq
                } else {
                    UnsignedLessEq
                }
            }
            _ => op,
        };
        let args = [self.value(a, bits, part)?, self.value(b, bits, part)?];
        VectorOp::has_each(op, bits).then(|| self.each(op, bits, &args))
    }

    /// A mask, and whether the condition holds where that is set or where it is clear.
    fn condition(&mut self, when: Condition, bits: u32, part: u32) -> Option<(Operand, bool)> {
        let Some(atom) = when.atoms().next() else {
            return Some((self.splat_number(-1, bits), when == Condition::ALWAYS));
        };
        // Masks are combined where they are narrow, and then widened once.
        let widest = when.atoms().map(|atom| self.compared(self.turn.atoms[atom])).max()??;
        if widest.max(self.narrowest) < bits {
            let (narrow, is_set) = self.condition(when, bits / 2, part / 2)?;
            return Some((self.op(VectorOp::Widen(bits / 2, part % 2), &[narrow]), is_set));
        }
        let mask = self.mask(self.turn.atoms[atom], bits, part)?;
        // The condition, or its opposite, is the atom or its opposite together with the rest.
        let (atom_is_set, rest, is_set) = match when.cases(atom) {
            [Condition::NEVER, Condition::ALWAYS] => return Some((mask, true)),
            [Condition::ALWAYS, Condition::NEVER] => return Some((mask, false)),
            [Condition::NEVER, rest] => (true, rest, true),
            [rest, Condition::NEVER] => (false, rest, true),
            [Condition::ALWAYS, rest] => (true, !rest, false),
            [rest, Condition::ALWAYS] => (false, !rest, false),
            [if_clear, if_set] => {
                let args = [mask, self.holds(if_set, bits, part)?, self.holds(if_clear, bits, part)?];
                return Some((self.op(VectorOp::Choose, &args), true));
            }
        };
        Some(match (atom_is_set, self.condition(rest, bits, part)?) {
            (true, (rest, true)) => (self.each(And, bits, &[mask, rest]), is_set),
            (true, (rest, false)) => (self.op(VectorOp::AndNot, &[mask, rest]), is_set),
            (false, (rest, true)) => (self.op(VectorOp::AndNot, &[rest, mask]), is_set),
            (false, (rest, false)) => (self.each(Or, bits, &[mask, rest]), !is_set),
        })
    }

    pub fn holds(&mut self, when: Condition, bits: u32, part: u32) -> Option<Operand> {
        let (mask, is_set) = self.condition(when, bits, part)?;
        Some(if is_set { mask } else { self.opposite(mask, bits) })
    }

    pub fn opposite(&mut self, mask: Operand, bits: u32) -> Operand {
        let ones = self.splat_number(-1, bits);
        self.each(Xor, bits, &[mask, ones])
    }

    pub fn choose(
        &mut self,
        when: Condition,
        a: Operand,
        b: Operand,
        bits: u32,
        part: u32,
    ) -> Option<Operand> {
        if when == Condition::ALWAYS {
            return Some(a);
        }
        let ((mask, is_set), zero) = (self.condition(when, bits, part)?, self.splat_number(0, bits));
        Some(match if is_set { (a, b) } else { (b, a) } {
            (a, b) if b == zero => self.each(And, bits, &[mask, a]),
            (a, b) if a == zero => self.op(VectorOp::AndNot, &[b, mask]),
            (a, b) => self.op(VectorOp::Choose, &[mask, a, b]),
        })
    }

    /// Leaves the loop if, in a lane where `when` holds, what `write` gives has any of the `forbidden` bits.
    pub fn forbid(
        &mut self,
        when: Condition,
        bits: u32,
        forbidden: Option<Operand>,
        write: impl Fn(&mut Self, u32) -> Option<Operand>,
    ) -> Option<()> {
        for part in 0..self.parts(bits) {
            let (value, zero) = (write(self, part)?, self.splat_number(0, bits));
            let value = self.choose(when, value, zero, bits, part)?;
            self.hazards.push((value, forbidden, bits));
        }
        (bits >= self.narrowest).then_some(())
    }

    /// Leaves the loop unless `-bound <= value < bound`. The bound is a power of two, and comes from the guard.
    pub fn require_small(&mut self, id: Id, bound: Operand, when: Condition) -> Option<()> {
        let bits = self.turn.bits(id);
        let (bounds, high_bits) =
            (self.splat(|_| bound), self.splat(|guard| guard.writer.with_number(Mul, bound, -2)));
        self.forbid(when, bits, Some(high_bits), |lanes, part| {
            let value = lanes.value(id, bits, part)?;
            Some(lanes.each(Add, bits, &[value, bounds]))
        })
    }
}
