//! One pass over the cells that minds nothing but the balance.

use crate::partition::Partition;
use crate::problem::Problem;

/// Fills bands of one height, back and forth. With equal shares the result is always balanced,
/// however heavy a cell is.
pub(super) fn snake(problem: &Problem) -> Partition {
    let domain = problem.domain();
    let (rows, cols, targets) = (domain.rows(), domain.cols(), problem.target_loads());
    let height = (domain.cells() / problem.parts()).isqrt();
    let mut order: Vec<usize> = (0..problem.parts()).collect();
    if !problem.has_equal_shares() {
        // The large parts come last, where they can make up for what the small ones overshot.
        order.sort_by_key(|&part| targets[part]);
    }

    let mut labels = vec![0; rows * cols];
    let (mut turn, mut load, mut given, mut goal) = (0, 0, 0, targets[order[0]]);
    let mut working_cells = domain.working_cells();
    for (band, top) in (0..rows).step_by(height).enumerate() {
        for col in (0..cols).map(|step| if band % 2 == 0 { step } else { cols - 1 - step }) {
            for cell in (top..rows.min(top + height)).map(|row| row * cols + col) {
                let (weight, quota, waiting) =
                    (domain.weight(cell), problem.quota(order[turn]), order.len() - 1 - turn);
                let is_full =
                    given >= goal || load + weight > quota.max || working_cells <= waiting;
                if weight > 0 && waiting > 0 && load >= quota.min && is_full {
                    (turn, load) = (turn + 1, 0);
                    goal += targets[order[turn]];
                }
                labels[cell] = order[turn] as u32;
                (load, given) = (load + weight, given + weight);
                working_cells -= usize::from(weight > 0);
            }
        }
    }
    Partition::from_fn(domain, problem.parts(), |cell| labels[cell])
}
