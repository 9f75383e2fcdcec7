//! Reads MLton's command line into what it asks for.

use super::options::{self, Takes};
use crate::cli::path_variable;
use crate::failure::Failure;
use crate::front_end::read_path_map;
use crate::library::Form;
use crate::runtime::TARGETS;
use bareml_abi::MltonOption;
use bareml_syntax::{Annotations, DefaultInt, DefaultWord};
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use target_lexicon::Triple;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    PathMap,
    Files,
    TypeCheck,
    Objects,
    Executable,
}

/// The jobs that the C compiler does, each with options of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Assembler,
    Compiler,
    Linker,
}

struct ToolOption {
    tool: Tool,
    only_for: Option<String>,
    word: OsString,
}

pub struct Invocation {
    pub inputs: Vec<PathBuf>,
    pub output: Option<PathBuf>,
    pub stop: Stop,
    pub target: Triple,
    pub default_int: DefaultInt,
    pub default_word: DefaultWord,
    pub default_annotations: Vec<String>,
    pub disabled_annotations: Vec<String>,
    pub warns_of_annotations: bool,
    /// From `-mlb-path-var` and `-mlb-path-map` alike, in order.
    pub path_variables: Vec<(String, String)>,
    pub path_maps: Vec<PathBuf>,
    pub absolute_paths: bool,
    /// The words of `-runtime`.
    pub runtime: Vec<OsString>,
    /// The C compiler and its first arguments, or nothing for the target's usual one.
    pub cc: Vec<OsString>,
    tool_options: Vec<ToolOption>,
    /// Absent for an executable.
    pub library_form: Option<Form>,
    pub library_name: Option<String>,
    pub export_header: Option<PathBuf>,
    pub show_basis: Option<PathBuf>,
    pub keeps_objects: bool,
    /// Options that ask for a file on the side which bareml cannot write.
    pub unwritten: Vec<String>,
    pub debug: bool,
    pub keeps_history: bool,
    pub verify: bool,
    pub verbosity: u8,
}

impl Invocation {
    pub fn read(arguments: &[OsString]) -> Result<Invocation, Failure> {
        let mut invocation = Invocation::new();
        let mut words = without_runtime_options(arguments)?.iter();
        while let Some(word) = words.next() {
            if !word.as_bytes().starts_with(b"-") {
                invocation.inputs.push(word.into());
                continue;
            }
            let word = word.to_string_lossy();
            let (name, takes) = options::find(&word).ok_or_else(|| unknown(&word))?;
            let mut next = || words.next().ok_or_else(|| Failure::Usage(format!("{word} needs a value")));
            let only_for = if let Takes::TargetAndWord = takes { Some(next()?) } else { None };
            let value = next()?;
            let text = value.to_string_lossy();
            takes
                .check(&text)
                .map_err(|wanted| Failure::Usage(format!("{word} takes {wanted}, not `{text}`")))?;
            if name == "mlb-path-map" {
                invocation.path_variables.extend(read_path_map(value.as_ref())?);
            }
            let applied =
                invocation.apply(name, only_for.map(|target| target.to_string_lossy().into()), value);
            applied.map_err(|why| Failure::Usage(format!("`{word} {text}`: {why}")))?;
        }
        check_runtime_options(&invocation.runtime)
            .map_err(|why| Failure::Usage(format!("-runtime: {why}")))?;
        Ok(invocation)
    }

    fn new() -> Invocation {
        Invocation {
            inputs: Vec::new(),
            output: None,
            stop: Stop::Executable,
            target: Triple::host(),
            default_int: DefaultInt::Int32,
            default_word: DefaultWord::Word32,
            // In MLton `redundantMatch` does not reach the rules of a `handle`.
            default_annotations: vec!["redundantRaise warn".into()],
            disabled_annotations: Vec::new(),
            warns_of_annotations: true,
            path_variables: Vec::new(),
            path_maps: Vec::new(),
            absolute_paths: false,
            runtime: Vec::new(),
            cc: Vec::new(),
            tool_options: Vec::new(),
            library_form: None,
            library_name: None,
            export_header: None,
            show_basis: None,
            keeps_objects: false,
            unwritten: Vec::new(),
            debug: false,
            keeps_history: false,
            verify: false,
            verbosity: 0,
        }
    }

    fn apply(&mut self, name: &str, only_for: Option<String>, value: &OsStr) -> Result<(), String> {
        let text = &*value.to_string_lossy();
        match (name, text) {
            ("output", _) => self.output = Some(value.into()),
            ("stop", "f") => self.stop = Stop::Files,
            ("stop", "tc") => self.stop = Stop::TypeCheck,
            ("stop", "o") => self.stop = Stop::Objects,
            ("stop", _) => return unsupported("bareml generates neither C nor assembly language"),
            ("show", "path-map") => self.stop = Stop::PathMap,
            ("show", _) => return unsupported("bareml's manual lists the annotations"),
            ("target", _) => self.target = target(text)?,
            ("default-type", _) => self.default_type(text)?,
            ("const", _) => self.constant(text)?,
            ("default-ann", _) => {
                Annotations::default().apply(text)?;
                self.default_annotations.push(text.into());
            }
            ("disable-ann" | "enable-ann", _) if !Annotations::exists(text) => {
                return Err("there is no such annotation".into());
            }
            ("disable-ann", _) => self.disabled_annotations.push(text.into()),
            ("enable-ann", _) => self.disabled_annotations.retain(|disabled| disabled != text),
            ("warn-ann", _) => self.warns_of_annotations = text == "true",
            ("mlb-path-var", _) => self.path_variables.push(path_variable(text)?),
            ("mlb-path-map", _) => self.path_maps.push(value.into()),
            ("prefer-abs-paths", _) => self.absolute_paths = text == "true",
            ("runtime", _) => self.runtime.extend(split(value)),
            ("cc", _) => self.cc = split(value).collect(),
            ("export-header", _) => self.export_header = Some(value.into()),
            ("show-basis", _) => self.show_basis = Some(value.into()),
            ("keep", "o") => self.keeps_objects = true,
            ("keep" | "show-def-use", _) => self.unwritten.push(format!("-{name} {text}")),
            ("debug", _) => self.debug = text == "true",
            ("type-check", _) => self.verify = text == "true",
            ("verbose", _) => self.verbosity = text.parse().unwrap_or_default(),
            // All code is position-independent, so each of MLton's two kinds of archive serves for the other.
            ("format", "archive" | "libarchive") => self.library_form = Some(Form::Static),
            ("format", "library") => self.library_form = Some(Form::Shared),
            ("format", "executable") => self.library_form = None,
            ("format", _) => {
                return unsupported("the formats are executable, archive, libarchive and library");
            }
            ("libname", _) => self.library_name = Some(text.into()),
            ("profile", "no") | ("emit-main", "true") => {}
            ("profile", _) => return unsupported("build with `-debug true`, and profile with perf"),
            ("emit-main", _) => return unsupported("for a `main` in C, use `-format archive`"),
            ("stop-pass", _) => return unsupported("bareml has other passes: see `bareml build --emit`"),
            _ => self.tool_option(name, only_for, value),
        }
        Ok(())
    }

    /// Any other option only tunes MLton.
    fn tool_option(&mut self, name: &str, only_for: Option<String>, value: &OsStr) {
        let tool = match name.trim_start_matches("target-").trim_end_matches("-quote") {
            "as-opt" => Tool::Assembler,
            "cc-opt" => Tool::Compiler,
            "link-opt" => Tool::Linker,
            _ => return,
        };
        let words = if name.ends_with("-quote") { vec![value.into()] } else { split(value).collect() };
        let options = words.into_iter().map(|word| ToolOption { tool, only_for: only_for.clone(), word });
        self.tool_options.extend(options);
    }

    fn default_type(&mut self, name: &str) -> Result<(), String> {
        match name {
            "int32" => self.default_int = DefaultInt::Int32,
            "int64" => self.default_int = DefaultInt::Int64,
            "intinf" => self.default_int = DefaultInt::IntInf,
            "word32" => self.default_word = DefaultWord::Word32,
            "word64" => self.default_word = DefaultWord::Word64,
            "real64" | "char8" | "widechar32" => {}
            _ => {
                return unsupported(
                    "the types are int32, int64, intinf, word32, word64, real64, char8 and widechar32",
                );
            }
        }
        Ok(())
    }

    fn constant(&mut self, definition: &str) -> Result<(), String> {
        let [name, value] = definition.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err("expected a name and a value, as in 'Exn.keepHistory true'".into());
        };
        match (name, value) {
            ("Exn.keepHistory", "true" | "false") => self.keeps_history = value == "true",
            ("MLton.detectOverflow", "false") => return unsupported("arithmetic always raises Overflow"),
            ("MLton.debug", "true") => return unsupported("`MLton.debug` is always false"),
            ("MLton.detectOverflow" | "MLton.debug" | "MLton.safe", "true" | "false") => {}
            ("Exn.keepHistory" | "MLton.detectOverflow" | "MLton.debug" | "MLton.safe", _) => {
                return Err("the value must be `true` or `false`".into());
            }
            // MLton takes any name, for `_command_line_const` to read. No program that bareml accepts can.
            _ => {}
        }
        Ok(())
    }

    /// The options for one job of the C compiler on the chosen target.
    pub fn options_for(&self, tool: Tool) -> Vec<OsString> {
        let architecture = crate::front_end::mlton_architecture(&self.target);
        let names = [architecture, "linux", &format!("{architecture}-linux")];
        let applies = |target: &String| names.iter().any(|name| name.eq_ignore_ascii_case(target));
        let options = self.tool_options.iter().filter(|option| option.tool == tool);
        options
            .filter(|option| option.only_for.iter().all(applies))
            .map(|option| option.word.clone())
            .collect()
    }
}

fn unsupported(why: &str) -> Result<(), String> {
    Err(format!("not supported: {why}"))
}

fn unknown(word: &str) -> Failure {
    let hint = match options::nearest(word) {
        Some(name) => format!("did you mean `-{name}`?"),
        None => "`bareml mlton -help` lists the options".into(),
    };
    Failure::Usage(format!("unknown option `{word}`; {hint}"))
}

fn split(value: &OsStr) -> impl Iterator<Item = OsString> {
    let words = value.as_bytes().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    words.map(|word| OsStr::from_bytes(word).into())
}

/// MLton names a target as its C compiler does, so the vendor and the last part may be missing.
fn target(name: &str) -> Result<Triple, String> {
    if name == "self" {
        return Ok(Triple::host());
    }
    let spelt_out = name.replacen("amd64", "x86_64", 1).replacen("arm64", "aarch64", 1);
    let found =
        match spelt_out.split('-').filter(|part| !["pc", "unknown"].contains(part)).collect::<Vec<_>>()[..] {
            [cpu, "linux"] | [cpu, "linux", "gnu"] => {
                TARGETS.iter().find(|known| known.split('-').next() == Some(cpu))
            }
            _ => None,
        };
    let triple = found.and_then(|known| known.parse().ok());
    triple.ok_or("not supported: the targets are self, x86_64-linux-gnu and aarch64-linux-gnu".into())
}

/// A leading `@MLton ... --` is for MLton's own heap, whose needs say nothing of this compiler's.
fn without_runtime_options(mut arguments: &[OsString]) -> Result<&[OsString], Failure> {
    while arguments.first().is_some_and(|first| first == "@MLton") {
        let end = arguments.iter().position(|word| word == "--");
        let end = end.ok_or(Failure::Usage("the options after @MLton must end with --".into()))?;
        check_runtime_options(&arguments[1..end]).map_err(Failure::Usage)?;
        arguments = &arguments[end + 1..];
    }
    Ok(arguments)
}

fn check_runtime_options(words: &[OsString]) -> Result<(), String> {
    let mut words = words.iter().map(|word| word.as_bytes());
    while let Some(name) = words.next() {
        MltonOption::read(name, &mut words).map_err(|why| why.to_string())?;
    }
    Ok(())
}
