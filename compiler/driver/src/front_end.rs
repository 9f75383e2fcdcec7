//! From the files on the command line to Core, showing errors and warnings on the way.

use crate::cli::{ProgramOptions, path_variable};
use crate::cm_tools::FilesAndTools;
use crate::failure::Failure;
use crate::files::DiskFiles;
use crate::passes::Passes;
use crate::render;
use bareml_core::CInterface;
use bareml_elaborate::{Options, Outcome};
use bareml_syntax::{Annotations, Diagnostic, FileKind, Files, Loaded, Request, SourceMap, decode};
use std::fs;
use std::path::{Path, PathBuf};
use target_lexicon::{Architecture, Triple};

pub fn load(options: &ProgramOptions, passes: &mut Passes) -> Result<Loaded, Failure> {
    let request = request(options)?;
    let mut loaded = passes.time("parse", || bareml_syntax::load(&request, &FilesAndTools));
    report(&loaded.diagnostics, &loaded.sources)?;
    for file in options.link_files().chain(options.mlb_path_map.iter().map(AsRef::as_ref)) {
        let unreadable = |why| Failure::Input(format!("cannot read `{}`: {why}", file.display()));
        loaded.inputs.push(DiskFiles.identify(file).map_err(unreadable)?);
    }
    Ok(loaded)
}

/// The files that the project names outside the built-in library, in order. Its source files need not exist yet.
pub fn named_files(options: &ProgramOptions) -> Result<Vec<PathBuf>, Failure> {
    let loaded = bareml_syntax::load(&Request { skips_sources: true, ..request(options)? }, &DiskFiles);
    report(&loaded.diagnostics, &loaded.sources)?;
    Ok(loaded.named_files)
}

/// The lines of `--show-types`, for a program that will be compiled next. That shows its faults, if it has any.
pub fn bindings(loaded: &Loaded, options: &ProgramOptions) -> Vec<String> {
    bareml_elaborate::elaborate(&loaded.project, &Options { show_types: true, ..language(options) }).bindings
}

/// Returns the lines of `--show-types`, and the names that the program shares with C.
pub fn check(
    loaded: &Loaded,
    options: &ProgramOptions,
    show_types: bool,
    passes: &mut Passes,
) -> Result<(Vec<String>, CInterface), Failure> {
    let wanted = Options { show_types, build_core: options.verify, ..language(options) };
    let outcome = run_elaborator(loaded, wanted, passes)?;
    if let Some(program) = &outcome.program {
        passes.verify("elaborate", || bareml_core::check(program))?;
    }
    Ok((outcome.bindings, outcome.c_interface))
}

/// Also returns the names that the program shares with C.
pub fn core(
    loaded: &Loaded,
    options: &ProgramOptions,
    keep_expressions: bool,
    passes: &mut Passes,
) -> Result<(bareml_core::Program, CInterface), Failure> {
    let wanted = Options { build_core: true, keep_expressions, ..language(options) };
    let Outcome { program, c_interface, .. } = run_elaborator(loaded, wanted, passes)?;
    let program =
        program.ok_or(Failure::Internal("elaboration gave neither a program nor an error".into()))?;
    Ok((program, c_interface))
}

fn language(options: &ProgramOptions) -> Options {
    let ProgramOptions { default_int, default_word, strict, opens_as_mlton, .. } = *options;
    Options { default_int, default_word, strict, opens_as_mlton, ..Options::default() }
}

fn run_elaborator(loaded: &Loaded, options: Options, passes: &mut Passes) -> Result<Outcome, Failure> {
    let outcome = passes.time("elaborate", || bareml_elaborate::elaborate(&loaded.project, &options));
    report(&outcome.diagnostics, &loaded.sources)?;
    Ok(outcome)
}

fn report(diagnostics: &[Diagnostic], sources: &SourceMap) -> Result<(), Failure> {
    render::diagnostics(diagnostics, sources);
    if diagnostics.iter().any(Diagnostic::is_error) { Err(Failure::Rejected) } else { Ok(()) }
}

pub fn request(options: &ProgramOptions) -> Result<Request, Failure> {
    let is_mlb = |file: &Path| FileKind::of(file) == Some(FileKind::Mlb);
    let inputs: Vec<_> = options.source_files().map(Path::to_owned).collect();
    if inputs.is_empty() || inputs.len() > 1 && inputs.iter().any(|file| is_mlb(file)) {
        return Err(Failure::Usage(
            "give either source files or one .mlb file, which can list the rest".into(),
        ));
    }
    let mut annotations = Annotations::default();
    for annotation in &options.default_ann {
        annotations.apply(annotation).map_err(|why| Failure::Usage(format!("--default-ann: {why}")))?;
    }
    // These two have the values that MLton gives them.
    let architecture = mlton_architecture(&options.target());
    let mut path_variables =
        vec![("TARGET_ARCH".into(), architecture.into()), ("TARGET_OS".into(), "linux".into())];
    for map in &options.mlb_path_map {
        path_variables.extend(read_path_map(map)?);
    }
    path_variables.extend(options.mlb_path_var.iter().cloned());
    // Only a project can name a library, so plain source files need not wait for the search.
    let is_project = inputs.iter().any(|file| FileKind::of(file) != Some(FileKind::Sml));
    Ok(Request {
        inputs,
        main: options.main.clone(),
        is_library: options.is_library,
        cm_variables: options.cm_define.clone(),
        path_variables,
        sml_lib: options.sml_lib.clone(),
        installed_libraries: if is_project { crate::libraries::search::folders() } else { Vec::new() },
        annotations,
        default_int: options.default_int,
        default_word: options.default_word,
        disabled_annotations: options.disabled_annotations.clone(),
        allows_unknown_annotations: options.allows_unknown_annotations,
        skips_sources: false,
    })
}

pub fn mlton_architecture(target: &Triple) -> &'static str {
    if target.architecture == Architecture::X86_64 { "amd64" } else { "arm64" }
}

pub fn read_path_map(path: &Path) -> Result<Vec<(String, String)>, Failure> {
    let name = path.display();
    let bytes = fs::read(path).map_err(|why| Failure::Input(format!("cannot read `{name}`: {why}")))?;
    decode(&bytes)
        .lines()
        .zip(1..)
        .filter(|(line, _)| !line.trim().is_empty())
        .map(|(line, number)| {
            path_variable(line).map_err(|why| Failure::Input(format!("{name}:{number}:1: {why}")))
        })
        .collect()
}
