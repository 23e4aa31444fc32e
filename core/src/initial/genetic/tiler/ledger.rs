//! How much load may have been placed when each part is complete, if all are to be balanced.

use crate::problem::Problem;

/// The placed load once `parts` parts are complete.
#[derive(Clone, Copy, Debug)]
pub(super) struct Milestone {
    pub parts: usize,
    pub load: u64,
}

/// Running sums over the parts, each with a leading 0.
pub(super) struct Ledger {
    targets: Vec<u64>,
    /// The least and the most. With weights there are none: a part ends at the first cell that
    /// reaches its running target, so that errors do not add up.
    limits: Option<Vec<(u64, u64)>>,
}

impl Ledger {
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut targets = vec![0];
        for load in problem.target_loads() {
            targets.push(targets[targets.len() - 1] + load);
        }
        let limits = problem.domain().weights().is_none().then(|| {
            let mut sums = vec![(0, 0)];
            for part in 0..problem.parts() {
                let ((least, most), quota) = (sums[part], problem.quota(part));
                sums.push((least + quota.min, most + quota.max));
            }
            sums
        });
        Self { targets, limits }
    }

    pub(crate) fn end(&self) -> Milestone {
        let parts = self.targets.len() - 1;
        Milestone { parts, load: self.targets[parts] }
    }

    pub(crate) fn target(&self, part: usize) -> u64 {
        self.targets[part + 1] - self.targets[part]
    }

    /// The least and most load after `parts` parts, on the way from one milestone to another.
    #[inline]
    pub(crate) fn window(&self, from: Milestone, parts: usize, to: Milestone) -> (u64, u64) {
        let Some(limits) = &self.limits else {
            return (self.targets[parts], self.targets[parts]);
        };
        let (first, here, last) = (limits[from.parts], limits[parts], limits[to.parts]);
        (
            (from.load + here.0 - first.0).max(to.load.saturating_sub(last.1 - here.1)),
            (from.load + here.1 - first.1).min(to.load.saturating_sub(last.0 - here.0)),
        )
    }

    /// The load after `parts` parts if each takes about its target.
    pub(crate) fn expected(&self, from: Milestone, parts: usize) -> u64 {
        let (least, most) = self.window(from, parts, self.end());
        (from.load + self.targets[parts] - self.targets[from.parts]).max(least).min(most)
    }
}
