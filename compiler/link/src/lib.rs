//! Links a compiled program and the runtime into a position-independent ELF executable.
//!
//! This is not a general linker. Its inputs are the compiler's own object and runtime, which have no thread-local
//! data and no constructors, and the only library is glibc, whose names it knows from a list. So it reads no file,
//! and its output depends on nothing but those two inputs.
//!
//! The steps are `read`, `reach`, `layout`, `relocate` and `write`. For a `library` the same two inputs become one
//! object, which may go into an `archive`.
#![forbid(unsafe_code)]

mod archive;
mod dynamic;
mod erratum;
mod exports;
mod frames;
pub mod glibc;
mod layout;
mod library;
mod machine;
mod parts;
mod reach;
mod read;
mod region;
mod relocatable;
mod relocate;
mod snippet;
mod write;

pub use archive::Archive;
pub use exports::public_names;
pub use library::library;
pub use machine::Machine;

use dynamic::DynamicTables;
use frames::FrameIndex;
use layout::Layout;
use parts::Parts;

pub struct Executable {
    pub bytes: Vec<u8>,
    /// What it takes from the C library.
    pub imports: Vec<glibc::Export>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    /// The program uses these names, which neither the runtime nor the C library has.
    Undefined(Vec<String>),
    /// A library's own function needs this name, which the program or the runtime defines.
    Taken(String),
    /// An instruction cannot span the distance to what it refers to.
    TooLarge,
    /// An input is damaged, or has something that the compiler and the runtime are not known to use.
    Unexpected(String),
}

impl From<object::Error> for Error {
    fn from(why: object::Error) -> Error {
        Error::Unexpected(why.to_string())
    }
}

/// `program` is an object file, and `runtime` an archive of them.
pub fn link(machine: Machine, program: &[u8], runtime: &[u8]) -> Result<Executable, Error> {
    let mut parts = Parts::new(machine);
    read::program(&mut parts, program)?;
    read::runtime(&mut parts, runtime)?;
    let entry = machine.start().add_to(&mut parts, "_start".into(), region::Region::Code);
    let reached = reach::from(&mut parts, entry, &public_names(program)?)?;

    let tables = DynamicTables::add_to(&mut parts, &reached);
    let frame_index = FrameIndex::add_to(&mut parts);
    let build_id = write::add_build_id(&mut parts);
    let mut layout = Layout::of(&parts);
    let patches = erratum::Patches::add_to(&mut parts, &layout);
    if patches.is_some() {
        layout = Layout::of(&parts);
    }

    let mut image = layout.image(&parts);
    let for_loader = relocate::apply_all(&parts, &reached, &layout, &mut image)?;
    patches.map(|patches| patches.apply(&layout, &mut image)).transpose()?;
    tables.fill(&parts, &layout, for_loader, &mut image);
    frame_index.fill(&parts, &layout, &mut image)?;
    let bytes = write::executable(&parts, &layout, &image, entry, build_id, tables.library_count)?;
    Ok(Executable { bytes, imports: reached.imports })
}
