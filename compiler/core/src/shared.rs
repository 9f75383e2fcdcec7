//! The types and operations of shared polymorphic code. The elaborator writes none of them.
//!
//! Following Ohori, "Type-Directed Specialization of Polymorphism", a polymorphic primitive is a plain
//! operation that is given an *attribute* of a type. An attribute has a singleton type, so a program
//! that passes the wrong one does not check:
//!
//! ```text
//! fun ['a] first (d: 'a descriptor, s: 'a size) (v: 'a vector dynamic) = %element(d, s, v, 0)
//! ```
//!
//! The type inside a `TypeKind::Shared` is the source program's, and says what the value means. The
//! types around it say how the value is held. Equality is an attribute too, but needs no type of its
//! own: it is a function.

use crate::{Con, ObjectOp, TyVar, Type, TypeKind, Types};
use bareml_syntax::Label;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shared {
    /// The generic form of a value of a ground type: one word.
    Word,
    /// The generic form of a value of any type, together with its run-time descriptor.
    Dynamic,
    Attribute(Attribute),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Attribute {
    /// How the collector traces the generic form.
    Descriptor,
    /// The bytes that a value takes in an array.
    Size,
    /// Which word of a generic record is this field.
    Offset(Label),
}

/// Below, a *generic* value is a `Word` or a `Dynamic`. An operation that makes one takes the
/// descriptor of its type first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GenericOp {
    /// The attribute that the result's type names, of a type that is not a variable. A descriptor is
    /// made from those of `Types::described_vars`, and the others from nothing.
    Attribute,
    /// `dynamic`: the descriptor that it travels with.
    DescriptorOf,
    /// `descriptor, value`: the generic form of a `Word`, or of a value that is one word as it is.
    Pack,
    /// `generic`: the reverse.
    Unpack,
    /// `descriptor, fields...`: a constructor, or with 0, a record.
    Construct(u32),
    /// `descriptor, generic`: one of `Types::generic_fields`.
    Field { con: u32, index: u32 },
    /// `descriptor, offset, generic`: a field of a record whose other fields are not known.
    Select,
    /// `generic`: the number of its constructor, as an `int64`.
    Tag,
    /// On generic refs and sequences. `Element` and `Update` take a size before their usual operands.
    Object(ObjectOp),
}

impl GenericOp {
    pub fn name(self) -> &'static str {
        match self {
            GenericOp::Attribute => "attribute",
            GenericOp::DescriptorOf => "descriptor_of",
            GenericOp::Pack => "pack",
            GenericOp::Unpack => "unpack",
            GenericOp::Construct(_) => "construct",
            GenericOp::Field { .. } => "field",
            GenericOp::Select => "select",
            GenericOp::Tag => "tag",
            GenericOp::Object(op) => op.name(),
        }
    }
}

/// What the one word of a type's generic form is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    Unknown(TyVar),
    /// No pointer, and so many bytes in an array.
    Bits(u8),
    /// A value of this type, which shared code never looks into.
    Opaque(Type),
    /// A closure from a `Dynamic` to a `Dynamic`.
    Closure,
    /// A record, a ref or a datatype, whose cells hold generic words: these are its type arguments.
    Cells(Vec<Type>),
    /// An array or a vector, of scalars packed by size or else of generic words.
    Sequence(Type),
}

impl Types {
    pub fn shared(&mut self, shared: Shared, ty: Type) -> Type {
        self.intern(TypeKind::Shared(shared, ty))
    }

    /// The type of which this is the generic form.
    pub fn generic_of(&self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Shared(Shared::Word | Shared::Dynamic, inner) => Some(inner),
            _ => None,
        }
    }

    pub fn form(&self, ty: Type) -> Form {
        if let Some(&natural) = self.opaque.get(&ty) {
            return Form::Opaque(natural);
        }
        match self.kind(ty) {
            _ if ty == Type::UNIT => Form::Bits(8),
            TypeKind::Var(var) => Form::Unknown(*var),
            TypeKind::Scalar(scalar) => Form::Bits(scalar.storage_bits() / 8),
            TypeKind::IntInf | TypeKind::Exn | TypeKind::Frames | TypeKind::Shared(..) => Form::Opaque(ty),
            TypeKind::Arrow(..) => Form::Closure,
            TypeKind::Record(fields) => Form::Cells(fields.iter().map(|field| field.1).collect()),
            TypeKind::Ref(contents) => Form::Cells(vec![*contents]),
            TypeKind::Array(element) | TypeKind::Vector(element) => Form::Sequence(*element),
            TypeKind::Data(tycon, args) => match &self.datatypes[*tycon].constructors {
                all if all.iter().any(|con| con.arg.is_some()) => Form::Cells(args.to_vec()),
                all => Form::Bits(match all.len() {
                    ..=0x100 => 1,
                    0x101..=0x1_0000 => 2,
                    _ => 4,
                }),
            },
        }
    }

    /// Whether a constructor is declared with a record, whose fields are then those of its cell.
    pub fn is_spread(&self, con: Con) -> bool {
        self.constructor(con).arg.is_some_and(|arg| matches!(self.kind(arg), TypeKind::Record(_)))
    }

    /// The types of the words in a generic cell of a record, a ref or a datatype.
    pub fn generic_fields(&mut self, ty: Type, con: u32) -> Vec<Type> {
        match self.kind(ty).clone() {
            TypeKind::Record(fields) => fields.iter().map(|field| field.1).collect(),
            TypeKind::Ref(contents) => vec![contents],
            TypeKind::Data(tycon, args) => {
                let con = Con { tycon, index: con };
                match self.constructor_arg(con, &args) {
                    Some(record) if self.is_spread(con) => self.generic_fields(record, 0),
                    arg => arg.into_iter().collect(),
                }
            }
            _ => vec![],
        }
    }

    /// The type variables on which a type's descriptor depends, in order of appearance.
    pub fn described_vars(&self, ty: Type) -> Vec<TyVar> {
        let (mut found, mut seen, mut pending) = (vec![], FxHashSet::default(), vec![ty]);
        while let Some(ty) = pending.pop() {
            if !self.is_ground(ty) && seen.insert(ty) {
                match self.form(ty) {
                    Form::Unknown(var) => found.push(var),
                    Form::Cells(args) => pending.extend(args.iter().rev()),
                    Form::Sequence(element) => pending.push(element),
                    Form::Bits(_) | Form::Opaque(_) | Form::Closure => {}
                }
            }
        }
        found
    }
}
