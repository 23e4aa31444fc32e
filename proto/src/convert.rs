//! Options, progress and reports, to and from their messages.

use std::time::Duration;

use perix_core::{Objective, Options, Progress, Report};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Invalid, v1, wire};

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
pub(crate) fn spelling(name: &str) -> String {
    name.rsplit('_').next().unwrap_or(name).to_lowercase()
}

/// Converts by the fields that the two kinds of progress share, and then runs `$finish`.
macro_rules! convert_progress {
    ($from:ty, $to:ty; $($later:ident)* $(, $finish:expr)?) => {
        convert_progress!($from => $to; generation perimeter edge_cut mean_perimeter lower_bound
            cut_lower_bound gap_percent evaluations fraction_done $($later)* $(, $finish)?);
    };
    ($from:ty => $to:ty; $($field:ident)+ $(, $finish:expr)?) => {
        impl From<&$from> for $to {
            fn from(from: &$from) -> Self {
                let mut copy = Self::default();
                $(copy.$field = from.$field;)+
                $($finish(&mut copy);)?
                copy
            }
        }
    };
}
convert_progress!(Progress, v1::Progress;);
convert_progress!(v1::Progress, Progress;);
convert_progress!(Progress, wire::Progress; halo_cells halo_lower_bound);
convert_progress!(wire::Progress, Progress; halo_cells halo_lower_bound, infer_objective);

fn infer_objective(progress: &mut Progress) {
    if progress.halo_lower_bound.is_some() {
        progress.objective = Objective::Halo;
    }
}

/// Converts by the fields' names, so that a new figure needs only its line in `perix.proto`.
macro_rules! convert_reports {
    ($($from:ty => $to:ty),+) => {$(
        impl TryFrom<&$from> for $to {
            type Error = Invalid;

            fn try_from(report: &$from) -> Result<Self, Invalid> {
                by_field_names(report)
            }
        }
    )+};
}
convert_reports!(
    Report => v1::Report, v1::Report => Report, Report => wire::Report, wire::Report => Report
);

fn by_field_names<T: DeserializeOwned>(report: &impl Serialize) -> Result<T, Invalid> {
    let without_absent = |mut fields: serde_json::Value| {
        fields.as_object_mut().into_iter().for_each(|it| it.retain(|_, value| !value.is_null()));
        serde_json::from_value(fields)
    };
    serde_json::to_value(report)
        .and_then(without_absent)
        .map_err(|error| Invalid::message(format!("the report is not valid: {error}")))
}
