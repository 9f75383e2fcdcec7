//! A walk over the core language, in the order of the source.
//!
//! A visitor overrides the methods for what it cares about, and calls the `walk_` function to go on inside.

use crate::ast::*;

pub trait Visitor: Sized {
    fn dec(&mut self, dec: &Dec) {
        walk_dec(self, dec);
    }

    fn exp(&mut self, exp: &Exp) {
        walk_exp(self, exp);
    }

    fn ty(&mut self, ty: &Ty) {
        walk_ty(self, ty);
    }

    /// The right-hand side of a type abbreviation, or a constructor's argument, in which these variables are bound.
    fn ty_under(&mut self, _params: &[Ident], ty: &Ty) {
        self.ty(ty);
    }

    /// A use of a value, a constructor or a type constructor, or a variable in a pattern.
    fn name(&mut self, _name: &LongIdent) {}
}

pub fn walk_dec(visitor: &mut impl Visitor, dec: &Dec) {
    match dec {
        Dec::Val { plain, recursive, .. } => {
            for bind in plain.iter().chain(recursive) {
                walk_pat(visitor, &bind.pat);
                visitor.exp(&bind.value);
            }
        }
        Dec::Fun { functions, .. } => {
            for clause in functions.iter().flat_map(|function| &function.clauses) {
                clause.params.iter().for_each(|pat| walk_pat(visitor, pat));
                clause.result.iter().for_each(|ty| visitor.ty(ty));
                visitor.exp(&clause.body);
            }
        }
        Dec::Type(binds) => binds.iter().for_each(|bind| visitor.ty_under(&bind.tyvars, &bind.ty)),
        Dec::Datatype(datatypes) => walk_datatypes(visitor, datatypes),
        Dec::Replicate(_, original) => visitor.name(original),
        Dec::Abstype(datatypes, decs) => {
            walk_datatypes(visitor, datatypes);
            decs.iter().for_each(|dec| visitor.dec(dec));
        }
        Dec::Exception(binds) => binds.iter().for_each(|bind| match bind {
            ExnBind::New(bind) => bind.arg.iter().for_each(|ty| visitor.ty(ty)),
            ExnBind::Alias(_, original) => visitor.name(original),
        }),
        Dec::Local(hidden, visible) => hidden.iter().chain(visible).for_each(|dec| visitor.dec(dec)),
        Dec::Do(exp) => visitor.exp(exp),
        // These name only structures, or are the library's own.
        Dec::Open(_) | Dec::Overload { .. } | Dec::Hook(..) | Dec::Abstract(_) => {}
    }
}

pub fn walk_datatypes(visitor: &mut impl Visitor, datatypes: &Datatypes) {
    for bind in &datatypes.binds {
        let arguments = bind.constructors.iter().flat_map(|constructor| &constructor.arg);
        arguments.for_each(|ty| visitor.ty_under(&bind.tyvars, ty));
    }
    datatypes.withtype.iter().for_each(|bind| visitor.ty_under(&bind.tyvars, &bind.ty));
}

pub fn walk_exp(visitor: &mut impl Visitor, exp: &Exp) {
    use ExpKind::*;
    match &exp.kind {
        Literal(_) | Selector(_) => {}
        Name(name) => visitor.name(name),
        Record(fields) => fields.iter().for_each(|field| visitor.exp(&field.value)),
        Update(record, fields) => {
            visitor.exp(record);
            fields.iter().for_each(|field| visitor.exp(&field.value));
        }
        Tuple(exps) | List(exps) | Vector(exps) | Sequence(exps) => {
            exps.iter().for_each(|exp| visitor.exp(exp))
        }
        Let(decs, body) => {
            decs.iter().for_each(|dec| visitor.dec(dec));
            visitor.exp(body);
        }
        App(a, b) | Infix(a, _, b) | AndAlso(a, b) | OrElse(a, b) | While(a, b) => {
            visitor.exp(a);
            visitor.exp(b);
        }
        Typed(inner, ty) => {
            visitor.exp(inner);
            visitor.ty(ty);
        }
        Handle(subject, rules) | Case(subject, rules) => {
            visitor.exp(subject);
            walk_rules(visitor, rules);
        }
        Raise(inner) => visitor.exp(inner),
        If(condition, yes, no) => [condition, yes, no].into_iter().for_each(|exp| visitor.exp(exp)),
        Fn(rules) => walk_rules(visitor, rules),
        Prim(_, ty) | Foreign(_, ty) | Unsupported(_, ty) => visitor.ty(ty),
    }
}

fn walk_rules(visitor: &mut impl Visitor, rules: &[Rule]) {
    for rule in rules {
        walk_pat(visitor, &rule.pat);
        visitor.exp(&rule.body);
    }
}

fn walk_pat(visitor: &mut impl Visitor, pat: &Pat) {
    use PatKind::*;
    match &pat.kind {
        Wildcard | Literal(_) => {}
        Name(name) => visitor.name(name),
        Record { fields, .. } => fields.iter().for_each(|field| walk_pat(visitor, &field.value)),
        Tuple(pats) | List(pats) | Vector(pats) | Or(pats) => {
            pats.iter().for_each(|pat| walk_pat(visitor, pat))
        }
        Construct(name, argument) => {
            visitor.name(name);
            walk_pat(visitor, argument);
        }
        Infix(left, _, right) => {
            walk_pat(visitor, left);
            walk_pat(visitor, right);
        }
        Typed(inner, ty) => {
            walk_pat(visitor, inner);
            visitor.ty(ty);
        }
        Layered(_, ty, inner) => {
            ty.iter().for_each(|ty| visitor.ty(ty));
            walk_pat(visitor, inner);
        }
    }
}

pub fn walk_ty(visitor: &mut impl Visitor, ty: &Ty) {
    match &ty.kind {
        TyKind::Var(_) => {}
        TyKind::KindedVar(_, fields) | TyKind::Record(fields) => {
            fields.iter().for_each(|field| visitor.ty(&field.value))
        }
        TyKind::Tuple(components) => components.iter().for_each(|ty| visitor.ty(ty)),
        TyKind::Con(arguments, name) => {
            arguments.iter().for_each(|ty| visitor.ty(ty));
            visitor.name(name);
        }
        TyKind::Arrow(from, to) => {
            visitor.ty(from);
            visitor.ty(to);
        }
    }
}
