//! Joins the parts of a split type that have come out alike.
//!
//! Most parts that `split_types` makes gain nothing by it. Left apart, each would have its own descriptor and its own
//! copy of a constant, and `flatten` could not let two constructors share a leaf that has one part in each.
//!
//! ```text
//! t1 = Nil | Cons (i64, t1)     t2 = Nil | Cons (i64, t2)     t3 = Nil | Cons (t3)     =>     t2 becomes t1
//! ```
//!
//! Two parts of one type are alike if they have the same constructors, with fields that are alike. Then every
//! operation on one means the same on the other. Types may be recursive, so all the parts of a type start as one
//! group, and a group is divided for as long as its members' fields are in different groups.

use super::remove_unreachable;
use crate::analysis::constant_objects;
use crate::*;
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

pub fn merge_types(program: &mut Program) {
    remove_unreachable(program);
    let merged = representatives(&program.types);
    if merged.iter().enumerate().all(|(index, ty)| ty.index() == index) {
        return;
    }
    let objects = constant_objects(program);
    let Program { types, constants, globals, functions, .. } = program;
    let retype = |ty: &mut Type| *ty = merged[ty.index()];
    for ty in (0..merged.len()).map(Type::new) {
        if merged[ty.index()] != ty {
            // Nothing mentions it any more, and so it is no work for the passes that look at every type.
            *types.redefine(ty) = TypeDef::Sequence(Vec::new());
        } else if types[ty].field_types().any(|field| merged[field.index()] != field) {
            types.redefine(ty).field_lists_mut().flatten().for_each(retype);
        }
    }
    globals.values_mut().for_each(|data| retype(&mut data.ty));

    let mut moved = SecondaryMap::<Const, Option<Const>>::new();
    let relabel = |constants: &mut Constants, moved: &SecondaryMap<Const, Option<Const>>, constant: Const| {
        let ty = constants[constant].ty;
        moved[constant].unwrap_or_else(|| match merged[ty.index()] {
            same if same == ty => constant,
            other => constants.intern(other, constants[constant].value.clone()),
        })
    };
    for (object, ty, con, fields) in objects {
        let fields = fields.iter().map(|&field| relabel(constants, &moved, field)).collect();
        moved[object] = Some(constants.intern(merged[ty.index()], ConstValue::Object(con, fields)));
    }
    for function in functions.values_mut() {
        function.vars.values_mut().chain(&mut function.returns).for_each(retype);
        for operand in function.operands_mut() {
            if let Operand::Const(constant) = operand {
                *constant = relabel(constants, &moved, *constant);
            }
        }
    }
}

/// For each type, the first that is like it. The type that the parts came from is before them all, so one that the
/// runtime or shared code knows by its number keeps that.
fn representatives(types: &Types) -> Vec<Type> {
    let mut first = FxHashMap::default();
    let outline = |(ty, def): (Type, &TypeDef)| {
        let mut outline = def.clone();
        outline.field_lists_mut().flatten().for_each(|field| *field = Type::UNIT);
        *first.entry((types.whole_of(ty), outline)).or_insert(ty)
    };
    let mut groups: Vec<Type> = types.iter().map(outline).collect();
    let mut members = SecondaryMap::<Type, Vec<Type>>::new();
    let mut holders = SecondaryMap::<Type, Vec<Type>>::new();
    for (ty, def) in types.iter() {
        members[groups[ty.index()]].push(ty);
        def.field_types().for_each(|field| holders[field].push(ty));
    }
    // A type mostly comes after its fields, so with the least first, few groups are looked at twice.
    let mut pending = std::collections::BTreeSet::from_iter(groups.iter().copied());
    while let Some(group) = pending.pop_first() {
        if members[group].len() < 2 {
            continue;
        }
        let mut first = FxHashMap::<Vec<Type>, Type>::default();
        let divided = Vec::from_iter(std::mem::take(&mut members[group]).into_iter().map(|ty| {
            let fields = types[ty].field_types().map(|field| groups[field.index()]).collect();
            (ty, *first.entry(fields).or_insert(ty))
        }));
        for &(ty, new_group) in &divided {
            groups[ty.index()] = new_group;
            members[new_group].push(ty);
        }
        for &(ty, _) in divided.iter().filter(|&&(_, new_group)| new_group != group) {
            pending.extend(holders[ty].iter().map(|holder| groups[holder.index()]));
        }
    }
    groups
}
