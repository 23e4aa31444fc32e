//! Plans the next level of the individuals that are being built top down.

use super::Planner;
use crate::decompose::{Approach, Excerpt, Patch, Recipe};
use crate::grid::Periodic;
use crate::multilevel::setup_work;
use crate::presets::memory::{most_groups, most_parts_in_a_task};
use crate::presets::planning::*;
use crate::search::task::TaskKind;

impl Planner<'_> {
    /// Where the groups are too few to go round, several tasks race on each.
    pub(crate) fn groups(&self) -> Vec<TaskKind> {
        let (problem, splits, mut tasks) = (self.problem, &self.state.splits, Vec::new());
        for (index, split) in splits.iter().enumerate() {
            let groups = split.groups_above(1);
            let count = (splits.len() * groups.len()) as u64;
            for group in groups {
                let (parts, (largest, percent)) = (group.members.len(), self.next_level(&group));
                let work = self.epoch.work / (splits.len() * problem.parts()) as u64 * parts as u64;
                let (work, pieces) = (work * percent / 100, parts.div_ceil(largest) as u64);
                let setup =
                    setup_work(group.outline().cells() as u64, pieces, problem.dimensions());
                let deserved =
                    work / (setup * (pieces / 2).clamp(SETUPS_PER_RACER.0, SETUPS_PER_RACER.1));
                let wanted = (deserved.min(RACERS_TIMES_PARTS / pieces) / count) & !1;
                let racers = wanted.max((self.budget.starts as u64).div_ceil(count));
                // Bisecting a rectangle needs no graph, so any work will do.
                let affordable = if self.bisects() { racers } else { work / (3 * setup / 2) };
                let racers = if self.epoch.length == 0 { 1 } else { racers.min(affordable).max(1) };
                let group = (parts < problem.parts()).then(|| Excerpt::new(problem, group));
                tasks.extend((0..racers).map(|racer| {
                    let (turn, work) = (index as u64 * racers + racer, work / racers);
                    let approach = self.start(turn, pieces as usize, work >= setup);
                    let recipe = Recipe { approach, work, attempts: 1 };
                    TaskKind::Divide { group: group.clone(), largest, recipe, split: index }
                }));
            }
        }
        tasks
    }

    /// The most parts that a task should leave together in this group, and its share of the work.
    fn next_level(&self, group: &Patch) -> (usize, u64) {
        let (parts, rules) = (group.members.len(), self.problem.rules());
        let (cells, dimensions) = (group.outline().cells(), self.problem.dimensions());
        let size = self.budget.group_size.min(most_parts_in_a_task(cells, parts, dimensions));
        let most = most_groups(cells, dimensions);
        let has_nodes = rules.node(group.members[0]) != rules.node(group.members[parts - 1]);
        let in_steps_of = |step: usize| step * parts.div_ceil(step * most);
        match self.problem.per_node().filter(|_| has_nodes) {
            _ if parts <= size && (parts < self.problem.parts() || !has_nodes) => (1, 100),
            Some(node) if parts <= most * node => (node, NODE_LEVEL_PERCENT),
            Some(node) => (
                in_steps_of(node).max(FEWEST_NODES_IN_GROUP.min(most) * node),
                NODE_LEVEL_PERCENT / 2,
            ),
            None => (in_steps_of(size), 100 / GROUP_LEVEL),
        }
    }

    pub(crate) fn bisects(&self) -> bool {
        self.problem.is_plain_rectangle() && !self.problem.rules().has_nodes()
    }

    /// How a task starts, on its `turn` among those of one group.
    fn start(&self, turn: u64, pieces: usize, can_anneal: bool) -> Approach {
        let (domain, is_even_turn) = (self.problem.domain(), turn.is_multiple_of(2));
        let is_regular = domain.weights().is_none() && domain.periodic() == Periodic::None;
        let above = if is_regular { STRIPES_START_ABOVE.0 } else { STRIPES_START_ABOVE.1 };
        if self.bisects() && (is_even_turn || !can_anneal) {
            Approach::Bisect
        } else if self.epoch.length == 0 || (domain.is_plain() && is_even_turn) {
            Approach::Stripes
        } else if is_even_turn == (pieces > above) {
            Approach::AnnealStripes
        } else {
            Approach::Afresh
        }
    }
}
