//! Pictures, plots, and the direction of rows.

use perix_core::Domain;
use perix_formats::frame::{Frame, Transform};
use perix_models::{Error, Layout, Model, Ocean, Options, Output};

use crate::Sea;

fn written(name: &str, save: impl FnOnce(&std::path::Path) -> Result<(), Error>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    save(&folder.path().join(name)).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

fn pixels(bytes: &[u8]) -> (usize, Vec<u8>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut pixels).unwrap().width as usize, pixels)
}

fn picture(sea: &Sea, layout: &Layout, name: &str) -> Vec<u8> {
    written(name, |path| sea.on(|ocean| Output::of_partition(path)?.save(ocean, layout, Some(200))))
}

#[test]
fn a_picture_tells_sea_land_dropped_tiles_and_lost_sea_apart() {
    let sea = Sea::new(20, 40, |y, x| x < 10 || (y, x) == (15, 35));
    let layout = sea.check(None, &[("mask_table", "1\n2,1\n2,1\n")]).unwrap();
    let (width, pixels) = pixels(&picture(&sea, &layout, "tiles.png"));
    let at = |y: usize, x: usize| &pixels[3 * ((5 * y + 2) * width + 5 * x + 2)..][..3];
    let light = |y, x| at(y, x).iter().map(|&it| u32::from(it)).sum::<u32>();
    assert!(light(2, 2) < light(2, 15) && light(2, 15) < light(2, 30));
    assert_eq!(at(15, 35), [0xd0, 0x00, 0x1c]);
    let svg = String::from_utf8(picture(&sea, &layout, "tiles.svg")).unwrap();
    assert!(svg.contains("<path d=\"M175 75h5v5h-5z\" fill=\"#d0001c\""), "{svg}");
}

#[test]
fn a_plot_has_a_point_for_each_count() {
    for ranks in [4..=60, 7..=7] {
        let table = Sea::random(60, 80, 1).on(|ocean| ocean.table(Model::Nemo, ranks)).unwrap();
        let save = |name| written(name, |path| Output::of_table(path)?.save_table(&table));
        let svg = String::from_utf8(save("counts.svg")).unwrap();
        assert_eq!(svg.matches("stroke-width=\"7\"").count(), 4 * table.layouts.len());
        assert!(!svg.contains("NaN") && !svg.contains("inf"));
        assert!(pixels(&save("counts.png")).1.chunks(3).any(|it| it == [0x1f, 0x6f, 0xb8]));
        assert_eq!(save("counts.csv").split(|&it| it == b'\n').count(), table.layouts.len() + 2);
    }
}

#[test]
fn coordinates_that_start_in_the_north_turn_the_rows() {
    let domain = Domain::from_mask(40, 8, (0..320).map(|cell| cell < 120).collect()).unwrap();
    let first_rank = |step: f64| {
        let mut frame = Frame::default();
        frame.transform = Some(Transform([0.0, 1.0, 0.0, 0.0, 0.0, step]));
        let layout = Ocean::new(&domain, &frame, Options::default())?.layout(Model::Mom6, 1)?;
        Ok::<_, Error>(layout.files.into_values().collect::<String>())
    };
    assert_eq!(first_rank(1.0).unwrap(), "1\n1,2\n1,2\n");
    assert_eq!(first_rank(-1.0).unwrap(), "1\n1,2\n1,1\n");
}
