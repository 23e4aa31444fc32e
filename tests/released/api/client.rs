//! What `perix-client` 0.1.0 offers.

use std::fmt::{Debug, Display};
use std::path::Path;

use perix_client::{Client, Error, JobResult, Waiter, check_health};
use perix_core::{Cancel, Options, Partition, Problem, Progress, Report};
use perix_proto::{DialError, Invalid, v1};

use crate::{Plain, any};

fn client_type() {
    let _: Result<Client, Error> = Client::connect(any::<&str>(), any::<Option<&Path>>());
    let _: Result<v1::Job, Error> = Client::job(any::<&Client>(), any::<u64>());
    let _: Result<Vec<v1::Job>, Error> = Client::jobs(any::<&Client>());
    let _: Result<Vec<v1::Worker>, Error> = Client::workers(any::<&Client>());
    let _: Result<v1::Job, Error> = Client::cancel(any::<&Client>(), any::<u64>());
    let _: Result<(), Error> = Client::delete(any::<&Client>(), any::<u64>());
    let _: Result<u64, Error> = Client::submit(
        any::<&Client>(),
        any::<&Problem>(),
        any::<&Options>(),
        any::<&str>(),
        any::<&[u8]>(),
    );
    let _: Result<JobResult, Error> = Client::result(any::<&Client>(), any::<u64>());
    implements!(Client: Send + Sync + Unpin + Debug);
}

fn error_type() {
    let _ = Error::Dial(any::<DialError>());
    let _ = Error::BadRequest(any::<String>());
    let _ = Error::Refused(any::<String>());
    let _ = Error::BadAnswer(any::<Invalid>());
    let _ = Error::Interrupted(any::<u64>());
    let _ = Error::Threads(any::<std::io::Error>());
    let _: bool = Error::is_bad_input(any::<&Error>());
    implements!(Error: Send + Sync + Unpin + Debug + std::error::Error + Display + From<DialError> + From<Invalid>);
}

fn job_result_type() {
    let _: v1::Job = any::<JobResult>().job;
    let _: Problem = any::<JobResult>().problem;
    let _: Partition = any::<JobResult>().partition;
    let _: Report = any::<JobResult>().report;
    let _: Vec<u8> = any::<JobResult>().attachment;
    implements!(JobResult: Plain + Clone + Debug);
}

fn waiter_type() {
    let _: Waiter<'static> = Waiter::new();
    let _: Waiter<'static> = Waiter::cancel_on(any::<Waiter<'static>>(), any::<Cancel>());
    let _: Waiter<'static> = Waiter::leave_on(any::<Waiter<'static>>(), any::<Cancel>());
    fn call_on_progress(report: impl FnMut(&Progress) + 'static) {
        let _: Waiter<'static> = Waiter::on_progress(any::<Waiter<'static>>(), report);
    }
    fn call_on_update(report: impl FnMut(&v1::Job) + 'static) {
        let _: Waiter<'static> = Waiter::on_update(any::<Waiter<'static>>(), report);
    }
    fn call_on_notice(report: impl FnMut(&str) + 'static) {
        let _: Waiter<'static> = Waiter::on_notice(any::<Waiter<'static>>(), report);
    }
    fn call_on_wait(poll: impl FnMut() + 'static) {
        let _: Waiter<'static> = Waiter::on_wait(any::<Waiter<'static>>(), poll);
    }
    let _: Result<v1::Job, Error> =
        Waiter::wait(any::<Waiter<'static>>(), any::<&Client>(), any::<u64>());
    implements!(Waiter<'static>: Unpin + Default);
}

fn free_items() {
    let _: Result<(), Error> = check_health(any::<&str>(), any::<Option<&Path>>());
    let _: v1::Job = any::<perix_client::Job>();
    let _: v1::JobState = any::<perix_client::JobState>();
    let _: v1::Worker = any::<perix_client::Worker>();
    let _ = perix_client::DEFAULT_ADDRESS;
    let _ = perix_client::MAX_ATTACHMENT_BYTES;
}
