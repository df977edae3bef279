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
pub(crate) use materials::{Transponders, bill_of_materials};
pub use pins::pin_faults;
pub use read::{ROUTE_SEPARATOR, StoredPlan};
pub use validate::{Fault, cost_of, trace, validate};

use serde::{Serialize, Serializer};

use crate::instance::Role;
use crate::problem::{Model, Objective};
use crate::routing::Obstacle;

const FORMAT: u32 = 1;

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
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Plan {
    pub(crate) format: u32,
    /// Whether there is a plan, and whether it is proven best.
    pub status: Status,
    pub(crate) model: Option<Model>,
    pub(crate) paths: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) objective: Option<Objective>,
    /// The highest `first_slot + slots`; `None` where there is no plan.
    pub spectrum: Option<u32>,
    /// No plan that serves every demand over the model's routes uses fewer slots.
    pub lower_bound: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) served: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) served_bound: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_whole")]
    pub(crate) traffic: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_whole")]
    pub(crate) traffic_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_whole")]
    pub(crate) cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "whole_if_whole")]
    pub(crate) cost_bound: Option<f64>,
    /// Who proved the bound: `builtin`, or the solver whose word alone gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bound_by: Option<String>,
    pub(crate) guard_band: Option<u32>,
    pub(crate) solver: Option<SolverReport>,
    /// One for each route of a demand, or for each segment where the route is regenerated.
    pub lightpaths: Vec<Lightpath>,
    pub(crate) blocked: Vec<Blocked>,
    /// The bill of materials.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) transponders: Vec<Transponders>,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct SolverReport {
    pub name: String,
    /// The solver's own word.
    pub status: String,
    pub seconds: Option<f64>,
}

/// A route and a run of adjacent slots.
#[derive(Clone, Debug, Default, Serialize)]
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) km: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) modulation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) carriers: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) osnr_db: Option<f64>,
    /// How far the OSNR is above what the mode needs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) margin_db: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) role: Option<Role>,
    /// Counted from 1, along a regenerated route.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) segment: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) bidirectional: Option<bool>,
    #[serde(flatten)]
    pub(crate) channel: Option<Channel>,
}

/// A lightpath on the ITU-T G.694.1 flexible grid.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Channel {
    pub n: i64,
    pub m: u32,
    pub centre_thz: f64,
    pub width_ghz: f64,
    pub low_thz: f64,
    pub high_thz: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Blocked {
    pub demand: String,
    pub reason: Obstacle,
}

impl Lightpath {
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

    pub(crate) fn exists(&self) -> bool {
        matches!(self.status, Status::Optimal | Status::Feasible)
    }
}

fn whole_if_whole<S: Serializer>(amount: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    amount.map(crate::spec::write::number).serialize(serializer)
}
