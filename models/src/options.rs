//! What a model's build and grid add to the domain.

use serde::Deserialize;

use crate::Model;
use crate::error::{Result, bad_input};

/// No model has wider halos or margins.
const MAX_WIDTH: usize = 64;

/// An end of the rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Edge {
    /// Where a model's rows start.
    South,
    /// Where a picture's rows start, and where the fold is.
    North,
}

/// The points that NEMO's north fold turns about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pivot {
    /// Cell centres.
    T,
    /// Cell corners.
    F,
}

/// Each field is the flag of that name. A model refuses those that it has no use for.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The grid is tripolar: folded at its northern edge, and periodic in x.
    pub fold: bool,
    /// Where row 0 is, whatever the coordinates say.
    pub first_row: Option<Edge>,
    /// The halo that the model is built with.
    pub halo_width: Option<usize>,
    /// MOM6 and MITgcm: a tile is dropped only if this many cells round it are dry too.
    pub margin: Option<usize>,
    /// NEMO: the kind of fold.
    pub pivot: Option<Pivot>,
    /// NEMO: the build has no XIOS, so a whole row of tiles may be dropped.
    pub no_xios: bool,
    /// MITgcm: the rows and columns of a tile.
    pub block: Option<[usize; 2]>,
    /// MITgcm: the tiles on each rank.
    pub tiles_per_rank: Option<usize>,
    /// MITgcm: `Nr`, for `SIZE.h`.
    pub levels: Option<usize>,
    /// HYCOM and BLOM: the work of a land cell in a tile.
    pub inactive_cost: Option<f64>,
    /// The least side of a tile, if that is to be above the halo.
    pub min_size: Option<usize>,
}

impl Options {
    pub(crate) fn validate(&self) -> Result<()> {
        let most = perix_core::MAX_CELLS;
        let [rows, cols] = self.block.map_or([None; 2], |block| block.map(Some));
        for (flag, value, range) in [
            ("--halo-width", self.halo_width, 1..=MAX_WIDTH),
            ("--margin", self.margin, 0..=MAX_WIDTH),
            ("--block", rows, 1..=most),
            ("--block", cols, 1..=most),
            ("--tiles-per-rank", self.tiles_per_rank, 1..=most),
            ("--levels", self.levels, 1..=most),
            ("--min-size", self.min_size, 1..=most),
        ] {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let (least, most) = range.into_inner();
                return bad_input(format!(
                    "{value} is out of range for {flag}; use {least} to {most}"
                ));
            }
        }
        if let Some(cost) = self.inactive_cost.filter(|cost| !(0.0..=1e15).contains(cost)) {
            return bad_input(format!("{cost} is out of range for --inactive-cost; use 0 to 1e15"));
        }
        if self.pivot.is_some() && !self.fold {
            return bad_input("a pivot needs --fold");
        }
        Ok(())
    }

    /// Refuses what would have no effect.
    pub(crate) fn suit(&self, model: Model) -> Result<()> {
        let given = [
            ("--fold", self.fold),
            ("--margin", self.margin.is_some()),
            ("--pivot", self.pivot.is_some()),
            ("--no-xios", self.no_xios),
            ("--block", self.block.is_some()),
            ("--tiles-per-rank", self.tiles_per_rank.is_some()),
            ("--levels", self.levels.is_some()),
            ("--inactive-cost", self.inactive_cost.is_some()),
        ];
        match given.iter().find(|(flag, given)| *given && !model.rules().flags.contains(flag)) {
            Some((flag, _)) => bad_input(format!("{} has no use for {flag}", model.title())),
            None => Ok(()),
        }
    }
}
