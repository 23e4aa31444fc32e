//! A problem as a header and pieces of arrays, and back again exactly.

use bytes::Bytes;
use perix_core::{Domain, Error, Periodic, Problem};
use prost::Message;

use crate::{Invalid, PIECE_BYTES, v1};

/// A number takes at most 8 bytes in a message, as scaled weights stay below 2^56.
const PIECE_NUMBERS: usize = PIECE_BYTES / 8;

/// The problem's header, and its arrays in pieces that each fit in a message. These leave out the
/// `Settings` of `perix.proto`, such as [`Problem::per_node`]; `perix-client` sends those too.
pub fn encode_problem(problem: &Problem) -> (v1::Problem, impl Iterator<Item = v1::ProblemData>) {
    let domain = problem.domain();
    let header = v1::Problem {
        rows: domain.rows() as u64,
        cols: domain.cols() as u64,
        parts: problem.parts() as u64,
        periodic_x: domain.periodic().x(),
        periodic_y: domain.periodic().y(),
        connected: problem.connected(),
        weight_decimals: domain.weight_decimals() as u32,
    };
    let mask = domain.mask().unwrap_or_default().chunks(8 * PIECE_BYTES).map(|cells| {
        v1::ProblemData { mask: cells.chunks(8).map(pack_bits).collect(), ..Default::default() }
    });
    let weights = (domain.weights().unwrap_or_default().chunks(PIECE_NUMBERS))
        .map(|weights| v1::ProblemData { scaled_weights: weights.to_vec(), ..Default::default() });
    let shares = (problem.shares().unwrap_or_default().chunks(PIECE_NUMBERS))
        .map(|shares| v1::ProblemData { shares: shares.to_vec(), ..Default::default() });
    (header, mask.chain(weights).chain(shares))
}

fn pack_bits(cells: &[bool]) -> u8 {
    cells.iter().fold(0, |byte, &active| byte << 1 | u8::from(active)) << (8 - cells.len())
}

/// Rebuilds a problem from its header and its encoded [`v1::ProblemData`] messages.
pub fn decode_problem(header: v1::Problem, pieces: &[Bytes]) -> Result<Problem, Invalid> {
    let mut reader = ProblemReader::new(header)?;
    for piece in pieces {
        let data = v1::ProblemData::decode(piece.clone());
        reader.push(data.map_err(|_| Error::Undecodable("problem"))?)?;
    }
    reader.finish()
}

/// Joins the pieces of a problem. It never holds more than it was sent, or than the header allows.
#[derive(Debug)]
pub struct ProblemReader {
    header: v1::Problem,
    size: usize,
    mask: Vec<u8>,
    weights: Vec<f64>,
    scaled_weights: Vec<u64>,
    shares: Vec<f64>,
}

impl ProblemReader {
    /// Refuses a header that no arrays could make valid.
    pub fn new(header: v1::Problem) -> Result<Self, Invalid> {
        let size = Domain::check_size(header.rows, header.cols)?;
        match header.parts.try_into().unwrap_or(usize::MAX) {
            0 => Err(Error::NoParts.into()),
            parts if parts > size => Err(Error::TooManyParts { parts, cells: size }.into()),
            _ => Ok(Self {
                header,
                size,
                mask: Vec::new(),
                weights: Vec::new(),
                scaled_weights: Vec::new(),
                shares: Vec::new(),
            }),
        }
    }

    /// The cells of the grid, active or not.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Takes the next piece.
    pub fn push(&mut self, data: v1::ProblemData) -> Result<(), Invalid> {
        append(&mut self.mask, &data.mask, self.size.div_ceil(8), "mask bytes")?;
        append(&mut self.weights, &data.weights, self.size, "weights")?;
        append(&mut self.scaled_weights, &data.scaled_weights, self.size, "scaled weights")?;
        append(&mut self.shares, &data.shares, self.header.parts as usize, "shares")?;
        if !self.weights.is_empty() && !self.scaled_weights.is_empty() {
            return Err(Invalid::message("send either weights or scaled weights, not both"));
        }
        Ok(())
    }

    /// Checks and builds the problem.
    pub fn finish(self) -> Result<Problem, Invalid> {
        let Self { header, size, mask, weights, scaled_weights, shares } = self;
        let (rows, cols) = (header.rows as usize, header.cols as usize);
        let mut domain = if mask.is_empty() {
            Domain::rectangle(rows, cols)?
        } else {
            Domain::from_mask(rows, cols, unpack_bits(&mask, size)?)?
        };
        if !weights.is_empty() {
            domain = domain.with_weights(&weights)?;
        } else if !scaled_weights.is_empty() {
            let decimals = header.weight_decimals.try_into().unwrap_or(i32::MAX);
            domain = domain.with_scaled_weights(scaled_weights, decimals)?;
        }
        let domain = domain.with_periodic(Periodic::along(header.periodic_x, header.periodic_y));
        let problem = Problem::new(domain, header.parts as usize)?.with_connected(header.connected);
        Ok(if shares.is_empty() { problem } else { problem.with_shares(&shares)? })
    }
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
