//! No layout that a model accepts has a smaller largest tile: every one is enumerated.

use std::collections::BTreeMap;
use std::ops::Range;

use perix_core::Periodic;
use perix_models::{Edge, Error, Model, Pivot};

use crate::Sea;

type Span = Range<isize>;

fn spans(first: isize, sizes: impl IntoIterator<Item = isize>) -> Vec<Span> {
    let next = |at: &mut isize, size: isize| Some(std::mem::replace(at, *at + size)..*at);
    sizes.into_iter().scan(first, next).collect()
}

fn ceil(cells: isize, tiles: isize) -> isize {
    (cells + tiles - 1).div_euclid(tiles)
}

fn fms(cells: isize, tiles: isize, mirrored: bool) -> Vec<isize> {
    let size = ceil(cells, tiles.max(1));
    match tiles {
        0 => Vec::new(),
        2.. if mirrored => {
            [vec![size], fms(cells - 2 * size, tiles - 2, true), vec![size]].concat()
        }
        _ => [vec![size], fms(cells - size, tiles - 1, false)].concat(),
    }
}

/// `top` is the least height of the last tile, under a fold.
fn nemo(cells: isize, tiles: isize, top: Option<isize>) -> Vec<isize> {
    let mut sizes = vec![ceil(cells, tiles); tiles as usize];
    let (mut excess, mut rest) = (sizes.iter().sum::<isize>() - cells, &mut sizes[..]);
    if let Some(least) = top {
        let (last, others) = rest.split_last_mut().unwrap();
        let taken = excess.min(*last - least);
        (*last, excess, rest) = (*last - taken, excess - taken, others);
    }
    rest.iter_mut().rev().take(excess as usize).for_each(|size| *size -= 1);
    sizes
}

/// The tiles along an axis, if the model takes so many. Axis 0 is y.
fn split(sea: &Sea, model: Model, axis: usize, tiles: isize) -> Option<Vec<Span>> {
    let ring = isize::from(model == Model::Croco);
    let cells = [sea.rows, sea.cols][axis] as isize - 2 * ring;
    let (sizes, halo) = match model {
        Model::Mom6 => {
            let sizes =
                fms(cells, tiles, (cells - tiles) % 2 == 0 || tiles % 2 == 1 && tiles < cells / 2);
            let is_mirrored = sizes.iter().eq(sizes.iter().rev());
            (Some(sizes).filter(|_| is_mirrored || axis == 0 || !sea.options.fold)?, 4)
        }
        Model::Nemo => (nemo(cells, tiles, top(sea, 2).filter(|_| axis == 0)), 2),
        Model::Mitgcm => (vec![cells / tiles; tiles as usize], 4),
        _ => {
            let chunk = ceil(cells, tiles);
            let edge = |tile: isize| (tile * chunk - (chunk * tiles - cells) / 2).clamp(0, cells);
            ((0..tiles).map(|tile| edge(tile + 1) - edge(tile)).collect(), 2)
        }
    };
    (sizes.iter().sum::<isize>() == cells && sizes.iter().all(|&size| size >= halo))
        .then(|| spans(ring, sizes))
}

fn top(sea: &Sea, halo: isize) -> Option<isize> {
    sea.options.fold.then_some(halo + if sea.options.pivot == Some(Pivot::T) { 2 } else { 1 })
}

fn is_wet(sea: &Sea, model: Model, ys: &Span, xs: &Span) -> bool {
    let (rows, cols) = (sea.rows as isize, sea.cols as isize);
    let margin =
        [(Model::Mom6, 3), (Model::Nemo, 1), (Model::Croco, 2)].iter().find(|it| it.0 == model);
    let margin = margin.map_or(0, |it| it.1);
    let counts = |y: isize, x: isize| match model {
        Model::Mom6 if sea.options.fold && y == rows - 1 => true,
        Model::Croco if y < 1 || x < 1 || y > rows - 2 || x > cols - 2 => false,
        _ if y == rows && sea.options.pivot == Some(Pivot::T) => sea.is_wet(rows - 2, cols - x),
        _ => sea.is_wet(y, x),
    };
    (ys.start - margin..ys.end + margin)
        .any(|y| (xs.start - margin..xs.end + margin).any(|x| counts(y, x)))
}

/// For each count of ranks that a grid of tiles suits, the tiles that run.
fn runs(sea: &Sea, model: Model, ys: &[Span], xs: &[Span]) -> Vec<Vec<(Span, Span)>> {
    let seen = match model {
        Model::Nemo => spans(0, nemo(sea.rows as isize, ys.len() as isize, top(sea, 0))),
        _ => ys.to_vec(),
    };
    let (mut wet, mut land) = (Vec::new(), Vec::new());
    for (y, seen) in ys.iter().zip(&seen) {
        let is_dry_row = !xs.iter().any(|x| is_wet(sea, model, seen, x));
        for x in xs {
            let for_xios =
                model == Model::Nemo && !sea.options.no_xios && is_dry_row && x.start == 0;
            let list = if for_xios || is_wet(sea, model, seen, x) { &mut wet } else { &mut land };
            list.push((y.clone(), x.clone()));
        }
    }
    if model != Model::Nemo {
        land.sort_by_key(|(y, x)| y.len() * x.len());
    }
    let is_allowed = |&spare: &usize| match model {
        Model::Croco => spare == 0 || spare == land.len(),
        _ => !land[spare..].iter().any(|(y, x)| is_wet(sea, model, y, x)),
    };
    (0..=land.len()).filter(is_allowed).map(|spare| [&wet[..], &land[..spare]].concat()).collect()
}

/// The least largest tile for each count of ranks that has a layout.
fn enumerate(sea: &Sea, model: Model) -> BTreeMap<usize, u64> {
    let mut least = BTreeMap::new();
    for ys in (1..sea.rows as isize).filter_map(|tiles| split(sea, model, 0, tiles)) {
        for xs in (1..sea.cols as isize).filter_map(|tiles| split(sea, model, 1, tiles)) {
            for tiles in runs(sea, model, &ys, &xs) {
                let largest = tiles.iter().map(|(y, x)| (y.len() * x.len()) as u64).max().unwrap();
                least
                    .entry(tiles.len())
                    .and_modify(|it: &mut u64| *it = largest.min(*it))
                    .or_insert(largest);
            }
        }
    }
    least
}

/// Gives how many counts had no layout.
fn compare(sea: &Sea, model: Model) -> usize {
    let (least, mut missing) = (enumerate(sea, model), 0);
    let most = *least.keys().last().unwrap();
    for ranks in (1..=40).chain(most - 2..=most + 2).chain([most / 2, 1 << 40]) {
        match (sea.layout(model, ranks), least.get(&ranks)) {
            (Ok(layout), Some(&least)) => {
                assert_eq!(
                    (layout.figures.parts, layout.figures.largest_tile),
                    (ranks, least),
                    "{model}"
                );
                let [ys, xs] = [(0, layout.figures.tiles_y), (1, layout.figures.tiles_x)]
                    .map(|(axis, tiles)| split(sea, model, axis, tiles as isize).unwrap());
                let mut expected =
                    runs(sea, model, &ys, &xs).into_iter().find(|it| it.len() == ranks).unwrap();
                let span = |start: usize, size: usize| start as isize..(start + size) as isize;
                let mut found: Vec<_> = layout
                    .tiles
                    .iter()
                    .map(|it| (span(it.row, it.rows), span(it.col, it.cols)))
                    .collect();
                // NEMO numbers its land tiles last, and MITgcm a full grid y fastest.
                if model != Model::Nemo {
                    expected.sort_by_key(|(y, x)| (y.start, x.start));
                }
                if model == Model::Mitgcm {
                    found.sort_by_key(|(y, x)| (y.start, x.start));
                }
                assert_eq!(found, expected, "{model} on {ranks}");
                sea.recount(&layout, usize::from(model == Model::Croco));
                if !layout.files.is_empty() {
                    sea.expect_round_trip(&layout);
                }
            }
            (Err(Error::NoLayout { nearest, .. }), None) => {
                let sides = [least.range(..ranks).next_back(), least.range(ranks..).next()];
                assert_eq!(nearest, Vec::from_iter(sides.into_iter().flatten().map(|it| *it.0)));
                missing += 1;
            }
            (found, expected) => panic!("{model} on {ranks}: {found:?}, but {expected:?}"),
        }
    }
    let mut front: Vec<(usize, u64)> = Vec::new();
    for (&ranks, &tile) in least.range(5..=70) {
        front.extend(front.last().is_none_or(|last| tile < last.1).then_some((ranks, tile)));
    }
    let table = sea.on(|ocean| ocean.table(model, 5..=70)).unwrap();
    assert_eq!(Vec::from_iter(table.layouts.iter().map(|it| (it.parts, it.largest_tile))), front);
    for row in &table.layouts {
        assert_eq!(*row, sea.layout(model, row.parts).unwrap().figures);
    }
    missing
}

fn seas() -> impl Iterator<Item = Sea> {
    let periodic = [Periodic::None, Periodic::X, Periodic::Xy];
    (0..9).map(move |seed| {
        let sea = Sea::random([36, 41, 32][seed / 3], [48, 54, 37][seed % 3], seed as u64);
        sea.with(|it| it.periodic = periodic[(seed + seed / 3) % 3])
    })
}

fn folded() -> impl Iterator<Item = Sea> {
    (10..18).map(|seed| Sea::random(30 + seed, 44, seed as u64).with(|it| it.options.fold = true))
}

#[test]
fn mom6_has_the_least_tiles() {
    assert!(seas().chain(folded()).map(|sea| compare(&sea, Model::Mom6)).sum::<usize>() > 50);
}

#[test]
fn nemo_has_the_least_tiles() {
    for (number, mut sea) in seas().chain(folded()).enumerate() {
        sea.options.no_xios = number % 3 == 0;
        if sea.options.fold {
            // The last row repeats some of its own cells, as in a real grid.
            let (top, cols) = ((sea.rows - 1) * sea.cols, sea.cols);
            sea.options.pivot = Some([Pivot::T, Pivot::F][number % 2]);
            (cols / 2..cols).for_each(|x| sea.wet[top + x] = sea.wet[top + cols - x - number % 2]);
        }
        compare(&sea, Model::Nemo);
    }
}

#[test]
fn mitgcm_has_the_least_tiles() {
    for sea in seas().filter(|sea| sea.rows != 41 && sea.cols != 37) {
        compare(&sea.with(|it| it.options.tiles_per_rank = Some(1)), Model::Mitgcm);
    }
}

#[test]
fn croco_has_the_least_tiles() {
    seas().for_each(|sea| _ = compare(&sea, Model::Croco));
}

#[test]
fn nemo_is_not_let_drop_a_tile_that_it_takes_for_land() {
    // In 11 rows of tiles, NEMO looks for land two rows further north than the tiles are.
    let sea = Sea::new(45, 4, |y, _| y < 4 || y == 32).with(|it| {
        (it.options.fold, it.options.pivot, it.options.no_xios) = (true, Some(Pivot::T), true);
    });
    let differs = |tiles| nemo(45, tiles, top(&sea, 0)) != nemo(45, tiles, top(&sea, 2));
    assert!(differs(11));
    for ranks in 1..20 {
        sea.recount(&sea.layout(Model::Nemo, ranks).unwrap(), 0);
    }
    compare(&sea, Model::Nemo);
}

#[test]
fn mitgcm_gives_ranks_several_tiles_where_it_must() {
    let sea = Sea::new(40, 90, |y, x| y < 30 || !(20..30).contains(&x));
    let blocks =
        sea.clone().with(|it| it.options.block = Some([10, 10])).layout(Model::Mitgcm, 5).unwrap();
    assert_eq!((blocks.figures.tiles_per_rank, blocks.figures.tiles_dropped), (7, 1));
    assert!(blocks.files["data.exch2"].contains("blankList = 30,\n"), "{blocks:?}");
    let chosen = sea.layout(Model::Mitgcm, 7).unwrap();
    assert!(chosen.figures.tiles_per_rank > 1);
    for layout in [blocks, chosen] {
        sea.recount(&layout, 0);
        sea.expect_round_trip(&layout);
    }
}

#[test]
fn a_north_first_mask_gets_the_same_files() {
    let south = Sea::random(45, 60, 3).with(|it| it.options.fold = true);
    let north = Sea::new(45, 60, |y, x| south.wet[(44 - y) * 60 + x]).with(|it| {
        (it.options.fold, it.options.first_row) = (true, Some(Edge::North));
    });
    for model in [Model::Mom6, Model::Nemo, Model::Hycom, Model::Blom] {
        let [mut expected, found] = [&south, &north].map(|sea| sea.layout(model, 14).unwrap());
        expected.tiles.iter_mut().for_each(|tile| tile.row = 45 - tile.row - tile.rows);
        expected.north_first = true;
        assert_eq!(found, expected);
    }
}
