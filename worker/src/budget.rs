//! Shares the worker's memory among the tasks that work on a whole problem. One that cannot fit is
//! declined, and others wait their turn, as running out would end every task.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use perix_core::{Cancel, Memory};

use crate::pool::Answer;

const POLL: Duration = Duration::from_millis(5);

pub(crate) struct Budget {
    total: u64,
    claimed: AtomicU64,
}

/// Memory that is set aside until this is dropped.
pub(crate) struct Claim<'a>(&'a Budget, u64);

impl Budget {
    /// What this process has left once it has started so many threads.
    pub(crate) fn for_threads(threads: usize) -> Self {
        let threads = threads as u64 * Memory::per_thread();
        // A thread that finds no address space for an arena does without.
        Self::new(Memory::available().map_or(u64::MAX, |all| all - threads.min(all / 2)))
    }

    fn new(total: u64) -> Self {
        Self { total, claimed: AtomicU64::new(0) }
    }

    /// Declines what would not fit even alone.
    pub(crate) fn check(&self, bytes: u64) -> Result<(), Answer> {
        if bytes <= self.total {
            return Ok(());
        }
        let (needed, available) = (bytes.div_ceil(1 << 20), self.total >> 20);
        Err(Answer::LacksMemory(format!(
            "a task needs about {needed} MiB of memory, and the worker has {available} MiB"
        )))
    }

    /// Waits until the other tasks leave room.
    pub(crate) fn claim(&self, bytes: u64, cancel: &Cancel) -> Result<Claim<'_>, Answer> {
        self.check(bytes)?;
        let add = |claimed: u64| claimed.checked_add(bytes).filter(|&sum| sum <= self.total);
        while self.claimed.fetch_update(Relaxed, Relaxed, add).is_err() {
            if cancel.is_cancelled() {
                return Err(Answer::Dropped);
            }
            std::thread::sleep(POLL);
        }
        Ok(Claim(self, bytes))
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.claimed.fetch_sub(self.1, Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_task_waits_for_room_unless_it_could_never_have_it() {
        let (budget, revoked) = (Budget::new(10), Cancel::new());
        revoked.cancel();
        assert!(matches!(budget.claim(11, &revoked), Err(Answer::LacksMemory(_))));
        let first = budget.claim(6, &revoked).unwrap();
        assert!(budget.claim(4, &revoked).is_ok());
        assert!(matches!(budget.claim(5, &revoked), Err(Answer::Dropped)));
        std::thread::scope(|scope| {
            let waiting = scope.spawn(|| budget.claim(10, &Cancel::new()).is_ok());
            drop(first);
            assert!(waiting.join().unwrap());
        });
    }
}
