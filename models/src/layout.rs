//! A layout and its figures, in the rows of the domain as it was given.

use std::collections::BTreeMap;

use perix_core::rectangles::{Rect, X, Y};
use serde::{Serialize, Serializer};

use crate::model::Plan;
use crate::{FileKind, Model, Ocean};

/// More uncovered cells than this are counted, but not listed.
const MAX_LISTED: usize = 100;

/// A rectangle of cells on one rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tile {
    /// The rank, from 0.
    pub rank: usize,
    /// The first row, from 0.
    pub row: usize,
    /// The first column, from 0.
    pub col: usize,
    /// The height.
    pub rows: usize,
    /// The width.
    pub cols: usize,
}

/// What a layout costs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// The ranks.
    pub parts: usize,
    /// The places for tiles along x: in bands, the most in one.
    pub tiles_x: usize,
    /// The places for tiles along y.
    pub tiles_y: usize,
    /// The places that hold no tile.
    pub tiles_dropped: usize,
    /// The tiles on each rank.
    pub tiles_per_rank: usize,
    /// The cells of the largest tile, land included and halo not.
    pub largest_tile: u64,
    /// That tile's height.
    pub largest_tile_rows: u32,
    /// That tile's width.
    pub largest_tile_cols: u32,
    /// The sea on the idlest rank, in cells or in weight.
    #[serde(serialize_with = "whole_if_possible")]
    pub min_load: f64,
    /// The sea on the busiest rank.
    #[serde(serialize_with = "whole_if_possible")]
    pub max_load: f64,
    /// How far the busiest rank is above the mean.
    pub imbalance_percent: f64,
}

/// The tiles of every rank, and what the model makes of them.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Layout {
    /// The model.
    pub model: Model,
    /// The rows of the domain.
    pub rows: usize,
    /// The columns of the domain.
    pub cols: usize,
    /// The sea cells that tiles have to cover.
    pub cells: usize,
    /// What the layout costs.
    #[serde(flatten)]
    pub figures: Figures,
    /// The pairs of adjacent sea cells on different ranks.
    pub edge_cut: u64,
    /// Whether the model would run. It does not notice uncovered sea.
    pub accepted: bool,
    /// Why it would not.
    pub problems: Vec<String>,
    /// What else its user should know.
    pub warnings: Vec<String>,
    /// The sea cells in no tile.
    pub uncovered_cells: usize,
    /// The row and column of the first hundred of those.
    pub uncovered: Vec<[usize; 2]>,
    /// Whether the domain's row 0 is the model's last.
    pub north_first: bool,
    /// The lines to paste into the model's configuration.
    pub settings: String,
    /// The model's files, by name.
    pub files: BTreeMap<String, String>,
    /// In the order of their ranks.
    pub tiles: Vec<Tile>,
    #[serde(skip)]
    pub(crate) names: Vec<(FileKind, String)>,
}

/// The rank counts that are worth asking for.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Table {
    /// The model.
    pub model: Model,
    /// In rising order of their ranks.
    pub layouts: Vec<Figures>,
}

impl Figures {
    pub(crate) fn new(ocean: &Ocean, plan: &Plan) -> Self {
        let mut loads = vec![0; plan.tiles.iter().map(|(rank, _)| rank + 1).max().unwrap_or(0)];
        for (rank, rect) in &plan.tiles {
            loads[*rank] = ocean.load(rect).saturating_add(loads[*rank]);
        }
        let rects = plan.tiles.iter().map(|(_, rect)| (rect.area(), rect.side(X), rect.side(Y)));
        let (largest_tile, largest_tile_cols, largest_tile_rows) = rects.max().unwrap_or_default();
        let unit = libm::pow(10.0, ocean.domain.weight_decimals().into());
        let [least, most] =
            [loads.iter().min(), loads.iter().max()].map(|it| *it.unwrap_or(&0) as f64);
        let mean = loads.iter().map(|&load| load as f64).sum::<f64>() / loads.len() as f64;
        let [tiles_y, tiles_x] = plan.places;
        Self {
            parts: plan.ranks,
            tiles_x,
            tiles_y,
            tiles_dropped: tiles_x.saturating_mul(tiles_y).saturating_sub(plan.tiles.len()),
            tiles_per_rank: plan.tiles.len().div_ceil(loads.len().max(1)),
            largest_tile,
            largest_tile_rows,
            largest_tile_cols,
            min_load: least / unit,
            max_load: most / unit,
            imbalance_percent: if mean > 0.0 { 100.0 * (most / mean - 1.0) } else { 0.0 },
        }
    }
}

impl Layout {
    pub(crate) fn new(ocean: &Ocean, model: Model, plan: Plan) -> Self {
        let tile = |&(rank, rect): &(usize, Rect)| {
            let rect = ocean.as_given(rect);
            let ([row, col, _], [rows, cols]) = (rect.start, [Y, X].map(|axis| rect.side(axis)));
            Tile {
                rank,
                row: row as usize,
                col: col as usize,
                rows: rows as usize,
                cols: cols as usize,
            }
        };
        let mut tiles: Vec<Tile> = plan.tiles.iter().map(tile).collect();
        tiles.sort_by_key(|tile| tile.rank);
        let mut layout = Self {
            model,
            rows: ocean.given.rows(),
            cols: ocean.given.cols(),
            cells: 0,
            figures: Figures::new(ocean, &plan),
            edge_cut: 0,
            accepted: plan.problems.is_empty(),
            problems: plan.problems,
            warnings: plan.warnings,
            uncovered_cells: 0,
            uncovered: Vec::new(),
            north_first: ocean.is_turned(),
            settings: plan.settings,
            names: plan.files.iter().map(|(kind, name, _)| (*kind, name.clone())).collect(),
            files: plan.files.into_iter().map(|(_, name, text)| (name, text)).collect(),
            tiles,
        };
        layout.count_cells(ocean);
        layout
    }

    /// The rank whose tile holds each cell, land too, or -1. In row-major order.
    pub fn owners(&self) -> Vec<i32> {
        let mut owners = vec![-1; self.rows * self.cols];
        for tile in &self.tiles {
            for row in tile.row..tile.row + tile.rows {
                owners[row * self.cols + tile.col..][..tile.cols].fill(tile.rank as i32);
            }
        }
        owners
    }

    /// The sea that tiles have to cover, in row-major order.
    pub(crate) fn sea(&self, ocean: &Ocean) -> Vec<bool> {
        let ring = self.model.rules().ring as usize;
        let is_inside = |at: usize, size: usize| at >= ring && at + ring < size;
        let is_sea = |cell: usize| {
            ocean.given.is_active(cell)
                && is_inside(cell / self.cols, self.rows)
                && is_inside(cell % self.cols, self.cols)
        };
        (0..self.rows * self.cols).map(is_sea).collect()
    }

    fn count_cells(&mut self, ocean: &Ocean) {
        let (owners, sea, topology) = (self.owners(), self.sea(ocean), ocean.topology());
        let (rows, cols, ring) = (self.rows, self.cols, self.model.rules().ring as usize);
        let north = if self.north_first { 0 } else { rows - 1 };
        let next = |at: usize, size: usize, wraps: bool| match at + 1 + ring < size {
            true => Some(at + 1),
            false => wraps.then_some(ring),
        };
        for cell in (0..rows * cols).filter(|&cell| sea[cell]) {
            let (row, col) = (cell / cols, cell % cols);
            self.cells += 1;
            if owners[cell] < 0 {
                self.uncovered_cells += 1;
                if self.uncovered.len() < MAX_LISTED {
                    self.uncovered.push([row, col]);
                }
                continue;
            }
            let mirror = topology.fold && row == north && col < cols / 2;
            let neighbours = [
                next(col, cols, topology.x).map(|col| row * cols + col),
                next(row, rows, topology.y).map(|row| row * cols + col),
                mirror.then(|| row * cols + cols - 1 - col),
            ];
            let is_cut = |&it: &usize| sea[it] && owners[it] >= 0 && owners[it] != owners[cell];
            self.edge_cut += neighbours.into_iter().flatten().filter(is_cut).count() as u64;
        }
    }

    /// Gives one of the model's files another name, also in the settings.
    pub(crate) fn rename(&mut self, kind: FileKind, new: &str) {
        if let Some((_, old)) = self.names.iter_mut().find(|it| it.0 == kind)
            && let Some(text) = self.files.remove(old)
        {
            self.settings = self.settings.replace(&format!("\"{old}\""), &format!("\"{new}\""));
            self.files.insert(new.into(), text);
            *old = new.into();
        }
    }
}

impl Table {
    /// The table with a header, and commas between its columns.
    pub fn csv(&self) -> String {
        let mut text = "parts,tiles_x,tiles_y,tiles_dropped,tiles_per_rank,largest_tile,\
                        largest_tile_rows,largest_tile_cols,min_load,max_load,imbalance_percent\n"
            .to_owned();
        for it in &self.layouts {
            let counts = [it.parts, it.tiles_x, it.tiles_y, it.tiles_dropped, it.tiles_per_rank];
            text += &format!(
                "{},{},{},{},{},{},{}\n",
                counts.map(|count| count.to_string()).join(","),
                it.largest_tile,
                it.largest_tile_rows,
                it.largest_tile_cols,
                it.min_load,
                it.max_load,
                it.imbalance_percent
            );
        }
        text
    }
}

fn whole_if_possible<S: Serializer>(load: &f64, to: S) -> Result<S::Ok, S::Error> {
    if load.fract() == 0.0 { (*load as u64).serialize(to) } else { load.serialize(to) }
}
