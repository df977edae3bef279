//! An instance with its candidates and objective: the one question that the models and the built-in
//! search both answer.

use serde::{Deserialize, Serialize};

use crate::costs::WholeCosts;
use crate::error::{Error, Result};
use crate::instance::{Demand, Instance};
use crate::routing::{
    self, Candidate, Candidates, Coverage, Leg, Listing, Obstacle, Pace, Service,
};
use crate::score::{Score, ScoreScale};
use crate::weights::WholeWeights;
use crate::words::worded;

/// A way to write the problem as an integer program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Model {
    /// Any route, as a flow
    Ilp1,
    /// One of the shortest candidate routes
    #[default]
    Ilp2,
    /// The same candidates, in the model of Christodoulopoulos et al.
    Chr,
    /// Routes and loads alone, whose optimum is a lower bound
    Routing,
    /// The candidates, with a binary for each first slot
    Channel,
}

worded!(Model {
    Ilp1 => "ilp1",
    Ilp2 => "ilp2",
    Chr => "chr",
    Routing => "routing",
    Channel => "channel",
});

impl Model {
    /// The thesis's models keep lightpaths apart pair by pair.
    pub(crate) fn has_pair_rows(self) -> bool {
        matches!(self, Self::Ilp1 | Self::Ilp2 | Self::Chr)
    }
}

/// What makes one plan better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// Serve every demand in the least spectrum
    #[default]
    MinSpectrum,
    /// Serve as many demands as the band allows
    MaxServed,
    /// Serve as much weight as the band allows
    MaxTraffic,
    /// Serve every demand with the cheapest carriers
    MinCost,
}

worded!(Objective {
    MinSpectrum => "min-spectrum",
    MaxServed => "max-served",
    MaxTraffic => "max-traffic",
    MinCost => "min-cost",
});

impl Objective {
    pub(crate) fn may_block(self) -> bool {
        matches!(self, Self::MaxServed | Self::MaxTraffic)
    }

    /// What serving the demand adds to the plan's value.
    pub(crate) fn value_of(self, demand: &Demand) -> f64 {
        if self == Self::MaxTraffic { demand.worth() } else { 1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    pub model: Model,
    pub paths: u32,
    pub objective: Objective,
    /// Whether the routing model has flows in place of candidates.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    routes_by_flows: bool,
}

impl Settings {
    pub fn new(model: Model, paths: u32, objective: Objective) -> Self {
        Self { model, paths, objective, routes_by_flows: false }
    }

    /// `None` for a model that needs candidates.
    pub fn over_all_routes(model: Model, objective: Objective) -> Option<Self> {
        let settings = Self::new(model, routing::SEED_PATHS as u32, objective);
        match model {
            Model::Ilp1 => Some(settings),
            Model::Routing => Some(Self { routes_by_flows: true, ..settings }),
            Model::Ilp2 | Model::Chr | Model::Channel => None,
        }
    }

    pub fn seeking(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    pub fn takes_any_route(self) -> bool {
        self.model == Model::Ilp1 || self.routes_by_flows
    }
}

pub struct Problem<'a> {
    pub instance: &'a Instance,
    pub settings: Settings,
    /// Over all routes, these are only the first routes to try.
    pub listings: Vec<Listing>,
    /// No best plan is wider: the band, or all lightpaths stacked above the pins and reserved slots.
    pub horizon: u32,
    pub weights: WholeWeights,
    pub costs: WholeCosts,
}

/// A candidate, and the first slot of each of its legs.
#[derive(Clone, Debug)]
pub struct Placement {
    pub candidate: Candidate,
    pub first_slots: Vec<u32>,
}

impl Placement {
    /// Each leg and its first slot.
    pub fn legs(&self) -> impl Iterator<Item = (&Leg, u32)> {
        self.candidate.legs.iter().zip(self.first_slots.iter().copied())
    }
}

/// Each demand's placement, if it is served.
pub type Assignment = Vec<Option<Placement>>;

impl<'a> Problem<'a> {
    pub fn new(
        instance: &'a Instance,
        settings: Settings,
        give_up: &dyn Fn() -> bool,
    ) -> Result<Self> {
        let listings = match settings.takes_any_route() {
            true => routing::first_routes(instance, &|| Pace::Unhurried, give_up),
            false => routing::listings(instance, settings.paths as usize, give_up),
        };
        Self::unless_stopped(instance, settings, listings)
    }

    /// For the built-in search alone, which can list candidates as it needs them.
    pub fn for_search(
        instance: &'a Instance,
        settings: Settings,
        pace: &dyn Fn() -> Pace,
        give_up: &dyn Fn() -> bool,
    ) -> Result<Self> {
        let listings = match settings.takes_any_route() {
            true => routing::first_routes(instance, pace, give_up),
            false => routing::listings_or_seeds(instance, settings.paths as usize, pace, give_up),
        };
        Self::unless_stopped(instance, settings, listings)
    }

    fn unless_stopped(
        instance: &'a Instance,
        settings: Settings,
        listings: Option<Vec<Listing>>,
    ) -> Result<Self> {
        let listings = listings.ok_or_else(|| {
            Error::plan("stopped before the candidate routes were found")
                .hint("raise --time-limit, or lower --paths")
        })?;
        Ok(Self::with_listings(instance, settings, listings))
    }

    pub fn with_listings(
        instance: &'a Instance,
        settings: Settings,
        listings: Vec<Listing>,
    ) -> Self {
        let horizon = stacked_width(instance, &listings, settings.takes_any_route())
            .min(instance.most_slots());
        let objective = settings.objective;
        let weight = |demand: &Demand| {
            let is_live = Service::of(instance, demand).strands().any(|own| own.demand.is_live());
            (objective.may_block() && !is_live).then(|| objective.value_of(demand))
        };
        let weights = WholeWeights::new(&instance.demands.iter().map(weight).collect::<Vec<_>>());
        let has_costs = instance.has_transponders() || objective == Objective::MinCost;
        let costs = if has_costs { WholeCosts::new(instance) } else { WholeCosts::default() };
        Self { instance, settings, listings, horizon, weights, costs }
    }

    /// The problem in which each demand has only its given candidate, or none.
    pub fn with_only(&self, candidates: &[Option<Candidate>], objective: Objective) -> Self {
        let listing = |candidate: &Option<Candidate>| {
            let only = candidate.clone().ok_or(Obstacle::NoSpectrum)?;
            Ok(Candidates {
                list: [only].into(),
                coverage: Coverage::Exhaustive,
                is_thinned: false,
            })
        };
        let settings = Settings::new(Model::Ilp2, 1, objective);
        Self::with_listings(self.instance, settings, candidates.iter().map(listing).collect())
    }

    pub fn takes_any_route(&self) -> bool {
        self.settings.takes_any_route()
    }

    pub fn seeks_cost(&self) -> bool {
        self.settings.objective == Objective::MinCost
    }

    /// The demands that have candidates, with their numbers.
    pub fn routable(&self) -> impl Iterator<Item = (usize, &[Candidate])> + Clone {
        let listings = self.listings.iter().enumerate();
        listings.filter_map(|(demand, listing)| Some((demand, listing.as_deref().ok()?)))
    }

    /// Whether the exported models hold this plan.
    pub fn lists(&self, assignment: &Assignment) -> bool {
        let is_listed = |(demand, _): (usize, _)| {
            assignment[demand].is_none() || self.position_in_list(assignment, demand).is_some()
        };
        self.takes_any_route() || self.routable().all(is_listed)
    }

    /// Which of its candidates the demand has. For a diverse pair, both halves must match.
    pub fn position_in_list(&self, assignment: &Assignment, demand: usize) -> Option<usize> {
        let has = |demand: usize, position: usize| {
            let listed = self.listings[demand].as_ref().ok().and_then(|list| list.get(position));
            let given = listed.zip(assignment[demand].as_ref());
            given.is_some_and(|(listed, own)| listed.is_same_as(&own.candidate))
        };
        let partner = self.instance.demands[demand].diversity.map(|own| own.partner);
        (0..self.listings[demand].as_ref().ok()?.len())
            .find(|&at| has(demand, at) && partner.is_none_or(|partner| has(partner, at)))
    }

    /// Whether the candidates take every route that was asked for.
    pub fn lists_every_route(&self) -> bool {
        let mut lists = self.listings.iter().flatten();
        self.takes_any_route() || lists.all(|list| list.coverage != Coverage::Truncated)
    }

    /// Whether the exported models hold every way to light their routes.
    pub fn lists_every_lighting(&self) -> bool {
        self.takes_any_route() || self.listings.iter().flatten().all(|list| !list.is_thinned)
    }

    /// Whether the demand has no candidate only because the search for one stopped.
    pub fn gave_up_on(&self, demand: usize) -> bool {
        matches!(self.listings[demand], Err(Obstacle::GaveUp))
    }

    /// Whether it has a candidate, or may have one.
    pub fn may_be_served(&self, demand: usize) -> bool {
        self.listings[demand].is_ok() || self.gave_up_on(demand)
    }

    /// Whether some list holds only the first few of its candidates, so that no model can be written.
    pub fn has_only_seeds(&self) -> bool {
        self.listings.iter().flatten().any(|list| list.coverage == Coverage::Seeds)
    }

    /// What blocking the demand adds to the score, if the objective lets it be blocked.
    pub fn blocking_weight(&self, demand: usize) -> Option<u32> {
        self.weights.by_demand[demand]
    }

    /// What serving the demand adds to the plan's value.
    pub fn value_of(&self, demand: usize) -> f64 {
        self.settings.objective.value_of(&self.instance.demands[demand])
    }

    pub fn may_block(&self, demand: usize) -> bool {
        self.blocking_weight(demand).is_some()
    }

    /// The demands that must be served but have no candidate.
    pub fn unroutable(&self) -> impl Iterator<Item = usize> {
        (0..self.listings.len())
            .filter(|&demand| self.listings[demand].is_err() && !self.may_block(demand))
    }

    pub fn scale(&self) -> ScoreScale {
        let weights = self.routable().filter_map(|(demand, _)| self.blocking_weight(demand));
        let most_cost = self.seeks_cost().then_some(self.costs.most);
        ScoreScale { widest: self.horizon, most_blocked: weights.sum(), most_cost }
    }

    /// A demand with no candidate is blocked in every plan, and does not count.
    pub fn score(&self, assignment: &Assignment) -> Score {
        if self.seeks_cost() {
            let costs = assignment.iter().flatten().map(|own| own.candidate.cost(&self.costs));
            return Score::Cost(costs.sum::<u64>() as u32);
        }
        let blocked = self.routable().filter(|&(demand, _)| assignment[demand].is_none());
        match blocked.filter_map(|(demand, _)| self.blocking_weight(demand)).sum() {
            0 => Score::Width(spectrum(assignment)),
            weight => Score::Blocked(weight),
        }
    }

    /// The value of the exported models' objective.
    pub fn objective_value(&self, assignment: &Assignment) -> u32 {
        self.scale().rank(self.score(assignment))
    }
}

pub fn spectrum(assignment: &Assignment) -> u32 {
    let legs = assignment.iter().flatten().flat_map(Placement::legs);
    legs.map(|(leg, first_slot)| first_slot + leg.slots).max().unwrap_or(0)
}

fn stacked_width(instance: &Instance, listings: &[Listing], any_route: bool) -> u32 {
    let guard = instance.guard_band;
    let (mut floor, mut stack) = (0, 0);
    for (demand, candidates) in instance.demands.iter().zip(listings) {
        let Ok(candidates) = candidates else { continue };
        let is_open = any_route || candidates.is_thinned || candidates.coverage == Coverage::Seeds;
        for strand in Service::alone(demand).strands() {
            // A route's segments have no fibre in common, so they can lie side by side.
            let mut own_stack = 0;
            for segment in 0..strand.most_segments(instance) {
                let listed = |candidate: &Candidate| {
                    Some(candidate.legs[candidate.position_of(strand.role, segment as u8)?].slots)
                };
                let widest = match is_open {
                    true => strand.widths(instance, segment).last().copied(),
                    false => candidates.iter().filter_map(listed).max(),
                };
                let Some(span) = widest.map(|slots| slots + guard) else { continue };
                match strand.pinned_slot(segment) {
                    Some(first) => floor = floor.max(first + span),
                    None => own_stack = own_stack.max(span),
                }
            }
            stack += own_stack;
        }
    }
    let mut reserved: Vec<_> = instance.band.reserved.iter().map(|range| &range.slots).collect();
    reserved.sort_by_key(|range| range.start);
    for range in reserved {
        if stack > 0 && range.start < floor + stack {
            floor = floor.max(range.end);
        }
    }
    (floor + stack).saturating_sub(guard)
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::files::Source;
    use crate::spec::{self, Needs, Reader};

    pub fn instance(yaml: &str) -> Instance {
        let sources = [Source::from_text("spec.yaml", yaml)];
        let mut reader = Reader::new(&sources);
        let tree = spec::yaml::parse(&sources[0], 0).unwrap();
        let instance = spec::resolve(&tree, Needs::NetworkAndDemands, &mut reader);
        reader.finish().unwrap();
        instance
    }

    pub fn problem(instance: &Instance, objective: Objective) -> Problem<'_> {
        let settings = Settings::new(Model::Ilp2, 3, objective);
        Problem::new(instance, settings, &|| false).unwrap()
    }

    #[test]
    fn the_search_starts_from_seeds_when_the_full_listing_takes_too_long() {
        let links: Vec<_> = (1..=9).map(|km| format!("{{from: A, to: B, km: {km}}}")).collect();
        let links = links.join(", ");
        let instance =
            instance(&format!("links: [{links}]\ndemands: [{{from: A, to: B, slots: 1}}]"));
        let settings = Settings::new(Model::Ilp2, 8, Objective::MinSpectrum);
        for (pace, listed) in [(Pace::Unhurried, 8), (Pace::Hurried, 3), (Pace::Urgent, 1)] {
            let problem = Problem::for_search(&instance, settings, &|| pace, &|| false).unwrap();
            assert_eq!(problem.routable().next().unwrap().1.len(), listed);
            assert_eq!(problem.has_only_seeds(), listed < 8);
        }
    }
}
