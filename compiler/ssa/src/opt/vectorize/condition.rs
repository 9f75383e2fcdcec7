//! When a part of a turn runs, as a function of the outcomes of the turn's branches, its *atoms*.
//!
//! A condition is a table of truth values. So two that mean the same are equal, and where the arms of a branch meet
//! again, the condition is what it was before the branch.

use std::ops::{BitAnd, BitOr, Not};

pub const MOST_ATOMS: usize = 7;

/// Bit `n` is the value when each atom `i` is bit `i` of `n`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Condition(u128);

impl Condition {
    pub const NEVER: Condition = Condition(0);
    pub const ALWAYS: Condition = Condition(!0);

    pub fn atom(index: usize) -> Condition {
        // Runs of zeros and of ones in turn, each of this length.
        let run = 1 << index;
        Condition((u128::MAX / ((1 << run) + 1)) << run)
    }

    /// What it comes to if an atom is false, and if it is true.
    pub fn cases(self, atom: usize) -> [Condition; 2] {
        let (holds, run) = (Condition::atom(atom).0, 1 << atom);
        let (if_false, if_true) = (self.0 & !holds, self.0 & holds);
        [Condition(if_false | if_false << run), Condition(if_true | if_true >> run)]
    }

    /// Those that it depends on.
    pub fn atoms(self) -> impl Iterator<Item = usize> {
        (0..MOST_ATOMS).filter(move |&atom| self.cases(atom)[0] != self)
    }

    /// A condition on fewer atoms, if there is one, that agrees with this wherever `known` holds.
    pub fn given(mut self, mut known: Condition) -> Condition {
        for atom in 0..MOST_ATOMS {
            let ([a, b], [a_known, b_known]) = (self.cases(atom), known.cases(atom));
            if a & a_known & b_known == b & a_known & b_known {
                (self, known) = (a & a_known | b & b_known, a_known | b_known);
            }
        }
        self
    }
}

impl Not for Condition {
    type Output = Condition;

    fn not(self) -> Condition {
        Condition(!self.0)
    }
}

impl BitAnd for Condition {
    type Output = Condition;

    fn bitand(self, other: Condition) -> Condition {
        Condition(self.0 & other.0)
    }
}

impl BitOr for Condition {
    type Output = Condition;

    fn bitor(self, other: Condition) -> Condition {
        Condition(self.0 | other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_atom_is_one_bit_of_the_row() {
        for (atom, row) in (0..MOST_ATOMS).flat_map(|atom| (0..128).map(move |row| (atom, row))) {
            assert_eq!(Condition::atom(atom).0 >> row & 1, row >> atom & 1);
        }
    }

    #[test]
    fn what_is_known_is_not_tested_again() {
        let [a, b, c] = [0, 3, 6].map(Condition::atom);
        assert!((a & b & !c).given(a & b) == !c);
        assert!((a & b | a & !b).atoms().eq([0]));
        assert!(a.given(b) == a);
    }
}
