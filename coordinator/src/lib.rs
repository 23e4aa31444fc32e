//! The coordinator of a Perix cluster: it keeps the jobs, and shares their tasks among workers.
//!
//! ```no_run
//! use perix_coordinator::{Config, Coordinator};
//!
//! let coordinator = Coordinator::start(Config::new("perix-state"))?;
//! println!("listening on {}", coordinator.address());
//! coordinator.stop();
//! # Ok::<(), perix_coordinator::Error>(())
//! ```
//!
//! Two parts have no I/O, clock or threads, so that faults can be simulated: the `scheduler`
//! decides who runs which task, and a `run` checks a job's outcomes and advances its search. Each
//! running job has a `runner` thread, which drives its run and writes to the `store`. The `hub`
//! joins these to the `rpc` services and the `http` routes.

mod clock;
mod config;
mod error;
mod history;
mod http;
mod hub;
mod keys;
mod listen;
mod memory;
mod rpc;
mod run;
mod runner;
#[doc(hidden)]
pub mod scheduler;
mod server;
#[cfg(test)]
mod simulation;
mod store;
mod timing;
mod tls;

pub use config::{Config, Limits};
pub use error::Error;
pub use keys::write_keys;
pub use server::Coordinator;
pub use store::StoreError;
