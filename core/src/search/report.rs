//! What a search tells its caller.

use serde::{Deserialize, Serialize};

use crate::metrics::Report;
use crate::partition::Partition;
use crate::problem::Objective;

/// Where a search stands after a generation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Progress {
    /// The whole generations so far.
    pub generation: u64,
    /// The best perimeter; `None` until there is an answer.
    pub perimeter: Option<u64>,
    /// The best edge cut; `None` until there is an answer.
    pub edge_cut: Option<u64>,
    /// What is minimised.
    pub objective: Objective,
    /// The best answer's halo cells, if they are minimised; `None` until there is an answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub halo_cells: Option<u64>,
    /// No balanced partition has fewer halo cells; given if they are minimised.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub halo_lower_bound: Option<u64>,
    /// The mean perimeter of the generation's candidates.
    pub mean_perimeter: Option<f64>,
    /// No balanced partition has a smaller perimeter.
    pub lower_bound: u64,
    /// No balanced partition has a smaller edge cut.
    pub cut_lower_bound: u64,
    /// How far the best perimeter is above the bound.
    pub gap_percent: Option<f64>,
    /// The candidates built and compared so far.
    pub evaluations: u64,
    /// How much of the budget is spent, from 0 to 1; `None` if only the clock limits the search.
    pub fraction_done: Option<f64>,
}

/// A balanced partition and its report.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// The partition.
    pub partition: Partition,
    /// Its figures, and how the search went.
    pub report: Report,
}
