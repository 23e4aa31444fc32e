//! A simulated worker and its link, for one session.

use std::collections::{BTreeSet, VecDeque};
use std::time::Duration;

use bytes::Bytes;

use super::workload::{Effect, Lie};
use super::{Event, Lab};
use crate::scheduler::{Action, JobId, LeaseId, Loss, WorkerId};

#[derive(Clone)]
pub(super) enum Answer {
    Outcome(LeaseId, Bytes),
    Dropped(LeaseId),
    Failure(LeaseId),
    Closed(Loss),
}

#[derive(Default)]
pub(super) struct Machine {
    pub threads: usize,
    pub session: Option<WorkerId>,
    pub alive: bool,
    /// It is frozen, or cut off, until then.
    pub thaw: Duration,
    pub slowness: u32,
    /// What it does to its next outcome.
    pub lie: Option<Lie>,
    /// Whether it sends each outcome twice.
    pub stutters: bool,
    /// Whether it runs revoked tasks to their end.
    pub deaf: bool,
    /// Its tasks, in order; the first `threads` are running.
    pub tasks: Vec<(LeaseId, JobId, Bytes)>,
    pub up: VecDeque<Answer>,
    down: VecDeque<Action>,
    problems: BTreeSet<JobId>,
    started: BTreeSet<LeaseId>,
}

impl Machine {
    pub(crate) fn new(threads: usize) -> Self {
        Self { threads, alive: true, slowness: 1, ..Self::default() }
    }

    pub(crate) fn is_clear(&self) -> bool {
        self.tasks.is_empty() && self.problems.is_empty()
    }
}

impl Lab<'_> {
    /// Ends the process. What it had not yet got across is lost.
    pub(super) fn kill(&mut self, machine: usize, loss: Loss) {
        if std::mem::take(&mut self.machines[machine].alive) {
            self.machines[machine].up.clear();
            self.send_up(machine, Answer::Closed(loss));
        }
    }

    pub(super) fn send_down(&mut self, machine: usize, action: Action) {
        self.machines[machine].down.push_back(action);
        self.travel(Event::Down(machine));
    }

    fn send_up(&mut self, machine: usize, answer: Answer) {
        self.machines[machine].up.push_back(answer);
        self.travel(Event::Up(machine));
    }

    fn travel(&mut self, arrival: Event) {
        let nanos = self.latency.as_nanos() as u64;
        let delay = Duration::from_nanos(self.random.u64(nanos..=2 * nanos));
        self.after(delay, arrival);
    }

    pub(super) fn deliver(&mut self, number: usize) {
        let machine = &mut self.machines[number];
        match machine.down.pop_front().filter(|_| machine.alive) {
            Some(Action::Introduce(_, job)) => assert!(machine.problems.insert(job), "sent twice"),
            Some(Action::Forget(_, job)) => assert!(machine.problems.remove(&job)),
            Some(Action::Lend(_, lease, job, task)) => {
                assert!(machine.problems.contains(&job), "a task came before its problem");
                machine.tasks.push((lease, job, task));
            }
            Some(Action::Revoke(_, lease)) if !machine.deaf => {
                if let Some(place) = machine.tasks.iter().position(|task| task.0 == lease) {
                    machine.tasks.remove(place);
                    self.send_up(number, Answer::Dropped(lease));
                }
            }
            _ => return,
        }
        self.start_tasks(number);
    }

    fn start_tasks(&mut self, number: usize) {
        let machine = &mut self.machines[number];
        let running = machine.tasks.iter().take(machine.threads);
        let new: Vec<_> = (running.filter(|(lease, ..)| machine.started.insert(*lease)))
            .map(|(lease, job, task)| (*lease, self.jobs[job.0 as usize].work.cost(task)))
            .collect();
        for (lease, cost) in new {
            let cost = cost.mul_f64(0.75 + self.random.f64() / 2.0);
            self.after(cost * self.machines[number].slowness, Event::Finish(number, lease));
        }
    }

    pub(super) fn complete(&mut self, number: usize, lease: LeaseId) {
        let machine = &mut self.machines[number];
        let place = machine.tasks.iter().position(|task| task.0 == lease);
        let Some(place) = place.filter(|_| machine.alive) else { return };
        let (_, job, task) = machine.tasks.remove(place);
        let copies = 1 + usize::from(machine.stutters);
        match self.jobs[job.0 as usize].work.run(&task, machine.lie.take()) {
            Effect::Outcome(bytes) => {
                (0..copies)
                    .for_each(|_| self.send_up(number, Answer::Outcome(lease, bytes.clone())));
            }
            Effect::Panic => self.send_up(number, Answer::Failure(lease)),
            Effect::Crash => return self.kill(number, Loss::Disconnected),
        }
        self.start_tasks(number);
    }
}
