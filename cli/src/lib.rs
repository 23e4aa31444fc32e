//! The `perix` command as a library, so that the Python package can ship it too.

mod args;
mod cluster;
mod command;
mod failure;
mod file_progress;
mod input;
mod interrupt;
mod layout;
mod local;
mod output;
mod progress;
mod rules;
mod shapes;
mod shares;
mod summary;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

/// Runs a command line, whose first item is the program's name, and returns the exit code:
/// 0 done, 1 failed, 2 bad usage or input.
///
/// It prints, and handles the process's signals, so call it as a program's `main`.
pub fn run(args: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    match command::Cli::try_parse_from(args) {
        Ok(cli) => cli.run().map_or_else(failure::Failure::report, |()| 0),
        Err(usage) => {
            // A closed pipe changes nothing about the verdict on the flags.
            let _ = usage.print();
            if usage.use_stderr() { 2 } else { 0 }
        }
    }
}
