//! Every answer is recounted cell by cell, and small ones are set against brute force.

use super::*;
use crate::base::{MILLISECOND, Random};
use crate::grid::{Domain, Periodic};

type Search = fn(&Request, &Cancel) -> Option<Tiling>;

fn bands(request: &Request, cancel: &Cancel) -> Option<Tiling> {
    jagged(request, &BandRules::default(), cancel)
}

fn boxes(request: &Request, cancel: &Cancel) -> Option<Tiling> {
    search(Layout::Boxes, request, &mut Meter::new(cancel))
}

fn tensor(request: &Request, cancel: &Cancel) -> Option<Tiling> {
    search(Layout::Tensor, request, &mut Meter::new(cancel))
}

const SEARCHES: [(&str, Search); 3] = [("boxes", boxes), ("jagged", bands), ("tensor", tensor)];

/// A sea with round islands.
fn islands(rows: usize, cols: usize, random: &mut Random) -> Domain {
    let mut mask = vec![true; rows * cols];
    for _ in 0..random.below(7) {
        let (y, x, radius) = (random.below(rows), random.below(cols), 1 + random.below(rows / 3));
        for (cell, active) in mask.iter_mut().enumerate().skip(1) {
            *active &= (cell / cols).abs_diff(y).pow(2) + (cell % cols).abs_diff(x).pow(2)
                > radius * radius;
        }
    }
    Domain::from_mask(rows, cols, mask).unwrap()
}

fn quick(domain: &Domain, parts: usize) -> Request<'_> {
    Request { work: 5 * MILLISECOND, ..Request::new(domain, parts) }
}

fn cells(rect: &Rect, cols: usize) -> impl Iterator<Item = usize> {
    let columns = rect.span(X);
    rect.span(Y).flat_map(move |y| columns.clone().map(move |x| y as usize * cols + x as usize))
}

fn load(request: &Request, rect: &Rect) -> f64 {
    let domain = request.domain;
    let of = |cell| match domain.is_active(cell) {
        true => domain.weight(cell) as f64,
        false => request.inactive_cost,
    };
    cells(rect, domain.cols()).map(of).sum()
}

/// Checks the rules and the figures, and gives the largest load.
fn recount(request: &Request, tiling: &Tiling) -> f64 {
    let domain = request.domain;
    let (rows, cols) = (domain.rows(), domain.cols());
    let mut owners = vec![None; rows * cols];
    assert_eq!(tiling.rects.len(), request.parts);
    for (part, rect) in tiling.rects.iter().enumerate() {
        assert!(rect.side(X).min(rect.side(Y)) as usize >= request.min_size);
        assert!(rect.end[X] as usize <= cols);
        cells(rect, cols).for_each(|cell| assert_eq!(owners[cell].replace(part), None));
    }
    let mut cut = 0;
    for cell in (0..rows * cols).filter(|&cell| domain.is_active(cell)) {
        assert!(owners[cell].is_some(), "cell {cell} is not covered");
        let (y, x) = (cell / cols, cell % cols);
        let east = (x + 1 < cols || domain.periodic().x()).then_some(y * cols + (x + 1) % cols);
        let south = (y + 1 < rows || domain.periodic().y()).then_some((y + 1) % rows * cols + x);
        let is_cut = |&it: &usize| domain.is_active(it) && owners[it] != owners[cell];
        cut += east.into_iter().chain(south).filter(is_cut).count() as u64;
    }
    assert_eq!(tiling.cost, cut);
    let loads: Vec<f64> = tiling.rects.iter().map(|rect| load(request, rect)).collect();
    let shares = request.shares.map_or(vec![1.0; request.parts], <[f64]>::to_vec);
    let per_share = loads.iter().sum::<f64>() / shares.iter().sum::<f64>();
    let above = loads.iter().zip(shares).map(|(load, share)| load / share / per_share - 1.0);
    assert!((100.0 * above.fold(0.0, f64::max) - tiling.imbalance).abs() < 1e-6);
    loads.into_iter().fold(0.0, f64::max)
}

#[test]
fn every_answer_keeps_the_rules_and_repeats() {
    for seed in 0..150 {
        let mut random = Random::new(seed);
        let (rows, cols) = (24 + random.below(20), 24 + random.below(30));
        let periodic = Periodic::along(random.chance(0.4), random.chance(0.2));
        let mut domain = islands(rows, cols, &mut random).with_periodic(periodic);
        if random.chance(0.3) {
            let weights: Vec<f64> = (0..rows * cols).map(|_| random.below(9) as f64).collect();
            domain = domain.with_weights(&weights).unwrap();
        }
        let parts = [1, 2, 3, 4, 6, 7, 12, 20][random.below(8)];
        let shares: Vec<f64> = (0..parts).map(|_| 1.0 + random.below(3) as f64).collect();
        let request = Request {
            shares: random.chance(0.3).then_some(&shares),
            inactive_cost: [0.0, 0.0, 0.3, 1.0][random.below(4)],
            min_size: 1 + random.below(3),
            imbalance: random.chance(0.4).then(|| random.within(0.0..20.0)),
            ..quick(&domain, parts)
        };
        for (name, search) in SEARCHES {
            let tiling = search(&request, &Cancel::new()).expect(name);
            recount(&request, &tiling);
            assert!(name == "tensor" || tiling.empty_parts == 0, "{name}, seed {seed}");
            if request.imbalance.is_some_and(|most| tiling.imbalance <= most) {
                assert_eq!(tiling.is_within_tolerance, tiling.empty_parts == 0);
            }
            let is_banded = |a: &Rect| {
                let is_apart = |b: &Rect| a.end[Y] <= b.start[Y] || b.end[Y] <= a.start[Y];
                tiling.rects.iter().all(|b| a.span(Y) == b.span(Y) || is_apart(b))
            };
            assert!(name == "boxes" || tiling.rects.iter().all(is_banded), "{name}, seed {seed}");
            assert_eq!(search(&request, &Cancel::new()), Some(tiling));
        }
    }
}

#[test]
fn a_plain_grid_gets_its_squares() {
    let domain = Domain::rectangle(30, 50).unwrap();
    for (name, search) in SEARCHES {
        let tiling = search(&Request::new(&domain, 15), &Cancel::new()).unwrap();
        assert_eq!((tiling.cost, tiling.imbalance), (2 * 50 + 4 * 30, 0.0), "{name}");
    }
}

#[test]
fn the_last_place_is_filled_and_one_more_is_refused() {
    let domain = Domain::rectangle(19, 26).unwrap();
    for (name, search) in SEARCHES {
        let request = |parts| Request { min_size: 6, ..quick(&domain, parts) };
        recount(&request(12), &search(&request(12), &Cancel::new()).expect(name));
        assert_eq!(search(&request(13), &Cancel::new()), None);
    }
}

#[test]
fn a_cancelled_search_gives_nothing() {
    let (domain, cancel) = (Domain::rectangle(30, 50).unwrap(), Cancel::new());
    cancel.cancel();
    SEARCHES.iter().for_each(|(_, search)| assert_eq!(search(&quick(&domain, 7), &cancel), None));
}

/// The least largest load of `parts` pieces of `rect` along x, or of bands of such pieces.
fn least_load(request: &Request, rect: Rect, parts: usize, axis: usize) -> f64 {
    let mut least = match (parts, axis) {
        (1, _) => return load(request, &rect),
        (_, Y) => least_load(request, rect, parts, X),
        _ => f64::INFINITY,
    };
    for at in rect.start[axis] + 1..rect.end[axis] {
        let [near, far] = rect.split(axis, at);
        for first in 1..if axis == Y { parts } else { 2 } {
            let rest = least_load(request, far, parts - first, axis);
            least = least.min(least_load(request, near, first, X).max(rest));
        }
    }
    least
}

#[test]
fn a_tolerance_that_cannot_be_met_gives_the_least_load_of_any_bands() {
    let mut missed = 0;
    for seed in 0..30 {
        let domain = islands(9, 11, &mut Random::new(seed));
        let request = Request { imbalance: Some(0.0), ..Request::new(&domain, 4) };
        let tiling = bands(&request, &Cancel::new()).unwrap();
        let least = least_load(&request, Rect::new(0..9, 0..11), 4, Y);
        assert_eq!(recount(&request, &tiling), least, "seed {seed}");
        assert_eq!(tiling.is_within_tolerance, least <= domain.cells().div_ceil(4) as f64);
        missed += usize::from(!tiling.is_within_tolerance);
    }
    assert!(missed > 5);
}

#[test]
fn two_by_two_tiles_have_the_least_load() {
    for seed in 0..30 {
        let domain = islands(20, 22, &mut Random::new(seed));
        let request = Request { min_size: 6, imbalance: Some(0.0), ..Request::new(&domain, 4) };
        let largest = |(y, x): (u32, u32)| {
            let tiles = Rect::new(0..20, 0..22).split(Y, y).map(|band| band.split(X, x));
            tiles.as_flattened().iter().map(|tile| load(&request, tile) as u64).max()
        };
        let least = (6..=14).flat_map(|y| (6..=16).map(move |x| (y, x))).filter_map(largest).min();
        let tiling = tensor(&request, &Cancel::new()).unwrap();
        assert_eq!(Some(recount(&request, &tiling) as u64), least, "seed {seed}");
    }
}

#[test]
fn boxes_beat_bisection_on_both_load_and_cut() {
    let (mut ours, mut theirs) = ((0.0, 0), (0.0, 0));
    for seed in 0..8 {
        let domain = islands(90, 150, &mut Random::new(seed));
        let request = Request { work: 50 * MILLISECOND, ..Request::new(&domain, 23) };
        let plain = run(&request, &mut Meter::new(&Cancel::new()), tree::bisection).unwrap();
        let found = boxes(&request, &Cancel::new()).unwrap();
        assert!(found.peak <= plain.peak && found.cost <= plain.cost);
        ours = (ours.0 + found.imbalance, ours.1 + found.cost);
        theirs = (theirs.0 + plain.imbalance, theirs.1 + plain.cost);
    }
    assert!(ours.0 < 0.7 * theirs.0 && ours.1 < theirs.1, "{ours:?} against {theirs:?}");
}

#[test]
fn many_small_boxes_halve_the_imbalance_of_bisection_with_little_work() {
    let is_halved = |&seed: &u64| {
        let domain = islands(200, 300, &mut Random::new(seed));
        let request = Request { work: 20 * MILLISECOND, ..Request::new(&domain, 500) };
        let plain = run(&request, &mut Meter::new(&Cancel::new()), tree::bisection).unwrap();
        let found = boxes(&request, &Cancel::new()).unwrap();
        assert!(found.cost < plain.cost, "seed {seed}");
        found.imbalance <= plain.imbalance / 2.0
    };
    let halved = (0..10).filter(is_halved).count();
    assert!(halved >= 8, "{halved} of 10");
}

#[test]
fn an_inactive_cost_keeps_land_out_of_the_rectangles() {
    // Three seas of 6 by 6 on a diagonal: by their cells alone, two could share a rectangle.
    let mask = (0..18 * 18).map(|cell| cell / 18 / 6 == cell % 18 / 6).collect();
    let domain = Domain::from_mask(18, 18, mask).unwrap();
    let request = Request { inactive_cost: 1.0, ..quick(&domain, 6) };
    for (name, search) in &SEARCHES[..2] {
        assert_eq!(recount(&request, &search(&request, &Cancel::new()).unwrap()), 18.0, "{name}");
    }
}
