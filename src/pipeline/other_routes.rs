//! Whether a plan over candidates might be beaten on other routes.

use std::time::{Duration, Instant};

use super::Host;
use crate::builtin;
use crate::instance::Instance;
use crate::plan::Plan;
use crate::problem::{Model, Problem, Settings};
use crate::search::Limits;

/// The look at all routes gives up after these, and then they may do better.
const STEPS: u64 = 15_000_000;
const TIME: Duration = Duration::from_millis(400);
const MOST_DEMANDS: usize = 5_000;

/// False if the plan is over all routes, or a short search proves that none would do better.
pub fn other_routes_may_do_better(
    instance: &Instance,
    settings: Settings,
    plan: &Plan,
    host: &dyn Host,
) -> bool {
    if settings.takes_any_route() || !plan.exists() {
        return false;
    }
    let deadline = Instant::now() + TIME;
    let give_up = || instance.demands.len() > MOST_DEMANDS || Instant::now() > deadline;
    let any_route = Settings::new(Model::Ilp1, settings.paths, settings.objective);
    let Ok(problem) = Problem::new(instance, any_route, &give_up) else {
        return true;
    };
    let limits = Limits {
        deadline: Some(deadline),
        grace: Duration::ZERO,
        steps: Some(STEPS),
        threads: 1,
        seed: 1,
        interrupted: host.interrupted(),
    };
    !builtin::proves_unbeatable(&problem, plan.score(&problem), &limits)
}
