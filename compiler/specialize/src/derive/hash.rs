//! A structural hash at one type, in terms of the hashes of its parts.
//!
//! Each function takes the hash so far and a value, and mixes the value in. Values that `MLton.equal` finds equal
//! must hash alike, at any time. So nothing is taken from an address, which a collection changes, or from the
//! contents of a ref or an array.

use super::{Deriver, Operation};
use bareml_core::*;

/// Odd, with its bits well spread: 2^64 divided by the golden ratio.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

impl Deriver {
    /// Mixes the second component of `pair` into the first.
    pub(super) fn hash(&mut self, ty: Type, pair: Var) -> Expr {
        let mut decs = vec![];
        let [state, var] = [0, 1]
            .map(|index| self.code.bind("x", self.code.component(index, self.code.var(pair)), &mut decs));
        let value = self.code.var(var);
        let body = match *self.code.types.kind(ty) {
            TypeKind::Scalar(_) => self.mix(state, value),
            TypeKind::IntInf => self.hash_int_inf(state, value),
            TypeKind::Exn => {
                let name = self.code.prim(Prim::Object(ObjectOp::ExnName), vec![value], Type::STRING);
                self.hash_part(self.code.var(state), name)
            }
            TypeKind::Record(_) => self.hash_fields(self.code.var(state), var),
            TypeKind::Data(..) => self.hash_constructors(state, value),
            TypeKind::Vector(element) => self.hash_elements(state, element, value),
            TypeKind::Array(_) => self.mix(state, self.length(value)),
            TypeKind::Ref(_) | TypeKind::Arrow(..) | TypeKind::Frames => self.code.var(state),
            TypeKind::Var(_) | TypeKind::Shared(..) => panic!("only a parameter can hash this type"),
        };
        self.code.scoped(decs, body)
    }

    fn hash_part(&mut self, state: Expr, value: Expr) -> Expr {
        self.call(Operation::Hash, value.ty, vec![state, value])
    }

    fn length(&self, sequence: Expr) -> Expr {
        self.code.prim(Prim::Object(ObjectOp::Length), vec![sequence], Type::INT64)
    }

    /// A product's high bits depend on all of its operand's, and its low bits do not. So the halves are folded
    /// together after each multiplication.
    fn mix(&mut self, state: Var, scalar: Expr) -> Expr {
        let bits = self.bits_of(scalar);
        let word = |op, args| self.code.prim(Prim::Scalar(op), args, Type::WORD64);
        let multiplier = || self.code.expr(ExprKind::Const(Const::Scalar(MULTIPLIER)), Type::WORD64);
        let both =
            word(ScalarOp::Xor, vec![self.code.var(state), word(ScalarOp::UnsignedResize, vec![bits])]);
        // Without the addition, any number of zeros would leave a hash of zero as it is.
        let product = word(ScalarOp::Mul, vec![word(ScalarOp::Add, vec![both, multiplier()]), multiplier()]);
        let mut decs = vec![];
        let product = self.code.bind("product", product, &mut decs);
        let word = |op, args| self.code.prim(Prim::Scalar(op), args, Type::WORD64);
        let high = word(ScalarOp::UnsignedShiftRight, vec![self.code.var(product), self.code.int(32)]);
        self.code.scoped(decs, word(ScalarOp::Xor, vec![self.code.var(product), high]))
    }

    /// Each integer has just one form, small or big.
    fn hash_int_inf(&mut self, state: Var, value: Expr) -> Expr {
        let words = self.code.types.intern(TypeKind::Vector(Type::WORD64));
        let [is_small, small, big] =
            [(IntInfOp::IsSmall, Type::BOOL), (IntInfOp::ToSmall, Type::INT64), (IntInfOp::ToWords, words)]
                .map(|(op, ty)| self.code.prim(Prim::IntInf(op), vec![value.clone()], ty));
        let (small, big) = (self.mix(state, small), self.hash_part(self.code.var(state), big));
        self.code.branch(is_small, small, big)
    }

    /// The last field's is a tail call, so a list is hashed in constant stack.
    fn hash_fields(&mut self, mut state: Expr, record: Var) -> Expr {
        let mut decs = vec![];
        for (label, _) in self.code.fields(self.code.vars[record].ty) {
            let so_far = self.code.bind("hash", state, &mut decs);
            state = self.hash_part(self.code.var(so_far), self.code.select(label, self.code.var(record)));
        }
        self.code.scoped(decs, state)
    }

    fn hash_constructors(&mut self, state: Var, value: Expr) -> Expr {
        let arms = self.code.types.constructors(value.ty).into_iter().map(|(con, arg)| {
            let binder = arg.map(|arg| self.code.fresh("arg", arg));
            let state = self.mix(state, self.code.int(con.index.into()));
            let body = match binder {
                Some(binder) if self.code.types.is_spread(con) => self.hash_fields(state, binder),
                Some(binder) => self.hash_part(state, self.code.var(binder)),
                None => state,
            };
            Arm { tag: Tag::Data(con), binder, body }
        });
        let arms = arms.collect();
        self.code.case(value, arms, None)
    }

    fn hash_elements(&mut self, state: Var, element: Type, vector: Expr) -> Expr {
        let from_type = self.code.curried(&[Type::INT64, Type::WORD64], Type::WORD64);
        let [from, index, so_far] = [("hash", from_type), ("index", Type::INT64), ("state", Type::WORD64)]
            .map(|(name, ty)| self.code.fresh(name, ty));
        let at = vec![vector.clone(), self.code.var(index)];
        let element = self.code.prim(Prim::Object(ObjectOp::Element), at, element);
        let with_element = self.hash_part(self.code.var(so_far), element);
        let with_length = self.mix(state, self.length(vector.clone()));
        let code = &self.code;
        let go = |index, state| code.apply(code.apply(code.var(from), index), state);
        let next = code.prim(Prim::Scalar(ScalarOp::Add), vec![code.var(index), code.int(1)], Type::INT64);
        let more =
            code.prim(Prim::Scalar(ScalarOp::Less), vec![code.var(index), self.length(vector)], Type::BOOL);
        let body = code.branch(more, go(next, with_element), code.var(so_far));
        let whole = go(code.int(0), with_length);
        let functions = vec![(from, self.code.lambdas(&[index, so_far], body))];
        self.code.scoped(vec![Dec::Fun { tyvars: vec![], functions }], whole)
    }
}
