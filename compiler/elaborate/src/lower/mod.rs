//! From the typed tree to Core.

mod dec;
mod exp;
mod foreign;
mod literal;
mod matches;
mod reach;
mod types;

pub use foreign::{CShape, c_shape};
pub use reach::{live_variables, plan};
pub use types::primitive_fault;

use crate::tree::{ExnId, PatId, Tag, Tree, Unit, VarId};
use crate::types::Types;
use bareml_core::{
    self as core, Dec, ExnCon, ExnInfo, Expr, ExprKind, Join, Program, TyVar, Type, TypeKind, Var, VarInfo,
};
use bareml_syntax::{Label, Span, Symbol};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use types::TypeLowering;

pub fn lower(tree: &Tree, types: &Types, units: &[&Unit], keep_expressions: bool) -> Program {
    let mut lowering = Lowering {
        tree,
        source_types: types,
        types: TypeLowering::new(types),
        vars: PrimaryMap::new(),
        exceptions: PrimaryMap::new(),
        joins: PrimaryMap::new(),
        lowered_vars: SecondaryMap::new(),
        lowered_exceptions: SecondaryMap::new(),
        schemes: FxHashMap::default(),
        recursive: FxHashSet::default(),
        ignored: Vec::new(),
        unnamed: "_".into(),
        keeps_expressions: false,
    };
    let mut decs = Vec::new();
    let on_exit = lowering.idle_hook(tree.on_exit, Type::UNIT, &mut decs);
    let on_uncaught = lowering.idle_hook(tree.on_uncaught, Type::EXN, &mut decs);
    for unit in units {
        lowering.keeps_expressions = keep_expressions && !unit.is_library;
        unit.decs.iter().for_each(|dec| lowering.dec(dec, unit.is_library, &mut decs));
    }
    let [on_exit, on_uncaught] =
        [on_exit, on_uncaught].map(|hook| hook.unwrap_or_else(|var| lowering.lowered(var)));
    Program {
        types: lowering.types.core,
        vars: lowering.vars,
        exceptions: lowering.exceptions,
        decs,
        on_exit,
        on_uncaught,
    }
}

struct Lowering<'t, 'a> {
    tree: &'t Tree<'a>,
    source_types: &'t Types,
    types: TypeLowering<'t>,
    vars: PrimaryMap<Var, VarInfo>,
    exceptions: PrimaryMap<ExnCon, ExnInfo>,
    joins: PrimaryMap<Join, ()>,
    lowered_vars: SecondaryMap<VarId, Option<Var>>,
    lowered_exceptions: SecondaryMap<ExnId, Option<ExnCon>>,
    /// The type parameters of the polymorphic variables.
    schemes: FxHashMap<Var, Vec<TyVar>>,
    /// The members of the groups that are being lowered.
    recursive: FxHashSet<Var>,
    /// The parts of the pattern at hand that are not to be matched.
    ignored: Vec<PatId>,
    unnamed: Symbol,
    keeps_expressions: bool,
}

fn with_decs(mut decs: Vec<Dec>, body: Expr) -> Expr {
    let (ty, span) = (body.ty, body.span);
    let kind = match body.kind {
        _ if decs.is_empty() => return body,
        // Joining copies the inner list, which must not happen at every level of a deep nest.
        ExprKind::Let(inner, body) if inner.len() <= 64 => {
            decs.extend(inner);
            ExprKind::Let(decs, body)
        }
        _ => ExprKind::Let(decs, Box::new(body)),
    };
    Expr { kind, ty, span }
}

fn unit(span: Span) -> Expr {
    Expr { kind: ExprKind::Record(Vec::new()), ty: Type::UNIT, span }
}

impl Lowering<'_, '_> {
    /// A hook that does nothing, unless the library has declared one.
    fn idle_hook(&mut self, declared: Option<VarId>, arg: Type, decs: &mut Vec<Dec>) -> Result<Var, VarId> {
        if let Some(var) = declared {
            return Err(var);
        }
        let param = self.temporary(arg);
        let lambda = self.lambda(param, unit(Span::NONE));
        Ok(self.evaluate(lambda, decs))
    }

    fn lowered(&self, var: VarId) -> Var {
        self.lowered_vars[var].expect("a variable is lowered before its uses")
    }

    fn temporary(&mut self, ty: Type) -> Var {
        self.vars.push(VarInfo { name: self.unnamed, ty })
    }

    /// Makes the Core variable for `var`. A function's name is qualified.
    fn declare(&mut self, var: VarId, ty: Type, is_function: bool) -> Var {
        let (path, mut name) = self.tree.vars[var];
        if is_function {
            name = self.source_types.qualify(path, &name).as_str().into();
        }
        *self.lowered_vars[var].insert(self.vars.push(VarInfo { name, ty }))
    }

    fn var(&self, var: Var, span: Span) -> Expr {
        Expr { kind: ExprKind::Var(var, Box::default()), ty: self.vars[var].ty, span }
    }

    /// A monomorphic variable that holds the value, declared in `decs` unless there is one.
    fn evaluate(&mut self, value: Expr, decs: &mut Vec<Dec>) -> Var {
        match &value.kind {
            ExprKind::Var(var, args) if args.is_empty() && !self.keeps_expressions => *var,
            _ => {
                let var = self.temporary(value.ty);
                decs.push(Dec::Val { var, tyvars: Vec::new(), value, droppable: false });
                var
            }
        }
    }

    fn lambda(&mut self, param: Var, body: Expr) -> Expr {
        let ty = self.types.core.intern(TypeKind::Arrow(self.vars[param].ty, body.ty));
        Expr { ty, span: body.span, kind: ExprKind::Lambda(param, Box::new(body), None) }
    }

    fn arrow(&self, ty: Type) -> Option<(Type, Type)> {
        let TypeKind::Arrow(from, to) = *self.types.core.kind(ty) else { return None };
        Some((from, to))
    }

    fn select(&self, label: Label, record: Expr) -> Expr {
        let ty = self.types.core.field(record.ty, label).expect("inference found the field");
        Expr { ty, span: record.span, kind: ExprKind::Select(label, Box::new(record)) }
    }

    fn tag(&mut self, tag: Tag) -> core::Tag {
        match tag {
            Tag::Data(tycon, index) => {
                core::Tag::Data(core::Con { tycon: self.types.datatype(tycon), index })
            }
            Tag::Exn(exn) => {
                core::Tag::Exn(self.lowered_exceptions[exn].expect("an exception is lowered before its uses"))
            }
        }
    }

    fn branch(condition: Expr, yes: Expr, no: Expr, span: Span) -> Expr {
        let ty = yes.ty;
        let arms = [(core::Con::TRUE, yes), (core::Con::FALSE, no)].map(|(con, body)| core::Arm {
            tag: core::Tag::Data(con),
            binder: None,
            body,
        });
        Expr {
            kind: ExprKind::Case { scrutinee: Box::new(condition), arms: arms.into(), default: None },
            ty,
            span,
        }
    }
}
