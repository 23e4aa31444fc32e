//! MODFLOW's active cells: IBOUND in a basic package, or IDOMAIN in MODFLOW 6's DIS package.

mod array;
mod basic;
mod control;
mod dis;
mod fortran;
mod model;

use self::control::Control;
use super::lines::first_lines;
use crate::read::error::{Cause, Result};
use crate::read::sink::{Found, Request, Sink};
use crate::read::source::Source;

const FORMAT: &str = "MODFLOW";
const BLOCKS: [&str; 3] = ["options", "dimensions", "griddata"];

fn unstructured() -> Cause {
    Cause::Unsupported("it is for an unstructured grid, which has no rows and columns".into())
}

/// A line's words. MODFLOW takes commas as spaces, and quotes round a name.
fn words(line: &str) -> Vec<&str> {
    let separates = |c: char| c.is_whitespace() || c == ',';
    let (mut words, mut rest) = (Vec::new(), line.trim_start_matches(separates));
    // No keyword's line has more, while a line of values may have millions.
    while !rest.is_empty() && words.len() < 12 {
        let quoted =
            ['\'', '"'].iter().find_map(|&quote| rest.strip_prefix(quote)?.split_once(quote));
        let (word, after) = quoted.or_else(|| rest.split_once(separates)).unwrap_or((rest, ""));
        words.push(word);
        rest = after.trim_start_matches(separates);
    }
    words
}

fn is_version_6(top: &[(u64, String)]) -> bool {
    top.iter().any(|(_, line)| match words(&line.to_lowercase())[..] {
        ["begin", block, ..] => BLOCKS.contains(&block),
        _ => false,
    })
}

pub(crate) fn is_modflow(source: &mut Source) -> Result<bool> {
    let (top, is_named) = (first_lines(source, 12)?, source.has_extension(&["bas", "ba6", "bas6"]));
    let is_control = |(_, line): &(u64, String)| Control::parse(line, is_named).is_some();
    Ok(is_version_6(&top) || top.iter().any(is_control))
}

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let read = if is_version_6(&first_lines(source, 12)?) { dis::read } else { basic::read };
    Ok(Found { defines_negatives: true, ..read(source, request, sink)? })
}
