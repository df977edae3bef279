//! Solving a spec, and importing what another solver made of its model.

use std::path::Path;
use std::time::Instant;

use super::{InputFiles, KeptPlan, Options, Outcome, Spec};
use crate::error::Result;
use crate::pipeline::{self, Host};
use crate::plan::Plan;

impl Spec {
    /// The plan, which has passed the validator. Having none is an error.
    pub fn solve(&self, options: &Options) -> Result<Plan> {
        self.solve_with(options, &())?.into_plan()
    }

    /// What `rsa solve` does. Finding no plan is no error: the outcome has the status and the bound.
    ///
    /// ```
    /// # use flexgrid_rsa::{Options, Spec, Status};
    /// let spec = Spec::from_yaml(
    ///     "{links: [{from: A, to: B}], spectrum: {slots: 4},
    ///       demands: [{from: A, to: B, slots: 3, count: 2}]}",
    /// )?;
    /// let outcome = spec.solve_with(&Options::default(), &())?;
    /// assert_eq!((outcome.plan().status, outcome.plan().lower_bound), (Status::Infeasible, Some(6)));
    /// # Ok::<(), flexgrid_rsa::Error>(())
    /// ```
    pub fn solve_with(&self, options: &Options, host: &dyn Host) -> Result<Outcome> {
        self.solve_since(Instant::now(), options, host)
    }

    /// The time limit counts from `started`.
    pub(crate) fn solve_since(
        &self,
        started: Instant,
        options: &Options,
        host: &dyn Host,
    ) -> Result<Outcome> {
        let solved = pipeline::solve(&self.loaded, &options.request()?, started, host)?;
        Ok(Outcome::new(solved, self.loaded.instance.clone(), self.inputs.clone()))
    }
}

/// Reads a solver's solution of a compiled model into a validated plan.
pub fn import_solution(model: impl AsRef<Path>, solution: impl AsRef<Path>) -> Result<Plan> {
    import_solution_with(model, solution, None, &Options::default(), &())?.into_plan()
}

/// What `rsa import-solution` does. The solver's `log` may give a bound. Of the options, only
/// `keep_routes` is used.
pub fn import_solution_with(
    model: impl AsRef<Path>,
    solution: impl AsRef<Path>,
    log: Option<&Path>,
    options: &Options,
    host: &dyn Host,
) -> Result<Outcome> {
    let (model, solution) = (model.as_ref(), solution.as_ref());
    let (instance, solved, spec_files) =
        pipeline::import(model, solution, log, options.keep_routes, host)?;
    let mut inputs = imported_files(model, solution, log);
    for file in spec_files {
        let path = file.beside(model);
        if file.is_kept_whole && file.if_changed(model).is_none() {
            inputs.kept_plans.extend(path.map(|path| KeptPlan::new(&path, true)));
        } else {
            inputs.paths.extend(path);
        }
    }
    Ok(Outcome::new(solved, instance.into(), inputs))
}

/// Those that are known before the manifest is read.
pub(crate) fn imported_files(model: &Path, solution: &Path, log: Option<&Path>) -> InputFiles {
    let compiled = pipeline::compiled_files(model);
    InputFiles::new(compiled.iter().map(AsRef::as_ref).chain([solution]).chain(log))
}
