//! The ways of building a program that are compared.

use crate::Error;
use crate::options::{Options, Peer};
use crate::progress::note;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// Names and build flags. The representations come first, and are the default.
const BUILT_IN: [(&str, &str); 5] = [
    ("specialized", "--repr specialized"),
    ("shared", "--repr shared"),
    ("coerce", "--repr coerce"),
    ("boxed", "--repr boxed"),
    ("O0", "-O0"),
];
const REPRESENTATIONS: usize = 4;

pub struct Configuration {
    pub name: String,
    pub flags: Vec<String>,
    /// Absent for bareml.
    pub peer: Option<Peer>,
    compiler: PathBuf,
}

/// The configurations, and the position of the baseline among them.
pub fn choose(options: &Options, compiler: &Path) -> Result<(Vec<Configuration>, usize), Error> {
    let mut named: Vec<_> = options.compare.iter().map(|name| built_in(name)).collect::<Result<_, _>>()?;
    for config in &options.config {
        let is_name = |name: &str| !name.is_empty() && !name.contains(|c: char| c.is_control() || c == '|');
        let parts = config.split_once('=').filter(|(name, _)| is_name(name));
        named.push(parts.ok_or_else(|| Error::Usage(format!("--config needs NAME=FLAGS, not `{config}`")))?);
    }
    if named.is_empty() {
        named.extend(&BUILT_IN[..REPRESENTATIONS]);
    }
    let mut all = Vec::new();
    for (name, flags) in named {
        let flags = [words(flags)?, words(&options.flags)?].concat();
        all.push(Configuration { name: name.into(), flags, peer: None, compiler: compiler.into() });
    }
    all.extend(options.peer.iter().filter_map(|&peer| installed(peer)));
    let position = |name: &str| all.iter().position(|configuration| configuration.name == name);
    if let Some((_, twin)) = all.iter().enumerate().find(|(index, own)| position(&own.name) != Some(*index)) {
        return Err(Error::Usage(format!("two configurations are named `{}`", twin.name)));
    }
    let baseline = match &options.baseline {
        None => position("boxed").unwrap_or(0),
        Some(name) => position(name)
            .ok_or_else(|| Error::Usage(format!("the baseline `{name}` is not among those compared")))?,
    };
    Ok((all, baseline))
}

fn built_in(name: &str) -> Result<(&str, &str), Error> {
    BUILT_IN.into_iter().find(|known| known.0 == name).ok_or_else(|| {
        let names = BUILT_IN.map(|known| known.0).join(", ");
        Error::Usage(format!("there is no configuration `{name}`; choose from {names}, or use --config"))
    })
}

fn words(flags: &str) -> Result<Vec<String>, Error> {
    shlex::split(flags).ok_or_else(|| Error::Usage(format!("a quote is not closed in `{flags}`")))
}

fn installed(peer: Peer) -> Option<Configuration> {
    let (name, command, flags): (_, _, &[&str]) = match peer {
        Peer::Polyml => ("polyml", "polyc", &[]),
        // Its `int` has 32 bits otherwise.
        Peer::Mlton => ("mlton", "mlton", &["-default-type", "int64", "-default-type", "word64"]),
        // A product and a sum must each be rounded, as they are in Standard ML.
        Peer::Gcc => ("gcc", "gcc", &["-O3", "-ffp-contract=off"]),
    };
    let path = env::var_os("PATH").unwrap_or_default();
    let Some(compiler) =
        env::split_paths(&path).map(|folder| folder.join(command)).find(|file| file.is_file())
    else {
        note(&format!("leaving out {name}: `{command}` is not installed"));
        return None;
    };
    let flags = flags.iter().map(ToString::to_string).collect();
    Some(Configuration { name: name.into(), flags, peer: Some(peer), compiler })
}

impl Configuration {
    /// Poly/ML cannot read ML Basis files, and gcc needs the program's twin in C.
    pub fn can_build(&self, source: &Path) -> bool {
        match self.peer {
            Some(Peer::Polyml) => !crate::suite::has_extension(source, "mlb"),
            Some(Peer::Gcc) => source.with_extension("c").is_file(),
            Some(Peer::Mlton) | None => true,
        }
    }

    /// Poly/ML's executables hold its whole compiler, so their size says nothing about the program.
    pub fn has_code_size(&self) -> bool {
        self.peer != Some(Peer::Polyml)
    }

    pub fn build_command(&self, source: &Path, executable: &Path) -> io::Result<Command> {
        let mut command = Command::new(&self.compiler);
        match self.peer {
            None => command.arg("build").arg(source).args(&self.flags).arg("-o").arg(executable),
            Some(Peer::Mlton) => command.args(&self.flags).arg("-output").arg(executable).arg(source),
            Some(Peer::Gcc) => {
                command.args(&self.flags).arg(source.with_extension("c")).arg("-lm").arg("-o").arg(executable)
            }
            Some(Peer::Polyml) => {
                let wrapper = executable.with_extension("sml");
                fs::write(&wrapper, include_str!("polyml.sml"))?;
                command.env("BENCH_SOURCE", source).arg("-o").arg(executable).arg(wrapper)
            }
        };
        Ok(command)
    }
}
