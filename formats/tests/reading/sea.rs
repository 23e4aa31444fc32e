//! The grid that every fixture holds, and ways to open files.

use std::path::{Path, PathBuf};

use perix_core::Domain;
use perix_formats::frame::Frame;
use perix_formats::read::{self, DomainFile, Options};
use tempfile::TempDir;

pub(crate) const ROWS: usize = 19;
pub(crate) const COLS: usize = 37;

/// Each cell's wet levels, as in `make_fixtures.py`: 1 to 5 at sea, and 0 on land.
pub(crate) fn depths() -> Vec<u64> {
    let depth = |(row, col): (usize, usize)| {
        let is_sea = (3 * row + 5 * col + row * col) % 7 < 4 && (row < 16 || col < 32);
        if is_sea { 1 + (2 * row + col) as u64 % 5 } else { 0 }
    };
    (0..ROWS * COLS).map(|cell| (cell / COLS, cell % COLS)).map(depth).collect()
}

pub(crate) fn cells_where(is_active: impl Fn(u64) -> bool) -> Domain {
    Domain::from_mask(ROWS, COLS, depths().into_iter().map(is_active).collect()).unwrap()
}

pub(crate) fn sea() -> Domain {
    cells_where(|depth| depth > 0)
}

pub(crate) fn weighted_sea() -> Domain {
    sea().with_scaled_weights(depths(), 0).unwrap()
}

/// `PERIX_FIXTURES` names a fresh set, written by today's libraries.
pub(crate) fn fixture(name: &str) -> PathBuf {
    let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reading/fixtures");
    std::env::var_os("PERIX_FIXTURES").map_or(kept, PathBuf::from).join(name)
}

/// The names of the fixtures that start with `prefix`.
pub(crate) fn fixtures(prefix: &str) -> Vec<String> {
    let entries = fixture("").read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| {
        name.starts_with(prefix)
            && name != ".gitattributes"
            && ![".prj", ".xml", ".msk"].iter().any(|end| name.ends_with(end))
    });
    names.sort();
    assert!(!names.is_empty());
    names
}

pub(crate) fn plain() -> Options {
    Options::default()
}

pub(crate) fn var(name: &str) -> Options {
    plain().with_variable(Some(name))
}

pub(crate) fn sized(size: &str) -> Options {
    plain().with_size(Some(size.parse().unwrap()))
}

pub(crate) fn active(options: Options, rule: &str) -> Options {
    options.with_active(Some(rule.parse().unwrap()))
}

pub(crate) fn open(name: &str, options: Options) -> DomainFile {
    read::domain(fixture(name), &options).unwrap_or_else(|error| panic!("{error}"))
}

pub(crate) fn refusal(name: &str, options: Options) -> String {
    read::domain(fixture(name), &options).unwrap_err().to_string()
}

pub(crate) fn weigh(name: &str, options: Options) -> Domain {
    let weighted = read::weights(fixture(name), &options, sea(), &Frame::default());
    weighted.unwrap_or_else(|error| panic!("{error}")).domain
}

/// A file that lasts as long as this value.
pub(crate) struct Scratch {
    pub path: PathBuf,
    _directory: TempDir,
}

impl Scratch {
    pub(crate) fn new(name: &str, content: impl AsRef<[u8]>) -> Self {
        let directory = TempDir::new().unwrap();
        let path = directory.path().join(name);
        std::fs::write(&path, content).unwrap();
        Self { path, _directory: directory }
    }

    /// Puts another file in the same folder.
    pub(crate) fn beside(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path.with_file_name(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    /// The cells as [`drawn`], or the error.
    pub(crate) fn drawn(&self, options: Options) -> String {
        self.open(options).map_or_else(|error| error, |file| drawn(&file.domain))
    }

    pub(crate) fn open(&self, options: Options) -> Result<DomainFile, String> {
        read::domain(&self.path, &options).map_err(|error| error.to_string())
    }
}

/// The cells of a text file as [`drawn`], or the error.
pub(crate) fn mask(text: impl AsRef<[u8]>, options: Options) -> String {
    Scratch::new("a.txt", text).drawn(options)
}

/// A domain's rows, with `/` between them: each cell is `.` if inactive, and otherwise `#`. A
/// volume has ` | ` between its layers.
pub(crate) fn drawn(domain: &Domain) -> String {
    let cell = |cell| if domain.is_active(cell) { '#' } else { '.' };
    let row = |row| (0..domain.cols()).map(|col| cell(row * domain.cols() + col)).collect();
    let rows: Vec<String> = (0..domain.rows()).map(row).collect();
    rows.chunks(domain.layer_rows()).map(|layer| layer.join("/")).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
pub(crate) fn assert_says(text: &str, expected: &str) {
    assert!(text.contains(expected), "{text:?} lacks {expected:?}");
}

#[track_caller]
pub(crate) fn assert_notes(notes: &[String], expected: &str) {
    assert_says(&notes.join("\n"), expected);
}
