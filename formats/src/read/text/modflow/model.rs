//! The files beside a package: the name file, the DIS package, and external arrays.

use std::path::{Path, PathBuf};

use super::words;
use crate::read::Size;
use crate::read::beside;
use crate::read::source::Source;
use crate::read::text::lines::first_lines;
use crate::read::text::list;

pub(super) struct Model {
    package: PathBuf,
    /// The type, the unit and the file on each line of the name file that lists the package.
    entries: Vec<(String, i64, String)>,
}

impl Model {
    pub(crate) fn around(package: &Path) -> Self {
        let own = package.file_name().unwrap_or_default();
        let is_name_file =
            |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("nam"));
        let mut name_files: Vec<PathBuf> =
            files_in(folder_of(package)).filter(is_name_file).collect();
        name_files.sort_by_key(|path| (path.file_stem() != package.file_stem(), path.clone()));
        let entry = |line: &str| match words(line)[..] {
            [kind, unit, file, ..] if !kind.starts_with('#') => {
                Some((kind.to_lowercase(), unit.parse().ok()?, file.replace('\\', "/")))
            }
            _ => None,
        };
        let lists_package = |entries: &Vec<(_, _, String)>| {
            entries.iter().any(|(.., file)| {
                Path::new(file).file_name().is_some_and(|it| it.eq_ignore_ascii_case(own))
            })
        };
        let mut all = name_files
            .iter()
            .filter_map(|path| Some(beside::text(path)?.lines().filter_map(entry).collect()));
        Self { package: package.to_owned(), entries: all.find(lists_package).unwrap_or_default() }
    }

    /// The size in the DIS package, and that file's name.
    pub(crate) fn size(&self) -> Option<(Size, String)> {
        let listed = self
            .entries
            .iter()
            .find(|(kind, ..)| kind == "dis")
            .and_then(|(.., file)| self.find(file));
        let path = listed.or_else(|| beside::sibling(&self.package, "dis"))?;
        let (_, line) = first_lines(&mut Source::open(&path).ok()?, 1).ok()?.pop()?;
        let first_three: Vec<&str> = words(&line).into_iter().take(3).collect();
        let [levels, rows, cols] = list::sizes(&first_three.join(" "))[..] else { return None };
        Some((
            Size { levels: Some(levels), rows, cols },
            path.file_name()?.to_string_lossy().into_owned(),
        ))
    }

    pub(crate) fn is_unstructured(&self) -> bool {
        self.entries.iter().any(|(kind, ..)| kind == "disu")
    }

    /// The name of the data file that has this unit.
    pub(crate) fn data_file(&self, unit: i64) -> Option<&str> {
        let entry =
            self.entries.iter().find(|(kind, own, _)| *own == unit && kind.starts_with("data"));
        entry.map(|(.., file)| &**file)
    }

    /// Names are relative to where the model runs, and one made on Windows ignores their case.
    pub(crate) fn find(&self, name: &str) -> Option<PathBuf> {
        let (name, folder) = (name.replace('\\', "/"), folder_of(&self.package));
        [folder.join(&name), folder.join("..").join(&name)].into_iter().find_map(|path| {
            let is_named = |other: &PathBuf| {
                other
                    .file_name()
                    .zip(path.file_name())
                    .is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
            };
            if path.is_file() { Some(path) } else { files_in(folder_of(&path)).find(is_named) }
        })
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.is_file())
}
