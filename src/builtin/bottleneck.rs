//! The links whose prices make the bound, and what the bound would be with more fibres there.

use std::cmp::Reverse;

use super::encoding::Encoding;
use crate::instance::{FibreId, LinkId, Network};
use crate::plan::{self, Bottleneck, LimitingLink, Measure, Plan};
use crate::problem::{Objective, Problem};
use crate::score::{Bound, Score};
use crate::search::{self, DualPrices, Limits, LoadBound};
use crate::weights::tidy;

const MOST_LINKS: usize = 12;
/// Each bound with more fibres gets this fraction of the first bound's steps.
const WIDENED_STEPS_DIVISOR: u64 = 4;

/// The plan must keep to the problem's routes. `None` if there is no time to tell.
pub fn explain(
    problem: &Problem,
    plan: &Plan,
    known: Option<&DualPrices>,
    limits: &Limits,
) -> Option<Bottleneck> {
    let encoding = Encoding::of_fibres(problem);
    let packing = encoding.packing_problem();
    let loads = LoadBound::of(&packing, known, limits)?;
    let score = plan.score(problem);
    let measure = match (score, problem.settings.objective) {
        (Score::Width(_), _) => Measure::Slots,
        (Score::Cost(_), _) => Measure::Cost,
        (Score::Blocked(_), Objective::MaxTraffic) => Measure::Traffic,
        (Score::Blocked(_), _) => Measure::Served,
    };

    let network = &problem.instance.network;
    let mut links =
        loads.prices().map_or(Vec::new(), |prices| dearest_links(network, prices, measure));
    let fibres: Vec<_> = links.iter().flat_map(|link| &link.fibres).map(|fibre| fibre.0).collect();
    let items = search::items_that_need(&packing, &fibres, limits);
    let mut crossing: Vec<_> =
        items.into_iter().flat_map(|item| encoding.demands_of(item)).collect();
    crossing.sort_unstable();

    let limits =
        Limits { steps: limits.steps.map(|steps| steps / WIDENED_STEPS_DIVISOR), ..*limits };
    let mut runs_left = links.len() + 1;
    let mut widened = |links: &[LinkId]| {
        let limits = limits.for_share(1.0 / runs_left as f64);
        runs_left -= 1;
        let encoding = (!limits.are_met()).then(|| Encoding::with_second_fibres(problem, links))?;
        Some(value(problem, measure, loads.with_more_room(&encoding.packing_problem(), &limits)))
    };
    for link in &mut links {
        link.when_widened = widened(&[link.link]);
    }
    let mut all: Vec<_> = links.iter().map(|link| link.link).collect();
    if all.is_empty() {
        all.extend((0..network.links.len() as u32).map(LinkId));
    }
    all.sort_unstable();
    Some(Bottleneck {
        measure,
        achieved: achieved(problem, measure, plan),
        bound: value(problem, measure, loads.bound),
        is_rough: !loads.has_converged,
        paths: (!problem.takes_any_route()).then_some(problem.settings.paths),
        with_all_widened: (links.len() != 1).then(|| widened(&all)).flatten(),
        links,
        crossing,
    })
}

fn dearest_links(network: &Network, prices: &DualPrices, measure: Measure) -> Vec<LimitingLink> {
    // In a band each full fibre blocks demands of its own, and one that blocks wide demands has a low
    // price for a slot. Otherwise only the fullest cut counts, and low prices are noise.
    let divisor = if measure == Measure::Slots { 5 } else { 50 };
    let mut fibres: Vec<_> = prices.dear_resources(divisor).into_iter().map(FibreId).collect();
    let (prices, total) = (prices.firm(), prices.firm().iter().sum::<u64>());
    fibres.sort_by_key(|&fibre| (network.link_of(fibre), fibre));
    let price_of = |fibres: &[FibreId]| fibres.iter().map(|own| prices[own.index()]).sum::<u64>();
    let mut by_link: Vec<_> =
        fibres.chunk_by(|&one, &other| network.link_of(one) == network.link_of(other)).collect();
    by_link.sort_by_key(|fibres| Reverse(price_of(fibres)));
    let link = |fibres: &[FibreId]| LimitingLink {
        link: network.link_of(fibres[0]),
        fibres: fibres.to_vec(),
        price_share: price_of(fibres) as f64 / total as f64,
        when_widened: None,
    };
    by_link.into_iter().take(MOST_LINKS).map(link).collect()
}

/// The best figure that the bound leaves possible, in the spec's units.
fn value(problem: &Problem, measure: Measure, bound: Bound) -> f64 {
    let rank = f64::from(problem.scale().least_rank(bound));
    match measure {
        Measure::Slots => rank,
        Measure::Cost => tidy(rank * problem.costs.unit),
        Measure::Served | Measure::Traffic => {
            let demands = (0..problem.listings.len()).filter(|&own| problem.may_be_served(own));
            let all: f64 = demands.map(|demand| problem.value_of(demand)).sum();
            let Bound::AtLeast(Score::Blocked(weight)) = bound else { return tidy(all) };
            tidy(all - problem.weights.least_true(weight))
        }
    }
}

fn achieved(problem: &Problem, measure: Measure, plan: &Plan) -> f64 {
    match measure {
        Measure::Slots => value(problem, measure, Bound::AtLeast(plan.score(problem))),
        Measure::Cost => plan::cost_of(problem.instance, &plan.lightpaths),
        Measure::Served | Measure::Traffic => {
            let served = plan.served_demands(problem.instance);
            tidy(served.map(|demand| problem.settings.objective.value_of(demand)).sum())
        }
    }
}
