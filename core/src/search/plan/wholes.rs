//! Plans the attempts on the whole domain.

use super::Planner;
use crate::grid::Periodic;
use crate::initial::stripes::{self, Variant};
use crate::multilevel::SETUP_PER_CELL;
use crate::search::Method;
use crate::search::budget::MOST_ANNEALED_CELLS;
use crate::search::state::Stage;
use crate::search::task::TaskKind;
use crate::search::whole::{Attempt, Finish};

/// Above this, one anneal of the whole at a time is all that memory should hold.
const MOST_CELLS_SIDE_BY_SIDE: u64 = 3_000_000;

impl Planner<'_> {
    pub(super) fn stripes(&self) -> Vec<TaskKind> {
        let (problem, budget) = (self.problem, self.budget);
        let is_alone = self.options.method == Method::Stripes;
        let work = if is_alone { budget.stripes_alone } else { budget.stripes };
        let (least, full) = stripes::work_range(problem);
        let mut variants = Variant::all(problem);
        // Many thin searches find more than a few full ones.
        variants.truncate((work / (least + full / 8).min(4 * least)).max(1) as usize);
        let allowance = work / variants.len() as u64;

        let is_plain = problem.domain().is_plain();
        let finish = match problem.connected() {
            false if is_alone => Finish::AsItIs,
            false if self.cells() / problem.parts() as u64 > MOST_ANNEALED_CELLS / 8 => {
                Finish::AsItIs
            }
            false if self.cells() > MOST_ANNEALED_CELLS => Finish::RepairLocally,
            _ if is_plain => Finish::RepairLocally,
            _ => Finish::Repair(budget.first_anneal),
        };
        let is_first = self.state.stage == Stage::FirstStripes;
        // Stripes take no notice of straits, so a mask's first answer is annealed too.
        let anneals_first = !is_alone && budget.anneals_first;
        let job = |variants: &[Variant]| {
            let finish = if anneals_first && is_first {
                Finish::Anneal(budget.first_anneal)
            } else {
                finish
            };
            self.whole(Attempt::Stripes { variants: variants.to_vec(), allowance, finish })
        };
        // One variant often settles a rectangle. A long search has no use for an early answer.
        let at_once = budget.has_covers() && anneals_first && problem.connected();
        let early = if at_once {
            variants.len()
        } else if self.starts_from_sketch() {
            // The sketch took the first stage's place, so every variant is still to be tried.
            0
        } else {
            1
        };
        let (first, more) = variants.split_at(early);
        let these = if is_first { first } else { more };
        these.chunks(self.variants_per_task(these.len())).map(job).collect()
    }

    /// The quickest stripes each way. Covers redraw every border, and all workers wait for this.
    pub(super) fn sketches(&self) -> Vec<TaskKind> {
        let variants = &Variant::all(self.problem)[..2];
        let sketch = |variants: &[Variant]| {
            let variants = variants.to_vec();
            self.whole(Attempt::Stripes { variants, allowance: 0, finish: Finish::AsItIs })
        };
        variants.chunks(self.variants_per_task(variants.len())).map(sketch).collect()
    }

    fn variants_per_task(&self, variants: usize) -> usize {
        let is_large = !self.problem.domain().is_plain() && self.cells() > MOST_CELLS_SIDE_BY_SIDE;
        if is_large { variants.max(1) } else { 1 }
    }

    /// Anneals from many starts, for about `allowed` work in all.
    pub(super) fn starts(&mut self, allowed: u64) -> Vec<TaskKind> {
        let (cells, setup) = (self.cells(), SETUP_PER_CELL * self.cells());
        if !self.needs_fresh_start() && (cells > MOST_ANNEALED_CELLS || allowed < 2 * setup) {
            return Vec::new();
        }
        // With few parts the layout decides, so many starts pay; with many, a long anneal pays more.
        let worthwhile = (512 / self.problem.parts() as u64).clamp(2, 64);
        let least_setups = (self.problem.parts() as u64 / 2).clamp(8, 30);
        let count = if cells > MOST_CELLS_SIDE_BY_SIDE {
            1
        } else {
            ((allowed / (least_setups * setup)).min(worthwhile) & !1).max(2)
        };
        let work = (allowed / count).saturating_sub(setup).max(setup / 2);
        // Stripes make the better start for many parts; for more, where weights or a seam upset them.
        let domain = self.problem.domain();
        let is_even = domain.weights().is_none() && domain.periodic() == Periodic::None;
        let prefers_stripes = self.problem.parts() > if is_even { 48 } else { 128 };
        let attempt = |index: u64| match self.state.best() {
            Some(best) if index == 0 => {
                Attempt::Given { layout: best.partition.pack(), finish: Finish::Anneal(work) }
            }
            _ if (index % 2 == 1) == prefers_stripes => Attempt::Restriped { work },
            _ => Attempt::Afresh { work },
        };
        let mut attempts: Vec<_> = (0..count).map(attempt).collect();
        if self.problem.domain().is_plain() {
            attempts.extend(vec![Attempt::TwoBlocks { work }; count as usize]);
        }
        if self.problem.domain().mask().is_some() && self.state.long_anneals == 0 {
            attempts.push(Attempt::SeaBySea { work });
        }
        attempts.into_iter().map(|attempt| self.whole(attempt)).collect()
    }
}
