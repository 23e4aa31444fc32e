//! Processes that are killed, frozen, cut off or asked to stop, in the middle of a job.

use std::thread::sleep;

use perix_client::JobState;
use perix_core::{Domain, Options, Problem};

use crate::support::{ENDLESS, Lab, Process, SMALL, generation, ms};

/// A cluster with a `submit` waiting for job 1, which is endless but costs little.
fn busy_lab(workers: usize) -> (Lab, Vec<Process>, Process) {
    let lab = Lab::start("");
    lab.relay.delay(ms(40));
    let workers = (0..workers).map(|_| lab.worker()).collect();
    let submit = lab.spawn(&format!("submit {ENDLESS} --out out.npy --json"));
    submit.wait_for_line("submitted job 1");
    (lab, workers, submit)
}

/// The job must still advance, and the `submit` that waited all along must get the right bytes.
fn assert_unharmed(lab: &Lab, submit: Process) {
    let job = lab.wait_for_job(1, |job| job.progress.is_some());
    lab.wait_for_generation(1, generation(&job) + 2);
    lab.run("cancel 1").text();
    lab.assert_replays(submit.wait().json());
}

#[test]
fn a_job_survives_20_kills_of_its_workers() {
    let (lab, mut workers, submit) = busy_lab(3);
    let (mut random, mut reached) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20 {
        // A new generation each time, as three deaths over one task rightly fail its job.
        reached = lab.wait_for_generation(1, reached + 2);
        sleep(ms(random.u64(..80)));
        workers[random.usize(..3)] = lab.worker();
    }
    assert_unharmed(&lab, submit);
}

#[test]
fn a_job_survives_20_kills_of_its_coordinator() {
    let (mut lab, _workers, submit) = busy_lab(2);
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..20 {
        if round % 7 == 0 {
            // Long enough for a checkpoint, and for the kill to fall near the next.
            let began = lab.wait_for_job(1, |_| true).seconds;
            lab.wait_for_job(1, |job| job.seconds > began + 1.5);
        } else if random.bool() {
            lab.wait_for_workers(2);
        }
        sleep(ms(random.u64(..300)));
        lab.stop_coordinator("KILL");
        lab.start_coordinator("");
    }
    assert_unharmed(&lab, submit);
}

#[test]
fn a_killed_coordinator_keeps_results_jobs_and_recent_progress() {
    let mut lab = Lab::start("");
    let worker = lab.worker();
    let done = format!("{SMALL} --generations 3");
    lab.run(&format!("submit {done}")).text();
    lab.relay.delay(ms(20));
    let running = lab.detach(ENDLESS);
    lab.wait_for_generation(running, 4);
    drop(worker);
    lab.wait_for_workers(0);
    // With no worker there is no event to prompt a checkpoint, but one is due all the same.
    let reached = generation(&lab.client().job(running).unwrap());
    lab.coordinator.as_ref().unwrap().wait_for_line(&format!("checkpoint generation={reached} "));
    let fresh = lab.detach(SMALL);
    lab.stop_coordinator("KILL");

    lab.start_coordinator("");
    let job = lab.wait_for_job(running, |job| job.progress.is_some());
    assert!(generation(&job) >= reached);
    assert_eq!(lab.client().job(fresh).unwrap().state(), JobState::Running);
    lab.assert_same_as_solve(&done, lab.run("result 1 --out out.npy --json").json());
    assert_eq!(lab.run("watch 1 --json").text().lines().count(), 3);
}

#[test]
fn a_job_ends_by_itself_after_a_restart() {
    let job = format!("{SMALL} --generations 40");
    let mut lab = Lab::start("");
    lab.relay.delay(ms(100));
    let _worker = lab.worker();
    let submit = lab.spawn(&format!("submit {job} --out out.npy --json"));
    submit.wait_for_line("submitted job 1");
    lab.wait_for_job(1, |job| job.seconds > 1.5);
    lab.stop_coordinator("KILL");
    submit.wait_for_line("lost the coordinator");
    lab.relay.delay(ms(0));
    lab.start_coordinator("");
    lab.assert_same_as_solve(&job, submit.wait().json());
}

/// The first fault meets groups that are half split, and the second meets patches.
fn assert_survives_kills(job: &str) {
    let job = format!("{job} --effort best --generations 9");
    let mut lab = Lab::start("");
    let rock: Vec<_> = (0..8 * 10 * 12).map(|cell: u32| u8::from(cell * cell % 19 != 4)).collect();
    lab.write_npy("rock.npy", "|u1", (8, 10, 12), &rock);
    let submit = lab.spawn(&format!("submit {job} --out out.npy --json"));
    submit.wait_for_line("submitted job 1");
    lab.relay.delay(ms(20));
    for generation in [1, 4] {
        let workers = [lab.worker(), lab.worker()];
        lab.wait_for_generation(1, generation);
        drop(workers);
        // Once it has a checkpoint, the coordinator must resume from there and not start anew.
        lab.coordinator.as_ref().unwrap().wait_for_line("checkpoint generation=");
        lab.stop_coordinator("KILL");
        lab.start_coordinator("");
    }
    lab.relay.delay(ms(0));
    let _worker = lab.worker();
    lab.assert_same_as_solve(&job, submit.wait().json());
}

#[test]
fn a_search_in_groups_survives_kills_of_its_workers_and_its_coordinator() {
    assert_survives_kills("sea.npy --parts 24 --per-node 6");
}

#[test]
fn so_does_the_search_of_a_volume() {
    assert_survives_kills("rock.npy --3d --parts 12 --objective halo --stencil d3q19 --periodic z");
}

#[test]
fn a_frozen_worker_is_given_up_and_comes_back_as_a_new_one() {
    let (lab, workers, submit) = busy_lab(2);
    let before = lab.wait_for_workers(2);
    let reached = lab.wait_for_generation(1, 2);
    workers[0].signal("STOP");
    lab.wait_for_generation(1, reached + 3);
    lab.wait_for_workers(1);
    workers[0].signal("CONT");
    assert!(!before.contains(&lab.wait_for_workers(2)[1]));
    assert_unharmed(&lab, submit);
}

#[test]
fn workers_and_clients_notice_a_dead_network_and_dial_again() {
    let (lab, _workers, submit) = busy_lab(1);
    lab.wait_for_generation(1, 2);
    lab.relay.cut();
    submit.wait_for_line("lost the coordinator");
    assert_unharmed(&lab, submit);
}

#[test]
fn sigterm_ends_the_streams_and_loses_no_generation() {
    let (mut lab, mut workers, submit) = busy_lab(2);
    lab.wait_for_workers(2);
    let leaving = workers.pop().unwrap();
    leaving.signal("TERM");
    assert_eq!(leaving.wait().code, Some(0));
    // A frozen peer never closes its end, and must not hold the exit up.
    let frozen = lab.spawn("watch 1");
    frozen.wait_for_line("generation");
    frozen.signal("STOP");

    let reached = lab.wait_for_generation(1, 2);
    let output = lab.stop_coordinator("TERM");
    assert!(output.code == Some(0) && !output.stderr.contains("worker lost"), "{output:?}");
    drop(workers);
    lab.start_coordinator("");
    assert!(generation(&lab.wait_for_job(1, |job| job.progress.is_some())) >= reached);
    let _worker = lab.worker();
    assert_unharmed(&lab, submit);
}

#[test]
fn ctrl_c_with_no_coordinator_says_that_the_job_goes_on() {
    let (mut lab, _workers, submit) = busy_lab(0);
    submit.wait_for_line("no worker is connected");
    lab.stop_coordinator("KILL");
    submit.wait_for_line("lost the coordinator");
    submit.signal("INT");
    submit.wait().assert_fails(1, "job 1, which was not cancelled");
    lab.start_coordinator("");
    assert!(!lab.client().job(1).unwrap().has_ended());
}

#[test]
fn a_submit_whose_answer_is_lost_makes_one_job() {
    let mut lab = Lab::start("");
    let client = lab.client();
    lab.relay.lose_replies(true);
    let submit = std::thread::spawn(move || {
        let problem = Problem::new(Domain::rectangle(9, 9).unwrap(), 2).unwrap();
        client.submit(&problem, &Options::default(), "once", &[])
    });
    lab.coordinator.as_ref().unwrap().wait_for_line("job submitted");
    lab.stop_coordinator("KILL");
    lab.relay.lose_replies(false);
    lab.start_coordinator("");
    assert_eq!(submit.join().unwrap().unwrap(), 1);
    assert_eq!(lab.client().jobs().unwrap().len(), 1);
}

#[test]
fn a_waiting_client_never_takes_another_stores_job_for_its_own() {
    let mut lab = Lab::start("--state other");
    lab.detach(SMALL);
    lab.stop_coordinator("TERM");
    lab.start_coordinator("");
    let submit = lab.spawn(&format!("submit {ENDLESS}"));
    submit.wait_for_line("no worker is connected");
    lab.stop_coordinator("TERM");
    lab.start_coordinator("--state other");
    submit.wait().assert_fails(2, "another --state");
}
