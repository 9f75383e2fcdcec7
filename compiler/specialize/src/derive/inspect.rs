//! Inspection: a value of one type as a tree that can be printed, in terms of the trees of its parts.
//!
//! This is the `typecase` of Jagannathan, Weeks and Wright, done at compile time. The library declares
//! the datatype of trees and prints them: see `extensions/debug.sml`.

use super::{Deriver, Operation};
use bareml_core::*;

/// Writes one function to the datatype `tree`.
struct Inspector<'d> {
    deriver: &'d mut Deriver,
    tree: Type,
}

impl Deriver {
    pub(super) fn inspect(&mut self, tree: Type, ty: Type, value: Var) -> Expr {
        Inspector { deriver: self, tree }.whole(ty, value)
    }
}

impl Inspector<'_> {
    fn whole(&mut self, ty: Type, var: Var) -> Expr {
        let value = self.deriver.code.var(var);
        match self.deriver.code.types.kind(ty).clone() {
            TypeKind::Scalar(scalar) => self.scalar(scalar, value),
            TypeKind::IntInf => self.construct("BigInt", vec![value]),
            TypeKind::Exn => self.exception(value),
            TypeKind::Record(_) => self.record(value),
            TypeKind::Data(..) => self.datatype(value),
            TypeKind::Vector(element) => {
                match ["String", "WideString"].into_iter().find(|name| self.constructor(name).1 == Some(ty)) {
                    Some(name) => self.construct(name, vec![value]),
                    None => {
                        let elements = self.elements(element, value);
                        self.construct("Vector", elements.into())
                    }
                }
            }
            TypeKind::Array(element) => {
                let (address, [length, at]) = (self.address(value.clone()), self.elements(element, value));
                self.construct("Array", vec![address, length, at])
            }
            TypeKind::Ref(contents) => {
                let address = self.address(value.clone());
                let contents = self.deriver.code.prim(Prim::Object(ObjectOp::RefGet), vec![value], contents);
                let contents = self.part(contents);
                let contents = self.delayed(contents);
                self.construct("Ref", vec![address, contents])
            }
            TypeKind::Arrow(..) | TypeKind::Frames => self.construct("Function", vec![]),
            TypeKind::Var(_) | TypeKind::Shared(..) => panic!("only a parameter can inspect this type"),
        }
    }

    fn part(&mut self, value: Expr) -> Expr {
        self.deriver.call(Operation::Inspect(self.tree), value.ty, vec![value])
    }

    /// The constructor of trees that has this name, and the type of its argument.
    fn constructor(&mut self, name: &str) -> (Con, Option<Type>) {
        let code = &mut self.deriver.code;
        let all = code.types.constructors(self.tree);
        all.into_iter()
            .find(|&(con, _)| code.types.constructor(con).name == name)
            .expect("the library declares every kind of tree")
    }

    fn construct(&mut self, name: &str, mut fields: Vec<Expr>) -> Expr {
        let (con, code) = (self.constructor(name).0, &mut self.deriver.code);
        let arg = if fields.len() > 1 { Some(code.tuple(fields)) } else { fields.pop() };
        code.construct(con, arg, self.tree)
    }

    fn text(&self, text: &str) -> Expr {
        self.deriver.code.expr(ExprKind::Const(Const::String(text.as_bytes().into())), Type::STRING)
    }

    fn delayed(&mut self, body: Expr) -> Expr {
        let unit = self.deriver.code.fresh("unit", Type::UNIT);
        self.deriver.code.lambda(unit, body)
    }

    fn address(&mut self, object: Expr) -> Expr {
        self.delayed(self.deriver.code.prim(Prim::Object(ObjectOp::Address), vec![object], Type::WORD64))
    }

    fn scalar(&mut self, scalar: Scalar, mut value: Expr) -> Expr {
        let (name, widen) = match scalar {
            Scalar::Int(_) => ("Int", ScalarOp::Resize),
            Scalar::Word(_) => ("Word", ScalarOp::UnsignedResize),
            Scalar::Char(8) => ("Char", ScalarOp::UnsignedResize),
            Scalar::Char(_) => ("WideChar", ScalarOp::UnsignedResize),
            Scalar::Real(32) => ("Real32", ScalarOp::RealResize),
            Scalar::Real(_) => ("Real", ScalarOp::RealResize),
        };
        if let Some(wide) = self.constructor(name).1.filter(|&wide| wide != value.ty) {
            value = self.deriver.code.prim(Prim::Scalar(widen), vec![value], wide);
        }
        self.construct(name, vec![value])
    }

    fn record(&mut self, record: Expr) -> Expr {
        let fields = self.deriver.code.fields(record.ty).into_iter().map(|(label, _)| {
            let field = self.part(self.deriver.code.select(label, record.clone()));
            let label = self.text(&label.to_string());
            self.deriver.code.tuple(vec![label, field])
        });
        let fields = ExprKind::List(fields.collect());
        let list = self.constructor("Record").1.expect("the tree of a record has its fields");
        self.construct("Record", vec![self.deriver.code.expr(fields, list)])
    }

    /// The length of a sequence, and a function from an index to a tree.
    fn elements(&mut self, element: Type, sequence: Expr) -> [Expr; 2] {
        let code = &mut self.deriver.code;
        let index = code.fresh("index", Type::INT64);
        let length = code.prim(Prim::Object(ObjectOp::Length), vec![sequence.clone()], Type::INT64);
        let element = code.prim(Prim::Object(ObjectOp::Element), vec![sequence, code.var(index)], element);
        let element = self.part(element);
        [length, self.deriver.code.lambda(index, element)]
    }

    fn datatype(&mut self, value: Expr) -> Expr {
        let arms = self.deriver.code.types.constructors(value.ty).into_iter().map(|(con, arg)| {
            let name = self.deriver.code.types.constructor(con).name;
            self.arm(Tag::Data(con), &name, arg)
        });
        let arms = arms.collect();
        self.deriver.code.case(value, arms, None)
    }

    /// An exception that is declared inside an expression is out of scope here, and shows only its name.
    fn exception(&mut self, value: Expr) -> Expr {
        let known = self.deriver.top_level_exceptions.clone().into_iter();
        let arms = known.map(|(exn, info)| self.arm(Tag::Exn(exn), &info.name, info.arg)).collect();
        let name = self.deriver.code.prim(Prim::Object(ObjectOp::ExnName), vec![value.clone()], Type::STRING);
        let others = self.construct("Constant", vec![name]);
        self.deriver.code.case(value, arms, Some(others))
    }

    fn arm(&mut self, tag: Tag, name: &str, arg: Option<Type>) -> Arm {
        let binder = arg.map(|arg| self.deriver.code.fresh("arg", arg));
        let body = match (tag, binder.map(|binder| self.deriver.code.var(binder))) {
            (Tag::Data(Con::NIL), _) => self.construct("Nil", vec![]),
            (Tag::Data(Con::CONS), Some(cell)) => {
                let both = [0, 1].map(|index| self.part(self.deriver.code.component(index, cell.clone())));
                self.construct("Cons", both.into())
            }
            (_, Some(arg)) => {
                let fields = vec![self.text(name), self.part(arg)];
                self.construct("Applied", fields)
            }
            (_, None) => self.construct("Constant", vec![self.text(name)]),
        };
        Arm { tag, binder, body }
    }
}
