//! Opens the SQLite file, and makes sure that it is ours, whole, and of a known format.

use std::path::Path;
use std::time::Duration;

use rusqlite::Connection;

use super::error::Fault;

/// The version of the tables, and of what their rows hold. A release that changes either must
/// raise it, convert older stores, and keep a fixture of each.
pub(super) const FORMAT: i32 = 1;

/// "Perx".
const APPLICATION_ID: i32 = 0x5065_7278;

/// Long enough for a coordinator that was just killed to let go.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);

const TABLES: &str = "
    CREATE TABLE jobs (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        request_id TEXT UNIQUE,
        fingerprint INTEGER NOT NULL,
        cancelling INTEGER NOT NULL DEFAULT 0,
        ended INTEGER NOT NULL DEFAULT 0,
        checkpoint_engine INTEGER NOT NULL DEFAULT 0
    ) STRICT;
    CREATE INDEX unended_jobs ON jobs (id) WHERE NOT ended;
    CREATE TABLE pieces (
        job INTEGER NOT NULL,
        kind TEXT NOT NULL,
        number INTEGER NOT NULL,
        crc32 INTEGER NOT NULL,
        data BLOB NOT NULL,
        PRIMARY KEY (job, kind, number)
    ) STRICT;";

pub(super) fn open(path: &Path, max_bytes: Option<u64>) -> Result<Connection, Fault> {
    let db = Connection::open(path)?;
    db.busy_timeout(LOCK_PATIENCE)?;
    // This keeps a second coordinator out, and needs no shared memory, which network disks lack.
    db.pragma_update(None, "locking_mode", "EXCLUSIVE")?;
    let number = |pragma| db.pragma_query_value(None, pragma, |row| row.get::<_, i32>(0));
    let is_new = match (number("application_id")?, number("user_version")?) {
        (0, 0) if number("schema_version")? == 0 => true,
        (APPLICATION_ID, FORMAT) => false,
        (APPLICATION_ID, found) if found > FORMAT => return Err(Fault::Newer(found)),
        _ => return Err(Fault::Damaged("it is not a Perix store".to_owned())),
    };
    let verdict: String = db.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(Fault::Damaged(verdict.replace('\n', " ")));
    }
    db.pragma_update(None, "synchronous", "FULL")?;
    if is_new {
        db.execute_batch(&format!(
            "BEGIN EXCLUSIVE; {TABLES}
             PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT}; COMMIT;
             PRAGMA auto_vacuum = FULL; VACUUM;"
        ))?;
    }
    db.pragma_update(None, "journal_mode", "WAL")?;
    db.pragma_update(None, "journal_size_limit", 16 << 20)?;
    if let Some(bytes) = max_bytes {
        let pages = (bytes / number("page_size")? as u64).clamp(1, u32::MAX.into());
        db.pragma_update(None, "max_page_count", pages as i64)?;
    }
    db.execute_batch("BEGIN EXCLUSIVE; COMMIT;")?;
    Ok(db)
}
