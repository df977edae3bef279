//! A solver's files to findings, believing no more than can be checked.

use std::path::Path;

use super::answer::{GivenModel, Runner};
use super::claim::{self, Claim};
use super::model_file::ModelFile;
use super::{Host, Solved, evidence, require_routing_model};
use crate::error::{Error, Result};
use crate::export::{SpecFile, StoredManifest};
use crate::files::Source;
use crate::instance::Instance;
use crate::limits;
use crate::plan::{Findings, SolverReport};
use crate::problem::Problem;
use crate::solver::{self, Log, Stop};

/// Also gives the files that the model was compiled from.
pub fn import(
    model: &Path,
    solution: &Path,
    log: Option<&Path>,
    keeps_routes: bool,
    host: &dyn Host,
) -> Result<(Instance, Solved, Vec<SpecFile>)> {
    let StoredManifest { manifest, instance, listings } = StoredManifest::read_beside(model)?;
    if keeps_routes {
        require_routing_model(manifest.model.settings.model)?;
    }
    for path in manifest.spec_files.iter().filter_map(|file| file.if_changed(model)) {
        host.warn(&format!(
            "`{path}` has changed since the model was compiled; the plan is for the spec as it was"
        ));
    }
    let problem = &Problem::with_listings(&instance, manifest.model.settings, listings);
    let source = Source::read(solution, limits::DERIVED_BYTES)?;
    let log = log
        .map(|path| Source::read(path, limits::DERIVED_BYTES))
        .transpose()?
        .map(|log| Log::read(&log.text));
    let mut file = solver::read_solution(&source)?;
    let given = GivenModel::new(problem, &manifest, keeps_routes, |formulation, columns| {
        ModelFile::inspect(model, formulation, columns, manifest.syntax)
    });
    let answer = given.answer(&mut file, &source, log.as_ref(), Runner::User, None, host)?;
    if let Some(moves) = &answer.moves {
        host.warn(moves);
    }
    if log.is_some_and(|log| log.bound.is_none()) && file.stop != Stop::Proven {
        host.warn("the log gives no bound");
    }

    let own = claim::second_opinion(problem, answer.best.as_ref(), None, host)?;
    let own_score = own.findings.score(problem);
    let mut claim = answer.claim.filter(|claim| Some(claim.bound) > own.findings.bound);
    if let Some(doubt) = &answer.doubt {
        claim.take().inspect(|claim| claim.ignore(doubt, host));
    }
    let claim = Claim::unless_disproved(claim, own_score, host);
    let mut findings = Findings { best: answer.best, bound: own.findings.bound };
    let bound_by = claim.and_then(|claim| claim.add_to(&mut findings, problem));
    let report = SolverReport {
        name: file.solver.to_owned(),
        status: file.raw_status.clone(),
        seconds: None,
    };
    let plan = findings.to_plan(problem, report, bound_by)?;
    let failure = findings.best.is_none().then(|| {
        let said = format!("`{}` holds no solution: the solver's status is `{}`", source.name, file.raw_status);
        match (file.stop, own_score) {
            _ if file.values.is_some() && findings.is_settled(problem) => evidence::no_plan(problem, &plan, own.prices.as_ref()),
            _ if file.values.is_some() => Error::plan("no slots were found for the solver's routes"),
            (Stop::Infeasible, Some(_)) => Error::plan(format!("{said}, meaning infeasible"))
                .hint("this model does have a solution, so the file is of another model or the solver erred"),
            _ if findings.is_settled(problem) => Error::plan(said).and(evidence::no_plan(problem, &plan, own.prices.as_ref())),
            (Stop::Infeasible, None) => Error::plan(format!("{said}, meaning infeasible")),
            _ => Error::plan(said).hint("give the solver more time, or compile with --form tight and --start"),
        }
    });
    Ok((instance, Solved { plan, failure, timed_out: false, prices: None }, manifest.spec_files))
}
