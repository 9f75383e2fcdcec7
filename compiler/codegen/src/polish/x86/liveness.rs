//! Which places each block needs, and removing the instructions whose results nothing needs.
//!
//! A dead instruction does not count as a use of its operands, so a whole chain or cycle of them goes at once.

use super::blocks::Body;
use super::inst::{Inst, Places};

fn is_dead(inst: &Inst, live_after: Places) -> bool {
    !inst.has_effect && inst.writes & live_after == 0
}

pub fn live_before(inst: &Inst, live_after: Places) -> Places {
    if is_dead(inst, live_after) { live_after } else { live_after & !inst.writes | inst.reads }
}

/// For each block, the places that are needed at its start.
pub fn live_in(body: &Body) -> Vec<Places> {
    let (predecessors, count) = (body.predecessors(), body.blocks.len());
    let (mut live, mut is_pending) = (vec![0; count], vec![true; count]);
    let mut pending = Vec::from_iter(0..count);
    while let Some(index) = pending.pop() {
        is_pending[index] = false;
        let block = &body.blocks[index];
        let needed = block.insts.iter().rfold(block.live_out(&live), |live, inst| live_before(inst, live));
        if std::mem::replace(&mut live[index], needed) != needed {
            let before = predecessors[index].iter();
            pending.extend(before.filter(|&&before| !std::mem::replace(&mut is_pending[before], true)));
        }
    }
    live
}

/// Returns what `live_in` would.
pub fn remove_dead(body: &mut Body) -> Vec<Places> {
    let live_in = live_in(body);
    let mut is_kept = Vec::new();
    for block in &mut body.blocks {
        let mut live = block.live_out(&live_in);
        for inst in block.insts.iter().rev() {
            is_kept.push(!is_dead(inst, live));
            live = live_before(inst, live);
        }
        block.insts.retain(|_| is_kept.pop() == Some(true));
    }
    live_in
}
