//! A job's own clock. It stands still while no worker is connected or the coordinator is down, so
//! that a time limit is spent on searching.

use std::time::{Duration, Instant};

use crate::hub::Hub;

pub(crate) struct Clock {
    before: Duration,
    origin: Duration,
    read_at: Instant,
}

impl Clock {
    /// Goes on from `seconds`.
    pub(crate) fn start(hub: &Hub, seconds: f64) -> Self {
        let before = Duration::try_from_secs_f64(seconds).unwrap_or_default();
        Self { before, origin: staffed_time(hub), read_at: Instant::now() }
    }

    pub(crate) fn read(&mut self, hub: &Hub) -> Duration {
        self.read_at = Instant::now();
        self.before + staffed_time(hub).saturating_sub(self.origin)
    }

    pub(crate) fn unread_for(&self) -> Duration {
        self.read_at.elapsed()
    }
}

fn staffed_time(hub: &Hub) -> Duration {
    hub.schedule(|scheduler, now| scheduler.staffed_time(now))
}
