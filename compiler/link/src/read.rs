//! Reads object files into `Parts`.

use crate::parts::{Parts, Place, Relocation, Section, Symbol};
use crate::region::Region;
use crate::{Error, frames};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, Rela, SectionHeader, Sym};
use object::{LittleEndian as LE, elf};

pub fn program<'a>(parts: &mut Parts<'a>, object: &'a [u8]) -> Result<(), Error> {
    read_object(parts, object, true)
}

/// The runtime is compiled without DWARF. What it has describes only some functions of Rust's library, and is left out.
pub fn runtime<'a>(parts: &mut Parts<'a>, archive: &'a [u8]) -> Result<(), Error> {
    let mut members = ArchiveFile::parse(archive)?.members();
    members.try_for_each(|member| read_object(parts, member?.data(archive)?, false))
}

fn read_object<'a>(parts: &mut Parts<'a>, file: &'a [u8], keeps_dwarf: bool) -> Result<(), Error> {
    let header = elf::FileHeader64::<LE>::parse(file)?;
    if header.e_type(LE) != elf::ET_REL || header.e_machine(LE) != parts.machine.elf_number() {
        return Err(Error::Unexpected("an input is not an object for the target".into()));
    }
    let headers = header.sections(LE, file)?;
    let mut ids = Vec::with_capacity(headers.len());
    for header in headers.iter() {
        let name = headers.section_name(LE, header)?;
        let region = region_of(name, header)?.filter(|&region| keeps_dwarf || region != Region::Debug);
        let bytes = header.data(LE, file)?;
        ids.push(region.map(|region| {
            let section = Section::new(region, header.sh_addralign(LE).max(1), bytes);
            parts.add_section(Section { name, size: header.sh_size(LE), ..section })
        }));
    }
    let id_of = |index: usize| ids.get(index).copied().flatten();

    let (symbols, first_symbol) = (headers.symbols(LE, file, elf::SHT_SYMTAB)?, parts.symbols.len());
    for (index, symbol) in symbols.enumerate() {
        let is_global = !symbol.is_local();
        let place = match symbols.symbol_section(LE, symbol, index)?.and_then(|section| id_of(section.0)) {
            Some(section) => Place::Within(section, symbol.st_value(LE)),
            None if is_global && symbol.is_undefined(LE) => Place::Elsewhere,
            None => Place::Nowhere,
        };
        let name = symbols.symbol_name(LE, symbol)?.into();
        let (size, kind, is_hidden) =
            (symbol.st_size(LE), symbol.st_type(), symbol.st_visibility() == elf::STV_HIDDEN);
        parts.add_symbol(Symbol { name, place, size, kind, is_global, is_hidden });
    }

    for header in headers.iter().filter(|header| header.sh_type(LE) == elf::SHT_RELA) {
        let Some(id) = id_of(header.sh_info(LE) as usize) else { continue };
        let (machine, section) = (parts.machine, &mut parts.sections[id]);
        let entries: &[elf::Rela64<LE>] = header.data_as_array(LE, file)?;
        section.relocations.reserve(entries.len());
        for entry in entries {
            let (kind, offset) = (entry.r_type(LE, false), entry.r_offset(LE));
            let (symbol, addend) = (entry.r_sym(LE, false) as usize, entry.r_addend(LE));
            let is_sound =
                |size| offset.saturating_add(size) <= section.bytes.len() as u64 && symbol < symbols.len();
            let Some((field, is_via_slot)) =
                machine.field(kind, addend).filter(|(field, _)| is_sound(field.size()))
            else {
                let name = section.name.escape_ascii();
                return Err(Error::Unexpected(format!(
                    "`{name}` has a relocation of type {kind} at {offset}"
                )));
            };
            let symbol = first_symbol + symbol;
            section.relocations.push(Relocation { offset, kind, field, is_via_slot, symbol, addend });
        }
    }
    for id in ids.into_iter().flatten() {
        if parts.sections[id].region == Region::Frames {
            frames::split(parts, id)?;
        }
    }
    Ok(())
}

/// `None` for a section that is only about the object itself.
fn region_of(name: &[u8], header: &elf::SectionHeader64<LE>) -> Result<Option<Region>, Error> {
    let has = |flag: u32| header.sh_flags(LE) & u64::from(flag) != 0;
    let unexpected = || Err(Error::Unexpected(format!("there is a section `{}`", name.escape_ascii())));
    Ok(Some(match header.sh_type(LE) {
        _ if name.starts_with(b".debug_") => Region::Debug,
        _ if !has(elf::SHF_ALLOC) => return Ok(None),
        _ if has(elf::SHF_TLS) => return unexpected(),
        _ if name == b".eh_frame" => Region::Frames,
        elf::SHT_NOTE => return Ok(None),
        elf::SHT_NOBITS => Region::Zeros,
        elf::SHT_PROGBITS if has(elf::SHF_EXECINSTR) => Region::Code,
        elf::SHT_PROGBITS if name.starts_with(b".data.rel.ro") => Region::RelocatedConstants,
        elf::SHT_PROGBITS if has(elf::SHF_WRITE) => Region::Data,
        elf::SHT_PROGBITS => Region::Constants,
        _ => return unexpected(),
    }))
}
