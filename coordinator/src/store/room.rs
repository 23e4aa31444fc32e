//! Keeps the store within its limit, and able to delete on a full disk.
//!
//! A write-ahead log can commit pages that the file then has no room for, after which nothing can
//! be written. A rollback journal holds only the old contents of the pages that change. Its file
//! stays on the disk at a set size, so a small change needs no free space, and a deletion is a
//! series of small changes.

use std::fs::OpenOptions;
use std::io::{self, Read};

use rusqlite::Connection;

use super::error::Fault;
use super::{Store, StoreError};

/// The size at which the journal is kept.
const JOURNAL_BYTES: u64 = 1 << 20;

/// The journal's share of a limit. Replacing a record takes about a sixtieth of that record.
const JOURNAL_SHARE: u64 = 20;

/// What the directory's other files take from that share.
const SMALL_FILES_BYTES: u64 = 4096;

/// The pieces that one change removes. Each takes a few pages of the journal.
const PIECES_PER_STEP: u32 = 16;

/// Moving a page changes its new place, the page that points to it, and their map.
const JOURNAL_PAGES_PER_MOVE: u64 = 4;

/// Others wait while this many pages are moved.
const MAX_MOVES_PER_STEP: u64 = 2048;

pub(super) fn set_limit(db: &Connection, max_bytes: Option<u64>) -> Result<(), Fault> {
    let journal = max_bytes.map_or(JOURNAL_BYTES, |bytes| bytes / JOURNAL_SHARE);
    let kept = journal.saturating_sub(SMALL_FILES_BYTES).min(JOURNAL_BYTES);
    db.pragma_update(None, "journal_size_limit", kept as i64)?;
    if let Some(bytes) = max_bytes {
        let pages = ((bytes - journal) / number(db, "page_size")?).clamp(1, u32::MAX.into());
        db.pragma_update(None, "max_page_count", pages as i64)?;
    }
    Ok(())
}

fn number(db: &Connection, pragma: &str) -> Result<u64, Fault> {
    Ok(db.pragma_query_value(None, pragma, |row| row.get::<_, i64>(0))? as u64)
}

impl Store {
    /// Removes the pieces of deleted jobs, and gives their room back to the disk.
    pub(super) fn free_room(&self) -> Result<(), StoreError> {
        let deleted: Vec<i64> = self.with(|tables| {
            let sql = "SELECT DISTINCT job FROM pieces WHERE job NOT IN (SELECT id FROM jobs)";
            tables.db.prepare(sql)?.query_map([], |row| row.get(0))?.map(|id| Ok(id?)).collect()
        })?;
        let sql =
            "DELETE FROM pieces WHERE rowid IN (SELECT rowid FROM pieces WHERE job = ? LIMIT ?)";
        for job in deleted {
            while self.with(|tables| Ok(tables.db.execute(sql, (job, PIECES_PER_STEP))?))? > 0 {}
        }
        // What one step frees lets the next be larger, unless another program takes it first.
        let mut freed = 0;
        loop {
            match self.with(|tables| shrink(tables.db, freed)) {
                Ok(0) => return Ok(()),
                Ok(bytes) => freed += bytes,
                Err(_) if freed > 0 => freed = 0,
                Err(error) => return Err(error),
            }
        }
    }

    /// Fills the journal with zeros up to its size. SQLite reads no further than it wrote.
    pub(super) fn reserve_journal(&self) -> io::Result<()> {
        let state = self.lock();
        let size = number(&state.db, "journal_size_limit").unwrap_or(0);
        let path = state.db.path().map_or_else(|| self.path.clone(), Into::into);
        let mut name = path.into_os_string();
        name.push("-journal");
        let mut file = OpenOptions::new().create(true).append(true).open(name)?;
        let missing = size.saturating_sub(file.metadata()?.len());
        io::copy(&mut io::repeat(0).take(missing), &mut file).map(drop)
    }
}

/// Cuts off as many free pages as the journal and `spare` bytes allow. Returns their bytes.
fn shrink(db: &Connection, spare: u64) -> Result<u64, Fault> {
    let (page, before) = (number(db, "page_size")?, number(db, "page_count")?);
    let room = number(db, "journal_size_limit")? + spare;
    let moves = (room / page / JOURNAL_PAGES_PER_MOVE).clamp(1, MAX_MOVES_PER_STEP);
    // It moves a page for each row that is read.
    let mut vacuum = db.prepare(&format!("PRAGMA incremental_vacuum({moves})"))?;
    vacuum.query_map([], |_| Ok(()))?.collect::<Result<(), _>>()?;
    Ok(before.saturating_sub(number(db, "page_count")?) * page)
}
