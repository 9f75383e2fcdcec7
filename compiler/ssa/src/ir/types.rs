//! SSA types. A value of any type fits in one register.

use crate::{Generic, Term, TermDef, View, ViewDef};
use bareml_syntax::Symbol;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use std::ops::Index;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);
entity_impl!(Type, "t");

impl Type {
    pub const I8: Type = Type(0);
    pub const I16: Type = Type(1);
    pub const I32: Type = Type(2);
    pub const I64: Type = Type(3);
    pub const F32: Type = Type(4);
    pub const F64: Type = Type(5);
    pub const INT_INF: Type = Type(6);
    /// The tuple of no fields.
    pub const UNIT: Type = Type(7);
    /// The sequence of `I8`: strings, and byte vectors and arrays.
    pub const BYTES: Type = Type(8);
    /// The sequence of `I64`, which is also what a big `IntInf` is.
    pub const WORDS: Type = Type(9);
    /// 0 or 1.
    pub const BOOL: Type = Type::I8;

    /// The integer type of 8, 16, 32 or 64 bits.
    pub fn int(bits: u8) -> Type {
        Type(bits.ilog2() - 3)
    }

    /// The narrowest integer type with at least this many values.
    pub fn holding(count: usize) -> Type {
        match count {
            ..=0x100 => Type::I8,
            0x101..=0x1_0000 => Type::I16,
            _ => Type::I32,
        }
    }

    /// The width of an integer type.
    pub fn int_bits(self) -> Option<u32> {
        (self <= Type::I64).then(|| 8 << self.0)
    }

    /// The width of an integer or a real type.
    pub fn scalar_bits(self) -> Option<u32> {
        self.int_bits().or(self.is_scalar().then_some(if self == Type::F32 { 32 } else { 64 }))
    }

    /// The signed value of these bits at an integer type.
    pub fn signed(self, bits: u64) -> i64 {
        let unused = 64 - self.int_bits().unwrap_or(64);
        (bits << unused) as i64 >> unused
    }

    pub fn is_scalar(self) -> bool {
        self <= Type::F64
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeDef {
    /// So many bits, neither signed nor unsigned.
    Int(u8),
    Real(u8),
    /// 128 bits, for a `VectorOp`. Only variables have this type.
    Vector,
    /// Either a small integer or a pointer to `Type::WORDS`.
    IntInf,
    /// A tuple, a ref, a datatype, the exceptions, or a set of closures.
    Data(Data),
    /// An array or a vector: a length, and elements that each have these fields. There is at most
    /// one field until types are flattened, and then any number.
    Sequence(Vec<Type>),
    /// A closure's parameter and result. Gone after flow analysis.
    Closure(Type, Type),
    /// Opaque to the optimiser, and found only where some code is shared.
    Generic(Generic),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Data {
    /// For people: it need not be unique.
    pub name: Symbol,
    pub constructors: Vec<Constructor>,
    /// A ref: it has one constructor, its fields can be stored to, and each cell has an identity,
    /// even with no fields.
    pub mutable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub name: Symbol,
    pub fields: Vec<Type>,
}

impl Data {
    /// The name of each set of closures. It is a reserved word, so no datatype has it.
    pub const CLOSURE: &str = "fn";
}

impl TypeDef {
    /// The types of every field of every constructor, or of an element.
    pub fn field_types(&self) -> impl Iterator<Item = Type> {
        let (constructors, element): (&[Constructor], &[Type]) = match self {
            TypeDef::Data(data) => (&data.constructors, &[]),
            TypeDef::Sequence(fields) => (&[], fields),
            _ => (&[], &[]),
        };
        constructors.iter().flat_map(|con| &con.fields).chain(element).copied()
    }

    /// The fields of each constructor, or of an element.
    pub fn field_lists(&self) -> impl Iterator<Item = &Vec<Type>> {
        let (constructors, element): (&[Constructor], _) = match self {
            TypeDef::Data(data) => (&data.constructors, None),
            TypeDef::Sequence(fields) => (&[], Some(fields)),
            _ => (&[], None),
        };
        constructors.iter().map(|con| &con.fields).chain(element)
    }

    pub fn field_lists_mut(&mut self) -> impl Iterator<Item = &mut Vec<Type>> {
        let (constructors, element): (&mut [Constructor], _) = match self {
            TypeDef::Data(data) => (&mut data.constructors, None),
            TypeDef::Sequence(fields) => (&mut [], Some(fields)),
            _ => (&mut [], None),
        };
        constructors.iter_mut().map(|con| &mut con.fields).chain(element)
    }
}

/// Every type of a program. Two types are the same only if their indices are. Tuples, refs,
/// sequences and closures are interned by structure; a datatype is declared, and may be recursive.
#[derive(Clone)]
pub struct Types {
    defs: PrimaryMap<Type, TypeDef>,
    interned: FxHashMap<TypeDef, Type>,
    /// For each type that `split-types` made, the one that it is a part of.
    wholes: FxHashMap<Type, Type>,
    pub terms: PrimaryMap<Term, TermDef>,
    pub views: PrimaryMap<View, ViewDef>,
}

impl Default for Types {
    /// The types that have constants above, in that order.
    fn default() -> Self {
        let (defs, interned, wholes, terms, views) = Default::default();
        let mut types = Types { defs, interned, wholes, terms, views };
        let scalars = [8, 16, 32, 64].map(TypeDef::Int).into_iter().chain([32, 64].map(TypeDef::Real));
        for def in scalars.chain([TypeDef::IntInf]) {
            types.intern(def);
        }
        types.tuple(vec![]);
        types.intern(TypeDef::Sequence(vec![Type::I8]));
        types.intern(TypeDef::Sequence(vec![Type::I64]));
        types
    }
}

impl Types {
    pub fn intern(&mut self, def: TypeDef) -> Type {
        *self.interned.entry(def).or_insert_with_key(|def| self.defs.push(def.clone()))
    }

    pub fn tuple(&mut self, fields: Vec<Type>) -> Type {
        self.product("tuple", fields, false)
    }

    pub fn reference(&mut self, fields: Vec<Type>) -> Type {
        self.product("ref", fields, true)
    }

    fn product(&mut self, name: &str, fields: Vec<Type>, mutable: bool) -> Type {
        let name = Symbol::from(name);
        self.intern(TypeDef::Data(Data { name, constructors: vec![Constructor { name, fields }], mutable }))
    }

    /// A new type, different from all others. `redefine` can complete a recursive one.
    pub fn declare(&mut self, def: TypeDef) -> Type {
        self.defs.push(def)
    }

    /// A new type for some of the values of `whole`, which starts with the same definition.
    pub fn declare_part(&mut self, whole: Type) -> Type {
        let part = self.declare(self.defs[whole].clone());
        self.wholes.insert(part, self.whole_of(whole));
        part
    }

    /// The type that this one was split from, or else itself.
    pub fn whole_of(&self, ty: Type) -> Type {
        self.wholes.get(&ty).copied().unwrap_or(ty)
    }

    /// Completes a type that came from `declare`, and has `intern` find it unless that knows one like it.
    pub fn define_structural(&mut self, ty: Type, def: TypeDef) {
        self.defs[ty] = def.clone();
        self.interned.entry(def).or_insert(ty);
    }

    /// The definition of a type that came from `declare`, or of any type for a pass that rewrites
    /// all the code that mentions it.
    pub fn redefine(&mut self, ty: Type) -> &mut TypeDef {
        // A sum is never interned, and hashing one for each of its constructors would take quadratic time.
        let is_sum = self.data(ty).is_some_and(|data| data.constructors.len() > 1);
        if !is_sum && self.interned.get(&self.defs[ty]) == Some(&ty) {
            self.interned.remove(&self.defs[ty]);
        }
        &mut self.defs[ty]
    }

    pub fn data(&self, ty: Type) -> Option<&Data> {
        match &self.defs[ty] {
            TypeDef::Data(data) => Some(data),
            _ => None,
        }
    }

    /// The fields of one constructor of a datatype, or with `con` 0, of a sequence's element.
    pub fn fields(&self, ty: Type, con: u32) -> &[Type] {
        match &self.defs[ty] {
            TypeDef::Data(data) => &data.constructors[con as usize].fields,
            TypeDef::Sequence(fields) => fields,
            _ => &[],
        }
    }

    /// Includes types that the program no longer mentions.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Type, &TypeDef)> {
        self.defs.iter()
    }
}

impl Index<Type> for Types {
    type Output = TypeDef;

    fn index(&self, ty: Type) -> &TypeDef {
        &self.defs[ty]
    }
}
