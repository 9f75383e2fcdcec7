//! Where each variable is live.
//!
//! A variable is followed back from its uses to its definition, so the work is in proportion to the size of
//! its range.

use crate::*;
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

#[derive(Default)]
pub struct LiveRanges {
    /// `None` for a variable that no reachable block defines.
    pub defined_in: SecondaryMap<Var, Option<Block>>,
    /// Other than where it is defined.
    pub used_in: SecondaryMap<Var, SmallVec<[Block; 4]>>,
    /// For each block, the latest variable that was found live there.
    latest: SecondaryMap<Block, Option<Var>>,
}

impl LiveRanges {
    /// `order` has the reachable blocks in reverse postorder.
    pub fn new(function: &Function, order: impl Iterator<Item = Block>) -> LiveRanges {
        let mut ranges = LiveRanges::default();
        for block in order {
            let data = &function.blocks[block];
            data.definitions().for_each(|var| ranges.defined_in[var] = Some(block));
            for var in data.operands().flat_map(|operand| function.needed_by(operand)) {
                if ranges.defined_in[var] != Some(block) && ranges.used_in[var].last() != Some(&block) {
                    ranges.used_in[var].push(block);
                }
            }
        }
        ranges
    }

    /// The blocks on entry to which a variable is live, other than its own. Each variable is asked for once.
    pub fn range<'a>(
        &mut self,
        var: Var,
        predecessors: impl Fn(Block) -> &'a [Block],
    ) -> SmallVec<[Block; 8]> {
        let (mut range, mut work) = (SmallVec::new(), self.used_in[var].clone());
        while let Some(block) = work.pop() {
            if Some(block) != self.defined_in[var] && self.latest[block].replace(var) != Some(var) {
                range.push(block);
                work.extend_from_slice(predecessors(block));
            }
        }
        range
    }
}
