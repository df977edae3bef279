//! A plan laid onto its network: what the drawings share.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::direction::isolated;
use super::fibre_use::FibreUse;
use super::svg::shorten;
use crate::error::counted;
use crate::instance::{Demand, FibreId, Fibres, HopId, Instance, NodeId};
use crate::plan::{self, Bottleneck, Lightpath, Plan};
use crate::routing::Obstacle;

const FULLEST_SHOWN: usize = 8;

pub struct View<'a> {
    pub instance: &'a Instance,
    pub plan: &'a Plan,
    pub paths: Vec<Drawn<'a>>,
    pub spectrum: u32,
    /// What use is measured against: the band's slots, or the plan's spectrum if there is no band.
    pub capacity: u32,
    pub bottleneck: Option<Bottleneck>,
    /// By fibre.
    uses: Vec<FibreUse>,
}

pub struct Drawn<'a> {
    pub path: &'a Lightpath,
    /// Pages refer to a demand by number, never by its name.
    pub demand: usize,
    pub hops: Vec<HopId>,
    /// Those of both directions, if its demand is two-way.
    pub fibres: Vec<FibreId>,
}

impl<'a> View<'a> {
    pub fn new(instance: &'a Instance, plan: &'a Plan) -> Self {
        let network = &instance.network;
        let numbers: HashMap<_, _> = instance
            .demands
            .iter()
            .enumerate()
            .map(|(number, demand)| (&demand.id, number))
            .collect();
        let traced = plan.lightpaths.iter().zip(plan::trace(network, &plan.lightpaths));
        let paths = traced.map(|(path, hops)| {
            let (demand, hops) = (numbers[&path.demand], hops.unwrap_or_default());
            let is_two_way = instance.demands[demand].is_bidirectional;
            let fibres = hops.iter().flat_map(|&hop| network[hop].fibres(is_two_way)).collect();
            Drawn { path, demand, hops, fibres }
        });
        let paths: Vec<_> = paths.collect();

        let mut lit = vec![Vec::new(); network.fibres.len()];
        for Drawn { path, fibres, .. } in &paths {
            fibres.iter().for_each(|fibre| lit[fibre.index()].push(path.first_slot..path.end()));
        }
        let spectrum = plan.used_spectrum();
        let capacity = instance.band.slots.unwrap_or(spectrum);
        let view =
            Self { instance, plan, paths, spectrum, capacity, bottleneck: None, uses: Vec::new() };
        let uses = view.fibres().zip(&lit).map(|(fibre, lit)| {
            FibreUse::new(lit, &view.reserved_on(fibre), instance.guard_band, capacity)
        });
        Self { uses: uses.collect(), ..view }
    }

    pub fn with(self, bottleneck: Option<Bottleneck>) -> Self {
        Self { bottleneck, ..self }
    }

    pub fn fibres(&self) -> impl Iterator<Item = FibreId> + use<> {
        (0..self.instance.network.fibres.len() as u32).map(FibreId)
    }

    /// The slots in use, their share of the capacity, and the free ranges.
    pub fn fibre_use(&self, fibre: FibreId) -> &FibreUse {
        &self.uses[fibre.index()]
    }

    pub fn reserved_on(&self, fibre: FibreId) -> Vec<Range<u32>> {
        let link = self.instance.network.link_of(fibre);
        let reserved = self.instance.band.reserved.iter().filter(|range| range.covers(link));
        reserved.map(|range| range.slots.clone()).collect()
    }

    pub fn fullest_first(&self) -> Vec<FibreId> {
        let mut fibres: Vec<_> = self.fibres().collect();
        fibres.sort_by_key(|&fibre| std::cmp::Reverse(self.fibre_use(fibre).used_slots));
        fibres
    }

    /// The few fullest fibres.
    pub fn fullest(&self) -> Vec<FibreId> {
        let fullest = self.fullest_first().into_iter().take(FULLEST_SHOWN);
        fullest.filter(|&fibre| self.fibre_use(fibre).used_slots > 0).collect()
    }

    /// Each blocked demand, and why it is blocked.
    pub fn blocked(&self) -> impl Iterator<Item = (&'a Demand, Obstacle)> + use<'a> {
        let demands: HashMap<_, _> =
            self.instance.demands.iter().map(|demand| (&demand.id, demand)).collect();
        self.plan.blocked.iter().map(move |blocked| (demands[&blocked.demand], blocked.reason))
    }

    /// Where the lightpath starts, if it carries on from an earlier segment.
    pub fn regenerator_before(&self, drawn: &Drawn) -> Option<NodeId> {
        let &first_hop = drawn.hops.first().filter(|_| drawn.path.segment() > 1)?;
        Some(self.instance.network[first_hop].tail)
    }

    /// The nodes where the plan regenerates.
    pub fn regenerator_sites(&self) -> BTreeSet<NodeId> {
        self.paths.iter().filter_map(|drawn| self.regenerator_before(drawn)).collect()
    }

    /// "the band's 320 slots".
    pub fn describe_capacity(&self) -> String {
        let owner = if self.instance.band.slots.is_some() { "band" } else { "plan" };
        format!("the {owner}'s {}", counted(self.capacity as usize, "slot"))
    }

    /// "Hamburg → Berlin".
    pub fn fibre_ends(&self, fibre: FibreId, longest_name: usize) -> String {
        let network = &self.instance.network;
        let is_shared = network[network.link_of(fibre)].fibres == Fibres::Shared;
        self.ends(fibre, is_shared, longest_name)
    }

    /// The same, or "Hamburg ↔ Berlin".
    pub fn ends(&self, fibre: FibreId, is_two_way: bool, longest_name: usize) -> String {
        let network = &self.instance.network;
        let hop = network[network.fibres[fibre.index()]];
        let [tail, head] =
            [hop.tail, hop.head].map(|node| isolated(&shorten(&network[node].name, longest_name)));
        let arrow = if is_two_way { "↔" } else { "→" };
        format!("{tail} {arrow} {head}")
    }
}
