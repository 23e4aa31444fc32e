//! What every fuzz target does with its bytes.

use std::sync::LazyLock;

use perix_core::Domain;
use perix_formats::frame::Frame;
use perix_formats::read::{self, Decimal, Options};
use tempfile::TempDir;

static DIRECTORY: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

/// Reads `data` as a domain, weights and labels. Errors are fine; a panic is a finding.
pub fn read(name: &str, data: &[u8]) {
    let path = DIRECTORY.path().join(name);
    std::fs::write(&path, data).unwrap();
    // The length picks the options, so that a real file is a seed as it stands.
    let (plain, number) = (Options::default(), data.len() / 8 % 3);
    let options = match (data.len() % 8, name) {
        (1, "a.txt") => plain.with_skip_lines(Some(number as u64)),
        (2, "a.txt") => plain.with_skip_columns(Some(number)),
        (3, "a.txt") => plain.with_decimal(Some(Decimal::Comma)),
        (1, "a.npy") => plain.with_level(Some(number)),
        (1, "a.tif") => plain.with_band(Some(number + 1)),
        (2, "a.npy" | "a.tif") => plain.with_wet_levels(true),
        _ => plain,
    };
    let domain = match read::domain(&path, &options) {
        Ok(file) => {
            assert!(!file.notes.concat().contains(char::is_control));
            file.domain
        }
        Err(error) => {
            assert!(!error.to_string().contains(char::is_control));
            Domain::rectangle(2, 3).unwrap()
        }
    };
    // A few bytes may well unpack to a huge grid, and that would only slow the search.
    if domain.rows() * domain.cols() < 1 << 16 {
        let _ = read::labels(&path, &options, &domain, &Frame::default());
        let _ = read::weights(&path, &options, domain, &Frame::default());
    }
}
