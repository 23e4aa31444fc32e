//! New chromosomes: founders, crossover and mutation. All favour rows of like genes.

use std::ops::Range;

use crate::base::Random;
use crate::initial::genetic::shapes::Library;
use crate::initial::genetic::tiler::{self, Chromosome, Turn};
use crate::presets::genetic::OPTIMAL_GENES;
use crate::problem::Problem;

use super::population::Individual;

pub(super) struct Breeder<'a> {
    problem: &'a Problem,
    library: Library,
    turns: Vec<Turn>,
    pub random: Random,
}

impl<'a> Breeder<'a> {
    pub(crate) fn new(problem: &'a Problem, random: Random) -> Self {
        Self {
            problem,
            library: tiler::library(problem),
            turns: Turn::all(problem.domain()),
            random,
        }
    }

    fn gene(&mut self) -> u8 {
        let optimal = self.problem.domain().is_plain() && self.random.chance(OPTIMAL_GENES);
        let choices = if optimal { self.library.optimal() } else { self.library.shapes() };
        self.random.below(choices.len()) as u8
    }

    fn turn(&mut self) -> u8 {
        self.random.below(self.turns.len()) as u8
    }

    /// A chromosome whose genes are drawn one by one.
    pub(crate) fn scrambled(&mut self) -> Chromosome {
        let genes = (0..self.problem.parts()).map(|_| self.gene()).collect();
        Chromosome { turn: self.turn(), genes }
    }

    /// A chromosome of one to three shapes, in stretches about as long as their rows will be.
    pub(crate) fn founder(&mut self) -> Chromosome {
        let (turn, parts) = (self.turn(), self.problem.parts());
        let rows = self.turns[usize::from(turn)].size(self.problem.domain()).0;
        let palette: Vec<u8> = (0..=self.random.below(3)).map(|_| self.gene()).collect();
        let mut genes = Vec::with_capacity(parts);
        while genes.len() < parts {
            let gene = palette[self.random.below(palette.len())];
            let length = scaled(parts, self.library.shape(gene).height, rows);
            genes.resize(parts.min(genes.len() + length), gene);
        }
        Chromosome { turn, genes }
    }

    /// The mother, with the father's genes between two places where both begin a row. Gives the
    /// child with its likely tags, or `None` if it would be a copy of either parent.
    pub(crate) fn cross(
        &mut self,
        mother: &Individual,
        father: &Individual,
    ) -> Option<(Chromosome, Vec<u32>)> {
        let (ours, theirs) = (&mother.score.row_starts, &father.score.row_starts);
        let mut shared: Vec<usize> = ours
            .iter()
            .filter(|start| theirs.binary_search(start).is_ok())
            .map(|&start| start as usize)
            .collect();
        if mother.chromosome.turn != father.chromosome.turn || shared.len() < 2 {
            return None;
        }
        shared.push(self.problem.parts());
        let first = self.random.below(shared.len() - 1);
        let last = first + 1 + self.random.below(shared.len() - 1 - first);
        let taken = shared[first]..shared[last];
        let mut child = mother.chromosome.clone();
        child.genes[taken.clone()].copy_from_slice(&father.chromosome.genes[taken.clone()]);
        let within = |starts: &[u32], range: Range<usize>| {
            let index = |gene: usize| starts.partition_point(|&start| (start as usize) < gene);
            starts[index(range.start)..index(range.end)].to_vec()
        };
        let tags = [
            within(ours, 0..taken.start),
            within(theirs, taken.clone()),
            within(ours, taken.end..usize::MAX),
        ];
        (child != mother.chromosome && child != father.chromosome).then(|| (child, tags.concat()))
    }

    /// Alters one stretch of rows, and often a second, which can make up for the first.
    pub(crate) fn mutate(&mut self, chromosome: &mut Chromosome, row_starts: &[u32]) {
        let parts = chromosome.genes.len();
        let start = |row: usize| row_starts.get(row).map_or(parts, |&start| start as usize);
        let mut rows = row_starts.len();
        // From the back, as a change slides the genes after it.
        while rows > 0 {
            let first = self.random.below(rows);
            let count =
                if self.random.chance(0.75) { 1 } else { 1 + self.random.below(rows - first) };
            self.alter_like_genes(&mut chromosome.genes, start(first)..start(first + count));
            rows = if self.random.chance(0.5) { first } else { 0 };
        }
        if self.random.chance(0.02) {
            chromosome.turn = self.turn();
        }
    }

    /// Gives one new shape to all the genes between two row starts that are like a random one.
    fn alter_like_genes(&mut self, genes: &mut Vec<u8>, rows: Range<usize>) {
        let parts = genes.len();
        let old = genes[rows.start + self.random.below(rows.len())];
        let new = match self.random.below(4) {
            0 => genes[rows.start + self.random.below(rows.len())],
            1 => genes[self.random.below(parts)],
            _ => old,
        };
        let new = if new == old { self.gene() } else { new };
        let mut altered = 0;
        for gene in genes[rows.clone()].iter_mut().filter(|gene| **gene == old) {
            *gene = new;
            altered += 1;
        }
        // Taller shapes are narrower, so their rows hold more. Sliding the later genes along
        // keeps them in step with their own rows.
        if self.random.chance(0.8) {
            let height = |gene: u8| self.library.shape(gene).height;
            let length = rows.len() - altered + scaled(altered, height(new), height(old));
            let kept = rows.start + length.min(rows.len());
            genes.splice(kept..rows.end, std::iter::repeat_n(new, rows.start + length - kept));
            genes.resize(parts, genes[genes.len() - 1]);
        }
    }
}

/// `count` × `above` / `below`, to the nearest whole number above 0.
fn scaled(count: usize, above: usize, below: usize) -> usize {
    ((count as u64 * above as u64 + below as u64 / 2) / below as u64).max(1) as usize
}
