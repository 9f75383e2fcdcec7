//! `bareml build --emit lib` and `--emit shared`: a library for other languages, and its C header.

use crate::cli::{CompileOptions, Emit, LinkOptions, ProgramOptions};
use crate::failure::Failure;
use crate::link::Packager;
use crate::linked_files::LinkedKind;
use crate::output::Destination;
use crate::passes::Passes;
use crate::{c_header, commands, depfile, front_end};
use bareml_core::CDefinition;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Static,
    Shared,
}

pub struct Library {
    pub form: Form,
    /// The `NAME` of `NAME_open`.
    pub name: String,
    /// Whether a shared library may use names that only its host will define.
    pub may_leave_undefined: bool,
}

impl Library {
    pub fn header_name(&self) -> PathBuf {
        format!("{}.h", self.name).into()
    }

    pub fn header(&self, definitions: &[CDefinition]) -> String {
        let name = &self.name;
        let own =
            [format!("void {name}_open(int argc, const char **argv)"), format!("void {name}_close(void)")];
        c_header::text(name, definitions, &own)
    }
}

impl Form {
    pub fn extension(self) -> &'static str {
        if self == Form::Static { "a" } else { "so" }
    }
}

/// Checks a name that the user has chosen.
pub fn name(text: &str) -> Result<String, String> {
    let is_name = text.starts_with(|first: char| !first.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_name {
        Ok(text.into())
    } else {
        Err("the name must be an identifier of C, such as `my_library`".into())
    }
}

/// The name that goes with a file, such as `my_sort` for the stem `libmy-sort`. `option` could give another.
pub fn name_after(stem: &str, option: &str) -> Result<String, Failure> {
    let bare = stem.strip_prefix("lib").filter(|rest| !rest.is_empty()).unwrap_or(stem);
    name(&bare.replace(|c: char| !c.is_ascii_alphanumeric(), "_")).map_err(|_| {
        Failure::Usage(format!(
            "a function of C cannot be named `{bare}_open`; name the library with {option}"
        ))
    })
}

pub struct Request<'a> {
    pub form: Form,
    pub program: &'a ProgramOptions,
    pub compile: &'a CompileOptions,
    pub name: Option<&'a str>,
    pub output: Option<&'a Path>,
    pub depfile: Option<&'a Path>,
    pub header: Option<&'a Path>,
}

pub fn build(request: &Request) -> Result<(), Failure> {
    let &Request { form, program, compile, .. } = request;
    check_options(form, program, &compile.link)?;
    let (name, output) = names(request)?;
    let library = Library { form, name, may_leave_undefined: false };
    let packager =
        Packager::find(&library, &program.target(), program.link_files().collect(), &compile.link)?;
    let mut passes = Passes::new(program);
    let mut loaded = front_end::load(program, &mut passes)?;
    loaded.inputs.extend(packager.named_inputs());
    let destination = Destination::new(&output, "-o", &loaded.inputs)?;
    let header = match request.header {
        Some(path) => Destination::new(path, "--header", &loaded.inputs)?,
        None => default_header(&library, &destination, &loaded.inputs)?,
    };
    let depfile = request.depfile.map(|path| depfile::prepare(path, &output, &destination, &loaded.inputs));
    let depfile = depfile.transpose()?;
    if header == destination || depfile.as_ref().is_some_and(|(rules, _)| *rules == header) {
        return Err(Failure::Usage("the header needs a file of its own: name one with --header".into()));
    }

    let packager = packager.for_destination(&destination);
    let (object, sites) = commands::produce(loaded, program, compile, &Emit::Object, None, None, passes)?;
    let joined = packager.join(&object)?;
    let write_header = || header.write(library.header(&sites.interface.definitions).as_bytes(), false);
    // C files may include it. Otherwise it waits, so that a failure leaves the old header with the old library.
    if packager.has_c_files() {
        write_header()?;
    }
    let bytes = packager.pack(Some(&joined), header.folder(), compile.debug)?;
    if !packager.has_c_files() {
        write_header()?;
    }
    if let Some((destination, rules)) = depfile {
        destination.write(&rules, false)?;
    }
    destination.write(&bytes, form == Form::Shared)
}

fn check_options(form: Form, program: &ProgramOptions, link: &LinkOptions) -> Result<(), Failure> {
    let has_c_files = program.link_files().any(|file| LinkedKind::of(file) == Some(LinkedKind::C));
    let links =
        link.libraries.len() + link.library_folders.len() > 0 || !link.link_arg.is_empty() && !has_c_files;
    let why = if program.main.is_some() {
        "a library has no --main: its declarations run when it is opened, and `_export` offers its functions"
    } else if link.link_static {
        "--static is for executables; `--emit lib` makes a static library"
    } else if form == Form::Static && links {
        "a static library is not linked: give -l, -L and --link-arg when linking the program that uses it"
    } else {
        return Ok(());
    };
    Err(Failure::Usage(why.into()))
}

/// The library's name and its file. Each follows from the other, or else from the last source file.
fn names(request: &Request) -> Result<(String, PathBuf), Failure> {
    let source = commands::program_name(request.program);
    let file = request.output.filter(|&path| path != Path::new("-")).unwrap_or(&source);
    let name = match request.name {
        Some(name) => name.to_owned(),
        // A version may follow the extension, as in `libsort.so.1`.
        None => name_after(&file.file_prefix().unwrap_or_default().to_string_lossy(), "--lib-name")?,
    };
    let default = || format!("lib{name}.{}", request.form.extension()).into();
    let output = request.output.map_or_else(default, Path::to_owned);
    Ok((name, output))
}

/// `NAME.h` beside the library. Nobody has asked for that file by name, so it must not replace one of the user's.
fn default_header(
    library: &Library,
    beside: &Destination,
    inputs: &[PathBuf],
) -> Result<Destination, Failure> {
    let path = beside.folder().unwrap_or(Path::new(".")).join(library.header_name());
    if path.is_file() && !fs::read(&path).is_ok_and(|text| text.starts_with(c_header::MARK.as_bytes())) {
        return Err(Failure::Usage(format!(
            "the library's header would replace `{}`, which bareml did not write; choose another with --header",
            path.display()
        )));
    }
    Destination::new(&path, "--header", inputs)
}
