//! What a cluster relies on: checkpoints, checked outcomes, and bytes that never drift.

use std::sync::Arc;
use std::time::Duration;

use perix_core::{
    Cancel, ENGINE_VERSION, Effort, Fold, Method, Objective, Options, Outcome, Periodic, Problem,
    Search, Task, solve,
};

use crate::{ocean, options, rectangle, sphere_pack};

fn for_generations(method: Method, generations: u64) -> Options {
    let mut options = options(method, Effort::Fast);
    (options.generations, options.population) = (Some(generations), 8);
    options
}

fn coast() -> Arc<Problem> {
    Arc::new(Problem::new(ocean(), 24).unwrap())
}

/// Many parts, built in groups.
fn grouped_coast() -> (Arc<Problem>, Options) {
    let mut options = for_generations(Method::Auto, 3);
    options.effort = Effort::Normal;
    (Arc::new(Problem::new(ocean(), 800).unwrap()), options)
}

/// Patches that read a rim across seams, in 2-D and in 3-D.
fn for_halo() -> [(Arc<Problem>, Options); 2] {
    [ocean().with_fold(Fold::First), sphere_pack(32)].map(|domain| {
        let problem = Problem::new(domain.with_periodic(Periodic::X), 24).unwrap();
        let problem = problem.with_objective(Objective::Halo).with_halo_width(2).unwrap();
        (Arc::new(problem.with_imbalance(2.0).unwrap()), for_generations(Method::Auto, 8))
    })
}

#[test]
fn a_search_that_is_sent_checked_and_resumed_at_every_step_gives_the_same_bytes() {
    let quick = |method| (coast(), for_generations(method, 12));
    let cases = [quick(Method::Auto), quick(Method::Ga), grouped_coast()];
    for (problem, options) in cases.into_iter().chain(for_halo()) {
        let mut search = Search::new(problem.clone(), options.clone()).unwrap();
        let (mut lies, mut cuts) = (0, Vec::new());
        while !search.is_finished() {
            let mut outcomes = Vec::new();
            for (number, task) in search.tasks().iter().enumerate() {
                let done = Task::decode(&task.encode()).unwrap().run(&problem, &Cancel::new());
                let outcome = Outcome::decode(&done.unwrap().encode()).unwrap();
                assert_eq!(search.verify(number, &outcome), Ok(()));
                assert!(search.verify(number + 1, &outcome).is_err());
                if let Some(lie) = outcome.falsified() {
                    assert!(search.verify(number, &lie).is_err());
                    lies += 1;
                }
                outcomes.push(outcome);
            }
            search.absorb(outcomes);
            cuts.extend(search.progress().halo_cells.or(search.progress().edge_cut));
            search =
                Search::resume(problem.clone(), options.clone(), &search.checkpoint()).unwrap();
        }
        assert_eq!(Some(cuts.len() as u64), options.generations);
        assert!(lies > 0 && cuts.is_sorted_by(|a, b| a >= b), "{cuts:?}");
        assert_eq!(search.best(), Some(&solve(problem, options).unwrap().partition));
    }
}

#[test]
fn generations_replay_a_run_that_the_clock_or_the_budget_ended() {
    for time_limit in [None, Some(Duration::ZERO), Some(Duration::from_millis(300))] {
        let mut first = for_generations(Method::Auto, 0);
        (first.generations, first.time_limit) = (None, time_limit);
        let ended = solve(coast(), first).unwrap();
        let replayed = solve(coast(), for_generations(Method::Auto, ended.report.generations));
        assert_eq!(replayed.unwrap().partition, ended.partition, "{time_limit:?}");
    }
}

#[test]
fn a_budget_that_is_overspent_ends_the_search() {
    let search = solve(Problem::new(ocean(), 2000).unwrap(), options(Method::Auto, Effort::Fast));
    assert_eq!(search.unwrap().report.generations, 1);
}

#[test]
fn outcomes_are_never_paired_with_other_tasks() {
    for method in [Method::Auto, Method::Ga] {
        let (problem, options) = (coast(), for_generations(method, 8));
        let [mut whole, mut shuffled, mut gappy] =
            [(); 3].map(|()| Search::new(problem.clone(), options.clone()).unwrap());
        let run = |search: &Search| -> Vec<_> {
            search.tasks().iter().map(|task| task.run(&problem, &Cancel::new()).unwrap()).collect()
        };
        while !whole.is_finished() {
            let outcomes = run(&whole);
            let reversed: Vec<_> = outcomes.iter().rev().cloned().collect();
            assert!(whole.try_absorb(outcomes[1..].to_vec()).is_err());
            assert!(outcomes.len() == 1 || whole.try_absorb(reversed.clone()).is_err());
            whole.try_absorb(outcomes).unwrap();
            shuffled.absorb(reversed);
            assert_eq!(whole.checkpoint(), shuffled.checkpoint());

            // As after a cancellation, some tasks have no outcome.
            let before = gappy.progress().edge_cut;
            gappy.absorb(run(&gappy).into_iter().step_by(2).collect());
            let figures = gappy.solution(Duration::ZERO).unwrap().report.figures;
            assert!(figures.balanced && before.is_none_or(|cut| figures.edge_cut <= cut));
        }
    }
}

#[test]
fn damaged_bytes_are_refused() {
    let (problem, options) = (Arc::new(rectangle(17, 17, 17)), Options::default());
    let search = Search::new(problem.clone(), options.clone()).unwrap();
    let (mut task, mut checkpoint) = (search.tasks()[0].encode(), search.checkpoint());
    task[3] ^= 1;
    checkpoint.pop();
    assert!(Task::decode(&task).is_err());
    assert!(Search::resume(problem, options, &checkpoint).is_err());
}

/// Workers and checkpoints are matched by `ENGINE_VERSION`. When a change to the search moves these
/// sums, raise it. When only a platform or a dependency moved them, that is a bug.
#[test]
fn the_engine_version_pins_the_bytes() {
    let quick = |method| (coast(), for_generations(method, 12));
    let cases = [quick(Method::Auto), quick(Method::Stripes), quick(Method::Ga), grouped_coast()];
    let sums = cases.map(|(problem, options)| {
        let labels = solve(problem, options).unwrap().partition.labels();
        crc32fast::hash(&labels.iter().flat_map(|label| label.to_le_bytes()).collect::<Vec<_>>())
    });
    assert_eq!(
        (ENGINE_VERSION, sums),
        (3, [1_851_873_939, 2_916_670_667, 2_325_481_681, 2_586_986_859])
    );
}
