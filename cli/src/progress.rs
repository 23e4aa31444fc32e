//! Shows on standard error how a long search is going.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

use indicatif::ProgressStyle;
use perix_core::{Objective, Progress};

use crate::terminal::{self, grouped};

/// A run shorter than this shows nothing.
pub(crate) const QUIET_START: Duration = Duration::from_millis(400);

/// The time between lines when standard error is a log, not a terminal.
pub(crate) const LOG_PERIOD: Duration = Duration::from_secs(5);

pub(crate) const STEPS: u64 = 1000;

/// A bar on a terminal, and a line now and then elsewhere. Dropping it clears the bar.
pub(crate) struct ProgressBar {
    started: Instant,
    time_limit: Option<Duration>,
    latest: Progress,
    on_terminal: bool,
    bar: Option<indicatif::ProgressBar>,
    next_line: Duration,
}

impl ProgressBar {
    pub(crate) fn new(time_limit: Option<Duration>) -> Self {
        Self {
            started: Instant::now(),
            time_limit,
            latest: Progress::default(),
            on_terminal: on_terminal(),
            bar: None,
            next_line: LOG_PERIOD,
        }
    }

    /// Takes the news of a generation.
    pub(crate) fn update(&mut self, progress: &Progress) {
        self.latest = progress.clone();
        self.tick();
    }

    /// Keeps the clock moving between generations. Call it as often as you like.
    pub(crate) fn tick(&mut self) {
        let elapsed = self.started.elapsed();
        let share = self.share_done(elapsed);
        if self.on_terminal && elapsed >= QUIET_START {
            let bar = self.bar.get_or_insert_with(new_bar);
            bar.set_position((share * STEPS as f64) as u64);
            bar.set_message(format!("{:.0} s, {}", elapsed.as_secs_f64(), describe(&self.latest)));
        } else if !self.on_terminal && elapsed >= self.next_line {
            // Lines thin out, so that a run of days leaves a short log.
            self.next_line = elapsed + LOG_PERIOD.max(elapsed / 10);
            let (percent, seconds) = (100.0 * share, elapsed.as_secs());
            terminal::note(format_args!("{percent:3.0} % {seconds} s, {}", describe(&self.latest)));
        }
    }

    /// Whichever of the budget and the clock is nearer its end.
    fn share_done(&self, elapsed: Duration) -> f64 {
        let by_clock = self.time_limit.map_or(0.0, |limit| elapsed.div_duration_f64(limit));
        by_clock.max(self.latest.fraction_done.unwrap_or(0.0)).min(1.0)
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}

pub(crate) fn on_terminal() -> bool {
    stderr().is_terminal() && std::env::var_os("TERM").is_some_and(|name| name != "dumb")
}

pub(crate) fn new_bar() -> indicatif::ProgressBar {
    let style = ProgressStyle::with_template("{bar:20.cyan/dim} {percent:>3} % {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("━╸─");
    indicatif::ProgressBar::new(STEPS).with_style(style)
}

/// The figure that is minimised: its name, its best value so far, and its lower bound.
pub(crate) fn minimised(progress: &Progress) -> (Objective, Option<u64>, u64) {
    match progress.halo_lower_bound {
        Some(bound) => (Objective::Halo, progress.halo_cells, bound),
        None => (Objective::Cut, progress.edge_cut, progress.cut_lower_bound),
    }
}

fn describe(progress: &Progress) -> String {
    let (name, Some(best), bound) = minimised(progress) else {
        return "looking for a first answer".to_owned();
    };
    let (generation, best, bound) = (grouped(progress.generation), grouped(best), grouped(bound));
    format!("generation {generation}: {name} {best} (bound {bound})")
}
