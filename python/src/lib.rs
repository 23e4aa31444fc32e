//! The native half of the Python package: plain functions over plain data.
//!
//! The public interface is in `perix/`, and `perix/_native.pyi` has these functions' types.

mod cluster;
mod errors;
mod grid;
mod input;
mod layout;
mod output;
mod search;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::cluster::{submit, wait};
    #[pymodule_export]
    use crate::grid::{check_size, scale_weights};
    #[pymodule_export]
    use crate::input::{
        active_cells, match_cells, periodic_warning, read_domain, read_labels, read_rectangles,
        read_shares, read_weights, starts_in_the_north,
    };
    #[pymodule_export]
    use crate::layout::layout;
    #[pymodule_export]
    use crate::output::{check_outputs, filled_labels, png, save};
    #[pymodule_export]
    use crate::search::{check, solve};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DEFAULT_ADDRESS: &str = perix_client::DEFAULT_ADDRESS;

    /// Runs the `perix` command, and returns its exit code.
    #[pyfunction]
    fn run_command(py: Python<'_>, args: Vec<OsString>) -> u8 {
        py.detach(|| {
            let code = perix_cli::run(args);
            // Only a Rust `main` flushes on the way out.
            let _ = std::io::stdout().flush();
            code
        })
    }
}
