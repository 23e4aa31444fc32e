//! Jobs, checkpoints and results, in one SQLite file. A write that returns is on the disk.
//! Every call blocks.

mod ended;
mod error;
mod held;
mod open;
mod pieces;
mod record;
mod room;
mod steps;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

use bytes::Bytes;
use perix_proto::{slices, wire};
use prost::Message;
use rusqlite::{Connection, OptionalExtension, params};

use error::Fault;
pub use error::StoreError;
use held::Held;
pub(crate) use pieces::Kind;
use pieces::Tables;
pub(crate) use record::Record;
use steps::Steps;

use crate::keys::create_private_directory;
use crate::run::Checkpoint;
use crate::scheduler::JobId;

pub(crate) const FILE_NAME: &str = "perix.db";

/// A checked job that has no number yet.
pub(crate) struct NewJob {
    pub job: wire::Job,
    pub request_id: Option<String>,
    /// Encoded `ProblemData` messages.
    pub problem: Vec<Bytes>,
    pub attachment: Bytes,
    /// The bytes that it is estimated to take in the coordinator.
    pub memory: u64,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Inserted {
    New(wire::Job),
    /// The same request made this job before.
    Repeated(wire::Job),
    /// Another job has the request's id.
    Conflict,
    QueueFull,
}

/// A job that has not ended.
pub(crate) struct Unended {
    pub job: wire::Job,
    pub cancelling: bool,
    /// How often the coordinator has died in one of its steps since its last checkpoint.
    pub deaths: u32,
    /// As in [`NewJob`].
    pub memory: u64,
}

pub(crate) struct Store {
    path: PathBuf,
    state: Mutex<State>,
    pub steps: Steps,
}

struct State {
    db: Connection,
    held: Held,
}

impl State {
    /// Does all of `work`, or none of it.
    fn transact<T>(&mut self, work: impl FnOnce(Tables) -> Result<T, Fault>) -> Result<T, Fault> {
        let transaction = self.db.transaction()?;
        let output = work(Tables { db: &transaction, held: &self.held })?;
        transaction.commit()?;
        Ok(output)
    }
}

impl Store {
    pub(crate) fn open(directory: &Path, max_bytes: Option<u64>) -> Result<Self, StoreError> {
        let path = directory.join(FILE_NAME);
        create_private_directory(directory)
            .map_err(|error| StoreError::Disk { path: path.clone(), cause: error.to_string() })?;
        // The leading dot keeps SQLite from taking a relative path for a URI.
        let db = open::open(&Path::new(".").join(&path)).map_err(|fault| fault.at(&path))?;
        room::set_limit(&db, max_bytes).map_err(|fault| fault.at(&path))?;
        let (steps, blamed) = Steps::open(directory).unwrap_or_else(|error| {
            tracing::warn!(%error, "cannot note the steps, so no job will be blamed for a crash");
            Default::default()
        });
        let store = Self { path, state: Mutex::new(State { db, held: Held::new() }), steps };
        for JobId(job) in blamed {
            tracing::warn!(job, "the last coordinator died while it computed for this job");
            let sql = "UPDATE jobs SET deaths = deaths + 1 WHERE id = ?";
            if let Err(error) = store.with(|tables| Ok(tables.db.execute(sql, [job as i64])?)) {
                tracing::error!(%error, "the store failed");
            }
        }
        store.tidy();
        Ok(store)
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with<T>(&self, work: impl FnOnce(Tables) -> Result<T, Fault>) -> Result<T, StoreError> {
        self.lock().transact(work).map_err(|fault| fault.at(&self.path))
    }

    /// Whether a call would have to wait for another.
    pub(crate) fn is_busy(&self) -> bool {
        matches!(self.state.try_lock(), Err(TryLockError::WouldBlock))
    }

    pub(crate) fn insert(&self, new: NewJob, max_unended: usize) -> Result<Inserted, StoreError> {
        let NewJob { mut job, request_id, problem, attachment, memory } = new;
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&job.spec.as_ref().map(Message::encode_to_vec).unwrap_or_default());
        problem.iter().chain([&attachment]).for_each(|piece| hasher.update(piece));
        let fingerprint = hasher.finalize();
        self.with(|tables @ Tables { db, .. }| {
            let sql = "SELECT id, fingerprint FROM jobs WHERE request_id = ?";
            let earlier = db.query_row(sql, [&request_id], |row| row.try_into()).optional()?;
            match earlier {
                Some::<(i64, u32)>((id, same)) if same == fingerprint => {
                    return Ok(Inserted::Repeated(read_job(tables, id)?));
                }
                Some(_) => return Ok(Inserted::Conflict),
                None => {}
            }
            let sql = "SELECT count(*) FROM jobs WHERE NOT ended";
            if db.query_row(sql, [], |row| row.get::<_, u32>(0))? as usize >= max_unended {
                return Ok(Inserted::QueueFull);
            }
            let sql = "INSERT INTO jobs (request_id, fingerprint, memory) VALUES (?, ?, ?)";
            db.execute(sql, params![request_id, fingerprint, memory as i64])?;
            let id = db.last_insert_rowid();
            job.id = id as u64;
            let all = [
                (Kind::Job, vec![job.encode_to_vec().into()]),
                (Kind::Problem, problem),
                (Kind::Attachment, slices(attachment).collect()),
            ];
            pieces::replace(db, id, &all)?;
            Ok(Inserted::New(job))
        })
    }

    /// Writes a job's checkpoint, or its end.
    pub(crate) fn save(&self, record: &Record) -> Result<(), StoreError> {
        self.lock().save(record).map_err(|fault| fault.at(&self.path))
    }

    /// Records that a job is to be cancelled, in case the coordinator dies before it is.
    pub(crate) fn mark_cancelling(&self, id: JobId) -> Result<(), StoreError> {
        let sql = "UPDATE jobs SET cancelling = 1 WHERE id = ? AND NOT ended";
        self.with(|tables| Ok(tables.db.execute(sql, [id.0 as i64]).map(drop)?))
    }

    /// Removes a job if it has ended. This needs no room on the disk.
    pub(crate) fn delete(&self, id: JobId) -> Result<(), StoreError> {
        let (id, mut state) = (id.0 as i64, self.lock());
        let deleted = state.transact(|Tables { db, held }| {
            let sql = "DELETE FROM jobs WHERE id = ? AND (ended OR ?)";
            if db.execute(sql, (id, held.contains_key(&id)))? > 0 {
                pieces::replace(db, id, &[(Kind::Job, Vec::new())])?;
            }
            Ok(())
        });
        deleted.map_err(|fault| fault.at(&self.path))?;
        state.held.remove(&id);
        drop(state);
        self.tidy();
        self.write_held();
        Ok(())
    }

    /// What fails here is tried again at the next deletion or start.
    fn tidy(&self) {
        if let Err(error) = self.free_room() {
            tracing::warn!(%error, "cannot give the room of deleted jobs back yet");
        }
        if let Err(error) = self.reserve_journal() {
            tracing::warn!(%error, "cannot reserve the room that deleting needs on a full disk");
        }
    }

    /// What the job was estimated to need; 0 if it is older than the estimates, or gone.
    pub(crate) fn memory(&self, id: JobId) -> Result<u64, StoreError> {
        let sql = "SELECT coalesce(max(memory), 0) FROM jobs WHERE id = ?";
        self.with(|it| Ok(it.db.query_row(sql, [id.0 as i64], |row| row.get::<_, i64>(0))? as u64))
    }

    pub(crate) fn job(&self, id: JobId) -> Result<Option<wire::Job>, StoreError> {
        self.with(|tables| Ok(pieces::read_messages(tables, id.0 as i64, Kind::Job)?.pop()))
    }

    /// Up to `count` jobs with numbers below `before`, newest first.
    pub(crate) fn page(&self, before: u64, count: u32) -> Result<Vec<wire::Job>, StoreError> {
        let before = before.try_into().unwrap_or(i64::MAX);
        self.with(|tables| {
            (tables.db)
                .prepare("SELECT id FROM jobs WHERE id < ? ORDER BY id DESC LIMIT ?")?
                .query_map(params![before, count], |row| row.get(0))?
                .map(|id| read_job(tables, id?))
                .collect()
        })
    }

    /// Oldest first.
    pub(crate) fn unended(&self) -> Result<Vec<Unended>, StoreError> {
        self.with(|tables| {
            let sql = "SELECT id, cancelling, deaths, memory FROM jobs WHERE NOT ended ORDER BY id";
            let mut query = tables.db.prepare(sql)?;
            let rows = query.query_map([], |row| <(i64, bool, u32, i64)>::try_from(row))?;
            rows.map(|row| {
                let (id, cancelling, deaths, memory) = row?;
                Ok(Unended {
                    job: read_job(tables, id)?,
                    cancelling,
                    deaths,
                    memory: memory as u64,
                })
            })
            .collect()
        })
    }

    /// One piece, so that a large result is never in memory at once; `None` past the last.
    pub(crate) fn piece(
        &self,
        id: JobId,
        kind: Kind,
        number: u32,
    ) -> Result<Option<Bytes>, StoreError> {
        self.with(|tables| pieces::read(tables, id.0 as i64, kind, number))
    }

    /// The encoded `ProblemData` messages.
    pub(crate) fn problem(&self, id: JobId) -> Result<Vec<Bytes>, StoreError> {
        self.with(|tables| pieces::read_all(tables, id.0 as i64, Kind::Problem))
    }

    /// The answer, or else the best partition at the last checkpoint; empty if there is neither.
    pub(crate) fn labels(&self, id: JobId) -> Result<Vec<wire::Labels>, StoreError> {
        self.with(|tables| pieces::read_messages(tables, id.0 as i64, Kind::Labels))
    }

    pub(crate) fn history(&self, id: JobId) -> Result<Vec<wire::Progress>, StoreError> {
        let mut read =
            self.with(|tables| pieces::read_messages(tables, id.0 as i64, Kind::History))?;
        Ok(read.pop().map(|all: wire::WatchResponse| all.history).unwrap_or_default())
    }

    /// What the job continues from. A part that is damaged is left out, as it can be redone.
    pub(crate) fn checkpoint(&self, id: JobId) -> Result<Checkpoint, StoreError> {
        let row = id.0 as i64;
        let (engine, job) = self.with(|tables| {
            let sql = "SELECT checkpoint_engine FROM jobs WHERE id = ?";
            Ok((tables.db.query_row(sql, [row], |row| row.get(0))?, read_job(tables, row)?))
        })?;
        let search =
            unless_damaged(self.with(|tables| pieces::read_all(tables, row, Kind::Checkpoint)))?;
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

fn read_job(tables: Tables<'_>, id: i64) -> Result<wire::Job, Fault> {
    pieces::read_messages(tables, id, Kind::Job)?.pop().ok_or_else(|| Kind::Job.damaged(id))
}
