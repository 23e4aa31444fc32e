//! Where the cells of a volume lie in space.

use serde::{Deserialize, Serialize};

use super::{Frame, Transform, exact};

/// The affine map from a cell's column, row and layer to the coordinates of its centre.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// The centre of the first cell.
    #[serde(with = "exact")]
    pub origin: [f64; 3],
    /// The step to the next column, then that to the next row, then that to the next layer.
    #[serde(with = "exact")]
    pub steps: [f64; 9],
    /// What the coordinates mean.
    pub space: Space,
}

/// The directions in which x, y and z rise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Space {
    /// The file does not tie them to a body.
    Plain,
    /// To the right, anterior and superior, as in NIfTI.
    Ras,
    /// To the left, anterior and superior.
    Las,
    /// To the left, posterior and superior, as in DICOM and ITK.
    Lps,
}

/// The fields that place a NIfTI image, for copying unchanged.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct NiftiForms {
    /// `qform_code` and `sform_code`.
    pub codes: [i16; 2],
    /// The spatial part of `xyzt_units`.
    pub units: u8,
    /// The first four of `pixdim`.
    #[serde(with = "exact")]
    pub pixdim: [f64; 4],
    /// `quatern_b` to `qoffset_z`.
    #[serde(with = "exact")]
    pub qform: [f64; 6],
    /// `srow_x`, `srow_y` and `srow_z`.
    #[serde(with = "exact")]
    pub sform: [f64; 12],
}

impl Placement {
    /// `None` unless every term is finite and every step goes somewhere.
    pub(crate) fn new(origin: [f64; 3], steps: [f64; 9], space: Space) -> Option<Self> {
        let placement = Self { origin, steps, space };
        let is_sound = origin.iter().all(|term| term.is_finite())
            && placement.spacing().iter().all(|length| length.is_normal());
        is_sound.then_some(placement)
    }

    /// Columns along x, rows along y, and layers along z.
    pub(crate) fn upright(origin: [f64; 3], [x, y, z]: [f64; 3], space: Space) -> Option<Self> {
        Self::new(origin, [x, 0.0, 0.0, 0.0, y, 0.0, 0.0, 0.0, z], space)
    }

    /// A raster's place, with layers from `z` in steps of `dz`.
    pub(crate) fn above(Transform(terms): Transform, z: f64, dz: f64) -> Option<Self> {
        let [x, x_by_col, x_by_row, y, y_by_col, y_by_row] = terms;
        let origin = [x + (x_by_col + x_by_row) / 2.0, y + (y_by_col + y_by_row) / 2.0, z];
        let steps = [x_by_col, y_by_col, 0.0, x_by_row, y_by_row, 0.0, 0.0, 0.0, dz];
        Self::new(origin, steps, Space::Plain)
    }

    /// The lengths of the three steps.
    pub(crate) fn spacing(&self) -> [f64; 3] {
        [0, 3, 6].map(|at| self.steps[at..at + 3].iter().map(|it| it * it).sum::<f64>().sqrt())
    }

    /// The coordinates at a column, a row and a layer.
    pub(crate) fn at(&self, index: [f64; 3]) -> [f64; 3] {
        let along = |axis: usize| (0..3).map(move |nth| index[nth] * self.steps[3 * nth + axis]);
        [0, 1, 2].map(|axis| self.origin[axis] + along(axis).sum::<f64>())
    }

    /// The same places in NIfTI's coordinates, if they are a body's.
    pub(crate) fn in_ras(&self) -> Self {
        let signs = match self.space {
            Space::Plain | Space::Ras => return self.clone(),
            Space::Las => [-1.0, 1.0, 1.0],
            Space::Lps => [-1.0, -1.0, 1.0],
        };
        Self {
            origin: std::array::from_fn(|at| self.origin[at] * signs[at]),
            steps: std::array::from_fn(|at| self.steps[at] * signs[at % 3]),
            space: Space::Ras,
        }
    }
}

impl NiftiForms {
    /// An sform that says the same. Without a placement there is no form.
    pub(crate) fn of(placement: Option<&Placement>) -> Self {
        const SCANNER: i16 = 1;
        let Some(placement) = placement.map(Placement::in_ras) else {
            return Self { pixdim: [1.0; 4], ..Self::default() };
        };
        let [x, y, z] = placement.spacing();
        let term = |at: usize| match (at / 4, at % 4) {
            (axis, 3) => placement.origin[axis],
            (axis, step) => placement.steps[3 * step + axis],
        };
        let (pixdim, sform) = ([1.0, x, y, z], std::array::from_fn(term));
        Self { codes: [0, SCANNER], pixdim, sform, ..Self::default() }
    }

    /// The sform if there is one, or else the qform, or else the spacing alone.
    pub(crate) fn placement(&self) -> Option<Placement> {
        let [handedness, dx, dy, dz] = self.pixdim.map(|it| if it == 0.0 { 1.0 } else { it });
        match self.codes.map(|code| code > 0) {
            [_, true] => {
                let origin = [3, 7, 11].map(|at| self.sform[at]);
                let steps = std::array::from_fn(|at| self.sform[4 * (at % 3) + at / 3]);
                Placement::new(origin, steps, Space::Ras)
            }
            [true, _] => {
                let [b, c, d, x, y, z] = self.qform;
                let a = (1.0 - b * b - c * c - d * d).max(0.0).sqrt();
                let turned = [
                    [a * a + b * b - c * c - d * d, 2.0 * (b * c + a * d), 2.0 * (b * d - a * c)],
                    [2.0 * (b * c - a * d), a * a + c * c - b * b - d * d, 2.0 * (c * d + a * b)],
                    [2.0 * (b * d + a * c), 2.0 * (c * d - a * b), a * a + d * d - b * b - c * c],
                ];
                let lengths = [dx, dy, dz * handedness.signum()];
                let steps = std::array::from_fn(|at| turned[at / 3][at % 3] * lengths[at / 3]);
                Placement::new([x, y, z], steps, Space::Ras)
            }
            _ => Placement::upright([0.0; 3], [dx, dy, dz], Space::Plain),
        }
    }
}

impl Frame {
    /// The place of a volume, or that of a plane as its only layer.
    pub(crate) fn placement_of(&self, layers: usize) -> Option<Placement> {
        let of_plane = || Placement::above(self.transform.filter(|_| layers == 1)?, 0.0, 1.0);
        self.placement.clone().or_else(of_plane)
    }
}
