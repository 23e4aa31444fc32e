//! What a search minimises.

use serde::{Deserialize, Serialize};

use crate::base::spellings;

/// What a search minimises.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// The pairs of adjacent cells in different parts.
    #[default]
    Cut,
    /// The values sent in one exchange: a cell counts once for each other part that reads it.
    Halo,
}
spellings!(Objective, "objective", "cut or halo", Cut = "cut", Halo = "halo");
