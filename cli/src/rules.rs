//! The flags that say what is counted, what is minimised, and what the parts must keep to.

use clap::Args;
use perix_core::{Domain, Fold, Objective, Problem, Stencil};
use perix_formats::frame::Frame;

use crate::args::one_of;
use crate::failure::Result;

#[derive(Args, Debug)]
#[command(next_help_heading = "Problem")]
pub(crate) struct RuleArgs {
    /// Tripolar: beyond the last row lie the last rows again, mirrored in x. Use --fold=first if
    /// the north is the first row
    #[arg(long, value_name = "ROW", require_equals = true)]
    #[arg(value_parser = one_of::<Fold>(&["last", "first"]))]
    pub fold: Option<Option<Fold>>,
    /// What is minimised: the edges between parts, or the cells that they send [default: cut]
    #[arg(long, value_parser = one_of::<Objective>(&["cut", "halo"]))]
    objective: Option<Objective>,
    /// The cells that a cell reads: along one axis, up to two at once, or all [default: star]
    #[arg(long, value_parser = one_of::<Stencil>(&["star", "d3q19", "box"]))]
    stencil: Option<Stencil>,
    /// How many cells deep the halo is [default: 1, or an ocean model's usual one]
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    pub halo_width: Option<usize>,
    /// A load may be this much above its share, and anything below it but empty
    #[arg(long, value_name = "PERCENT", value_parser = percent, allow_hyphen_values = true)]
    imbalance: Option<f64>,
    /// Each part must be one piece, or one in each separate piece of the domain
    #[arg(long)]
    connected: bool,
    /// K parts in a row share a node, as MPI places ranks: keep the halo between nodes low
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    per_node: Option<usize>,
}

impl RuleArgs {
    /// The first flag given that an ocean model has no use for.
    pub(crate) fn beyond_models(&self) -> Option<&'static str> {
        let flags = [
            ("--objective", self.objective.is_some()),
            ("--stencil", self.stencil.is_some()),
            ("--imbalance", self.imbalance.is_some()),
            ("--connected", self.connected),
            ("--per-node", self.per_node.is_some()),
        ];
        flags.into_iter().find_map(|(flag, given)| given.then_some(flag))
    }

    pub(crate) fn fold_warning(&self, domain: &Domain, frame: &Frame) -> Option<String> {
        let starts_in_the_north =
            || frame.starts_in_the_south(domain.layer_rows(), domain.cols()) == Some(false);
        (self.fold == Some(None) && starts_in_the_north()).then(|| {
            "warning: the rows start in the north, so --fold folds the southern edge; for the \
             northern one, use --fold=first"
                .to_owned()
        })
    }

    pub(crate) fn pose(&self, domain: Domain, parts: usize) -> Result<Problem> {
        let fold = self.fold.map_or(Fold::None, |row| row.unwrap_or(Fold::Last));
        let problem = Problem::new(domain.with_fold(fold), parts)?
            .with_connected(self.connected)
            .with_objective(self.objective.unwrap_or_default())
            .with_stencil(self.stencil.unwrap_or_default())
            .with_halo_width(self.halo_width.unwrap_or(1))?;
        let problem = self.imbalance.into_iter().try_fold(problem, Problem::with_imbalance)?;
        Ok(self.per_node.into_iter().try_fold(problem, Problem::with_per_node)?)
    }
}

fn percent(text: &str) -> std::result::Result<f64, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).trim();
    number.parse().or(Err("give a percentage, such as 3 or 0.5%"))
}
