//! Tells a variable's rows and columns from its time and depth.

use netcdf_reader::NcDimension;

use super::variable::Variable;
use crate::read::error::{Cause, Result, quoted};
use crate::read::sink::Request;

const TIMES: [&str; 6] = ["t", "month", "months", "day", "year", "record"];
const VERTICALS: [&str; 16] = [
    "z",
    "k",
    "nz",
    "nk",
    "zl",
    "zt",
    "z_t",
    "zlev",
    "plev",
    "nlay",
    "nlev",
    "nav_lev",
    "s_rho",
    "st_ocean",
    "sigma",
    "bottom_top",
];
const VERTICAL_STEMS: [&str; 5] = ["depth", "lev", "layer", "altitude", "pressure"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Time,
    Vertical,
    Other,
}

pub(super) fn roles(variable: &Variable, all: &[Variable]) -> Vec<Role> {
    let dimensions = variable.dimensions();
    let role = |(nth, dimension): (usize, &NcDimension)| {
        let name = dimension.name.to_lowercase();
        let coordinate = variable.coordinate(dimension, all);
        let says =
            |attribute| coordinate.map(|c| c.text(attribute).to_lowercase()).unwrap_or_default();
        if name.contains("time")
            || TIMES.contains(&&*name)
            || says("units").contains(" since ")
            || says("axis") == "t"
        {
            Role::Time
        } else if VERTICALS.contains(&&*name)
            || VERTICAL_STEMS.iter().any(|stem| name.starts_with(stem))
            || says("axis") == "z"
            || !says("positive").is_empty()
        {
            Role::Vertical
        } else if nth == 0 && dimension.is_unlimited && dimensions.len() > 2 {
            Role::Time
        } else {
            Role::Other
        }
    };
    dimensions.iter().enumerate().map(role).collect()
}

/// Places among a variable's dimensions. Rows come before columns, as they are stored.
pub(super) struct Axes {
    pub row: usize,
    pub col: usize,
    pub level: Option<usize>,
    roles: Vec<Role>,
}

impl Axes {
    /// The variable has at least two dimensions.
    pub(crate) fn of(variable: &Variable, all: &[Variable]) -> Self {
        let (dimensions, roles) = (variable.dimensions(), roles(variable, all));
        let is_long = |nth: usize| dimensions[nth].size > 1;
        let mut order: Vec<usize> = (0..dimensions.len()).collect();
        order.sort_by_key(|&nth| {
            (roles[nth] != Role::Time, roles[nth] == Role::Other, is_long(nth))
        });
        let (rest, grid) = order.split_at(order.len() - 2);
        let levels = rest.iter().copied().filter(|&nth| roles[nth] != Role::Time);
        let level = levels.max_by_key(|&nth| (is_long(nth), roles[nth] == Role::Vertical));
        Self { row: grid[0].min(grid[1]), col: grid[0].max(grid[1]), level, roles }
    }

    /// The levels to read. Every other spare dimension gives its first entry, with a note.
    pub(crate) fn select(
        &self,
        variable: &Variable,
        request: Request,
        notes: &mut Vec<String>,
    ) -> Result<std::ops::Range<u64>> {
        let (options, dimensions) = (request.options, variable.dimensions());
        let flag = request.purpose.flag("level");
        let needs_levels = [
            (options.wet_levels, "--wet-levels"),
            (options.volume, "--3d"),
            (options.level.is_some_and(|level| level > 0), &flag),
        ];
        if let Some((_, flag)) = needs_levels.iter().find(|it| it.0 && self.level.is_none()) {
            let name = variable.quoted();
            return Err(Cause::Choice(format!(
                "{flag} needs levels, and {name} has no depth dimension"
            )));
        }
        for (nth, NcDimension { name, size, .. }) in dimensions.iter().enumerate() {
            let name = quoted(name);
            notes.push(match (size, self.level == Some(nth)) {
                _ if nth == self.row || nth == self.col => continue,
                (0, _) => {
                    let problem = format!("{} has no records along {name}", variable.quoted());
                    return Err(Cause::Values(problem));
                }
                (_, true) if options.wet_levels => {
                    format!("counted the wet levels among the {size} along {name}")
                }
                (1, _) => continue,
                (_, true) if options.level.is_some() => continue,
                (_, true) if request.is_volume() => {
                    format!("took the {size} levels along {name} as layers")
                }
                (_, true) => {
                    format!(
                        "took the first of {size} levels along {name}; {}",
                        request.other_levels("level")
                    )
                }
                _ if self.roles[nth] == Role::Time => {
                    format!("took the first of {size} time records along {name}")
                }
                _ => format!("took the first of {size} entries along {name}"),
            });
        }
        request.levels(self.level.map_or(1, |level| dimensions[level].size))
    }
}
