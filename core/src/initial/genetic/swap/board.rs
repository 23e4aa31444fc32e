//! A partition as labels, with the cells that are worth moving listed by part.

use crate::base::Cancel;
use crate::grid::Domain;
use crate::partition::Partition;
use crate::problem::Problem;

/// The label of an inactive cell.
const NOBODY: u32 = u32::MAX;

/// The cheapest moves of a cell on a straight border cost 2. Such a cell is never offered.
const LEAST_GAIN: i32 = -1;

/// A cell's change of part, and by how much it lowers the cut.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub cell: usize,
    pub from: u32,
    pub to: u32,
    pub gain: i32,
}

pub(super) struct Board<'a> {
    domain: &'a Domain,
    labels: Vec<u32>,
    pub loads: Vec<u64>,
    /// For each part, at least its cells that have a move. Others are dropped when next seen.
    loose: Vec<Vec<u32>>,
    is_listed: Vec<bool>,
}

impl<'a> Board<'a> {
    /// `None` if cancelled.
    pub(crate) fn new(
        problem: &'a Problem,
        partition: &Partition,
        cancel: &Cancel,
    ) -> Option<Self> {
        let domain = problem.domain();
        let size = domain.rows() * domain.cols();
        let mut board = Self {
            domain,
            labels: Vec::with_capacity(size),
            loads: vec![0; problem.parts()],
            loose: vec![Vec::new(); problem.parts()],
            is_listed: vec![false; size],
        };
        for run in partition.runs().iter().take_while(|_| !cancel.is_cancelled()) {
            let cells = run.cells(domain.cols());
            board.labels.resize(cells.start, NOBODY);
            board.labels.resize(cells.end, run.part);
            board.loads[run.part as usize] += run.load(domain);
        }
        if cancel.is_cancelled() {
            return None;
        }
        board.labels.resize(size, NOBODY);
        // A cell inside a run has a move only where its part is one row thick.
        for run in partition.runs().iter().take_while(|_| !cancel.is_cancelled()) {
            let cells = run.cells(domain.cols());
            board.list(cells.start);
            board.list(cells.end - 1);
        }
        (!cancel.is_cancelled()).then_some(board)
    }

    /// The four neighbours. The cell itself stands in for one that is missing.
    #[inline]
    fn neighbours(&self, cell: usize) -> [usize; 4] {
        let (cols, size, periodic) =
            (self.domain.cols(), self.labels.len(), self.domain.periodic());
        let col = (cell as u32 % cols as u32) as usize;
        let beyond = |wraps: bool, other: usize| if wraps { other } else { cell };
        [
            if col > 0 { cell - 1 } else { beyond(periodic.x(), cell + cols - 1) },
            if col + 1 < cols { cell + 1 } else { beyond(periodic.x(), cell - col) },
            if cell >= cols { cell - cols } else { beyond(periodic.y(), size - cols + col) },
            if cell + cols < size { cell + cols } else { beyond(periodic.y(), col) },
        ]
    }

    /// Visits each worthwhile move of a cell, and says whether there was one.
    #[inline]
    fn moves_of(&self, cell: usize, mut visit: impl FnMut(Move)) -> bool {
        let from = self.labels[cell];
        let around =
            self.neighbours(cell).map(|at| if at == cell { NOBODY } else { self.labels[at] });
        let count = |part: u32| around.iter().map(|&label| i32::from(label == part)).sum::<i32>();
        let (own, mut found) = (count(from), false);
        for (side, &to) in around.iter().enumerate() {
            if to != from && to != NOBODY && !around[..side].contains(&to) {
                let gain = count(to) - own;
                if gain >= LEAST_GAIN {
                    visit(Move { cell, from, to, gain });
                    found = true;
                }
            }
        }
        found
    }

    fn list(&mut self, cell: usize) {
        if !self.is_listed[cell] && self.labels[cell] != NOBODY && self.moves_of(cell, |_| {}) {
            self.is_listed[cell] = true;
            self.loose[self.labels[cell] as usize].push(cell as u32);
        }
    }

    /// How many cells are listed.
    pub(crate) fn loose_cells(&self) -> usize {
        self.loose.iter().map(Vec::len).sum()
    }

    /// Visits the moves of up to `limit` listed cells of a part, from a place that `offset` picks.
    /// Gives the number of cells seen.
    pub(crate) fn moves_from(
        &mut self,
        part: u32,
        offset: u32,
        limit: usize,
        mut visit: impl FnMut(Move),
    ) -> usize {
        let mut cells = std::mem::take(&mut self.loose[part as usize]);
        let count = cells.len().min(limit);
        let mut at = ((u64::from(offset) * cells.len() as u64) >> 32) as usize;
        for _ in 0..count {
            at = at.checked_sub(1).unwrap_or(cells.len() - 1);
            let cell = cells[at] as usize;
            // A cell on loan to another part stays listed, as the loan may be undone.
            if self.labels[cell] == part && !self.moves_of(cell, &mut visit) {
                cells.swap_remove(at);
                self.is_listed[cell] = false;
            }
        }
        self.loose[part as usize] = cells;
        count
    }

    /// Changes a cell's part, leaving the lists to [`relist`](Self::relist).
    #[inline]
    pub(crate) fn assign(&mut self, cell: usize, part: u32) {
        let weight = self.domain.weight(cell);
        self.loads[self.labels[cell] as usize] -= weight;
        self.loads[part as usize] += weight;
        self.labels[cell] = part;
    }

    /// Brings the lists up to date round a move that was kept or undone.
    pub(crate) fn relist(&mut self, step: Move) {
        if self.labels[step.cell] != step.from {
            let cells = &mut self.loose[step.from as usize];
            if let Some(at) = cells.iter().position(|&cell| cell as usize == step.cell) {
                cells.swap_remove(at);
                self.is_listed[step.cell] = false;
            }
        }
        self.list(step.cell);
        for cell in self.neighbours(step.cell) {
            self.list(cell);
        }
    }

    /// `None` if cancelled.
    pub(crate) fn into_partition(self, cancel: &Cancel) -> Option<Partition> {
        let mut runs = Vec::new();
        for (row, line) in self.labels.chunks(self.domain.cols()).enumerate() {
            if cancel.is_cancelled() {
                return None;
            }
            let mut start = 0;
            for stretch in line.chunk_by(|a, b| a == b) {
                if stretch[0] != NOBODY {
                    runs.push(crate::partition::Run::new(
                        row,
                        start..start + stretch.len(),
                        stretch[0],
                    ));
                }
                start += stretch.len();
            }
        }
        Some(Partition::from_runs(self.domain, self.loads.len(), runs))
    }
}
