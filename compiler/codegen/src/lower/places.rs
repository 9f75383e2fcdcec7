//! Whether each variable is in a register, in its slot of the frame, or in both.
//!
//! The collector finds and updates pointers only in the frame. So a variable that is live across a call is
//! stored just before the first such call on each path, and loaded at its next use:
//!
//! ```text
//! call f              store x, slot0;  call f
//! call g        =>    call g                       ; x is in its slot already
//! use x               use (load slot0)
//! ```
//!
//! Scalars are treated in the same way. Left to itself, Cranelift would keep them in callee-saved registers, and
//! save those on entry even on paths that make no call.
//!
//! A heap check rarely fails. So a pointer that is live only across heap checks has no slot of its own, and is
//! stored, in a borrowed one, only when a check does fail.
//!
//! This assumes that a call of an ML function ends its block, and that `edges` starts each block with the places
//! of its live variables.

use super::memory::Region;
use super::{Lowering, Safepoint, WORD};
use crate::analysis;
use bareml_layout::Class;
use bareml_ssa::{Block, Traced, Var};
use cranelift_codegen::ir::{self, InstBuilder, SourceLoc, Value};
use cranelift_entity::SecondaryMap;

/// A variable's Cranelift value, if it has one that is up to date, and whether it is in its slot. A live
/// variable has at least one of the two.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub value: Option<Value>,
    pub saved: bool,
}

#[derive(Default)]
pub struct Places {
    places: SecondaryMap<Var, Place>,
    /// For the variables that cross calls. Two that are never live together may share one.
    slots: SecondaryMap<Var, Option<u32>>,
    /// The latest variable to have each slot in this block. It may have died since.
    owners: Vec<Option<Var>>,
    /// The tracked variables of this block so far, some of which may have died.
    tracked: Vec<Var>,
    /// The position of a variable's last use in the latest block to need it.
    last_uses: SecondaryMap<Var, Option<(Block, u32)>>,
}

impl Places {
    pub fn slot_count(&self) -> u32 {
        self.owners.len() as u32
    }

    pub fn get(&self, var: Var) -> Place {
        self.places[var]
    }

    pub fn slot(&self, var: Var) -> Option<u32> {
        self.slots[var]
    }

    /// Starts a block with one of its live variables.
    pub fn inherit(&mut self, var: Var, place: Place) {
        self.places[var] = place;
        self.tracked.push(var);
        if let Some(slot) = self.slots[var] {
            self.owners[slot as usize] = Some(var);
        }
    }

    fn is_needed(&self, var: Var, block: Block, position: u32) -> bool {
        self.last_uses[var].is_some_and(|(user, last)| user == block && last >= position)
    }

    /// The first slot from `first` on that no variable needs at this position or later.
    fn free_slot(&mut self, first: u32, block: Block, position: u32) -> u32 {
        let is_free = |slot: &u32| {
            self.owners[*slot as usize].is_none_or(|owner| !self.is_needed(owner, block, position))
        };
        (first..self.slot_count()).find(is_free).unwrap_or_else(|| {
            self.owners.push(None);
            self.slot_count() - 1
        })
    }
}

/// The pointers that are live across a safepoint, each with the slot where the collector finds it.
pub struct Roots(Vec<(Var, u32)>);

impl Lowering<'_> {
    pub(super) fn note_last_uses(&mut self) {
        let (block, data) = (self.block, &self.function.blocks[self.block]);
        self.places.tracked.clear();
        for (position, var) in analysis::uses(self.function, data) {
            self.places.last_uses[var] = Some((block, position));
        }
        for live in data.terminator.successors().flat_map(|successor| &self.liveness.live_in[successor]) {
            self.places.last_uses[live.var] = Some((block, u32::MAX));
        }
    }

    /// Gives a new variable its value, and a slot if it crosses a call. In SSA form, if two variables are
    /// ever live together, then one is live where the other is defined. So it is enough to pick a slot that
    /// is free here.
    pub(super) fn define(&mut self, var: Var, value: Value) {
        let place = Place { value: Some(value), saved: false };
        if self.liveness.crosses_call.contains(var) {
            self.places.slots[var] = Some(self.places.free_slot(0, self.block, self.position + 1));
        }
        if self.liveness.tracked.contains(var) {
            self.places.inherit(var, place);
        } else {
            self.places.places[var] = place;
        }
    }

    /// Loads the variable if need be, and remembers the value for later uses. A value from a side path is not
    /// defined after that path rejoins, so this is only for the main path through the current block.
    pub(super) fn value_of(&mut self, var: Var) -> Value {
        let value = self.value_at(var, self.places.get(var));
        self.places.places[var].value = Some(value);
        value
    }

    pub(super) fn value_at(&mut self, var: Var, place: Place) -> Value {
        place.value.unwrap_or_else(|| {
            let slot = self.places.slot(var).unwrap_or_else(|| panic!("{var} is used before it is defined"));
            self.load_slot(self.machine_type(self.function.vars[var]), slot)
        })
    }

    /// Makes sure that a variable with this place is in `slot`, which is its own if it has one.
    pub(super) fn save(&mut self, place: Place, slot: u32) {
        if let Place { value: Some(value), saved: false } = place {
            let (address, flags) = (self.slot_address(slot), self.flags(Region::Frame));
            self.builder.ins().store(flags, value, address, 0);
        }
    }

    fn load_slot(&mut self, ty: ir::Type, slot: u32) -> Value {
        let (address, flags) = (self.slot_address(slot), self.flags(Region::Frame));
        let value = self.builder.ins().load(ty, flags, address, 0);
        // A load that is merged into another instruction may have its address in a register, which Cranelift may
        // compute before a call. But a frame that goes to the heap comes back at another address. No load is merged
        // across this, which has no code.
        if self.unit.program.moves_frames {
            self.builder.ins().sequence_point();
        }
        value
    }

    fn slot_address(&mut self, slot: u32) -> Value {
        self.builder.ins().stack_addr(WORD, self.lowered.slots, 8 * slot as i32)
    }

    /// The pointers that are needed at `position` or later. Those without a slot borrow one.
    fn roots(&mut self, position: u32) -> Roots {
        let mut tracked = std::mem::take(&mut self.places.tracked);
        tracked.retain(|&var| self.places.is_needed(var, self.block, position));
        let (mut roots, mut next_to_borrow) = (vec![], 0);
        for &var in
            tracked.iter().filter(|&&var| self.unit.layouts.class(self.function.vars[var]) == Class::Pointer)
        {
            let slot = self.places.slot(var).unwrap_or_else(|| {
                next_to_borrow = self.places.free_slot(next_to_borrow, self.block, position) + 1;
                next_to_borrow - 1
            });
            roots.push((var, slot));
        }
        self.places.tracked = tracked;
        Roots(roots)
    }

    /// Before a call that ends the block: saves every variable that outlives the call, and forgets its value,
    /// so that its next use loads it.
    pub(super) fn save_for_call(&mut self) -> Roots {
        let roots = self.roots(self.position + 1);
        for index in 0..self.places.tracked.len() {
            let var = self.places.tracked[index];
            let slot = self.places.slot(var).expect("a variable that crosses a call has a slot");
            self.save(self.places.get(var), slot);
            self.places.places[var] = Place { value: None, saved: true };
        }
        roots
    }

    fn point(&self) -> (Block, usize) {
        (self.block, self.position as usize - 1)
    }

    /// How the collector is to trace a root at the current instruction: by a view, if only some of its parts
    /// are still in use, and else whole.
    fn traced(&self, var: Var) -> Traced {
        let views = self.function.views.get(&self.point());
        let view =
            views.and_then(|views| Some(views[views.binary_search_by_key(&var, |entry| entry.0).ok()?].1));
        view.map_or(Traced::Whole(self.function.vars[var]), Traced::Partly)
    }

    /// Notes the roots of a call, for the frame tables. `request` is the bytes that a failed heap check
    /// wants.
    pub(super) fn record_safepoint(&mut self, call: ir::Inst, roots: &Roots, request: u32) {
        let descriptors = &self.function.descriptors;
        let slot_of =
            |wanted| roots.0.iter().find(|root| root.0 == wanted).expect("a descriptor outlives its word").1;
        let dynamic_roots =
            roots.0.iter().filter_map(|&(var, slot)| Some((slot, slot_of(descriptors[var]?)))).collect();
        let described = roots.0.iter().filter(|&&(var, _)| descriptors[var].is_none());
        let mut roots: Vec<_> = described.map(|&(var, slot)| (slot, self.traced(var))).collect();
        roots.sort_unstable();
        self.builder.func.set_srcloc(call, SourceLoc::new(self.lowered.safepoints.len() as u32));
        let (point, span) = (self.point(), self.span);
        let layout = &self.builder.func.layout;
        let is_cold = layout.inst_block(call).is_some_and(|block| layout.is_cold(block));
        self.lowered.safepoints.push(Safepoint { point, request, roots, dynamic_roots, is_cold, span });
    }

    /// Fills the empty block `slow`, and joins it with the current block, which is the fast path. `slow`
    /// saves the pointers that are needed from `position` on, lets `collect` make its call, and loads them
    /// again. They reach the join as parameters, so the fast path never touches the frame. Returns the result
    /// of whichever path ran, if they have one.
    pub(super) fn join_slow_path(
        &mut self,
        fast_result: Option<Value>,
        slow: ir::Block,
        position: u32,
        collect: impl FnOnce(&mut Self, &Roots) -> Option<Value>,
    ) -> Option<Value> {
        let roots = self.roots(position);
        let held: Vec<(Var, u32, Value)> = roots
            .0
            .iter()
            .filter_map(|&(var, slot)| Some((var, slot, self.places.get(var).value?)))
            .collect();
        let join = self.new_block(false);
        self.jump(join, held.iter().map(|&(_, _, value)| value).chain(fast_result));

        self.builder.switch_to_block(slow);
        for &(var, slot, _) in &held {
            self.save(self.places.get(var), slot);
        }
        let slow_result = collect(self, &roots);
        let moved: Vec<Value> = held.iter().map(|&(_, slot, _)| self.load_slot(WORD, slot)).collect();
        self.continue_in(join, moved.into_iter().chain(slow_result));
        for (var, ..) in held {
            self.places.places[var].value = Some(self.add_param(join, WORD));
        }
        fast_result.map(|_| self.add_param(join, WORD))
    }

    /// Saves the pointers that outlive the current instruction around the safepoint that `collect` makes.
    pub(super) fn around_safepoint(&mut self, collect: impl FnOnce(&mut Self, &Roots)) {
        let roots = self.roots(self.position + 1);
        for &(var, slot) in &roots.0 {
            self.save(self.places.get(var), slot);
        }
        collect(self, &roots);
        for (var, slot) in roots.0 {
            let saved = self.places.slot(var).is_some();
            self.places.places[var] = Place { value: (!saved).then(|| self.load_slot(WORD, slot)), saved };
        }
    }
}
