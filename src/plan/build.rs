//! From what the search or a solver found to a validated [`Plan`]. The only place that says `optimal`.

use std::collections::{HashMap, HashSet};

use super::validate::{cost_of, traffic_of};
use super::{
    Blocked, Channel, FORMAT, Lightpath, Plan, SolverReport, Status, bill_of_materials, trace,
    validate,
};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::instance::{Band, Demand, Instance, SLOT_THZ, Traffic};
use crate::problem::{self, Assignment, Objective, Problem, Settings};
use crate::routing::{Leg, Obstacle, Route};
use crate::score::{Bound, Score};
use crate::weights::tidy;

const BUILTIN: &str = "builtin";

/// The best assignment and the best bound known so far.
#[derive(Clone, Default)]
pub struct Findings {
    pub best: Option<Assignment>,
    pub bound: Option<Bound>,
}

impl Findings {
    /// What is known where a demand that must be served has no candidate.
    pub fn without_routes(problem: &Problem) -> Self {
        let is_proven = problem.unroutable().any(|demand| !problem.gave_up_on(demand));
        Self { best: None, bound: is_proven.then_some(Bound::Infeasible) }
    }

    /// The bound, unless it says that nothing fits under a horizon that missing candidates may pass.
    fn proven_bound(&self, problem: &Problem) -> Option<Bound> {
        let is_safe = problem.unroutable().next().is_some() || problem.lists_every_route();
        self.bound.filter(|bound| is_safe || matches!(bound, Bound::AtLeast(Score::Width(_))))
    }

    pub fn score(&self, problem: &Problem) -> Option<Score> {
        self.best.as_ref().map(|best| problem.score(best))
    }

    /// Whether nothing is left to find or to prove.
    pub fn is_settled(&self, problem: &Problem) -> bool {
        self.proven_bound(problem).is_some_and(|bound| bound.settles(self.score(problem)))
    }

    /// `bound_by` names the solver whose word alone gives the bound, if that is so.
    pub fn to_plan(
        &self,
        problem: &Problem,
        solver: SolverReport,
        bound_by: Option<String>,
    ) -> Result<Plan> {
        let bound_by = bound_by.unwrap_or_else(|| BUILTIN.into());
        let (instance, settings) = (problem.instance, problem.settings);
        let may_block = settings.objective.may_block();
        let settled = self.is_settled(problem);
        let bound = self.proven_bound(problem);
        let least_width = bound.and_then(|bound| problem.scale().least_width(bound));
        let mut plan =
            Plan { guard_band: Some(instance.guard_band), ..Plan::unknown(settings, solver) };
        let blocked = |demand: usize| Blocked {
            demand: instance.demands[demand].id.clone(),
            reason: problem.listings[demand]
                .as_ref()
                .err()
                .copied()
                .unwrap_or(Obstacle::NoSpectrum),
        };
        let Some(best) = &self.best else {
            plan.status = if settled { Status::Infeasible } else { Status::Unknown };
            plan.blocked = problem.unroutable().map(blocked).collect();
            plan.lower_bound = least_width.filter(|_| plan.blocked.is_empty() && !may_block);
            plan.bound_by = (settled || plan.lower_bound.is_some()).then_some(bound_by);
            return Ok(plan);
        };

        let score = problem.score(best);
        if let Some(bound) = bound.filter(|bound| bound.rules_out(score)) {
            let message = format!(
                "internal error: {bound_by} proved that {bound}, yet a plan scores {score}"
            );
            return Err(
                Error::plan(message).hint("this is a bug in rsa; please report it with the spec")
            );
        }
        let counts_carriers = instance.has_transponders() || problem.seeks_cost();
        for (index, (demand, placement)) in instance.demands.iter().zip(best).enumerate() {
            let Some(placement) = placement else {
                plan.blocked.push(blocked(index));
                continue;
            };
            for (leg, first_slot) in placement.legs() {
                let carriers = leg.modulation.filter(|_| counts_carriers).map(|_| leg.carriers);
                let lightpath = Lightpath::new(instance, demand, leg, first_slot);
                plan.lightpaths.push(Lightpath { carriers, ..lightpath });
            }
        }
        plan.transponders = bill_of_materials(&plan.lightpaths);
        plan.cost = counts_carriers.then(|| cost_of(instance, &plan.lightpaths));
        plan.spectrum = Some(problem::spectrum(best));
        plan.lower_bound = least_width.filter(|_| plan.blocked.is_empty());
        let mut proven = settled;
        if may_block {
            let gain = most_to_gain(problem, best, bound);
            plan.state_value(problem, best, gain);
            proven = if plan.blocked.is_empty() { settled } else { gain == 0.0 };
        }
        if problem.seeks_cost() {
            plan.cost_bound =
                plan.cost.zip(bound).map(|(cost, bound)| cost_bound(problem, cost, bound, settled));
            proven = plan.cost_bound == plan.cost;
        }
        let has_bound = may_block || plan.lower_bound.is_some() || plan.cost_bound.is_some();
        plan.bound_by = has_bound.then_some(bound_by);
        plan.status = if proven { Status::Optimal } else { Status::Feasible };

        let faults = validate(instance, &plan);
        if !faults.is_empty() {
            let refusals = faults
                .into_iter()
                .map(|fault| Diagnostic::new(format!("the plan is invalid: {}", fault.message)));
            return Err(Error::new(ErrorKind::Plan, refusals.collect()));
        }
        Ok(plan)
    }
}

/// In the spec's units. Costs that were rounded down leave a gap even when the search is settled.
fn cost_bound(problem: &Problem, cost: f64, bound: Bound, is_settled: bool) -> f64 {
    if is_settled && !problem.costs.is_rounded {
        return cost;
    }
    tidy(f64::from(problem.scale().least_rank(bound)) * problem.costs.unit).min(cost)
}

/// How much more value than `best` has some plan might have.
fn most_to_gain(problem: &Problem, best: &Assignment, bound: Option<Bound>) -> f64 {
    let must_block = match bound {
        Some(Bound::AtLeast(Score::Blocked(weight))) => weight,
        _ => 0,
    };
    let blocked = problem.routable().filter(|&(demand, _)| best[demand].is_none());
    let weights = blocked.filter_map(|(demand, _)| {
        Some((problem.blocking_weight(demand)?, problem.value_of(demand)))
    });
    let undecided = (0..best.len()).filter(|&demand| problem.gave_up_on(demand));
    problem.weights.most_to_gain(weights, must_block)
        + undecided.map(|demand| problem.value_of(demand)).sum::<f64>()
}

impl Plan {
    /// Its score in a problem of the same instance, whether or not that lists its routes.
    pub(crate) fn score(&self, problem: &Problem) -> Score {
        let instance = problem.instance;
        if problem.seeks_cost() {
            let cost = cost_of(instance, &self.lightpaths);
            return Score::Cost((cost / problem.costs.unit).round() as u32);
        }
        let blocked: HashSet<_> = self.blocked.iter().map(|blocked| &blocked.demand).collect();
        // Bounds leave out the demands that no route can serve.
        let counts = |demand: &usize| {
            blocked.contains(&instance.demands[*demand].id) && problem.may_be_served(*demand)
        };
        let counted = (0..instance.demands.len()).filter(counts);
        match counted.filter_map(|demand| problem.blocking_weight(demand)).sum() {
            0 => Score::Width(self.used_spectrum()),
            weight => Score::Blocked(weight),
        }
    }

    /// A valid plan from elsewhere, with the figures that its lightpaths give and it did not state.
    pub(crate) fn completed(mut self, instance: &Instance) -> Self {
        if !self.exists() {
            return self;
        }
        let demands: HashMap<_, _> = instance.demands.iter().map(|own| (&own.id, own)).collect();
        let counts_carriers =
            instance.has_transponders() || self.objective == Some(Objective::MinCost);
        let traced = trace(&instance.network, &self.lightpaths);
        for (path, hops) in self.lightpaths.iter_mut().zip(traced.into_iter().flatten()) {
            let (demand, route) = (demands[&path.demand], Route::new(&instance.network, hops));
            path.complete(instance, demand, &route, counts_carriers);
        }
        let served = self.served_count() as u32;
        Self {
            spectrum: Some(self.used_spectrum()),
            traffic: self.traffic.or_else(|| {
                (self.objective == Some(Objective::MaxTraffic)).then(|| traffic_of(instance, &self))
            }),
            served: self.served.or((!self.blocked.is_empty()).then_some(served)),
            cost: self
                .cost
                .or_else(|| counts_carriers.then(|| cost_of(instance, &self.lightpaths))),
            transponders: bill_of_materials(&self.lightpaths),
            ..self
        }
    }

    /// States what is served, and the bound that lies `gain` above it.
    fn state_value(&mut self, problem: &Problem, best: &Assignment, gain: f64) {
        let served = || (0..best.len()).filter(|&demand| best[demand].is_some());
        let value: f64 = served().map(|demand| problem.value_of(demand)).sum();
        self.served = Some(served().count() as u32);
        if problem.settings.objective == Objective::MaxTraffic {
            self.traffic = Some(tidy(value));
            self.traffic_bound = Some(tidy(value + gain).max(tidy(value)));
        } else {
            self.served_bound = Some((value + gain) as u32);
        }
    }

    pub(crate) fn unknown(settings: Settings, solver: SolverReport) -> Self {
        let seconds = solver.seconds.map(|seconds| (seconds * 1e4).round() / 1e4);
        Self {
            format: FORMAT,
            model: Some(settings.model),
            paths: (!settings.takes_any_route()).then_some(settings.paths),
            objective: Some(settings.objective).filter(|&own| own != Objective::MinSpectrum),
            solver: Some(SolverReport { seconds, ..solver }),
            ..Self::default()
        }
    }

    /// The verdict on a spec whose pins clash.
    pub(crate) fn with_clashing_pins(settings: Settings) -> Self {
        let solver =
            SolverReport { name: BUILTIN.into(), status: "Pins clash".into(), seconds: None };
        Self {
            status: Status::Infeasible,
            bound_by: Some(BUILTIN.into()),
            ..Self::unknown(settings, solver)
        }
    }
}

impl Lightpath {
    pub(super) fn new(instance: &Instance, demand: &Demand, leg: &Leg, first_slot: u32) -> Self {
        let network = &instance.network;
        let mut path = Self {
            demand: demand.id.clone(),
            route: leg.route.nodes(network).map(|node| network[node].name.clone()).collect(),
            first_slot,
            slots: leg.slots,
            modulation: leg.modulation.map(|mode| instance.modulations[mode].name.clone()),
            role: demand.protection.map(|_| leg.role),
            segment: leg.is_segment().then_some(u32::from(leg.segment) + 1),
            ..Self::default()
        };
        path.measure(instance, demand, &leg.route, leg.modulation);
        path
    }

    /// Gives a valid lightpath from elsewhere the fields that one of our own has.
    fn complete(
        &mut self,
        instance: &Instance,
        demand: &Demand,
        route: &Route,
        counts_carriers: bool,
    ) {
        let mut mode = None;
        if let Traffic::Gbps(gbps) = demand.traffic {
            mode = self.mode_in(instance);
            let counted = mode.filter(|_| counts_carriers);
            let carriers = counted.map(|own| instance.modulations[own].carriers_for(gbps));
            self.carriers = carriers.or(self.carriers);
        }
        self.role = demand.protection.map(|_| self.role()).or(self.role);
        self.measure(instance, demand, route, mode);
    }

    /// Sets what follows from the route, the mode and the slots. What the spec cannot tell stays.
    fn measure(
        &mut self,
        instance: &Instance,
        demand: &Demand,
        route: &Route,
        mode: Option<usize>,
    ) {
        let (network, reach) = (&instance.network, instance.reach(mode));
        let links: Vec<_> = route.links(network).collect();
        let to_hundredths = |db: f64| (db * 100.0).round() / 100.0 + 0.0;
        self.links = links.iter().map(|&link| network[link].id.clone()).collect();
        self.km = network.has_lengths().then_some((route.km * 1e6).round() / 1e6).or(self.km);
        self.osnr_db = reach.osnr_db(&links).map(to_hundredths).or(self.osnr_db);
        self.margin_db = reach.margin_db(&links).map(to_hundredths).or(self.margin_db);
        self.bidirectional = demand.is_bidirectional.then_some(true);
        let centre = instance.band.centre_step(self.first_slot, self.slots);
        self.channel = centre.map(|n| Channel::new(n, self.slots)).or(self.channel);
    }
}

impl Channel {
    pub(super) fn new(n: i64, m: u32) -> Self {
        Self {
            n,
            m,
            centre_thz: Band::grid_thz(n),
            width_ghz: f64::from(m) * (SLOT_THZ * 1000.0),
            low_thz: Band::grid_thz(n - i64::from(m)),
            high_thz: Band::grid_thz(n + i64::from(m)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Placement;
    use crate::problem::tests::{instance, problem};

    #[test]
    fn a_bound_above_the_plan_is_an_internal_error() {
        let instance =
            instance("{links: [{from: A, to: B}], demands: [{from: A, to: B, slots: 3}]}");
        let problem = problem(&instance, Objective::MinSpectrum);
        let candidate = problem.listings[0].as_ref().unwrap()[0].clone();
        let best = Some(vec![Some(Placement { candidate, first_slots: vec![0] })]);
        let plan_with = |bound| {
            let findings =
                Findings { best: best.clone(), bound: Some(Bound::AtLeast(Score::Width(bound))) };
            findings.to_plan(&problem, SolverReport::default(), None)
        };
        assert_eq!(plan_with(2).unwrap().status, Status::Feasible);
        assert_eq!(plan_with(3).unwrap().status, Status::Optimal);
        assert!(plan_with(4).unwrap_err().summary().starts_with("internal error"));
    }
}
