//! Levels, bands and slices as the layers of a volume.

use std::sync::{Arc, Mutex};

use perix_core::{Domain, Partition};
use perix_formats::Progress;
use perix_formats::frame::Frame;
use perix_formats::read::{self, Options};

use crate::scans::gzip;
use crate::sea::*;

fn whole() -> Options {
    plain().with_volume(true)
}

fn raw(size: &str) -> Options {
    sized(size).with_dtype("u1".parse().ok())
}

/// Each cell's wet levels, down through the five layers.
fn ocean() -> Domain {
    let layer = |level| depths().into_iter().map(move |depth| depth > level);
    Domain::volume(5, ROWS, COLS).unwrap().with_mask((0..5).flat_map(layer).collect()).unwrap()
}

#[test]
fn every_kind_of_level_becomes_a_layer() {
    for name in ["levels.npy", "levels-fortran.npy", "levels.tif", "levels-planar.tif"] {
        assert!(open(name, whole()).domain == ocean(), "{name}");
    }
    assert!(open("levels-fortran.npy", plain()).domain == ocean());
    let file = open("ocean.nc", var("heat").with_volume(true));
    assert!(file.domain == ocean());
    let name = file.frame.layer_dimension.unwrap();
    assert_notes(&file.notes, &format!("took the 5 levels along '{name}' as layers"));
    assert_eq!(mask("1 0 1 1\n0 0 1 0", sized("2x2x2")), "#./## | ../#.");
    assert_eq!(Scratch::new("a.sa", "2 1 2\n1\n0\n0\n1").drawn(whole()), "#. | .#");
    let dis = "BEGIN dimensions\nNLAY 2\nNROW 1\nNCOL 2\nEND dimensions\nBEGIN griddata\nidomain\n";
    assert_eq!(mask(format!("{dis}INTERNAL\n1 -1 0 1\nEND griddata"), whole()), "#. | .#");
}

#[test]
fn a_plane_cannot_be_a_volume() {
    for (name, options, expected) in [
        ("depth-u1.npy", whole(), "--3d needs three axes"),
        ("depth-classic.nc", whole(), "--3d needs levels"),
        ("depth-strips.tif", whole(), "--3d needs pages or bands"),
        ("depth-grey.png", whole(), "--3d is for"),
        ("levels.npy", whole().with_level(Some(1)), "use --3d or --level, not both"),
    ] {
        assert_says(&refusal(name, options), expected);
    }
}

#[test]
fn raw_volumes_of_any_width_keep_their_cells() {
    let mut random = fastrand::Rng::with_seed(1);
    for cols in [1, 63, 64, 65, 200] {
        let runs = std::iter::repeat_with(|| vec![u8::from(random.bool()); random.usize(1..90)]);
        let bytes: Vec<u8> = [0].into_iter().chain(runs.flatten()).take(6 * cols).collect();
        let pores = bytes.iter().map(|&value| value == 0).collect();
        let expected = Domain::volume(3, 2, cols).unwrap().with_mask(pores).unwrap();
        for content in [gzip(&bytes), bytes] {
            let file =
                Scratch::new("a.raw", content).open(active(raw(&format!("3x2x{cols}")), "==0"));
            assert!(file.unwrap().domain == expected);
        }
    }
    let rock = Scratch::new("a.raw", [1, 1, 0, 1]);
    assert_notes(&rock.open(raw("2x1x2")).unwrap().notes, "if the zeros are the pores");
    assert_says(&rock.drawn(raw("2x2x2")), "take 8 bytes, but it has 4");
}

fn folder(files: &[(&str, &str)]) -> Scratch {
    let start = Scratch::new("scan.log", "1 1");
    let mut scratch = files.iter().fold(start, |all, (name, text)| all.beside(name, text));
    scratch.path.pop();
    scratch
}

#[test]
fn slices_go_by_their_numbers() {
    let slices = [("b2_10.txt", "0 0 1"), ("b2_8.txt", "1 0 0"), ("b2_9.txt", "0 1 0")];
    let with = |more| folder(&[&slices[..], more].concat());
    assert_eq!(with(&[]).drawn(plain()), "#.. | .#. | ..#");
    assert_eq!(with(&[]).drawn(plain().with_level(Some(2))), "..#");
    assert_eq!(with(&[]).drawn(plain().with_wet_levels(true)), "###");
    let notes = |more| with(more).open(plain()).unwrap().notes;
    assert_notes(
        &notes(&[("b2_top.txt", "1"), ("._b2_7.txt", "")]),
        "left out 'b2_top.txt', named",
    );
    assert_notes(&notes(&[("b2_12.txt", "1 1 1")]), "jump from 'b2_10.txt' to 'b2_12.txt'");
    for (more, expected) in [
        (&[("b2_11.txt", "1 1")][..], "the slice 'b2_11.txt': it is 1x2, but the first is 1x3"),
        (&[("b2_09.txt", "1 1 1")], "have the same number"),
        (&[("c1.txt", "1"), ("c2.txt", "1")], "put one series in a folder of its own"),
    ] {
        assert_says(&with(more).drawn(plain()), expected);
    }
    assert_eq!(folder(&[("1.raw", "\0\x01"), ("2.raw", "\x01\0")]).drawn(raw("1x2")), ".# | #.");
}

#[test]
fn weights_and_labels_have_layers_too() {
    let (frame, cells) = (Frame::default(), 5 * ROWS * COLS);
    let values: Vec<u8> = (0..cells).map(|cell| (cell / 11 % 7) as u8).collect();
    let labels: Vec<i32> = values.iter().map(|&value| value.into()).collect();
    let expected = Partition::from_labels(&ocean(), 7, &labels).unwrap();
    let typed = plain().with_dtype("u1".parse().ok());
    let grid = Scratch::new("a.bin", &values);
    let listed = expected.labels().into_iter().filter(|&label| label >= 0);
    let list = Scratch::new("a.part.7", listed.map(|it| format!("{it}\n")).collect::<String>());
    for (file, options) in [(&grid, &typed), (&list, &plain())] {
        let read = read::label_file(&file.path, options, &ocean(), &frame).unwrap();
        assert_eq!(read.partition(&ocean(), read.parts).unwrap(), expected);
        assert!(read.partition(&sea(), 7).is_err());
        let weighted = read::weights(&file.path, options, ocean(), &frame).unwrap().domain;
        let weights: Vec<f64> = values.iter().map(|&value| value.into()).collect();
        assert!(weighted == ocean().with_weights(&weights).unwrap());
    }
    let by_order = ["levels.npy", "levels-fortran.npy"]
        .map(|name| read::labels(fixture(name), &plain(), &ocean(), &frame).unwrap().values);
    assert_eq!(by_order[0], by_order[1]);

    let refusal = |name, domain| {
        read::labels(fixture(name), &plain(), &domain, &frame).unwrap_err().to_string()
    };
    assert_says(&refusal("depth-u1.npy", ocean()), "is 19x37, but the domain is 5x19x37");
    assert_says(&refusal("levels.npy", sea()), "pick a level with --labels-level");
    let gap = Scratch::new("a.txt", "0 0\n0 0\n1 -1\n1 1");
    let error = read::labels(&gap.path, &plain(), &Domain::volume(2, 2, 2).unwrap(), &frame);
    assert_says(&error.unwrap_err().to_string(), "layer 1, row 0, column 1 has no label");
}

#[test]
fn a_large_file_reports_its_progress() {
    let shares = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&shares);
    let progress = Progress::new(move |_, share| heard.lock().unwrap().push(share));
    let file = Scratch::new("a.raw", vec![1; 1 << 21]);
    file.open(raw("2x1024x1024").with_progress(progress)).unwrap();
    assert_eq!(*shares.lock().unwrap(), [0.5, 1.0]);
}
