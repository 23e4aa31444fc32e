//! Cuts a plain rectangle in two blocks, and stripes each its own way.

use crate::base::{Meter, Random};
use crate::initial::stripes::{self, Variant};
use crate::partition::{Partition, Run};
use crate::problem::{Problem, Subproblem};

/// Splits are drawn this many at a time, and the one with the shortest step is tried.
const DRAWS: usize = 6;

/// The best of the random splits that `work` pays for.
pub(crate) fn stripe_two_blocks(
    problem: &Problem,
    work: u64,
    random: &mut Random,
    meter: &mut Meter,
) -> Option<Partition> {
    let (domain, loads) = (problem.domain(), problem.target_loads());
    let until = meter.spent() + work;
    let mut best: Option<(u64, Partition)> = None;
    while problem.parts() > 1 && (best.is_none() || meter.spent() < until) {
        let by_columns = random.chance(0.5);
        let line = if by_columns { domain.rows() } else { domain.cols() };
        let splits = [(); DRAWS].map(|()| 1 + random.below(problem.parts() - 1));
        let splits = splits.map(|parts| (parts, loads[..parts].iter().sum::<u64>() as usize));
        let (near_parts, near_cells) =
            splits.into_iter().min_by_key(|(_, cells)| (cells % line).min(line - cells % line))?;

        let (mut near, mut far) = (Vec::new(), Vec::new());
        for row in 0..domain.rows() {
            let width = if by_columns {
                near_cells / line + usize::from(row < near_cells % line)
            } else {
                near_cells.saturating_sub(row * line).min(line)
            };
            near.extend((width > 0).then(|| Run::new(row, 0..width, 0)));
            far.extend((width < domain.cols()).then(|| Run::new(row, width..domain.cols(), 0)));
        }
        let members: Vec<u32> = (0..problem.parts() as u32).collect();
        let mut runs = stripe_block(problem, near, &members[..near_parts], work / 64, meter)?;
        runs.extend(stripe_block(problem, far, &members[near_parts..], work / 64, meter)?);
        runs.sort_by_key(|run| (run.row, run.start));
        let partition = Partition::from_runs(domain, problem.parts(), runs);
        meter.spend(2 * domain.cells() as u64)?;
        let cut = partition.edge_cut();
        best = best.filter(|best| best.0 <= cut).or(Some((cut, partition)));
    }
    best.map(|(_, partition)| partition)
}

fn stripe_block(
    problem: &Problem,
    cells: Vec<Run>,
    members: &[u32],
    allowance: u64,
    meter: &mut Meter,
) -> Option<Vec<Run>> {
    let outline = Partition::from_runs(problem.domain(), members.len(), cells);
    let window = Subproblem::new(problem, &outline, members)?;
    let variants = Variant::all(&window.problem).into_iter().take(4);
    let layouts: Option<Vec<_>> = variants
        .map(|variant| stripes::decompose(&window.problem, variant, allowance, meter))
        .collect();
    let best = layouts?.into_iter().min_by_key(Partition::edge_cut)?;
    Some(window.export_as(&best, members))
}
