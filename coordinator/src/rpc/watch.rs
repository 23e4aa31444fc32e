//! Streams a job's progress. A message is made only when there is room to send it, so a slow
//! watcher gets the latest state, and nothing queues for it.

use std::sync::Arc;
use std::time::Duration;

use perix_proto::wire;
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use tokio_stream::wrappers::ReceiverStream;
use tonic::Status;

use super::{no_such_job, stopping, store_failure};
use crate::hub::Hub;
use crate::scheduler::JobId;

/// Quick generations are sent in batches this far apart. A job's end is sent at once.
const MIN_INTERVAL: Duration = Duration::from_millis(50);

/// A message goes this often with no new generation, to show the clock and the workers.
const MAX_INTERVAL: Duration = Duration::from_millis(500);

type Update = Result<wire::WatchResponse, Status>;

pub(super) fn open(
    hub: &Arc<Hub>,
    request: wire::WatchRequest,
) -> Result<ReceiverStream<Update>, Status> {
    let permit = Arc::clone(&hub.watchers).try_acquire_owned().map_err(|_| {
        Status::resource_exhausted(format!(
            "the coordinator is at its limit of {} watchers; job {} is not affected, so try again later",
            hub.limits.watchers, request.id
        ))
    })?;
    let (hub, (sender, updates)) = (Arc::clone(hub), mpsc::channel(1));
    tokio::spawn(async move {
        tokio::select! {
            () = follow(&hub, request, &sender) => {}
            () = sender.closed() => {}
            () = hub.stopping.cancelled() => {
                let _ = sender.send(Err(stopping())).await;
            }
        }
        drop(permit);
    });
    Ok(ReceiverStream::new(updates))
}

async fn follow(hub: &Arc<Hub>, request: wire::WatchRequest, sender: &mpsc::Sender<Update>) {
    let (id, mut generation) = (JobId(request.id), request.after_generation);
    while let Ok(room) = sender.reserve().await {
        let view = hub.subscribe(id);
        let update = latest(hub, id, generation).await;
        let goes_on = update.as_ref().is_ok_and(|update| {
            generation = update.history.last().map_or(generation, |point| point.generation);
            update.job.as_ref().is_some_and(|job| !job.has_ended())
        });
        room.send(update);
        if !goes_on {
            return;
        }
        let Some(mut view) = view else {
            sleep(MIN_INTERVAL).await;
            continue;
        };
        let retired = view.borrow().retired.clone();
        let _ = timeout(MIN_INTERVAL, retired.cancelled()).await;
        let _ = timeout(MAX_INTERVAL, view.changed()).await;
    }
}

async fn latest(hub: &Arc<Hub>, id: JobId, generation: u64) -> Update {
    if let Some(update) = hub.live_update(id, generation) {
        return Ok(update);
    }
    let stored = hub.blocking(move |hub| hub.update(id, generation)).await;
    stored.map_err(store_failure)?.ok_or_else(|| no_such_job(id))
}
