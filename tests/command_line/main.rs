//! Tests of the `bareml` command, as a user runs it.

mod basis_equality;
mod bench;
mod big_integers;
mod building;
mod built_in_linker;
mod c_library;
mod callbacks;
mod cm;
mod debugging;
mod diagnostics;
mod embedding;
mod entry_points;
mod file_names;
mod flow;
mod growth;
mod installing;
mod libraries;
mod limits;
mod line_directives;
mod linking;
#[path = "../harness/machines.rs"]
mod machines;
mod memory_limits;
mod messages;
mod mlton_mode;
mod narrowing;
mod projects;
mod representations;
mod scripts;
mod shared_libraries;
mod surroundings;
mod syslog;
mod targets;
mod uses;

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use tempfile::TempDir;

const HELLO: &str = "val () = print \"hello\\n\"\n";

/// A temporary folder to run commands in.
struct Folder(TempDir);

#[derive(Debug)]
struct Ran {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Temporary files go to this folder too, so that a test sees any that are left.
    fn run(&self, command: &mut Command) -> Ran {
        let output = command.current_dir(self.0.path()).env("TMPDIR", self.0.path()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// In `line`, `$bareml` is the compiler.
    fn shell(&self, line: &str) -> Ran {
        self.run(Command::new("bash").args(["-c", line]).env("bareml", env!("CARGO_BIN_EXE_bareml")))
    }

    fn bareml(&self, arguments: &[&str]) -> Ran {
        self.run(Command::new(env!("CARGO_BIN_EXE_bareml")).args(arguments))
    }
}

impl Ran {
    /// Asserts a silent success, and returns the standard output.
    #[track_caller]
    fn succeeds(self) -> String {
        assert!(self.status == Some(0) && self.stderr.is_empty(), "{:?}\n{}", self.status, self.stderr);
        self.stdout
    }

    #[track_caller]
    fn fails(self, status: i32, messages: &[&str]) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), ""), "{}", self.stderr);
        for message in messages {
            assert!(self.stderr.contains(message), "no `{message}` in\n{}", self.stderr);
        }
    }
}
