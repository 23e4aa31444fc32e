//! MITgcm's `SIZE.h`, whose parameters are those of `model/inc/SIZE.h`.

use std::fmt;

use perix_core::rectangles::{X, Y};

use super::{Parsed, number};

/// Each pair is along y, then x.
#[derive(Debug)]
pub(crate) struct SizeH {
    pub tile: [usize; 2],
    pub overlap: [usize; 2],
    pub per_process: [usize; 2],
    pub processes: [usize; 2],
    pub levels: Option<usize>,
}

impl SizeH {
    pub(super) fn parse(text: &str) -> Parsed<Self> {
        let code =
            (1..).zip(text.lines()).filter(|(_, text)| !text.starts_with(['C', 'c', '*', '#']));
        let settings: Vec<(usize, &str, &str)> = code
            .flat_map(|(line, text)| {
                let items = text.split('!').next().unwrap_or_default().split([',', '(', ')', '&']);
                items.filter_map(move |it| {
                    it.split_once('=').map(|it| (line, it.0.trim(), it.1.trim()))
                })
            })
            .collect();
        let value = |name: String| {
            let found = settings.iter().find(|it| it.1.eq_ignore_ascii_case(&name));
            let last = text.lines().count().max(1);
            let &(line, _, value) = found.ok_or_else(|| (last, format!("{name} is not set")))?;
            match number(value, line, &name)? {
                0 => Err((line, format!("{name} must be at least 1"))),
                value => Ok(value as usize),
            }
        };
        let pair = |stem: &str| Ok([value(format!("{stem}y"))?, value(format!("{stem}x"))?]);
        let pairs: Parsed<Vec<_>> = ["sN", "OL", "nS", "nP"].into_iter().map(pair).collect();
        let pairs = pairs?;
        let (per_process, processes) = (pairs[2], pairs[3]);
        Ok(Self { tile: pairs[0], overlap: pairs[1], per_process, processes, levels: None })
    }

    /// The lines that set the tiles.
    pub(crate) fn tiling(&self) -> String {
        let pairs = [
            ("sN", self.tile),
            ("OL", self.overlap),
            ("nS", self.per_process),
            ("nP", self.processes),
        ];
        let lines = |(stem, pair): (&str, [usize; 2])| {
            [('x', pair[X]), ('y', pair[Y])]
                .map(|(axis, it)| format!("     &           {stem}{axis} = {it:3},\n"))
        };
        pairs.map(lines).concat().concat()
    }
}

impl fmt::Display for SizeH {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.levels.is_none() {
            writeln!(out, "C     Set Nr to the number of levels.")?;
        }
        writeln!(out, "      INTEGER sNx, sNy, OLx, OLy, nSx, nSy, nPx, nPy, Nx, Ny, Nr")?;
        write!(out, "      PARAMETER (\n{}", self.tiling())?;
        writeln!(out, "     &           Nx  = sNx*nSx*nPx,")?;
        writeln!(out, "     &           Ny  = sNy*nSy*nPy,")?;
        writeln!(out, "     &           Nr  = {:3})", self.levels.unwrap_or(1))?;
        writeln!(out, "      INTEGER MAX_OLX, MAX_OLY")?;
        writeln!(out, "      PARAMETER ( MAX_OLX = OLx, MAX_OLY = OLy )")
    }
}
