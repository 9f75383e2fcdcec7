//! How datatypes refer to themselves.

use bareml_core::*;
use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::FxHashSet;

pub struct Recursion {
    pub recursive: EntitySet<Tycon>,
    /// Those that mention themselves at larger types, and so have instances without end.
    pub irregular: EntitySet<Tycon>,
}

impl Recursion {
    pub fn new(types: &Types) -> Recursion {
        let mentions: Vec<_> = types.datatypes.keys().map(|tycon| mentions(types, tycon)).collect();
        let edges: Vec<Vec<usize>> =
            mentions.iter().map(|found| found.iter().map(|(tycon, _)| tycon.index()).collect()).collect();
        let mut recursion = Recursion { recursive: EntitySet::new(), irregular: EntitySet::new() };
        for component in graph::components(&edges, 0..edges.len()) {
            let members: FxHashSet<Tycon> = component.iter().map(|&index| Tycon::new(index)).collect();
            let mentioned = component.iter().flat_map(|&index| &mentions[index]);
            let grows = mentioned.filter(|(tycon, _)| members.contains(tycon)).map(|&(_, grows)| grows).max();
            recursion.recursive.extend(members.iter().copied().filter(|_| grows.is_some()));
            recursion.irregular.extend(members.iter().copied().filter(|_| grows == Some(true)));
        }
        recursion
    }
}

/// The datatypes in a declaration, and for each, whether an argument is built from a parameter.
fn mentions(types: &Types, tycon: Tycon) -> Vec<(Tycon, bool)> {
    let (mut found, mut seen, mut pending) = (vec![], FxHashSet::default(), types.declared_args(tycon));
    let grows = |&arg: &Type| !types.is_ground(arg) && !matches!(types.kind(arg), TypeKind::Var(_));
    while let Some(ty) = pending.pop() {
        if seen.insert(ty) {
            if let TypeKind::Data(other, args) = types.kind(ty) {
                found.push((*other, args.iter().any(grows)));
            }
            pending.extend(types.parts(ty));
        }
    }
    found
}
