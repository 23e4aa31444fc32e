//! The threads that run tasks, in the order that they came.

use std::collections::{HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bytes::Bytes;
use perix_core::Cancel;
use perix_proto::panic_text;

/// How a lease ends.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    /// With the CPU time that it took.
    Outcome(Bytes, Duration),
    Dropped,
    Failed(String),
    LacksMemory(String),
}

type Work = Box<dyn FnOnce(&Cancel) -> Answer + Send>;

/// Answers each lease once. Dropping the pool cancels its tasks, and silences it.
pub(crate) struct Pool(Arc<Shared>);

struct Shared {
    state: Mutex<State>,
    wake: Condvar,
}

struct State {
    waiting: VecDeque<(u64, Work)>,
    running: HashMap<u64, Cancel>,
    /// Behind the lock, so that the pieces of two outcomes never mix.
    reply: Box<dyn Fn(u64, Answer) + Send>,
    closed: bool,
}

impl Pool {
    pub(crate) fn start(
        threads: usize,
        reply: impl Fn(u64, Answer) + Send + 'static,
    ) -> std::io::Result<Self> {
        let (waiting, running) = Default::default();
        let state = Mutex::new(State { waiting, running, reply: Box::new(reply), closed: false });
        let pool = Self(Arc::new(Shared { state, wake: Condvar::new() }));
        for _ in 0..threads {
            let shared = Arc::clone(&pool.0);
            std::thread::Builder::new().name("task".into()).spawn(move || shared.serve())?;
        }
        Ok(pool)
    }

    pub(crate) fn push(&self, lease: u64, work: impl FnOnce(&Cancel) -> Answer + Send + 'static) {
        self.0.lock().waiting.push_back((lease, Box::new(work)));
        self.0.wake.notify_one();
    }

    pub(crate) fn revoke(&self, lease: u64) {
        let mut state = self.0.lock();
        if let Some(cancel) = state.running.get(&lease) {
            cancel.cancel();
        } else if let Some(at) = state.waiting.iter().position(|(id, _)| *id == lease) {
            state.waiting.remove(at);
            (state.reply)(lease, Answer::Dropped);
        }
    }

    pub(crate) fn is_busy(&self) -> bool {
        let state = self.0.lock();
        !(state.running.is_empty() && state.waiting.is_empty())
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        state.closed = true;
        state.running.values().for_each(Cancel::cancel);
        self.0.wake.notify_all();
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self) {
        yield_to_messages();
        let mut state = self.lock();
        while !state.closed {
            let Some((lease, work)) = state.waiting.pop_front() else {
                state = self.wake.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            let cancel = Cancel::new();
            state.running.insert(lease, cancel.clone());
            drop(state);
            let answer = catch_unwind(AssertUnwindSafe(|| work(&cancel)))
                .unwrap_or_else(|panic| Answer::Failed(panic_text(panic)));
            state = self.lock();
            state.running.remove(&lease);
            if !state.closed {
                (state.reply)(lease, answer);
            }
        }
    }
}

/// Lowers this thread's priority. On a busy machine, the threads that carry its answers and its next
/// tasks would otherwise wait for its time slice to end. Elsewhere, priority is the whole process's.
fn yield_to_messages() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Receiver, channel};

    use super::*;

    fn pool(threads: usize) -> (Pool, Receiver<(u64, Answer)>) {
        let (sender, answers) = channel();
        let reply = move |lease, answer| sender.send((lease, answer)).unwrap();
        (Pool::start(threads, reply).unwrap(), answers)
    }

    fn until_cancelled(cancel: &Cancel) -> Answer {
        while !cancel.is_cancelled() {
            std::thread::sleep(Duration::from_millis(1));
        }
        Answer::Dropped
    }

    #[test]
    fn revoked_leases_are_answered_whether_they_run_or_wait() {
        let (pool, answers) = pool(1);
        pool.push(1, until_cancelled);
        pool.push(2, |_| Answer::Failed("it ran".into()));
        pool.push(3, |_| Answer::Outcome("three".into(), Duration::ZERO));
        pool.revoke(2);
        assert_eq!(answers.recv(), Ok((2, Answer::Dropped)));
        assert!(pool.is_busy());
        pool.revoke(1);
        assert_eq!(answers.recv(), Ok((1, Answer::Dropped)));
        assert_eq!(answers.recv(), Ok((3, Answer::Outcome("three".into(), Duration::ZERO))));
        assert!(!pool.is_busy());
    }

    #[test]
    fn a_panic_fails_the_task_and_spares_the_thread() {
        let (pool, answers) = pool(1);
        pool.push(1, |_| panic!("out of range"));
        pool.push(2, |_| Answer::Outcome("two".into(), Duration::ZERO));
        assert_eq!(
            answers.recv(),
            Ok((1, Answer::Failed("a fault in perix: out of range".into())))
        );
        assert_eq!(answers.recv(), Ok((2, Answer::Outcome("two".into(), Duration::ZERO))));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn tasks_run_below_the_thread_that_carries_messages() {
        let niceness = || rustix::process::getpriority_process(None).unwrap();
        let (before, (pool, answers)) = (niceness(), pool(1));
        pool.push(1, move |_| Answer::Failed(niceness().to_string()));
        assert_eq!(answers.recv(), Ok((1, Answer::Failed((before + 10).min(19).to_string()))));
        assert_eq!(niceness(), before);
    }

    #[test]
    fn dropping_the_pool_ends_its_threads_without_a_word() {
        let (pool, answers) = pool(2);
        (1..=3).for_each(|lease| pool.push(lease, until_cancelled));
        drop(pool);
        assert!(answers.recv().is_err());
    }
}
