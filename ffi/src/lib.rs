//! The C interface. `include/perix.h` is generated from this crate, and `fortran/perix.f90` wraps it.

mod figures;
mod options;
mod sized;
mod status;

use std::ffi::c_char;
use std::ops::Range;
use std::slice;

pub use figures::{PerixFigures, PerixProgress, PerixRectangle};
pub use options::*;
use perix_core::{Cancel, Memory, Partition, Problem, Report, Solver};
pub use status::*;

/// Splits a grid of `rows` x `cols` cells into `parts` balanced parts.
///
/// `mask` is non-zero in the active cells; NULL makes all active. `labels` gets each cell's part,
/// from 0, with -1 in inactive cells. `options` and `figures` may be NULL. Returns `PERIX_OK`, or
/// else an error code, and then writes nothing.
///
/// # Safety
/// Each array must hold `rows * cols` values, times `options->layers` if that is set, and each
/// struct the `size` bytes that it states.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn perix_partition(
    rows: i32,
    cols: i32,
    mask: *const u8,
    parts: i32,
    options: *const PerixOptions,
    labels: *mut i32,
    figures: *mut PerixFigures,
) -> i32 {
    guarded(|| {
        // SAFETY: the caller vouches for the pointers, here and below.
        let (problem, options) = unsafe { pose(rows, cols, mask, parts, options, labels) }?;
        let figures = unsafe { sized::Output::new(figures) }?;
        let (cancel, search) = (Cancel::new(), options.search()?);
        let threads = count("threads", options.threads)?;
        let solution = Solver::new()
            .threads(Memory::needed(&problem, &search).fit_threads(threads)?)
            .cancel_on(cancel.clone())
            .on_progress(|progress| {
                if let Some(report) = options.on_progress
                    && unsafe { report(&PerixProgress::from(progress), options.context) } != 0
                {
                    cancel.cancel();
                }
            })
            .solve(problem, search)?;
        let (rows, cols) = (solution.partition.rows(), solution.partition.cols());
        // C's array may be uninitialised, which a slice must not be.
        let labels = unsafe {
            labels.write_bytes(0xff, rows * cols);
            slice::from_raw_parts_mut(labels, rows * cols)
        };
        for run in solution.partition.runs() {
            let line = &mut labels[run.row as usize * cols..];
            line[run.start as usize..run.end as usize].fill(run.part as i32);
        }
        if !options.rectangles.is_null() {
            for rectangle in solution.partition.rectangles().unwrap_or_default() {
                unsafe { options.rectangles.add(rectangle.rank as usize).write(rectangle.into()) };
            }
        }
        figures.write(PerixFigures::from(&solution.report));
        Ok(())
    })
}

/// Recounts a partition from any source, with the arguments of `perix_partition`.
///
/// Labels in inactive cells are ignored. An unbalanced partition is no error: see
/// `figures->balanced`. With a layout, it takes the smallest rectangles that hold the labels.
///
/// # Safety
/// As for `perix_partition`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn perix_check(
    rows: i32,
    cols: i32,
    mask: *const u8,
    parts: i32,
    options: *const PerixOptions,
    labels: *const i32,
    figures: *mut PerixFigures,
) -> i32 {
    guarded(|| {
        // SAFETY: the caller vouches for the pointers, here and below.
        let (problem, _) = unsafe { pose(rows, cols, mask, parts, options, labels) }?;
        let figures = unsafe { sized::Output::new(figures) }?;
        let size = problem.domain().rows() * problem.domain().cols();
        let labels = unsafe { slice::from_raw_parts(labels, size) };
        let partition = Partition::from_labels(problem.domain(), problem.parts(), labels)?;
        let mut report = Report::default();
        report.figures = perix_core::check(&problem, &partition)?;
        figures.write(PerixFigures::from(&report));
        Ok(())
    })
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn perix_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Checks the arguments that the calls share, and copies their arrays.
unsafe fn pose(
    rows: i32,
    cols: i32,
    mask: *const u8,
    parts: i32,
    options: *const PerixOptions,
    labels: *const i32,
) -> Result<(Problem, PerixOptions), Failure> {
    if labels.is_null() {
        return Err(Failure::bad_input("labels is NULL; pass an array of rows * cols values"));
    }
    // SAFETY: the caller vouches for the pointers, and the sizes are checked before any is read.
    let options = unsafe { sized::read(options, PerixOptions::default()) }?;
    let (rows, cols, parts) = (count("rows", rows)?, count("cols", cols)?, count("parts", parts)?);
    let mut domain = options.grid(rows, cols)?;
    let size = domain.cells();
    if let Some(mask) = unsafe { array(mask, size) } {
        domain = match domain.is_volume() {
            true => domain.with_spans(spans(mask, cols))?,
            false => domain.with_mask(mask.iter().map(|&cell| cell != 0).collect())?,
        };
    }
    if let Some(weights) = unsafe { array(options.weights, size) } {
        domain = domain.with_weights(weights)?;
    }
    let mut problem = options.problem(domain, parts)?;
    if let Some(shares) = unsafe { array(options.shares, parts) } {
        problem = problem.with_shares(shares)?;
    }
    Ok((problem, options))
}

/// The stretches of active cells with their rows, so that a volume's mask is never copied.
fn spans(mask: &[u8], cols: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    mask.chunks(cols).enumerate().flat_map(|(row, line)| {
        let mut end = 0;
        line.chunk_by(|a, b| (*a == 0) == (*b == 0)).filter_map(move |alike| {
            end += alike.len();
            (alike[0] != 0).then(|| (row, end - alike.len()..end))
        })
    })
}

unsafe fn array<'a, T>(start: *const T, length: usize) -> Option<&'a [T]> {
    // SAFETY: the caller vouches for the length.
    (!start.is_null()).then(|| unsafe { slice::from_raw_parts(start, length) })
}

fn count(name: &str, value: impl Into<i64>) -> Result<usize, Failure> {
    let value = value.into();
    let negative = |_| Failure::bad_input(format!("{name} is {value}, but cannot be negative"));
    value.try_into().map_err(negative)
}
