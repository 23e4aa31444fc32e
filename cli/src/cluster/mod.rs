//! The commands of a cluster: the two daemons, their keys, and the clients.

mod daemons;
mod listing;
mod submit;
mod watch;

use std::path::PathBuf;

use clap::{Args, Subcommand};
use perix_client::{Client, DEFAULT_ADDRESS};

use crate::failure::{Failure, Result};

#[derive(Subcommand)]
pub(crate) enum Command {
    Coordinator(daemons::Coordinator),
    Worker(daemons::Worker),
    Keys(daemons::Keys),
    Submit(Box<submit::Submit>),
    /// List a cluster's jobs
    #[command(after_help = "Example:\n  perix jobs --coordinator lab1:7374 --key client.pem")]
    Jobs(listing::ListArgs),
    /// List a cluster's workers
    #[command(after_help = "Example:\n  perix workers --coordinator lab1:7374 --key client.pem")]
    Workers(listing::ListArgs),
    /// Follow a job's generations until it ends
    #[command(after_help = "Example:\n  perix watch 7 --json > progress.jsonl")]
    Watch(JobArgs),
    Result(submit::Fetch),
    /// Stop a job, and keep its best answer so far
    #[command(after_help = "Example:\n  perix cancel 7 && perix result 7 --out parts.npy")]
    Cancel(JobArgs),
    Delete(listing::Delete),
    /// Succeed if a coordinator is serving; the key may be of any role
    #[command(after_help = "Example:\n  perix health --key coordinator.pem")]
    Health(ConnectArgs),
}

pub(crate) fn run(command: Command) -> Result {
    match command {
        Command::Coordinator(coordinator) => coordinator.run(),
        Command::Worker(worker) => worker.run(),
        Command::Keys(keys) => keys.run(),
        Command::Submit(submit) => submit.run(),
        Command::Jobs(args) => listing::jobs(&args),
        Command::Workers(args) => listing::workers(&args),
        Command::Watch(args) => watch::run(&args),
        Command::Result(fetch) => fetch.run(),
        Command::Cancel(args) => listing::cancel(&args),
        Command::Delete(delete) => delete.run(),
        Command::Health(args) => {
            perix_client::check_health(&args.coordinator, args.key.as_deref())?;
            crate::terminal::print("serving")
        }
    }
}

/// How to reach the coordinator.
#[derive(Args)]
#[command(next_help_heading = "Cluster")]
pub(crate) struct ConnectArgs {
    /// The coordinator's address
    #[arg(long, value_name = "HOST:PORT", env = variable("PERIX_COORDINATOR"))]
    #[arg(default_value = DEFAULT_ADDRESS)]
    coordinator: String,
    /// This role's file from `perix keys`, if the cluster uses keys
    #[arg(long, value_name = "FILE", env = variable("PERIX_KEY"))]
    key: Option<PathBuf>,
}

impl ConnectArgs {
    fn connect(&self) -> Result<Client> {
        Ok(Client::connect(&self.coordinator, self.key.as_deref())?)
    }
}

/// An environment variable for a flag to fall back on. One that is empty counts as unset.
fn variable(name: &'static str) -> Option<&'static str> {
    std::env::var_os(name).is_none_or(|value| !value.is_empty()).then_some(name)
}

/// One job of a cluster.
#[derive(Args)]
pub(crate) struct JobArgs {
    /// The job's number
    id: u64,
    /// Print JSON, one object to a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    cluster: ConnectArgs,
}

macro_rules! exit_codes {
    ($($error:ty),+) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                if error.is_bad_input() { Self::bad_input(error) } else { Self::failed(error) }
            }
        }
    )+};
}
exit_codes!(perix_client::Error, perix_coordinator::Error, perix_worker::Error);
