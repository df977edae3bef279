//! The plan as users get it, and the validator that every plan must pass first.

mod bottleneck;
mod build;
mod keep;
mod materials;
mod pins;
mod read;
mod validate;

pub use bottleneck::{Bottleneck, LimitingLink, Measure};
pub use build::Findings;
pub use keep::{GivenIds, keep};
pub use materials::Transponders;
pub(crate) use materials::bill_of_materials;
pub use pins::pin_faults;
pub use read::{ROUTE_SEPARATOR, SHEET_NAMES, StoredPlan};
pub use validate::{Fault, cost_of, trace, validate};

use foldhash::HashSet;
use serde::{Serialize, Serializer};

use crate::instance::{Demand, Instance, Role};
use crate::problem::{Model, Objective};
use crate::routing::Obstacle;

pub const FORMAT: u32 = 1;

/// How much is known about a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// A proven bound shows that no plan over the model's routes is better.
    Optimal,
    /// The plan is valid; a better one may exist.
    Feasible,
    /// It is proven that no plan exists over the model's routes.
    Infeasible,
    /// No plan was found, and none was ruled out.
    #[default]
    Unknown,
}

impl Status {
    pub(crate) const NAMES: [(&str, Self); 4] = [
        ("optimal", Self::Optimal),
        ("feasible", Self::Feasible),
        ("infeasible", Self::Infeasible),
        ("unknown", Self::Unknown),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// Routes and slots for the demands. It serialises to the JSON of `docs/plans.md`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    pub(crate) format: u32,
    /// Whether there is a plan, and whether it is proven best.
    pub status: Status,
    /// The model that was solved. A plan from another tool may state none.
    pub model: Option<Model>,
    /// How many shortest routes were candidates; `None` over all routes.
    pub paths: Option<u32>,
    /// What was optimised; `None` for the least spectrum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<Objective>,
    /// The highest `first_slot + slots`; `None` where there is no plan.
    pub spectrum: Option<u32>,
    /// No plan that serves every demand over the model's routes uses fewer slots.
    pub lower_bound: Option<u32>,
    /// How many demands are served, where the objective may block some.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub served: Option<u32>,
    /// Under [`Objective::MaxServed`]: no plan serves more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub served_bound: Option<u32>,
    /// Under [`Objective::MaxTraffic`]: the weight of the demands served.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_whole")]
    pub traffic: Option<f64>,
    /// No plan serves more traffic.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_whole")]
    pub traffic_bound: Option<f64>,
    /// The sum of carriers times their modes' costs, where the spec has transponders.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_whole")]
    pub cost: Option<f64>,
    /// Under [`Objective::MinCost`]: no plan costs less.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_whole")]
    pub cost_bound: Option<f64>,
    /// Who proved the bound: `builtin`, or the solver whose word alone gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound_by: Option<String>,
    pub(crate) guard_band: Option<u32>,
    pub(crate) solver: Option<SolverReport>,
    /// One for each route of a demand, or for each segment where the route is regenerated.
    pub lightpaths: Vec<Lightpath>,
    /// The demands that are not served.
    pub blocked: Vec<Blocked>,
    /// The bill of materials.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub transponders: Vec<Transponders>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct SolverReport {
    pub name: String,
    /// The solver's own word.
    pub status: String,
    pub seconds: Option<f64>,
}

/// A route and a run of adjacent slots.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lightpath {
    /// The demand's id.
    pub demand: String,
    /// Node names, from source to destination.
    pub route: Vec<String>,
    /// Link ids, one for each hop.
    pub links: Vec<String>,
    /// Counted from 0.
    pub first_slot: u32,
    /// The width, without guard bands.
    pub slots: u32,
    /// The route's length, where the links have lengths.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub km: Option<f64>,
    /// The mode's name, for a demand in Gb/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modulation: Option<String>,
    /// How many carriers of the mode lie side by side, where the spec has transponders.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub carriers: Option<u32>,
    /// The generalised OSNR in 0.1 nm, where it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub osnr_db: Option<f64>,
    /// How far the OSNR is above what the mode needs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub margin_db: Option<f64>,
    /// `None` for a demand that is not protected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
    /// Counted from 1, along a regenerated route.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub segment: Option<u32>,
    /// `Some(true)` if it holds its slots in both directions.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bidirectional: Option<bool>,
    /// Its frequencies, where the spec has `start_thz`.
    #[serde(flatten)]
    pub channel: Option<Channel>,
}

/// A lightpath on the ITU-T G.694.1 flexible grid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Channel {
    /// The centre, in steps of 6.25 GHz from 193.1 THz.
    pub n: i64,
    /// The width, in slots of 12.5 GHz.
    pub m: u32,
    /// The centre frequency.
    pub centre_thz: f64,
    /// The width.
    pub width_ghz: f64,
    /// The lower edge.
    pub low_thz: f64,
    /// The upper edge.
    pub high_thz: f64,
}

/// A demand that is not served.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Blocked {
    /// The demand's id.
    pub demand: String,
    /// Why it is not served.
    pub reason: Obstacle,
}

impl Lightpath {
    /// The position of its mode among the spec's, if it names one of them.
    pub(crate) fn mode_in(&self, instance: &Instance) -> Option<usize> {
        instance.modulations.iter().position(|known| Some(&known.name) == self.modulation.as_ref())
    }

    /// The lightpath of an unprotected demand states no role, and is a working one.
    pub(crate) fn role(&self) -> Role {
        self.role.unwrap_or(Role::Working)
    }

    /// A lightpath that is its whole route states no segment, and is the first.
    pub(crate) fn segment(&self) -> u32 {
        self.segment.unwrap_or(1)
    }

    pub(crate) fn is_two_way(&self) -> bool {
        self.bidirectional == Some(true)
    }

    /// Each served demand has one such lightpath.
    pub(crate) fn starts_working_route(&self) -> bool {
        self.role() == Role::Working && self.segment() == 1
    }

    pub(crate) fn end(&self) -> u32 {
        self.first_slot + self.slots
    }
}

impl Plan {
    /// All but the lightpaths, the blocked demands and the transponders.
    pub(crate) fn without_lists(&self) -> Self {
        Self {
            bound_by: self.bound_by.clone(),
            solver: self.solver.clone(),
            lightpaths: Vec::new(),
            blocked: Vec::new(),
            transponders: Vec::new(),
            ..*self
        }
    }

    /// The spectrum that the lightpaths use, whatever the plan states.
    pub(crate) fn used_spectrum(&self) -> u32 {
        self.lightpaths.iter().map(Lightpath::end).max().unwrap_or(0)
    }

    /// How many demands have a lightpath, whatever the plan states.
    pub(crate) fn served_count(&self) -> usize {
        self.lightpaths.iter().filter(|path| path.starts_working_route()).count()
    }

    /// The demands that the plan does not block.
    pub(crate) fn served_demands<'a>(
        &self,
        instance: &'a Instance,
    ) -> impl Iterator<Item = &'a Demand> {
        let blocked: HashSet<_> = self.blocked.iter().map(|blocked| &blocked.demand).collect();
        instance.demands.iter().filter(move |demand| !blocked.contains(&demand.id))
    }

    pub(crate) fn exists(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Feasible)
    }
}

fn whole_if_whole<S: Serializer>(amount: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    amount.map(crate::spec::write::number).serialize(serializer)
}
