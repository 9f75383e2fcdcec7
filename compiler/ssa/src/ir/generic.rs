//! The values and operations of shared polymorphic code.
//!
//! The optimiser sees a value in generic form as a word that it cannot look into, so every instance of
//! a type has the layout that shared code expects. For a pass that knows no better, every operand of
//! these operations escapes, and every result is unknown.

use crate::{Function, Inst, Op, Type, TypeDef, Types};
use cranelift_entity::entity_impl;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Generic {
    /// A word whose descriptor is known at compile time.
    Word(Term),
    /// A word and its run-time descriptor. They are one value, so no pass can part them, until
    /// `layout::split_descriptors` has run. Then this is the word alone: see `Function::descriptors`.
    Dynamic,
    Descriptor,
}

/// Static data from which the runtime makes the descriptor of a generic form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);
entity_impl!(Term, "term");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermDef {
    /// No pointer, and so many bytes in an array.
    Bits(u8),
    /// A value of this type, which must stay one word.
    Natural(Type),
    /// An argument of the `Cells` or `Template` that this is part of.
    Param(u32),
    /// A `Cells` or a `Sequence`, and its arguments.
    Apply(Term, Vec<Term>),
    /// A type constructor: the words of each of its constructors' cells.
    Cells(Vec<Vec<Term>>),
    /// The type constructor of arrays and vectors.
    Sequence,
    /// An open type, which waits for this many descriptors.
    Template(u32, Term),
    /// A list of frames that the runtime has moved to the heap. Any program may have a word of this kind.
    Frames,
}

/// One of the `count` constructors of a generic datatype. A record or a ref has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub con: u32,
    pub count: u32,
}

/// Below, a *word* is a `Generic::Word`, a `Generic::Dynamic`, or an `I64` that holds a scalar. An
/// operation that gives one takes its descriptor first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GenericOp {
    /// `descriptor, value`: a `Dynamic`, from an `I64` or from any value that is a pointer.
    Pack,
    /// `value`: the same bits, at a type that is not `Dynamic`. This takes no descriptor.
    Cast,
    /// `object`: where a ref or a sequence in any form is now, as an `I64`. A collection changes that.
    Address,
    /// `dynamic`
    DescriptorOf,
    /// `template, descriptor`: gives a template its next argument.
    Instantiate,
    /// `descriptor, words...`: an immutable cell.
    Construct(Variant),
    /// `descriptor, object, index`
    Field(Variant),
    /// `object`: the number of its constructor, of so many, as an `I64`.
    Tag(u32),
    /// `descriptor, word`
    NewRef,
    /// `descriptor, ref`
    Load,
    /// `ref, word`
    Store,
    /// `descriptor, length`
    NewSequence,
    /// `sequence`
    Length,
    /// `descriptor, size, sequence, index`
    LoadElement,
    /// `size, sequence, index, word`
    StoreElement,
    /// `descriptor, destination, start, source, start, count`: the descriptor is the sequences'.
    CopyElements,
}

impl GenericOp {
    pub fn has_effect(self) -> bool {
        matches!(self, GenericOp::Store | GenericOp::StoreElement | GenericOp::CopyElements)
    }

    /// Whether it neither allocates nor touches mutable memory, so that one result can serve for two.
    pub fn is_pure(self) -> bool {
        use GenericOp::*;
        matches!(self, Pack | Cast | DescriptorOf | Instantiate | Field(_) | Tag(_) | Length)
    }
}

impl Types {
    pub fn is_dynamic(&self, ty: Type) -> bool {
        self[ty] == TypeDef::Generic(Generic::Dynamic)
    }

    /// `None` if no code is shared.
    pub fn dynamic(&self) -> Option<Type> {
        self.iter().map(|(ty, _)| ty).find(|&ty| self.is_dynamic(ty))
    }

    /// The types whose values pass through shared code as they are. Each keeps its cell, and flow
    /// analysis must give all its values one type.
    pub fn packed(&self) -> impl Iterator<Item = Type> {
        self.terms.values().filter_map(|def| if let TermDef::Natural(ty) = def { Some(*ty) } else { None })
    }
}

impl Function {
    /// The type of a value that this instruction takes out of shared code.
    pub fn cast_result(&self, inst: &Inst) -> Option<Type> {
        inst.result.filter(|_| inst.op == Op::Generic(GenericOp::Cast)).map(|result| self.vars[result])
    }
}
