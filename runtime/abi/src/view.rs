//! Descriptors that carry uses, and what compiled code shares with the runtime to recycle cells.

use crate::{Descriptor, Shape};

/// The descriptor of a datatype of which the holder uses only some fields. Its `Followed`s come after it
/// in memory, in order. Any other pointer has use 0, and may dangle.
#[repr(C)]
pub struct View {
    /// A `TermKind::View` with the number of `Followed`s. Its `children` is the type's own descriptor.
    pub head: Shape,
    /// A bit for each part of the type that it reaches, or 0 if it is too fine to be compared that way.
    pub parts: u64,
}

#[repr(C)]
pub struct Followed {
    pub tag: u32,
    /// Which of the cell's words.
    pub word: u32,
    /// It may be a view in its turn. No other kind of descriptor leads to one.
    pub descriptor: Descriptor,
}

pub const FREE_LISTS: usize = 64;

/// What the runtime defines as `symbols::RECYCLING`.
#[repr(C)]
pub struct Recycling {
    /// Where cells may not be overwritten: among the constants, or under stress anywhere.
    pub fixed_start: usize,
    pub fixed_size: usize,
    /// A *mark* is this less the allocation pointer: the bytes allocated so far, without those released.
    pub origin: usize,
    /// A release is worth a call if this less the allocation pointer, as a signed number, is above its mark.
    pub release_origin: usize,
    /// For `--instrument`: bytes freed, bytes reused and indirect calls.
    pub counters: [usize; 3],
    /// The address of each list's first cell, or 0. The first word of a cell is the complement of the next
    /// one's address, which the collector never takes for a pointer. Every collection empties the lists.
    pub lists: [usize; FREE_LISTS],
}
