//! A job's work and span, from the workers' times and the coordinator's own steps.

use std::time::Duration;

use perix_core::{Report, Timing, cpu_timed};
use perix_proto::wire;

#[derive(Default)]
pub(crate) struct Times {
    /// The work and the span at the checkpoint that the job went on from.
    earlier: (f64, f64),
    timing: Timing,
    /// Those of the current generation.
    tasks: Vec<Duration>,
}

impl Times {
    pub(crate) fn after(saved: Option<wire::Progress>) -> Self {
        let earlier = saved.map(|saved| (saved.work_seconds, saved.span_seconds));
        Self { earlier: earlier.unwrap_or_default(), ..Self::default() }
    }

    /// Runs a step that the workers wait for.
    pub(crate) fn serially<T>(&mut self, step: impl FnOnce() -> T) -> T {
        let (output, time) = cpu_timed(step);
        self.timing.add_serial(time);
        output
    }

    pub(crate) fn add_task(&mut self, time: Duration) {
        self.tasks.push(time);
    }

    pub(crate) fn end_generation(&mut self) {
        self.timing.add_generation(self.tasks.drain(..));
    }

    /// The work and the span so far, in seconds.
    pub(crate) fn seconds(&self) -> (f64, f64) {
        let mut report = Report::default();
        self.timing.fill(&mut report);
        (self.earlier.0 + report.work_seconds, self.earlier.1 + report.span_seconds)
    }
}
