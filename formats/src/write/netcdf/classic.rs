//! The bytes of a classic NetCDF file with 64-bit offsets, which every NetCDF library reads.
//!
//! The last variable's values are left to the caller, who can stream them.

use std::io::{self, Write};

use crate::frame::{Attribute, Values, Variable};

const MAGIC: &[u8] = b"CDF\x02";
const DIMENSIONS: usize = 10;
const VARIABLES: usize = 11;
const ATTRIBUTES: usize = 12;

pub(super) fn write_all_but_last_values(
    global: &[Attribute],
    first: &[Variable],
    last: &Variable,
    out: &mut impl Write,
) -> io::Result<()> {
    // The last variable's dimensions are listed first, since they are the grid's.
    let mut dimensions: Vec<&(String, usize)> = Vec::new();
    for dimension in [last].into_iter().chain(first).flat_map(|variable| &variable.dimensions) {
        match dimensions.iter().find(|known| known.0 == dimension.0) {
            None if dimension.1 > 0 => dimensions.push(dimension),
            Some(&known) if known == dimension => {}
            _ => return Err(misfit(&dimension.0)),
        }
    }
    if let Some(bad) = first.iter().find(|it| length(it) != Some(layout(&it.values).count)) {
        return Err(misfit(&bad.name));
    }

    let header = |mut offset: usize| {
        let mut header = Bytes(MAGIC.to_vec());
        let records = 0;
        header.number(records);
        header.list(DIMENSIONS, dimensions.len());
        for (name, length) in &dimensions {
            header.name(name);
            header.number(*length);
        }
        header.attributes(global);
        header.list(VARIABLES, first.len() + 1);
        for variable in first.iter().chain([last]) {
            header.name(&variable.name);
            header.number(variable.dimensions.len());
            for dimension in &variable.dimensions {
                header.number(dimensions.iter().take_while(|known| **known != dimension).count());
            }
            header.attributes(&variable.attributes);
            let Layout { code, width, .. } = layout(&variable.values);
            let size = (width * length(variable).unwrap_or(0)).next_multiple_of(4);
            header.number(code);
            header.number(size);
            header.0.extend((offset as u64).to_be_bytes());
            offset += size;
        }
        header.0
    };
    // The offsets start where the header ends, and do not change its length.
    out.write_all(&header(header(0).len()))?;
    first.iter().try_for_each(|variable| {
        let mut bytes = Bytes(Vec::new());
        bytes.values(&variable.values);
        out.write_all(&bytes.0)
    })
}

fn misfit(name: &str) -> io::Error {
    io::Error::other(format!("the input's coordinate {name:?} does not fit its grid; use .npy"))
}

fn length(variable: &Variable) -> Option<usize> {
    variable.dimensions.iter().try_fold(1, |product: usize, (_, size)| product.checked_mul(*size))
}

struct Layout {
    code: usize,
    width: usize,
    count: usize,
}

fn layout(values: &Values) -> Layout {
    let (code, width, count) = match values {
        Values::I8(values) => (1, 1, values.len()),
        Values::Text(text) => (2, 1, text.len()),
        Values::I16(values) => (3, 2, values.len()),
        Values::I32(values) => (4, 4, values.len()),
        Values::F32(values) => (5, 4, values.len()),
        Values::F64(values) => (6, 8, values.len()),
    };
    Layout { code, width, count }
}

/// Big-endian fields, each padded to four bytes.
struct Bytes(Vec<u8>);

impl Bytes {
    fn number(&mut self, number: usize) {
        self.0.extend(u32::try_from(number).unwrap_or(u32::MAX).to_be_bytes());
    }

    fn list(&mut self, tag: usize, count: usize) {
        self.number(if count == 0 { 0 } else { tag });
        self.number(count);
    }

    fn padded(&mut self, bytes: impl Iterator<Item = u8>) {
        self.0.extend(bytes);
        self.0.resize(self.0.len().next_multiple_of(4), 0);
    }

    fn name(&mut self, name: &str) {
        self.number(name.len());
        self.padded(name.bytes());
    }

    fn values(&mut self, values: &Values) {
        match values {
            Values::Text(text) => self.padded(text.bytes()),
            Values::I8(all) => self.padded(all.iter().flat_map(|one| one.to_be_bytes())),
            Values::I16(all) => self.padded(all.iter().flat_map(|one| one.to_be_bytes())),
            Values::I32(all) => self.padded(all.iter().flat_map(|one| one.to_be_bytes())),
            Values::F32(all) => self.padded(all.iter().flat_map(|one| one.to_be_bytes())),
            Values::F64(all) => self.padded(all.iter().flat_map(|one| one.to_be_bytes())),
        }
    }

    fn attributes(&mut self, attributes: &[Attribute]) {
        self.list(ATTRIBUTES, attributes.len());
        for Attribute { name, values } in attributes {
            let Layout { code, count, .. } = layout(values);
            self.name(name);
            self.number(code);
            self.number(count);
            self.values(values);
        }
    }
}
