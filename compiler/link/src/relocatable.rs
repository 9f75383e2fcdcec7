//! Writes the kept sections as an object file: one section for each region, in the order of their numbers.

use crate::parts::{Parts, Place, SectionId, Symbol};
use crate::region::Region;
use crate::{Error, Machine};
use object::write::{self, Object, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, RelocationFlags, SectionKind, SymbolFlags, SymbolKind,
    SymbolScope, elf,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// For each kept section, the section of the object that it is a part of, and its offset there.
type Places = FxHashMap<SectionId, (write::SectionId, u64)>;

pub fn write(parts: &Parts) -> Result<Vec<u8>, Error> {
    let architecture =
        if parts.machine == Machine::X86_64 { Architecture::X86_64 } else { Architecture::Aarch64 };
    let mut object = Object::new(BinaryFormat::Elf, architecture, Endianness::Little);
    let places = add_sections(parts, &mut object);
    // Without this empty section, a linker makes the stack executable.
    object.add_section(Vec::new(), b".note.GNU-stack".into(), SectionKind::Linker);

    let mut symbols = FxHashMap::default();
    for (id, symbol) in parts.symbols.iter().enumerate() {
        let is_kept = matches!(symbol.place, Place::Within(section, _) if places.contains_key(&section));
        if is_kept && symbol.kind != elf::STT_SECTION {
            symbols.insert(id, add_symbol(&mut object, &places, symbol));
        }
    }
    let failed = |why: write::Error| Error::Unexpected(why.to_string());
    for (id, section) in parts.kept_sections() {
        let (output, start) = places[&id];
        for relocation in &section.relocations {
            let target = &parts.symbols[relocation.symbol];
            let (symbol, offset) = match target.place {
                // A slot holds the address of a symbol, whatever the addend, so it needs a symbol of its own.
                Place::Within(section, offset)
                    if target.kind == elf::STT_SECTION && !relocation.is_via_slot =>
                {
                    (object.section_symbol(places[&section].0), places[&section].1 + offset)
                }
                Place::Within(..) | Place::Elsewhere => {
                    let add = || add_symbol(&mut object, &places, target);
                    (*symbols.entry(relocation.symbol).or_insert_with(add), 0)
                }
                Place::Nowhere | Place::Imported(_) => {
                    return Err(Error::Unexpected(format!(
                        "`{}` has no address",
                        target.name.escape_ascii()
                    )));
                }
            };
            let written = write::Relocation {
                offset: start + relocation.offset,
                symbol,
                addend: relocation.addend + offset as i64,
                flags: RelocationFlags::Elf { r_type: relocation.kind },
            };
            object.add_relocation(output, written).map_err(failed)?;
        }
    }
    object.write().map_err(failed)
}

fn add_sections(parts: &Parts, object: &mut Object) -> Places {
    let (mut outputs, mut places) = (BTreeMap::new(), Places::default());
    for (id, section) in parts.kept_sections() {
        let kind = match section.region {
            Region::Code => SectionKind::Text,
            Region::RelocatedConstants | Region::Data => SectionKind::Data,
            Region::Zeros => SectionKind::UninitializedData,
            Region::Debug => SectionKind::Debug,
            _ => SectionKind::ReadOnlyData,
        };
        let name =
            if section.region == Region::Debug { section.name } else { section.region.header().0.as_bytes() };
        let output =
            *outputs.entry(name).or_insert_with(|| object.add_section(Vec::new(), name.into(), kind));
        let start = match section.region {
            Region::Zeros => object.append_section_bss(output, section.size, section.alignment),
            _ => object.append_section_data(output, &section.bytes, section.alignment),
        };
        places.insert(id, (output, start));
    }
    // Each description of frames leads back to its common record, and those between them may have been dropped.
    for (description, common) in &parts.frames {
        if let Some(&(output, start)) = places.get(description) {
            let distance = (start + 4 - places[common].1) as u32;
            object.section_mut(output).data_mut()[start as usize + 4..][..4]
                .copy_from_slice(&distance.to_le_bytes());
        }
    }
    places
}

fn add_symbol(object: &mut Object, places: &Places, symbol: &Symbol) -> write::SymbolId {
    let (section, value) = match symbol.place {
        Place::Within(section, offset) => {
            (SymbolSection::Section(places[&section].0), places[&section].1 + offset)
        }
        _ => (SymbolSection::Undefined, 0),
    };
    let (scope, binding) = match symbol.is_global {
        true => (SymbolScope::Dynamic, elf::STB_GLOBAL),
        false => (SymbolScope::Compilation, elf::STB_LOCAL),
    };
    let kind = if symbol.kind == elf::STT_SECTION { elf::STT_NOTYPE } else { symbol.kind };
    let st_other = if symbol.is_global && symbol.is_hidden { elf::STV_HIDDEN } else { elf::STV_DEFAULT };
    object.add_symbol(write::Symbol {
        name: symbol.name.to_vec(),
        value,
        size: symbol.size,
        kind: SymbolKind::Label,
        scope,
        weak: false,
        section,
        flags: SymbolFlags::Elf { st_info: binding << 4 | kind, st_other },
    })
}
