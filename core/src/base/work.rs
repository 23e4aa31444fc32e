//! Counts work, in steps of a nanosecond or two, so that budgets need no clock.

use super::Cancel;

pub(crate) const MICROSECOND: u64 = 1_000;
pub(crate) const MILLISECOND: u64 = 1_000 * MICROSECOND;
pub(crate) const SECOND: u64 = 1_000 * MILLISECOND;

/// Building, sorting and scoring a run of cells.
pub(crate) const PER_RUN: u64 = 50;

/// The work that one task has done, and its way of hearing that it should stop.
pub(crate) struct Meter {
    spent: u64,
    cancel: Cancel,
}

impl Meter {
    pub(crate) fn new(cancel: &Cancel) -> Self {
        Self { spent: 0, cancel: cancel.clone() }
    }

    /// Records work. `None` once the task is cancelled, so that `?` unwinds it.
    #[must_use]
    pub(crate) fn spend(&mut self, work: u64) -> Option<()> {
        self.spent += work;
        (!self.cancel.is_cancelled()).then_some(())
    }

    #[must_use]
    pub(crate) fn spend_on_runs(&mut self, runs: usize) -> Option<()> {
        self.spend(MICROSECOND + PER_RUN * runs as u64)
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }
}
