//! The domain in small tiles, and the set of them whose charges most exceed its perimeter.

use std::ops::Range;

use crate::grid::{Domain, Periodic};

/// One cell side, in the fixed point of charges. Four sides for each of the most cells fit an i64.
pub(super) const SIDE: i64 = 1 << 30;

/// Tiles grow with the grid up to this many cells, so that choosing among them stays cheap.
const LARGEST_TILE: usize = 256;
/// Smaller grids get about this many tiles.
const TILES: usize = 4096;
/// Real coasts need about ten rounds of flow. Stopping early is safe: any set gives a true bound.
const ROUNDS: usize = 64;

const EAST: usize = 0;
const WEST: usize = 1;
const SOUTH: usize = 2;
const NORTH: usize = 3;
const UNREACHED: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Link {
    to: u32,
    edges: u32,
}

pub(super) struct Tiles {
    height: usize,
    width: usize,
    grid_cols: usize,
    cells: Vec<i64>,
    /// The sides of each tile's cells that face no active cell.
    coast: Vec<i64>,
    /// Indexed by direction; `direction ^ 1` is the way back.
    links: Vec<[Link; 4]>,
}

impl Tiles {
    /// Tiles the domain as if it wrapped along `seams` alone.
    pub(crate) fn new(domain: &Domain, seams: Periodic) -> Self {
        let (rows, cols) = (domain.rows(), domain.cols());
        let area = (rows * cols).div_ceil(TILES).min(LARGEST_TILE);
        let width = (area / area.isqrt().min(rows)).min(cols);
        let height = (area / width).min(rows);
        let (down, across) = (rows.div_ceil(height), cols.div_ceil(width));
        let mut tiles = Self {
            height,
            width,
            grid_cols: cols,
            cells: vec![0; down * across],
            coast: vec![0; down * across],
            links: vec![[Link::default(); 4]; down * across],
        };
        let all_active = vec![true; if domain.mask().is_none() { cols } else { 0 }];
        let line = |row: usize| domain.mask().map_or(&all_active[..], |m| &m[row * cols..][..cols]);
        // For each column of a band of tiles: its active cells, and their edges east and south.
        let mut sums = [(); 3].map(|()| vec![0u16; cols]);
        for (band, top) in (0..rows).step_by(height).enumerate() {
            let bottom = rows.min(top + height) - 1;
            let below = |row: usize| (row + 1 < rows || seams.y()).then(|| line((row + 1) % rows));
            sums.iter_mut().for_each(|sum| sum.fill(0));
            let [active, east, south] = &mut sums;
            for row in top..=bottom {
                let here = line(row);
                add_pairs(active, here, here);
                add_pairs(east, here, &here[1..]);
                east[cols - 1] += u16::from(seams.x() && here[cols - 1] && here[0]);
                add_pairs(south, here, below(row).unwrap_or(&[]));
            }
            for (step, span) in spans(cols, width).enumerate() {
                let tile = band * across + step;
                let sum = |of: &[u16]| of[span.clone()].iter().map(|&n| i64::from(n)).sum::<i64>();
                let eastwards = u32::from(east[span.end - 1]);
                let southwards = below(bottom).map_or(0, |below| {
                    let pairs = line(bottom)[span.clone()].iter().zip(&below[span.clone()]);
                    pairs.map(|(a, b)| u32::from(a & b)).sum()
                });
                tiles.cells[tile] = sum(active);
                let inner = sum(east) + sum(south) - i64::from(eastwards + southwards);
                tiles.coast[tile] += 4 * tiles.cells[tile] - 2 * inner;
                tiles.join(tile, EAST, band * across + (step + 1) % across, eastwards);
                tiles.join(tile, SOUTH, (band + 1) % down * across + step, southwards);
            }
        }
        tiles
    }

    fn join(&mut self, tile: usize, direction: usize, other: usize, edges: u32) {
        for (from, direction, to) in [(tile, direction, other), (other, direction ^ 1, tile)] {
            self.links[from][direction] = Link { to: to as u32, edges };
            self.coast[from] -= i64::from(edges);
        }
    }

    /// The active cells in each tile.
    pub(crate) fn cells(&self) -> &[i64] {
        &self.cells
    }

    /// For each tile, the sum of `term` over its cells' values.
    pub(crate) fn sum(&self, values: &[u64], term: impl Fn(u64) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.cells.len()];
        let bands = values.chunks(self.height * self.grid_cols);
        for (band, sums) in bands.zip(sums.chunks_mut(self.grid_cols.div_ceil(self.width))) {
            for line in band.chunks(self.grid_cols) {
                for (stretch, sum) in line.chunks(self.width).zip(&mut *sums) {
                    *sum += stretch.iter().map(|&value| term(value)).sum::<f64>();
                }
            }
        }
        sums
    }

    /// The perimeter of the active cells in the chosen tiles.
    pub(crate) fn perimeter(&self, chosen: &[bool]) -> i64 {
        let of_tile = |tile: usize| {
            let outward = self.links[tile].iter().filter(|link| !chosen[link.to as usize]);
            self.coast[tile] + outward.map(|link| i64::from(link.edges)).sum::<i64>()
        };
        (0..chosen.len()).filter(|&tile| chosen[tile]).map(of_tile).sum()
    }

    /// Maximises charges less perimeter, as a minimum cut. Charges flow along the edges to pay
    /// for the coast, and the best set is the tiles that cannot reach any coast left unpaid.
    pub(crate) fn best_set(&self, charges: &[i64]) -> Vec<bool> {
        let mut surplus: Vec<i64> =
            charges.iter().zip(&self.coast).map(|(charge, coast)| charge - coast * SIDE).collect();
        let capacities = |links: &[Link; 4]| links.map(|link| i64::from(link.edges) * SIDE);
        let mut room: Vec<[i64; 4]> = self.links.iter().map(capacities).collect();
        let (mut distance, mut nearest_first) = (vec![0; surplus.len()], Vec::new());
        for round in 0.. {
            self.find_distances(&surplus, &room, &mut distance, &mut nearest_first);
            if round == ROUNDS || nearest_first.iter().all(|&tile| surplus[tile as usize] <= 0) {
                break;
            }
            for tile in nearest_first.iter().rev().map(|&tile| tile as usize) {
                for direction in [EAST, WEST, SOUTH, NORTH] {
                    let to = self.links[tile][direction].to as usize;
                    let flow = surplus[tile].min(room[tile][direction]);
                    if flow > 0 && distance[to] < distance[tile] {
                        room[tile][direction] -= flow;
                        room[to][direction ^ 1] += flow;
                        surplus[tile] -= flow;
                        surplus[to] += flow;
                    }
                }
            }
        }
        distance.iter().map(|&steps| steps == UNREACHED).collect()
    }

    /// Searches outwards from the tiles in debt, against links that have room.
    fn find_distances(
        &self,
        surplus: &[i64],
        room: &[[i64; 4]],
        distance: &mut [u32],
        reached: &mut Vec<u32>,
    ) {
        reached.clear();
        reached.extend((0..surplus.len() as u32).filter(|&tile| surplus[tile as usize] < 0));
        distance.fill(UNREACHED);
        reached.iter().for_each(|&tile| distance[tile as usize] = 0);
        let mut next = 0;
        while let Some(&tile) = reached.get(next) {
            for (direction, link) in self.links[tile as usize].iter().enumerate() {
                let from = link.to as usize;
                if distance[from] == UNREACHED && room[from][direction ^ 1] > 0 {
                    distance[from] = distance[tile as usize] + 1;
                    reached.push(link.to);
                }
            }
            next += 1;
        }
    }
}

fn spans(length: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..length).step_by(step).map(move |start| start..length.min(start + step))
}

/// Adds one to each sum where both lines are active.
fn add_pairs(sums: &mut [u16], a: &[bool], b: &[bool]) {
    for (sum, (a, b)) in sums.iter_mut().zip(a.iter().zip(b)) {
        *sum += u16::from(a & b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;

    #[test]
    fn the_perimeter_of_chosen_tiles_is_that_of_their_cells() {
        let mut random = Random::new(1);
        for (rows, cols) in [(1, 9), (2, 2), (7, 1), (61, 97), (3, 5000), (9000, 2), (301, 200)] {
            for seams in [Periodic::None, Periodic::X, Periodic::Y, Periodic::Xy] {
                let mut mask: Vec<_> = (0..rows * cols).map(|_| random.chance(0.8)).collect();
                mask[0] = true;
                let tiles =
                    Tiles::new(&Domain::from_mask(rows, cols, mask.clone()).unwrap(), seams);
                let chosen: Vec<_> =
                    (0..tiles.cells.len()).map(|tile| tile == 0 || random.chance(0.7)).collect();
                for (cell, active) in mask.iter_mut().enumerate() {
                    let (band, step) = (cell / cols / tiles.height, cell % cols / tiles.width);
                    *active &= chosen[band * cols.div_ceil(tiles.width) + step];
                }
                let set = Domain::from_mask(rows, cols, mask).unwrap().with_periodic(seams);
                assert_eq!(
                    tiles.perimeter(&chosen) as u64,
                    set.own_perimeter(*set.shape()),
                    "{rows}x{cols}"
                );
            }
        }
    }
}
