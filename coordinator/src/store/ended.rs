//! The jobs that have ended, for the status page.

use super::{Store, StoreError};
use crate::scheduler::JobId;

impl Store {
    /// Up to `count` jobs that have ended, with numbers below `before`, newest first.
    pub fn ended(&self, before: u64, count: u32) -> Result<Vec<JobId>, StoreError> {
        let before = before.try_into().unwrap_or(i64::MAX);
        self.with(|db| {
            db.prepare_cached(
                "SELECT id FROM jobs WHERE ended AND id < ? ORDER BY id DESC LIMIT ?",
            )?
            .query_map(rusqlite::params![before, count], |row| row.get::<_, i64>(0))?
            .map(|id| Ok(JobId(id? as u64)))
            .collect()
        })
    }
}
