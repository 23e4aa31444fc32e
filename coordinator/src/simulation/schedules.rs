//! Random faults, against real searches. `PERIX_SCHEDULES` sets how many schedules run.

use std::time::Duration;

use perix_core::{Domain, Effort, Method, Options, Periodic, Problem};

use super::workload::{Case, Lie, Real};
use super::{Lab, ms};
use crate::scheduler::Loss;

const SCHEDULES: u64 = 2000;

fn cases() -> Vec<Case> {
    let (rows, cols) = (9, 11);
    let mask = (0..rows * cols).map(|cell| cell * cell % 17 != 2).collect();
    let sea = Domain::from_mask(rows, cols, mask).unwrap();
    let weights: Vec<_> = (0..rows * cols).map(|cell| 1.0 + (cell % 4) as f64).collect();
    let deep = sea.clone().with_weights(&weights).unwrap().with_periodic(Periodic::X);
    let options = |method, seed| {
        let mut options = Options::default();
        (options.method, options.effort, options.seed) = (method, Effort::Fast, seed);
        (options.population, options.generations) = (8, Some(4));
        options
    };
    vec![
        Case::new(Problem::new(sea.clone(), 7).unwrap(), options(Method::Ga, 1)),
        Case::new(Problem::new(sea, 6).unwrap(), options(Method::Auto, 2)),
        Case::new(Problem::new(deep, 5).unwrap(), options(Method::Auto, 3)),
    ]
}

/// What the faults of all schedules led to, so that the test cannot pass by missing its mark.
#[derive(Debug, Default)]
struct Tally {
    deaths: u64,
    silences: u64,
    lies: u64,
    restarts: u64,
    copies: u64,
    interruptions: u64,
    failed_jobs: u64,
}

#[test]
fn every_fault_schedule_ends_with_the_bytes_of_solve() {
    let schedules = std::env::var("PERIX_SCHEDULES").map_or(SCHEDULES, |n| n.parse().unwrap());
    let (cases, mut tally) = (cases(), Tally::default());
    for seed in 0..schedules {
        let run = std::panic::AssertUnwindSafe(|| run_schedule(seed, &cases, &mut tally));
        assert!(std::panic::catch_unwind(run).is_ok(), "in schedule {seed}");
    }
    println!("{tally:?}");
    let Tally { deaths, silences, lies, restarts, copies, interruptions, failed_jobs } = tally;
    assert!([deaths, silences, lies, restarts, copies].iter().all(|&n| n > schedules / 50));
    assert!(interruptions > schedules / 200);
    assert!(failed_jobs <= schedules / 20);
}

fn run_schedule<'a>(seed: u64, cases: &'a [Case], tally: &mut Tally) {
    let mut lab = Lab::new(seed);
    let mut random = lab.random.fork();
    lab.replace = true;
    lab.latency = Duration::from_micros(1 << random.u32(4..15));
    for _ in 0..random.usize(1..6) {
        lab.add_machine(random.usize(1..4));
    }
    let cost = ms(1 << random.u32(0..11));
    let submit = |lab: &mut Lab<'a>, random: &mut fastrand::Rng| {
        let case = &cases[random.usize(..cases.len())];
        lab.submit(Real::new(case, cost * random.u32(1..3), random.fork()));
    };
    submit(&mut lab, &mut random);
    let mut deadly = 0;
    for _ in 0..random.usize(4..14) {
        lab.run_for((cost + 4 * lab.latency).mul_f64(1.5 * random.f64()));
        lab.scheduler.check();
        if lab.jobs.iter().all(|job| job.ended.is_some()) {
            break;
        }
        match random.u8(..30) {
            0..=1 => submit(&mut lab, &mut random),
            2..=3 => {
                tally.restarts += 1;
                lab.restart();
            }
            _ => deadly += u32::from(harm_a_machine(&mut lab, &mut random)),
        }
    }
    lab.finish();

    // Three strikes fail a job by design. Submitted again, it must still come out the same.
    while let Some(job) = lab.jobs.iter().position(|job| job.failure.is_some()) {
        assert!(deadly >= 3, "{:?} after {deadly} faults", lab.jobs[job].failure);
        tally.failed_jobs += 1;
        (lab.jobs[job].ended, lab.jobs[job].failure) = (None, None);
        lab.restart();
        lab.finish();
    }
    let count = |kind: Loss| lab.losses.iter().filter(|(.., loss)| *loss == kind).count() as u64;
    tally.deaths += count(Loss::Disconnected);
    tally.silences += count(Loss::Silent);
    tally.lies += lab.scheduler.totals().wrong_outcomes;
    tally.interruptions += lab.scheduler.totals().interrupted;
    tally.copies += lab.scheduler.totals().copies;
    let unasked = lab.losses.iter().filter(|(.., loss)| *loss != Loss::Left).count();
    assert!(unasked <= deadly as usize, "a sound worker was dropped: {:?}", lab.losses);
}

/// Says whether the fault can cost the machine its session.
fn harm_a_machine(lab: &mut Lab, random: &mut fastrand::Rng) -> bool {
    let Some(&number) = random.choice(lab.sessions.values()) else { return false };
    let (now, machine) = (lab.now, &mut lab.machines[number]);
    let kind = random.u8(..20);
    match kind {
        0..=3 => lab.kill(number, Loss::Disconnected),
        4 => machine.thaw = now + ms(random.u64(5_000..12_000)),
        5..=7 => {
            machine.lie = random.choice([Lie::Boast, Lie::Boast, Lie::FlipABit, Lie::Truncate])
        }
        8..=9 => lab.kill(number, Loss::Left),
        10..=12 if machine.thaw == Duration::ZERO => machine.thaw = now + ms(random.u64(..500)),
        13..=14 => machine.slowness = random.u32(2..12),
        15..=17 => machine.stutters = true,
        _ => machine.deaf = true,
    }
    kind <= 7
}
