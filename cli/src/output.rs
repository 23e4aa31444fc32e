//! The output flags: paths are checked before a search, and files and figures delivered after it.

use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};

use clap::Args;
use perix_core::{Partition, Problem, Report};
use perix_formats::frame::Frame;
use perix_formats::write::{self, Destination, Export};
use perix_formats::{Progress, picture};

use crate::failure::{Failure, Result};
use crate::{file_progress, interrupt, summary, terminal};

const OUT_HELP: &str = "\
Write a file, in the format that its name asks for. May be repeated
  labels     .npy .csv .txt .nc .asc .tif .raw .nii .nii.gz .vti
  pictures   .png .svg
  METIS      .part.P .graph
  OpenFOAM   cellDecomposition, or .labelList
  halo plan  .json
  rectangles .boxes.json .boxes.csv";

/// The files to write.
#[derive(Args, Debug)]
#[command(next_help_heading = "Output")]
pub(crate) struct FileArgs {
    #[arg(long, short, value_name = "FILE", help = OUT_HELP)]
    pub out: Vec<PathBuf>,
    /// In label grids, give inactive cells a part in place of -1, as flopy needs
    #[arg(long, requires = "out")]
    pub fill_inactive: bool,
    /// The longest side of a picture [default: chosen to suit the partition]
    #[arg(long, value_name = "PIXELS", requires = "out")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(picture::MAX_SIZE)))]
    pub picture_size: Option<u32>,
}

/// The files to write, and the form of the figures.
#[derive(Args, Debug)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    #[command(flatten)]
    pub files: FileArgs,
    /// Print the figures as one JSON object
    #[arg(long)]
    pub json: bool,
}

/// Outputs whose paths have been checked.
pub(crate) struct Outputs {
    destinations: Vec<Destination>,
    fill_inactive: bool,
    picture_size: Option<u32>,
    json: bool,
}

impl OutputArgs {
    /// Refuses paths that cannot be written, or that are among `inputs`. Nothing is changed yet.
    pub(crate) fn prepare(&self, inputs: &[&Path]) -> Result<Outputs> {
        Ok(Outputs { json: self.json, ..self.files.prepare(inputs)? })
    }
}

impl FileArgs {
    pub(crate) fn prepare(&self, inputs: &[&Path]) -> Result<Outputs> {
        let mut destinations: Vec<Destination> = Vec::new();
        for path in &self.out {
            let destination = Destination::new(path).map_err(Failure::bad_input)?;
            refuse_inputs(&destination, inputs)?;
            if !destinations.iter().any(|earlier| earlier.is_at(path)) {
                destinations.push(destination);
            }
        }
        let Self { fill_inactive, picture_size, .. } = *self;
        Ok(Outputs { destinations, fill_inactive, picture_size, json: false })
    }
}

pub(crate) fn refuse_inputs(destination: &Destination, inputs: &[&Path]) -> Result {
    if inputs.iter().any(|input| destination.is_at(input)) {
        return Err(Failure::BadInput(format!(
            "{} is an input, and would be overwritten; give --out another name",
            destination.path().display()
        )));
    }
    Ok(())
}

impl Outputs {
    /// Refuses, before the search, a format that cannot hold this problem's answer.
    pub(crate) fn accept(&self, problem: &Problem, frame: &Frame) -> Result {
        self.accept_shapes(problem, frame, problem.has_layout())
    }

    /// The same for an answer that is at hand.
    pub(crate) fn accept_partition(
        &self,
        problem: &Problem,
        frame: &Frame,
        partition: &Partition,
    ) -> Result {
        if problem.has_layout() && partition.rectangles().is_none() {
            problem.check_layout(partition)?;
        }
        self.accept_shapes(problem, frame, partition.rectangles().is_some())
    }

    fn accept_shapes(&self, problem: &Problem, frame: &Frame, has_rectangles: bool) -> Result {
        if self.fill_inactive {
            write::expect_fillable(problem.domain()).map_err(Failure::bad_input)?;
        }
        let accept = |to: &Destination| {
            to.accept(problem.domain(), problem.parts(), frame)?;
            if has_rectangles { Ok(()) } else { to.accept_free_shapes() }
        };
        self.destinations.iter().try_for_each(accept).map_err(Failure::bad_input)
    }

    /// Writes the files, and prints the figures even if a file fails.
    pub(crate) fn deliver(
        &self,
        problem: &Problem,
        frame: &Frame,
        partition: &Partition,
        report: &Report,
    ) -> Result {
        let written = self.write(problem, frame, partition);
        if written.is_err() {
            rescue(problem, frame, partition);
        }
        let printed = if self.json {
            summary::print_json(problem, report, partition)
        } else {
            terminal::print(summary::of_report(problem, report, partition))
        };
        written.and(printed)
    }

    /// Tries every file, even after one has failed.
    pub(crate) fn write(&self, problem: &Problem, frame: &Frame, partition: &Partition) -> Result {
        let mut export = Export::new(problem.domain(), partition, frame)
            .map_err(Failure::failed)?
            .fill_inactive(self.fill_inactive)
            .for_problem(problem)
            .picture_size(self.picture_size);
        let failures = self.destinations.iter().filter_map(|to| save(to, &mut export).err());
        let failures: Vec<_> = failures.map(|error| error.to_string()).collect();
        if failures.is_empty() { Ok(()) } else { Err(Failure::Failed(failures.join("\nerror: "))) }
    }
}

/// A search may have taken hours, so its labels go to the temporary folder if they can.
fn rescue(problem: &Problem, frame: &Frame, partition: &Partition) {
    let unique = RandomState::new().hash_one(std::process::id());
    let path = std::env::temp_dir().join(format!("perix-{unique:016x}.npy"));
    if let Ok(mut export) = Export::new(problem.domain(), partition, frame)
        && let Ok(destination) = Destination::new(&path)
        && save(&destination, &mut export).is_ok()
    {
        terminal::note("those labels are a spare copy; `perix convert` makes any file from them");
    }
}

fn save(destination: &Destination, export: &mut Export) -> std::result::Result<(), write::Error> {
    interrupt::remove_on_signal(destination.partial_path());
    export.set_progress(file_progress::of(destination.path()));
    let saved = destination.save(export);
    export.set_progress(Progress::default());
    saved?;
    terminal::note(format_args!(
        "wrote {} ({})",
        destination.path().display(),
        destination.format()
    ));
    Ok(())
}
