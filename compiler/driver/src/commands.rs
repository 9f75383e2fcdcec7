//! What each subcommand does.

use crate::c_header::Header;
use crate::cli::{Command, CompileOptions, Emit, ProgramOptions};
use crate::explain::explain;
use crate::failure::Failure;
use crate::launch::{self, Emulator};
use crate::link::{self, ImportSites, Linker};
use crate::output::Destination;
use crate::passes::{self, Passes};
use crate::{back_end, depfile, files, flow_query, front_end, manual, memory, runtime, show_uses, tools};
use crate::{libraries, library};
use bareml_codegen::Cpu;
use bareml_pipeline::{Build, Ir};
use bareml_ssa::Origins;
use bareml_syntax::Loaded;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use target_lexicon::Triple;

pub fn run(command: &Command) -> Result<(), Failure> {
    let print = |bytes: Vec<u8>| Destination::Stdout.write(&bytes, false);
    match command {
        Command::Build { program, compile, output, emit: Emit::Library(form), depfile, header, lib_name } => {
            check_cpu(program, compile)?;
            let program = &ProgramOptions { is_library: true, ..program.clone() };
            let [output, depfile, header] = [output, depfile, header].map(Option::as_deref);
            let name = lib_name.as_deref();
            library::build(&library::Request { form: *form, program, compile, name, output, depfile, header })
        }
        Command::Build { lib_name: Some(_), .. } => {
            Err(Failure::Usage("--lib-name is for `--emit lib` and `--emit shared`".into()))
        }
        Command::Build { program, compile, output, emit, depfile, header, lib_name: None } => {
            build(program, compile, output.as_deref(), emit, depfile.as_deref(), header.as_deref())
        }
        Command::Run { program, compile, arguments } => execute(program, compile, arguments),
        Command::Flow { program, query } => flow_query::run(program, query),
        Command::Check { program, show_types, show_uses } => check(program, *show_types, *show_uses),
        Command::Mlton { arguments } => crate::mlton::run(arguments),
        Command::Bench(options) => bench(options),
        Command::Explain { code } => print(explain(code.as_deref())?.into()),
        Command::LinkFlags { target } => print(link::flags(&target.clone().unwrap_or_else(Triple::host))?),
        Command::AddTarget { target, no_c_compiler } => runtime::add::add_target(target, !no_c_compiler),
        Command::AddLibrary(options) => libraries::add(options),
        Command::ListLibraries => print(libraries::list().into()),
        Command::RemoveLibrary { name } => libraries::remove(name),
        Command::Completions { shell } => print(manual::completions(*shell)),
        Command::ManPage => print(manual::man_page().map_err(|why| Failure::Internal(why.to_string()))?),
    }
}

fn check(options: &ProgramOptions, show_types: bool, show_uses: bool) -> Result<(), Failure> {
    let mut passes = Passes::new(options);
    let loaded = front_end::load(options, &mut passes)?;
    let lines = if show_uses {
        memory::start_workers();
        show_uses::lines(loaded, options, &mut passes)?
    } else {
        front_end::check(&loaded, options, show_types, &mut passes)?.0
    };
    passes.report_timings();
    let text: String = lines.into_iter().map(|line| line + "\n").collect();
    Destination::Stdout.write(text.as_bytes(), false)
}

fn bench(options: &bareml_bench::Options) -> Result<(), Failure> {
    let compiler =
        std::env::current_exe().map_err(|why| Failure::Input(format!("cannot find the compiler: {why}")))?;
    let report = bareml_bench::run(options, &compiler).map_err(|error| match error {
        bareml_bench::Error::Usage(message) => Failure::Usage(message),
        bareml_bench::Error::Input(message) => Failure::Input(message),
    })?;
    Destination::Stdout.write(report.table.as_bytes(), false)?;
    for (name, text) in &report.files {
        let path = options.output.join(name);
        Destination::new(&path, "-o", &[])?.write(text.as_bytes(), false)?;
        crate::render::to_stderr(&format!("wrote {}", path.display()));
    }
    match report.failures {
        0 => Ok(()),
        count => Err(Failure::Input(format!("{count} of the measurements failed"))),
    }
}

fn build(
    options: &ProgramOptions,
    compile: &CompileOptions,
    output: Option<&Path>,
    emit: &Emit,
    depfile: Option<&Path>,
    header: Option<&Path>,
) -> Result<(), Failure> {
    check_cpu(options, compile)?;
    let find_linker = || Linker::find(&options.target(), options.link_files().collect(), &compile.link);
    let linker = (*emit == Emit::Executable).then(find_linker).transpose();
    let linker = linker.map_err(|lacking| tools::missing(&options.target(), lacking))?;
    let mut passes = Passes::new(options);
    let mut loaded = front_end::load(options, &mut passes)?;
    loaded.inputs.extend(linker.iter().flat_map(Linker::named_inputs));
    let default = match emit {
        Emit::Executable => program_name(options),
        Emit::Object => program_name(options).with_added_extension("o"),
        _ => "-".into(),
    };
    let output = output.unwrap_or(&default);
    let destination = Destination::new(output, "-o", &loaded.inputs)?;
    let depfile =
        depfile.map(|path| depfile::prepare(path, output, &destination, &loaded.inputs)).transpose()?;
    let others = [Some(&destination), depfile.as_ref().map(|(destination, _)| destination)];
    let header = header.map(|path| Header::new(path, &loaded.inputs, &others)).transpose()?;
    let linker = linker.map(|linker| linker.for_destination(&destination));
    let (bytes, _) = produce(loaded, options, compile, emit, linker.as_ref(), header.as_ref(), passes)?;
    // In this order, a failure never leaves a new output with an old list of what it depends on.
    if let Some((destination, rules)) = depfile {
        destination.write(&rules, false)?;
    }
    destination.write(&bytes, *emit == Emit::Executable)
}

/// Builds the program and becomes it.
fn execute(
    options: &ProgramOptions,
    compile: &CompileOptions,
    arguments: &[OsString],
) -> Result<(), Failure> {
    check_cpu(options, compile)?;
    let target = options.target();
    let linker = Linker::find(&target, options.link_files().collect(), &compile.link);
    let (mut emulator, mut root) = (Ok(None), Ok(None));
    if !tools::is_host(&target) {
        emulator = tools::emulator(&target).map(Some);
        root = launch::library_root(&target, linker.as_ref().ok().and_then(Linker::c_compiler));
    }
    let (linker, emulator) = match (linker, emulator, root) {
        (Ok(linker), Ok(command), Ok(root)) => (linker, command.map(|command| Emulator { command, root })),
        (linker, emulator, root) => {
            let lacking = linker.err().into_iter().flatten().chain(emulator.err()).chain(root.err());
            return Err(tools::missing(&target, lacking));
        }
    };
    let mut passes = Passes::new(options);
    let loaded = front_end::load(options, &mut passes)?;
    let (bytes, _) = produce(loaded, options, compile, &Emit::Executable, Some(&linker), None, passes)?;
    launch::launch(&bytes, &program_name(options), arguments, emulator)
}

fn check_cpu(options: &ProgramOptions, compile: &CompileOptions) -> Result<(), Failure> {
    let target = options.target();
    if compile.target_cpu == Cpu::Native && !tools::is_host(&target) {
        return Err(Failure::Usage(format!("--target-cpu native means this machine, which is not {target}")));
    }
    Ok(())
}

/// The last source file's name, without its folder or extension.
pub fn program_name(options: &ProgramOptions) -> PathBuf {
    match options.source_files().last() {
        Some(file) if file == files::STANDARD_INPUT => "a.out".into(),
        file => file.and_then(Path::file_stem).unwrap_or_default().into(),
    }
}

/// The contents of the file that `emit` asks for, and what a later link needs for its messages.
pub fn produce(
    loaded: Loaded,
    options: &ProgramOptions,
    compile: &CompileOptions,
    emit: &Emit,
    linker: Option<&Linker>,
    header: Option<&Header>,
    mut passes: Passes,
) -> Result<(Vec<u8>, ImportSites), Failure> {
    memory::start_workers();
    let settings = passes::settings(options, compile, emit)?;
    let (core, interface) = front_end::core(&loaded, options, false, &mut passes)?;
    // The C files may include it.
    header.map(|header| header.write(&interface.definitions)).transpose()?;
    let origins = Origins::new(loaded.sources, compile.debug);
    let sites = ImportSites { interface, sources: origins.sources.clone() };
    let build = Build::new(settings, origins);
    let last = if let Emit::Stage(stage) = emit { Some(stage.as_str()) } else { None };
    let bytes = match passes.run(core, build, last)? {
        Ir::Ssa(program) if last.is_none() => {
            let code = passes.time("codegen", || {
                back_end::generate(&program, options, compile, emit, &sites.interface.definitions)
            })?;
            match linker {
                Some(linker) => passes.time("link", || linker.link(Some((&code, &sites)), compile.debug))?,
                None => code,
            }
        }
        program => program.print().into_bytes(),
    };
    passes.report_timings();
    Ok((bytes, sites))
}
