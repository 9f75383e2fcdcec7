//! The command line, as clap reads it. The comments here are the text of `--help`.

use crate::files;
use crate::flow_options::QueryOptions;
use crate::libraries;
use crate::library::{self, Form};
use crate::linked_files::LinkedKind;
use crate::render::MessageFormat;
use crate::runtime::TARGETS;
use bareml_codegen::Cpu;
use bareml_flow::Analysis;
use bareml_specialize::Representation;
use bareml_syntax::{DefaultInt, DefaultWord};
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use target_lexicon::Triple;

/// An optimising compiler for Standard ML '97
#[derive(Parser)]
#[command(name = "bareml", version)]
#[command(after_help = "`bareml [OPTIONS] FILE [ARG]...` runs a program, as `bareml run` does.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// How to write errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program to an executable or a library
    Build {
        #[command(flatten)]
        program: ProgramOptions,
        #[command(flatten)]
        compile: CompileOptions,
        /// Where to write the result; `-` is standard output [default: the last FILE's name without its
        /// extension, or standard output for text]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// What to produce: exe; lib or shared, a library for other languages; obj, asm, clif, core, ssa, or the
        /// IR after any pass that --timings lists
        #[arg(long, value_name = "WHAT", default_value = "exe", value_parser = emit)]
        emit: Emit,
        /// Write a rule for Make or Ninja that lists every file that the build read
        #[arg(long, value_name = "FILE")]
        depfile: Option<PathBuf>,
        /// Write a C header that declares the program's exports, before any C file is compiled [default: none,
        /// or for a library, NAME.h beside it]
        #[arg(long, value_name = "FILE")]
        header: Option<PathBuf>,
        /// The NAME of a library's NAME_open and NAME_close [default: from OUT, or else from the last FILE]
        #[arg(long, value_name = "NAME", value_parser = library::name)]
        lib_name: Option<String>,
    },
    /// Compile a program, run it, and pass on its exit status
    Run {
        #[command(flatten)]
        program: ProgramOptions,
        #[command(flatten)]
        compile: CompileOptions,
        /// The program's own arguments
        #[arg(last = true, value_name = "ARG")]
        arguments: Vec<OsString>,
    },
    /// Report a program's errors and warnings without compiling it
    Check {
        #[command(flatten)]
        program: ProgramOptions,
        /// Print the type of each top-level binding
        #[arg(long)]
        show_types: bool,
        /// Say of each allocation whether its value is linear, and if not, which use prevents that
        #[arg(long, conflicts_with = "show_types")]
        show_uses: bool,
    },
    /// Compile with MLton's options and defaults, which `bareml mlton -help` lists
    Mlton {
        /// MLton's command line
        #[arg(value_name = "ARG")]
        arguments: Vec<OsString>,
    },
    /// Compare the speed and size of a folder of programs under several configurations
    Bench(bareml_bench::Options),
    /// List each call with the functions that it can reach, or ask about one expression
    Flow {
        #[command(flatten)]
        program: ProgramOptions,
        #[command(flatten)]
        query: QueryOptions,
    },
    /// Say what an error code means, with an example, or list all the codes
    Explain {
        /// Such as E0301
        code: Option<String>,
    },
    /// Print the arguments that a C compiler needs to link an object from `--emit obj`
    LinkFlags {
        /// The machine that the object is for [default: this one]
        #[arg(long, value_name = "TRIPLE", value_parser = target())]
        target: Option<Triple>,
    },
    /// Install what is missing for a target: its runtime, an emulator to run its programs, and its C compiler
    AddTarget {
        #[arg(value_name = "TRIPLE", value_parser = target())]
        target: Triple,
        /// Leave out the C compiler, which only C files, other libraries and --static need
        #[arg(long)]
        no_c_compiler: bool,
    },
    /// Copy a library from a folder, an archive or a git URL to where $(SML_LIB) finds it
    AddLibrary(libraries::AddOptions),
    /// List the libraries that $(SML_LIB) finds
    ListLibraries,
    /// Remove a library that add-library added
    RemoveLibrary {
        #[arg(value_parser = libraries::library_name)]
        name: String,
    },
    /// Print a script that completes bareml's arguments in a shell
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    ManPage,
}

#[derive(Args, Clone)]
pub struct ProgramOptions {
    /// Source files (.sml, .sig, .fun) and CM files (.cm) in order, or one ML Basis file (.mlb); and any files
    /// to link with (.o, .a, .so, .c). `-` is standard input
    #[arg(required = true, value_name = "FILE", value_parser = PathBufValueParser::new().map(named_file))]
    pub files: Vec<PathBuf>,
    /// Call this function once the declarations have run, such as main or Main.main
    #[arg(long, value_name = "NAME")]
    pub main: Option<String>,
    /// Give a variable for the conditions of .cm files a value, 1 by default; 'NAME=' undefines it
    #[arg(long, value_name = "NAME[=NUMBER]", value_parser = cm_variable)]
    pub cm_define: Vec<(String, Option<i64>)>,
    /// The size of `int`: 32, 64 or inf
    #[arg(long, value_name = "SIZE", default_value = "64", value_parser = default_int)]
    pub default_int: DefaultInt,
    /// Reject record polymorphism, record update and polymorphic recursion, as Standard ML '97 does
    #[arg(long)]
    pub strict: bool,
    /// Start every file with this ML Basis annotation, such as 'allowSuccessorML true'
    #[arg(long, value_name = "ANNOTATION")]
    pub default_ann: Vec<String>,
    /// Define a path variable for .mlb files
    #[arg(long, value_name = "'NAME VALUE'", value_parser = path_variable)]
    pub mlb_path_var: Vec<(String, String)>,
    /// Read path variables from a file, one 'NAME VALUE' on each line
    #[arg(long, value_name = "FILE")]
    pub mlb_path_map: Vec<PathBuf>,
    /// Search this folder for libraries under $(SML_LIB)
    #[arg(long, value_name = "DIR")]
    pub sml_lib: Vec<PathBuf>,
    /// The machine to compile for [default: this one]
    #[arg(long, value_name = "TRIPLE", value_parser = target())]
    pub target: Option<Triple>,
    /// Check the program's IR after every pass
    #[arg(long)]
    pub verify: bool,
    /// Print the time that each pass takes
    #[arg(long)]
    pub timings: bool,
    // Only `bareml mlton` sets the fields that clap skips.
    #[arg(skip)]
    pub default_word: Option<DefaultWord>,
    #[arg(skip)]
    pub disabled_annotations: Vec<String>,
    #[arg(skip)]
    pub allows_unknown_annotations: bool,
    #[arg(skip)]
    pub opens_as_mlton: bool,
    /// Whether the declarations are followed by waiting for calls from C. `--emit` sets this too.
    #[arg(skip)]
    pub is_library: bool,
}

#[derive(Args)]
pub struct CompileOptions {
    /// -O0 runs only the passes that every program needs, and -O2 optimises
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = ["0", "2"])]
    #[arg(overrides_with = "level")]
    level: String,
    /// How polymorphic code and its values are represented: specialized, shared, coerce or boxed
    #[arg(long, value_name = "HOW", default_value = "specialized", value_parser = representation)]
    pub repr: Representation,
    /// The flow analysis that directs the optimiser: simple, graph, 0cfa, types, types:N, let, poly or
    /// poly:simple
    #[arg(long, value_name = "ANALYSIS", default_value_t = Analysis::FOR_BUILDS, value_parser = analysis)]
    #[arg(overrides_with = "flow")]
    pub flow: Analysis,
    /// Add backtraces to uncaught exceptions, and line tables and unwind data for gdb and perf
    #[arg(short = 'g', overrides_with = "debug")]
    pub debug: bool,
    /// Leave linear values to the collector, instead of freeing and reusing them where they are consumed
    #[arg(long)]
    pub no_linear: bool,
    /// Make the program count freed bytes, reused bytes and indirect calls for BAREML_STATS
    #[arg(long)]
    pub instrument: bool,
    /// Leave out an optimisation pass, by the name that --timings gives it
    #[arg(long, value_name = "PASS")]
    pub skip: Vec<String>,
    /// Use the instructions that nearly all processors of the target have, or all of this machine's
    #[arg(long, value_name = "CPU", default_value = "baseline", value_parser = cpu())]
    pub target_cpu: Cpu,
    #[command(flatten)]
    pub link: LinkOptions,
    /// The options of `@MLton` that are built in, if the program takes any.
    #[arg(skip)]
    pub mlton_options: Option<OsString>,
}

#[derive(Args)]
pub struct LinkOptions {
    /// Make an executable that needs no shared library
    #[arg(long = "static")]
    pub link_static: bool,
    /// Link with the library libNAME
    #[arg(short = 'l', value_name = "NAME")]
    pub libraries: Vec<OsString>,
    /// Search this folder for the libraries of -l
    #[arg(short = 'L', value_name = "DIR")]
    pub library_folders: Vec<PathBuf>,
    /// Link with this C compiler [default: none, unless a C file or a link option needs cc, or
    /// CPU-linux-gnu-gcc for another target]
    #[arg(long, value_name = "COMMAND")]
    pub linker: Option<PathBuf>,
    /// Pass an argument to that compiler
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    pub link_arg: Vec<OsString>,
    /// The rest of a command such as `ccache gcc`.
    #[arg(skip)]
    pub linker_arguments: Vec<OsString>,
    #[arg(skip)]
    pub shows_command: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Emit {
    Executable,
    Library(Form),
    Object,
    Assembly,
    Clif,
    /// The IR after the pass of this name.
    Stage(String),
}

impl ProgramOptions {
    pub fn target(&self) -> Triple {
        self.target.clone().unwrap_or_else(Triple::host)
    }

    pub fn source_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path).filter(|file| LinkedKind::of(file).is_none())
    }

    pub fn link_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path).filter(|file| LinkedKind::of(file).is_some())
    }
}

impl LinkOptions {
    /// Whether any of them is given. Only a C compiler knows what to do with them.
    pub fn need_c_compiler(&self) -> bool {
        let LinkOptions { link_static, libraries, library_folders, linker, link_arg, .. } = self;
        *link_static || linker.is_some() || libraries.len() + library_folders.len() + link_arg.len() > 0
    }
}

impl CompileOptions {
    pub fn optimize(&self) -> bool {
        self.level != "0"
    }
}

fn emit(text: &str) -> Result<Emit, String> {
    Ok(match text {
        "exe" => Emit::Executable,
        "lib" => Emit::Library(Form::Static),
        "shared" => Emit::Library(Form::Shared),
        "obj" => Emit::Object,
        "asm" => Emit::Assembly,
        "clif" => Emit::Clif,
        stage => Emit::Stage(stage.into()),
    })
}

fn analysis(text: &str) -> Result<Analysis, String> {
    match text.parse()? {
        Analysis::Intersection => {
            Err("`intersection` is too costly to compile with, and serves only `bareml flow`".into())
        }
        analysis => Ok(analysis),
    }
}

fn named_file(word: PathBuf) -> PathBuf {
    if word == Path::new("-") { files::STANDARD_INPUT.into() } else { word }
}

fn default_int(text: &str) -> Result<DefaultInt, String> {
    let sizes = [DefaultInt::Int32, DefaultInt::Int64, DefaultInt::IntInf];
    sizes.into_iter().find(|size| size.name() == text).ok_or("the sizes are 32, 64 and inf".into())
}

fn representation(text: &str) -> Result<Representation, String> {
    let found = Representation::ALL.into_iter().find(|representation| representation.name() == text);
    found.ok_or("the representations are specialized, shared, coerce and boxed".into())
}

fn target() -> impl TypedValueParser<Value = Triple> {
    PossibleValuesParser::new(TARGETS).try_map(|name| name.parse::<Triple>().map_err(|why| why.to_string()))
}

fn cpu() -> impl TypedValueParser<Value = Cpu> {
    let names = PossibleValuesParser::new(["baseline", "native"]);
    names.map(|name| if name == "native" { Cpu::Native } else { Cpu::Baseline })
}

fn cm_variable(text: &str) -> Result<(String, Option<i64>), String> {
    let (name, value) = text.split_once('=').unwrap_or((text, "1"));
    let number = (!value.is_empty()).then(|| value.replace('~', "-").parse()).transpose();
    match number {
        Ok(number) if !name.is_empty() => Ok((name.into(), number)),
        _ => Err("expected a name, perhaps with a number, as in DEBUG or LEVEL=2".into()),
    }
}

/// `NAME VALUE` as MLton writes it, or `NAME=VALUE`.
pub fn path_variable(text: &str) -> Result<(String, String), String> {
    match text.trim().split_once(|c: char| c.is_whitespace() || c == '=') {
        Some((name, value)) if !name.is_empty() => Ok((name.into(), value.trim().into())),
        _ => Err("expected a name and a value, as in 'LIB /opt/lib'".into()),
    }
}
