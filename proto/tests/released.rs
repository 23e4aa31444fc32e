//! A program written against release 0.1.0 builds, and reads what later builds send.

use perix_proto::v1::{self, from_worker, to_worker};
use perix_proto::wire;
use tonic::{Request, Response, Status, Streaming};

/// A literal with every field, which a new one would break.
macro_rules! literals {
    ($($message:ident: $($field:ident)*;)+) => {
        #[test]
        fn struct_literals_name_every_field() {
            $(assert_eq!(v1::$message { $($field: Default::default()),* }, Default::default());)+
        }
    };
}
literals! {
    Problem: rows cols parts periodic_x periodic_y connected weight_decimals;
    ProblemData: mask weights scaled_weights shares;
    Options: method effort seed generations population time_limit_seconds;
    JobSpec: problem options name;
    SubmitRequest: spec request_id data attachment;
    Job: id spec state message progress report submitted_unix_ms ended_unix_ms seconds workers;
    Progress: generation perimeter edge_cut mean_perimeter lower_bound cut_lower_bound gap_percent
        evaluations fraction_done;
    Report: rows cols cells parts perimeter edge_cut lower_bound gap_percent cut_lower_bound optimal
        balanced min_load max_load pieces domain_pieces connected halo_cells max_part_cut
        max_neighbours guarantee generations evaluations seconds;
    Guarantee: theorem gap_percent;
    JobRequest: id;
    ListJobsRequest: before;
    ListJobsResponse: jobs next_before;
    WatchRequest: id after_generation;
    WatchResponse: job history;
    GetResultRequest: id with_input;
    GetResultResponse: job labels data attachment;
    Labels: values lengths;
    DeleteResponse: ;
    ListWorkersRequest: ;
    ListWorkersResponse: workers;
    Worker: id name address version threads running tasks_done busy_seconds connected_seconds;
    FromWorker: kind;
    ToWorker: kind;
    Hello: engine_version version name threads;
    Piece: lease job data more;
    ProblemPiece: job data problem;
    Failure: lease message;
    Goodbye: ;
}

/// Matches with no wildcard, which a new variant would break.
const _: fn(v1::Method, v1::Effort, v1::JobState, from_worker::Kind, to_worker::Kind) = {
    use from_worker::Kind::{Dropped, Failure, Goodbye, Hello, Outcome};
    use to_worker::Kind::{Forget, Problem, Revoke, Task, Welcome};
    use v1::JobState::{Cancelled, Done, Failed, Queued, Running, Unspecified};
    use v1::{Effort, Method};
    |(Method::Unspecified | Method::Auto | Method::Stripes | Method::Ga),
     (Effort::Unspecified | Effort::Fast | Effort::Normal | Effort::Best),
     (Unspecified | Queued | Running | Done | Cancelled | Failed),
     (Hello(_) | Outcome(_) | Dropped(_) | Failure(_) | Goodbye(_)),
     (Welcome(_) | Problem(_) | Task(_) | Revoke(_) | Forget(_))| {}
};

/// A service with every call, which a new one would break.
macro_rules! service {
    ($($call:ident($request:ty) -> $response:ty;)+) => {
        #[tonic::async_trait]
        impl v1::jobs_server::Jobs for Closed {
            type WatchStream = Streaming<v1::WatchResponse>;
            type GetResultStream = Streaming<v1::GetResultResponse>;
            $(async fn $call(&self, _: Request<$request>) -> Result<Response<$response>, Status> {
                Err(Status::unavailable("closed"))
            })+
        }
    };
}
struct Closed;
service! {
    submit(Streaming<v1::SubmitRequest>) -> v1::Job;
    get_job(v1::JobRequest) -> v1::Job;
    list_jobs(v1::ListJobsRequest) -> v1::ListJobsResponse;
    watch(v1::WatchRequest) -> Self::WatchStream;
    get_result(v1::GetResultRequest) -> Self::GetResultStream;
    cancel(v1::JobRequest) -> v1::Job;
    delete(v1::JobRequest) -> v1::DeleteResponse;
    list_workers(v1::ListWorkersRequest) -> v1::ListWorkersResponse;
}
const _: fn() = || drop(v1::jobs_server::JobsServer::new(Closed));

#[test]
fn a_job_with_later_fields_keeps_those_that_were_released() {
    let settings = wire::Settings { per_node: Some(2), ..Default::default() }.to_bytes();
    let job = wire::Job {
        spec: Some(wire::JobSpec { name: "bay".into(), settings, ..Default::default() }),
        report: Some(wire::Report { edge_cut: 7, work_seconds: 1.0, ..Default::default() }),
        ..Default::default()
    };
    let released = job.released();
    assert_eq!(released.name(), "bay");
    assert_eq!(released.report, Some(v1::Report { edge_cut: 7, ..Default::default() }));
}
