//! NumPy's `.npy`. The header is parsed here, since `npyz` allocates whatever length it claims.

use std::io::Read;

use super::Dtype;
use super::dense::{Dense, Order};
use crate::read::error::{Cause, Result, quoted};
use crate::read::sink::{Found, Purpose, Request, Shape, Sink};
use crate::read::source::Source;

const FORMAT: &str = ".npy";
const LONGEST_HEADER: usize = 1 << 20;

pub(crate) fn read(source: &mut Source, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let (text, start) = header_text(source)?;
    let header = Header::parse(&text)?;
    let (levels, shape) = header.grid(request)?;
    let order = if header.fortran_order { Order::Fortran } else { Order::Rows { gap: 0 } };
    let array = Dense { dtype: header.dtype, shape, levels, start, order };
    source.expect_data(FORMAT, start, u128::from(levels) * u128::from(array.level_bytes()))?;
    // Three axes can only be a volume, unless a plane is picked.
    let options = &request.options.clone().with_volume(true);
    let (request, mut found) = (Request { options, ..request }, Found::default());
    if request.is_volume() && levels > 4 && (3..=4).contains(&shape.cols) {
        found
            .notes
            .push("took its last axis as columns; if it is colours, save one of them".into());
    }
    array.stream(source, request, request.levels(levels)?, sink, |value| value)?;
    Ok(found)
}

/// The shape of the array that `file` holds; empty if it is not one of numbers.
pub(super) fn sizes(file: &mut dyn Read) -> Vec<u64> {
    header_text(file)
        .and_then(|(text, _)| Header::parse(&text))
        .map(|header| header.sizes)
        .unwrap_or_default()
}

/// The header, and the position of the data after it.
fn header_text(source: &mut dyn Read) -> Result<(String, u64)> {
    let cut_short = |_| Cause::damaged(FORMAT, "it ends within its header");
    let (mut magic, mut length) = ([0; 8], [0; 4]);
    source.read_exact(&mut magic).map_err(cut_short)?;
    let width = match magic[6] {
        1 => 2,
        2 | 3 => 4,
        version => return Err(Cause::damaged(FORMAT, format!("there is no version {version}"))),
    };
    source.read_exact(&mut length[..width]).map_err(cut_short)?;
    let length = u32::from_le_bytes(length) as usize;
    if length > LONGEST_HEADER {
        return Err(Cause::damaged(FORMAT, format!("it claims a header of {length} bytes")));
    }
    let mut text = vec![0; length];
    source.read_exact(&mut text).map_err(cut_short)?;
    Ok((String::from_utf8_lossy(&text).into_owned(), (magic.len() + width + length) as u64))
}

struct Header {
    dtype: Dtype,
    fortran_order: bool,
    sizes: Vec<u64>,
}

impl Header {
    /// Parses the likes of `{'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }`.
    fn parse(text: &str) -> Result<Self> {
        let text: String = text.replace('"', "'").split_whitespace().collect();
        let bad = |key: &str| Cause::damaged(FORMAT, format!("its header has no valid '{key}'"));
        let value = |key| text.split_once(&format!("'{key}':")).map_or("", |(_, rest)| rest);
        let between = |key, open, close| {
            let inside = value(key).strip_prefix(open).and_then(|rest| rest.split_once(close));
            inside.map(|(inside, _)| inside).ok_or_else(|| bad(key))
        };
        if value("descr").starts_with('[') {
            return Err(Cause::Unsupported("the array holds records; save one field of it".into()));
        }
        let fortran_order = value("fortran_order").starts_with("True");
        if !fortran_order && !value("fortran_order").starts_with("False") {
            return Err(bad("fortran_order"));
        }
        // Python 2 wrote long integers as `3L`.
        let size = |size: &str| size.trim_end_matches('L').parse().map_err(|_| bad("shape"));
        let descr = between("descr", '\'', '\'')?;
        Ok(Self {
            dtype: Dtype::parse(descr).ok_or_else(|| Cause::not_numbers(descr))?,
            fortran_order,
            sizes: between("shape", '(', ')')?
                .split_terminator(',')
                .map(size)
                .collect::<Result<_>>()?,
        })
    }

    /// The number of levels, and the shape of each.
    fn grid(&self, request: Request) -> Result<(u64, Shape)> {
        let mut sizes = self.sizes.clone();
        let mut spare = sizes.len().saturating_sub(2 + usize::from(request.is_volume()));
        sizes.retain(|&size| {
            let dropped = size == 1 && spare > 0;
            spare -= usize::from(dropped);
            !dropped
        });
        let has_choice = request.options.picks_plane();
        let described = || quoted(&format!("{:?}", self.sizes)).replace('\'', "");
        let (levels, rows, cols) = match (&self.sizes[..], &sizes[..]) {
            (&[levels, rows, cols], _) | (_, &[levels, rows, cols]) if has_choice && levels > 0 => {
                (levels, rows, cols)
            }
            (_, &[_, _]) if request.options.volume => {
                let problem =
                    format!("--3d needs three axes, and the array's shape is {}", described());
                return Err(Cause::Choice(problem));
            }
            (_, &[rows, cols]) => (1, rows, cols),
            (_, &[count]) if request.purpose != Purpose::Domain => (1, count, 1),
            (_, &[levels @ 1..=u64::MAX, rows, cols]) => (levels, rows, cols),
            _ => {
                let shape = described();
                let problem = format!(
                    "the array's shape is {shape}; save it as rows and columns, or as layers of them"
                );
                return Err(Cause::Unsupported(problem));
            }
        };
        Ok((levels, Shape::new(rows, cols)?))
    }
}
