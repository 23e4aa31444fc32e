//! METIS's graph files. The vertices are the active cells, in row-major order.

use std::io::{self, Write};

use perix_core::{Domain, Fold};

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
            put(vertex);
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
    blocks: Vec<(u64, u64)>,
}

impl<'a> Graph<'a> {
    const BLOCK: usize = u64::BITS as usize;

    fn new(domain: &'a Domain) -> Self {
        if domain.is_full() {
            return Self { domain, blocks: Vec::new() };
        }
        let mut blocks = vec![(0, 0u64); (domain.rows() * domain.cols()).div_ceil(Self::BLOCK)];
        for cell in active_cells(domain) {
            blocks[cell / Self::BLOCK].1 |= 1 << (cell % Self::BLOCK);
        }
        let mut counted = 0;
        for (before, bits) in &mut blocks {
            (*before, counted) = (counted, counted + u64::from(bits.count_ones()));
        }
        Self { domain, blocks }
    }

    /// A cell's number, from 1, if it is active.
    fn vertex(&self, cell: usize) -> Option<u64> {
        let bit = 1 << (cell % Self::BLOCK);
        self.blocks.get(cell / Self::BLOCK).map_or(Some(1 + cell as u64), |(before, bits)| {
            (bits & bit != 0).then(|| 1 + before + u64::from((bits & (bit - 1)).count_ones()))
        })
    }

    /// Gives each active cell with its neighbours, and the sides that it shares with each: two
    /// across a periodic axis of length 2, or between the ends of a folded row that wraps.
    fn for_each_vertex(
        &self,
        mut visit: impl FnMut(usize, &[(u64, u8)]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut neighbours: Vec<(u64, u8)> = Vec::new();
        for cell in active_cells(self.domain) {
            neighbours.clear();
            let others = adjacent(self.domain, cell).filter(|&other| other != cell);
            for vertex in others.filter_map(|other| self.vertex(other)) {
                match neighbours.iter_mut().find(|(known, _)| *known == vertex) {
                    Some((_, sides)) => *sides += 1,
                    None => neighbours.push((vertex, 1)),
                }
            }
            visit(cell, &neighbours)?;
        }
        Ok(())
    }
}

fn active_cells(domain: &Domain) -> impl Iterator<Item = usize> {
    let in_row = move |row| domain.spans(row).flatten().map(move |col| row * domain.cols() + col);
    (0..domain.rows()).flat_map(in_row)
}

/// The cells in front, above, to the left, to the right, below and behind. METIS's answer depends
/// on this order.
fn adjacent(domain: &Domain, cell: usize) -> impl Iterator<Item = usize> {
    let (rows, cols, periodic) = (domain.layer_rows(), domain.cols(), domain.periodic());
    let (layer, row, col) = (cell / cols / rows, cell / cols % rows, cell % cols);
    let at = |layer, row, col| (layer * rows + row) * cols + col;
    let [front, behind] =
        beside(layer, domain.layers(), periodic.z()).map(|z| Some(at(z?, row, col)));
    let [above, below] = beside(row, rows, periodic.y()).map(|y| Some(at(layer, y?, col)));
    let [left, right] = beside(col, cols, periodic.x()).map(|x| Some(at(layer, row, x?)));
    let across = |fold| (domain.fold() == fold).then(|| at(layer, row, cols - 1 - col));
    let (above, below) = (above.or(across(Fold::First)), below.or(across(Fold::Last)));
    [front, above, left, right, below, behind].into_iter().flatten()
}

/// The places before and after `at`, along an axis that may wrap round.
fn beside(at: usize, length: usize, wraps: bool) -> [Option<usize>; 2] {
    [
        at.checked_sub(1).or(wraps.then_some(length - 1)),
        Some(at + 1).filter(|&next| next < length).or(wraps.then_some(0)),
    ]
}
