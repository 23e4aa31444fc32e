//! Each stated limit, and uploads that make no sense.

use bytes::Bytes;
use perix_client::JobState;
use perix_proto::v1::{self, ProblemData, SubmitRequest};
use tonic::Code::{InvalidArgument, OutOfRange, ResourceExhausted};

use crate::support::grpc::{arrays, assert_refused, block_on, channel, spec, submit};
use crate::support::{ENDLESS, Lab, Process, SMALL, eventually, ms};

#[test]
fn a_bad_upload_is_refused_by_name_and_makes_no_job() {
    let lab = Lab::start("--max-cells 100000000");
    let size = |rows, cols, parts| vec![spec(rows, cols, parts, v1::Options::default())];
    let options = |change: fn(&mut v1::Options)| {
        let mut options = v1::Options::default();
        change(&mut options);
        vec![spec(4, 4, 2, options)]
    };
    let data = |change: fn(&mut ProblemData)| {
        let mut data = ProblemData::default();
        change(&mut data);
        [size(4, 4, 2), vec![arrays(data)]].concat()
    };
    let attach = |bytes: usize, count| {
        let piece = SubmitRequest { attachment: Bytes::from(vec![0; bytes]), ..Default::default() };
        [size(4, 4, 2), vec![piece; count]].concat()
    };
    let long_id = SubmitRequest { request_id: "x".repeat(201), ..size(4, 4, 2).remove(0) };
    let invalid = [
        (vec![], "needs a spec"),
        ([size(4, 4, 2), size(4, 4, 2)].concat(), "only the first"),
        (vec![long_id], "200 bytes"),
        (size(0, 4, 1), "has no cells"),
        (size(u64::MAX, u64::MAX, 1), "too large"),
        (size(4, 4, 0), "at least 1"),
        (size(4, 4, u64::MAX), "more than the 16"),
        (options(|o| o.population = Some(u64::MAX)), "use 2 to 65536"),
        (options(|o| o.method = 99), "unknown method"),
        (options(|o| o.effort = -1), "unknown effort"),
        (options(|o| o.time_limit_seconds = Some(f64::NAN)), "time limit"),
        (data(|d| d.mask = vec![0; 2].into()), "no active cell"),
        (data(|d| d.mask = vec![255].into()), "need 2"),
        (data(|d| d.mask = vec![1; 16].into()), "more mask bytes"),
        (data(|d| d.weights = vec![1.0; 15]), "15 values"),
        (data(|d| d.weights = vec![-1.0; 16]), "negative"),
        (data(|d| d.scaled_weights = vec![u64::MAX; 16]), "overflows"),
        (data(|d| (d.weights, d.scaled_weights) = (vec![1.0], vec![1])), "not both"),
        (data(|d| d.shares = vec![1.0, f64::INFINITY]), "finite"),
        (data(|d| d.shares = vec![1.0; 3]), "more shares"),
    ];
    block_on(async {
        let channel = channel(&lab, None).await;
        for (upload, cause) in invalid {
            assert_refused(submit(&channel, upload).await, InvalidArgument, cause);
        }
        let refusal = submit(&channel, size(10_001, 10_000, 2)).await;
        assert_refused(refusal, ResourceExhausted, "limit of 100000000 cells");
        assert_refused(submit(&channel, attach(5 << 20, 1)).await, OutOfRange, "4194304");
        assert_refused(submit(&channel, attach(1 << 20, 65)).await, ResourceExhausted, "64 MiB");
    });
    assert_eq!(lab.client().jobs().unwrap(), []);
}

#[test]
fn a_grid_over_the_coordinators_limit_is_refused_before_it_is_sent() {
    let lab = Lab::start("--max-cells 1000");
    lab.write_npy("heavy.npy", "|u1", (1000, 1000), &[3, 200].repeat(500_000));
    let submit = lab.run("submit 1000x1000 --weights heavy.npy --parts 2");
    submit.assert_fails(1, "--max-cells");
    lab.detach(SMALL);
}

#[test]
fn a_population_too_large_for_the_parts_is_refused_as_solve_refuses_it() {
    let lab = Lab::start("");
    for verb in ["solve", "submit"] {
        let run = lab.run(&format!("{verb} 99x99 --parts 2049 --method ga --population 65536"));
        run.assert_fails(2, "a population of 65536 with 2049 parts needs too much memory");
    }
    assert_eq!(lab.client().jobs().unwrap(), []);
}

#[test]
fn jobs_queue_in_order_up_to_the_limit() {
    let lab = Lab::start("--max-jobs 3 --max-running 1");
    lab.relay.delay(ms(10));
    let short = format!("{SMALL} --generations 2");
    let _worker = lab.worker();
    for job in [ENDLESS, ENDLESS, &short] {
        lab.detach(job);
    }
    lab.run(&format!("submit {SMALL}")).assert_fails(1, "limit of 3 jobs");
    lab.wait_for_generation(1, 3);
    let waiting = lab.spawn("result 3 --out out.npy --json");
    waiting.wait_for_line("as many jobs are running");

    // A queued job need not wait for its turn to be cancelled.
    lab.run("cancel 2").text();
    assert_eq!(lab.run("result 2 --json").json()["generations"], 0);
    assert_eq!(lab.client().job(3).unwrap().state(), JobState::Queued);
    lab.run("cancel 1").text();
    lab.assert_same_as_solve(&short, waiting.wait().json());
}

#[test]
fn large_grids_wait_for_memory_and_small_ones_pass_them() {
    let lab = Lab::start("--max-cells 700");
    for job in [ENDLESS, ENDLESS, ENDLESS, "3x3 --parts 2"] {
        lab.detach(job);
    }
    let queued = lab.client().jobs().unwrap().into_iter().filter(|j| j.state() == JobState::Queued);
    assert_eq!(queued.map(|job| job.id).collect::<Vec<_>>(), [3]);
}

/// A coordinator with room for one watcher, and the watcher that has it.
fn fully_watched_lab() -> (Lab, Process) {
    let lab = Lab::start("--max-watchers 1");
    lab.detach(ENDLESS);
    let watcher = lab.spawn("watch 1");
    watcher.wait_for_line("no worker");
    (lab, watcher)
}

#[track_caller]
fn wait_for_room_to_watch(lab: &Lab) {
    eventually("there is room", || lab.run("watch 9").stderr.contains("no job 9").then_some(()));
}

#[test]
fn a_watcher_over_the_limit_is_refused_until_another_leaves() {
    let (lab, first) = fully_watched_lab();
    lab.run("watch 1").assert_fails(1, "limit of 1 watchers");
    drop(first);
    wait_for_room_to_watch(&lab);
}

#[test]
fn a_frozen_watcher_loses_its_place() {
    let (lab, frozen) = fully_watched_lab();
    // It sends no heartbeats, so only the coordinator's keepalive can tell.
    frozen.signal("STOP");
    wait_for_room_to_watch(&lab);
}
