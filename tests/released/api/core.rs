//! What `perix-core` 0.1.0 offers.

use std::fmt::{Debug, Display};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use perix_core::{
    Cancel, Domain, ENGINE_VERSION, Effort, Error, Figures, Guarantee, MAX_CELLS, MAX_POPULATION,
    Method, Options, Outcome, Partition, Periodic, Problem, Progress, Report, Run, Search,
    Solution, Solver, Task, WrongOutcome, check, solve,
};

use crate::{Plain, any};

fn guarantee_type() {
    let _: u32 = any::<Guarantee>().theorem;
    let _: f64 = any::<Guarantee>().gap_percent;
    implements!(Guarantee: Plain + Clone + Copy + Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn cancel_type() {
    let _: Cancel = Cancel::new();
    let _: () = Cancel::cancel(any::<&Cancel>());
    let _: bool = Cancel::is_cancelled(any::<&Cancel>());
    implements!(Cancel: Plain + Clone + Debug + Default + From<Arc<AtomicBool>>);
}

fn error_type() {
    let _ = Error::EmptyGrid { rows: any::<u64>(), cols: any::<u64>() };
    let _ = Error::TooLarge { rows: any::<u64>(), cols: any::<u64>() };
    let _ = Error::EmptyMask;
    let _ = Error::WrongLength {
        what: any::<&'static str>(),
        expected: any::<usize>(),
        found: any::<usize>(),
    };
    let _ = Error::NoParts;
    let _ = Error::TooManyParts { parts: any::<usize>(), cells: any::<usize>() };
    let _ = Error::TooFewWeighted { parts: any::<usize>(), cells: any::<usize>() };
    let _ =
        Error::NegativeWeight { row: any::<usize>(), col: any::<usize>(), weight: any::<f64>() };
    let _ =
        Error::WeightNotFinite { row: any::<usize>(), col: any::<usize>(), weight: any::<f64>() };
    let _ = Error::WeightOverflow;
    let _ = Error::ShareCount { shares: any::<usize>(), parts: any::<usize>() };
    let _ = Error::BadShare { part: any::<usize>(), share: any::<f64>() };
    let _ = Error::SharesTooUnequal;
    let _ = Error::BadLabel {
        row: any::<usize>(),
        col: any::<usize>(),
        label: any::<i32>(),
        last: any::<usize>(),
    };
    let _ = Error::ForeignPartition;
    let _ = Error::BadPopulation(any::<usize>());
    let _ = Error::PopulationTooLarge { population: any::<usize>(), parts: any::<usize>() };
    let _ = Error::UnknownChoice {
        what: any::<&'static str>(),
        found: any::<String>(),
        choices: any::<&'static str>(),
    };
    let _ = Error::NoConnectedAnswer;
    let _ = Error::NoBalancedAnswer;
    let _ = Error::Undecodable(any::<&'static str>());
    let _ = Error::Threads(any::<String>());
    let _: bool = Error::is_bad_input(any::<&Error>());
    implements!(Error: Plain + Clone + Debug + PartialEq + std::error::Error + Display);
}

fn figures_type() {
    let _: usize = any::<Figures>().rows;
    let _: usize = any::<Figures>().cols;
    let _: usize = any::<Figures>().cells;
    let _: usize = any::<Figures>().parts;
    let _: u64 = any::<Figures>().perimeter;
    let _: u64 = any::<Figures>().edge_cut;
    let _: u64 = any::<Figures>().lower_bound;
    let _: f64 = any::<Figures>().gap_percent;
    let _: u64 = any::<Figures>().cut_lower_bound;
    let _: bool = any::<Figures>().optimal;
    let _: bool = any::<Figures>().balanced;
    let _: f64 = any::<Figures>().min_load;
    let _: f64 = any::<Figures>().max_load;
    let _: usize = any::<Figures>().pieces;
    let _: usize = any::<Figures>().domain_pieces;
    let _: bool = any::<Figures>().connected;
    let _: u64 = any::<Figures>().halo_cells;
    let _: u64 = any::<Figures>().max_part_cut;
    let _: usize = any::<Figures>().max_neighbours;
    let _: Option<Guarantee> = any::<Figures>().guarantee;
    implements!(Figures: Plain + Clone + Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn report_type() {
    let _: Figures = any::<Report>().figures;
    let _: u64 = any::<Report>().generations;
    let _: u64 = any::<Report>().evaluations;
    let _: f64 = any::<Report>().seconds;
    implements!(Report: Plain + Clone + Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn effort_type() {
    let _ = Effort::Fast;
    let _ = Effort::Normal;
    let _ = Effort::Best;
    implements!(Effort: Plain + Clone + Copy + Debug + Default + PartialEq + Eq + FromStr + Display);
}

fn method_type() {
    let _ = Method::Auto;
    let _ = Method::Stripes;
    let _ = Method::Ga;
    implements!(Method: Plain + Clone + Copy + Debug + Default + PartialEq + Eq + FromStr + Display);
}

fn options_type() {
    let _: Method = any::<Options>().method;
    let _: Effort = any::<Options>().effort;
    let _: u64 = any::<Options>().seed;
    let _: Option<u64> = any::<Options>().generations;
    let _: usize = any::<Options>().population;
    let _: Option<Duration> = any::<Options>().time_limit;
    let _: Result<(), Error> = Options::validate(any::<&Options>());
    let _: Result<(), Error> = Options::validate_for(any::<&Options>(), any::<usize>());
    implements!(Options: Plain + Clone + Debug + PartialEq + Eq + Default);
}

fn partition_type() {
    let _: u64 = Partition::edge_cut(any::<&Partition>());
    let _: Vec<(u32, u32)> = Partition::neighbour_pairs(any::<&Partition>());
    let _: Result<Partition, Error> =
        Partition::from_labels(any::<&Domain>(), any::<usize>(), any::<&[i32]>());
    let _: usize = Partition::rows(any::<&Partition>());
    let _: usize = Partition::cols(any::<&Partition>());
    let _: usize = Partition::parts(any::<&Partition>());
    let _: Periodic = Partition::periodic(any::<&Partition>());
    let _: &[Run] = Partition::runs(any::<&Partition>());
    let _: Vec<i32> = Partition::labels(any::<&Partition>());
    let _: &[Run] = Partition::row_runs(any::<&Partition>(), any::<usize>());
    let _: () = Partition::fill_row(any::<&Partition>(), any::<usize>(), any::<&mut [i32]>());
    implements!(Partition: Plain + Clone + Debug + PartialEq + Eq);
}

fn run_type() {
    let _: u32 = any::<Run>().row;
    let _: u32 = any::<Run>().start;
    let _: u32 = any::<Run>().end;
    let _: u32 = any::<Run>().part;
    implements!(Run: Plain + Clone + Copy + Debug + PartialEq + Eq);
}

fn domain_type() {
    let _: Result<usize, Error> = Domain::check_size(any::<u64>(), any::<u64>());
    let _: Result<Domain, Error> = Domain::rectangle(any::<usize>(), any::<usize>());
    let _: Result<Domain, Error> =
        Domain::from_mask(any::<usize>(), any::<usize>(), any::<Vec<bool>>());
    let _: Result<Domain, Error> = Domain::with_weights(any::<Domain>(), any::<&[f64]>());
    let _: Result<Domain, Error> =
        Domain::with_scaled_weights(any::<Domain>(), any::<Vec<u64>>(), any::<i32>());
    let _: Domain = Domain::with_periodic(any::<Domain>(), any::<Periodic>());
    let _: usize = Domain::rows(any::<&Domain>());
    let _: usize = Domain::cols(any::<&Domain>());
    let _: usize = Domain::cells(any::<&Domain>());
    let _: Periodic = Domain::periodic(any::<&Domain>());
    let _: Option<&[bool]> = Domain::mask(any::<&Domain>());
    let _: bool = Domain::is_active(any::<&Domain>(), any::<usize>());
    let _: Option<&[u64]> = Domain::weights(any::<&Domain>());
    let _: i32 = Domain::weight_decimals(any::<&Domain>());
    implements!(Domain: Plain + Clone + Debug + PartialEq);
}

fn periodic_type() {
    let _ = Periodic::None;
    let _ = Periodic::X;
    let _ = Periodic::Y;
    let _ = Periodic::Xy;
    let _: Periodic = Periodic::along(any::<bool>(), any::<bool>());
    let _: bool = Periodic::x(any::<Periodic>());
    let _: bool = Periodic::y(any::<Periodic>());
    implements!(Periodic: Plain + Clone + Copy + Debug + Default + PartialEq + Eq + FromStr + Display);
}

fn problem_type() {
    let _: Result<Problem, Error> = Problem::new(any::<Domain>(), any::<usize>());
    let _: Result<Problem, Error> = Problem::with_shares(any::<Problem>(), any::<&[f64]>());
    let _: Problem = Problem::with_connected(any::<Problem>(), any::<bool>());
    let _: &Domain = Problem::domain(any::<&Problem>());
    let _: usize = Problem::parts(any::<&Problem>());
    let _: Option<&[f64]> = Problem::shares(any::<&Problem>());
    let _: bool = Problem::connected(any::<&Problem>());
    implements!(Problem: Plain + Clone + Debug);
}

fn outcome_type() {
    let _: Vec<u8> = Outcome::encode(any::<&Outcome>());
    let _: Result<Outcome, Error> = Outcome::decode(any::<&[u8]>());
    implements!(Outcome: Plain + Clone + Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn progress_type() {
    let _: u64 = any::<Progress>().generation;
    let _: Option<u64> = any::<Progress>().perimeter;
    let _: Option<u64> = any::<Progress>().edge_cut;
    let _: Option<f64> = any::<Progress>().mean_perimeter;
    let _: u64 = any::<Progress>().lower_bound;
    let _: u64 = any::<Progress>().cut_lower_bound;
    let _: Option<f64> = any::<Progress>().gap_percent;
    let _: u64 = any::<Progress>().evaluations;
    let _: Option<f64> = any::<Progress>().fraction_done;
    implements!(Progress: Plain + Clone + Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn search_type() {
    let _: Result<Search, Error> = Search::new(any::<Arc<Problem>>(), any::<Options>());
    let _: Result<Search, Error> =
        Search::resume(any::<Arc<Problem>>(), any::<Options>(), any::<&[u8]>());
    let _: Result<Search, Error> = Search::resume_from(
        any::<Arc<Problem>>(),
        any::<Options>(),
        any::<Partition>(),
        any::<u64>(),
    );
    let _: Vec<u8> = Search::checkpoint(any::<&Search>());
    let _: &Arc<Problem> = Search::problem(any::<&Search>());
    let _: &Options = Search::options(any::<&Search>());
    let _: &[Task] = Search::tasks(any::<&Search>());
    let _: bool = Search::is_finished(any::<&Search>());
    let _: Result<(), WrongOutcome> =
        Search::verify(any::<&Search>(), any::<usize>(), any::<&Outcome>());
    let _: () = Search::absorb(any::<&mut Search>(), any::<Vec<Outcome>>());
    let _: Option<&Partition> = Search::best(any::<&Search>());
    let _: Progress = Search::progress(any::<&Search>());
    let _: Result<Solution, Error> = Search::solution(any::<&Search>(), any::<Duration>());
    implements!(Search: Plain);
}

fn solution_type() {
    let _: Partition = any::<Solution>().partition;
    let _: Report = any::<Solution>().report;
    implements!(Solution: Plain + Clone + Debug + PartialEq);
}

fn task_type() {
    let _: Option<Outcome> = Task::run(any::<&Task>(), any::<&Problem>(), any::<&Cancel>());
    let _: Vec<u8> = Task::encode(any::<&Task>());
    let _: Result<Task, Error> = Task::decode(any::<&[u8]>());
    implements!(Task: Plain + Clone + Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn wrong_outcome_type() {
    implements!(WrongOutcome: Plain + Clone + Copy + Debug + PartialEq + Eq + std::error::Error + Display);
}

fn solver_type() {
    let _: Solver<'static> = Solver::new();
    let _: Solver<'static> = Solver::threads(any::<Solver<'static>>(), any::<usize>());
    let _: Solver<'static> = Solver::cancel_on(any::<Solver<'static>>(), any::<Cancel>());
    fn call_on_progress(report: impl FnMut(&Progress) + 'static) {
        let _: Solver<'static> = Solver::on_progress(any::<Solver<'static>>(), report);
    }
    fn call_on_wait(poll: impl FnMut() + 'static) {
        let _: Solver<'static> = Solver::on_wait(any::<Solver<'static>>(), poll);
    }
    fn call_solve(problem: impl Into<Arc<Problem>>) {
        let _: Result<Solution, Error> =
            Solver::solve(any::<Solver<'static>>(), problem, any::<Options>());
    }
    implements!(Solver<'static>: Unpin + Default);
}

fn free_items() {
    let _: Result<Figures, Error> = check(any::<&Problem>(), any::<&Partition>());
    const _: usize = MAX_POPULATION;
    const _: usize = MAX_CELLS;
    const _: u32 = ENGINE_VERSION;
    fn call_solve(problem: impl Into<Arc<Problem>>) {
        let _: Result<Solution, Error> = solve(problem, any::<Options>());
    }
}
