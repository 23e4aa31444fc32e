//! The list of models, and what each must provide.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use perix_core::rectangles::Rect;
use serde::Serialize;

use crate::error::{Error, Result};
use crate::{FileKind, Ocean, bands, equal};

/// An ocean model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Model {
    /// MOM6 and SIS2, through FMS.
    Mom6,
    /// NEMO 4.2 and 5.
    Nemo,
    /// MITgcm, on a single facet.
    Mitgcm,
    /// CROCO.
    Croco,
    /// HYCOM.
    Hycom,
    /// BLOM.
    Blom,
}

impl Model {
    /// Every model.
    pub const ALL: [Self; 6] =
        [Self::Mom6, Self::Nemo, Self::Mitgcm, Self::Croco, Self::Hycom, Self::Blom];

    pub(crate) fn rules(self) -> &'static Rules {
        match self {
            Self::Mom6 => &equal::mom6::RULES,
            Self::Nemo => &equal::nemo::RULES,
            Self::Mitgcm => &equal::mitgcm::RULES,
            Self::Croco => &equal::croco::RULES,
            Self::Hycom => &bands::hycom::RULES,
            Self::Blom => &bands::blom::RULES,
        }
    }

    /// The name as `--model` takes it.
    pub fn name(self) -> &'static str {
        self.rules().name
    }

    /// Whether its tiles lie in bands, each with its own cuts.
    pub fn has_bands(self) -> bool {
        self.rules().files.contains(&FileKind::PatchInput)
    }

    /// The name as its makers write it.
    pub fn title(self) -> &'static str {
        self.rules().title
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            Error::BadInput(format!("unknown model {name:?}; use one of {names}"))
        })
    }
}

/// One model.
pub(crate) struct Rules {
    pub name: &'static str,
    pub title: &'static str,
    /// Those that only some models take.
    pub flags: &'static [&'static str],
    pub files: &'static [FileKind],
    /// The rows and columns at each edge of the mask that no tile holds.
    pub ring: u32,
    pub planner: for<'a> fn(&'a Ocean) -> Result<Box<dyn Planner + 'a>>,
}

/// Finds one model's layouts on one grid.
pub(crate) trait Planner {
    fn best(&self, ranks: usize) -> Result<Option<Plan>>;

    /// Visits the layouts of the counts that are worth asking for, in rising order.
    fn survey(&self, ranks: RangeInclusive<usize>, visit: &mut dyn FnMut(Plan)) -> Result<()>;

    /// The nearest count below these that has a layout, and the nearest above.
    fn nearest(&self, ranks: RangeInclusive<usize>) -> Result<[Option<usize>; 2]>;
}

/// A layout as the model sees it, with rows from the south.
#[derive(Default)]
pub(crate) struct Plan {
    pub ranks: usize,
    /// Each tile's rank and cells.
    pub tiles: Vec<(usize, Rect)>,
    /// The places for tiles along y and x.
    pub places: [usize; 2],
    pub settings: String,
    pub files: Vec<(FileKind, String, String)>,
    /// Why the model would not run.
    pub problems: Vec<String>,
    pub warnings: Vec<String>,
}

/// The first of some findings of one kind, and how many more there are.
pub(crate) fn summarised(mut findings: impl Iterator<Item = String>) -> Option<String> {
    let first = findings.next()?;
    Some(match findings.count() {
        0 => first,
        more => format!("{first} (and {more} more like it)"),
    })
}
