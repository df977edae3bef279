//! The faults of a plan as a whole: whom it serves, and what it says of itself.

use foldhash::HashMap;

use crate::instance::{Demand, Instance, Traffic};
use crate::plan::{Lightpath, Plan, Status};
use crate::problem::Objective;
use crate::weights::tidy;

/// The share by which two sums of the same weights or costs may differ.
const SUM_NOISE: f64 = 1e-11;

/// Each demand is served exactly as it asks, or is listed as blocked.
pub(super) fn coverage_faults(instance: &Instance, plan: &Plan) -> Vec<String> {
    let mut counts: HashMap<_, _> =
        instance.demands.iter().map(|demand| (demand.id.as_str(), [0; 3])).collect();
    let mut faults = Vec::new();
    // A route counts as often as its most repeated segment.
    let mut repeats = HashMap::default();
    for path in &plan.lightpaths {
        let repeats = repeats.entry((&path.demand, path.role(), path.segment())).or_insert(0);
        *repeats += 1;
        let count = &mut counts.entry(&path.demand).or_default()[path.role() as usize];
        *count = (*repeats).max(*count);
    }
    for blocked in &plan.blocked {
        match counts.get_mut(blocked.demand.as_str()) {
            Some(count) => count[2] += 1,
            None => faults.push(format!("blocked demand `{}` is not in the spec", blocked.demand)),
        }
    }
    for demand in &instance.demands {
        let is_served = |one: &Demand| counts[one.id.as_str()][0] > 0;
        let partner = demand.diversity.map(|own| &instance.demands[own.partner]);
        if let Some(partner) = partner.filter(|partner| is_served(demand) && !is_served(partner)) {
            let (own, other) = (&demand.id, &partner.id);
            faults.push(format!("demand `{own}` is served without `{other}`, its diverse partner"));
        }
        let fault = match (counts[demand.id.as_str()], demand.protection.is_some()) {
            ([0, 0, 1], _) if demand.is_live() => "is pinned, so it cannot be blocked",
            ([1, 0, 0], false) | ([1, 1, 0], true) | ([0, 0, 1], _) => continue,
            ([0, 0, 0], _) => "has no lightpath, and is not listed as blocked",
            ([0, 0, _], _) => "is listed as blocked more than once",
            ([_, _, blocked], _) if blocked > 0 => "is both served and blocked",
            ([0, _, _], _) => "has a backup but no working lightpath",
            ([1, 0, _], true) => "is protected, but has no backup",
            ([1, _, _], false) => "has a backup, but is not protected",
            _ => "has more than one lightpath in the same role",
        };
        faults.push(format!("demand `{}` {fault}", demand.id));
    }
    faults
}

/// What the plan says of itself agrees with its lightpaths.
pub(super) fn faults(instance: &Instance, plan: &Plan) -> Vec<String> {
    let used = plan.used_spectrum();
    let served = plan.served_count() as u32;
    let mut faults = Vec::new();
    if let Some(stated) = plan.spectrum.filter(|&stated| stated != used) {
        faults.push(format!("`spectrum` says {stated}, but the lightpaths use {used}"));
    }
    if let Some(stated) = plan.served.filter(|&stated| stated != served) {
        faults.push(format!("`served` says {stated}, but {served} demands have lightpaths"));
    }
    if let Some(stated) = plan.guard_band.filter(|&stated| stated < instance.guard_band) {
        faults.push(format!(
            "`guard_band` says {stated}, but the spec asks for {}",
            instance.guard_band
        ));
    }
    let serves_all = plan.exists() && plan.blocked.is_empty();
    if let Some(bound) = plan.lower_bound.filter(|&bound| serves_all && bound > used) {
        faults.push(format!("`lower_bound` is {bound}, above the plan's own spectrum of {used}"));
    }
    if let Some(bound) = plan.served_bound.filter(|&bound| bound < served) {
        faults.push(format!("`served_bound` is {bound}, below the {served} demands served"));
    }
    let traffic = traffic_of(instance, plan);
    let is_traffic = |stated: f64| (stated - traffic).abs() <= SUM_NOISE * traffic;
    if let Some(stated) = plan.traffic.filter(|&stated| !is_traffic(stated)) {
        faults.push(format!("`traffic` says {stated}, but the demands served weigh {traffic}"));
    }
    if let Some(bound) = plan.traffic_bound.filter(|&bound| bound < traffic && !is_traffic(bound)) {
        faults.push(format!("`traffic_bound` is {bound}, below the traffic of {traffic}"));
    }
    faults.extend(cost_faults(instance, plan));
    let (name, is_met) = if plan.objective == Some(Objective::MinCost) {
        let cost = cost_of(instance, &plan.lightpaths);
        (
            "cost_bound",
            plan.cost_bound.is_some_and(|bound| (bound - cost).abs() <= SUM_NOISE * cost),
        )
    } else if plan.blocked.is_empty() {
        ("lower_bound", plan.lower_bound == Some(used))
    } else if plan.objective == Some(Objective::MaxTraffic) {
        ("traffic_bound", plan.traffic_bound.is_some_and(is_traffic))
    } else {
        ("served_bound", plan.served_bound == Some(served))
    };
    if plan.status == Status::Optimal && !is_met {
        faults.push(format!("the plan is called optimal without a matching `{name}`"));
    }
    if !plan.exists() && !plan.lightpaths.is_empty() {
        faults.push(format!("the status is `{}`, yet the plan has lightpaths", plan.status.name()));
    }
    faults
}

/// The weight of the demands served.
pub fn traffic_of(instance: &Instance, plan: &Plan) -> f64 {
    tidy(plan.served_demands(instance).map(Demand::worth).sum())
}

/// The sum of carriers × cost.
pub fn cost_of(instance: &Instance, lightpaths: &[Lightpath]) -> f64 {
    let traffic: HashMap<_, _> =
        instance.demands.iter().map(|own| (&own.id, own.traffic)).collect();
    let cost = |path: &Lightpath| {
        let Traffic::Gbps(gbps) = *traffic.get(&path.demand)? else { return None };
        Some(instance.modulations[path.mode_in(instance)?].cost_for(gbps))
    };
    tidy(lightpaths.iter().filter_map(cost).sum())
}

fn cost_faults(instance: &Instance, plan: &Plan) -> Vec<String> {
    if plan.cost.or(plan.cost_bound).is_none() {
        return Vec::new();
    }
    let cost = cost_of(instance, &plan.lightpaths);
    let is_cost = |stated: f64| (stated - cost).abs() <= SUM_NOISE * cost;
    let mut faults = Vec::new();
    if let Some(stated) = plan.cost.filter(|&stated| !is_cost(stated)) {
        faults.push(format!("`cost` says {stated}, but the carriers cost {cost}"));
    }
    if let Some(bound) = plan.cost_bound.filter(|&bound| bound > cost && !is_cost(bound)) {
        faults.push(format!("`cost_bound` is {bound}, above the cost of {cost}"));
    }
    faults
}
