//! A plan together with its network, which is what reports need.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::InputFiles;
use crate::error::{Error, Result};
use crate::files::Pending;
use crate::instance::Instance;
use crate::pipeline::{self, Solved};
use crate::plan::Plan;
use crate::report::{self, Format};
use crate::search::DualPrices;
use crate::spec::write;

/// What came of a run: a validated plan, or the proof or the failure that stands in for one.
#[derive(Clone)]
pub struct Outcome {
    plan: Plan,
    failure: Option<Error>,
    instance: Arc<Instance>,
    prices: Option<DualPrices>,
    pub(crate) inputs: InputFiles,
}

impl Outcome {
    pub(super) fn new(solved: Solved, instance: Arc<Instance>, inputs: InputFiles) -> Self {
        Self { plan: solved.plan, failure: solved.failure, instance, prices: solved.prices, inputs }
    }

    /// Where no plan was found, this has no lightpaths, but still its status and any bound.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Why there is no plan. An external solver that failed may also have left one.
    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    /// The spec that the plan is for, as JSON. An imported plan has it from the model's manifest.
    pub fn spec_to_json(&self) -> String {
        serde_json::Value::Object(write::document(&self.instance)).to_string()
    }

    pub(super) fn into_plan(self) -> Result<Plan> {
        self.failure.map_or(Ok(self.plan), Err)
    }

    /// The bytes of a report. Where no plan was found, there is only [`Format::Json`].
    pub fn render(&self, format: Format) -> Result<Vec<u8>> {
        if format != Format::Json {
            self.require_plan()?;
        }
        let bottleneck = || pipeline::bottleneck(&self.instance, &self.plan, self.prices.as_ref());
        format.render(&self.instance, &self.plan, bottleneck)
    }

    /// Writes a report, whole or not at all. With no `format`, the path's extension names it.
    pub fn save(&self, path: impl AsRef<Path>, format: Option<Format>) -> Result<()> {
        let path = path.as_ref();
        let format = format.map_or_else(|| Format::of_file(path), Ok)?;
        self.require_plan()?;
        self.inputs.check_reports(&[(path, format)])?;
        let bytes = self.render(format)?;
        Pending::new(path, |out| out.write_all(&bytes))?.commit()
    }

    fn require_plan(&self) -> Result<()> {
        let status = self.plan.status.name();
        let missing =
            || Error::plan(format!("there is no plan to write: the status is `{status}`"));
        self.plan.exists().then_some(()).ok_or_else(missing)
    }
}

/// One line, such as "40 demands in 153 slots: optimal over 3 candidate routes".
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.failure {
            _ if self.plan.exists() => f.write_str(&report::headline(&self.plan)),
            Some(failure) => f.write_str(failure.summary()),
            None => write!(f, "no plan: {}", self.plan.status.name()),
        }
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Outcome({self})")
    }
}
