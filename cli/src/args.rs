//! The groups of flags that commands share.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use perix_core::{Effort, Method, Options, Periodic};

use crate::failure::Result;
pub(crate) use crate::input::ProblemArgs;
pub(crate) use crate::output::OutputArgs;

/// How the search runs.
#[derive(Args, Debug)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchArgs {
    /// How hard to search: a good answer at once, a better one soon, or the lowest cut
    #[arg(long, default_value_t, value_parser = one_of::<Effort>(&["fast", "normal", "best"]))]
    effort: Effort,
    /// Every stage, stripe decomposition alone, or the genetic algorithm alone
    #[arg(long, default_value_t, value_parser = one_of::<Method>(&["auto", "stripes", "ga"]))]
    method: Method,
    /// Search for this long, in place of the effort's budget
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Run this many generations, in place of the effort's budget
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    generations: Option<u64>,
    /// The individuals in the genetic algorithm
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().population)]
    population: usize,
    /// The same seed gives the same labels, on any number of threads or workers
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().seed)]
    seed: u64,
}

impl SearchArgs {
    pub(crate) fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.method = self.method;
        options.effort = self.effort;
        options.seed = self.seed;
        options.generations = self.generations;
        options.population = self.population;
        options.time_limit = self.time_limit;
        options.validate()?;
        Ok(options)
    }
}

/// Parses one of core's enums, and tells `--help` and the shell its spellings.
pub(crate) fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = perix_core::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

/// Any of x, y and z, in any order.
pub(crate) fn axes() -> impl TypedValueParser<Value = Periodic> {
    let listed = ["x", "y", "z", "xy", "xz", "yz", "xyz", "none"].map(PossibleValue::new);
    let reordered = ["yx", "zx", "zy", "xzy", "yxz", "yzx", "zxy", "zyx"];
    let reordered = reordered.map(|name| PossibleValue::new(name).hide(true));
    PossibleValuesParser::new(listed.into_iter().chain(reordered))
        .map(|it| Periodic::along_xyz(it.contains('x'), it.contains('y'), it.contains('z')))
}

pub(crate) fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, such as 30 or 0.5")
}
