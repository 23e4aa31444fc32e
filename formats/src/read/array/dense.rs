//! Streams an uncompressed array of levels, rows and columns.

use std::io::Read;
use std::ops::Range;

use super::Dtype;
use crate::read::error::{Cause, Result};
use crate::read::sink::{BLOCK, Request, Shape, Sink};
use crate::read::source::Source;

/// Where an array's values lie in a file.
pub(in crate::read) struct Dense {
    pub dtype: Dtype,
    pub shape: Shape,
    pub levels: u64,
    /// The position of the first value.
    pub start: u64,
    pub order: Order,
}

#[derive(Clone, Copy)]
pub(in crate::read) enum Order {
    /// Level after level and row after row, with `gap` bytes between two levels.
    Rows { gap: u64 },
    /// The levels of a cell lie together, and then the cells of a column.
    Fortran,
}

impl Dense {
    /// The bytes of one level's values.
    pub(crate) fn level_bytes(&self) -> u64 {
        self.shape.cells() as u64 * self.dtype.size() as u64
    }

    /// Starts `sink` and sends it the `wanted` levels, each value through `unpack`.
    pub(crate) fn stream(
        &self,
        source: &mut Source,
        request: Request,
        wanted: Range<u64>,
        sink: &mut dyn Sink,
        mut unpack: impl FnMut(f64) -> f64,
    ) -> Result<()> {
        let shape = request.stacked(self.shape, &wanted)?.of_f32(self.dtype.is_f32());
        sink.start(shape)?;
        let (mut bytes, mut values) = (Vec::new(), Vec::new());
        let mut next = |source: &mut Source, count: usize, values: &mut Vec<f64>| -> Result<()> {
            bytes.resize(count * self.dtype.size(), 0);
            source.read_exact(&mut bytes)?;
            self.dtype.decode(&bytes, values)?;
            values.iter_mut().for_each(|value| *value = unpack(*value));
            Ok(())
        };
        if let Order::Rows { gap } = self.order {
            for level in wanted {
                source.go_to(self.start + level * (self.level_bytes() + gap))?;
                for first in (0..shape.cells()).step_by(BLOCK) {
                    next(source, BLOCK.min(shape.cells() - first), &mut values)?;
                    sink.put(shape.start_of(level) + first, 1, &values);
                }
            }
            return Ok(());
        }
        let (levels, mut level_values) = (self.levels as usize, Vec::new());
        if levels > BLOCK {
            return Err(Cause::Unsupported(format!("{levels} levels are too many")));
        }
        source.go_to(self.start)?;
        for col in 0..shape.cols {
            for row in (0..shape.rows).step_by(BLOCK / levels) {
                next(source, (BLOCK / levels).min(shape.rows - row) * levels, &mut values)?;
                for level in wanted.clone() {
                    level_values.clear();
                    level_values.extend(values[level as usize..].iter().step_by(levels));
                    sink.put(
                        shape.start_of(level) + row * shape.cols + col,
                        shape.cols,
                        &level_values,
                    );
                }
            }
        }
        Ok(())
    }
}
