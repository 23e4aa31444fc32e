use super::trial::{Source, Trial};
use super::*;
use crate::grid::Domain;
use crate::initial::genetic::tiler::Score;
use crate::initial::genetic::tiler::samples::{problems, recount};

fn rectangle(rows: usize, cols: usize, parts: usize) -> Problem {
    Problem::new(Domain::rectangle(rows, cols).unwrap(), parts).unwrap()
}

fn run(problem: &Problem, tasks: &[GeneticTask]) -> Vec<GeneticOutcome> {
    tasks.iter().map(|task| task.run(problem, &Cancel::new()).unwrap()).collect()
}

fn advance(evolution: &mut Evolution, problem: &Problem) -> GenerationSummary {
    evolution.absorb(problem, run(problem, &evolution.tasks(problem, 0)))
}

#[test]
fn reaches_the_papers_cuts_on_its_smaller_cases() {
    let cases = [
        (7, 7, 7, 28),
        (13, 13, 13, 78),
        (17, 17, 17, 119),
        (32, 31, 8, 125),
        (32, 31, 256, 961),
        (32, 30, 64, 450),
        (100, 100, 8, 383),
        (101, 101, 101, 1920),
        (128, 128, 128, 2737),
        (200, 200, 200, 5400),
        (256, 256, 256, 7680),
    ];
    for (rows, cols, parts, cut) in cases {
        let problem = rectangle(rows, cols, parts);
        for seed in 1..=3 {
            let mut trial = Trial::new(&problem, Source::Bred, seed).unwrap();
            while trial.advance() > cut {
                assert!(!trial.is_spent(), "{rows}x{cols} in {parts} parts, seed {seed}");
            }
            assert!(recount(&problem, trial.best().unwrap()) <= cut);
        }
    }
}

#[test]
fn breeding_beats_drawing_at_random() {
    let mut random = Random::new(1);
    let islands = [(); 14].map(|()| (random.below(90), random.below(120), 5 + random.below(12)));
    let is_wet = |cell: usize| {
        islands.iter().all(|&(row, col, radius)| {
            row.abs_diff(cell / 120).pow(2) + col.abs_diff(cell % 120).pow(2) > radius.pow(2)
        })
    };
    let sea = Domain::from_mask(90, 120, (0..90 * 120).map(is_wet).collect()).unwrap();
    let problem = Problem::new(sea, 40).unwrap();
    let [bred, genes, rows] =
        [Source::Bred, Source::RandomGenes, Source::RandomRows].map(|source| {
            (1..=3)
                .map(|seed| Trial::new(&problem, source, seed).unwrap().cut_after(30))
                .sum::<u64>()
        });
    assert!(bred < genes && bred < rows, "{bred} against {genes} and {rows}");
}

#[test]
fn true_outcomes_pass_lies_fail_and_the_best_only_improves() {
    for (problem, mut random) in problems(120, 3) {
        let mut evolution = Evolution::new(&problem, 2 + random.below(6), random.bits()).unwrap();
        let (count, mut best) = (evolution.tasks(&problem, 0).len(), None);
        for _ in 0..4 {
            let tasks = evolution.tasks(&problem, 0);
            let outcomes = run(&problem, &tasks);
            assert_eq!(tasks.len(), count);
            for (task, outcome) in tasks.iter().zip(&outcomes) {
                assert_eq!(evolution.verify(&problem, task, outcome), Ok(()));
                if let Some(lie) = outcome.falsified() {
                    assert!(evolution.verify(&problem, task, &lie).is_err());
                }
            }
            if let Some(partition) = evolution.absorb(&problem, outcomes).improved {
                let cut = recount(&problem, &partition);
                assert!(best.is_none_or(|best| cut < best));
                best = Some(cut);
            }
            assert_eq!(best.unwrap_or(u64::MAX), evolution.best_cut());
        }
    }
}

#[test]
fn larger_batches_are_fewer_and_breed_the_same_generation() {
    let problem = rectangle(30, 31, 11);
    let [(many, first), (few, second)] = [0, u64::MAX].map(|least_work| {
        let mut evolution = Evolution::new(&problem, 64, 1).unwrap();
        let tasks = evolution.tasks(&problem, least_work);
        evolution.absorb(&problem, run(&problem, &tasks));
        (tasks.iter().filter(|task| matches!(task, GeneticTask::Tile(_))).count(), evolution)
    });
    assert_eq!((many, few), (MAX_BATCHES, MIN_BATCHES));
    assert_eq!(first, second);
}

#[test]
fn malformed_outcomes_are_refused() {
    let problem = rectangle(9, 9, 5);
    let evolution = Evolution::new(&problem, 2, 1).unwrap();
    let [swap, tile] = &evolution.tasks(&problem, 0)[..] else { panic!("expected two tasks") };
    let tagged = |row_starts| GeneticOutcome::Tiled(vec![Score { cut: None, row_starts }; 2]);
    for outcome in [tagged(vec![0, 5]), tagged(vec![2, 2]), GeneticOutcome::Tiled(Vec::new())] {
        assert!(evolution.verify(&problem, tile, &outcome).is_err());
        assert!(evolution.verify(&problem, swap, &outcome).is_err());
    }
    let lopsided = Partition::from_fn(problem.domain(), 5, |cell| cell.min(4) as u32);
    let claim = Candidate { cut: lopsided.edge_cut(), layout: lopsided.pack() };
    assert!(evolution.verify(&problem, swap, &GeneticOutcome::Swapped(Some(claim))).is_err());
}

#[test]
fn neither_the_best_nor_the_worst_of_a_population_gets_worse() {
    let problem = rectangle(90, 70, 53);
    let mut evolution = Evolution::new(&problem, 16, 1).unwrap();
    let extremes = [(); 20].map(|()| {
        advance(&mut evolution, &problem);
        let members = evolution.population.members();
        (members[0].cost(), members[15].cost())
    });
    assert!(extremes.is_sorted_by(|earlier, later| later.0 <= earlier.0 && later.1 <= earlier.1));
    assert!(extremes[19].1 < extremes[0].1);
}

#[test]
fn crossover_cuts_only_where_both_parents_begin_a_row() {
    let problem = rectangle(12, 12, 12);
    let parent = |gene: u8, row_starts| Individual {
        chromosome: Chromosome { turn: 0, genes: vec![gene; 12] },
        score: Score { cut: Some(1), row_starts },
    };
    let (mother, father) = (parent(0, vec![0, 3, 6, 9]), parent(1, vec![0, 2, 6, 9, 11]));
    let mut breeder = Breeder::new(&problem, Random::new(1));
    let mut cuts = std::collections::BTreeSet::new();
    for (child, _) in (0..50).filter_map(|_| breeder.cross(&mother, &father)) {
        cuts.extend((1..12).filter(|&at| child.genes[at] != child.genes[at - 1]));
    }
    assert_eq!(Vec::from_iter(cuts), [6, 9]);
}

#[test]
fn a_stored_evolution_goes_on_as_it_would_have() {
    let problem = rectangle(40, 33, 11);
    let mut evolution = Evolution::new(&problem, 8, 5).unwrap();
    advance(&mut evolution, &problem);
    let mut restored: Evolution =
        postcard::from_bytes(&postcard::to_stdvec(&evolution).unwrap()).unwrap();
    for _ in 0..3 {
        advance(&mut evolution, &problem);
        advance(&mut restored, &problem);
    }
    assert_eq!(restored, evolution);
}

#[test]
fn a_task_made_for_another_problem_runs_without_a_panic() {
    let origin = rectangle(6, 6, 4);
    let mut evolution = Evolution::new(&origin, 64, 1).unwrap();
    advance(&mut evolution, &origin);
    let tasks = &evolution.tasks(&origin, 0)[..4];
    for problem in [rectangle(4, 9, 4), rectangle(6, 6, 7), rectangle(6, 6, 2), rectangle(1, 1, 1)]
    {
        assert_eq!(run(&problem, tasks).len(), 4);
    }
}

#[test]
fn cancelled_tasks_give_nothing() {
    let (problem, cancel) = (rectangle(20, 20, 9), Cancel::new());
    cancel.cancel();
    let tasks = Evolution::new(&problem, 4, 1).unwrap().tasks(&problem, 0);
    assert!(tasks.iter().all(|task| task.run(&problem, &cancel).is_none()));
}

#[test]
fn a_population_that_would_not_fit_in_memory_is_refused() {
    let refusal = Evolution::new(&rectangle(1000, 1000, 100_000), 60_000, 1);
    assert_eq!(refusal, Err(Error::PopulationTooLarge { population: 60_000, parts: 100_000 }));
}
