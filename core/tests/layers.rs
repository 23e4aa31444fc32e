//! Each layer of the crate imports only those that lib.rs declares before it.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

/// The first name of each path that starts at the crate's root. A file `depth` modules below the
/// root also reaches it by that many `super`s.
fn imports(code: &str, depth: usize) -> Vec<String> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let mut names = Vec::new();
    let mut is_nested = false;
    for line in lines {
        let opens =
            line.trim_start_matches("pub(crate) ").starts_with("mod ") && line.ends_with('{');
        is_nested = opens || (is_nested && line != "}");
        for root in ["crate::".to_owned(), "super::".repeat(depth + usize::from(is_nested))] {
            let name =
                |rest: &str| rest.split(|c: char| !c.is_alphanumeric()).next().map(Into::into);
            names.extend(line.split(&root).skip(1).filter_map(name));
        }
    }
    names
}

#[test]
fn no_import_runs_against_the_layers() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let lib = fs::read_to_string(root.join("lib.rs")).unwrap();
    let layers: Vec<_> =
        lib.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert!(layers.len() > 10, "{layers:?}");
    for (rank, layer) in layers.iter().enumerate() {
        for file in sources(&root.join(layer)) {
            let below_root = file.strip_prefix(&root).unwrap();
            let depth = below_root.iter().count() - usize::from(file.ends_with("mod.rs"));
            for name in imports(&fs::read_to_string(&file).unwrap(), depth) {
                let is_allowed = layers[..=rank].contains(&name.as_str());
                assert!(
                    is_allowed,
                    "{} imports `{name}`, which is no layer above it",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn every_way_to_the_root_is_seen() {
    let code = "use crate::search::Task;\nlet _ = super::super::solver::solve;\nuse crate::{A, B};";
    assert_eq!(imports(code, 2), ["search", "solver", ""]);
}
