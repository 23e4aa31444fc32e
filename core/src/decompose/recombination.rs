//! Crossover: where two individuals enclose nearly the same region, one takes the other's filling.

use std::cmp::Reverse;

use crate::base::{DisjointSets, Random};
use crate::partition::{Adjacency, Borders, Partition};
use crate::presets::patches::TYING_OVERLAP;
use crate::problem::Problem;

/// The groups of `own` parts that as many parts of `donor` nearly cover, with less border. Those
/// that promise most come first.
pub(crate) fn shared_regions(
    own: &Partition,
    adjacency: &Adjacency,
    donor: &Partition,
    random: &mut Random,
) -> Vec<Vec<u32>> {
    // Our parts come first, and then the donor's.
    let parts = own.parts() as u32;
    let (mut overlaps, mut cells) = (Borders::new(2 * own.parts()), vec![0; own.parts()]);
    own.overlay(donor, |piece, part| {
        overlaps.add(piece.part, parts + part, piece.width() as u32);
        cells[piece.part as usize] += piece.width();
    });
    let (mut sets, least) = (DisjointSets::new(2 * own.parts()), random.within(TYING_OVERLAP));
    for (part, other, shared) in overlaps.into_sorted() {
        if f64::from(shared) > least * cells[part as usize] as f64 {
            sets.join(part as usize, other as usize);
        }
    }
    let (region_of, count) = sets.into_numbers();
    // Each region's own parts, the donor's, and the border that they would save.
    let (mut regions, donated) = (vec![(Vec::new(), 0, 0); count], donor.adjacency());
    for part in 0..parts {
        let region = &mut regions[region_of[part as usize] as usize];
        region.0.push(part);
        region.2 += adjacency.cut_of(part) as i64;
        let region = &mut regions[region_of[(parts + part) as usize] as usize];
        region.1 += 1;
        region.2 -= donated.cut_of(part) as i64;
    }
    regions.retain(|(members, others, gain)| members.len() == *others && *others > 1 && *gain > 0);
    regions.sort_by_key(|region| Reverse(region.2));
    regions.into_iter().map(|region| region.0).collect()
}

/// A layout of a patch from the donor's labels on it, not yet balanced. The donor's parts that
/// cover most of it stay, and the others go to a neighbour. `None` if there are too few.
pub(super) fn adopt(problem: &Problem, donor: &Partition) -> Option<Partition> {
    let mut labels: Vec<u32> = donor.runs().iter().map(|run| run.part).collect();
    labels.sort_unstable();
    labels.dedup();
    let donor =
        donor.relabelled(labels.len(), |part| labels.partition_point(|&it| it < part) as u32);
    let (loads, adjacency) = (donor.loads(problem.domain()), donor.adjacency());
    let mut givers: Vec<usize> = (0..labels.len()).collect();
    givers.sort_by_key(|&giver| Reverse(loads[giver]));
    let mut takers: Vec<u32> = (0..problem.parts() as u32).collect();
    takers.sort_by_key(|&part| Reverse(problem.quota(part as usize).max));

    let mut part_of = vec![None; labels.len()];
    givers.iter().zip(&takers).for_each(|(&giver, &taker)| part_of[giver] = Some(taker));
    for &giver in givers.get(takers.len()..)? {
        let placed = adjacency.of(giver as u32).iter();
        let placed = placed.filter_map(|&(other, length)| Some((length, part_of[other as usize]?)));
        part_of[giver] = placed.max().map(|(_, part)| part);
    }
    Some(donor.relabelled(problem.parts(), |giver| part_of[giver as usize].unwrap_or(0)))
}
