//! A folder with a numbered file for each layer.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::read::error::{Cause, Result, quoted};
use crate::read::sink::{Found, Request, Sink};
use crate::read::stack::Stack;
use crate::read::{Size, format};

/// Scanners leave logs and previews among the slices.
const EXTENSIONS: [&str; 16] = [
    "tif", "tiff", "png", "bmp", "pgm", "pbm", "npy", "raw", "bin", "dat", "txt", "csv", "asc",
    "jpg", "jpeg", "dcm",
];

/// Files whose names differ only in their numbers, each with those numbers.
type Series = Vec<(Vec<u128>, PathBuf)>;

pub(crate) fn read(folder: &Path, request: Request, sink: &mut dyn Sink) -> Result<Found> {
    let mut notes = Vec::new();
    let slices = list(folder, &mut notes)?;
    let given = request.options.size;
    if let Some(levels) = given.and_then(|it| it.levels).filter(|&it| it != slices.len() as u64) {
        let (flag, count) = (request.purpose.flag("size"), slices.len());
        return Err(Cause::Choice(format!("{flag} calls for {levels} slices, but it has {count}")));
    }
    let size = given.or(request.size().filter(|_| request.options.dtype.is_some()));
    let options =
        request.options.of_one_plane().with_size(size.map(|it| Size::new(it.rows, it.cols)));
    let of_slice = Request { options: &options, domain: None, ..request };

    let wanted = request.levels(slices.len() as u64)?;
    let (mut stack, mut all) = (Stack::new(sink, request, wanted.clone()), None::<Found>);
    for path in &slices[wanted.start as usize..wanted.end as usize] {
        let found = format::read(path, of_slice, &mut stack)
            .map_err(|cause| cause.within(&format!("the slice {}", name(path))))?;
        match &mut all {
            Some(all) => all.declares_nodata |= found.declares_nodata,
            None => all = Some(found),
        }
    }
    let mut found = all.unwrap_or_default();
    found.notes.splice(..0, notes);
    Ok(found)
}

fn name(path: &Path) -> String {
    quoted(&path.file_name().unwrap_or_default().to_string_lossy())
}

/// The slices in the order of their numbers.
pub(super) fn list(folder: &Path, notes: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let mut all: Vec<Series> = series(folder)?.into_values().collect();
    all.iter_mut().for_each(|series| series.sort());
    all.sort_by_key(Vec::len);
    let Some(slices) = all.pop().filter(|series| series.len() > 1) else {
        let problem = "it is a directory, with no numbered slices such as 001.tif and 002.tif";
        return Err(Cause::Unsupported(problem.into()));
    };
    let (first, last) = (name(&slices[0].1), name(&slices[slices.len() - 1].1));
    if let Some(rival) = all.last().filter(|series| series.len() > 1) {
        return Err(Cause::Choice(format!(
            "it is a directory with slices such as {first} and others such as {}; put one series in a folder of its own",
            name(&rival[0].1)
        )));
    }
    if let Some(pair) = slices.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let [a, b] = [0, 1].map(|at| name(&pair[at].1));
        return Err(Cause::Choice(format!("{a} and {b} have the same number; remove one")));
    }
    notes.push(format!("took {} slices, from {first} to {last}", slices.len()));
    if let Some(other) = all.first() {
        let more = if all.len() > 1 { format!(" and {} more", all.len() - 1) } else { "".into() };
        notes.push(format!("left out {}{more}, named unlike the slices", name(&other[0].1)));
    }
    let step = |pair: &[(Vec<u128>, PathBuf)]| {
        let differing = pair[0].0.iter().zip(&pair[1].0).find(|(a, b)| a != b);
        differing.map_or(0, |(a, b)| b - a)
    };
    let least = slices.windows(2).map(step).min();
    if let Some(gap) = slices.windows(2).find(|pair| Some(step(pair)) != least) {
        let [a, b] = [0, 1].map(|at| name(&gap[at].1));
        notes.push(format!("warning: the numbers jump from {a} to {b}; is a slice missing?"));
    }
    Ok(slices.into_iter().map(|(_, path)| path).collect())
}

/// The folder's files, by their names without the numbers.
fn series(folder: &Path) -> Result<BTreeMap<String, Series>> {
    let mut all = BTreeMap::<String, Series>::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
        if name.starts_with('.') || !EXTENSIONS.contains(&extension) || path.is_dir() {
            continue;
        }
        let is_digit = |c: char| c.is_ascii_digit();
        let words: Vec<&str> = name.split(is_digit).filter(|word| !word.is_empty()).collect();
        let numbers = name.split(|c| !is_digit(c)).filter_map(|digits| digits.parse().ok());
        let numbers: Vec<u128> = numbers.collect();
        let pattern = format!("{}/{}", words.join("/"), numbers.len());
        all.entry(pattern).or_default().push((numbers, path));
    }
    Ok(all)
}
