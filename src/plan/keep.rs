//! Pinning the lightpaths of an earlier plan to a spec that may have been edited since.
//!
//! Sorting a table's rows shifts the default ids, `l1` and `d1` and so on. So links and demands
//! that have no id of their own are found again by what they are.

mod demands;
mod links;

use std::collections::HashSet;

use super::validate::{route_faults, trace};
use super::{Fault, Lightpath, StoredPlan};
use crate::error::{ErrorKind, Result, counted};
use crate::instance::{Instance, Network, Pin, Regeneration, Role, Traffic};
use crate::routing::Route;
use crate::spec::Tree;

const RELEASE_HINT: &str =
    "--release-changed frees these lightpaths, plans their demands anew, and keeps all the others";

/// Whether the spec's files themselves give ids that look like default ones. Such ids are followed.
#[derive(Clone, Copy)]
pub struct GivenIds {
    pub links: bool,
    pub demands: bool,
}

impl GivenIds {
    pub fn of(spec: &Tree) -> Self {
        let gives = |key: &str, prefix: char| {
            let items = spec.get(key).map_or(&[][..], Tree::items);
            let mut ids = items.iter().filter_map(|item| item.get("id")?.as_text());
            // `rsa convert` writes out the default ids of a `count`'s copies.
            ids.any(|id| !id.contains('#') && default_row(id, prefix).is_some())
        };
        Self { links: gives("links", 'l'), demands: gives("demands", 'd') }
    }
}

/// What was found while the plan was matched to the spec.
#[derive(Default)]
struct Matching {
    /// Lightpaths that cannot be kept.
    faults: Vec<Fault>,
    /// What was inferred, and may be wrong.
    warnings: Vec<String>,
}

/// Pins every lightpath of an earlier plan to its demand in the instance. One that no longer fits
/// is an error, unless it may be released. Returns the warnings.
pub fn keep(
    instance: &mut Instance,
    stored: &StoredPlan,
    given: GivenIds,
    may_release: bool,
) -> Result<Vec<String>> {
    let refuse =
        |faults: &[Fault]| stored.refuse(faults).map_err(|error| error.with_kind(ErrorKind::Input));
    let mut lightpaths = stored.plan.lightpaths.clone();
    refuse(&repeats(&lightpaths))?;

    let mut matching = Matching::default();
    if !given.links {
        links::rematch(&instance.network, &mut lightpaths, &mut matching);
    }
    demands::rematch(instance, given.demands, &mut lightpaths, &mut matching);
    forget_lengths(&instance.network, &mut lightpaths, &mut matching);
    // A link may have been measured again. Each mode is then checked against the new OSNR.
    lightpaths.iter_mut().for_each(|path| (path.osnr_db, path.margin_db) = (None, None));

    let Matching { mut faults, mut warnings } = matching;
    let kept =
        loop {
            let kept = survivors(&stored.plan.lightpaths, &faults);
            let paths: Vec<_> = kept.iter().map(|&number| lightpaths[number].clone()).collect();
            let found = first_causes(instance, &paths);
            if found.is_empty() {
                break paths;
            }
            faults.extend(found.into_iter().map(|fault| Fault {
                lightpath: Some(kept[fault.lightpath.unwrap_or(0)]),
                ..fault
            }));
        };
    faults.sort_by_key(|fault| fault.lightpath);
    let mut named = HashSet::new();
    faults.retain(|fault| {
        let path = fault.lightpath.map(|number| &stored.plan.lightpaths[number]);
        named.insert(path.map(|path| (&path.demand, path.role())))
    });
    if !may_release {
        refuse(&faults).map_err(|error| error.hint(RELEASE_HINT))?;
    }
    warnings.extend(faults.iter().map(|fault| format!("released: {}", fault.message)));
    if kept.len() < lightpaths.len() || kept.is_empty() {
        warnings.push(format!(
            "keeping {} of {}",
            kept.len(),
            counted(lightpaths.len(), "lightpath")
        ));
    }
    pin(instance, &kept);
    Ok(warnings)
}

/// The faults of the routes. A segment that has left the network also leaves a gap in its route,
/// which is not worth naming.
fn first_causes(instance: &Instance, lightpaths: &[Lightpath]) -> Vec<Fault> {
    let traced = trace(&instance.network, lightpaths);
    let route_of = |number: usize| (&lightpaths[number].demand, lightpaths[number].role());
    let broken: HashSet<_> =
        (0..traced.len()).filter(|&number| traced[number].is_err()).map(route_of).collect();
    let is_gap = |number: usize| traced[number].is_ok() && broken.contains(&route_of(number));
    let mut faults = route_faults(instance, lightpaths);
    faults.retain(|fault| !fault.lightpath.is_some_and(is_gap));
    faults
}

fn repeats(lightpaths: &[Lightpath]) -> Vec<Fault> {
    let mut seen = HashSet::new();
    let repeated = lightpaths
        .iter()
        .enumerate()
        .filter(|(_, path)| !seen.insert((&path.demand, path.role(), path.segment())));
    let fault = |(number, path): (usize, &Lightpath)| Fault {
        lightpath: Some(number),
        message: format!("demand `{}` has more than one lightpath in the same role", path.demand),
    };
    repeated.map(fault).collect()
}

/// A length may have been corrected. Each reach is then checked against the new one.
fn forget_lengths(network: &Network, lightpaths: &mut [Lightpath], matching: &mut Matching) {
    let mut changed = Vec::new();
    for (hops, path) in trace(network, lightpaths).into_iter().zip(lightpaths) {
        let (Ok(hops), Some(stated)) = (hops, path.km.take()) else { continue };
        let km = Route::new(network, hops).km;
        // A spreadsheet may have rounded it.
        if network.has_lengths() && (km - stated).abs() > 0.5 {
            changed.push(format!("`{}`, from {stated} to {km:.3} km", path.demand));
        }
    }
    if let Some(first) = changed.first() {
        let count = counted(changed.len(), "lightpath");
        matching
            .warnings
            .push(format!("the length of {count} has changed; the first is of {first}"));
    }
}

/// The lightpaths whose routes have no fault. A backup goes with its working route, but not the
/// reverse.
fn survivors(lightpaths: &[Lightpath], faults: &[Fault]) -> Vec<usize> {
    let faulty =
        faults.iter().filter_map(|fault| fault.lightpath).map(|number| &lightpaths[number]);
    let lost: HashSet<_> = faulty.map(|path| (&path.demand, path.role())).collect();
    let survives = |path: &Lightpath| {
        [Role::Working, path.role()].iter().all(|&role| !lost.contains(&(&path.demand, role)))
    };
    (0..lightpaths.len()).filter(|&number| survives(&lightpaths[number])).collect()
}

/// The lightpaths must have no fault.
fn pin(instance: &mut Instance, lightpaths: &[Lightpath]) {
    let (network, numbers) = (&instance.network, demands::numbers_by_id(instance));
    let traced = lightpaths.iter().zip(trace(network, lightpaths).into_iter().flatten());
    let mut segments: Vec<_> = traced
        .map(|(path, hops)| ((numbers[path.demand.as_str()], path.role()), path, hops))
        .collect();
    segments.sort_by_key(|(route, path, _)| (*route, path.segment()));

    let mut pins = Vec::new();
    for segments in segments.chunk_by(|one, other| one.0 == other.0) {
        let ((owner, role), first, _) = segments[0];
        let is_in_gbps = matches!(instance.demands[owner].traffic, Traffic::Gbps(_));
        let mode = |path: &Lightpath| path.mode_in(instance).filter(|_| is_in_gbps);
        let regenerations = segments[1..].iter().map(|(_, path, hops)| Regeneration {
            node: network[hops[0]].tail,
            first_slot: Some(path.first_slot),
            modulation: mode(path),
        });
        let hops = segments.iter().flat_map(|(.., hops)| hops).copied();
        let route = Route::new(network, hops.collect());
        let pin = Pin {
            route: route.nodes(network).collect(),
            links: Some(route.links(network).collect()),
            first_slot: Some(first.first_slot),
            modulation: mode(first),
            regenerations: instance.regenerators.as_ref().map(|_| regenerations.collect()),
        };
        pins.push((owner, role, pin));
    }
    for (owner, role, pin) in pins {
        instance.demands[owner].pins[role] = Some(pin);
    }
}

/// The row that a default id stands for: 3 for `d3`, and for `d3#2`, a copy of that row.
fn default_row(id: &str, prefix: char) -> Option<usize> {
    let row = id.split('#').next()?.strip_prefix(prefix)?;
    row.parse().ok().filter(|_| !row.starts_with(['0', '+']))
}

/// Whether ids such as `d3` say only where a row stands. If one stands elsewhere, the user gave it.
fn are_positional<'a>(ids: impl Iterator<Item = &'a String>, prefix: char) -> bool {
    let mut row = 0;
    for id in ids {
        let copy = id.rsplit_once('#').and_then(|(_, copy)| copy.parse::<usize>().ok());
        row += usize::from(copy.is_none_or(|copy| copy == 1));
        if default_row(id, prefix).is_some_and(|named| named != row) {
            return false;
        }
    }
    true
}

/// "`d1` is now `d3`, `d3` is now `d1`", cut short if there are many.
fn renamings(pairs: &[(&str, &str)]) -> String {
    const SHOWN: usize = 5;
    let mut parts: Vec<_> =
        pairs.iter().take(SHOWN).map(|(old, new)| format!("`{old}` is now `{new}`")).collect();
    if pairs.len() > SHOWN {
        parts.push(format!("and {} more", pairs.len() - SHOWN));
    }
    parts.join(", ")
}
