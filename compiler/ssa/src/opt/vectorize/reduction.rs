//! Integers that a loop only combines with others: sums, counts, extremes, and `and`, `or` and `xor`.
//!
//! The order does not matter to these operations, so each lane keeps a total of its own, and the lanes are combined
//! when the loop is left.
//!
//! Whether a sum overflows does depend on the order. But if it starts in the middle half of the ints, and the terms
//! are so small that all of them together come to less than a quarter of the ints, then it overflows in no order.
//! The guard tests the start, and works out from the number of turns how small that is. Each turn tests its terms,
//! unless their types already say enough.

use super::condition::Condition;
use super::lanes::Lanes;
use super::turn::{Extreme, Id, Node, Turn};
use crate::ScalarOp::*;
use crate::*;

/// A sequence has fewer than 2 to this power of elements, and so a loop on vectors has fewer turns.
const TURN_BITS: u32 = 47;
const MOST_TERMS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Scalar(ScalarOp),
    Extreme(Extreme),
}

#[derive(Clone, Copy, PartialEq)]
struct Term {
    when: Condition,
    value: Id,
    is_subtracted: bool,
}

pub struct Reduction {
    /// The carried value.
    pub total: Id,
    kind: Kind,
    terms: Vec<Term>,
    /// If the sum is tested for overflow: all the terms of what is tested or kept.
    tested: Vec<Term>,
}

impl Reduction {
    pub fn find(turn: &Turn, total: Id, next: Id) -> Option<Reduction> {
        turn.types[total].int_bits()?;
        let (kind, terms) = Splitter::split(turn, total, next, Condition::ALWAYS)?;
        Some(Reduction { total, kind, terms, tested: Vec::new() })
    }

    /// Takes on a test for overflow, if it is of this total with some terms added.
    pub fn takes_test(&mut self, turn: &Turn, test: Id, when: Condition) -> bool {
        let split = turn.tested(test).and_then(|sum| Splitter::split(turn, self.total, sum, when));
        let Some((Kind::Scalar(Add), terms)) = split.filter(|(kind, _)| *kind == self.kind) else {
            return false;
        };
        // Each list may have a term twice, and then it counts twice.
        for list in [self.terms.clone(), terms] {
            let mut spare = self.tested.clone();
            for term in list {
                match spare.iter().position(|known| *known == term) {
                    Some(index) => _ = spare.swap_remove(index),
                    None => self.tested.push(term),
                }
            }
        }
        true
    }

    /// Writes the tests that no sum overflows.
    pub fn prevent_overflow(&self, lanes: &mut Lanes, turns: Operand) -> Option<()> {
        if self.tested.is_empty() {
            return Some(());
        }
        let (turn, ranges) = (lanes.turn, &lanes.widths.ranges);
        let (bits, ty) = (turn.bits(self.total), turn.types[self.total]);
        let quarter = 1i64 << (bits - 2);
        let share = quarter >> self.tested.len().next_power_of_two().ilog2();
        lanes.in_guard(|guard| {
            let first = guard.first(self.total);
            let raised = guard.writer.with_number(Add, first, quarter);
            let is_outside = guard.writer.with_number(Less, raised, 0);
            guard.require(is_outside, false)
        })?;
        for term in &self.tested {
            let greatest = ranges[term.value].1.max(-ranges[term.value].0);
            if greatest < i128::from(share >> TURN_BITS) {
                continue;
            }
            let is_narrow = ranges[term.value].bits() < bits / 2 || turn.numbers[term.value].is_some();
            let bound = lanes.in_guard(|guard| {
                let writer = &mut *guard.writer;
                let zeros = writer.scalar(LeadingZeros, Type::I64, &[turns]);
                let [word, share] = [64, share].map(|number| writer.number(Type::I64, number));
                let turn_bits = writer.binary(Sub, word, zeros);
                let bound = writer.binary(UnsignedShiftRight, share, turn_bits);
                let is_tight =
                    writer.with_number(LessEq, bound, if is_narrow { greatest.try_into().ok()? } else { 0 });
                guard.require(is_tight, false)?;
                Some(guard.writer.resize(bound, ty))
            })?;
            if !is_narrow {
                lanes.require_small(term.value, bound, term.when)?;
            }
        }
        Some(())
    }

    fn combine(&self, lanes: &mut Lanes, a: Operand, b: Operand) -> Operand {
        let bits = lanes.turn.bits(self.total);
        match self.kind {
            Kind::Scalar(op) => lanes.each(op, bits, &[a, b]),
            Kind::Extreme(kind) => lanes.extreme(kind, bits, a, b),
        }
    }

    /// Whether to use a value twice changes nothing. Then every lane can start with the first total.
    fn ignores_repeats(&self) -> bool {
        !matches!(self.kind, Kind::Scalar(Add | Xor))
    }

    pub fn start(&self, lanes: &mut Lanes) -> Operand {
        let bits = lanes.turn.bits(self.total);
        if self.ignores_repeats() { lanes.splat_first(self.total, bits) } else { lanes.splat_number(0, bits) }
    }

    /// The lanes' totals after one more turn.
    pub fn add_turn(&self, lanes: &mut Lanes, mut totals: Operand) -> Option<Operand> {
        let (bits, neutral) = (lanes.turn.bits(self.total), self.start(lanes));
        for term in &self.terms {
            let needed =
                lanes.natural(term.value).max(lanes.widths.source_of_condition(lanes.turn, term.when));
            let is_narrow = self.kind == Kind::Scalar(Add) && !lanes.widths.ranges[term.value].is_signed();
            let mut width = if is_narrow { needed.min(bits) } else { bits };
            // A narrow sum has room for all the parts once its lanes have been doubled, and a count has at once.
            let is_roomy = lanes.widths.ranges[term.value].1 <= 1;
            let mut sum = None;
            for part in 0..lanes.parts(width) {
                let value = lanes.value(term.value, width, part)?;
                let neutral = if width == bits { neutral } else { lanes.splat_number(0, width) };
                let value = lanes.choose(term.when, value, neutral, width, part)?;
                sum = Some(match (sum, width < bits && !is_roomy) {
                    (None, false) => value,
                    (None, true) => lanes.op(VectorOp::SumPairs(width), &[value]),
                    (Some(sum), false) if width == bits => self.combine(lanes, sum, value),
                    (Some(sum), false) => lanes.each(Add, width, &[sum, value]),
                    (Some(sum), true) => {
                        let pairs = lanes.op(VectorOp::SumPairs(width), &[value]);
                        lanes.each(Add, 2 * width, &[sum, pairs])
                    }
                });
            }
            let mut sum = sum?;
            width <<= u32::from(width < bits && !is_roomy);
            while width < bits {
                sum = lanes.op(VectorOp::SumPairs(width), &[sum]);
                width *= 2;
            }
            totals = match term.is_subtracted {
                true => lanes.each(Sub, bits, &[totals, sum]),
                false => self.combine(lanes, totals, sum),
            };
        }
        Some(totals)
    }

    /// The one total, from those of the lanes.
    pub fn finish(&self, lanes: &mut Lanes, mut totals: Operand) -> Operand {
        for distance in
            [64, 32, 16, 8].into_iter().filter(|&distance| distance >= lanes.turn.bits(self.total))
        {
            let others = lanes.op(VectorOp::Rotate(distance), &[totals]);
            totals = self.combine(lanes, totals, others);
        }
        let total =
            lanes.guard.writer.value(lanes.turn.types[self.total], Op::Vector(VectorOp::First), &[totals]);
        match self.kind {
            Kind::Scalar(op) if !self.ignores_repeats() => {
                let first = lanes.guard.first(self.total);
                lanes.guard.writer.binary(op, first, total)
            }
            _ => total,
        }
    }
}

/// Takes a value apart into a total and terms. A term or a condition that itself depends on a total is found out
/// later, since `Lanes` has no value for one.
struct Splitter<'a> {
    turn: &'a Turn,
    total: Id,
    /// For each node, whether it is made from the total.
    has_total: cranelift_entity::PrimaryMap<Id, bool>,
    kind: Option<Kind>,
    terms: Vec<Term>,
}

impl Splitter<'_> {
    fn split(turn: &Turn, total: Id, value: Id, when: Condition) -> Option<(Kind, Vec<Term>)> {
        let mut has_total = cranelift_entity::PrimaryMap::new();
        for id in turn.nodes.keys() {
            has_total.push(id == total || turn.operands(id).iter().any(|&operand| has_total[operand]));
        }
        let mut splitter = Splitter { turn, total, has_total, kind: None, terms: Vec::new() };
        splitter.visit(value, when)?;
        Some((splitter.kind?, splitter.terms))
    }

    fn visit(&mut self, id: Id, when: Condition) -> Option<()> {
        let (kind, a, b) = match self.turn.nodes[id] {
            _ if id == self.total || when == Condition::NEVER => return Some(()),
            Node::Choice(chosen, a, b) => {
                return self.visit(a, when & chosen).and(self.visit(b, when & !chosen));
            }
            Node::Scalar(op @ (Add | Sub | And | Or | Xor), a, b) => (Kind::Scalar(op), a, b),
            Node::Extreme(kind, a, b) => (Kind::Extreme(kind), a, b),
            _ => return None,
        };
        let is_subtracted = kind == Kind::Scalar(Sub);
        let (rest, value) = if is_subtracted || self.has_total[a] { (a, b) } else { (b, a) };
        let kind = if is_subtracted { Kind::Scalar(Add) } else { kind };
        (*self.kind.get_or_insert(kind) == kind).then_some(())?;
        let is_on_other_path = |term: &&mut Term| {
            (term.value, term.is_subtracted) == (value, is_subtracted) && term.when & when == Condition::NEVER
        };
        match self.terms.iter_mut().find(is_on_other_path) {
            Some(term) => term.when = term.when | when,
            None => self.terms.push(Term { when, value, is_subtracted }),
        }
        (self.terms.len() <= MOST_TERMS).then(|| self.visit(rest, when))?
    }
}
