//! Problems whose parts are rectangles or take whole blocks.
//!
//! Rectangles have tasks of their own. Blocks in free shapes are the cells of a smaller problem,
//! which the usual stages solve; of its answers, the one that is best on the cells is kept.

pub(super) mod rectangles;

use std::sync::Arc;

use rectangles::{Found, Rects};
use serde::{Deserialize, Serialize};

use super::state::State;
use super::task::{Finding, Outcome, TaskKind};
use super::{Effort, Search};
use crate::base::{Cancel, Error, Meter};
use crate::bounds::Bound;
use crate::metrics::Figures;
use crate::partition::{Packed, Partition, Shapes};
use crate::presets::rectangles::{
    BYTES_PER_RECTANGLE, GENERATIONS, GENERATIONS_AT_BEST, SOLVED_BOXES_BYTES,
};
use crate::problem::{Candidate, Layout, Problem, Score};

/// The problem as it was posed, and the best answer to it.
pub(super) struct Posed {
    pub problem: Arc<Problem>,
    pub bound: Bound,
    best: Option<Best>,
    is_optimal: bool,
}

enum Best {
    Rects(Found),
    /// A partition of the blocks, and its score on the cells.
    Blocks(Candidate, Score),
}

/// The best answer in a checkpoint.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Saved {
    Rects(Rects),
    Blocks(Packed),
}

/// The problem that the stages solve, and the posed one if it has a layout.
pub(super) fn pose(
    problem: Arc<Problem>,
    state: &mut State,
) -> Result<(Arc<Problem>, Option<Posed>), Error> {
    if !problem.has_layout() {
        return Ok((problem, None));
    }
    let searched = problem.of_blocks()?.map_or_else(|| problem.clone(), Arc::new);
    let mut posed = Posed { bound: Bound::of(&problem), problem, best: None, is_optimal: false };
    let damaged = Error::Undecodable("checkpoint");
    match state.laid_out.take() {
        Some(Saved::Rects(it)) => posed.offer_rects(it.recount(&searched).ok_or(damaged)?, state),
        Some(Saved::Blocks(it)) => {
            posed.offer_blocks(Candidate::unpack(&searched, &it).ok_or(damaged)?, state)
        }
        None => {}
    }
    Ok((searched, Some(posed)))
}

/// The state that has just this partition of the cells, if it has the problem's layout.
pub(super) fn starting_from(problem: &Problem, partition: &Partition) -> Option<State> {
    let Some(searched) = problem.of_blocks().ok()? else {
        let laid_out = Some(Saved::Rects(Found::new(problem, partition, None)?.pack()));
        return Some(State { laid_out, ..State::default() });
    };
    let owners = partition.block_owners(&problem.blocks()?.grid).ok()?;
    let blocks =
        Partition::from_fn(searched.domain(), searched.parts(), |at| owners[at].unwrap_or(0));
    let laid_out = Some(Saved::Blocks(blocks.pack()));
    Some(State {
        laid_out,
        population: vec![Candidate::new(&searched, blocks)?],
        ..State::default()
    })
}

impl Posed {
    /// Takes in a generation's rectangles, or the best blocks after it.
    pub(crate) fn absorb(&mut self, rects: Vec<Rects>, state: &mut State) {
        let problem = self.problem.clone();
        rects
            .iter()
            .filter_map(|it| it.recount(&problem))
            .for_each(|it| self.offer_rects(it, state));
        if let Some(answer) = state.answer().cloned() {
            self.offer_blocks(answer, state);
        }
    }

    fn offer_rects(&mut self, found: Found, state: &mut State) {
        if !matches!(&self.best, Some(Best::Rects(best)) if !found.beats(best, &self.problem)) {
            self.is_optimal = Figures::count(&self.problem, &self.bound, &found.partition).optimal;
            state.laid_out = Some(Saved::Rects(found.pack()));
            self.best = Some(Best::Rects(found));
        }
    }

    fn offer_blocks(&mut self, found: Candidate, state: &mut State) {
        let Some(score) = self.expand(&found.partition).map(|it| self.problem.score(&it)) else {
            return;
        };
        if !matches!(&self.best, Some(Best::Blocks(_, best)) if *best <= score) {
            state.laid_out = Some(Saved::Blocks(found.partition.pack()));
            self.best = Some(Best::Blocks(found, score));
        }
    }

    fn expand(&self, blocks: &Partition) -> Option<Partition> {
        let grid = self.problem.blocks()?.grid;
        Some(blocks.expanded(self.problem.domain(), &grid).with_shapes(Shapes::Blocks(grid.size)))
    }

    /// The score of the best answer that keeps every rule.
    pub(crate) fn score(&self) -> Option<Score> {
        match self.best.as_ref()? {
            Best::Rects(found) => found.answer(&self.problem).ok().map(|_| found.score),
            Best::Blocks(_, score) => Some(*score),
        }
    }
}

/// The rectangles among some outcomes.
pub(super) fn found_in(outcomes: &[Outcome]) -> Vec<Rects> {
    let rects = |it: &Outcome| {
        if let Finding::Rectangles(_, rects) = &it.finding { Some(rects.clone()) } else { None }
    };
    outcomes.iter().filter_map(rects).collect()
}

impl Search {
    /// The generations that the effort gives to rectangles; `None` if the shapes are free.
    pub(super) fn generations_of_rectangles(&self) -> Option<u64> {
        (self.problem.layout() != Layout::Free).then_some(match self.options.effort {
            Effort::Fast => 1,
            Effort::Normal => 2,
            Effort::Best => GENERATIONS_AT_BEST,
        })
    }

    /// The next generation, if the parts are rectangles.
    pub(super) fn rectangle_tasks(&self) -> Option<Vec<TaskKind>> {
        let (generation, last) = (self.state.generation, GENERATIONS.len() as u64 - 1);
        let (tasks, work) = GENERATIONS[generation.min(last) as usize];
        // Bands do not depend on a seed, so one long search is all that they can use.
        let is_jagged = self.problem.layout() == Layout::Jagged;
        let is_over = generation >= self.generations_of_rectangles()? && !self.has_limit()
            || is_jagged && generation > last
            || self.problem.parts() == 1 && generation > 0
            || self.posed.as_ref()?.is_optimal;
        let (tasks, work) = if is_jagged { (1, work * tasks as u64) } else { (tasks, work) };
        Some(vec![
            TaskKind::Rectangles { work, varies: generation >= last };
            if is_over { 0 } else { tasks }
        ])
    }

    /// The best answer to the posed problem. Before the first generation ends, a quick one is made.
    pub(super) fn laid_out(&self, posed: &Posed) -> Result<Partition, Error> {
        let problem = &*posed.problem;
        let expand = |blocks| posed.expand(&self.renumber(blocks)).ok_or(Error::NoBalancedAnswer);
        match &posed.best {
            Some(Best::Rects(found)) => found.answer(problem).cloned(),
            Some(Best::Blocks(found, _)) => expand(found),
            None if problem.layout() == Layout::Free => expand(&self.last_resort()?),
            None => rectangles::search(problem, 0, 0, &mut Meter::new(&Cancel::new()))
                .ok_or_else(|| Error::NoRectangles { layout: problem.layout().to_string() })?
                .answer(problem)
                .cloned(),
        }
    }
}

/// The bytes that the grid of blocks takes; and those of a task, if it searches for rectangles.
pub(super) fn memory(problem: &Problem) -> (u64, Option<u64>) {
    let domain = problem.searched_domain();
    let (size, shape) = ((domain.rows() * domain.cols()) as u64, domain.shape());
    let corners = ((shape.layer_rows + 1) * (shape.cols + 1) * shape.layers) as u64;
    let of_mask = if domain.is_full() { 0 } else { 5 + 4 * shape.axes() as u64 };
    let tables = (of_mask + domain.weights().map_or(0, |_| 8)) * corners;
    let task = tables + SOLVED_BOXES_BYTES + BYTES_PER_RECTANGLE * problem.parts() as u64;
    (problem.blocks().map_or(0, |_| 17 * size), (problem.layout() != Layout::Free).then_some(task))
}
