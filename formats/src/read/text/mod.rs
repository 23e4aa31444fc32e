//! Text files: grids with a header of their own, and matrices as people save them.

mod body;
pub(super) mod esri;
mod fields;
mod fixed;
pub(super) mod grass;
mod head;
mod lattice;
mod layout;
mod lines;
mod list;
mod marks;
pub(super) mod matrix;
pub(super) mod modflow;
mod number;
pub(super) mod parflow;
pub(super) mod points;
mod remark;
mod series;
mod survey;
mod titles;
mod wrapped;

pub(super) use lines::is_text;
