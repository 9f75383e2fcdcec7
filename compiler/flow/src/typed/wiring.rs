//! Builds the typed flow graph of a model (thesis, figures 4.4 and 4.5, and section 9.1.1).
//!
//! No edge depends on another, so the graph takes time linear in the size of the explicitly typed program.
//! A point that only receives a part of another, as a selection, a parameter or the result of a call does,
//! shares that part's wires.

use super::Wire;
use super::shapes::{End, Shapes, part_of};
use crate::model::{Binding, Model, Part, Point, Step};
use crate::work::{Limited, Work};
use bareml_core::{Tag, Type};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

/// An edge between a wire of a binding's type and the same wire at one of its uses.
#[derive(Clone, Copy)]
pub struct Port {
    pub inside: Wire,
    pub outside: Wire,
    /// The point of the use.
    pub occurrence: Point,
}

#[derive(Default)]
pub struct Wiring {
    /// The first wire of each point, which carries the point's own values.
    pub first: PrimaryMap<Point, Wire>,
    /// The innermost binding around each wire.
    pub owners: Vec<Binding>,
    pub edges: Vec<(Wire, Wire)>,
    pub entries: Vec<Port>,
    pub exits: Vec<Port>,
    /// Edges from an argument to the wire of a type variable in the binding. A binding cannot look at a value
    /// of such a type, so `instantiate` leads it straight from the argument to the result of the same use.
    /// These edges are only there so that a query inside the binding has an answer.
    pub witnesses: Vec<(Wire, Wire)>,
}

/// A place in a run of wires that has the shape of a type.
#[derive(Clone, Copy)]
struct Plug {
    first: Wire,
    end: End,
}

struct Builder<'a> {
    model: &'a Model<'a>,
    work: &'a mut Work,
    shapes: Shapes,
    wiring: Wiring,
    plugs: PrimaryMap<Point, Plug>,
    /// The arguments of exceptions, and of the constructors of large datatypes.
    declared: FxHashMap<Tag, Plug>,
}

impl Wiring {
    pub fn new(model: &Model, work: &mut Work) -> Limited<Wiring> {
        let (wiring, plugs, declared) = Default::default();
        let shapes = Shapes::new(model, work)?;
        let mut builder = Builder { model, work, shapes, wiring, plugs, declared };
        let wholes = wholes(model);
        for (point, data) in &model.points {
            let shared = wholes[point].map_or(Ok(None), |(whole, part)| builder.part(whole, part))?;
            let plug = shared.map_or_else(|| builder.allocate(data.ty, data.binding), Ok)?;
            builder.plugs.push(plug);
            builder.wiring.first.push(plug.first + plug.end.1);
        }
        model.blocks.values().flatten().try_for_each(|&step| builder.step(step))?;
        Ok(builder.wiring)
    }
}

/// For each point that only receives a part of an earlier one, that point and the part.
fn wholes(model: &Model) -> SecondaryMap<Point, Option<(Point, Part)>> {
    let mut wholes = SecondaryMap::new();
    for &step in model.blocks.values().flatten() {
        match step {
            Step::Read { to, whole, part } => wholes[to] = Some((whole, part)),
            Step::Call { to: Some(to), function, .. } => wholes[to] = Some((function, Part::Result)),
            _ => {}
        }
    }
    for source in model.sources.values() {
        if let Some(param) = source.part(Part::Param) {
            wholes[param] = Some((source.point, Part::Param));
        }
    }
    wholes
}

impl Builder<'_> {
    fn allocate(&mut self, ty: Type, owner: Binding) -> Limited<Plug> {
        let (first, count) = (self.wiring.owners.len(), self.shapes.of(ty, self.work)?.len());
        self.work.spend(count)?;
        self.wiring.owners.resize(first + count, owner);
        Ok(Plug { first: first as Wire, end: (ty, 0) })
    }

    fn part(&mut self, whole: Point, part: Part) -> Limited<Option<Plug>> {
        if let Part::Arg(tag) = part
            && let Some(arg) = self.shapes.declared_arg(tag, self.model)
        {
            if !self.declared.contains_key(&tag) {
                let plug = self.allocate(arg, Binding::TOP)?;
                self.declared.insert(tag, plug);
            }
            return Ok(Some(self.declared[&tag]));
        }
        let Plug { first, end: (ty, wire) } = self.plugs[whole];
        Ok(part_of(&self.shapes.of(ty, self.work)?, wire, part).map(|wire| Plug { first, end: (ty, wire) }))
    }

    fn connect(&mut self, from: Plug, to: Plug) -> Limited<()> {
        let cable = self.shapes.cable(from.end, to.end, self.work)?;
        self.wiring.edges.extend(cable.iter().map(|strand| {
            let (left, right) = (from.first + strand.left, to.first + strand.right);
            if strand.flipped { (right, left) } else { (left, right) }
        }));
        self.work.spend(cable.len())
    }

    fn put(&mut self, value: Point, whole: Point, part: Part) -> Limited<()> {
        self.part(whole, part)?.map_or(Ok(()), |part| self.connect(self.plugs[value], part))
    }

    fn step(&mut self, step: Step) -> Limited<()> {
        match step {
            Step::Make(source) => {
                let data = &self.model.sources[source];
                let mut inputs = data.parts.iter().filter(|(part, _)| *part != Part::Param);
                inputs.try_for_each(|&(part, point)| self.put(point, data.point, part))
            }
            Step::Copy { to, from } => self.connect(self.plugs[from], self.plugs[to]),
            Step::Write { cell, value } => self.put(value, cell, Part::Content),
            Step::Call { function, arg: Some(arg), .. } => self.put(arg, function, Part::Param),
            Step::Call { arg: None, .. } | Step::Read { .. } | Step::Declare(_) => Ok(()),
            Step::Use { to, binding, member, args } => self.instantiate(to, binding, member, args),
        }
    }

    /// Wires one use of a binding (the thesis's instantiation node). A value whose type is a type variable can
    /// only come out where it went in at the same use. So each type argument gets a hub, which joins the places
    /// where its variable is an input to those where it is an output. The other wires get ports.
    fn instantiate(
        &mut self,
        occurrence: Point,
        binding: Binding,
        member: Point,
        args: &[Type],
    ) -> Limited<()> {
        let owner = self.model.points[occurrence].binding;
        let hubs = args.iter().map(|&arg| self.allocate(arg, owner)).collect::<Limited<Vec<Plug>>>()?;
        let tyvars = &self.model.bindings[binding].tyvars[..args.len()];
        let (scheme, instance) = (self.plugs[member], self.plugs[occurrence]);
        let shape = self.shapes.of(scheme.end.0, self.work)?;
        let cable = self.shapes.cable(scheme.end, instance.end, self.work)?;
        self.work.spend(cable.len())?;
        for strand in cable.iter() {
            let port = Port {
                inside: scheme.first + strand.left,
                outside: instance.first + strand.right,
                occurrence,
            };
            let bound = tyvars.iter().position(|&tyvar| Some(tyvar) == shape[strand.left as usize].tyvar);
            let here = Plug { end: (instance.end.0, strand.right), ..instance };
            if shape[strand.left as usize].is_dynamic {
                // This one wire stands for everything inside an irregular datatype, so values of any of the
                // type variables may pass through it.
                for &hub in &hubs {
                    if strand.flipped { self.connect(here, hub)? } else { self.connect(hub, here)? }
                }
            }
            match (bound, strand.flipped) {
                (None, false) => self.wiring.exits.push(port),
                (None, true) => self.wiring.entries.push(port),
                (Some(index), false) => self.connect(hubs[index], here)?,
                (Some(index), true) => {
                    self.connect(here, hubs[index])?;
                    self.wiring.witnesses.push((port.outside, port.inside));
                }
            }
        }
        Ok(())
    }
}
