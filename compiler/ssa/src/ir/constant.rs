//! Values known at compile time, interned so that equal constants have equal indices.

use crate::{Func, Operand, Term, Type, Variant};
use cranelift_entity::{EntityRef, entity_impl};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::ops::Index;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Const(u32);
entity_impl!(Const, "c");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ConstValue {
    /// The bits of an integer or a real, zero-extended.
    Scalar(u64),
    IntInf(IBig),
    /// A sequence of one scalar field, as little-endian bytes. It is never written to.
    Packed(Box<[u8]>),
    /// A constructor of an immutable datatype and its fields, which were all interned before it.
    /// Before flow analysis, one whose type can hold a closure has no fields.
    Object(u32, Box<[Const]>),
    /// A generic cell. Each field is a constant of any type that is one word. Only the last passes see these.
    Cell(Variant, Box<[Const]>),
    /// A closure that captures nothing. Gone after flow analysis.
    Closure(Func),
    /// The address of a term, which serves as a descriptor.
    Term(Term),
    /// A filler of any type that is passed and stored but never inspected. Its bits are zero, which
    /// the collector skips.
    Undefined,
    /// The same bits, in the place of a pointer of use 0. The optimiser's own fillers can be read on paths that
    /// never run, but no path at all may read this one, so the audit needs to tell them apart.
    Dropped,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ConstData {
    pub ty: Type,
    pub value: ConstValue,
}

/// Includes constants that the program no longer mentions, whose types may be out of date.
#[derive(Clone, Default)]
pub struct Constants {
    /// In a fork, the constants that come before its own.
    base: Option<Arc<Constants>>,
    data: Vec<ConstData>,
    interned: FxHashMap<ConstData, Const>,
}

/// The constants that a fork added.
pub struct Additions {
    first: usize,
    data: Vec<ConstData>,
}

impl Constants {
    /// A view of `base`, which is no fork itself, that one thread can add to.
    pub fn fork(base: &Arc<Constants>) -> Constants {
        Constants { base: Some(base.clone()), ..Constants::default() }
    }

    pub fn into_additions(self) -> Additions {
        Additions { first: self.first_own(), data: self.data }
    }

    /// Takes in what a fork added, and renumbers the operands that came from it.
    pub fn join<'a>(&mut self, added: Additions, operands: impl Iterator<Item = &'a mut Operand>) {
        let mut joined: Vec<Const> = Vec::with_capacity(added.data.len());
        let renumber = |constant: &mut Const, joined: &[Const]| {
            *constant = constant.index().checked_sub(added.first).map_or(*constant, |own| joined[own]);
        };
        for ConstData { ty, mut value } in added.data {
            if let ConstValue::Object(_, fields) | ConstValue::Cell(_, fields) = &mut value {
                fields.iter_mut().for_each(|field| renumber(field, &joined));
            }
            joined.push(self.intern(ty, value));
        }
        if !joined.is_empty() {
            for operand in operands {
                if let Operand::Const(constant) = operand {
                    renumber(constant, &joined);
                }
            }
        }
    }

    fn first_own(&self) -> usize {
        self.base.as_ref().map_or(0, |base| base.data.len())
    }

    pub fn intern(&mut self, ty: Type, value: ConstValue) -> Const {
        let (data, first) = (ConstData { ty, value }, self.first_own());
        if let Some(&known) = self.base.as_ref().and_then(|base| base.interned.get(&data)) {
            return known;
        }
        *self.interned.entry(data).or_insert_with_key(|data| {
            self.data.push(data.clone());
            Const::new(first + self.data.len() - 1)
        })
    }

    /// An integer, truncated to the width of `ty`, or the bits of a real.
    pub fn scalar(&mut self, ty: Type, bits: u64) -> Const {
        let unused = 64 - ty.int_bits().unwrap_or(64);
        self.intern(ty, ConstValue::Scalar(bits << unused >> unused))
    }

    /// The type of each `Packed` constant. This must be no fork.
    pub fn packed_types(&self) -> impl Iterator<Item = Type> {
        self.data.iter().filter(|data| matches!(data.value, ConstValue::Packed(_))).map(|data| data.ty)
    }

    pub fn unit(&mut self) -> Const {
        self.intern(Type::UNIT, ConstValue::Object(0, [].into()))
    }

    pub fn undefined(&mut self, ty: Type) -> Const {
        self.intern(ty, if ty.is_scalar() { ConstValue::Scalar(0) } else { ConstValue::Undefined })
    }
}

impl Index<Const> for Constants {
    type Output = ConstData;

    fn index(&self, constant: Const) -> &ConstData {
        match self.base.as_ref().and_then(|base| base.data.get(constant.index())) {
            Some(data) => data,
            None => &self.data[constant.index() - self.first_own()],
        }
    }
}
