//! A plan with its network.

use std::path::PathBuf;

use flexgrid_rsa::{ErrorKind, Format};
use pyo3::prelude::*;

use crate::options::choice;
use crate::raised;

#[pyclass(frozen, module = "flexgrid_rsa._native")]
pub struct Outcome(pub flexgrid_rsa::Outcome);

#[pymethods]
impl Outcome {
    fn headline(&self) -> String {
        self.0.to_string()
    }

    /// Why there is no plan, or how the solver failed.
    fn failure(&self) -> Option<String> {
        self.0.failure().map(ToString::to_string)
    }

    fn has_solver_failed(&self) -> bool {
        self.0.failure().is_some_and(|failure| failure.kind() == ErrorKind::Solver)
    }

    fn to_json(&self, py: Python) -> PyResult<String> {
        self.text(py, Format::Json)
    }

    fn spec_to_json(&self, py: Python) -> String {
        py.detach(|| self.0.spec_to_json())
    }

    fn to_svg(&self, py: Python) -> PyResult<String> {
        self.text(py, Format::Svg)
    }

    fn save(&self, py: Python, path: PathBuf, format: Option<&str>) -> PyResult<()> {
        let format = format.map(choice).transpose()?;
        py.detach(|| self.0.save(path, format)).map_err(raised)
    }
}

impl Outcome {
    fn text(&self, py: Python, format: Format) -> PyResult<String> {
        let bytes = py.detach(|| self.0.render(format)).map_err(raised)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}
