//! Stripes in any direction, and one dimension up: slabs, cut into stripes, cut into parts.
//!
//! Each step orders a group's cells along one direction, and cuts them at even distances, moved to
//! the nearest whole part. For a star's halo, 2-D stripes run diagonally, which gives diamonds.

use super::{LoadOrder, Sequence, Variant};
use crate::base::{Meter, Random};
use crate::partition::{Partition, Run};
use crate::presets::stripes::STRETCHES;
use crate::problem::Problem;

/// Steps along z, y and x. That along x is 0 or 1.
type Direction = [i64; 3];

/// Parts that are balanced, unless a cell outweighs one. `None` if cancelled.
pub(super) fn lay(problem: &Problem, variant: Variant, meter: &mut Meter) -> Option<Partition> {
    let (domain, turns) = (problem.domain(), variant.orientation);
    let mut directions = match problem.dimensions() {
        2 => vec![[0, 1, 1], [0, -1, 1]],
        _ => vec![[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    };
    directions.rotate_left(usize::from(turns.transposed) + usize::from(turns.mirrored));
    let mut stretches = [1.0; 2];
    match variant.order {
        LoadOrder::Shuffled(seed) => {
            let mut random = Random::new(seed);
            stretches = stretches.map(|_| random.within(STRETCHES));
        }
        LoadOrder::LargerFirst => stretches[0] = STRETCHES.start,
        LoadOrder::LargerLast => stretches[0] = STRETCHES.end,
        LoadOrder::Spread => {}
    }
    stretches[directions.len() - 2] *= if variant.steps_from_right { STRETCHES.end } else { 1.0 };

    let sequence = Sequence::new(problem, LoadOrder::Spread);
    let whole = Partition::whole(domain).into_runs();
    let mut slicer = Slicer { problem, sequence, placed: 0, runs: Vec::new(), meter };
    slicer.slice(whole, 0..problem.parts(), &directions, &stretches, 1.0)?;
    slicer.runs.sort_unstable_by_key(|run| (run.row, run.start));
    Some(Partition::from_runs(domain, problem.parts(), slicer.runs))
}

struct Slicer<'a> {
    problem: &'a Problem,
    sequence: Sequence,
    /// The load of the parts that are finished, and their runs.
    placed: u64,
    runs: Vec<Run>,
    meter: &'a mut Meter,
}

impl Slicer<'_> {
    /// Shares `runs` among some parts of the sequence. They are `thickness` thick, in the product of
    /// the directions that are done.
    fn slice(
        &mut self,
        runs: Vec<Run>,
        parts: std::ops::Range<usize>,
        directions: &[Direction],
        stretches: &[f64],
        thickness: f64,
    ) -> Option<()> {
        let domain = self.problem.domain();
        if parts.len() == 1 || runs.is_empty() {
            self.placed += runs.iter().map(|run| run.load(domain)).sum::<u64>();
            let part = self.sequence.parts[parts.start];
            self.runs.extend(runs.into_iter().map(|run| Run { part, ..run }));
            return Some(());
        }
        self.meter.spend_on_runs(runs.len())?;
        let profile = Profile::new(self.problem, &runs, directions[0], self.placed);
        let (mut ends, levels) =
            (Vec::from_iter(parts.start + 1..=parts.end), profile.before.len() - 1);
        let length = levels as f64
            / (directions[0].iter().map(|step| step * step).sum::<i64>() as f64).sqrt();
        if directions.len() > 1 {
            let section = self.hull(&runs) as f64 / parts.len() as f64 / thickness;
            let side = libm::pow(section, 1.0 / directions.len() as f64) * stretches[0];
            let count = ((length / side).round() as usize).clamp(1, parts.len());
            let before = &self.sequence.before;
            let nearest = |load: u64| {
                let ends = before[parts.start..=parts.end].windows(2);
                parts.start + ends.take_while(|pair| pair[0].midpoint(pair[1]) < load).count()
            };
            ends = (1..count).map(|slab| nearest(profile.before[slab * levels / count])).collect();
            ends.push(parts.end);
            ends.retain(|&end| end > parts.start);
            ends.dedup();
        }
        let goals: Vec<u64> =
            ends[..ends.len() - 1].iter().map(|&end| self.sequence.before[end]).collect();
        let (mut start, thickness) = (parts.start, thickness * length / ends.len() as f64);
        for (piece, end) in profile.cut(self.problem, runs, &goals).into_iter().zip(ends) {
            self.slice(
                piece,
                start..end,
                &directions[1..],
                stretches.get(1..).unwrap_or_default(),
                thickness,
            )?;
            start = end;
        }
        Some(())
    }

    /// The room that cells take up. In a volume the solid between its pores counts too.
    fn hull(&self, runs: &[Run]) -> usize {
        if self.problem.dimensions() == 2 {
            return runs.iter().map(Run::width).sum();
        }
        runs.chunk_by(|a, b| a.row == b.row)
            .map(|line| (line[line.len() - 1].end - line[0].start) as usize)
            .sum()
    }
}

/// How the load of some runs lies along a direction.
struct Profile {
    direction: Direction,
    lowest: i64,
    /// The load before each level, and then after the last.
    before: Vec<u64>,
}

impl Profile {
    fn new(problem: &Problem, runs: &[Run], direction: Direction, placed: u64) -> Self {
        let mut profile = Self { direction, lowest: 0, before: Vec::new() };
        let ends = runs.iter().flat_map(|run| {
            [run.start, run.end - 1].map(|col| profile.height(problem, run.row, col))
        });
        let (lowest, highest) =
            ends.fold((i64::MAX, i64::MIN), |(low, high), at| (low.min(at), high.max(at)));
        profile.lowest = lowest;
        // The differences between the loads of successive levels.
        let (domain, mut steps) = (problem.domain(), vec![0i64; (highest - lowest) as usize + 2]);
        for run in runs {
            let level = profile.height(problem, run.row, run.start) as usize;
            let mut add = |level: usize, count: usize, load: u64| {
                steps[level] += load as i64;
                steps[level + count] -= load as i64;
            };
            match (direction[2], domain.weights()) {
                (0, _) => add(level, 1, run.load(domain)),
                (_, None) => add(level, run.width(), 1),
                (_, Some(all)) => (level..)
                    .zip(&all[run.cells(domain.cols())])
                    .for_each(|(at, &load)| add(at, 1, load)),
            }
        }
        let (mut load, mut sum) = (0, placed);
        let before = |step: i64| {
            load += step;
            sum += load as u64;
            sum - load as u64
        };
        Self { before: steps.into_iter().map(before).collect(), ..profile }
    }

    fn height(&self, problem: &Problem, row: u32, col: u32) -> i64 {
        let position = problem.domain().shape().position(row, col);
        (0..3).map(|axis| self.direction[axis] * i64::from(position[axis])).sum::<i64>()
            - self.lowest
    }

    /// The runs between successive `goals` of load. A level is shared out in row-major order.
    fn cut(mut self, problem: &Problem, runs: Vec<Run>, goals: &[u64]) -> Vec<Vec<Run>> {
        let domain = problem.domain();
        // The first level that reaches each goal. Those between two such lie wholly in one piece.
        let shared: Vec<usize> = goals
            .iter()
            .map(|&goal| self.before[1..].partition_point(|&load| load < goal))
            .collect();
        let mut pieces: Vec<Vec<Run>> = vec![Vec::new(); goals.len() + 1];
        for mut run in runs {
            while run.start < run.end {
                let level = self.height(problem, run.row, run.start) as usize;
                let piece = goals.partition_point(|&goal| goal <= self.before[level]);
                let next = shared.get(piece).map_or(usize::MAX, |&next| next.saturating_sub(level));
                let width = match (self.direction[2], domain.weights()) {
                    (0, _) if next > 0 => usize::MAX,
                    (0, None) => (goals[piece] - self.before[level]) as usize,
                    _ => next.max(1),
                };
                let taken = Run { end: run.start + width.min(run.width()) as u32, ..run };
                if next == 0 {
                    self.before[level] += taken.load(domain);
                }
                match pieces[piece]
                    .last_mut()
                    .filter(|last| (last.row, last.end) == (run.row, run.start))
                {
                    Some(last) => last.end = taken.end,
                    None => pieces[piece].push(taken),
                }
                run.start = taken.end;
            }
        }
        pieces
    }
}
