//! Reads a file as a mask, or as a count of wet levels.

use std::path::Path;

use perix_core::Domain;

use super::active::{RuleUsed, number};
use super::census::{Census, Class};
use super::error::{Cause, Error, Result};
use super::flags::Flags;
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
///
/// It fails if the file cannot be opened, is damaged, ambiguous or too large for the memory, does
/// not suit `options`, or has no active cell.
pub fn domain(path: impl AsRef<Path>, options: &Options) -> std::result::Result<DomainFile, Error> {
    let path = path.as_ref();
    let request = Request { options, purpose: Purpose::Domain, domain: None };
    let read = if options.wet_levels { read_wet_columns } else { read_mask };
    read(path, request).map_err(|cause| Error::new(path, cause))
}

fn read_mask(path: &Path, request: Request) -> Result<DomainFile> {
    let (Tally { store, shape, census }, mut found, rule) = Tally::<Flags>::read(path, request)?;
    let domain = store.into_domain(shape, rule)?.ok_or_else(|| empty(&census, rule))?;
    let is_mostly_active = (shape.all_cells() / 2 + 1..shape.all_cells()).contains(&domain.cells());
    if domain.is_volume() && rule == RuleUsed::NonZero && census.is_segmented() && is_mostly_active
    {
        found
            .notes
            .push("most cells are not 0; if the zeros are the pores, add --active '==0'".into());
    }
    Ok(DomainFile { domain, frame: found.frame, rule, notes: found.notes })
}

fn read_wet_columns(path: &Path, request: Request) -> Result<DomainFile> {
    let (Tally { store, shape, census }, found, rule) = Tally::read(path, request)?;
    let counts = wet_counts(store, rule)?;
    let mut mask = reserve(counts.len())?;
    mask.extend(counts.iter().map(|&count| count > 0.0));
    if !mask.contains(&true) {
        return Err(empty(&census, rule));
    }
    let domain = Domain::from_mask(shape.rows, shape.cols, mask)?.with_weights(&counts)?;
    Ok(DomainFile { domain, frame: found.frame, rule, notes: found.notes })
}

/// Counts the levels in which each cell is active.
pub(super) fn count_wet_levels(path: &Path, request: Request) -> Result<(Shape, Vec<f64>, Found)> {
    let (Tally { store, shape, .. }, mut found, rule) = Tally::read(path, request)?;
    found.notes.push(format!("a level is wet where {rule}"));
    Ok((shape, wet_counts(store, rule)?, found))
}

fn wet_counts(canvas: Canvas<Column>, rule: RuleUsed) -> Result<Vec<f64>> {
    let mut counts = reserve(canvas.shape.cells())?;
    let wet = |column: Column| if rule == RuleUsed::NotNodata { column.valid } else { column.on };
    counts.extend(canvas.into_cells().into_iter().map(wet).map(f64::from));
    Ok(counts)
}

fn empty(census: &Census, rule: RuleUsed) -> Cause {
    Cause::Values(match census.range() {
        None => "the mask is empty, with no active cell: every value is nodata or NaN".into(),
        Some((least, most)) => format!(
            "the mask is empty, with no active cell where {rule}: the values run from {} to {}; choose the cells with --active",
            number(least),
            number(most)
        ),
    })
}

/// What is kept of the values.
trait Store: Default {
    fn new(shape: Shape) -> Result<Self>;
    fn add(&mut self, first: usize, stride: usize, values: &[f64], census: &mut Census);
}

impl Store for Flags {
    fn new(shape: Shape) -> Result<Self> {
        Self::new(shape)
    }

    fn add(&mut self, first: usize, stride: usize, values: &[f64], census: &mut Census) {
        for (nth, &value) in values.iter().enumerate() {
            self.set(first + nth * stride, census.classify(value));
        }
    }
}

/// A cell's levels, counted for either outcome of the rule.
#[derive(Clone, Default)]
struct Column {
    valid: u16,
    on: u16,
}

impl Store for Canvas<Column> {
    fn new(shape: Shape) -> Result<Self> {
        let mut canvas = Self::default();
        canvas.start(shape).map(|()| canvas)
    }

    fn add(&mut self, first: usize, stride: usize, values: &[f64], census: &mut Census) {
        self.put(first, stride, values, |Column { valid, on }, value| {
            let class = census.classify(value);
            *valid = valid.saturating_add(u16::from(class != Class::Nodata));
            *on = on.saturating_add(u16::from(class == Class::On));
        });
    }
}

struct Tally<T> {
    store: T,
    shape: Shape,
    census: Census,
}

impl<T: Store> Tally<T> {
    fn read(path: &Path, request: Request) -> Result<(Self, Found, RuleUsed)> {
        let census = Census::new(request.options.active);
        let mut tally = Self { store: T::default(), shape: Shape::default(), census };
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

impl<T: Store> Sink for Tally<T> {
    fn start(&mut self, shape: Shape) -> Result<()> {
        if shape.is_f32 {
            self.census.expect_f32();
        }
        (self.store, self.shape) = (T::new(shape)?, shape);
        Ok(())
    }

    fn put(&mut self, first: usize, stride: usize, values: &[f64]) {
        self.store.add(first, stride, values, &mut self.census);
    }
}
