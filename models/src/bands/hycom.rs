//! HYCOM.
//!
//! Sources: HYCOM/HYCOM-src, `mod_xc_mp.h`, `mod_dimensions.F90` and `bigrid.F90`; and
//! HYCOM/HYCOM-tools, `topo/src/partit.f` and `partit_arctic.f`.

use super::{Dialect, search};
use crate::FileKind;
use crate::model::Rules;
use crate::ocean::Topology;

pub(crate) const RULES: Rules = Rules {
    name: "hycom",
    title: DIALECT.title,
    flags: &["--fold", "--inactive-cost"],
    files: &[FileKind::PatchInput],
    ring: 0,
    planner: |ocean| search::planner(ocean, &DIALECT),
};

pub(crate) const DIALECT: Dialect = Dialect {
    title: "HYCOM",
    // `nbdy`, `iqr` and `jqr` in mod_dimensions.F90.
    halo: 6,
    max_tiles: 299,
    // As `partit` writes them. `xcspmd` takes 1 as it does 2.
    regions: &[
        (0, Topology::CLOSED),
        (2, Topology::PERIODIC_X),
        (1, Topology::PERIODIC_X),
        (3, Topology::TRIPOLAR),
        (4, Topology::PERIODIC),
        (4, Topology::PERIODIC_Y),
    ],
    // "f-plane requires mpe=1", and the formats `(/8i6/)` and `(12x,8i6)`, in `xcspmd`.
    wraps_one_band: true,
    has_fixed_columns: true,
    file_name: |_| "patch.input".into(),
    settings: |patch, topology| {
        let ([rows, cols], [height, width]) = (patch.size, patch.largest);
        let arctic = if topology.fold { ", built with -DARCTIC" } else { "" };
        format!(
            "! Run on {} ranks{arctic}, with patch.input in the run's folder.\n\
             ! Without -DRELO, mod_dimensions.F90 needs at least:\n      \
             parameter (itdm={cols}, jtdm={rows}, idm={width}, jdm={height})\n",
            patch.ranks
        )
    },
};
