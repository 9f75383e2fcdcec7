//! Finds the top-level declarations that a program needs, without building any Core.

use crate::codes;
use crate::tree::{CForm, Dec, ExnId, ExpId, ExpKind, Pat, PatId, Tag, Target, Tree, Unit, VarId};
use crate::types::Types;
use bareml_syntax::{Diagnostic, Span, Symbol};
use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

/// The units to lower: all the user's, and what they need of the library.
pub fn plan<'t>(tree: &'t Tree, types: &Types) -> Result<Vec<&'t Unit>, Vec<Diagnostic>> {
    let all = reach(tree, types, |unit| unit.has_effect || !unit.is_library);
    if all.unsupported.is_empty() {
        return Ok(all.units);
    }
    // The user's dead code may mention anything.
    let mut live = reach(tree, types, |unit| unit.has_effect);
    live.unsupported.sort();
    live.unsupported.dedup();
    let error = |&(span, what): &(Span, Symbol)| {
        Diagnostic::error(
            codes::UNSUPPORTED,
            span,
            format!("this needs {what}, which bareml does not support"),
        )
    };
    if live.unsupported.is_empty() {
        Ok(all.units)
    } else {
        Err(live.unsupported.iter().map(error).collect())
    }
}

/// Tells of a variable whether code that runs can come to it.
pub fn live_variables(tree: &Tree, types: &Types) -> impl Fn(VarId) -> bool + use<> {
    let vars = reach(tree, types, |unit| unit.has_effect).vars;
    move |var| vars[var].is_some()
}

#[derive(Default)]
struct Reached<'t> {
    units: Vec<&'t Unit>,
    /// Each unsupported feature, at the user's code that leads to it.
    unsupported: Vec<(Span, Symbol)>,
    vars: SecondaryMap<VarId, Option<Span>>,
}

fn reach<'t>(tree: &'t Tree, types: &Types, is_root: impl Fn(&Unit) -> bool) -> Reached<'t> {
    let mut reached = Reached::default();
    // For each variable in use, the user's code that needs it.
    let mut vars = SecondaryMap::<VarId, Option<Span>>::new();
    let mut exceptions = EntitySet::<ExnId>::new();
    for unit in tree.units.iter().rev() {
        let needed_at = unit.decs.iter().find_map(|dec| match dec {
            Dec::Val { vars: bound, .. } => bound.iter().find_map(|&var| vars[var]),
            Dec::Fun { functions, .. } => functions.iter().find_map(|&(var, _)| vars[var]),
            Dec::Exception(exn) => exceptions.contains(*exn).then_some(Span::NONE),
        });
        if needed_at.is_none() && !is_root(unit) {
            continue;
        }
        reached.units.push(unit);
        for exp in unit.exps.clone().map(|index| &tree.exps[ExpId::new(index)]) {
            let target = match exp.kind {
                ExpKind::Name { target, .. } => target,
                ExpKind::Overloaded(overload, operand) => tree.instance(overload, types.base_of(operand)),
                _ => continue,
            };
            let blame = needed_at.filter(|_| unit.is_library).unwrap_or(exp.span);
            match target {
                Target::Var(var) => _ = vars[var].get_or_insert(blame),
                Target::Tag(Tag::Exn(exn)) => _ = exceptions.insert(exn),
                Target::C(form) => {
                    let hook = match tree.c_forms[form] {
                        CForm::Export(_) => tree.register,
                        CForm::Import { reentrant: true, .. } => tree.serve,
                        _ => None,
                    };
                    hook.into_iter().for_each(|hook| _ = vars[hook].get_or_insert(blame));
                }
                Target::Unsupported(what) => reached.unsupported.push((blame, what)),
                _ => {}
            }
        }
        for index in unit.pats.clone() {
            if let Pat::Construct(Tag::Exn(exn), _) = tree.pats[PatId::new(index)] {
                exceptions.insert(exn);
            }
        }
    }
    reached.units.reverse();
    Reached { vars, ..reached }
}
