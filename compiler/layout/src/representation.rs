//! How the values of each type are kept in registers and in memory.

use crate::record::Record;
use bareml_abi::{HIGH_TAG_SHIFT, LOW_TAG_MASK, MAX_REQUEST};
use bareml_ssa::{Data, Type, TypeDef, Types};
use std::sync::OnceLock;

const MAX_CONSTRUCTORS: usize = 1 << (64 - HIGH_TAG_SHIFT);
const MAX_FIELDS: usize = MAX_REQUEST as usize / 8;

/// The kind of register that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Of so many bytes, as is `Real`.
    Int(u32),
    Real(u32),
    /// A word that the collector must know about, although it need not be an address.
    Pointer,
}

impl Class {
    /// Also its alignment.
    pub fn size(self) -> u32 {
        match self {
            Class::Int(size) | Class::Real(size) => size,
            Class::Pointer => 8,
        }
    }
}

/// Where a datatype keeps its discriminant. It is never in the cell, so a case reads no memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tagging {
    /// No constructor has a cell, and a value is its constructor's number.
    Enumeration,
    /// One constructor has a cell and is a plain pointer. The others count up from zero.
    OneCell { constructor: u32 },
    /// The constructor's number is in the three low bits, above which is the cell's address, if any.
    Low,
    /// The constructor's number is in the sixteen high bits, below which is the cell's address, if any.
    High,
}

#[derive(Debug)]
pub struct Variant {
    /// What is added to the cell's address, or without a cell, the whole value.
    pub tag: u64,
    pub cell: Option<Record>,
}

impl Variant {
    /// In bytes, or 0 if it has no cell.
    pub fn cell_size(&self) -> u32 {
        self.cell.as_ref().map_or(0, |cell| cell.size)
    }
}

#[derive(Debug)]
pub enum Layout {
    Scalar,
    /// Either small, or a `Type::WORDS`.
    IntInf,
    /// A length, and then elements like this.
    Sequence(Record),
    Data(Tagging, Vec<Variant>),
    /// A word of shared code, which may be a pointer of any kind or none. Only its term can tell.
    Generic,
}

/// The layouts of a first-order program's types. Each is worked out when it is first asked for.
pub struct Layouts<'p> {
    types: &'p Types,
    classes: Vec<OnceLock<Class>>,
    layouts: Vec<OnceLock<Layout>>,
}

impl<'p> Layouts<'p> {
    /// Fails, with a message for the programmer, if a type is beyond what can be represented.
    pub fn new(types: &'p Types) -> Result<Layouts<'p>, String> {
        for data in types.iter().filter_map(|(ty, _)| types.data(ty)) {
            if data.constructors.len() > MAX_CONSTRUCTORS {
                return Err(format!("`{}` has more than {MAX_CONSTRUCTORS} constructors", data.name));
            }
            if let Some(wide) = data.constructors.iter().find(|con| con.fields.len() > MAX_FIELDS) {
                return Err(format!("`{}` has more than {MAX_FIELDS} fields", wide.name));
            }
        }
        let classes = types.iter().map(|_| OnceLock::new()).collect();
        Ok(Layouts { types, classes, layouts: types.iter().map(|_| OnceLock::new()).collect() })
    }

    pub fn class(&self, ty: Type) -> Class {
        *self.classes[ty.as_u32() as usize].get_or_init(|| match &self.types[ty] {
            TypeDef::Int(bits) => Class::Int(u32::from(*bits) / 8),
            TypeDef::Real(bits) => Class::Real(u32::from(*bits) / 8),
            TypeDef::Vector => Class::Real(bareml_ssa::VECTOR_BITS / 8),
            TypeDef::Data(data) if constructors_with_cells(data).next().is_none() => {
                Class::Int(if data.constructors.len() <= 256 { 1 } else { 2 })
            }
            _ => Class::Pointer,
        })
    }

    pub fn layout(&self, ty: Type) -> &Layout {
        self.layouts[ty.as_u32() as usize].get_or_init(|| match &self.types[ty] {
            TypeDef::Int(_) | TypeDef::Real(_) | TypeDef::Vector => Layout::Scalar,
            TypeDef::IntInf => Layout::IntInf,
            TypeDef::Generic(_) => Layout::Generic,
            TypeDef::Sequence(fields) => Layout::Sequence(Record::element(self, ty, fields)),
            TypeDef::Data(data) => self.lay_out_data(ty, data),
            TypeDef::Closure(..) => panic!("{ty} is a closure, and has no layout"),
        })
    }

    pub fn tagging(&self, ty: Type) -> Option<Tagging> {
        if let Layout::Data(tagging, _) = self.layout(ty) { Some(*tagging) } else { None }
    }

    pub fn variant(&self, datatype: Type, constructor: u32) -> &Variant {
        let Layout::Data(_, variants) = self.layout(datatype) else { panic!("{datatype} is not a datatype") };
        &variants[constructor as usize]
    }

    pub fn element(&self, sequence: Type) -> &Record {
        let Layout::Sequence(element) = self.layout(sequence) else { panic!("{sequence} is not a sequence") };
        element
    }

    /// The records that a pointer of this type can lead to, in the order of its descriptor's shapes.
    pub fn shapes(&self, ty: Type) -> Vec<Option<&Record>> {
        match self.layout(ty) {
            Layout::Scalar | Layout::Generic => vec![],
            Layout::IntInf => self.shapes(Type::WORDS),
            Layout::Sequence(element) => vec![Some(element)],
            Layout::Data(Tagging::OneCell { constructor }, variants) => {
                vec![variants[*constructor as usize].cell.as_ref()]
            }
            Layout::Data(_, variants) => variants.iter().map(|variant| variant.cell.as_ref()).collect(),
        }
    }

    /// Whether tracing a value of this type plainly goes no further than the value itself.
    pub(crate) fn is_leaf(&self, ty: Type) -> bool {
        match &self.types[ty] {
            TypeDef::Sequence(fields) => fields.iter().all(|field| field.is_scalar()),
            def => *def == TypeDef::IntInf,
        }
    }

    fn lay_out_data(&self, ty: Type, data: &Data) -> Layout {
        let mut with_cells = constructors_with_cells(data);
        let tagging = match (with_cells.next(), with_cells.next()) {
            (None, _) => Tagging::Enumeration,
            (Some(constructor), None) => Tagging::OneCell { constructor },
            _ if data.constructors.len() as u64 <= LOW_TAG_MASK + 1 => Tagging::Low,
            _ => Tagging::High,
        };
        let variants = (0u64..).zip(&data.constructors).map(|(number, constructor)| Variant {
            tag: match tagging {
                Tagging::OneCell { constructor } if number == constructor.into() => 0,
                Tagging::OneCell { constructor } => number - u64::from(number > constructor.into()),
                Tagging::Enumeration | Tagging::Low => number,
                Tagging::High => number << HIGH_TAG_SHIFT,
            },
            cell: (data.mutable || !constructor.fields.is_empty())
                .then(|| Record::cell(self, ty, &constructor.fields)),
        });
        Layout::Data(tagging, variants.collect())
    }
}

/// A ref needs a cell for its identity, even if it has no fields.
fn constructors_with_cells(data: &Data) -> impl Iterator<Item = u32> {
    (0..)
        .zip(&data.constructors)
        .filter(|(_, con)| data.mutable || !con.fields.is_empty())
        .map(|(number, _)| number)
}

#[cfg(test)]
mod tests;
