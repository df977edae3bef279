//! Saying why there is no plan.

use std::time::Instant;

use super::{Host, Loaded, quick_search};
use crate::error::{Error, ErrorKind, Result};
use crate::instance::{Disjointness, FibreId};
use crate::plan::{Findings, Plan, Status};
use crate::problem::{Objective, Problem};
use crate::routing::{Coverage, Obstacle, Pace};
use crate::score::{Bound, Score};
use crate::search::DualPrices;

const ALL_ROUTES_HINT: &str = "other routes may do better: try --paths all";
const MAX_SERVED_HINT: &str =
    "--objective max-served serves as many demands as it can, and max-traffic as much traffic";

/// Fails, naming each demand that must be served and has no candidate.
pub fn require_routes(problem: &Problem, loaded: &Loaded) -> Result<()> {
    let (instance, network) = (problem.instance, &problem.instance.network);
    let faults = problem.unroutable().filter_map(|index| {
        let (demand, obstacle) = (&instance.demands[index], *problem.listings[index].as_ref().err()?);
        let ends = format!("from `{}` to `{}`", network[demand.from].name, network[demand.to].name);
        let is_ruled = demand.rules.is_some() || demand.is_bidirectional;
        let ends = if is_ruled { format!("{ends} within its rules") } else { ends };
        let why = match obstacle {
            Obstacle::NoRoute | Obstacle::OutOfReach | Obstacle::NoSpectrum
                if let Some(own) = demand.diversity =>
            {
                let partner = &instance.demands[own.partner].id;
                format!("it or its diverse partner `{partner}` has no route in reach and in the band")
            }
            Obstacle::NoRoute => format!("there is no route {ends}"),
            Obstacle::OutOfReach => format!("every route {ends} is out of reach"),
            Obstacle::NoDisjointRoute => {
                let by_node = demand.disjointness() == Some(Disjointness::Node);
                let kind = if by_node { "node" } else { "link" };
                let risks = if network.risks.is_empty() { "" } else { " with no risk in common" };
                match demand.diversity {
                    Some(own) => {
                        let partner = &instance.demands[own.partner].id;
                        format!("it and `{partner}` have no {kind}-disjoint routes in reach{risks}")
                    }
                    None => format!("there are no two {kind}-disjoint routes in reach {ends}{risks}"),
                }
            }
            Obstacle::GaveUp => {
                let message = format!("no plan: the search for routes in reach {ends} gave up on demand `{}` (gave-up); they may exist, and can be pinned", demand.id);
                return Some((index, message));
            }
            Obstacle::NoSpectrum => {
                format!("it is wider than the band of {} slots", instance.band.slots.unwrap_or(0))
            }
        };
        Some((
            index,
            format!(
                "no plan: demand `{}` cannot be served: {why} ({})",
                demand.id,
                obstacle.name()
            ),
        ))
    });
    loaded
        .refuse(faults)
        .map_err(|error| suggest_max_served(problem, error.with_kind(ErrorKind::Plan)))
}

/// How many slots the demands would need at least, were the band endless.
pub fn unbanded_bound(problem: &Problem, deadline: Instant, host: &dyn Host) -> Option<u32> {
    if problem.settings.objective.may_block() {
        return None;
    }
    let mut instance = problem.instance.clone();
    instance.band.slots.take()?;
    let settings = problem.settings.seeking(Objective::MinSpectrum);
    let endless = Problem::for_search(&instance, settings, &|| Pace::Unhurried, &|| {
        Instant::now() > deadline
    })
    .ok()?;
    let findings = quick_search(&endless, Findings::default(), Some(deadline), host).findings;
    match findings.bound? {
        Bound::AtLeast(Score::Width(width)) => Some(width),
        _ => None,
    }
}

/// The error for a run that ends with no plan.
pub fn no_plan(problem: &Problem, plan: &Plan, prices: Option<&DualPrices>) -> Error {
    let instance = problem.instance;
    let dear = prices.into_iter().flat_map(|prices| prices.dear_resources(5)).take(8);
    let crowded: Vec<_> =
        dear.map(|fibre| instance.network.describe_fibre(FibreId(fibre))).collect();
    let crowded = if crowded.is_empty() {
        String::new()
    } else {
        format!("; the crowded links: {}", crowded.join(", "))
    };
    let routes = if problem.takes_any_route() {
        "all routes".into()
    } else {
        format!("{} candidate routes", problem.settings.paths)
    };
    let bound = plan.lower_bound.unwrap_or(0);
    // A band above the horizon holds any plan there is, so it is not the cause.
    let band = instance.band.slots.filter(|&band| band <= problem.horizon);
    let message = match (plan.status == Status::Infeasible, band) {
        _ if !problem.lists_every_route() => {
            let error = Error::plan(
                "no plan was found, and none is ruled out: a pinned route has more choices of parallel links than can be tried, or `via` nodes are too hard to link up",
            );
            return error.hint("name its `links`, or pin its `route`");
        }
        (true, Some(band)) if !problem.settings.objective.may_block() => {
            format!(
                "infeasible: the demands do not fit in the band of {band} slots; over {routes} the lower bound is {bound}{crowded}"
            )
        }
        (true, _) => format!(
            "infeasible: the pinned lightpaths clash, or leave no room, over {routes}{crowded}"
        ),
        (false, Some(band)) if problem.seeks_cost() => {
            format!("no plan was found in the band of {band} slots, and none is ruled out{crowded}")
        }
        (false, Some(band)) => {
            format!(
                "no plan was found in the band of {band} slots, and none is ruled out: the lower bound is {bound}{crowded}"
            )
        }
        (false, None) => "no plan was found, and none is ruled out".into(),
    };
    let has_more_routes =
        problem.listings.iter().flatten().any(|list| list.coverage != Coverage::Exhaustive);
    let error = Error::plan(message);
    match problem.settings.objective {
        _ if problem.takes_any_route() || !has_more_routes => suggest_max_served(problem, error),
        Objective::MinSpectrum | Objective::MinCost => {
            error.hint(format!("{ALL_ROUTES_HINT}; {MAX_SERVED_HINT}"))
        }
        _ => error.hint(ALL_ROUTES_HINT),
    }
}

fn suggest_max_served(problem: &Problem, error: Error) -> Error {
    if problem.settings.objective.may_block() { error } else { error.hint(MAX_SERVED_HINT) }
}
