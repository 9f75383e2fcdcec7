//! From ground Core types to SSA types.
//!
//! A constructor gets its fields only when some code builds or matches it. That keeps a datatype
//! such as `datatype 'a nest = Leaf of 'a | Deeper of ('a * 'a) nest` finite.

use super::terms::Terms;
use bareml_core::{self as core, ExnCon, ExnInfo, Scalar, Tag, TypeKind};
use bareml_ssa::*;
use bareml_syntax::Label;
use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

/// Using a spread argument whole, as `fn (T r) => f r` does, means building the record again. So the only
/// constructor of a datatype points to a record with more fields than this.
const MOST_FIELDS_IN_WRAPPER: usize = 4;

/// How a constructor's argument is held in its cell.
#[derive(Clone, Copy)]
pub struct Shape {
    pub con: u32,
    pub arg: Option<core::Type>,
    /// The first field is the stamp of a generative exception.
    pub stamped: bool,
    /// The argument is a record whose fields are the cell's.
    pub spread: bool,
}

pub struct TypeConverter<'a> {
    pub source: core::Types,
    pub target: Types,
    pub exn: Type,
    pub terms: Terms,
    exceptions: &'a PrimaryMap<ExnCon, ExnInfo>,
    generative: Vec<bool>,
    converted: FxHashMap<core::Type, Type>,
    shapes: FxHashMap<(Type, u32), Shape>,
    first_order: FxHashSet<Type>,
    /// The datatypes whose constructors mention a function or `exn`, however indirectly.
    higher_order_tycons: FxHashSet<core::Tycon>,
}

impl<'a> TypeConverter<'a> {
    pub fn new(
        source: core::Types,
        exceptions: &'a PrimaryMap<ExnCon, ExnInfo>,
        is_generative: impl Fn(ExnCon) -> bool,
    ) -> Self {
        let mut target = Types::default();
        let constructors =
            exceptions.values().map(|info| Constructor { name: info.name, fields: vec![] }).collect();
        let exn = target.declare(TypeDef::Data(Data { name: "exn".into(), constructors, mutable: false }));
        TypeConverter {
            higher_order_tycons: higher_order_tycons(&source),
            source,
            target,
            exn,
            terms: Terms::default(),
            exceptions,
            generative: exceptions.keys().map(is_generative).collect(),
            converted: FxHashMap::default(),
            shapes: FxHashMap::default(),
            first_order: FxHashSet::default(),
        }
    }

    /// Whether no value of this converted type can hold a closure.
    pub fn is_first_order(&self, ty: Type) -> bool {
        self.first_order.contains(&ty)
    }

    pub fn convert(&mut self, ty: core::Type) -> Type {
        if let Some(&known) = self.converted.get(&ty) {
            return known;
        }
        let (converted, first_order) = match self.source.kind(ty).clone() {
            TypeKind::Var(_) => panic!("a type variable survived specialization"),
            TypeKind::Scalar(Scalar::Real(32)) => (Type::F32, true),
            TypeKind::Scalar(Scalar::Real(_)) => (Type::F64, true),
            TypeKind::Scalar(scalar) => (Type::int(scalar.storage_bits()), true),
            TypeKind::IntInf => (Type::INT_INF, true),
            TypeKind::Frames => (self.frames(), true),
            TypeKind::Exn => (self.exn, false),
            TypeKind::Record(fields) => {
                let (fields, first_order) = self.convert_all(fields.iter().map(|&(_, field)| field));
                (self.target.tuple(fields), first_order)
            }
            TypeKind::Arrow(param, result) => {
                let def = TypeDef::Closure(self.convert(param), self.convert(result));
                (self.target.intern(def), false)
            }
            TypeKind::Ref(contents) => {
                let (fields, first_order) = self.convert_all([contents]);
                (self.target.reference(fields), first_order)
            }
            TypeKind::Array(element) | TypeKind::Vector(element) => {
                let (fields, first_order) = self.convert_all([element]);
                (self.target.intern(TypeDef::Sequence(fields)), first_order)
            }
            TypeKind::Shared(shared, meant) => (self.shared(shared, meant), true),
            TypeKind::Data(tycon, args) => self.datatype(tycon, &args),
        };
        if first_order {
            self.first_order.insert(converted);
        }
        self.converted.insert(ty, converted);
        converted
    }

    /// The converted types, and whether all are first-order.
    fn convert_all(&mut self, types: impl IntoIterator<Item = core::Type>) -> (Vec<Type>, bool) {
        let converted: Vec<Type> = types.into_iter().map(|ty| self.convert(ty)).collect();
        let first_order = converted.iter().all(|&ty| self.is_first_order(ty));
        (converted, first_order)
    }

    fn datatype(&mut self, tycon: core::Tycon, args: &[core::Type]) -> (Type, bool) {
        let datatype = &self.source.datatypes[tycon];
        if datatype.constructors.iter().all(|con| con.arg.is_none()) {
            return (Type::holding(datatype.constructors.len()), true);
        }
        let constructors =
            datatype.constructors.iter().map(|con| Constructor { name: con.name, fields: vec![] });
        let data = Data { name: datatype.name, constructors: constructors.collect(), mutable: false };
        let first_order =
            self.convert_all(args.iter().copied()).1 && !self.higher_order_tycons.contains(&tycon);
        (self.target.declare(TypeDef::Data(data)), first_order)
    }

    /// The shape of a constructor of the datatype or exception type `ty`, which now has its fields.
    pub fn shape(&mut self, ty: core::Type, tag: Tag) -> Shape {
        let converted = self.convert(ty);
        let con = match tag {
            Tag::Data(con) => con.index,
            Tag::Exn(con) => con.index() as u32,
        };
        if let Some(known) = self.known_shape(converted, con) {
            return known;
        }
        let shape = match (tag, self.source.kind(ty).clone()) {
            (Tag::Data(data_con), TypeKind::Data(tycon, args)) => {
                // The declared argument decides, not that of this instance. So a record that only instantiates
                // a type variable, as in `SOME r`, stays whole.
                let declared = &self.source.datatypes[tycon].constructors;
                let most = if declared.len() == 1 { MOST_FIELDS_IN_WRAPPER } else { usize::MAX };
                let spread = declared[con as usize]
                    .arg
                    .and_then(|arg| self.record(arg))
                    .is_some_and(|r| r.len() <= most);
                Shape { con, arg: self.source.constructor_arg(data_con, &args), stamped: false, spread }
            }
            (Tag::Exn(exn_con), _) => {
                let arg = self.exceptions[exn_con].arg;
                let spread = arg.is_some_and(|arg| self.record(arg).is_some());
                Shape { con, arg, stamped: self.generative[exn_con.index()], spread }
            }
            _ => panic!("a constructor of a type that is not a datatype"),
        };
        let stamp = shape.stamped.then_some(Type::I64);
        let fields: Vec<Type> = stamp.into_iter().chain(self.convert_all(self.payload(shape)).0).collect();
        if !fields.is_empty()
            && let TypeDef::Data(data) = self.target.redefine(converted)
        {
            data.constructors[con as usize].fields = fields;
        }
        self.shapes.insert((converted, con), shape);
        shape
    }

    /// The shape of a constructor that some code has mentioned.
    pub fn known_shape(&self, ty: Type, con: u32) -> Option<Shape> {
        self.shapes.get(&(ty, con)).copied()
    }

    /// The types of a constructor's fields, but for a stamp.
    pub fn payload(&self, shape: Shape) -> Vec<core::Type> {
        match shape.arg.and_then(|arg| self.record(arg)) {
            Some(fields) if shape.spread => fields.iter().map(|&(_, field)| field).collect(),
            _ => shape.arg.into_iter().collect(),
        }
    }

    pub fn record(&self, ty: core::Type) -> Option<&[(Label, core::Type)]> {
        match self.source.kind(ty) {
            TypeKind::Record(fields) => Some(fields),
            _ => None,
        }
    }
}

fn higher_order_tycons(types: &core::Types) -> FxHashSet<core::Tycon> {
    let mut mentioned_by: FxHashMap<core::Tycon, Vec<core::Tycon>> = FxHashMap::default();
    let mut pending = Vec::new();
    for (tycon, datatype) in &types.datatypes {
        let args = datatype.constructors.iter().filter_map(|con| con.arg);
        // A value in generic form is one opaque word, whatever its type says is in it.
        let is_open = |part| !matches!(types.kind(part), TypeKind::Shared(..));
        for part in graph::reachable(args, |part| types.kind(part).parts().filter(move |_| is_open(part))) {
            match types.kind(part) {
                TypeKind::Arrow(..) | TypeKind::Exn => pending.push(tycon),
                TypeKind::Data(other, _) => mentioned_by.entry(*other).or_default().push(tycon),
                _ => {}
            }
        }
    }
    graph::reachable(pending, |tycon| mentioned_by.remove(&tycon).unwrap_or_default())
}
