//! A job's data, in numbered pieces with checksums, as SQLite's own checks skip the contents.

use bytes::Bytes;
use prost::Message;
use rusqlite::{Connection, OptionalExtension, params};

use super::error::Fault;

/// What a piece holds. The messages are those of `perix.proto`, so every release can read them.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    /// One `Job`.
    Job,
    /// `ProblemData` messages.
    Problem,
    /// The client's bytes.
    Attachment,
    /// `Labels` messages: the answer, or the best at the last checkpoint.
    Labels,
    /// `Progress` messages, in one `WatchResponse`.
    History,
    /// The search's own bytes, which only one engine version can read.
    Checkpoint,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Job => "job",
            Self::Problem => "problem",
            Self::Attachment => "attachment",
            Self::Labels => "labels",
            Self::History => "history",
            Self::Checkpoint => "checkpoint",
        }
    }

    pub(super) fn damaged(self, job: i64) -> Fault {
        Fault::Damaged(format!("the {} record of job {job} fails its check", self.name()))
    }
}

/// Replaces a job's pieces of one kind.
pub(super) fn write(
    db: &Connection,
    job: i64,
    kind: Kind,
    pieces: impl IntoIterator<Item = impl AsRef<[u8]>>,
) -> Result<(), Fault> {
    db.prepare_cached("DELETE FROM pieces WHERE job = ? AND kind = ?")?
        .execute(params![job, kind.name()])?;
    let mut insert = db.prepare_cached("INSERT INTO pieces VALUES (?, ?, ?, ?, ?)")?;
    for (number, piece) in (0u32..).zip(pieces) {
        let data = piece.as_ref();
        insert.execute(params![job, kind.name(), number, crc32fast::hash(data), data])?;
    }
    Ok(())
}

/// `None` past the last piece.
pub(super) fn read(
    db: &Connection,
    job: i64,
    kind: Kind,
    number: u32,
) -> Result<Option<Bytes>, Fault> {
    let row: Option<(u32, Vec<u8>)> = db
        .prepare_cached("SELECT crc32, data FROM pieces WHERE job = ? AND kind = ? AND number = ?")?
        .query_row(params![job, kind.name(), number], |row| Ok((row.get(0)?, row.get(1)?)))
        .optional()?;
    match row {
        Some((crc32, data)) if crc32 != crc32fast::hash(&data) => Err(kind.damaged(job)),
        row => Ok(row.map(|(_, data)| data.into())),
    }
}

pub(super) fn read_all(db: &Connection, job: i64, kind: Kind) -> Result<Vec<Bytes>, Fault> {
    (0..).map_while(|number| read(db, job, kind, number).transpose()).collect()
}

pub(super) fn read_messages<M: Message + Default>(
    db: &Connection,
    job: i64,
    kind: Kind,
) -> Result<Vec<M>, Fault> {
    let decode = |piece| M::decode(piece).map_err(|_| kind.damaged(job));
    read_all(db, job, kind)?.into_iter().map(decode).collect()
}
