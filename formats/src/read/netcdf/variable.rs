//! A NetCDF variable's description, read by the CF conventions.

use std::borrow::Cow;

use netcdf_reader::{NcAttrValue, NcAttribute, NcDimension, NcType, NcVariable};

use crate::frame::places::Angle;
use crate::read::error::quoted;

pub(super) struct Variable<'a> {
    /// The name with its groups, as in `data/mask`.
    pub path: String,
    inner: Cow<'a, NcVariable>,
}

impl<'a> Variable<'a> {
    pub fn new(group: &str, inner: &'a NcVariable) -> Self {
        Self { path: format!("{group}{}", inner.name), inner: Cow::Borrowed(inner) }
    }

    /// Gives it a text attribute, unless it has one of that name.
    pub fn add_text(&mut self, name: String, text: String) {
        if self.inner.attribute(&name).is_none() {
            self.inner
                .to_mut()
                .attributes
                .push(NcAttribute { name, value: NcAttrValue::Chars(text) });
        }
    }

    pub fn name(&self) -> &str {
        &self.inner.name
    }

    /// The path up to the name.
    pub fn group(&self) -> &str {
        &self.path[..self.path.len() - self.name().len()]
    }

    pub fn quoted(&self) -> String {
        quoted(&self.path)
    }

    pub fn dimensions(&self) -> &[NcDimension] {
        &self.inner.dimensions
    }

    pub fn attributes(&self) -> &[NcAttribute] {
        &self.inner.attributes
    }

    pub fn stored_type(&self) -> &NcType {
        match &self.inner.dtype {
            NcType::Enum { base, .. } => base,
            other => other,
        }
    }

    pub fn bytes(&self) -> usize {
        self.stored_type().size().unwrap_or(8)
    }

    pub fn is_enum(&self) -> bool {
        matches!(self.inner.dtype, NcType::Enum { .. })
    }

    pub fn is_numeric(&self) -> bool {
        let stored = self.stored_type();
        stored.is_primitive() && !matches!(stored, NcType::Char | NcType::String)
    }

    /// A text attribute; empty if there is none.
    pub fn text(&self, name: &str) -> String {
        let text = self.inner.attribute(name).and_then(|attribute| attribute.value.as_string());
        text.unwrap_or_default().trim_matches(['\0', ' ']).to_owned()
    }

    /// A numeric attribute's values. Some models write them as text.
    pub fn numbers(&self, name: &str) -> Vec<f64> {
        let numbers = self.inner.attribute(name).and_then(|attribute| attribute.value.as_f64_vec());
        numbers
            .unwrap_or_else(|| self.text(name).trim_end_matches('f').parse().into_iter().collect())
    }

    /// The variable that `name` means from this one's group: the nearest on the way to the root.
    pub fn neighbour<'v>(&self, name: &str, all: &'v [Self]) -> Option<&'v Self> {
        let name = name.trim_start_matches(['.', '/']).trim_end_matches(':');
        let is_visible = |other: &&Self| {
            other.path.strip_suffix(name).is_some_and(|group| {
                (group.is_empty() || group.ends_with('/')) && self.group().starts_with(group)
            })
        };
        all.iter().filter(is_visible).max_by_key(|other| other.path.len())
    }

    /// The 1-D variable that holds the coordinates along one of this one's dimensions.
    pub fn coordinate<'v>(&self, dimension: &NcDimension, all: &'v [Self]) -> Option<&'v Self> {
        self.neighbour(&dimension.name, all).filter(|other| {
            matches!(other.dimensions(), [only] if only.name == dimension.name && only.size == dimension.size)
                && other.is_numeric()
        })
    }

    pub fn is_longitude(&self) -> bool {
        self.is(Angle::Longitude)
    }

    pub fn is_latitude(&self) -> bool {
        self.is(Angle::Latitude)
    }

    fn is(&self, angle: Angle) -> bool {
        angle.describes(self.name(), &self.text("units"), &self.text("standard_name"))
    }
}
