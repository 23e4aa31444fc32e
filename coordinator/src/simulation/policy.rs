//! One promise of the scheduler at a time, on tasks of known length.

use std::time::Duration;

use super::workload::{Busywork, Effect, Lie};
use super::{Lab, ms};
use crate::scheduler::{Action, JobId, LeaseId, Loss, SILENCE, Scheduler};

const SECOND: Duration = Duration::from_secs(1);

fn lab(machines: usize, threads: usize) -> Lab<'static> {
    let mut lab = Lab::new(1);
    for _ in 0..machines {
        lab.add_machine(threads);
    }
    lab
}

fn time_to_end(lab: &mut Lab, work: Busywork) -> Duration {
    let (began, job) = (lab.now, lab.submit(work));
    lab.run_until(|lab| lab.jobs[job].ended.is_some());
    assert_eq!(lab.jobs[job].failure, None);
    lab.now - began
}

fn poisoned(after: Duration, effect: Effect) -> Busywork {
    let mut work = Busywork::new(1, 30, ms(5));
    work.last = Some((after, Some(effect)));
    work
}

#[test]
fn a_dead_workers_tasks_are_reissued_at_once() {
    let mut lab = lab(2, 1);
    lab.submit(Busywork::new(1, 1, 60 * SECOND));
    lab.run_for(ms(500));
    lab.kill(0, Loss::Disconnected);
    lab.run_for(ms(5));
    assert_eq!(lab.machines[1].tasks.len(), 1);
    lab.finish();
}

#[test]
fn a_frozen_workers_tasks_are_reissued_within_ten_seconds() {
    let mut lab = lab(1, 2);
    lab.submit(Busywork::new(1, 2, 60 * SECOND));
    lab.run_for(SECOND);
    lab.machines[0].thaw = 1000 * SECOND;
    lab.run_for(10 * SECOND);
    assert!(matches!(lab.losses[..], [(at, 0, Loss::Silent)] if at > SILENCE));
    assert_eq!(lab.scheduler.pending_tasks(), 2);
    lab.add_machine(1);
    lab.finish();
}

#[test]
fn a_task_may_take_far_longer_than_the_silence_limit() {
    let mut lab = lab(1, 1);
    assert!(time_to_end(&mut lab, Busywork::new(1, 1, 100 * SECOND)) > 10 * SILENCE);
    assert!(lab.losses.is_empty());
}

#[test]
fn a_coordinator_that_stood_still_blames_no_worker() {
    let mut scheduler = Scheduler::default();
    scheduler.add_worker(Duration::ZERO, 1);
    scheduler.tick(100 * SECOND);
    scheduler.tick(101 * SECOND);
    assert_eq!(scheduler.worker_count(), 1);
    (102..108).for_each(|second| scheduler.tick(second * SECOND));
    assert_eq!(scheduler.worker_count(), 0);
}

#[test]
fn idle_workers_copy_a_slow_workers_tasks() {
    let mut lab = lab(4, 1);
    lab.machines[0].slowness = 1000;
    // Each of the slow worker's tasks would take 20 s.
    assert!(time_to_end(&mut lab, Busywork::new(10, 12, ms(20))) < 4 * SECOND);
    assert!(lab.losses.is_empty());
    lab.finish();
}

#[test]
fn a_slow_worker_is_copied_even_while_another_job_keeps_all_others_busy() {
    let mut lab = lab(3, 1);
    lab.submit(Busywork::new(1, 10_000, ms(20)));
    lab.run_for(SECOND);
    let job = lab.submit(Busywork::new(1, 30, ms(20)));
    lab.run_until(|lab| lab.machines[0].tasks.get(1).is_some_and(|task| task.1 == JobId(1)));
    lab.machines[0].slowness = 10_000;
    lab.run_for(3 * SECOND);
    assert!(lab.jobs[job].ended.is_some());
}

#[test]
fn late_and_repeated_outcomes_do_no_harm() {
    let mut lab = lab(3, 1);
    (lab.machines[0].slowness, lab.machines[0].deaf) = (30, true);
    lab.machines.iter_mut().for_each(|machine| machine.stutters = true);
    time_to_end(&mut lab, Busywork::new(20, 6, ms(20)));
    assert!(lab.scheduler.totals().copies > 0);
    assert_eq!((lab.scheduler.totals().tasks, lab.losses.len()), (120, 0));
    lab.finish();
}

#[test]
fn a_lying_worker_is_dropped_and_its_task_reissued() {
    let mut lab = lab(2, 1);
    lab.machines[1].lie = Some(Lie::Truncate);
    time_to_end(&mut lab, Busywork::new(2, 8, ms(5)));
    assert!(matches!(&lab.losses[..], [(_, 1, Loss::Faulty(fault))] if fault == "it lied"));
    lab.finish();
}

#[test]
fn a_worker_cannot_answer_for_another() {
    let mut scheduler = Scheduler::default();
    let [holder, other] = [1, 1].map(|threads| scheduler.add_worker(Duration::ZERO, threads));
    scheduler.add_job(JobId(1));
    scheduler.publish(Duration::ZERO, JobId(1), vec![bytes::Bytes::from("task")]);
    scheduler.take_actions();
    scheduler.on_outcome(Duration::ZERO, other, LeaseId(1), "outcome".into());
    let actions = scheduler.take_actions();
    assert!(matches!(actions[..], [Action::Dismiss(who, Loss::Faulty(_))] if who == other));
    assert!(scheduler.lease(holder, LeaseId(1)).is_some());
    scheduler.check();
}

#[test]
fn a_task_that_kills_its_workers_fails_its_job_and_no_other() {
    for (machines, threads) in [(1, 1), (1, 4), (3, 2), (8, 1)] {
        for fuse in [Duration::ZERO, ms(5), 2 * SECOND] {
            let mut lab = lab(machines, threads);
            lab.replace = true;
            // Long tasks, which are running beside the deadly one each time.
            let bystander = lab.submit(Busywork::new(1, 3, 8 * SECOND));
            let deadly = lab.submit(poisoned(fuse, Effect::Crash));
            lab.finish();
            assert!(lab.jobs[deadly].failure.as_ref().unwrap().contains("3 times"));
            assert_eq!(lab.jobs[bystander].failure, None);
            // One death may come before the news that the task had started.
            assert!((3..=4).contains(&lab.losses.len()), "{:?}", lab.losses);
        }
    }
}

#[test]
fn a_task_that_panics_fails_its_job_and_costs_no_worker() {
    let mut lab = lab(2, 2);
    let job = lab.submit(poisoned(ms(1), Effect::Panic));
    lab.finish();
    let failure = lab.jobs[job].failure.as_deref();
    assert_eq!(failure, Some("a task failed 3 times; the last time, it panicked"));
    assert!(lab.losses.is_empty());
}

#[test]
fn a_task_outlives_two_deaths_and_any_number_of_goodbyes() {
    let mut lab = lab(1, 1);
    lab.replace = true;
    let job = lab.submit(Busywork::new(1, 1, 60 * SECOND));
    for loss in [vec![Loss::Disconnected; 2], vec![Loss::Left; 5]].concat() {
        lab.run_for(SECOND);
        lab.kill(lab.machines.len() - 1, loss);
    }
    lab.finish();
    assert_eq!((lab.losses.len(), &lab.jobs[job].failure), (7, &None));
}

#[test]
fn a_short_job_gets_its_share_beside_a_long_one() {
    for (machines, long_task) in [(1, ms(5)), (1, SECOND), (4, ms(50)), (4, 2 * SECOND)] {
        let short = || Busywork::new(40, 8, ms(4));
        let alone = time_to_end(&mut lab(machines, 1), short());
        let mut lab = lab(machines, 1);
        lab.submit(Busywork::new(1000, 500, long_task));
        lab.run_for(3 * long_task);
        let shared = time_to_end(&mut lab, short());
        assert!(shared < 3 * alone + 3 * long_task, "{shared:?} against {alone:?} alone");
    }
}

#[test]
fn a_short_job_does_not_wait_for_a_long_task_to_end() {
    for (machines, threads, quick_tasks) in [(1, 1, 0), (1, 1, 1), (3, 2, 0), (1, 1, 40)] {
        let mut lab = lab(machines, threads);
        let long = if quick_tasks == 0 {
            Busywork::new(1, 20, 60 * SECOND)
        } else {
            // Quick tasks come first, so others are sent ahead, to wait behind the long one.
            let mut work = Busywork::new(1, quick_tasks + 1, ms(2));
            work.last = Some((60 * SECOND, None));
            work
        };
        lab.submit(long);
        lab.run_for(SECOND);
        let took = time_to_end(&mut lab, Busywork::new(10, 8, ms(4)));
        assert!(took < ms(1500), "{took:?}");
        assert_eq!(lab.scheduler.totals().interrupted, 1);
        lab.finish();
        assert!(lab.losses.is_empty());
    }
}

#[test]
fn a_short_job_does_not_wait_for_tasks_that_are_known_to_be_long() {
    for (machines, threads, long_jobs) in [(1, 1, 1), (3, 2, 1), (2, 1, 2), (4, 2, 3)] {
        let mut lab = lab(machines, threads);
        for _ in 0..long_jobs {
            lab.submit(Busywork::new(1, 40, 60 * SECOND));
        }
        lab.run_for(130 * SECOND);
        let took = time_to_end(&mut lab, Busywork::new(10, 8, ms(4)));
        assert!(took < 2 * SECOND, "{took:?} beside {long_jobs} jobs on {machines} machines");
        lab.finish();
    }
}

#[test]
fn a_long_task_ends_though_short_jobs_keep_coming() {
    let mut lab = lab(1, 1);
    let long = lab.submit(Busywork::new(1, 1, 8 * SECOND));
    for _ in 0..8 {
        lab.run_for(2 * SECOND);
        lab.submit(Busywork::new(1, 4, ms(4)));
    }
    assert!(lab.jobs[long].ended.is_some());
    lab.finish();
}

#[test]
fn jobs_of_long_tasks_do_not_keep_interrupting_each_other() {
    let mut lab = lab(2, 1);
    for _ in 0..3 {
        lab.submit(Busywork::new(5, 4, 3 * SECOND));
    }
    lab.finish();
    // Only a job with no task timed yet may be taken for a short one.
    assert!(lab.scheduler.totals().interrupted <= 3, "{:?}", lab.scheduler.totals());
}

#[test]
fn two_long_jobs_get_equal_time_whatever_their_tasks_length() {
    let mut lab = lab(4, 1);
    // Each is 40 s of work.
    lab.submit(Busywork::new(2, 40, ms(500)));
    lab.submit(Busywork::new(50, 40, ms(20)));
    lab.finish();
    let ends = [0, 1].map(|job| lab.jobs[job].ended.unwrap().as_secs_f64());
    assert!(ends.iter().all(|end| (18.0..23.0).contains(end)), "{ends:?}");
}

#[test]
fn cancelling_frees_the_workers_within_a_second() {
    let mut lab = lab(3, 2);
    let job = lab.submit(Busywork::new(1, 100, 60 * SECOND));
    lab.run_for(SECOND);
    assert!(lab.machines.iter().all(|machine| machine.tasks.len() == 2));
    lab.end(job);
    lab.run_for(SECOND);
    assert!(lab.scheduler.is_empty() && lab.machines.iter().all(|machine| machine.is_clear()));
}

#[test]
fn sending_tasks_ahead_hides_the_networks_delay() {
    let mut lab = lab(4, 1);
    lab.latency = ms(1);
    // A round trip takes as long as a task, so with none sent ahead this would take 3 s.
    assert!(time_to_end(&mut lab, Busywork::new(5, 400, ms(3))) < ms(1900));
}

#[test]
fn a_generations_last_tasks_wait_for_whichever_thread_is_free() {
    let mut lab = lab(2, 1);
    lab.submit(Busywork::new(1, 40, ms(20)));
    let held = |lab: &Lab| lab.machines.iter().map(|machine| machine.tasks.len()).sum::<usize>();
    lab.run_for(ms(110));
    assert_eq!(held(&lab), 4);
    lab.run_until(|lab| lab.scheduler.pending_tasks() == 2);
    assert!(held(&lab) <= 2);
    lab.finish();
}

#[test]
fn an_idle_thread_takes_over_a_task_that_waits_elsewhere() {
    let mut lab = lab(1, 1);
    lab.submit(Busywork::new(1, 3, ms(6)));
    lab.run_until(|lab| lab.machines[0].tasks.len() == 2);
    lab.add_machine(1);
    lab.run_for(ms(2));
    assert!(lab.machines.iter().all(|machine| machine.tasks.len() == 1));
    lab.finish();
}

#[test]
fn losing_a_task_and_its_copy_at_once_is_never_the_last_strike() {
    let mut lab = lab(3, 1);
    lab.replace = true;
    let job = lab.submit(Busywork::new(1, 1, 60 * SECOND));
    lab.run_for(ms(500));
    lab.kill(0, Loss::Disconnected);
    lab.run_until(|lab| lab.scheduler.totals().copies == 1);
    (1..3).for_each(|machine| lab.kill(machine, Loss::Disconnected));
    lab.finish();
    assert_eq!((lab.losses.len(), &lab.jobs[job].failure), (3, &None));
}

#[test]
fn the_jobs_clock_stops_while_there_is_no_worker() {
    let mut lab = lab(1, 1);
    lab.run_for(2 * SECOND);
    lab.kill(0, Loss::Left);
    lab.run_for(50 * SECOND);
    lab.add_machine(1);
    lab.run_for(SECOND);
    assert_eq!(lab.scheduler.staffed_time(lab.now).as_millis(), 3000);
}

#[test]
fn a_problem_goes_only_to_a_worker_whose_task_needs_it() {
    use crate::scheduler::Payload;
    let (mut scheduler, now, job) = (Scheduler::default(), Duration::ZERO, JobId(1));
    let [first, second] = [1, 1].map(|threads| scheduler.add_worker(now, threads));
    scheduler.add_job(job);
    let tasks = [false, true].map(|needs_problem| Payload { needs_problem, ..Payload::default() });
    scheduler.publish(now, job, tasks.to_vec());
    scheduler.remove_job(now, job);
    let mut actions = scheduler.take_actions();
    actions.retain(|action| !matches!(action, Action::Revoke(..)));
    let lend = |worker, lease| Action::Lend(worker, LeaseId(lease), job, Default::default());
    let expected = [
        lend(first, 1),
        Action::Introduce(second, job),
        lend(second, 2),
        Action::Forget(second, job),
    ];
    assert_eq!(actions, expected);
}
