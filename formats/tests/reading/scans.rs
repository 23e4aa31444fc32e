//! NRRD, MetaImage, NIfTI and ParFlow's binary, built here field by field.

use std::io::Write;

use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use perix_formats::read;

use crate::sea::*;

/// Two layers of two rows of three.
const VALUES: [u8; 12] = [1, 0, 2, 0, 0, 3, 0, 4, 5, 6, 0, 0];
const DRAWN: &str = "#.#/..# | .##/#..";

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn nrrd(fields: &str, data: &[u8]) -> Scratch {
    let header = format!(
        "NRRD0004\n# a: b\nsizes:=9\ntype: uchar\ndimension: 3\nsizes: 3 2 2\n{fields}\n\n"
    );
    Scratch::new("a.nrrd", [header.as_bytes(), data].concat())
}

fn metaimage(fields: &str, data: &[u8]) -> Scratch {
    let header = format!("NDims = 3\r\nDimSize = 3 2 2\r\nElementType = MET_UCHAR\r\n{fields}\r\n");
    Scratch::new("a.mha", [header.as_bytes(), data].concat())
}

fn with_slices(file: Scratch) -> Scratch {
    file.beside("s09.raw", &VALUES[..6])
        .beside("s10.raw", &VALUES[6..])
        .beside("all of.raw", VALUES)
}

#[test]
fn nrrd_in_every_encoding_and_place() {
    let skipped = [b"junk", &VALUES[..]].concat();
    let wide: Vec<u8> = VALUES.iter().flat_map(|&value| [0, value]).collect();
    let cases: [(_, &[u8]); 11] = [
        ("encoding: raw", &VALUES),
        ("encoding: gzip", &gzip(&VALUES)),
        ("encoding: ASCII", b"1 0 2\n0 0 3\n\n0,4,5 6 0 0"),
        ("encoding: raw\nbyte skip: -1", &skipped),
        ("encoding: gz\nbyteskip: 4\nline skip: 1", &[b"line\n", &gzip(&skipped)[..]].concat()),
        ("encoding: raw\ntype: unsigned short int\nendian: big", &wide),
        ("encoding: raw\ndimension: 4\nsizes: 1 3 2 2\nkinds: list domain domain domain", &VALUES),
        ("encoding: raw\ndimension: 4\nsizes: 3 2 2 2", &[VALUES, [9; 12]].concat()),
        ("encoding: raw\ndata file: all of.raw", b""),
        ("encoding: raw\ndata file: s%02d.raw 9 10 1", b""),
        ("encoding: raw\ndatafile: LIST\ns09.raw\ns10.raw", b""),
    ];
    for (fields, data) in cases {
        let file = with_slices(nrrd(fields, data));
        assert_eq!(file.drawn(plain()), DRAWN, "{fields}");
        assert_eq!(file.drawn(active(plain(), "==4").with_level(Some(1))), ".#./...", "{fields}");
    }
}

#[test]
fn metaimage_in_every_encoding_and_place() {
    let cases: [(_, &[u8]); 7] = [
        ("ElementDataFile = LOCAL", &VALUES),
        ("CompressedData = True\nElementDataFile = Local", &zlib(&VALUES)),
        ("BinaryData = False\nElementDataFile = LOCAL", b"1 0 2 0 0 3 0 4 5 6 0 0\n"),
        ("HeaderSize = -1\nElementDataFile = LOCAL", &[b"junk", &VALUES[..]].concat()),
        ("ElementDataFile = all of.raw", b""),
        ("ElementDataFile = s%02d.raw 9 10 1", b""),
        ("ElementDataFile = LIST 2D\ns09.raw\ns10.raw", b""),
    ];
    for (fields, data) in cases {
        assert_eq!(with_slices(metaimage(fields, data)).drawn(plain()), DRAWN, "{fields}");
    }
}

#[test]
fn values_beyond_those_of_the_header_get_a_warning() {
    let warns = |file: Scratch| file.open(plain()).unwrap().notes.concat().contains("more values");
    let (twice, ended) = (VALUES.repeat(2), [&VALUES[..], b"\r\n"].concat());
    assert!(warns(nrrd("encoding: raw", &twice)) && !warns(nrrd("encoding: raw", &ended)));
    assert!(warns(nrrd("encoding: gz", &gzip(&twice))));
    assert!(!warns(nrrd("encoding: gz", &gzip(&VALUES))));
    let text = |count| nrrd("encoding: text", "1,\n".repeat(count).as_bytes());
    assert!(warns(text(13)) && !warns(text(12)));
    assert!(warns(metaimage("ElementDataFile = a.raw", b"").beside("a.raw", twice)));
}

#[test]
fn a_header_that_does_not_fit_its_values_is_refused() {
    let mut bad_sum = gzip(&VALUES);
    *bad_sum.iter_mut().nth_back(5).unwrap() ^= 1;
    let huge = "sizes: 2000 2000 2000\nencoding:";
    let cases = [
        (nrrd("encoding: raw", &VALUES[1..]), "calls for 12 bytes of data, but 11 follow"),
        (nrrd("encoding: gzip", &gzip(&VALUES[1..])), "it lacks some values"),
        (nrrd("encoding: gzip", &bad_sum), "damaged or cut short"),
        (nrrd("encoding: text", &[b'x'; 30]), "is among its numbers"),
        (nrrd("encoding: bzip2", &VALUES), "its encoding is 'bzip2'; convert it"),
        (nrrd("encoding: raw\ntype: short", &[0; 24]), "has no valid endian"),
        (nrrd("encoding: raw\nkinds: RGB-color domain domain", &VALUES), "3 values in each voxel"),
        (nrrd("encoding: raw\ndata file: gone.raw", b""), "'gone.raw', is missing"),
        (nrrd(&format!("{huge} raw"), &VALUES), "calls for 8000000000 bytes"),
        (nrrd(&format!("{huge} gzip"), &gzip(&VALUES)), "cannot hold the 8000000000 values"),
        (nrrd(&format!("{huge} text"), b"1"), "cannot hold the 8000000000 values"),
        (nrrd("sizes: 2 2 9999999999999\nencoding: raw", &VALUES), "9999999999999"),
        (metaimage("DimSize = 3 x 2\nElementDataFile = LOCAL", &VALUES), "DimSize as '3 x 2'"),
        (
            metaimage("ElementNumberOfChannels = 2\nElementDataFile = LOCAL", b""),
            "2 values in each",
        ),
        (metaimage("", b""), "has no valid ElementDataFile"),
        (Scratch::new("a.nii", nifti([2000; 3], false, b"n+1\0")), "calls for 8000000000 bytes"),
        (Scratch::new("a.pfb", pfb(2000, &[])), "calls for 64000000000 bytes"),
    ];
    for (file, expected) in cases {
        assert_says(&file.drawn(plain()), expected);
    }
}

/// Bytes that are doubled and then lessened by 4, after the header if it is a single file's.
fn nifti(sizes: [i16; 3], big_endian: bool, magic: &[u8; 4]) -> Vec<u8> {
    let mut bytes = vec![0; 352];
    let mut put = |at: usize, little: &[u8]| {
        bytes[at..at + little.len()].copy_from_slice(little);
        if big_endian {
            bytes[at..at + little.len()].reverse();
        }
    };
    put(0, &348i32.to_le_bytes());
    for (at, value) in [(40, 3), (42, sizes[0]), (44, sizes[1]), (46, sizes[2]), (70, 2)] {
        put(at, &value.to_le_bytes());
    }
    put(112, &2f32.to_le_bytes());
    put(116, &(-4f32).to_le_bytes());
    bytes[344..348].copy_from_slice(magic);
    bytes.extend(VALUES.iter().filter(|_| magic[1] == b'+'));
    bytes
}

#[test]
fn nifti_is_scaled_as_one_file_or_a_pair() {
    for big_endian in [false, true] {
        let [single, pair] = [b"n+1\0", b"ni1\0"].map(|magic| nifti([3, 2, 2], big_endian, magic));
        for file in [
            Scratch::new("a.nii", &single),
            Scratch::new("a.nii.gz", gzip(&single)),
            Scratch::new("a.hdr", &pair).beside("a.img", VALUES),
            Scratch::new("a.img.gz", gzip(&VALUES)).beside("a.hdr.gz", gzip(&pair)),
        ] {
            assert_eq!(file.drawn(active(plain(), ">-4")), DRAWN);
            assert_eq!(file.drawn(active(plain(), "==6")), ".../... | ..#/...");
        }
    }
}

/// Each subgrid is its first column and its width. The grid is 2x2x3 unless `side` is not 0.
fn pfb(side: i32, subgrids: &[(i32, i32)]) -> Vec<u8> {
    let whole = |values: &[i32]| values.iter().flat_map(|it| it.to_be_bytes()).collect::<Vec<_>>();
    let real = [1f64.to_be_bytes(); 3].concat();
    let sizes = whole(&if side > 0 { [side; 3] } else { [3, 2, 2] });
    let mut bytes = [&real[..], &sizes, &real, &whole(&[subgrids.len() as i32])].concat();
    for &(first, width) in subgrids {
        bytes.extend(whole(&[first, 0, 0, width, 2, 2, 1, 1, 1]));
        let lines = VALUES
            .chunks(3)
            .flat_map(|line| line.iter().cycle().skip(first as usize).take(width as usize));
        bytes.extend(lines.flat_map(|&value| f64::from(value).to_be_bytes()));
    }
    bytes
}

#[test]
fn parflows_subgrids_are_put_together() {
    let file = Scratch::new("mask", pfb(0, &[(2, 1), (0, 2)]));
    assert_eq!(file.drawn(plain()), DRAWN);
    assert_eq!(file.drawn(plain().with_level(Some(1))), ".##/#..");
    assert_says(&Scratch::new("a.pfb", pfb(0, &[(1, 3)])).drawn(plain()), "do not tile");
}

#[test]
fn scans_are_matched_by_their_places_in_the_body() {
    let placed = |space: &str, x: &str, origin: &str| {
        let directions = format!("space directions: ({x},0,0) (0,2,0) (0,0,3)");
        nrrd(
            &format!("encoding: raw\nspace: {space}\n{directions}\nspace origin: {origin}"),
            &VALUES,
        )
    };
    let all = placed("RAS", "1", "(5,0,1)").open(active(plain(), ">=0")).unwrap();
    let labels = |file: Scratch, options| {
        let labels = read::labels(&file.path, &options, &all.domain, &all.frame);
        labels.map(|it| it.values).map_err(|error| error.to_string())
    };
    // In LPS the same x is negative, and these rows then run the other way.
    let turned = labels(placed("LPS", "-1", "(-5,-2,1)"), plain());
    assert_eq!(turned.unwrap(), [0, 0, 3, 1, 0, 2, 6, 0, 0, 0, 4, 5]);
    assert_says(&labels(placed("RAS", "1", "(7,0,1)"), plain()).unwrap_err(), "add --by-index");
    let as_stored = labels(placed("RAS", "1", "(7,0,1)"), plain().with_by_index(true));
    assert_eq!(as_stored.unwrap(), VALUES.map(i32::from));
}
