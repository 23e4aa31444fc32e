//! Lays a list of points out as the grid that they lie on.

use crate::frame::{Frame, Values, Variable};
use crate::read::beside::from_centre;
use crate::read::error::Result;
use crate::read::sink::{BLOCK, Shape, Sink, filled, reserve};

/// How far, in cells, a point may lie from its place: coordinates are often printed short.
const EVEN: f64 = 0.05;
/// With more cells than this to a point, the points are scattered.
const SPARSEST: usize = 100;

/// A point's x, y and value.
pub(super) type Point = [f64; 3];

/// The places along the rows or the columns.
struct Axis {
    /// The coordinates that occur, rising, and the place of each from the least.
    seen: Vec<f64>,
    places: Vec<usize>,
    is_even: bool,
    is_falling: bool,
}

impl Axis {
    fn of(points: &[Point], term: usize) -> Result<Self> {
        let mut seen = reserve(points.len())?;
        seen.extend(points.iter().map(|point| point[term] + 0.0));
        let rises: i64 = seen
            .windows(2)
            .map(|pair| i64::from(pair[1] > pair[0]) - i64::from(pair[1] < pair[0]))
            .sum();
        seen.sort_by(f64::total_cmp);
        seen.dedup();
        // Whole rows or columns may be missing, if most gaps are the least one.
        let gaps = || seen.windows(2).map(|pair| pair[1] - pair[0]);
        let least = gaps().fold(f64::INFINITY, f64::min);
        let step = |place: &mut usize, gap: f64| {
            *place = place.saturating_add((gap / least).round() as usize);
            Some(*place)
        };
        let places: Vec<usize> = [0].into_iter().chain(gaps().scan(0, step)).collect();
        let mut axis = Self {
            is_even: 2 * gaps().filter(|gap| *gap < 1.5 * least).count() > gaps().count(),
            seen,
            places,
            is_falling: rises < 0,
        };
        let strays = |(value, &place): (&f64, &usize)| {
            (axis.seen[0] + place as f64 * axis.step() - value).abs() > EVEN * axis.step()
        };
        if !axis.is_even || axis.seen.iter().zip(&axis.places).any(strays) {
            (axis.places, axis.is_even) = ((0..axis.seen.len()).collect(), false);
        }
        Ok(axis)
    }

    fn count(&self) -> usize {
        self.places.last().map_or(0, |last| last.saturating_add(1))
    }

    fn step(&self) -> f64 {
        (self.seen[self.seen.len() - 1] - self.seen[0]) / (self.count() - 1) as f64
    }

    fn place(&self, coordinate: f64) -> usize {
        let place = self.places[self.seen.partition_point(|&seen| seen < coordinate)];
        if self.is_falling { self.count() - 1 - place } else { place }
    }

    /// The coordinate of each row or column.
    fn centres(&self) -> Vec<f64> {
        let even =
            || (0..self.count()).map(|place| self.seen[0] + place as f64 * self.step()).collect();
        let mut centres = if self.is_even { even() } else { self.seen.clone() };
        if self.is_falling {
            centres.reverse();
        }
        centres
    }
}

/// Why points make no grid.
pub(super) enum Misfit {
    Scattered,
    Repeated(Point),
}

/// Rows and columns run the way that the points mostly do.
pub(super) struct Lattice {
    pub shape: Shape,
    pub missing: usize,
    /// Whether the points are so many, and so regular, that they cannot be mere rows of three.
    pub is_convincing: bool,
    axes: [Axis; 2],
    values: Vec<f64>,
}

impl Lattice {
    /// There is at least one point, and every coordinate is finite.
    pub(crate) fn of(points: &[Point]) -> Result<std::result::Result<Self, Misfit>> {
        let (x, y) = (Axis::of(points, 0)?, Axis::of(points, 1)?);
        let shares_lines = points.len() >= 2 * x.seen.len().max(y.seen.len());
        let cells = x.count().saturating_mul(y.count());
        let is_even = x.is_even && y.is_even;
        if cells > SPARSEST * points.len()
            || (cells > 2 * points.len() && !is_even && !shares_lines)
        {
            return Ok(Err(Misfit::Scattered));
        }
        let shape = Shape::new(y.count() as u64, x.count() as u64)?;
        let (mut values, mut is_taken) = (filled(f64::NAN, cells)?, filled(false, cells)?);
        for point in points {
            let cell = y.place(point[1]) * shape.cols + x.place(point[0]);
            if std::mem::replace(&mut is_taken[cell], true) {
                return Ok(Err(Misfit::Repeated(*point)));
            }
            values[cell] = point[2];
        }
        let is_whole = points.len() == x.seen.len() * y.seen.len();
        let is_convincing = shares_lines && (is_whole || points.len() >= 12);
        Ok(Ok(Self { shape, missing: cells - points.len(), is_convincing, axes: [y, x], values }))
    }

    pub(crate) fn send(&self, sink: &mut dyn Sink) -> Result<()> {
        sink.start(self.shape)?;
        self.values
            .chunks(BLOCK)
            .enumerate()
            .for_each(|(nth, block)| sink.put(nth * BLOCK, 1, block));
        Ok(())
    }

    /// `names` are those of y and x.
    pub(crate) fn frame(&self, names: [&str; 2]) -> Frame {
        let mut frame = Frame { dimensions: Some(names.map(str::to_owned)), ..Frame::default() };
        let [ys, xs] = [0, 1].map(|axis| self.axes[axis].centres());
        if self.axes.iter().all(|axis| axis.is_even) {
            let [down, across] = self
                .axes
                .each_ref()
                .map(|axis| if axis.is_falling { -axis.step() } else { axis.step() });
            frame.transform = Some(from_centre([xs[0], across, 0.0, ys[0], 0.0, down]));
        }
        for (name, centres) in names.into_iter().zip([ys, xs]) {
            let dimensions = vec![(name.to_owned(), centres.len())];
            frame.variables.push(Variable {
                name: name.to_owned(),
                dimensions,
                values: Values::F64(centres),
                attributes: Vec::new(),
            });
        }
        frame
    }
}
