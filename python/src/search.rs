//! Searches on this machine, with the GIL released and Python's signals heeded.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use perix_core::{Cancel, Memory, Options, Partition, Progress, Report, Solver};
use pyo3::exceptions::{PyBaseException, PyStopIteration, PyValueError};
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::grid::{Array, Parts, Posed, Rectangles, arrays_of, labels_of};

/// How often Python's signals are looked at.
pub(crate) const POLL: Duration = Duration::from_millis(50);

/// Python's `Search`.
#[derive(FromPyObject)]
pub(crate) struct Search {
    effort: String,
    method: String,
    time_limit: Option<f64>,
    generations: Option<u64>,
    population: Option<usize>,
    seed: Option<u64>,
}

impl Search {
    pub(crate) fn options(&self) -> PyResult<Options> {
        let duration = |seconds: f64| {
            let message = format!("time_limit is {seconds}; give seconds, such as 30 or 0.5");
            Duration::try_from_secs_f64(seconds).map_err(|_| PyValueError::new_err(message))
        };
        let mut options = Options::default();
        options.effort = self.effort.parse().or_raise()?;
        options.method = self.method.parse().or_raise()?;
        options.time_limit = self.time_limit.map(duration).transpose()?;
        options.generations = self.generations;
        options.population = self.population.unwrap_or(options.population);
        options.seed = self.seed.unwrap_or(options.seed);
        options.validate().or_raise()?;
        Ok(options)
    }
}

/// The labels, the rectangles or blocks, and the report in JSON.
pub(crate) type Counted<'py> = (Array<'py, i32>, Option<Rectangles>, String);

/// That, and the exception that ended the search early.
pub(crate) type Answer<'py> = (Counted<'py>, Option<Py<PyBaseException>>);

fn counted<'py>(py: Python<'py>, partition: &Partition, report: &Report) -> PyResult<Counted<'py>> {
    Ok((labels_of(py, partition), partition.rectangles().map(arrays_of), json(report)?))
}

/// Python's side of a running search. The first exception there cancels the search.
#[derive(Default)]
pub(crate) struct Host {
    progress: Option<Py<PyAny>>,
    raised: OnceLock<PyErr>,
    pub cancel: Cancel,
    /// Raised by a second exception, from a user who will not wait for the best answer.
    pub leave: Cancel,
}

impl Host {
    pub(crate) fn new(progress: Option<Py<PyAny>>) -> Self {
        Self { progress, ..Self::default() }
    }

    pub(crate) fn run(&self, call: impl FnOnce(Python<'_>) -> PyResult<()>) {
        // A daemon thread may still be searching while the interpreter shuts down.
        if let Some(Err(error)) = Python::try_attach(call) {
            let flag = if self.raised.set(error).is_ok() { &self.cancel } else { &self.leave };
            flag.cancel();
        }
    }

    pub(crate) fn check_signals(&self) {
        self.run(|py| py.check_signals());
    }

    pub(crate) fn report(&self, progress: &Progress) {
        if let Some(report) = self.progress.as_ref().filter(|_| !self.cancel.is_cancelled()) {
            self.run(|py| report.call1(py, (json(progress)?,)).map(drop));
        }
    }

    /// If there is no answer, the exception that stopped the search is the one to raise.
    pub(crate) fn explain(&self, py: Python<'_>, failure: PyErr) -> PyErr {
        let stopped = |raised: &&PyErr| !raised.is_instance_of::<PyStopIteration>(py);
        self.raised.get().filter(stopped).map_or(failure, |raised| raised.clone_ref(py))
    }

    pub(crate) fn answer<'py>(
        self,
        py: Python<'py>,
        partition: &Partition,
        report: &Report,
    ) -> PyResult<Answer<'py>> {
        let raised = self.raised.into_inner().map(|error| error.into_value(py));
        Ok((counted(py, partition, report)?, raised))
    }
}

fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).or_raise()
}

/// `progress` is called with each generation's progress in JSON.
#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    problem: Posed<'py>,
    search: Search,
    threads: usize,
    progress: Option<Py<PyAny>>,
) -> PyResult<Answer<'py>> {
    let (options, problem, host) = (search.options()?, problem.problem()?, Host::new(progress));
    let threads = Memory::needed(&problem, &options).fit_threads(threads).or_raise()?;
    let solution = py.detach(|| {
        // Taking the GIL from a busy thread costs milliseconds, and generations can be shorter.
        let mut polled = Instant::now();
        Solver::new()
            .threads(threads)
            .cancel_on(host.cancel.clone())
            .on_progress(|progress| host.report(progress))
            .on_wait(|| {
                if polled.elapsed() >= POLL {
                    host.check_signals();
                    polled = Instant::now();
                }
            })
            .solve(problem, options)
    });
    let solution = solution.or_raise().map_err(|failure| host.explain(py, failure))?;
    host.answer(py, &solution.partition, &solution.report)
}

/// Recounts any labels or rectangles.
#[pyfunction]
pub(crate) fn check<'py>(
    py: Python<'py>,
    problem: Posed<'py>,
    labels: Parts<'py>,
) -> PyResult<Counted<'py>> {
    let problem = problem.problem()?;
    let partition = labels.partition(&problem)?;
    let mut report = Report::default();
    report.figures = py.detach(|| perix_core::check(&problem, &partition)).or_raise()?;
    counted(py, &partition, &report)
}
