//! Jobs that are too large, or that bring the coordinator down.
//! `.ci/checks/limits.sh` has the cases that need root.

use perix_client::JobState;

use crate::support::{ENDLESS, Lab, SMALL, eventually};

const HUGE: &str = "10000x10000 --parts 100000000 --effort fast";

/// It needs tens of MiB, and has no optimum for a first guess to meet.
const LARGE: &str = "601x701 --parts 11 --method stripes --generations 1";

#[test]
fn solve_says_how_much_memory_it_needs() {
    let run = Lab::empty().run(&format!("PERIX_MEMORY_MIB=500 solve {HUGE}"));
    run.assert_fails(1, "MiB of memory, but only 500 MiB are available");
}

#[test]
fn a_job_or_an_upload_that_will_not_fit_is_refused() {
    let lab = Lab::start("--max-memory-mib 16");
    lab.run(&format!("submit {HUGE}")).assert_fails(1, "the job needs about");
    lab.write_npy("heavy.npy", "|u1", (1000, 1000), &[3, 200].repeat(500_000));
    lab.run("submit 1000x1000 --weights heavy.npy --parts 2").assert_fails(1, "the upload needs");
    assert_eq!(lab.detach(SMALL), 1);
}

#[test]
fn a_stored_job_that_no_longer_fits_fails_and_the_others_go_on() {
    // A job from before the estimates has none in the store.
    for edit in ["", "UPDATE jobs SET memory = 0"] {
        let mut lab = Lab::start("");
        lab.detach(LARGE);
        lab.detach(&format!("{SMALL} --generations 2"));
        lab.stop_coordinator("TERM");
        lab.edit_store(edit);
        lab.start_coordinator("--max-memory-mib 16");
        let _worker = lab.worker();
        lab.run("result 1").assert_fails(1, "job 1 failed: the job needs about");
        lab.run("result 2").text();
    }
}

#[test]
fn jobs_that_do_not_fit_together_take_turns() {
    let mut lab = Lab::start("--max-running 1");
    for _ in 0..4 {
        lab.detach(SMALL);
    }
    lab.stop_coordinator("TERM");
    lab.edit_store("UPDATE jobs SET memory = 50 << 20 WHERE id < 4");
    lab.start_coordinator("--max-memory-mib 100");
    let states: Vec<_> = lab.client().jobs().unwrap().iter().map(|job| job.state_name()).collect();
    assert_eq!(states, ["running", "queued", "queued", "running"]);
    assert_eq!(lab.client().cancel(3).unwrap().state(), JobState::Cancelled);
    lab.run("cancel 1").text();
    lab.wait_for_job(2, |job| job.state() == JobState::Running);
}

#[cfg(target_os = "linux")]
mod under_a_real_cap {
    use super::*;

    const CAP: &str = "ULIMIT_KIB=1000000";

    #[test]
    fn what_would_abort_is_refused() {
        let mut lab = Lab::empty();
        for job in ["400000000x1 --parts 7", "20000x20000 --parts 400000000"] {
            lab.run(&format!("{CAP} solve {job}")).assert_fails(1, "MiB are available");
        }
        lab.run("ULIMIT_KIB=100000 solve 20x30 --parts 7 --effort fast").text();
        lab.start_coordinator_with(CAP, "");
        lab.run(&format!("submit {HUGE} --detach")).assert_fails(1, "the job needs about");
        let _worker = lab.spawn(&format!("{CAP} worker --threads 1"));
        lab.run(&format!("submit {LARGE}")).text();
    }

    /// Job 2 aborts a coordinator that believes that it has a terabyte, and job 3 is harmless.
    fn lab_with_a_killer() -> (Lab, String) {
        let (mut lab, deceived) = (Lab::empty(), format!("{CAP} PERIX_MEMORY_MIB=1000000"));
        lab.start_coordinator_with(&deceived, "--max-running 1");
        lab.detach(ENDLESS);
        lab.detach(&format!("{HUGE} --generations 0"));
        lab.detach(&format!("{SMALL} --generations 3"));
        lab.stop_coordinator("TERM");
        lab.edit_store("DELETE FROM jobs WHERE id = 1");
        (lab, deceived)
    }

    fn assert_aborts(lab: &Lab, deceived: &str, times: usize) {
        for _ in 0..times {
            let run = lab.run(&format!("{deceived} coordinator --listen 127.0.0.1:0"));
            assert!(run.code.is_none() && run.stderr.contains("memory allocation"), "{run:?}");
        }
    }

    #[test]
    fn a_job_that_kills_the_coordinator_three_times_fails_and_the_others_go_on() {
        let (mut lab, deceived) = lab_with_a_killer();
        assert_aborts(&lab, &deceived, 3);
        lab.start_coordinator_with(&deceived, "");
        lab.run("result 2").assert_fails(1, "job 2 failed: the coordinator died 3 times in a row");
        let _worker = lab.worker();
        let figures = lab.run("result 3 --out out.npy --json").json();
        lab.assert_same_as_solve(&format!("{SMALL} --generations 3"), figures);
    }

    #[test]
    fn a_cancelled_job_that_kills_the_coordinator_ends_without_an_answer() {
        let (mut lab, deceived) = lab_with_a_killer();
        lab.edit_store("UPDATE jobs SET cancelling = 1 WHERE id = 2");
        assert_aborts(&lab, &deceived, 2);
        lab.start_coordinator_with(&deceived, "");
        lab.run("result 2").assert_fails(1, "job 2 was cancelled: the coordinator died");
        lab.run("delete 2").text();
    }
}

#[test]
fn a_job_on_its_last_try_holds_the_others_up_only_until_its_next_checkpoint() {
    let mut lab = Lab::start("");
    lab.detach(ENDLESS);
    lab.detach(&format!("{SMALL} --generations 1"));
    lab.stop_coordinator("TERM");
    lab.edit_store("UPDATE jobs SET deaths = 2");
    lab.start_coordinator("");
    assert_eq!(lab.client().job(2).unwrap().state(), JobState::Queued);
    let _worker = lab.worker();
    lab.run("result 2").text();

    lab.stop_coordinator("KILL");
    lab.start_coordinator("");
    let id = lab.detach(SMALL);
    assert_ne!(lab.client().job(id).unwrap().state(), JobState::Queued);
}

#[test]
fn a_small_worker_leaves_a_large_problem_to_the_others() {
    let lab = Lab::start("");
    let small = lab.spawn("PERIX_MEMORY_MIB=4 worker --threads 1");
    lab.detach(LARGE);
    small.wait_for_line("MiB of memory, and the worker has");
    let large = lab.worker();
    lab.assert_same_as_solve(LARGE, lab.run("result 1 --out out.npy --json").json());

    drop(large);
    let (client, id) = (lab.client(), lab.detach(LARGE));
    lab.run(&format!("submit {SMALL} --generations 2")).text();
    let job = eventually("it fails", || client.job(id).ok().filter(|job| job.has_ended()));
    assert!(job.message.contains("no worker has enough memory: a task needs about"), "{job:?}");
}
