//! A domain as a model sees it.

use std::ops::RangeInclusive;

use perix_core::rectangles::{Rect, Table as Sums, X, Y};
use perix_core::{Cancel, Domain, Periodic};
use perix_formats::frame::Frame;

use crate::error::{Error, Result, bad_input};
use crate::{Edge, Figures, Layout, LayoutFile, Model, Options, Table};

/// A domain, and the options of the model that is to run on it.
pub struct Ocean<'a> {
    pub(crate) given: &'a Domain,
    pub(crate) frame: &'a Frame,
    /// With its rows from the south.
    pub(crate) domain: Domain,
    pub(crate) options: Options,
    pub(crate) cancel: Cancel,
    is_turned: bool,
    loads: Sums<u64>,
}

impl<'a> Ocean<'a> {
    /// Turns a domain whose rows start in the north, since models count them from the south.
    pub fn new(given: &'a Domain, frame: &'a Frame, options: Options) -> Result<Self> {
        options.validate()?;
        if options.fold && given.periodic().y() {
            return bad_input("a grid cannot be both folded and periodic in y");
        }
        let (rows, cols) = (given.rows(), given.cols());
        let is_turned = options.first_row.unwrap_or_else(|| first_row(given, frame)) == Edge::North;
        let stored = |cell: usize| match is_turned {
            true => (rows - 1 - cell / cols) * cols + cell % cols,
            false => cell,
        };
        let cells = || (0..rows * cols).map(stored);
        let mut domain =
            Domain::from_mask(rows, cols, cells().map(|it| given.is_active(it)).collect())?;
        if let Some(weights) = given.weights() {
            let weights = cells().map(|it| weights[it]).collect();
            domain = domain.with_scaled_weights(weights, given.weight_decimals())?;
        }
        let periodic = Periodic::along(given.periodic().x() || options.fold, given.periodic().y());
        let domain = domain.with_periodic(periodic);
        let loads = Sums::new(rows, cols, |row, col| match domain.weights() {
            Some(weights) => weights[row * cols + col],
            None => domain.is_active(row * cols + col).into(),
        });
        Ok(Self { given, frame, domain, options, cancel: Cancel::new(), is_turned, loads })
    }

    /// Makes searches fail once this flag is raised.
    #[must_use]
    pub fn cancel_on(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Whether the domain's row 0 is the model's last.
    pub fn is_turned(&self) -> bool {
        self.is_turned
    }

    /// The best layout that the model accepts for exactly so many ranks.
    pub fn layout(&self, model: Model, ranks: usize) -> Result<Layout> {
        self.options.suit(model)?;
        let counts = checked(ranks..=ranks)?;
        let planner = (model.rules().planner)(self)?;
        match planner.best(*counts.start())? {
            Some(plan) => Ok(Layout::new(self, model, plan)),
            None => Err(no_layout(model, ranks.to_string(), planner.nearest(counts)?)),
        }
    }

    /// The rank counts that are worth asking for.
    pub fn table(&self, model: Model, ranks: RangeInclusive<usize>) -> Result<Table> {
        self.options.suit(model)?;
        let counts = checked(ranks.clone())?;
        let (planner, mut layouts) = ((model.rules().planner)(self)?, Vec::new());
        planner.survey(counts.clone(), &mut |plan| layouts.push(Figures::new(self, &plan)))?;
        if layouts.is_empty() {
            let ranks = format!("{} to {}", ranks.start(), ranks.end());
            return Err(no_layout(model, ranks, planner.nearest(counts)?));
        }
        Ok(Table { model, layouts })
    }

    /// Judges anyone's layout. The model and the ranks are by default those that the file suggests.
    pub fn check(
        &self,
        file: &LayoutFile,
        model: Option<Model>,
        ranks: Option<usize>,
    ) -> Result<Layout> {
        let model = model.unwrap_or_else(|| file.likely_model(self));
        self.options.suit(model)?;
        ranks.map(|ranks| checked(ranks..=ranks)).transpose()?;
        let mut plan = file.plan(self, model, ranks)?;
        if let Some(ranks) = ranks.filter(|&ranks| ranks != plan.ranks && !plan.tiles.is_empty()) {
            plan.problems.push(format!("the layout is for {} ranks, not {ranks}", plan.ranks));
        }
        Ok(Layout::new(self, model, plan))
    }

    pub(crate) fn poll(&self) -> Result<()> {
        if self.cancel.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// The rows and the columns.
    pub(crate) fn size(&self) -> [u32; 2] {
        [self.domain.rows() as u32, self.domain.cols() as u32]
    }

    /// In the domain's whole weights.
    pub(crate) fn load(&self, rect: &Rect) -> u64 {
        self.loads.sum(rect)
    }

    /// A model's rectangle in the rows of the domain as it was given.
    pub(crate) fn as_given(&self, rect: Rect) -> Rect {
        let rows = self.size()[Y];
        if self.is_turned { rect.with(Y, rows - rect.end[Y]..rows - rect.start[Y]) } else { rect }
    }

    /// The halo, and the least side of a tile.
    pub(crate) fn halo_and_side(&self, usual_halo: usize) -> (u32, u32) {
        let halo = self.options.halo_width.unwrap_or(usual_halo);
        (halo as u32, halo.max(self.options.min_size.unwrap_or(0)) as u32)
    }

    pub(crate) fn topology(&self) -> Topology {
        let periodic = self.domain.periodic();
        Topology { x: periodic.x(), y: periodic.y(), fold: self.options.fold }
    }

    /// Whether there is sea at a place, which may be beyond the grid's edges.
    pub(crate) fn is_sea(&self, topology: Topology, mut y: i64, mut x: i64) -> bool {
        let [rows, cols] = self.size().map(i64::from);
        if topology.fold && y >= rows {
            (y, x) = (2 * rows - 1 - y, cols - 1 - x);
        }
        y = if topology.y { y.rem_euclid(rows) } else { y };
        x = if topology.x { x.rem_euclid(cols) } else { x };
        (0..rows).contains(&y)
            && (0..cols).contains(&x)
            && self.domain.is_active((y * cols + x) as usize)
    }
}

/// Which edges are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Topology {
    pub x: bool,
    pub y: bool,
    pub fold: bool,
}

impl Topology {
    pub(crate) const CLOSED: Self = Self { x: false, y: false, fold: false };
    pub(crate) const PERIODIC_X: Self = Self { x: true, ..Self::CLOSED };
    pub(crate) const PERIODIC_Y: Self = Self { y: true, ..Self::CLOSED };
    pub(crate) const PERIODIC: Self = Self { x: true, y: true, fold: false };
    pub(crate) const TRIPOLAR: Self = Self { x: true, y: false, fold: true };
}

/// Tells whether there is sea in a rectangle or within a margin of it.
pub(crate) struct Margin {
    pub width: u32,
    sea: Sums<u32>,
}

impl Margin {
    pub(crate) fn new(ocean: &Ocean, width: u32, is_sea: impl Fn(i64, i64) -> bool) -> Self {
        let [rows, cols] = ocean.size().map(|size| size as usize + 2 * width as usize);
        let at = |padded: usize| padded as i64 - i64::from(width);
        Self { width, sea: Sums::new(rows, cols, |y, x| is_sea(at(y), at(x)).into()) }
    }

    #[inline]
    pub(crate) fn has_sea(&self, rect: &Rect) -> bool {
        self.sea.sum(&rect.padded(2 * self.width)) > 0
    }

    /// The same for the margin's own part beyond one side, with its corners.
    pub(crate) fn has_sea_beside(&self, rect: &Rect, is_east: bool) -> bool {
        let start = if is_east { rect.end[X] + self.width } else { rect.start[X] };
        let rows = rect.start[Y]..rect.end[Y] + 2 * self.width;
        self.sea.sum(&Rect::new(rows, start..start + self.width)) > 0
    }
}

/// A curvilinear grid is in its model's own order, whichever way its latitudes run.
fn first_row(domain: &Domain, frame: &Frame) -> Edge {
    let has = |axis: usize, dimensions: &[(String, usize)]| {
        frame
            .dimensions
            .as_ref()
            .is_some_and(|it| dimensions.iter().any(|(name, _)| *name == it[axis]))
    };
    let is_curved =
        frame.variables.iter().any(|it| has(Y, &it.dimensions) && has(X, &it.dimensions));
    match frame.starts_in_the_south(domain.rows(), domain.cols()) {
        Some(false) if frame.transform.is_some() || !is_curved => Edge::North,
        _ => Edge::South,
    }
}

/// Counts past the cells of any grid all have no layout, so they are held there.
fn checked(ranks: RangeInclusive<usize>) -> Result<RangeInclusive<usize>> {
    let (least, most) = ranks.into_inner();
    if least == 0 {
        return Err(perix_core::Error::NoParts.into());
    }
    if least > most {
        return bad_input(format!("the range {least}..{most} is empty; put the lower count first"));
    }
    let held = |ranks: usize| ranks.min(perix_core::MAX_CELLS + 1);
    Ok(held(least)..=held(most))
}

fn no_layout(model: Model, ranks: String, nearest: [Option<usize>; 2]) -> Error {
    Error::NoLayout { model, ranks, nearest: nearest.into_iter().flatten().collect() }
}
