//! Opens a file and fetches values, guarding the NetCDF and HDF5 crates from what would abort them.

use std::fmt::Display;
use std::sync::Arc;

use hdf5_reader::{Dataset, Datatype, FilterRegistry, Hdf5File};
use netcdf_reader::{
    DynStorage, FileStorage, NcFile, NcFormat, NcGroup, NcMetadataMode, NcOpenOptions, NcSliceInfo,
    NcSliceInfoElem, NcType,
};

use super::arrays::{Arrays, Span, Stored};
use super::enums;
use super::variable::Variable;
use crate::read::error::{Cause, Result};
use crate::read::sink::reserve;
use crate::read::source::Source;
use crate::read::unpack;

const ZSTD_FILTER: u16 = 32015;
/// The limit of the HDF5 format.
const LARGEST_CHUNK: u64 = u32::MAX as u64;

pub(super) struct File {
    netcdf: NcFile,
    /// The same file, for what the NetCDF crate does not tell.
    hdf5: Option<Hdf5File>,
    /// Whether the NetCDF crate left out the attributes that it could not decode.
    is_lossy: bool,
}

pub(super) fn damaged(detail: impl Display) -> Cause {
    let detail = detail.to_string();
    if detail.contains("unsupported filter") {
        return Cause::Unsupported(format!("{detail}; convert the file with nccopy -d1"));
    }
    Cause::damaged("NetCDF", detail)
}

fn open(storage: &DynStorage, metadata_mode: NcMetadataMode) -> netcdf_reader::Result<NcFile> {
    let mut filters = FilterRegistry::new();
    filters.register(ZSTD_FILTER, Box::new(|_, data, _| Ok(unpack::zstd(data, LARGEST_CHUNK)?)));
    let options = NcOpenOptions {
        filter_registry: Some(filters),
        metadata_mode,
        // Each chunk is read once, and its size is checked against the free memory first.
        chunk_cache_bytes: 1 << 20,
        max_chunk_bytes: LARGEST_CHUNK as usize,
        ..NcOpenOptions::default()
    };
    let file = NcFile::from_storage_with_options(storage.clone(), options)?;
    file.root_group()?;
    Ok(file)
}

impl File {
    pub(crate) fn open(source: &Source) -> Result<Self> {
        // Mapping the file, as the crate does by default, fails under a cap on address space.
        let storage: DynStorage = Arc::new(FileStorage::open(&source.path).map_err(damaged)?);
        let (netcdf, is_lossy) = match open(&storage, NcMetadataMode::Strict) {
            // The crate refuses a whole file over one attribute that is not UTF-8.
            Err(error) if error.to_string().contains("attribute") => {
                (open(&storage, NcMetadataMode::Lossy), true)
            }
            strict => (strict, false),
        };
        let netcdf = netcdf.map_err(damaged)?;
        let hdf5 = match netcdf.format() {
            NcFormat::Nc4 | NcFormat::Nc4Classic => {
                Some(Hdf5File::from_storage(storage).map_err(damaged)?)
            }
            _ => None,
        };
        let file = Self { netcdf, hdf5, is_lossy };
        file.expect_whole(source.length)?;
        Ok(file)
    }

    /// Refuses a file that was cut short, even if the cut spares the values that are wanted.
    fn expect_whole(&self, length: u64) -> Result<()> {
        if let Some(hdf5) = &self.hdf5 {
            let end = hdf5.superblock().eof_address;
            if end > length {
                return Err(damaged(format!("it should have {end} bytes, but has {length}")));
            }
            return Ok(());
        }
        for variable in self.variables()? {
            let last = variable.dimensions().iter().map(|dim| Some((dim.size.checked_sub(1)?, 1)));
            if let Some(last) =
                last.collect::<Option<Vec<Span>>>().filter(|_| variable.is_numeric())
            {
                self.values(&variable, &last).map(drop).map_err(|_| {
                    damaged(format!("it ends before the last value of {}", variable.quoted()))
                })?;
            }
        }
        Ok(())
    }

    /// The variables of every group.
    pub(crate) fn variables(&self) -> Result<Vec<Variable<'_>>> {
        let root = self.netcdf.root_group().map_err(damaged)?;
        let mut pending: Vec<(String, &NcGroup)> = vec![(String::new(), root)];
        let mut variables = Vec::new();
        while let Some((prefix, group)) = pending.pop() {
            variables.extend(group.variables.iter().map(|inner| {
                Variable::new(
                    format!("{prefix}{}", inner.name),
                    &inner.dimensions,
                    &inner.dtype,
                    &inner.attributes,
                )
            }));
            let below = group.groups.iter().rev();
            pending.extend(below.map(|group| (format!("{prefix}{}/", group.name), group)));
        }
        if self.is_lossy {
            variables.iter_mut().for_each(|variable| self.restore_text(variable));
        }
        Ok(variables)
    }

    /// Adds the text attributes that are not UTF-8, taking them as Latin-1.
    fn restore_text(&self, variable: &mut Variable) {
        for attribute in self.dataset(variable).iter().flat_map(Dataset::attributes) {
            let is_text = matches!(attribute.datatype, Datatype::String { .. });
            if is_text && str::from_utf8(&attribute.raw_data).is_err() {
                let bytes = attribute.raw_data.iter().take_while(|&&byte| byte != 0);
                variable.add_text(attribute.name, bytes.copied().map(char::from).collect());
            }
        }
    }

    fn dataset(&self, variable: &Variable) -> Option<Dataset> {
        let hdf5 = self.hdf5.as_ref()?;
        // NetCDF renames a variable that shares a dimension's name without being its coordinate.
        let renamed = format!("{}_nc4_non_coord_{}", variable.group(), variable.name());
        hdf5.dataset(&renamed).or_else(|_| hdf5.dataset(&variable.path)).ok()
    }
}

impl Arrays for File {
    fn chunk_shape(&self, variable: &Variable) -> Option<Vec<u32>> {
        self.dataset(variable)?.chunks()
    }

    fn values(&self, variable: &Variable, spans: &[Span]) -> Result<Stored> {
        let count = spans.iter().fold(1u64, |count, span| count.saturating_mul(span.1));
        reserve::<[u8; 3]>((count as usize).saturating_mul(variable.bytes()))?;
        if let Some(dataset) = variable.is_enum().then(|| self.dataset(variable)).flatten() {
            return enums::codes(&dataset, spans);
        }
        let span =
            |&(start, count): &Span| NcSliceInfoElem::Slice { start, end: start + count, step: 1 };
        let slice = NcSliceInfo { selections: spans.iter().map(span).collect() };
        macro_rules! read {
            ($type:ty) => {{
                let array = match spans {
                    [] => self.netcdf.read_variable::<$type>(&variable.path),
                    _ => self.netcdf.read_variable_slice::<$type>(&variable.path, &slice),
                };
                let (values, _) = array.map_err(damaged)?.into_raw_vec_and_offset();
                if values.len() as u64 != count {
                    return Err(damaged(format!("{} lacks some of its values", variable.quoted())));
                }
                Box::new(values.into_iter().map(|value| value as f64))
            }};
        }
        Ok(match variable.stored_type() {
            NcType::Byte => read!(i8),
            NcType::Short => read!(i16),
            NcType::Int => read!(i32),
            NcType::Int64 => read!(i64),
            NcType::UByte => read!(u8),
            NcType::UShort => read!(u16),
            NcType::UInt => read!(u32),
            NcType::UInt64 => read!(u64),
            NcType::Float => read!(f32),
            _ => read!(f64),
        })
    }
}
