//! The graph of parts: which touch, and along how much border.

use super::Partition;

/// Two parts, the lower first, and the length of their border.
pub(crate) type Border = (u32, u32, u32);

/// Adds up stretches of border.
pub(crate) struct Borders {
    list: Vec<Border>,
    /// Stretches come row after row, so looking among a part's latest borders finds most repeats.
    latest: Vec<[u32; 3]>,
}

impl Borders {
    pub(crate) fn new(parts: usize) -> Self {
        Self { list: Vec::new(), latest: vec![[u32::MAX; 3]; parts] }
    }

    #[inline]
    pub(crate) fn add(&mut self, a: u32, b: u32, length: u32) {
        let (low, high) = (a.min(b), a.max(b));
        let latest = &mut self.latest[low as usize];
        for &known in &*latest {
            if let Some(border) = self.list.get_mut(known as usize).filter(|it| it.1 == high) {
                border.2 = border.2.saturating_add(length);
                return;
            }
        }
        *latest = [self.list.len() as u32, latest[0], latest[1]];
        self.list.push((low, high, length));
    }

    /// Each border once, sorted.
    pub(crate) fn into_sorted(mut self) -> Vec<Border> {
        self.list.sort_unstable_by_key(|&(low, high, _)| u64::from(low) << 32 | u64::from(high));
        self.list.dedup_by(|next, kept| {
            let is_repeat = (next.0, next.1) == (kept.0, kept.1);
            if is_repeat {
                kept.2 = kept.2.saturating_add(next.2);
            }
            is_repeat
        });
        self.list
    }
}

/// Each part's neighbours.
pub(crate) struct Adjacency {
    first: Vec<u32>,
    neighbours: Vec<(u32, u32)>,
}

impl Adjacency {
    pub(crate) fn new(parts: usize, borders: Borders) -> Self {
        let borders = borders.into_sorted();
        let mut first = vec![0; parts + 2];
        for &(low, high, _) in &borders {
            first[low as usize + 2] += 1;
            first[high as usize + 2] += 1;
        }
        (1..first.len()).for_each(|part| first[part] += first[part - 1]);
        let mut neighbours = vec![(0, 0); 2 * borders.len()];
        for (low, high, length) in borders {
            for (part, other) in [(low, high), (high, low)] {
                let next = &mut first[part as usize + 1];
                neighbours[*next as usize] = (other, length);
                *next += 1;
            }
        }
        Self { first, neighbours }
    }

    /// The parts that touch `part`, each with the length of their border.
    #[inline]
    pub(crate) fn of(&self, part: u32) -> &[(u32, u32)] {
        &self.neighbours[self.first[part as usize] as usize..self.first[part as usize + 1] as usize]
    }

    /// The cut edges that `part` has.
    pub(crate) fn cut_of(&self, part: u32) -> u64 {
        self.of(part).iter().map(|&(_, length)| u64::from(length)).sum()
    }
}

impl Partition {
    pub(crate) fn borders(&self) -> Borders {
        let mut borders = Borders::new(self.parts);
        self.for_each_border(|a, b, edges| borders.add(a, b, edges));
        borders
    }

    pub(crate) fn adjacency(&self) -> Adjacency {
        Adjacency::new(self.parts, self.borders())
    }

    /// Each pair of parts that touch, once, as (lower, higher), sorted.
    pub fn neighbour_pairs(&self) -> Vec<(u32, u32)> {
        self.borders().into_sorted().into_iter().map(|(low, high, _)| (low, high)).collect()
    }

    /// Each part's mean layer, row and column. A part that spans a periodic seam is not pulled apart.
    pub(crate) fn centres(&self) -> Vec<[f32; 3]> {
        let (sizes, wraps) = (self.shape.sizes(), self.shape.wraps());
        let laps =
            [0, 1, 2].map(|axis| if wraps[axis] { sizes[axis] as f32 } else { f32::INFINITY });
        let (mut centres, mut cells) = (vec![[0.0f32; 3]; self.parts], vec![0.0f32; self.parts]);
        for run in &self.runs {
            let (centre, cells) = (&mut centres[run.part as usize], &mut cells[run.part as usize]);
            let (width, is_first) = (run.width() as f32, *cells == 0.0);
            *cells += width;
            let [z, y, _] = self.shape.position(run.row, 0);
            let middle = [z as f32, y as f32, (run.start + run.end) as f32 / 2.0];
            for axis in 3 - self.shape.dimensions() as usize..3 {
                let step = middle[axis] - centre[axis];
                let is_across = !is_first && 2.0 * step.abs() > laps[axis];
                let step = if is_across { step - laps[axis].copysign(step) } else { step };
                centre[axis] += step * width / *cells;
            }
        }
        centres
    }
}
