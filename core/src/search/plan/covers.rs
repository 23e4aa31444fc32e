//! Plans a cover: large patches that tile the domain, as tasks for a few dozen workers.
//!
//! Each task's work follows its patch's size, and the sizes taper to almost nothing. The short
//! tasks go last and fill the gaps, so the workers end together however their number divides.

use super::Planner;
use super::patches::MOST_TASKS;
use crate::decompose::{Approach, Grouper, Patch, Recipe};
use crate::multilevel::SETUP_PER_CELL;
use crate::search::budget::Cover;
use crate::search::task::TaskKind;

/// The longest task has about one part in so many of a generation's work.
const WIDTH: usize = 48;

/// A larger patch gains no more for its work.
const LARGEST_PATCH: usize = 256;

impl Planner<'_> {
    /// A generation of about `allowed` work in all.
    pub(super) fn cover(&mut self, cover: Cover, allowed: u64) -> Vec<TaskKind> {
        let affordable_racers = (allowed / (2 * SETUP_PER_CELL * self.cells())) as usize;
        let Some(best) = self.state.best().filter(|_| affordable_racers > 0) else {
            return Vec::new();
        };
        let parts = self.problem.parts();
        // Where large patches are too few to go round, several tasks race on each.
        let racers = ((cover.patch_size * WIDTH + parts / 2) / parts).max(1);
        let size = (racers * parts / WIDTH).min(LARGEST_PATCH).min(self.most_parts());
        let racers = racers.min(affordable_racers);
        let mut grouper = Grouper::new(self.problem, best);
        let littered =
            self.budget.sweeps(self.state.long_anneals).then(|| self.littered()).flatten();
        let spared = littered.as_ref().map_or(&[][..], |patch| &patch.members);
        grouper.cover(size, MOST_TASKS, spared, self.random);
        let patches = grouper.into_patches();
        let covered: usize = patches.iter().map(|patch| patch.members.len()).sum();
        let race = |patch: Patch| {
            let work = allowed / (covered * racers) as u64 * patch.members.len() as u64;
            let recipe = Recipe { approach: cover.approach, work, attempts: 1 };
            std::iter::repeat_n(TaskKind::Patch { patch, recipe, individual: 0, arm: None }, racers)
        };
        littered.map(sweep).into_iter().chain(patches.into_iter().flat_map(race)).collect()
    }

    /// A patch that joins crumbs to their parts. No task tidies the whole domain where covers are
    /// used, and a compact patch takes a crumb and its far part for separate seas.
    pub(super) fn littered(&self) -> Option<Patch> {
        let applies = self.budget.has_covers() && !self.problem.connected();
        let best = &self.state.best().filter(|_| applies)?.partition;
        let members = best.parts_joining_fragments((best.parts() / 4).min(self.most_parts()));
        if members.is_empty() {
            return None;
        }
        Patch::of_groups(best, vec![members]).pop()
    }
}

pub(super) fn sweep(patch: Patch) -> TaskKind {
    let recipe = Recipe { approach: Approach::Sweep, work: 0, attempts: 1 };
    TaskKind::Patch { patch, recipe, individual: 0, arm: None }
}
