//! The true optimum of a tiny problem, by trying every partition that could still win.

use perix_core::Objective;

use crate::case::Case;
use crate::recount::count_pieces;

/// The least objective of any partition that keeps the rules; `None` if none does.
pub(crate) fn optimum(case: &Case) -> Option<u64> {
    let edges = case.edges();
    let mut earlier = vec![Vec::new(); case.weights.len()];
    let pairs = if case.objective == Objective::Halo { case.readings() } else { edges.clone() };
    for (a, b) in pairs.into_iter().filter(|(a, b)| a != b) {
        earlier[a.max(b)].push(a.min(b));
    }
    let mut search = Search {
        case,
        edges,
        earlier,
        allowed: case.allowed_loads(),
        labels: vec![-1; case.weights.len()],
        loads: vec![0; case.parts()],
        areas: vec![0; case.parts()],
        readers: vec![0; case.weights.len()],
        best: u64::MAX,
    };
    let needed = search.allowed.iter().map(|(min, _)| min).sum();
    let total: u64 = case.weights.iter().flatten().sum();
    search.place(&case.active(), 0, total.checked_sub(needed)?);
    (search.best < u64::MAX).then_some(search.best)
}

struct Search<'a> {
    case: &'a Case,
    edges: Vec<(usize, usize)>,
    /// Each cell's neighbours that are placed before it.
    earlier: Vec<Vec<usize>>,
    allowed: Vec<(u64, u64)>,
    labels: Vec<i32>,
    loads: Vec<u64>,
    areas: Vec<usize>,
    /// For each cell, a bit for each other part that reads it.
    readers: Vec<u32>,
    best: u64,
}

impl Search<'_> {
    /// `spare` is the load still to place, less what the parts lack of their least loads.
    fn place(&mut self, cells: &[usize], value: u64, spare: u64) {
        if value >= self.best {
            return;
        }
        let Some((&cell, rest)) = cells.split_first() else {
            if !self.case.connected || count_pieces(&self.edges, &self.labels).2 {
                self.best = value;
            }
            return;
        };
        let (weight, shares) = (self.case.weights[cell].unwrap(), &self.case.shares);
        for part in 0..shares.len() {
            let (min, max) = self.allowed[part];
            let beyond_need = weight.saturating_sub(min.saturating_sub(self.loads[part]));
            // Empty parts of equal share are interchangeable.
            let is_twin = |other: usize| self.areas[other] == 0 && shares[other] == shares[part];
            if self.loads[part] + weight > max
                || beyond_need > spare
                || (self.areas[part] == 0 && (0..part).any(is_twin))
            {
                continue;
            }
            self.labels[cell] = part as i32;
            self.loads[part] += weight;
            self.areas[part] += 1;
            let (readers, mut cut) = (self.readers.clone(), value);
            for &other in self.earlier[cell].iter().filter(|&&it| self.labels[it] != part as i32) {
                self.readers[other] |= 1 << part;
                self.readers[cell] |= 1 << self.labels[other];
                cut += 1;
            }
            let halo = self.readers.iter().map(|parts| u64::from(parts.count_ones())).sum();
            self.place(
                rest,
                if self.case.objective == Objective::Halo { halo } else { cut },
                spare - beyond_need,
            );
            self.readers = readers;
            self.loads[part] -= weight;
            self.areas[part] -= 1;
        }
    }
}
