//! HYCOM and BLOM, whose tiles lie in bands, each with its own height and cuts.
//!
//! They share their halo exchange, `xctilr`, and its set-up, `xcspmd`. Halos go north and south
//! first, and then east and west with their corners, so a corner comes through a side neighbour.

pub(crate) mod blom;
mod check;
pub(crate) mod hycom;
mod search;

pub(crate) use check::check;

use crate::Ocean;
use crate::files::PatchInput;
use crate::model::Plan;
use crate::ocean::Topology;

/// Where the two differ.
pub(crate) struct Dialect {
    title: &'static str,
    /// `nbdy`.
    halo: usize,
    /// The most bands, and the most tiles in one.
    max_tiles: usize,
    /// What each `nreg` means. The first that fits is written.
    regions: &'static [(u32, Topology)],
    /// Whether a grid that is periodic in y must be a single band.
    wraps_one_band: bool,
    /// Whether numbers must be in their own columns of the file.
    has_fixed_columns: bool,
    file_name: fn(ranks: usize) -> String,
    settings: fn(&PatchInput, Topology) -> String,
}

impl Dialect {
    fn topology(&self, region: u32) -> Option<Topology> {
        self.regions.iter().find(|it| it.0 == region).map(|it| it.1)
    }

    /// `bigrid` takes sea in the last column or row to mean that this edge is joined to another,
    /// and stops unless `nreg` agrees.
    fn depth_warnings(&self, ocean: &Ocean, topology: Topology) -> Vec<String> {
        let [rows, cols] = ocean.size().map(i64::from);
        let is_sea = |y, x| ocean.is_sea(Topology::CLOSED, y, x);
        let edges = [
            ("eastern", (0..rows).any(|y| is_sea(y, cols - 1)), topology.x, "--periodic x"),
            (
                "northern",
                (0..cols).any(|x| is_sea(rows - 1, x)),
                topology.y || topology.fold,
                "--fold",
            ),
        ];
        let stops = format!("{} will stop on this mask, whatever the tiles", self.title);
        let warning = |(edge, has_sea, is_joined, flag)| match (has_sea, is_joined) {
            (true, false) => Some(format!(
                "{stops}: it has sea on a closed {edge} edge; make that land, or lay it out with {flag}"
            )),
            // HYCOM's f-plane has one code for both kinds of eastern edge.
            (false, true) if !(self.wraps_one_band && topology.y && edge == "eastern") => {
                Some(format!("{stops}: nreg joins its {edge} edge, which has no sea"))
            }
            _ => None,
        };
        edges.into_iter().filter_map(warning).collect()
    }
}

/// Whether a tile must hold this cell: the velocity and vorticity points of a wet cell's eastern
/// and northern sides belong to the cells there. `partit` asks for most of these.
fn must_cover(ocean: &Ocean, topology: Topology, y: i64, x: i64) -> bool {
    [(0, 0), (0, 1), (1, 0), (1, 1)].iter().any(|(dy, dx)| ocean.is_sea(topology, y - dy, x - dx))
}

/// `xcspmd` numbers the tiles x fastest, from the south.
fn plan(patch: &PatchInput) -> Plan {
    Plan {
        ranks: patch.ranks,
        tiles: patch.tiles().enumerate().collect(),
        places: [patch.bands.len(), patch.slots()],
        ..Plan::default()
    }
}
