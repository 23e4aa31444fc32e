//! The rules of a problem that came after the first release.
//!
//! A new one is an optional field of `Settings` in `perix.proto`, and a line in each of `of` and
//! `apply`. It then reaches the coordinator, its store and the workers, and a build that lacks it
//! refuses the job.

use bytes::Bytes;
use perix_core::{Block, Problem};
use prost::Message;

use crate::problem::saturated;
use crate::wire::{self, Settings};
use crate::{Invalid, words};

impl Settings {
    /// Those that the problem has. A default is left out, so that any coordinator takes the job.
    pub fn of(problem: &Problem) -> Self {
        let domain = problem.domain();
        Self {
            per_node: problem.per_node().map(|parts| parts as u64),
            objective: unless_default(problem.objective()).map(words::objective::number),
            stencil: unless_default(problem.stencil()).map(words::stencil::number),
            halo_width: Some(problem.halo_width() as u64).filter(|&width| width != 1),
            fold: unless_default(domain.fold()).map(words::fold::number),
            imbalance: problem.tolerance().filter(|&percent| percent > 0.0 || problem.has_layout()),
            layers: domain.is_volume().then(|| domain.layers() as u64),
            periodic_z: unless_default(domain.periodic().z()),
            layout: unless_default(problem.layout()).map(words::layout::number),
            block: problem.block().map(|block| wire::Block {
                layers: block.layers.map(|layers| layers as u64),
                rows: Some(block.rows as u64),
                cols: Some(block.cols as u64),
            }),
            inactive_cost: unless_default(problem.inactive_cost()),
            min_size: Some(problem.min_size() as u64).filter(|&side| side != 1),
        }
    }

    /// Gives them to a problem that has none. Those of its grid are `ProblemReader`'s to give.
    pub(crate) fn apply(self, problem: Problem) -> Result<Problem, Invalid> {
        let Self {
            per_node,
            objective,
            stencil,
            halo_width,
            imbalance,
            layout,
            block,
            inactive_cost,
            min_size,
            fold: _,
            layers: _,
            periodic_z: _,
        } = self;
        let mut problem = problem
            .with_objective(words::objective::choice(objective)?)
            .with_stencil(words::stencil::choice(stencil)?)
            .with_halo_width(halo_width.map_or(1, saturated))?
            .with_layout(words::layout::choice(layout)?)
            .with_inactive_cost(inactive_cost.unwrap_or(0.0))?
            .with_min_size(min_size.map_or(1, saturated))?;
        if let Some(block) = block {
            let flat = Block::new(saturated(block.rows()), saturated(block.cols()));
            let layers = block.layers.map(saturated);
            problem = problem.with_block(layers.into_iter().fold(flat, Block::with_layers))?;
        }
        problem = imbalance.into_iter().try_fold(problem, Problem::with_imbalance)?;
        if let Some(parts) = per_node {
            problem = problem.with_per_node(saturated(parts))?;
        }
        Ok(problem)
    }

    /// Whether a client that knows no settings would write wrong files from the job's input.
    pub fn change_the_input(mut self) -> bool {
        self.per_node = None;
        self != Self::default()
    }

    /// Decodes them, and refuses a field or a choice that this build does not know.
    pub fn read(bytes: &[u8]) -> Result<Self, Invalid> {
        let settings = Self::decode(bytes)
            .map_err(|error| Invalid::message(format!("the settings are not valid: {error}")))?;
        // Every field is optional, and so encoded whatever its value: only unknown ones are lost.
        if settings.encoded_len() < bytes.len() {
            return Err(Invalid::UnknownSetting);
        }
        words::objective::choice(settings.objective)?;
        words::stencil::choice(settings.stencil)?;
        words::fold::choice(settings.fold)?;
        words::layout::choice(settings.layout)?;
        Ok(settings)
    }

    /// Empty if none is set.
    pub fn to_bytes(&self) -> Bytes {
        self.encode_to_vec().into()
    }

    /// The command's flags for those that are set.
    pub fn flags(&self) -> Vec<String> {
        let fields = serde_json::json!(self);
        let set = fields.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
        let flag = |name: &str| match name {
            "layers" => "three dimensions".to_owned(),
            "periodic_z" => "--periodic z".to_owned(),
            _ => format!("--{}", name.replace('_', "-")),
        };
        set.map(|(name, _)| flag(name)).collect()
    }
}

fn unless_default<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}
