//! Random problems, kept as plain data so that the tests can reason about them on their own.

use std::fmt;

use perix_core::{Domain, Error, Fold, Objective, Periodic, Problem, Stencil};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

#[derive(Clone)]
pub(crate) struct Case {
    /// `None` in 2-D.
    pub layers: Option<usize>,
    /// Of all layers together.
    pub rows: usize,
    pub cols: usize,
    /// `None` in inactive cells.
    pub weights: Vec<Option<u64>>,
    /// One for each part.
    pub shares: Vec<u64>,
    pub periodic: Periodic,
    pub connected: bool,
    pub per_node: Option<usize>,
    pub fold: Fold,
    pub objective: Objective,
    pub stencil: Stencil,
    pub width: usize,
    /// In percent.
    pub imbalance: u64,
}

impl Case {
    pub(crate) fn rectangle(rows: usize, cols: usize, parts: usize) -> Self {
        let (weights, shares) = (vec![Some(1); rows * cols], vec![1; parts]);
        Self {
            rows,
            cols,
            weights,
            shares,
            periodic: Periodic::None,
            connected: false,
            per_node: None,
            layers: None,
            fold: Fold::None,
            objective: Objective::Cut,
            stencil: Stencil::Star,
            width: 1,
            imbalance: 0,
        }
    }

    pub(crate) fn parts(&self) -> usize {
        self.shares.len()
    }

    pub(crate) fn active(&self) -> Vec<usize> {
        (0..self.weights.len()).filter(|&cell| self.weights[cell].is_some()).collect()
    }

    pub(crate) fn has_equal_shares(&self) -> bool {
        self.shares.iter().all(|&share| share == self.shares[0])
    }

    pub(crate) fn problem(&self) -> Result<Problem, Error> {
        let mask = self.weights.iter().map(Option::is_some).collect();
        let weights: Vec<_> = self.weights.iter().map(|it| it.unwrap_or(0) as f64).collect();
        let shares: Vec<_> = self.shares.iter().map(|&share| share as f64).collect();
        let domain = Domain::from_mask(self.rows, self.cols, mask)?.with_weights(&weights)?;
        let domain = self.layers.into_iter().try_fold(domain, Domain::with_layers)?;
        let problem =
            Problem::new(domain.with_periodic(self.periodic).with_fold(self.fold), self.parts())?;
        let problem = problem.with_imbalance(self.imbalance as f64)?.with_shares(&shares)?;
        let problem = problem.with_connected(self.connected).with_objective(self.objective);
        let problem = problem.with_stencil(self.stencil).with_halo_width(self.width)?;
        self.per_node.into_iter().try_fold(problem, Problem::with_per_node)
    }

    /// The active cell that lies so far along z, y and x from another.
    fn beyond(&self, cell: usize, step: [isize; 3]) -> Option<usize> {
        let layers = self.layers.unwrap_or(1);
        let sizes = [layers, self.rows / layers, self.cols].map(|size| size as isize);
        let (row, col) = ((cell / self.cols) as isize, (cell % self.cols) as isize);
        let mut at = [row / sizes[1] + step[0], row % sizes[1] + step[1], col + step[2]];
        if (self.fold == Fold::Last && at[1] >= sizes[1]) || (self.fold == Fold::First && at[1] < 0)
        {
            at = [at[0], (-1 - at[1]).rem_euclid(sizes[1]), sizes[2] - 1 - at[2]];
        }
        let wraps = [self.periodic.z(), self.periodic.y(), self.periodic.x()];
        let is_inside = (0..3).all(|axis| wraps[axis] || (0..sizes[axis]).contains(&at[axis]));
        let other =
            (0..3).fold(0, |index, axis| index * sizes[axis] + at[axis].rem_euclid(sizes[axis]));
        Some(other as usize).filter(|&other| is_inside && self.weights[other].is_some())
    }

    /// Each pair of adjacent active cells. A periodic axis of length 2 joins a pair twice, and
    /// one of length 1 joins a cell to itself.
    pub(crate) fn edges(&self) -> Vec<(usize, usize)> {
        let (mut edges, unfolded) = (Vec::new(), Self { fold: Fold::None, ..self.clone() });
        for cell in self.active() {
            let ahead = [[0, 0, 1], [0, 1, 0], [1, 0, 0]].map(|step| unfolded.beyond(cell, step));
            let up_and_down = [[0, 1, 0], [0, -1, 0]]
                .into_iter()
                .filter(|&step| unfolded.beyond(cell, step) != self.beyond(cell, step));
            let folded = up_and_down
                .filter_map(|step| self.beyond(cell, step))
                .filter(|&other| cell < other);
            edges.extend(ahead.into_iter().flatten().chain(folded).map(|other| (cell, other)));
        }
        edges
    }

    /// Each active cell with each one that it reads.
    pub(crate) fn readings(&self) -> Vec<(usize, usize)> {
        let axes = [Stencil::Star, Stencil::D3q19, Stencil::Box]
            .iter()
            .position(|&it| it == self.stencil)
            .unwrap();
        let along = || -(self.width as isize)..=self.width as isize;
        let steps =
            along().flat_map(|z| along().flat_map(move |y| along().map(move |x| [z, y, x])));
        let steps = steps.filter(|step| step.iter().filter(|&&by| by != 0).count() <= axes + 1);
        let cells = self.active();
        steps
            .flat_map(|step| {
                cells.iter().filter_map(move |&cell| Some((cell, self.beyond(cell, step)?)))
            })
            .collect()
    }

    /// Whether the genetic algorithm takes it.
    pub(crate) fn can_be_tiled(&self) -> bool {
        (self.layers, self.fold, self.objective) == (None, Fold::None, Objective::Cut)
    }

    /// For each part, the loads above zero within less than the heaviest cell of its fair share,
    /// or within the tolerance.
    pub(crate) fn allowed_loads(&self) -> Vec<(u64, u64)> {
        let total: u64 = self.weights.iter().flatten().sum();
        let heaviest = self.weights.iter().flatten().max().unwrap();
        let sum: u64 = self.shares.iter().sum();
        let range = |share: &u64| {
            let allowed = |load: &u64| (load * sum).abs_diff(total * share) < heaviest * sum;
            let fair = total * share / sum;
            let mut loads =
                (fair.saturating_sub(*heaviest).max(1)..=fair + heaviest).filter(allowed);
            let least = loads.next().unwrap();
            let most = loads.next_back().unwrap_or(least);
            let tolerated = total * share * (100 + self.imbalance) / (100 * sum);
            if self.imbalance > 0 { (1, most.max(tolerated)) } else { (least, most) }
        };
        self.shares.iter().map(range).collect()
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rows, cols, shares, periodic, connected, per_node, .. } = self;
        let Self { layers, fold, objective, stencil, width, imbalance, .. } = self;
        writeln!(
            out,
            "{rows}x{cols}, shares {shares:?}, periodic {periodic}, connected {connected}, \
             per node {per_node:?}, layers {layers:?}, fold {fold}, {objective} of {stencil} {width}, \
             imbalance {imbalance}"
        )?;
        for line in self.weights.chunks(*cols) {
            let text = |weight: &Option<u64>| weight.map_or(".".into(), |it| it.to_string());
            writeln!(out, "{}", line.iter().map(text).collect::<Vec<_>>().join(" "))?;
        }
        Ok(())
    }
}

/// Valid problems of every kind, on grids of the given sizes.
pub(crate) fn cases(sizes: impl Strategy<Value = (usize, usize)>) -> impl Strategy<Value = Case> {
    let folds = select(vec![Fold::None, Fold::None, Fold::Last, Fold::First]);
    let stencils = select(vec![Stencil::Star, Stencil::Star, Stencil::D3q19, Stencil::Box]);
    let halo = (select(vec![Objective::Cut, Objective::Halo]), stencils, select(vec![1, 1, 2, 3]));
    let grid = (prop::option::weighted(0.4, any::<Index>()), any::<bool>(), folds);
    let more = prop::option::weighted(0.7, (grid, halo, select(vec![0, 0, 0, 3, 40])));
    (flat_cases(sizes), more)
        .prop_map(|(case, more)| {
            let Some(((layers, wraps, fold), (objective, stencil, width), imbalance)) = more else {
                return case;
            };
            let divisors =
                Vec::from_iter((1..=case.rows).filter(|it| case.rows.is_multiple_of(*it)));
            let layers = layers.map(|pick| *pick.get(&divisors));
            let y = case.periodic.y() && fold == Fold::None;
            let periodic = Periodic::along_xyz(case.periodic.x(), y, wraps && layers.is_some());
            Case { layers, periodic, fold, objective, stencil, width, imbalance, ..case }
        })
        .prop_filter("the problem is refused", |case| case.problem().is_ok())
}

/// Problems of the paper's kind: a 2-D grid, the cut, and exact balance.
pub(crate) fn flat_cases(
    sizes: impl Strategy<Value = (usize, usize)>,
) -> impl Strategy<Value = Case> {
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
            Case {
                rows,
                cols,
                weights,
                shares,
                periodic,
                connected,
                per_node,
                ..Case::rectangle(0, 0, 0)
            }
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
