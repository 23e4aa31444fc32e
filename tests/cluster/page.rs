//! The status page's routes. Its guards are tested in the coordinator, and its scripts in a browser.

use std::io::{Read, Write};
use std::net::TcpStream;

use perix_core::{Domain, Options, Problem};
use serde_json::{Value, json};

use crate::support::{ENDLESS, Lab, SMALL, eventually};

struct Reply {
    status: u16,
    head: String,
    body: Vec<u8>,
}

fn get(lab: &Lab, path: &str) -> Reply {
    let address = lab.coordinator.as_ref().unwrap().wait_for_line("serving http://");
    let address = address.trim_end_matches('/');
    let mut socket = TcpStream::connect(address).unwrap();
    write!(socket, "GET {path} HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n\r\n").unwrap();
    let mut bytes = Vec::new();
    socket.read_to_end(&mut bytes).unwrap();
    let body = bytes.split_off(bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap() + 4);
    let head = String::from_utf8(bytes).unwrap();
    Reply { status: head[9..12].parse().unwrap(), head, body }
}

fn get_json(lab: &Lab, path: &str) -> Value {
    serde_json::from_slice(&get(lab, path).body).unwrap()
}

fn numbers(jobs: &Value) -> Vec<u64> {
    jobs.as_array().unwrap().iter().map(|job| job["job"].as_u64().unwrap()).collect()
}

#[test]
fn downloads_and_figures_are_those_of_the_command_line() {
    let mut lab = Lab::start("--http 127.0.0.1:0");
    let _worker = lab.worker();
    lab.import("formats/tests/reading/fixtures/sea-nodata.asc", "sea.asc");
    let job = SMALL.replace("sea.npy", "sea.asc");
    let names = "npy nc tif asc csv txt png svg part.7 labelList json";
    let outputs: String = names.split(' ').map(|name| format!(" --out job-1.{name}")).collect();
    let figures =
        lab.run(&format!("submit {job} --per-node 3 --generations 5 --json{outputs}")).json();

    for name in names.split(' ') {
        let file = get(&lab, &format!("/jobs/1/result.{}", name.trim_end_matches(".7")));
        assert!(file.head.contains(&format!("attachment; filename=\"job-1.{name}\"")));
        assert!(file.body == lab.read(&format!("job-1.{name}")), "{name} differs");
    }
    let job = get_json(&lab, "/api/jobs/1");
    for key in ["edge_cut", "cut_lower_bound", "gap_percent", "parts"] {
        assert_eq!((&job[key], &job["report"][key]), (&figures[key], &figures[key]), "{key}");
    }
    for key in ["node_halo_cells", "work_seconds", "span_seconds"] {
        assert!(figures[key].is_number() && job["report"][key] == figures[key], "{key}");
    }
    assert_eq!(job["settings"]["per_node"], 3);
    let last = job["history"].as_array().unwrap().last().unwrap();
    assert_eq!(last[0], figures["generations"]);

    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope
                .spawn(|| assert!(get(&lab, "/jobs/1/thumbnail.png").body.starts_with(b"\x89PNG")));
        }
    });
    lab.run("delete 1").text();
    for path in ["/api/jobs/1", "/jobs/1/thumbnail.png", "/jobs/1/result.npy"] {
        assert_eq!(get(&lab, path).status, 404, "{path}");
    }
    assert_eq!(lab.stop_coordinator("TERM").stderr.matches("drew a picture").count(), 1);
}

#[test]
fn a_running_job_has_a_picture_and_a_balanced_partition_so_far() {
    let lab = Lab::start("--http 127.0.0.1:0");
    lab.detach(&format!("{ENDLESS} --name <b>&\"</b>"));
    assert_eq!(get_json(&lab, "/api/status")["running"][0]["name"], "<b>&\"</b>");
    for (path, status) in [
        ("/jobs/1/picture.png", 409),
        ("/jobs/1/result.npy", 409),
        ("/jobs/1/result.exe", 404),
        ("/jobs/1/result.%22.npy", 404),
        ("/jobs/18446744073709551615/result.npy", 404),
        ("/jobs/-1/picture.png", 400),
        ("/api/status?before=x", 400),
        ("/assets/..%2Fmod.rs", 404),
    ] {
        assert_eq!(get(&lab, path).status, status, "{path}");
    }

    let _worker = lab.spawn("worker --threads 1 --name desk");
    let saved = || get_json(&lab, "/api/jobs/1")["saved_edge_cut"].as_u64();
    let saved = eventually("a partition is saved", saved);
    assert!(get(&lab, "/jobs/1/picture.png").body.starts_with(b"\x89PNG"));
    let file = get(&lab, "/jobs/1/result.npy");
    assert!(file.head.contains("job-1-so-far.npy"));
    std::fs::write(lab.path("so-far.npy"), file.body).unwrap();
    let recount = lab.run("check sea.npy so-far.npy --json").json();
    assert!(recount["edge_cut"].as_u64().unwrap() <= saved);
    assert_eq!(get_json(&lab, "/api/status")["workers"][0]["name"], "desk");
}

#[test]
fn a_long_queue_is_cut_short_and_hides_no_job_that_has_ended() {
    let lab = Lab::start("--http 127.0.0.1:0 --max-running 1");
    let client = lab.client();
    let problem = Problem::new(Domain::rectangle(23, 29).unwrap(), 7).unwrap();
    for id in 1..=115 {
        client.submit(&problem, &Options::default(), "", b"no frame").unwrap();
        if id <= 10 {
            client.cancel(id).unwrap();
            lab.wait_for_job(id, |job| job.has_ended());
        }
    }
    let status = get_json(&lab, "/api/status");
    assert_eq!(numbers(&status["running"]), [11]);
    assert_eq!(numbers(&status["queued"]), Vec::from_iter(12..112));
    assert_eq!(status["queued_jobs"], 104);
    assert_eq!(numbers(&status["ended"]), Vec::from_iter((3..=10).rev()));
    let older = get_json(&lab, &format!("/api/status?before={}", status["next_before"]));
    assert_eq!((numbers(&older["ended"]), &older["next_before"]), (vec![2, 1], &json!(null)));
}
