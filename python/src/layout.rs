//! Ocean models' layouts, with the GIL released and Python's signals heeded.

use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};

use perix_models::{Error, Model, Ocean, Options, Output};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::errors::{OrRaise, Raise, with_keywords};
use crate::grid::Grid;
use crate::output::{checked_size, refuse_inputs};
use crate::search::{Host, POLL};

/// Python's `LayoutRequest`.
#[derive(FromPyObject)]
pub(crate) struct Request {
    model: String,
    parts: usize,
    /// The last count, if a table is wanted.
    up_to: Option<usize>,
    /// In JSON.
    options: String,
    out: Vec<PathBuf>,
    inputs: Vec<PathBuf>,
    picture_size: Option<u64>,
}

impl Raise for Error {
    fn raise(self) -> PyErr {
        match self {
            Self::Write(error) => error.raise(),
            _ if self.is_bad_input() => PyValueError::new_err(with_keywords(&self.to_string())),
            _ => PyRuntimeError::new_err(self.to_string()),
        }
    }
}

/// Writes the files, and gives the layout or the table in JSON.
#[pyfunction]
pub(crate) fn layout(py: Python<'_>, grid: Grid<'_>, request: Request) -> PyResult<String> {
    let Request { parts, up_to, .. } = request;
    let (model, size): (Model, _) =
        (request.model.parse().or_raise()?, checked_size(request.picture_size)?);
    let options: Options = serde_json::from_str(&request.options)
        .map_err(|error| PyValueError::new_err(error.to_string()))?;
    let open = |path: &PathBuf| {
        let output =
            up_to.map_or_else(|| Output::of_layout(path, model), |_| Output::of_table(path));
        let output = output.or_raise()?;
        refuse_inputs(output.destination(), &request.inputs).map(|()| output)
    };
    let outputs = request.out.iter().map(open).collect::<PyResult<Vec<_>>>()?;
    let (domain, frame, host) = (grid.domain()?, grid.frame()?, Host::default());
    let find = || {
        let ocean = Ocean::new(&domain, &frame, options)?.cancel_on(host.cancel.clone());
        if let Some(last) = up_to {
            let table = ocean.table(model, parts..=last)?;
            outputs.iter().try_for_each(|output| output.save_table(&table))?;
            return Ok::<_, Error>(serde_json::to_string(&table));
        }
        let mut layout = ocean.layout(model, parts)?;
        layout.warnings = layout.warnings.iter().map(|it| with_keywords(it)).collect();
        outputs.iter().for_each(|output| output.name_in(&mut layout));
        outputs.iter().try_for_each(|output| output.save(&ocean, &layout, size))?;
        Ok(serde_json::to_string(&layout))
    };
    // Only the calling thread hears signals, so the search gets another.
    let found = py.detach(|| {
        std::thread::scope(|scope| {
            let (done, wait) = channel();
            std::thread::Builder::new().spawn_scoped(scope, move || done.send(find()).is_ok())?;
            loop {
                match wait.recv_timeout(POLL) {
                    Err(RecvTimeoutError::Timeout) => host.check_signals(),
                    found => return found.map_err(std::io::Error::other),
                }
            }
        })
    })?;
    let found = if host.cancel.is_cancelled() { Err(Error::Cancelled) } else { found };
    found.or_raise().map_err(|failure| host.explain(py, failure))?.or_raise()
}
