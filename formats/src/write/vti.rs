//! VTK's XML image data, for ParaView: the labels are the cell array `part`, in deflated blocks.

use std::io::{self, Seek, SeekFrom, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::Labels;
use crate::frame::{Frame, Placement, Space};

/// About how many cells a block has. It is a whole number of rows.
const BLOCK_CELLS: usize = 1 << 18;

pub(super) fn write(
    labels: Labels,
    frame: &Frame,
    out: &mut (impl Write + Seek),
) -> io::Result<()> {
    let extent = format!("0 {} 0 {} 0 {}", labels.cols, labels.layer_rows(), labels.layers);
    write!(
        out,
        r#"<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">
<ImageData WholeExtent="{extent}" {}>
<Piece Extent="{extent}">
<CellData Scalars="part">
<DataArray type="Int32" Name="part" format="appended" offset="0"/>
</CellData>
</Piece>
</ImageData>
<AppendedData encoding="raw">
_"#,
        geometry(frame.placement_of(labels.layers))
    )?;
    write_blocks(labels, out)?;
    out.write_all(b"\n</AppendedData>\n</VTKFile>\n")
}

/// VTK places the corners of the cells, and has a column of `Direction` for each axis.
fn geometry(placement: Option<Placement>) -> String {
    let unplaced = Placement::upright([0.5; 3], [1.0; 3], Space::Plain);
    let Some(placement) = placement.or(unplaced) else { return String::new() };
    let spacing = placement.spacing();
    let direction: [f64; 9] =
        std::array::from_fn(|at| placement.steps[3 * (at % 3) + at / 3] / spacing[at % 3]);
    let [origin, spacing, direction] = [&placement.at([-0.5; 3])[..], &spacing, &direction]
        .map(|terms| terms.iter().map(|term| format!("{term:?}")).collect::<Vec<_>>().join(" "));
    format!(r#"Origin="{origin}" Spacing="{spacing}" Direction="{direction}""#)
}

/// A table of the blocks' lengths comes first, so it is filled in afterwards.
fn write_blocks(labels: Labels, out: &mut (impl Write + Seek)) -> io::Result<()> {
    let block_rows = BLOCK_CELLS.div_ceil(labels.cols).min(labels.rows);
    let (blocks, row_bytes) = (labels.rows.div_ceil(block_rows), 4 * labels.cols);
    let mut table = vec![blocks, block_rows * row_bytes, labels.rows % block_rows * row_bytes];
    let start = out.stream_position()?;
    out.write_all(&vec![0; 8 * (table.len() + blocks)])?;
    for first in (0..labels.rows).step_by(block_rows) {
        let packer = ZlibEncoder::new(Vec::new(), Compression::fast());
        let mut packer = io::BufWriter::with_capacity(1 << 16, packer);
        let rows = first..labels.rows.min(first + block_rows);
        labels.write_binary(rows, i32::to_le_bytes, &mut packer)?;
        let packed = packer.into_inner().map_err(io::IntoInnerError::into_error)?.finish()?;
        table.push(packed.len());
        out.write_all(&packed)?;
    }
    out.seek(SeekFrom::Start(start))?;
    table.iter().try_for_each(|&number| out.write_all(&(number as u64).to_le_bytes()))?;
    out.seek(SeekFrom::End(0)).map(drop)
}
