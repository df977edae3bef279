//! What is to be planned, as plain types that the spec reader has already checked.

mod band;
mod demand;
mod gnpy;
mod line;
mod modulation;
mod network;
mod reach;
mod role;

pub use band::{Band, Reserved, SLOT_THZ, gaps};
pub use demand::{
    Demand, Disjointness, Diversity, Pin, Protection, Regeneration, RouteRules, Sharing, Traffic,
};
pub use gnpy::{GnpyLine, GnpyMode, GnpyNames, GnpyRequest, GnpyTransceiver};
pub use line::Line;
pub use modulation::{Modulation, Penalties, PenaltyCurve};
pub use network::{
    Failure, FailureId, FibreId, Fibres, Hop, HopId, Link, LinkId, Network, Node, NodeId, Position,
};
pub use reach::{Impairments, LinkQuality, NoiseBudget, Reach, within};
pub use role::{ByRole, Role};

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: Option<String>,
    pub network: Network,
    pub demands: Vec<Demand>,
    pub guard_band: u32,
    pub modulations: Vec<Modulation>,
    pub band: Band,
    pub line: Line,
    pub regenerators: Option<Regenerators>,
    pub gnpy: Option<GnpyNames>,
    /// By mode. It follows from the links, the line and the modes.
    pub noise_budgets: Vec<Option<NoiseBudget>>,
}

#[derive(Clone, Debug)]
pub struct Regenerators {
    /// Ascending. `None` stands for every node.
    pub sites: Option<Vec<NodeId>>,
    /// On one route.
    pub max: u32,
}

impl Regenerators {
    pub const DEFAULT_MAX: u32 = 2;

    pub fn has_site(&self, node: NodeId) -> bool {
        self.sites.as_ref().is_none_or(|sites| sites.binary_search(&node).is_ok())
    }
}

impl Instance {
    /// Whether plans count carriers, so that their cost is worth stating and saving.
    pub fn has_transponders(&self) -> bool {
        self.regenerators.is_some() || !self.modulations.iter().all(Modulation::is_textbook)
    }

    /// The band, or no limit.
    pub fn most_slots(&self) -> u32 {
        self.band.slots.unwrap_or(u32::MAX)
    }

    /// Each width in the band that the demand's lightpath in this role can have, after the reach
    /// that it gives. Both ascend. This and the next three are for textbook modes.
    pub fn widths(&self, demand: &Demand, role: Role) -> Vec<(f64, u32)> {
        self.widths_up_to(demand, role, self.most_slots())
    }

    pub fn widths_up_to(&self, demand: &Demand, role: Role, most_slots: u32) -> Vec<(f64, u32)> {
        let mut slots: Vec<_> = match demand.traffic {
            Traffic::Slots(slots) => vec![slots],
            Traffic::Gbps(gbps) => {
                self.modulations.iter().map(|mode| mode.slots_for(gbps)).collect()
            }
        };
        slots.retain(|&slots| slots <= most_slots);
        slots.sort_unstable();
        let mut widths: Vec<_> =
            slots.into_iter().map(|slots| (self.reach_km(demand, role, slots), slots)).collect();
        widths.retain(|(reach_km, _)| *reach_km >= 0.0);
        widths.dedup_by(|wider, narrower| wider.0 <= narrower.0);
        widths
    }

    /// The longest route on which the demand's lightpath in this role needs no more than `slots`.
    /// It is negative if the demand is always wider.
    pub fn reach_km(&self, demand: &Demand, role: Role, slots: u32) -> f64 {
        let farthest = match demand.traffic {
            Traffic::Slots(needed) if needed <= slots => f64::INFINITY,
            Traffic::Slots(_) => f64::NEG_INFINITY,
            Traffic::Gbps(gbps) => (self.modes_of(demand, role, 0))
                .filter(|(_, mode)| mode.slots_for(gbps) <= slots)
                .map(|(_, mode)| mode.reach_km.unwrap_or(f64::INFINITY))
                .fold(f64::NEG_INFINITY, f64::max),
        };
        farthest.min(demand.max_km.unwrap_or(f64::INFINITY))
    }

    /// The slots that a lightpath of this length needs and the modulation that gives them, or
    /// `None` if it is out of reach.
    pub fn width(&self, demand: &Demand, role: Role, km: f64) -> Option<(u32, Option<usize>)> {
        if !within(km, demand.max_km) {
            return None;
        }
        let gbps = match demand.traffic {
            Traffic::Slots(slots) => return Some((slots, None)),
            Traffic::Gbps(gbps) => gbps,
        };
        let usable = self.modes_of(demand, role, 0).filter(|(_, mode)| within(km, mode.reach_km));
        let (index, best) = usable.min_by(|a, b| b.1.gbps.total_cmp(&a.1.gbps))?;
        Some((best.slots_for(gbps), Some(index)))
    }

    /// The modes that the demand and its pin allow on one segment, with their numbers.
    pub fn modes_of(
        &self,
        demand: &Demand,
        role: Role,
        segment: usize,
    ) -> impl Iterator<Item = (usize, &Modulation)> {
        let pinned = demand.pins[role].as_ref().and_then(|pin| pin.modulation_of(segment));
        let modes = self.modulations.iter().enumerate();
        modes.filter(move |&(number, _)| {
            demand.may_use(number) && pinned.is_none_or(|pinned| pinned == number)
        })
    }

    /// The other demand of a diverse pair, if this is the earlier one.
    pub fn later_partner(&self, demand: usize) -> Option<usize> {
        self.demands[demand].diversity.map(|own| own.partner).filter(|&partner| partner > demand)
    }
}
