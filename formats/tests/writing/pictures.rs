//! What the pictures show.

use std::collections::BTreeSet;
use std::io::Cursor;

use perix_formats::frame::{Frame, Transform};
use perix_formats::picture::{self, Picture};
use perix_formats::write::Format;

use crate::Case;

struct Image {
    width: usize,
    height: usize,
    bytes: Vec<u8>,
}

impl Image {
    fn of(case: &Case, frame: &Frame, size: Option<u32>) -> Self {
        Self::decode(picture::png(&case.partition, frame, size))
    }

    fn decode(png: Vec<u8>) -> Self {
        let mut reader = png::Decoder::new(Cursor::new(png)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        Self { width: info.width as usize, height: info.height as usize, bytes }
    }

    /// The colour in the middle of a cell.
    fn at(&self, case: &Case, cell: usize) -> &[u8] {
        let (rows, cols) = (case.domain.rows(), case.domain.cols());
        let y = (2 * (cell / cols) + 1) * self.height / (2 * rows);
        let x = (2 * (cell % cols) + 1) * self.width / (2 * cols);
        &self.bytes[3 * (y * self.width + x)..][..3]
    }

    fn colours(&self) -> usize {
        self.bytes.chunks(3).collect::<BTreeSet<_>>().len()
    }
}

#[test]
fn neighbours_differ_in_colour_and_a_part_has_one() {
    // Here every part touches every other, which outruns the palette.
    let tangle = Case::from_fn(20, 40, |row, col| [row, col / 2][col % 2] as i32);
    for case in Case::random(150).chain([tangle]) {
        // Two pixels to a cell leave the second clear of borders, and no room for numbers.
        let size = 2 * case.domain.rows().max(case.domain.cols());
        let image = Image::of(&case, &Frame::default(), Some(size as u32));
        for (cell, other) in case.sides() {
            let same_colour = image.at(&case, cell) == image.at(&case, other);
            assert_eq!(same_colour, case.labels[cell] == case.labels[other]);
        }
    }
}

#[test]
fn tiny_grids_grow_thin_ones_stretch_and_long_ones_shrink() {
    for (rows, cols, size, expected) in [
        (2, 3, None, (128, 192)),
        (1, 100_000, None, (32, 2048)),
        (5000, 3, Some(500), (500, 30)),
        (300, 600, Some(100), (50, 100)),
        (7, 9, Some(0), (1, 1)),
    ] {
        let case = Case::from_fn(rows, cols, |_, col| (2 * col / cols) as i32);
        let image = Image::of(&case, &Frame::default(), size);
        assert_eq!((image.height, image.width), expected);
    }
}

#[test]
fn a_channel_thinner_than_a_pixel_stays_visible() {
    let river = Case::from_fn(400, 400, |row, _| if row == 201 { 0 } else { -1 });
    let image = Image::of(&river, &Frame::default(), Some(40));
    assert_ne!(image.at(&river, 201 * 400 + 7), image.at(&river, 7));
}

#[test]
fn borders_give_way_when_parts_are_tiny() {
    let cells = Case::from_fn(50, 60, |row, col| (row * 60 + col) as i32);
    assert!(Image::of(&cells, &Frame::default(), Some(120)).colours() <= 12);
    assert!(Image::of(&cells, &Frame::default(), Some(480)).colours() > 12);
}

#[test]
fn north_is_up() {
    let mut south_first = Frame::default();
    south_first.transform = Some(Transform([0.0, 1.0, 0.0, 0.0, 0.0, 1.0]));
    let corner =
        |at| Case::from_fn(3, 4, move |row, col| if (row, col) == (at, 0) { 0 } else { -1 });
    let turned = Image::of(&corner(0), &south_first, None);
    assert!(turned.bytes == Image::of(&corner(2), &Frame::default(), None).bytes);
}

/// How many times an outline winds round a point, by the upright sides that lie to its right.
fn winding(path: &str, [x, y]: [i64; 2]) -> i64 {
    let mut turns = 0;
    for ring in path.split_terminator('z') {
        let mut words = ring[1..].split([' ', 'h', 'v']).map(|word| word.parse::<i64>().unwrap());
        let start = [words.next().unwrap(), words.next().unwrap()];
        let mut corners = vec![start];
        for (axis, step) in ring.matches(['h', 'v']).zip(words) {
            let mut next = corners[corners.len() - 1];
            next[usize::from(axis == "v")] += step;
            corners.push(next);
        }
        corners.push(start);
        for side in corners.windows(2).filter(|side| side[0][0] > x) {
            turns += i64::from(side[1][1] > y) - i64::from(side[0][1] > y);
        }
    }
    turns
}

#[test]
fn svg_outlines_enclose_just_their_parts() {
    for case in Case::random(100) {
        let (svg, cols) = (case.text(Format::Svg), case.domain.cols());
        for part in case.labels.iter().filter(|&&part| part >= 0).collect::<BTreeSet<_>>() {
            let (before, _) = svg.split_once(&format!("\"><title>part {part}<")).unwrap();
            let path = before.rsplit('"').next().unwrap();
            for (cell, label) in case.labels.iter().enumerate() {
                let centre = [cell % cols, cell / cols].map(|at| 64 * at as i64 + 32);
                assert_eq!(winding(path, centre), i64::from(label == part));
            }
        }
    }
}

#[test]
fn each_number_lies_inside_its_part() {
    for case in Case::random(40) {
        let svg = case.text(Format::Svg);
        let mut numbered = BTreeSet::new();
        for line in svg.lines().filter(|line| line.starts_with("<text")) {
            let words: Vec<_> = line.split(['"', '>', '<']).collect();
            let [x, baseline, part] = [2, 4, 6].map(|at| words[at].parse::<f64>().unwrap());
            for (x, y) in [(x - 6.0, baseline), (x + 6.0, baseline - 12.0)] {
                let cell = y as usize / 64 * case.domain.cols() + x as usize / 64;
                assert_eq!(case.labels[cell], part as i32);
            }
            numbered.insert(part as i32);
        }
        assert_eq!(numbered, case.labels.iter().copied().filter(|&part| part >= 0).collect());
    }
}

#[test]
fn a_node_has_one_hue_and_a_heavy_border() {
    // Six bands, three to a node. The cells that are looked at are clear of the numbers.
    let (case, frame) = (Case::from_fn(12, 12, |_, col| col as i32 / 2), Frame::default());
    let picture = Picture::new(&case.partition, &frame).size(Some(480)).per_node(Some(3));
    let image = Image::decode(picture.png());
    let colour = |part: usize| image.at(&case, 2 * part);
    let hue = |part| {
        let [red, green, blue] = [0, 1, 2].map(|at| f64::from(colour(part)[at]));
        (3f64.sqrt() * (green - blue)).atan2(2.0 * red - green - blue)
    };
    for part in 1..6 {
        assert_ne!(colour(part), colour(part - 1));
        assert_eq!((hue(part) - hue(part - 1)).abs() < 0.1, part != 3, "part {part}");
    }
    let line = image.bytes.chunks(3).skip(20 * image.width).take(image.width);
    let dark: Vec<_> = (0..).zip(line).filter(|(_, it)| it[1] < 60).map(|(x, _)| x).collect();
    assert_eq!(dark, [238, 239, 240, 241]);
    let svg = picture.svg();
    assert!(svg.contains("part 3, node 1<") && svg.contains("d=\"M240 0L240 480\""));

    for per_node in [0, 1, 6, usize::MAX] {
        assert!(picture.per_node(Some(per_node)).png() == picture.per_node(None).png());
    }
}
