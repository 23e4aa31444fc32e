//! The `labelList` that OpenFOAM's `decomposePar` reads with `method manual`.

use std::io::{self, Write};

use super::Labels;

const HEADER: &str = "\
FoamFile
{
    version     2.0;
    format      ascii;
    class       labelList;
    object      cellDecomposition;
}
";

/// `blockMesh` numbers a block's cells row by row and layer by layer, and `subsetMesh` keeps that order.
pub(super) fn write(labels: Labels, cells: usize, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{HEADER}\n{cells}\n(")?;
    labels.write_list(out)?;
    writeln!(out, ")")
}
