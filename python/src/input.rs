//! The command's readers, and its rule for active cells applied to arrays.

use std::path::PathBuf;
use std::str::FromStr;

use numpy::{Element, IntoPyArray, PyReadonlyArray1};
use perix_formats::read::{self, Rule};
use pyo3::prelude::*;

use crate::errors::{OrRaise, Raise, with_keywords};
use crate::grid::{Array, Grid, GridFields, Weights, weights_of};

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
}

impl File {
    fn options(&self) -> PyResult<read::Options> {
        Ok(read::Options::default()
            .with_variable(self.var.as_deref())
            .with_level(self.level)
            .with_band(self.band)
            .with_wet_levels(self.wet_levels)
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

/// The active cells, and the rule that picked them. `missing` is non-zero where there is no data.
#[pyfunction]
pub(crate) fn active_cells<'py>(
    py: Python<'py>,
    values: Values<'py>,
    missing: Option<PyReadonlyArray1<'py, u8>>,
    declares_nodata: bool,
    active: Option<&str>,
) -> PyResult<(Array<'py, bool>, String)> {
    let given: Option<Rule> = parsed(active)?;
    let missing = missing.as_ref().map(PyReadonlyArray1::as_slice).transpose()?.unwrap_or_default();
    let (mask, used) = match &values {
        Values::U8(values) => pick(values, missing, declares_nodata, given),
        Values::I8(values) => pick(values, missing, declares_nodata, given),
        Values::F32(values) => pick(values, missing, declares_nodata, given.map(Rule::for_f32)),
        Values::F64(values) => pick(values, missing, declares_nodata, given),
    }?;
    Ok((mask.into_pyarray(py), given.map_or(used, read::RuleUsed::Given).to_string()))
}

fn pick<T: Element + Copy + Into<f64>>(
    values: &PyReadonlyArray1<'_, T>,
    missing: &[u8],
    declares_nodata: bool,
    rule: Option<Rule>,
) -> PyResult<(Vec<bool>, read::RuleUsed)> {
    let value = |(cell, &value): (usize, &T)| match missing.get(cell) {
        None | Some(0) => value.into(),
        Some(_) => f64::NAN,
    };
    Ok(read::active_cells(values.as_slice()?.iter().enumerate().map(value), declares_nodata, rule))
}
