//! Finds the demand of each service of an earlier plan.

use std::collections::{BTreeMap, HashMap, VecDeque};

use super::{Matching, are_positional, default_row, renamings};
use crate::instance::{Demand, Instance, LinkId, NodeId, Pin, RouteRules, Traffic, within};
use crate::plan::{Fault, Lightpath};

/// The lightpaths that the plan has for one demand.
struct Service<'a> {
    id: &'a str,
    /// The segments of the working route and then of the backup, each with its number in the plan.
    paths: Vec<(usize, &'a Lightpath)>,
    /// Whether its id says only where its row stood.
    is_positional: bool,
}

pub fn numbers_by_id(instance: &Instance) -> HashMap<&str, usize> {
    instance.demands.iter().enumerate().map(|(index, demand)| (demand.id.as_str(), index)).collect()
}

/// Gives each lightpath the id that its demand has now.
pub fn rematch(
    instance: &Instance,
    has_given_ids: bool,
    lightpaths: &mut [Lightpath],
    matching: &mut Matching,
) {
    let services = services(instance, has_given_ids, lightpaths);
    let numbers = numbers_by_id(instance);
    let mut owners: Vec<_> =
        services.iter().map(|service| numbers.get(service.id).copied()).collect();
    let is_in_place = |(service, owner): (&Service, &Option<usize>)| {
        !service.is_positional || owner.is_some_and(|owner| service.fits(instance, owner))
    };
    if !services.iter().zip(&owners).all(is_in_place) {
        owners = match_by_content(instance, &services, &owners);
    }

    let mut renamed = Vec::new();
    let mut new_ids = Vec::new();
    for (service, owner) in services.iter().zip(&owners) {
        let Some(demand) = owner.map(|owner| &instance.demands[owner]) else {
            let message = service.loss(instance, &services, &owners);
            matching.faults.push(Fault { lightpath: Some(service.paths[0].0), message });
            continue;
        };
        if demand.id != service.id {
            renamed.push((service.id, demand.id.as_str()));
        }
        for &(number, path) in &service.paths {
            new_ids.push((number, &demand.id));
            let change = if !demand.roles().contains(&path.role()) {
                "has a backup, but is not protected"
            } else if demand.is_bidirectional && !path.is_two_way() {
                "is bidirectional, but its lightpath is not marked so"
            } else {
                continue;
            };
            let message = format!("demand `{}` {change}", service.id);
            matching.faults.push(Fault { lightpath: Some(number), message });
        }
    }
    if !renamed.is_empty() {
        matching.warnings.push(format!(
            "the demands' rows have moved, so kept lightpaths are matched by their ends and sizes, \
             and in order among equals: {}; an `id` for each demand would settle it",
            renamings(&renamed)
        ));
    }
    let positional = services.iter().zip(&owners).filter(|(service, _)| service.is_positional);
    let kept = positional.filter_map(|own| *own.1);
    let by_weight = twins(instance, kept.clone(), |demand| instance.demands[demand].weight);
    // The two demands of one pair may swap their lightpaths, and still be diverse.
    let pair =
        |demand: usize| instance.demands[demand].diversity.map(|own| own.partner.min(demand));
    for (key, twins) in [("weight", by_weight), ("disjoint_from", twins(instance, kept, pair))] {
        matching.warnings.extend(twins.map(|[kept, twin]| {
            format!(
                "`{kept}` and `{twin}` differ only in `{key}`, so kept lightpaths go to them in the \
                 order of their rows; an `id` for each demand would settle it"
            )
        }));
    }
    for (number, id) in new_ids {
        lightpaths[number].demand.clone_from(id);
    }
}

/// One of the `kept` demands and another that a plan cannot tell from it, as they differ only in
/// what it does not show.
fn twins<T: PartialEq>(
    instance: &Instance,
    mut kept: impl Iterator<Item = usize>,
    unshown: impl Fn(usize) -> T,
) -> Option<[&str; 2]> {
    let likeness = |demand: &Demand| {
        let size = match demand.traffic {
            Traffic::Slots(slots) => f64::from(slots),
            Traffic::Gbps(gbps) => gbps,
        };
        (demand.from, demand.to, size.to_bits(), demand.protection, demand.is_bidirectional)
    };
    // Two values of each likeness are enough: one of them differs from any.
    let mut samples: HashMap<_, Vec<usize>> = HashMap::new();
    for (number, demand) in instance.demands.iter().enumerate() {
        let alike = samples.entry(likeness(demand)).or_default();
        if alike.len() < 2 && alike.iter().all(|&other| unshown(other) != unshown(number)) {
            alike.push(number);
        }
    }
    kept.find_map(|number| {
        let demand = &instance.demands[number];
        let twin =
            samples[&likeness(demand)].iter().find(|&&other| unshown(other) != unshown(number))?;
        Some([demand.id.as_str(), &instance.demands[*twin].id])
    })
}

fn services<'a>(
    instance: &Instance,
    has_given_ids: bool,
    lightpaths: &'a [Lightpath],
) -> Vec<Service<'a>> {
    let has_default_ids =
        !has_given_ids && are_positional(instance.demands.iter().map(|demand| &demand.id), 'd');
    // In the order of the old rows, even if the plan's own rows have been sorted.
    let mut services = BTreeMap::new();
    for (number, path) in lightpaths.iter().enumerate() {
        let (id, row) = (path.demand.as_str(), default_row(&path.demand, 'd'));
        let new =
            || Service { id, paths: Vec::new(), is_positional: has_default_ids && row.is_some() };
        let service = services.entry((row, id.len(), id)).or_insert_with(new);
        service.paths.push((number, path));
        service.paths.sort_by_key(|(_, path)| (path.role(), path.segment()));
    }
    services.into_values().collect()
}

/// The demand of each service, where default ids no longer tell. `namesakes` are those by id.
fn match_by_content(
    instance: &Instance,
    services: &[Service],
    namesakes: &[Option<usize>],
) -> Vec<Option<usize>> {
    let mut owners = vec![None; services.len()];
    let mut is_taken = vec![false; instance.demands.len()];
    let mut groups: HashMap<_, (Vec<usize>, Vec<usize>)> = HashMap::new();
    for (number, service) in services.iter().enumerate() {
        if service.is_positional {
            groups.entry(service.ends()).or_default().0.push(number);
        } else if let Some(owner) = namesakes[number] {
            owners[number] = Some(owner);
            is_taken[owner] = true;
        }
    }
    for (index, demand) in
        instance.demands.iter().enumerate().filter(|(index, _)| !is_taken[*index])
    {
        groups.entry(ends(instance, demand)).or_default().1.push(index);
    }

    for (members, mut demands) in groups.into_values() {
        // A demand that pins its route has first claim on the lightpath that follows it.
        demands.sort_by_key(|&demand| instance.demands[demand].pins.working.is_none());
        let is_same = |service: usize, demand: usize| {
            services[service].routes().count() == instance.demands[demand].roles().len()
                && services[service].fits(instance, demand)
        };
        if members.iter().all(|&service| namesakes[service].is_some_and(|d| is_same(service, d))) {
            members.iter().for_each(|&service| owners[service] = namesakes[service]);
            continue;
        }
        let mut holders = vec![None; demands.len()];
        assign(&members, &demands, &mut holders, &mut owners, &is_same);
        // What is left may have gained protection.
        assign(&members, &demands, &mut holders, &mut owners, &|service, demand| {
            services[service].fits(instance, demand)
        });
    }

    // A service that was changed where it stood gets its demand, so that the change is named.
    owners.iter().flatten().for_each(|&owner| is_taken[owner] = true);
    for (number, service) in services.iter().enumerate() {
        let is_left = |&demand: &usize| {
            !is_taken[demand] && ends(instance, &instance.demands[demand]) == service.ends()
        };
        owners[number] = owners[number].or(namesakes[number].filter(is_left));
    }
    owners
}

/// Extends a matching of services to demands as far as it goes, by augmenting paths. Equal
/// services take equal demands in order. `holders` has the service of each of `demands`.
fn assign(
    services: &[usize],
    demands: &[usize],
    holders: &mut [Option<usize>],
    owners: &mut [Option<usize>],
    fits: &dyn Fn(usize, usize) -> bool,
) {
    let mut free: Vec<_> = (0..demands.len()).filter(|&seat| holders[seat].is_none()).collect();
    // For each demand that a search has reached: who wants it, and which one it would leave.
    // A search that fails shows that the next need not look there again.
    let mut claims: HashMap<usize, (usize, Option<usize>)> = HashMap::new();
    for &service in services {
        if owners[service].is_some() || free.is_empty() {
            continue;
        }
        let mut queue = VecDeque::from([(service, None)]);
        while let Some((seeker, left)) = queue.pop_front() {
            if let Some(at) = free.iter().position(|&seat| fits(seeker, demands[seat])) {
                let mut moving = Some((free.remove(at), (seeker, left)));
                while let Some((seat, (mover, left))) = moving {
                    holders[seat] = Some(mover);
                    owners[mover] = Some(demands[seat]);
                    moving = left.map(|left| (left, claims[&left]));
                }
                claims.clear();
                break;
            }
            for (seat, holder) in holders.iter().enumerate() {
                if let Some(holder) = *holder
                    && !claims.contains_key(&seat)
                    && fits(seeker, demands[seat])
                {
                    claims.insert(seat, (seeker, left));
                    queue.push_back((holder, Some(seat)));
                }
            }
        }
    }
}

fn ends<'a>(instance: &'a Instance, demand: &Demand) -> [&'a str; 2] {
    [demand.from, demand.to].map(|node| instance.network[node].name.as_str())
}

impl<'a> Service<'a> {
    /// The segments of each of its routes.
    fn routes(&self) -> impl Iterator<Item = &[(usize, &'a Lightpath)]> {
        self.paths.chunk_by(|one, other| one.1.role() == other.1.role())
    }

    fn ends(&self) -> [&'a str; 2] {
        let first = self.paths[0].1;
        let last = self.paths.iter().rfind(|(_, path)| path.role() == first.role());
        let end = last.and_then(|(_, path)| path.route.last());
        [first.route.first(), end].map(|node| node.map_or("", String::as_str))
    }

    /// Whether it may have been planned for this demand.
    fn fits(&self, instance: &Instance, demand: usize) -> bool {
        let demand = &instance.demands[demand];
        ends(instance, demand) == self.ends()
            && self.paths.iter().all(|(_, path)| carries(instance, path, demand))
            && self.routes().all(|segments| obeys(instance, segments, demand))
    }

    /// Says that it has no demand.
    fn loss(&self, instance: &Instance, services: &[Service], owners: &[Option<usize>]) -> String {
        let gone = format!("demand `{}` is not in the spec", self.id);
        if !self.is_positional {
            return gone;
        }
        let [from, to] = self.ends();
        let is_unknown = |name: &&str| instance.network.nodes.iter().all(|node| node.name != *name);
        if let Some(name) = [from, to].into_iter().find(is_unknown) {
            return format!("demand `{}` ends at the unknown node `{name}`", self.id);
        }
        let is_twin = |&(other, owner): &(&Service, &Option<usize>)| {
            other.is_positional && owner.is_some_and(|owner| self.fits(instance, owner))
        };
        match services.iter().zip(owners).find(is_twin) {
            Some((twin, _)) => format!(
                "{gone}, or else `{}` is not: they are alike, and only an `id` for each could tell which is gone",
                twin.id
            ),
            None => {
                format!("{gone} as it was: no demand from `{from}` to `{to}` fits its lightpath")
            }
        }
    }
}

/// Whether a lightpath has a role, a direction, a mode and a width that suit the demand.
fn carries(instance: &Instance, path: &Lightpath, demand: &Demand) -> bool {
    let has_width = match (demand.traffic, path.mode_in(instance)) {
        (Traffic::Slots(slots), modulation) => slots == path.slots && modulation.is_none(),
        (Traffic::Gbps(gbps), Some(mode)) => {
            demand.may_use(mode) && instance.modulations[mode].slots_for(gbps) == path.slots
        }
        (Traffic::Gbps(_), None) => false,
    };
    has_width
        && demand.roles().contains(&path.role())
        && path.is_two_way() == demand.is_bidirectional
}

/// Whether a route goes where the demand's `max_km`, `via`, avoided names and pin allow.
fn obeys(instance: &Instance, segments: &[(usize, &Lightpath)], demand: &Demand) -> bool {
    let (network, first) = (&instance.network, segments[0].1);
    let paths = || segments.iter().map(|(_, path)| path);
    let nodes =
        || first.route.iter().take(1).chain(paths().flat_map(|path| path.route.iter().skip(1)));
    let name = |&node: &NodeId| &network[node].name;
    let mut ahead = nodes();
    let passes = |via: &String| ahead.any(|node| node == via);
    let avoids = |rules: &RouteRules| {
        let takes = |&link: &LinkId| paths().any(|path| path.links.contains(&network[link].id));
        !rules.avoid_nodes.iter().map(name).any(|avoided| nodes().any(|node| node == avoided))
            && !rules.avoid_links.iter().any(takes)
    };
    let follows = |pin: &Pin| {
        pin.route.iter().map(name).eq(nodes())
            && pin.first_slot.is_none_or(|slot| slot == first.first_slot)
    };
    within(paths().filter_map(|path| path.km).sum(), demand.max_km)
        && demand.via(first.role()).iter().map(name).all(passes)
        && demand.rules.as_deref().is_none_or(avoids)
        && demand.pins[first.role()].as_ref().is_none_or(follows)
}
