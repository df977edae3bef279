//! What limits a plan. It needs only the plan and its instance, so that a stored or imported plan is
//! explained as a new one is.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::QUICK_STEPS;
use crate::builtin::{self, Explanation};
use crate::instance::Instance;
use crate::limits;
use crate::plan::{Bottleneck, Plan};
use crate::problem::{Model, Objective, Problem, Settings};
use crate::routing::SEED_PATHS;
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
    for settings in over_candidates.into_iter().chain([over_all_routes]) {
        let problem = Problem::new(instance, settings, &|| limits.are_met()).ok()?;
        if !settings.takes_any_route() && serves_unroutable(&problem, plan) {
            continue;
        }
        match builtin::explain(&problem, plan, known, &limits) {
            Explanation::Found(bottleneck) => return Some(bottleneck),
            Explanation::PlanTakesOtherRoutes => {}
            Explanation::OutOfTime => break,
        }
    }
    None
}

/// Whether the plan serves a demand that has no candidate in the problem.
fn serves_unroutable(problem: &Problem, plan: &Plan) -> bool {
    let served: foldhash::HashSet<_> = plan.lightpaths.iter().map(|path| &path.demand).collect();
    let mut demands = problem.instance.demands.iter().zip(&problem.listings);
    demands.any(|(demand, listing)| listing.is_err() && served.contains(&demand.id))
}
