//! METIS's graph files. The vertices are the active cells, in row-major order.

use std::io::{self, Write};

use perix_core::Domain;

/// METIS is usually built with 32-bit sums. This leaves room for every cell to be rounded up.
const MAX_TOTAL_WEIGHT: u64 = 1 << 30;

pub(super) fn write_graph(domain: &Domain, out: &mut impl Write) -> io::Result<()> {
    let graph = Graph::new(domain);
    let weights = domain.weights().map(Weights::new);
    let (mut ends, mut doubled) = (0u64, false);
    graph.for_each_vertex(|_, neighbours| {
        ends += neighbours.len() as u64;
        doubled |= neighbours.iter().any(|&(_, sides)| sides > 1);
        Ok(())
    })?;

    write!(out, "{} {}", domain.cells(), ends / 2)?;
    if weights.is_some() || doubled {
        write!(out, " 0{}{}", u8::from(weights.is_some()), u8::from(doubled))?;
    }
    writeln!(out)?;
    let (mut line, mut digits) = (Vec::new(), itoa::Buffer::new());
    graph.for_each_vertex(|cell, neighbours| {
        line.clear();
        let mut put = |number: u64| {
            line.extend_from_slice(digits.format(number).as_bytes());
            line.push(b' ');
        };
        if let Some(weights) = &weights {
            put(weights.of(cell));
        }
        for &(vertex, sides) in neighbours {
            put(vertex.into());
            if doubled {
                put(sides.into());
            }
        }
        line.pop();
        line.push(b'\n');
        out.write_all(&line)
    })
}

/// The domain's weights, as whole numbers small enough for METIS.
struct Weights<'a> {
    scaled: &'a [u64],
    divisor: u64,
}

impl<'a> Weights<'a> {
    fn new(scaled: &'a [u64]) -> Self {
        let total: u64 = scaled.iter().sum();
        if total <= MAX_TOTAL_WEIGHT {
            return Self { scaled, divisor: 1 };
        }
        // A common factor keeps the proportions exact, as it does for halves and tenths.
        let common =
            scaled.iter().fold(0, |common, &weight| greatest_common_divisor(weight, common));
        Self { scaled, divisor: common.max(total.div_ceil(MAX_TOTAL_WEIGHT)) }
    }

    fn of(&self, cell: usize) -> u64 {
        let weight = self.scaled[cell];
        ((weight + self.divisor / 2) / self.divisor).max(u64::from(weight > 0))
    }
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

struct Graph<'a> {
    domain: &'a Domain,
    /// The active cells before each multiple of [`Self::BLOCK`] cells, and which of the block's are.
    blocks: Vec<(u32, u64)>,
}

impl<'a> Graph<'a> {
    const BLOCK: usize = u64::BITS as usize;

    fn new(domain: &'a Domain) -> Self {
        let mut before = 0;
        let blocks = domain.mask().unwrap_or_default().chunks(Self::BLOCK).map(|block| {
            let bits = block.iter().rev().fold(0u64, |bits, &active| bits << 1 | u64::from(active));
            before += bits.count_ones();
            (before - bits.count_ones(), bits)
        });
        Self { domain, blocks: blocks.collect() }
    }

    /// An active cell's number, from 1.
    fn vertex(&self, cell: usize) -> u32 {
        1 + self.blocks.get(cell / Self::BLOCK).map_or(cell as u32, |(before, bits)| {
            before + (bits & ((1 << (cell % Self::BLOCK)) - 1)).count_ones()
        })
    }

    /// Gives each active cell with its neighbours, and the sides that it shares with each: two
    /// across a periodic axis of length 2.
    fn for_each_vertex(
        &self,
        mut visit: impl FnMut(usize, &[(u32, u8)]) -> io::Result<()>,
    ) -> io::Result<()> {
        let domain = self.domain;
        let (rows, cols) = (domain.rows(), domain.cols());
        let mut neighbours: Vec<(u32, u8)> = Vec::new();
        for cell in (0..rows * cols).filter(|&cell| domain.is_active(cell)) {
            neighbours.clear();
            for other in adjacent(domain, cell) {
                if other != cell && domain.is_active(other) {
                    let vertex = self.vertex(other);
                    match neighbours.iter_mut().find(|(known, _)| *known == vertex) {
                        Some((_, sides)) => *sides += 1,
                        None => neighbours.push((vertex, 1)),
                    }
                }
            }
            visit(cell, &neighbours)?;
        }
        Ok(())
    }
}

/// The cells above, to the left, to the right and below.
fn adjacent(domain: &Domain, cell: usize) -> impl Iterator<Item = usize> {
    let (cols, periodic) = (domain.cols(), domain.periodic());
    let (row, col) = (cell / cols, cell % cols);
    let [above, below] =
        beside(row, domain.rows(), periodic.y()).map(|row| Some(row? * cols + col));
    let [left, right] = beside(col, cols, periodic.x()).map(|col| Some(row * cols + col?));
    [above, left, right, below].into_iter().flatten()
}

/// The places before and after `at`, along an axis that may wrap round.
pub(super) fn beside(at: usize, length: usize, wraps: bool) -> [Option<usize>; 2] {
    [
        at.checked_sub(1).or(wraps.then_some(length - 1)),
        Some(at + 1).filter(|&next| next < length).or(wraps.then_some(0)),
    ]
}
