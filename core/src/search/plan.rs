//! Decides each generation's tasks. They follow from the problem, the options and the state alone,
//! and never from a limit on generations or time, so that any run is a prefix of a longer one.

use super::budget::{Budget, MOST_ANNEALED_CELLS};
use super::state::{Stage, State};
use super::task::Job;
use crate::knob;
use crate::patch::Grouper;
use crate::random::Random;
use crate::refine::SETUP_PER_CELL;
use crate::score::Candidate;
use crate::stripes::{self, Variant};
use crate::work::{MICROSECOND, MILLISECOND};
use crate::{Method, Options, Problem};

const MOST_TASKS: usize = 1024;

pub(super) struct Planner<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub budget: Budget,
    pub state: &'a State,
    pub random: &'a mut Random,
}

impl Planner<'_> {
    /// The jobs of a stage; none if it does not apply.
    pub fn jobs(&mut self, stage: Stage) -> Vec<Job> {
        let (method, best) = (self.options.method, self.state.best.as_ref());
        let needs_repair = best.is_some_and(|best| best.score.strays > 0);
        match (stage, best) {
            (Stage::FirstStripes | Stage::MoreStripes, _) => self.stripes(stage),
            (Stage::Starts, _) if method == Method::Auto || needs_repair => self.starts(),
            (Stage::Patches, Some(best)) if method == Method::Auto || needs_repair => {
                self.patches(best)
            }
            _ => Vec::new(),
        }
    }

    fn cells(&self) -> u64 {
        self.problem.domain().cells() as u64
    }

    fn stripes(&self, stage: Stage) -> Vec<Job> {
        let is_alone = self.options.method == Method::Stripes;
        let work = if is_alone { self.budget.stripes_alone } else { self.budget.stripes };
        let (least, full) = stripes::work_range(self.problem);
        let mut variants = Variant::all(self.problem);
        // Many thin searches find more than a few full ones.
        variants.truncate((work / (least + full / 8).min(4 * least)).max(1) as usize);
        let allowance = work / variants.len() as u64;
        let tidy = self.problem.connected() || (!is_alone && self.cells() <= MOST_ANNEALED_CELLS);
        // Tidying a mask costs more than a variant, so few tasks share them.
        let each = if tidy && self.problem.domain().mask().is_some() {
            variants.len().div_ceil(4).max(2)
        } else {
            1
        };
        let jobs = variants.chunks(each).map(|variants| Job::Stripes {
            variants: variants.to_vec(),
            allowance,
            tidy,
        });
        let first = if each == 1 { 1 } else { 2 };
        if stage == Stage::FirstStripes {
            jobs.take(first).collect()
        } else {
            jobs.skip(first).collect()
        }
    }

    fn starts(&mut self) -> Vec<Job> {
        let (cells, parts) = (self.cells(), self.problem.parts() as u64);
        let setup = SETUP_PER_CELL * cells;
        let is_required =
            self.state.best.as_ref().is_none_or(|best| best.score.strays > 0 || best.score.split);
        if !is_required && (cells > MOST_ANNEALED_CELLS || self.budget.starts < setup) {
            return Vec::new();
        }
        // With few parts the layout decides, so many starts pay; with many, luck evens out.
        let worthwhile = (knob!(MANY, 3000.0) as u64 / parts).clamp(2, 64) & !1;
        let memory_allows = (3_000_000 / cells).max(1).pow(3);
        let count = (self.budget.starts / (3 * setup)).min(worthwhile).min(memory_allows).max(1);
        let count = if count > 1 { count & !1 } else { 1 };
        let work = (self.budget.starts / count)
            .saturating_sub(setup)
            .clamp(setup / 2, knob!(LONGEST, 20.0) as u64 * setup);
        let layouts =
            (work / (knob!(PERLAYOUT, 600.0) as u64 * MICROSECOND * parts)).clamp(1, 32) as usize;
        let mut jobs = vec![Job::Afresh { layouts, work }; count as usize];
        if let Some(best) = &self.state.best {
            let every = knob!(EVERY, 4.0) as usize;
            for job in jobs.iter_mut().step_by(every).filter(|_| every < 100) {
                *job = Job::Refine {
                    start: best.partition.pack(),
                    nodes_per_part: knob!(NPP2, 100.0) as usize,
                    work,
                };
            }
        }
        if self.problem.domain().mask().is_some() {
            jobs.push(Job::SeaBySea { work });
        }
        jobs
    }

    fn patches(&mut self, best: &Candidate) -> Vec<Job> {
        let parts = self.problem.parts();
        let setup_per_part = SETUP_PER_CELL * self.cells() / parts as u64 + 2 * MICROSECOND;
        let mut grouper = Grouper::new(self.problem, best);
        let count = (grouper.seeds() / knob!(PERTASK, 12.0) as usize)
            .clamp(self.budget.least_tasks, MOST_TASKS);
        // Tasks grow with the work done, as easy gains run out, and are all alike in length, so
        // that no thread waits long for another.
        let least = (setup_per_part * 2 * parts.min(8) as u64).max(200 * MICROSECOND);
        let work = (self.state.spent / knob!(GROW, 16.0) as u64 / count as u64)
            .min(100 * MILLISECOND)
            .max(least);
        let most_parts = (MOST_ANNEALED_CELLS * parts as u64 / self.cells()) as usize;
        if most_parts < parts.min(3) && best.score.strays == 0 {
            return Vec::new();
        }
        let affordable =
            |attempts: u64| ((work / attempts * 2 / 3 / setup_per_part) as usize).min(most_parts);
        let only = knob!(ONLY, -1.0) as i32;
        let draw = self.state.payoffs.lottery(|arm| {
            (only < 0 || only >> (arm.approach() as i32) & 1 == 1)
                && arm.least_size() < 2 * parts.max(2)
                && arm.least_size().min(parts) <= affordable(arm.attempts())
        });
        let arms: Vec<_> = (0..count).map(|_| draw(self.random)).collect();
        for arm in &arms {
            let size = arm.least_size() + self.random.below(arm.least_size());
            grouper.add(size.min(affordable(arm.attempts())).max(arm.least_size()), self.random);
        }
        let job = |(patch, arm): (_, super::payoff::Arm)| Job::Patch {
            patch,
            approach: arm.approach(),
            work,
            attempts: arm.attempts(),
            arm: arm.0,
        };
        grouper.into_patches().into_iter().zip(arms).map(job).collect()
    }
}
