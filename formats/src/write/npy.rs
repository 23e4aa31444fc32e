//! numpy's `.npy`, version 1.

use std::io::{self, Write};

use super::Labels;

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";

/// Room for any shape, and a multiple of the 64 bytes that numpy aligns data to.
const DATA_START: usize = 128;

pub(super) fn write(labels: Labels, out: &mut impl Write) -> io::Result<()> {
    let shape = labels.shape().iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
    let header = format!("{{'descr': '<i4', 'fortran_order': False, 'shape': ({shape}), }}");
    let length = DATA_START - MAGIC.len() - 2;
    out.write_all(MAGIC)?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:<0$}", length - 1)?;
    labels.write_binary(0..labels.rows, i32::to_le_bytes, out)
}
