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

#[derive(Default)]
pub(crate) struct Inbox {
    problems: HashMap<u64, Arc<LazyProblem>>,
    partial_problem: Vec<Bytes>,
    partial_task: Vec<u8>,
}

impl Inbox {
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
                    let task = take(&mut self.partial_task);
                    pool.push(piece.lease, move |cancel| {
                        run(problem.as_deref(), &task, cancel).unwrap_or_else(Answer::Failed)
                    });
                }
            }
            Some(Kind::Revoke(lease)) => pool.revoke(lease),
            Some(Kind::Forget(job)) => drop(self.problems.remove(&job)),
            Some(Kind::Welcome(_)) | None => {}
        }
    }
}

fn run(problem: Option<&LazyProblem>, task: &[u8], cancel: &Cancel) -> Result<Answer, String> {
    let problem = problem.ok_or("the task came without its problem")?;
    let problem = problem.as_ref().map_err(Invalid::to_string)?;
    let task = Task::decode(task).map_err(|error| error.to_string())?;
    Ok(task
        .run(problem, cancel)
        .map_or(Answer::Dropped, |out| Answer::Outcome(out.encode().into())))
}
