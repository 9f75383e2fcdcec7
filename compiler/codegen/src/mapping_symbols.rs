//! Where instructions and data alternate in a function, as ELF for AArch64 requires an object to say.
//!
//! Without these symbols a disassembler reads jump tables and constants as instructions, and a linker does not
//! look for the sequences that processor errata forbid.

use crate::disassemble::{Piece, disassemble};
use crate::machine_code::MachineCode;
use object::write::{Object, SectionId, Symbol, SymbolSection};
use object::{SymbolFlags, SymbolKind, SymbolScope};
use rayon::prelude::*;
use target_lexicon::Architecture;

const CODE: &str = "$x";
const DATA: &str = "$d";

/// Each function comes with its offset in the section `code`.
pub fn add(
    architecture: Architecture,
    functions: &[(u32, &MachineCode)],
    object: &mut Object,
    code: SectionId,
) {
    let found: Vec<_> = functions.par_iter().map(|(_, function)| changes(architecture, function)).collect();
    // What `glue` adds after the last function has only instructions.
    let end = functions.last().map_or(0, |(start, function)| start + function.bytes.len() as u32);
    let glue = (object.section(code).data().len() > end as usize).then(|| (end, vec![(0, CODE)]));
    for (start, changes) in functions.iter().map(|&(start, _)| start).zip(found).chain(glue) {
        for (offset, name) in changes {
            object.add_symbol(Symbol {
                name: name.into(),
                value: (start + offset).into(),
                size: 0,
                kind: SymbolKind::Label,
                scope: SymbolScope::Compilation,
                weak: false,
                section: SymbolSection::Section(code),
                flags: SymbolFlags::None,
            });
        }
    }
}

/// Each offset at which instructions give way to data or data to instructions, with the symbol's name.
fn changes(architecture: Architecture, code: &MachineCode) -> Vec<(u32, &'static str)> {
    let (mut symbols, mut code_end) = (vec![(0, CODE)], 0);
    for (start, piece) in disassemble(architecture, code) {
        if let Piece::Instruction(instruction, _) = piece {
            if start > code_end {
                symbols.extend([(code_end, DATA), (start, CODE)]);
            }
            code_end = start + instruction.length;
        }
    }
    symbols.extend(((code_end as usize) < code.bytes.len()).then_some((code_end, DATA)));
    symbols
}
