//! Makes a static or a shared library of an object file, for a program in another language to use.

use super::external::External;
use super::{RUNTIME, failure_of};
use crate::cli::LinkOptions;
use crate::failure::Failure;
use crate::library::{Form, Library};
use crate::linked_files::LinkedKind;
use crate::output::Destination;
use crate::runtime::Runtime;
use crate::tools;
use bareml_link::{Archive, Error};
use std::fs;
use std::path::{Path, PathBuf};
use target_lexicon::Triple;

pub struct Packager<'a> {
    library: &'a Library,
    target: Triple,
    runtime: Runtime,
    /// Absent for an archive that has no C files to compile.
    external: Option<External<'a>>,
    files: Vec<&'a Path>,
}

impl<'a> Packager<'a> {
    /// `files` go into the library too. Like `Linker::find`, it fails before the work of compiling.
    pub fn find(
        library: &'a Library,
        target: &Triple,
        files: Vec<&'a Path>,
        options: &'a LinkOptions,
    ) -> Result<Packager<'a>, Failure> {
        let command = (library.form == Form::Shared || files.iter().copied().any(is_c))
            .then(|| options.linker.clone().map_or_else(|| tools::default_linker(target), Ok))
            .transpose();
        match (Runtime::find(target).ok_or(RUNTIME.to_owned()), command) {
            (Ok(runtime), Ok(command)) => {
                let external = command.map(|command| External {
                    command,
                    files: files.clone(),
                    options,
                    executable_folder: None,
                });
                Ok(Packager { library, target: target.clone(), runtime, external, files })
            }
            (runtime, command) => Err(tools::missing(target, runtime.err().into_iter().chain(command.err()))),
        }
    }

    /// Packs what has been made of the files that `find` was given.
    pub fn with_files(mut self, files: &'a [PathBuf]) -> Packager<'a> {
        self.files = files.iter().map(PathBuf::as_path).collect();
        if let Some(external) = &mut self.external {
            external.files = self.files.clone();
        }
        self
    }

    pub fn for_destination(mut self, destination: &Destination) -> Packager<'a> {
        if let Some(external) = &mut self.external {
            external.executable_folder = destination.folder().map(Path::to_owned);
        }
        self
    }

    pub fn has_c_files(&self) -> bool {
        self.files.iter().copied().any(is_c)
    }

    /// The canonical paths of the files that the options name.
    pub fn named_inputs(&self) -> Vec<PathBuf> {
        self.external.as_ref().map(External::named_inputs).unwrap_or_default()
    }

    /// One object with the program and its own runtime.
    pub fn join(&self, program: &[u8]) -> Result<Vec<u8>, Failure> {
        bareml_link::library(
            tools::machine(&self.target),
            &self.library.name,
            program,
            &self.runtime.bytes()?,
        )
        .map_err(|why| failure_of(why, &self.runtime, &self.target))
    }

    /// The contents of the library. Without `joined`, that is one of the files. C files look for headers in `headers`.
    pub fn pack(
        &self,
        joined: Option<&[u8]>,
        headers: Option<&Path>,
        debug: bool,
    ) -> Result<Vec<u8>, Failure> {
        if let (Form::Shared, Some(external)) = (self.library.form, &self.external) {
            return external.link_shared(joined, headers, self.library.may_leave_undefined, debug);
        }
        let failed = |why| failure_of(why, &self.runtime, &self.target);
        let mut archive = Archive::new(tools::machine(&self.target), &self.library.name);
        joined.map(|object| archive.add(object)).transpose().map_err(failed)?;
        for &file in &self.files {
            let name = file.display();
            let bytes = match &self.external {
                Some(external) if is_c(file) => external.compile(file, headers, debug)?,
                _ => fs::read(file).map_err(|why| Failure::Input(format!("cannot read `{name}`: {why}")))?,
            };
            archive.add(&bytes).map_err(|why| match why {
                Error::Unexpected(why) => {
                    Failure::Input(format!("cannot put `{name}` in a static library: {why}"))
                }
                why => failed(why),
            })?;
        }
        archive.finish().map_err(failed)
    }
}

fn is_c(file: &Path) -> bool {
    LinkedKind::of(file) == Some(LinkedKind::C)
}
