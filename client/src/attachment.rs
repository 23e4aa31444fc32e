//! What `perix submit` and Python keep with a job: the grid's coordinates, and which files it was
//! read from, so that its result is never written over them.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::JobResult;

#[derive(Serialize)]
struct Attachment<T> {
    #[serde(flatten)]
    frame: T,
    input_files: Vec<InputFile>,
}

#[derive(Serialize, Deserialize)]
struct InputFile {
    path: String,
    stamp: Option<Stamp>,
}

/// A file's size and the time of its last change, which survive a move or another mount point.
type Stamp = (u64, SystemTime);

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok().filter(|it| *it > SystemTime::UNIX_EPOCH)?))
}

/// The JSON object of `frame`, with a note of the `inputs` for [`JobResult::input_files`].
pub fn attachment(
    frame: &impl Serialize,
    inputs: &[impl AsRef<Path>],
) -> serde_json::Result<Vec<u8>> {
    let note = |path: &Path| {
        let path = path.canonicalize().ok()?;
        Some(InputFile { stamp: stamp(&path), path: path.to_string_lossy().into_owned() })
    };
    let input_files = inputs.iter().filter_map(|path| note(path.as_ref())).collect();
    serde_json::to_vec(&Attachment { frame, input_files })
}

impl JobResult {
    /// The files that the job was read from: where they were then, and those of `candidates` that
    /// are one of them in another place. If the job does not say, its name is taken for one.
    pub fn input_files(&self, candidates: &[PathBuf]) -> Vec<PathBuf> {
        #[derive(Deserialize)]
        struct Inputs {
            input_files: Vec<InputFile>,
        }
        let Ok(Inputs { input_files }) = serde_json::from_slice(&self.attachment) else {
            return Vec::from_iter(
                Some(self.job.name().into()).filter(|it: &PathBuf| it.is_file()),
            );
        };
        let is_input = |path: &&PathBuf| {
            stamp(path).is_some_and(|it| input_files.iter().any(|input| input.stamp == Some(it)))
        };
        let moved = candidates.iter().filter(is_input).cloned();
        let noted = input_files.iter().map(|input| PathBuf::from(&input.path));
        noted.filter(|path| path.exists()).chain(moved).collect()
    }
}
