//! The `perix` command.

fn main() -> std::process::ExitCode {
    perix_cli::run(std::env::args_os()).into()
}
