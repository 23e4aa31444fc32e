//! Reads a file as a mask, or as a count of wet levels.

use std::path::Path;

use perix_core::Domain;

use super::active::{RuleUsed, number};
use super::census::{Census, Class, into_mask};
use super::error::{Cause, Error, Result};
use super::sink::{Canvas, Found, Purpose, Request, Shape, Sink, reserve};
use super::{Options, format};
use crate::frame::Frame;

/// A domain as read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DomainFile {
    /// The grid and its active cells, with weights if wet levels were counted.
    pub domain: Domain,
    /// Where the grid lies.
    pub frame: Frame,
    /// How the active cells were picked. Show it: an inverted mask is the classic mistake.
    pub rule: RuleUsed,
    /// What the reader chose or skipped, as phrases to show the user.
    pub notes: Vec<String>,
}

/// Reads a file as a domain.
pub fn domain(path: impl AsRef<Path>, options: &Options) -> std::result::Result<DomainFile, Error> {
    let path = path.as_ref();
    let request = Request { options, purpose: Purpose::Domain, domain: None };
    let read = if options.wet_levels { read_wet_columns } else { read_mask };
    read(path, request).map_err(|cause| Error::new(path, cause))
}

fn read_mask(path: &Path, request: Request) -> Result<DomainFile> {
    let (Tally { canvas, census }, found, rule) = Tally::<Class>::read(path, request)?;
    let shape = canvas.shape;
    let domain = build(shape, into_mask(canvas.into_cells(), rule), &census, rule)?;
    Ok(DomainFile { domain, frame: found.frame, rule, notes: found.notes })
}

fn read_wet_columns(path: &Path, request: Request) -> Result<DomainFile> {
    let (Tally { canvas, census }, found, rule) = Tally::<Column>::read(path, request)?;
    let shape = canvas.shape;
    let counts = wet_counts(canvas, rule)?;
    let mut mask = reserve(counts.len())?;
    mask.extend(counts.iter().map(|&count| count > 0.0));
    let domain = build(shape, mask, &census, rule)?.with_weights(&counts)?;
    Ok(DomainFile { domain, frame: found.frame, rule, notes: found.notes })
}

/// Counts the levels in which each cell is active.
pub(super) fn count_wet_levels(path: &Path, request: Request) -> Result<(Shape, Vec<f64>, Found)> {
    let (Tally { canvas, .. }, mut found, rule) = Tally::<Column>::read(path, request)?;
    found.notes.push(format!("a level is wet where {rule}"));
    Ok((canvas.shape, wet_counts(canvas, rule)?, found))
}

fn wet_counts(canvas: Canvas<Column>, rule: RuleUsed) -> Result<Vec<f64>> {
    let mut counts = reserve(canvas.shape.cells())?;
    let wet = |column: Column| if rule == RuleUsed::NotNodata { column.valid } else { column.on };
    counts.extend(canvas.into_cells().into_iter().map(wet).map(f64::from));
    Ok(counts)
}

fn build(shape: Shape, mask: Vec<bool>, census: &Census, rule: RuleUsed) -> Result<Domain> {
    if mask.contains(&true) {
        return Ok(Domain::from_mask(shape.rows, shape.cols, mask)?);
    }
    Err(Cause::Values(match census.range() {
        None => "the mask is empty, with no active cell: every value is nodata or NaN".into(),
        Some((least, most)) => format!(
            "the mask is empty, with no active cell where {rule}: the values run from {} to {}; choose the cells with --active",
            number(least),
            number(most)
        ),
    }))
}

/// What a cell keeps of the values that it is given.
trait Record: Clone + Default {
    fn add(&mut self, class: Class);
}

impl Record for Class {
    fn add(&mut self, class: Class) {
        *self = class;
    }
}

/// A cell's levels, counted for either outcome of the rule.
#[derive(Clone, Default)]
struct Column {
    valid: u16,
    on: u16,
}

impl Record for Column {
    fn add(&mut self, class: Class) {
        self.valid += u16::from(class != Class::Nodata);
        self.on += u16::from(class == Class::On);
    }
}

struct Tally<T> {
    canvas: Canvas<T>,
    census: Census,
}

impl<T: Record> Tally<T> {
    fn read(path: &Path, request: Request) -> Result<(Self, Found, RuleUsed)> {
        let census = Census::new(request.options.active);
        let mut tally = Self { canvas: Canvas::default(), census };
        let mut found = format::read(path, request, &mut tally)?;
        let mut doubts = tally.census.doubts(&found);
        if request.purpose != Purpose::Domain {
            // --active does not reach another file's levels.
            doubts
                .iter_mut()
                .for_each(|doubt| doubt.truncate(doubt.find(';').unwrap_or(doubt.len())));
        }
        found.notes.extend(doubts);
        let rule = tally.census.rule_used(found.declares_nodata);
        Ok((tally, found, rule))
    }
}

impl<T: Record> Sink for Tally<T> {
    fn start(&mut self, shape: Shape) -> Result<()> {
        if shape.is_f32 {
            self.census.expect_f32();
        }
        self.canvas.start(shape)
    }

    fn put(&mut self, first: usize, stride: usize, values: &[f64]) {
        self.canvas.put(first, stride, values, |cell, value| cell.add(self.census.classify(value)));
    }
}
