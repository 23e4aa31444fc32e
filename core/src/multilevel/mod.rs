//! Multilevel annealing, from coarse to fine, ending in exact balance.
//!
//! Coarse levels settle which parts share which basin and which bottlenecks are cut; fine levels
//! straighten the borders. Several layouts may start on the coarse levels, where they are cheap.
//! Where parts are large, the fine levels hold only a band along the borders.

mod anneal;
mod assignment;
mod balancer;
mod band;
mod bisect;
mod blocks;
mod cells;
mod coarsening;
mod diffusion;
mod graph;
mod halo;
mod hierarchy;
mod hops;
mod penalty;
mod refiner;
mod uncoarsening;
mod virtual_edges;

pub(crate) use refiner::{Refiner, Start, setup_work};
