//! Checks a plan against the instance alone. It sees names, as a user would, and shares nothing
//! with the models or the search.

mod claims;
mod clashes;
mod lightpath;
mod route;
mod trace;

pub use claims::{cost_of, traffic_of};
pub use trace::trace;

use foldhash::HashMap;

use super::{Lightpath, Plan};
use crate::instance::Instance;
use trace::{Traced, whole_routes};

/// A rule that a plan breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The position in the plan of the lightpath at fault, where that is known.
    pub lightpath: Option<usize>,
    /// What is wrong, in words.
    pub message: String,
}

/// Every fault of the plan; none if it is valid.
pub fn validate(instance: &Instance, plan: &Plan) -> Vec<Fault> {
    let mut faults = faults_of(instance, &plan.lightpaths, true);
    let whole =
        claims::coverage_faults(instance, plan).into_iter().chain(claims::faults(instance, plan));
    faults.extend(whole.map(|message| Fault { lightpath: None, message }));
    faults
}

/// The faults that lightpaths have whether or not they make whole routes.
pub(super) fn lightpath_faults(instance: &Instance, lightpaths: &[Lightpath]) -> Vec<Fault> {
    faults_of(instance, lightpaths, false)
}

/// The faults of whole routes, whether or not they serve every demand.
pub(super) fn route_faults(instance: &Instance, lightpaths: &[Lightpath]) -> Vec<Fault> {
    faults_of(instance, lightpaths, true)
}

fn title(path: &Lightpath) -> String {
    let segment = path.segment.map_or(String::new(), |number| format!("segment {number} of "));
    format!("{segment}{}", route_title(path))
}

fn route_title(path: &Lightpath) -> String {
    format!("{}demand `{}`", path.role().prefix(), path.demand)
}

fn faults_of(instance: &Instance, lightpaths: &[Lightpath], has_whole_routes: bool) -> Vec<Fault> {
    let network = &instance.network;
    let demands: HashMap<_, _> =
        instance.demands.iter().map(|demand| (demand.id.as_str(), demand)).collect();
    let mut faults = Vec::new();
    let mut report = |number: usize, title: fn(&Lightpath) -> String, fault: String| {
        let message = format!("{} {fault}", title(&lightpaths[number]));
        faults.push(Fault { lightpath: Some(number), message });
    };
    let mut traced = Vec::new();
    for (number, (path, hops)) in lightpaths.iter().zip(trace(network, lightpaths)).enumerate() {
        match (demands.get(path.demand.as_str()), hops) {
            (None, _) => report(number, title, "is not in the spec".into()),
            (_, Err(fault)) => report(number, title, fault),
            (Some(demand), Ok(hops)) => {
                let links = hops.iter().map(|&hop| network[hop].link).collect();
                traced.push(Traced { number, path, demand, hops, links });
            }
        }
    }
    let routes = whole_routes(&traced);
    for one in &traced {
        let whole = &routes[&(one.path.demand.as_str(), one.path.role())];
        if has_whole_routes && whole.first().number == one.number {
            for fault in route::faults(instance, whole, &routes) {
                report(one.number, route_title, fault);
            }
        }
        for fault in lightpath::faults(instance, one) {
            report(one.number, title, fault);
        }
    }
    for (number, fault) in clashes::faults(instance, &traced, &routes) {
        report(number, title, fault);
    }
    faults
}
