//! Which values can take much space, and which places can let go of them.

use crate::*;
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;

/// The types whose values have no largest size: those that lead to a sequence, a big integer, a word of shared
/// code or a recursive type.
pub fn unbounded_types(types: &Types) -> SecondaryMap<Type, bool> {
    let edges = Vec::from_iter(types.iter().map(|(_, def)| def.field_types().map(Type::index).collect()));
    let mut unbounded = SecondaryMap::new();
    for component in graph::components(&edges, 0..edges.len()) {
        for ty in component.iter().copied().map(Type::new) {
            unbounded[ty] = match &types[ty] {
                TypeDef::Int(_)
                | TypeDef::Real(_)
                | TypeDef::Vector
                | TypeDef::Generic(Generic::Descriptor) => false,
                data @ TypeDef::Data(_) => {
                    component.len() > 1 || data.field_types().any(|field| field == ty || unbounded[field])
                }
                _ => true,
            };
        }
    }
    unbounded
}

/// Whether a value of this type may hold a field or not, as an option and an array do.
pub fn has_optional_fields(def: &TypeDef) -> bool {
    match def {
        TypeDef::Data(data) => data.constructors.len() > 1,
        other => matches!(other, TypeDef::Sequence(_)),
    }
}

/// The types with optional fields, and all that lie within them. Code that reads a field of such a type can still
/// be due to run when no value with that field is left.
pub fn optional_types(types: &Types) -> FxHashSet<Type> {
    let roots = types.iter().filter(|(_, def)| has_optional_fields(def)).map(|(ty, _)| ty);
    graph::reachable(roots, |ty| types[ty].field_types())
}

/// The globals whose values the collector frees once no code that can still run reads them. Any other is small,
/// and is not worth its entries in the tables.
pub fn freeable_globals(program: &Program) -> SecondaryMap<Global, bool> {
    let unbounded = unbounded_types(&program.types);
    program.globals.iter().map(|(global, data)| (global, unbounded[data.ty])).collect()
}
