//! Pictures of a partition, in which neighbours differ in colour.
//!
//! A small grid shows its cells and the parts' numbers. A large one is sampled, and a thin one is
//! stretched. Row 0 is at the top, unless the frame says that it is the southern edge.
//! With [nodes](Picture::per_node), each has a hue and a heavy border. A volume is shown as
//! slices across each axis.

mod colours;
mod digits;
mod mask;
mod nodes;
mod numbers;
mod outlines;
mod raster;
mod scene;
mod slices;
mod vector;

use perix_core::Partition;
use scene::Scene;

use crate::frame::Frame;

/// The longest side that a picture can have, in pixels.
pub const MAX_SIZE: u32 = 8192;

/// A picture, and what it shows.
#[derive(Clone, Copy)]
#[must_use]
pub struct Picture<'a> {
    partition: &'a Partition,
    frame: &'a Frame,
    size: Option<u32>,
    per_node: Option<usize>,
    mask: Option<&'a [bool]>,
}

impl<'a> Picture<'a> {
    /// The parts alone, at a size that suits them.
    pub fn new(partition: &'a Partition, frame: &'a Frame) -> Self {
        Self { partition, frame, size: None, per_node: None, mask: None }
    }

    /// Limits the longest side, in pixels. `None` picks a size that suits the partition.
    pub fn size(self, size: Option<u32>) -> Self {
        Self { size, ..self }
    }

    /// Shows the nodes, as [`Problem::per_node`](perix_core::Problem::per_node) gives them. One
    /// node for all the parts, or one for each, is not shown.
    pub fn per_node(self, per_node: Option<usize>) -> Self {
        let per_node = per_node.filter(|parts| (2..self.partition.parts()).contains(parts));
        Self { per_node, ..self }
    }

    /// For parts that hold inactive cells too, as rectangles do: fades the cells that are false in
    /// this row-major mask, and shows in red those that are true and in no part.
    pub fn over(self, mask: &'a [bool]) -> Self {
        Self { mask: Some(mask), ..self }
    }

    /// The bytes of a PNG.
    pub fn png(&self) -> Vec<u8> {
        raster::png(&self.scene())
    }

    /// The same picture in SVG, with an outline and a tooltip for each part.
    pub fn svg(&self) -> String {
        vector::svg(&self.scene())
    }

    /// Rectangles and blocks are shown whole, with their inactive cells faded.
    fn scene(&self) -> Scene {
        match self
            .partition
            .with_inactive_cells()
            .filter(|whole| whole.runs() != self.partition.runs())
        {
            Some(whole) => {
                let mask = mask::of(self.partition);
                Scene::new(&Picture { partition: &whole, mask: Some(&mask), ..*self })
            }
            None => Scene::new(self),
        }
    }
}

/// A PNG whose longest side is at most `size` pixels. `None` picks a size that suits the partition.
pub fn png(partition: &Partition, frame: &Frame, size: Option<u32>) -> Vec<u8> {
    Picture::new(partition, frame).size(size).png()
}

/// The same picture as [`png`] in SVG, with an outline and a tooltip for each part.
pub fn svg(partition: &Partition, frame: &Frame, size: Option<u32>) -> String {
    Picture::new(partition, frame).size(size).svg()
}
