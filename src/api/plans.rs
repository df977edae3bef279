//! Plans from any source: checking one, reporting on it, and planning around it.

use std::path::Path;

use super::{InputFiles, KeptPlan, Outcome, Spec};
use crate::error::{ErrorKind, Result};
use crate::files::Source;
use crate::pipeline::{Host, Solved};
use crate::plan::{self, Fault, Plan, StoredPlan};
use crate::report;

/// A plan that has yet to be checked. It needs only its lightpaths, each with its `demand`, `route`,
/// `first_slot` and `slots`, and where they apply its `modulation`, `role`, `segment` and `links`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum PlanSource<'a> {
    /// One that is built by hand needs a `status` of [`Feasible`](crate::Status::Feasible).
    Plan(&'a Plan),
    /// A file of JSON, YAML or CSV, or a workbook.
    File(&'a Path),
    /// JSON or YAML.
    Text(&'a str),
}

impl<'a> PlanSource<'a> {
    pub(crate) fn read(self) -> Result<Source> {
        const NAME: &str = "<plan>.json";
        match self {
            Self::Plan(plan) => Ok(Source::from_text(
                NAME,
                &report::json(&Plan { format: plan::FORMAT, ..plan.clone() }),
            )),
            Self::File(path) => StoredPlan::source(path),
            Self::Text(text) => Source::decode(NAME, text.as_bytes()),
        }
    }

    fn path(self) -> Option<&'a Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

impl Spec {
    /// The plan's faults; none if it is valid. It is an error only if it is no plan at all. A bound
    /// that the plan states must agree with its lightpaths, but is not proven again.
    pub fn check(&self, plan: PlanSource) -> Result<Vec<Fault>> {
        let instance = &self.loaded.instance;
        match StoredPlan::parse_for(plan.read()?, instance) {
            Ok(stored) => Ok(plan::validate(instance, &stored.plan)),
            Err(error) if error.kind() == ErrorKind::Plan => {
                let fault = |message| Fault { lightpath: None, message };
                Ok(error.messages_with_lines().map(fault).collect())
            }
            Err(error) => Err(error),
        }
    }

    /// The plan, ready for reports, as in `rsa report`. Its faults are an error that points at them.
    /// Its status and bounds are its own word.
    pub fn read_plan(&self, plan: PlanSource) -> Result<Outcome> {
        let instance = &self.loaded.instance;
        let stored = StoredPlan::parse_for(plan.read()?, instance)?;
        stored.refuse(&plan::validate(instance, &stored.plan))?;
        let solved = Solved {
            plan: stored.plan.completed(instance),
            failure: None,
            timed_out: false,
            prices: None,
        };
        // It has the pins of any kept plan, or it would not be valid.
        let inputs =
            InputFiles::new(self.inputs.paths.iter().map(AsRef::as_ref).chain(plan.path()))
                .keeping(self.inputs.kept_plans.clone());
        Ok(Outcome::new(solved, instance.clone(), inputs))
    }

    /// This spec with the plan's lightpaths pinned, as by `--keep-plan`. With `release_changed`, a
    /// lightpath whose demand or link has changed is freed with a warning; without, it is an error.
    pub fn keep_plan(
        &self,
        plan: PlanSource,
        release_changed: bool,
        host: &dyn Host,
    ) -> Result<Self> {
        self.clone().into_keeping(plan, release_changed, host)
    }

    /// The same without a copy of the spec.
    pub(crate) fn into_keeping(
        mut self,
        plan: PlanSource,
        release_changed: bool,
        host: &dyn Host,
    ) -> Result<Self> {
        let addition = self.loaded.keep_plan(plan.read()?, release_changed, host)?;
        let kept =
            plan.path().map(|path| KeptPlan { addition, ..KeptPlan::new(path, !release_changed) });
        Ok(Self { inputs: self.inputs.keeping(kept), ..self })
    }
}
