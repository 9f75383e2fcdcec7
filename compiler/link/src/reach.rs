//! Follows relocations from the entry point and the public names, and keeps the sections that they lead to.
//!
//! A name is resolved only when a kept section uses it. So the parts of the runtime that a program does not reach
//! ask nothing of the C library. Afterwards every relocation of a kept section has a symbol that is `Within` a
//! section, or else one that is `Imported` and a field that the loader can fill.

use crate::Error;
use crate::glibc::{Export, Glibc, Kind, Provider};
use crate::parts::{Field, Parts, Place, Relocation, SectionId, Symbol, SymbolId};
use crate::region::Region;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::mem::take;

#[derive(Default)]
pub struct Reached {
    pub imports: Vec<Export>,
    /// What the executable offers to libraries, in the order that it was asked for.
    pub public: Vec<SymbolId>,
    /// The symbols whose addresses are in the global offset table, each with the number of its slot.
    pub slots: FxHashMap<SymbolId, usize>,
}

struct Walk<'p, 'a> {
    parts: &'p mut Parts<'a>,
    glibc: Glibc,
    /// `None` for a name that is known to be undefined.
    by_name: FxHashMap<Cow<'a, [u8]>, Option<SymbolId>>,
    stubs: FxHashMap<SymbolId, SymbolId>,
    pending: Vec<SectionId>,
    undefined: Vec<String>,
    reached: Reached,
}

pub fn from(parts: &mut Parts, entry: SymbolId, public: &[&[u8]]) -> Result<Reached, Error> {
    let globals = parts.symbols.iter().enumerate().filter(|(_, symbol)| symbol.is_global);
    let defined = globals.filter(|(_, symbol)| matches!(symbol.place, Place::Within(..)));
    let mut walk = Walk {
        glibc: Glibc::new(parts.machine),
        by_name: defined.map(|(id, symbol)| (symbol.name.clone(), Some(id))).collect(),
        stubs: FxHashMap::default(),
        pending: (0..parts.sections.len()).filter(|&id| parts.sections[id].region == Region::Debug).collect(),
        undefined: Vec::new(),
        reached: Reached::default(),
        parts,
    };
    walk.keep(entry)?;
    for name in public {
        let Some(&Some(symbol)) = walk.by_name.get(*name) else {
            return Err(Error::Unexpected(format!("`{}` has no address", name.escape_ascii())));
        };
        walk.keep(symbol)?;
        walk.reached.public.push(symbol);
    }
    while let Some(id) = walk.pending.pop() {
        let section = &mut walk.parts.sections[id];
        if !std::mem::replace(&mut section.is_kept, true) {
            walk.pending.extend(&section.companions);
            let mut relocations = take(&mut section.relocations);
            relocations.iter_mut().try_for_each(|relocation| walk.follow(relocation))?;
            walk.parts.sections[id].relocations = relocations;
        }
    }
    if walk.undefined.is_empty() { Ok(walk.reached) } else { Err(Error::Undefined(walk.undefined)) }
}

impl Walk<'_, '_> {
    fn keep(&mut self, symbol: SymbolId) -> Result<(), Error> {
        let Symbol { name, place, .. } = &self.parts.symbols[symbol];
        match *place {
            Place::Within(section, _) if !self.parts.sections[section].is_kept => self.pending.push(section),
            Place::Within(..) | Place::Imported(_) => {}
            Place::Elsewhere | Place::Nowhere => {
                return Err(Error::Unexpected(format!("`{}` has no address", name.escape_ascii())));
            }
        }
        Ok(())
    }

    fn follow(&mut self, relocation: &mut Relocation) -> Result<(), Error> {
        let Some(mut symbol) = self.resolve(relocation.symbol) else { return Ok(()) };
        if relocation.is_via_slot {
            let next = self.reached.slots.len();
            self.reached.slots.entry(symbol).or_insert(next);
        } else if let Place::Imported(import) = self.parts.symbols[symbol].place
            && relocation.field != Field::Absolute64
        {
            // Position-independent code reaches a library's variables by slots, so this is a call.
            let (parts, name) = (&mut *self.parts, self.reached.imports[import].name);
            let new_stub = || parts.machine.stub(name).add_to(parts, format!("{name}@plt"), Region::Stubs);
            symbol = *self.stubs.entry(symbol).or_insert_with(new_stub);
        }
        relocation.symbol = symbol;
        self.keep(symbol)
    }

    fn resolve(&mut self, symbol: SymbolId) -> Option<SymbolId> {
        let Symbol { name, place: Place::Elsewhere, .. } = &self.parts.symbols[symbol] else {
            return Some(symbol);
        };
        if let Some(&known) = self.by_name.get(name) {
            return known;
        }
        let name = name.clone();
        let text = || String::from_utf8_lossy(&name).into_owned();
        let found = self.glibc.provider(&name).map(|provider| match provider {
            Provider::Export(export) => self.import(export),
            Provider::Adapter(adapter, callee) => {
                self.parts.machine.adapter(adapter, callee).add_to(self.parts, text(), Region::Code)
            }
        });
        self.undefined.extend(found.is_none().then(text));
        self.by_name.insert(name, found);
        found
    }

    /// Two names may lead to one export.
    fn import(&mut self, export: Export) -> SymbolId {
        let name = export.name.as_bytes();
        if let Some(&Some(known)) = self.by_name.get(name) {
            return known;
        }
        let kind =
            if export.kind == Kind::Variable { object::elf::STT_OBJECT } else { object::elf::STT_FUNC };
        let place = Place::Imported(self.reached.imports.len());
        let symbol = self.parts.add_symbol(Symbol { kind, is_global: true, ..Symbol::local(name, place) });
        self.reached.imports.push(export);
        self.by_name.insert(name.into(), Some(symbol));
        symbol
    }
}
