//! BLOM.
//!
//! Source: NorESMhub/BLOM, `phy/mod_xc.F90`, `phy/mod_bigrid.F90` and `bld/blom_dimensions`.

use super::{Dialect, search};
use crate::FileKind;
use crate::model::Rules;
use crate::ocean::Topology;

pub(crate) const RULES: Rules = Rules {
    name: "blom",
    title: DIALECT.title,
    flags: &["--fold", "--inactive-cost"],
    files: &[FileKind::PatchInput],
    ring: 0,
    planner: |ocean| search::planner(ocean, &DIALECT),
};

pub(crate) const DIALECT: Dialect = Dialect {
    title: "BLOM",
    // `nbdy` in mod_xc.F90.
    halo: 4,
    // `blom_dimensions` sizes the arrays from the file, which it splits at blanks.
    max_tiles: usize::MAX,
    regions: &[
        (0, Topology::CLOSED),
        (1, Topology::PERIODIC_X),
        (2, Topology::TRIPOLAR),
        (3, Topology::PERIODIC),
        (4, Topology::PERIODIC_Y),
    ],
    wraps_one_band: false,
    has_fixed_columns: false,
    file_name: |ranks| format!("patch.input.{ranks}"),
    settings: |patch, _| {
        format!(
            "# With patch.input.{0} in bld/GRID, build for {0} ranks. In a NorESM case:\n\
             ./xmlchange NTASKS_OCN={0}\n\
             # Or on its own, in the build folder:\n\
             meson configure -D mpi=true -D processors={0}\n",
            patch.ranks
        )
    },
};
