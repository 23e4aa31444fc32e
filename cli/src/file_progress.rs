//! Shows on standard error how far the reading or writing of a large file has come.

use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use perix_formats::Progress;

use crate::progress::{LOG_PERIOD, QUIET_START, STEPS, new_bar, on_terminal};
use crate::terminal;

/// A bar on a terminal, and a line now and then elsewhere. Dropping every copy clears the bar.
pub(crate) fn of(path: &Path) -> Progress {
    let (name, started) = (terminal::plain(path.display()), Instant::now());
    let display = Mutex::new(Display { name, started, bar: None, next_line: LOG_PERIOD });
    Progress::new(move |doing, share| {
        if let Ok(mut display) = display.lock() {
            display.show(doing, share);
        }
    })
}

struct Display {
    name: String,
    started: Instant,
    bar: Option<indicatif::ProgressBar>,
    next_line: Duration,
}

impl Display {
    fn show(&mut self, doing: &str, share: f64) {
        let (name, elapsed) = (&self.name, self.started.elapsed());
        if elapsed >= QUIET_START && on_terminal() {
            let bar = self.bar.get_or_insert_with(new_bar);
            bar.set_position((share * STEPS as f64) as u64);
            bar.set_message(format!("{doing} {name}"));
        } else if elapsed >= self.next_line {
            self.next_line = elapsed + LOG_PERIOD;
            let (percent, seconds) = (100.0 * share, elapsed.as_secs());
            terminal::note(format_args!("{percent:3.0} % {seconds} s, {doing} {name}"));
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
