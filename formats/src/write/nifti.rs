//! NIfTI: int32 labels, placed as the input is.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::Labels;
use crate::frame::{Frame, NiftiForms};

const INT32: i16 = 8;
const INTENT_LABEL: i16 = 1002;

pub(super) fn write(labels: Labels, frame: &Frame, out: &mut impl Write) -> io::Result<()> {
    let derived = || NiftiForms::of(frame.placement_of(labels.layers).as_ref());
    let forms = frame.nifti.clone().unwrap_or_else(derived);
    let dim = [3, labels.cols, labels.layer_rows(), labels.layers, 1, 1, 1, 1];
    let is_small = dim.iter().all(|&size| size <= i16::MAX as usize);
    out.write_all(&if is_small { version_1(dim, &forms) } else { version_2(dim, &forms) })?;
    labels.write_binary(0..labels.rows, i32::to_le_bytes, out)
}

pub(super) fn write_gzipped(labels: Labels, frame: &Frame, out: &mut impl Write) -> io::Result<()> {
    let mut packer =
        io::BufWriter::with_capacity(1 << 16, GzEncoder::new(out, Compression::fast()));
    write(labels, frame, &mut packer)?;
    packer.into_inner().map_err(io::IntoInnerError::into_error)?.finish().map(drop)
}

/// The header, and the four bytes that say that it has no extensions.
struct Header(Vec<u8>);

impl Header {
    fn new(length: i32) -> Self {
        let mut header = Self(vec![0; length as usize + 4]);
        header.put(0, [length.to_le_bytes()]);
        header
    }

    fn put<const WIDTH: usize>(
        &mut self,
        at: usize,
        values: impl IntoIterator<Item = [u8; WIDTH]>,
    ) {
        self.0[at..].iter_mut().zip(values.into_iter().flatten()).for_each(|(to, it)| *to = it);
    }
}

fn version_1(dim: [usize; 8], forms: &NiftiForms) -> Vec<u8> {
    let real = |&value: &f64| (value as f32).to_le_bytes();
    let mut header = Header::new(348);
    header.put(40, dim.map(|size| (size as i16).to_le_bytes()));
    header.put(68, [INTENT_LABEL, INT32, 32].map(i16::to_le_bytes));
    header.put(76, forms.pixdim.iter().chain(&[1.0; 4]).map(real));
    // Where the values start, and their scale.
    header.put(108, [352.0, 1.0].iter().map(real));
    header.put(123, [[forms.units]]);
    header.put(252, forms.codes.map(i16::to_le_bytes));
    header.put(256, forms.qform.iter().chain(&forms.sform).map(real));
    header.put(344, [*b"n+1\0"]);
    header.0
}

/// For a side of over 32,767 cells.
fn version_2(dim: [usize; 8], forms: &NiftiForms) -> Vec<u8> {
    let real = |value: &f64| value.to_le_bytes();
    let mut header = Header::new(540);
    header.put(4, [*b"n+2\0\r\n\x1a\n"]);
    header.put(12, [INT32, 32].map(i16::to_le_bytes));
    header.put(16, dim.map(|size| (size as i64).to_le_bytes()));
    header.put(104, forms.pixdim.iter().chain(&[1.0; 4]).map(real));
    header.put(168, [544i64.to_le_bytes(), real(&1.0)]);
    header.put(344, forms.codes.map(|code| i32::from(code).to_le_bytes()));
    header.put(352, forms.qform.iter().chain(&forms.sform).map(real));
    header.put(500, [forms.units.into(), i32::from(INTENT_LABEL)].map(i32::to_le_bytes));
    header.0
}
