//! Finds, reads and parses all the files of a program.
//!
//! How a file parses depends on the fixities in scope, and ML Basis files scope those as they do
//! names. So the loader follows every basis declaration, keeping track of fixities and nothing else.

mod basis;
mod cm;
mod entry;
mod files;
mod libraries;
mod on_demand;
mod paths;
mod source;

pub use files::{Files, ToolFailure, ToolRun};
pub use paths::{FileKind, normalise};

use crate::decode::decode;
use crate::{
    Annotations, BasDec, DefaultInt, DefaultWord, Diagnostic, FileId, MlbId, Project, SourceMap, Span, codes,
};
use basis::{Exports, Scope};
use paths::Place;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;

/// Lists the whole embedded library. It is always loaded, since it sets the hooks.
const LIBRARY: &str = "library.mlb";

/// What follows the declarations of a library for other languages.
const HOSTED: &str = "hosted.mlb";

/// Files that each `use` another twice would be read an exponential number of times.
const MAX_FILES: usize = 100_000;

/// The parts of the library that source files on the command line see.
const DEFAULT_BASES: [&str; 5] = ["basis.mlb", "debug.mlb", "mlton.mlb", "unsafe.mlb", "sml-nj.mlb"];

#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Source files and .cm files in order, or one .mlb file.
    pub inputs: Vec<PathBuf>,
    /// The name of a function to call at the end.
    pub main: Option<String>,
    /// Whether the declarations are followed by waiting for calls from C.
    pub is_library: bool,
    /// Values for the variables in the conditions of .cm files. `None` takes a predefined one away.
    pub cm_variables: Vec<(String, Option<i64>)>,
    /// Names and values for `$(NAME)`. The last value of a name counts.
    pub path_variables: Vec<(String, String)>,
    /// The folders to search for `$(SML_LIB)`, after the embedded library.
    pub sml_lib: Vec<PathBuf>,
    /// The folders in which this machine keeps libraries. They are searched last, and never for `basis`.
    pub installed_libraries: Vec<PathBuf>,
    /// What the user's files start from.
    pub annotations: Annotations,
    /// The value of `$(DEFAULT_INT)`, by which the library picks files.
    pub default_int: DefaultInt,
    /// Likewise `$(DEFAULT_WORD)`, if it is not the one that goes with `default_int`.
    pub default_word: Option<DefaultWord>,
    /// The names of the annotations that the user's .mlb files cannot set.
    pub disabled_annotations: Vec<String>,
    /// Whether to pass over an annotation that makes no sense without a warning.
    pub allows_unknown_annotations: bool,
    /// Whether to read only the .mlb files, which is enough for `Loaded::named_files`.
    pub skips_sources: bool,
}

#[derive(Default)]
pub struct Loaded {
    /// Incomplete if any diagnostic is an error.
    pub project: Project,
    pub sources: SourceMap,
    pub diagnostics: Vec<Diagnostic>,
    /// Every file read from outside the library, as `Files::identify` names it.
    pub inputs: Vec<PathBuf>,
    /// Under `Request::skips_sources`, the files outside the library that the project names, as it names them.
    pub named_files: Vec<PathBuf>,
}

pub fn load(request: &Request, files: &dyn Files) -> Loaded {
    let mut loader = Loader {
        request,
        files,
        loaded: Loaded::default(),
        scope: Scope::default(),
        mlbs: FxHashMap::default(),
        open_files: Vec::new(),
        deferred: Vec::new(),
        cm: cm::Descriptions::default(),
        use_is_rebound: false,
        is_full: false,
    };
    loader.loaded.project.main = loader.main();
    loader.loaded.project.entry = loader.entry();
    loader.load_demanded();
    loader.loaded
}

impl Request {
    /// Every path variable that has a value, by name.
    pub fn path_map(&self) -> BTreeMap<&str, &str> {
        let given = self.path_variables.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let fixed = [("DEFAULT_INT", self.default_int.type_name())];
        self.preset_variables().into_iter().chain(given).chain(fixed).collect()
    }

    /// Those that the command line may redefine.
    fn preset_variables(&self) -> [(&str, &str); 4] {
        [
            ("DEFAULT_WORD", self.word_name()),
            ("DEFAULT_REAL", "real64"),
            ("DEFAULT_CHAR", "char8"),
            ("DEFAULT_WIDECHAR", "widechar32"),
        ]
    }

    fn word_name(&self) -> &'static str {
        self.default_word.unwrap_or(DefaultWord::beside(self.default_int)).type_name()
    }

    fn path_variable(&self, name: &str) -> Option<&str> {
        match name {
            // The library has a variable of its own, since a user may redefine `DEFAULT_WORD`.
            "BAREML_WORD" => Some(self.word_name()),
            _ => self.path_map().get(name).copied(),
        }
    }
}

struct Loader<'a> {
    request: &'a Request,
    files: &'a dyn Files,
    loaded: Loaded,
    scope: Scope,
    /// The .mlb files loaded so far, by identity.
    mlbs: FxHashMap<Place, (MlbId, Rc<Exports>)>,
    /// The files being loaded, outermost first.
    open_files: Vec<Mention>,
    /// The parts of the library that wait to see whether the program names them.
    deferred: Vec<on_demand::Deferred>,
    cm: cm::Descriptions,
    /// Whether the program has defined a `use` of its own, which then includes nothing.
    use_is_rebound: bool,
    /// Whether the program has passed the limit on its size, after which no file is read.
    is_full: bool,
}

/// A file that exists, and where it is named.
#[derive(Clone)]
struct Mention {
    place: Place,
    identity: Place,
    named_at: Span,
}

impl Loader<'_> {
    fn main(&mut self) -> Vec<BasDec> {
        let library = self.isolated(|loader| loader.embedded(LIBRARY)).0;
        let mut main = vec![BasDec::Local(library.into_iter().collect(), Vec::new())];
        let inputs: Vec<Place> = self.request.inputs.iter().cloned().map(Place::Disk).collect();
        if inputs.iter().any(|input| input.kind() != Some(FileKind::Mlb)) {
            main.extend(DEFAULT_BASES.into_iter().filter_map(|name| self.embedded(name)));
        }
        let bases = main.len();
        for input in inputs {
            // A script that starts with `#!` often has no extension.
            let kind = input.kind().unwrap_or(FileKind::Sml);
            main.extend(self.file(input, kind, Span::NONE, self.request.annotations));
        }
        if self.request.is_library {
            main.extend(self.isolated(|loader| loader.embedded(HOSTED)).0);
        }
        // A script may use SML/NJ's own names before its first `CM.make`.
        main.splice(bases..bases, self.cm.basis().map(BasDec::Mlb));
        main
    }

    fn embedded(&mut self, name: &str) -> Option<BasDec> {
        self.file(Place::Library(name.into()), FileKind::Mlb, Span::NONE, Annotations::default())
    }

    fn file(
        &mut self,
        place: Place,
        kind: FileKind,
        named_at: Span,
        annotations: Annotations,
    ) -> Option<BasDec> {
        // Make asks for the list in order to generate the sources that are missing.
        if self.request.skips_sources && kind == FileKind::Sml {
            self.list(&place);
            return None;
        }
        let mention = self.mention(place, named_at)?;
        if self.request.skips_sources && !self.mlbs.contains_key(&mention.identity) {
            self.list(&mention.place);
        }
        match kind {
            FileKind::Mlb => self.mlb(mention).map(BasDec::Mlb),
            FileKind::Cm => self.cm(mention).map(BasDec::Mlb),
            FileKind::Sml => self.source(mention, annotations).map(|source| BasDec::Source(Box::new(source))),
        }
    }

    fn list(&mut self, place: &Place) {
        if let Place::Disk(path) = place {
            self.loaded.named_files.push(path.clone());
        }
    }

    /// Checks that the file exists and is not being loaded already.
    fn mention(&mut self, place: Place, named_at: Span) -> Option<Mention> {
        let identity = match &place {
            Place::Library(_) => place.clone(),
            Place::Disk(path) => Place::Disk(
                self.files.identify(path).map_err(|why| self.unreadable(&place, named_at, &why)).ok()?,
            ),
        };
        if self.open_files.iter().any(|open| open.identity == identity) {
            self.error(codes::INCLUDE_CYCLE, named_at, format!("`{place}` includes itself"));
            return None;
        }
        Some(Mention { place, identity, named_at })
    }

    /// Reads a file into the source map, and runs `contents` with it as the innermost open file.
    fn with_file<T>(&mut self, mention: Mention, contents: impl FnOnce(&mut Self, FileId) -> T) -> Option<T> {
        if self.is_full {
            return None;
        }
        let text = match &mention.place {
            Place::Library(path) => {
                self.files.library(path).map(decode).ok_or(io::ErrorKind::NotFound.into())
            }
            Place::Disk(path) => self.files.read(path).map(|bytes| decode(&bytes)),
        };
        let text = text.map_err(|why| self.unreadable(&mention.place, mention.named_at, &why)).ok()?;
        let added = self.loaded.sources.add(mention.place.to_string(), text, mention.place.is_library());
        let Some(file) = added.filter(|_| self.loaded.inputs.len() < MAX_FILES) else {
            let error =
                Diagnostic::error(codes::TOO_MUCH_SOURCE, mention.named_at, "the program is too large");
            let note =
                format!("it may have {MAX_FILES} files and 4 GB, where a file counts each time it is named");
            self.loaded.diagnostics.push(error.note(note));
            self.is_full = true;
            return None;
        };
        if let Place::Disk(path) = &mention.identity {
            self.loaded.inputs.push(path.clone());
        }
        self.open_files.push(mention);
        let result = contents(self, file);
        self.open_files.pop();
        Some(result)
    }

    fn current_file(&self) -> &Place {
        &self.open_files.last().expect("a file is being loaded").place
    }

    fn unreadable(&mut self, place: &Place, named_at: Span, why: &io::Error) {
        let why = match why.kind() {
            io::ErrorKind::NotFound => "there is no such file".into(),
            io::ErrorKind::IsADirectory => "it is a folder".into(),
            _ => why.to_string(),
        };
        self.error(codes::UNREADABLE_FILE, named_at, format!("cannot read `{place}`: {why}"));
    }

    fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(code, span, message));
    }

    /// Reports a fault in the current file, with the chain of includes that led to it.
    fn report(&mut self, mut diagnostic: Diagnostic) {
        for open in self.open_files.iter().rev() {
            if let Some(location) = self.loaded.sources.location(open.named_at) {
                diagnostic = diagnostic.note(format!("`{}` is included from {location}", open.place));
            }
        }
        self.loaded.diagnostics.push(diagnostic);
    }
}
