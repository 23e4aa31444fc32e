//! What every fuzz target does with its bytes.
//!
//! An input may hold several files: a line `>>>NAME` starts one beside the first. If nothing comes
//! before the first such line, that file is the one read; for slices, it is their folder.

mod layout;

use std::fs;
use std::path::{Path, PathBuf};

pub use layout::check_layout;
use perix_core::{Domain, Partition};
use perix_formats::frame::Frame;
use perix_formats::read::{self, Decimal, Options};
use perix_formats::write::{Export, Format};
use tempfile::TempDir;

const MARK: &[u8] = b"\n>>>";

/// Reads `data` as a domain, weights and labels, and writes labels in its frame. Errors are fine;
/// a panic is a finding.
pub fn read(name: &str, data: &[u8]) {
    let folder = TempDir::new().unwrap();
    let path = unpack(folder.path(), name, data);
    let path = if name == "slices" { folder.path().to_owned() } else { path };
    let options = options(name, data.len());
    let (domain, frame) = match read::domain(&path, &options) {
        Ok(file) => {
            assert!(!file.notes.concat().contains(char::is_control));
            (file.domain, file.frame)
        }
        Err(error) => {
            assert!(!error.to_string().contains(char::is_control));
            (Domain::rectangle(2, 3).unwrap(), Frame::default())
        }
    };
    // A few bytes may well unpack to a huge grid, and that would only slow the search.
    let cells = domain.rows() * domain.cols();
    if cells < 1 << 16 {
        let partition = Partition::from_labels(&domain, 1, &vec![0; cells]).unwrap();
        if frame != Frame::default() {
            let export = Export::new(&domain, &partition, &frame).unwrap();
            let _ = [Format::NetCdf, Format::AsciiGrid, Format::Nifti, Format::Vti]
                .map(|format| export.to_bytes(format));
        }
        let _ = read::labels(&path, &options, &domain, &frame);
        let _ = read::weights(&path, &options, domain, &Frame::default());
    }
}

/// The length picks the options, so that a real file is a seed as it stands.
fn options(name: &str, length: usize) -> Options {
    let (plain, number) = (Options::default(), length / 8 % 3);
    let size = ["2x3", "2x2x3", "19x37"][number].parse().ok();
    match (length % 8, name) {
        (1, "a.txt") => plain.with_skip_lines(Some(number as u64)),
        (2, "a.txt") => plain.with_skip_columns(Some(number)),
        (3, "a.txt") => plain.with_decimal(Some(Decimal::Comma)),
        (4, "a.txt" | "a.bas") => plain.with_size(size),
        (4, "a.bin") => {
            plain.with_size(size).with_dtype(["u1", "f4", ">f8"][length / 24 % 3].parse().ok())
        }
        (1, "a.tif" | "a.img") => plain.with_band(Some(number + 1)),
        (_, "a.txt" | "a.img" | "a.asc") => plain,
        (1, _) | (5, "a.tif") => plain.with_level(Some(number)),
        (2, _) => plain.with_wet_levels(true),
        (3, _) => plain.with_volume(true),
        _ => plain,
    }
}

/// Writes the files in `data`, and gives the path to read.
fn unpack(folder: &Path, first: &str, mut data: &[u8]) -> PathBuf {
    let (mut name, mut main) = (first.to_owned(), None);
    loop {
        let end = data.windows(MARK.len()).position(|window| window == MARK);
        let (content, path) = (&data[..end.unwrap_or(data.len())], folder.join(&name));
        let _ = fs::create_dir_all(path.parent().unwrap());
        if !content.is_empty() && fs::write(&path, content).is_ok() {
            main.get_or_insert(path);
        }
        let Some(rest) = end.map(|end| &data[end + MARK.len()..]) else {
            return main.unwrap_or_else(|| folder.join(first));
        };
        let length =
            rest.iter().take_while(|it| it.is_ascii_alphanumeric() || b"./".contains(it)).count();
        // No name may lead out of the folder.
        name = String::from_utf8_lossy(&rest[..length])
            .replace("..", "_")
            .trim_start_matches('/')
            .to_owned();
        data = rest.get(length + 1..).unwrap_or_default();
    }
}
