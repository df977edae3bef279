//! `flexgrid_rsa._native`: the Rust library for Python. It passes JSON and words, and leaves
//! keywords, records and docstrings to the Python files beside it.

mod job;
mod options;
mod outcome;
mod spec;

use std::ffi::OsString;
use std::path::PathBuf;

use flexgrid_rsa::{Error, ErrorKind};
use pyo3::prelude::*;

use options::Flags;
use outcome::Outcome;

pyo3::import_exception!(flexgrid_rsa._errors, InputError);
pyo3::import_exception!(flexgrid_rsa._errors, PlanError);
pyo3::import_exception!(flexgrid_rsa._errors, SolverError);

fn raised(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Plan => PlanError::new_err(error.to_string()),
        ErrorKind::Solver => SolverError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

#[pyfunction]
fn import_solution(
    model: PathBuf,
    solution: PathBuf,
    log: Option<PathBuf>,
    flags: Flags,
    listener: &Bound<PyAny>,
) -> PyResult<Outcome> {
    let options = flags.options()?;
    job::run(listener, move |host| {
        flexgrid_rsa::import_solution_with(model, solution, log.as_deref(), &options, host)
            .map(Outcome)
    })
}

/// The `rsa` command. Returns its exit status.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| flexgrid_rsa::run_cli_with(arguments))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<spec::Spec>()?;
    module.add_class::<Outcome>()?;
    module.add_function(wrap_pyfunction!(import_solution, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
