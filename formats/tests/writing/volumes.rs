//! Volumes are written whole, and drawn as slices.

use perix_core::{Domain, Partition};
use perix_formats::frame::Frame;
use perix_formats::picture::Picture;
use perix_formats::read;
use perix_formats::write::{Destination, Export};

fn volume(sides: [usize; 3], label: impl Fn([usize; 3]) -> i32) -> (Domain, Partition) {
    let [layers, rows, cols] = sides;
    let place = |cell| [cell / cols / rows, cell / cols % rows, cell % cols];
    let labels: Vec<i32> = (0..layers * rows * cols).map(place).map(label).collect();
    let mask = labels.iter().map(|&label| label >= 0).collect();
    let domain = Domain::volume(layers, rows, cols).unwrap().with_mask(mask).unwrap();
    let parts = *labels.iter().max().unwrap() as usize + 1;
    let partition = Partition::from_labels(&domain, parts, &labels).unwrap();
    (domain, partition)
}

#[test]
fn what_is_written_is_read_back() {
    let (folder, frame) = (tempfile::tempdir().unwrap(), Frame::default());
    // The second needs NIfTI-2, and the third has over a thousand pages.
    for sides in [[3, 4, 5], [2, 1, 33_000], [1001, 2, 3]] {
        let (domain, partition) = volume(sides, |[z, y, x]| ((z + 2 * y + x / 2) % 5) as i32 - 1);
        let export = Export::new(&domain, &partition, &frame).unwrap();
        for name in ["a.npy", "a.nc", "a.tif", "a.raw", "a.nii", "a.nii.gz", "a.part.4"] {
            let path = folder.path().join(name);
            Destination::new(&path).unwrap().save(&export).unwrap();
            let labels = read::labels(&path, &read::Options::default(), &domain, &frame);
            assert!(labels.unwrap().values == partition.labels(), "{name} of {sides:?}");
        }
        let flat = Destination::new(&folder.path().join("a.asc")).unwrap();
        assert!(flat.accept(&domain, 4, &frame).unwrap_err().to_string().contains("one layer"));
    }
}

#[test]
fn slices_cross_the_active_cells_along_each_axis() {
    // A rod along x, far from the middle, in a part for each half.
    let rod = |[z, y, x]: [usize; 3]| if (z, y) == (2, 17) { i32::from(x >= 20) } else { -1 };
    let ((_, partition), frame) = (volume([30, 20, 40], rod), Frame::default());
    let svg = Picture::new(&partition, &frame).svg();
    let captions = svg.split("</text>").filter_map(|text| text.rsplit('>').next());
    let captions: Vec<_> = captions.filter(|text| text.contains('=')).collect();
    assert_eq!(captions, ["z=2", "y=17", "x=10", "x=20", "x=30"]);
    // Each part shows along z and y; part 0 in one slice across x, and part 1 in two.
    let outlines = |part| {
        let path = svg.lines().find(|line| line.contains(&format!("part {part}<"))).unwrap();
        path.matches('M').count()
    };
    assert_eq!([0, 1].map(outlines), [3, 4]);

    for size in [1, 50, 96, 333] {
        let png = Picture::new(&partition, &frame).size(Some(size)).png();
        let info = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap().info().size();
        assert!((size / 2..=size).contains(&info.0.max(info.1)), "{info:?} for {size}");
    }
}
