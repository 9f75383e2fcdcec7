//! Removes the parameters, results, fields, elements and globals that never affect what the program does, with the
//! code that computes them.
//!
//! The simplifier must take every argument, result and field to be needed, since it sees one function at a time.
//! This pass starts from the effects, switches and raises of the whole program, and marks all that they depend on:
//!
//! ```text
//! fun walk ([], steps) = ()                                =>   fun walk [] = ()
//!   | walk (_ :: rest, steps) = walk (rest, steps + 0w1)          | walk (_ :: rest) = walk rest
//! ```
//!
//! It assumes that every call names its callee, so that it sees every use of each place, and can change both sides
//! of a call. Code that it cannot see into, C or shared code, counts as using all the fields that it can read. What
//! is not marked then has no effect and feeds none.
//!
//! A sequence whose elements are never read keeps its length and its identity, and its elements take no space. The
//! checks of bounds and sizes are switches of their own, so they stay.

use super::dead_code::keep;
use super::{edit_functions, remove_unreachable, separate_call_results};
use crate::analysis::{Places, Source, constant_objects};
use crate::*;
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn unused_values(program: &mut Program) {
    remove_unreachable(program);
    separate_call_results(program);
    let places = Places::with_elements(program);
    let used = used_places(program, &places);
    let mut remover = Remover::new(program, &places, &used);
    remover.types_and_constants(program);
    edit_functions(program, |context, func, function| {
        let changed = remover.function(context.constants, func, function);
        if !changed {
            super::tidy_up(function, context.constants);
        }
        changed
    });
}

fn used_places(program: &Program, places: &Places) -> Vec<bool> {
    // For each place, the places that are used if it is.
    let mut needs = vec![Vec::new(); places.count];
    let (mut pending, mut exposed, mut compared) = (Vec::new(), Vec::new(), Vec::new());
    places.for_each_flow(program, |source, target| {
        if let Source::Place(place) = source {
            needs[target].push(place);
        }
    });
    for (func, function) in program.live_functions() {
        let vars =
            |operands| <[Operand]>::iter(operands).filter_map(|arg| Some(places.var(func, arg.as_var()?)));
        let type_of = |operand| function.type_of(operand, &program.constants);
        for data in function.blocks.values() {
            for inst in &data.insts {
                match (inst.op, inst.result) {
                    (Op::Construct(_) | Op::SetGlobal(_), _) => {}
                    (Op::Store(field), _) => needs[places.field(type_of(inst.args[0]), 0, field as usize)]
                        .extend(vars(&inst.args[..1])),
                    (Op::StoreElement(field), _) if places.has_fields(type_of(inst.args[0])) => needs
                        [places.field(type_of(inst.args[0]), 0, field as usize)]
                    .extend(vars(&inst.args[..2])),
                    // Both sequences have one type, so the copy moves each field to its own place.
                    (Op::CopyElements, _) if places.has_fields(type_of(inst.args[0])) => {
                        let ty = type_of(inst.args[0]);
                        for field in 0..program.types.fields(ty, 0).len() {
                            needs[places.field(ty, 0, field)].extend(vars(&inst.args));
                        }
                    }
                    (op, Some(result)) if !op.has_effect() => {
                        needs[places.var(func, result)].extend(vars(&inst.args))
                    }
                    _ => pending.extend(vars(&inst.args)),
                }
                // Some operations use fields without a select or a load. C can read any object that it is given,
                // and shared code any ref. A comparison with `undefined` is only a test for null, and uses no field.
                let is_defined = |&arg| program.constants.value_of(arg) != Some(&ConstValue::Undefined);
                for ty in inst.args.iter().map(|&arg| type_of(arg)).chain(function.cast_result(inst)) {
                    match (inst.op, program.types.data(ty)) {
                        (Op::Foreign(_), _) => exposed.push(ty),
                        (Op::Generic(_), Some(data)) if data.mutable => exposed.push(ty),
                        (Op::Identical, _) if inst.args.iter().all(is_defined) => compared.push(ty),
                        _ => {}
                    }
                }
            }
            match data.terminator {
                Terminator::Switch { .. } | Terminator::Raise(..) => {
                    pending.extend(vars(data.terminator.operands()))
                }
                // A tail call stays one only if both functions keep the same results.
                Terminator::TailCall { callee: Callee::Direct(callee), .. } => {
                    (0..function.returns.len()).for_each(|index| {
                        needs[places.result(callee, index)].push(places.result(func, index))
                    });
                }
                _ => {}
            }
        }
    }
    for ty in exposed.into_iter().chain(telling_apart(&program.types, compared)) {
        for (con, constructor) in (0..).zip(program.types.data(ty).map_or(&[][..], |data| &data.constructors))
        {
            pending.extend((0..constructor.fields.len()).map(|field| places.field(ty, con, field)));
        }
    }
    let mut used = vec![false; places.count];
    while let Some(place) = pending.pop() {
        used[place] = true;
        pending.append(&mut needs[place]);
    }
    used
}

/// The types whose fields keep values of these types distinct. `Identical` tells objects apart by address, and equality
/// takes one address for equal values. Without a field, two objects that differ in it could become one, and then so
/// could the objects that hold them. A ref or a sequence has an address of its own, whatever it holds.
fn telling_apart(types: &Types, mut pending: Vec<Type>) -> FxHashSet<Type> {
    let mut found = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        if types.data(ty).is_some_and(|data| !data.mutable) && found.insert(ty) {
            pending.extend(types[ty].field_types());
        }
    }
    found
}

/// Which fields a constructor keeps.
struct KeptFields {
    flags: Vec<bool>,
    /// The constructor keeps no field, but gets one of type unit. One without fields may be laid out as null, and
    /// code may rely on this type having no null value.
    padded: bool,
}

struct Remover<'a> {
    places: &'a Places,
    used: &'a [bool],
    params: SecondaryMap<Func, Vec<bool>>,
    results: SecondaryMap<Func, Vec<bool>>,
    /// Only for constructors that lose some.
    fields: FxHashMap<(Type, u32), KeptFields>,
    /// The sequences that are left with no field.
    hollow: FxHashSet<Type>,
    constants: FxHashMap<Const, Const>,
}

impl<'a> Remover<'a> {
    fn new(program: &Program, places: &'a Places, used: &'a [bool]) -> Self {
        let (mut params, mut results) = (SecondaryMap::new(), SecondaryMap::new());
        for (func, function) in program.live_functions() {
            params[func] = function.params().iter().map(|&param| used[places.var(func, param)]).collect();
            results[func] =
                (0..function.returns.len()).map(|index| used[places.result(func, index)]).collect();
        }
        let (mut fields, mut hollow) = (FxHashMap::default(), FxHashSet::default());
        for (ty, def) in program.types.iter().filter(|&(ty, _)| places.has_fields(ty)) {
            let never_null = matches!(def, TypeDef::Data(data) if !data.mutable)
                && def.field_lists().all(|fields| !fields.is_empty());
            for (con, old) in (0..).zip(def.field_lists()) {
                let flags: Vec<bool> =
                    (0..old.len()).map(|field| used[places.field(ty, con, field)]).collect();
                if matches!(def, TypeDef::Sequence(_)) && !flags.contains(&true) {
                    hollow.insert(ty);
                }
                if flags.contains(&false) {
                    fields.insert(
                        (ty, con),
                        KeptFields { padded: never_null && !flags.contains(&true), flags },
                    );
                }
            }
        }
        Remover { places, used, params, results, fields, hollow, constants: FxHashMap::default() }
    }

    fn kept<T: Copy, C: FromIterator<T>>(&self, ty: Type, con: u32, fields: &[T], unit: T) -> C {
        match self.fields.get(&(ty, con)) {
            None => fields.iter().copied().collect(),
            Some(kept) if kept.padded => [unit].into_iter().collect(),
            Some(kept) => keep(fields, &kept.flags),
        }
    }

    fn types_and_constants(&mut self, program: &mut Program) {
        let objects = constant_objects(program);
        let unit = program.constants.unit();
        for (object, ty, con, mut fields) in objects {
            fields.iter_mut().for_each(|field| *field = self.constants.get(field).copied().unwrap_or(*field));
            let smaller =
                program.constants.intern(ty, ConstValue::Object(con, self.kept(ty, con, &fields, unit)));
            if smaller != object {
                self.constants.insert(object, smaller);
            }
        }
        for &(ty, con) in self.fields.keys() {
            let fields = match program.types.redefine(ty) {
                TypeDef::Data(data) => &mut data.constructors[con as usize].fields,
                TypeDef::Sequence(fields) => fields,
                _ => continue,
            };
            *fields = self.kept(ty, con, fields, Type::UNIT);
        }
    }

    /// A field's new position, unless it is removed.
    fn field(&self, ty: Type, con: u32, field: u32) -> Option<u32> {
        let Some(KeptFields { flags, .. }) = self.fields.get(&(ty, con)) else { return Some(field) };
        flags[field as usize].then(|| flags[..field as usize].iter().filter(|&&kept| kept).count() as u32)
    }

    /// Says whether it removed anything.
    fn function(&self, constants: &mut Constants, func: Func, function: &mut Function) -> bool {
        let weight = |function: &Function| -> usize {
            function
                .blocks
                .values()
                .map(|data| data.params.len() + data.insts.len() + data.operands().count())
                .sum()
        };
        let before = weight(function);
        let is_used = |var: Var| self.used[self.places.var(func, var)];
        let Function { vars, blocks, returns, .. } = function;
        let unit = constants.unit().into();
        let mut shrunk = vec![(Block::ENTRY, &self.params[func])];
        for data in blocks.values_mut() {
            data.insts.retain_mut(|inst| {
                let owner = inst.args.first().map(|&arg| arg.ty(vars, constants));
                match (&mut inst.op, inst.result, owner) {
                    (op, Some(result), _) if !op.has_effect() && !is_used(result) => return false,
                    (Op::SetGlobal(global), ..) => return self.used[self.places.global(*global)],
                    (Op::Construct(con), Some(result), _) => {
                        inst.args = self.kept(vars[result], *con, &inst.args, unit)
                    }
                    (Op::Select { con, field }, _, Some(ty)) => {
                        *field = self.field(ty, *con, *field).expect("the field is read")
                    }
                    (Op::CopyElements, _, Some(ty)) => return !self.hollow.contains(&ty),
                    (
                        Op::Load(field) | Op::Store(field) | Op::LoadElement(field) | Op::StoreElement(field),
                        _,
                        Some(ty),
                    ) => {
                        return self.field(ty, 0, *field).map(|moved| *field = moved).is_some();
                    }
                    _ => {}
                }
                true
            });
            match (data.terminator.direct_callee(), &mut data.terminator) {
                (Some(callee), Terminator::Call { args, next, .. }) => {
                    *args = keep(args, &self.params[callee]);
                    shrunk.push((*next, &self.results[callee]));
                }
                (Some(callee), Terminator::TailCall { args, .. }) => *args = keep(args, &self.params[callee]),
                (_, Terminator::Return(args)) => *args = keep(args, &self.results[func]),
                _ => {}
            }
            // An unused variable may have lost its definition, and still be the argument of a jump. The parameter
            // that it goes to is unused too, so `undefined` will do until the simplifier removes both.
            for operand in data.operands_mut() {
                match *operand {
                    Operand::Var(var) if !is_used(var) => *operand = constants.undefined(vars[var]).into(),
                    Operand::Var(_) => {}
                    Operand::Const(constant) => {
                        *operand = self.constants.get(&constant).map_or(*operand, |&smaller| smaller.into())
                    }
                }
            }
        }
        shrunk
            .into_iter()
            .for_each(|(block, flags)| blocks[block].params = keep(&blocks[block].params, flags));
        *returns = keep(returns, &self.results[func]);
        weight(function) != before
    }
}
