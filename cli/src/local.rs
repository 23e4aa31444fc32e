//! The commands that need no cluster.

use std::cell::RefCell;
use std::sync::Arc;

use clap::Args;
use perix_core::{Figures, Memory, Partition, Problem, Solver};

use crate::args::{OutputArgs, ProblemArgs, SearchArgs};
use crate::failure::{Failure, Result};
use crate::input::LabelledArgs;
use crate::layout::ModelFileArgs;
use crate::output::FileArgs;
use crate::progress::ProgressBar;
use crate::{interrupt, shapes, summary, terminal};

const SOLVE_EXAMPLES: &str = "\
Examples:
  perix solve 200x300 --parts 48 --out parts.png
  perix solve ocean.npy --parts 64 --periodic x --out parts.npy --out halo.json
  perix solve topo.nc --var z --active '<0' --parts 256 --effort best --out parts.nc
  perix solve ocean.npy --parts 64 --layout boxes --min-size 4 --out ocean.boxes.csv
  perix solve ocean.npy --parts 64 --periodic x --fold --objective halo --stencil box --halo-width 2
  perix solve idomain.txt --parts 8 --connected --fill-inactive --out split.npy

Ctrl-C stops the search and writes the best answer so far.";

const CHECK_EXAMPLES: &str = "\
Examples:
  perix check 200x300 parts.npy
  perix check ocean.npy ocean.graph.part.64 --periodic x --json
  perix check depth.a patch.input";

const DRAW_EXAMPLES: &str = "\
Examples:
  perix draw ocean.npy parts.npy --out parts.svg
  perix draw topog.nc mask_table.34.16x18 --out tiles.png
  perix convert ocean.npy ocean.graph.part.64 --periodic x --out halo.json";

/// Partition a grid on this machine
#[derive(Args)]
#[command(after_help = SOLVE_EXAMPLES)]
pub(crate) struct Solve {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    search: SearchArgs,
    /// The threads to use; the answer does not depend on it [default: every core]
    #[arg(long, value_name = "T", help_heading = "Search", allow_negative_numbers = true)]
    threads: Option<usize>,
}

impl Solve {
    pub(crate) fn run(self) -> Result {
        let options = self.search.options()?;
        let outputs = self.output.prepare(&self.problem.inputs())?;
        let (problem, frame) = self.problem.load()?;
        options.validate_with(&problem)?;
        outputs.accept(&problem, &frame)?;
        let threads = Memory::needed(&problem, &options).fit_threads(self.threads.unwrap_or(0))?;
        let problem = Arc::new(problem);

        let cancel = interrupt::cancel_on_signal();
        let bar = RefCell::new(ProgressBar::new(options.time_limit));
        let solution = Solver::new()
            .threads(threads)
            .cancel_on(cancel.clone())
            .on_progress(|progress| bar.borrow_mut().update(progress))
            .on_wait(|| bar.borrow_mut().tick())
            .solve(Arc::clone(&problem), options);
        drop(bar);
        let solution = solution?;
        if cancel.is_cancelled() {
            terminal::note("interrupted: keeping the best answer so far");
        }
        outputs.deliver(&problem, &frame, &solution.partition, &solution.report)
    }
}

/// Recount anyone's partition, and fail unless it is balanced
#[derive(Args)]
#[command(after_help = CHECK_EXAMPLES)]
pub(crate) struct Check {
    #[command(flatten)]
    input: LabelledArgs,
    #[command(flatten)]
    model: ModelFileArgs,
    /// Print the figures as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl Check {
    pub(crate) fn run(self) -> Result {
        if self.model.applies_to(&self.input)? {
            return self.model.check(&self.input, self.json);
        }
        let (problem, _, partition) = self.input.load()?;
        let figures = perix_core::check(&problem, &partition)?;
        let printed = if self.json {
            terminal::print_json(&shapes::with_rectangles(&problem, &figures, &partition))
        } else {
            terminal::print(summary::of_figures(&problem, &figures, &partition))
        };
        // The verdict outranks a closed pipe.
        verdict(&problem, &figures, &partition).and(printed)
    }
}

fn verdict(problem: &Problem, figures: &Figures, partition: &Partition) -> Result {
    if problem.has_layout() {
        let fault = |cause| Failure::Failed(format!("the partition breaks the layout: {cause}"));
        problem.check_layout(partition).map_err(fault)
    } else if !figures.balanced && problem.imbalance() > 0.0 {
        Err(Failure::Failed(format!(
            "the partition is not balanced: a part is empty, or more than {} % above its share",
            problem.imbalance()
        )))
    } else if !figures.balanced {
        Err(Failure::failed(
            "the partition is not balanced: a part is empty, or its load differs from its fair \
             share by the heaviest cell or more",
        ))
    } else if problem.connected() && !figures.connected {
        Err(Failure::failed("the partition is balanced, but some parts are not connected"))
    } else {
        Ok(())
    }
}

/// Draw anyone's partition, or write it in another format
#[derive(Args)]
#[command(after_help = DRAW_EXAMPLES, visible_alias = "convert")]
#[command(mut_arg("out", |out| out.required(true)))]
pub(crate) struct Draw {
    #[command(flatten)]
    input: LabelledArgs,
    #[command(flatten)]
    model: ModelFileArgs,
    #[command(flatten)]
    files: FileArgs,
}

impl Draw {
    pub(crate) fn run(self) -> Result {
        if self.model.applies_to(&self.input)? {
            return self.model.draw(&self.input, &self.files);
        }
        let outputs = self.files.prepare(&self.input.inputs())?;
        let (problem, frame, partition) = self.input.load()?;
        outputs.accept_partition(&problem, &frame, &partition)?;
        outputs.write(&problem, &frame, &partition)
    }
}
