//! The halo plan and the METIS graph.

use std::collections::{BTreeMap, BTreeSet};

use perix_core::{Domain, Fold, Partition, Periodic, Problem, Stencil};
use perix_formats::frame::Frame;
use perix_formats::write::{Export, Format};
use serde_json::{Value, json};

use crate::Case;

fn plan(case: &Case) -> Value {
    serde_json::from_str(&case.text(Format::HaloPlan)).unwrap()
}

#[test]
fn a_plan_keeps_its_keys() {
    let case = Case::new(4, vec![0, 1, -1, 0], Periodic::X);
    let expected = json!({
        "format": "perix-halo-plan", "version": 1, "rows": 1, "cols": 4,
        "periodic": {"x": true, "y": false},
        "parts": [
            {"part": 0, "cells": 2, "box": {"row": 0, "col": 3, "rows": 1, "cols": 2},
             "runs": [[0, 0, 1], [0, 3, 4]],
             "neighbours": [{"part": 1, "send": [[0, 0]], "receive": [[0, 1]]}]},
            {"part": 1, "cells": 1, "box": {"row": 0, "col": 1, "rows": 1, "cols": 1},
             "runs": [[0, 1, 2]],
             "neighbours": [{"part": 0, "send": [[0, 1]], "receive": [[0, 0]]}]},
        ],
    });
    assert_eq!(plan(&case), expected);
}

#[test]
fn each_cell_goes_once_to_each_part_that_touches_it() {
    for case in Case::random(300) {
        let cols = case.domain.cols();
        let mut sent: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (cell, other) in case.sides() {
            let route = (case.labels[cell], case.labels[other]);
            sent.entry(route).or_default().insert([cell / cols, cell % cols]);
        }
        let plan = plan(&case);
        for part in 0..case.partition.parts() as i32 {
            let routes = sent.iter().filter(|((from, to), _)| *from == part && *to != part);
            let expected = routes.map(|(&(_, to), cells)| {
                json!({"part": to, "send": cells, "receive": sent[&(to, part)]})
            });
            assert_eq!(plan["parts"][part as usize]["neighbours"], Value::from_iter(expected));
        }
    }
}

#[test]
fn boxes_are_the_smallest_that_hold_their_parts() {
    for case in Case::random(300) {
        let (rows, cols) = (case.domain.rows(), case.domain.cols());
        let periodic = case.domain.periodic();
        for (part, entry) in (0..).zip(plan(&case)["parts"].as_array().unwrap()) {
            let cells: Vec<_> = (0..rows * cols).filter(|&at| case.labels[at] == part).collect();
            assert_eq!(entry["cells"], cells.len());
            if cells.is_empty() {
                assert!(entry["box"].is_null());
                continue;
            }
            for (axis, length, stride, wraps) in
                [("row", rows, cols, periodic.y()), ("col", cols, 1, periodic.x())]
            {
                let places = || cells.iter().map(|cell| cell / stride % length);
                let needed = |start| places().map(|at| (at + length - start) % length + 1).max();
                let starts = if wraps { 0..length } else { 0..places().min().unwrap() + 1 };
                let least = starts.map(needed).min().unwrap();
                assert_eq!(entry["box"][format!("{axis}s")], least.unwrap());
                assert_eq!(needed(entry["box"][axis].as_u64().unwrap() as usize), least);
            }
        }
    }
}

fn numbers(case: &Case, format: Format) -> Vec<Vec<usize>> {
    let line = |line: &str| line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    case.text(format).lines().map(line).collect()
}

#[test]
fn the_graph_has_every_side_and_the_part_file_follows_its_order() {
    for case in Case::random(300) {
        let cells: Vec<_> = (0..case.labels.len()).filter(|&cell| case.labels[cell] >= 0).collect();
        let parts: Vec<_> = cells.iter().map(|&cell| [case.labels[cell] as usize]).collect();
        assert_eq!(numbers(&case, Format::MetisParts), parts);

        let graph = numbers(&case, Format::MetisGraph);
        let has_edge_weights = graph[0].get(2) == Some(&1);
        let (mut sides, mut ends) = (Vec::new(), 0);
        for (&cell, line) in cells.iter().zip(&graph[1..]) {
            for edge in line.chunks(1 + usize::from(has_edge_weights)) {
                sides.extend(vec![(cell, cells[edge[0] - 1]); *edge.get(1).unwrap_or(&1)]);
                ends += 1;
            }
        }
        assert_eq!((graph.len() - 1, &graph[0][..2]), (cells.len(), &[cells.len(), ends / 2][..]));
        let mut expected = case.sides();
        expected.sort_unstable();
        sides.sort_unstable();
        assert_eq!(sides, expected);
    }
}

/// A small volume with any seams, and a few scattered parts.
fn volume(random: &mut fastrand::Rng) -> Case {
    let [layers, rows, cols] = [1, 2, 1].map(|least| random.usize(least..5));
    let mut labels: Vec<_> = (0..layers * rows * cols).map(|_| random.i32(-1..2)).collect();
    labels[..2].copy_from_slice(&[0, 1]);
    let fold = [Fold::None, Fold::First, Fold::Last][random.usize(..3)];
    let periodic =
        Periodic::along_xyz(random.bool(), fold == Fold::None && random.bool(), random.bool());
    let domain =
        Domain::volume(layers, rows, cols).unwrap().with_periodic(periodic).with_fold(fold);
    let domain = domain.with_mask(labels.iter().map(|&label| label >= 0).collect()).unwrap();
    Case { partition: Partition::from_labels(&domain, 2, &labels).unwrap(), domain, labels }
}

#[test]
fn a_volume_s_graph_and_plan_have_the_cut_and_the_halo_of_its_figures() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in (0..300).map(|_| volume(&mut random)) {
        let problem = Problem::new(case.domain.clone(), 2).unwrap().with_stencil(Stencil::D3q19);
        let problem = problem.with_halo_width(2).unwrap();
        let figures = perix_core::check(&problem, &case.partition).unwrap();

        let (graph, parts) =
            (numbers(&case, Format::MetisGraph), numbers(&case, Format::MetisParts));
        let numbers_per_edge = 1 + usize::from(graph[0].get(2) == Some(&1));
        let mut cut_ends = 0;
        for (line, part) in graph[1..].iter().zip(&parts) {
            let cut = line.chunks(numbers_per_edge).filter(|edge| parts[edge[0] - 1] != *part);
            cut_ends += cut.map(|edge| *edge.get(1).unwrap_or(&1) as u64).sum::<u64>();
        }
        assert_eq!(cut_ends, 2 * figures.edge_cut);

        let frame = Frame::default();
        let export =
            Export::new(&case.domain, &case.partition, &frame).unwrap().for_problem(&problem);
        let plan: Value =
            serde_json::from_slice(&export.to_bytes(Format::HaloPlan).unwrap()).unwrap();
        assert_eq!([&plan["version"], &plan["layers"]], [2, case.domain.layers()]);
        let mut sent = 0;
        for part in 0..2 {
            let [ours, theirs] = [part, 1 - part].map(|it| &plan["parts"][it]["neighbours"][0]);
            assert_eq!(ours["send"], theirs["receive"]);
            for cell in ours["send"].as_array().into_iter().flatten() {
                let [layer, row, col]: [usize; 3] = serde_json::from_value(cell.clone()).unwrap();
                let cell = (layer * case.domain.layer_rows() + row) * case.domain.cols() + col;
                assert_eq!(case.labels[cell], part as i32);
                sent += 1;
            }
        }
        assert_eq!(sent, figures.halo_cells);
    }
}

#[test]
fn vertex_weights_fit_32_bits_and_keep_their_proportions() {
    let written = |weights: [f64; 3]| {
        let mut case = Case::from_fn(1, 3, |_, _| 0);
        case.domain = case.domain.with_weights(&weights).unwrap();
        numbers(&case, Format::MetisGraph)[1..].iter().map(|line| line[0]).collect::<Vec<_>>()
    };
    assert_eq!(written([10.0, 0.0, 30.0]), [10, 0, 30]);
    assert_eq!(written([0.5, 1.5, 0.25]), [2, 6, 1]);
    let rounded = written([1e14, 3e14, 1.0]);
    assert!(rounded.iter().sum::<usize>() < 1 << 31);
    assert!(rounded[1].abs_diff(3 * rounded[0]) <= 2 && rounded[0] > 1 << 20);
    assert_eq!(rounded[2], 1);
}
