//! What `perix-proto` 0.1.0 offers.

use std::any::Any;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::time::Duration;

use perix_core::{Options, Partition, Problem, Progress, Report};
use perix_proto::{
    DEFAULT_ADDRESS, DESCRIPTORS, DialError, Invalid, Key, KeyError, MAX_ATTACHMENT_BYTES,
    MAX_THREADS, PIECE_BYTES, ProblemReader, Role, Target, VERSION, backoff, decode_labels,
    decode_problem, encode_labels, encode_problem, is_transient, panic_text, pieces, plain_text,
    slices, v1,
};

use crate::{Plain, any};

fn v1_from_worker_kind_type() {
    let _ = v1::from_worker::Kind::Hello(any::<v1::Hello>());
    let _ = v1::from_worker::Kind::Outcome(any::<v1::Piece>());
    let _ = v1::from_worker::Kind::Dropped(any::<u64>());
    let _ = v1::from_worker::Kind::Failure(any::<v1::Failure>());
    let _ = v1::from_worker::Kind::Goodbye(any::<v1::Goodbye>());
    let (v1::from_worker::Kind::Hello(..)
    | v1::from_worker::Kind::Outcome(..)
    | v1::from_worker::Kind::Dropped(..)
    | v1::from_worker::Kind::Failure(..)
    | v1::from_worker::Kind::Goodbye(..)) = any();
    let _: usize = v1::from_worker::Kind::encoded_len(any::<&v1::from_worker::Kind>());
    implements!(v1::from_worker::Kind: Plain + Clone + PartialEq + Eq + Hash + Debug);
}

fn v1_to_worker_kind_type() {
    let _ = v1::to_worker::Kind::Welcome(any::<u64>());
    let _ = v1::to_worker::Kind::Problem(any::<v1::ProblemPiece>());
    let _ = v1::to_worker::Kind::Task(any::<v1::Piece>());
    let _ = v1::to_worker::Kind::Revoke(any::<u64>());
    let _ = v1::to_worker::Kind::Forget(any::<u64>());
    let (v1::to_worker::Kind::Welcome(..)
    | v1::to_worker::Kind::Problem(..)
    | v1::to_worker::Kind::Task(..)
    | v1::to_worker::Kind::Revoke(..)
    | v1::to_worker::Kind::Forget(..)) = any();
    let _: usize = v1::to_worker::Kind::encoded_len(any::<&v1::to_worker::Kind>());
    implements!(v1::to_worker::Kind: Plain + Clone + PartialEq + Eq + Hash + Debug);
}

fn v1_problem_type() {
    let _ = v1::Problem {
        rows: any::<u64>(),
        cols: any::<u64>(),
        parts: any::<u64>(),
        periodic_x: any::<bool>(),
        periodic_y: any::<bool>(),
        connected: any::<bool>(),
        weight_decimals: any::<u32>(),
    };
    implements!(v1::Problem: Plain + Clone + Copy + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_problem_data_type() {
    let _ = v1::ProblemData {
        mask: any::<bytes::Bytes>(),
        weights: any::<Vec<f64>>(),
        scaled_weights: any::<Vec<u64>>(),
        shares: any::<Vec<f64>>(),
    };
    implements!(v1::ProblemData: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_options_type() {
    let _ = v1::Options {
        method: any::<i32>(),
        effort: any::<i32>(),
        seed: any::<Option<u64>>(),
        generations: any::<Option<u64>>(),
        population: any::<Option<u64>>(),
        time_limit_seconds: any::<Option<f64>>(),
    };
    let _: v1::Method = v1::Options::method(any::<&v1::Options>());
    let _: () = v1::Options::set_method(any::<&mut v1::Options>(), any::<v1::Method>());
    let _: v1::Effort = v1::Options::effort(any::<&v1::Options>());
    let _: () = v1::Options::set_effort(any::<&mut v1::Options>(), any::<v1::Effort>());
    let _: u64 = v1::Options::seed(any::<&v1::Options>());
    let _: u64 = v1::Options::generations(any::<&v1::Options>());
    let _: u64 = v1::Options::population(any::<&v1::Options>());
    let _: f64 = v1::Options::time_limit_seconds(any::<&v1::Options>());
    implements!(Options: TryFrom<v1::Options>);
    implements!(v1::Options: Plain + From<&'static Options> + Clone + Copy + PartialEq + prost::Message + Default + Debug);
}

fn v1_job_spec_type() {
    let _ = v1::JobSpec {
        problem: any::<Option<v1::Problem>>(),
        options: any::<Option<v1::Options>>(),
        name: any::<String>(),
    };
    implements!(v1::JobSpec: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_submit_request_type() {
    let _ = v1::SubmitRequest {
        spec: any::<Option<v1::JobSpec>>(),
        request_id: any::<String>(),
        data: any::<Option<v1::ProblemData>>(),
        attachment: any::<bytes::Bytes>(),
    };
    implements!(v1::SubmitRequest: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_job_type() {
    let _ = v1::Job {
        id: any::<u64>(),
        spec: any::<Option<v1::JobSpec>>(),
        state: any::<i32>(),
        message: any::<String>(),
        progress: any::<Option<v1::Progress>>(),
        report: any::<Option<v1::Report>>(),
        submitted_unix_ms: any::<u64>(),
        ended_unix_ms: any::<u64>(),
        seconds: any::<f64>(),
        workers: any::<u32>(),
    };
    let _: bool = v1::Job::has_ended(any::<&v1::Job>());
    let _: String = v1::Job::state_name(any::<&v1::Job>());
    let _: &str = v1::Job::name(any::<&v1::Job>());
    let _: v1::Problem = v1::Job::problem(any::<&v1::Job>());
    let _: v1::Options = v1::Job::options(any::<&v1::Job>());
    let _: v1::JobState = v1::Job::state(any::<&v1::Job>());
    let _: () = v1::Job::set_state(any::<&mut v1::Job>(), any::<v1::JobState>());
    implements!(v1::Job: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_progress_type() {
    let _ = v1::Progress {
        generation: any::<u64>(),
        perimeter: any::<Option<u64>>(),
        edge_cut: any::<Option<u64>>(),
        mean_perimeter: any::<Option<f64>>(),
        lower_bound: any::<u64>(),
        cut_lower_bound: any::<u64>(),
        gap_percent: any::<Option<f64>>(),
        evaluations: any::<u64>(),
        fraction_done: any::<Option<f64>>(),
    };
    let _: u64 = v1::Progress::perimeter(any::<&v1::Progress>());
    let _: u64 = v1::Progress::edge_cut(any::<&v1::Progress>());
    let _: f64 = v1::Progress::mean_perimeter(any::<&v1::Progress>());
    let _: f64 = v1::Progress::gap_percent(any::<&v1::Progress>());
    let _: f64 = v1::Progress::fraction_done(any::<&v1::Progress>());
    implements!(Progress: From<&'static v1::Progress>);
    implements!(v1::Progress: Plain + From<&'static Progress> + Clone + Copy + PartialEq + prost::Message + Default + Debug);
}

fn v1_report_type() {
    let _ = v1::Report {
        rows: any::<u64>(),
        cols: any::<u64>(),
        cells: any::<u64>(),
        parts: any::<u64>(),
        perimeter: any::<u64>(),
        edge_cut: any::<u64>(),
        lower_bound: any::<u64>(),
        gap_percent: any::<f64>(),
        cut_lower_bound: any::<u64>(),
        optimal: any::<bool>(),
        balanced: any::<bool>(),
        min_load: any::<f64>(),
        max_load: any::<f64>(),
        pieces: any::<u64>(),
        domain_pieces: any::<u64>(),
        connected: any::<bool>(),
        halo_cells: any::<u64>(),
        max_part_cut: any::<u64>(),
        max_neighbours: any::<u64>(),
        guarantee: any::<Option<v1::Guarantee>>(),
        generations: any::<u64>(),
        evaluations: any::<u64>(),
        seconds: any::<f64>(),
    };
    implements!(Report: TryFrom<&'static v1::Report>);
    implements!(v1::Report: Plain + TryFrom<&'static Report> + Clone + Copy + PartialEq + prost::Message + Default + Debug + serde::Serialize + serde::de::DeserializeOwned);
}

fn v1_guarantee_type() {
    let _ = v1::Guarantee { theorem: any::<u32>(), gap_percent: any::<f64>() };
    implements!(v1::Guarantee: Plain + Clone + Copy + PartialEq + prost::Message + Default + Debug + serde::Serialize + serde::de::DeserializeOwned);
}

fn v1_job_request_type() {
    let _ = v1::JobRequest { id: any::<u64>() };
    implements!(v1::JobRequest: Plain + Clone + Copy + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_list_jobs_request_type() {
    let _ = v1::ListJobsRequest { before: any::<u64>() };
    implements!(v1::ListJobsRequest: Plain + Clone + Copy + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_list_jobs_response_type() {
    let _ = v1::ListJobsResponse { jobs: any::<Vec<v1::Job>>(), next_before: any::<u64>() };
    implements!(v1::ListJobsResponse: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_watch_request_type() {
    let _ = v1::WatchRequest { id: any::<u64>(), after_generation: any::<u64>() };
    implements!(v1::WatchRequest: Plain + Clone + Copy + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_watch_response_type() {
    let _ =
        v1::WatchResponse { job: any::<Option<v1::Job>>(), history: any::<Vec<v1::Progress>>() };
    implements!(v1::WatchResponse: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_get_result_request_type() {
    let _ = v1::GetResultRequest { id: any::<u64>(), with_input: any::<bool>() };
    implements!(v1::GetResultRequest: Plain + Clone + Copy + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_get_result_response_type() {
    let _ = v1::GetResultResponse {
        job: any::<Option<v1::Job>>(),
        labels: any::<Option<v1::Labels>>(),
        data: any::<Option<v1::ProblemData>>(),
        attachment: any::<bytes::Bytes>(),
    };
    implements!(v1::GetResultResponse: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_labels_type() {
    let _ = v1::Labels { values: any::<Vec<i32>>(), lengths: any::<Vec<u32>>() };
    implements!(v1::Labels: Plain + Clone + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_delete_response_type() {
    let _ = v1::DeleteResponse {};
    implements!(v1::DeleteResponse: Plain + Clone + Copy + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_list_workers_request_type() {
    let _ = v1::ListWorkersRequest {};
    implements!(v1::ListWorkersRequest: Plain + Clone + Copy + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_list_workers_response_type() {
    let _ = v1::ListWorkersResponse { workers: any::<Vec<v1::Worker>>() };
    implements!(v1::ListWorkersResponse: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_worker_type() {
    let _ = v1::Worker {
        id: any::<u64>(),
        name: any::<String>(),
        address: any::<String>(),
        version: any::<String>(),
        threads: any::<u32>(),
        running: any::<u32>(),
        tasks_done: any::<u64>(),
        busy_seconds: any::<f64>(),
        connected_seconds: any::<f64>(),
    };
    implements!(v1::Worker: Plain + Clone + PartialEq + prost::Message + Default + Debug);
}

fn v1_method_type() {
    const _: () = assert!(v1::Method::Unspecified as i32 == 0);
    const _: () = assert!(v1::Method::Auto as i32 == 1);
    const _: () = assert!(v1::Method::Stripes as i32 == 2);
    const _: () = assert!(v1::Method::Ga as i32 == 3);
    let (v1::Method::Unspecified | v1::Method::Auto | v1::Method::Stripes | v1::Method::Ga) = any();
    let _: bool = v1::Method::is_valid(any::<i32>());
    let _: Option<v1::Method> = v1::Method::from_i32(any::<i32>());
    let _: &'static str = v1::Method::as_str_name(any::<&v1::Method>());
    let _: Option<v1::Method> = v1::Method::from_str_name(any::<&str>());
    implements!(i32: From<v1::Method>);
    implements!(v1::Method: Plain + Clone + Copy + Debug + PartialEq + Eq + Hash + PartialOrd + Ord + Default + TryFrom<i32>);
}

fn v1_effort_type() {
    const _: () = assert!(v1::Effort::Unspecified as i32 == 0);
    const _: () = assert!(v1::Effort::Fast as i32 == 1);
    const _: () = assert!(v1::Effort::Normal as i32 == 2);
    const _: () = assert!(v1::Effort::Best as i32 == 3);
    let (v1::Effort::Unspecified | v1::Effort::Fast | v1::Effort::Normal | v1::Effort::Best) =
        any();
    let _: bool = v1::Effort::is_valid(any::<i32>());
    let _: Option<v1::Effort> = v1::Effort::from_i32(any::<i32>());
    let _: &'static str = v1::Effort::as_str_name(any::<&v1::Effort>());
    let _: Option<v1::Effort> = v1::Effort::from_str_name(any::<&str>());
    implements!(i32: From<v1::Effort>);
    implements!(v1::Effort: Plain + Clone + Copy + Debug + PartialEq + Eq + Hash + PartialOrd + Ord + Default + TryFrom<i32>);
}

fn v1_job_state_type() {
    const _: () = assert!(v1::JobState::Unspecified as i32 == 0);
    const _: () = assert!(v1::JobState::Queued as i32 == 1);
    const _: () = assert!(v1::JobState::Running as i32 == 2);
    const _: () = assert!(v1::JobState::Done as i32 == 3);
    const _: () = assert!(v1::JobState::Cancelled as i32 == 4);
    const _: () = assert!(v1::JobState::Failed as i32 == 5);
    let (v1::JobState::Unspecified
    | v1::JobState::Queued
    | v1::JobState::Running
    | v1::JobState::Done
    | v1::JobState::Cancelled
    | v1::JobState::Failed) = any();
    let _: bool = v1::JobState::is_valid(any::<i32>());
    let _: Option<v1::JobState> = v1::JobState::from_i32(any::<i32>());
    let _: &'static str = v1::JobState::as_str_name(any::<&v1::JobState>());
    let _: Option<v1::JobState> = v1::JobState::from_str_name(any::<&str>());
    implements!(i32: From<v1::JobState>);
    implements!(v1::JobState: Plain + Clone + Copy + Debug + PartialEq + Eq + Hash + PartialOrd + Ord + Default + TryFrom<i32>);
}

fn v1_from_worker_type() {
    let _ = v1::FromWorker { kind: any::<Option<v1::from_worker::Kind>>() };
    implements!(v1::FromWorker: Plain + Clone + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_to_worker_type() {
    let _ = v1::ToWorker { kind: any::<Option<v1::to_worker::Kind>>() };
    implements!(v1::ToWorker: Plain + Clone + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_hello_type() {
    let _ = v1::Hello {
        engine_version: any::<u32>(),
        version: any::<String>(),
        name: any::<String>(),
        threads: any::<u32>(),
    };
    implements!(v1::Hello: Plain + Clone + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_piece_type() {
    let _ = v1::Piece {
        lease: any::<u64>(),
        job: any::<u64>(),
        data: any::<bytes::Bytes>(),
        more: any::<bool>(),
    };
    implements!(v1::Piece: Plain + Clone + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_problem_piece_type() {
    let _ = v1::ProblemPiece {
        job: any::<u64>(),
        data: any::<bytes::Bytes>(),
        problem: any::<Option<v1::Problem>>(),
    };
    implements!(v1::ProblemPiece: Plain + Clone + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_failure_type() {
    let _ = v1::Failure { lease: any::<u64>(), message: any::<String>() };
    implements!(v1::Failure: Plain + Clone + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn v1_goodbye_type() {
    let _ = v1::Goodbye {};
    implements!(v1::Goodbye: Plain + Clone + Copy + PartialEq + Eq + Hash + prost::Message + Default + Debug);
}

fn dial_error_type() {
    let _ = DialError::BadAddress(any::<String>());
    let _ = DialError::Key(any::<KeyError>());
    let _ = DialError::ForeignKey(any::<String>());
    let _ = DialError::Unencrypted(any::<String>());
    let _ = DialError::Unreachable { address: any::<String>(), cause: any::<String>() };
    implements!(DialError: Send + Sync + Unpin + Debug + std::error::Error + Display + From<KeyError>);
}

fn target_type() {
    let _: Result<Target, DialError> = Target::new(any::<&str>(), any::<Option<&Key>>());
    let _: &str = Target::address(any::<&Target>());
    async fn call_connect() {
        let _: Result<tonic::transport::Channel, DialError> =
            Target::connect(any::<&Target>()).await;
    }
    let _: DialError = Target::explain(any::<&Target>(), any::<&dyn std::error::Error>());
    implements!(Target: Send + Sync + Unpin + Clone + Debug);
}

fn key_type() {
    let _: Result<Key, KeyError> = Key::read(any::<&Path>());
    let _: Result<Key, KeyError> = Key::expect(any::<Key>(), any::<Role>());
    let _: KeyError = Key::damaged(any::<&Key>());
    let _: tonic::transport::ServerTlsConfig = Key::server_tls(any::<&Key>());
    let _: tonic::transport::ClientTlsConfig = Key::client_tls(any::<&Key>());
    implements!(Key: Plain + Clone);
}

fn key_error_type() {
    let _ = KeyError::Unreadable { path: any::<PathBuf>(), cause: any::<std::io::Error>() };
    let _ = KeyError::NotAKey(any::<PathBuf>());
    let _ =
        KeyError::WrongRole { path: any::<PathBuf>(), found: any::<Role>(), needed: any::<Role>() };
    implements!(DialError: From<KeyError>);
    implements!(KeyError: Send + Sync + Unpin + Debug + std::error::Error + Display);
}

fn role_type() {
    let _ = Role::Coordinator;
    let _ = Role::Worker;
    let _ = Role::Client;
    const _: &[Role] = Role::ALL;
    let _: String = Role::certificate_name(any::<Role>());
    let _: Option<Role> = Role::of(any());
    implements!(Role: Plain + Clone + Copy + Debug + PartialEq + Eq + Display);
}

fn problem_reader_type() {
    let _: Result<ProblemReader, Invalid> = ProblemReader::new(any::<v1::Problem>());
    let _: usize = ProblemReader::size(any::<&ProblemReader>());
    let _: Result<(), Invalid> =
        ProblemReader::push(any::<&mut ProblemReader>(), any::<v1::ProblemData>());
    let _: Result<Problem, Invalid> = ProblemReader::finish(any::<ProblemReader>());
    implements!(ProblemReader: Plain + Debug);
}

fn invalid_type() {
    let _ = Invalid::Problem(any::<perix_core::Error>());
    let _ = Invalid::Message(any::<String>());
    implements!(tonic::Status: From<Invalid>);
    implements!(Invalid: Plain + Clone + Debug + PartialEq + std::error::Error + Display + From<perix_core::Error>);
}

fn free_items() {
    use perix_proto::v1::jobs_client::JobsClient as _;
    use perix_proto::v1::jobs_server::Jobs as _;
    use perix_proto::v1::jobs_server::JobsServer as _;
    use perix_proto::v1::jobs_server::SERVICE_NAME as _;
    use perix_proto::v1::workers_client::WorkersClient as _;
    use perix_proto::v1::workers_server::SERVICE_NAME as _;
    use perix_proto::v1::workers_server::Workers as _;
    use perix_proto::v1::workers_server::WorkersServer as _;
    const _: &str = DEFAULT_ADDRESS;
    let _: Duration = backoff(any::<u32>());
    let _: bool = is_transient(any::<&tonic::Status>());
    let _: Result<Partition, Invalid> = decode_labels(any::<&Problem>(), any::<&[v1::Labels]>());
    let _: Vec<v1::Labels> = encode_labels(any::<&Partition>());
    const _: usize = PIECE_BYTES;
    fn call_pieces() -> impl Iterator<Item = v1::Piece> {
        pieces(any::<u64>(), any::<u64>(), any::<bytes::Bytes>())
    }
    fn call_slices() -> impl Iterator<Item = bytes::Bytes> {
        slices(any::<bytes::Bytes>())
    }
    let _: Result<Problem, Invalid> =
        decode_problem(any::<v1::Problem>(), any::<&[bytes::Bytes]>());
    fn call_encode_problem() -> (v1::Problem, impl Iterator<Item = v1::ProblemData>) {
        encode_problem(any::<&Problem>())
    }
    let _: String = panic_text(any::<Box<dyn Any + Send>>());
    let _: String = plain_text(any::<&str>(), any::<usize>());
    const _: &[u8] = DESCRIPTORS;
    const _: &str = VERSION;
    const _: usize = MAX_THREADS;
    const _: usize = MAX_ATTACHMENT_BYTES;
}
