//! The figures of a partition, always counted afresh from its cells.

use serde::{Deserialize, Serialize, Serializer};

use super::traffic::Traffic;
use crate::base::Error;
use crate::bounds::{Bound, Guarantee};
use crate::grid::power_of_ten;
use crate::partition::Partition;
use crate::problem::{Objective, Problem};

/// What a partition costs, and how far that is from what is provably possible.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Figures {
    /// The layers, if the grid is a volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layers: Option<usize>,
    /// The rows of the grid, or of one layer.
    pub rows: usize,
    /// The columns of the grid.
    pub cols: usize,
    /// The active cells.
    pub cells: usize,
    /// The number of parts.
    pub parts: usize,
    /// Summed over parts, the cell sides that do not face a cell of the same part.
    pub perimeter: u64,
    /// The pairs of adjacent active cells in different parts.
    pub edge_cut: u64,
    /// No balanced partition has a smaller perimeter.
    pub lower_bound: u64,
    /// How far the perimeter is above `lower_bound`.
    pub gap_percent: f64,
    /// No balanced partition has a smaller edge cut.
    pub cut_lower_bound: u64,
    /// What `optimal` refers to.
    pub objective: Objective,
    /// Whether the partition keeps the problem's rules, and meets the objective's lower bound.
    pub optimal: bool,
    /// Whether no part is empty, and each load is within the heaviest cell of its fair share, or
    /// within the tolerance.
    pub balanced: bool,
    /// How far the most overloaded part is above its share.
    pub imbalance_percent: f64,
    /// The lightest part's load.
    #[serde(serialize_with = "whole_if_possible")]
    pub min_load: f64,
    /// The heaviest part's load.
    #[serde(serialize_with = "whole_if_possible")]
    pub max_load: f64,
    /// The connected pieces of all parts together.
    pub pieces: usize,
    /// The connected pieces of the domain.
    pub domain_pieces: usize,
    /// Whether each part has at most one piece in each piece of the domain.
    pub connected: bool,
    /// Summed over parts, the cells of other parts that its stencil reads: the values sent in one
    /// exchange.
    pub halo_cells: u64,
    /// No balanced partition has fewer halo cells.
    pub halo_lower_bound: u64,
    /// The most halo cells that one part receives.
    pub max_part_halo: u64,
    /// The ordered pairs of parts that exchange anything.
    pub messages: u64,
    /// The halo cells that cross between nodes, if the problem says how many parts a node has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub node_halo_cells: Option<u64>,
    /// The most cut edges that one part has.
    pub max_part_cut: u64,
    /// The most parts that one part exchanges halo cells with.
    pub max_neighbours: usize,
    /// What stripe decomposition is guaranteed to reach, where a theorem applies.
    pub guarantee: Option<Guarantee>,
    /// For rectangles and blocks: whether the parts have those shapes, and loads that they allow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub keeps_layout: Option<bool>,
}

/// A solution's figures, and how the search went.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Report {
    /// The partition's figures.
    #[serde(flatten)]
    pub figures: Figures,
    /// The whole generations that ran. The same options with this many give the same labels.
    pub generations: u64,
    /// The candidate partitions, of the domain or of a patch, that were built and compared.
    pub evaluations: u64,
    /// How long the search took.
    pub seconds: f64,
    /// The CPU time of the whole generations' tasks, and of the serial steps.
    pub work_seconds: f64,
    /// The serial steps, and the longest task of each generation. The work over this is how many
    /// threads or workers the search can keep busy.
    pub span_seconds: f64,
}

/// Recounts a partition from any source. Fails if it has another domain or number of parts.
pub fn check(problem: &Problem, partition: &Partition) -> Result<Figures, Error> {
    problem.validate()?;
    if partition.parts() != problem.parts() || !partition.fits(problem.domain()) {
        return Err(Error::ForeignPartition);
    }
    Ok(Figures::count(problem, &Bound::of(problem), partition))
}

impl Figures {
    pub(crate) fn count(problem: &Problem, bound: &Bound, partition: &Partition) -> Self {
        let domain = problem.domain();
        let loads = partition.loads(domain);
        let unscaled = |load: Option<&u64>| {
            *load.unwrap_or(&0) as f64 / power_of_ten(domain.weight_decimals())
        };
        let balanced = problem.is_balanced(&loads);

        let mut part_cuts = vec![0; problem.parts()];
        partition.for_each_border(|a, b, edges| {
            part_cuts[a as usize] += u64::from(edges);
            part_cuts[b as usize] += u64::from(edges);
        });
        let edge_cut = part_cuts.iter().sum::<u64>() / 2;
        let max_part_cut = part_cuts.into_iter().max().unwrap_or(0);
        let perimeter = bound.perimeter_at(edge_cut);

        let traffic = Traffic::count(problem, partition);
        let value = if problem.objective() == Objective::Halo { traffic.cells } else { edge_cut };
        let (pieces, domain_pieces, connected) = count_pieces(partition);
        Self {
            layers: domain.is_volume().then(|| domain.layers()),
            rows: domain.layer_rows(),
            cols: domain.cols(),
            cells: domain.cells(),
            parts: problem.parts(),
            perimeter,
            edge_cut,
            lower_bound: bound.perimeter(),
            gap_percent: gap_percent(perimeter, bound.perimeter()),
            cut_lower_bound: bound.edge_cut,
            objective: problem.objective(),
            optimal: balanced
                && value == bound.least(problem.objective())
                && (connected || !problem.connected()),
            balanced,
            imbalance_percent: imbalance_percent(problem, &loads),
            min_load: unscaled(loads.iter().min()),
            max_load: unscaled(loads.iter().max()),
            pieces,
            domain_pieces,
            connected,
            halo_cells: traffic.cells,
            halo_lower_bound: bound.halo,
            max_part_halo: traffic.most_received,
            messages: traffic.messages,
            node_halo_cells: problem.per_node().map(|_| traffic.between_nodes),
            max_part_cut,
            max_neighbours: traffic.most_neighbours,
            guarantee: bound.guarantee,
            keeps_layout: None,
        }
        .laid_out(problem, partition)
    }
}

fn imbalance_percent(problem: &Problem, loads: &[u64]) -> f64 {
    let (size, total) =
        (|part| i128::from(problem.rules().size(part)), problem.domain().total_load());
    let sum: i128 = (0..loads.len()).map(size).sum();
    let above = |(part, &load): (usize, &u64)| {
        let fair = i128::from(total) * size(part);
        100.0 * (i128::from(load).saturating_mul(sum) - fair) as f64 / fair as f64
    };
    let heaviest = loads.iter().enumerate().max_by_key(|(_, load)| **load);
    if problem.has_equal_shares() {
        heaviest.map_or(0.0, above)
    } else {
        loads.iter().enumerate().map(above).fold(0.0, f64::max)
    }
}

/// The pieces of all parts, those of the domain, and whether no part has two in one of the latter.
pub(crate) fn count_pieces(partition: &Partition) -> (usize, usize, bool) {
    let ((piece_of, pieces), (component_of, components)) =
        (partition.pieces(), partition.domain_components());
    let mut homes = vec![(0, 0); pieces];
    for ((run, piece), component) in partition.runs().iter().zip(piece_of).zip(component_of) {
        homes[piece as usize] = (run.part, component);
    }
    homes.sort_unstable();
    (pieces, components, homes.windows(2).all(|pair| pair[0] != pair[1]))
}

pub(crate) fn gap_percent(perimeter: u64, lower_bound: u64) -> f64 {
    100.0 * (perimeter as f64 - lower_bound as f64) / lower_bound.max(1) as f64
}

fn whole_if_possible<S: Serializer>(load: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if load.fract() == 0.0 {
        serializer.serialize_u64(*load as u64)
    } else {
        serializer.serialize_f64(*load)
    }
}
