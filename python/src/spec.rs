//! A spec, and the jobs that start from one.

use std::path::PathBuf;

use flexgrid_rsa::{Input, PlanSource};
use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use serde_json::json;

use crate::options::{Flags, choice};
use crate::outcome::Outcome;
use crate::{job, raised};

#[pyclass(frozen, module = "flexgrid_rsa._native")]
pub struct Spec(flexgrid_rsa::Spec);

/// A `str` is JSON, and any other path is a file.
#[derive(FromPyObject)]
enum GivenPlan {
    Text(String),
    File(PathBuf),
}

impl GivenPlan {
    fn source(&self) -> PlanSource<'_> {
        match self {
            Self::Text(text) => PlanSource::Text(text),
            Self::File(path) => PlanSource::File(path),
        }
    }
}

#[pymethods]
impl Spec {
    #[staticmethod]
    fn read(
        files: Vec<PathBuf>,
        texts: Vec<(String, String)>,
        flags: Vec<(String, String)>,
        listener: &Bound<PyAny>,
    ) -> PyResult<Self> {
        let mut input = files.iter().fold(Input::default(), Input::file);
        for (name, text) in &texts {
            input = input.text(name, text);
        }
        for (name, value) in &flags {
            input = input.flag(&name.replace('_', "-"), value).map_err(raised)?;
        }
        job::run(listener, |host| flexgrid_rsa::Spec::read(&input, host).map(Self))
    }

    fn census(&self) -> String {
        self.0.to_string()
    }

    fn to_json(&self, py: Python) -> String {
        py.detach(|| self.0.to_json())
    }

    fn keep_plan(
        &self,
        plan: GivenPlan,
        release_changed: bool,
        listener: &Bound<PyAny>,
    ) -> PyResult<Self> {
        job::run(listener, |host| self.0.keep_plan(plan.source(), release_changed, host).map(Self))
    }

    /// An exception that stopped the run comes back beside the best plan so far.
    fn solve(
        &self,
        flags: Flags,
        listener: &Bound<PyAny>,
    ) -> PyResult<(Outcome, Option<Py<PyBaseException>>)> {
        let options = flags.options()?;
        match job::run_to_its_end(listener, |host| self.0.solve_with(&options, host))? {
            (Ok(outcome), exception) => {
                Ok((Outcome(outcome), exception.map(|own| own.into_value(listener.py()))))
            }
            (Err(error), exception) => Err(exception.unwrap_or_else(|| raised(error))),
        }
    }

    fn check(&self, py: Python, plan: GivenPlan) -> PyResult<Vec<String>> {
        let faults = py.detach(|| self.0.check(plan.source())).map_err(raised)?;
        Ok(faults.into_iter().map(|fault| fault.message).collect())
    }

    fn read_plan(&self, py: Python, plan: GivenPlan) -> PyResult<Outcome> {
        py.detach(|| self.0.read_plan(plan.source())).map(Outcome).map_err(raised)
    }

    /// As JSON.
    fn stats(
        &self,
        model: Option<&str>,
        form: Option<&str>,
        flags: Flags,
        listener: &Bound<PyAny>,
    ) -> PyResult<String> {
        let (model, form) = (model.map(choice).transpose()?, form.map(choice).transpose()?);
        let options = flags.options()?;
        let entries = job::run(listener, |host| self.0.stats(&options, model, form, host))?;
        Ok(json!(entries).to_string())
    }

    /// Returns what was written, as JSON.
    fn compile(
        &self,
        path: PathBuf,
        form: &str,
        flags: Flags,
        listener: &Bound<PyAny>,
    ) -> PyResult<String> {
        let (form, options) = (choice(form)?, flags.options()?);
        let compiled = job::run(listener, |host| self.0.compile_with(&options, form, &path, host))?;
        let written = json!({
            "file": path.to_string_lossy(),
            "manifest": compiled.manifest.to_string_lossy(),
            "start": compiled.start.as_ref().map(|start| start.to_string_lossy()),
            "model": options.model,
            "form": form,
            "size": compiled.size,
        });
        Ok(written.to_string())
    }
}
