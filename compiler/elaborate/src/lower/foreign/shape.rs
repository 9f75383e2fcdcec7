//! The types that `_import`, `_export`, `_symbol` and `_address` may have.

use crate::lower::types::{POINTER, TypeLowering};
use crate::types::{Ty, Types};
use bareml_core::{self as core, CKind, CType, Type, TypeKind};
use bareml_syntax::ast::ForeignForm;

pub enum CShape {
    /// The function or the variable that C sees.
    Known(CKind),
    /// It depends on a functor's argument, or has had an error.
    Unknown,
}

const FUNCTION: &str = "a C function takes numbers, characters, bools, pointers, and arrays, vectors and refs of these, and gives one of them or unit";
const VARIABLE: &str =
    "a C variable holds a number, a character, a bool, a pointer, or an array, a vector or a ref of these";

/// The error is the rule that the type breaks.
pub fn c_shape(source: &Types, form: ForeignForm, ty: Ty) -> Result<CShape, &'static str> {
    let mut lowering = TypeLowering::new(source).marking_pointers();
    lowering.bind(&source.variables(ty));
    let ty = lowering.lower(ty);
    if lowering.met_unknown {
        return Ok(CShape::Unknown);
    }
    let types = &lowering.core;
    let is_pointer = |ty| ty == Type::WORD64 || *types.kind(ty) == POINTER;
    let after_pointer =
        |rule| arrow(types, ty).filter(|&(from, _)| is_pointer(from)).map(|(_, to)| to).ok_or(rule);
    Ok(CShape::Known(match form {
        ForeignForm::Import { name: Some(_), .. } => function(types, ty, "it must be a function")?,
        ForeignForm::Import { name: None, .. } => {
            let rule = "it must have the form `MLton.Pointer.t -> a -> b`";
            function(types, after_pointer(rule)?, rule)?
        }
        ForeignForm::Export { .. } => {
            let rule = "it must have the form `(a -> b) -> unit`";
            function(types, arrow(types, ty).filter(|&(_, to)| to == Type::UNIT).ok_or(rule)?.0, rule)?
        }
        ForeignForm::Address(_) if is_pointer(ty) => CKind::Variable(CType::Pointer),
        ForeignForm::Address(_) => return Err("it must be `MLton.Pointer.t`"),
        ForeignForm::Symbol(Some(_)) | ForeignForm::Alloc { .. } => {
            variable(types, ty, "it must have the form `(unit -> a) * (a -> unit)`")?
        }
        ForeignForm::Symbol(None) => {
            let rule = "it must have the form `MLton.Pointer.t -> (unit -> a) * (a -> unit)`";
            variable(types, after_pointer(rule)?, rule)?
        }
    }))
}

fn arrow(types: &core::Types, ty: Type) -> Option<(Type, Type)> {
    let TypeKind::Arrow(from, to) = *types.kind(ty) else { return None };
    Some((from, to))
}

fn function(types: &core::Types, ty: Type, rule: &'static str) -> Result<CKind, &'static str> {
    let (from, to) = arrow(types, ty).ok_or(rule)?;
    let checked = |ty| c_type(types, ty).ok_or(FUNCTION);
    Ok(CKind::Function {
        params: parameters(types, from).into_iter().map(checked).collect::<Result<_, _>>()?,
        result: (to != Type::UNIT).then(|| checked(to)).transpose()?,
    })
}

fn variable(types: &core::Types, ty: Type, rule: &'static str) -> Result<CKind, &'static str> {
    let parts = Vec::from_iter(parameters(types, ty).into_iter().map(|part| arrow(types, part)));
    match parts[..] {
        [Some((Type::UNIT, read)), Some((written, Type::UNIT))] if read == written => {
            c_type(types, read).map(CKind::Variable).ok_or(VARIABLE)
        }
        _ => Err(rule),
    }
}

/// What C gets for an argument of this type.
pub(super) fn parameters(types: &core::Types, arg: Type) -> Vec<Type> {
    match types.kind(arg) {
        TypeKind::Record(fields) => fields.iter().map(|field| field.1).collect(),
        _ => vec![arg],
    }
}

fn c_type(types: &core::Types, ty: Type) -> Option<CType> {
    match *types.kind(ty) {
        _ if ty == Type::BOOL => Some(CType::Bool),
        POINTER => Some(CType::Pointer),
        TypeKind::Scalar(scalar) => Some(CType::Scalar(scalar)),
        TypeKind::Ref(part) | TypeKind::Array(part) | TypeKind::Vector(part) => {
            c_type(types, part).map(|_| CType::Object)
        }
        _ => None,
    }
}
