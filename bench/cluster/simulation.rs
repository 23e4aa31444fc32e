//! Replays a trace through the coordinator's own scheduler, on a virtual clock.
//!
//! The coordinator has two threads here: the job's, and one that sends and receives every message.
//! Each worker has one thread.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use bytes::Bytes;
use perix_coordinator::scheduler::{Action, JobId, LeaseId, Scheduler, TICK, WorkerId};

use crate::trace::{TimedTask, Trace};

const JOB: JobId = JobId(1);
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(1);

/// What it costs to move a message.
#[derive(Clone, Copy)]
pub(crate) struct Network {
    /// The coordinator's time for each message, in or out.
    pub handling: Duration,
    /// One way.
    pub latency: Duration,
    /// Of the coordinator's link.
    pub bytes_per_second: f64,
}

/// When one generation was published, and when the last of its tasks had been run.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub published: Duration,
    pub computed: Duration,
}

enum Event {
    Publish,
    Tick,
    Problem(WorkerId),
    Task(WorkerId, LeaseId, usize),
    Revoke(WorkerId, LeaseId),
    Ran(WorkerId, LeaseId),
    /// An answer, with the task's number unless it was dropped, reaches the coordinator's link.
    Arrived(WorkerId, LeaseId, Option<usize>),
    Received(WorkerId, LeaseId, Option<usize>),
}

/// Something that does one thing at a time, in the order asked.
#[derive(Default)]
struct Serial {
    free_at: Duration,
}

impl Serial {
    /// When it will have done this much more.
    fn after(&mut self, now: Duration, time: Duration) -> Duration {
        self.free_at = self.free_at.max(now) + time;
        self.free_at
    }
}

#[derive(Default)]
struct Worker {
    /// Leases and their tasks' numbers. The first is running.
    queue: VecDeque<(LeaseId, usize)>,
    /// When it has decoded the problem.
    ready_at: Duration,
}

struct Simulation<'a> {
    trace: &'a Trace,
    /// Every task of the trace, and its generation. The scheduler carries an index into this.
    tasks: Vec<(usize, &'a TimedTask)>,
    network: Network,
    scheduler: Scheduler,
    workers: BTreeMap<WorkerId, Worker>,
    now: Duration,
    events: BTreeMap<(Duration, usize), Event>,
    events_made: usize,
    job_thread: Serial,
    dispatcher: Serial,
    checkpoint_due: Duration,
    is_computed: Vec<bool>,
    unverified: usize,
    spans: Vec<Span>,
}

/// Each generation's span, and when the job ended.
pub(crate) fn simulate(trace: &Trace, workers: usize, network: Network) -> (Vec<Span>, Duration) {
    let numbered = trace.generations.iter().enumerate();
    let tasks: Vec<_> =
        numbered.flat_map(|(at, all)| all.tasks.iter().map(move |task| (at, task))).collect();
    let mut scheduler = Scheduler::default();
    scheduler.add_job(JOB);
    let mut join = || (scheduler.add_worker(Duration::ZERO, 1), Worker::default());
    let mut simulation = Simulation {
        trace,
        is_computed: vec![false; tasks.len()],
        tasks,
        network,
        workers: (0..workers).map(|_| join()).collect(),
        scheduler,
        now: Duration::ZERO,
        events: BTreeMap::new(),
        events_made: 0,
        job_thread: Serial { free_at: trace.load },
        dispatcher: Serial::default(),
        checkpoint_due: CHECKPOINT_INTERVAL,
        unverified: 0,
        spans: Vec::new(),
    };
    simulation.at(TICK, Event::Tick);
    simulation.prepare_next();
    while let Some(((now, _), event)) = simulation.events.pop_first() {
        simulation.now = now;
        simulation.handle(event);
        simulation.scheduler.take_actions().into_iter().for_each(|action| simulation.act(action));
    }
    (simulation.spans, simulation.job_thread.free_at + trace.finish)
}

impl Simulation<'_> {
    fn at(&mut self, time: Duration, event: Event) {
        self.events_made += 1;
        self.events.insert((time, self.events_made), event);
    }

    fn worker(&mut self, id: WorkerId) -> &mut Worker {
        self.workers.entry(id).or_default()
    }

    fn handle(&mut self, event: Event) {
        let now = self.now;
        match event {
            Event::Publish => self.publish(),
            Event::Tick => {
                self.workers.keys().for_each(|&worker| self.scheduler.on_heard(now, worker));
                self.scheduler.tick(now);
                self.at(now + TICK, Event::Tick);
            }
            Event::Problem(worker) => self.worker(worker).ready_at = now + self.trace.load,
            Event::Task(worker, lease, task) => {
                self.worker(worker).queue.push_back((lease, task));
                if self.worker(worker).queue.len() == 1 {
                    self.start_next(worker);
                }
            }
            Event::Revoke(worker, lease) => self.answer(worker, lease, false),
            Event::Ran(worker, lease) => self.answer(worker, lease, true),
            Event::Arrived(worker, lease, task) => {
                let read = self.carry(task.map_or(0, |task| self.tasks[task].1.outcome_bytes));
                self.at(read, Event::Received(worker, lease, task));
            }
            Event::Received(worker, lease, Some(task)) => {
                self.scheduler.on_outcome(now, worker, lease, token(task));
            }
            Event::Received(worker, lease, None) => self.scheduler.on_dropped(now, worker, lease),
        }
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Introduce(worker, _) => {
                self.send(self.trace.problem_bytes, Event::Problem(worker));
            }
            Action::Lend(worker, lease, _, token) => {
                let task = number(&token);
                self.send(self.tasks[task].1.task_bytes, Event::Task(worker, lease, task));
            }
            Action::Revoke(worker, lease) => self.send(0, Event::Revoke(worker, lease)),
            Action::Verify(_, _, token) => {
                self.job_thread.after(self.now, self.tasks[number(&token)].1.verify);
                self.unverified -= 1;
                if self.unverified == 0 {
                    self.prepare_next();
                }
            }
            other => unreachable!("no simulated part fails, but the scheduler asks for {other:?}"),
        }
    }

    /// Ends the simulation if there is no next generation.
    fn prepare_next(&mut self) {
        let Some(next) = self.trace.generations.get(self.spans.len()) else {
            return self.events.clear();
        };
        let ready = self.job_thread.after(self.now, next.prepare);
        self.at(ready, Event::Publish);
    }

    fn publish(&mut self) {
        let (now, generation) = (self.now, self.spans.len());
        let these = (0..self.tasks.len()).filter(|&task| self.tasks[task].0 == generation);
        let tokens: Vec<_> = these.map(token).collect();
        self.unverified = tokens.len();
        self.spans.push(Span { published: now, computed: now });
        self.scheduler.publish(now, JOB, tokens);
        if now >= self.checkpoint_due {
            self.job_thread.after(now, self.trace.checkpoint);
            self.checkpoint_due = now + CHECKPOINT_INTERVAL;
        }
    }

    fn send(&mut self, bytes: usize, event: Event) {
        let sent = self.carry(bytes);
        self.at(sent + self.network.latency, event);
    }

    /// When a message will have passed through the coordinator's end of the network.
    fn carry(&mut self, bytes: usize) -> Duration {
        let transfer = Duration::from_secs_f64(bytes as f64 / self.network.bytes_per_second);
        self.dispatcher.after(self.now, self.network.handling + transfer)
    }

    fn start_next(&mut self, id: WorkerId) {
        let Worker { queue, ready_at } = &self.workers[&id];
        if let Some(&(lease, task)) = queue.front() {
            self.at(self.now.max(*ready_at) + self.tasks[task].1.run, Event::Ran(id, lease));
        }
    }

    /// Answers a lease, unless that has been done.
    fn answer(&mut self, worker: WorkerId, lease: LeaseId, has_run: bool) {
        let queue = &mut self.worker(worker).queue;
        let Some(place) = queue.iter().position(|(held, _)| *held == lease) else { return };
        let task = queue.remove(place).map(|(_, task)| task).filter(|_| has_run);
        if let Some(task) = task.filter(|&task| !self.is_computed[task]) {
            self.is_computed[task] = true;
            self.spans[self.tasks[task].0].computed = self.now;
        }
        self.at(self.now + self.network.latency, Event::Arrived(worker, lease, task));
        if place == 0 {
            self.start_next(worker);
        }
    }
}

/// Stands in for a task's or an outcome's bytes.
fn token(task: usize) -> Bytes {
    task.to_le_bytes().to_vec().into()
}

fn number(token: &[u8]) -> usize {
    usize::from_le_bytes(token.try_into().expect("a token holds a number"))
}
