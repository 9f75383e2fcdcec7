//! Chooses the blocks that run without a frame.
//!
//! Many calls end without calling anything else, and those need no frame at all:
//!
//! ```text
//! build the frame
//! if x = nil goto done                      if x = nil goto done
//! ...;  call f;  ...                  =>    build the frame;  ...;  call f;  ...
//! done:  drop the frame;  return            done:  return
//! ```
//!
//! A block is *bare* if it does not need the frame and a path of bare blocks leads to it from the entry. No slot has
//! been written on that path, so no slot is live at the start of the block, whichever way control comes. So the
//! frame can be built on each edge that leaves the bare blocks, and dropped on each that comes back. Every call is
//! made with a frame, so the collector and raises see what they always did.
//!
//! A hot path never drops the frame before it returns, since it might then build it again and again. A cold path
//! does, so that a heap check or a write barrier does not cost the hot path a frame.

/// For each of `count` blocks, whether a path of blocks that pass the test leads to it from one of `starts`. The
/// path includes both its ends.
pub fn reached<Next: Iterator<Item = usize>>(
    count: usize,
    successors: impl Fn(usize) -> Next,
    starts: impl IntoIterator<Item = usize>,
    passes: impl Fn(usize) -> bool,
) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; count], Vec::from_iter(starts));
    while let Some(index) = pending.pop() {
        if passes(index) && !std::mem::replace(&mut reached[index], true) {
            pending.extend(successors(index));
        }
    }
    reached
}

/// `order` has the blocks that can run as they will be placed, from the entry on.
pub fn bare_blocks<Next: Iterator<Item = usize>>(
    order: &[usize],
    successors: impl Fn(usize) -> Next,
    needs_frame: &[bool],
    is_cold: &[bool],
) -> Vec<bool> {
    let users = order.iter().copied().filter(|&index| needs_frame[index]);
    let mut framed = reached(is_cold.len(), &successors, users, |index| !is_cold[index]);
    // If all the hot paths from a block build the frame, it is less code to build it once, before they part.
    for &index in order.iter().rev() {
        let mut hot = successors(index).filter(|&next| !is_cold[next]).peekable();
        let is_bound_to = !is_cold[index] && hot.peek().is_some() && hot.all(|next| framed[next]);
        framed[index] |= needs_frame[index] || is_bound_to;
    }
    reached(is_cold.len(), successors, [order[0]], |index| !framed[index])
}
