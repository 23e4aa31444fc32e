//! The list of commands.

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::failure::Result;
use crate::layout::Layout;
use crate::local::{Check, Draw, Solve};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  perix solve 200x300 --parts 48 --out parts.png
  perix solve ocean.nc --var mask --periodic x --parts 256 --out parts.nc
  perix layout topog.nc --model mom6 --parts 480 --periodic x --out mask_table
  perix check ocean.nc ocean.graph.part.256 --var mask --periodic x

Exit codes: 0 done, 1 failed, 2 bad usage or input.";

/// Splits a grid among processors, with balanced loads and the least boundary.
#[derive(Parser)]
#[command(name = "perix", bin_name = "perix", version, after_help = EXAMPLES, max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(Solve),
    Layout(Layout),
    Check(Check),
    Draw(Draw),
    #[command(flatten)]
    Cluster(crate::cluster::Command),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(perix completions bash)", display_order = 100)]
    Completions {
        /// The shell to complete in
        shell: Shell,
    },
}

impl Cli {
    pub(crate) fn run(self) -> Result {
        match self.command {
            Command::Solve(solve) => solve.run(),
            Command::Layout(layout) => layout.run(),
            Command::Check(check) => check.run(),
            Command::Draw(draw) => draw.run(),
            Command::Cluster(command) => crate::cluster::run(command),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "perix", &mut script);
                terminal::print(String::from_utf8_lossy(&script).trim_end())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn the_manual_has_every_command_and_flag() {
        let pages =
            [include_str!("../../docs/cli.md"), include_str!("../../docs/models.md")].concat();
        let words: Vec<_> = pages.split(|it: char| !it.is_alphanumeric() && it != '-').collect();
        let mut missing = Vec::new();
        for command in Cli::command().get_subcommands() {
            let flags =
                command.get_arguments().filter_map(|it| Some(format!("--{}", it.get_long()?)));
            missing.extend(flags.chain([command.to_string()]).filter(|it| !words.contains(&&**it)));
        }
        assert!(missing.is_empty(), "add {missing:?} to docs/cli.md");
    }
}
