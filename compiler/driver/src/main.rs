//! The `bareml` command: the only part of the compiler that touches files.
#![forbid(unsafe_code)]

mod back_end;
mod c_header;
mod cli;
mod cm_tools;
mod codes;
mod commands;
mod depfile;
mod explain;
mod failure;
mod files;
mod flow_options;
mod flow_query;
mod front_end;
mod launch;
mod leftovers;
mod libraries;
mod library;
mod link;
mod linked_files;
mod manual;
mod memory;
mod mlton;
mod output;
mod passes;
mod render;
mod runtime;
mod script;
mod shared_libraries;
mod show_uses;
mod tools;

use clap::Parser;
use failure::Failure;
use std::backtrace::{Backtrace, BacktraceStatus};
use std::panic;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = script::as_run(mlton::as_subcommand(std::env::args_os().collect()));
    if let Err(failure) = mlton::check_for_mlton_options(&arguments) {
        return failure.report();
    }
    let cli::Cli { command, message_format } = cli::Cli::parse_from(arguments);
    render::set_format(message_format);
    memory::guard();
    supervise(|| commands::run(&command))
}

/// Runs `work` on a large stack, and turns its outcome or its panic into a message and a status.
fn supervise(work: impl Fn() -> Result<(), Failure> + Sync) -> ExitCode {
    panic::set_hook(Box::new(report_panic));
    let outcome = memory::on_large_stack(work).unwrap_or(Err(Failure::Panicked));
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn report_panic(info: &panic::PanicHookInfo<'_>) {
    if memory::has_caused(info) {
        memory::exhausted();
    }
    let mut message = info.payload_as_str().unwrap_or("panic").to_owned();
    if let Some(location) = info.location() {
        message += &format!(" ({location})");
    }
    let backtrace = Backtrace::capture();
    if backtrace.status() == BacktraceStatus::Captured {
        message += &format!("\n{backtrace}");
    }
    Failure::Internal(message).report();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bug_has_status_70() {
        assert_eq!(supervise(|| panic!("this test's own panic")), ExitCode::from(70));
        assert_eq!(supervise(|| Err(Failure::Internal("this test's own fault".into()))), ExitCode::from(70));
    }
}
