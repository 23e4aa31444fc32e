//! Reads somebody's partition of a domain.

use std::path::Path;

use perix_core::{Domain, Partition};

use super::active::number;
use super::align::{Alignment, active_cells, place};
use super::error::{Cause, Error, Result};
use super::label_store::{FRACTIONAL, LabelSink, LabelStore, MISSING};
use super::sink::{Purpose, Request, filled};
use super::{Options, format};
use crate::frame::Frame;

/// Somebody's partition of a domain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Labels {
    /// Each cell's part in row-major order, with -1 in inactive cells.
    pub values: Vec<i32>,
    /// The P of a file named `NAME.part.P`; otherwise one more than the greatest label.
    pub parts: usize,
    /// What the reader chose or skipped, as phrases to show the user.
    pub notes: Vec<String>,
}

/// Checked labels that are not spread over every cell, as those of a large volume cannot be.
#[derive(Debug)]
pub struct LabelFile {
    /// As in [`Labels`].
    pub parts: usize,
    /// As in [`Labels`].
    pub notes: Vec<String>,
    store: LabelStore,
    alignment: Alignment,
}

/// Reads the labels of `domain`, which lies in `frame`.
///
/// The file holds a grid of the same size, or a list with a label for each active cell, as a
/// METIS `.part.P` file does. Labels in inactive cells are ignored.
///
/// It fails where [`domain`](super::domain) could not read the file, if its cells are not those of
/// `domain`, or if an active cell's label is not a part.
pub fn labels(
    path: impl AsRef<Path>,
    options: &Options,
    domain: &Domain,
    frame: &Frame,
) -> std::result::Result<Labels, Error> {
    let file = label_file(&path, options, domain, frame)?;
    let all = domain.rows() * domain.cols();
    let mut values = filled(-1, all).map_err(|cause| Error::new(path.as_ref(), cause))?;
    let mut next = file.reader();
    active_cells(domain).for_each(|cell| values[cell] = next(cell));
    drop(next);
    Ok(Labels { values, parts: file.parts, notes: file.notes })
}

/// As [`labels`], for making a [`Partition`].
pub fn label_file(
    path: impl AsRef<Path>,
    options: &Options,
    domain: &Domain,
    frame: &Frame,
) -> std::result::Result<LabelFile, Error> {
    let path = path.as_ref();
    read(path, options, domain, frame).map_err(|cause| Error::new(path, cause))
}

fn read(path: &Path, options: &Options, domain: &Domain, frame: &Frame) -> Result<LabelFile> {
    let options = &options.clone().with_wet_levels(false);
    let request = Request { options, purpose: Purpose::Labels, domain: Some(domain) };
    let mut sink = LabelSink::new(domain);
    let mut found = format::read(path, request, &mut sink)?;
    let (shape, store) = sink.finish()?;
    let alignment = Alignment::new(shape, &mut found, domain, frame, request)?;
    let mut file = LabelFile { parts: 0, notes: found.notes, store, alignment };

    let named_parts = parts_in_name(path).filter(|parts| (1..=domain.cells()).contains(parts));
    let (least, most) = file.range(domain, named_parts)?;
    if least == 1 {
        file.notes
            .push("parts count from 0, and no cell has label 0; do yours count from 1?".into());
    }
    Ok(LabelFile { parts: named_parts.unwrap_or(most as usize + 1), ..file })
}

impl LabelFile {
    /// The partition of the domain that the labels were read for, in this many parts.
    ///
    /// It fails for another domain, or if a label is `parts` or more.
    pub fn partition(
        &self,
        domain: &Domain,
        parts: usize,
    ) -> std::result::Result<Partition, perix_core::Error> {
        if !self.alignment.is_for(domain) {
            return Err(perix_core::Error::ForeignPartition);
        }
        let mut next = self.reader();
        Partition::from_rows(domain, parts, |row, line| {
            domain.spans(row).flatten().for_each(|col| line[col] = next(row * line.len() + col));
            Ok(())
        })
    }

    /// To be asked about each active cell, in order.
    fn reader(&self) -> impl FnMut(usize) -> i32 + '_ {
        let (mut place, mut label) = (self.alignment.places(), self.store.reader());
        move |cell| label(place(cell))
    }

    /// The least and the greatest label, if all are parts.
    fn range(&self, domain: &Domain, named_parts: Option<usize>) -> Result<(i32, i32)> {
        let limit = named_parts.unwrap_or(domain.cells());
        let (mut least, mut most, mut next) = (i32::MAX, 0, self.reader());
        for cell in active_cells(domain) {
            let label = next(cell);
            if usize::try_from(label).is_ok_and(|label| label < limit) {
                (least, most) = (least.min(label), most.max(label));
                continue;
            }
            let problem = match label {
                MISSING => "has no label; is it the same mask?".into(),
                FRACTIONAL => "has a label that is not a whole number".into(),
                _ if label < 0 => {
                    format!("has label {label}, but parts count from 0; is it the same mask?")
                }
                _ if named_parts.is_some() => {
                    format!("has label {label}, but the file's name says parts 0 to {}", limit - 1)
                }
                _ => format!(
                    "has label {}, but {limit} cells make at most parts 0 to {}",
                    number(label.into()),
                    limit - 1
                ),
            };
            return Err(Cause::Values(format!("{} {problem}", place(cell, domain))));
        }
        Ok((least, most))
    }
}

fn parts_in_name(path: &Path) -> Option<usize> {
    path.file_name()?.to_str()?.rsplit_once(".part.")?.1.trim_end_matches(".gz").parse().ok()
}
