//! A job's data, in numbered pieces with checksums, as SQLite's own checks skip the contents.

use bytes::Bytes;
use prost::Message;
use rusqlite::{Connection, OptionalExtension, params};

use super::error::Fault;
use super::held::Held;

/// What a piece holds. The messages are those of `perix.proto`, so every release can read them.
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// The file, and the records that it has no room for yet.
#[derive(Clone, Copy)]
pub(super) struct Tables<'a> {
    pub db: &'a Connection,
    pub held: &'a Held,
}

/// Replaces a job's pieces of these kinds. The old ones go last: pages that a change frees and
/// then fills again would be copied to the journal.
pub(super) fn replace(db: &Connection, job: i64, all: &[(Kind, Vec<Bytes>)]) -> Result<(), Fault> {
    let sql = "SELECT coalesce(max(number) + 1, 0) FROM pieces WHERE job = ? AND kind = ?";
    let mut next = db.prepare_cached(sql)?;
    let mut insert = db.prepare_cached("INSERT INTO pieces VALUES (?, ?, ?, ?, ?)")?;
    let mut firsts = Vec::new();
    for (kind, pieces) in all {
        let first: i64 = next.query_row(params![job, kind.name()], |row| row.get(0))?;
        for (number, data) in (first..).zip(pieces) {
            insert.execute(params![job, kind.name(), number, crc32fast::hash(data), &data[..]])?;
        }
        firsts.push((job, kind.name(), first));
    }
    let sql = "DELETE FROM pieces WHERE job = ? AND kind = ? AND number < ?";
    let mut delete = db.prepare_cached(sql)?;
    firsts.into_iter().try_for_each(|older| Ok(delete.execute(older).map(drop)?))
}

/// Counts from 0; `None` past the last piece.
pub(super) fn read(
    tables: Tables<'_>,
    job: i64,
    kind: Kind,
    number: u32,
) -> Result<Option<Bytes>, Fault> {
    if let Some(pieces) = tables.held.get(&job).and_then(|record| record.pieces(kind)) {
        return Ok(pieces.get(number as usize).cloned());
    }
    let sql = "SELECT crc32, data FROM pieces WHERE job = ?1 AND kind = ?2
        AND number = ?3 + (SELECT min(number) FROM pieces WHERE job = ?1 AND kind = ?2)";
    let row: Option<(u32, Vec<u8>)> = (tables.db.prepare_cached(sql)?)
        .query_row(params![job, kind.name(), number], |row| Ok((row.get(0)?, row.get(1)?)))
        .optional()?;
    match row {
        Some((crc32, data)) if crc32 != crc32fast::hash(&data) => Err(kind.damaged(job)),
        row => Ok(row.map(|(_, data)| data.into())),
    }
}

pub(super) fn read_all(tables: Tables<'_>, job: i64, kind: Kind) -> Result<Vec<Bytes>, Fault> {
    (0..).map_while(|number| read(tables, job, kind, number).transpose()).collect()
}

pub(super) fn read_messages<M: Message + Default>(
    tables: Tables<'_>,
    job: i64,
    kind: Kind,
) -> Result<Vec<M>, Fault> {
    let decode = |piece| M::decode(piece).map_err(|_| kind.damaged(job));
    read_all(tables, job, kind)?.into_iter().map(decode).collect()
}
