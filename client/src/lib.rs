//! A blocking client for a Perix cluster.
//!
//! ```no_run
//! use perix_client::{Client, Waiter};
//! use perix_core::{Domain, Options, Problem};
//!
//! let problem = Problem::new(Domain::rectangle(200, 300)?, 48)?;
//! let client = Client::connect("127.0.0.1:7374", None)?;
//! let id = client.submit(&problem, &Options::default(), "basin", &[])?;
//! Waiter::new().on_progress(|progress| println!("{progress:?}")).wait(&client, id)?;
//! println!("{}", client.result(id)?.report.figures.edge_cut);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It has threads of its own, and must not be used from asynchronous code.

mod attachment;
mod calls;
mod error;
mod transfer;
mod waiter;

pub use attachment::attachment;
pub use calls::{Client, check_health};
pub use error::Error;
pub use perix_proto::v1::{Job, JobState, Worker};
#[doc(hidden)]
pub use perix_proto::wire;
pub use perix_proto::{DEFAULT_ADDRESS, MAX_ATTACHMENT_BYTES};
pub use transfer::JobResult;
pub use waiter::Waiter;
