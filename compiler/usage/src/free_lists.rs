//! Which frees and which allocations use a free list.

use crate::classes::{Class, Classes};
use crate::parts::Parts;
use crate::profit::{MOST_CALLS, rebuilds};
use bareml_abi::FREE_LISTS;
use bareml_ssa::*;
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// Only the allocations that come soon after a `Free` look at its list, and a `Free` with none is dropped.
pub struct FreeLists<'a> {
    classes: &'a Classes,
    parts: &'a Parts,
    numbers: FxHashMap<Class, u8>,
    givers: FxHashSet<(Func, Class)>,
    takers: FxHashSet<(Func, Class)>,
}

impl<'a> FreeLists<'a> {
    pub fn new(program: &Program, classes: &'a Classes, parts: &'a Parts) -> Self {
        let (numbers, givers, takers) = Default::default();
        let mut lists = FreeLists { classes, parts, numbers, givers, takers };
        let (mut allocations, mut frees) = (FxHashSet::default(), Vec::new());
        let mut callees = SecondaryMap::<Func, Vec<Func>>::new();
        for (func, function) in program.live_functions() {
            let called = function.blocks.values().filter_map(|data| data.terminator.direct_callee());
            callees[func] = called.collect();
            callees[func].sort_unstable();
            callees[func].dedup();
            for inst in function.insts() {
                allocations.extend(lists.allocated_by(function, inst).map(|class| (func, class)));
                if let Op::Cell(CellOp::Free(_)) = inst.op {
                    let ty = function.type_of(inst.args[0], &program.constants);
                    frees.extend(classes.of(function, inst).map(|class| (func, ty, class)));
                }
            }
        }
        let mut seen = FxHashSet::default();
        for (giver, ty, class) in frees.into_iter().filter(|&free| seen.insert(free)) {
            let (mut near, mut frontier) = (FxHashSet::default(), vec![giver]);
            for _ in 0..MOST_CALLS {
                frontier = frontier
                    .iter()
                    .flat_map(|&func| &callees[func])
                    .copied()
                    .filter(|&func| rebuilds(&program.functions[func], ty, parts) && near.insert(func))
                    .collect();
            }
            let takers = Vec::from_iter(
                near.into_iter().map(|func| (func, class)).filter(|taker| allocations.contains(taker)),
            );
            let next = lists.numbers.len();
            if !takers.is_empty() && (next < FREE_LISTS || lists.numbers.contains_key(&class)) {
                lists.numbers.entry(class).or_insert(next as u8);
                lists.givers.insert((giver, class));
                lists.takers.extend(takers);
            }
        }
        lists
    }

    fn allocated_by(&self, function: &Function, inst: &Inst) -> Option<Class> {
        let is_node =
            matches!(inst.op, Op::Construct(_)) && self.parts.is_recursive(function.vars[inst.result?]);
        self.classes.of(function, inst).filter(|_| is_node)
    }

    /// The list for a cell that this function frees.
    pub fn given_by(&self, func: Func, class: Class) -> Option<u8> {
        self.givers.contains(&(func, class)).then(|| self.numbers[&class])
    }

    /// The list at which an allocation looks first.
    pub fn taken_by(&self, func: Func, function: &Function, inst: &Inst) -> Option<u8> {
        let class = self.allocated_by(function, inst)?;
        self.takers.contains(&(func, class)).then(|| self.numbers[&class])
    }
}
