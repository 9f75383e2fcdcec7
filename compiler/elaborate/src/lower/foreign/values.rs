//! Values on their way to C and back. `runtime/src/heap/loans.rs` says what it is to lend an object.
//!
//! An object of scalars is laid out as C expects. Any other is *converted*: C has a bool in four bytes, and points
//! to a sequence's first element where we point to its length. Its block holds the contents for C, and then the same
//! again, so that only what C has changed is written back.

use super::code::Code;
use bareml_core::{Expr, ExprKind, Foreign, ObjectOp, Prim, ScalarOp, Type, TypeKind};

impl Code<'_, '_, '_> {
    /// What an array, a vector or a ref holds.
    pub fn contents(&self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Ref(part) | TypeKind::Array(part) | TypeKind::Vector(part) => Some(part),
            _ => None,
        }
    }

    pub fn is_converted(&self, ty: Type) -> bool {
        self.contents(ty).is_some_and(|part| !matches!(self.kind(part), TypeKind::Scalar(_)))
    }

    fn is_ref(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Ref(_))
    }

    fn is_mutable(&self, ty: Type) -> bool {
        !matches!(self.kind(ty), TypeKind::Vector(_))
    }

    /// The scalar that stands for a value in C. `unit` stands for itself.
    pub fn in_c(&mut self, ty: Type) -> Type {
        match ty {
            Type::BOOL => self.c_int(),
            _ if self.contents(ty).is_some() => Type::WORD64,
            _ => ty,
        }
    }

    /// The value for C, which holds until the loans that this makes have ended.
    pub fn lend(&mut self, value: &Expr) -> Expr {
        if value.ty == Type::BOOL {
            let (yes, no) = (self.flag(true), self.flag(false));
            self.choose(value.clone(), yes, no)
        } else if self.is_converted(value.ty) {
            let (count, half) = self.measure(value);
            let size = self.scalar(ScalarOp::Add, &half, &half);
            let block = self.runtime("bareml_holder_lend_block", &[value, &size], Type::WORD64);
            self.for_each_place(value, &block, &count, &half, |code, _, element, places| {
                let lent = code.lend(element);
                places.iter().for_each(|place| _ = code.poke(place, &lent));
            });
            block
        } else if self.contents(value.ty).is_some() {
            let is_mutable = self.flag(self.is_mutable(value.ty));
            self.runtime("bareml_holder_lend", &[value, &is_mutable], Type::WORD64)
        } else {
            value.clone()
        }
    }

    /// The value for C, where nothing tells when C has done with it. An address holds until ML code next runs.
    pub fn give(&mut self, value: &Expr) -> Expr {
        if self.contents(value.ty).is_none() {
            return self.lend(value);
        }
        let by_loan = self.block(|code| {
            code.runtime("bareml_loans_begin_result", &[], Type::UNIT);
            let address = code.lend(value);
            code.runtime("bareml_loans_end_result", &[], Type::UNIT);
            address
        });
        if self.is_converted(value.ty) {
            return self.evaluate(by_loan);
        }
        let in_place = self.block(|code| code.runtime("bareml_holder_lend_briefly", &[value], Type::WORD64));
        // A signal's handler could collect between C's passing the address back and our reading it.
        let query = Prim::Foreign(Foreign { symbol: "bareml_query_has_handlers".into(), pure: false });
        self.choose(self.expr(ExprKind::Prim(query, Vec::new()), Type::BOOL), by_loan, in_place)
    }

    /// The value of this type that C means. Nothing may have been allocated since C ran.
    pub fn take(&mut self, from_c: Expr, ty: Type) -> Expr {
        if ty == Type::BOOL {
            self.is_nonzero(&from_c)
        } else if self.contents(ty).is_some() {
            let (is_sequence, has_c_layout) =
                (self.flag(!self.is_ref(ty)), self.flag(!self.is_converted(ty)));
            self.runtime(Foreign::OBJECT_AT, &[&from_c, &is_sequence, &has_c_layout], ty)
        } else {
            from_c
        }
    }

    pub fn read(&mut self, address: &Expr, offset: usize, ty: Type) -> Expr {
        let in_c = self.in_c(ty);
        let from_c = self.peek(address, offset, in_c);
        self.take(from_c, ty)
    }

    /// Gives a converted object, and those within it, what C has stored in their blocks. An address that is no
    /// object's, such as one in the middle of a string, has no value in Standard ML and is passed over.
    pub fn write_back(&mut self, value: &Expr) {
        if !self.is_converted(value.ty) {
            return;
        }
        let block = self.runtime("bareml_holder_lend_if_lent", &[value], Type::WORD64);
        // A callback may have put this object in the place of the one that was lent.
        let is_lent = self.is_nonzero(&block);
        self.when(is_lent, |code| {
            let (count, half) = code.measure(value);
            code.for_each_place(value, &block, &count, &half, |code, index, element, places| {
                code.write_back(element);
                if code.is_mutable(value.ty) {
                    let in_c = code.in_c(element.ty);
                    let [now, before] = places.map(|place| code.peek(&place, 0, in_c));
                    let difference = code.scalar(ScalarOp::Xor, &now, &before);
                    let has_changed = code.is_nonzero(&difference);
                    code.when(has_changed, |code| code.store_from_c(value, index, now, element.ty));
                }
            });
        });
    }

    fn store_from_c(&mut self, object: &Expr, index: &Expr, from_c: Expr, ty: Type) {
        let has_value =
            (ty != Type::BOOL).then(|| self.runtime("bareml_loans_include", &[&from_c], Type::BOOL));
        let store = |code: &mut Self| {
            let value = code.take(from_c, ty);
            if code.is_ref(object.ty) {
                code.object(ObjectOp::RefSet, &[object, &value], Type::UNIT);
            } else {
                code.object(ObjectOp::Update, &[object, index, &value], Type::UNIT);
            }
        };
        match has_value {
            Some(has_value) => self.when(has_value, store),
            None => store(self),
        }
    }

    /// The bytes that so many elements of a converted object take in C.
    fn bytes(&mut self, object: &Expr, count: &Expr) -> Expr {
        let size = if self.contents(object.ty) == Some(Type::BOOL) { 4 } else { 8 };
        let count = self.object(ObjectOp::Cast, &[count], Type::WORD64);
        self.scalar(ScalarOp::Mul, &count, &self.number(size, Type::WORD64))
    }

    /// The number of a converted object's elements, and their bytes.
    fn measure(&mut self, object: &Expr) -> (Expr, Expr) {
        let count = match self.is_ref(object.ty) {
            true => self.number(1, Type::INT64),
            false => self.object(ObjectOp::Length, &[object], Type::INT64),
        };
        let bytes = self.bytes(object, &count);
        (count, bytes)
    }

    /// `visit` gets each index, the element there, and its addresses in the two halves of the block.
    fn for_each_place(
        &mut self,
        object: &Expr,
        block: &Expr,
        count: &Expr,
        half: &Expr,
        visit: impl FnOnce(&mut Self, &Expr, &Expr, [Expr; 2]),
    ) {
        let ty = self.contents(object.ty).expect("it is an object");
        self.repeat(count, |code, index| {
            let element = match code.is_ref(object.ty) {
                true => code.object(ObjectOp::RefGet, &[object], ty),
                false => code.object(ObjectOp::Element, &[object, index], ty),
            };
            let offset = code.bytes(object, index);
            let first = code.scalar(ScalarOp::Add, block, &offset);
            let second = code.scalar(ScalarOp::Add, &first, half);
            visit(code, index, &element, [first, second]);
        });
    }
}
