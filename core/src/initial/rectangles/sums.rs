//! What any rectangle holds, in constant time.

use super::table::Table;
use crate::base::Meter;
use crate::grid::{AXES, Domain, Rect, X, Y, Z};

/// A domain's active cells, weights and edges.
pub(super) struct Sums {
    pub whole: Rect,
    /// How many of the axes the grid has.
    pub axes: usize,
    pub periodic: [bool; AXES],
    /// What an edge along each axis counts for.
    faces: [u32; AXES],
    /// A grid with no mask needs neither this table nor the next.
    active: Option<Table<u32>>,
    /// For each axis, whether a cell and the one before it are both active. The first cell's
    /// edge is the periodic one.
    edges: Vec<Table<u32>>,
    weights: Option<Table<u64>>,
}

impl Sums {
    pub(crate) fn new(domain: &Domain, faces: [u32; AXES], meter: &mut Meter) -> Option<Self> {
        let (whole, axes, joined) =
            (domain.shape().whole(), domain.shape().axes(), domain.periodic());
        let (size, periodic) =
            (whole.end.map(|it| it as usize), [joined.y(), joined.x(), joined.z()]);
        let cell = |at: [usize; AXES]| (at[Z] * size[Y] + at[Y]) * size[X] + at[X];
        let mut charge = || meter.spend(2 * whole.area());
        let (mut active, mut edges) = (None, Vec::new());
        if !domain.is_full() {
            charge()?;
            let mut mask = vec![false; whole.area() as usize];
            for (row, line) in mask.chunks_mut(size[X]).enumerate() {
                domain.spans(row).for_each(|span| line[span].fill(true));
            }
            active = Some(Table::of_volume(size, |at| mask[cell(at)].into()));
            for axis in 0..axes {
                charge()?;
                edges.push(Table::of_volume(size, |at| {
                    let (mut before, is_first) = (at, at[axis] == 0);
                    before[axis] = if is_first { size[axis] } else { at[axis] } - 1;
                    ((periodic[axis] | !is_first) & mask[cell(before)] & mask[cell(at)]).into()
                }));
            }
        }
        let weights = domain.weights().map(|it| Table::of_volume(size, |at| it[cell(at)]));
        Some(Self { whole, axes, periodic, faces, active, edges, weights })
    }

    #[inline(always)]
    pub(crate) fn active(&self, rect: &Rect) -> u32 {
        if let Some(active) = &self.active { active.sum(rect) } else { rect.area() as u32 }
    }

    #[inline(always)]
    pub(crate) fn weight(&self, rect: &Rect) -> f64 {
        match &self.weights {
            Some(weights) => weights.sum(rect) as f64,
            None => self.active(rect).into(),
        }
    }

    /// The active cells of `rect` before a place along an axis.
    #[inline(always)]
    pub(crate) fn active_along(&self, rect: &Rect, axis: usize) -> impl Fn(u32) -> u32 {
        let (start, across) = (rect.start[axis], rect.with(axis, 0..1).area() as u32);
        let profile = self.active.as_ref().map(|it| it.profile(rect, axis));
        let before = move |at: u32| profile.as_ref().map_or(at * across, |it| it.before(at));
        let outside = before(start);
        move |at| before(at) - outside
    }

    /// The same for their weight.
    #[inline(always)]
    pub(crate) fn weight_along(&self, rect: &Rect, axis: usize) -> impl Fn(u32) -> f64 {
        let profile = self.weights.as_ref().map(|it| it.profile(rect, axis));
        let outside = profile.as_ref().map_or(0, |it| it.before(rect.start[axis]));
        let active = self.active_along(rect, axis);
        #[inline(always)]
        move |at| match &profile {
            Some(weights) => (weights.before(at) - outside) as f64,
            None => active(at).into(),
        }
    }

    /// Whether the rectangle would hold the same anywhere else that is as plain.
    #[inline]
    pub(crate) fn is_plain(&self, rect: &Rect) -> bool {
        self.weights.is_none()
            && u64::from(self.active(rect)) == rect.area()
            && !(0..self.axes).any(|axis| self.wraps(rect, axis))
    }

    #[inline]
    fn wraps(&self, rect: &Rect, axis: usize) -> bool {
        self.periodic[axis] && rect.side(axis) == self.whole.side(axis)
    }

    /// The edges between the cells of `rect` and those before them.
    #[inline(always)]
    fn edges(&self, rect: Rect, axis: usize) -> u32 {
        let edges = match self.edges.get(axis) {
            Some(edges) => edges.sum(&rect),
            None if self.periodic[axis] => rect.area() as u32,
            None => rect.with(axis, rect.start[axis].max(1)..rect.end[axis]).area() as u32,
        };
        edges * self.faces[axis]
    }

    /// The edges of `rect` between the cells at `at` and those before them.
    #[inline]
    pub(crate) fn edges_at(&self, rect: &Rect, axis: usize, at: u32) -> u32 {
        self.edges(rect.with(axis, at..at + 1), axis)
    }

    /// The periodic edges inside `rect`, which any cut along this axis also cuts.
    #[inline]
    pub(crate) fn seam(&self, rect: &Rect, axis: usize) -> u32 {
        if self.wraps(rect, axis) { self.edges_at(rect, axis, 0) } else { 0 }
    }

    /// The edges with both ends in `rect`.
    pub(crate) fn edges_within(&self, rect: &Rect) -> u64 {
        let along = |axis: usize| {
            let inner = rect.with(axis, rect.start[axis] + 1..rect.end[axis]);
            u64::from(self.edges(inner, axis)) + u64::from(self.seam(rect, axis))
        };
        (0..self.axes).map(along).sum()
    }
}
