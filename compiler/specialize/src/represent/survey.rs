//! What the translation must know of the whole program before it starts.

use super::exposure::Exposure;
use crate::{Representation, budget, type_arguments};
use bareml_core::*;
use bareml_syntax::Label;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Survey {
    pub representation: Representation,
    /// Reals are on the heap. Not so if C is given an array or a ref of them.
    pub boxes_reals: bool,
    pub recursion: Recursion,
    /// The first member of each group of functions that uses itself at other types than its own.
    pub polymorphically_recursive: FxHashSet<Var>,
    exposure: Exposure,
    /// The variables whose every use selects a field, so that their records need not be built. Those that the
    /// translation makes up are not among them.
    only_selected: FxHashSet<Var>,
    selected: FxHashSet<(Var, Label)>,
}

impl Survey {
    pub fn new(program: &mut Program, representation: Representation) -> Survey {
        let types = &program.types;
        let mut mentioned: Vec<Type> = program.vars.values().map(|info| info.ty).collect();
        mentioned.extend(program.exceptions.values().filter_map(|info| info.arg));
        let mut gives_reals_to_c = false;
        // For each variable, its uses less those that select from it.
        let (mut whole_uses, mut selected) = (FxHashMap::<Var, isize>::default(), FxHashSet::default());
        program.for_each_expr(|expr| {
            mentioned.push(expr.ty);
            match &expr.kind {
                ExprKind::Var(var, args) => {
                    mentioned.extend(args);
                    *whole_uses.entry(*var).or_default() += 1;
                }
                ExprKind::Select(label, record) if let ExprKind::Var(var, _) = record.kind => {
                    selected.insert((var, *label));
                    *whole_uses.entry(var).or_default() -= 1;
                }
                ExprKind::Prim(Prim::Foreign(foreign), args)
                    if !foreign.takes_holder() || foreign.lends() =>
                {
                    let mut contents = args.iter().flat_map(|arg| types.parts(arg.ty));
                    gives_reals_to_c |=
                        contents.any(|ty| matches!(types.kind(ty), TypeKind::Scalar(Scalar::Real(_))));
                }
                _ => {}
            }
        });
        let type_args = type_arguments(program);
        Survey {
            representation,
            boxes_reals: representation == Representation::Boxed && !gives_reals_to_c,
            recursion: Recursion::new(types),
            polymorphically_recursive: budget::polymorphically_recursive(program),
            exposure: Exposure::new(&mut program.types, mentioned, type_args),
            only_selected: program
                .vars
                .keys()
                .filter(|var| whole_uses.get(var).is_none_or(|&uses| uses == 0))
                .collect(),
            selected,
        }
    }

    pub fn is_boxed(&self) -> bool {
        self.representation == Representation::Boxed
    }

    /// For a ref, a sequence or a datatype: whether its generic form has its contents in generic form.
    pub fn is_exposed(&self, types: &Types, ty: Type) -> bool {
        self.is_boxed() || self.exposure.is_exposed(types, ty)
    }

    pub fn is_only_selected(&self, var: Var) -> bool {
        self.only_selected.contains(&var)
    }

    pub fn uses_field(&self, var: Var, label: Label) -> bool {
        !self.is_only_selected(var) || self.selected.contains(&(var, label))
    }
}
