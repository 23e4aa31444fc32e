//! What every layer uses: errors, cancellation, random numbers and the count of work.

mod cancel;
mod disjoint_sets;
mod error;
mod limits;
mod random;
mod ranges;
mod spellings;
mod work;

pub use cancel::Cancel;
pub(crate) use disjoint_sets::DisjointSets;
pub use error::{Error, WrongOutcome};
pub use limits::{MAX_CELLS, MAX_HALO_WIDTH, MAX_POPULATION, MAX_VOLUME_CELLS};
pub(crate) use random::Random;
pub(crate) use ranges::merge_ranges;
pub(crate) use spellings::spellings;
pub(crate) use work::{MICROSECOND, MILLISECOND, Meter, PER_RUN, SECOND};
