//! Random problems, kept as plain data so that the tests can reason about them on their own.

use std::fmt;

use perix_core::{Domain, Error, Periodic, Problem};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

#[derive(Clone)]
pub struct Case {
    pub rows: usize,
    pub cols: usize,
    /// `None` in inactive cells.
    pub weights: Vec<Option<u64>>,
    /// One for each part.
    pub shares: Vec<u64>,
    pub periodic: Periodic,
    pub connected: bool,
    pub per_node: Option<usize>,
}

impl Case {
    pub fn rectangle(rows: usize, cols: usize, parts: usize) -> Self {
        let (weights, shares) = (vec![Some(1); rows * cols], vec![1; parts]);
        Self {
            rows,
            cols,
            weights,
            shares,
            periodic: Periodic::None,
            connected: false,
            per_node: None,
        }
    }

    pub fn parts(&self) -> usize {
        self.shares.len()
    }

    pub fn active(&self) -> Vec<usize> {
        (0..self.weights.len()).filter(|&cell| self.weights[cell].is_some()).collect()
    }

    pub fn has_equal_shares(&self) -> bool {
        self.shares.iter().all(|&share| share == self.shares[0])
    }

    pub fn problem(&self) -> Result<Problem, Error> {
        let mask = self.weights.iter().map(Option::is_some).collect();
        let weights: Vec<_> = self.weights.iter().map(|it| it.unwrap_or(0) as f64).collect();
        let shares: Vec<_> = self.shares.iter().map(|&share| share as f64).collect();
        let domain = Domain::from_mask(self.rows, self.cols, mask)?.with_weights(&weights)?;
        let problem = Problem::new(domain.with_periodic(self.periodic), self.parts())?;
        let problem = problem.with_shares(&shares)?.with_connected(self.connected);
        self.per_node.into_iter().try_fold(problem, Problem::with_per_node)
    }

    /// Each pair of adjacent active cells. A periodic axis of length 2 joins a pair twice, and
    /// one of length 1 joins a cell to itself.
    pub fn edges(&self) -> Vec<(usize, usize)> {
        let mut edges = Vec::new();
        for cell in self.active() {
            let (row, col) = (cell / self.cols, cell % self.cols);
            if col + 1 < self.cols || self.periodic.x() {
                edges.push((cell, row * self.cols + (col + 1) % self.cols));
            }
            if row + 1 < self.rows || self.periodic.y() {
                edges.push((cell, (row + 1) % self.rows * self.cols + col));
            }
        }
        edges.retain(|&(_, other)| self.weights[other].is_some());
        edges
    }

    /// For each part, the loads above zero within less than the heaviest cell of its fair share.
    pub fn allowed_loads(&self) -> Vec<(u64, u64)> {
        let total: u64 = self.weights.iter().flatten().sum();
        let heaviest = self.weights.iter().flatten().max().unwrap();
        let sum: u64 = self.shares.iter().sum();
        let range = |share: &u64| {
            let allowed = |load: &u64| (load * sum).abs_diff(total * share) < heaviest * sum;
            let fair = total * share / sum;
            let mut loads =
                (fair.saturating_sub(*heaviest).max(1)..=fair + heaviest).filter(allowed);
            let least = loads.next().unwrap();
            (least, loads.next_back().unwrap_or(least))
        };
        self.shares.iter().map(range).collect()
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rows, cols, shares, periodic, connected, per_node, .. } = self;
        writeln!(
            out,
            "{rows}x{cols}, shares {shares:?}, periodic {periodic}, connected {connected}, \
             per node {per_node:?}"
        )?;
        for line in self.weights.chunks(*cols) {
            let text = |weight: &Option<u64>| weight.map_or(".".into(), |it| it.to_string());
            writeln!(out, "{}", line.iter().map(text).collect::<Vec<_>>().join(" "))?;
        }
        Ok(())
    }
}

/// Valid problems of every kind, on grids of the given sizes.
pub fn cases(sizes: impl Strategy<Value = (usize, usize)>) -> impl Strategy<Value = Case> {
    let periodic =
        prop_oneof![Just(Periodic::None), select(vec![Periodic::X, Periodic::Y, Periodic::Xy])];
    sizes
        .prop_flat_map(move |(rows, cols)| {
            let cells = (masks(rows, cols), weights(rows * cols));
            let parts = (any::<Index>(), select(vec![4, 12, usize::MAX]), shares(rows * cols));
            let rules = (prop::bool::weighted(0.25), prop::option::weighted(0.3, 1..7usize));
            (Just((rows, cols)), cells, parts, periodic.clone(), rules)
        })
        .prop_map(|((rows, cols), (mask, weights), (parts, most, mut shares), periodic, rules)| {
            let (connected, per_node) = rules;
            let weights: Vec<_> = mask.iter().zip(weights).map(|(on, w)| on.then_some(w)).collect();
            let working = weights.iter().flatten().filter(|&&weight| weight > 0).count();
            shares.truncate(1 + parts.index(working.clamp(1, most)));
            Case { rows, cols, weights, shares, periodic, connected, per_node }
        })
        .prop_filter("the problem is refused", |case| case.problem().is_ok())
}

/// Full grids, speckles, and seas with blocks of land.
fn masks(rows: usize, cols: usize) -> impl Strategy<Value = Vec<bool>> {
    let block = (0..rows, 0..cols, 1..=rows.div_ceil(2), 1..=cols.div_ceil(2));
    let with_land = move |blocks: Vec<(usize, usize, usize, usize)>| {
        let is_sea = |cell: usize| {
            !blocks.iter().any(|&(top, left, height, width)| {
                (top..top + height).contains(&(cell / cols))
                    && (left..left + width).contains(&(cell % cols))
            })
        };
        (0..rows * cols).map(is_sea).collect()
    };
    prop_oneof![
        Just(vec![true; rows * cols]),
        (0.4..1.0).prop_flat_map(move |sea| vec(prop::bool::weighted(sea), rows * cols)),
        vec(block, 1..8).prop_map(with_land),
    ]
}

fn weights(cells: usize) -> impl Strategy<Value = Vec<u64>> {
    prop_oneof![
        6 => Just(vec![1; cells]),
        1 => Just(vec![3; cells]),
        1 => vec(0..=1u64, cells),
        1 => vec(0..=9u64, cells),
        1 => vec(20..=24u64, cells),
        1 => vec(prop_oneof![20 => 1..=2u64, 1 => Just(40)], cells),
    ]
}

fn shares(parts: usize) -> impl Strategy<Value = Vec<u64>> {
    prop_oneof![3 => Just(vec![1; parts]), 1 => vec(1..=4u64, parts)]
}
