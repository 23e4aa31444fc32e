//! What `perix-formats` 0.1.0 offers.

use std::fmt::{Debug, Display};
use std::io::{Seek, Write};
use std::panic::UnwindSafe;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use perix_core::{Domain, Partition};
use perix_formats::{frame, picture, read, write};

use crate::{Plain, any};

fn frame_frame_type() {
    let _: Option<[String; 2]> = any::<frame::Frame>().dimensions;
    let _: Vec<frame::Variable> = any::<frame::Frame>().variables;
    let _: Vec<frame::Attribute> = any::<frame::Frame>().attributes;
    let _: Option<frame::Transform> = any::<frame::Frame>().transform;
    let _: Option<frame::GeoKeys> = any::<frame::Frame>().geo_keys;
    let _: Option<String> = any::<frame::Frame>().wkt;
    implements!(frame::Frame: Plain + Clone + Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn frame_transform_type() {
    let _ = frame::Transform(any::<[f64; 6]>());
    implements!(frame::Transform: Plain + Clone + Copy + Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn frame_geo_keys_type() {
    let _: Vec<u16> = any::<frame::GeoKeys>().directory;
    let _: Vec<f64> = any::<frame::GeoKeys>().doubles;
    let _: String = any::<frame::GeoKeys>().ascii;
    let _: Vec<f64> = any::<frame::GeoKeys>().pixel_scale;
    let _: Vec<f64> = any::<frame::GeoKeys>().tiepoints;
    let _: Vec<f64> = any::<frame::GeoKeys>().transformation;
    implements!(frame::GeoKeys: Plain + Clone + Debug + Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn frame_variable_type() {
    let _: String = any::<frame::Variable>().name;
    let _: Vec<(String, usize)> = any::<frame::Variable>().dimensions;
    let _: frame::Values = any::<frame::Variable>().values;
    let _: Vec<frame::Attribute> = any::<frame::Variable>().attributes;
    implements!(frame::Variable: Plain + Clone + Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn frame_attribute_type() {
    let _: String = any::<frame::Attribute>().name;
    let _: frame::Values = any::<frame::Attribute>().values;
    implements!(frame::Attribute: Plain + Clone + Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn frame_values_type() {
    let _ = frame::Values::Text(any::<String>());
    let _ = frame::Values::I8(any::<Vec<i8>>());
    let _ = frame::Values::I16(any::<Vec<i16>>());
    let _ = frame::Values::I32(any::<Vec<i32>>());
    let _ = frame::Values::F32(any::<Vec<f32>>());
    let _ = frame::Values::F64(any::<Vec<f64>>());
    implements!(frame::Values: Plain + Clone + Debug + PartialEq + serde::Serialize + serde::de::DeserializeOwned);
}

fn read_bad_rule_type() {
    implements!(read::BadRule: Plain + Clone + Debug + PartialEq + Eq + std::error::Error + Display);
}

fn read_rule_type() {
    let _: bool = read::Rule::holds(any::<&read::Rule>(), any::<f64>());
    let _: read::Rule = read::Rule::for_f32(any::<read::Rule>());
    implements!(read::Rule: Plain + Clone + Copy + Debug + PartialEq + FromStr + Display);
}

fn read_rule_used_type() {
    let _ = read::RuleUsed::Given(any::<read::Rule>());
    let _ = read::RuleUsed::NotNodata;
    let _ = read::RuleUsed::NonZero;
    implements!(read::RuleUsed: Plain + Clone + Copy + Debug + PartialEq + Display);
}

fn read_domain_file_type() {
    let _: Domain = any::<read::DomainFile>().domain;
    let _: frame::Frame = any::<read::DomainFile>().frame;
    let _: read::RuleUsed = any::<read::DomainFile>().rule;
    let _: Vec<String> = any::<read::DomainFile>().notes;
    implements!(read::DomainFile: Plain + Clone + Debug);
}

fn read_cause_type() {
    let _ = read::Cause::Io(any::<std::io::Error>());
    let _ = read::Cause::Damaged { format: any::<&'static str>(), detail: any::<String>() };
    let _ = read::Cause::Unsupported(any::<String>());
    let _ = read::Cause::Choice(any::<String>());
    let _ = read::Cause::Line { line: any::<u64>(), problem: any::<String>() };
    let _ = read::Cause::Values(any::<String>());
    let _ = read::Cause::OutOfMemory(any::<u64>());
    let _ = read::Cause::Grid(any::<perix_core::Error>());
    implements!(read::Cause: Send + Sync + Unpin + Debug + std::error::Error + Display + From<std::io::Error> + From<perix_core::Error>);
}

fn read_error_type() {
    let _: &Path = read::Error::path(any::<&read::Error>());
    let _: &read::Cause = read::Error::reason(any::<&read::Error>());
    implements!(read::Error: Send + Sync + Unpin + Debug + std::error::Error + Display);
}

fn read_decimal_type() {
    let _ = read::Decimal::Point;
    let _ = read::Decimal::Comma;
    implements!(read::Decimal: Plain + Clone + Copy + Debug + PartialEq + Eq + FromStr);
}

fn read_options_type() {
    let _: read::Options =
        read::Options::with_variable(any::<read::Options>(), any::<Option<&str>>());
    let _: read::Options =
        read::Options::with_level(any::<read::Options>(), any::<Option<usize>>());
    let _: read::Options = read::Options::with_wet_levels(any::<read::Options>(), any::<bool>());
    let _: read::Options = read::Options::with_band(any::<read::Options>(), any::<Option<usize>>());
    let _: read::Options =
        read::Options::with_active(any::<read::Options>(), any::<Option<read::Rule>>());
    let _: read::Options =
        read::Options::with_skip_lines(any::<read::Options>(), any::<Option<u64>>());
    let _: read::Options =
        read::Options::with_skip_columns(any::<read::Options>(), any::<Option<usize>>());
    let _: read::Options =
        read::Options::with_decimal(any::<read::Options>(), any::<Option<read::Decimal>>());
    implements!(read::Options: Plain + Clone + Debug + Default);
}

fn read_labels_type() {
    let _: Vec<i32> = any::<read::Labels>().values;
    let _: usize = any::<read::Labels>().parts;
    let _: Vec<String> = any::<read::Labels>().notes;
    implements!(read::Labels: Plain + Clone + Debug);
}

fn read_weighted_type() {
    let _: Domain = any::<read::Weighted>().domain;
    let _: Vec<String> = any::<read::Weighted>().notes;
    implements!(read::Weighted: Plain + Clone + Debug);
}

fn write_destination_type() {
    let _: Result<write::Destination, write::Error> = write::Destination::new(any::<&Path>());
    let _: &Path = write::Destination::path(any::<&write::Destination>());
    let _: write::Format = write::Destination::format(any::<&write::Destination>());
    let _: &Path = write::Destination::partial_path(any::<&write::Destination>());
    let _: bool = write::Destination::is_at(any::<&write::Destination>(), any::<&Path>());
    let _: Result<(), write::Error> = write::Destination::accept(
        any::<&write::Destination>(),
        any::<&Domain>(),
        any::<usize>(),
        any::<&frame::Frame>(),
    );
    let _: Result<(), write::Error> =
        write::Destination::save(any::<&write::Destination>(), any::<&write::Export<'static>>());
    implements!(write::Destination: Plain + Clone + Debug);
}

fn write_format_type() {
    let _ = write::Format::Npy;
    let _ = write::Format::Csv;
    let _ = write::Format::Text;
    let _ = write::Format::NetCdf;
    let _ = write::Format::AsciiGrid;
    let _ = write::Format::GeoTiff;
    let _ = write::Format::Png;
    let _ = write::Format::Svg;
    let _ = write::Format::MetisParts;
    let _ = write::Format::MetisGraph;
    let _ = write::Format::OpenFoam;
    let _ = write::Format::HaloPlan;
    let _: Option<write::Format> = write::Format::of_path(any::<&Path>());
    implements!(write::Format: Plain + Clone + Copy + Debug + PartialEq + Eq + Display);
}

fn write_error_type() {
    let _ = write::Error::UnknownFormat(any::<PathBuf>());
    let _ = write::Error::Unwritable { path: any::<PathBuf>(), cause: any::<std::io::Error>() };
    let _ = write::Error::MisleadingName { path: any::<PathBuf>(), parts: any::<usize>() };
    implements!(write::Error: Send + Sync + Unpin + Debug + std::error::Error + Display);
}

fn write_export_type() {
    let _: Result<write::Export<'static>, perix_core::Error> = write::Export::new(
        any::<&'static Domain>(),
        any::<&'static Partition>(),
        any::<&'static frame::Frame>(),
    );
    let _: write::Export<'static> =
        write::Export::fill_inactive(any::<write::Export<'static>>(), any::<bool>());
    let _: write::Export<'static> =
        write::Export::picture_size(any::<write::Export<'static>>(), any::<Option<u32>>());
    let _: std::io::Result<Vec<u8>> =
        write::Export::to_bytes(any::<&write::Export<'static>>(), any::<write::Format>());
    fn call_write(out: &mut (impl Write + Seek)) {
        let _: std::io::Result<()> =
            write::Export::write(any::<&write::Export<'static>>(), any::<write::Format>(), out);
    }
    implements!(write::Export<'static>: Send + Unpin + UnwindSafe);
}

fn free_items() {
    const _: u32 = picture::MAX_SIZE;
    let _: Vec<u8> =
        picture::png(any::<&Partition>(), any::<&frame::Frame>(), any::<Option<u32>>());
    let _: String = picture::svg(any::<&Partition>(), any::<&frame::Frame>(), any::<Option<u32>>());
    fn call_active_cells(values: impl IntoIterator<Item = f64>) {
        let _: (Vec<bool>, read::RuleUsed) =
            read::active_cells(values, any::<bool>(), any::<Option<read::Rule>>());
    }
    fn call_domain(path: impl AsRef<Path>) {
        let _: Result<read::DomainFile, read::Error> = read::domain(path, any::<&read::Options>());
    }
    fn call_labels(path: impl AsRef<Path>) {
        let _: Result<read::Labels, read::Error> =
            read::labels(path, any::<&read::Options>(), any::<&Domain>(), any::<&frame::Frame>());
    }
    fn call_weights(path: impl AsRef<Path>) {
        let _: Result<read::Weighted, read::Error> =
            read::weights(path, any::<&read::Options>(), any::<Domain>(), any::<&frame::Frame>());
    }
    let _: Vec<i32> = write::filled_labels(any::<&Partition>());
}
