//! `check` and `draw`, where LABELS is a model's own file.

use clap::Args;
use perix_models::{FileKind, Layout, LayoutFile, Model, Ocean, Output};

use super::flags::{GridArgs, model};
use super::{ocean, outputs, save, summary, warn};
use crate::failure::{Failure, Result};
use crate::input::LabelledArgs;
use crate::output::FileArgs;
use crate::terminal::{self, counted};

#[derive(Args)]
#[command(next_help_heading = "Ocean model")]
pub(crate) struct ModelFileArgs {
    /// The model that is to read LABELS [default: from the file]
    #[arg(long, value_parser = model(), ignore_case = true)]
    model: Option<Model>,
    #[command(flatten)]
    grid: GridArgs,
}

impl ModelFileArgs {
    pub(crate) fn applies_to(&self, input: &LabelledArgs) -> Result<bool> {
        let applies = self.model.is_some() || FileKind::of_path(&input.labels).is_some();
        if !applies && self.grid != GridArgs::default() {
            return Err(Failure::bad_input(
                "an ocean model's flags need its file as LABELS: a mask_table, patch.input or \
                 data.exch2, or another name with --model",
            ));
        }
        Ok(applies)
    }

    pub(crate) fn check(&self, input: &LabelledArgs, json: bool) -> Result {
        self.judge(input, |_, layout| {
            let printed = match json {
                true => terminal::print_json(layout),
                false => terminal::print(summary::of_check(layout)),
            };
            // The verdict outranks a closed pipe.
            verdict(layout).map_or(printed, |cause| Err(Failure::Failed(cause)))
        })
    }

    pub(crate) fn draw(&self, input: &LabelledArgs, files: &FileArgs) -> Result {
        if files.fill_inactive {
            return Err(Failure::bad_input("a model's layout has no use for --fill-inactive"));
        }
        let outputs = outputs(&files.out, &input.inputs(), Output::of_partition)?;
        self.judge(input, |ocean, layout| {
            warn(verdict(layout).as_slice());
            save(&outputs, |output| output.save(ocean, layout, files.picture_size))
        })
    }

    fn judge(&self, input: &LabelledArgs, then: impl FnOnce(&Ocean, &Layout) -> Result) -> Result {
        let file = LayoutFile::read(&input.labels, self.model)?;
        let options = self.grid.options(&input.domain)?;
        if let Some(path) = file.size_h().filter(|_| options.block.is_none()) {
            terminal::note(format_args!("the tiles are those of {}", path.display()));
        }
        let (domain, frame) = input.domain.load_for_model()?;
        let ocean = ocean(&domain, &frame, options)?;
        let layout = ocean.check(&file, self.model, input.parts)?;
        warn(&layout.warnings);
        then(&ocean, &layout)
    }
}

/// Why the layout is no good, if it is not.
fn verdict(layout: &Layout) -> Option<String> {
    let title = layout.model.title();
    if !layout.accepted {
        return Some(format!("{title} would not run: {}", layout.problems.join("; ")));
    }
    let lost = counted(layout.uncovered_cells, "sea cell");
    (layout.uncovered_cells > 0)
        .then(|| format!("{title} would run, and silently leave out {lost}"))
}
