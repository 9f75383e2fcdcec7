//! The few short functions that the linker writes itself.

use crate::frames;
use crate::parts::{Field, Parts, Place, Relocation, Section, Symbol, SymbolId};
use crate::region::Region;

const ALIGNMENT: u64 = 8;

/// DWARF's instruction that moves on by the number of bytes in its low six bits.
const ADVANCE: u8 = 0x40;

#[derive(Default)]
pub struct Snippet {
    bytes: Vec<u8>,
    /// Each with the name of its symbol.
    references: Vec<(Relocation, &'static str)>,
    rules: Vec<u8>,
    /// The offset that the rules have come to.
    described: usize,
}

impl Snippet {
    pub fn bytes(mut self, bytes: &[u8]) -> Snippet {
        self.bytes.extend(bytes);
        self
    }

    pub fn words(mut self, words: impl IntoIterator<Item = u32>) -> Snippet {
        self.bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
        self
    }

    /// Says that the last four bytes refer to `name`.
    pub fn refers_to(self, name: &'static str, field: Field) -> Snippet {
        self.refer(name, field, false)
    }

    /// Likewise, to the slot that holds the address of `name`.
    pub fn refers_to_slot(self, name: &'static str, field: Field) -> Snippet {
        self.refer(name, field, true)
    }

    fn refer(mut self, name: &'static str, field: Field, is_via_slot: bool) -> Snippet {
        // x86-64 measures from the end of the instruction.
        let addend = if field == Field::Relative32 { -4 } else { 0 };
        let offset = self.bytes.len() as u64 - 4;
        self.references.push((Relocation { offset, kind: 0, field, is_via_slot, symbol: 0, addend }, name));
        self
    }

    /// Call frame instructions that hold from here on.
    pub fn frame(mut self, rules: &[u8]) -> Snippet {
        let step = self.bytes.len() - self.described;
        assert!(step < ADVANCE.into());
        self.rules.push(ADVANCE | step as u8);
        self.rules.extend(rules);
        self.described = self.bytes.len();
        self
    }

    pub fn add_to(self, parts: &mut Parts, name: String, region: Region) -> SymbolId {
        let mut section = Section::new(region, ALIGNMENT, self.bytes);
        for (relocation, target) in self.references {
            let symbol = parts.add_symbol(Symbol::local(target.as_bytes(), Place::Elsewhere));
            section.relocations.push(Relocation { symbol, ..relocation });
        }
        let section = parts.add_section(section);
        let function = parts.name_function(section, name.into());
        frames::describe(parts, function, &self.rules);
        function
    }
}
