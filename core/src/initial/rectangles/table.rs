//! Sums over any box of cells, in constant time.

use std::ops::{Add, Sub};

use crate::grid::{AXES, Rect, X, Y, Z};

/// Prefix sums over a plane or a volume.
#[derive(Clone, Debug)]
pub struct Table<T> {
    /// From one sum to the next along each axis. A plane has 0 for its layers.
    steps: [usize; AXES],
    sums: Vec<T>,
}

/// The sums over a box's cross-section, along one axis. A search for a place reads many.
pub(super) struct Profile<'a, T> {
    sums: &'a [T],
    step: usize,
    /// The cross-section's corners. A plane has only the first two.
    corners: [usize; 4],
    is_flat: bool,
}

impl<T: Copy + Default + Add<Output = T> + Sub<Output = T>> Table<T> {
    /// Sums `value(row, col)` over a plane.
    pub fn new(rows: usize, cols: usize, value: impl Fn(usize, usize) -> T) -> Self {
        Self::of_volume([rows, cols, 1], |at| value(at[Y], at[X]))
    }

    pub(super) fn of_volume(size: [usize; AXES], value: impl Fn([usize; AXES]) -> T) -> Self {
        let (stride, plane) = (size[X] + 1, (size[Y] + 1) * (size[X] + 1));
        let deep = if size[Z] > 1 { plane } else { 0 };
        let mut sums = vec![T::default(); deep + size[Z] * plane];
        for (layer, sums) in sums[deep..].chunks_mut(plane).enumerate() {
            for row in 0..size[Y] {
                let (above, here) = sums[row * stride..].split_at_mut(stride);
                let mut in_row = T::default();
                for col in 0..size[X] {
                    in_row = in_row + value([row, col, layer]);
                    here[col + 1] = above[col + 1] + in_row;
                }
            }
        }
        for at in plane..sums.len() {
            sums[at] = sums[at] + sums[at - plane];
        }
        Self { steps: [stride, 1, deep], sums }
    }

    /// The sum over a rectangle.
    #[inline(always)]
    pub fn sum(&self, rect: &Rect) -> T {
        let profile = self.profile(rect, X);
        profile.before(rect.end[X]) - profile.before(rect.start[X])
    }

    #[inline(always)]
    pub(super) fn profile(&self, rect: &Rect, axis: usize) -> Profile<'_, T> {
        let ends =
            |it: usize| [rect.start[it], rect.end[it]].map(|at| at as usize * self.steps[it]);
        let ([a, b], [c, d]) = match axis {
            Y => (ends(X), ends(Z)),
            X => (ends(Y), ends(Z)),
            _ => (ends(Y), ends(X)),
        };
        let (step, is_flat) = (self.steps[axis], self.steps[Z] == 0);
        Profile { sums: &self.sums, step, corners: [a + d, b + d, a + c, b + c], is_flat }
    }
}

impl<T: Copy + Sub<Output = T>> Profile<'_, T> {
    /// The sum from the grid's edge up to `at`.
    #[inline(always)]
    pub(crate) fn before(&self, at: u32) -> T {
        let corner = |which: usize| self.sums[self.corners[which] + at as usize * self.step];
        let far = corner(1) - corner(0);
        if self.is_flat { far } else { far - (corner(3) - corner(2)) }
    }
}
