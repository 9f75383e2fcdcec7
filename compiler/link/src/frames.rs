//! Unwind data: `.eh_frame`, and its index `.eh_frame_hdr`.
//!
//! `.eh_frame` is a series of records, each of which starts with its length. A *description* (an FDE) is about one
//! function. Its second word is the distance back to a *common* record (a CIE), in which that word is 0, and its
//! third is the function's address. Each record becomes a section, so that it is dropped with its function.

use crate::Error;
use crate::layout::Layout;
use crate::parts::{Field, Parts, Place, Relocation, Section, SectionId, SymbolId};
use crate::region::Region;
use std::mem::take;

const FUNCTION_FIELD: u64 = 8;

// DWARF's encodings of addresses and counts.
const UNSIGNED_32: u8 = 0x03;
const FROM_HERE_32: u8 = 0x1b;
const FROM_INDEX_32: u8 = 0x3b;

/// Replaces an input's `.eh_frame` with its records.
pub fn split(parts: &mut Parts, whole: SectionId) -> Result<(), Error> {
    let malformed = || Error::Unexpected("`.eh_frame` is malformed".into());
    let (bytes, mut relocations) =
        (take(&mut parts.sections[whole].bytes), take(&mut parts.sections[whole].relocations));
    relocations.sort_by_key(|relocation| relocation.offset);
    let mut relocations = relocations.into_iter().peekable();
    let word = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let (mut start, mut commons) = (0, Vec::new());
    while let Some(length @ 1..) = word(start) {
        let end = start + 4 + length;
        let record = bytes.get(start..end).filter(|_| length % 4 == 0).ok_or_else(malformed)?;
        let mut section = Section::new(Region::Frames, 4, record.to_vec());
        while let Some(relocation) = relocations.next_if(|next| next.offset + next.field.size() <= end as u64)
        {
            let offset = relocation.offset.checked_sub(start as u64).ok_or_else(malformed)?;
            section.relocations.push(Relocation { offset, ..relocation });
        }
        match word(start + 4).ok_or_else(malformed)? {
            0 => commons.push((start, parts.add_section(section))),
            distance => {
                let common =
                    commons.iter().find(|&&(at, _)| at + distance == start + 4).ok_or_else(malformed)?;
                attach(parts, section, common.1).ok_or_else(malformed)?;
            }
        }
        start = end;
    }
    Ok(())
}

fn attach<'a>(parts: &mut Parts<'a>, mut description: Section<'a>, common: SectionId) -> Option<()> {
    let function = description.relocations.first().filter(|first| first.offset == FUNCTION_FIELD)?;
    let Place::Within(code, _) = parts.symbols[function.symbol].place else { return None };
    description.companions.push(common);
    let description = parts.add_section(description);
    parts.sections[code].companions.push(description);
    parts.frames.push((description, common));
    Some(())
}

/// Describes a function that the linker wrote. `rules` are DWARF's call frame instructions.
pub fn describe(parts: &mut Parts, function: SymbolId, rules: &[u8]) {
    let common = parts.own_common_frame.unwrap_or_else(|| {
        let (return_register, first_rules) = parts.machine.frame_at_entry();
        // Version 1. Code is counted in bytes, and saved registers in words of -8 bytes.
        let fields: [&[u8]; 4] =
            [&[0; 4], b"\x01zR\0\x01\x78", &[return_register, 1, FROM_HERE_32], first_rules];
        parts.add_section(record(&fields))
    });
    parts.own_common_frame = Some(common);
    let size = parts.symbols[function].size as u32;
    let mut description = record(&[&[0; 8], &size.to_le_bytes(), &[0], rules]);
    let (offset, field) = (FUNCTION_FIELD, Field::Relative32);
    description.relocations.push(Relocation {
        offset,
        kind: 0,
        field,
        is_via_slot: false,
        symbol: function,
        addend: 0,
    });
    attach(parts, description, common).expect("the function is defined");
}

fn record(fields: &[&[u8]]) -> Section<'static> {
    let mut body = fields.concat();
    body.resize(body.len().next_multiple_of(4), 0);
    Section::new(Region::Frames, 4, [&(body.len() as u32).to_le_bytes(), &body[..]].concat())
}

/// The table in which an unwinder looks up an address, by binary search.
pub struct FrameIndex(SectionId);

impl FrameIndex {
    pub fn add_to(parts: &mut Parts) -> FrameIndex {
        parts.frames.retain(|&(description, _)| parts.sections[description].is_kept);
        // A length of 0 ends the records.
        parts.reserve_table(Region::Frames, 4, 4);
        FrameIndex(parts.reserve_table(Region::FrameIndex, 4, 12 + 8 * parts.frames.len()))
    }

    /// Also leads each description back to its common record, since those between them may have been dropped.
    pub fn fill(&self, parts: &Parts, layout: &Layout, image: &mut [u8]) -> Result<(), Error> {
        let distance =
            |from: u64, to: u64| i32::try_from(to as i64 - from as i64).map_err(|_| Error::TooLarge);
        let (index, mut entries) = (layout.address(self.0), Vec::with_capacity(parts.frames.len()));
        for &(description, common) in &parts.frames {
            let address = layout.address(description);
            layout.put(image, description, 4, &distance(layout.address(common), address + 4)?.to_le_bytes());
            let function = parts.sections[description].relocations[0];
            let start = layout.symbol_address(parts, function.symbol).wrapping_add_signed(function.addend);
            entries.push([distance(index, start)?, distance(index, address)?]);
        }
        entries.sort_unstable();
        let first_words = [distance(index + 4, layout.output(Region::Frames).address)?, entries.len() as i32];
        let mut bytes = vec![1, FROM_HERE_32, UNSIGNED_32, FROM_INDEX_32];
        bytes.extend(first_words.iter().chain(entries.as_flattened()).flat_map(|word| word.to_le_bytes()));
        layout.put(image, self.0, 0, &bytes);
        Ok(())
    }
}
