//! The search on known cases: the cuts that it must reach, and the rules of its state machine.

mod cuts;
mod halo;
mod layouts;
mod machine;
mod rules;
mod top_down;
mod volumes;

use perix_core::{Domain, Effort, Figures, Method, Options, Problem, Solution, solve};

/// The world's ocean at one degree.
fn ocean() -> Domain {
    let file = include_bytes!("../../../examples/ocean-1deg.npy");
    let cells = &file[file.len() - 180 * 360..];
    Domain::from_mask(180, 360, cells.iter().map(|&cell| cell != 0).collect()).unwrap()
}

/// The pores between overlapping spheres of radius 5, which fill about 70 % of a cube.
fn sphere_pack(side: usize) -> Domain {
    let (mut mask, mut state) = (vec![true; side.pow(3)], 1u64);
    let mut draw = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % side
    };
    for _ in 0..side.pow(3) / 400 {
        let centre = [(); 3].map(|()| draw());
        let near = |axis: usize| centre[axis].saturating_sub(5)..side.min(centre[axis] + 6);
        for (z, y, x) in
            near(0).flat_map(|z| near(1).flat_map(move |y| near(2).map(move |x| (z, y, x))))
        {
            let distance: usize =
                [z, y, x].iter().zip(centre).map(|(at, it)| at.abs_diff(it).pow(2)).sum();
            mask[(z * side + y) * side + x] &= distance > 25;
        }
    }
    Domain::volume(side, side, side).unwrap().with_mask(mask).unwrap()
}

fn figures(problem: Problem, effort: Effort) -> Figures {
    solved(problem, Method::Auto, effort).report.figures
}

fn rectangle(rows: usize, cols: usize, parts: usize) -> Problem {
    Problem::new(Domain::rectangle(rows, cols).unwrap(), parts).unwrap()
}

fn options(method: Method, effort: Effort) -> Options {
    let mut options = Options::default();
    (options.method, options.effort) = (method, effort);
    options
}

fn solved(problem: Problem, method: Method, effort: Effort) -> Solution {
    let solution = solve(problem, options(method, effort)).unwrap();
    assert!(solution.report.figures.balanced);
    solution
}
