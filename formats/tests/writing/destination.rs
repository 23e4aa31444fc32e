//! Paths: which format they ask for, and what saving does to what is there.

use std::fs;
use std::path::Path;

use perix_formats::frame::Frame;
use perix_formats::write::{Destination, Export, Format};

use crate::Case;

fn save(path: &Path, frame: &Frame) {
    let case = Case::from_fn(1, 2, |_, col| col as i32);
    let export = Export::new(&case.domain, &case.partition, frame).unwrap();
    Destination::new(path).unwrap().save(&export).unwrap();
}

#[test]
fn names_ask_for_formats() {
    for (name, format) in [
        ("a.b/OUT.TIFF", Some(Format::GeoTiff)),
        ("graph.info.part.128", Some(Format::MetisParts)),
        ("a.part.8.png", Some(Format::Png)),
        ("constant/cellDecomposition", Some(Format::OpenFoam)),
        ("a.labelList", Some(Format::OpenFoam)),
        ("a.npy/labels", None),
        ("a.8", None),
        ("npy", None),
        ("", None),
    ] {
        assert_eq!(Format::of_path(Path::new(name)), format, "{name}");
    }
}

#[test]
fn an_ascii_grid_brings_its_reference_system() {
    let (folder, mut frame) = (tempfile::tempdir().unwrap(), Frame::default());
    save(&folder.path().join("a.asc"), &frame);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    frame.wkt = Some("GEOGCS[]".into());
    save(&folder.path().join("a.asc"), &frame);
    assert_eq!(fs::read_to_string(folder.path().join("a.prj")).unwrap(), "GEOGCS[]");
}

#[test]
fn a_file_that_describes_another_grid_is_neither_replaced_nor_left_to_mislead() {
    let case = Case::from_fn(1, 2, |_, col| col as i32);
    let (bare, mut placed) = (Frame::default(), Frame::default());
    placed.wkt = Some(r#"GEOGCS["a", 1]"#.into());
    let band = |item| {
        format!(r#"<PAMDataset><PAMRasterBand band="1">{item}</PAMRasterBand></PAMDataset>"#)
    };
    let cases = [
        ("a.asc", "a.prj", "PROJCS[]".into(), &placed, true),
        ("a.asc", "a.PRJ", "PROJCS[]".into(), &bare, true),
        ("a.asc", "a.prj", "GEOGCS[\"a\",1]\r\n".into(), &placed, false),
        ("a.tif", "a.tfw", "1 0 0 -1 0 0".into(), &bare, true),
        ("a.tif", "a.tif.msk", String::new(), &bare, true),
        ("a.tif", "a.tif.aux.xml", band("<NoDataValue>0</NoDataValue>"), &bare, true),
        ("a.tif", "a.tif.aux.xml", band("<Metadata/>"), &bare, false),
    ];
    for (name, sidecar, text, frame, is_refused) in cases {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(sidecar), &text).unwrap();
        let destination = Destination::new(&folder.path().join(name)).unwrap();
        let export = Export::new(&case.domain, &case.partition, frame).unwrap();
        for outcome in [destination.accept(&case.domain, 2, frame), destination.save(&export)] {
            assert_eq!(
                outcome.is_err_and(|error| error.to_string().contains(sidecar)),
                is_refused,
                "{sidecar}"
            );
        }
        assert_eq!(destination.path().exists(), !is_refused);
        assert_eq!(fs::read_to_string(folder.path().join(sidecar)).unwrap(), text);
    }
}

#[test]
#[cfg(unix)]
fn saving_goes_through_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let [link, real, looped] = ["link.csv", "real.csv", "loop.csv"].map(|n| folder.path().join(n));
    symlink("real.csv", &link).unwrap();
    save(&link, &Frame::default());
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    save(&link, &Frame::default());
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&real).unwrap(), "0,1\n");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);

    symlink("loop.csv", &looped).unwrap();
    assert!(Destination::new(&looped).unwrap_err().to_string().contains("loop"));
}
