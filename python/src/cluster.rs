//! Searches on a cluster.

use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;

use perix_client::{Client, Error, MAX_ATTACHMENT_BYTES, Waiter};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::grid::{GridFields, Posed, Settings};
use crate::search::{Answer, Host, POLL, Search};

/// Python's `Cluster`.
#[derive(FromPyObject)]
pub(crate) struct Cluster {
    address: String,
    key: Option<PathBuf>,
}

impl Cluster {
    fn connect(&self) -> Result<Client, Error> {
        Client::connect(&self.address, self.key.as_deref())
    }
}

/// Creates a job, and returns its number.
#[pyfunction]
pub(crate) fn submit(
    py: Python<'_>,
    cluster: Cluster,
    problem: Posed<'_>,
    search: Search,
    name: String,
    inputs: Vec<PathBuf>,
) -> PyResult<u64> {
    let (options, mut frame, problem) =
        (search.options()?, problem.grid.frame()?, problem.problem()?);
    options.validate_with(&problem).or_raise()?;
    // The frame lets `perix result` write coordinates. Those of a huge curvilinear grid do not fit.
    let mut attachment = perix_client::attachment(&frame, &inputs).or_raise()?;
    if attachment.len() > MAX_ATTACHMENT_BYTES {
        (frame.variables, frame.attributes) = Default::default();
        attachment = perix_client::attachment(&frame, &inputs).or_raise()?;
    }
    py.detach(|| {
        interruptible(move || cluster.connect()?.submit(&problem, &options, &name, &attachment))
    })
}

/// Waits for a job, and gives its grid, settings, input files and answer. `on_notice` is called with
/// a line of text whenever the job is held up.
#[pyfunction]
pub(crate) fn wait<'py>(
    py: Python<'py>,
    cluster: Cluster,
    job: u64,
    cancel_if_stopped: bool,
    progress: Option<Py<PyAny>>,
    on_notice: Py<PyAny>,
) -> PyResult<(GridFields<'py>, Settings, Vec<PathBuf>, Answer<'py>)> {
    let host = Host::new(progress);
    let result = py.detach(|| {
        let client = interruptible(move || cluster.connect())?;
        let waiter = match cancel_if_stopped {
            true => Waiter::new().cancel_on(host.cancel.clone()).leave_on(host.leave.clone()),
            false => Waiter::new().leave_on(host.cancel.clone()),
        };
        waiter
            .on_progress(|progress| host.report(progress))
            .on_notice(|notice| {
                if !notice.is_empty() {
                    host.run(|py| on_notice.call1(py, (notice,)).map(drop));
                }
            })
            .on_wait(|| host.check_signals())
            .wait(&client, job)
            .or_raise()?;
        interruptible(move || client.result(job))
    });
    let result = result.map_err(|failure| host.explain(py, failure))?;
    // Another client's attachment may be anything.
    let frame = serde_json::from_slice(&result.attachment).unwrap_or_default();
    let grid = GridFields::new(py, result.problem.domain(), &frame)?;
    let (settings, inputs) = (Settings::of(&result.problem), result.input_files(&[]));
    Ok((grid, settings, inputs, host.answer(py, &result.partition, &result.report)?))
}

/// Makes a call that may retry for a minute on a thread of its own, so that Ctrl-C can leave it.
fn interruptible<T: Send + 'static>(
    call: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (done, finished) = channel();
    thread::Builder::new().spawn(move || drop(done.send(call())))?;
    loop {
        match finished.recv_timeout(POLL) {
            Ok(outcome) => return outcome.or_raise(),
            Err(RecvTimeoutError::Timeout) => {
                Python::try_attach(|py| py.check_signals()).transpose()?;
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the client's thread panicked"));
            }
        }
    }
}
