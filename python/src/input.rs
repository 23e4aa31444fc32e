//! The command's readers, and its rule for active cells applied to arrays.

use std::path::PathBuf;
use std::str::FromStr;

use numpy::{Element, IntoPyArray, PyReadonlyArray1};
use perix_formats::read::{self, Rule};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{OrRaise, Raise, with_keywords};
use crate::grid::{Array, Grid, GridFields, Rectangles, Weights, arrays_of, weights_of};

/// Python's `File`: a path, and which part of it to read.
#[derive(FromPyObject)]
pub(crate) struct File {
    path: PathBuf,
    var: Option<String>,
    level: Option<usize>,
    band: Option<usize>,
    wet_levels: bool,
    active: Option<String>,
    skip_lines: Option<u64>,
    skip_columns: Option<usize>,
    decimal: Option<String>,
    size: Option<String>,
    dtype: Option<String>,
    by_index: bool,
    volume: bool,
}

impl File {
    fn options(&self) -> PyResult<read::Options> {
        Ok(read::Options::default()
            .with_variable(self.var.as_deref())
            .with_level(self.level)
            .with_band(self.band)
            .with_wet_levels(self.wet_levels)
            .with_volume(self.volume)
            .with_by_index(self.by_index)
            .with_active(parsed(self.active.as_deref())?)
            .with_skip_lines(self.skip_lines)
            .with_skip_columns(self.skip_columns)
            .with_decimal(parsed(self.decimal.as_deref())?)
            .with_size(parsed(self.size.as_deref())?)
            .with_dtype(parsed(self.dtype.as_deref())?))
    }

    fn notes(&self, notes: &[String]) -> Vec<String> {
        let name = self.path.display();
        notes.iter().map(|note| format!("{name}: {}", with_keywords(note))).collect()
    }
}

fn parsed<T: FromStr<Err: Raise>>(text: Option<&str>) -> PyResult<Option<T>> {
    text.map(str::parse).transpose().or_raise()
}

/// The grid, the rule that picked its active cells, and the reader's notes.
#[pyfunction]
pub(crate) fn read_domain(
    py: Python<'_>,
    file: File,
) -> PyResult<(GridFields<'_>, String, Vec<String>)> {
    let options = file.options()?;
    let read = py.detach(|| read::domain(&file.path, &options)).or_raise()?;
    let grid = GridFields::new(py, &read.domain, &read.frame)?;
    Ok((grid, read.rule.to_string(), file.notes(&read.notes)))
}

/// The weights, and the reader's notes.
#[pyfunction]
pub(crate) fn read_weights<'py>(
    py: Python<'py>,
    file: File,
    grid: Grid<'py>,
) -> PyResult<(Weights<'py>, Vec<String>)> {
    let (options, domain, frame) = (file.options()?, grid.domain()?, grid.frame()?);
    let read = py.detach(|| read::weights(&file.path, &options, domain, &frame)).or_raise()?;
    Ok((weights_of(py, &read.domain), file.notes(&read.notes)))
}

/// The labels, the number of parts, and the reader's notes.
#[pyfunction]
pub(crate) fn read_labels<'py>(
    py: Python<'py>,
    file: File,
    grid: Grid<'py>,
) -> PyResult<(Array<'py, i32>, usize, Vec<String>)> {
    let (options, domain, frame) = (file.options()?, grid.domain()?, grid.frame()?);
    let read = py.detach(|| read::labels(&file.path, &options, &domain, &frame)).or_raise()?;
    Ok((read.values.into_pyarray(py), read.parts, file.notes(&read.notes)))
}

/// The types that are read in place. Python widens the others.
#[derive(FromPyObject)]
pub(crate) enum Values<'py> {
    U8(PyReadonlyArray1<'py, u8>),
    I8(PyReadonlyArray1<'py, i8>),
    F32(PyReadonlyArray1<'py, f32>),
    F64(PyReadonlyArray1<'py, f64>),
}

type Picked<'py> = (Array<'py, bool>, String, Vec<String>);

/// The active cells, the rule that picked them, and any doubts. `missing` is non-zero where there
/// is no data.
#[pyfunction]
pub(crate) fn active_cells<'py>(
    values: Values<'py>,
    missing: Option<PyReadonlyArray1<'py, u8>>,
    declares_nodata: bool,
    active: Option<&str>,
) -> PyResult<Picked<'py>> {
    let rule = parsed(active)?;
    let missing = missing.as_ref().map(PyReadonlyArray1::as_slice).transpose()?.unwrap_or_default();
    match &values {
        Values::U8(values) => pick(values, false, missing, declares_nodata, rule),
        Values::I8(values) => pick(values, false, missing, declares_nodata, rule),
        Values::F32(values) => pick(values, true, missing, declares_nodata, rule),
        Values::F64(values) => pick(values, false, missing, declares_nodata, rule),
    }
}

fn pick<'py, T: Element + Copy + Into<f64>>(
    array: &PyReadonlyArray1<'py, T>,
    is_f32: bool,
    missing: &[u8],
    declares_nodata: bool,
    rule: Option<Rule>,
) -> PyResult<Picked<'py>> {
    let value = |(cell, &value): (usize, &T)| match missing.get(cell) {
        None | Some(0) => value.into(),
        Some(_) => f64::NAN,
    };
    let values = array.as_slice()?.iter().enumerate().map(value);
    let (mask, used, notes) = read::active_cells_with_notes(values, is_f32, declares_nodata, rule);
    Ok((mask.into_pyarray(array.py()), used.to_string(), keyworded(&notes)))
}

fn keyworded(notes: &[String]) -> Vec<String> {
    notes.iter().map(|note| with_keywords(note)).collect()
}

type Order = Option<Vec<usize>>;

/// The layers, rows and columns of an array in `frame` that lie over the grid's, and notes on that.
#[pyfunction]
pub(crate) fn match_cells(grid: Grid<'_>, frame: &str) -> PyResult<([Order; 3], Vec<String>)> {
    let ((layers, rows, cols), theirs) = (grid.size(), serde_json::from_str(frame).or_raise()?);
    let matching = read::matching_volumes(&grid.frame()?, &theirs, layers, rows, cols);
    let matching =
        matching.map_err(|cause| PyValueError::new_err(with_keywords(&cause.to_string())))?;
    Ok(([matching.layers, matching.rows, matching.cols], keyworded(&matching.notes)))
}

/// A warning if the grid's periodic axis is unlikely to be the one meant.
#[pyfunction]
pub(crate) fn periodic_warning(grid: Grid<'_>) -> PyResult<Option<String>> {
    Ok(grid.frame()?.periodic_warning(grid.periodic()?).map(|warning| with_keywords(&warning)))
}

/// Whether the grid's coordinates put its first row in the north.
#[pyfunction]
pub(crate) fn starts_in_the_north(grid: Grid<'_>) -> PyResult<bool> {
    let (_, rows, cols) = grid.size();
    Ok(grid.frame()?.starts_in_the_south(rows, cols) == Some(false))
}

/// The shares in a file, and the reader's notes.
#[pyfunction]
pub(crate) fn read_shares(file: File) -> PyResult<(Vec<f64>, Vec<String>)> {
    let read = read::shares(&file.path, &file.options()?).or_raise()?;
    Ok((read.values, file.notes(&read.notes)))
}

/// `None` unless the file's name says that it lists rectangles.
#[pyfunction]
pub(crate) fn read_rectangles(path: PathBuf) -> PyResult<Option<Rectangles>> {
    Ok(read::rectangles(path).or_raise()?.map(arrays_of))
}
