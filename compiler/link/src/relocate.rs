//! Fills in addresses, and lists those that only the loader can know.

use crate::Error;
use crate::dynamic::LoaderRelocation;
use crate::layout::Layout;
use crate::parts::{Field, Parts, Place, Relocation, Section};
use crate::reach::Reached;
use crate::region::{Access, Region};

/// The size of the pages that `adrp` counts, whatever the system's are.
pub const ADRP_PAGE: u64 = 4096;

/// An executable may be loaded anywhere, so every whole address in its memory must be adjusted.
fn is_for_loader(section: &Section, relocation: &Relocation) -> bool {
    relocation.field == Field::Absolute64 && section.region != Region::Debug
}

/// The length of the list that `apply_all` will give.
pub fn count_for_loader(parts: &Parts, reached: &Reached) -> usize {
    let count =
        |section: &Section| section.relocations.iter().filter(|each| is_for_loader(section, each)).count();
    reached.slots.len() + parts.kept_sections().map(|(_, section)| count(section)).sum::<usize>()
}

pub fn apply_all(
    parts: &Parts,
    reached: &Reached,
    layout: &Layout,
    image: &mut [u8],
) -> Result<Vec<LoaderRelocation>, Error> {
    let types = parts.machine.loader_types();
    let for_loader = |address, symbol: usize, addend: i64, imported_type| match parts.symbols[symbol].place {
        Place::Imported(import) => {
            LoaderRelocation { import: Some(import), address, kind: imported_type, addend }
        }
        _ => {
            let addend = addend.wrapping_add_unsigned(layout.symbol_address(parts, symbol));
            LoaderRelocation { import: None, address, kind: types.own, addend }
        }
    };
    let slots = layout.output(Region::Slots).address;
    let slot_address = |symbol| slots + 8 * reached.slots[&symbol] as u64;
    let mut left = Vec::from_iter(
        reached.slots.keys().map(|&symbol| for_loader(slot_address(symbol), symbol, 0, types.imported_slot)),
    );
    for (id, section) in parts.kept_sections() {
        let (start, file_start) = (layout.address(id), layout.offset(id));
        let is_writable = matches!(section.region.access(), Access::WriteWhileLoading | Access::Write);
        for relocation in &section.relocations {
            let &Relocation { offset, field, is_via_slot, symbol, addend, .. } = relocation;
            if is_for_loader(section, relocation) && is_writable {
                left.push(for_loader(start + offset, symbol, addend, types.imported_word));
            } else if matches!(field, Field::Absolute64 | Field::Absolute32)
                && section.region != Region::Debug
            {
                let name = section.name.escape_ascii();
                return Err(Error::Unexpected(format!("`{name}` is not position-independent")));
            }
            let target =
                if is_via_slot { slot_address(symbol) } else { layout.symbol_address(parts, symbol) };
            fill(
                &mut image[file_start + offset as usize..],
                field,
                start + offset,
                target.wrapping_add_signed(addend),
            )?;
        }
    }
    Ok(left)
}

/// `bytes` start with the field, whose address is `here`.
pub fn fill(bytes: &mut [u8], field: Field, here: u64, target: u64) -> Result<(), Error> {
    let distance = target.wrapping_sub(here) as i64;
    let signed = |number: i64, bits: u32| {
        let fits = matches!(number >> (bits - 1), 0 | -1);
        fits.then_some(number as u32 & u32::MAX >> (32 - bits)).ok_or(Error::TooLarge)
    };
    let scaled = |number: i64, shift: u8| {
        let misaligned = || Error::Unexpected(format!("the address {target:#x} is misaligned"));
        (number.trailing_zeros() >= shift.into()).then_some(number >> shift).ok_or_else(misaligned)
    };
    let (mask, bits) = match field {
        Field::Absolute64 | Field::Relative64 => {
            let value = if field == Field::Absolute64 { target } else { distance as u64 };
            bytes[..8].copy_from_slice(&value.to_le_bytes());
            return Ok(());
        }
        Field::Absolute32 => (u32::MAX, u32::try_from(target).map_err(|_| Error::TooLarge)?),
        Field::Relative32 => (u32::MAX, signed(distance, 32)?),
        Field::Branch => (0x03ff_ffff, signed(scaled(distance, 2)?, 26)?),
        Field::Page => {
            let pages = signed((target / ADRP_PAGE) as i64 - (here / ADRP_PAGE) as i64, 21)?;
            (0x60ff_ffe0, (pages & 3) << 29 | (pages >> 2) << 5)
        }
        Field::WithinPage(shift) => (0xfff << 10, (scaled((target % ADRP_PAGE) as i64, shift)? as u32) << 10),
    };
    let word = bytes.first_chunk_mut().expect("the field is within its section");
    *word = (u32::from_le_bytes(*word) & !mask | bits).to_le_bytes();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(instruction: u32, field: Field, here: u64, target: u64) -> Result<u32, Error> {
        let mut bytes = instruction.to_le_bytes();
        fill(&mut bytes, field, here, target).map(|()| u32::from_le_bytes(bytes))
    }

    #[test]
    fn a_branch_reaches_128_megabytes_each_way_and_no_further() {
        const REACH: u64 = 128 << 20;
        assert_eq!(filled(0x9400_0000, Field::Branch, 0, REACH - 4), Ok(0x95ff_ffff));
        assert_eq!(filled(0x9400_0000, Field::Branch, REACH, 0), Ok(0x9600_0000));
        assert_eq!(filled(0x9400_0000, Field::Branch, 0, REACH), Err(Error::TooLarge));
        assert_eq!(filled(0x9400_0000, Field::Branch, REACH + 4, 0), Err(Error::TooLarge));
    }

    #[test]
    fn other_distances_have_limits_too() {
        assert_eq!(filled(0, Field::Relative32, 1 << 31, 0), Ok(1 << 31));
        assert_eq!(filled(0, Field::Relative32, 0, 1 << 31), Err(Error::TooLarge));
        assert_eq!(filled(0x9000_0000, Field::Page, 0x1000, 0xfff), Ok(0xf0ff_ffe0));
        assert_eq!(filled(0x9000_0000, Field::Page, 0, 1 << 32), Err(Error::TooLarge));
    }
}
