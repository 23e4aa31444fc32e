//! What one exchange of halo cells moves.

use crate::partition::{Borders, Partition};
use crate::problem::Problem;

pub(super) struct Traffic {
    pub cells: u64,
    pub between_nodes: u64,
    pub most_received: u64,
    pub messages: u64,
    pub most_neighbours: usize,
}

impl Traffic {
    pub(crate) fn count(problem: &Problem, partition: &Partition) -> Self {
        let (parts, mut between_nodes) = (problem.parts(), 0);
        let (mut received, mut pairs) = (vec![0; parts], Borders::new(parts));
        partition.for_each_halo(problem.stencil(), problem.halo_width(), |cells, reader| {
            received[reader as usize] += cells.width() as u64;
            if problem
                .per_node()
                .is_some_and(|size| cells.part as usize / size != reader as usize / size)
            {
                between_nodes += cells.width() as u64;
            }
            // A stencil is symmetric, so each message has an answer.
            if cells.part < reader {
                pairs.add(cells.part, reader, 0);
            }
        });
        let (cells, most_received) =
            (received.iter().sum(), received.into_iter().max().unwrap_or(0));
        let (pairs, mut neighbours) = (pairs.into_sorted(), vec![0u32; parts]);
        for &(a, b, _) in &pairs {
            neighbours[a as usize] += 1;
            neighbours[b as usize] += 1;
        }
        let most_neighbours = neighbours.into_iter().max().unwrap_or(0) as usize;
        Self {
            cells,
            between_nodes,
            most_received,
            messages: 2 * pairs.len() as u64,
            most_neighbours,
        }
    }
}
