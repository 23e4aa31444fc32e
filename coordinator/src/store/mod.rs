//! Jobs, checkpoints and results, in one SQLite file. A write that returns is on the disk.
//! Every call blocks.

mod ended;
mod error;
mod open;
mod pieces;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, TryLockError};

use bytes::Bytes;
use perix_proto::{slices, v1};
use prost::Message;
use rusqlite::{Connection, OptionalExtension, params};

use error::Fault;
pub use error::StoreError;
pub(crate) use pieces::Kind;

use crate::keys::create_private_directory;
use crate::run::Checkpoint;
use crate::scheduler::JobId;

pub(crate) const FILE_NAME: &str = "perix.db";

/// A checked job that has no number yet.
pub(crate) struct NewJob {
    pub job: v1::Job,
    pub request_id: Option<String>,
    /// Encoded `ProblemData` messages.
    pub problem: Vec<Bytes>,
    pub attachment: Bytes,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Inserted {
    New(v1::Job),
    /// The same request made this job before.
    Repeated(v1::Job),
    /// Another job has the request's id.
    Conflict,
    QueueFull,
}

pub(crate) struct Store {
    path: PathBuf,
    db: Mutex<Connection>,
}

impl Store {
    pub fn open(directory: &Path, max_bytes: Option<u64>) -> Result<Self, StoreError> {
        let path = directory.join(FILE_NAME);
        create_private_directory(directory)
            .map_err(|error| StoreError::Disk { path: path.clone(), cause: error.to_string() })?;
        // The leading dot keeps SQLite from taking a relative path for a URI.
        let db = open::open(&Path::new(".").join(&path), max_bytes).map_err(|e| e.at(&path))?;
        Ok(Self { path, db: Mutex::new(db) })
    }

    /// Does all of `work`, or none of it.
    fn with<T>(&self, work: impl FnOnce(&Connection) -> Result<T, Fault>) -> Result<T, StoreError> {
        let mut db = self.db.lock().unwrap_or_else(PoisonError::into_inner);
        let transact = || {
            let transaction = db.transaction()?;
            let output = work(&transaction)?;
            transaction.commit()?;
            Ok(output)
        };
        transact().map_err(|fault: Fault| fault.at(&self.path))
    }

    /// Whether a call would have to wait for another.
    pub fn is_busy(&self) -> bool {
        matches!(self.db.try_lock(), Err(TryLockError::WouldBlock))
    }

    pub fn insert(&self, new: NewJob, max_unended: usize) -> Result<Inserted, StoreError> {
        let NewJob { mut job, request_id, problem, attachment } = new;
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&job.spec.as_ref().map(Message::encode_to_vec).unwrap_or_default());
        problem.iter().chain([&attachment]).for_each(|piece| hasher.update(piece));
        let fingerprint = hasher.finalize();
        self.with(|db| {
            let sql = "SELECT id, fingerprint FROM jobs WHERE request_id = ?";
            let earlier = db.query_row(sql, [&request_id], |row| row.try_into()).optional()?;
            match earlier {
                Some::<(i64, u32)>((id, same)) if same == fingerprint => {
                    return Ok(Inserted::Repeated(read_job(db, id)?));
                }
                Some(_) => return Ok(Inserted::Conflict),
                None => {}
            }
            let sql = "SELECT count(*) FROM jobs WHERE NOT ended";
            if db.query_row(sql, [], |row| row.get::<_, u32>(0))? as usize >= max_unended {
                return Ok(Inserted::QueueFull);
            }
            let sql = "INSERT INTO jobs (request_id, fingerprint) VALUES (?, ?)";
            db.execute(sql, params![request_id, fingerprint])?;
            let id = db.last_insert_rowid();
            job.id = id as u64;
            pieces::write(db, id, Kind::Job, [job.encode_to_vec()])?;
            pieces::write(db, id, Kind::Problem, problem)?;
            pieces::write(db, id, Kind::Attachment, slices(attachment))?;
            Ok(Inserted::New(job))
        })
    }

    /// Saves a running job with its checkpoint, or an ended one with its answer's labels.
    pub fn save(
        &self,
        job: &v1::Job,
        history: Vec<v1::Progress>,
        checkpoint: &Checkpoint,
    ) -> Result<(), StoreError> {
        let history = v1::WatchResponse { job: None, history }.encode_to_vec();
        let labels: Vec<_> = checkpoint.labels.iter().map(Message::encode_to_vec).collect();
        let id = job.id as i64;
        self.with(|db| {
            let sql = "UPDATE jobs SET ended = ?, checkpoint_engine = ? WHERE id = ?";
            db.execute(sql, params![job.has_ended(), checkpoint.engine, id])?;
            pieces::write(db, id, Kind::Checkpoint, slices(checkpoint.search.clone()))?;
            pieces::write(db, id, Kind::Labels, labels)?;
            pieces::write(db, id, Kind::History, [history])?;
            pieces::write(db, id, Kind::Job, [job.encode_to_vec()])
        })
    }

    /// Records that a job is to be cancelled, in case the coordinator dies before it is.
    pub fn mark_cancelling(&self, id: JobId) -> Result<(), StoreError> {
        let sql = "UPDATE jobs SET cancelling = 1 WHERE id = ? AND NOT ended";
        self.with(|db| Ok(db.execute(sql, [id.0 as i64]).map(drop)?))
    }

    /// Removes a job if it has ended.
    pub fn delete(&self, id: JobId) -> Result<(), StoreError> {
        // On a full disk the log cannot grow, so the deletion has to reuse it.
        self.fold_log();
        self.with(|db| {
            if db.execute("DELETE FROM jobs WHERE id = ? AND ended", [id.0 as i64])? > 0 {
                db.execute("DELETE FROM pieces WHERE job = ?", [id.0 as i64])?;
            }
            Ok(())
        })?;
        // Only this shrinks the file.
        self.fold_log();
        Ok(())
    }

    /// Moves SQLite's log into the file. If that fails, the log still holds everything.
    fn fold_log(&self) {
        let db = self.db.lock().unwrap_or_else(PoisonError::into_inner);
        let _ = db.query_row("PRAGMA wal_checkpoint(RESTART)", [], |_| Ok(()));
    }

    pub fn job(&self, id: JobId) -> Result<Option<v1::Job>, StoreError> {
        self.with(|db| Ok(pieces::read_messages(db, id.0 as i64, Kind::Job)?.pop()))
    }

    /// Up to `count` jobs with numbers below `before`, newest first.
    pub fn page(&self, before: u64, count: u32) -> Result<Vec<v1::Job>, StoreError> {
        let before = before.try_into().unwrap_or(i64::MAX);
        self.with(|db| {
            db.prepare("SELECT id FROM jobs WHERE id < ? ORDER BY id DESC LIMIT ?")?
                .query_map(params![before, count], |row| row.get(0))?
                .map(|id| read_job(db, id?))
                .collect()
        })
    }

    /// The jobs that have not ended, oldest first, and whether each is to be cancelled.
    pub fn unended(&self) -> Result<Vec<(v1::Job, bool)>, StoreError> {
        self.with(|db| {
            let mut query =
                db.prepare("SELECT id, cancelling FROM jobs WHERE NOT ended ORDER BY id")?;
            let rows = query.query_map([], |row| row.try_into())?;
            let rows: Vec<(i64, bool)> = rows.collect::<Result<_, _>>()?;
            rows.into_iter().map(|(id, cancelling)| Ok((read_job(db, id)?, cancelling))).collect()
        })
    }

    /// One piece, so that a large result is never in memory at once; `None` past the last.
    pub fn piece(&self, id: JobId, kind: Kind, number: u32) -> Result<Option<Bytes>, StoreError> {
        self.with(|db| pieces::read(db, id.0 as i64, kind, number))
    }

    /// The encoded `ProblemData` messages.
    pub fn problem(&self, id: JobId) -> Result<Vec<Bytes>, StoreError> {
        self.with(|db| pieces::read_all(db, id.0 as i64, Kind::Problem))
    }

    /// The answer, or else the best partition at the last checkpoint; empty if there is neither.
    pub fn labels(&self, id: JobId) -> Result<Vec<v1::Labels>, StoreError> {
        self.with(|db| pieces::read_messages(db, id.0 as i64, Kind::Labels))
    }

    pub fn history(&self, id: JobId) -> Result<Vec<v1::Progress>, StoreError> {
        let read = |db: &Connection| pieces::read_messages(db, id.0 as i64, Kind::History);
        Ok(self.with(read)?.pop().map(|all: v1::WatchResponse| all.history).unwrap_or_default())
    }

    /// What the job continues from. A part that is damaged is left out, as it can be redone.
    pub fn checkpoint(&self, id: JobId) -> Result<Checkpoint, StoreError> {
        let row = id.0 as i64;
        let (engine, job) = self.with(|db| {
            let sql = "SELECT checkpoint_engine FROM jobs WHERE id = ?";
            Ok((db.query_row(sql, [row], |row| row.get(0))?, read_job(db, row)?))
        })?;
        let search = unless_damaged(self.with(|db| pieces::read_all(db, row, Kind::Checkpoint)))?;
        Ok(Checkpoint {
            engine,
            search: search.concat().into(),
            generation: job.progress.map_or(0, |progress| progress.generation),
            labels: unless_damaged(self.labels(id))?,
        })
    }
}

/// Does without data that is damaged.
pub(crate) fn unless_damaged<T: Default>(read: Result<T, StoreError>) -> Result<T, StoreError> {
    match read {
        Err(error @ StoreError::Damaged { .. }) => {
            tracing::warn!(%error, "going on without the damaged record");
            Ok(T::default())
        }
        read => read,
    }
}

fn read_job(db: &Connection, id: i64) -> Result<v1::Job, Fault> {
    pieces::read_messages(db, id, Kind::Job)?.pop().ok_or_else(|| Kind::Job.damaged(id))
}
