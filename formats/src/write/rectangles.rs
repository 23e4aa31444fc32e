//! The rectangles or blocks of a partition, with their ranks.

use std::io::{self, Write};

use perix_core::{Partition, Rectangle};
use serde::Serialize;

/// Changes only if a key changes its meaning. New keys may come without it.
const VERSION: u32 = 1;

pub(super) const NONE: &str = "free shapes have no rectangles; add --layout or --block";

/// A rectangle as it is written: only a volume's has layers.
#[derive(Serialize)]
struct Record {
    rank: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    layer: Option<u32>,
    row: u32,
    col: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    layers: Option<u32>,
    rows: u32,
    cols: u32,
}

fn records(partition: &Partition) -> Option<Vec<Record>> {
    let deep = |value| partition.is_volume().then_some(value);
    let record = |Rectangle { rank, layer, row, col, layers, rows, cols, .. }| Record {
        rank,
        layer: deep(layer),
        row,
        col,
        layers: deep(layers),
        rows,
        cols,
    };
    Some(partition.rectangles()?.into_iter().map(record).collect())
}

/// The list of [`Partition::rectangles`] as `.boxes.json` has it.
pub fn rectangle_list(partition: &Partition) -> Option<impl Serialize + use<>> {
    records(partition)
}

pub(super) fn write_json(partition: &Partition, out: &mut impl Write) -> io::Result<()> {
    let records = records(partition).ok_or_else(|| io::Error::other(NONE))?;
    write!(out, r#"{{"format":"perix-rectangles","version":{VERSION},"#)?;
    if partition.is_volume() {
        write!(out, r#""layers":{},"#, partition.layers())?;
    }
    let (rows, cols, parts) = (partition.layer_rows(), partition.cols(), partition.parts());
    write!(out, r#""rows":{rows},"cols":{cols},"parts":{parts},"rectangles":["#)?;
    for (at, record) in records.iter().enumerate() {
        out.write_all(if at == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, record)?;
    }
    out.write_all(b"\n]}\n")
}

pub(super) fn write_csv(partition: &Partition, out: &mut impl Write) -> io::Result<()> {
    let records = records(partition).ok_or_else(|| io::Error::other(NONE))?;
    let in_volume = "rank,layer,row,col,layers,rows,cols";
    writeln!(out, "{}", if partition.is_volume() { in_volume } else { "rank,row,col,rows,cols" })?;
    for Record { rank, layer, row, col, layers, rows, cols } in records {
        let [layer, layers] =
            [layer, layers].map(|it| it.map_or(String::new(), |it| format!("{it},")));
        writeln!(out, "{rank},{layer}{row},{col},{layers}{rows},{cols}")?;
    }
    Ok(())
}
