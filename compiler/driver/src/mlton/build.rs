//! Does what an `Invocation` asks, with the parts of `bareml build`.

use super::c_compiler::{self, CCompiler};
use super::invocation::{Invocation, Stop, Tool};
use crate::cli::{Cli, Command, CompileOptions, Emit, ProgramOptions};
use crate::failure::Failure;
use crate::libraries::search;
use crate::library::{self, Form, Library};
use crate::link::{Linker, Packager};
use crate::linked_files::LinkedKind;
use crate::output::Destination;
use crate::passes::Passes;
use crate::{c_header, commands, front_end, render, tools};
use bareml_core::{CDefinition, CInterface};
use bareml_syntax::{Loaded, normalise};
use clap::Parser;
use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{self, Path, PathBuf};

pub fn run(invocation: &Invocation) -> Result<(), Failure> {
    let (foreign, sources): (Vec<&Path>, Vec<&Path>) = (invocation.inputs.iter().map(PathBuf::as_path))
        .partition(|file| c_compiler::tool_for(file).is_some() || LinkedKind::of(file).is_some());
    let (program, compile) = own_options(invocation, &sources)?;
    match invocation.stop {
        Stop::PathMap => return show_path_map(&program),
        Stop::Files => return list_files(invocation, &program),
        Stop::TypeCheck | Stop::Objects | Stop::Executable => {}
    }
    for option in &invocation.unwritten {
        // Beside a program the file is a by-product. Without one it may be all that is wanted.
        if invocation.stop == Stop::TypeCheck && option.starts_with("-show") {
            return Err(Failure::Usage(format!("`{option}`: not supported: bareml cannot write this file")));
        }
        render::warning(&format!("`{option}` is ignored: bareml cannot write such a file"));
    }

    let mut passes = Passes::new(&program);
    let needs_program = !sources.is_empty() || invocation.stop == Stop::TypeCheck;
    let loaded = needs_program.then(|| front_end::load(&program, &mut passes)).transpose()?;
    let mut inputs = loaded.as_ref().map(|loaded| loaded.inputs.clone()).unwrap_or_default();
    if invocation.stop != Stop::TypeCheck {
        for file in &foreign {
            inputs.push(file.canonicalize().map_err(|why| unreadable(file, why))?);
        }
    }
    let stem = sources.last().or(foreign.first()).map(|file| file.with_extension("")).unwrap_or_default();
    let library = library(invocation, &stem)?;
    let (program, compile, library) = (&program, &compile, library.as_ref());
    let build = Build { invocation, program, compile, library, stem, foreign, inputs };
    match loaded {
        Some(loaded) if invocation.stop == Stop::TypeCheck => {
            let interface = build.check(&loaded, &mut passes)?;
            passes.report_timings();
            build.write_header(Some(&interface.definitions))
        }
        loaded => build.compile(loaded, passes),
    }
}

fn library(invocation: &Invocation, stem: &Path) -> Result<Option<Library>, Failure> {
    let Some(form) = invocation.library_form else { return Ok(None) };
    let file = invocation.output.as_deref().map_or(stem.file_name(), Path::file_stem).unwrap_or_default();
    let name = match &invocation.library_name {
        Some(name) => {
            library::name(name).map_err(|why| Failure::Usage(format!("`-libname {name}`: {why}")))?
        }
        None => library::name_after(&file.to_string_lossy(), "-libname")?,
    };
    Ok(Some(Library { form, name, may_leave_undefined: true }))
}

/// The options of `bareml build` that mean the same.
fn own_options(
    invocation: &Invocation,
    sources: &[&Path],
) -> Result<(ProgramOptions, CompileOptions), Failure> {
    // What MLton's options do not mention keeps the default that clap gives it.
    let Command::Build { mut program, mut compile, .. } =
        Cli::parse_from(["bareml", "build", "FILE"]).command
    else {
        return Err(Failure::Internal("`build` was read as another subcommand".into()));
    };
    if invocation.stop != Stop::PathMap {
        program.files = sources.iter().map(PathBuf::from).collect();
    }
    program.target = Some(invocation.target.clone());
    program.default_int = invocation.default_int;
    program.default_word = Some(invocation.default_word);
    program.default_ann = invocation.default_annotations.clone();
    program.disabled_annotations = invocation.disabled_annotations.clone();
    program.allows_unknown_annotations = !invocation.warns_of_annotations;
    program.mlb_path_var = invocation.path_variables.clone();
    program.opens_as_mlton = true;
    program.is_library = invocation.library_form.is_some();
    program.verify = invocation.verify;
    program.timings = invocation.verbosity >= 2;
    compile.debug = invocation.debug || invocation.keeps_history;
    compile.mlton_options = Some(invocation.runtime.join(OsStr::new(" ")));
    compile.link.linker = invocation.cc.first().map(PathBuf::from);
    compile.link.linker_arguments = invocation.cc.iter().skip(1).cloned().collect();
    compile.link.link_arg = invocation.options_for(Tool::Linker);
    compile.link.shows_command = invocation.verbosity >= 1;
    Ok((program, compile))
}

fn show_path_map(program: &ProgramOptions) -> Result<(), Failure> {
    let request = front_end::request(program)?;
    let mut variables = request.path_map();
    // Tools such as formatters give up on a project if a variable has no value, and it can have only one folder.
    let libraries = search::folders().into_iter().next().or_else(search::added_folder);
    let libraries = libraries.map(|folder| folder.display().to_string());
    if let Some(folder) = &libraries {
        variables.entry("SML_LIB").or_insert(folder);
    }
    Destination::Stdout
        .write(&text_of(variables.iter().map(|(name, value)| format!("{name} {value}"))), false)
}

fn list_files(invocation: &Invocation, program: &ProgramOptions) -> Result<(), Failure> {
    let mut lines = Vec::new();
    for mut file in front_end::named_files(program)? {
        if invocation.absolute_paths {
            file = path::absolute(&file).unwrap_or(file);
        }
        // Make knows a file by its name, and a rule has the short one. But `link/..` is not where the link is.
        let short = normalise(&file);
        let is_same = !file.exists() || short.canonicalize().ok() == file.canonicalize().ok();
        lines.extend([if is_same { &short } else { &file }.as_os_str().as_bytes(), b"\n"].concat());
    }
    Destination::Stdout.write(&lines, false)
}

fn text_of(lines: impl IntoIterator<Item = String>) -> Vec<u8> {
    lines.into_iter().flat_map(|line| (line + "\n").into_bytes()).collect()
}

fn unreadable(file: &Path, why: std::io::Error) -> Failure {
    Failure::Input(format!("cannot read `{}`: {why}", file.display()))
}

struct Build<'a> {
    invocation: &'a Invocation,
    program: &'a ProgramOptions,
    compile: &'a CompileOptions,
    /// Absent for an executable.
    library: Option<&'a Library>,
    /// The input that gives the outputs their names, without its extension.
    stem: PathBuf,
    /// The files for the C compiler and the linker.
    foreign: Vec<&'a Path>,
    /// The canonical names of all that is read, which no output may replace.
    inputs: Vec<PathBuf>,
}

impl Build<'_> {
    fn destination(&self, path: &Path, option: &str) -> Result<Destination, Failure> {
        let maps = self.invocation.path_maps.iter().filter_map(|map| map.canonicalize().ok());
        Destination::new(path, option, &Vec::from_iter(self.inputs.iter().cloned().chain(maps)))
    }

    fn listing(&self) -> Result<Option<Destination>, Failure> {
        self.invocation.show_basis.as_ref().map(|file| self.destination(file, "-show-basis")).transpose()
    }

    fn check(&self, loaded: &Loaded, passes: &mut Passes) -> Result<CInterface, Failure> {
        let listing = self.listing()?;
        let (lines, interface) = front_end::check(loaded, self.program, listing.is_some(), passes)?;
        listing.map_or(Ok(()), |destination| destination.write(&text_of(lines), false))?;
        Ok(interface)
    }

    /// `definitions` are absent if no Standard ML is compiled. A library then keeps the header that it has.
    fn write_header(&self, definitions: Option<&[CDefinition]>) -> Result<(), Failure> {
        let default = self.library.filter(|_| definitions.is_some()).map(Library::header_name);
        let Some(file) = self.invocation.export_header.as_ref().or(default.as_ref()) else { return Ok(()) };
        let definitions = definitions.unwrap_or_default();
        let text = match self.library {
            Some(library) => library.header(definitions),
            None => c_header::text(&c_header::name_of(file), definitions, &[]),
        };
        self.destination(file, "-export-header")?.write(text.as_bytes(), false)
    }

    /// Where the object of the Standard ML program is kept. MLton writes several, and numbers them.
    fn program_object(&self) -> PathBuf {
        match &self.invocation.output {
            Some(output) if self.invocation.stop == Stop::Objects => output.clone(),
            output => output.clone().unwrap_or_else(|| self.stem.clone()).with_added_extension("0.o"),
        }
    }

    /// Where the object of a C or assembly file is kept.
    fn foreign_object(&self, file: &Path) -> PathBuf {
        match &self.invocation.output {
            Some(output) if self.invocation.stop == Stop::Objects && self.invocation.inputs.len() == 1 => {
                output.clone()
            }
            _ => Path::new(file.file_name().unwrap_or_default()).with_extension("o"),
        }
    }

    fn compile(mut self, loaded: Option<Loaded>, passes: Passes) -> Result<(), Failure> {
        let Build { invocation, program, compile, .. } = self;
        let (mut executable, mut package) = (None, None);
        let find_packager =
            |library| Packager::find(library, &invocation.target, self.foreign.clone(), &compile.link);
        let packager = self.library.map(find_packager).transpose()?;
        if let (Stop::Executable, Some(packager), Some(library)) = (invocation.stop, &packager, self.library)
        {
            self.inputs.extend(packager.named_inputs());
            let default = || self.stem.with_added_extension(library.form.extension());
            package = Some(self.destination(&invocation.output.clone().unwrap_or_else(default), "-output")?);
        } else if invocation.stop == Stop::Executable {
            let linker = Linker::find(&invocation.target, self.foreign.clone(), &compile.link);
            let linker = linker.map_err(|lacking| tools::missing(&invocation.target, lacking))?;
            self.inputs.extend(linker.named_inputs());
            let output = invocation.output.clone().unwrap_or_else(|| self.stem.clone());
            let destination = self.destination(&output, "-output")?;
            executable = Some((linker.for_destination(&destination), destination));
        }
        let keeps_objects = invocation.keeps_objects || invocation.stop != Stop::Executable;
        let kept = |name: PathBuf| keeps_objects.then(|| self.destination(&name, "-output")).transpose();

        let mut outputs = Vec::new();
        let mut object = None;
        if let Some(loaded) = loaded {
            let destination = kept(self.program_object())?;
            if let Some(listing) = self.listing()? {
                outputs.push((listing, text_of(front_end::bindings(&loaded, program))));
            }
            let (mut bytes, sites) =
                commands::produce(loaded, program, compile, &Emit::Object, None, None, passes)?;
            if let Some(packager) = &packager {
                bytes = packager.join(&bytes)?;
            }
            outputs.extend(destination.map(|destination| (destination, bytes.clone())));
            object = Some((bytes, sites));
        }
        // The C files may include it.
        self.write_header(object.as_ref().map(|(_, sites)| &sites.interface.definitions[..]))?;
        let mut c_compiler = None;
        let mut linked = Vec::new();
        for &file in &self.foreign {
            let Some(tool) = c_compiler::tool_for(file) else {
                linked.push(file.to_owned());
                continue;
            };
            let c_compiler = match &mut c_compiler {
                Some(made) => made,
                None => c_compiler.insert(CCompiler::new(invocation)?),
            };
            let compiled = c_compiler.compile(file, tool)?;
            if let Some(destination) = kept(self.foreign_object(file))? {
                outputs.push((destination, fs::read(&compiled).map_err(|why| unreadable(&compiled, why))?));
            }
            linked.push(compiled);
        }

        if let Some((linker, destination)) = executable {
            let object = object.as_ref().map(|(bytes, sites)| (&bytes[..], sites));
            destination.write(&linker.with_files(&linked).link(object, compile.debug)?, true)?;
        }
        if let (Some(packager), Some(destination)) = (packager, package) {
            let packager = packager.for_destination(&destination).with_files(&linked);
            let bytes = packager.pack(object.as_ref().map(|(bytes, _)| &bytes[..]), None, compile.debug)?;
            destination.write(&bytes, invocation.library_form == Some(Form::Shared))?;
        }
        outputs.iter().try_for_each(|(destination, bytes)| destination.write(bytes, false))
    }
}
