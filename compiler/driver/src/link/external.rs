//! Links by way of a C compiler for the target.

use crate::cli::LinkOptions;
use crate::failure::Failure;
use crate::leftovers::Leftover;
use crate::linked_files::{self, LinkedKind};
use crate::runtime::Runtime;
use crate::shared_libraries::{self, SharedLibrary};
use crate::{render, tools};
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

/// What follows the runtime in every link. Before glibc 2.34, `dlsym` is in a library of its own.
pub const FLAGS: [&str; 3] = ["-lm", "-ldl", "-Wl,--gc-sections"];

pub struct External<'a> {
    pub command: PathBuf,
    pub files: Vec<&'a Path>,
    pub options: &'a LinkOptions,
    /// Where the executable will be, if it is to stay anywhere.
    pub executable_folder: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Job {
    Link,
    LinkShared,
    Compile,
}

impl External<'_> {
    /// Returns the contents of the executable. Without `object`, the program is in one of the files.
    pub fn link(&self, object: Option<&[u8]>, runtime: &Runtime, debug: bool) -> Result<Vec<u8>, Failure> {
        self.run(Job::Link, debug, |command, folder| {
            let offer =
                object.filter(|_| !self.options.link_static).map(|object| offer_public_names(object, folder));
            let object = write_object(object, folder)?;
            let runtime = runtime.temporary_file(folder)?;
            command
                .args(object.iter().flat_map(|object| [object, &runtime]))
                .args(self.user_arguments(folder))
                // A library must follow the object that needs it.
                .args(object.is_none().then_some(&runtime))
                .args(if self.options.link_static {
                    vec!["-static".into()]
                } else {
                    self.run_path_arguments()
                })
                .args(offer.transpose()?.unwrap_or_default())
                .args(FLAGS);
            Ok(())
        })
    }

    /// Returns the contents of a shared library. `object` has its own runtime. C files find headers in `headers`.
    pub fn link_shared(
        &self,
        object: Option<&[u8]>,
        headers: Option<&Path>,
        may_leave_undefined: bool,
        debug: bool,
    ) -> Result<Vec<u8>, Failure> {
        self.run(Job::LinkShared, debug, |command, folder| {
            command
                .args(["-shared", "-fPIC", "-Wl,-z,relro,-z,now"])
                .args((!may_leave_undefined).then_some("-Wl,-z,defs"))
                .args(include_arguments(headers))
                .args(write_object(object, folder)?)
                .args(self.user_arguments(folder))
                .args(self.run_path_arguments())
                .args(FLAGS);
            Ok(())
        })
    }

    /// Returns an object that may go into any library.
    pub fn compile(&self, file: &Path, headers: Option<&Path>, debug: bool) -> Result<Vec<u8>, Failure> {
        self.run(Job::Compile, debug, |command, _| {
            command.args(["-c", "-fPIC"]).args(include_arguments(headers)).args(&self.options.link_arg);
            // What follows the name only says how to read further files, and draws a warning if there are none.
            command.args(linked_files::arguments(file).into_iter().take(3));
            Ok(())
        })
    }

    /// Returns the contents of the file that the C compiler makes. `add_arguments` is given a temporary folder.
    fn run(
        &self,
        job: Job,
        debug: bool,
        add_arguments: impl FnOnce(&mut Command, &Path) -> io::Result<()>,
    ) -> Result<Vec<u8>, Failure> {
        let (activity, purpose, product) = match job {
            Job::Link => ("linking", "links the program", "executable"),
            Job::LinkShared => ("linking", "links the library", "library"),
            Job::Compile => ("compiling C", "compiles C files", "object"),
        };
        let scratch_failure =
            |why| Failure::Input(format!("cannot use a temporary folder for {activity}: {why}"));
        let folder = tempfile::tempdir().map_err(scratch_failure)?;
        let _leftover = Leftover::new(folder.path());
        let output = folder.path().join("program");

        let name = self.command.display();
        let mut command = Command::new(&self.command);
        // The level is for C files, and comes first so that a --link-arg can change it.
        command.args(&self.options.linker_arguments).arg("-O2");
        add_arguments(&mut command, folder.path()).map_err(scratch_failure)?;
        command.args(if debug { Some("-g") } else { (job != Job::Compile).then_some("-Wl,--strip-debug") });
        command.arg("-o").arg(&output).stdin(Stdio::null());
        if self.options.shows_command {
            render::to_stderr(&tools::command_line(&command));
        }
        let linked = command
            .output()
            .map_err(|why| Failure::Input(format!("cannot run `{name}`, which {purpose}: {why}")))?;
        let messages =
            String::from_utf8_lossy(&[linked.stdout, linked.stderr].concat()).trim_end().to_owned();
        if !linked.status.success() {
            return Err(Failure::Input(format!(
                "{activity} failed: `{name}` ended with {}\n{messages}",
                linked.status
            )));
        }
        if !messages.is_empty() {
            render::remark(&messages);
        }
        fs::read(&output).map_err(|why| Failure::Input(format!("`{name}` made no {product}: {why}")))
    }

    /// The canonical paths of the files that the options name.
    pub fn named_inputs(&self) -> Vec<PathBuf> {
        let searched = self.options.libraries.iter().flat_map(|library| self.files_for(library));
        let candidates = self.options.link_arg.iter().map(PathBuf::from).chain(searched);
        candidates.filter(|path| path.is_file()).filter_map(|path| path.canonicalize().ok()).collect()
    }

    /// The files that `-l` may mean in the folders of `-L`, in the order in which a linker looks.
    fn files_for(&self, library: &OsStr) -> Vec<PathBuf> {
        let names = match library.as_bytes().strip_prefix(b":") {
            Some(exact) => vec![OsStr::from_bytes(exact).into()],
            None => {
                [".so", ".a"].map(|kind| OsString::from_iter(["lib".as_ref(), library, kind.as_ref()])).into()
            }
        };
        let folders = self.options.library_folders.iter();
        folders.flat_map(|folder| names.iter().map(|name| folder.join(name))).collect()
    }

    fn run_path_arguments(&self) -> Vec<OsString> {
        let named = self.files.iter().copied().chain(self.options.link_arg.iter().map(Path::new));
        let searched = self.options.libraries.iter().filter_map(|library| {
            SharedLibrary::read(self.files_for(library).iter().find(|path| path.is_file())?, true)
        });
        let libraries: Vec<_> =
            named.filter_map(|path| SharedLibrary::read(path, false)).chain(searched).collect();
        shared_libraries::run_path_arguments(&libraries, self.executable_folder.as_deref())
    }

    /// Libraries come last, since a linker takes from one only what earlier files need.
    fn user_arguments(&self, scratch: &Path) -> Vec<OsString> {
        let joined = |flag: &str, value: &OsStr| OsString::from_iter([flag.as_ref(), value]);
        let (archives, objects): (Vec<&Path>, Vec<&Path>) =
            self.files.iter().partition(|file| LinkedKind::of(file) == Some(LinkedKind::Library));
        let files = objects.into_iter().chain(archives).flat_map(|file| {
            shared_libraries::by_name(file, scratch).unwrap_or_else(|| linked_files::arguments(file))
        });
        files
            .chain(self.options.link_arg.iter().cloned())
            .chain(self.options.library_folders.iter().map(|folder| joined("-L", folder.as_ref())))
            .chain(self.options.libraries.iter().map(|library| joined("-l", library)))
            .collect()
    }
}

/// The arguments that let a library find the program's public names, even one that only `dlopen` loads.
fn offer_public_names(object: &[u8], scratch: &Path) -> io::Result<Vec<OsString>> {
    let names = bareml_link::public_names(object).unwrap_or_default();
    if names.is_empty() {
        return Ok(Vec::new());
    }
    let names =
        String::from_iter(names.iter().map(|name| format!("  \"{}\";\n", String::from_utf8_lossy(name))));
    let list = scratch.join("public-names");
    fs::write(&list, format!("{{\n{names}}};\n"))?;
    Ok(vec!["-Xlinker".into(), OsString::from_iter(["--dynamic-list=".as_ref(), list.as_os_str()])])
}

fn write_object(object: Option<&[u8]>, folder: &Path) -> io::Result<Option<PathBuf>> {
    let path = folder.join("program.o");
    object.map(|bytes| fs::write(&path, bytes).map(|()| path)).transpose()
}

/// Only for `#include "..."`, since a library's header may have the name of one of the system's.
fn include_arguments(folder: Option<&Path>) -> impl Iterator<Item = &OsStr> {
    folder.into_iter().flat_map(|folder| ["-iquote".as_ref(), folder.as_os_str()])
}
