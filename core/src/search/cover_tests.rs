//! Covers, which `best` uses with many parts, on a twentieth of its budget.

use super::task::Finding;
use super::whole::Attempt;
use super::*;
use crate::decompose::Approach;
use crate::grid::{Domain, Periodic};
use crate::initial::stripes::Variant;
use crate::search::Effort;

const PARTS: usize = 800;

fn ocean() -> Domain {
    let file = include_bytes!("../../../examples/ocean-1deg.npy");
    let cells = &file[file.len() - 180 * 360..];
    Domain::from_mask(180, 360, cells.iter().map(|&cell| cell != 0).collect()).unwrap()
}

fn hurried(problem: Problem) -> Search {
    let options = Options { effort: Effort::Best, ..Options::default() };
    let mut search = Search::new(Arc::new(problem), options).unwrap();
    search.budget.total /= 20;
    search
}

fn run(search: &Search, task: &Task) -> Outcome {
    task.run(&search.problem, &Cancel::new()).unwrap()
}

fn advance(search: &mut Search) {
    let outcomes: Vec<_> = search.tasks.iter().map(|task| run(search, task)).collect();
    for (number, outcome) in outcomes.iter().enumerate() {
        assert_eq!(search.verify(number, outcome), Ok(()));
    }
    search.absorb(outcomes);
}

#[test]
fn a_cover_tiles_the_parts_with_tasks_that_32_workers_end_together() {
    let mut search = hurried(Problem::new(ocean(), PARTS).unwrap());
    advance(&mut search);
    for _ in 0..3 {
        let (mut is_covered, mut workers) = ([false; PARTS], [0; 32]);
        for task in &search.tasks {
            if let TaskKind::Patch { patch, recipe, .. } = &task.job {
                patch.members.iter().for_each(|&part| is_covered[part as usize] = true);
                *workers.iter_mut().min().unwrap() += recipe.work;
            }
        }
        assert!(is_covered.iter().filter(|&&is| is).count() > PARTS * 9 / 10);
        let (work, last) = (workers.iter().sum::<u64>(), *workers.iter().max().unwrap());
        assert!(work > 32 * last * 9 / 10, "{workers:?}");
        advance(&mut search);
    }
}

#[test]
fn covers_keep_every_rule_and_beat_the_sketch() {
    let coast = |domain| Problem::new(domain, PARTS).unwrap();
    let depths: Vec<_> = (0..180 * 360).map(|cell| f64::from(1 + cell / 360 % 7)).collect();
    let shares: Vec<_> = (0..PARTS).map(|part| (1 + part % 3) as f64).collect();
    for problem in [
        coast(ocean().with_periodic(Periodic::X)),
        coast(ocean().with_weights(&depths).unwrap()),
        coast(ocean()).with_shares(&shares).unwrap(),
        coast(ocean()).with_connected(true),
    ] {
        let mut search = hurried(problem);
        advance(&mut search);
        let first = search.state.best().unwrap().score;
        // Connecting the parts takes most of a hurried budget by itself.
        search.budget.total += search.state.spent;
        let mut covers = 0;
        while !search.is_finished() {
            let has_patches = matches!(search.tasks[0].job, TaskKind::Patch { .. });
            covers += u32::from(search.state.stage == Stage::LongAnneals && has_patches);
            advance(&mut search);
        }
        let figures = search.solution(Duration::ZERO).unwrap().report.figures;
        assert!(covers >= 2, "{covers}");
        assert!(figures.balanced && (figures.connected || !search.problem.connected()));
        assert_eq!(Some(figures.edge_cut), search.progress().edge_cut);
        assert!(search.state.best().unwrap().score < first);
    }
}

#[test]
fn a_sweep_clears_the_crumbs_that_covers_leave() {
    let crumbs_left = |heeds_sweep: bool| {
        let mut search = hurried(Problem::new(ocean(), PARTS).unwrap());
        advance(&mut search);
        // After a single cover, many crumbs are left.
        search.state.long_anneals = 2;
        advance(&mut search);
        let TaskKind::Patch { recipe, .. } = &search.tasks[0].job else { panic!("it is no cover") };
        assert_eq!(recipe.approach, Approach::Sweep);
        let mut outcomes: Vec<_> = search.tasks.iter().map(|task| run(&search, task)).collect();
        assert_eq!(search.verify(0, &outcomes[0]), Ok(()));
        if !heeds_sweep {
            outcomes[0].finding = Finding::Nothing;
        }
        let before = search.state.best().unwrap().score;
        search.absorb(outcomes);
        let best = search.state.best().unwrap();
        assert!(best.score <= before);
        best.partition.count_extras(false).1
    };
    let (swept, unswept) = (crumbs_left(true), crumbs_left(false));
    assert!(3 * swept < unswept, "{swept} and {unswept}");
}

#[test]
fn a_smooth_domain_leaves_covers_for_stripes_and_a_coast_does_not() {
    let inside = |cell: i32| (cell / 480 - 240).pow(2) + (cell % 480 - 240).pow(2) < 238 * 238;
    let disc = Domain::from_mask(480, 480, (0..480 * 480).map(inside).collect()).unwrap();
    for (domain, next) in [(disc, Stage::MoreStripes), (ocean(), Stage::LongAnneals)] {
        let mut search = hurried(Problem::new(domain, PARTS).unwrap());
        (0..2).for_each(|_| advance(&mut search));
        assert_eq!(search.state.stage, next);
        if next == Stage::MoreStripes {
            let TaskKind::Whole { attempt: Attempt::Stripes { variants, .. }, .. } =
                &search.tasks[0].job
            else {
                panic!("it lays no stripes")
            };
            assert_eq!(variants[0], Variant::all(&search.problem)[0]);
        }
    }
}

#[test]
fn a_coast_that_is_resumed_from_a_good_partition_keeps_to_covers() {
    let mut first = hurried(Problem::new(ocean(), PARTS).unwrap());
    (0..5).for_each(|_| advance(&mut first));
    let best = first.best().unwrap().clone();
    let mut search = Search::resume_from(first.problem, first.options, best, 5).unwrap();
    search.budget = first.budget;
    (0..2).for_each(|_| advance(&mut search));
    assert_eq!((search.state.stage, search.state.long_anneals), (Stage::LongAnneals, 1));
}

#[test]
fn an_outcome_is_refused_for_absurd_work_or_a_layout_that_breaks_the_rules() {
    let mut search = hurried(Problem::new(ocean(), PARTS).unwrap());
    let foreign = stripes::snake(&Problem::new(Domain::rectangle(3, 3).unwrap(), 2).unwrap());
    // The sketch gives a whole layout, and the cover a patch's.
    for _ in 0..2 {
        let honest = run(&search, &search.tasks[0]);
        let refusal = |change: &dyn Fn(&mut Outcome)| {
            let mut outcome = honest.clone();
            change(&mut outcome);
            search.verify(0, &outcome).unwrap_err().0
        };
        assert!(refusal(&|outcome| outcome.work = u64::MAX).contains("impossible"));
        assert!(refusal(&|outcome| outcome.evaluations = u64::MAX).contains("impossible"));

        // Stripes for lopsided shares fit the cells, but are not balanced.
        let (cells, parts) = match &search.tasks[0].job {
            TaskKind::Patch { patch, .. } => {
                let labels = search.best().unwrap().labels();
                let holds = |label: &i32| patch.members.contains(&(*label as u32));
                let mask = labels.iter().map(holds).collect();
                (Domain::from_mask(180, 360, mask).unwrap(), patch.members.len())
            }
            _ => (ocean(), PARTS),
        };
        let shares: Vec<_> = (0..parts).map(|part| (1 + part % 2) as f64).collect();
        let lopsided = Problem::new(cells, parts).unwrap().with_shares(&shares).unwrap();
        for wrong in [&stripes::snake(&lopsided), &foreign] {
            let cause = refusal(&|outcome| match &mut outcome.finding {
                Finding::Layout(score, layout) | Finding::Patched { new: score, layout, .. } => {
                    (score.cut, *layout) = (0, wrong.pack());
                }
                other => panic!("it found {other:?}"),
            });
            assert_eq!(cause, "its partition is not balanced, or does not fit");
        }
        advance(&mut search);
    }
}

#[test]
fn a_patch_cannot_claim_a_gain_by_raising_its_old_score() {
    let mut search = hurried(Problem::new(ocean(), PARTS).unwrap());
    advance(&mut search);
    let mut outcome = run(&search, &search.tasks[0]);
    let Finding::Patched { old, .. } = &mut outcome.finding else { panic!("it found nothing") };
    old.cut += 1;
    assert!(search.verify(0, &outcome).is_err());
}

#[test]
fn a_task_of_endless_work_ends_when_it_is_cancelled() {
    let mut search = hurried(Problem::new(ocean(), PARTS).unwrap());
    advance(&mut search);
    for approach in [Approach::Overhaul, Approach::TouchUp] {
        let (mut task, cancel) = (search.tasks[0].clone(), Cancel::new());
        let TaskKind::Patch { recipe, .. } = &mut task.job else { panic!("it is no cover") };
        (recipe.approach, recipe.work) = (approach, 100_000 * crate::base::SECOND);
        std::thread::scope(|scope| {
            let running = scope.spawn(|| task.run(&search.problem, &cancel));
            std::thread::sleep(Duration::from_millis(100));
            assert!(!running.is_finished());
            cancel.cancel();
            assert_eq!(running.join().unwrap(), None);
        });
    }
}
