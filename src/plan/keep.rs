//! Lightpaths that are live already: pinning an earlier plan, and checking that pins agree.

use std::collections::HashMap;
use std::sync::Arc;

use super::validate::{lightpath_faults, trace};
use super::{Fault, Lightpath, StoredPlan};
use crate::error::{ErrorKind, Result};
use crate::instance::{HopId, Instance, Pin};
use crate::routing::{Leg, Route};

/// Pins every lightpath of an earlier plan to its demand in the instance.
pub fn keep(instance: &mut Instance, stored: &StoredPlan) -> Result<()> {
    let lightpaths = &stored.plan.lightpaths;
    let numbers: HashMap<_, _> =
        instance.demands.iter().enumerate().map(|(index, d)| (d.id.clone(), index)).collect();
    let mut faults = lightpath_faults(instance, lightpaths);
    let mut seen = std::collections::HashSet::new();
    for (number, path) in lightpaths.iter().enumerate() {
        let demand = numbers.get(&path.demand).map(|&index| &instance.demands[index]);
        if !seen.insert((&path.demand, path.leg()))
            || demand.is_some_and(|d| path.leg() >= d.lightpath_count())
        {
            let message =
                format!("demand `{}` has more lightpaths than the spec asks for", path.demand);
            faults.push(Fault { lightpath: Some(number), message });
        }
    }
    stored.refuse(&faults).map_err(|error| {
        error.with_kind(ErrorKind::Input).hint(
            "kept lightpaths are matched to demands by `id`; add new demands after the old ones",
        )
    })?;

    let network = &instance.network;
    for (path, hops) in lightpaths.iter().zip(trace(network, lightpaths).into_iter().flatten()) {
        let (route, demand) =
            (Route::new(network, hops), &mut instance.demands[numbers[&path.demand]]);
        let modulation = instance
            .modulations
            .iter()
            .position(|known| Some(&known.name) == path.modulation.as_ref());
        demand.pins[path.leg()] = Some(Pin {
            route: route.nodes(network).collect(),
            links: Some(route.links(network).collect()),
            first_slot: Some(path.first_slot),
            modulation: modulation
                .filter(|_| matches!(demand.traffic, crate::instance::Traffic::Gbps(_))),
        });
    }
    Ok(())
}

/// What is wrong with the lightpaths that are pinned in full, each with its demand's number.
pub fn pin_faults(instance: &Instance) -> Vec<(usize, String)> {
    let network = &instance.network;
    let (mut lightpaths, mut owners, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    for (index, demand) in instance.demands.iter().enumerate() {
        for (number, pin) in demand.pins.iter().enumerate() {
            let Some(pin @ Pin { first_slot: Some(first_slot), .. }) = pin else { break };
            let Some(hops) = only_hops(instance, pin) else { break };
            let route = Arc::new(Route::new(network, hops));
            let Some((slots, modulation)) = instance.width(demand, Some(pin), route.km) else {
                faults.push((
                    index,
                    format!("demand `{}` is pinned to a route that is out of reach", demand.id),
                ));
                break;
            };
            lightpaths.push(Lightpath::new(
                instance,
                demand,
                number,
                &Leg { route, slots, modulation },
                *first_slot,
            ));
            owners.push(index);
        }
    }
    if !lightpaths.is_empty() {
        let located = lightpath_faults(instance, &lightpaths).into_iter();
        faults.extend(located.filter_map(|fault| {
            Some((owners[fault.lightpath?], format!("pins clash: {}", fault.message)))
        }));
    }
    faults
}

/// `None` where parallel links leave a choice.
fn only_hops(instance: &Instance, pin: &Pin) -> Option<Vec<HopId>> {
    let network = &instance.network;
    let only = |ends: &[_]| {
        let mut open =
            network.hops_between(ends[0], ends[1]).filter(|&hop| pin.allows(&network[hop]));
        open.next().filter(|_| open.next().is_none())
    };
    pin.route.windows(2).map(only).collect()
}
