//! Rectangles and blocks through the whole search, recounted cell by cell.

use std::sync::Arc;
use std::time::Duration;

use perix_core::Layout::{self, Boxes, Free, Jagged, Tensor};
use perix_core::{
    Block, Cancel, Domain, Effort, Error, Fold, Method, Objective, Outcome, Partition, Periodic,
    Problem, Rectangle, Search, Solution, Task, check, solve,
};
use proptest::prelude::*;

use crate::{ocean, options, rectangle};

fn quick(problem: &Problem) -> Result<Solution, Error> {
    solve(problem.clone(), options(Method::Auto, Effort::Fast))
}

fn coast(parts: usize, layout: Layout) -> Problem {
    Problem::new(ocean(), parts).unwrap().with_layout(layout)
}

/// Each part's load, once its rectangles are found to be apart and to hold just its cells.
fn recount(problem: &Problem, partition: &Partition) -> Vec<f64> {
    let (domain, labels) = (problem.domain(), partition.labels());
    let (mut is_covered, mut loads) = (vec![false; labels.len()], vec![0.0; problem.parts()]);
    for it in partition.rectangles().unwrap() {
        let sides = [it.rows, it.cols, it.layers];
        let axes = 2 + usize::from(domain.layers() > 1);
        assert!(sides[..axes].iter().all(|&side| side as usize >= problem.min_size()));
        for at in 0..it.layers * it.rows * it.cols {
            let (layer, row) = (it.layer + at / it.cols / it.rows, it.row + at / it.cols % it.rows);
            let row = layer as usize * domain.layer_rows() + row as usize;
            let cell = row * domain.cols() + (it.col + at % it.cols) as usize;
            assert!(!std::mem::replace(&mut is_covered[cell], true));
            assert!([-1, it.rank as i32].contains(&labels[cell]));
            loads[it.rank as usize] += match labels[cell] {
                -1 => problem.inactive_cost(),
                _ => domain.weights().map_or(1, |weights| weights[cell]) as f64,
            };
        }
    }
    assert!(labels.iter().zip(is_covered).all(|(&label, is_covered)| is_covered || label < 0));
    loads
}

/// A sea or a volume with round islands.
fn domains() -> impl Strategy<Value = Domain> {
    let sizes = (prop_oneof![3 => Just(1usize), 1 => 4..9usize], 10..26usize, 10..34usize);
    let islands = prop::collection::vec((0..8usize, 0..26usize, 0..34usize, 1..7usize), 0..7);
    (sizes, islands, 0..4, any::<bool>()).prop_map(
        |((layers, rows, cols), islands, edges, is_weighted)| {
            let is_sea = |cell: usize| {
                let is_far = |&(z, y, x, radius): &(usize, usize, usize, usize)| {
                    let steps = [
                        (cell / cols / rows, z % layers),
                        (cell / cols % rows, y),
                        (cell % cols, x),
                    ];
                    steps.iter().map(|(a, b)| a.abs_diff(*b).pow(2)).sum::<usize>()
                        > radius * radius
                };
                cell < 2 * cols || islands.iter().all(is_far)
            };
            let cells = 0..layers * rows * cols;
            let full = if layers > 1 {
                Domain::volume(layers, rows, cols)
            } else {
                Domain::rectangle(rows, cols)
            };
            let mut domain = full.unwrap().with_mask(cells.clone().map(is_sea).collect()).unwrap();
            if is_weighted {
                domain = domain
                    .with_weights(&Vec::from_iter(cells.map(|it| (1 + it % 7) as f64)))
                    .unwrap();
            }
            let periodic = Periodic::along_xyz(edges > 0, edges == 2, edges == 2 && layers > 1);
            domain.with_periodic(periodic).with_fold(if edges == 3 {
                Fold::Last
            } else {
                Fold::None
            })
        },
    )
}

fn problems() -> impl Strategy<Value = Problem> {
    (domains(), 1..9usize, any::<[bool; 4]>()).prop_map(
        |(domain, parts, [shares, nodes, halo, slack])| {
            let mut problem = Problem::new(domain, parts).unwrap();
            if shares {
                problem = problem
                    .with_shares(&Vec::from_iter((0..parts).map(|it| 1.0 + (it % 2) as f64)))
                    .unwrap();
            }
            problem = if nodes { problem.with_per_node(3).unwrap() } else { problem };
            problem = if slack { problem.with_imbalance(12.0).unwrap() } else { problem };
            problem.with_objective(if halo { Objective::Halo } else { Objective::Cut })
        },
    )
}

/// Each load's excess over its share, and that share.
fn excesses(problem: &Problem, loads: &[f64]) -> Vec<(f64, f64)> {
    let shares = problem.shares().map_or(vec![1.0; loads.len()], <[f64]>::to_vec);
    let unit = loads.iter().sum::<f64>() / shares.iter().sum::<f64>();
    loads.iter().zip(shares).map(|(load, share)| (load - unit * share, unit * share)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, failure_persistence: None, ..Default::default() })]

    #[test]
    fn rectangles_keep_every_rule(
        problem in problems(),
        layout in prop::sample::select(vec![Boxes, Jagged, Tensor]),
        cost in prop::sample::select(vec![0.0, 0.0, 0.5]),
        min_size in 1..4usize,
    ) {
        prop_assume!(layout != Jagged || problem.domain().layers() == 1);
        let problem = problem.with_layout(layout).with_inactive_cost(cost)?.with_min_size(min_size)?;
        let Solution { partition, report, .. } = match quick(&problem) {
            Err(Error::ToleranceNotMet { least, .. }) if least > 12.0 => return Ok(()),
            Err(Error::NoRectangles { .. } | Error::NoTensor { .. }) if layout == Tensor => return Ok(()),
            found => found?,
        };
        let (loads, figures) = (recount(&problem, &partition), report.figures);
        let percents = excesses(&problem, &loads).into_iter().map(|(excess, share)| 100.0 * excess / share);
        prop_assert!((percents.fold(0.0, f64::max) - figures.imbalance_percent).abs() < 1e-6);
        prop_assert_eq!(loads.iter().copied().fold(0.0, f64::max), figures.max_load);
        prop_assert_eq!(figures.keeps_layout, Some(true));
        prop_assert!(problem.imbalance() == 0.0 || figures.balanced);
        prop_assert_eq!(&check(&problem, &partition)?, &figures);

        // Labels alone say nothing of the inactive cells, so those may differ.
        let labels = Partition::from_labels(problem.domain(), problem.parts(), &partition.labels())?;
        recount(&problem, &problem.lay_out(labels.clone()));
        prop_assert!(cost > 0.0 || check(&problem, &labels)? == figures);
    }

    #[test]
    fn blocks_stay_whole_and_within_one_of_their_share(
        problem in problems(),
        (layers, rows, cols) in (1..4usize, 1..4usize, 1..4usize),
        layout in prop::sample::select(vec![Free, Free, Boxes]),
    ) {
        let layers = layers.min(problem.domain().layers());
        let problem = problem.with_layout(layout).with_block(Block::new(rows, cols).with_layers(layers));
        prop_assume!(problem.is_ok());
        let (problem, sides) = (problem?, [layers, rows, cols].map(|side| side as u32));
        let Solution { partition, report, .. } = match quick(&problem) {
            Err(Error::ToleranceNotMet { .. }) if layout == Boxes => return Ok(()),
            found => found?,
        };
        let is_aligned = |it: &Rectangle| [it.layer, it.row, it.col].iter().zip(sides).all(|(at, side)| at % side == 0);
        prop_assert!(partition.rectangles().unwrap().iter().all(is_aligned));
        prop_assert_eq!(report.figures.keeps_layout, Some(true));
        let loads = recount(&problem, &partition);
        let heaviest = if problem.domain().weights().is_some() { 7 } else { 1 } * layers * rows * cols;
        for (excess, share) in excesses(&problem, &loads).into_iter().filter(|_| layout == Free) {
            prop_assert!(excess <= (heaviest as f64).max(share * problem.imbalance() / 100.0 + 1e-6));
        }
    }
}

#[test]
fn a_layout_that_is_sent_checked_and_resumed_gives_the_same_bytes() {
    let blocks = coast(24, Free).with_block(Block::new(6, 10)).unwrap();
    for problem in
        [coast(6, Boxes), coast(6, Jagged).with_min_size(8).unwrap(), blocks].map(Arc::new)
    {
        let mut options = options(Method::Auto, Effort::Fast);
        options.generations = Some(2);
        let (mut search, mut lies) = (Search::new(problem.clone(), options.clone()).unwrap(), 0);
        assert_eq!(
            search.solution(Duration::ZERO).unwrap().report.figures.keeps_layout,
            Some(true)
        );
        while !search.is_finished() {
            let run = |(number, task): (usize, &Task)| {
                let done =
                    Task::decode(&task.encode()).unwrap().run(search.problem(), &Cancel::new());
                let outcome = Outcome::decode(&done.unwrap().encode()).unwrap();
                assert_eq!(search.verify(number, &outcome), Ok(()));
                lies += outcome
                    .falsified()
                    .map_or(0, |lie| search.verify(number, &lie).map(drop).map_or(1, |()| -99));
                outcome
            };
            let outcomes = search.tasks().iter().enumerate().map(run).collect();
            search.absorb(outcomes);
            search =
                Search::resume(problem.clone(), options.clone(), &search.checkpoint()).unwrap();
        }
        let solved = solve(problem.clone(), options.clone()).unwrap();
        assert!(lies > 0 && search.best() == Some(&solved.partition));
        assert_eq!(search.progress().edge_cut, Some(solved.report.figures.edge_cut));

        // After an upgrade, only the labels are left.
        let labels =
            Partition::from_labels(problem.domain(), problem.parts(), &solved.partition.labels());
        let resumed = Search::resume_from(problem, options, labels.unwrap(), 2).unwrap();
        assert_eq!(resumed.progress().edge_cut, search.progress().edge_cut);
    }
}

#[test]
fn optimal_needs_a_proof_for_the_problem_as_posed() {
    let is_optimal = |problem: Problem| quick(&problem).unwrap().report.figures.optimal;
    assert!(is_optimal(rectangle(30, 50, 15).with_layout(Boxes)));
    assert!(is_optimal(rectangle(30, 50, 15).with_layout(Tensor).with_min_size(10).unwrap()));
    // These loads of 3, 3 and 2 meet the bound, but it does not cover all with none above 3.
    assert!(!is_optimal(rectangle(1, 8, 3).with_layout(Boxes)));
    assert!(!is_optimal(rectangle(30, 50, 15).with_block(Block::new(5, 5)).unwrap()));
}

#[test]
fn a_tolerance_that_cannot_be_met_names_one_that_can() {
    for tolerance in [0.0, 0.5] {
        let Err(Error::ToleranceNotMet { least, .. }) =
            quick(&coast(8, Tensor).with_imbalance(tolerance).unwrap())
        else {
            panic!("{tolerance} % was met");
        };
        let figures =
            quick(&coast(8, Tensor).with_imbalance(least).unwrap()).unwrap().report.figures;
        assert!(figures.balanced && figures.imbalance_percent > least - 0.01);
    }
}

#[test]
fn nodes_lower_the_halo_between_them() {
    for layout in [Boxes, Jagged] {
        let with_nodes = coast(60, layout).with_per_node(12).unwrap();
        let between = |problem| {
            check(&with_nodes, &quick(problem).unwrap().partition).unwrap().node_halo_cells
        };
        assert!(between(&with_nodes) < between(&coast(60, layout)), "{layout}");
    }
}

#[test]
fn a_check_names_what_breaks_the_layout() {
    let fault = |problem: Problem, rows: [&[u8; 4]; 4]| {
        let labels = Vec::from_iter(rows.iter().flat_map(|row| row.map(|it| i32::from(it - b'0'))));
        let partition = Partition::from_labels(problem.domain(), 4, &labels).unwrap();
        let fault = problem.check_layout(&partition).err().map(|it| it.to_string());
        assert_eq!(check(&problem, &partition).unwrap().keeps_layout, Some(fault.is_none()));
        fault.unwrap_or_default()
    };
    let grid = |layout| rectangle(4, 4, 4).with_layout(layout);
    let (bands, stacks) =
        ([b"0111", b"0111", b"2233", b"2233"], [b"0011", b"2211", b"2233", b"2233"]);
    assert_eq!(fault(grid(Tensor), [b"3311", b"3311", b"0022", b"0022"]), "");
    assert_eq!(fault(grid(Jagged), bands) + &fault(grid(Boxes), stacks), "");
    assert!(fault(grid(Tensor), bands).contains("tensor"));
    assert!(fault(grid(Jagged), stacks).contains("jagged"));
    assert!(
        fault(grid(Boxes), [b"0011", b"0111", b"2233", b"2233"])
            .contains("0 and 1 overlap at row 0, column 1")
    );
    assert!(fault(grid(Boxes).with_min_size(2).unwrap(), bands).contains("sides of 2"));
    assert!(fault(grid(Boxes).with_imbalance(49.0).unwrap(), bands).contains("part 1 is above"));
    let blocks = |rows, cols| grid(Free).with_block(Block::new(rows, cols)).unwrap();
    assert!(fault(blocks(2, 2), bands).contains("share the block at row 0, column 0"));
    assert_eq!(fault(blocks(2, 1), bands), "");
    assert!(fault(blocks(1, 1), bands).contains("part 1 is more than a block"));
}

#[test]
fn settings_that_cannot_work_are_refused_by_name() {
    let refusal = |problem: Result<Problem, Error>| {
        let error = problem.and_then(|problem| quick(&problem)).unwrap_err();
        assert!(error.is_bad_input());
        error.to_string()
    };
    let (grid, volume) = (rectangle(10, 12, 13), Problem::new(Domain::volume(4, 4, 4).unwrap(), 2));
    let boxes = || grid.clone().with_layout(Boxes);
    for (problem, words) in [
        (boxes().with_min_size(4), "at most 6"),
        (boxes().with_min_size(usize::MAX), "at most 0"),
        (boxes().with_inactive_cost(f64::NAN), "inactive cost"),
        (Ok(boxes().with_connected(true)), "connected"),
        (Ok(boxes().with_layout(Tensor)), "13 parts"),
        (boxes().with_block(Block::new(2, 2)).and_then(|it| it.with_min_size(2)), "blocks"),
        (grid.clone().with_min_size(2), "rectangles"),
        (grid.clone().with_block(Block::new(4, 4)), "9 blocks"),
        (grid.clone().with_block(Block::new(0, 4)), "0x4"),
        (grid.clone().with_block(Block::new(2, 2).with_layers(2)), "2-D"),
        (volume.map(|it| it.with_layout(Jagged)), "jagged"),
    ] {
        assert!(refusal(problem).contains(words), "{words}");
    }
}
