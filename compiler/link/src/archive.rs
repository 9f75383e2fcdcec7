//! Writes a static library, in the format of GNU `ar`, with the index that linkers need.
//!
//! To a linker, a hidden symbol is private to a whole executable. So two libraries with a private name in common
//! would clash, and the host could use either's. Each hidden name that the members define therefore gets the
//! library's name added, in all of them.

use crate::{Error, Machine};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, SectionHeader, Sym};
use object::{LittleEndian as LE, elf};
use rustc_hash::FxHashSet;
use std::mem::offset_of;

const MAGIC: &[u8] = b"!<arch>\n";
const HEADER_SIZE: usize = 60;

pub struct Archive<'a> {
    machine: Machine,
    name: &'a str,
    members: Vec<Member>,
}

struct Member {
    bytes: Vec<u8>,
    globals: Vec<Global>,
    /// The names of its symbols, and the offset of the header of the section that has them.
    names: Vec<u8>,
    names_header: usize,
}

struct Global {
    name: Vec<u8>,
    /// The offset of its entry in the file.
    entry: usize,
    is_defined: bool,
    is_private: bool,
}

impl<'a> Archive<'a> {
    pub fn new(machine: Machine, name: &'a str) -> Archive<'a> {
        Archive { machine, name, members: Vec::new() }
    }

    /// Adds an object, or every member of another archive.
    pub fn add(&mut self, file: &[u8]) -> Result<(), Error> {
        let Ok(archive) = ArchiveFile::parse(file) else { return self.add_object(file) };
        if archive.is_thin() {
            return Err(Error::Unexpected("it is a thin archive, which does not hold its objects".into()));
        }
        archive.members().try_for_each(|member| self.add_object(member?.data(file)?))
    }

    fn add_object(&mut self, file: &[u8]) -> Result<(), Error> {
        let is_wanted = |header: &&elf::FileHeader64<LE>| {
            header.e_type(LE) == elf::ET_REL && header.e_machine(LE) == self.machine.elf_number()
        };
        let header = elf::FileHeader64::<LE>::parse(file).ok().filter(is_wanted);
        let header = header.ok_or_else(|| Error::Unexpected("it is not an object for the target".into()))?;
        let sections = header.sections(LE, file)?;
        let symbols = sections.symbols(LE, file, elf::SHT_SYMTAB)?;
        let mut member = Member { bytes: file.into(), globals: vec![], names: vec![], names_header: 0 };
        if !symbols.is_empty() {
            let table = sections.section(symbols.section())?.sh_offset(LE) as usize;
            member.names = sections.section(symbols.string_section())?.data(LE, file)?.into();
            member.names_header = header.e_shoff(LE) as usize
                + symbols.string_section().0 * size_of::<elf::SectionHeader64<LE>>();
            for (index, symbol) in symbols.enumerate().filter(|(_, symbol)| !symbol.is_local()) {
                let is_defined = !symbol.is_undefined(LE);
                member.globals.push(Global {
                    name: symbols.symbol_name(LE, symbol)?.into(),
                    entry: table + index.0 * size_of::<elf::Sym64<LE>>(),
                    is_defined,
                    // A weak definition is meant to be merged with others of its name.
                    is_private: is_defined && !symbol.is_weak() && symbol.st_visibility() == elf::STV_HIDDEN,
                });
            }
        }
        self.members.push(member);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<u8>, Error> {
        let globals = self.members.iter().flat_map(|member| &member.globals);
        let private = globals.filter(|global| global.is_private).map(|global| global.name.clone()).collect();
        self.members.iter_mut().for_each(|member| member.rename(&private, self.name));

        let (mut file_names, mut body, mut defined) = (String::new(), Vec::new(), Vec::new());
        for (number, member) in self.members.iter().enumerate() {
            let globals = member.globals.iter().filter(|global| global.is_defined);
            defined.extend(globals.map(|global| (&global.name, body.len())));
            append(&mut body, &format!("/{}", file_names.len()), &member.bytes);
            file_names += &format!("{}.{number}.o/\n", self.name);
        }
        // The index is a count, the offset of the member that defines each name, and then the names.
        let names = Vec::from_iter(defined.iter().flat_map(|(name, _)| name.iter().copied().chain([0])));
        let tables = [4 + 4 * defined.len() + names.len(), file_names.len()];
        let start =
            MAGIC.len() + tables.iter().map(|size| HEADER_SIZE + size.next_multiple_of(2)).sum::<usize>();
        let mut index = Vec::new();
        for number in [defined.len()].into_iter().chain(defined.iter().map(|(_, offset)| start + offset)) {
            index.extend(u32::try_from(number).map_err(|_| Error::TooLarge)?.to_be_bytes());
        }
        let mut archive = MAGIC.to_vec();
        append(&mut archive, "/", &[index, names].concat());
        append(&mut archive, "//", file_names.as_bytes());
        archive.extend(body);
        Ok(archive)
    }
}

impl Member {
    /// The table of names cannot grow where it is, so a longer copy goes at the end of the file.
    fn rename(&mut self, private: &FxHashSet<Vec<u8>>, library: &str) {
        let old_size = self.names.len();
        let end = self.bytes.len();
        let mut put = |at: usize, bytes: &[u8]| self.bytes[at..][..bytes.len()].copy_from_slice(bytes);
        for global in self.globals.iter_mut().filter(|global| private.contains(&global.name)) {
            global.name.extend(format!(".{library}").bytes());
            put(global.entry + offset_of!(elf::Sym64<LE>, st_name), &(self.names.len() as u32).to_le_bytes());
            self.names.extend(global.name.iter().chain(&[0]));
        }
        if self.names.len() > old_size {
            for (field, value) in [
                (offset_of!(elf::SectionHeader64<LE>, sh_offset), end),
                (offset_of!(elf::SectionHeader64<LE>, sh_size), self.names.len()),
            ] {
                put(self.names_header + field, &(value as u64).to_le_bytes());
            }
            self.bytes.extend(&self.names);
        }
    }
}

/// The date and the owner are zeros, so that the same input gives the same bytes.
fn append(archive: &mut Vec<u8>, name: &str, contents: &[u8]) {
    archive.extend(format!("{name:<16}{0:<12}{0:<6}{0:<6}{1:<8}{2:<10}`\n", 0, 644, contents.len()).bytes());
    archive.extend(contents);
    archive.extend((contents.len() % 2 == 1).then_some(b'\n'));
}
