//! The files in which models are given a layout.

mod exch2;
mod mask_table;
mod patch_input;
mod size_h;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

pub(crate) use exch2::Exch2;
pub(crate) use mask_table::MaskTable;
pub(crate) use patch_input::{Band, PatchInput};
use perix_formats::write::Format;
pub(crate) use size_h::SizeH;

use crate::bands::{blom, hycom};
use crate::error::{Error, Result, bad_input};
use crate::model::Plan;
use crate::{Model, Ocean, bands, equal};

/// A million tiles take less.
const MAX_BYTES: u64 = 32 << 20;

/// A kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// The tiles that FMS drops.
    MaskTable,
    /// The bands of HYCOM or BLOM.
    PatchInput,
    /// MITgcm's `data.exch2`, or its `blankList` alone.
    Exch2,
    /// MITgcm's `SIZE.h`.
    SizeH,
}

impl FileKind {
    /// The kind that a file's name asks for. A name that ends as a binary grid's does is a grid's.
    pub fn of_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
        Format::of_path(path).is_none_or(|format| format == Format::Text).then_some(())?;
        let words = [
            ("mask_table", Self::MaskTable),
            ("patch.input", Self::PatchInput),
            ("exch2", Self::Exch2),
            ("blanklist", Self::Exch2),
            ("blank_list", Self::Exch2),
        ];
        let kind = words.into_iter().find(|(word, _)| name.contains(word)).map(|it| it.1);
        if name.starts_with("size.h") { Some(Self::SizeH) } else { kind }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::MaskTable => "mask_table",
            Self::PatchInput => "patch.input",
            Self::Exch2 => "data.exch2",
            Self::SizeH => "SIZE.h",
        }
    }
}

/// A layout as somebody wrote it for a model.
#[derive(Debug)]
pub struct LayoutFile {
    content: Content,
    size_h: Option<PathBuf>,
    has_byte_order_mark: bool,
}

#[derive(Debug)]
enum Content {
    MaskTable(MaskTable),
    PatchInput(PatchInput),
    Exch2(Exch2, Option<SizeH>),
}

/// A line, from 1, and what is wrong with it.
type Parsed<T> = std::result::Result<T, (usize, String)>;

impl LayoutFile {
    /// Reads the kind of file that the name suggests, or else the one that `model` reads. With a
    /// `blankList` comes the `SIZE.h` beside it or in `../code`, if there is one.
    pub fn read(path: &Path, model: Option<Model>) -> Result<Self> {
        let usual = model.and_then(|model| model.rules().files.first().copied());
        let (text, has_byte_order_mark) = text_of(path)?;
        let mut size_h = None;
        let content = match FileKind::of_path(path).or(usual) {
            Some(FileKind::MaskTable) => Content::MaskTable(at(path, MaskTable::parse(&text))?),
            Some(FileKind::PatchInput) => Content::PatchInput(at(path, PatchInput::parse(&text))?),
            Some(FileKind::Exch2) => {
                let exch2 = at(path, Exch2::parse(&text))?;
                let places = ["SIZE.h", "../code/SIZE.h"].map(|name| path.with_file_name(name));
                size_h = places.into_iter().find(|place| place.is_file());
                let read = |path: &PathBuf| at(path, SizeH::parse(&text_of(path)?.0));
                Content::Exch2(exch2, size_h.as_ref().map(read).transpose()?)
            }
            Some(FileKind::SizeH) => return bad_input("give data.exch2, with SIZE.h beside it"),
            None => {
                return bad_input(format!(
                    "{} is not a mask_table, patch.input or data.exch2, which are the layouts that can be read",
                    path.display()
                ));
            }
        };
        Ok(Self { content, size_h, has_byte_order_mark })
    }

    /// The `SIZE.h` that was read too.
    pub fn size_h(&self) -> Option<&Path> {
        self.size_h.as_deref()
    }

    pub(crate) fn likely_model(&self, ocean: &Ocean) -> Model {
        let Content::PatchInput(patch) = &self.content else {
            return if matches!(self.content, Content::Exch2(..)) {
                Model::Mitgcm
            } else {
                Model::Mom6
            };
        };
        let (topology, [rows, cols]) = (ocean.topology(), ocean.size().map(i64::from));
        // To HYCOM, 2 is periodic and 3 tripolar. To BLOM, 2 is tripolar and 3 doubly periodic.
        let is_folded = topology.fold || (0..cols).any(|x| ocean.is_sea(topology, rows - 1, x));
        match patch.region {
            1 => Model::Blom,
            2 if topology.fold || is_folded && !topology.x => Model::Blom,
            3 if topology.y => Model::Blom,
            4 if patch.bands.len() > 1 => Model::Blom,
            _ => Model::Hycom,
        }
    }

    pub(crate) fn plan(&self, ocean: &Ocean, model: Model, ranks: Option<usize>) -> Result<Plan> {
        let mut plan = match (&self.content, model) {
            (Content::MaskTable(table), Model::Mom6) => equal::mom6::check(ocean, table)?,
            // Both models skip the first line, and with it any byte-order mark.
            (Content::PatchInput(it), Model::Hycom) => {
                return Ok(bands::check(ocean, &hycom::DIALECT, it));
            }
            (Content::PatchInput(it), Model::Blom) => {
                return Ok(bands::check(ocean, &blom::DIALECT, it));
            }
            (Content::Exch2(exch2, size), Model::Mitgcm) => {
                equal::mitgcm::check(ocean, exch2, size.as_ref(), ranks)?
            }
            _ => return bad_input(format!("{} does not read this kind of file", model.title())),
        };
        if self.has_byte_order_mark && model == Model::Mom6 {
            plan.problems
                .push("the file starts with a byte-order mark, which Fortran cannot read".into());
        }
        Ok(plan)
    }
}

/// The text, and whether a byte-order mark came before it.
fn text_of(path: &Path) -> Result<(String, bool)> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|cause| Error::Unreadable { path: path.into(), cause })?;
    if bytes.len() as u64 > MAX_BYTES {
        return bad_input(format!("{} is too large to be a layout", path.display()));
    }
    let line_at = |place: usize| 1 + bytes[..place].iter().filter(|&&byte| byte == b'\n').count();
    if let Some(place) = bytes.iter().position(|&byte| byte == 0) {
        let cause = "this is binary or UTF-16, and the model reads plain text";
        return at(path, Err((line_at(place), cause.into())));
    }
    let is_lone = |place: usize| {
        bytes[place] == b'\r' && !matches!(bytes.get(place + 1), None | Some(b'\n' | b'\r'))
    };
    if let Some(place) = (0..bytes.len()).find(|&place| is_lone(place)) {
        let cause = "a line ends in a bare carriage return; save the file with Unix line ends";
        return at(path, Err((line_at(place), cause.into())));
    }
    let rest = bytes.strip_prefix("\u{feff}".as_bytes());
    Ok((String::from_utf8_lossy(rest.unwrap_or(&bytes)).into_owned(), rest.is_some()))
}

fn at<T>(path: &Path, parsed: Parsed<T>) -> Result<T> {
    parsed.map_err(|(line, cause)| Error::Malformed { path: path.into(), line, cause })
}

/// A whole number that is not negative, and that leaves room to add two of them.
fn number(word: &str, line: usize, what: &str) -> Parsed<u32> {
    let number = word.parse().ok().filter(|&number| number <= i32::MAX as u32);
    number.ok_or_else(|| {
        (line, format!("expected {what}, a whole number, but found {}", quoted(word)))
    })
}

/// The start of a user's text, with nothing in it that commands a terminal.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(30) {
        _ if text.is_empty() => "nothing".into(),
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
