//! Makes levels of images that are read one after another.

use std::ops::Range;

use super::error::{Cause, Result};
use super::sink::{Request, Shape, Sink};

/// A sink that is started once for each level.
pub(super) struct Stack<'a> {
    sink: &'a mut dyn Sink,
    request: Request<'a>,
    wanted: Range<u64>,
    /// The shape of the whole, and the level that is being read.
    state: Option<(Shape, u64)>,
}

impl<'a> Stack<'a> {
    pub(crate) fn new(sink: &'a mut dyn Sink, request: Request<'a>, wanted: Range<u64>) -> Self {
        Self { sink, request, wanted, state: None }
    }
}

impl Sink for Stack<'_> {
    fn start(&mut self, plane: Shape) -> Result<()> {
        match &mut self.state {
            _ if plane.layers > 1 => Err(Cause::Unsupported("it is a volume itself".into())),
            Some((first, _)) if (first.rows, first.cols) != (plane.rows, plane.cols) => {
                Err(Cause::Unsupported(format!(
                    "it is {plane}, but the first is {}x{}; the layers of a volume have one size",
                    first.rows, first.cols
                )))
            }
            Some((_, level)) => {
                *level += 1;
                Ok(())
            }
            None => {
                let shape = self.request.stacked(plane, &self.wanted)?;
                self.state = Some((shape, self.wanted.start));
                self.sink.start(shape)
            }
        }
    }

    fn put(&mut self, first: usize, stride: usize, values: &[f64]) {
        let start = self.state.map_or(0, |(shape, level)| shape.start_of(level));
        self.sink.put(start + first, stride, values);
    }
}
