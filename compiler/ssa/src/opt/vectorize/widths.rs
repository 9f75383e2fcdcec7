//! How few bits each value of a turn needs.
//!
//! Programs compute on bytes by way of `int`, as in `chr (ord c - 32)`. A vector holds two such ints but sixteen
//! bytes, so each operation is done in the narrowest lanes that give the same result.

use super::condition::Condition;
use super::motion::{Motion, Motions};
use super::turn::{Id, Node, Turn};
use crate::*;
use cranelift_entity::PrimaryMap;

/// The least and the greatest value, where the bits are read with a sign.
#[derive(Clone, Copy)]
pub struct Range(pub i128, pub i128);

impl Range {
    fn all(bits: u32) -> Range {
        Range(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
    }

    pub fn with(self, other: Range) -> Range {
        Range(self.0.min(other.0), self.1.max(other.1))
    }

    pub fn fits(self, bits: u32) -> bool {
        self.0 >= Range::all(bits).0 && self.1 <= Range::all(bits).1
    }

    pub fn is_signed(self) -> bool {
        self.0 < 0
    }

    /// The narrowest lanes that hold it: with a sign only if it may be negative.
    pub fn bits(self) -> u32 {
        let holds = |&bits: &u32| if self.is_signed() { self.fits(bits) } else { self.1 >> bits == 0 };
        [8, 16, 32].into_iter().find(holds).unwrap_or(64)
    }
}

pub struct Widths {
    pub ranges: PrimaryMap<Id, Range>,
    /// The widest elements that each value is made from. To compute it in narrower lanes would not spare their loads.
    sources: PrimaryMap<Id, u32>,
}

impl Widths {
    pub fn new(turn: &Turn, motions: &Motions) -> Widths {
        let mut widths = Widths { ranges: PrimaryMap::new(), sources: PrimaryMap::new() };
        for (id, node) in &turn.nodes {
            let range = widths.unwrapped(turn, id).filter(|range| range.fits(turn.bits(id)));
            widths.ranges.push(range.unwrap_or(Range::all(turn.bits(id))));
            let widest = turn.operands(id).iter().map(|&operand| widths.sources[operand]).max();
            widths.sources.push(match node {
                _ if motions[id] != Motion::Varies => 8,
                Node::Element { .. } => turn.bits(id),
                _ => widest.unwrap_or(8),
            });
        }
        widths
    }

    pub fn source(&self, id: Id) -> u32 {
        self.sources[id]
    }

    pub fn source_of_condition(&self, turn: &Turn, when: Condition) -> u32 {
        when.atoms().map(|atom| self.sources[turn.atoms[atom]]).max().unwrap_or(8)
    }

    /// The range that an integer would have if it could not wrap around.
    pub fn unwrapped(&self, turn: &Turn, id: Id) -> Option<Range> {
        use ScalarOp::*;
        turn.types[id].int_bits()?;
        if let Some(number) = turn.numbers[id] {
            return Some(Range(number.into(), number.into()));
        }
        let (op, a, b) = match turn.nodes[id] {
            Node::Scalar(op, ..) if op.is_test() => return Some(Range(0, 1)),
            Node::Scalar(op, a, b) => (op, a, b),
            Node::Choice(_, a, b) => return Some(self.ranges[a].with(self.ranges[b])),
            Node::Extreme(kind, a, b) => {
                let (x, y) = (self.ranges[a], self.ranges[b]);
                return Some(match (kind.is_signed, kind.is_max) {
                    (true, true) => Range(x.0.max(y.0), x.1.max(y.1)),
                    (true, false) => Range(x.0.min(y.0), x.1.min(y.1)),
                    (false, _) => x.with(y),
                });
            }
            _ => return None,
        };
        let (x, y) = (self.ranges[a], self.ranges[b]);
        let unsigned = if x.is_signed() { Range(0, (1 << turn.bits(a)) - 1) } else { x };
        let amount = turn.numbers[b].map(|amount| amount as u32 % turn.bits(a));
        Some(match op {
            Add => Range(x.0 + y.0, x.1 + y.1),
            Sub => Range(x.0 - y.1, x.1 - y.0),
            Mul => [x.0 * y.0, x.0 * y.1, x.1 * y.0, x.1 * y.1]
                .map(|end| Range(end, end))
                .into_iter()
                .reduce(Range::with)?,
            And => Range(0, [x, y].iter().filter(|range| !range.is_signed()).map(|range| range.1).min()?),
            Or | Xor if !x.with(y).is_signed() => {
                Range(0, (x.with(y).1 as u128 + 1).next_power_of_two() as i128 - 1)
            }
            ShiftLeft => Range(x.0 << amount?, x.1 << amount?),
            ShiftRight => Range(x.0 >> amount?, x.1 >> amount?),
            UnsignedShiftRight => Range(unsigned.0 >> amount?, unsigned.1 >> amount?),
            UnsignedResize if turn.bits(id) > turn.bits(a) => unsigned,
            Resize | UnsignedResize => x,
            _ => return None,
        })
    }
}
