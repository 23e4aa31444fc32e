//! The halo plan: what each part owns, sends and receives, for a five-point stencil.

use std::io::{self, Write};

use perix_core::{Partition, Run};
use serde::{Serialize, Serializer};

use super::metis::beside;

/// Changes only if a key changes its meaning. New keys may come without it.
const VERSION: u32 = 1;

/// Columns `start..end` of a row, which part `from` sends to part `to`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Message {
    from: u32,
    to: u32,
    row: u32,
    start: u32,
    end: u32,
}

#[derive(Serialize)]
struct Part<'a> {
    part: u32,
    cells: u64,
    #[serde(rename = "box")]
    bounds: Option<Bounds>,
    runs: Vec<[u32; 3]>,
    neighbours: Vec<Neighbour<'a>>,
}

#[derive(Serialize)]
struct Bounds {
    row: u32,
    col: u32,
    rows: u32,
    cols: u32,
}

#[derive(Serialize)]
struct Neighbour<'a> {
    part: u32,
    #[serde(serialize_with = "cells")]
    send: &'a [Message],
    #[serde(serialize_with = "cells")]
    receive: &'a [Message],
}

/// Sorted messages overlap where a cell touches a part on several sides. Each cell goes once.
fn cells<S: Serializer>(messages: &[Message], to: S) -> Result<S::Ok, S::Error> {
    let all = messages.iter().flat_map(|sent| (sent.start..sent.end).map(|col| [sent.row, col]));
    let mut latest = None;
    to.collect_seq(all.filter(|&cell| {
        let is_new = Some(cell) > latest;
        latest = latest.max(Some(cell));
        is_new
    }))
}

/// Writes a part to a line, so that only one is in memory.
pub(super) fn write(partition: &Partition, out: &mut impl Write) -> io::Result<()> {
    let (rows, cols, periodic) = (partition.rows(), partition.cols(), partition.periodic());
    let (x, y) = (periodic.x(), periodic.y());
    write!(
        out,
        r#"{{"format":"perix-halo-plan","version":{VERSION},"rows":{rows},"cols":{cols},"#
    )?;
    write!(out, r#""periodic":{{"x":{x},"y":{y}}},"parts":["#)?;

    let messages = messages(partition);
    let mut runs = partition.runs().to_vec();
    runs.sort_unstable_by_key(|run| (run.part, run.row, run.start));
    for part in 0..partition.parts() as u32 {
        let runs = equal_range(&runs, part, |run| run.part);
        let sent = equal_range(&messages, part, |message| message.from);
        let neighbours = sent.chunk_by(|a, b| a.to == b.to).map(|send| {
            let other = send[0].to;
            let receive = equal_range(&messages, (other, part), |sent| (sent.from, sent.to));
            Neighbour { part: other, send, receive }
        });
        let entry = Part {
            part,
            cells: runs.iter().map(|run| u64::from(run.end - run.start)).sum(),
            bounds: bounds(partition, runs),
            runs: runs.iter().map(|run| [run.row, run.start, run.end]).collect(),
            neighbours: neighbours.collect(),
        };
        out.write_all(if part == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &entry)?;
    }
    out.write_all(b"\n]}\n")
}

fn equal_range<T, K: Ord>(sorted: &[T], wanted: K, key: impl Fn(&T) -> K) -> &[T] {
    let rest = &sorted[sorted.partition_point(|item| key(item) < wanted)..];
    &rest[..rest.partition_point(|item| key(item) == wanted)]
}

/// Everything that is sent, sorted.
fn messages(partition: &Partition) -> Vec<Message> {
    let (rows, cols, periodic) = (partition.rows(), partition.cols(), partition.periodic());
    let mut messages = Vec::new();
    for line in partition.runs().chunk_by(|a, b| a.row == b.row) {
        let row = line[0].row;
        let across = beside(row as usize, rows, periodic.y());
        let across = across.map(|row| row.map_or(&[][..], |row| partition.row_runs(row)));
        for run in line {
            let mut send = |to: u32, start, end| {
                if to != run.part {
                    messages.push(Message { from: run.part, to, row, start, end });
                }
            };
            for (side, col) in [run.start, run.end - 1].into_iter().enumerate() {
                if let Some(next) = beside(col as usize, cols, periodic.x())[side] {
                    let other = overlapping(line, next as u32, next as u32 + 1);
                    other.for_each(|other| send(other.part, col, col + 1));
                }
            }
            for other in across.iter().flat_map(|line| overlapping(line, run.start, run.end)) {
                send(other.part, run.start.max(other.start), run.end.min(other.end));
            }
        }
    }
    messages.sort_unstable();
    messages
}

/// The runs of one row that have a column in `start..end`.
fn overlapping(line: &[Run], start: u32, end: u32) -> impl Iterator<Item = &Run> {
    line[line.partition_point(|run| run.end <= start)..]
        .iter()
        .take_while(move |run| run.start < end)
}

/// The smallest box round a part's runs, if it has any.
fn bounds(partition: &Partition, runs: &[Run]) -> Option<Bounds> {
    let periodic = partition.periodic();
    let heights = runs.iter().map(|run| (run.row, run.row + 1));
    let widths = runs.iter().map(|run| (run.start, run.end));
    let (row, rows) = extent(heights.collect(), periodic.y().then_some(partition.rows() as u32))?;
    let (col, cols) = extent(widths.collect(), periodic.x().then_some(partition.cols() as u32))?;
    Some(Bounds { row, col, rows, cols })
}

/// The start and length of the shortest stretch that holds all `spans`. On an axis with a
/// `period`, it may run over the seam: it is what the widest gap leaves.
fn extent(mut spans: Vec<(u32, u32)>, period: Option<u32>) -> Option<(u32, u32)> {
    spans.sort_unstable();
    let (first, mut reached) = *spans.first()?;
    let (mut widest, mut after_widest) = (0, first);
    for (start, end) in spans {
        if start > reached + widest {
            (widest, after_widest) = (start - reached, start);
        }
        reached = reached.max(end);
    }
    Some(match period {
        Some(period) if period - widest < reached - first => (after_widest, period - widest),
        _ => (first, reached - first),
    })
}
