//! Pictures of the jobs' best partitions. Each is drawn once, however many browsers show it.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::{Path, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use perix_formats::picture::Picture;
use perix_proto::wire;

use super::{Refusal, Site};
use crate::hub::Hub;
use crate::scheduler::JobId;

/// The longest sides, in pixels.
const LARGE: u32 = 1440;
const SMALL: u32 = 160;

const MAX_CACHED_BYTES: usize = 32 << 20;
const MAX_CACHED_PICTURES: usize = 512;

/// Tells apart the partitions that a job saves: at its checkpoints, and at its end.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Saved {
    pub edge_cut: u64,
    /// Known for an answer, and where they are minimised.
    pub halo_cells: Option<u64>,
    pub is_answer: bool,
}

impl Saved {
    pub(crate) fn read(hub: &Hub, id: JobId) -> Result<Self, Refusal> {
        let stored = hub.store.job(id)?.ok_or_else(|| Refusal::no_such_job(id))?;
        Self::of(&stored).ok_or_else(|| Refusal::no_partition(id))
    }

    /// Takes the job as the store has it, which may be behind the running search.
    pub(crate) fn of(stored: &wire::Job) -> Option<Self> {
        let is_answer = stored.has_ended();
        let edge_cut =
            if is_answer { stored.report?.edge_cut } else { stored.progress?.edge_cut? };
        Some(Self { edge_cut, halo_cells: stored.halo_cells(), is_answer })
    }
}

pub(super) async fn large(State(site): State<Arc<Site>>, Path(id): Path<u64>) -> Response {
    serve(&site, (JobId(id), LARGE)).await.into_response()
}

pub(super) async fn small(State(site): State<Arc<Site>>, Path(id): Path<u64>) -> Response {
    serve(&site, (JobId(id), SMALL)).await.into_response()
}

async fn serve(site: &Arc<Site>, slot: Slot) -> Result<impl IntoResponse + use<>, Refusal> {
    let look = move |site: &Site| Ok(site.pictures.get(slot, Saved::read(&site.hub, slot.0)?));
    let png = match site.reads.run(site, look).await? {
        Some(png) => png,
        None => site.renders.run(site, move |site| draw(site, slot)).await?,
    };
    Ok(([(CONTENT_TYPE, "image/png")], png))
}

fn draw(site: &Site, slot @ (id, size): Slot) -> Result<Bytes, Refusal> {
    // A request that was ahead in the lane may have drawn it.
    let saved = Saved::read(&site.hub, id)?;
    if let Some(png) = site.pictures.get(slot, saved) {
        return Ok(png);
    }
    let (best, frame) = (site.best(id, cells_shown)?, site.frame(id)?);
    let picture = Picture::new(&best.partition, &frame).per_node(best.problem.per_node());
    let png = Bytes::from(picture.size(Some(size)).png());
    tracing::debug!(job = id.0, size, bytes = png.len(), "drew a picture");
    site.pictures.put(slot, saved, png.clone());
    Ok(png)
}

/// A volume's picture has only slices, with a label for each pixel.
pub(super) fn cells_shown(job: &wire::Job) -> u64 {
    const PIXELS: u64 = 2048 * 2048;
    job.layers().map_or(job.size(), |_| job.size().min(PIXELS))
}

/// A job, and a size.
type Slot = (JobId, u32);

/// The latest picture in each slot, the least recently used first.
#[derive(Default)]
pub(super) struct Cache(Mutex<VecDeque<(Slot, Saved, Bytes)>>);

impl Cache {
    fn lock(&self) -> MutexGuard<'_, VecDeque<(Slot, Saved, Bytes)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn get(&self, slot: Slot, saved: Saved) -> Option<Bytes> {
        let mut entries = self.lock();
        let place = entries.iter().position(|entry| (entry.0, entry.1) == (slot, saved))?;
        let entry = entries.remove(place)?;
        entries.push_back(entry.clone());
        Some(entry.2)
    }

    fn put(&self, slot: Slot, saved: Saved, png: Bytes) {
        let mut entries = self.lock();
        entries.retain(|entry| entry.0 != slot);
        entries.push_back((slot, saved, png));
        while entries.len() > MAX_CACHED_PICTURES
            || entries.iter().map(|entry| entry.2.len()).sum::<usize>() > MAX_CACHED_BYTES
        {
            entries.pop_front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cache_drops_stale_pictures_and_then_the_least_used() {
        let (cache, png) = (Cache::default(), Bytes::from(vec![0; MAX_CACHED_BYTES / 2]));
        let [old, new] =
            [9, 8].map(|edge_cut| Saved { edge_cut, halo_cells: None, is_answer: false });
        let [a, b, c] = [1, 2, 3].map(|id| (JobId(id), LARGE));
        cache.put(a, old, png.clone());
        assert!(cache.get(a, new).is_none());
        cache.put(a, new, png.clone());
        assert!(cache.get(a, old).is_none());
        cache.put(b, new, png.clone());
        assert!(cache.get(a, new).is_some());
        cache.put(c, new, png);
        assert_eq!([a, b, c].map(|slot| cache.get(slot, new).is_some()), [true, false, true]);

        (0..2000).for_each(|id| cache.put((JobId(id), SMALL), new, Bytes::new()));
        assert_eq!(cache.lock().len(), MAX_CACHED_PICTURES);
    }
}
