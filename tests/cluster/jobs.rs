//! A job's life, through the commands.

use perix_client::{JobState, Waiter};
use perix_core::{Domain, Effort, Method, Options, Problem, solve};
use serde_json::{Value, json};

use crate::support::{ENDLESS, Lab, SMALL, generation, ms};

#[test]
fn three_workers_partition_an_ocean_as_solve_does_though_one_is_killed() {
    let job = "ocean.npy --parts 64 --method ga --population 16 --generations 16";
    let lab = Lab::start("");
    lab.import("examples/ocean-1deg.npy", "ocean.npy");
    let [doomed, _second, _third] = [(); 3].map(|()| lab.worker());
    lab.wait_for_workers(3);
    lab.relay.delay(ms(100));
    let submit = lab.spawn(&format!("submit {job} --out out.npy --json"));
    submit.wait_for_line("submitted job 1");
    let watch = lab.spawn("watch 1 --json");
    watch.wait_for_line("\"state\":\"running\"");
    drop(doomed);
    lab.relay.delay(ms(0));

    let figures = submit.wait().json();
    let lines: Vec<Value> = watch.wait().text().lines().map(|line| line.parse().unwrap()).collect();
    let column = |name: &str| Vec::from_iter(lines.iter().map(|line| line[name].as_u64().unwrap()));
    assert_eq!(column("generation")[..16], Vec::from_iter(1..=16));
    assert!(column("perimeter").is_sorted_by(|a, b| a >= b) && column("evaluations").is_sorted());
    assert!(lines[0]["mean_perimeter"].is_f64() && lines[0]["gap_percent"].is_f64());
    let last = lines.last().unwrap();
    assert_eq!((&last["state"], &last["perimeter"]), (&json!("done"), &figures["perimeter"]));
    lab.assert_same_as_solve(job, figures);
}

#[test]
fn every_kind_of_problem_gives_the_bytes_of_solve() {
    let lab = Lab::start("");
    let depths = (0..23 * 29).flat_map(|cell| (0.1 + f64::from(cell % 13) / 3.0).to_le_bytes());
    lab.write_npy("depth.npy", "<f8", (23, 29), &depths.collect::<Vec<_>>());
    let _worker = lab.spawn("worker --threads 2");
    for job in [
        "32x31 --parts 8",
        "1x1 --parts 1",
        "sea.npy --parts 9 --method stripes --threads 1",
        "sea.npy --parts 5 --effort fast --seed 0 --weights depth.npy --periodic xy",
        "20x30 --parts 3 --shares 1,2,0.7 --connected --periodic x --generations 3",
        "sea.npy --parts 4 --generations 0",
    ] {
        let figures = lab.run(&format!("submit {job} --out out.npy --json")).json();
        lab.assert_same_as_solve(job, figures);
    }
}

#[test]
fn a_search_with_no_answer_fails_its_job_with_the_message_of_solve() {
    let lab = Lab::start("");
    // No two connected parts share a plus sign evenly.
    lab.write_npy("plus.npy", "|u1", (3, 3), &[0, 1, 0, 1, 1, 1, 0, 1, 0]);
    let _worker = lab.worker();
    let [local, remote] = ["solve", "submit"]
        .map(|verb| lab.run(&format!("{verb} plus.npy --parts 2 --connected --generations 3")));
    let (_, cause) = local.stderr.split_once("error: ").unwrap();
    remote.assert_fails(1, &format!("job 1 failed: {cause}"));
}

#[test]
fn a_mask_of_4000_by_4000_goes_in_and_its_labels_come_out() {
    let side = 4000;
    let (land, sea) = (vec![false; side], vec![true; side]);
    let rows: Vec<_> = (0..side).flat_map(|row| [&land[..row / 3], &sea[row / 3..]]).collect();
    let problem = Problem::new(Domain::from_mask(side, side, rows.concat()).unwrap(), 300).unwrap();
    let mut options = Options::default();
    (options.method, options.effort) = (Method::Stripes, Effort::Fast);
    options.generations = Some(1);
    let lab = Lab::start("");
    let (client, _worker) = (lab.client(), lab.worker());
    let id = client.submit(&problem, &options, "", &[]).unwrap();
    Waiter::new().wait(&client, id).unwrap();
    let result = client.result(id).unwrap();
    assert!(result.report.generations == 1 && result.problem.domain() == problem.domain());
    assert!(result.partition == solve(problem, options).unwrap().partition);
}

#[test]
fn a_job_can_be_listed_cancelled_fetched_and_deleted() {
    let lab = Lab::start("");
    assert!(lab.run("jobs").text().contains("no jobs"));
    lab.relay.delay(ms(10));
    let _worker = lab.spawn("worker --threads 1 --name bench-3");
    let id = lab.detach(&format!("{ENDLESS} --name \x1b[2Jsea"));
    lab.wait_for_generation(id, 3);
    let listed = &lab.run("jobs --json").json()["jobs"][0];
    assert_eq!((&listed["state"], &listed["name"]), (&json!("running"), &json!("\u{fffd}[2Jsea")));
    assert!(lab.run("jobs").text().contains("23x29"));
    assert_eq!(lab.run("workers --json").json()["workers"][0]["name"], "bench-3");
    assert!(lab.run("workers").text().contains("bench-3"));
    lab.run("delete 1").assert_fails(1, "perix cancel 1");

    let result = lab.spawn("result 1 --out out.npy --json");
    assert!(lab.run("cancel 1").text().contains("perix result 1"));
    let figures = result.wait().json();
    assert_eq!(lab.run("cancel 1 --json").json()["state"], "cancelled");
    assert!(lab.run("watch 1").text().ends_with("cancelled\n"));
    lab.assert_replays(figures);

    lab.run("delete 1").text();
    for verb in ["result", "watch", "cancel", "delete"] {
        lab.run(&format!("{verb} 1")).assert_fails(2, "there is no job 1");
    }
    assert_eq!(lab.detach(SMALL), 2, "a number was given out twice");
}

#[test]
fn with_no_worker_a_job_waits_says_why_and_keeps_its_time() {
    let lab = Lab::start("");
    let submit = lab.spawn(&format!("submit {SMALL} --time-limit 0.3 --out out.npy --json"));
    submit.wait_for_line("no worker is connected");
    std::thread::sleep(ms(600));
    let job = lab.client().job(1).unwrap();
    assert_eq!((job.state(), job.seconds), (JobState::Running, 0.0));
    let _worker = lab.worker();
    let figures = submit.wait().json();
    assert!(figures["seconds"].as_f64().unwrap() >= 0.3);
    lab.assert_replays(figures);
}

#[test]
fn ctrl_c_writes_the_best_answer_so_far() {
    let lab = Lab::start("");
    lab.relay.delay(ms(10));
    let _worker = lab.worker();
    let submit = lab.spawn(&format!("submit {ENDLESS} --out out.npy --json"));
    submit.wait_for_line("submitted job 1");
    lab.wait_for_generation(1, 2);
    submit.signal("INT");
    lab.assert_replays(submit.wait().json());
    assert_eq!(lab.client().job(1).unwrap().state(), JobState::Cancelled);
}

#[test]
fn a_short_job_passes_a_long_one_whose_client_has_gone() {
    let lab = Lab::start("");
    lab.relay.delay(ms(10));
    let _worker = lab.worker();
    let long = lab.spawn(&format!("submit {ENDLESS}"));
    long.wait_for_line("submitted job 1");
    drop(long);
    let short = format!("{SMALL} --seed 5 --generations 5");
    let figures = lab.run(&format!("submit {short} --out out.npy --json")).json();
    lab.wait_for_generation(1, generation(&lab.client().job(1).unwrap()) + 2);
    lab.assert_same_as_solve(&short, figures);
}

#[test]
fn result_keeps_the_inputs_georeference() {
    let lab = Lab::start("");
    let header = "ncols 3\nnrows 2\nxllcorner 500\nyllcorner -20\ncellsize 10\nNODATA_value -9\n";
    std::fs::write(lab.path("basin.asc"), format!("{header}1 1 -9\n1 1 1\n")).unwrap();
    let _worker = lab.worker();
    lab.detach("basin.asc --parts 2");
    lab.run("result 1 --out out.asc").text();
    lab.run("solve basin.asc --parts 2 --out solved.asc").text();
    assert_eq!(lab.read("out.asc"), lab.read("solved.asc"));
    assert!(String::from_utf8(lab.read("out.asc")).unwrap().contains("500"));
}

#[test]
fn mistakes_get_a_clear_error() {
    let lab = Lab::empty();
    for command in ["jobs", "health", "submit 9x9 --parts 2"] {
        lab.run(command).assert_fails(1, "cannot reach a coordinator at 127.0.0.1:");
    }
    lab.run("submit 9x9 --parts 0").assert_fails(2, "at least 1");
    lab.run("submit 9x9 --parts 2 --out nowhere/out.npy").assert_fails(2, "nowhere");
    lab.run("submit 9x9 --parts 2 --detach --out out.npy").assert_fails(2, "--detach");
    lab.run("jobs --coordinator 127.0.0.1").assert_fails(2, "HOST:PORT");
    lab.run("worker --coordinator 127.0.0.1").assert_fails(2, "HOST:PORT");
    lab.run("coordinator --listen 7374").assert_fails(2, "HOST:PORT");
    let taken = lab.relay.address();
    lab.run(&format!("coordinator --listen {taken}")).assert_fails(1, "cannot listen on");
}

#[test]
fn an_idle_worker_exits_whether_it_is_connected_or_not() {
    for lab in [Lab::empty(), Lab::start("")] {
        let output = lab.run("worker --idle-timeout 0.5");
        assert!(output.text().is_empty() && output.stderr.contains("idle=true"), "{output:?}");
    }
}

#[test]
fn result_has_the_guards_of_solve() {
    let lab = Lab::start("");
    lab.write_npy("work.npy", "|u1", (23, 29), &[2; 23 * 29]);
    lab.detach(&format!("{SMALL} --weights work.npy --name bay"));
    lab.run("cancel 1").text();
    std::fs::rename(lab.path("work.npy"), lab.path("moved.npy")).unwrap();
    for input in ["./sea.npy", "moved.npy"] {
        let before = lab.read(input);
        lab.run(&format!("result 1 --out fine.npy --out {input}")).assert_fails(2, "is an input");
        assert!(lab.read(input) == before);
    }
    lab.run("result 1 --out fine.npy --out x.part.8").assert_fails(2, "end its name in .part.7");
    assert!(!lab.path("fine.npy").exists() && !lab.path("x.part.8").exists());
    for _ in 0..2 {
        lab.run("result 1 --out fine.npy --out x.part.7").text();
    }

    // The first release kept no paths, and named a job after its domain's file.
    let problem = lab.client().result(1).unwrap().problem;
    lab.client().submit(&problem, &Default::default(), "sea.npy", b"{}").unwrap();
    lab.run("cancel 2").text();
    lab.run("result 2 --out sea.npy").assert_fails(2, "is an input");
}
