//! A NetCDF variable's description, read by the CF conventions.

use std::borrow::Cow;

use netcdf_reader::{NcAttrValue, NcAttribute, NcDimension, NcType};

use crate::frame::places::Angle;
use crate::read::error::quoted;

pub(in crate::read) struct Variable<'a> {
    /// The name with its groups, as in `data/mask`.
    pub path: String,
    dimensions: &'a [NcDimension],
    dtype: &'a NcType,
    attributes: Cow<'a, [NcAttribute]>,
}

impl<'a> Variable<'a> {
    pub(crate) fn new(
        path: String,
        dimensions: &'a [NcDimension],
        dtype: &'a NcType,
        attributes: &'a [NcAttribute],
    ) -> Self {
        Self { path, dimensions, dtype, attributes: Cow::Borrowed(attributes) }
    }

    /// Gives it a text attribute, unless it has one of that name.
    pub(crate) fn add_text(&mut self, name: String, text: String) {
        if self.attribute(&name).is_none() {
            self.attributes.to_mut().push(NcAttribute { name, value: NcAttrValue::Chars(text) });
        }
    }

    fn attribute(&self, name: &str) -> Option<&NcAttribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    pub(crate) fn name(&self) -> &str {
        self.path.rsplit_once('/').map_or(&self.path, |(_, name)| name)
    }

    /// The path up to the name.
    pub(crate) fn group(&self) -> &str {
        &self.path[..self.path.len() - self.name().len()]
    }

    pub(crate) fn quoted(&self) -> String {
        quoted(&self.path)
    }

    pub(crate) fn dimensions(&self) -> &[NcDimension] {
        self.dimensions
    }

    pub(crate) fn attributes(&self) -> &[NcAttribute] {
        &self.attributes
    }

    pub(crate) fn stored_type(&self) -> &NcType {
        match self.dtype {
            NcType::Enum { base, .. } => base,
            other => other,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.stored_type().size().unwrap_or(8)
    }

    pub(crate) fn is_enum(&self) -> bool {
        matches!(self.dtype, NcType::Enum { .. })
    }

    pub(crate) fn is_numeric(&self) -> bool {
        let stored = self.stored_type();
        stored.is_primitive() && !matches!(stored, NcType::Char | NcType::String)
    }

    /// A text attribute; empty if there is none.
    pub(crate) fn text(&self, name: &str) -> String {
        let text = self.attribute(name).and_then(|attribute| attribute.value.as_string());
        text.unwrap_or_default().trim_matches(['\0', ' ']).to_owned()
    }

    /// A numeric attribute's values. Some models write them as text.
    pub(crate) fn numbers(&self, name: &str) -> Vec<f64> {
        let numbers = self.attribute(name).and_then(|attribute| attribute.value.as_f64_vec());
        numbers
            .unwrap_or_else(|| self.text(name).trim_end_matches('f').parse().into_iter().collect())
    }

    /// The variable that `name` means from this one's group: the nearest on the way to the root.
    pub(crate) fn neighbour<'v>(&self, name: &str, all: &'v [Self]) -> Option<&'v Self> {
        let name = name.trim_start_matches(['.', '/']).trim_end_matches(':');
        let is_visible = |other: &&Self| {
            other.path.strip_suffix(name).is_some_and(|group| {
                (group.is_empty() || group.ends_with('/')) && self.group().starts_with(group)
            })
        };
        all.iter().filter(is_visible).max_by_key(|other| other.path.len())
    }

    /// The 1-D variable that holds the coordinates along one of this one's dimensions.
    pub(crate) fn coordinate<'v>(
        &self,
        dimension: &NcDimension,
        all: &'v [Self],
    ) -> Option<&'v Self> {
        self.neighbour(&dimension.name, all).filter(|other| {
            matches!(other.dimensions(), [only] if only.name == dimension.name && only.size == dimension.size)
                && other.is_numeric()
        })
    }

    pub(crate) fn is_longitude(&self) -> bool {
        self.is(Angle::Longitude)
    }

    pub(crate) fn is_latitude(&self) -> bool {
        self.is(Angle::Latitude)
    }

    fn is(&self, angle: Angle) -> bool {
        angle.describes(self.name(), &self.text("units"), &self.text("standard_name"))
    }
}
