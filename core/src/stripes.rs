//! Stripes of one height, filled column by column.

use crate::{Partition, Problem};

pub(crate) fn snake(problem: &Problem, height: usize) -> Partition {
    let domain = problem.domain();
    let (rows, cols, targets) = (domain.rows(), domain.cols(), problem.target_loads());
    let mut labels = vec![0; rows * cols];
    let (mut part, mut load, mut goal) = (0, 0, targets[0]);
    for (band, top) in (0..rows).step_by(height).enumerate() {
        for step in 0..cols {
            let col = if band % 2 == 0 { step } else { cols - 1 - step };
            for cell in (top..rows.min(top + height)).map(|row| row * cols + col) {
                if load >= goal && part + 1 < targets.len() {
                    part += 1;
                    goal += targets[part];
                }
                labels[cell] = part as u32;
                load += domain.weight(cell);
            }
        }
    }
    Partition::from_fn(domain, problem.parts(), |cell| labels[cell])
}
