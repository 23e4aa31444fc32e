//! Whether a partition has the shapes that its problem asks for.

use std::borrow::Cow;

use super::Layout;
use super::fit::fit;
use crate::base::Error;
use crate::grid::{AXES, Domain, Rect, X, Y, Z, power_of_ten};
use crate::partition::{Partition, Shapes, broken};
use crate::problem::Problem;

/// The tiles along each axis of every tensor that has room for its parts.
pub(crate) fn tensor_shapes(domain: &Domain, parts: u32, min_size: u32) -> Vec<[u32; AXES]> {
    let shape = domain.shape();
    let room = |axis| if axis < shape.axes() { shape.whole().side(axis) / min_size } else { 1 };
    let factors = |of: u32, axis| (1..=of.min(room(axis))).filter(move |&it| of.is_multiple_of(it));
    let planes =
        |deep: u32| factors(parts / deep, Y).map(move |down| [down, parts / deep / down, deep]);
    factors(parts, Z).flat_map(planes).filter(|shape| shape[X] <= room(X)).collect()
}

impl Problem {
    /// Finds the [rectangles](Partition::rectangles) of a partition that came as labels: the
    /// smallest that this problem's layout allows. One that has none is left as it is.
    pub fn lay_out(&self, partition: Partition) -> Partition {
        match self.shaped(&partition) {
            Ok(Cow::Owned(shaped)) => shaped,
            _ => partition,
        }
    }

    /// Fails, with the cause, unless a partition of this problem has the layout and the blocks that
    /// are asked for, and loads that they allow.
    pub fn check_layout(&self, partition: &Partition) -> Result<(), Error> {
        if partition.parts() != self.parts() || !partition.fits(&self.domain) {
            return Err(Error::ForeignPartition);
        }
        if !self.has_layout() {
            return Ok(());
        }
        let loads = self.loads_with_inactive(self.shaped(partition)?.as_ref());
        let may_be_empty = self.layout() == Layout::Tensor && self.tolerance().is_none();
        if let Some(part) = loads.iter().position(|&load| load == 0.0).filter(|_| !may_be_empty) {
            return Err(broken(format!("part {part} has no load")));
        }
        let (excess, cause) = match self.blocks() {
            Some(blocks) if self.layout() == Layout::Free => {
                let unit = self.domain.total_load() / blocks.domain.total_load();
                ((blocks.domain.heaviest() * unit + 1) as f64, "more than a block above its share")
            }
            _ if self.tolerance().is_none() => return Ok(()),
            _ => (self.heaviest_with_inactive(), "above the tolerance"),
        };
        match self.first_overloaded(&loads, excess) {
            Some(part) => Err(broken(format!("part {part} is {cause}"))),
            None => Ok(()),
        }
    }

    /// The first part that is above both the tolerance and its share, the latter by `excess` or more.
    pub(crate) fn first_overloaded(&self, loads: &[f64], excess: f64) -> Option<usize> {
        // The last term keeps a load that is exactly at the tolerance from being rounded out.
        let factor = 1.0 + self.imbalance() / 100.0 + 16.0 * f64::EPSILON;
        let is_over = |(load, fair): (&f64, f64)| *load > fair * factor && load - fair >= excess;
        loads.iter().zip(self.shares_of(loads)).position(is_over)
    }

    /// Each part's share of these loads.
    pub(crate) fn shares_of(&self, loads: &[f64]) -> impl Iterator<Item = f64> {
        let sizes = (0..self.parts()).map(|part| self.rules.size(part) as f64);
        let (total, sum) = (loads.iter().sum::<f64>(), sizes.clone().sum::<f64>());
        sizes.map(move |size| total * size / sum)
    }

    /// In the domain's scaled weights, as are the next two.
    fn scaled_inactive_cost(&self) -> f64 {
        self.inactive_cost() * power_of_ten(self.domain.weight_decimals())
    }

    pub(crate) fn heaviest_with_inactive(&self) -> f64 {
        (self.domain.heaviest() as f64).max(self.scaled_inactive_cost())
    }

    /// Each part's load, with the inactive cells of its rectangle.
    pub(crate) fn loads_with_inactive(&self, partition: &Partition) -> Vec<f64> {
        let mut loads: Vec<f64> =
            partition.loads(&self.domain).iter().map(|&it| it as f64).collect();
        if let Some(rects) = partition.rects() {
            let mut inactive: Vec<u64> = rects.iter().map(Rect::area).collect();
            partition
                .runs()
                .iter()
                .for_each(|run| inactive[run.part as usize] -= run.width() as u64);
            for (load, cells) in loads.iter_mut().zip(inactive) {
                *load += self.scaled_inactive_cost() * cells as f64;
            }
        }
        loads
    }

    /// The partition with its shapes, if they are as asked for.
    pub(crate) fn shaped<'a>(&self, partition: &'a Partition) -> Result<Cow<'a, Partition>, Error> {
        if let Some(blocks) = self.blocks() {
            partition.block_owners(&blocks.grid)?;
        }
        let shapes = match (self.layout(), partition.rects(), self.blocks()) {
            (Layout::Free, _, None) => return Ok(Cow::Borrowed(partition)),
            (Layout::Free, _, Some(blocks)) => Shapes::Blocks(blocks.grid.size),
            (_, Some(rects), _) => {
                return self.expect_shapes(rects).map(|()| Cow::Borrowed(partition));
            }
            _ => Shapes::Rects(self.rects_for(partition)?),
        };
        Ok(Cow::Owned(partition.clone().with_shapes(shapes)))
    }

    fn rects_for(&self, partition: &Partition) -> Result<Vec<Rect>, Error> {
        let (layout, mut boxes) = (self.layout(), partition.bounding_boxes());
        match boxes.iter().position(Option::is_none) {
            Some(part) if layout != Layout::Tensor => {
                return Err(broken(format!("part {part} has no cell")));
            }
            Some(_) => {}
            None => drop(Partition::from_rects(
                &self.domain,
                &Vec::from_iter(boxes.iter().flatten().copied()),
            )?),
        }
        let grid = self.blocks().map(|blocks| blocks.grid);
        boxes
            .iter_mut()
            .flatten()
            .for_each(|it| *it = grid.map_or(*it, |grid| grid.to_blocks(*it)));
        let found = fit(layout, self.searched_domain(), self.least_side(), &boxes);
        let mut rects = found.ok_or_else(|| match self.min_size() {
            1 => broken(format!("the parts do not lie as the {layout} layout asks")),
            min => broken(format!(
                "found no {layout} layout with sides of {min} or more for these labels"
            )),
        })?;
        rects.iter_mut().for_each(|it| *it = grid.map_or(*it, |grid| grid.to_cells(*it)));
        // Growing to whole blocks may have made two overlap.
        Partition::from_rects(&self.domain, &rects).map(|_| rects)
    }

    /// Takes rectangles that do not overlap.
    fn expect_shapes(&self, rects: &[Rect]) -> Result<(), Error> {
        let (shape, min) = (self.domain.shape(), self.least_side());
        let is_small = |rect: &Rect| (0..shape.axes()).any(|axis| rect.side(axis) < min);
        if let Some(part) = rects.iter().position(is_small) {
            return Err(broken(format!("the rectangle of part {part} has a side under {min}")));
        }
        let grid = self.blocks().map(|blocks| blocks.grid);
        let cuts_block =
            |it: &Rect| grid.is_some_and(|grid| grid.to_cells(grid.to_blocks(*it)) != *it);
        if let Some(part) = rects.iter().position(cuts_block) {
            return Err(broken(format!("the rectangle of part {part} cuts a block")));
        }
        let are_aligned = |axis: usize| {
            let mut spans: Vec<_> = rects.iter().map(|it| (it.start[axis], it.end[axis])).collect();
            spans.sort_unstable();
            spans.windows(2).all(|pair| pair[0] == pair[1] || pair[0].1 <= pair[1].0)
        };
        let fill_the_grid = rects.iter().map(Rect::area).sum::<u64>() == shape.whole().area();
        match self.layout() {
            Layout::Jagged if !are_aligned(Y) => Err(broken("the rectangles do not lie in bands")),
            Layout::Tensor if !(fill_the_grid && (0..AXES).all(are_aligned)) => {
                Err(broken("the cuts do not run right across"))
            }
            _ => Ok(()),
        }
    }

    /// No side is as long as the cap, and sums of it cannot overflow.
    fn least_side(&self) -> u32 {
        self.min_size().min(1 << 29) as u32
    }

    /// Refuses more rectangles than would fit even if every cell were active.
    pub(super) fn expect_room(&self) -> Result<(), Error> {
        let (domain, parts, min) = (self.searched_domain(), self.parts(), self.least_side());
        let along = |axis: usize| (domain.shape().whole().side(axis) / min) as usize;
        let most: usize = (0..domain.shape().axes()).map(along).product();
        if parts > most {
            return Err(Error::NoRoom { parts, min_size: self.min_size(), most });
        }
        if self.layout() == Layout::Tensor && tensor_shapes(domain, parts as u32, min).is_empty() {
            return Err(Error::NoTensor { parts });
        }
        Ok(())
    }
}
