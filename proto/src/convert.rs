//! Options, progress and reports, to and from their messages.

use std::time::Duration;

use perix_core::{Options, Progress, Report};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Invalid, v1};

impl From<&Options> for v1::Options {
    fn from(options: &Options) -> Self {
        let method = format!("METHOD_{}", options.method).to_uppercase();
        let effort = format!("EFFORT_{}", options.effort).to_uppercase();
        Self {
            // A choice that the protocol lacks must be refused, not taken for the default.
            method: v1::Method::from_str_name(&method).map_or(-1, Into::into),
            effort: v1::Effort::from_str_name(&effort).map_or(-1, Into::into),
            seed: Some(options.seed),
            generations: options.generations,
            population: Some(options.population as u64),
            time_limit_seconds: options.time_limit.map(|limit| limit.as_secs_f64()),
        }
    }
}

impl TryFrom<v1::Options> for Options {
    type Error = Invalid;

    fn try_from(message: v1::Options) -> Result<Self, Invalid> {
        let unknown = |what, number| Invalid::message(format!("unknown {what} number {number}"));
        let mut options = Self::default();
        match v1::Method::try_from(message.method) {
            Ok(v1::Method::Unspecified) => {}
            Ok(method) => options.method = spelling(method.as_str_name()).parse()?,
            Err(_) => return Err(unknown("method", message.method)),
        }
        match v1::Effort::try_from(message.effort) {
            Ok(v1::Effort::Unspecified) => {}
            Ok(effort) => options.effort = spelling(effort.as_str_name()).parse()?,
            Err(_) => return Err(unknown("effort", message.effort)),
        }
        options.seed = message.seed.unwrap_or(options.seed);
        options.generations = message.generations;
        if let Some(population) = message.population {
            options.population = population.try_into().unwrap_or(usize::MAX);
        }
        options.time_limit = message.time_limit_seconds.map(time_limit).transpose()?;
        options.validate()?;
        Ok(options)
    }
}

fn time_limit(seconds: f64) -> Result<Duration, Invalid> {
    if seconds.is_finite() && seconds >= 0.0 {
        Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    } else {
        Err(Invalid::message(format!("the time limit is {seconds}; use 0 or more seconds")))
    }
}

/// The last word of an enum value's name, as the command line spells it.
fn spelling(name: &str) -> String {
    name.rsplit('_').next().unwrap_or(name).to_lowercase()
}

/// Copies the fields that both kinds of progress have.
macro_rules! copy_progress {
    ($from:expr) => {
        copy_progress!($from; generation perimeter edge_cut mean_perimeter lower_bound
            cut_lower_bound gap_percent evaluations fraction_done)
    };
    ($from:expr; $($field:ident)+) => {{
        let mut copy = Self::default();
        $(copy.$field = $from.$field;)+
        copy
    }};
}

impl From<&Progress> for v1::Progress {
    fn from(progress: &Progress) -> Self {
        copy_progress!(progress)
    }
}

impl From<&v1::Progress> for Progress {
    fn from(message: &v1::Progress) -> Self {
        copy_progress!(message)
    }
}

impl TryFrom<&Report> for v1::Report {
    type Error = Invalid;

    fn try_from(report: &Report) -> Result<Self, Invalid> {
        by_field_names(report)
    }
}

impl TryFrom<&v1::Report> for Report {
    type Error = Invalid;

    fn try_from(message: &v1::Report) -> Result<Self, Invalid> {
        by_field_names(message)
    }
}

fn by_field_names<T: DeserializeOwned>(report: &impl Serialize) -> Result<T, Invalid> {
    serde_json::to_value(report)
        .and_then(serde_json::from_value)
        .map_err(|error| Invalid::message(format!("the report is not valid: {error}")))
}

impl v1::Job {
    /// Whether the job is done, cancelled or failed, and so will never change.
    pub fn has_ended(&self) -> bool {
        matches!(self.state(), v1::JobState::Done | v1::JobState::Cancelled | v1::JobState::Failed)
    }

    /// The state in one word: `queued`, `running`, `done`, `cancelled` or `failed`.
    pub fn state_name(&self) -> String {
        spelling(self.state().as_str_name())
    }

    /// The name that it was submitted with.
    pub fn name(&self) -> &str {
        self.spec.as_ref().map_or("", |spec| &spec.name)
    }

    /// The size of its problem.
    pub fn problem(&self) -> v1::Problem {
        self.spec.as_ref().and_then(|spec| spec.problem).unwrap_or_default()
    }

    /// Its options.
    pub fn options(&self) -> v1::Options {
        self.spec.as_ref().and_then(|spec| spec.options).unwrap_or_default()
    }
}
