//! Copying the blocks of a loop, for the passes that write out some of its turns.

use crate::*;

/// Copies the blocks of a loop, which are sorted and start with its header. The copies jump to each other, but back
/// to the original header. They define the same variables, so the caller must `repair` the function.
pub fn copy_turn(function: &mut Function, body: &[Block]) -> Vec<Block> {
    let copy = |&block: &Block| {
        let data = function.blocks[block].clone();
        function.blocks.push(data)
    };
    let copies: Vec<Block> = body.iter().map(copy).collect();
    for &copy in &copies {
        for target in function.blocks[copy].terminator.successors_mut() {
            if let Ok(index @ 1..) = body.binary_search(target) {
                *target = copies[index];
            }
        }
    }
    copies
}

/// Sends the edges from these blocks that lead to `old` to `new`.
pub fn redirect(function: &mut Function, sources: &[Block], old: Block, new: Block) {
    for &source in sources {
        let targets = function.blocks[source].terminator.successors_mut();
        targets.filter(|target| **target == old).for_each(|target| *target = new);
    }
}
