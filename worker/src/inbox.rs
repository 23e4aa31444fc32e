//! Joins the coordinator's messages into problems and tasks.

use std::collections::HashMap;
use std::mem::take;
use std::sync::{Arc, LazyLock};

use bytes::Bytes;
use perix_core::{Cancel, Problem, Task};
use perix_proto::v1::to_worker::Kind;
use perix_proto::{Invalid, decode_problem, v1};

use crate::pool::{Answer, Pool};

/// A large problem takes seconds to build, so the first task that needs it does that.
type LazyProblem = LazyLock<Built, Box<dyn FnOnce() -> Built + Send>>;
type Built = Result<Problem, Invalid>;

/// Runs an encoded task.
pub(crate) type Engine = fn(&Problem, &[u8], &Cancel) -> Result<Answer, String>;

pub(crate) struct Inbox {
    engine: Engine,
    problems: HashMap<u64, Arc<LazyProblem>>,
    partial_problem: Vec<Bytes>,
    partial_task: Vec<u8>,
}

impl Inbox {
    pub fn new(engine: Engine) -> Self {
        let (problems, partial_problem, partial_task) = Default::default();
        Self { engine, problems, partial_problem, partial_task }
    }

    pub fn receive(&mut self, message: v1::ToWorker, pool: &Pool) {
        match message.kind {
            Some(Kind::Problem(piece)) => {
                self.partial_problem.push(piece.data);
                if let Some(header) = piece.problem {
                    let pieces = take(&mut self.partial_problem);
                    let build = Box::new(move || decode_problem(header, &pieces));
                    self.problems.insert(piece.job, Arc::new(LazyLock::new(build)));
                }
            }
            Some(Kind::Task(piece)) => {
                self.partial_task.extend_from_slice(&piece.data);
                if !piece.more {
                    let problem = self.problems.get(&piece.job).cloned();
                    let (engine, task) = (self.engine, take(&mut self.partial_task));
                    pool.push(piece.lease, move |cancel| {
                        let answer =
                            built(problem.as_deref()).and_then(|p| engine(p, &task, cancel));
                        answer.unwrap_or_else(Answer::Failed)
                    });
                }
            }
            Some(Kind::Revoke(lease)) => pool.revoke(lease),
            Some(Kind::Forget(job)) => drop(self.problems.remove(&job)),
            Some(Kind::Welcome(_)) | None => {}
        }
    }
}

pub(crate) fn run_task(problem: &Problem, task: &[u8], cancel: &Cancel) -> Result<Answer, String> {
    let outcome = Task::decode(task).map_err(|error| error.to_string())?.run(problem, cancel);
    Ok(outcome.map_or(Answer::Dropped, |outcome| Answer::Outcome(outcome.encode().into())))
}

fn built(problem: Option<&LazyProblem>) -> Result<&Problem, String> {
    problem.ok_or("the task came without its problem")?.as_ref().map_err(Invalid::to_string)
}
