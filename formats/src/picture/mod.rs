//! Pictures of a partition, in which neighbours differ in colour.
//!
//! A small grid shows its cells and the parts' numbers. A large one is sampled, and a thin one is
//! stretched. Row 0 is at the top, unless the frame says that it is the southern edge.

mod colours;
mod digits;
mod numbers;
mod outlines;
mod raster;
mod scene;
mod vector;

use perix_core::Partition;
use scene::Scene;

use crate::frame::Frame;

/// The longest side that a picture can have, in pixels.
pub const MAX_SIZE: u32 = 8192;

/// A PNG whose longest side is at most `size` pixels. `None` picks a size that suits the partition.
pub fn png(partition: &Partition, frame: &Frame, size: Option<u32>) -> Vec<u8> {
    raster::png(&Scene::new(partition, frame, size))
}

/// The same picture as [`png`] in SVG, with an outline and a tooltip for each part.
pub fn svg(partition: &Partition, frame: &Frame, size: Option<u32>) -> String {
    vector::svg(&Scene::new(partition, frame, size))
}
