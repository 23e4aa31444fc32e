//! Runs a search step by step, as a coordinator and its workers do, and times every step.
//! The times are CPU time, so that other programs disturb them little.

use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use cpu_time::ThreadTime;
use perix_core::{Cancel, Outcome, Problem, Search, Task};
use perix_proto::{decode_problem, encode_labels, encode_problem};
use prost::Message;
use rayon::prelude::*;

use crate::{Case, Fallible};

pub(crate) struct Trace {
    pub problem_bytes: usize,
    /// Decoding the problem, which the coordinator and each worker do once.
    pub load: Duration,
    pub generations: Vec<Generation>,
    /// Absorbing the last generation, and recounting and encoding the answer.
    pub finish: Duration,
    /// Encoding the state and its best partition.
    pub checkpoint: Duration,
    pub edge_cut: u64,
}

pub(crate) struct Generation {
    /// Absorbing the generation before, and planning and encoding this one.
    pub prepare: Duration,
    pub tasks: Vec<TimedTask>,
}

pub(crate) struct TimedTask {
    pub task_bytes: usize,
    pub outcome_bytes: usize,
    /// At the worker: decoding the task, running it, and encoding its outcome.
    pub run: Duration,
    /// At the coordinator: decoding the outcome, and checking it.
    pub verify: Duration,
}

impl Generation {
    pub(crate) fn work(&self) -> Duration {
        self.tasks.iter().map(|task| task.run).sum()
    }
}

impl Trace {
    pub(crate) fn record(case: Case) -> Fallible<Self> {
        let original = case.problem()?;
        let (header, pieces) = encode_problem(&original);
        let pieces: Vec<Bytes> = pieces.map(|piece| piece.encode_to_vec().into()).collect();
        let (problem, load) = timed(|| decode_problem(header, &pieces));
        let problem = Arc::new(problem?);
        let (search, mut plan) = timed(|| Search::new(problem.clone(), case.options()));
        let (mut search, mut generations) = (search?, Vec::new());
        while !search.is_finished() {
            let (tasks, encode) = timed(|| Vec::from_iter(search.tasks().iter().map(Task::encode)));
            let answers: Vec<_> = tasks
                .par_iter()
                .with_max_len(1)
                .map(|task| timed(|| work(&problem, task)))
                .collect();
            let (mut outcomes, mut timings) = (Vec::new(), Vec::new());
            for (number, (bytes, run)) in answers.into_iter().enumerate() {
                let bytes = bytes?;
                let (outcome, verify) = timed(|| accept(&search, number, &bytes));
                outcomes.push(outcome?);
                let (task_bytes, outcome_bytes) = (tasks[number].len(), bytes.len());
                timings.push(TimedTask { task_bytes, outcome_bytes, run, verify });
            }
            generations.push(Generation { prepare: plan + encode, tasks: timings });
            (_, plan) = timed(|| {
                search.absorb(outcomes);
                search.progress()
            });
        }
        let (_, checkpoint) = timed(|| (search.checkpoint(), search.best().map(encode_labels)));
        let (solution, recount) = timed(|| search.solution(Duration::ZERO));
        let solution = solution?;
        let (_, encode) = timed(|| encode_labels(&solution.partition));
        Ok(Self {
            problem_bytes: pieces.iter().map(Bytes::len).sum(),
            load,
            generations,
            finish: plan + recount + encode,
            checkpoint,
            edge_cut: solution.report.figures.edge_cut,
        })
    }

    /// The time of all tasks together.
    pub(crate) fn work(&self) -> Duration {
        self.generations.iter().map(Generation::work).sum()
    }
}

fn work(problem: &Problem, task: &[u8]) -> Fallible<Vec<u8>> {
    Ok(Task::decode(task)?.run(problem, &Cancel::new()).ok_or("a task was cancelled")?.encode())
}

fn accept(search: &Search, number: usize, bytes: &[u8]) -> Fallible<Outcome> {
    let outcome = Outcome::decode(bytes)?;
    search.verify(number, &outcome)?;
    Ok(outcome)
}

fn timed<T>(step: impl FnOnce() -> T) -> (T, Duration) {
    let started = ThreadTime::now();
    (std::hint::black_box(step()), started.elapsed())
}
