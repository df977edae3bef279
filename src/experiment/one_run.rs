//! One method on one instance, as a row of results.

use std::time::Instant;

use super::own_heuristic::{OwnHeuristic, OwnRun};
use super::records::Record;
use super::study::{Case, Method, Study};
use crate::error::{ErrorKind, Result};
use crate::formulation::Form;
use crate::pipeline::{self, External, Host, SolveRequest, Solved};
use crate::plan::Status;
use crate::problem::Model;
use crate::report::inert;
use crate::words::word;

pub fn record(study: &Study, case: &Case, method: &Method, host: &dyn Host) -> Record {
    let instance = &case.loaded.instance;
    let mut record = Record {
        instance: inert(&case.name),
        nodes: instance.network.nodes.len(),
        demands: instance.demands.len(),
        status: "error".into(),
        ..Record::default()
    };
    let host = host.interrupted();
    let started = Instant::now();
    let outcome = match *method {
        Method::Own(ref own) => run_own(own, study, case, &mut record, host),
        Method::Solver { settings, form, solver } => {
            record.model = word(&settings.model);
            record.form = form.as_ref().map(word);
            record.paths = (!settings.takes_any_route()).then_some(settings.paths);
            record.solver = word(&solver);
            // In a study, the routing model is the method R+SA.
            let keeps_routes = settings.model == Model::Routing && solver.adapter().is_some();
            let request = SolveRequest {
                settings,
                form: form.unwrap_or(Form::Tight),
                solver,
                time_limit: study.time_limit,
                threads: study.threads as usize,
                seed: study.seed.into(),
                external: External { keeps_routes, ..External::default() },
            };
            let solved = pipeline::solve(&case.loaded, &request, started, host);
            solved.map(|solved| fill_in(&mut record, solved, study, case))
        }
    };
    record.seconds = rounded(started.elapsed().as_secs_f64());
    if let Err(error) = outcome {
        record.note = inert(error.summary());
    }
    record
}

fn fill_in(record: &mut Record, solved: Solved, study: &Study, case: &Case) {
    let Solved { plan, failure, timed_out, .. } = solved;
    let has_failed = failure.as_ref().is_some_and(|error| error.kind() == ErrorKind::Solver);
    if timed_out || !has_failed {
        record.status = plan.status.name().into();
    }
    if plan.exists() {
        record.measure(&plan, &case.loaded.instance, study.objective);
    }
    record.timed_out = timed_out;
    record.lower_bound = plan.lower_bound;
    record.served_bound = plan.served_bound;
    record.traffic_bound = plan.traffic_bound;
    record.cost_bound = plan.cost_bound;
    record.solver_seconds = plan.solver.and_then(|solver| solver.seconds);
    record.note = failure.map(|error| error.summary().into()).unwrap_or_default();
}

/// Whatever its plan claims, it proves nothing.
fn run_own(
    own: &OwnHeuristic,
    study: &Study,
    case: &Case,
    record: &mut Record,
    host: &dyn Host,
) -> Result<()> {
    let instance = &case.loaded.instance;
    record.solver = inert(&own.name);
    let OwnRun { plan, seconds, fault } = own.run(study, instance, host)?;
    record.status = if plan.is_some() { Status::Feasible } else { Status::Unknown }.name().into();
    record.timed_out = seconds > study.time_limit.as_secs_f64();
    record.solver_seconds = Some(rounded(seconds));
    record.note = fault.map(|fault| inert(fault.summary())).unwrap_or_default();
    if let Some(plan) = &plan {
        record.measure(plan, instance, study.objective);
    }
    Ok(())
}

fn rounded(seconds: f64) -> f64 {
    (seconds * 1e4).round() / 1e4
}
