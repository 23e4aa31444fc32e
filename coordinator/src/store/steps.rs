//! Notes which jobs the coordinator is computing for, so that its next start knows which of them
//! may have killed it. A job that only waited for its workers is not to blame.
//!
//! The file has a slot for each step under way, holding a job's number. Nothing is synced: what a
//! process wrote outlives it, and a power cut is no job's fault.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::scheduler::JobId;

const FILE_NAME: &str = "perix.steps";

/// Written at the start, so that a full disk has room for them.
const FIRST_SLOTS: usize = 128;
const SLOT_BYTES: usize = size_of::<u64>();

#[derive(Default)]
pub(crate) struct Steps(Mutex<Option<Slots>>);

struct Slots {
    file: File,
    jobs: Vec<u64>,
}

/// A step that is under way until this is dropped.
pub(crate) struct Step<'a>(&'a Steps, JobId);

impl Steps {
    /// Also returns the jobs whose steps the last coordinator did not finish.
    pub(super) fn open(directory: &Path) -> io::Result<(Self, Vec<JobId>)> {
        let mut options = OpenOptions::new();
        options.read(true).write(true).create(true).truncate(false);
        let (mut file, mut bytes) = (options.open(directory.join(FILE_NAME))?, Vec::new());
        file.read_to_end(&mut bytes)?;
        file.rewind()?;
        file.write_all(&vec![0; bytes.len().max(FIRST_SLOTS * SLOT_BYTES)])?;
        let jobs = bytes.as_chunks().0.iter().map(|slot| JobId(u64::from_le_bytes(*slot)));
        let steps = Self(Mutex::new(Some(Slots { file, jobs: Vec::new() })));
        Ok((steps, jobs.filter(|job| job.0 > 0).collect()))
    }

    pub(crate) fn begin(&self, job: JobId) -> Step<'_> {
        self.replace(0, job.0);
        Step(self, job)
    }

    /// Excuses the steps that a clean stop cuts short.
    pub(crate) fn close(&self) {
        if let Some(mut slots) = self.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            let zeros = vec![0; slots.jobs.len() * SLOT_BYTES];
            let _ = slots.file.rewind().and_then(|()| slots.file.write_all(&zeros));
        }
    }

    fn replace(&self, old: u64, new: u64) {
        let mut slots = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(Slots { file, jobs }) = &mut *slots else { return };
        let slot = jobs.iter().position(|&job| job == old).unwrap_or(jobs.len());
        jobs.resize(jobs.len().max(slot + 1), 0);
        jobs[slot] = new;
        // A failing disk must not stop the job, and its checkpoints report it.
        let _ = (file.seek(SeekFrom::Start((slot * SLOT_BYTES) as u64)))
            .and_then(|_| file.write_all(&new.to_le_bytes()));
    }
}

impl Drop for Step<'_> {
    fn drop(&mut self) {
        self.0.replace(self.1.0, 0);
    }
}
