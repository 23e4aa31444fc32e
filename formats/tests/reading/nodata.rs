//! Nodata that is declared and unused, used and undeclared, or declared beside the file.

use std::fs;

use perix_formats::read::RuleUsed;

use crate::sea::*;

fn esri(nodata: &str, values: &str) -> Scratch {
    Scratch::new(
        "a.asc",
        format!("ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n{nodata}\n{values}\n"),
    )
}

#[test]
fn a_fill_value_that_no_cell_holds_leaves_zeros_inactive() {
    let small = esri("NODATA_value -9999", "10 20 0\n30 40 0").open(plain()).unwrap();
    assert_eq!(drawn(&small.domain), "##./##.");
    let levels = open("levels-unused-fill.nc", plain().with_wet_levels(true));
    for file in [small, levels, open("depth-unused-fill.tif", plain())] {
        assert_eq!(file.rule, RuleUsed::NonZero);
        assert_notes(&file.notes, "no cell holds the declared nodata value, so zeros are inactive");
    }
    let kept = esri("NODATA_value -9999", "10 20 0\n30 40 0").open(active(plain(), ">-inf"));
    assert_eq!(kept.unwrap().domain.cells(), 6);
}

#[test]
fn the_advice_for_an_undeclared_marker_gives_the_right_cells() {
    let cases = [
        ("1e20 5 7\n2 1e20 1", ".##/#.#"),
        ("-3.4e38 5 7\n2 1 1", ".##/###"),
        ("-999.9 0 7\n2 1 1", ".##/###"),
        ("-9999 0 1\n1 1 0", "..#/##."),
        ("-1 0 1\n2 1 -1", "..#/##."),
        ("inf 3 1\n2 1 1", ".##/###"),
    ];
    for (values, expected) in cases {
        let floats =
            values.split_whitespace().flat_map(|it| it.parse::<f32>().unwrap().to_le_bytes());
        let raw = sized("2x3").with_dtype("<f4".parse().ok());
        let forms =
            [(esri("", values), plain()), (Scratch::new("a", floats.collect::<Vec<_>>()), raw)];
        for (file, options) in forms {
            let notes = file.open(options.clone()).unwrap().notes.concat();
            let rule = notes.split("--active '").nth(1).and_then(|rest| rest.split('\'').next());
            let rule = rule.unwrap_or_else(|| panic!("no advice for {values}: {notes}"));
            assert!(rule.len() < 10, "{rule}");
            assert_eq!(
                drawn(&file.open(active(options, rule)).unwrap().domain),
                expected,
                "{values}"
            );
        }
    }
    assert_eq!(esri("", "-1 -2 3\n1 1 1").open(plain()).unwrap().notes, [""; 0]);
}

#[test]
fn the_files_beside_a_raster_give_its_nodata() {
    assert_notes(&open("sea-aux.tif", plain()).notes, "nodata value from its .aux.xml");
    assert_notes(&open("sea-external-mask.tif", plain()).notes, "outside its .msk file");

    let aux = |items: &str| {
        format!(
            "<PAMDataset>\n<GeoTransform>5, 2, 0, 9, 0, -2</GeoTransform><PAMRasterBand band='1'>{items}</PAMRasterBand></PAMDataset>"
        )
    };
    let png = || Scratch::new("a.png", fs::read(fixture("depth-grey.png")).unwrap());
    let file = png()
        .beside("a.png.aux.xml", aux("<NoDataValue>5.0E+00</NoDataValue>"))
        .open(plain())
        .unwrap();
    assert!(file.domain == cells_where(|depth| depth != 5));
    assert_eq!(file.frame.transform.unwrap().0, [5.0, 2.0, 0.0, 9.0, 0.0, -2.0]);

    let mask = fs::read(fixture("sea-external-mask.tif.msk")).unwrap();
    let cases = [
        (
            png().beside("a.png.aux.xml", aux("<NoDataValue>x</NoDataValue>")),
            "its NoDataValue is 'x'",
        ),
        (
            png().beside("a.png.aux.xml", "<PAMDataset>"),
            "'a.png.aux.xml', beside it, cannot be read",
        ),
        (png().beside("a.png.aux.xml", "<a>".repeat(100_000)), "nested too deeply"),
        (png().beside("a.png.msk", "junk"), "its mask, 'a.png.msk', cannot be read"),
        (
            esri("", "1 1 1 1 1 1").beside("a.asc.msk", mask),
            "the .msk file beside it has another size",
        ),
    ];
    for (file, expected) in cases {
        assert_says(&file.open(plain()).unwrap_err(), expected);
    }
}
