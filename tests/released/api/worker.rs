//! What `perix-worker` 0.1.0 offers.

use std::fmt::{Debug, Display};
use std::path::PathBuf;
use std::time::Duration;

use perix_core::Cancel;
use perix_proto::DialError;
use perix_worker::{Error, Worker};

use crate::{Plain, any};

fn error_type() {
    let _ = Error::Dial(any::<DialError>());
    let _ = Error::Refused(any::<String>());
    let _ = Error::Threads(any::<std::io::Error>());
    let _: bool = Error::is_bad_input(any::<&Error>());
    implements!(Error: Send + Sync + Unpin + Debug + std::error::Error + Display + From<DialError> + From<std::io::Error>);
}

fn worker_type() {
    fn call_new(coordinator: impl Into<String>) {
        let _: Worker = Worker::new(coordinator);
    }
    let _: Worker = Worker::key(any::<Worker>(), any::<Option<PathBuf>>());
    let _: Worker = Worker::name(any::<Worker>(), any::<Option<String>>());
    let _: Worker = Worker::threads(any::<Worker>(), any::<usize>());
    let _: Worker = Worker::idle_timeout(any::<Worker>(), any::<Option<Duration>>());
    let _: Result<(), Error> = Worker::run(any::<Worker>(), any::<&Cancel>());
    implements!(Worker: Plain + Clone + Debug);
}
