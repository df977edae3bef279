//! What limits a plan. It needs only the plan and its instance, so that a stored or imported plan is
//! explained as a new one is.

use std::collections::{BTreeSet, HashMap};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::QUICK_STEPS;
use crate::builtin;
use crate::instance::Instance;
use crate::limits;
use crate::plan::{self, Bottleneck, Plan};
use crate::problem::{Model, Objective, Problem, Settings};
use crate::routing::{Candidate, SEED_PATHS};
use crate::search::{DualPrices, Limits};

const TIME: Duration = Duration::from_secs(3);

/// `None` if the instance is too large to tell in a moment. The `known` prices of the run that found
/// the plan are used where a moment gives none as good.
pub fn bottleneck(
    instance: &Instance,
    plan: &Plan,
    known: Option<&DualPrices>,
) -> Option<Bottleneck> {
    // An interrupted run still gets its whole report.
    let never = AtomicBool::new(false);
    let limits = Limits {
        deadline: Some(Instant::now() + TIME),
        grace: Duration::ZERO,
        steps: Some(QUICK_STEPS),
        threads: super::core_count(),
        seed: 1,
        interrupted: &never,
    };
    let objective = match plan.objective.unwrap_or_default() {
        stated if stated.may_block() || plan.blocked.is_empty() => stated,
        _ => Objective::MaxServed,
    };
    let stated_paths = plan.paths.filter(|paths| (1..=limits::PATHS).contains(paths));
    let over_candidates = stated_paths.map(|paths| Settings::new(Model::Ilp2, paths, objective));
    let over_all_routes = Settings::new(Model::Ilp1, SEED_PATHS as u32, objective);
    let problem = |settings| Problem::new(instance, settings, &|| limits.are_met()).ok();
    let problem = match over_candidates.and_then(problem) {
        Some(listed) if keeps_to_candidates(&listed, plan) => listed,
        _ => problem(over_all_routes)?,
    };
    builtin::explain(&problem, plan, known, &limits)
}

/// A plan may have been edited since it was solved, or have kept the routes of an earlier one.
fn keeps_to_candidates(problem: &Problem, plan: &Plan) -> bool {
    let instance = problem.instance;
    let mut taken: HashMap<_, BTreeSet<_>> = HashMap::new();
    for (path, hops) in plan.lightpaths.iter().zip(plan::trace(&instance.network, &plan.lightpaths))
    {
        let hops = hops.into_iter().flatten().map(|hop| (path.role(), hop));
        taken.entry(&path.demand).or_default().extend(hops);
    }
    let hops_of = |candidate: &Candidate| -> BTreeSet<_> {
        let legs = candidate.legs.iter();
        legs.flat_map(|leg| leg.route.hops.iter().map(|&hop| (leg.role, hop))).collect()
    };
    instance.demands.iter().zip(&problem.listings).all(|(demand, listing)| {
        let listed = listing.as_deref().unwrap_or_default();
        taken.get(&demand.id).is_none_or(|hops| listed.iter().any(|own| hops_of(own) == *hops))
    })
}
