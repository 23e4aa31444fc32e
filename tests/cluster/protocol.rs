//! What a client in another language, or a monitor, relies on.

use std::io::{Read, Write};

use perix_core::{Domain, Options, Problem, solve};
use perix_proto::v1::{self, ProblemData, jobs_client::JobsClient};
use prost::Message;
use serde_json::Value;
use tonic::Code;
use tonic::transport::Endpoint;
use tonic_reflection::pb::v1::ServerReflectionRequest;
use tonic_reflection::pb::v1::server_reflection_client::ServerReflectionClient;
use tonic_reflection::pb::v1::server_reflection_request::MessageRequest;

use crate::support::grpc::{arrays, assert_refused, block_on, channel, spec, submit};
use crate::support::{ENDLESS, Lab, SMALL, generation, ms};

#[test]
fn a_client_needs_only_what_the_proto_file_says() {
    let lab = Lab::start("");
    let _worker = lab.worker();
    let weights: Vec<f64> = (1..=12).map(|cell| f64::from(cell) / 7.0).collect();
    let upload = vec![
        spec(3, 4, 2, v1::Options { generations: Some(2), ..Default::default() }),
        arrays(ProblemData { mask: vec![0b0111_1110].into(), ..Default::default() }),
        arrays(ProblemData { weights: weights[..5].into(), ..Default::default() }),
        arrays(ProblemData {
            mask: vec![0b1111_0000].into(),
            weights: weights[5..].into(),
            ..Default::default()
        }),
    ];
    let labels = block_on(async {
        let channel = channel(&lab, None).await;
        let (id, mut jobs) = (submit(&channel, upload).await?.id, JobsClient::new(channel));
        let mut updates = jobs.watch(v1::WatchRequest { id, after_generation: 0 }).await?;
        while updates.get_mut().message().await?.is_some() {}
        let mut result = jobs.get_result(v1::GetResultRequest { id, with_input: false }).await?;
        let mut labels = Vec::new();
        while let Some(piece) = result.get_mut().message().await? {
            assert_eq!(piece.data, None);
            let v1::Labels { values, lengths } = piece.labels.unwrap_or_default();
            labels.extend(values.iter().zip(lengths).flat_map(|(&v, n)| vec![v; n as usize]));
        }
        Ok::<_, tonic::Status>(labels)
    });
    let mask = (0..12).map(|cell| cell % 7 != 0).collect();
    let domain = Domain::from_mask(3, 4, mask).unwrap().with_weights(&weights).unwrap();
    let mut options = Options::default();
    options.generations = Some(2);
    let expected = solve(Problem::new(domain, 2).unwrap(), options).unwrap();
    assert_eq!(labels.unwrap(), expected.partition.labels());
}

#[test]
fn a_request_id_makes_one_job_and_cannot_be_used_for_another() {
    let lab = Lab::start("");
    let upload = |parts, id: &str| {
        vec![v1::SubmitRequest { request_id: id.into(), ..spec(9, 9, parts, Default::default()) }]
    };
    block_on(async {
        let channel = channel(&lab, None).await;
        let twins =
            tokio::join!(submit(&channel, upload(2, "a")), submit(&channel, upload(2, "a")));
        assert_eq!((twins.0.unwrap().id, twins.1.unwrap().id), (1, 1));
        assert_refused(submit(&channel, upload(3, "a")).await, Code::AlreadyExists, "request id");
        for id in [2, 3] {
            assert_eq!(submit(&channel, upload(2, "")).await.unwrap().id, id);
        }
    });
}

#[test]
fn an_upload_that_is_broken_off_makes_no_job() {
    let lab = Lab::start("");
    // Were this taken for the whole upload, a mask that never came would become a rectangle.
    let first = v1::SubmitRequest { request_id: "a".into(), ..spec(9, 9, 2, Default::default()) };
    let length = (first.encoded_len() as u32).to_be_bytes();
    let frame = [&[0][..], &length, &first.encode_to_vec()].concat();
    block_on(async {
        for reason in [Some(h2::Reason::CANCEL), Some(h2::Reason::NO_ERROR), None] {
            let socket = tokio::net::TcpStream::connect(lab.relay.address()).await.unwrap();
            let (mut client, connection) = h2::client::handshake(socket).await.unwrap();
            let connection = tokio::spawn(connection);
            let url = format!("http://{}/perix.v1.Jobs/Submit", lab.relay.address());
            let call = http::Request::post(url).header("content-type", "application/grpc");
            let (_reply, mut upload) = client.send_request(call.body(()).unwrap(), false).unwrap();
            upload.send_data(frame.clone().into(), false).unwrap();
            tokio::time::sleep(ms(200)).await;
            match reason {
                Some(reason) => upload.send_reset(reason),
                None => connection.abort(),
            }
            tokio::time::sleep(ms(200)).await;
        }
        let mask = arrays(ProblemData { mask: vec![0xf0; 11].into(), ..Default::default() });
        assert_eq!(submit(&channel(&lab, None).await, vec![first, mask]).await.unwrap().id, 1);
    });
}

#[test]
fn a_problem_and_an_attachment_larger_than_a_message_come_back() {
    let lab = Lab::start("");
    let weights: Vec<_> = (0..640_000).map(|cell| 1.0 + f64::from(cell % 97) / 3.0).collect();
    let domain = Domain::rectangle(800, 800).unwrap().with_weights(&weights).unwrap();
    let (problem, attachment) = (Problem::new(domain, 2).unwrap(), b"0123456".repeat(700_000));
    let mut options = Options::default();
    (options.method, options.generations) = (perix_core::Method::Stripes, Some(1));
    let (client, _worker) = (lab.client(), lab.worker());
    let id = client.submit(&problem, &options, "", &attachment).unwrap();
    perix_client::Waiter::new().wait(&client, id).unwrap();
    let result = client.result(id).unwrap();
    assert!(result.attachment == attachment && result.problem.domain() == problem.domain());
    assert!(result.partition == solve(problem, options).unwrap().partition);
}

#[test]
fn a_watcher_that_does_not_read_gets_the_latest_state_and_no_backlog() {
    let lab = Lab::start("");
    lab.relay.delay(ms(10));
    let (id, _worker) = (lab.detach(ENDLESS), lab.worker());
    block_on(async {
        // So small a window leaves no room for messages on their way.
        let endpoint = Endpoint::from_shared(format!("http://{}", lab.relay.address())).unwrap();
        let channel = endpoint.initial_stream_window_size(200).connect().await.unwrap();
        let request = v1::WatchRequest { id, after_generation: 0 };
        let mut updates = JobsClient::new(channel).watch(request).await.unwrap().into_inner();
        let began = lab.run("jobs --json").json()["jobs"][0]["generation"].as_u64().unwrap();
        tokio::task::block_in_place(|| {
            lab.wait_for_job(id, |job| generation(job) > began + 30 && job.seconds > 2.0)
        });
        lab.run("cancel 1").text();
        lab.relay.delay(ms(0));
        let mut jobs = Vec::new();
        while let Some(update) = updates.message().await.unwrap() {
            jobs.extend(update.job);
        }
        assert!(jobs.len() < 10 && jobs.last().unwrap().has_ended(), "{} messages", jobs.len());
    });
}

#[test]
fn reflection_describes_the_services() {
    let lab = Lab::start("");
    let questions = [
        MessageRequest::ListServices(String::new()),
        MessageRequest::FileContainingSymbol("perix.v1.Jobs.Submit".into()),
    ]
    .map(|question| ServerReflectionRequest { host: "".into(), message_request: Some(question) });
    block_on(async {
        let mut client = ServerReflectionClient::new(channel(&lab, None).await);
        let mut answers =
            client.server_reflection_info(tokio_stream::iter(questions)).await.unwrap();
        let mut next = async || format!("{:?}", answers.get_mut().message().await.unwrap());
        let services = next().await;
        assert!(services.contains("perix.v1.Jobs") && services.contains("grpc.health.v1.Health"));
        assert!(next().await.contains("FileDescriptorResponse"));
    });
}

#[test]
fn metrics_count_the_work_and_logs_can_be_json() {
    let mut lab = Lab::start("--http 127.0.0.1:0 --log-format json");
    let url = lab.coordinator.as_ref().unwrap().wait_for_line("serving http://");
    let address = url.trim_end_matches('/');
    let _worker = lab.spawn("worker --threads 3");
    lab.run(&format!("submit {SMALL} --generations 2 --name a\"b")).text();

    let (mut socket, mut page) = (std::net::TcpStream::connect(address).unwrap(), String::new());
    write!(socket, "GET /metrics HTTP/1.1\r\nHost: {address}\r\nConnection: close\r\n\r\n")
        .unwrap();
    socket.read_to_string(&mut page).unwrap();
    let tasks = lab.client().workers().unwrap()[0].tasks_done;
    for line in [
        "perix_workers 1",
        "perix_threads 3",
        "perix_jobs_ended_total{state=\"done\"} 1",
        "# TYPE perix_tasks_total counter",
        &format!("perix_tasks_total {tasks}"),
    ] {
        assert!(tasks > 0 && page.lines().any(|found| found == line), "no {line} in {page}");
    }

    let log = lab.stop_coordinator("TERM").stderr;
    let events: Vec<Value> = log.lines().map(|line| line.parse().unwrap()).collect();
    assert!(events.iter().any(|e| e["message"] == "job submitted" && e["name"] == "a\"b"));
}
