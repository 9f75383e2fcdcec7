//! The sections and symbols of all the inputs, and those that the linker adds, in one numbering.

use crate::machine::Machine;
use crate::region::Region;
use std::borrow::Cow;

pub type SectionId = usize;
pub type SymbolId = usize;

pub struct Parts<'a> {
    pub machine: Machine,
    pub sections: Vec<Section<'a>>,
    pub symbols: Vec<Symbol<'a>>,
    /// Each description of a function's frames, with the record that holds what it shares with others.
    pub frames: Vec<(SectionId, SectionId)>,
    /// That record, for the code that the linker writes.
    pub own_common_frame: Option<SectionId>,
}

/// Bytes that are kept or dropped, and placed, as a whole.
pub struct Section<'a> {
    pub name: &'a [u8],
    pub region: Region,
    pub alignment: u64,
    pub size: u64,
    /// Empty if they are all zero, or are written once addresses are known.
    pub bytes: Cow<'a, [u8]>,
    pub relocations: Vec<Relocation>,
    /// What must be kept with it, although no relocation says so.
    pub companions: Vec<SectionId>,
    pub is_kept: bool,
}

pub struct Symbol<'a> {
    pub name: Cow<'a, [u8]>,
    pub place: Place,
    pub size: u64,
    /// ELF's type, such as `STT_FUNC`.
    pub kind: u8,
    pub is_global: bool,
    /// Whether a global symbol is only for the executable or the shared library that it comes to lie in.
    pub is_hidden: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// It stands for the global symbol of the same name.
    Elsewhere,
    /// It names a source file, or lies in a section that no executable has.
    Nowhere,
    Within(SectionId, u64),
    /// In the C library. The number is an index into `Reached::imports`.
    Imported(usize),
}

/// A field of a section that must be filled in with an address.
#[derive(Clone, Copy)]
pub struct Relocation {
    pub offset: u64,
    /// ELF's type, for a library, which passes it on to the next linker. It is 0 in the linker's own functions.
    pub kind: u32,
    pub field: Field,
    /// Whether the address is that of the slot which holds the symbol's, in the global offset table.
    pub is_via_slot: bool,
    pub symbol: SymbolId,
    pub addend: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Absolute64,
    /// An offset into a section of DWARF.
    Absolute32,
    Relative64,
    Relative32,
    /// The distance in AArch64's `b` and `bl`.
    Branch,
    /// The distance in pages of 4K, in `adrp`.
    Page,
    /// The offset within such a page, for an instruction that scales it by two to this power.
    WithinPage(u8),
}

impl Field {
    pub fn size(self) -> u64 {
        if matches!(self, Field::Absolute64 | Field::Relative64) { 8 } else { 4 }
    }
}

impl<'a> Section<'a> {
    pub fn new(region: Region, alignment: u64, bytes: impl Into<Cow<'a, [u8]>>) -> Section<'a> {
        let bytes = bytes.into();
        let (size, relocations, companions) = (bytes.len() as u64, Vec::new(), Vec::new());
        Section { name: b"", region, alignment, size, bytes, relocations, companions, is_kept: false }
    }
}

impl<'a> Symbol<'a> {
    pub fn local(name: impl Into<Cow<'a, [u8]>>, place: Place) -> Symbol<'a> {
        Symbol {
            name: name.into(),
            place,
            size: 0,
            kind: object::elf::STT_NOTYPE,
            is_global: false,
            is_hidden: false,
        }
    }
}

impl<'a> Parts<'a> {
    pub fn new(machine: Machine) -> Parts<'a> {
        Parts { machine, sections: vec![], symbols: vec![], frames: vec![], own_common_frame: None }
    }

    pub fn add_section(&mut self, section: Section<'a>) -> SectionId {
        self.sections.push(section);
        self.sections.len() - 1
    }

    pub fn add_symbol(&mut self, symbol: Symbol<'a>) -> SymbolId {
        self.symbols.push(symbol);
        self.symbols.len() - 1
    }

    /// Adds a section that is kept although nothing refers to it.
    pub fn add_table(&mut self, region: Region, alignment: u64, bytes: Vec<u8>) -> SectionId {
        self.add_section(Section { is_kept: true, ..Section::new(region, alignment, bytes) })
    }

    /// Likewise, for bytes that are written later.
    pub fn reserve_table(&mut self, region: Region, alignment: u64, size: usize) -> SectionId {
        self.add_section(Section {
            is_kept: true,
            size: size as u64,
            ..Section::new(region, alignment, vec![])
        })
    }

    /// Names a section that holds only instructions.
    pub fn name_function(&mut self, section: SectionId, name: Vec<u8>) -> SymbolId {
        let (place, size) = (Place::Within(section, 0), self.sections[section].size);
        if self.machine == Machine::Aarch64 {
            // Without this mapping symbol, a disassembler may go on reading the data that came before.
            self.add_symbol(Symbol::local(b"$x", place));
        }
        self.add_symbol(Symbol { size, kind: object::elf::STT_FUNC, ..Symbol::local(name, place) })
    }

    pub fn kept_sections(&self) -> impl Iterator<Item = (SectionId, &Section<'a>)> {
        self.sections.iter().enumerate().filter(|(_, section)| section.is_kept)
    }
}
