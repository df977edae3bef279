//! A spec, and the jobs that start from one.

use std::path::PathBuf;
use std::sync::Arc;

use flexgrid_rsa::{Host, Input, PlanSource};
use pyo3::exceptions::{PyBaseException, PyException};
use pyo3::prelude::*;
use serde_json::json;

use crate::options::{Flags, choice};
use crate::outcome::Outcome;
use crate::{job, raised};

#[pyclass(frozen, module = "flexgrid_rsa._native")]
pub struct Spec(Arc<flexgrid_rsa::Spec>);

impl From<flexgrid_rsa::Spec> for Spec {
    fn from(spec: flexgrid_rsa::Spec) -> Self {
        Self(spec.into())
    }
}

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
        job::run(listener, move |host| flexgrid_rsa::Spec::read(&input, host).map(Self::from))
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
        let spec = self.0.clone();
        job::run(listener, move |host| {
            spec.keep_plan(plan.source(), release_changed, host).map(Self::from)
        })
    }

    /// An exception that stopped the run comes back beside the best plan so far.
    fn solve(
        &self,
        flags: Flags,
        listener: &Bound<PyAny>,
    ) -> PyResult<(Outcome, Option<Py<PyBaseException>>)> {
        let options = flags.options()?;
        let spec = self.0.clone();
        match job::run_to_its_end(listener, move |host| spec.solve_with(&options, host))? {
            (Ok(outcome), exception) => {
                Ok((Outcome(outcome), exception.map(|own| own.into_value(listener.py()))))
            }
            // Ctrl-C and an exit go before the run's own error, and a wish to stop does not.
            (Err(error), exception) => Err(exception
                .filter(|own| !own.is_instance_of::<PyException>(listener.py()))
                .unwrap_or_else(|| raised(error))),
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
        let spec = self.0.clone();
        let entries = job::run(listener, move |host| spec.stats(&options, model, form, host))?;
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
        let (spec, model, output) = (self.0.clone(), options.model, path.clone());
        let compile = move |host: &dyn Host| spec.compile_with(&options, form, output, host);
        let (compiled, exception) = job::run_to_its_end(listener, compile)?;
        let compiled = exception.map_or_else(|| compiled.map_err(raised), Err)?;
        let written = json!({
            "file": path.to_string_lossy(),
            "manifest": compiled.manifest.to_string_lossy(),
            "start": compiled.start.as_ref().map(|start| start.to_string_lossy()),
            "model": model,
            "form": form,
            "size": compiled.size,
        });
        Ok(written.to_string())
    }
}
