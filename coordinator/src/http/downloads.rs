//! A job's partition as a file, with the bytes that `perix result --out` would write.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_LENGTH, CONTENT_TYPE};
use axum::response::IntoResponse;
use bytes::Bytes;
use perix_formats::write::{Export, Format};
use perix_proto::wire;
use tokio::sync::{OwnedSemaphorePermit, mpsc};
use tokio_stream::wrappers::ReceiverStream;

use super::pictures::{Saved, cells_shown};
use super::{Best, Refusal, Site};
use crate::scheduler::JobId;

const EXTENSIONS: [&str; 16] = [
    "npy",
    "nc",
    "tif",
    "asc",
    "csv",
    "txt",
    "raw",
    "nii",
    "vti",
    "png",
    "svg",
    "part",
    "labelList",
    "json",
    "boxes.csv",
    "boxes.json",
];

const CHUNK_BYTES: usize = 64 << 10;

/// A reader that takes nothing for this long is cut off, to free its turn and the file's memory.
const STALL: Duration = Duration::from_secs(30);

pub(super) async fn serve(
    State(site): State<Arc<Site>>,
    Path((id, name)): Path<(u64, String)>,
) -> Result<impl IntoResponse, Refusal> {
    let wanted = name.strip_prefix("result.");
    let extension = EXTENSIONS.into_iter().find(|&extension| Some(extension) == wanted);
    let (extension, format) = extension.zip(Format::of_path(name.as_ref())).ok_or_else(|| {
        let message = format!("Ask for result.EXT, where EXT is one of {}.", EXTENSIONS.join(", "));
        Refusal::new(StatusCode::NOT_FOUND, message)
    })?;
    let write = move |site: &Site| write(site, JobId(id), extension, format);
    let ((name, bytes), turn) = site.downloads.run_and_stay(&site, write).await?;
    let headers = [
        (CONTENT_TYPE, "application/octet-stream".to_owned()),
        (CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\"")),
        (CONTENT_LENGTH, bytes.len().to_string()),
    ];
    Ok((headers, trickle(bytes, turn)))
}

/// The file's name, which holds no text of a user's, and its bytes.
fn write(
    site: &Site,
    id: JobId,
    extension: &str,
    format: Format,
) -> Result<(String, Vec<u8>), Refusal> {
    let saved = Saved::read(&site.hub, id)?;
    let Best { problem, partition, _claim } = match format {
        Format::Png | Format::Svg => site.best(id, cells_shown)?,
        _ => site.best(id, wire::Job::size)?,
    };
    let frame = site.frame(id)?;
    let export = Export::new(problem.domain(), &partition, &frame).map_err(Refusal::fault)?;
    let bytes = export.for_problem(&problem).to_bytes(format).map_err(|cause| {
        Refusal::new(StatusCode::CONFLICT, format!("Cannot write {format}: {cause}"))
    })?;
    let stage = if saved.is_answer { "" } else { "-so-far" };
    let mut name = format!("job-{}{stage}.{extension}", id.0);
    if format == Format::MetisParts {
        name += &format!(".{}", problem.parts());
    }
    Ok((name, bytes))
}

/// Keeps the turn for as long as the file is in memory.
fn trickle(bytes: Vec<u8>, turn: OwnedSemaphorePermit) -> Body {
    let (sender, chunks) = mpsc::channel::<Result<_, Infallible>>(2);
    tokio::spawn(async move {
        for chunk in bytes.chunks(CHUNK_BYTES).map(Bytes::copy_from_slice) {
            if sender.send_timeout(Ok(chunk), STALL).await.is_err() {
                break;
            }
        }
        drop(turn);
    });
    Body::from_stream(ReceiverStream::new(chunks))
}
