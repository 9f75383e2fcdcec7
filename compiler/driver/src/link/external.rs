//! Links by way of a C compiler for the target.

use crate::cli::LinkOptions;
use crate::failure::Failure;
use crate::leftovers::Leftover;
use crate::linked_files::{self, LinkedKind};
use crate::runtime::Runtime;
use crate::shared_libraries::{self, SharedLibrary};
use crate::{render, tools};
use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// What follows the runtime in every link. Before glibc 2.34, `dlsym` is in a library of its own.
pub const FLAGS: [&str; 3] = ["-lm", "-ldl", "-Wl,--gc-sections"];

pub struct External<'a> {
    pub command: PathBuf,
    pub files: Vec<&'a Path>,
    pub options: &'a LinkOptions,
    /// Where the executable will be, if it is to stay anywhere.
    pub executable_folder: Option<PathBuf>,
}

impl External<'_> {
    /// Returns the contents of the executable. Without `object`, the program is in one of the files.
    pub fn link(&self, object: Option<&[u8]>, runtime: &Runtime, debug: bool) -> Result<Vec<u8>, Failure> {
        let scratch_failure =
            |why| Failure::Input(format!("cannot use a temporary folder for linking: {why}"));
        let folder = tempfile::tempdir().map_err(scratch_failure)?;
        let [object_path, executable_path] = ["program.o", "program"].map(|name| folder.path().join(name));
        let _leftover = Leftover::new(folder.path());
        object.map(|bytes| fs::write(&object_path, bytes)).transpose().map_err(scratch_failure)?;
        let runtime_path = runtime.temporary_file(folder.path()).map_err(scratch_failure)?;
        let offer = object
            .filter(|_| !self.options.link_static)
            .map(|object| offer_public_names(object, folder.path()));
        let offer = offer.transpose().map_err(scratch_failure)?.unwrap_or_default();

        let name = self.command.display();
        let mut command = Command::new(&self.command);
        command
            .args(&self.options.linker_arguments)
            // The level is for C files, and comes first so that a --link-arg can change it.
            .arg("-O2")
            .args(object.map(|_| &object_path))
            .args(object.map(|_| &runtime_path))
            .args(self.user_arguments(folder.path()))
            // A library must follow the object that needs it.
            .args(object.is_none().then_some(&runtime_path))
            .args(if self.options.link_static { vec!["-static".into()] } else { self.run_path_arguments() })
            .args(offer)
            .args(FLAGS)
            .args([if debug { "-g" } else { "-Wl,--strip-debug" }, "-o"])
            .arg(&executable_path)
            .stdin(Stdio::null());
        if self.options.shows_command {
            render::to_stderr(&tools::command_line(&command));
        }
        let linked = command
            .output()
            .map_err(|why| Failure::Input(format!("cannot run `{name}`, which links the program: {why}")))?;
        let messages =
            String::from_utf8_lossy(&[linked.stdout, linked.stderr].concat()).trim_end().to_owned();
        if !linked.status.success() {
            return Err(Failure::Input(format!(
                "linking failed: `{name}` ended with {}\n{messages}",
                linked.status
            )));
        }
        if !messages.is_empty() {
            render::remark(&messages);
        }
        fs::read(&executable_path)
            .map_err(|why| Failure::Input(format!("`{name}` made no executable: {why}")))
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
fn offer_public_names(object: &[u8], scratch: &Path) -> std::io::Result<Vec<OsString>> {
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
