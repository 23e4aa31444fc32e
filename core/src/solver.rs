//! Runs a search on this machine's threads.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::base::{Cancel, Error};
use crate::metrics::{Timing, cpu_timed};
use crate::problem::Problem;
use crate::search::{Options, Outcome, Progress, Search, Solution};

/// How often the calling thread looks at the clock and the cancel flag.
const POLL: Duration = Duration::from_millis(20);

/// More threads than this are a typing mistake, and would only exhaust the machine.
const MAX_THREADS: usize = 1024;

/// Solves on every core. [`Solver`] has the controls.
pub fn solve(problem: impl Into<Arc<Problem>>, options: Options) -> Result<Solution, Error> {
    Solver::new().solve(problem, options)
}

/// Solves with a choice of threads, progress reports and a way to stop.
/// The callbacks run on the thread that calls [`solve`](Self::solve).
#[derive(Default)]
pub struct Solver<'a> {
    threads: Option<NonZero<usize>>,
    cancel: Cancel,
    on_progress: Option<ProgressSink<'a>>,
    on_wait: Option<Box<dyn FnMut() + 'a>>,
}

type ProgressSink<'a> = Box<dyn FnMut(&Progress) + 'a>;

impl<'a> Solver<'a> {
    /// A silent solver that uses every core that the process may.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this many threads; 0 means every core. The answer does not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZero::new(threads), ..self }
    }

    /// Stops when `cancel` is raised, and returns the best answer of the whole generations.
    #[must_use]
    pub fn cancel_on(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Calls `report` after each generation.
    #[must_use]
    pub fn on_progress(self, report: impl FnMut(&Progress) + 'a) -> Self {
        Self { on_progress: Some(Box::new(report)), ..self }
    }

    /// Calls `poll` many times a second while tasks run, for a host that must check for signals.
    #[must_use]
    pub fn on_wait(self, poll: impl FnMut() + 'a) -> Self {
        Self { on_wait: Some(Box::new(poll)), ..self }
    }

    /// Runs the search to its end, its time limit or its cancellation.
    pub fn solve(
        mut self,
        problem: impl Into<Arc<Problem>>,
        options: Options,
    ) -> Result<Solution, Error> {
        let started = Instant::now();
        let deadline = options.time_limit.and_then(|limit| started.checked_add(limit));
        let threads =
            self.threads.or(std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.min(MAX_THREADS))
            .build()
            .map_err(|error| Error::Threads(error.to_string()))?;
        let mut timing = Timing::default();
        let mut search = serially(&mut timing, || Search::new(problem.into(), options))?;
        while !search.is_finished() {
            let Some(done) = self.run_generation(&pool, &search, deadline) else { break };
            let (outcomes, times): (Vec<_>, Vec<_>) = done.into_iter().unzip();
            timing.add_generation(times);
            serially(&mut timing, || search.absorb(outcomes));
            if let Some(report) = &mut self.on_progress {
                report(&search.progress());
            }
        }
        let mut solution = serially(&mut timing, || search.solution(Duration::ZERO))?;
        solution.report.seconds = started.elapsed().as_secs_f64();
        timing.fill(&mut solution.report);
        Ok(solution)
    }

    /// Each task's outcome and CPU time. `None` if the generation was cut short.
    fn run_generation(
        &mut self,
        pool: &rayon::ThreadPool,
        search: &Search,
        deadline: Option<Instant>,
    ) -> Option<Vec<(Outcome, Duration)>> {
        let mut must_stop = || {
            if let Some(poll) = &mut self.on_wait {
                poll();
            }
            self.cancel.is_cancelled()
                || deadline.is_some_and(|deadline| Instant::now() >= deadline)
        };
        if must_stop() {
            return None;
        }
        let (stop, (done, finished)) = (&Cancel::new(), channel());
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                // A bridge hands tasks out one by one in order, so the long ones start first.
                let tasks = search.tasks().iter().enumerate().par_bridge();
                let outcomes: Option<Vec<_>> = tasks
                    .map(|(number, task)| {
                        let (outcome, time) = cpu_timed(|| task.run(search.problem(), stop));
                        Some((number, (outcome?, time)))
                    })
                    .collect();
                let _ = done.send(outcomes);
            });
            let mut outcomes = loop {
                match finished.recv_timeout(POLL) {
                    Ok(outcomes) => break outcomes?,
                    Err(RecvTimeoutError::Disconnected) => return None,
                    Err(RecvTimeoutError::Timeout) if must_stop() => stop.cancel(),
                    Err(RecvTimeoutError::Timeout) => {}
                }
            };
            outcomes.sort_unstable_by_key(|(number, _)| *number);
            Some(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
        })
    }
}

fn serially<T>(timing: &mut Timing, step: impl FnOnce() -> T) -> T {
    let (value, time) = cpu_timed(step);
    timing.add_serial(time);
    value
}
