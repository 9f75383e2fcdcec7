//! Descriptors that stand for others: those of the generic forms that shared code works on.
//!
//! Each is one `Shape` that is marked as a sequence, so the collector's path for cells never tests for
//! them. Its `pointers` is a number whose meaning depends on the kind, and its `children` are operands.

use crate::Shape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermKind {
    /// No pointer, whatever it looks like. The number is its size in an array.
    Bits,
    /// The word after this slot is its descriptor.
    NextWord,
    /// The argument with this number.
    Param,
    /// A `Cells` or a `Sequence`, and so many arguments.
    Apply,
    /// A type constructor with so many `Fields`, one for each tag.
    Cells,
    /// The terms of a cell's words.
    Fields,
    /// The type constructor of arrays and vectors.
    Sequence,
    /// One operand, which waits for so many arguments.
    Template,
    /// Made by the runtime: a `Template` and so many of its arguments.
    Partial,
    /// Made by the runtime: an `Apply` that becomes an ordinary descriptor when it is first needed.
    Pending,
    /// The head of a `View`.
    View,
    /// A list of frames in the heap, whose shapes the runtime makes.
    Frames,
}

impl TermKind {
    const MARK: u32 = Shape::SEQUENCE | 1 << 30;

    /// What a term of this kind has for `Shape::size`.
    pub const fn size(self) -> u32 {
        TermKind::MARK | self as u32
    }
}

impl Shape {
    pub fn is_term(&self) -> bool {
        self.size >= TermKind::MARK
    }

    pub fn is(&self, kind: TermKind) -> bool {
        self.size == kind.size()
    }
}
