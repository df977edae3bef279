//! Each demand's candidates: "these fibres at this width". Modes, regenerators, pins and protection
//! all end here, so that the models and the search only ever pick one candidate from a list.

use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Carriers, Route, Segment, Strand};
use crate::costs::WholeCosts;
use crate::instance::{FailureId, FibreId, Instance, Network, Role};

/// One lightpath of a candidate.
#[derive(Clone, Debug)]
pub struct Leg {
    pub role: Role,
    /// From 0 along its strand.
    pub segment: u8,
    pub route: Arc<Route>,
    /// Of all the segments of its strand.
    pub whole_route: Arc<Route>,
    pub slots: u32,
    pub modulation: Option<usize>,
    pub carriers: u32,
    pub is_bidirectional: bool,
    pub pinned_slot: Option<u32>,
    /// The failures that light a shared backup. Empty for a leg that has its slots to itself.
    pub lit_by: Arc<[FailureId]>,
}

impl Leg {
    /// The narrowest textbook mode. `None` if the route is out of reach.
    pub fn textbook(instance: &Instance, strand: Strand, route: Arc<Route>) -> Option<Self> {
        let (_, modulation) = instance.width(strand.demand, strand.role, route.km)?;
        Some(Self::transparent(strand, route, Carriers::of(instance, strand.demand, modulation)?))
    }

    pub fn transparent(strand: Strand, route: Arc<Route>, carriers: Carriers) -> Self {
        Self {
            role: strand.role,
            segment: 0,
            whole_route: route.clone(),
            route,
            slots: carriers.slots,
            modulation: carriers.modulation,
            carriers: carriers.count,
            is_bidirectional: strand.demand.is_bidirectional,
            pinned_slot: strand.pinned_slot(0),
            lit_by: Arc::default(),
        }
    }

    pub fn of_segments(
        network: &Network,
        strand: Strand,
        whole: &Arc<Route>,
        lighting: &[Segment],
    ) -> Vec<Self> {
        let leg = |(number, segment): (usize, &Segment)| {
            let mut leg = Self::transparent(strand, whole.clone(), segment.carriers);
            if lighting.len() > 1 {
                leg.route = Arc::new(Route::new(network, whole.hops[segment.hops.clone()].into()));
                leg.segment = number as u8;
                leg.pinned_slot = strand.pinned_slot(number);
            }
            leg
        };
        lighting.iter().enumerate().map(leg).collect()
    }

    pub fn is_shared_backup(&self) -> bool {
        !self.lit_by.is_empty()
    }

    /// Whether its route has a regenerator.
    pub fn is_segment(&self) -> bool {
        self.route.hops.len() < self.whole_route.hops.len()
    }

    pub fn fibres<'a>(
        &'a self,
        network: &'a Network,
    ) -> impl Iterator<Item = FibreId> + Clone + 'a {
        self.route.hops.iter().flat_map(|&hop| network[hop].fibres(self.is_bidirectional))
    }
}

/// One way to carry a demand or a [service](super::Service): its legs, strand by strand.
#[derive(Clone, Debug, Default)]
pub struct Candidate {
    pub legs: Vec<Leg>,
}

/// Why a demand is not served.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Obstacle {
    /// No allowed route joins its ends.
    NoRoute,
    /// None of its routes is in reach.
    OutOfReach,
    /// It has no usable pair of disjoint routes.
    NoDisjointRoute,
    /// The plan has no room for it in the band.
    NoSpectrum,
    /// The search for a route or a pair in reach stopped at its limit. One may exist.
    GaveUp,
}

impl Obstacle {
    pub(crate) const NAMES: [(&str, Self); 5] = [
        ("no-route", Self::NoRoute),
        ("out-of-reach", Self::OutOfReach),
        ("no-disjoint-route", Self::NoDisjointRoute),
        ("no-spectrum", Self::NoSpectrum),
        ("gave-up", Self::GaveUp),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// How much a list of routes or candidates leaves out, from nothing to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Coverage {
    /// There are no others.
    Exhaustive,
    /// The shortest ones, as many as were asked for. Longer ones may exist.
    Shortest,
    /// The first few of those that were asked for. The search lists the rest as it needs them.
    Seeds,
    /// Some that were asked for are missing. The search may then take any route that the pins
    /// allow, and a bound on a model of the list proves nothing.
    Truncated,
}

/// At least one candidate. The lists of a diverse pair are equally long, and go together by position.
#[derive(Clone, Debug)]
pub struct Candidates {
    /// Demands that ask for the same may share one list.
    pub list: Arc<[Candidate]>,
    /// Of the routes.
    pub coverage: Coverage,
    /// The routes have too many lightings, so only a few of each are listed. The search finds the
    /// others as it needs them, and a bound on a model of the list proves nothing.
    pub is_thinned: bool,
}

/// A demand's candidates, or why it has none.
pub type Listing = Result<Candidates, Obstacle>;

impl Deref for Candidates {
    type Target = [Candidate];

    fn deref(&self) -> &[Candidate] {
        &self.list
    }
}

impl Candidate {
    /// The legs of each strand.
    pub fn strands(&self) -> impl Iterator<Item = &[Leg]> {
        self.legs.chunk_by(|_, next| next.segment > 0)
    }

    /// The whole route of each strand.
    pub fn routes(&self) -> impl Iterator<Item = &Arc<Route>> {
        self.strands().map(|legs| &legs[0].whole_route)
    }

    /// The number of the strand that the leg at this position belongs to.
    pub fn strand_of(&self, position: usize) -> usize {
        self.legs[1..=position].iter().filter(|leg| leg.segment == 0).count()
    }

    /// Where the leg is among the candidate's, if the candidate has it.
    pub fn position_of(&self, role: Role, segment: u8) -> Option<usize> {
        self.legs.iter().position(|leg| leg.role == role && leg.segment == segment)
    }

    /// One demand's half of a diverse pair's candidate.
    pub fn half(&self, strand: usize) -> Self {
        Self { legs: self.strands().nth(strand).unwrap_or_default().to_vec() }
    }

    pub fn joined(&self, other: &Self) -> Self {
        Self { legs: [&self.legs[..], &other.legs].concat() }
    }

    pub fn cost(&self, costs: &WholeCosts) -> u64 {
        self.legs.iter().map(|leg| costs.of(leg.modulation, leg.carriers)).sum()
    }

    /// Of all its routes.
    pub fn metres(&self, network: &Network) -> u64 {
        let hops = self.legs.iter().flat_map(|leg| &leg.route.hops);
        hops.map(|&hop| network[hop].metres).sum()
    }

    pub fn has_routes_of(&self, other: &Self) -> bool {
        self.routes().map(|route| &route.hops).eq(other.routes().map(|route| &route.hops))
    }

    /// Whether it has the same routes, lit in the same way.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let is_same = |(own, other): (&Leg, &Leg)| {
            own.route.hops == other.route.hops && own.modulation == other.modulation
        };
        self.legs.len() == other.legs.len() && self.legs.iter().zip(&other.legs).all(is_same)
    }
}
