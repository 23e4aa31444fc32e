//! The bands of HYCOM and BLOM, judged by playing out their halo exchange.

use perix_core::Periodic;
use perix_models::{Error, Layout, Model, Tile};

use crate::{Sea, places};

/// Each tile's halo must hold the sea's own cells, where corners come only from side neighbours.
fn exchange(sea: &Sea, layout: &Layout, halo: isize) {
    let owners = layout.owners();
    let is_held = |y: isize, x: isize| sea.cell(y, x).is_some_and(|cell| owners[cell] >= 0);
    for tile in &layout.tiles {
        assert!(tile.rows.min(tile.cols) >= halo as usize);
        let (west, east) = (tile.col as isize, (tile.col + tile.cols) as isize);
        for (y, x) in places(tile, halo).filter(|&(y, x)| sea.is_wet(y, x)) {
            let sender = x.clamp(west - 1, east);
            assert!(is_held(y, x) && is_held(tile.row as isize, sender), "{tile:?} at {y}, {x}");
        }
    }
    for (y, x) in (0..sea.rows as isize).flat_map(|y| (0..sea.cols as isize).map(move |x| (y, x))) {
        for (y, x) in
            [(y + 1, x), (y, x + 1), (y + 1, x + 1)].into_iter().filter(|_| sea.is_wet(y, x))
        {
            assert!(sea.cell(y, x).is_none() || is_held(y, x), "the side at {y}, {x}");
        }
    }
}

fn expect_bands(sea: &Sea, layout: &Layout) {
    let bands: Vec<&[Tile]> = layout.tiles.chunk_by(|a, b| a.row == b.row).collect();
    let mut row = 0;
    for band in &bands {
        assert!(band.iter().all(|tile| (tile.row, tile.rows) == (row, band[0].rows)));
        assert!(band.is_sorted_by_key(|tile| tile.col) && band.len() <= layout.figures.tiles_x);
        row += band[0].rows;
    }
    assert_eq!(row, sea.rows);
    if sea.options.fold {
        let (top, slots) = (bands[bands.len() - 1], layout.figures.tiles_x);
        assert!(slots == 1 || slots % 2 == 0);
        for (tile, twin) in top.iter().zip(top.iter().rev()) {
            assert_eq!((tile.cols * slots, tile.col + twin.col + twin.cols), (sea.cols, sea.cols));
        }
    }
}

#[test]
fn every_halo_is_whole_and_every_file_reads_back() {
    let (mut layouts, mut with_gaps) = (0, 0);
    for seed in 0..24 {
        let sea = Sea::random(60 + seed as usize % 7, 96, seed).with(|it| {
            it.periodic =
                [Periodic::None, Periodic::X, Periodic::None, Periodic::Xy][seed as usize % 4];
            it.options.fold = seed % 4 == 2;
            it.options.inactive_cost = Some([0.0, 1.0, 0.2][seed as usize % 3]);
        });
        for (model, halo) in [(Model::Hycom, 6), (Model::Blom, 4)] {
            for ranks in [1, 2, 3, 5 + seed as usize % 11, 16 + 2 * seed as usize] {
                let layout = match sea.layout(model, ranks) {
                    Ok(layout) => layout,
                    // HYCOM wraps y only in a single band.
                    Err(Error::NoLayout { .. }) if sea.periodic.y() && ranks > 9 && halo == 6 => {
                        continue;
                    }
                    Err(error) => panic!("seed {seed}: {error}"),
                };
                assert_eq!(layout.tiles.len(), ranks);
                sea.recount(&layout, 0);
                expect_bands(&sea, &layout);
                exchange(&sea, &layout, halo);
                sea.expect_round_trip(&layout);
                layouts += 1;
                with_gaps += usize::from(layout.owners().contains(&-1));
            }
        }
    }
    assert!(layouts > 220 && 2 * with_gaps > layouts, "{with_gaps} of {layouts}");
}

#[test]
fn each_model_has_its_own_codes_for_the_edges() {
    let codes = |model: Model| {
        [(Periodic::None, false), (Periodic::X, false), (Periodic::X, true)].map(
            |(periodic, fold)| {
                let sea = Sea::new(30, 40, |_, _| true)
                    .with(|it| (it.periodic, it.options.fold) = (periodic, fold));
                let text = sea.layout(model, 4).unwrap().files.into_values().next().unwrap();
                text.lines().nth(1).unwrap()[42..48].trim().to_owned()
            },
        )
    };
    assert_eq!([Model::Hycom, Model::Blom].map(codes), [["0", "2", "3"], ["0", "1", "2"]]);
}

#[test]
fn too_many_ranks_get_the_most_that_fit() {
    let sea = Sea::new(31, 44, |_, _| true);
    let Err(Error::NoLayout { nearest, .. }) = sea.layout(Model::Hycom, 1000) else { panic!() };
    assert_eq!(nearest, [5 * 7]);
    let table = sea.on(|ocean| ocean.table(Model::Hycom, 2..=1000)).unwrap();
    assert_eq!([table.layouts[0].parts, table.layouts[11].parts], [2, 35]);
    assert_eq!(table.layouts[5], sea.layout(Model::Hycom, table.layouts[5].parts).unwrap().figures);
}

#[test]
fn a_mask_that_does_not_suit_its_edges_is_warned_of() {
    let basin = Sea::new(30, 40, |y, x| y < 29 && x < 39);
    assert_eq!(basin.layout(Model::Hycom, 4).unwrap().warnings, [""; 0]);
    let warning = |sea: Sea| sea.layout(Model::Blom, 4).unwrap().warnings.concat();
    assert!(
        warning(basin.with(|it| it.periodic = Periodic::X))
            .contains("eastern edge, which has no sea")
    );
    assert!(warning(Sea::new(30, 40, |y, _| y < 29)).contains("--periodic x"));
}
