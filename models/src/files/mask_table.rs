//! FMS's list of dropped tiles, as `parse_mask_table_2d` in `fms2_io/fms_io_utils.F90` reads it.

use std::collections::BTreeMap;
use std::fmt;

use super::{Parsed, number};

#[derive(Debug)]
pub(crate) struct MaskTable {
    /// The tiles along x and y.
    pub layout: [u32; 2],
    /// Each tile's place along x and y, from 1.
    pub dropped: Vec<[u32; 2]>,
}

impl MaskTable {
    pub(super) fn parse(text: &str) -> Parsed<Self> {
        let mut lines = (1..).zip(text.lines());
        let [count] = numbers(lines.next().unwrap_or((1, "")), ["the count of dropped tiles"])?;
        let layout =
            numbers(lines.next().unwrap_or((2, "")), ["the tiles along x", "the tiles along y"])?;
        let [nx, ny] = layout;
        if layout.contains(&0) {
            return Err((2, format!("a layout of {nx},{ny} has no tiles")));
        }
        let (mut dropped, mut seen) = (Vec::new(), BTreeMap::new());
        // FMS takes a line that starts with ten blanks for an empty one.
        let is_entry = |(_, text): &(_, &str)| {
            !(text.starts_with('#') || text.starts_with(&" ".repeat(10)) || text.trim().is_empty())
        };
        for (line, text) in lines.filter(is_entry) {
            let [i, j] = numbers((line, text), ["a tile's place along x", "its place along y"])?;
            if !(1..=nx).contains(&i) || !(1..=ny).contains(&j) {
                return Err((line, format!("tile {i},{j} is not among 1,1 to {nx},{ny}")));
            }
            if let Some(first) = seen.insert([i, j], line) {
                return Err((line, format!("tile {i},{j} is already on line {first}")));
            }
            if dropped.len() == count as usize {
                return Err((line, format!("there are more tiles than the {count} of line 1")));
            }
            dropped.push([i, j]);
        }
        if dropped.len() < count as usize {
            return Err((1, format!("the count is {count}, but the list has {}", dropped.len())));
        }
        Ok(Self { layout, dropped })
    }
}

/// Fortran reads the first values of a line, between commas or blanks, and ignores the rest.
fn numbers<const N: usize>((line, text): (usize, &str), names: [&str; N]) -> Parsed<[u32; N]> {
    // Nothing between two commas is a value left unset.
    let mut words = text.split(',').flat_map(|field| {
        let words = field.split_ascii_whitespace();
        words.chain(field.trim_ascii().is_empty().then_some(""))
    });
    let mut values = [0; N];
    for (value, name) in values.iter_mut().zip(names) {
        *value = number(words.next().unwrap_or_default(), line, name)?;
    }
    Ok(values)
}

impl fmt::Display for MaskTable {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.dropped.len())?;
        [self.layout].iter().chain(&self.dropped).try_for_each(|[x, y]| writeln!(out, "{x},{y}"))
    }
}
