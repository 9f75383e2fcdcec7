//! How each value of a turn changes from one turn to the next.

use super::turn::{Id, Node, Turn};
use crate::*;
use cranelift_entity::PrimaryMap;

/// A larger step counts as one that is not known, so that sums and products of steps stay far from overflow.
const LARGEST_STEP: i64 = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// It is the same in every turn, and can be computed before the loop.
    Fixed,
    /// It grows by this much, and may wrap around. A number that is widened from 32 bits does so only if the narrow
    /// one does not wrap, which the guard sees to.
    Steps(i64),
    /// The same, by a fixed amount that is not a small constant.
    Strides,
    Varies,
}

impl Motion {
    pub fn step(self) -> Option<i64> {
        match self {
            Motion::Fixed => Some(0),
            Motion::Steps(step) => Some(step),
            _ => None,
        }
    }

    pub fn is_regular(self) -> bool {
        matches!(self, Motion::Steps(_) | Motion::Strides)
    }

    fn by(step: Option<i64>) -> Motion {
        step.filter(|step| step.unsigned_abs() <= LARGEST_STEP as u64).map_or(Motion::Strides, Motion::Steps)
    }
}

pub type Motions = PrimaryMap<Id, Motion>;

/// With `apart`, the caller undertakes to test that no store reaches an element whose index is fixed.
pub fn motions(turn: &Turn, apart: bool) -> Motions {
    let is_stored = |sequence: Id| {
        turn.accesses()
            .any(|(_, access)| access.is_store && turn.types[access.sequence] == turn.types[sequence])
    };
    // The first round finds what is fixed, which the second needs for the steps of counters.
    let mut earlier = Motions::new();
    for _ in 0..2 {
        let mut found = Motions::new();
        for (id, &node) in &turn.nodes {
            let is_fixed = turn.operands(id).iter().all(|&operand| found[operand] == Motion::Fixed);
            found.push(match node {
                Node::Carried(index) => of_carried(turn, index, &earlier),
                Node::Scalar(op, a, b) => of_scalar(turn, id, op, (a, found[a]), (b, found[b])),
                Node::Outside(_) | Node::Read(..) | Node::Is(..) if is_fixed => Motion::Fixed,
                Node::Element { sequence, .. } if is_fixed && (apart || !is_stored(sequence)) => {
                    Motion::Fixed
                }
                _ => Motion::Varies,
            });
        }
        earlier = found;
    }
    earlier
}

fn of_carried(turn: &Turn, index: usize, earlier: &Motions) -> Motion {
    let (node, next) = (turn.carried[index].node, turn.carried[index].next);
    let is_fixed = |id| earlier.get(id) == Some(&Motion::Fixed);
    match (turn.offset(next), turn.nodes[next]) {
        _ if next == node => Motion::Fixed,
        ((base, step), _) if base == node => Motion::by(Some(step)),
        (_, Node::Scalar(ScalarOp::Add | ScalarOp::Sub, a, b)) if a == node && is_fixed(b) => Motion::Strides,
        (_, Node::Scalar(ScalarOp::Add, a, b)) if b == node && is_fixed(a) => Motion::Strides,
        _ => Motion::Varies,
    }
}

fn of_scalar(turn: &Turn, id: Id, op: ScalarOp, (a, left): (Id, Motion), (b, right): (Id, Motion)) -> Motion {
    use ScalarOp::*;
    let steps = left.step().zip(right.step());
    let times = |motion: Motion, factor: Option<i64>| {
        Motion::by(motion.step().zip(factor).and_then(|(a, b)| a.checked_mul(b)))
    };
    match (op, left, right) {
        (_, Motion::Varies, _) | (_, _, Motion::Varies) => Motion::Varies,
        // Before the loop, a division would be above the test of its divisor.
        (Quot | Rem | UnsignedQuot | UnsignedRem, ..) if turn.numbers[b].is_none_or(|by| by <= 0) => {
            Motion::Varies
        }
        (_, Motion::Fixed, Motion::Fixed) => Motion::Fixed,
        (Add, ..) => Motion::by(steps.map(|(a, b)| a + b)),
        (Sub, ..) => Motion::by(steps.map(|(a, b)| a - b)),
        (Mul, _, Motion::Fixed) => times(left, turn.numbers[b]),
        (Mul, Motion::Fixed, _) => times(right, turn.numbers[a]),
        (ShiftLeft, ..) if let Some(amount @ 0..7) = turn.numbers[b] => times(left, Some(1 << amount)),
        (Resize | UnsignedResize, ..) if turn.bits(id) <= turn.bits(a) => left,
        (Resize, ..) if turn.bits(a) == 32 => left,
        _ => Motion::Varies,
    }
}
