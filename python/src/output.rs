//! The command's writers and pictures.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyReadonlyArray1};
use perix_formats::picture::{self, Picture};
use perix_formats::write::{self, Destination, Export};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{OrRaise, with_keywords};
use crate::grid::{Array, Grid, Parts, Settings, partition_of};

/// Refuses, before a search, what could not be written after it.
#[pyfunction]
pub(crate) fn check_outputs(
    paths: Vec<PathBuf>,
    inputs: Vec<PathBuf>,
    grid: Grid<'_>,
    parts: usize,
    has_rectangles: bool,
    fill_inactive: bool,
    picture_size: Option<u64>,
) -> PyResult<()> {
    checked_size(picture_size)?;
    let (domain, frame) = (grid.domain()?, grid.frame()?);
    if fill_inactive {
        expect_fillable(&domain)?;
    }
    for path in paths {
        let destination = Destination::new(&path).or_raise()?;
        refuse_inputs(&destination, &inputs)?;
        destination.accept(&domain, parts, &frame).or_raise()?;
        if !has_rectangles {
            let refusal = |it: write::Error| PyValueError::new_err(with_keywords(&it.to_string()));
            destination.accept_free_shapes().map_err(refusal)?;
        }
    }
    Ok(())
}

pub(crate) fn refuse_inputs(destination: &Destination, inputs: &[PathBuf]) -> PyResult<()> {
    if inputs.iter().any(|input| destination.is_at(input)) {
        let name = destination.path().display();
        let message = format!("{name} is an input, and would be overwritten; use another name");
        return Err(PyValueError::new_err(message));
    }
    Ok(())
}

/// Writes the file that `path` names: all of it, or none.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "Python passes them flat")]
pub(crate) fn save(
    py: Python<'_>,
    path: PathBuf,
    grid: Grid<'_>,
    parts: usize,
    labels: Parts<'_>,
    settings: Settings,
    fill_inactive: bool,
    picture_size: Option<u64>,
) -> PyResult<()> {
    let (frame, size) = (grid.frame()?, checked_size(picture_size)?);
    let problem = settings.pose(grid.domain()?, parts).or_raise()?;
    let partition = labels.partition(&problem)?;
    py.detach(|| {
        let export = Export::new(problem.domain(), &partition, &frame).or_raise()?;
        let export = export.fill_inactive(fill_inactive).picture_size(size).for_problem(&problem);
        Destination::new(&path).and_then(|to| to.save(&export)).or_raise()
    })
}

/// The picture, as the bytes of a PNG.
#[pyfunction]
pub(crate) fn png(
    py: Python<'_>,
    grid: Grid<'_>,
    parts: usize,
    labels: Parts<'_>,
    settings: Settings,
    picture_size: Option<u64>,
) -> PyResult<Vec<u8>> {
    let (frame, size) = (grid.frame()?, checked_size(picture_size)?);
    let problem = settings.pose(grid.domain()?, parts).or_raise()?;
    let partition = labels.partition(&problem)?;
    let picture = Picture::new(&partition, &frame).size(size).per_node(problem.per_node());
    Ok(py.detach(|| picture.png()))
}

/// Labels in which inactive cells have a part too.
#[pyfunction]
pub(crate) fn filled_labels<'py>(
    grid: Grid<'py>,
    parts: usize,
    labels: PyReadonlyArray1<'py, i32>,
) -> PyResult<Array<'py, i32>> {
    let domain = grid.domain()?;
    expect_fillable(&domain)?;
    let (py, partition) = (labels.py(), partition_of(&domain, parts, &labels)?);
    Ok(py.detach(|| write::filled_labels(&partition)).into_pyarray(py))
}

fn expect_fillable(domain: &perix_core::Domain) -> PyResult<()> {
    write::expect_fillable(domain)
        .map_err(|it| PyValueError::new_err(with_keywords(&it.to_string())))
}

pub(crate) fn checked_size(size: Option<u64>) -> PyResult<Option<u32>> {
    let most = picture::MAX_SIZE;
    match size {
        Some(size) if !(1..=most.into()).contains(&size) => {
            Err(PyValueError::new_err(format!("picture_size is {size}; use 1 to {most} pixels")))
        }
        _ => Ok(size.map(|size| size as u32)),
    }
}
