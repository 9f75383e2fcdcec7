//! The symbols that an executable offers to the libraries that it loads: the program's public names.

use crate::Error;
use object::read::elf::{FileHeader, Sym};
use object::{LittleEndian as LE, elf};

/// The names that an object defines for code outside its executable, in the order of `hash_table`.
pub fn public_names(object: &[u8]) -> Result<Vec<&[u8]>, Error> {
    let sections = elf::FileHeader64::<LE>::parse(object)?.sections(LE, object)?;
    let symbols = sections.symbols(LE, object, elf::SHT_SYMTAB)?;
    let public = symbols.iter().filter(|symbol| {
        !symbol.is_local() && !symbol.is_undefined(LE) && symbol.st_visibility() == elf::STV_DEFAULT
    });
    let mut names = public.map(|symbol| symbols.symbol_name(LE, symbol)).collect::<Result<Vec<_>, _>>()?;
    let buckets = bucket_count(names.len());
    names.sort_by_key(|name| elf::gnu_hash(name) % buckets);
    Ok(names)
}

fn bucket_count(names: usize) -> u32 {
    (names as u32 / 2).max(1)
}

/// The contents of `.gnu.hash`, for names whose dynamic symbols have the numbers from `first` on.
pub fn hash_table(names: &[&[u8]], first: u32) -> Vec<u8> {
    let hashes = Vec::from_iter(names.iter().map(|name| elf::gnu_hash(name)));
    let count = bucket_count(names.len());
    // The filter is one word. With a shift of 0, the two bits that it has for a name are the same.
    let filter = hashes.iter().fold(0u64, |filter, hash| filter | 1 << (hash % 64));
    let (mut buckets, mut chains) = (vec![0; count as usize], Vec::new());
    for bucket in hashes.chunk_by(|a, b| a % count == b % count) {
        buckets[(bucket[0] % count) as usize] = first + chains.len() as u32;
        // The lowest bit ends a chain.
        chains.extend((1..).zip(bucket).map(|(place, hash)| hash & !1 | u32::from(place == bucket.len())));
    }
    let head = [count, first, 1, 0, filter as u32, (filter >> 32) as u32];
    head.into_iter().chain(buckets).chain(chains).flat_map(u32::to_le_bytes).collect()
}
