//! An array's description, from `.zarray` and `.zattrs` or from `zarr.json`.

use netcdf_reader::{NcAttribute, NcDimension, NcType};
use serde_json::Value;

use super::codecs::Codec;
use super::store::Store;
use super::{ARRAY_2, NODE_3, attributes, damaged};
use crate::read::Dtype;
use crate::read::error::{Result, quoted};
use crate::read::netcdf::Variable;
use crate::read::sample::Kind;
use crate::read::unpack::drain;

const LONGEST_METADATA: u64 = 1 << 26;
/// numpy's own limit.
const MOST_DIMENSIONS: usize = 64;

pub(super) struct Array {
    /// The prefix of its keys.
    pub node: String,
    dimensions: Vec<NcDimension>,
    stored: NcType,
    attributes: Vec<NcAttribute>,
    /// Or what it has that cannot be read, which matters only if its values are wanted.
    pub layout: std::result::Result<Layout, String>,
}

/// How an array's values are stored.
pub(super) struct Layout {
    pub dtype: Dtype,
    /// The value of the chunks that were never written.
    pub fill: f64,
    pub chunk: Vec<u64>,
    /// The axes of a stored chunk, from the slowest.
    pub order: Vec<usize>,
    /// In the order in which they were applied.
    pub codecs: Vec<Codec>,
    pub shards: Option<Shards>,
    /// What comes before a chunk's numbers in its key, and between them.
    pub key_start: &'static str,
    pub separator: char,
}

/// Files that each hold several chunks, and an index of them.
pub(super) struct Shards {
    /// The chunks in a shard along each axis.
    pub chunks: Vec<u64>,
    pub index_is_first: bool,
    pub index_has_checksum: bool,
}

impl Array {
    /// `None` if the node is a group.
    pub(crate) fn open(store: &Store, node: &str) -> Result<Option<Self>> {
        let json = |name: &str| -> Result<Option<Value>> {
            let key = format!("{node}{name}");
            let Some(file) = store.open(&key)? else { return Ok(None) };
            let parsed = attributes::parse(&drain(file, LONGEST_METADATA)?);
            parsed.map(Some).map_err(|error| damaged(format!("{}: {error}", quoted(&key))))
        };
        let (meta, user, is_version_3) = match (json(NODE_3)?, json(ARRAY_2)?) {
            (Some(meta), _) if meta["node_type"] == "array" => {
                (meta.clone(), meta["attributes"].clone(), true)
            }
            (None, Some(meta)) => (meta, json(".zattrs")?.unwrap_or_default(), false),
            _ => return Ok(None),
        };
        let shape = sizes(&meta["shape"])
            .ok_or_else(|| damaged(format!("the array {} has no shape", quoted(node))))?;
        let names =
            if is_version_3 { &meta["dimension_names"] } else { &user["_ARRAY_DIMENSIONS"] };
        let dimension = |(nth, &size): (usize, &u64)| NcDimension {
            name: names[nth].as_str().map_or_else(|| format!("dim_{nth}"), str::to_owned),
            size,
            is_unlimited: false,
        };
        let dtype =
            meta[if is_version_3 { "data_type" } else { "dtype" }].as_str().and_then(Dtype::parse);
        let stored = dtype.map_or(NcType::String, netcdf_type);
        let fill = attributes::fill_value(&meta["fill_value"], dtype);
        let mut attributes = attributes::converted(&user);
        // In version 2, xarray and GDAL keep nodata as the fill value. Zarr itself defaults it to 0.
        if let (Some(fill), false, true) = (fill, is_version_3, names.is_array()) {
            attributes.push(attributes::numeric("_FillValue", vec![fill]));
        }
        let layout = dtype.ok_or_else(|| "a type".to_owned()).and_then(|dtype| {
            let describe = if is_version_3 { Layout::of_version_3 } else { Layout::of_version_2 };
            let layout = describe(&meta, Layout::plain(dtype, fill.unwrap_or(0.0), shape.len()))?;
            layout.is_sound(shape.len()).then_some(layout).ok_or_else(|| "a chunk shape".into())
        });
        let dimensions = shape.iter().enumerate().map(dimension).collect();
        Ok(Some(Self { node: node.to_owned(), dimensions, stored, attributes, layout }))
    }

    pub(crate) fn path(&self) -> &str {
        self.node.strip_suffix('/').unwrap_or("array")
    }

    pub(crate) fn variable(&self) -> Variable<'_> {
        Variable::new(self.path().to_owned(), &self.dimensions, &self.stored, &self.attributes)
    }
}

impl Layout {
    fn plain(dtype: Dtype, fill: f64, rank: usize) -> Self {
        let (chunk, codecs, order) = (Vec::new(), Vec::new(), (0..rank).collect());
        Self { dtype, fill, chunk, order, codecs, shards: None, key_start: "", separator: '.' }
    }

    fn of_version_2(meta: &Value, mut layout: Self) -> std::result::Result<Self, String> {
        layout.chunk = sizes(&meta["chunks"]).unwrap_or_default();
        if meta["order"] == "F" {
            layout.order.reverse();
        }
        if meta["dimension_separator"] == "/" {
            layout.separator = '/';
        }
        let filters = meta["filters"].as_array().into_iter().flatten();
        for codec in filters.chain([&meta["compressor"]]).filter(|codec| !codec.is_null()) {
            layout.codecs.push(Codec::named(&codec["id"], codec)?);
        }
        Ok(layout)
    }

    fn of_version_3(meta: &Value, mut layout: Self) -> std::result::Result<Self, String> {
        if meta["storage_transformers"].as_array().is_some_and(|all| !all.is_empty()) {
            return Err("a storage transformer".into());
        }
        layout.chunk =
            sizes(&meta["chunk_grid"]["configuration"]["chunk_shape"]).unwrap_or_default();
        let keys = &meta["chunk_key_encoding"];
        let is_default = keys != "v2" && keys["name"] != "v2";
        layout.separator = match keys["configuration"]["separator"].as_str() {
            Some("/") => '/',
            None if is_default => '/',
            _ => '.',
        };
        layout.key_start = if is_default { "c" } else { "" };
        let mut codecs = &meta["codecs"];
        if codecs[0]["name"] == "sharding_indexed" && codecs[1].is_null() {
            let settings = &codecs[0]["configuration"];
            let inner = sizes(&settings["chunk_shape"]).unwrap_or_default();
            let count = |(outer, inner): (&u64, &u64)| outer.checked_div(*inner).unwrap_or(0);
            layout.shards = Some(Shards {
                chunks: layout.chunk.iter().zip(&inner).map(count).collect(),
                index_is_first: settings["index_location"] == "start",
                index_has_checksum: !settings["index_codecs"][1].is_null(),
            });
            (layout.chunk, codecs) = (inner, &settings["codecs"]);
        }
        for codec in codecs.as_array().into_iter().flatten() {
            let (name, settings) = (codec.get("name").unwrap_or(codec), &codec["configuration"]);
            match name.as_str() {
                Some("bytes") => {
                    layout.dtype = layout.dtype.with_big_endian(settings["endian"] == "big")
                }
                Some("transpose") => {
                    let axes = sizes(&settings["order"]).unwrap_or_default();
                    layout.order = axes
                        .iter()
                        .filter_map(|&axis| layout.order.get(axis as usize).copied())
                        .collect();
                }
                _ => layout.codecs.push(Codec::named(name, settings)?),
            }
        }
        Ok(layout)
    }

    fn is_sound(&self, rank: usize) -> bool {
        let is_a_box = |sizes: &[u64]| {
            let count = sizes.iter().try_fold(1u64, |count, &size| count.checked_mul(size));
            sizes.len() == rank && count.is_some_and(|count| (1..=u32::MAX.into()).contains(&count))
        };
        is_a_box(&self.chunk)
            && self.shards.as_ref().is_none_or(|shards| is_a_box(&shards.chunks))
            && self.order.len() == rank
            && (0..rank).all(|axis| self.order.contains(&axis))
    }
}

fn sizes(list: &Value) -> Option<Vec<u64>> {
    list.as_array()
        .filter(|list| list.len() <= MOST_DIMENSIONS)?
        .iter()
        .map(Value::as_u64)
        .collect()
}

fn netcdf_type(dtype: Dtype) -> NcType {
    match dtype.sample().map(|sample| (sample.kind, sample.bytes)) {
        Some((Kind::Unsigned, 1)) => NcType::UByte,
        Some((Kind::Unsigned, 2)) => NcType::UShort,
        Some((Kind::Unsigned, 4)) => NcType::UInt,
        Some((Kind::Unsigned, _)) => NcType::UInt64,
        Some((Kind::Signed, 1)) => NcType::Byte,
        Some((Kind::Signed, 2)) => NcType::Short,
        Some((Kind::Signed, 4)) => NcType::Int,
        Some((Kind::Signed, _)) => NcType::Int64,
        Some((Kind::Float, ..=4)) => NcType::Float,
        _ => NcType::Double,
    }
}
