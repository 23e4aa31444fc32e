//! The jobs that have ended, for the status page.

use super::{Store, StoreError};
use crate::scheduler::JobId;

impl Store {
    /// Up to `count` jobs that have ended, with numbers below `before`, newest first.
    pub(crate) fn ended(&self, before: u64, count: u32) -> Result<Vec<JobId>, StoreError> {
        let before = before.try_into().unwrap_or(i64::MAX);
        self.with(|tables| {
            let sql = "SELECT id FROM jobs WHERE ended AND id < ? ORDER BY id DESC LIMIT ?";
            let mut ids = (tables.db.prepare_cached(sql)?)
                .query_map((before, count), |row| row.get(0))?
                .collect::<Result<Vec<i64>, _>>()?;
            ids.extend(tables.held.range(..before).map(|(id, _)| id));
            ids.sort_unstable();
            Ok(ids.into_iter().rev().take(count as usize).map(|id| JobId(id as u64)).collect())
        })
    }
}
