//! Rectangles as tasks of the search.

use serde::{Deserialize, Serialize};

use crate::base::{Error, Meter};
use crate::decompose::renumber;
use crate::grid::{AXES, Fold, Rect};
use crate::initial::rectangles::{self, Aim, Request, Tiling};
use crate::partition::Partition;
use crate::problem::{Layout, Objective, Problem, Score};

/// Rectangles as they travel and are stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::search) struct Rects {
    rects: Vec<Rect>,
    /// It only ranks answers, so a false one cannot make any invalid.
    aim: Option<Aim>,
}

/// Rectangles that have the problem's layout, recounted. They may miss its tolerance.
pub(in crate::search) struct Found {
    pub partition: Partition,
    pub score: Score,
    tiling: Tiling,
}

fn request(problem: &Problem) -> Request<'_> {
    Request {
        shares: problem.shares(),
        inactive_cost: problem.inactive_cost(),
        min_size: problem.min_size(),
        imbalance: problem.tolerance(),
        per_node: problem.per_node().filter(|_| problem.rules().has_nodes()).unwrap_or(1),
        block: problem.blocks().map_or([1; AXES], |blocks| blocks.grid.size),
        ..Request::new(problem.searched_domain(), problem.parts())
    }
}

/// One search, with about so much work.
pub(in crate::search) fn search(
    problem: &Problem,
    work: u64,
    seed: u64,
    meter: &mut Meter,
) -> Option<Found> {
    let (layout, has_nodes) = (problem.layout(), problem.rules().has_nodes());
    let grid = problem.blocks().map(|blocks| blocks.grid);
    let in_cells = |rects: &[Rect]| -> Vec<Rect> {
        rects.iter().map(|&rect| grid.map_or(rect, |grid| grid.to_cells(rect))).collect()
    };
    let partition = |rects: &[Rect]| Partition::from_rects(problem.domain(), &in_cells(rects)).ok();
    let price = |rects: &[Rect]| partition(rects).map_or(u64::MAX, |it| problem.score(&it).cost);
    let costs_its_cut = problem.objective() == Objective::Cut
        && problem.domain().fold() == Fold::None
        && !has_nodes
        && grid.is_none();
    let request =
        Request { work, seed, price: (!costs_its_cut).then_some(&price), ..request(problem) };
    let Tiling { rects, aim, .. } = rectangles::search(layout, &request, meter)?;
    // A block's load is in other units than its cells'.
    let unit = (problem.domain().total_load() / request.domain.total_load()) as f64;
    let aim = aim.map(|aim| Aim { peak: aim.peak * unit, ..aim });
    let mut found = Rects { rects: in_cells(&rects), aim };
    // Programs number a tensor's ranks themselves.
    if has_nodes && layout != Layout::Tensor {
        let (before, rects) = (partition(&rects)?, found.rects.clone());
        let after = renumber(problem, &before, meter.spent() / 4);
        if before.bounding_boxes().iter().all(Option::is_some) {
            let moves = before.runs().iter().zip(after.runs());
            moves.for_each(|(from, to)| found.rects[to.part as usize] = rects[from.part as usize]);
        }
    }
    found.recount(problem)
}

impl Rects {
    /// `None` unless they have the problem's layout.
    pub(crate) fn recount(&self, problem: &Problem) -> Option<Found> {
        let rects = Some(&self.rects).filter(|it| it.len() == problem.parts())?;
        let aim = self.aim.filter(|aim| aim.peak.is_finite());
        Found::new(problem, &Partition::from_rects(problem.domain(), rects).ok()?, aim)
    }
}

impl Found {
    pub(crate) fn new(problem: &Problem, partition: &Partition, aim: Option<Aim>) -> Option<Self> {
        let partition = problem.shaped(partition).ok()?.into_owned();
        let (score, loads) = (problem.score(&partition), problem.loads_with_inactive(&partition));
        let mut tiling =
            Tiling::new(&request(problem), partition.rects()?.into(), &loads, score.cost);
        (tiling.aim, tiling.may_be_empty) = (aim, problem.layout() == Layout::Tensor);
        Some(Self { partition, score, tiling })
    }

    pub(crate) fn pack(&self) -> Rects {
        Rects { rects: self.tiling.rects.clone(), aim: self.tiling.aim }
    }

    pub(crate) fn beats(&self, other: &Self, problem: &Problem) -> bool {
        self.tiling.beats(&other.tiling, &request(problem))
    }

    /// The partition, if it keeps every rule.
    pub(crate) fn answer(&self, problem: &Problem) -> Result<&Partition, Error> {
        let Tiling { empty_parts, may_be_empty, imbalance, .. } = self.tiling;
        let layout = problem.layout().to_string();
        match problem.tolerance() {
            _ if self.tiling.is_within_tolerance && (empty_parts == 0 || may_be_empty) => {
                Ok(&self.partition)
            }
            Some(tolerance) if empty_parts == 0 => {
                // Rounded up, so that it can be asked for.
                let least = (100.0 * imbalance).ceil() / 100.0;
                Err(Error::ToleranceNotMet { layout, tolerance, least })
            }
            _ => Err(Error::NoRectangles { layout }),
        }
    }
}
