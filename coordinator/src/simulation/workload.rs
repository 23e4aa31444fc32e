//! What simulated jobs compute: a real search, or made-up tasks of a chosen length.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use perix_core::{Cancel, Options, Outcome, Problem, Solution, Task, solve};

use crate::run::{Checkpoint, Run};

#[derive(Clone, Copy)]
pub(super) enum Lie {
    /// A well-formed outcome that claims too much.
    Boast,
    FlipABit,
    Truncate,
}

#[derive(Clone)]
pub(super) enum Effect {
    Outcome(Bytes),
    Panic,
    Crash,
}

pub(super) trait Workload {
    /// The current generation; empty at the end.
    fn tasks(&self) -> Vec<Bytes>;
    fn cost(&self, task: &Bytes) -> Duration;
    fn run(&self, task: &Bytes, lie: Option<Lie>) -> Effect;
    /// Says whether that ended the generation.
    fn accept(&mut self, number: usize, outcome: &[u8]) -> Result<bool, String>;
    /// Goes back to the last checkpoint.
    fn rewind(&mut self) {}
}

/// Generations of tasks that only take time.
pub(super) struct Busywork {
    generations: usize,
    cost: Duration,
    answered: Vec<bool>,
    /// How long the last task of each generation takes, and what it does in place of answering.
    pub last: Option<(Duration, Option<Effect>)>,
}

impl Busywork {
    pub(crate) fn new(generations: usize, tasks: usize, cost: Duration) -> Self {
        Self { generations, cost, answered: vec![false; tasks], last: None }
    }

    fn quirk(&self, task: &Bytes) -> Option<&(Duration, Option<Effect>)> {
        self.last.as_ref().filter(|_| task.ends_with(&(self.answered.len() - 1).to_le_bytes()))
    }

    fn task(&self, number: usize) -> Bytes {
        [self.generations.to_le_bytes(), number.to_le_bytes()].concat().into()
    }
}

impl Workload for Busywork {
    fn tasks(&self) -> Vec<Bytes> {
        let count = if self.generations == 0 { 0 } else { self.answered.len() };
        (0..count).map(|number| self.task(number)).collect()
    }

    fn cost(&self, task: &Bytes) -> Duration {
        self.quirk(task).map_or(self.cost, |(cost, _)| *cost)
    }

    fn run(&self, task: &Bytes, lie: Option<Lie>) -> Effect {
        let outcome = Effect::Outcome(if lie.is_some() { Bytes::new() } else { task.clone() });
        self.quirk(task).and_then(|(_, effect)| effect.clone()).unwrap_or(outcome)
    }

    fn accept(&mut self, number: usize, outcome: &[u8]) -> Result<bool, String> {
        if outcome != self.task(number) {
            return Err("it lied".to_owned());
        }
        assert!(!std::mem::replace(&mut self.answered[number], true), "a duplicate got through");
        let complete = !self.answered.contains(&false);
        if complete {
            self.generations -= 1;
            self.answered.fill(false);
        }
        Ok(complete)
    }
}

/// A problem and its answer from `solve`. Each of its tasks is run once, for all schedules.
pub(super) struct Case {
    problem: Arc<Problem>,
    options: Options,
    expected: Solution,
    outcomes: RefCell<HashMap<Bytes, Bytes>>,
}

impl Case {
    pub(crate) fn new(problem: Problem, options: Options) -> Self {
        let problem = Arc::new(problem);
        let mut expected = solve(problem.clone(), options.clone()).unwrap();
        let report = &mut expected.report;
        (report.seconds, report.work_seconds, report.span_seconds) = (0.0, 0.0, 0.0);
        assert!(expected.report.generations > 1, "the case is too easy to interrupt");
        Self { problem, options, expected, outcomes: RefCell::default() }
    }

    fn start(&self, saved: &Checkpoint) -> Run {
        Run::start(self.problem.clone(), self.options.clone(), saved).unwrap()
    }
}

/// A real search, which checks at its end that it found just what `solve` did.
pub(super) struct Real<'a> {
    case: &'a Case,
    run: Run,
    saved: Checkpoint,
    cost: Duration,
    random: fastrand::Rng,
}

impl<'a> Real<'a> {
    pub(crate) fn new(case: &'a Case, cost: Duration, random: fastrand::Rng) -> Self {
        let saved = Checkpoint::default();
        Self { case, run: case.start(&saved), saved, cost, random }
    }
}

impl Workload for Real<'_> {
    fn tasks(&self) -> Vec<Bytes> {
        if self.run.search().is_finished() {
            assert_eq!(self.run.search().solution(Duration::ZERO).unwrap(), self.case.expected);
        }
        self.run.tasks().into_iter().map(|task| task.bytes).collect()
    }

    fn cost(&self, _: &Bytes) -> Duration {
        self.cost
    }

    fn run(&self, task: &Bytes, lie: Option<Lie>) -> Effect {
        let mut outcomes = self.case.outcomes.borrow_mut();
        let truth = outcomes.entry(task.clone()).or_insert_with(|| {
            let outcome = Task::decode(task).unwrap().run(&self.case.problem, &Cancel::new());
            outcome.unwrap().encode().into()
        });
        Effect::Outcome(match lie {
            None => truth.clone(),
            Some(Lie::Boast) => {
                let boast = Outcome::decode(truth).unwrap().falsified();
                boast.map_or(truth.clone(), |boast| boast.encode().into())
            }
            Some(Lie::FlipABit) => [&[truth[0] ^ 1], &truth[1..]].concat().into(),
            Some(Lie::Truncate) => truth.slice(..truth.len() / 2),
        })
    }

    fn accept(&mut self, number: usize, outcome: &[u8]) -> Result<bool, String> {
        self.run.accept(number, outcome)?;
        let advanced = self.run.is_complete();
        if advanced {
            self.run.advance().unwrap();
            if self.random.bool() {
                self.saved = self.run.checkpoint();
            }
        }
        Ok(advanced)
    }

    fn rewind(&mut self) {
        self.run = self.case.start(&self.saved);
    }
}
