//! The halo plan: what each part owns, sends and receives.

use std::io::{self, Write};

use perix_core::{Fold, Partition, Run, Stencil};
use serde::{Serialize, Serializer};

/// Changes only if a key changes its meaning. New keys may come without it.
const VERSION: u32 = 1;
/// In a volume's plan, runs and cells start with their layer.
const VOLUME_VERSION: u32 = 2;

/// Cells that their own part sends to another.
struct Message {
    cells: Run,
    to: u32,
}

#[derive(Serialize)]
struct Part<'a> {
    part: u32,
    cells: u64,
    #[serde(rename = "box")]
    bounds: Option<Bounds>,
    runs: Vec<Placed<2>>,
    neighbours: Vec<Neighbour<'a>>,
}

#[derive(Serialize)]
struct Bounds {
    #[serde(skip_serializing_if = "Option::is_none")]
    layer: Option<u32>,
    row: u32,
    col: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    layers: Option<u32>,
    rows: u32,
    cols: u32,
}

#[derive(Serialize)]
struct Neighbour<'a> {
    part: u32,
    send: Cells<'a>,
    receive: Cells<'a>,
}

/// Some columns, after their layer, if there is one, and their row in it.
struct Placed<const N: usize>(Option<u32>, u32, [u32; N]);

impl<const N: usize> Placed<N> {
    fn new(partition: &Partition, row: u32, columns: [u32; N]) -> Self {
        let rows = partition.layer_rows() as u32;
        Self(partition.is_volume().then_some(row / rows), row % rows, columns)
    }
}

impl<const N: usize> Serialize for Placed<N> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.iter().chain([&self.1]).chain(&self.2))
    }
}

struct Cells<'a>(&'a Partition, &'a [Message]);

impl Serialize for Cells<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.1.iter().flat_map(|Message { cells, .. }| {
            (cells.start..cells.end).map(|col| Placed::new(self.0, cells.row, [col]))
        }))
    }
}

/// Writes a part to a line, so that only one is in memory.
pub(super) fn write(
    partition: &Partition,
    (stencil, width): (Stencil, usize),
    out: &mut impl Write,
) -> io::Result<()> {
    write_head(partition, (stencil, width), out)?;
    let mut messages = Vec::new();
    partition.for_each_halo(stencil, width, |cells, to| messages.push(Message { cells, to }));
    messages.sort_unstable_by_key(|it| (it.cells.part, it.to, it.cells.row, it.cells.start));
    let mut runs = partition.runs().to_vec();
    runs.sort_unstable_by_key(|run| (run.part, run.row, run.start));
    for part in 0..partition.parts() as u32 {
        let runs = equal_range(&runs, part, |run| run.part);
        let sent = equal_range(&messages, part, |message| message.cells.part);
        // A stencil is symmetric, so the parts that it sends to are those that it receives from.
        let neighbours = sent.chunk_by(|a, b| a.to == b.to).map(|send| {
            let other = send[0].to;
            let receive = equal_range(&messages, (other, part), |it| (it.cells.part, it.to));
            Neighbour {
                part: other,
                send: Cells(partition, send),
                receive: Cells(partition, receive),
            }
        });
        let placed = |run: &Run| Placed::new(partition, run.row, [run.start, run.end]);
        let entry = Part {
            part,
            cells: runs.iter().map(|run| u64::from(run.end - run.start)).sum(),
            bounds: bounds(partition, runs),
            runs: runs.iter().map(placed).collect(),
            neighbours: neighbours.collect(),
        };
        out.write_all(if part == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &entry)?;
    }
    out.write_all(b"\n]}\n")
}

/// A key that came later is left out where it has its default.
fn write_head(
    partition: &Partition,
    (stencil, width): (Stencil, usize),
    out: &mut impl Write,
) -> io::Result<()> {
    let (rows, cols, periodic) = (partition.layer_rows(), partition.cols(), partition.periodic());
    let (version, layers, z) = if partition.is_volume() {
        let (layers, z) = (partition.layers(), periodic.z());
        (VOLUME_VERSION, format!(r#""layers":{layers},"#), format!(r#","z":{z}"#))
    } else {
        (VERSION, String::new(), String::new())
    };
    let (x, y) = (periodic.x(), periodic.y());
    write!(out, r#"{{"format":"perix-halo-plan","version":{version},{layers}"#)?;
    write!(out, r#""rows":{rows},"cols":{cols},"periodic":{{"x":{x},"y":{y}{z}}},"#)?;
    if partition.fold() != Fold::None {
        write!(out, r#""fold":"{}","#, partition.fold())?;
    }
    if (stencil, width) != (Stencil::Star, 1) {
        write!(out, r#""stencil":"{stencil}","halo_width":{width},"#)?;
    }
    write!(out, r#""parts":["#)
}

fn equal_range<T, K: Ord>(sorted: &[T], wanted: K, key: impl Fn(&T) -> K) -> &[T] {
    let rest = &sorted[sorted.partition_point(|item| key(item) < wanted)..];
    &rest[..rest.partition_point(|item| key(item) == wanted)]
}

/// The smallest box round a part's runs, if it has any.
fn bounds(partition: &Partition, runs: &[Run]) -> Option<Bounds> {
    let (periodic, layer_rows) = (partition.periodic(), partition.layer_rows() as u32);
    let along = |size: usize, wraps: bool, span: &dyn Fn(&Run) -> (u32, u32)| {
        extent(runs.iter().map(span).collect(), wraps.then_some(size as u32))
    };
    let one = |at: u32| (at, at + 1);
    let depth = along(partition.layers(), periodic.z(), &|run| one(run.row / layer_rows));
    let (layer, layers) = depth.filter(|_| partition.is_volume()).unzip();
    let (row, rows) = along(layer_rows as usize, periodic.y(), &|run| one(run.row % layer_rows))?;
    let (col, cols) = along(partition.cols(), periodic.x(), &|run| (run.start, run.end))?;
    Some(Bounds { layer, row, col, layers, rows, cols })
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
