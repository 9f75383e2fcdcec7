//! Keeps a ref in registers when its function only loads from it and stores to it. This is a step of the
//! simplifier.
//!
//! ```text
//!   total = construct.0 0   =>     goto loop(0)
//!   goto loop()                  loop(old):
//! loop():                          new = add old, 1
//!   old = load.0 total             goto loop(new)
//!   new = add old, 1
//!   store.0 total, new
//!   goto loop()
//! ```
//!
//! Each field becomes a variable that a store assigns to, and `repair` then restores single assignment. It assumes
//! that the ref is made in this function and is never passed, stored or compared, not even as the argument of a
//! jump. No other name for it can then exist, so the loads and stores in sight are all that there are.
//!
//! A frame that is resumed has its variables as they were when it was captured, but must see a ref as it is now. So in
//! a program with continuations or threads, a ref that is used after a call stays in the heap.

use super::Context;
use super::repair::repair;
use crate::analysis::Predecessors;
use crate::*;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

/// Says whether there was such a ref.
pub fn promote(function: &mut Function, context: &mut Context) -> bool {
    let is_ref = |var: Var| context.types.data(function.vars[var]).is_some_and(|data| data.mutable);
    let made =
        function.insts().filter(|inst| matches!(inst.op, Op::Construct(_))).filter_map(|inst| inst.result);
    // For each local ref, the variables that hold its fields.
    let mut contents: FxHashMap<Var, Vec<Var>> =
        made.filter(|&cell| is_ref(cell)).map(|cell| (cell, vec![])).collect();
    if contents.is_empty() {
        return false;
    }
    for data in function.blocks.values() {
        let other_uses = data
            .insts
            .iter()
            .flat_map(|inst| &inst.args[usize::from(matches!(inst.op, Op::Load(_) | Op::Store(_)))..]);
        other_uses
            .chain(data.terminator.operands())
            .filter_map(|arg| arg.as_var())
            .for_each(|var| _ = contents.remove(&var));
    }
    if context.moves_frames && !contents.is_empty() {
        let predecessors = Predecessors::new(function);
        contents.retain(|&cell, _| !is_used_after_call(function, &predecessors, cell));
    }
    if contents.is_empty() {
        return false;
    }

    let mut reassigned = SecondaryMap::new();
    let Function { vars, blocks, .. } = function;
    for data in blocks.values_mut() {
        for inst in std::mem::take(&mut data.insts) {
            let cell = if let Op::Construct(_) = inst.op {
                inst.result
            } else {
                inst.args.first().and_then(|arg| arg.as_var())
            };
            let Some(fields) = cell.and_then(|cell| contents.get_mut(&cell)) else {
                data.insts.push(inst);
                continue;
            };
            match (inst.op, inst.result) {
                (Op::Store(field), _) => {
                    data.insts.push(Inst::copy(fields[field as usize], inst.args[1], inst.span))
                }
                (Op::Load(field), Some(result)) => {
                    data.insts.push(Inst::copy(result, fields[field as usize].into(), inst.span))
                }
                (_, cell) => {
                    let types = context.types.fields(vars[cell.expect("a ref is made here")], 0);
                    for (&ty, &initial) in types.iter().zip(&inst.args) {
                        let field = vars.push(ty);
                        reassigned[field] = true;
                        fields.push(field);
                        data.insts.push(Inst::copy(field, initial, inst.span));
                    }
                }
            }
        }
    }
    repair(function, context.constants, &reassigned);
    true
}

/// Whether a call lies on some path from the making of a ref to a use of it.
fn is_used_after_call(function: &Function, predecessors: &Predecessors, cell: Var) -> bool {
    let has = |block: Block, wanted: &dyn Fn(&Inst) -> bool| function.blocks[block].insts.iter().any(wanted);
    let uses = function.blocks.keys().filter(|&block| has(block, &|inst| inst.args.contains(&cell.into())));
    let (mut pending, mut seen) = (Vec::from_iter(uses), EntitySet::new());
    while let Some(block) = pending.pop() {
        if seen.insert(block) && !has(block, &|inst| inst.result == Some(cell)) {
            for &source in &predecessors[block] {
                if matches!(function.blocks[source].terminator, Terminator::Call { .. }) {
                    return true;
                }
                pending.push(source);
            }
        }
    }
    false
}
