//! Compiles the C and assembly files of MLton's command line, each by itself and with its own options.

use super::invocation::{Invocation, Tool};
use crate::failure::Failure;
use crate::leftovers::Leftover;
use crate::{c_header, render, tools};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

/// The headers of MLton's own that C code includes for those types.
const HEADER_NAMES: [&str; 2] = ["ml-types.h", "export.h"];

/// `None` for a file that is not compiled by the C compiler.
pub fn tool_for(file: &Path) -> Option<Tool> {
    match file.extension()?.to_str()? {
        "c" => Some(Tool::Compiler),
        "s" | "S" => Some(Tool::Assembler),
        _ => None,
    }
}

pub struct CCompiler<'a> {
    invocation: &'a Invocation,
    /// Holds the headers and the objects.
    scratch: TempDir,
    _leftover: Leftover,
    compiled: usize,
}

impl<'a> CCompiler<'a> {
    pub fn new(invocation: &'a Invocation) -> Result<CCompiler<'a>, Failure> {
        let failure = |why| Failure::Input(format!("cannot use a temporary folder for compiling C: {why}"));
        let scratch = tempfile::tempdir().map_err(failure)?;
        let _leftover = Leftover::new(scratch.path());
        for name in HEADER_NAMES {
            fs::write(scratch.path().join(name), c_header::TYPES).map_err(failure)?;
        }
        Ok(CCompiler { invocation, scratch, _leftover, compiled: 0 })
    }

    /// Returns an object file, which lasts as long as `self`.
    pub fn compile(&mut self, file: &Path, tool: Tool) -> Result<PathBuf, Failure> {
        let Invocation { cc, target, debug, verbosity, .. } = self.invocation;
        let name: OsString = match cc.first() {
            Some(name) => name.clone(),
            None => {
                tools::default_linker(target).map_err(|lacking| tools::missing(target, [lacking]))?.into()
            }
        };
        self.compiled += 1;
        let object = self.scratch.path().join(format!("{}.o", self.compiled));
        let mut command = Command::new(&name);
        command
            .args(cc.iter().skip(1))
            // C that was written for MLton may count on its dialect, and on casts between pointers.
            .args(["-c", "-O2", "-std=gnu11", "-fno-strict-aliasing"])
            .args(self.invocation.library_form.map(|_| "-fPIC"))
            .args(debug.then_some("-g"))
            .args(self.invocation.options_for(tool))
            .args(["-I".as_ref(), self.scratch.path(), "-o".as_ref(), &object])
            .arg(Path::new(".").join(file))
            .stdin(Stdio::null());
        if *verbosity > 0 {
            render::to_stderr(&tools::command_line(&command));
        }
        let (name, file) = (name.display(), file.display());
        let ran = command
            .output()
            .map_err(|why| Failure::Input(format!("cannot run `{name}`, which compiles `{file}`: {why}")))?;
        let messages = String::from_utf8_lossy(&[ran.stdout, ran.stderr].concat()).trim_end().to_owned();
        if !ran.status.success() {
            let status = ran.status;
            return Err(Failure::Input(format!(
                "cannot compile `{file}`: `{name}` ended with {status}\n{messages}"
            )));
        }
        if !messages.is_empty() {
            render::remark(&messages);
        }
        Ok(object)
    }
}
