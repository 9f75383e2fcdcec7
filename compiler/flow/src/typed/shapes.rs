//! The wires of a type, and the cables that join the wires of two types (thesis, 4.2, 9.2 and 9.3).
//!
//! A type has a wire for each constructor in it that can hold something tracked. A datatype's recursive
//! occurrences lead back to its own wire, so `(a -> b) list` has three: the list, the pair and the arrow.
//! Where constructors are tracked it is unrolled once, so that a value's own is told from those inside it.
//!
//! A datatype that uses itself at ever larger types has one wire for all that is in it, like the dynamic
//! type of section 9.4. A large one without parameters is treated as `exn` is: each constructor's argument
//! has one run of wires in the whole program.

use super::Wire;
use crate::interner::Interner;
use crate::model::{Model, Part, Tracked};
use crate::work::{Exhausted, Limited, Work};
use bareml_core::{Recursion, Tag, TyVar, Tycon, Type, TypeKind, Types};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Unfolding a family of mutually recursive datatypes as a tree takes exponential space. So a shape that would
/// have more wires than this is made again, with the occurrences of a datatype inside another sharing their
/// wires.
const UNFOLDED_WIRES: usize = 64;
/// Only an exponentially large type gets here.
const MOST_WIRES: usize = 20_000;
/// A datatype with more tracked parts than this, however deep in it, is large.
const MOST_PARTS: usize = 48;
/// Wiring takes about five steps for each wire of a point. This leaves some more for the questions.
const STEPS_PER_WIRE: u64 = 8;

/// The wires of a type. The first is that of its outermost constructor.
pub type Shape = Rc<[WireData]>;

#[derive(Clone, Default)]
pub struct WireData {
    pub tyvar: Option<TyVar>,
    /// It stands for an irregular datatype and all that is inside it, so each of its parts is this same wire.
    pub is_dynamic: bool,
    parts: FxHashMap<Part, Wire>,
}

/// The wire of a part of what `wire` carries.
pub fn part_of(shape: &Shape, wire: Wire, part: Part) -> Option<Wire> {
    let data = &shape[wire as usize];
    if data.is_dynamic { Some(wire) } else { data.parts.get(&part).copied() }
}

/// One wire of a cable: it joins a wire of the left type to one of the right, from left to right unless
/// it is in the parameter of a function. The content of a ref is joined both ways.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Strand {
    pub left: Wire,
    pub right: Wire,
    pub flipped: bool,
}

/// A type, and the wire of its shape that a cable starts from.
pub type End = (Type, Wire);

pub struct Shapes {
    types: Types,
    tracked: Tracked,
    irregular: EntitySet<Tycon>,
    most_parts: usize,
    large: SecondaryMap<Tycon, Option<bool>>,
    shapes: FxHashMap<Type, Shape>,
    cables: FxHashMap<(End, End), Rc<[Strand]>>,
}

#[derive(Default)]
struct Unfolding {
    wires: Vec<WireData>,
    /// The datatypes that an occurrence may lead back to.
    open: FxHashMap<Type, Wire>,
    shares_siblings: bool,
    /// For the wire of each datatype that has been unrolled, that of its inner occurrences.
    inner: FxHashMap<Wire, Wire>,
}

impl Unfolding {
    fn inner_wire(&mut self, outer: Wire) -> Wire {
        *self.inner.entry(outer).or_insert_with(|| {
            self.wires.push(WireData::default());
            self.wires.len() as Wire - 1
        })
    }

    fn finish(mut self) -> Shape {
        for (outer, inner) in self.inner {
            self.wires[inner as usize] = self.wires[outer as usize].clone();
        }
        self.wires.into()
    }
}

/// Whether a datatype without parameters is large, as a syntax tree or a parser's semantic value is.
fn is_large(types: &Types, tracked: &mut Tracked, tycon: Tycon, most_parts: usize) -> bool {
    let mut pending = types.declared_args(tycon);
    let (mut opened, mut count) = (FxHashSet::from_iter([tycon]), 0);
    while let Some(ty) = pending.pop().filter(|_| count <= most_parts) {
        if tracked.holds(types, ty) {
            count += 1;
            pending.extend(types.kind(ty).parts());
            if let &TypeKind::Data(inner, _) = types.kind(ty)
                && opened.insert(inner)
            {
                pending.extend(types.declared_args(inner));
            }
        }
    }
    count > most_parts
}

impl Shapes {
    /// If the graph would not fit in the work limit, every datatype without parameters counts as large. That is
    /// decided before any wiring, so a large program does not pay for an attempt that fails.
    pub fn new(model: &Model, work: &mut Work) -> Limited<Shapes> {
        let mut fine = Shapes::with_limit(model, MOST_PARTS);
        Ok(if fine.fit(model, work)? { fine } else { Shapes::with_limit(model, 0) })
    }

    fn fit(&mut self, model: &Model, work: &mut Work) -> Limited<bool> {
        let mut left = (work.limit() / STEPS_PER_WIRE) as usize;
        for point in model.points.values() {
            let Some(rest) = left.checked_sub(self.of(point.ty, work)?.len()) else { return Ok(false) };
            left = rest;
        }
        Ok(true)
    }

    fn with_limit(model: &Model, most_parts: usize) -> Shapes {
        let (large, shapes, cables) = Default::default();
        let irregular = Recursion::new(&model.types).irregular;
        Shapes {
            types: model.types.clone(),
            tracked: model.tracked.clone(),
            irregular,
            most_parts,
            large,
            shapes,
            cables,
        }
    }

    fn is_large(&mut self, tycon: Tycon) -> bool {
        let Shapes { types, tracked, large, most_parts, .. } = self;
        types.datatypes[tycon].params.is_empty()
            && *large[tycon].get_or_insert_with(|| is_large(types, tracked, tycon, *most_parts))
    }

    /// The type of a constructor's argument, if all values share one run of wires for it. That is so for
    /// exceptions and large datatypes.
    pub fn declared_arg(&mut self, tag: Tag, model: &Model) -> Option<Type> {
        match tag {
            Tag::Exn(con) => model.program.exceptions[con].arg,
            Tag::Data(con) if self.is_large(con.tycon) => self.types.constructor_arg(con, &[]),
            Tag::Data(_) => None,
        }
    }

    pub fn of(&mut self, ty: Type, work: &mut Work) -> Limited<Shape> {
        if let Some(known) = self.shapes.get(&ty) {
            return Ok(known.clone());
        }
        let mut unfold = |shares_siblings| {
            let mut unfolding = Unfolding { shares_siblings, ..Unfolding::default() };
            self.unfold(ty, &mut unfolding).map(|_| unfolding.finish())
        };
        let shape = unfold(false).or_else(|_| unfold(true))?;
        work.spend(4 * shape.len())?;
        self.shapes.insert(ty, shape.clone());
        Ok(shape)
    }

    fn unfold(&mut self, ty: Type, unfolding: &mut Unfolding) -> Limited<Option<Wire>> {
        if !self.tracked.holds(&self.types, ty) {
            return Ok(None);
        }
        if let Some(&wire) = unfolding.open.get(&ty) {
            return Ok(Some(if self.tracked.everything { unfolding.inner_wire(wire) } else { wire }));
        }
        if unfolding.wires.len() >= if unfolding.shares_siblings { MOST_WIRES } else { UNFOLDED_WIRES } {
            return Err(Exhausted);
        }
        let (wire, is_outermost) = (unfolding.wires.len() as Wire, unfolding.open.is_empty());
        let fields = |fields: &[_]| fields.iter().map(|&(label, ty)| (Part::Field(label), ty)).collect();
        let (mut tyvar, mut is_dynamic) = (None, false);
        let parts: Vec<(Part, Type)> = match self.types.kind(ty).clone() {
            TypeKind::Scalar(_)
            | TypeKind::IntInf
            | TypeKind::Exn
            | TypeKind::Frames
            | TypeKind::Shared(..) => Vec::new(),
            TypeKind::Var(var) => {
                tyvar = Some(var);
                fields(self.types.tyvars[var].fields.as_deref().unwrap_or_default())
            }
            TypeKind::Record(record) => fields(&record),
            TypeKind::Arrow(from, to) => vec![(Part::Param, from), (Part::Result, to)],
            TypeKind::Ref(content) | TypeKind::Array(content) | TypeKind::Vector(content) => {
                vec![(Part::Content, content)]
            }
            TypeKind::Data(tycon, _) if self.is_large(tycon) => Vec::new(),
            TypeKind::Data(tycon, _) if self.irregular.contains(tycon) => {
                is_dynamic = true;
                Vec::new()
            }
            TypeKind::Data(..) => {
                unfolding.open.insert(ty, wire);
                let constructors = self.types.constructors(ty).into_iter();
                constructors.filter_map(|(con, arg)| Some((Part::Arg(Tag::Data(con)), arg?))).collect()
            }
        };
        unfolding.wires.push(WireData { tyvar, is_dynamic, parts: FxHashMap::default() });
        for (part, ty) in parts {
            if let Some(inner) = self.unfold(ty, unfolding)? {
                unfolding.wires[wire as usize].parts.insert(part, inner);
            }
        }
        if is_outermost {
            unfolding.open.clear();
        } else if !unfolding.shares_siblings {
            unfolding.open.remove(&ty);
        }
        Ok(Some(wire))
    }

    /// Pairs the wires that the same path leads to from each end. The types need not be equal: one may be
    /// an instance of the other.
    pub fn cable(&mut self, left: End, right: End, work: &mut Work) -> Limited<Rc<[Strand]>> {
        if let Some(known) = self.cables.get(&(left, right)) {
            return Ok(known.clone());
        }
        let (left_shape, right_shape) = (self.of(left.0, work)?, self.of(right.0, work)?);
        let (mut strands, mut done) = (Interner::default(), 0);
        if !left_shape.is_empty() && !right_shape.is_empty() {
            strands.insert(Strand { left: left.1, right: right.1, flipped: false });
        }
        while let Some(&Strand { left, right, flipped }) = strands.get_index(done) {
            done += 1;
            let (left_data, right_data) = (&left_shape[left as usize], &right_shape[right as usize]);
            let parts = if left_data.is_dynamic { &right_data.parts } else { &left_data.parts };
            work.spend(1 + parts.len())?;
            // Two dynamic wires may hold anything, refs included.
            let hidden = (left_data.is_dynamic && right_data.is_dynamic).then_some(Part::Content);
            for part in parts.keys().copied().chain(hidden) {
                let inner = part_of(&left_shape, left, part).zip(part_of(&right_shape, right, part));
                let Some((left, right)) = inner else { continue };
                let directions: &[bool] = match part {
                    Part::Param => &[!flipped],
                    Part::Content => &[false, true],
                    _ => &[flipped],
                };
                strands.extend(directions.iter().map(|&flipped| Strand { left, right, flipped }));
            }
        }
        Ok(self.cables.entry((left, right)).or_insert(strands.into_iter().collect()).clone())
    }
}
