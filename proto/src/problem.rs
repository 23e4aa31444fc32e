//! A problem as a header and pieces of arrays, and back again exactly.

use bytes::Bytes;
use perix_core::{Domain, Error, MAX_CELLS, Periodic, Problem};
use prost::Message;

use crate::wire::{self, Settings};
use crate::{Invalid, PIECE_BYTES, mask_runs, v1, words};

/// A number takes at most 8 bytes in a message, as scaled weights stay below 2^56.
const PIECE_NUMBERS: usize = PIECE_BYTES / 8;

/// The problem's header, and its arrays in pieces that each fit in a message. These leave out the
/// `Settings` of `perix.proto`, such as [`Problem::per_node`]; `perix-client` sends those too.
/// A volume would be misread without them, so its header has no rows, and is refused.
pub fn encode_problem(problem: &Problem) -> (v1::Problem, impl Iterator<Item = v1::ProblemData>) {
    let (header, arrays) = encode_whole_problem(problem);
    let released = |wire::ProblemData { mask, weights, scaled_weights, shares, .. }| {
        v1::ProblemData { mask, weights, scaled_weights, shares }
    };
    let rows = if problem.domain().is_volume() { 0 } else { header.rows };
    (v1::Problem { rows, ..header }, arrays.map(released))
}

/// As [`encode_problem`], for a message that also holds [`Settings::of`] the problem.
pub fn encode_whole_problem(
    problem: &Problem,
) -> (v1::Problem, impl Iterator<Item = wire::ProblemData>) {
    let domain = problem.domain();
    let header = v1::Problem {
        rows: domain.layer_rows() as u64,
        cols: domain.cols() as u64,
        parts: problem.parts() as u64,
        periodic_x: domain.periodic().x(),
        periodic_y: domain.periodic().y(),
        connected: problem.connected(),
        weight_decimals: domain.weight_decimals() as u32,
    };
    let flags = if domain.is_volume() { None } else { domain.mask() };
    let mask = flags.unwrap_or_default().chunks(8 * PIECE_BYTES).map(|cells| wire::ProblemData {
        mask: cells.chunks(8).map(pack_bits).collect(),
        ..Default::default()
    });
    let mut runs = (domain.is_volume() && !domain.is_full()).then(|| mask_runs::encode(domain));
    let runs = std::iter::from_fn(move || {
        let mask_runs: Vec<_> = runs.as_mut()?.take(PIECE_NUMBERS).collect();
        (!mask_runs.is_empty()).then(|| wire::ProblemData { mask_runs, ..Default::default() })
    });
    let weights = domain.weights().unwrap_or_default().chunks(PIECE_NUMBERS).map(|weights| {
        wire::ProblemData { scaled_weights: weights.to_vec(), ..Default::default() }
    });
    let shares = (problem.shares().unwrap_or_default().chunks(PIECE_NUMBERS))
        .map(|shares| wire::ProblemData { shares: shares.to_vec(), ..Default::default() });
    (header, mask.chain(runs).chain(weights).chain(shares))
}

fn pack_bits(cells: &[bool]) -> u8 {
    cells.iter().fold(0, |byte, &active| byte << 1 | u8::from(active)) << (8 - cells.len())
}

/// Rebuilds a problem from its header and its encoded [`v1::ProblemData`] messages.
pub fn decode_problem(header: v1::Problem, pieces: &[Bytes]) -> Result<Problem, Invalid> {
    Settings::default().decode_problem(header, pieces)
}

impl Settings {
    /// As [`decode_problem`], for a problem with these settings.
    pub fn decode_problem(self, header: v1::Problem, pieces: &[Bytes]) -> Result<Problem, Invalid> {
        let mut reader = ProblemReader::with_settings(header, self)?;
        for piece in pieces {
            let data = wire::ProblemData::decode(piece.clone());
            reader.push_whole(data.map_err(|_| Error::Undecodable("problem"))?)?;
        }
        reader.finish()
    }

    /// What building a volume's mask takes at most, however few runs were sent: one may cover many
    /// rows. A single layer is kept as a 2-D grid, with a byte for each cell.
    pub fn bytes_for_rows(self, header: v1::Problem) -> u64 {
        let per_row = if self.layers == Some(1) { header.cols.saturating_add(32) } else { 32 };
        self.layers.unwrap_or(0).saturating_mul(header.rows).saturating_mul(per_row)
    }

    /// What building the grid of blocks takes, though nothing is sent for it: a mask, and its loads
    /// twice.
    pub fn bytes_for_blocks(self, header: v1::Problem) -> u64 {
        let Some(block) = self.block else { return 0 };
        let sides = [self.layers.unwrap_or(1), header.rows, header.cols];
        let steps = [block.layers.unwrap_or(u64::MAX), block.rows(), block.cols()];
        let counts = sides.iter().zip(steps).map(|(side, step)| side.div_ceil(step.max(1)));
        // Any more are refused before they are built.
        17 * counts.fold(1, u64::saturating_mul).min(MAX_CELLS as u64)
    }
}

/// Joins the pieces of a problem. It never holds more than it was sent, or than the header allows.
#[derive(Debug)]
pub struct ProblemReader {
    header: v1::Problem,
    settings: Settings,
    /// With all cells active.
    grid: Domain,
    mask: Vec<u8>,
    mask_runs: Vec<u32>,
    weights: Vec<f64>,
    scaled_weights: Vec<u64>,
    shares: Vec<f64>,
}

impl ProblemReader {
    /// Refuses a header that no arrays could make valid.
    pub fn new(header: v1::Problem) -> Result<Self, Invalid> {
        Self::with_settings(header, Settings::default())
    }

    #[doc(hidden)]
    pub fn with_settings(header: v1::Problem, settings: Settings) -> Result<Self, Invalid> {
        let (rows, cols) = (saturated(header.rows), saturated(header.cols));
        let grid = match settings.layers {
            Some(layers) => Domain::volume(saturated(layers), rows, cols)?,
            None => Domain::rectangle(rows, cols)?,
        };
        let (x, y, z) = (header.periodic_x, header.periodic_y, settings.periodic_z());
        let grid = grid.with_periodic(Periodic::along_xyz(x, y, z));
        let grid = grid.with_fold(words::fold::choice(settings.fold)?);
        match (saturated(header.parts), grid.cells()) {
            (0, _) => Err(Error::NoParts.into()),
            (parts, cells) if parts > cells => Err(Error::TooManyParts { parts, cells }.into()),
            _ => {
                let (mask, mask_runs, weights, scaled_weights, shares) = Default::default();
                Ok(Self {
                    header,
                    settings,
                    grid,
                    mask,
                    mask_runs,
                    weights,
                    scaled_weights,
                    shares,
                })
            }
        }
    }

    /// The cells of the grid, active or not.
    pub fn size(&self) -> usize {
        self.grid.cells()
    }

    /// Takes the next piece.
    pub fn push(&mut self, data: v1::ProblemData) -> Result<(), Invalid> {
        let v1::ProblemData { mask, weights, scaled_weights, shares } = data;
        let mask_runs = Vec::new();
        self.push_whole(wire::ProblemData { mask, weights, scaled_weights, shares, mask_runs })
    }

    #[doc(hidden)]
    pub fn push_whole(&mut self, data: wire::ProblemData) -> Result<(), Invalid> {
        // An older coordinator would skip the runs of a 2-D grid, and solve it with no mask.
        let misplaced = if self.grid.is_volume() { data.mask.len() } else { data.mask_runs.len() };
        if misplaced > 0 {
            return Err(Invalid::message("send a 2-D grid's mask as bits, and a volume's as runs"));
        }
        let size = self.size();
        append(&mut self.mask, &data.mask, size.div_ceil(8), "mask bytes")?;
        append(&mut self.mask_runs, &data.mask_runs, 2 * size + 1, "mask runs")?;
        append(&mut self.weights, &data.weights, size, "weights")?;
        append(&mut self.scaled_weights, &data.scaled_weights, size, "scaled weights")?;
        append(&mut self.shares, &data.shares, self.header.parts as usize, "shares")?;
        if !self.weights.is_empty() && !self.scaled_weights.is_empty() {
            return Err(Invalid::message("send either weights or scaled weights, not both"));
        }
        Ok(())
    }

    /// Checks and builds the problem.
    pub fn finish(self) -> Result<Problem, Invalid> {
        let size = self.size();
        let Self { header, settings, grid, mask, mask_runs, weights, scaled_weights, shares } =
            self;
        let mut domain = match (mask.is_empty(), mask_runs.is_empty()) {
            (false, _) => grid.with_mask(unpack_bits(&mask, size)?)?,
            (_, false) => mask_runs::decode(grid, &mask_runs)?,
            _ => grid,
        };
        if !weights.is_empty() {
            domain = domain.with_weights(&weights)?;
        } else if !scaled_weights.is_empty() {
            let decimals = header.weight_decimals.try_into().unwrap_or(i32::MAX);
            domain = domain.with_scaled_weights(scaled_weights, decimals)?;
        }
        let problem = Problem::new(domain, header.parts as usize)?.with_connected(header.connected);
        settings.apply(if shares.is_empty() { problem } else { problem.with_shares(&shares)? })
    }
}

/// A count that is too large stays too large.
pub(crate) fn saturated(count: u64) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}

fn append<T: Copy>(
    array: &mut Vec<T>,
    piece: &[T],
    limit: usize,
    what: &str,
) -> Result<(), Invalid> {
    if array.len() + piece.len() > limit {
        return Err(Invalid::message(format!("more {what} were sent than the problem's {limit}")));
    }
    array.extend_from_slice(piece);
    Ok(())
}

fn unpack_bits(bytes: &[u8], size: usize) -> Result<Vec<bool>, Invalid> {
    let (found, expected) = (bytes.len(), size.div_ceil(8));
    if found != expected {
        return Err(Invalid::message(format!(
            "the mask has {found} bytes, but {size} cells at one bit each need {expected}"
        )));
    }
    let mut mask = Vec::with_capacity(8 * found);
    for byte in bytes {
        mask.extend_from_slice(&[128, 64, 32, 16, 8, 4, 2, 1].map(|bit| byte & bit != 0));
    }
    mask.truncate(size);
    Ok(mask)
}
