//! Text files: ESRI ASCII grids, and matrices as people save them.

pub(super) mod esri;
mod fields;
mod head;
mod layout;
mod lines;
mod marks;
pub(super) mod matrix;
mod number;
mod series;
mod survey;

pub(super) use lines::is_text;
