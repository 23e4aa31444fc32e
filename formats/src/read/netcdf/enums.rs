//! Reads an enum variable as its codes. The NetCDF crate reads one only whole, at great cost.

use hdf5_reader::{Dataset, Datatype, H5Type, SliceInfo, SliceInfoElem};

use super::arrays::{Span, Stored};
use super::file::damaged;
use crate::read::error::Result;
use crate::read::sink::reserve;

pub(super) fn codes(dataset: &Dataset, spans: &[Span]) -> Result<Stored> {
    reserve::<[f64; 2]>(spans.iter().map(|span| span.1 as usize).product())?;
    let span = |&(start, count): &Span| SliceInfoElem::Slice { start, end: start + count, step: 1 };
    let slice = SliceInfo { selections: spans.iter().map(span).collect() };
    let (codes, _) = dataset.read_slice::<Code>(&slice).map_err(damaged)?.into_raw_vec_and_offset();
    Ok(Box::new(codes.into_iter().map(|Code(code)| code)))
}

#[derive(Clone)]
struct Code(f64);

impl H5Type for Code {
    fn hdf5_type() -> Datatype {
        f64::hdf5_type()
    }

    fn from_bytes(bytes: &[u8], dtype: &Datatype) -> hdf5_reader::error::Result<Self> {
        let Datatype::Enum { base, .. } = dtype else {
            return f64::from_bytes(bytes, dtype).map(Self);
        };
        macro_rules! first_of {
            ($($type:ty),*) => {
                match **base {
                    $(Datatype::FixedPoint { size, signed, .. }
                        if u32::from(size) * 8 == <$type>::BITS && signed == (<$type>::MIN != 0) =>
                        <$type as H5Type>::from_bytes(bytes, base).map(|code| code as f64),)*
                    _ => f64::from_bytes(bytes, base),
                }
            };
        }
        first_of!(u8, i8, u16, i16, u32, i32, u64, i64).map(Self)
    }

    fn element_size(dtype: &Datatype) -> usize {
        hdf5_reader::dtype_element_size(dtype).unwrap_or(1)
    }
}
