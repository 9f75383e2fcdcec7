//! The tables that tell the loader what to take from the C library, and where to write addresses.
//!
//! Every name is bound before the program starts, so the loader can then protect all the slots.

use crate::glibc::{Export, Kind};
use crate::layout::Layout;
use crate::parts::{Parts, Place, SectionId, SymbolId};
use crate::reach::Reached;
use crate::region::Region;
use crate::{exports, relocate};
use object::pod::{bytes_of, bytes_of_slice};
use object::{I64, LittleEndian as LE, U16, U32, U64, elf};

/// The numbers 0 and 1 stand for symbols without a version.
const FIRST_VERSION: u16 = 2;

/// The order of the fields sorts those that need no look-up first, which is how the loader wants them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct LoaderRelocation {
    pub import: Option<usize>,
    pub address: u64,
    pub kind: u32,
    pub addend: i64,
}

/// What an entry of `.dynamic` holds.
enum Value {
    Number(u64),
    AddressOf(Region),
    SizeOf(Region),
    OwnRelocationCount,
}

pub struct DynamicTables {
    pub library_count: u32,
    entries: Vec<(i64, Value)>,
    dynamic: SectionId,
    relocations: SectionId,
    symbols: SectionId,
    /// Where in that table the public symbols start. Each has the offset of its name beside it.
    first_public: usize,
    public: Vec<(u32, SymbolId)>,
}

/// A table of strings, which are known by their offsets.
struct Names(Vec<u8>);

impl Names {
    fn add(&mut self, name: impl AsRef<[u8]>) -> u32 {
        let offset = self.0.len() as u32;
        self.0.extend(name.as_ref().iter().chain(&[0]));
        offset
    }
}

impl DynamicTables {
    pub fn add_to(parts: &mut Parts, reached: &Reached) -> DynamicTables {
        let (imports, mut names) = (&reached.imports, Names(vec![0]));
        let mut versions = Vec::from_iter(imports.iter().map(|import| (import.library, import.version)));
        // Libraries are searched in order. Before glibc 2.34, some of the others override functions of libc.
        versions.sort_by_key(|&(library, version)| (library == "libc.so.6", library, version));
        versions.dedup();
        let (needed, libraries) = needed_versions(&versions, &mut names);
        let numbers = imports.iter().map(|import| {
            let before = versions.iter().take_while(|&&version| version != (import.library, import.version));
            FIRST_VERSION + before.count() as u16
        });
        let public_names = Vec::from_iter(reached.public.iter().map(|&symbol| &*parts.symbols[symbol].name));
        let hash = exports::hash_table(&public_names, imports.len() as u32 + 1);
        let mut symbols = symbols(imports, &mut names);
        let first_public = symbols.len();
        let public = Vec::from_iter(
            public_names.iter().map(|name| names.add(name)).zip(reached.public.iter().copied()),
        );
        symbols.resize(first_public + public.len() * size_of::<elf::Sym64<LE>>(), 0);
        let numbers = numbers.chain(public.iter().map(|_| elf::VER_NDX_GLOBAL));

        parts.add_table(Region::Loader, 1, parts.machine.loader().bytes().chain([0]).collect());
        parts.add_table(Region::Hash, 8, hash);
        let symbols = parts.add_table(Region::DynamicSymbols, 8, symbols);
        parts.add_table(Region::DynamicNames, 1, names.0);
        parts.add_table(
            Region::Versions,
            2,
            [0].into_iter().chain(numbers).flat_map(u16::to_le_bytes).collect(),
        );
        parts.add_table(Region::NeededVersions, 8, needed);
        parts.reserve_table(Region::Slots, 8, 8 * reached.slots.len());
        let entries = entries(&libraries);
        let relocations_size = size_of::<elf::Rela64<LE>>() * relocate::count_for_loader(parts, reached);
        DynamicTables {
            library_count: libraries.len() as u32,
            dynamic: parts.reserve_table(Region::Dynamic, 8, size_of::<elf::Dyn64<LE>>() * entries.len()),
            relocations: parts.reserve_table(Region::LoaderRelocations, 8, relocations_size),
            entries,
            symbols,
            first_public,
            public,
        }
    }

    pub fn fill(
        &self,
        parts: &Parts,
        layout: &Layout,
        mut relocations: Vec<LoaderRelocation>,
        image: &mut [u8],
    ) {
        let public = Vec::from_iter(self.public.iter().map(|&(name, id)| {
            let symbol = &parts.symbols[id];
            let Place::Within(section, _) = symbol.place else { panic!("a public symbol is defined") };
            elf::Sym64 {
                st_name: U32::new(LE, name),
                st_info: elf::STB_GLOBAL << 4 | symbol.kind,
                st_other: elf::STV_DEFAULT,
                // The outputs follow the null section.
                st_shndx: U16::new(LE, 1 + layout.output_index(section) as u16),
                st_value: U64::new(LE, layout.symbol_address(parts, id)),
                st_size: U64::new(LE, symbol.size),
            }
        }));
        layout.put(image, self.symbols, self.first_public, bytes_of_slice(&public));

        relocations.sort_unstable();
        let records = Vec::from_iter(relocations.iter().map(|relocation| {
            let symbol = relocation.import.map_or(0, |import| import as u32 + 1);
            elf::Rela64 {
                r_offset: U64::new(LE, relocation.address),
                r_info: elf::Rela64::r_info(LE, false, symbol, relocation.kind),
                r_addend: I64::new(LE, relocation.addend),
            }
        }));
        layout.put(image, self.relocations, 0, bytes_of_slice(&records));

        let words = self.entries.iter().flat_map(|(tag, value)| {
            let value = match *value {
                Value::Number(number) => number,
                Value::AddressOf(region) => layout.output(region).address,
                Value::SizeOf(region) => layout.output(region).size,
                Value::OwnRelocationCount => relocations.partition_point(|each| each.import.is_none()) as u64,
            };
            [*tag as u64, value]
        });
        layout.put(image, self.dynamic, 0, &Vec::from_iter(words.flat_map(u64::to_le_bytes)));
    }
}

/// `libraries` are the offsets of their names.
fn entries(libraries: &[u32]) -> Vec<(i64, Value)> {
    let needed = libraries.iter().map(|&name| (elf::DT_NEEDED, Value::Number(name.into())));
    let others = [
        (elf::DT_GNU_HASH, Value::AddressOf(Region::Hash)),
        (elf::DT_STRTAB, Value::AddressOf(Region::DynamicNames)),
        (elf::DT_STRSZ, Value::SizeOf(Region::DynamicNames)),
        (elf::DT_SYMTAB, Value::AddressOf(Region::DynamicSymbols)),
        (elf::DT_SYMENT, Value::Number(size_of::<elf::Sym64<LE>>() as u64)),
        (elf::DT_RELA, Value::AddressOf(Region::LoaderRelocations)),
        (elf::DT_RELASZ, Value::SizeOf(Region::LoaderRelocations)),
        (elf::DT_RELAENT, Value::Number(size_of::<elf::Rela64<LE>>() as u64)),
        (elf::DT_RELACOUNT, Value::OwnRelocationCount),
        (elf::DT_VERSYM, Value::AddressOf(Region::Versions)),
        (elf::DT_VERNEED, Value::AddressOf(Region::NeededVersions)),
        (elf::DT_VERNEEDNUM, Value::Number(libraries.len() as u64)),
        (elf::DT_FLAGS, Value::Number(elf::DF_BIND_NOW.into())),
        (elf::DT_FLAGS_1, Value::Number((elf::DF_1_NOW | elf::DF_1_PIE).into())),
        // The loader leaves its list of libraries here, for debuggers.
        (elf::DT_DEBUG, Value::Number(0)),
        (elf::DT_NULL, Value::Number(0)),
    ];
    needed.chain(others).collect()
}

fn symbols(imports: &[Export], names: &mut Names) -> Vec<u8> {
    let mut symbols = vec![elf::Sym64::<LE>::default()];
    symbols.extend(imports.iter().map(|import| {
        let kind = if import.kind == Kind::Variable { elf::STT_OBJECT } else { elf::STT_FUNC };
        let (st_name, st_info) = (U32::new(LE, names.add(import.name)), elf::STB_GLOBAL << 4 | kind);
        elf::Sym64 { st_name, st_info, ..Default::default() }
    }));
    bytes_of_slice(&symbols).into()
}

/// The table of each library's versions, which numbers them in order, and the offsets of the libraries' names.
fn needed_versions(versions: &[(&str, &str)], names: &mut Names) -> (Vec<u8>, Vec<u32>) {
    // Both kinds of record have this size, and hold the distance to the next of their kind.
    const RECORD: u32 = size_of::<elf::Verneed<LE>>() as u32;
    let (mut bytes, mut libraries, mut done) = (Vec::new(), Vec::new(), 0);
    for group in versions.chunk_by(|a, b| a.0 == b.0) {
        let (library, end) = (names.add(group[0].0), done + group.len());
        libraries.push(library);
        bytes.extend(bytes_of(&elf::Verneed {
            vn_version: U16::new(LE, elf::VER_NEED_CURRENT),
            vn_cnt: U16::new(LE, group.len() as u16),
            vn_file: U32::new(LE, library),
            vn_aux: U32::new(LE, RECORD),
            vn_next: U32::new(LE, if end == versions.len() { 0 } else { RECORD * (1 + group.len() as u32) }),
        }));
        for (_, release) in group {
            let name = format!("GLIBC_{release}");
            bytes.extend(bytes_of(&elf::Vernaux {
                vna_hash: U32::new(LE, elf::hash(name.as_bytes())),
                vna_flags: U16::new(LE, 0),
                vna_other: U16::new(LE, FIRST_VERSION + done as u16),
                vna_name: U32::new(LE, names.add(&name)),
                vna_next: U32::new(LE, if done + 1 == end { 0 } else { RECORD }),
            }));
            done += 1;
        }
    }
    (bytes, libraries)
}
