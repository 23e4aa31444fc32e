//! The `labelList` that OpenFOAM's `decomposePar` reads with `method manual`.

use std::io::{self, Write};

use perix_core::Partition;

const HEADER: &str = "\
FoamFile
{
    version     2.0;
    format      ascii;
    class       labelList;
    object      cellDecomposition;
}
";

/// `blockMesh` numbers a block's cells row by row, and `subsetMesh` keeps that order.
pub(super) fn write(partition: &Partition, cells: usize, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{HEADER}\n{cells}\n(")?;
    super::metis::write_parts(partition, out)?;
    writeln!(out, ")")
}
