//! Primitives. One on an open type becomes a plain operation that is given attributes.

use super::{Context, Translator};
use bareml_core::*;

impl Translator<'_> {
    pub(super) fn primitive(&mut self, prim: Prim, args: &[Expr], ty: Type, context: Context) -> Expr {
        use ObjectOp::*;
        let is_open = args.iter().map(|arg| arg.ty).chain([ty]).any(|ty| !self.code.types.is_ground(ty));
        let mut wants: Vec<Type> = args.iter().map(|arg| self.operand_form(arg.ty)).collect();
        let mut result = self.operand_form(ty);
        let contents = |this: &Self, container| this.code.types.parts(container)[0];
        match prim {
            Prim::Object(Unreachable) => result = self.decide(context, ty).1,
            Prim::Object(op) if is_open => return self.generic_primitive(op, args, result),
            Prim::Object(RefNew) => wants[0] = contents(self, result),
            Prim::Object(RefSet | Update) => wants[args.len() - 1] = contents(self, wants[0]),
            Prim::Object(RefGet | Element) => result = contents(self, wants[0]),
            _ => {}
        }
        let args = args.iter().zip(wants).map(|(arg, want)| self.expr(arg, Context::of(want))).collect();
        self.code.prim(prim, args, result)
    }

    /// A primitive works on a real itself, even if reals are boxed.
    fn operand_form(&mut self, ty: Type) -> Type {
        if let TypeKind::Scalar(_) = self.code.types.kind(ty) { ty } else { self.natural(ty) }
    }

    fn generic_primitive(&mut self, op: ObjectOp, source: &[Expr], result: Type) -> Expr {
        let mut args = vec![];
        if let ObjectOp::Element | ObjectOp::Update = op {
            args.push(self.attribute(Attribute::Size, self.code.types.parts(source[0].ty)[0]));
        }
        args.extend(source.iter().map(|arg| self.expr(arg, Context::ANY)));
        match op {
            // The only open types that are left to compare are refs and arrays.
            ObjectOp::Equal => {
                self.code.prim(Prim::Generic(GenericOp::Object(ObjectOp::Identical)), args, result)
            }
            _ if self.is_generic(result) && op != ObjectOp::Cast => {
                self.make(GenericOp::Object(op), args, result)
            }
            _ => self.code.prim(Prim::Generic(GenericOp::Object(op)), args, result),
        }
    }
}
