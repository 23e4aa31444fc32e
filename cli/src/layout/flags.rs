//! The flags that describe a model's grid and build.

use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use perix_core::Fold;
use perix_models::{Edge, Model, Options, Pivot};

use crate::failure::Failure;
use crate::input::DomainArgs;

/// What both finding and checking a layout need.
#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "Ocean model")]
pub(super) struct GridArgs {
    /// Where row 0 is [default: as the coordinates say, or else south]
    #[arg(long, value_name = "EDGE")]
    #[arg(value_parser = either([("south", Edge::South), ("north", Edge::North)]))]
    first_row: Option<Edge>,
    /// MOM6, MITgcm: drop a tile only if N cells round it are dry too [default: 3, 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    margin: Option<usize>,
    /// MITgcm: the tiles on each rank [default: 1 where that is possible]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    tiles_per_rank: Option<usize>,
}

/// What only finding one needs.
#[derive(Args, Debug)]
#[command(next_help_heading = "Ocean model")]
pub(super) struct LayoutArgs {
    /// MITgcm: the number of levels, for SIZE.h
    #[arg(long, value_name = "NR", allow_negative_numbers = true)]
    pub levels: Option<usize>,
    /// NEMO: the fold's pivot, NFtype in domain_cfg.nc [default: f]
    #[arg(long, value_parser = either([("t", Pivot::T), ("f", Pivot::F)]), ignore_case = true)]
    pivot: Option<Pivot>,
    /// NEMO: the build has no XIOS, so a whole row of tiles may be dropped
    #[arg(long)]
    no_xios: bool,
}

impl GridArgs {
    pub(crate) fn options(
        &self,
        DomainArgs { rules, shapes, .. }: &DomainArgs,
    ) -> Result<Options, Failure> {
        if shapes.block.is_some_and(|block| block.layers.is_some()) {
            return Err(Failure::bad_input("a model's tiles hold every level; give --block RxC"));
        }
        let first_row = |fold| if fold == Fold::First { Edge::North } else { Edge::South };
        let mut options = Options::default();
        options.fold = rules.fold.is_some();
        options.first_row = self.first_row.or(rules.fold.flatten().map(first_row));
        (options.halo_width, options.margin) = (rules.halo_width, self.margin);
        options.block = shapes.block.map(|block| [block.rows, block.cols]);
        options.tiles_per_rank = self.tiles_per_rank;
        (options.inactive_cost, options.min_size) = (shapes.inactive_cost, shapes.min_size);
        Ok(options)
    }
}

impl LayoutArgs {
    pub(crate) fn added_to(&self, mut options: Options) -> Options {
        (options.levels, options.pivot, options.no_xios) = (self.levels, self.pivot, self.no_xios);
        options
    }
}

#[derive(Clone, Copy)]
pub(super) enum Ranks {
    Exactly(usize),
    /// Both ends are included.
    Between(usize, usize),
}

impl FromStr for Ranks {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let count = |text: &str| {
            text.parse().or(Err("give a count such as 480, or a range such as 100..2000"))
        };
        match text.split_once("..") {
            Some((least, most)) => Ok(Self::Between(count(least)?, count(most)?)),
            None => count(text).map(Self::Exactly),
        }
    }
}

pub(super) fn model() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(Model::ALL.map(Model::name)).try_map(|name| name.parse())
}

fn either<T>(choices: [(&'static str, T); 2]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    let pick = move |name: String| choices[usize::from(name.eq_ignore_ascii_case(choices[1].0))].1;
    PossibleValuesParser::new(choices.map(|choice| choice.0)).map(pick)
}
