//! Ocean models' layouts: `perix layout`, and their files in `check` and `draw`.

mod flags;
mod model_file;
mod summary;

use std::path::{Path, PathBuf};

use clap::Args;
use flags::{GridArgs, LayoutArgs, Ranks, model};
pub(crate) use model_file::ModelFileArgs;
use perix_core::Domain;
use perix_formats::frame::Frame;
use perix_formats::picture;
use perix_models::{Error, FileKind, Model, Ocean, Options, Output};

use crate::failure::{Failure, Result};
use crate::input::DomainArgs;
use crate::{interrupt, terminal};

const EXAMPLES: &str = "\
Examples:
  perix layout topog.nc --model mom6 --parts 480 --fold --out mask_table --out tiles.png
  perix layout domain_cfg.nc --var bottom_level --model nemo --parts 100..2000 --out counts.png
  perix layout depth.a --model hycom --parts 153 --out patch.input";

const FOLD_HELP: &str = "The grid is tripolar: folded at its northern edge, and periodic in x";
const HALO_HELP: &str =
    "The model's halo, which no tile is narrower than [default: the model's usual one]";

const OUT_HELP: &str = "\
Write a file, in the format that its name asks for. May be repeated
  the model's  mask_table* patch.input* data.exch2 SIZE.h
  pictures     .png .svg
  ranks        .npy .nc, and the other formats of `solve`
  for a range  a plot as .png or .svg, and the table as .csv";

const INACTIVE_COST_HELP: &str =
    "HYCOM, BLOM: the work of a land cell inside a tile, where a sea cell's is 1 [default: 0]";

/// Lay out an ocean model's tiles, and write the settings and files that it reads
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("shares", |it| it.hide(true)), mut_arg("connected", |it| it.hide(true)))]
#[command(mut_arg("per_node", |it| it.hide(true)), mut_arg("objective", |it| it.hide(true)))]
#[command(mut_arg("stencil", |it| it.hide(true)), mut_arg("imbalance", |it| it.hide(true)))]
#[command(mut_arg("fold", |it| it.help(FOLD_HELP)), mut_arg("halo_width", |it| it.help(HALO_HELP)))]
#[command(mut_arg("layout", |it| it.hide(true)))]
#[command(mut_arg("block", |it| it.value_name("RxC").help("MITgcm: the size of a tile, sNy by sNx")))]
#[command(mut_arg("inactive_cost", |it| it.help(INACTIVE_COST_HELP)))]
#[command(mut_arg("min_size", |it| it.help("The least side of a tile, if that is above the halo")))]
pub(crate) struct Layout {
    /// The model whose rules the tiles keep
    #[arg(long, short, value_parser = model(), ignore_case = true)]
    model: Model,
    /// The number of ranks; or a range, for a table of the counts worth asking for
    #[arg(long, short, value_name = "P|A..B", allow_negative_numbers = true)]
    parts: Ranks,
    #[command(flatten)]
    domain: DomainArgs,
    #[command(flatten)]
    grid: GridArgs,
    #[command(flatten)]
    layout: LayoutArgs,
    #[arg(long, short, value_name = "FILE", help = OUT_HELP, help_heading = "Output")]
    out: Vec<PathBuf>,
    /// The longest side of a layout's picture [default: chosen to suit the tiles]
    #[arg(long, value_name = "PIXELS", requires = "out", help_heading = "Output")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(picture::MAX_SIZE)))]
    picture_size: Option<u32>,
    /// Print the layout or the table as one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,
}

impl Layout {
    pub(crate) fn run(self) -> Result {
        let outputs = outputs(&self.out, &self.domain.inputs(), |path| match self.parts {
            Ranks::Exactly(_) => Output::of_layout(path, self.model),
            Ranks::Between(..) => Output::of_table(path),
        })?;
        let (domain, frame) = self.domain.load_for_model()?;
        let ocean = ocean(&domain, &frame, self.layout.added_to(self.grid.options(&self.domain)?))?;
        match self.parts {
            Ranks::Exactly(ranks) => self.one(&ocean, ranks, &outputs),
            Ranks::Between(least, most) => {
                let table = ocean.table(self.model, least..=most)?;
                let written = save(&outputs, |output| output.save_table(&table));
                written.and(self.print(&table, summary::of_table))
            }
        }
    }

    fn one(&self, ocean: &Ocean, ranks: usize, outputs: &[Output]) -> Result {
        let mut layout = ocean.layout(self.model, ranks)?;
        outputs.iter().for_each(|output| output.name_in(&mut layout));
        let written = save(outputs, |output| output.save(ocean, &layout, self.picture_size));
        warn(&layout.warnings);
        let kinds: Vec<_> = self.out.iter().filter_map(|path| FileKind::of_path(path)).collect();
        if kinds.contains(&FileKind::SizeH) && self.layout.levels.is_none() {
            warn(&["SIZE.h has Nr = 1; set it there, or with --levels".into()]);
        }
        if kinds.is_empty() && !layout.files.is_empty() && !self.json {
            let flags: Vec<_> = layout.files.keys().map(|name| format!("--out {name}")).collect();
            terminal::note(format_args!("for the model's own files, add {}", flags.join(" ")));
        }
        written.and(self.print(&layout, summary::of_layout))
    }

    fn print<T: serde::Serialize>(&self, answer: &T, as_text: fn(&T) -> String) -> Result {
        if self.json { terminal::print_json(answer) } else { terminal::print(as_text(answer)) }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if error.is_bad_input() { Self::bad_input(error) } else { Self::failed(error) }
    }
}

fn ocean<'a>(domain: &'a Domain, frame: &'a Frame, options: Options) -> Result<Ocean<'a>> {
    let is_assumed = options.first_row.is_none();
    let ocean = Ocean::new(domain, frame, options)?;
    if is_assumed && ocean.is_turned() {
        terminal::note(
            "the rows start in the north, so the model is taken to count them from the last; \
             if it reads them as stored, add --first-row south",
        );
    }
    Ok(ocean)
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| terminal::note(format_args!("warning: {warning}")));
}

/// Refuses paths that cannot be written, or that are among `inputs`. Nothing is changed yet.
fn outputs(
    paths: &[PathBuf],
    inputs: &[&Path],
    open: impl Fn(&Path) -> std::result::Result<Output, Error>,
) -> Result<Vec<Output>> {
    let checked = |path: &PathBuf| {
        let output = open(path)?;
        crate::output::refuse_inputs(output.destination(), inputs).map(|()| output)
    };
    paths.iter().map(checked).collect()
}

/// Tries every file, even after one has failed.
fn save(outputs: &[Output], write: impl Fn(&Output) -> std::result::Result<(), Error>) -> Result {
    let mut failures = Vec::new();
    for output in outputs {
        interrupt::remove_on_signal(output.destination().partial_path());
        match write(output) {
            Ok(()) => {
                terminal::note(format_args!("wrote {}", output.destination().path().display()))
            }
            Err(error) => failures.push(error.to_string()),
        }
    }
    if failures.is_empty() { Ok(()) } else { Err(Failure::Failed(failures.join("\nerror: "))) }
}
