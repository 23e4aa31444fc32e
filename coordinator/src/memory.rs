//! Accounts for the coordinator's memory, as an allocation that fails would end every job.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use perix_core::{Memory, Options, Problem};

/// What is claimed, out of what there is.
pub(crate) struct Ledger {
    total: u64,
    claimed: Arc<AtomicU64>,
}

/// Memory that is set aside until this is dropped.
pub(crate) struct Claim {
    bytes: u64,
    claimed: Arc<AtomicU64>,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "{what} needs about {} MiB of the coordinator's memory, which has {} MiB for it; {cure}",
    needed.div_ceil(1 << 20), available >> 20
)]
pub(crate) struct Shortage {
    what: &'static str,
    needed: u64,
    available: u64,
    cure: &'static str,
}

/// The problem is held built and encoded. A stopped search may have to make its answer here, and
/// the outcomes of a generation wait here, which together take no more than a task.
pub(crate) fn needed_by_job(problem: &Problem, options: &Options) -> u64 {
    let needed = Memory::needed(problem, options);
    3 * needed.problem + needed.search + needed.task_with_thread()
}

impl Ledger {
    pub(crate) fn new(limit: Option<u64>) -> Self {
        let total = limit.into_iter().chain(Memory::available()).min().unwrap_or(u64::MAX);
        Self { total, claimed: Arc::default() }
    }

    /// What the running jobs may have in all. The rest is for uploads, pictures and connections.
    pub(crate) fn for_jobs(&self) -> u64 {
        self.total - self.total / 4
    }

    /// Refuses a job that would not fit even alone.
    pub(crate) fn check_job(&self, needed: u64) -> Result<(), Shortage> {
        let (what, available) = ("the job", self.for_jobs());
        let cure = "use fewer parts or a smaller grid, or give the coordinator more memory";
        if needed <= available { Ok(()) } else { Err(Shortage { what, needed, available, cure }) }
    }

    /// Claims whatever is left: the queue has decided that the job fits.
    pub(crate) fn claim_for_job(&self, bytes: u64) -> Claim {
        self.claimed.fetch_add(bytes, Relaxed);
        Claim { bytes, claimed: Arc::clone(&self.claimed) }
    }

    /// Claims memory for `what`, which lasts for one call.
    pub(crate) fn claim(&self, what: &'static str, bytes: u64) -> Result<Claim, Shortage> {
        let mut claim = self.claim_for_job(0);
        self.grow(&mut claim, what, bytes).map(|()| claim)
    }

    pub(crate) fn grow(
        &self,
        claim: &mut Claim,
        what: &'static str,
        bytes: u64,
    ) -> Result<(), Shortage> {
        let most = self.total - self.total / 8;
        let add = |claimed: u64| claimed.checked_add(bytes).filter(|&sum| sum <= most);
        self.claimed.fetch_update(Relaxed, Relaxed, add).map_err(|claimed| Shortage {
            what,
            needed: claim.bytes.saturating_add(bytes),
            available: most.saturating_sub(claimed - claim.bytes),
            cure: "try again when it has fewer jobs, or give it more memory",
        })?;
        claim.bytes += bytes;
        Ok(())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.claimed.fetch_sub(self.bytes, Relaxed);
    }
}
