//! Where variables' values come from: a NetCDF file, or a Zarr store.

use super::variable::Variable;
use crate::read::error::Result;
use crate::read::sink::reserve;

/// The values along one dimension: a start and a count.
pub(in crate::read) type Span = (u64, u64);

/// Values that stay in their own type until they are taken.
pub(in crate::read) type Stored = Box<dyn Iterator<Item = f64>>;

pub(in crate::read) trait Arrays {
    /// The size of a variable's chunks along each dimension, if it has chunks.
    fn chunk_shape(&self, variable: &Variable) -> Option<Vec<u32>>;

    /// The stored values in a box, in row-major order.
    fn values(&self, variable: &Variable, spans: &[Span]) -> Result<Stored>;

    /// Checks that there is room to unpack one of a variable's chunks: the crates would abort.
    fn expect_room_for_chunk(&self, variable: &Variable) -> Result<()> {
        let chunk = self.chunk_shape(variable).unwrap_or_default();
        let values = chunk.iter().fold(1usize, |count, &size| count.saturating_mul(size as usize));
        reserve::<[u8; 4]>(values.saturating_mul(variable.bytes())).map(drop)
    }
}
