//! Patches: a few neighbouring parts, solved again within their common outline.
//!
//! The outline is fixed, so gains in disjoint patches add up, and they can be solved on different
//! machines and merged.

mod blocks;
mod grouping;
mod improve;
mod patch;
mod recipe;
mod repair;
mod seas;
mod subdivide;

pub(crate) use blocks::stripe_two_blocks;
pub(crate) use grouping::Grouper;
pub(crate) use improve::improve;
pub(crate) use patch::{Patch, merge};
pub(crate) use recipe::{Approach, Recipe};
pub(crate) use repair::repair_locally;
pub(crate) use seas::solve_sea_by_sea;
