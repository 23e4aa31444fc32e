//! Opens the SQLite file, makes sure that it is ours, whole and of a known format, and upgrades it.

use std::path::Path;
use std::time::Duration;

use rusqlite::{Connection, ErrorCode};

use super::error::Fault;
use super::held::Held;
use super::pieces::Tables;
use super::read_job;

/// The version of the tables, and of what their rows hold. A release that changes either adds a
/// step to `UPGRADES`, and keeps a fixture of the old format. A new field of `Settings` needs
/// neither: a release that lacks it refuses the store while a job that has it is unfinished.
pub(super) const FORMAT: i32 = UPGRADES.len() as i32;

/// "Perx".
const APPLICATION_ID: i32 = 0x5065_7278;

/// Long enough for a coordinator that was just killed to let go.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);

/// Step `n` takes format `n` to the next. An empty file has format 0.
const UPGRADES: [&str; 2] = [
    "CREATE TABLE jobs (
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
    ) STRICT;",
    // From here on a job may have settings, and a record's pieces need not count from 0.
    "ALTER TABLE jobs ADD COLUMN deaths INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE jobs ADD COLUMN memory INTEGER NOT NULL DEFAULT 0;",
];

pub(super) fn open(path: &Path) -> Result<Connection, Fault> {
    let db = Connection::open(path)?;
    db.busy_timeout(LOCK_PATIENCE)?;
    // This keeps a second coordinator out, and needs no shared memory, which network disks lack.
    db.pragma_update(None, "locking_mode", "EXCLUSIVE")?;
    let format = check(&db)?;
    prepare(&db, format).map_err(|error| match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => Fault::NoRoomToStart,
        _ => error.into(),
    })?;
    Ok(db)
}

/// Returns the format, and writes nothing.
fn check(db: &Connection) -> Result<i32, Fault> {
    let number = |pragma| db.pragma_query_value(None, pragma, |row| row.get::<_, i32>(0));
    let format = match (number("application_id")?, number("user_version")?) {
        (0, 0) if number("schema_version")? == 0 => return Ok(0),
        (APPLICATION_ID, found @ 1..=FORMAT) => found,
        (APPLICATION_ID, found) if found > FORMAT => return Err(Fault::Newer(found)),
        _ => return Err(Fault::Damaged("it is not a Perix store".to_owned())),
    };
    let verdict: String = db.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(Fault::Damaged(verdict.replace('\n', " ")));
    }
    let tables = Tables { db, held: &Held::new() };
    for id in db.prepare("SELECT id FROM jobs WHERE NOT ended")?.query_map([], |row| row.get(0))? {
        let job = read_job(tables, id?)?;
        job.settings().map_err(|_| Fault::NewerJob(job.id))?;
    }
    Ok(format)
}

fn prepare(db: &Connection, format: i32) -> rusqlite::Result<()> {
    db.pragma_update(None, "synchronous", "FULL")?;
    db.pragma_update(None, "temp_store", "MEMORY")?;
    // room.rs says why the log is a rollback journal, and why the file shrinks in steps.
    db.pragma_update(None, "journal_mode", "PERSIST")?;
    if format < FORMAT {
        db.pragma_update(None, "auto_vacuum", "INCREMENTAL")?;
        db.execute_batch(&format!(
            "BEGIN EXCLUSIVE; {}
             PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT}; COMMIT;",
            UPGRADES[format as usize..].concat()
        ))?;
        if format > 0 {
            tracing::info!(from = format, to = FORMAT, "upgraded the store's format");
        }
    }
    db.execute_batch("BEGIN EXCLUSIVE; COMMIT;")
}
