//! Core types, interned so that equal types have equal indices.

use crate::Shared;
use bareml_syntax::{Label, Symbol};
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);
entity_impl!(Type, "type");

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TyVar(u32);
entity_impl!(TyVar, "'t");

/// A datatype's name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tycon(u32);
entity_impl!(Tycon, "tycon");

impl Tycon {
    pub const BOOL: Tycon = Tycon(0);
    pub const LIST: Tycon = Tycon(1);
}

/// A datatype's constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Con {
    pub tycon: Tycon,
    pub index: u32,
}

impl Con {
    pub const FALSE: Con = Con { tycon: Tycon::BOOL, index: 0 };
    pub const TRUE: Con = Con { tycon: Tycon::BOOL, index: 1 };
    pub const NIL: Con = Con { tycon: Tycon::LIST, index: 0 };
    pub const CONS: Con = Con { tycon: Tycon::LIST, index: 1 };
}

/// A machine number and its precision in bits. One whose precision is not a power of two, such as
/// `Int(31)`, is held in the next wider size: an int sign-extended, a word zero-extended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Int(u8),
    Word(u8),
    Char(u8),
    Real(u8),
}

impl Scalar {
    /// The number of bits that hold a value: 8, 16, 32 or 64.
    pub fn storage_bits(self) -> u8 {
        let (Scalar::Int(bits) | Scalar::Word(bits) | Scalar::Char(bits) | Scalar::Real(bits)) = self;
        bits.next_power_of_two().max(8)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    Var(TyVar),
    Scalar(Scalar),
    IntInf,
    Exn,
    /// What a continuation or a paused thread has left to do. Only the runtime looks inside.
    Frames,
    /// Sorted by label. `unit` has no fields.
    Record(Box<[(Label, Type)]>),
    Arrow(Type, Type),
    Ref(Type),
    Array(Type),
    /// `string` is the vector of `Char(8)`.
    Vector(Type),
    Data(Tycon, Box<[Type]>),
    /// The generic form or an attribute of a type. Only shared code has these.
    Shared(Shared, Type),
}

impl TypeKind {
    /// The types that are written directly inside this one. For a datatype, those are its arguments.
    pub fn parts(&self) -> impl Iterator<Item = Type> {
        let (fields, first, rest): (&[_], _, &[_]) = match self {
            TypeKind::Var(_) | TypeKind::Scalar(_) | TypeKind::IntInf | TypeKind::Exn | TypeKind::Frames => {
                (&[], None, &[])
            }
            TypeKind::Record(fields) => (fields, None, &[]),
            TypeKind::Arrow(from, to) => (&[], Some(from), std::slice::from_ref(to)),
            TypeKind::Ref(part)
            | TypeKind::Array(part)
            | TypeKind::Vector(part)
            | TypeKind::Shared(_, part) => (&[], Some(part), &[]),
            TypeKind::Data(_, args) => (&[], None, args),
        };
        fields.iter().map(|(_, field)| field).chain(first).chain(rest).copied()
    }

    /// The same type constructor, with each of its `parts` replaced.
    pub fn map_parts(mut self, mut map: impl FnMut(Type) -> Type) -> TypeKind {
        let mut replace = |part: &mut Type| *part = map(*part);
        match &mut self {
            TypeKind::Var(_) | TypeKind::Scalar(_) | TypeKind::IntInf | TypeKind::Exn | TypeKind::Frames => {}
            TypeKind::Record(fields) => fields.iter_mut().for_each(|(_, part)| replace(part)),
            TypeKind::Arrow(from, to) => [from, to].into_iter().for_each(replace),
            TypeKind::Ref(part)
            | TypeKind::Array(part)
            | TypeKind::Vector(part)
            | TypeKind::Shared(_, part) => replace(part),
            TypeKind::Data(_, args) => args.iter_mut().for_each(replace),
        }
        self
    }
}

/// What a type variable may stand for.
#[derive(Clone, Debug, Default)]
pub struct Kind {
    pub equality: bool,
    /// With `Some`, only records that have at least these fields, sorted by label.
    pub fields: Option<Box<[(Label, Type)]>>,
}

#[derive(Clone, Debug)]
pub struct Datatype {
    pub name: Symbol,
    pub params: Vec<TyVar>,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Symbol,
    /// Mentions no type variable but the datatype's parameters. A datatype declared in the scope
    /// of other type variables takes those that it mentions as extra parameters.
    pub arg: Option<Type>,
}

/// Every type, type variable and datatype of a program.
#[derive(Clone)]
pub struct Types {
    kinds: PrimaryMap<Type, (TypeKind, bool)>,
    interned: FxHashMap<TypeKind, Type>,
    pub tyvars: PrimaryMap<TyVar, Kind>,
    pub datatypes: PrimaryMap<Tycon, Datatype>,
    /// The ground types whose generic form is a value of another type: see `Form::Opaque`.
    pub opaque: FxHashMap<Type, Type>,
}

impl Type {
    pub const UNIT: Type = Type(0);
    pub const BOOL: Type = Type(1);
    pub const EXN: Type = Type(2);
    pub const CHAR: Type = Type(3);
    pub const STRING: Type = Type(4);
    pub const INT64: Type = Type(5);
    pub const WORD64: Type = Type(6);
    pub const INT_INF: Type = Type(7);
}

impl Default for Types {
    /// The types and datatypes that have constants above, in that order.
    fn default() -> Self {
        let mut types = Types {
            kinds: PrimaryMap::new(),
            interned: FxHashMap::default(),
            tyvars: PrimaryMap::new(),
            datatypes: PrimaryMap::new(),
            opaque: FxHashMap::default(),
        };
        for kind in [
            TypeKind::Record([].into()),
            TypeKind::Data(Tycon::BOOL, [].into()),
            TypeKind::Exn,
            TypeKind::Scalar(Scalar::Char(8)),
            TypeKind::Vector(Type::CHAR),
            TypeKind::Scalar(Scalar::Int(64)),
            TypeKind::Scalar(Scalar::Word(64)),
            TypeKind::IntInf,
        ] {
            types.intern(kind);
        }
        let constructor = |name: &str, arg| Constructor { name: name.into(), arg };
        let constructors = vec![constructor("false", None), constructor("true", None)];
        types.datatypes.push(Datatype { name: "bool".into(), params: vec![], constructors });
        let param = types.tyvars.push(Kind::default());
        let element = types.intern(TypeKind::Var(param));
        let list = types.intern(TypeKind::Data(Tycon::LIST, [element].into()));
        let constructors =
            vec![constructor("nil", None), constructor("::", Some(types.tuple(&[element, list])))];
        types.datatypes.push(Datatype { name: "list".into(), params: vec![param], constructors });
        types
    }
}

impl Types {
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&known) = self.interned.get(&kind) {
            return known;
        }
        let ground = !matches!(kind, TypeKind::Var(_)) && kind.parts().all(|part| self.is_ground(part));
        let ty = self.kinds.push((kind.clone(), ground));
        self.interned.insert(kind, ty);
        ty
    }

    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.kinds[ty].0
    }

    /// `TypeKind::parts`, detached from the table so that it can grow meanwhile.
    pub fn parts(&self, ty: Type) -> Vec<Type> {
        self.kind(ty).parts().collect()
    }

    pub fn constructor(&self, con: Con) -> &Constructor {
        &self.datatypes[con.tycon].constructors[con.index as usize]
    }

    /// The argument types of a datatype's constructors, as they are declared.
    pub fn declared_args(&self, tycon: Tycon) -> Vec<Type> {
        self.datatypes[tycon].constructors.iter().filter_map(|constructor| constructor.arg).collect()
    }

    /// Whether the type mentions no type variable.
    pub fn is_ground(&self, ty: Type) -> bool {
        self.kinds[ty].1
    }

    pub fn tuple(&mut self, components: &[Type]) -> Type {
        let fields = components.iter().enumerate().map(|(index, &ty)| (Label::of_position(index), ty));
        self.intern(TypeKind::Record(fields.collect()))
    }

    /// The type of a field of a record type, or of a type variable whose kind has the field.
    pub fn field(&self, record: Type, label: Label) -> Option<Type> {
        let fields = match self.kind(record) {
            TypeKind::Record(fields) => fields,
            TypeKind::Var(var) => self.tyvars[*var].fields.as_ref()?,
            _ => return None,
        };
        fields.binary_search_by_key(&label, |field| field.0).ok().map(|index| fields[index].1)
    }

    /// Replaces each type variable for which `lookup` has a type. Shared parts are visited once,
    /// since a type can be exponentially larger than its graph.
    pub fn substitute(&mut self, ty: Type, lookup: &impl Fn(TyVar) -> Option<Type>) -> Type {
        self.substitute_cached(ty, lookup, &mut FxHashMap::default())
    }

    /// As `substitute`, with a cache that the caller may keep for as long as `lookup` is the same.
    pub fn substitute_cached(
        &mut self,
        ty: Type,
        lookup: &impl Fn(TyVar) -> Option<Type>,
        cache: &mut FxHashMap<Type, Type>,
    ) -> Type {
        if self.is_ground(ty) {
            return ty;
        }
        if let TypeKind::Var(var) = *self.kind(ty) {
            return lookup(var).unwrap_or(ty);
        }
        if let Some(&done) = cache.get(&ty) {
            return done;
        }
        let kind = self.kind(ty).clone().map_parts(|part| self.substitute_cached(part, lookup, cache));
        let result = self.intern(kind);
        cache.insert(ty, result);
        result
    }

    /// `ty` with each of `params` replaced by the argument in the same position.
    pub fn instantiate(&mut self, ty: Type, params: &[TyVar], args: &[Type]) -> Type {
        self.substitute(ty, &|var| params.iter().position(|&param| param == var).map(|index| args[index]))
    }

    /// The argument type of a constructor, where its datatype is applied to `args`.
    pub fn constructor_arg(&mut self, con: Con, args: &[Type]) -> Option<Type> {
        let (arg, params) = (self.constructor(con).arg?, self.datatypes[con.tycon].params.clone());
        Some(self.instantiate(arg, &params, args))
    }

    /// Each constructor of a datatype, and the type of its argument.
    pub fn constructors(&mut self, ty: Type) -> Vec<(Con, Option<Type>)> {
        let TypeKind::Data(tycon, args) = self.kind(ty).clone() else { return vec![] };
        let cons = (0..self.datatypes[tycon].constructors.len() as u32).map(|index| Con { tycon, index });
        cons.map(|con| (con, self.constructor_arg(con, &args))).collect()
    }
}
