//! PERIX: turns a chromosome, one shape for each part, into a balanced partition.
//!
//! Each shape goes into the highest, leftmost maximal free rectangle: first the pocket that its
//! neighbour's fringe left, then its block, then its own fringe. The work follows the parts'
//! widths, not their areas. See section 5 of Christou and Meyer, and docs/genetic.md.

mod fit;
mod free;
mod ledger;
mod placing;
#[cfg(test)]
pub(crate) mod samples;
mod skyline;
#[cfg(test)]
mod tests;
mod view;

use serde::{Deserialize, Serialize};

use crate::base::Cancel;
use crate::initial::genetic::shapes::Library;
use crate::partition::{Partition, Run};
use crate::problem::Problem;
use ledger::Ledger;
use placing::Placing;
use skyline::Tile;
use view::View;
pub(crate) use view::{Turn, WIDEST_SKYLINE};

/// The tiler's input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Chromosome {
    /// Indexes [`Turn::all`]: the corner where tiling starts, and the direction of its rows.
    pub turn: u8,
    /// For each part, an index into the library of shapes.
    pub genes: Vec<u8>,
}

/// How a chromosome tiled.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Score {
    /// `None` if it gave no balanced partition.
    pub cut: Option<u64>,
    /// The tags: the genes whose shapes began a row, in rising order.
    pub row_starts: Vec<u32>,
}

/// The shapes for a part of average size.
pub(crate) fn library(problem: &Problem) -> Library {
    Library::of(problem.domain().cells().div_ceil(problem.parts()))
}

pub(crate) struct Tiler<'a> {
    problem: &'a Problem,
    library: Library,
    turns: Vec<Turn>,
    ledger: Ledger,
    /// Whether a stretch without load is land, and so bounds a free rectangle.
    has_walls: bool,
    /// Cells with load beyond one for each part, if one cell can outweigh a part.
    spare_cells: Option<usize>,
}

impl<'a> Tiler<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        let (domain, ledger) = (problem.domain(), Ledger::new(problem));
        let is_coarse = (0..problem.parts()).any(|part| ledger.target(part) < domain.heaviest());
        Self {
            problem,
            library: library(problem),
            turns: Turn::all(domain),
            ledger,
            has_walls: domain.mask().is_some() && domain.working_cells() == domain.cells(),
            spare_cells: is_coarse.then(|| domain.working_cells() - problem.parts()),
        }
    }

    /// The cut and the tags. They mean nothing once `cancel` is raised.
    pub(crate) fn score(&self, chromosome: &Chromosome, cancel: &Cancel) -> Score {
        self.tile(chromosome, false, cancel).0
    }

    /// `None` if the partition would not be balanced, or `cancel` is raised.
    pub(crate) fn partition(&self, chromosome: &Chromosome, cancel: &Cancel) -> Option<Partition> {
        let (score, tiles) = self.tile(chromosome, true, cancel);
        score.cut.and_then(|_| self.assemble(self.turn(chromosome), tiles, cancel))
    }

    fn turn(&self, chromosome: &Chromosome) -> Turn {
        self.turns[usize::from(chromosome.turn) % self.turns.len()]
    }

    fn tile(
        &self,
        chromosome: &Chromosome,
        keeps_tiles: bool,
        cancel: &Cancel,
    ) -> (Score, Vec<Tile>) {
        if chromosome.genes.len() != self.problem.parts() {
            return Default::default();
        }
        let view = View::new(self.problem, self.turn(chromosome));
        let mut placing = Placing::new(self, &view, &chromosome.genes, keeps_tiles, cancel);
        placing.run();
        let cut = (placing.is_balanced && !cancel.is_cancelled()).then_some(placing.skyline.cut);
        (Score { cut, row_starts: placing.row_starts }, placing.skyline.tiles.unwrap_or_default())
    }

    /// The height that a gene asks for. A part with a very unequal share has its shape scaled by
    /// a whole factor, so that parts of similar size still make stripes.
    fn height(&self, part: usize, gene: u8, cols: usize) -> usize {
        let height = self.library.shape(gene).no_wider_than(cols).height;
        if self.problem.has_equal_shares() {
            return height;
        }
        let own = self.ledger.target(part).max(1);
        let mean = (self.ledger.end().load / self.problem.parts() as u64).max(1);
        let factor = |large: u64, small: u64| (large / small).isqrt().max(1) as usize;
        (height * factor(own, mean)).div_ceil(factor(mean, own))
    }

    /// Turns the tiles back, and cuts them into runs of active cells.
    fn assemble(&self, turn: Turn, tiles: Vec<Tile>, cancel: &Cancel) -> Option<Partition> {
        let domain = self.problem.domain();
        let mut runs = Vec::new();
        for tile in tiles {
            if cancel.is_cancelled() {
                return None;
            }
            let [rows, cols] = turn.undo(domain, tile.rows, tile.cols);
            for row in rows {
                let Some(mask) = domain.mask() else {
                    runs.push(Run::new(row, cols.clone(), tile.part));
                    continue;
                };
                let mut start = cols.start;
                for stretch in mask[row * domain.cols()..][cols.clone()].chunk_by(|a, b| a == b) {
                    if stretch[0] {
                        runs.push(Run::new(row, start..start + stretch.len(), tile.part));
                    }
                    start += stretch.len();
                }
            }
        }
        runs.sort_unstable_by_key(|run| u64::from(run.row) << 32 | u64::from(run.start));
        Some(Partition::from_runs(domain, self.problem.parts(), runs))
    }
}
