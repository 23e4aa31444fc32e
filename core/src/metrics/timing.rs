//! Work and span (Blumofe and Leiserson, 1999). The search has no clock, so whoever drives it
//! keeps them.

use std::time::Duration;

use cpu_time::ThreadTime;
use serde::{Deserialize, Serialize};

use super::Report;

/// The CPU time of a search so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Timing {
    work: Duration,
    span: Duration,
}

impl Timing {
    /// Counts a step that no task runs beside, such as planning or merging.
    pub fn add_serial(&mut self, time: Duration) {
        self.add_generation([time]);
    }

    /// Counts the tasks of a whole generation.
    pub fn add_generation(&mut self, tasks: impl IntoIterator<Item = Duration>) {
        let mut longest = Duration::ZERO;
        for time in tasks {
            self.work = self.work.saturating_add(time);
            longest = longest.max(time);
        }
        self.span = self.span.saturating_add(longest);
    }

    /// Sets the report's `work_seconds` and `span_seconds`.
    pub fn fill(&self, report: &mut Report) {
        report.work_seconds = self.work.as_secs_f64();
        report.span_seconds = self.span.as_secs_f64();
    }
}

/// Runs `step`, and also returns the CPU time that it took on this thread.
pub fn cpu_timed<T>(step: impl FnOnce() -> T) -> (T, Duration) {
    let started = ThreadTime::try_now();
    let value = step();
    (value, started.and_then(|started| started.try_elapsed()).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_span_has_the_serial_steps_and_each_longest_task() {
        let (mut timing, mut report) = (Timing::default(), Report::default());
        timing.add_serial(Duration::from_secs(1));
        timing.add_generation([2, 8, 4].map(Duration::from_secs));
        timing.add_generation([16, 16].map(Duration::from_secs));
        timing.fill(&mut report);
        assert_eq!((report.work_seconds, report.span_seconds), (47.0, 25.0));
    }
}
