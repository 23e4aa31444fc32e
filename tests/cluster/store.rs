//! Stores that are old, newer, damaged, full or in use.

use perix_client::{Client, JobState};
use perix_core::{Domain, Options, Problem};

use crate::support::{ENDLESS, Lab, SMALL, STORE, generation, ms};

const COORDINATOR: &str = "coordinator --listen 127.0.0.1:0";

/// What the fixture holds for its jobs 1 and 3.
const LABELS_1: [i32; 15] = [0, 0, -1, 1, 1, 0, 0, 0, 1, 1, -1, 0, 1, 1, 1];
const GENERATION_3: u64 = 15;
const CUT_3: u64 = 73;

/// A lab with a store of format 1, and no coordinator yet. tests/fixtures/README.md lists its jobs.
fn old_lab() -> Lab {
    let lab = Lab::empty();
    lab.import("tests/fixtures/store-1.db", STORE);
    lab
}

#[test]
fn a_store_of_format_1_gives_its_results() {
    let mut lab = old_lab();
    lab.start_coordinator("");
    let client = lab.client();
    let states: Vec<_> = client.jobs().unwrap().iter().map(|job| job.state_name()).collect();
    assert_eq!(states[..3], ["done", "cancelled", "running"]);

    let done = client.result(1).unwrap();
    let (problem, domain) = (&done.problem, done.problem.domain());
    assert_eq!(done.partition.labels(), LABELS_1);
    assert_eq!((done.job.name(), problem.shares()), ("bay", Some(&[1.0, 2.0][..])));
    assert!(domain.periodic().x() && domain.weight_decimals() > 0);
    let recount = perix_core::check(problem, &done.partition).unwrap();
    let stored = done.report.figures;
    assert!(recount.balanced);
    assert_eq!((recount.edge_cut, recount.max_load), (stored.edge_cut, stored.max_load));
    assert_eq!(lab.run("watch 1 --json").text().lines().count(), 3);
    lab.run("result 1 --out out.asc").text();
    assert!(String::from_utf8(lab.read("out.asc")).unwrap().contains("500"));
    assert_eq!(lab.run("result 2 --json").json()["balanced"], true);
    assert_eq!(lab.detach(SMALL), 6);
}

#[test]
fn after_an_upgrade_a_running_job_goes_on_from_its_best_partition() {
    let mut lab = old_lab();
    lab.start_coordinator("");
    lab.coordinator.as_ref().unwrap().wait_for_line("continuing from its best partition");
    lab.coordinator.as_ref().unwrap().wait_for_line("job{job=3}: job started");
    let resumed = lab.wait_for_job(3, |job| job.progress.is_some()).progress.unwrap();
    assert!(resumed.generation == GENERATION_3 && resumed.edge_cut.unwrap() <= CUT_3);

    let _worker = lab.worker();
    lab.wait_for_generation(3, resumed.generation + 2);
    lab.run("cancel 3").text();
    assert!(lab.run("result 3 --json").json()["edge_cut"].as_u64().unwrap() <= CUT_3);
    // This one had not started, so it is what this build's `solve` gives.
    let figures = lab.run("result 4 --out out.npy --json").json();
    lab.assert_same_as_solve("13x17 --parts 5 --seed 4 --generations 2", figures);
}

#[test]
fn the_jobs_of_a_killed_coordinator_of_the_first_release_all_finish() {
    let mut lab = Lab::empty();
    for file in ["perix.db", "perix.db-wal"] {
        lab.import(
            &format!("tests/fixtures/store-1-killed/{file}"),
            &format!("perix-state/{file}"),
        );
    }
    lab.start_coordinator("--max-running 2");
    let states: Vec<_> = lab.client().jobs().unwrap().iter().map(|job| job.state_name()).collect();
    assert_eq!(states, ["done", "running", "running", "queued"]);
    // Only the log has this checkpoint.
    assert_eq!(generation(&lab.client().job(3).unwrap()), 2);

    let _worker = lab.worker();
    for (id, cut) in [(1, 40), (2, 90), (3, 925)] {
        assert_eq!(lab.wait_for_job(id, |job| job.has_ended()).state(), JobState::Done);
        let result = lab.client().result(id).unwrap();
        let recount = perix_core::check(&result.problem, &result.partition).unwrap();
        assert!(recount.balanced && recount.edge_cut <= cut, "job {id}: {recount:?}");
        assert_eq!(recount.edge_cut, result.report.figures.edge_cut);
    }
    let figures = lab.run("result 4 --out out.npy --json").json();
    lab.assert_same_as_solve("19x31 --parts 6 --shares 1,2,1,1,3,1 --connected --seed 4", figures);

    // That release refuses any format but 1.
    lab.stop_coordinator("TERM");
    let store = rusqlite::Connection::open(lab.path(STORE)).unwrap();
    assert!(
        store.pragma_query_value(None, "user_version", |row| row.get::<_, i32>(0)).unwrap() > 1
    );
}

#[test]
fn a_store_that_is_newer_foreign_or_damaged_is_refused_and_left_alone() {
    type Harm = fn(&Lab);
    let harms: [(Harm, &str); 6] = [
        (|lab| lab.edit_store("PRAGMA user_version = 999"), "from a newer Perix"),
        (
            |lab| lab.edit_store("PRAGMA application_id = 0; PRAGMA user_version = 0"),
            "not a Perix store",
        ),
        (|lab| lab.edit_store("DROP TABLE pieces"), "is damaged"),
        (|lab| lab.edit_store("UPDATE pieces SET crc32 = 1 WHERE kind = 'job'"), "is damaged"),
        (|lab| std::fs::write(lab.path(STORE), &lab.read(STORE)[..9000]).unwrap(), "is damaged"),
        (|lab| std::fs::write(lab.path(STORE), "notes ".repeat(999)).unwrap(), "is damaged"),
    ];
    for (harm, cause) in harms {
        let lab = old_lab();
        harm(&lab);
        let before = lab.read(STORE);
        lab.run(COORDINATOR).assert_fails(1, cause);
        assert!(lab.read(STORE) == before, "the store was changed, though {cause}");
    }
    Lab::empty()
        .run(&format!("{COORDINATOR} --state sea.npy"))
        .assert_fails(1, "cannot use the store");
}

#[test]
fn a_damaged_record_is_never_served_and_spoils_no_other_job() {
    let mut lab = old_lab();
    lab.edit_store(
        "UPDATE pieces SET data = zeroblob(9) WHERE (job, kind) IN
            (VALUES (1, 'labels'), (3, 'problem'))",
    );
    lab.start_coordinator("");
    lab.run("result 1 --out out.npy").assert_fails(1, "labels record of job 1");
    assert!(!lab.path("out.npy").exists());
    lab.run("result 3").assert_fails(1, "problem record of job 3");
    lab.run("result 2").text();
    lab.run("delete 1 3").text();
}

#[test]
fn a_damaged_checkpoint_falls_back_on_the_best_partition() {
    let mut lab = Lab::start("");
    lab.relay.delay(ms(10));
    let (id, worker) = (lab.detach(ENDLESS), lab.worker());
    let reached = lab.wait_for_generation(id, 3);
    drop(worker);
    lab.stop_coordinator("TERM");
    lab.edit_store("UPDATE pieces SET data = zeroblob(9) WHERE kind = 'checkpoint'");
    lab.start_coordinator("");
    lab.coordinator.as_ref().unwrap().wait_for_line("job started");
    assert!(generation(&lab.client().job(id).unwrap()) >= reached);
}

#[test]
fn a_cancellation_outlives_the_coordinator() {
    let mut lab = old_lab();
    lab.edit_store("UPDATE jobs SET cancelling = 1 WHERE id = 3");
    lab.start_coordinator("");
    assert_eq!(lab.wait_for_job(3, |job| job.has_ended()).state(), JobState::Cancelled);
}

#[test]
fn a_store_in_use_is_refused() {
    let mut lab = old_lab();
    lab.start_coordinator("");
    lab.run(COORDINATOR).assert_fails(1, "in use by another coordinator");
    lab.run("result 1").text();
}

/// Submits a job that ends by itself, and takes so much of the store.
fn fill(client: &Client, bytes: usize) -> Result<u64, perix_client::Error> {
    let mut options = Options::default();
    options.generations = Some(0);
    let filler = Problem::new(Domain::rectangle(1, 1).unwrap(), 1).unwrap();
    client.submit(&filler, &options, "", &vec![0; bytes])
}

#[test]
fn a_full_store_refuses_new_jobs_and_holds_an_answer_until_there_is_room() {
    let job = "200x200 --parts 20000 --method stripes --generations 1";
    let mut lab = Lab::start("--max-state-mib 1");
    let client = lab.client();
    fill(&client, 950_000).unwrap();
    assert!(fill(&client, 200_000).unwrap_err().to_string().contains("is full"));

    let _worker = lab.worker();
    let submit = lab.spawn(&format!("submit {job} --out out.npy --json"));
    submit.wait_for_line("is full");
    lab.run("delete 1").text();
    assert!(lab.read(STORE).len() < 500_000, "the disk was not given its room back");
    let figures = submit.wait().json();
    lab.stop_coordinator("KILL");
    lab.start_coordinator("");
    assert_eq!(lab.run("result 2 --json").json(), figures);
    lab.assert_same_as_solve(job, figures);
}

#[test]
fn a_job_whose_answer_has_no_room_can_be_cancelled_fetched_and_deleted() {
    let mut lab = Lab::start("--max-state-mib 1");
    let client = lab.client();
    fill(&client, 900_000).unwrap();
    for id in [2, 3] {
        assert_eq!(lab.detach("300x300 --parts 45000 --method ga --time-limit 1e6"), id);
        assert_eq!(client.cancel(id).unwrap().state(), JobState::Cancelled);
    }
    lab.coordinator.as_ref().unwrap().wait_for_line("kept in memory");
    let held = client.result(3).unwrap();
    assert!(held.report.figures.balanced);
    client.delete(2).unwrap();
    client.delete(1).unwrap();
    lab.stop_coordinator("KILL");
    lab.start_coordinator("");
    let client = lab.client();
    assert_eq!(client.jobs().unwrap(), [held.job]);
    assert!(client.result(3).unwrap().partition == held.partition);
}

#[test]
fn the_limit_counts_every_file_of_the_store() {
    let lab = Lab::start("--max-state-mib 2");
    let (client, mut stored) = (lab.client(), 0);
    let used = || {
        let files = std::fs::read_dir(lab.path("perix-state")).unwrap();
        files.map(|file| file.unwrap().metadata().unwrap().len()).sum::<u64>()
    };
    while fill(&client, 300_000).is_ok() {
        stored += 1;
        assert!(used() <= 2 << 20, "{} bytes after {stored} jobs", used());
    }
    assert!(stored >= 5 && fill(&client, 5_000_000).is_err() && used() <= 2 << 20);
    lab.run("delete 1 2 3").text();
    assert!(used() < 1_200_000);
    assert_eq!(client.result(4).unwrap().attachment.len(), 300_000);
}
