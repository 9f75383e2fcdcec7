//! Polymorphic equality, written out for each type at which it is used.

use super::{Converter, Destination};
use bareml_core::{self as core, TypeKind};
use bareml_ssa::*;
use bareml_syntax::Span;
use rustc_hash::FxHashMap;

/// Up to this many bytes, a loop is quicker than a call to `memcmp`.
const SHORT_STRING: u64 = 64;

/// The functions are written last, when it is known which constructors the program uses.
#[derive(Default)]
pub struct Equalities {
    declared: FxHashMap<core::Type, Func>,
    unwritten: Vec<(core::Type, Func)>,
}

impl Converter<'_> {
    pub(super) fn equal(&mut self, ty: core::Type, left: Operand, right: Operand) -> Operand {
        if let Some(test) = self.one_word_test(ty, left, right) {
            return test;
        }
        let after = self.code.function.add_block([Type::BOOL]);
        self.all_equal(&[(ty, left, right)], Destination::Block(after));
        self.code.block = after;
        self.code.param(after, 0)
    }

    /// Compares values that are equal only if their bits are.
    fn one_word_test(&mut self, ty: core::Type, left: Operand, right: Operand) -> Option<Operand> {
        if self.type_of(left).is_scalar() {
            return Some(self.code.test(ScalarOp::Eq, left, right));
        }
        let is_small = |operand| matches!(self.constants.value_of(operand), Some(ConstValue::IntInf(value)) if i32::try_from(value).is_ok());
        (matches!(self.types.source.kind(ty), TypeKind::Ref(_) | TypeKind::Array(_))
            || is_small(left)
            || is_small(right))
        .then(|| self.code.value(Type::BOOL, Op::Identical, &[left, right]))
    }

    /// A block that sends on a constant answer.
    fn answer(&mut self, equal: bool, destination: Destination) -> Block {
        let (block, value) = (self.code.function.add_block([]), self.int(Type::BOOL, equal.into()));
        let current = std::mem::replace(&mut self.code.block, block);
        self.send(value, destination);
        self.code.block = current;
        block
    }

    /// Sends on whether each pair is equal. The last comparison is a tail call if it can be, so a
    /// list is compared in constant stack.
    fn all_equal(&mut self, pairs: &[(core::Type, Operand, Operand)], destination: Destination) {
        let [yes, no] = [true, false].map(|equal| self.answer(equal, destination));
        let Some((&(ty, left, right), earlier)) = pairs.split_last() else { return self.code.goto(yes, &[]) };
        for &(ty, left, right) in earlier {
            let equal = self.equal(ty, left, right);
            self.code.require(equal, no);
        }
        if let Some(test) = self.one_word_test(ty, left, right) {
            return self.send(test, destination);
        }
        for (constant, other) in [(left, right), (right, left)] {
            if let Some(ConstValue::Object(con, fields)) = self.constants.value_of(constant)
                && fields.is_empty()
            {
                return self.code.finish(Terminator::Switch {
                    on: other,
                    arms: vec![((*con).into(), yes)],
                    default: Some(no),
                });
            }
        }
        if let TypeKind::Vector(_) = self.types.source.kind(ty) {
            let [left, right] = [left, right].map(|vector| self.code.value(Type::I64, Op::Length, &[vector]));
            let same_length = self.code.test(ScalarOp::Eq, left, right);
            self.code.require(same_length, no);
        }
        let callee = Callee::Direct(self.equality_function(ty));
        let args = [left, right].into_iter().collect();
        self.code.finish(match destination {
            Destination::Return => Terminator::TailCall { callee, args },
            Destination::Block(next) => Terminator::Call { callee, args, next, handler: None },
        });
    }

    fn equality_function(&mut self, ty: core::Type) -> Func {
        if let Some(&func) = self.equalities.declared.get(&ty) {
            return func;
        }
        let func = self.declare();
        self.equalities.declared.insert(ty, func);
        self.equalities.unwritten.push((ty, func));
        func
    }

    pub(super) fn write_equalities(&mut self) {
        while let Some((ty, func)) = self.equalities.unwritten.pop() {
            let code =
                Builder::new("equal".into(), Span::NONE, [self.types.convert(ty); 2], vec![Type::BOOL]);
            self.define(func, code, |this| {
                let (left, right) = (this.code.param(Block::ENTRY, 0), this.code.param(Block::ENTRY, 1));
                match this.types.source.kind(ty).clone() {
                    TypeKind::Record(fields) => {
                        this.equal_fields(fields.iter().map(|&(_, ty)| ty), 0, left, right)
                    }
                    TypeKind::Data(..) => this.equal_constructors(left, right),
                    TypeKind::Vector(element) => this.equal_elements(element, left, right),
                    TypeKind::IntInf => this.equal_int_infs(left, right),
                    other => panic!("equality at {other:?}"),
                }
            });
        }
    }

    fn equal_fields(
        &mut self,
        types: impl IntoIterator<Item = core::Type>,
        con: u32,
        left: Operand,
        right: Operand,
    ) {
        let pair = |(field, ty)| (ty, self.select(left, con, field), self.select(right, con, field));
        let pairs: Vec<_> = types.into_iter().enumerate().map(pair).collect();
        self.all_equal(&pairs, Destination::Return);
    }

    /// Answers at once if the two are the same object.
    fn unless_identical(&mut self, left: Operand, right: Operand) {
        let identical = self.code.value(Type::BOOL, Op::Identical, &[left, right]);
        let (yes, different) = (self.answer(true, Destination::Return), self.code.function.add_block([]));
        self.code.finish(Terminator::branch(identical, yes, different));
        self.code.block = different;
    }

    fn equal_constructors(&mut self, left: Operand, right: Operand) {
        let ty = self.type_of(left);
        let constructors = &self.types.target.data(ty).expect("a datatype").constructors;
        let count = constructors.len() as u32;
        if constructors.iter().any(|con| con.fields.contains(&ty)) {
            self.unless_identical(left, right);
        }
        let shapes: Vec<_> = (0..count).filter_map(|con| self.types.known_shape(ty, con)).collect();
        let no = self.answer(false, Destination::Return);
        let (blocks, _) = self.switch(left, shapes.iter().map(|shape| shape.con.into()), false);
        for (shape, block) in shapes.into_iter().zip(blocks) {
            let same = self.code.function.add_block([]);
            self.code.block = block;
            self.code.finish(Terminator::Switch {
                on: right,
                arms: vec![(shape.con.into(), same)],
                default: Some(no),
            });
            self.code.block = same;
            self.equal_fields(self.types.payload(shape), shape.con, left, right);
        }
    }

    /// Compares vectors of one length.
    fn equal_elements(&mut self, element: core::Type, left: Operand, right: Operand) {
        let ty = self.types.convert(element);
        let [yes, no] = [true, false].map(|equal| self.answer(equal, Destination::Return));
        let [zero, one] = [0, 1].map(|value| self.int(Type::I64, value));
        let length = self.code.value(Type::I64, Op::Length, &[left]);
        if ty == Type::I8 {
            return self.equal_bytes([left, right], length, [yes, no]);
        }
        let header = self.code.function.add_block([Type::I64]);
        self.code.goto(header, &[zero]);
        self.code.block = header;
        let index = self.code.param(header, 0);
        let more = self.code.test(ScalarOp::Less, index, length);
        self.code.require(more, yes);
        let [left, right] =
            [left, right].map(|vector| self.code.value(ty, Op::LoadElement(0), &[vector, index]));
        let equal = self.equal(element, left, right);
        self.code.require(equal, no);
        let next = self.code.value(Type::I64, Op::Scalar(ScalarOp::Add), &[index, one]);
        self.code.goto(header, &[next]);
    }

    /// Compares eight bytes at a time. A sequence is padded to whole words, so the last word can be read too. Its
    /// padding may hold anything, and is shifted out.
    fn equal_bytes(&mut self, strings: [Operand; 2], length: Operand, [yes, no]: [Block; 2]) {
        let [zero, three, eight, short] = [0, 3, 8, SHORT_STRING].map(|value| self.int(Type::I64, value));
        let header = self.code.function.add_block([Type::I64]);
        let [by_call, last_word] = [(); 2].map(|()| self.code.function.add_block([]));
        let is_short = self.code.test(ScalarOp::LessEq, length, short);
        self.code.require(is_short, by_call);
        let has_bytes = self.code.test(ScalarOp::Less, zero, length);
        self.code.require(has_bytes, yes);
        self.code.goto(header, &[zero]);

        self.code.block = header;
        let code = &mut self.code;
        let offset = code.param(header, 0);
        let words = strings.map(|string| code.value(Type::I64, Op::LoadBytes, &[string, offset]));
        let difference = code.value(Type::I64, Op::Scalar(ScalarOp::Xor), &words);
        let next = code.value(Type::I64, Op::Scalar(ScalarOp::Add), &[offset, eight]);
        let more = code.test(ScalarOp::Less, next, length);
        code.require(more, last_word);
        let equal = code.test(ScalarOp::Eq, difference, zero);
        code.require(equal, no);
        code.goto(header, &[next]);

        code.block = last_word;
        let mut word = |op, left, right| code.value(Type::I64, Op::Scalar(op), &[left, right]);
        let padding = word(ScalarOp::Sub, next, length);
        let padding_bits = word(ScalarOp::ShiftLeft, padding, three);
        let difference = word(ScalarOp::ShiftLeft, difference, padding_bits);
        let equal = self.code.test(ScalarOp::Eq, difference, zero);
        self.send(equal, Destination::Return);

        self.code.block = by_call;
        let memcmp = Op::Foreign(Foreign { symbol: "memcmp".into(), pure: false });
        let order = self.code.value(Type::I32, memcmp, &[strings[0], strings[1], length]);
        let same = self.int(Type::I32, 0);
        let equal = self.code.test(ScalarOp::Eq, order, same);
        self.send(equal, Destination::Return);
    }

    fn equal_int_infs(&mut self, left: Operand, right: Operand) {
        self.unless_identical(left, right);
        let no = self.answer(false, Destination::Return);
        let [left, right] = [left, right].map(|value| {
            let is_small = self.code.value(Type::BOOL, Op::IntInf(IntInfOp::IsSmall), &[value]);
            let big = self.code.function.add_block([]);
            self.code.finish(Terminator::branch(is_small, no, big));
            self.code.block = big;
            self.code.value(Type::WORDS, Op::IntInf(IntInfOp::ToWords), &[value])
        });
        let words = self.types.source.intern(TypeKind::Vector(core::Type::WORD64));
        self.all_equal(&[(words, left, right)], Destination::Return);
    }
}
