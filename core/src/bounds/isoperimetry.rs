//! The shortest border that a given number of cells can have in a grid.

use crate::grid::Domain;

/// ⌈2√area⌉: the least height plus width of a box that holds `area` cells.
pub(crate) fn semi_perimeter(area: u64) -> u64 {
    (4 * area).checked_sub(1).map_or(0, |below| below.isqrt() + 1)
}

/// The same within `rows` × `cols`, where a narrow grid forces a long box (Lemma 1).
fn semi_perimeter_within(area: u64, rows: u64, cols: u64) -> u64 {
    let narrow = rows.min(cols);
    if narrow * narrow < area { narrow + area.div_ceil(narrow) } else { semi_perimeter(area) }
}

/// The rows or the columns of a grid, and what each adds to the border of a set that meets it.
#[derive(Clone, Copy)]
struct Lines {
    length: u64,
    cost: u64,
    /// A line that lies wholly in the set adds nothing.
    free_if_full: bool,
}

/// A way to measure a set's border, line by line.
pub(super) struct Border {
    rows: Lines,
    cols: Lines,
}

impl Border {
    /// Counts the sides that face no cell of the set.
    pub(crate) fn perimeter(domain: &Domain) -> Self {
        Self::of(domain, |length, wraps| Lines { length, cost: 2, free_if_full: wraps })
    }

    /// Counts the sides that face a cell outside the set. Holds only if all cells are active.
    pub(crate) fn cut(domain: &Domain) -> Self {
        Self::of(domain, |length, wraps| Lines {
            length,
            cost: 1 + u64::from(wraps),
            free_if_full: true,
        })
    }

    fn of(domain: &Domain, lines: impl Fn(u64, bool) -> Lines) -> Self {
        Self {
            rows: lines(domain.cols() as u64, domain.periodic().x()),
            cols: lines(domain.rows() as u64, domain.periodic().y()),
        }
    }

    /// No set of `fewest` to `most` cells has a shorter border.
    pub(crate) fn least(&self, fewest: u64, most: u64) -> u64 {
        let mut least = self.boxed(fewest);
        for (along, across) in [(self.rows, self.cols), (self.cols, self.rows)] {
            if along.free_if_full && most >= along.length {
                // A band: it meets every line across it, and may leave a line along it ragged.
                let ragged = fewest.next_multiple_of(along.length) > most;
                least = least.min(across.cost * along.length + along.cost * u64::from(ragged));
            }
        }
        if self.rows.free_if_full && self.cols.free_if_full {
            // Everything but a box.
            let grid = self.rows.length * self.cols.length;
            least = least.min(self.boxed(grid.saturating_sub(most)));
        }
        least
    }

    /// The least cost of h rows and w columns, where h × w is at least `area`.
    fn boxed(&self, area: u64) -> u64 {
        // Where one kind of line costs double, stretching the grid makes the costs equal.
        let unit = self.rows.cost.min(self.cols.cost);
        let (tall, wide) = (self.rows.cost / unit, self.cols.cost / unit);
        let (rows, cols) = (self.cols.length * tall, self.rows.length * wide);
        unit * semi_perimeter_within(area * tall * wide, rows, cols)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::Periodic;
    use crate::partition::Partition;

    /// For each area, the least perimeter and the least cut of all sets of cells.
    fn by_brute_force(domain: &Domain) -> Vec<(u64, u64)> {
        let (rows, cols, cells) = (domain.rows(), domain.cols(), domain.cells());
        let mut least = vec![(u64::MAX, u64::MAX); cells + 1];
        for set in 1..1u32 << cells {
            let mask = (0..cells).map(|cell| set >> cell & 1 == 1).collect();
            let alone = Domain::from_mask(rows, cols, mask).unwrap();
            let perimeter = alone.own_perimeter(*domain.shape());
            let cut = Partition::from_fn(domain, 2, |cell| set >> cell & 1).edge_cut();
            let best = &mut least[set.count_ones() as usize];
            *best = (best.0.min(perimeter), best.1.min(cut));
        }
        least
    }

    #[test]
    fn no_set_has_a_shorter_border_and_some_set_has_the_least_perimeter() {
        for (rows, cols) in [(1, 1), (1, 7), (6, 1), (2, 2), (2, 7), (6, 2), (3, 5), (4, 4)] {
            for periodic in [Periodic::None, Periodic::X, Periodic::Y, Periodic::Xy] {
                let domain = Domain::rectangle(rows, cols).unwrap().with_periodic(periodic);
                for (area, (perimeter, cut)) in (0..).zip(by_brute_force(&domain)).skip(1) {
                    let case = format!("{area} cells in {rows}x{cols}, periodic {periodic}");
                    assert_eq!(Border::perimeter(&domain).least(area, area), perimeter, "{case}");
                    assert!(Border::cut(&domain).least(area, area) <= cut, "{case}");
                }
            }
        }
    }
}
