//! What `--http` serves: the status page and metrics. The routes read the cluster through the
//! hub's snapshots, and change nothing.

mod access;
mod assets;
mod connections;
mod downloads;
mod metrics;
pub(crate) mod password;
mod pictures;
mod refusal;
mod status;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use axum::Router;
use axum::http::StatusCode;
use axum::middleware::from_fn_with_state;
use axum::routing::get;
use perix_core::{Partition, Problem};
use perix_formats::frame::Frame;
use perix_proto::{decode_answer, wire};
use tokio::net::TcpListener;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

pub(crate) use access::Access;
use refusal::Refusal;

use crate::StoreError;
use crate::hub::Hub;
use crate::memory::Claim;
use crate::scheduler::JobId;
use crate::store::Kind;

/// A label for each cell, and the file that is made of them.
const FILE_BYTES_PER_CELL: u64 = 12;

/// Serves until the runtime stops.
pub(crate) async fn serve(listener: TcpListener, hub: Arc<Hub>, access: Access) {
    let tls = access.tls();
    let site = Site {
        hub: Arc::clone(&hub),
        pictures: pictures::Cache::default(),
        reads: Lane::new(4),
        renders: Lane::new(1),
        downloads: Lane::new(2),
    };
    let router = Router::new()
        .route("/", get(assets::index))
        .route("/assets/{name}", get(assets::serve))
        .route("/api/status", get(status::cluster))
        .route("/api/jobs/{id}", get(status::job))
        .route("/jobs/{id}/picture.png", get(pictures::large))
        .route("/jobs/{id}/thumbnail.png", get(pictures::small))
        .route("/jobs/{id}/{file}", get(downloads::serve))
        .route(metrics::PATH, get(metrics::serve).with_state(hub))
        .fallback(async || Refusal::no_such_page())
        .layer(from_fn_with_state(Arc::new(access), access::guard))
        .with_state(Arc::new(site));
    connections::accept(listener, router, tls).await;
}

/// Each kind of slow work has a lane, so that none holds up another, and together they take few of
/// the blocking threads that clients and workers need too.
struct Site {
    hub: Arc<Hub>,
    pictures: pictures::Cache,
    reads: Lane,
    renders: Lane,
    downloads: Lane,
}

struct Lane(Arc<Semaphore>);

impl Lane {
    fn new(width: usize) -> Self {
        Self(Arc::new(Semaphore::new(width)))
    }

    /// Waits for a turn, and then runs `work` off the asynchronous threads.
    async fn run<T: Send + 'static>(
        &self,
        site: &Arc<Site>,
        work: impl FnOnce(&Site) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        Ok(self.run_and_stay(site, work).await?.0)
    }

    /// The same, but the turn lasts until the permit is dropped. The work holds it meanwhile, so a
    /// caller that goes away does not let another start early.
    async fn run_and_stay<T: Send + 'static>(
        &self,
        site: &Arc<Site>,
        work: impl FnOnce(&Site) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<(T, OwnedSemaphorePermit), Refusal> {
        let turn = Arc::clone(&self.0).acquire_owned().await.map_err(Refusal::fault)?;
        let site = Arc::clone(site);
        let work = tokio::task::spawn_blocking(move || Ok((work(&site)?, turn)));
        work.await.map_err(Refusal::fault)?
    }
}

/// A job's answer, or else its best partition at the last checkpoint, about a second ago.
struct Best {
    problem: Problem,
    partition: Partition,
    _claim: Claim,
}

impl Site {
    /// `cells` says how many the file or picture holds a label for.
    fn best(&self, id: JobId, cells: fn(&wire::Job) -> u64) -> Result<Best, Refusal> {
        let store = &self.hub.store;
        let job = self.hub.job(id)?.ok_or_else(|| Refusal::no_such_job(id))?;
        let (pieces, labels) = (store.problem(id)?, store.labels(id)?);
        let needed =
            store.memory(id)?.saturating_add(cells(&job).saturating_mul(FILE_BYTES_PER_CELL));
        let _claim = (self.hub.memory.claim("this file", needed))
            .map_err(|shortage| Refusal::new(StatusCode::SERVICE_UNAVAILABLE, shortage))?;
        let problem = job.decode_problem(&pieces).map_err(Refusal::fault)?;
        let partition = decode_answer(&problem, &labels).map_err(|_| Refusal::no_partition(id))?;
        Ok(Best { problem, partition, _claim })
    }

    /// The coordinates that `perix submit` keeps with a job. Another client may keep anything.
    fn frame(&self, id: JobId) -> Result<Frame, StoreError> {
        let piece = |number| self.hub.store.piece(id, Kind::Attachment, number).transpose();
        let pieces: Vec<_> = (0..).map_while(piece).collect::<Result<_, _>>()?;
        Ok(serde_json::from_slice(&pieces.concat()).unwrap_or_default())
    }
}
