//! The mapping that the program's stack lies in, for code that has no `Stack` at hand.

use crate::global::Global;
use crate::mapping::{Mapping, PAGE};

pub static STACK: Global<Option<&Mapping>> = Global::new(None);

/// The one that `reentrant` imports run on, from the first of them on.
pub static C_STACK: Global<Option<&Mapping>> = Global::new(None);

/// The stack and the caller's offset in it, unless the caller runs on another.
fn position() -> Option<(&'static Mapping, usize)> {
    let stack = STACK.get()?;
    let offset = (&raw const stack as usize).wrapping_sub(stack.start());
    (offset < stack.size()).then_some((stack, offset))
}

/// The bytes between the caller and the stack's limit, or 0 if it runs on another stack.
pub fn room_left() -> usize {
    position().map_or(0, |(_, offset)| offset)
}

/// For a C function that blocks every signal, during which a fault could not extend the stack.
#[must_use]
pub fn extend_ahead() -> Option<()> {
    position().map_or(Some(()), |(stack, offset)| stack.extend(offset.saturating_sub(PAGE)..stack.size()))
}

/// Unmaps what the program, which is ending, cannot need. Valgrind's leak check would read all of it.
pub fn drop_unused() {
    const KEPT: usize = 8 << 20;
    if let Some((stack, offset)) = position().filter(|&(_, offset)| offset >= KEPT + PAGE) {
        // SAFETY: the pages belong to the stack, and are far below any frame that is still to come.
        unsafe { libc::munmap(stack.start() as _, (offset - KEPT) / PAGE * PAGE) };
    }
}
