//! A [`Problem`] in the search's terms.
//!
//! | Here | In the search |
//! |---|---|
//! | a demand that has candidates, or a diverse pair | an item |
//! | a candidate, and its legs | a column, and its strips |
//! | a fibre, or a junction | a resource |
//! | a failure | a scenario |
//! | a shared backup | a standby strip |
//! | the guard band | the padding |

use std::borrow::Cow;
use std::sync::{Arc, Mutex, OnceLock};

use foldhash::HashMap;

use crate::instance::{FibreId, Instance, LinkId};
use crate::problem::{Assignment, Placement, Problem};
use crate::ranges::{Ranges, merged};
use crate::routing::pricing::{ListedRoutes, Pricer, Shortlist};
use crate::routing::{Candidate, Candidates, Coverage, Junctions, Leg, Service};
use crate::search::packing::{
    Column, Columns, Item, Packing, PackingProblem, Placed, Resources, Strip,
};

pub struct Encoding<'a> {
    pub problem: &'a Problem<'a>,
    pub pricer: Pricer<'a>,
    resources: Resources,
    /// The two fibres of a link then hold the same, and strips lie on the first alone.
    is_all_two_way: bool,
    members: Vec<Member>,
}

/// What an item stands for.
struct Member {
    demand: usize,
    /// The later demand of a diverse pair.
    partner: Option<usize>,
    freedom: Freedom,
}

/// What an item may take beyond its listed candidates.
pub enum Freedom {
    None,
    /// Any lighting of their routes, which are worked out when first needed.
    Lightings(OnceLock<ListedRoutes>),
    /// The rest of its shortest routes, of which this much is listed.
    ShortestRoutes(Mutex<Shortlist>),
    AnyRoute,
}

impl Freedom {
    fn of(list: &Candidates, takes_any_route: bool) -> Self {
        match list.coverage {
            Coverage::Truncated => Self::AnyRoute,
            Coverage::Shortest if takes_any_route => Self::AnyRoute,
            Coverage::Seeds => Self::ShortestRoutes(Mutex::default()),
            _ if list.is_thinned => Self::Lightings(OnceLock::new()),
            _ => Self::None,
        }
    }
}

impl<'a> Encoding<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let demands = &problem.instance.demands;
        let is_all_two_way = demands.iter().all(|demand| demand.is_bidirectional);
        Self { is_all_two_way, ..Self::with(problem, Junctions::new(problem.instance)) }
    }

    /// Its resources are just the fibres.
    pub fn of_fibres(problem: &'a Problem) -> Self {
        Self::with(problem, Junctions::default())
    }

    /// The same, where each fibre of these links has a new one beside it. It serves only for
    /// bounds. The links must ascend.
    pub fn with_second_fibres(problem: &'a Problem, links: &[LinkId]) -> Self {
        let (instance, network) = (problem.instance, &problem.instance.network);
        // What is reserved on one link alone is not reserved on its new fibre.
        let mut reserved = reserved_by_resource(instance, 1);
        let everywhere = reserved.pop().unwrap_or_default();
        let fibres = (0..reserved.len())
            .filter(|&fibre| links.binary_search(&network.link_of(FibreId(fibre as u32))).is_ok());
        let swapped = |fibre| (fibre, std::mem::replace(&mut reserved[fibre], everywhere.clone()));
        let doubled = fibres.map(swapped).collect();
        let mut resources = Resources::new(reserved, instance.guard_band);
        resources.doubled = doubled;
        Self { resources, ..Self::of_fibres(problem) }
    }

    /// The item's demand, or the two of a diverse pair.
    pub fn demands_of(&self, item: usize) -> impl Iterator<Item = usize> + use<> {
        let Member { demand, partner, .. } = self.members[item];
        [demand].into_iter().chain(partner)
    }

    fn with(problem: &'a Problem, junctions: Junctions) -> Self {
        let instance = problem.instance;
        let reserved = reserved_by_resource(instance, junctions.count);
        let member = |(demand, listing): (usize, &Result<Candidates, _>)| {
            let freedom = Freedom::of(listing.as_ref().ok()?, problem.takes_any_route());
            let partner = instance.later_partner(demand);
            let leads = partner.is_some_and(|partner| problem.listings[partner].is_ok());
            let is_single = instance.demands[demand].diversity.is_none();
            (is_single || leads).then_some(Member { demand, partner, freedom })
        };
        Self {
            problem,
            pricer: Pricer::new(instance, problem.costs.clone(), junctions),
            is_all_two_way: false,
            resources: Resources::new(reserved, instance.guard_band),
            members: problem.listings.iter().enumerate().filter_map(member).collect(),
        }
    }

    pub fn service(&self, item: usize) -> Service<'a> {
        let instance = self.problem.instance;
        Service::of(instance, &instance.demands[self.members[item].demand])
    }

    pub fn freedom(&self, item: usize) -> &Freedom {
        &self.members[item].freedom
    }

    /// For an item that may take other lightings of its listed routes, and no other route.
    pub fn listed_routes(&self, item: usize) -> Option<&ListedRoutes> {
        let Freedom::Lightings(routes) = self.freedom(item) else { return None };
        let (instance, service) = (self.problem.instance, self.service(item));
        Some(routes.get_or_init(|| ListedRoutes::new(instance, service, &self.candidates(item))))
    }

    fn list_of(&self, demand: usize) -> &'a [Candidate] {
        self.problem.listings[demand].as_deref().unwrap_or_default()
    }

    fn candidates(&self, item: usize) -> Cow<'a, [Candidate]> {
        let Member { demand, partner, .. } = self.members[item];
        let own = self.list_of(demand);
        let Some(partner) = partner else { return own.into() };
        own.iter().zip(self.list_of(partner)).map(|(own, other)| own.joined(other)).collect()
    }

    pub fn packing_problem(&self) -> PackingProblem<'_> {
        // Many candidates have a route in common, and their strips can share its lists.
        let mut by_route: HashMap<_, Strip> = HashMap::default();
        // So can demands that have one list of candidates.
        let mut by_list: HashMap<_, Columns> = HashMap::default();
        let mut items = Vec::with_capacity(self.members.len());
        for (item, &Member { demand, partner, ref freedom }) in self.members.iter().enumerate() {
            let mut column = |candidate: &Candidate| {
                let strip = |leg: &Leg| {
                    let key = (Arc::as_ptr(&leg.route), leg.is_bidirectional, leg.lit_by.clone());
                    let known = by_route.entry(key).or_insert_with(|| self.strip(leg));
                    Strip {
                        span: leg.slots + self.resources.padding,
                        pin: leg.pinned_slot,
                        ..known.clone()
                    }
                };
                self.column_of(candidate.clone(), candidate.legs.iter().map(strip).collect())
            };
            let columns = by_list
                .entry(self.list_of(demand).as_ptr())
                .or_insert_with(|| self.candidates(item).iter().map(&mut column).collect());
            let weight = |demand| self.problem.blocking_weight(demand);
            items.push(Item {
                columns: columns.clone(),
                blocking_weight: [demand].into_iter().chain(partner).map(weight).sum(),
                is_open: !matches!(freedom, Freedom::None),
            });
        }
        PackingProblem::new(items, &self.resources, self, self.problem.scale())
    }

    pub fn column(&self, candidate: Candidate) -> Arc<Column> {
        let strips = candidate.legs.iter().map(|leg| self.strip(leg)).collect();
        self.column_of(candidate, strips)
    }

    fn column_of(&self, candidate: Candidate, strips: Vec<Strip>) -> Arc<Column> {
        let cost = candidate.cost(&self.problem.costs);
        let distance = candidate.metres(&self.problem.instance.network);
        Arc::new(Column { strips, cost, distance, candidate })
    }

    /// Whether the resource is the second fibre of a link, which its first stands for.
    pub fn is_left_empty(&self, resource: u32) -> bool {
        let network = &self.problem.instance.network;
        let hop = network.fibres.get(resource as usize).filter(|_| self.is_all_two_way);
        hop.and_then(|&hop| network[hop].back_fibre).is_some_and(|other| other.0 < resource)
    }

    pub fn strip(&self, leg: &Leg) -> Strip {
        let network = &self.problem.instance.network;
        let fibres =
            leg.fibres(network).map(|fibre| fibre.0).filter(|&fibre| !self.is_left_empty(fibre));
        let junctions = self.pricer.junctions.along(network, &leg.route.hops, leg.is_bidirectional);
        let failures = match leg.is_shared_backup() {
            true => leg.lit_by.iter().map(|failure| failure.0).collect(),
            false => Arc::default(),
        };
        self.resources.strip(
            fibres.chain(junctions).collect(),
            failures,
            leg.slots,
            leg.pinned_slot,
        )
    }

    pub fn packing(&self, assignment: &Assignment) -> Packing {
        let placed = |member: &Member| {
            let Placement { mut candidate, mut first_slots } = assignment[member.demand].clone()?;
            if let Some(partner) = member.partner {
                let other = assignment[partner].as_ref()?;
                candidate = candidate.joined(&other.candidate);
                first_slots.extend(&other.first_slots);
            }
            Some(Placed { column: self.column(candidate), starts: first_slots })
        };
        self.members.iter().map(placed).collect()
    }

    pub fn assignment(&self, packing: Packing) -> Assignment {
        let mut assignment = vec![None; self.problem.instance.demands.len()];
        for (member, placed) in self.members.iter().zip(packing) {
            let Some(Placed { column, starts: mut first_slots }) = placed else { continue };
            let mut candidate = column.candidate.clone();
            if let Some(partner) = member.partner {
                let other = candidate.half(1);
                candidate = candidate.half(0);
                let first_slots = first_slots.split_off(candidate.legs.len());
                assignment[partner] = Some(Placement { candidate: other, first_slots });
            }
            assignment[member.demand] = Some(Placement { candidate, first_slots });
        }
        assignment
    }
}

fn reserved_by_resource(instance: &Instance, junctions: usize) -> Vec<Ranges> {
    let (network, reserved) = (&instance.network, &instance.band.reserved);
    let everywhere = merged(
        reserved.iter().filter(|range| range.links.is_none()).map(|range| range.slots.clone()),
    );
    let mut own = vec![Vec::new(); network.links.len()];
    for range in reserved {
        for link in range.links.iter().flatten() {
            own[link.index()].push(range.slots.clone());
        }
    }
    let with_own = |own: Vec<_>| match own.is_empty() {
        true => everywhere.clone(),
        false => merged(everywhere.iter().cloned().chain(own)),
    };
    let by_link: Vec<Ranges> = own.into_iter().map(with_own).collect();
    let by_fibre = network.fibres.iter().map(|&hop| by_link[network[hop].link.index()].clone());
    by_fibre.chain(std::iter::repeat_n(everywhere, junctions)).collect()
}
