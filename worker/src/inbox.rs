//! Joins the coordinator's messages into problems and tasks.

use std::collections::HashMap;
use std::mem::take;
use std::sync::{Arc, LazyLock};

use bytes::Bytes;
use perix_core::{Cancel, Memory, Options, Problem, Task, cpu_timed};
use perix_proto::wire::to_worker::Kind;
use perix_proto::{Invalid, wire};

use crate::budget::Budget;
use crate::pool::{Answer, Pool};

/// A large problem takes seconds to build, so the first task that needs it does that.
type LazyProblem = LazyLock<Built, Box<dyn FnOnce() -> Built + Send>>;

/// The problem and the memory that one of its tasks takes, or else the answer to all of them.
type Built = Result<(Problem, u64), Answer>;

/// What building a problem takes at most for each cell, and for each byte that was sent.
const BUILDING_BYTES: u64 = 16;

/// Runs an encoded task.
pub(crate) type Engine = fn(&Context, &[u8], &Cancel) -> Result<Answer, Answer>;

/// What a task may draw on.
pub(crate) struct Context {
    problem: Option<Arc<LazyProblem>>,
    budget: Arc<Budget>,
}

pub(crate) struct Inbox {
    engine: Engine,
    budget: Arc<Budget>,
    problems: HashMap<u64, Arc<LazyProblem>>,
    partial_problem: Vec<Bytes>,
    partial_problem_bytes: u64,
    partial_task: Vec<u8>,
}

impl Inbox {
    pub(crate) fn new(engine: Engine, budget: Arc<Budget>) -> Self {
        let (problems, partial_problem, partial_task) = Default::default();
        Self { engine, budget, problems, partial_problem, partial_problem_bytes: 0, partial_task }
    }

    pub(crate) fn receive(&mut self, message: wire::ToWorker, pool: &Pool) {
        match message.kind {
            Some(Kind::Problem(piece)) => self.receive_problem(piece),
            Some(Kind::Task(piece)) => {
                self.partial_task.extend_from_slice(&piece.data);
                if !piece.more {
                    let problem = self.problems.get(&piece.job).cloned();
                    let context = Context { problem, budget: Arc::clone(&self.budget) };
                    let (engine, task) = (self.engine, take(&mut self.partial_task));
                    pool.push(piece.lease, move |cancel| {
                        engine(&context, &task, cancel).unwrap_or_else(|refusal| refusal)
                    });
                }
            }
            Some(Kind::Revoke(lease)) => pool.revoke(lease),
            Some(Kind::Forget(job)) => drop(self.problems.remove(&job)),
            Some(Kind::Welcome(_)) | None => {}
        }
    }

    fn receive_problem(&mut self, piece: wire::ProblemPiece) {
        self.partial_problem_bytes += piece.data.len() as u64;
        match self.budget.check(2 * self.partial_problem_bytes) {
            Ok(()) => self.partial_problem.push(piece.data),
            Err(_) => self.partial_problem = Vec::new(),
        }
        let Some(header) = piece.problem else { return };
        let (pieces, bytes) =
            (take(&mut self.partial_problem), take(&mut self.partial_problem_bytes));
        let budget = Arc::clone(&self.budget);
        let build = Box::new(move || {
            let failed = |error: Invalid| Answer::Failed(error.to_string());
            let settings = wire::Settings::read(&piece.settings).map_err(failed)?;
            let cells = header.rows.saturating_mul(header.cols);
            let cells = cells.saturating_mul(settings.layers.unwrap_or(1));
            let for_rows = if bytes > 0 { settings.bytes_for_rows(header) } else { 0 };
            let for_grid = for_rows.saturating_add(settings.bytes_for_blocks(header));
            budget.check(for_grid.saturating_add(2 * bytes + BUILDING_BYTES * cells.min(bytes)))?;
            let problem = settings.decode_problem(header, &pieces).map_err(failed)?;
            let needed = Memory::needed(&problem, &Options::default());
            Ok((problem, needed.problem + needed.task))
        });
        self.problems.insert(piece.job, Arc::new(LazyLock::new(build)));
    }
}

pub(crate) fn run_task(context: &Context, task: &[u8], cancel: &Cancel) -> Result<Answer, Answer> {
    let task = Task::decode(task).map_err(|error| Answer::Failed(error.to_string()))?;
    let (outcome, time) = if task.needs_problem() {
        let missing = || Answer::Failed("the task came without its problem".to_owned());
        let built = context.problem.as_deref().ok_or_else(missing)?;
        let (problem, needed) = built.as_ref().map_err(Answer::clone)?;
        let _claim = context.budget.claim(*needed, cancel)?;
        cpu_timed(|| task.run(problem, cancel))
    } else {
        cpu_timed(|| task.run_alone(cancel))
    };
    Ok(outcome.map_or(Answer::Dropped, |outcome| Answer::Outcome(outcome.encode().into(), time)))
}
