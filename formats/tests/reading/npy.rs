use perix_core::Domain;

use crate::sea::*;

fn npy(descr: &str, shape: &str, data: &[u8]) -> Scratch {
    let header = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}\n");
    let length = (header.len() as u16).to_le_bytes();
    Scratch::new("a.npy", [b"\x93NUMPY\x01\x00", &length[..], header.as_bytes(), data].concat())
}

#[test]
fn a_threshold_has_the_precision_of_the_values() {
    assert!(open("tenths.npy", active(plain(), "==0.1")).domain == cells_where(|depth| depth == 3));
    assert!(open("tenths.npy", active(plain(), ">0.1")).domain == cells_where(|depth| depth > 3));
}

#[test]
fn zeros_among_nans_are_inactive_with_a_note() {
    let file = open("tenths.npy", plain());
    assert!(file.domain == cells_where(|depth| depth != 0 && depth != 2));
    assert_notes(&file.notes, "both NaN and 0 are inactive");
    assert!(open("tenths.npy", active(plain(), ">-inf")).domain == sea());
}

#[test]
fn a_level_is_picked_from_a_stack() {
    for name in ["levels.npy", "levels-fortran.npy"] {
        assert!(open(name, plain().with_level(Some(3))).domain == cells_where(|depth| depth > 3));
        assert_says(&refusal(name, plain().with_level(Some(5))), "--level takes 0 to 4");
    }
}

#[test]
fn negative_numbers_keep_their_sign() {
    let file = npy("'>i2'", "(1L, 3L)", &[0xff, 0xfe, 0, 0, 0, 0xff]);
    assert_eq!(drawn(&file.open(active(plain(), "==-2")).unwrap().domain), "#..");
}

#[test]
fn a_grid_larger_than_a_block_is_whole() {
    let data: Vec<u8> = (0..3 * 50_000).map(|cell| u8::from(cell % 7 < 3)).collect();
    let expected = Domain::from_mask(3, 50_000, data.iter().map(|&v| v == 1).collect()).unwrap();
    assert!(npy("'|b1'", "(3, 50000)", &data).open(plain()).unwrap().domain == expected);
}

#[test]
fn what_is_not_a_grid_of_numbers_is_refused() {
    let imaginary = [0f32.to_le_bytes(), 1f32.to_le_bytes()].concat();
    let quad_one = (0x3fffu128 << 112).to_le_bytes();
    let cases: [(_, _, &[u8], _); 10] = [
        ("'|O'", "(1, 1)", &[0; 8], "type is '|O'"),
        ("'<U1'", "(1, 1)", &[0; 4], "type is '<U1'"),
        ("[('a', '<i4')]", "(1, 1)", &[0; 4], "holds records"),
        ("'<c8'", "(1, 1)", &imaginary, "imaginary parts"),
        ("'<f16'", "(1, 1)", &quad_one, "longdouble is not that of x86"),
        ("'|u1'", "(4,)", &[1; 4], "shape is [4]; save it as rows and columns"),
        ("'|u1'", "(0, 4)", &[], "has no cells"),
        ("'|u1'", "(-1, 4)", &[], "no valid 'shape'"),
        ("'|u1'", "(4294967296, 4294967296)", &[1], "too large"),
        ("'<f8'", "(20000, 20000)", &[1], "calls for 3200000000 bytes of data, but 1 follow"),
    ];
    for (descr, shape, data, expected) in cases {
        assert_says(&npy(descr, shape, data).open(plain()).unwrap_err(), expected);
    }
}
