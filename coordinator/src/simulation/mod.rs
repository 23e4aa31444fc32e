//! A whole cluster on a virtual clock: the real scheduler and runs, with simulated machines and
//! links. A seed fixes everything, so a failure replays.

mod machine;
mod policy;
mod schedules;
mod workload;

use std::collections::BTreeMap;
use std::time::Duration;

use bytes::Bytes;

use crate::scheduler::{Action, JobId, LeaseId, Loss, Scheduler, TaskId, WorkerId};
use machine::{Answer, Machine};
use workload::Workload;

/// Coarser than the real tick, to keep long silences cheap.
const TICK: Duration = Duration::from_millis(100);

const fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

/// Machines are named by their place in [`Lab::machines`].
enum Event {
    Tick,
    /// The next message on a machine's link reaches it.
    Down(usize),
    /// The next message on a machine's link reaches the coordinator.
    Up(usize),
    Finish(usize, LeaseId),
    Verify(WorkerId, TaskId, Bytes),
    Join(usize),
}

struct Job<'a> {
    work: Box<dyn Workload + 'a>,
    ended: Option<Duration>,
    failure: Option<String>,
}

struct Lab<'a> {
    now: Duration,
    random: fastrand::Rng,
    scheduler: Scheduler,
    events: BTreeMap<(Duration, u64), Event>,
    events_made: u64,
    machines: Vec<Machine>,
    sessions: BTreeMap<WorkerId, usize>,
    jobs: Vec<Job<'a>>,
    /// One way; each message takes from this to twice this.
    latency: Duration,
    /// When each machine was dismissed, and why.
    losses: Vec<(Duration, usize, Loss)>,
    /// Whether a new machine takes the place of each that is dismissed.
    replace: bool,
}

impl<'a> Lab<'a> {
    fn new(seed: u64) -> Self {
        Self {
            now: Duration::ZERO,
            random: fastrand::Rng::with_seed(seed),
            scheduler: Scheduler::default(),
            events: BTreeMap::from([((TICK, 0), Event::Tick)]),
            events_made: 0,
            machines: Vec::new(),
            sessions: BTreeMap::new(),
            jobs: Vec::new(),
            latency: Duration::from_micros(200),
            losses: Vec::new(),
            replace: false,
        }
    }

    fn after(&mut self, delay: Duration, event: Event) {
        self.events_made += 1;
        self.events.insert((self.now + delay, self.events_made), event);
    }

    fn add_machine(&mut self, threads: usize) -> usize {
        self.machines.push(Machine::new(threads));
        self.after(Duration::ZERO, Event::Join(self.machines.len() - 1));
        self.machines.len() - 1
    }

    fn submit(&mut self, work: impl Workload + 'a) -> usize {
        self.jobs.push(Job { work: Box::new(work), ended: None, failure: None });
        self.start(self.jobs.len() - 1);
        self.jobs.len() - 1
    }

    fn start(&mut self, job: usize) {
        self.scheduler.add_job(JobId(job as u64));
        self.publish(job);
    }

    fn publish(&mut self, job: usize) {
        match self.jobs[job].work.tasks() {
            tasks if tasks.is_empty() => self.end(job),
            tasks => self.scheduler.publish(self.now, JobId(job as u64), tasks),
        }
        self.perform();
    }

    fn end(&mut self, job: usize) {
        self.jobs[job].ended = Some(self.now);
        self.scheduler.remove_job(self.now, JobId(job as u64));
        self.perform();
    }

    /// Kills the coordinator. The new one has only the jobs' last checkpoints.
    fn restart(&mut self) {
        self.scheduler = Scheduler::default();
        self.events.retain(|_, event| !matches!(event, Event::Verify(..)));
        for machine in std::mem::take(&mut self.sessions).into_values() {
            self.retire(machine);
        }
        for job in 0..self.jobs.len() {
            if self.jobs[job].ended.is_none() {
                self.jobs[job].work.rewind();
                self.start(job);
            }
        }
    }

    fn retire(&mut self, machine: usize) {
        (self.machines[machine].alive, self.machines[machine].session) = (false, None);
        if self.replace {
            self.machines.push(Machine::new(self.machines[machine].threads));
            let delay = ms(self.random.u64(1..100));
            self.after(delay, Event::Join(self.machines.len() - 1));
        }
    }

    fn run_for(&mut self, span: Duration) {
        let end = self.now + span;
        while self.events.first_key_value().is_some_and(|((time, _), _)| *time <= end) {
            self.step();
        }
        self.now = end;
    }

    fn run_until(&mut self, done: impl Fn(&Self) -> bool) {
        while !done(self) {
            assert!(self.now < Duration::from_secs(3600), "the cluster is stuck");
            self.step();
        }
        self.scheduler.check();
    }

    /// Runs to the end of every job, and checks that nothing is left behind.
    fn finish(&mut self) {
        self.run_until(|lab| lab.jobs.iter().all(|job| job.ended.is_some()));
        self.run_until(|lab| {
            lab.scheduler.is_empty() && lab.machines.iter().all(|m| !m.alive || m.is_clear())
        });
    }

    fn step(&mut self) {
        let ((now, _), event) = self.events.pop_first().expect("there is always a tick");
        self.now = now;
        match event {
            Event::Tick => self.tick(),
            Event::Down(m) | Event::Up(m) | Event::Finish(m, _) if self.machines[m].thaw > now => {
                self.after(self.machines[m].thaw - now, event);
            }
            Event::Down(machine) => self.deliver(machine),
            Event::Up(machine) => self.hear(machine),
            Event::Finish(machine, lease) => self.complete(machine, lease),
            Event::Verify(worker, task, bytes) => self.verify(worker, task, &bytes),
            Event::Join(machine) => {
                let worker = self.scheduler.add_worker(now, self.machines[machine].threads);
                self.machines[machine].session = Some(worker);
                self.sessions.insert(worker, machine);
            }
        }
        self.perform();
    }

    fn tick(&mut self) {
        for (&worker, &machine) in &self.sessions {
            if self.machines[machine].alive && self.machines[machine].thaw <= self.now {
                self.scheduler.on_heard(self.now, worker);
            }
        }
        self.scheduler.tick(self.now);
        self.after(TICK, Event::Tick);
    }

    fn hear(&mut self, machine: usize) {
        let (now, machine) = (self.now, &mut self.machines[machine]);
        let (Some(answer), Some(worker)) = (machine.up.pop_front(), machine.session) else {
            return;
        };
        match answer {
            Answer::Outcome(lease, bytes) => self.scheduler.on_outcome(now, worker, lease, bytes),
            Answer::Dropped(lease) => self.scheduler.on_dropped(now, worker, lease),
            Answer::Failure(lease) => self.scheduler.on_failure(now, worker, lease, "it panicked"),
            Answer::Closed(loss) => self.scheduler.remove_worker(now, worker, loss),
        }
    }

    fn verify(&mut self, worker: WorkerId, task: TaskId, bytes: &[u8]) {
        let job = task.job.0 as usize;
        if self.jobs[job].ended.is_none() {
            match self.jobs[job].work.accept(task.number, bytes) {
                Ok(true) => self.publish(job),
                Ok(false) => {}
                Err(fault) => self.scheduler.on_rejected(self.now, worker, task, &fault),
            }
        }
    }

    fn perform(&mut self) {
        for action in self.scheduler.take_actions() {
            match action {
                Action::Introduce(worker, _)
                | Action::Lend(worker, ..)
                | Action::Revoke(worker, _)
                | Action::Forget(worker, _) => self.send_down(self.sessions[&worker], action),
                Action::Dismiss(worker, loss) => {
                    let machine = self.sessions.remove(&worker).expect("it is dismissed once");
                    self.losses.push((self.now, machine, loss));
                    self.retire(machine);
                }
                Action::Verify(worker, task, bytes) => {
                    let delay = Duration::from_micros(self.random.u64(10..100));
                    self.after(delay, Event::Verify(worker, task, bytes));
                }
                Action::Fail(job, message) => {
                    let job = &mut self.jobs[job.0 as usize];
                    (job.ended, job.failure) = (Some(self.now), Some(message));
                }
            }
        }
    }
}
