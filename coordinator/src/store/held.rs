//! The ends of jobs that could not be written. They are served from memory until there is room,
//! so that a job can be cancelled, fetched and deleted on a full disk.

use std::collections::BTreeMap;

use super::Store;
use super::record::Record;

pub(super) type Held = BTreeMap<i64, Record>;

impl Store {
    /// Takes an end that [`save`](Self::save) could not write.
    pub(crate) fn hold(&self, record: Record) {
        self.lock().held.insert(record.id, record);
    }

    /// Writes those that now have room.
    pub(crate) fn write_held(&self) {
        let mut state = self.lock();
        for (id, record) in std::mem::take(&mut state.held) {
            if state.save(&record).is_ok() {
                tracing::info!(job = id, "the job's end is now on the disk");
            } else {
                state.held.insert(id, record);
            }
        }
    }
}
