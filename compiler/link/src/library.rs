//! Joins a compiled program and the runtime into one object, which is a library for another linker to take.
//!
//! Only what the library's interface reaches is kept, so there is no `main`. Only that interface stays global, so
//! each library in a process has a runtime of its own. Names that neither input defines are left to the next linker.
//!
//! The sections of each region are put end to end. That gives all the variables one stretch of data and one of
//! zeros, which the runtime resets when the library is closed. Its `LibraryRecord` says where they are.

use crate::parts::{Field, Parts, Place, Relocation, Section, SectionId, Symbol, SymbolId};
use crate::region::Region;
use crate::{Error, Machine, read, relocatable};
use bareml_abi::{LibraryRecord, symbols};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::mem::{offset_of, take};

type Names<'a> = FxHashMap<Cow<'a, [u8]>, SymbolId>;

/// `program` is an object file, and `runtime` an archive of them. The result defines `NAME_open` and `NAME_close`.
pub fn library(machine: Machine, name: &str, program: &[u8], runtime: &[u8]) -> Result<Vec<u8>, Error> {
    let mut parts = Parts::new(machine);
    read::program(&mut parts, program)?;
    let is_defined = |symbol: &Symbol| symbol.is_global && matches!(symbol.place, Place::Within(..));
    let is_exported = |symbol: &Symbol| is_defined(symbol) && *symbol.name != *symbols::PROGRAM.as_bytes();
    let mut interface =
        Vec::from_iter((0..parts.symbols.len()).filter(|&id| is_exported(&parts.symbols[id])));
    read::runtime(&mut parts, runtime)?;
    let defined = parts.symbols.iter().enumerate().filter(|(_, symbol)| is_defined(symbol));
    let mut names: Names = defined.map(|(id, symbol)| (symbol.name.clone(), id)).collect();

    for (suffix, function) in [("open", symbols::LIBRARY_OPEN), ("close", symbols::LIBRARY_CLOSE)] {
        let alias = format!("{name}_{suffix}");
        let Symbol { place, size, kind, .. } = parts.symbols[runtime_symbol(&names, function)?];
        let symbol =
            parts.add_symbol(Symbol { size, kind, ..Symbol::local(alias.clone().into_bytes(), place) });
        if names.insert(alias.clone().into_bytes().into(), symbol).is_some() {
            return Err(Error::Taken(alias));
        }
        interface.push(symbol);
    }
    let callback = runtime_symbol(&names, symbols::LIBRARY_CALLBACK)?;
    names.insert(symbols::CALLBACK.as_bytes().into(), callback);
    let record = runtime_symbol(&names, symbols::LIBRARY_RECORD)?;
    keep_reached(&mut parts, &mut names, &interface);
    fill_record(&mut parts, record, name)?;
    for symbol in &mut parts.symbols {
        symbol.is_global = symbol.place == Place::Elsewhere;
    }
    interface.iter().for_each(|&symbol| parts.symbols[symbol].is_global = true);
    relocatable::write(&parts)
}

fn runtime_symbol(names: &Names, name: &str) -> Result<SymbolId, Error> {
    names.get(name.as_bytes()).copied().ok_or_else(|| Error::Unexpected(format!("there is no `{name}`")))
}

/// Afterwards a relocation of a kept section leads to a definition, or to the one symbol for an undefined name.
fn keep_reached<'a>(parts: &mut Parts<'a>, names: &mut Names<'a>, roots: &[SymbolId]) {
    let section_of = |symbol: &Symbol| match symbol.place {
        Place::Within(section, _) => Some(section),
        _ => None,
    };
    let dwarf = (0..parts.sections.len()).filter(|&id| parts.sections[id].region == Region::Debug);
    let mut pending =
        Vec::from_iter(dwarf.chain(roots.iter().filter_map(|&id| section_of(&parts.symbols[id]))));
    while let Some(id) = pending.pop() {
        let section = &mut parts.sections[id];
        if !std::mem::replace(&mut section.is_kept, true) {
            pending.extend(&section.companions);
            for Relocation { symbol, .. } in &mut section.relocations {
                if let Symbol { name, place: Place::Elsewhere, .. } = &parts.symbols[*symbol] {
                    *symbol = *names.entry(name.clone()).or_insert(*symbol);
                }
                pending.extend(section_of(&parts.symbols[*symbol]));
            }
        }
    }
}

/// The record must outlast a close, so it moves to a section that follows the end of the data.
fn fill_record(parts: &mut Parts, record: SymbolId, name: &str) -> Result<(), Error> {
    let Place::Within(old, 0) = parts.symbols[record].place else {
        return Err(Error::Unexpected("the library's record has no section of its own".into()));
    };
    let mut addresses = Vec::new();
    for (field, region) in
        [(offset_of!(LibraryRecord, data), Region::Data), (offset_of!(LibraryRecord, zeros), Region::Zeros)]
    {
        let is_variable = |&(id, section): &(SectionId, &Section)| id != old && section.region == region;
        let first = parts.kept_sections().find(is_variable).map(|(id, _)| id);
        let end = parts.add_table(region, 1, Vec::new());
        addresses.extend([(field, first.unwrap_or(end)), (field + size_of::<usize>(), end)]);
    }
    let text = parts.add_table(Region::Constants, 1, [name.as_bytes(), b"\0"].concat());
    addresses.push((offset_of!(LibraryRecord, name), text));

    let section = &mut parts.sections[old];
    section.is_kept = false;
    let (alignment, mut bytes) = (section.alignment, take(&mut section.bytes).into_owned());
    bytes.resize(section.size as usize, 0);
    let moved = parts.add_table(Region::Data, alignment, bytes);
    for symbol in &mut parts.symbols {
        if let Place::Within(section, _) = &mut symbol.place
            && *section == old
        {
            *section = moved;
        }
    }
    for (offset, section) in addresses {
        let start =
            Symbol { kind: object::elf::STT_SECTION, ..Symbol::local(b"", Place::Within(section, 0)) };
        let (offset, field, symbol) = (offset as u64, Field::Absolute64, parts.add_symbol(start));
        let kind = parts.machine.loader_types().imported_word;
        let relocation = Relocation { offset, kind, field, is_via_slot: false, symbol, addend: 0 };
        parts.sections[moved].relocations.push(relocation);
    }
    Ok(())
}
