//! A patch with all that it takes to solve it on a machine that has not seen the domain.

use serde::{Deserialize, Serialize};

use super::{Change, Patch};
use crate::partition::{Outline, Partition};
use crate::presets::memory::MOST_SHARED_WEIGHTS;
use crate::problem::{Problem, Rules, Score, Subproblem};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Excerpt {
    pub patch: Patch,
    rim: Option<Outline>,
    rules: Rules,
    weights: Weights,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Weights {
    AllOne,
    /// One for each cell of the patch.
    Listed(Vec<u64>),
    /// Those of the whole problem, which is small enough to send once.
    Shared,
}

impl Excerpt {
    pub(crate) fn new(problem: &Problem, patch: Patch) -> Self {
        let weights = match problem.domain().weights() {
            None => Weights::AllOne,
            Some(all) if all.len() <= MOST_SHARED_WEIGHTS => Weights::Shared,
            Some(_) => {
                Weights::Listed(patch.outline().weights(problem.domain()).unwrap_or_default())
            }
        };
        let rim = problem.rim_of(patch.outline()).map(Outline);
        Self { rim, rules: problem.rules().restricted(&patch.members), patch, weights }
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.rules
    }

    fn rim(&self) -> Option<&Partition> {
        self.rim.as_ref().map(|rim| &rim.0)
    }

    /// The score of a layout of the patch.
    pub(crate) fn score(&self, partition: &Partition) -> Score {
        Score::of(&self.rules, partition, self.rim())
    }

    /// The score of the patch after a change. `None` unless that fits the outline and is balanced.
    pub(crate) fn recount(&self, whole: &Problem, change: &Change) -> Option<Score> {
        let partition = change.applied_to(self.patch.outline())?;
        let is_balanced = self.rules.is_balanced(&partition.loads(whole.domain()));
        is_balanced.then(|| self.score(&partition))
    }

    pub(crate) fn needs_problem(&self) -> bool {
        self.weights == Weights::Shared
    }

    /// `None` if the excerpt makes no sense, or its parts cannot hold its load.
    pub(crate) fn subproblem(&self, whole: Option<&Problem>) -> Option<Subproblem<'_>> {
        let (outline, rules) = (self.patch.outline(), self.rules.clone());
        if !rules.is_well_formed() || rules.parts != outline.parts() {
            return None;
        }
        match &self.weights {
            Weights::AllOne => Subproblem::new(outline, self.rim(), rules, None),
            Weights::Listed(weights) => Subproblem::new(outline, self.rim(), rules, Some(weights)),
            Weights::Shared => {
                let domain = whole?.domain();
                let fits = domain.shape() == outline.shape();
                Subproblem::new(
                    outline,
                    self.rim(),
                    rules,
                    Some(&fits.then(|| outline.weights(domain))??),
                )
            }
        }
    }
}
