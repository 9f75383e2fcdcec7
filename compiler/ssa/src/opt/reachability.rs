//! Removes the arms of switches that no value can take (Mossin's thesis, section 8.1).
//!
//! It finds the constructors and small integers that can arrive in each place, following only code that can run. An
//! arm can run once a value for it arrives at its switch, and what the arm makes may open further arms.
//!
//! ```text
//! fun step Idle = Busy | step Busy = Idle | step Broken = (repair (); Broken)
//! ... step (step Idle) ...                                 =>   `Broken` is built only where it is matched, so both go
//! ```
//!
//! `constants` needs a place to have one value, and `unused_constructors` a constructor to be built nowhere. This
//! needs neither. Closures are constructors by now, so it also narrows the calls of them.
//!
//! It assumes that every call names its callee. By induction on a run, each block that is entered has been marked,
//! and each value is in the set of its place. What a calculation gives, or C or shared code can write, may be anything.

use super::{edit_functions, remove_unreachable};
use crate::analysis::{Places, Source, constant_objects, exposed_types};
use crate::*;
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

/// A set of the keys of a switch. Where there are more than 64, several share a bit.
type Keys = u64;
const ANY: Keys = Keys::MAX;

/// All the large integers share the last bit, so that the others stand for one number each.
fn bit(ty: Type, key: u64) -> Keys {
    1 << if ty.is_scalar() { key.min(63) } else { key % 64 }
}

pub fn reachability(program: &mut Program) {
    remove_unreachable(program);
    let places = Places::with_elements(program);
    let keys = Solver::solve(program, &places);
    edit_functions(program, |context, func, Function { vars, blocks, .. }| {
        let mut changed = false;
        for block in blocks.keys() {
            let switch = &mut blocks[block].terminator;
            let Terminator::Switch { on: Operand::Var(var), arms, default } = switch else { continue };
            let (ty, keys, count) = (vars[*var], keys[places.var(func, *var)], arms.len());
            let lost_default = default.take_if(|_| !takes_default(context.types, ty, keys, arms)).is_some();
            arms.retain(|&(key, _)| keys & bit(ty, key) != 0);
            if !lost_default && arms.len() == count {
                continue;
            }
            changed = true;
            match Vec::from_iter(switch.successors())[..] {
                [] => *switch = Terminator::Unreachable,
                [only] => {
                    *switch = Terminator::Goto(only, Operands::new());
                    // A branch that is always taken is not rare, whatever its author expected.
                    blocks[only].insts.retain(|inst| inst.op != Op::Rarely);
                }
                _ => {}
            }
        }
        changed
    });
}

/// Whether one of the keys may have no arm.
fn takes_default(types: &Types, ty: Type, keys: Keys, arms: &[(u64, Block)]) -> bool {
    let Some(data) = types.data(ty) else {
        let exact = arms.iter().filter(|arm| arm.0 < 63);
        return exact.fold(keys, |left, arm| left & !bit(ty, arm.0)) != 0;
    };
    let possible = (0..data.constructors.len() as u64).filter(|&con| keys & bit(ty, con) != 0);
    possible.count() > arms.iter().filter(|arm| keys & bit(ty, arm.0) != 0).count()
}

struct Solver<'a> {
    program: &'a Program,
    places: &'a Places,
    keys: Vec<Keys>,
    /// For each place, those that code which can run copies it to.
    targets: Vec<Vec<u32>>,
    /// For each place, the blocks that can run and end in a switch on it.
    switches: FxHashMap<usize, Vec<(Func, Block)>>,
    reached: SecondaryMap<Func, Vec<bool>>,
    new_blocks: Vec<(Func, Block)>,
    grown: Vec<usize>,
}

impl<'a> Solver<'a> {
    fn solve(program: &'a Program, places: &'a Places) -> Vec<Keys> {
        let (keys, targets) = (vec![0; places.count], vec![Vec::new(); places.count]);
        let (switches, reached, new_blocks, grown) = Default::default();
        let mut solver = Solver { program, places, keys, targets, switches, reached, new_blocks, grown };
        for (func, function) in program.live_functions() {
            solver.reached[func] = vec![false; function.blocks.len()];
        }
        for (_, ty, con, fields) in constant_objects(program) {
            for (index, &field) in fields.iter().enumerate() {
                solver.flow(Source::Const(field), places.field(ty, con, index));
            }
        }
        for ty in exposed_types(program) {
            if program.types.data(ty).is_some_and(|data| data.mutable) {
                (0..program.types.fields(ty, 0).len())
                    .for_each(|at| solver.add(places.field(ty, 0, at), ANY));
            }
        }
        solver.reach(program.main, Block::ENTRY);
        loop {
            if let Some((func, block)) = solver.new_blocks.pop() {
                solver.block(func, block);
            } else if let Some(place) = solver.grown.pop() {
                for index in 0..solver.targets[place].len() {
                    solver.add(solver.targets[place][index] as usize, solver.keys[place]);
                }
                for (func, block) in solver.switches.get(&place).cloned().unwrap_or_default() {
                    solver.open_arms(func, block);
                }
            } else {
                return solver.keys;
            }
        }
    }

    fn add(&mut self, place: usize, keys: Keys) {
        if keys & !self.keys[place] != 0 {
            self.keys[place] |= keys;
            self.grown.push(place);
        }
    }

    fn reach(&mut self, func: Func, block: Block) {
        if !std::mem::replace(&mut self.reached[func][block.index()], true) {
            self.new_blocks.push((func, block));
        }
    }

    fn keys_of(&self, source: Source) -> Keys {
        let constants = &self.program.constants;
        match source {
            Source::Place(place) => self.keys[place],
            Source::Const(constant) => match constants.key_of(constant.into()) {
                Some(key) => bit(constants[constant].ty, key),
                // A filler is never inspected.
                None if constants[constant].value == ConstValue::Undefined => 0,
                None => ANY,
            },
        }
    }

    fn flow(&mut self, source: Source, target: usize) {
        self.add(target, self.keys_of(source));
        if let Source::Place(place) = source
            && self.keys[target] != ANY
        {
            self.targets[place].push(target as u32);
        }
    }

    fn block(&mut self, func: Func, block: Block) {
        let (program, places) = (self.program, self.places);
        let function = &program.functions[func];
        let data = &function.blocks[block];
        for inst in &data.insts {
            let Some(result) = inst.result else { continue };
            let ty = function.vars[result];
            let made = match inst.op {
                Op::Construct(con) => bit(ty, con.into()),
                Op::Copy | Op::Select { .. } | Op::Load(_) | Op::GetGlobal(_) => 0,
                // A number may be read from an element that has not been written.
                Op::LoadElement(_)
                    if !ty.is_scalar()
                        && places.has_fields(function.type_of(inst.args[0], &program.constants)) =>
                {
                    0
                }
                _ => ANY,
            };
            self.add(places.var(func, result), made);
        }
        places.for_each_flow_in(program, func, data, &mut |source, target| self.flow(source, target));
        if let Terminator::Switch { on, .. } = data.terminator {
            if let Operand::Var(var) = on {
                self.switches.entry(places.var(func, var)).or_default().push((func, block));
            }
            return self.open_arms(func, block);
        }
        if let Terminator::Call { handler: Some(handler), .. } = data.terminator {
            self.add(places.var(func, function.blocks[handler].params[0]), ANY);
        }
        data.terminator.successors().for_each(|next| self.reach(func, next));
        data.terminator.direct_callee().into_iter().for_each(|callee| self.reach(callee, Block::ENTRY));
    }

    fn open_arms(&mut self, func: Func, block: Block) {
        let program = self.program;
        let function = &program.functions[func];
        let Terminator::Switch { on, arms, default } = &function.blocks[block].terminator else { return };
        let (ty, keys) =
            (function.type_of(*on, &program.constants), self.keys_of(self.places.source(func, *on)));
        arms.iter().filter(|arm| keys & bit(ty, arm.0) != 0).for_each(|arm| self.reach(func, arm.1));
        if let Some(default) = *default
            && !self.reached[func][default.index()]
            && takes_default(&program.types, ty, keys, arms)
        {
            self.reach(func, default);
        }
    }
}
