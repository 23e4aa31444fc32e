//! Where a grid lies: what a writer needs to make labels that overlay the input.
//!
//! A cluster stores a job's frame as JSON, so new fields must have defaults.

mod axes;
mod placement;
pub(crate) mod places;

pub use placement::{NiftiForms, Placement, Space};
use serde::{Deserialize, Serialize};

/// The dimensions, coordinates and georeference of an input file. Each part may be absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Frame {
    /// The names of the row dimension and the column dimension.
    pub dimensions: Option<[String; 2]>,
    /// NetCDF variables to copy: 1-D and 2-D coordinates, their bounds, and the grid mapping.
    pub variables: Vec<Variable>,
    /// The attributes that tie the labels to `variables`: `coordinates` and `grid_mapping`.
    pub attributes: Vec<Attribute>,
    /// The position of the cells. For NetCDF it is derived from evenly spaced coordinates.
    pub transform: Option<Transform>,
    /// The coordinate reference system of a GeoTIFF.
    pub geo_keys: Option<GeoKeys>,
    /// The coordinate reference system as well-known text, from a `.prj` file or a grid mapping.
    pub wkt: Option<String>,
    /// Whether the format says that row 0 is the southern edge, although it has no coordinates.
    pub south_first: bool,
    /// The name of a volume's third dimension. Its coordinate, if any, is among `variables`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer_dimension: Option<String>,
    /// The position of a volume's cells.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub placement: Option<Placement>,
    /// The same as a NIfTI file states it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nifti: Option<NiftiForms>,
}

/// The affine map from cell corners to coordinates, in GDAL's order.
///
/// With terms `t`, the outer corner of the cell at (`row`, `col`) is at
/// x = `t[0] + col·t[1] + row·t[2]` and y = `t[3] + col·t[4] + row·t[5]`. `t[5]` is negative when
/// row 0 is the northern edge. It always places corners, also for a `PixelIsPoint` GeoTIFF.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transform(#[serde(with = "exact")] pub [f64; 6]);

impl Transform {
    /// The place of a grid that has none: cells of side 1, north first, with a corner at the origin.
    pub(crate) fn unplaced(rows: usize) -> Self {
        Self([0.0, 1.0, 0.0, rows as f64, 0.0, -1.0])
    }

    /// The place of an unplaced south-first grid once its rows are reversed: each cell is centred
    /// on the numbers that its column and row had.
    pub(crate) fn by_row_number(rows: usize) -> Self {
        Self([-0.5, 1.0, 0.0, rows as f64 - 0.5, 0.0, -1.0])
    }
}

/// A GeoTIFF's tags as stored, for copying unchanged. An empty one was absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GeoKeys {
    /// `GeoKeyDirectoryTag`, 34735.
    pub directory: Vec<u16>,
    /// `GeoDoubleParamsTag`, 34736.
    #[serde(with = "exact")]
    pub doubles: Vec<f64>,
    /// `GeoAsciiParamsTag`, 34737.
    pub ascii: String,
    /// `ModelPixelScaleTag`, 33550.
    #[serde(with = "exact")]
    pub pixel_scale: Vec<f64>,
    /// `ModelTiepointTag`, 33922.
    #[serde(with = "exact")]
    pub tiepoints: Vec<f64>,
    /// `ModelTransformationTag`, 34264.
    #[serde(with = "exact")]
    pub transformation: Vec<f64>,
}

impl GeoKeys {
    /// The tag in which a key's value lies, with its count and offset; or 0, 1 and the value.
    pub(crate) fn entry(&self, key: u16) -> Option<[u16; 3]> {
        let mut entries = self.directory.chunks_exact(4).skip(1);
        entries.find(|entry| entry[0] == key).map(|entry| [entry[1], entry[2], entry[3]])
    }

    /// A key whose value is in the directory itself.
    pub(crate) fn code(&self, key: u16) -> Option<u16> {
        self.entry(key).and_then(|[tag, _, value]| (tag == 0).then_some(value))
    }
}

/// A NetCDF variable, with its values as stored: still packed, and with its fill values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Variable {
    /// The name, without its group.
    pub name: String,
    /// Each dimension's name and length; none for a scalar. Bounds add one that the grid lacks.
    pub dimensions: Vec<(String, usize)>,
    /// The values, in row-major order. Never text.
    pub values: Values,
    /// The attributes, `_FillValue` among them.
    pub attributes: Vec<Attribute>,
}

/// A NetCDF attribute.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// The name.
    pub name: String,
    /// The value.
    pub values: Values,
}

/// Values in the types of classic NetCDF. The other integer types are widened to fit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Values {
    /// Characters.
    Text(String),
    /// `byte`.
    I8(Vec<i8>),
    /// `short`.
    I16(Vec<i16>),
    /// `int`.
    I32(Vec<i32>),
    /// `float`.
    F32(#[serde(with = "exact")] Vec<f32>),
    /// `double`.
    F64(#[serde(with = "exact")] Vec<f64>),
}

/// Stores floats as the base64 of their little-endian bytes, since JSON has no NaN.
mod exact {
    use base64::prelude::{BASE64_STANDARD, Engine};
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub(crate) trait Float: Copy {
        fn bytes(self) -> impl IntoIterator<Item = u8>;
        fn from_bytes(bytes: &[u8]) -> Option<Self>;
    }

    macro_rules! floats {
        ($($type:ty),*) => {$(
            impl Float for $type {
                fn bytes(self) -> impl IntoIterator<Item = u8> {
                    self.to_le_bytes()
                }
                fn from_bytes(bytes: &[u8]) -> Option<Self> {
                    bytes.try_into().ok().map(Self::from_le_bytes)
                }
            }
        )*};
    }
    floats!(f32, f64);

    pub(crate) fn serialize<T: Float, S: Serializer>(
        values: &[T],
        to: S,
    ) -> Result<S::Ok, S::Error> {
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.bytes()).collect();
        to.serialize_str(&BASE64_STANDARD.encode(bytes))
    }

    pub(crate) fn deserialize<'de, T: Float, C: TryFrom<Vec<T>>, D: Deserializer<'de>>(
        from: D,
    ) -> Result<C, D::Error> {
        let bytes = BASE64_STANDARD.decode(String::deserialize(from)?).map_err(D::Error::custom)?;
        let values: Option<Vec<T>> = bytes.chunks(size_of::<T>()).map(T::from_bytes).collect();
        let values = values.and_then(|values| values.try_into().ok());
        values.ok_or_else(|| D::Error::custom("wrong number of bytes for these floats"))
    }
}
