//! One pass of the tiler over one chromosome.

use std::ops::Range;

use super::Tiler;
use super::fit::{Fit, Room, first_where};
use super::free::{FreeRectangles, Rectangle};
use super::ledger::Milestone;
use super::skyline::Skyline;
use super::view::View;
use crate::base::Cancel;

pub(super) struct Placing<'a> {
    tiler: &'a Tiler<'a>,
    view: &'a View<'a>,
    genes: &'a [u8],
    cancel: &'a Cancel,
    free: FreeRectangles,
    /// The last complete part. The next may have been started.
    done: Milestone,
    placed: u64,
    /// Cells with load beyond one for each part that has none. Counted only where they can run out.
    spare_cells: Option<usize>,
    /// For each column of the open rectangle, the load placed in it and those to its right.
    placed_from: Vec<u64>,
    pub skyline: Skyline,
    pub row_starts: Vec<u32>,
    pub is_balanced: bool,
}

impl<'a> Placing<'a> {
    pub(crate) fn new(
        tiler: &'a Tiler,
        view: &'a View,
        genes: &'a [u8],
        keeps_tiles: bool,
        cancel: &'a Cancel,
    ) -> Self {
        Self {
            tiler,
            view,
            genes,
            cancel,
            free: FreeRectangles::new(view.rows, view.cols),
            done: Milestone { parts: 0, load: 0 },
            placed: 0,
            spare_cells: tiler.spare_cells,
            placed_from: vec![0; view.cols + 1],
            skyline: Skyline::new(view.cols, keeps_tiles),
            row_starts: Vec::new(),
            is_balanced: true,
        }
    }

    /// Places every part, unless cancelled.
    pub(crate) fn run(&mut self) {
        let (rows, cols) = (self.view.rows, self.view.cols);
        while !self.is_on_last_part() && self.spare_cells != Some(0) {
            let Some((top, col)) = self.free.corner() else { break };
            if self.cancel.is_cancelled() {
                return;
            }
            self.open(top, col);
        }
        let rest = Rectangle { top: rows, cols: 0..cols };
        self.fill(&rest, Fit::flat(rows, self.tiler.ledger.end()));
        for col in 0..cols {
            self.skyline.lower(self.view, col, rows, self.done.parts as u32);
        }
        self.is_balanced &= self.is_on_last_part();
        self.placed = self.tiler.problem.domain().total_load();
        self.complete_part();
    }

    fn is_on_last_part(&self) -> bool {
        self.done.parts + 1 == self.genes.len()
    }

    fn height(&self) -> usize {
        self.tiler.height(self.done.parts, self.genes[self.done.parts], self.view.cols)
    }

    /// Tiles the top of the free rectangle at this corner, or leaves it to the parts below.
    fn open(&mut self, top: usize, col: usize) {
        let height = self.height();
        let (middle, floor) = (top + height.div_ceil(2), self.view.rows.min(top + height));
        let is_wall = |col: usize| {
            self.tiler.has_walls
                && self.view.column_load(self.skyline.depth(col).min(floor)..floor, col) == 0
        };
        if is_wall(col) {
            let wall = self.free.widen(col, top + 1, is_wall);
            return self.free.withdraw(wall.cols, floor.min(self.view.rows - 1).max(top + 1));
        }
        let rectangle = self.free.widen(col, middle, |col| !is_wall(col));
        self.placed_from[rectangle.cols.end] = 0;
        for col in rectangle.cols.clone().rev() {
            self.placed_from[col] = self.placed_from[col + 1] + self.placed_in(col);
        }
        match self.room(&rectangle, rectangle.cols.start).fit(height) {
            Some(fit) => self.fill(&rectangle, fit),
            None => self.free.withdraw(rectangle.cols, middle),
        }
    }

    fn placed_in(&self, col: usize) -> u64 {
        self.view.column_load(0..self.skyline.depth(col), col)
    }

    /// The rectangle from `col` on.
    fn room(&self, rectangle: &Rectangle, col: usize) -> Room<'a> {
        Room {
            view: self.view,
            ledger: &self.tiler.ledger,
            top: rectangle.top,
            cols: col..rectangle.cols.end,
            placed_elsewhere: self.placed - self.placed_in(col) - self.placed_from[col + 1],
            done: self.done,
        }
    }

    /// Lays one row of parts along the top of a rectangle.
    fn fill(&mut self, rectangle: &Rectangle, mut fit: Fit) {
        let (mut col, right) = (rectangle.cols.start, rectangle.cols.end);
        let (mut height, mut fitted_from) = (self.height(), col);
        if !self.is_on_last_part() && self.row_starts.last() != Some(&(self.done.parts as u32)) {
            self.row_starts.push(self.done.parts as u32);
        }
        while col < right && self.done.parts < fit.end.parts && !self.is_on_last_part() {
            if self.cancel.is_cancelled() {
                return;
            }
            // Like genes share a fit, which is what makes a stripe of them.
            if rectangle.top < self.view.rows && self.height() != height {
                height = self.height();
                if let Some(refit) = self.room(rectangle, col).fit(height) {
                    self.withdraw(rectangle.top, fitted_from..col, fit);
                    (fit, fitted_from) = (refit, col);
                }
            }
            col = self.place_part(col..right, fit);
        }
        self.withdraw(rectangle.top, fitted_from..right, fit);
    }

    /// Withdraws what a fit covers, and at least the top row, so that tiling always moves on.
    fn withdraw(&mut self, top: usize, cols: Range<usize>, fit: Fit) {
        for (cols, floor) in fit.stretches(cols) {
            self.free.withdraw(cols, floor.max(top + 1));
        }
    }

    /// Places the pocket that the last fringe left, the block, and then the fringe. Gives the
    /// first column that is not full. A part that runs out of columns goes on in the next rectangle.
    fn place_part(&mut self, cols: Range<usize>, fit: Fit) -> usize {
        let part = self.done.parts as u32;
        let (least, most) = self.tiler.ledger.window(self.done, self.done.parts + 1, fit.end);
        let (least, most) = (least.max(self.done.load + 1), most.max(self.done.load + 1));
        for col in cols.clone() {
            let depth = self.skyline.depth(col);
            let floor = fit.floor_at(col).max(depth);
            let (mut end, mut load) = (floor, self.view.column_load(depth..floor, col));
            let mut is_starved = false;
            if self.spare_cells.is_some() {
                (end, is_starved) = self.ration(depth..floor, col, most);
                load = self.view.column_load(depth..end, col);
            } else if self.placed + load > most {
                let load_to = |end: usize| self.view.column_load(depth..end, col);
                end = first_where(depth..floor, |end| self.placed + load_to(end) >= most);
                load = load_to(end);
            }
            self.skyline.lower(self.view, col, end, part);
            self.placed += load;
            if self.placed >= least || is_starved {
                self.complete_part();
                return col + usize::from(end == floor);
            }
        }
        cols.end
    }

    /// Takes cells one by one until the load is `most`, and gives the row reached. Stops early,
    /// and says so, if the later parts need all the remaining cells.
    fn ration(&mut self, rows: Range<usize>, col: usize, most: u64) -> (usize, bool) {
        let mut placed = self.placed;
        for row in rows.clone() {
            let weight = self.view.column_load(row..row + 1, col);
            if weight > 0 && placed > self.done.load {
                match &mut self.spare_cells {
                    Some(spare @ 1..) if placed < most => *spare -= 1,
                    _ => return (row, true),
                }
            }
            placed += weight;
        }
        (rows.end, false)
    }

    fn complete_part(&mut self) {
        let quota = self.tiler.problem.quota(self.done.parts);
        self.is_balanced &= quota.holds(self.placed - self.done.load);
        self.done = Milestone { parts: self.done.parts + 1, load: self.placed };
    }
}
