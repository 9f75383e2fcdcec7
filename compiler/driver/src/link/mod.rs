//! Makes an executable of an object file: with the built-in linker, unless something needs a C compiler.

mod external;
mod imports;
mod library;

pub use imports::ImportSites;
pub use library::Packager;

use crate::cli::LinkOptions;
use crate::failure::Failure;
use crate::output::Destination;
use crate::runtime::Runtime;
use crate::tools;
use bareml_link::Error;
use external::External;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use target_lexicon::Triple;

const RUNTIME: &str = "bareml's runtime for that target";

pub struct Linker<'a> {
    target: Triple,
    runtime: Runtime,
    options: &'a LinkOptions,
    /// Absent if the built-in linker will do.
    external: Option<External<'a>>,
}

impl<'a> Linker<'a> {
    /// `files` are those to link with. It fails before the work of compiling, with a list of what the machine lacks.
    pub fn find(
        target: &Triple,
        files: Vec<&'a Path>,
        options: &'a LinkOptions,
    ) -> Result<Linker<'a>, Vec<String>> {
        let command = (!files.is_empty() || options.need_c_compiler())
            .then(|| options.linker.clone().map_or_else(|| tools::default_linker(target), Ok))
            .transpose();
        match (Runtime::find(target).ok_or(RUNTIME.to_owned()), command) {
            (Ok(runtime), Ok(command)) => {
                let external =
                    command.map(|command| External { command, files, options, executable_folder: None });
                Ok(Linker { target: target.clone(), runtime, options, external })
            }
            (runtime, command) => Err(runtime.err().into_iter().chain(command.err()).collect()),
        }
    }

    pub fn for_destination(mut self, destination: &Destination) -> Linker<'a> {
        if let (Some(external), Destination::File(path)) = (&mut self.external, destination) {
            external.executable_folder = path.parent().map(Path::to_owned);
        }
        self
    }

    /// Links with what has been made of the files that `find` was given.
    pub fn with_files(mut self, files: &'a [PathBuf]) -> Linker<'a> {
        if let Some(external) = &mut self.external {
            external.files = files.iter().map(PathBuf::as_path).collect();
        }
        self
    }

    pub fn c_compiler(&self) -> Option<&Path> {
        self.external.as_ref().map(|external| external.command.as_path())
    }

    /// The canonical paths of the files that the options name.
    pub fn named_inputs(&self) -> Vec<PathBuf> {
        self.external.as_ref().map(External::named_inputs).unwrap_or_default()
    }

    /// Returns the contents of the executable. Without `program`, that is in one of the files.
    pub fn link(&self, program: Option<(&[u8], &ImportSites)>, debug: bool) -> Result<Vec<u8>, Failure> {
        match (&self.external, program) {
            (Some(external), _) => external.link(program.map(|(object, _)| object), &self.runtime, debug),
            (None, Some((object, sites))) => self.link_alone(object, sites, debug),
            (None, None) => Err(Failure::Usage("there is nothing to link".into())),
        }
    }

    fn link_alone(&self, object: &[u8], sites: &ImportSites, debug: bool) -> Result<Vec<u8>, Failure> {
        match bareml_link::link(tools::machine(&self.target), object, &self.runtime.bytes()?) {
            Ok(executable) => {
                sites.warn_of(&executable.imports);
                Ok(executable.bytes)
            }
            // The list of names cannot hold those of a later glibc, or of libgcc. If this machine has them, they serve.
            Err(Error::Undefined(names)) => {
                let external = tools::default_linker(&self.target).map(|command| External {
                    command,
                    files: vec![],
                    options: self.options,
                    executable_folder: None,
                });
                let bytes =
                    external.ok().and_then(|external| external.link(Some(object), &self.runtime, debug).ok());
                bytes.inspect(|_| sites.warn_of_unlisted(&names)).ok_or_else(|| sites.reject(&names))
            }
            Err(why) => Err(failure_of(why, &self.runtime, &self.target)),
        }
    }
}

fn failure_of(error: Error, runtime: &Runtime, target: &Triple) -> Failure {
    match (error, runtime) {
        (Error::Undefined(names), _) => Failure::Input(format!("nothing defines `{}`", names.join("`, `"))),
        (Error::Taken(name), _) => Failure::Input(format!(
            "the library needs the name `{name}` for itself, but that is defined already"
        )),
        (Error::TooLarge, _) => Failure::Input(
            "the program is too large to link: the limits are 128 MB of code on AArch64, and 2 GB in all"
                .into(),
        ),
        (Error::Unexpected(why), Runtime::Embedded(_)) => Failure::Internal(format!("cannot link: {why}")),
        (Error::Unexpected(why), Runtime::Stored(path)) => Failure::Input(format!(
            "cannot link with `{}`: {why}\nIf that file is damaged, remove it and run: bareml add-target {target}",
            path.display(),
        )),
    }
}

/// The line that `link-flags` prints. Like pkg-config, it puts `\` before what a shell would split at.
pub fn flags(target: &Triple) -> Result<Vec<u8>, Failure> {
    let runtime = Runtime::find(target).ok_or_else(|| tools::missing(target, [RUNTIME.to_owned()]))?;
    let mut line = Vec::new();
    for &byte in runtime.lasting_file(target)?.as_os_str().as_bytes() {
        line.extend(b" \t\\'\"`$&;|<>()*?#".contains(&byte).then_some(b'\\'));
        line.push(byte);
    }
    line.extend(format!(" {}\n", external::FLAGS.join(" ")).bytes());
    Ok(line)
}
