//! The options of `bareml bench`. The comments here are the text of `--help`.

use clap::{Args, ValueEnum, value_parser};
use std::path::PathBuf;

#[derive(Args)]
pub struct Options {
    /// A folder of programs: NAME.sml, NAME.mlb or NAME/NAME.mlb, each with its output in NAME.out if that is known
    #[arg(value_name = "DIR", default_value = "bench-programs")]
    pub folder: PathBuf,
    /// Where to write results.md, results.json and results.svg
    #[arg(short, long, value_name = "DIR", default_value = "bench-results")]
    pub output: PathBuf,
    /// The built-in configurations to compare: specialized, shared, coerce, boxed, O0
    /// [default: the first four, unless there is a --config]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub compare: Vec<String>,
    /// Also compare a configuration of your own, such as 'no-inline=--skip inline'
    #[arg(long, value_name = "NAME=FLAGS")]
    pub config: Vec<String>,
    /// Build flags for every configuration of bareml
    #[arg(
        long,
        value_name = "FLAGS",
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    pub flags: String,
    /// Also compare these compilers, where they are installed. gcc builds the NAME.c beside a program
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub peer: Vec<Peer>,
    /// The configuration that ratios are taken to [default: boxed if it is compared, else the first]
    #[arg(long, value_name = "NAME")]
    pub baseline: Option<String>,
    /// Measure only the programs with these names
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub only: Vec<String>,
    /// How many times to run each build
    #[arg(long, value_name = "N", default_value = "5", value_parser = value_parser!(u16).range(1..))]
    pub runs: u16,
    /// Give each program the size in its `(* quick size: N *)` line, and expect NAME.quick.out
    #[arg(long)]
    pub quick: bool,
    /// The time that the table and the chart show. CPU time is steadier on a busy machine
    #[arg(long, default_value = "wall")]
    pub clock: Clock,
    /// Give up on a build or a run after this long
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = value_parser!(u32).range(1..))]
    pub timeout: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Peer {
    Polyml,
    Mlton,
    Gcc,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Clock {
    Wall,
    Cpu,
}

impl Clock {
    pub fn name(self) -> &'static str {
        match self {
            Clock::Wall => "wall",
            Clock::Cpu => "CPU",
        }
    }
}
