//! Divide and conquer: the domain is split top down among groups of parts, and patches of
//! neighbouring parts are solved again within their common outline.
//!
//! An outline is fixed, so gains in disjoint patches add up, and they can be solved on different
//! machines and merged.

mod approach;
mod components;
mod excerpt;
mod graph_bisection;
mod grouping;
mod patch;
mod recombination;
mod renumbering;
mod repair;
mod split;
mod top_down;

pub(crate) use approach::{Approach, Recipe, improve};
pub(crate) use excerpt::Excerpt;
pub(crate) use grouping::Grouper;
pub(crate) use patch::{Change, Patch, merge};
pub(crate) use recombination::shared_regions;
pub(crate) use renumbering::renumber;
pub(crate) use repair::repair;
pub(crate) use split::{PackedSplit, Split};
pub(crate) use top_down::{divide, first_split, tasks_to_hold};
