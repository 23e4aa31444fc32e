//! Domains and problems, to and from the records in `perix/_records.py`.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use perix_core::{Domain, Partition, Periodic, Problem, Rectangle};
use perix_formats::frame::Frame;
use pyo3::prelude::*;

use crate::errors::OrRaise;

pub(crate) type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// Whole weights, and the decimal places that they keep.
pub(crate) type Weights<'py> = Option<(Array<'py, u64>, i32)>;

/// Python's `Grid` as it arrives.
#[derive(FromPyObject)]
pub(crate) struct Grid<'py> {
    layers: Option<usize>,
    rows: usize,
    cols: usize,
    mask: Option<PyReadonlyArray1<'py, bool>>,
    weights: Option<(PyReadonlyArray1<'py, u64>, i32)>,
    periodic: String,
    frame: String,
}

impl Grid<'_> {
    /// A copy, which no Python thread can change during a search.
    pub(crate) fn domain(&self) -> PyResult<Domain> {
        let mut domain = full(self.layers, self.rows, self.cols)?;
        if let Some(mask) = &self.mask {
            domain = domain.with_mask(mask.to_vec()?).or_raise()?;
        }
        if let Some((weights, decimals)) = &self.weights {
            domain = domain.with_scaled_weights(weights.to_vec()?, *decimals).or_raise()?;
        }
        Ok(domain.with_periodic(self.periodic()?))
    }

    pub(crate) fn size(&self) -> (usize, usize, usize) {
        (self.layers.unwrap_or(1), self.rows, self.cols)
    }

    pub(crate) fn periodic(&self) -> PyResult<Periodic> {
        self.periodic.parse().or_raise()
    }

    pub(crate) fn frame(&self) -> PyResult<Frame> {
        serde_json::from_str(&self.frame).or_raise()
    }
}

/// The fields of Python's `Grid`, on their way out.
#[derive(IntoPyObject)]
pub(crate) struct GridFields<'py> {
    layers: Option<usize>,
    rows: usize,
    cols: usize,
    mask: Option<Array<'py, bool>>,
    weights: Weights<'py>,
    periodic: String,
    frame: String,
}

impl<'py> GridFields<'py> {
    pub(crate) fn new(py: Python<'py>, domain: &Domain, frame: &Frame) -> PyResult<Self> {
        Ok(Self {
            layers: domain.is_volume().then(|| domain.layers()),
            rows: domain.layer_rows(),
            cols: domain.cols(),
            mask: domain.mask().map(|mask| PyArray1::from_slice(py, mask)),
            weights: weights_of(py, domain),
            periodic: domain.periodic().to_string(),
            frame: serde_json::to_string(frame).or_raise()?,
        })
    }
}

pub(crate) fn weights_of<'py>(py: Python<'py>, domain: &Domain) -> Weights<'py> {
    domain.weights().map(|scaled| (PyArray1::from_slice(py, scaled), domain.weight_decimals()))
}

/// Python's `Problem` as it arrives.
#[derive(FromPyObject)]
pub(crate) struct Posed<'py> {
    pub grid: Grid<'py>,
    parts: usize,
    shares: Option<Vec<f64>>,
    connected: bool,
    settings: Settings,
}

/// Python's `Settings`, on their way in or out.
#[derive(FromPyObject, IntoPyObject)]
pub(crate) struct Settings {
    per_node: Option<usize>,
    objective: String,
    stencil: String,
    halo_width: usize,
    fold: String,
    imbalance: Option<f64>,
    layout: String,
    block: Option<String>,
    inactive_cost: f64,
    min_size: usize,
}

impl Settings {
    pub(crate) fn of(problem: &Problem) -> Self {
        Self {
            per_node: problem.per_node(),
            objective: problem.objective().to_string(),
            stencil: problem.stencil().to_string(),
            halo_width: problem.halo_width(),
            fold: problem.domain().fold().to_string(),
            imbalance: problem.tolerance(),
            layout: problem.layout().to_string(),
            block: problem.block().map(|block| block.to_string()),
            inactive_cost: problem.inactive_cost(),
            min_size: problem.min_size(),
        }
    }

    pub(crate) fn pose(&self, domain: Domain, parts: usize) -> Result<Problem, perix_core::Error> {
        let problem = Problem::new(domain.with_fold(self.fold.parse()?), parts)?
            .with_objective(self.objective.parse()?)
            .with_stencil(self.stencil.parse()?)
            .with_halo_width(self.halo_width)?
            .with_layout(self.layout.parse()?)
            .with_inactive_cost(self.inactive_cost)?
            .with_min_size(self.min_size)?;
        let problem =
            self.block.iter().try_fold(problem, |it, size| it.with_block(size.parse()?))?;
        let problem = self.imbalance.into_iter().try_fold(problem, Problem::with_imbalance)?;
        self.per_node.into_iter().try_fold(problem, Problem::with_per_node)
    }
}

impl Posed<'_> {
    pub(crate) fn problem(&self) -> PyResult<Problem> {
        let problem = self.settings.pose(self.grid.domain()?, self.parts).or_raise()?;
        let problem = problem.with_connected(self.connected);
        match &self.shares {
            Some(shares) => problem.with_shares(shares).or_raise(),
            None => Ok(problem),
        }
    }
}

pub(crate) fn partition_of(
    domain: &Domain,
    parts: usize,
    labels: &PyReadonlyArray1<'_, i32>,
) -> PyResult<Partition> {
    Partition::from_labels(domain, parts, labels.as_slice()?).or_raise()
}

/// As [`Rectangle::to_array`] gives each.
pub(crate) type Rectangles = Vec<[u32; 7]>;

/// Python's side of a partition: its labels, or its rectangles.
#[derive(FromPyObject)]
pub(crate) enum Parts<'py> {
    Labels(PyReadonlyArray1<'py, i32>),
    Rectangles(Rectangles),
}

impl Parts<'_> {
    pub(crate) fn partition(&self, problem: &Problem) -> PyResult<Partition> {
        let (domain, parts) = (problem.domain(), problem.parts());
        Ok(problem.lay_out(match self {
            Self::Labels(labels) => partition_of(domain, parts, labels)?,
            Self::Rectangles(listed) => {
                let listed: Vec<_> = listed.iter().copied().map(Rectangle::from_array).collect();
                Partition::from_rectangles(domain, parts, &listed).or_raise()?
            }
        }))
    }
}

pub(crate) fn arrays_of(rectangles: Vec<Rectangle>) -> Rectangles {
    rectangles.into_iter().map(Rectangle::to_array).collect()
}

pub(crate) fn labels_of<'py>(py: Python<'py>, partition: &Partition) -> Array<'py, i32> {
    py.detach(|| partition.labels()).into_pyarray(py)
}

/// Refuses a size before anything is allocated for it.
#[pyfunction]
pub(crate) fn check_size(layers: Option<usize>, rows: usize, cols: usize) -> PyResult<()> {
    full(layers, rows, cols).map(drop)
}

fn full(layers: Option<usize>, rows: usize, cols: usize) -> PyResult<Domain> {
    layers
        .map_or_else(|| Domain::rectangle(rows, cols), |it| Domain::volume(it, rows, cols))
        .or_raise()
}

/// Checks weights, and makes whole numbers of them.
#[pyfunction]
pub(crate) fn scale_weights<'py>(
    grid: Grid<'py>,
    values: PyReadonlyArray1<'py, f64>,
) -> PyResult<Weights<'py>> {
    Ok(weights_of(values.py(), &grid.domain()?.with_weights(values.as_slice()?).or_raise()?))
}
