//! Generates the gRPC code twice. protox parses the files, so that no `protoc` is needed.
//!
//! Generated Rust types are exhaustive, so a new field, variant or call would break the programs
//! that use them. The public module `v1` therefore stays as it was released, and the hidden module
//! `wire` has everything. Their bytes are the same, and so is each type that has not changed.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::{Path, PathBuf};

use prost_types::field_descriptor_proto::Type;
use prost_types::{FileDescriptorProto, FileDescriptorSet};
use tonic_prost_build::Builder;

const FILES: [&str; 2] = ["perix.proto", "worker.proto"];
const PACKAGE: &str = ".perix.v1.";
const SERDE: &str = "#[derive(serde::Serialize, serde::Deserialize)] #[serde(default)]";

/// The fields whose enums JSON spells as words.
const WORDS: [(&str, &str); 5] = [
    ("Report", "objective"),
    ("Settings", "objective"),
    ("Settings", "stencil"),
    ("Settings", "fold"),
    ("Settings", "layout"),
];

/// What `v1` holds: the first so many fields, values or calls of each of these. This never changes,
/// so additions go at the end of their message, enum or service.
#[rustfmt::skip]
const RELEASED: [(&str, usize); 33] = [
    ("Jobs", 8), ("Problem", 7), ("ProblemData", 4), ("Method", 4), ("Effort", 4), ("Options", 6),
    ("JobSpec", 3), ("SubmitRequest", 4), ("JobState", 6), ("Job", 10), ("Progress", 9),
    ("Report", 23), ("Guarantee", 2), ("JobRequest", 1), ("ListJobsRequest", 1),
    ("ListJobsResponse", 2), ("WatchRequest", 2), ("WatchResponse", 2), ("GetResultRequest", 2),
    ("GetResultResponse", 4), ("Labels", 2), ("DeleteResponse", 0), ("ListWorkersRequest", 0),
    ("ListWorkersResponse", 1), ("Worker", 9),
    ("Workers", 1), ("FromWorker", 5), ("ToWorker", 5), ("Hello", 4), ("Piece", 4),
    ("ProblemPiece", 3), ("Failure", 2), ("Goodbye", 0),
];

type Result = std::result::Result<(), Box<dyn Error>>;

fn main() -> Result {
    for file in FILES {
        println!("cargo::rerun-if-changed={file}");
    }
    let mut compiler = protox::Compiler::new(["."])?;
    compiler.include_source_info(true).open_files(FILES)?;
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("descriptors.bin"), compiler.encode_file_descriptor_set())?;
    generate_released(compiler.file_descriptor_set(), &out.join("v1"))?;
    generate_whole(compiler.file_descriptor_set(), &out.join("wire"))
}

fn builder(out: &Path) -> std::io::Result<Builder> {
    std::fs::create_dir_all(out)?;
    let builder = tonic_prost_build::configure().out_dir(out).bytes(".");
    Ok(["Report", "Guarantee", "Settings", "Block"]
        .iter()
        .fold(builder, |it, name| it.message_attribute(format!("{PACKAGE}{name}"), SERDE)))
}

fn released(name: &str) -> Option<usize> {
    RELEASED.iter().find(|(known, _)| *known == name).map(|(_, count)| *count)
}

/// Each message and enum, with the number of its fields or values.
fn types(file: &FileDescriptorProto) -> impl Iterator<Item = (&str, usize)> {
    let messages = file.message_type.iter().map(|it| (it.name(), it.field.len()));
    messages.chain(file.enum_type.iter().map(|it| (it.name(), it.value.len())))
}

fn generate_released(mut set: FileDescriptorSet, out: &Path) -> Result {
    let mut builder = builder(out)?;
    for file in &mut set.file {
        // Removing a type would move the comments of those after it. An extern one is skipped.
        for (name, _) in types(file).filter(|(name, _)| released(name).is_none()) {
            builder = builder.extern_path(format!("{PACKAGE}{name}"), "crate::Unreleased");
        }
        let kept = |name: &str| released(name).unwrap_or(0);
        file.message_type.iter_mut().for_each(|it| it.field.truncate(kept(it.name())));
        file.enum_type.iter_mut().for_each(|it| it.value.truncate(kept(it.name())));
        file.service.retain(|it| released(it.name()).is_some());
        file.service.iter_mut().for_each(|it| it.method.truncate(kept(it.name())));
    }
    Ok(builder.compile_fds(set)?)
}

fn generate_whole(mut set: FileDescriptorSet, out: &Path) -> Result {
    let mut builder = builder(out)?;
    for (message, field) in WORDS {
        let with = format!("#[serde(with = \"crate::words::{field}\")]");
        builder = builder.field_attribute(format!("{PACKAGE}{message}.{field}"), with);
    }
    for name in unchanged_types(&set) {
        builder = builder.extern_path(format!("{PACKAGE}{name}"), format!("crate::v1::{name}"));
    }
    // prost drops the fields that it does not know, so settings stay bytes until they are checked.
    let messages = set.file.iter_mut().flat_map(|file| &mut file.message_type);
    for field in messages.flat_map(|message| &mut message.field) {
        if field.type_name().strip_prefix(PACKAGE) == Some("Settings") {
            field.set_type(Type::Bytes);
            field.type_name = None;
        }
    }
    Ok(builder.compile_fds(set)?)
}

/// The types that are as they were released, and hold only others that are.
fn unchanged_types(set: &FileDescriptorSet) -> BTreeSet<String> {
    let same = set.file.iter().flat_map(types).filter(|(name, n)| released(name) == Some(*n));
    let mut unchanged: BTreeSet<_> = same.map(|(name, _)| name.to_owned()).collect();
    let messages = || set.file.iter().flat_map(|file| &file.message_type);
    while let Some(holder) = messages().find(|message| {
        let mut held = message.field.iter().filter_map(|it| it.type_name().strip_prefix(PACKAGE));
        unchanged.contains(message.name()) && held.any(|name| !unchanged.contains(name))
    }) {
        unchanged.remove(holder.name());
    }
    unchanged
}
