//! Dials a coordinator, and explains why that failed.

use std::error::Error;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use tonic::transport::{Channel, Endpoint};
use tonic::{Code, Status};

use crate::{Key, KeyError, plain_text};

/// Where a coordinator listens, and is looked for, unless told otherwise.
pub const DEFAULT_ADDRESS: &str = "127.0.0.1:7374";

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(3);
const KEEPALIVE_TIMEOUT: Duration = Duration::from_secs(7);

/// Why there is no connection.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum DialError {
    #[error("{0:?} is not a coordinator's address; give HOST:PORT, such as {DEFAULT_ADDRESS}")]
    BadAddress(String),
    #[error(transparent)]
    Key(#[from] KeyError),
    #[error(
        "the key belongs to another cluster than the coordinator at {0}; use keys from one run of `perix keys`"
    )]
    ForeignKey(String),
    #[error("the coordinator at {0} does not use keys; leave out --key, or start it with one")]
    Unencrypted(String),
    #[error(
        "cannot reach a coordinator at {address}: {cause}; check the address, or start one with `perix coordinator`"
    )]
    Unreachable { address: String, cause: String },
}

/// A coordinator's address, and the key to show it.
#[derive(Clone, Debug)]
pub struct Target {
    address: String,
    endpoint: Endpoint,
}

impl Target {
    /// Checks the address, which is `HOST:PORT`, and the key.
    pub fn new(address: &str, key: Option<&Key>) -> Result<Self, DialError> {
        let scheme = if key.is_some() { "https" } else { "http" };
        let mut endpoint = Endpoint::from_shared(format!("{scheme}://{address}"))
            .ok()
            .filter(|endpoint| {
                let uri = endpoint.uri();
                matches!((uri.host(), uri.port()), (Some(host), Some(port))
                    if !host.is_empty() && address == format!("{host}:{}", port.as_str()))
            })
            .ok_or_else(|| DialError::BadAddress(address.to_owned()))?
            .connect_timeout(CONNECT_TIMEOUT)
            .http2_keep_alive_interval(KEEPALIVE_INTERVAL)
            .keep_alive_timeout(KEEPALIVE_TIMEOUT)
            .tcp_nodelay(true);
        if let Some(key) = key {
            let tls = key.client_tls().timeout(CONNECT_TIMEOUT);
            endpoint = endpoint.tls_config(tls).map_err(|_| key.damaged())?;
        }
        Ok(Self { address: address.to_owned(), endpoint })
    }

    /// The address, as it was given.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Makes one attempt. The channel dials again by itself if it breaks later.
    pub async fn connect(&self) -> Result<Channel, DialError> {
        self.endpoint.connect().await.map_err(|error| self.explain(&error))
    }

    /// Names the cause of a connection's failure, or of a call's for which [`is_transient`] holds.
    pub fn explain(&self, error: &(dyn Error + 'static)) -> DialError {
        let root = std::iter::successors(Some(error), |&error| error.source()).last();
        let cause = match root.unwrap_or(error) {
            root if root.is::<Status>() => root.downcast_ref().map_or("", Status::message).into(),
            root => root.to_string(),
        };
        let address = self.address.clone();
        // rustls's errors arrive inside an io::Error, which passes on only their text.
        if cause.contains("invalid peer certificate") {
            DialError::ForeignKey(address)
        } else if cause.contains("UnrecognisedName") || cause.contains("received corrupt message") {
            DialError::Unencrypted(address)
        } else {
            DialError::Unreachable { address, cause: plain_text(&cause, 500) }
        }
    }
}

/// Whether a call failed on the way, rather than being refused, so that it is worth repeating.
pub fn is_transient(status: &Status) -> bool {
    use Code::{Cancelled, DeadlineExceeded, Internal, Unavailable, Unknown};
    matches!(status.code(), Unavailable | Unknown | Cancelled | Internal | DeadlineExceeded)
}

/// How long to wait after `failures` attempts in a row: it doubles up to 3 s, and is jittered so
/// that a restarted coordinator is not dialled by everyone at once.
pub fn backoff(failures: u32) -> Duration {
    let ceiling = (50u64 << failures.min(6)).min(3000);
    Duration::from_millis(ceiling - RandomState::new().hash_one(failures) % (ceiling / 2))
}
