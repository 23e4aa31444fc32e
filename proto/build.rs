//! Generates the gRPC code. protox parses the files, so that no `protoc` is needed.

use std::path::PathBuf;

const FILES: [&str; 2] = ["perix.proto", "worker.proto"];
const SERDE: &str = "#[derive(serde::Serialize, serde::Deserialize)] #[serde(default)]";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for file in FILES {
        println!("cargo::rerun-if-changed={file}");
    }
    let mut compiler = protox::Compiler::new(["."])?;
    compiler.include_source_info(true).open_files(FILES)?;
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("descriptors.bin"), compiler.encode_file_descriptor_set())?;
    tonic_prost_build::configure()
        .bytes(".")
        .message_attribute(".perix.v1.Report", SERDE)
        .message_attribute(".perix.v1.Guarantee", SERDE)
        .compile_fds(compiler.file_descriptor_set())?;
    Ok(())
}
