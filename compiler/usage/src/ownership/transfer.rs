//! What one instruction or terminator does to ownership.

use super::state::State;
use super::{Given, Loss, Others, Owned, Walk, released};
use crate::demand::Sink;
use crate::liveness::{Live, Scope};
use crate::parts::{EVERY, Mask, ROOT};
use crate::places::Place;
use crate::takes::Holder;
use bareml_ssa::*;
use bareml_syntax::Span;
use smallvec::SmallVec;

impl Walk<'_> {
    /// Decides what the receiver of each operand gets. `live` is what is read after the instruction, and the
    /// operands' own uses are added to it.
    ///
    /// An owned part goes to the receiver if no other operand, later read or borrower needs it. If one does, the
    /// part is lent, or if the receiver may keep it, is shared for good.
    fn hand_on(
        &mut self,
        state: &mut State,
        operands: &[Operand],
        sinks: &[Sink],
        live: &mut Live,
        span: Span,
    ) -> SmallVec<[Given; 4]> {
        let (Scope { program, demand, func, function }, places) = (self.scope, self.places);
        let uses = SmallVec::<[_; 8]>::from_iter(operands.iter().zip(sinks).map(|(&operand, &sink)| {
            places.of(operand).map(|place| (place, self.liveness.use_by(demand, place, sink)))
        }));
        let users = |root: Place| {
            let operands = uses.iter().flatten().filter(move |used| places[used.0].root == root);
            live.among(places.within(root)).iter().chain(operands).copied()
        };
        let mut shared = SmallVec::<[(Place, Mask); 2]>::new();
        let given = SmallVec::from_iter((0..operands.len()).map(|index| {
            let is_open = demand.parts.is_open(function.type_of(operands[index], &program.constants));
            let Some((place, used)) = uses[index].filter(|_| is_open && !matches!(sinks[index], Sink::Cell))
            else {
                // A variable without a place came from a ref or the like, and is not owned. A constant counts as
                // owned, since a reuse that one can reach tests for it.
                let owned = if is_open && operands[index].as_var().is_some() { 0 } else { EVERY };
                return Given { owned, lenders: SmallVec::new() };
            };
            let (root, owned) = (places[place].root, state.owned(places, place));
            let borrowed = state.loans.iter().filter(|loan| loan.borrower == root);
            let in_reach =
                |lender: Place| demand.parts.up_to(places[lender].ty, demand.parts.height(places[place].ty));
            let borrowed = borrowed.map(|loan| (loan.lender, loan.parts & in_reach(loan.lender)));
            let mut lenders: SmallVec<_> = borrowed.filter(|&(_, parts)| parts != 0).collect();
            if owned == 0 {
                return Given { owned, lenders };
            }
            let others = uses.iter().enumerate().filter_map(|(other, used)| used.filter(|_| other != index));
            let others = others.chain(live.among(places.within(root)).iter().copied());
            let needed = others.fold(state.lent(places, &demand.parts, place, users), |all, used| {
                all | places.overlap(used, place)
            });
            let (contested, kept) = (owned & needed & used, demand.kept_by(sinks[index]));
            let [kept, lent] =
                [contested & kept, contested & !kept].map(|parts| places.up(place, root, parts));
            shared.extend((kept != 0).then_some((root, kept)));
            lenders.extend((lent != 0).then_some((root, lent)));
            Given { owned: owned & !needed, lenders }
        }));
        for (root, parts) in shared {
            state.share(root, parts);
            let node = demand.node(func, places[root].vars[0]);
            self.outcome.losses.push(Loss { node, parts, span, is_mixed: false });
        }
        uses.into_iter().flatten().for_each(|(place, used)| live.add(place, used));
        given
    }

    /// Nothing here may free the parts of each operand that its receiver has `taken`.
    fn give_away(
        &self,
        state: &mut State,
        operands: &[Operand],
        sinks: &[Sink],
        taken: impl Fn(usize) -> Mask,
    ) {
        for (index, (&operand, &sink)) in operands.iter().zip(sinks).enumerate() {
            if let Some(place) = self.places.of(operand).filter(|_| !matches!(sink, Sink::Cell)) {
                state.give_away(self.places, place, self.scope.demand.read_by(sink) & taken(index));
            }
        }
    }

    /// For `--show-uses`: the `Loss` if these owned parts of an operand meet values that are not owned. There is
    /// none if nothing reads them.
    fn as_loss(&self, operand: Operand, sink: Sink, parts: Mask, span: Span) -> Option<Loss> {
        let var =
            operand.as_var().filter(|&var| self.scope.demand.parts.is_open(self.scope.function.vars[var]))?;
        let (node, parts) =
            (self.scope.demand.node(self.scope.func, var), parts & self.scope.demand.read_by(sink));
        (parts != 0 && self.goal.profit.is_none()).then_some(Loss { node, parts, span, is_mixed: true })
    }

    pub(super) fn inst(
        &mut self,
        state: &mut State,
        block: Block,
        index: usize,
        mut live: Live,
        others: &mut impl Others,
    ) {
        let Scope { program, demand, func, function } = self.scope;
        let inst = &function.blocks[block].insts[index];
        let sinks = SmallVec::<[_; 8]>::from_iter(
            (0..inst.args.len()).map(|index| demand.inst_sink(func, function, inst, index)),
        );
        let first = usize::from(released(inst).is_some());
        let (args, sinks) = (&inst.args[first..], &sinks[first..]);
        let given = self.hand_on(state, args, sinks, &mut live, inst.span);
        self.give_away(state, args, sinks, |_| EVERY);
        Holder::stores(program, function, inst)
            .for_each(|(holder, index)| others.store(holder, given[index].owned));
        if let Some(cell) = released(inst)
            && !self.places.of(cell).is_some_and(|place| self.is_dead(state, place, &live))
        {
            self.outcome.faults.push(cell);
        }
        let Some(result) = inst.result.filter(|&result| self.places.root_defined_by(result).is_some()) else {
            return;
        };

        if let Op::Construct(_) = inst.op {
            self.choose_cell(state, block, index, &live);
        }
        let is_new =
            matches!(inst.op, Op::Construct(_) | Op::Copy | Op::Cell(CellOp::Reuse { .. } | CellOp::Fill));
        let mut whole = Given { owned: if is_new { EVERY } else { 0 }, lenders: SmallVec::new() };
        if let Some(holder) = Holder::taken_by(program, function, &function.blocks[block].insts, index) {
            whole.owned = others.take(holder);
        }
        for (sink, given) in sinks.iter().zip(&given) {
            if let Sink::Into(_, embedding) = sink {
                whole.owned &= !embedding.up(!given.owned);
                whole.lenders.extend_from_slice(&given.lenders);
            }
        }
        for ((&arg, &sink), given) in args.iter().zip(sinks).zip(&given) {
            if let Sink::Into(_, embedding) = sink {
                let lost = given.owned & embedding.down(!whole.owned);
                self.outcome.losses.extend(self.as_loss(arg, sink, lost, inst.span));
            }
        }
        if is_new && whole.owned & ROOT == 0 {
            self.outcome.losses.extend(self.as_loss(result.into(), Sink::Cell, ROOT, inst.span));
        }
        self.define(state, result, &whole);
    }

    pub(super) fn terminator(
        &mut self,
        mut state: State,
        block: Block,
        mut live: Live,
        others: &mut impl Others,
    ) {
        let Scope { program, demand, func, function } = self.scope;
        let BlockData { terminator, span, .. } = &function.blocks[block];
        let args = terminator.operands();
        if let Terminator::Switch { .. } = terminator {
            return terminator.successors().for_each(|next| self.arrive(next, state.clone(), [].into_iter()));
        }
        let sinks = SmallVec::<[_; 8]>::from_iter(
            (0..args.len()).map(|index| demand.terminator_sink(program, func, terminator, index)),
        );
        let given = self.hand_on(&mut state, args, &sinks, &mut live, *span);

        if let Some(callee) = terminator.direct_callee() {
            let mut taken: Owned = given.iter().map(|given| given.owned).collect();
            let results = others.call(block, callee, &mut taken);
            self.give_away(&mut state, args, &sinks, |index| taken[index] | demand.kept_by(sinks[index]));
            self.free_for_callee(&mut state, block, callee, &live);
            let Terminator::Call { next, handler, .. } = *terminator else {
                return self.outcome.results.iter_mut().zip(results).for_each(|(own, theirs)| *own &= theirs);
            };
            if let Some(handler) = handler {
                self.arrive(handler, state.clone(), std::iter::once(Given::default()));
            }
            let results = results.into_iter().map(|owned| Given { owned, lenders: SmallVec::new() });
            return self.arrive(next, state, results);
        }
        let target = match *terminator {
            Terminator::Goto(target, _) => Some(target),
            Terminator::Return(_) => None,
            _ => return,
        };
        for (index, given) in given.iter().enumerate() {
            let loss = self.as_loss(args[index], sinks[index], given.owned, *span);
            self.handed_on.extend(loss.map(|loss| (target, index, loss)));
        }
        if let Some(target) = target {
            self.give_away(&mut state, args, &sinks, |_| EVERY);
            self.arrive(target, state, given.into_iter());
        } else {
            self.outcome.results.iter_mut().zip(given).for_each(|(own, given)| *own &= given.owned);
        }
    }
}
