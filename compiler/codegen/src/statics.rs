//! The read-only data: constants, descriptors and tables. Only what is asked for is placed.

use crate::constants::{self, Encoding};
use crate::unit::Unit;
use bareml_abi::{Followed, Shape, TermKind, tag_of};
use bareml_layout::{Class, Layout};
use bareml_ssa::{Const, ConstValue, Generic, Term, TermDef, Traced, Type, TypeDef, View};
use dashu_int::Sign;
use rustc_hash::FxHashMap;
use std::mem::offset_of;

/// Something that has its place, and whose words are yet to be written.
enum Pending<'p> {
    Cell(u32, Type, u32, &'p [Const]),
    GenericCell(u32, &'p [Const]),
    Descriptor(u32, Type),
    /// The operands of a term.
    Terms(u32, Vec<Term>),
    View(u32, View),
}

pub struct Statics<'p> {
    unit: &'p Unit<'p>,
    bytes: Vec<u8>,
    /// The offsets of the words that are addresses, each with what to add to the start of the statics.
    addresses: Vec<(u32, u64)>,
    constants: FxHashMap<Const, u32>,
    descriptors: FxHashMap<Type, u32>,
    children: FxHashMap<&'p [Type], u32>,
    terms: FxHashMap<Term, u32>,
    views: FxHashMap<View, u32>,
    pending: Vec<Pending<'p>>,
}

impl<'p> Statics<'p> {
    pub fn new(unit: &'p Unit<'p>) -> Statics<'p> {
        let (constants, descriptors, children, terms, views) = Default::default();
        Statics {
            unit,
            bytes: vec![],
            addresses: vec![],
            constants,
            descriptors,
            children,
            terms,
            views,
            pending: vec![],
        }
    }

    /// Returns the offset of so many zeros, aligned to a word.
    fn reserve(&mut self, size: usize) -> u32 {
        let offset = self.bytes.len();
        self.bytes.resize(offset + size.next_multiple_of(8), 0);
        offset as u32
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) {
        self.bytes[offset as usize..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn add_table(&mut self, words: &[u32]) -> u32 {
        let offset = self.reserve(4 * words.len());
        for (place, word) in (offset..).step_by(4).zip(words) {
            self.write(place, &word.to_le_bytes());
        }
        offset
    }

    pub fn add_text(&mut self, text: &str) -> u32 {
        self.add_sequence(text.len(), text.as_bytes())
    }

    fn add_sequence(&mut self, length: usize, elements: &[u8]) -> u32 {
        let offset = self.reserve(8 + elements.len());
        self.write(offset, &(length as u64).to_le_bytes());
        self.write(offset + bareml_abi::ELEMENTS_OFFSET, elements);
        offset
    }

    /// The offset of the object of a constant whose encoding is `Static`.
    pub fn constant(&mut self, constant: Const) -> u32 {
        if let Some(&offset) = self.constants.get(&constant) {
            return offset;
        }
        let (data, layouts) = (&self.unit.program.constants[constant], &self.unit.layouts);
        let offset = match &data.value {
            ConstValue::Packed(bytes) => self.add_sequence(
                bytes.len().checked_div(layouts.element(data.ty).size as usize).unwrap_or(0),
                bytes,
            ),
            ConstValue::IntInf(value) => {
                let (sign, magnitude) = value.clone().into_parts();
                let mut bytes = u64::from(sign == Sign::Negative).to_le_bytes().to_vec();
                bytes.extend(magnitude.to_le_bytes());
                self.add_sequence(bytes.len().div_ceil(8), &bytes)
            }
            ConstValue::Object(constructor, fields) => {
                let offset = self.reserve(layouts.variant(data.ty, *constructor).cell_size() as usize);
                self.pending.push(Pending::Cell(offset, data.ty, *constructor, fields));
                offset
            }
            ConstValue::Cell(_, fields) => {
                let offset = self.reserve(8 * fields.len());
                self.pending.push(Pending::GenericCell(offset, fields));
                offset
            }
            ConstValue::Term(term) => self.term(*term),
            other => panic!("{other:?} has no object"),
        };
        self.constants.insert(constant, offset);
        offset
    }

    /// The offset of the descriptor of a type whose class is `Pointer`.
    pub fn descriptor(&mut self, ty: Type) -> u32 {
        if let Some(&offset) = self.descriptors.get(&ty) {
            return offset;
        }
        let offset = match self.unit.program.types[ty] {
            TypeDef::Generic(Generic::Word(term)) => self.term(term),
            TypeDef::Generic(Generic::Dynamic) => self.add_term(TermKind::NextWord, 0, vec![]),
            TypeDef::Generic(Generic::Descriptor) => self.add_term(TermKind::Bits, 8, vec![]),
            _ => {
                let offset = self.reserve(self.unit.layouts.shapes(ty).len() * size_of::<Shape>());
                self.pending.push(Pending::Descriptor(offset, ty));
                offset
            }
        };
        self.descriptors.insert(ty, offset);
        offset
    }

    /// The offset of a descriptor, which may be a view.
    pub fn traced(&mut self, traced: Traced) -> u32 {
        let view = match traced {
            Traced::Whole(ty) => return self.descriptor(ty),
            Traced::Partly(view) => view,
        };
        if let Some(&offset) = self.views.get(&view) {
            return offset;
        }
        let fields = self.unit.program.types.views[view].fields.len();
        let offset = self.reserve(size_of::<bareml_abi::View>() + fields * size_of::<Followed>());
        self.pending.push(Pending::View(offset, view));
        self.views.insert(view, offset);
        offset
    }

    fn write_view(&mut self, start: u32, view: View) {
        let (def, layouts) = (&self.unit.program.types.views[view], &self.unit.layouts);
        let mut fields = Vec::from_iter(def.fields.iter().map(|&(constructor, field, traced)| {
            let variant = layouts.variant(def.ty, constructor);
            let offset = variant.cell.as_ref().map_or(0, |cell| cell.offsets[field as usize]);
            (tag_of(variant.tag) as u32, offset / 8, traced)
        }));
        fields.sort_unstable();
        self.write_head(start, TermKind::View.size(), fields.len());
        self.write(start + offset_of!(bareml_abi::View, parts) as u32, &def.parts.to_le_bytes());
        self.write(start + offset_of!(bareml_abi::View, type_number) as u32, &def.ty.as_u32().to_le_bytes());
        let whole = self.descriptor(def.ty);
        self.addresses.push((start + offset_of!(Shape, children) as u32, whole.into()));
        let places = (start + size_of::<bareml_abi::View>() as u32..).step_by(size_of::<Followed>());
        for (place, (tag, word, traced)) in places.zip(fields) {
            self.write(place + offset_of!(Followed, tag) as u32, &tag.to_le_bytes());
            self.write(place + offset_of!(Followed, word) as u32, &word.to_le_bytes());
            let descriptor = self.traced(traced);
            self.addresses.push((place + offset_of!(Followed, descriptor) as u32, descriptor.into()));
        }
    }

    /// The two numbers that begin a `Shape`. A term has its kind in the place of the size.
    fn write_head(&mut self, start: u32, size: u32, number: usize) {
        self.write(start + offset_of!(Shape, size) as u32, &size.to_le_bytes());
        self.write(start + offset_of!(Shape, pointers) as u32, &(number as u32).to_le_bytes());
    }

    fn term(&mut self, term: Term) -> u32 {
        if let Some(&offset) = self.terms.get(&term) {
            return offset;
        }
        let offset = match &self.unit.program.types.terms[term] {
            TermDef::Bits(size) => self.add_term(TermKind::Bits, (*size).into(), vec![]),
            &TermDef::Natural(ty) if self.unit.layouts.class(ty) == Class::Pointer => self.descriptor(ty),
            // The optimiser has made this type a scalar, but in a sequence it still takes a whole word.
            TermDef::Natural(_) => self.add_term(TermKind::Bits, 8, vec![]),
            TermDef::Param(index) => self.add_term(TermKind::Param, *index as usize, vec![]),
            TermDef::Apply(constructor, args) => {
                self.add_term(TermKind::Apply, args.len(), [&[*constructor], &args[..]].concat())
            }
            TermDef::Frames => self.add_term(TermKind::Frames, 0, vec![]),
            TermDef::Sequence => self.add_term(TermKind::Sequence, 0, vec![]),
            TermDef::Template(count, body) => self.add_term(TermKind::Template, *count as usize, vec![*body]),
            TermDef::Cells(cells) => {
                let offset = self.add_term(TermKind::Cells, cells.len(), vec![]);
                let operands = self.add_operands(offset, cells.len());
                for (place, fields) in (operands..).step_by(8).zip(cells) {
                    let fields = self.add_term(TermKind::Fields, fields.len(), fields.clone());
                    self.addresses.push((place, fields.into()));
                }
                offset
            }
        };
        self.terms.insert(term, offset);
        offset
    }

    fn add_term(&mut self, kind: TermKind, number: usize, operands: Vec<Term>) -> u32 {
        let offset = self.reserve(size_of::<Shape>());
        self.write_head(offset, kind.size(), number);
        if !operands.is_empty() {
            let place = self.add_operands(offset, operands.len());
            self.pending.push(Pending::Terms(place, operands));
        }
        offset
    }

    fn add_operands(&mut self, term: u32, count: usize) -> u32 {
        let offset = self.reserve(8 * count);
        self.addresses.push((term + offset_of!(Shape, children) as u32, offset.into()));
        offset
    }

    /// Returns the bytes, and the words of those that are addresses.
    pub fn finish(mut self) -> (Vec<u8>, Vec<(u32, u64)>) {
        while let Some(pending) = self.pending.pop() {
            match pending {
                Pending::Cell(offset, ty, constructor, fields) => {
                    self.write_cell(offset, ty, constructor, fields)
                }
                Pending::GenericCell(offset, fields) => (offset..)
                    .step_by(8)
                    .zip(fields)
                    .for_each(|(place, &field)| self.write_field(place, 8, field)),
                Pending::Descriptor(offset, ty) => self.write_descriptor(offset, ty),
                Pending::View(offset, view) => self.write_view(offset, view),
                Pending::Terms(offset, terms) => {
                    for (place, term) in (offset..).step_by(8).zip(terms) {
                        let target = self.term(term);
                        self.addresses.push((place, target.into()));
                    }
                }
            }
        }
        (self.bytes, self.addresses)
    }

    fn write_cell(&mut self, start: u32, ty: Type, constructor: u32, fields: &[Const]) {
        let unit = self.unit;
        let offsets = unit.layouts.variant(ty, constructor).cell.iter().flat_map(|cell| &cell.offsets);
        for ((offset, &field), &ty) in offsets.zip(fields).zip(unit.program.types.fields(ty, constructor)) {
            self.write_field(start + offset, unit.layouts.class(ty).size(), field);
        }
    }

    fn write_field(&mut self, place: u32, size: u32, field: Const) {
        match constants::encode(self.unit, field) {
            Encoding::Bits(bits) => self.write(place, &bits.to_le_bytes()[..size as usize]),
            Encoding::Static { tag } => {
                let target = self.constant(field);
                self.addresses.push((place, u64::from(target) + tag));
            }
        }
    }

    fn write_descriptor(&mut self, start: u32, ty: Type) {
        let layouts = &self.unit.layouts;
        let kind = if matches!(layouts.layout(ty), Layout::Data(..)) { 0 } else { Shape::SEQUENCE };
        for (shape, record) in (start..).step_by(size_of::<Shape>()).zip(layouts.shapes(ty)) {
            let Some(record) = record else { continue };
            self.write_head(shape, record.size | kind, record.pointers.len());
            if !record.pointers.is_empty() {
                let children = self.children(&record.pointers);
                self.addresses.push((shape + offset_of!(Shape, children) as u32, children.into()));
            }
        }
    }

    fn children(&mut self, types: &'p [Type]) -> u32 {
        if let Some(&offset) = self.children.get(types) {
            return offset;
        }
        let offset = self.reserve(8 * types.len());
        self.children.insert(types, offset);
        for (place, &ty) in (offset..).step_by(8).zip(types) {
            let descriptor = self.descriptor(ty);
            self.addresses.push((place, descriptor.into()));
        }
        offset
    }
}
