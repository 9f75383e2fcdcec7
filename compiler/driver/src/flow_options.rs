//! The options of `bareml flow`. The comments here are the text of `--help`.

use crate::failure::Failure;
use bareml_flow::Analysis;
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Args)]
pub struct QueryOptions {
    /// List the functions and constructors that can reach the innermost expression that starts here
    #[arg(long, value_name = "[FILE:]LINE:COL", value_parser = position)]
    at: Option<Position>,
    /// List the expressions that the value of the one here, or at --at, can reach
    #[arg(long, value_name = "[FILE:]LINE:COL", value_parser = position)]
    pub to: Option<Option<Position>>,
    /// Mark each top-level declaration as dynamic, static, or computed at compile time
    #[arg(long, conflicts_with_all = ["at", "to"])]
    pub binding_times: bool,
    /// Leave out the arms of cases and conditionals that no constructor can take
    #[arg(long, conflicts_with = "binding_times")]
    pub reachability: bool,
    /// The form of the answer; dot draws the call graph
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub format: Format,
    /// The analysis: simple, graph, 0cfa, types, types:N, let, poly, poly:simple or intersection [default:
    /// poly, or simple if that reaches the work limit]
    #[arg(long, value_name = "ANALYSIS")]
    pub flow: Option<Analysis>,
    /// Give up after this many steps of the analysis
    #[arg(long, value_name = "STEPS", default_value = "20000000", value_parser = clap::value_parser!(u64).range(1..=2_000_000_000))]
    pub work_limit: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Dot,
}

#[derive(Clone)]
pub struct Position {
    /// The end of a file's path. Without it, the program's last file is meant.
    pub file: Option<PathBuf>,
    pub line: usize,
    pub column: usize,
}

impl QueryOptions {
    /// The place that the question is about, if it is about one.
    pub fn position(&self) -> Result<Option<&Position>, Failure> {
        let usage = |message: &str| Err(Failure::Usage(message.into()));
        let position = match (&self.at, &self.to) {
            (Some(_), Some(Some(_))) => return usage("give a position to --at or to --to, not to both"),
            (None, Some(None)) => return usage("--to needs a position, its own or that of --at"),
            (_, Some(Some(position))) | (Some(position), _) => Some(position),
            (None, None) => None,
        };
        if self.format == Format::Dot && (position.is_some() || self.binding_times) {
            return usage(
                "--format dot draws the call graph, so it does not go with --at, --to or --binding-times",
            );
        }
        Ok(position)
    }
}

fn position(text: &str) -> Result<Position, String> {
    let mut parts = text.rsplitn(3, ':');
    let mut number = || parts.next().and_then(|part| part.parse().ok()).filter(|&number| number > 0);
    match (number(), number()) {
        (Some(column), Some(line)) => Ok(Position { file: parts.next().map(PathBuf::from), line, column }),
        _ => Err("expected a line and a column, both from 1, as in 12:5 or main.sml:12:5".into()),
    }
}
