//! Control-flow edges, and agreeing on the places of variables where several of them meet.
//!
//! One path to a block may have `x` in a register, while another has made a call and has it only in the frame.
//! The block is compiled once, so it picks one place for `x`, and each edge loads or stores to suit it:
//!
//! ```text
//! left:   jump join(v1)
//! right:  call f;  v2 = load slot0;  jump join(v2)
//! ```
//!
//! Blocks are lowered in reverse postorder, so when a block's turn comes all of its forward edges are known, and
//! it can pick the places that suit them. An edge that goes back to a loop's header finds the places picked
//! already, and conforms at once.
//!
//! A forward edge thus gets its last instructions later than its first, but `FunctionBuilder` forbids leaving a
//! block half filled. So the block is ended with a jump to an empty one, in which the edge waits, and
//! `undo_splits` joins the two when the builder has finished.

use super::Lowering;
use super::allocation::Reservation;
use super::places::Place;
use crate::analysis::LiveVar;
use bareml_ssa::Block;
use cranelift_codegen::ir::{self, InstBuilder, Value};

#[derive(Clone)]
struct Edge {
    block: ir::Block,
    args: Vec<Value>,
    /// For each of the target's live variables.
    places: Vec<Place>,
    reservation: Option<Reservation>,
}

/// What a block asks of its edges, for one live variable.
#[derive(Clone, Copy)]
struct Demand {
    /// The edge passes its value as an argument.
    passed: bool,
    /// The edge leaves it in its slot.
    saved: bool,
}

#[derive(Clone, Default)]
pub struct Arrivals {
    waiting: Vec<Edge>,
    /// For a loop's header that has been lowered: the block that back edges jump to, and what it asks of
    /// them.
    entrance: Option<(ir::Block, Vec<Demand>)>,
}

/// A jump that only ends a block, so that the builder may leave it. The code goes on in `rest`.
pub struct Split {
    jump: ir::Inst,
    rest: ir::Block,
}

/// Makes one block of the two sides of each split. Cranelift would drop the jump but keep both blocks, and then
/// it loads a constant again in the second, and has more blocks to allocate registers for.
pub fn undo_splits(layout: &mut ir::Layout, splits: &[Split]) {
    for &Split { jump, rest } in splits {
        let block = layout.inst_block(jump).expect("the jump ends a block");
        layout.remove_inst(jump);
        while let Some(inst) = layout.first_inst(rest) {
            layout.remove_inst(inst);
            layout.append_inst(inst, block);
        }
        layout.remove_block(rest);
    }
}

impl Lowering<'_> {
    /// Goes from the builder's block to `target`, with the variables where they are now.
    pub(super) fn leave_for(&mut self, target: Block, args: Vec<Value>) {
        if self.builder.func.layout.first_inst(self.current()).is_some() {
            let rest = self.new_block(self.builder.func.layout.is_cold(self.current()));
            self.splits.push(Split { jump: self.builder.ins().jump(rest, &[]), rest });
            self.builder.switch_to_block(rest);
        }
        let places = self.liveness.live_in[target].iter().map(|live| self.places.get(live.var)).collect();
        let reservation = self.reservation.filter(|_| self.sequel(self.block) == Some(target));
        let edge = Edge { block: self.current(), args, places, reservation };
        match self.arrivals[target].entrance.clone() {
            Some((entrance, demands)) => self.finish_edge(edge, target, entrance, &demands),
            None => self.arrivals[target].waiting.push(edge),
        }
    }

    /// Puts the builder at the start of the current block, and returns the values of its parameters.
    pub(super) fn arrive(&mut self) -> Vec<Value> {
        let block = self.block;
        let live_in = &self.liveness.live_in[block];
        let is_header = self.flow.loops.contains_key(&block);
        let mut edges = std::mem::take(&mut self.arrivals[block].waiting);
        if !is_header && let [edge] = &mut edges[..] {
            self.builder.switch_to_block(edge.block);
            for (live, &place) in live_in.iter().zip(&edge.places) {
                let is_spare = place.saved && !live.wanted_soon;
                self.places.inherit(live.var, Place { value: place.value.filter(|_| !is_spare), ..place });
            }
            self.reservation = edge.reservation;
            return std::mem::take(&mut edge.args);
        }

        let entrance = self.new_block(false);
        let param_types = self.function.blocks[block].params.iter().map(|&param| self.function.vars[param]);
        let params = param_types.map(|ty| self.add_param(entrance, self.machine_type(ty))).collect();
        // The places should spare the usual paths their loads and stores. So cold edges have no say in the
        // choice, unless all are cold.
        let mut voters: Vec<&Edge> =
            edges.iter().filter(|edge| !self.builder.func.layout.is_cold(edge.block)).collect();
        if voters.is_empty() {
            voters.extend(&edges);
        }
        // Nothing moves during a loop on vectors. If its sequences are no parameters, Cranelift can tell that too.
        let may_change = self.flow.loops.get(&block).is_some_and(|body| !body.has_vectors || body.does_more);
        let mut demands = Vec::with_capacity(live_in.len());
        for (index, &live) in live_in.iter().enumerate() {
            let (held, saved) = self.choose_place(live, voters.iter().map(|edge| edge.places[index]));
            let first = edges[0].places[index].value;
            let common =
                first.filter(|_| !may_change && edges.iter().all(|edge| edge.places[index].value == first));
            let ty = self.machine_type(self.function.vars[live.var]);
            let value = held.then(|| common.unwrap_or_else(|| self.add_param(entrance, ty)));
            demands.push(Demand { passed: held && common.is_none(), saved });
            self.places.inherit(live.var, Place { value, saved });
        }
        for edge in edges {
            self.finish_edge(edge, block, entrance, &demands);
        }
        if is_header {
            self.arrivals[block].entrance = Some((entrance, demands));
        }
        self.builder.switch_to_block(entrance);
        self.reservation = None;
        params
    }

    /// Given a variable's places on the edges to the current block, decides whether it starts the block with
    /// a value (*held*), and whether it starts it in its slot (*saved*).
    fn choose_place(&self, live: LiveVar, places: impl Iterator<Item = Place> + Clone) -> (bool, bool) {
        if self.places.slot(live.var).is_none() {
            return (true, false);
        }
        let all_saved = places.clone().all(|place| place.saved);
        let all_held = places.clone().all(|place| place.value.is_some());
        let any_held = places.clone().any(|place| place.value.is_some());
        match self.flow.loops.get(&self.block) {
            // A variable from outside a loop does not change in it, so if it must be saved, that is done
            // once, before the loop. It is held as well only if the loop uses it, since registers are few.
            Some(body) if body.has_call => (live.wanted_soon && body.uses.contains(&live.var), true),
            Some(body) if body.uses.contains(&live.var) => (true, all_saved),
            Some(_) if all_saved || !live.wanted_soon => (false, true),
            Some(_) => (true, false),
            // Every edge has it in its slot, so holding it costs a load on each edge that has no value. That
            // is worth it only in a loop, where it spares the edges that do have one a load on every turn.
            None if all_saved => (
                live.wanted_soon && if self.flow.loop_depth[self.block] > 0 { any_held } else { all_held },
                true,
            ),
            None if all_held || live.wanted_soon => (true, false),
            None => (false, true),
        }
    }

    fn finish_edge(&mut self, mut edge: Edge, target: Block, entrance: ir::Block, demands: &[Demand]) {
        self.builder.switch_to_block(edge.block);
        for ((live, &place), demand) in self.liveness.live_in[target].iter().zip(&edge.places).zip(demands) {
            if demand.saved
                && let Some(slot) = self.places.slot(live.var)
            {
                self.save(place, slot);
            }
            if demand.passed {
                edge.args.push(self.value_at(live.var, place));
            }
        }
        self.jump(entrance, edge.args);
    }
}
