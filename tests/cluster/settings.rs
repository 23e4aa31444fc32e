//! Settings and figures that came after the first release, between builds of different ages.

use bytes::Bytes;
use perix_proto::wire::jobs_client::JobsClient;
use perix_proto::{v1, wire};
use prost::Message;
use tonic::Code;

use crate::support::grpc::{assert_refused, block_on, channel};
use crate::support::{ENDLESS, Lab, SMALL, STORE, generation};

const NODES: &str = "sea.npy --parts 12 --per-node 4 --generations 6";

/// Field 2047 of `Settings`, set to 1.
const LATER: &[u8] = &[0xf8, 0x7f, 1];

fn upload(settings: Bytes) -> tokio_stream::Once<wire::SubmitRequest> {
    let problem = Some(wire::Problem { rows: 8, cols: 8, parts: 4, ..Default::default() });
    let spec = Some(wire::JobSpec { problem, settings, ..Default::default() });
    tokio_stream::once(wire::SubmitRequest { spec, ..Default::default() })
}

/// What a client of the first release gets when it asks for a result.
async fn fetch_as_released(lab: &Lab, id: u64, with_input: bool) -> Result<(), tonic::Status> {
    let mut jobs = v1::jobs_client::JobsClient::new(channel(lab, None).await);
    let mut messages = jobs.get_result(v1::GetResultRequest { id, with_input }).await?;
    while messages.get_mut().message().await?.is_some() {}
    Ok(())
}

#[test]
fn nodes_reach_the_store_the_workers_and_the_result() {
    let mut lab = Lab::start("");
    lab.detach(NODES);
    lab.stop_coordinator("KILL");
    lab.start_coordinator("");
    let _worker = lab.worker();
    let figures = lab.run("result 1 --out out.npy --out out.png --json").json();
    assert!(figures["node_halo_cells"].as_u64().is_some_and(|cells| cells > 0));
    lab.assert_same_as_solve(NODES, figures);
    lab.run(&format!("solve {NODES} --out solved.png")).text();
    assert!(lab.read("out.png") == lab.read("solved.png"));
    block_on(fetch_as_released(&lab, 1, true)).unwrap();
}

#[test]
fn every_rule_reaches_the_workers_and_the_files_of_the_result() {
    let lab = Lab::start("");
    let rules = "--objective halo --stencil box --halo-width 2 --periodic x --fold --imbalance 3";
    let job = format!("sea.npy --parts 12 --generations 4 {rules}");
    lab.detach(&job);
    let _worker = lab.worker();
    let figures = lab.run("result 1 --out out.npy --out out.json --out out.graph --json").json();
    let halo = &figures["halo_cells"];
    assert!(lab.run("jobs").text().contains(&format!("(halo {halo})")));
    assert!(lab.run("watch 1").text().contains(&format!(": halo {halo} (bound")));
    lab.assert_same_as_solve(&job, figures);
    lab.run(&format!("solve {job} --out solved.json --out solved.graph")).text();
    assert!(lab.read("out.json") == lab.read("solved.json"));
    assert!(lab.read("out.graph") == lab.read("solved.graph"));
    let with_input = block_on(fetch_as_released(&lab, 1, true));
    assert_refused(with_input, Code::FailedPrecondition, "upgrade the client");
}

#[test]
fn rectangles_and_blocks_come_back_with_the_bytes_of_solve() {
    let mut lab = Lab::start("");
    let jobs = [
        "sea.npy -p 7 --layout jagged --min-size 3 --inactive-cost 0.25 --periodic x",
        "sea.npy -p 6 --layout tensor",
        "sea.npy -p 5 --block 3x4",
        "9x10x11 -p 6 --layout boxes --block 2x2x2 --imbalance 50",
    ];
    let jobs = jobs.map(|job| format!("{job} --effort fast"));
    jobs.iter().for_each(|job| _ = lab.detach(job));
    lab.stop_coordinator("KILL");
    lab.start_coordinator("");
    let _worker = lab.worker();
    for (id, job) in (1..).zip(&jobs) {
        let files = |name| format!("--out {name}.npy --out {name}.boxes.csv --out {name}.png");
        let figures = lab.run(&format!("result {id} {} --json", files("out"))).json();
        assert_eq!(figures["keeps_layout"], true);
        lab.assert_same_as_solve(job, figures);
        lab.run(&format!("solve {job} {}", files("solved"))).text();
        for kind in ["boxes.csv", "png"] {
            assert!(
                lab.read(&format!("out.{kind}")) == lab.read(&format!("solved.{kind}")),
                "{job}"
            );
        }
    }
    lab.run("submit 7x7 -p 2 --layout boxes --imbalance 0").assert_fails(1, "14.29 %");
}

#[test]
fn work_and_span_count_the_workers_time_and_outlive_the_coordinator() {
    let mut lab = Lab::start("");
    let (id, worker) = (lab.detach(ENDLESS), lab.worker());
    lab.wait_for_generation(id, 20);
    drop(worker);
    let before = block_on(async {
        let job = JobsClient::new(channel(&lab, None).await).get_job(wire::JobRequest { id }).await;
        job.unwrap().into_inner().progress.unwrap()
    });
    lab.stop_coordinator("TERM");
    lab.start_coordinator("");
    assert!(generation(&lab.client().cancel(id).unwrap()) >= 20);
    let report = lab.client().result(id).unwrap().report;
    assert!(
        report.work_seconds >= before.work_seconds && report.span_seconds >= before.span_seconds
    );

    // Only tasks that run side by side make the work more than the span.
    let _worker = lab.worker();
    let wide =
        lab.run("submit sea.npy --parts 7 --method ga --population 2000 --generations 2 --json");
    let [work, span] =
        ["work_seconds", "span_seconds"].map(|key| wide.json()[key].as_f64().unwrap());
    assert!(before.span_seconds > 0.0 && work > span, "{before:?} {work} {span}");
}

#[test]
fn a_setting_is_never_ignored() {
    let lab = Lab::start("");
    let per_node =
        |parts| wire::Settings { per_node: Some(parts), ..Default::default() }.to_bytes();
    block_on(async {
        let mut jobs = JobsClient::new(channel(&lab, None).await);
        let unknown = jobs.submit_with_settings(upload(LATER.into())).await;
        assert_refused(unknown, Code::Unimplemented, "upgrade the coordinator");
        let empty_nodes = jobs.submit_with_settings(upload(per_node(0))).await;
        assert_refused(empty_nodes, Code::InvalidArgument, "at least 1 part");
        let unsafe_call = jobs.submit(upload(per_node(2))).await;
        assert_refused(unsafe_call, Code::InvalidArgument, "SubmitWithSettings");
    });
    assert_eq!(lab.client().jobs().unwrap(), []);
}

/// Makes a stored job look as if a later release had written it.
fn add_later_setting(lab: &Lab, id: u64) {
    let store = rusqlite::Connection::open(lab.path(STORE)).unwrap();
    let row = format!("WHERE job = {id} AND kind = 'job'");
    let data: Vec<u8> =
        store.query_row(&format!("SELECT data FROM pieces {row}"), [], |row| row.get(0)).unwrap();
    let mut job = wire::Job::decode(&data[..]).unwrap();
    job.spec.as_mut().unwrap().settings = LATER.into();
    let data = job.encode_to_vec();
    let sql = format!("UPDATE pieces SET crc32 = ?, data = ? {row}");
    store.execute(&sql, (crc32fast::hash(&data), data)).unwrap();
}

#[test]
fn a_stored_job_with_a_later_setting_is_neither_run_nor_misread() {
    let mut lab = Lab::start("");
    for _ in 0..2 {
        lab.detach(SMALL);
    }
    lab.run("cancel 1").text();
    lab.stop_coordinator("TERM");

    add_later_setting(&lab, 1);
    lab.start_coordinator("");
    lab.run("result 1").assert_fails(1, "upgrade this client");
    let with_input = block_on(fetch_as_released(&lab, 1, true));
    assert_refused(with_input, Code::FailedPrecondition, "upgrade the client");
    block_on(fetch_as_released(&lab, 1, false)).unwrap();
    lab.stop_coordinator("TERM");

    add_later_setting(&lab, 2);
    let before = lab.read(STORE);
    lab.run("coordinator --listen 127.0.0.1:0").assert_fails(1, "setting from a newer Perix");
    assert!(lab.read(STORE) == before);
}
