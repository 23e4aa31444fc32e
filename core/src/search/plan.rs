//! Decides each generation's tasks. They follow from the problem, the options and the state alone,
//! and never from a limit on generations or time, so that any run is a prefix of a longer one.

use super::budget::{Budget, MOST_ANNEALED_CELLS};
use super::payoff::Arm;
use super::state::{Stage, State};
use super::task::Job;
use super::whole::{Attempt, Finish};
use crate::knob;
use crate::patch::{Grouper, Recipe};
use crate::random::Random;
use crate::refine::SETUP_PER_CELL;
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
    /// The jobs of the current stage; none if it does not apply.
    pub fn jobs(&mut self) -> Vec<Job> {
        let best = self.state.best();
        let refines =
            self.options.method == Method::Auto || best.is_none_or(|best| best.score.strays > 0);
        let attempts = match (self.state.stage, best) {
            (Stage::FirstStripes | Stage::MoreStripes, _) => self.stripes(),
            (Stage::Starts, _) if refines => self.starts(),
            (Stage::Patches, _) if refines => {
                return (0..self.state.lineages.len())
                    .flat_map(|lineage| self.patches(lineage))
                    .collect();
            }
            _ => Vec::new(),
        };
        attempts.into_iter().map(|attempt| self.whole(attempt)).collect()
    }

    /// A generation of the genetic algorithm, and the finishing of its latest find.
    pub fn genetic_jobs(&self, evolves: bool) -> Vec<Job> {
        let finish = if self.options.method == Method::Ga {
            Finish::Tidy(SETUP_PER_CELL * self.cells())
        } else {
            Finish::Anneal(SETUP_PER_CELL * self.cells())
        };
        let challenge = self
            .state
            .challenger
            .clone()
            .map(|layout| self.whole(Attempt::Given { layout, finish }));
        let tasks = self
            .state
            .evolution
            .iter()
            .filter(|_| evolves)
            .flat_map(|evolution| evolution.tasks(self.problem));
        challenge.into_iter().chain(tasks.map(Job::Genetic)).collect()
    }

    fn whole(&self, attempt: Attempt) -> Job {
        Job::Whole { attempt, to_beat: self.state.to_beat(self.budget.lineages(self.state.spent)) }
    }

    fn cells(&self) -> u64 {
        self.problem.domain().cells() as u64
    }

    fn stripes(&self) -> Vec<Attempt> {
        let is_alone = self.options.method == Method::Stripes;
        let work = if is_alone { self.budget.stripes_alone } else { self.budget.stripes };
        let (least, full) = stripes::work_range(self.problem);
        let mut variants = Variant::all(self.problem);
        // Many thin searches find more than a few full ones.
        variants.truncate((work / (least + full / 8).min(4 * least)).max(1) as usize);
        let allowance = work / variants.len() as u64;
        let tidies = self.problem.connected() || (!is_alone && self.cells() <= MOST_ANNEALED_CELLS);
        let finish = if tidies { Finish::Tidy(self.budget.first_anneal) } else { Finish::AsItIs };
        let attempt = |variants: &[Variant], finish| Attempt::Stripes {
            variants: variants.to_vec(),
            allowance,
            finish,
        };
        if knob!(LAB, 0.0) > 0.0 {
            let work = knob!(WORK, 100.0) as u64 * self.cells();
            return vec![if knob!(LAB, 0.0) > 1.0 {
                Attempt::Afresh { work }
            } else {
                Attempt::Given {
                    layout: stripes::decompose(
                        self.problem,
                        Variant::random(&mut Random::new(self.options.seed)),
                        0,
                        &mut crate::work::Meter::new(&Default::default()),
                    )
                    .unwrap()
                    .pack(),
                    finish: Finish::Anneal(work),
                }
            }];
        }
        let is_first = self.state.stage == Stage::FirstStripes;
        if is_alone || stripes::is_plain(self.problem.domain()) {
            let these = if is_first { &variants[..1] } else { &variants[1..] };
            return these.chunks(1).map(|variant| attempt(variant, finish)).collect();
        }
        // Tidying a mask costs more than a variant, so only the best of several is tidied.
        let (first, more) = variants.split_at(1);
        if is_first {
            let is_smooth = self.problem.domain().mask().is_none()
                || !tidies
                || self.cells() < 16 * self.problem.parts() as u64;
            return vec![attempt(
                first,
                if is_smooth { finish } else { Finish::Anneal(self.budget.first_anneal) },
            )];
        }
        more.chunks(more.len().div_ceil(2).max(4))
            .map(|variants| attempt(variants, finish))
            .collect()
    }

    fn starts(&mut self) -> Vec<Attempt> {
        let (cells, parts) = (self.cells(), self.problem.parts() as u64);
        let setup = SETUP_PER_CELL * cells;
        let allowed = self.budget.starts.min(self.budget.total.saturating_sub(self.state.spent));
        let is_required =
            self.state.best().is_none_or(|best| best.score.strays > 0 || best.score.split);
        if !is_required && (cells > MOST_ANNEALED_CELLS || allowed < 2 * setup) {
            return Vec::new();
        }
        // With few parts the layout decides, so many starts pay; with many, luck evens out.
        let worthwhile = (knob!(MANY, 3000.0) as u64 / parts).clamp(2, 64);
        let memory_allows = (3_000_000 / cells).max(1).pow(3);
        let count = (allowed / (3 * setup)).min(worthwhile).min(memory_allows);
        let count = (count & !1).max(1);
        let work = (allowed / count)
            .saturating_sub(setup)
            .clamp(setup / 2, knob!(LONGEST, 20.0) as u64 * setup);
        let attempt = |index: u64| match self.state.best() {
            Some(best) if index == 0 => {
                Attempt::Given { layout: best.partition.pack(), finish: Finish::Anneal(work) }
            }
            _ if index.is_multiple_of(2) => Attempt::Restriped { work },
            _ => Attempt::Afresh { work },
        };
        let mut attempts: Vec<_> = (0..count).map(attempt).collect();
        if self.problem.domain().mask().is_some() {
            attempts.push(Attempt::SeaBySea { work });
        }
        attempts
    }

    fn patches(&mut self, lineage: usize) -> Vec<Job> {
        let (best, lineages) = (&self.state.lineages[lineage], self.state.lineages.len());
        let parts = self.problem.parts();
        let setup_per_part = SETUP_PER_CELL * self.cells() / parts as u64 + 2 * MICROSECOND;
        let most_parts = (MOST_ANNEALED_CELLS * parts as u64 / self.cells()) as usize;
        if most_parts < parts.min(3) && best.score.strays == 0 {
            return Vec::new();
        }
        let mut grouper = Grouper::new(self.problem, best);
        let count = (grouper.seeds() / knob!(PERTASK, 12.0) as usize)
            .clamp(self.budget.least_tasks.div_ceil(lineages), MOST_TASKS);
        // Tasks grow with the work done, as easy gains run out, and are all alike in length, so
        // that no thread waits long for another.
        let least = (setup_per_part * 2 * parts.min(8) as u64).max(200 * MICROSECOND);
        let work = (self.state.spent / knob!(GROW, 16.0) as u64 / (count * lineages) as u64)
            .min(100 * MILLISECOND)
            .min(knob!(CAP, 8.0) as u64 * least)
            .max(least);
        let affordable =
            |arm: Arm| ((work / arm.attempts() * 2 / 3 / setup_per_part) as usize).min(most_parts);
        let only = knob!(ONLY, -1.0) as i32;
        let draw = self.state.payoffs.lottery(|arm| {
            (only < 0 || only >> (arm.approach() as i32) & 1 == 1)
                && arm.least_size() < 2 * parts.max(2)
                && arm.least_size().min(parts) <= affordable(arm)
        });
        let arms: Vec<_> = (0..count).map(|_| draw(self.random)).collect();
        for &arm in &arms {
            let size = arm.least_size() + self.random.below(arm.least_size());
            grouper.add(size.min(affordable(arm)).max(arm.least_size()), self.random);
        }
        let heat = knob!(TOL, 0.0) as f64
            * (self.cells() as f64 / parts as f64).sqrt()
            * (1.0 - 1.25 * self.state.spent as f64 / self.budget.total as f64).max(0.0);
        let job = |(patch, arm): (_, Arm)| Job::Patch {
            patch,
            recipe: Recipe {
                approach: arm.approach(),
                work,
                attempts: arm.attempts(),
                tolerance: if matches!(
                    arm.approach(),
                    crate::patch::Approach::Polish | crate::patch::Approach::Subdivide
                ) {
                    0
                } else {
                    (heat * -libm::log(1.0 - self.random.fraction())) as u64
                },
            },
            lineage,
            arm: arm.0,
        };
        grouper.into_patches().into_iter().zip(arms).map(job).collect()
    }
}
