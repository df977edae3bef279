//! From a solution's values to routes and whole start slots.

use std::sync::Arc;

use super::Formulation;
use super::demand::DemandVars;
use crate::error::{Error, Result};
use crate::milp::{Builder, Size, Var};
use crate::problem::{Assignment, Placement};
use crate::routing::{Candidate, Finder};

impl Formulation<'_> {
    /// `values` must satisfy the model's rows.
    pub fn decode(&self, values: &[f64]) -> Result<Assignment> {
        let instance = self.problem.instance;
        let (totals, demands) = self.declare(&mut Builder::new(&mut Size::default()));
        let mut finder = Finder::new(&instance.network);
        let mut assignment = vec![None; instance.demands.len()];
        let mut order = Vec::new();
        for vars in
            demands.iter().filter(|vars| vars.blocked.is_none_or(|var| values[var.index()] < 0.5))
        {
            let candidate = self.chosen(vars, values, &mut finder).ok_or_else(|| {
                Error::plan(format!(
                    "the solution gives demand `{}` no route in reach",
                    instance.demands[vars.demand].id
                ))
            })?;
            assignment[vars.demand] = Some(Placement { candidate, first_slots: [0; 2] });
            let starts = vars.lightpaths.iter().map(|path| values[path.first_slot.index()]);
            order.extend(starts.enumerate().map(|(leg, start)| (start, vars.demand, leg)));
        }
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.stack(order.into_iter().map(|(_, demand, leg)| (demand, leg)), &mut assignment);

        let (claimed, used) =
            (values[totals.spectrum.index()], crate::problem::spectrum(&assignment));
        if f64::from(used) > claimed.ceil() {
            let message = format!(
                "the solution claims {claimed} slots, but its routes and order need {used}"
            );
            return Err(Error::plan(message)
                .hint("tighten the solver's integer tolerance, or use a format with more digits"));
        }
        Ok(assignment)
    }

    fn chosen(&self, vars: &DemandVars, values: &[f64], finder: &mut Finder) -> Option<Candidate> {
        let is_set = |var: &Var| values[var.index()] > 0.5;
        if !self.problem.takes_any_route() {
            let candidates = self.problem.menus[vars.demand].as_ref().ok()?;
            return candidates.get(vars.picks.iter().position(is_set)?).cloned();
        }
        // A flow may hold cycles; the shortest route inside it holds none.
        let demand = &self.problem.instance.demands[vars.demand];
        let in_flow =
            |hop| vars.hops.binary_search(&hop).is_ok_and(|index| is_set(&vars.picks[index]));
        let route = finder.shortest(demand.from, demand.to, 1, &in_flow).pop()?;
        Candidate::new(self.problem.instance, demand, [Arc::new(route)])
    }

    /// Drops each lightpath onto those before it. Starts may be fractional, so only their order is
    /// kept, and no lightpath ends up higher than the solver put it.
    fn stack(&self, order: impl Iterator<Item = (usize, usize)>, assignment: &mut Assignment) {
        let instance = self.problem.instance;
        let network = &instance.network;
        // For each fibre: where its lightpaths end, and the working links of shared backups.
        let mut below = vec![Vec::<(u32, Vec<_>)>::new(); network.fibres.len()];
        for (index, leg) in order {
            let (demand, Some(placement)) = (&instance.demands[index], &mut assignment[index])
            else {
                continue;
            };
            let legs = &placement.candidate.legs;
            let (route, slots) = (&legs[leg].route, legs[leg].slots);
            let guarded: Vec<_> = legs[0]
                .route
                .links(network)
                .filter(|_| leg == 1 && demand.shares_backup())
                .collect();
            let clashes = |other: &[_]| {
                other.is_empty()
                    || guarded.is_empty()
                    || other.iter().any(|link| guarded.contains(link))
            };
            let ends = route.fibres(network).flat_map(|fibre| &below[fibre.index()]);
            let mut first =
                ends.filter(|(_, other)| clashes(other)).map(|(end, _)| *end).max().unwrap_or(0);
            while let Some(range) = instance.band.reserved.iter().find(|range| {
                first < range.slots.end
                    && range.slots.start < first + slots
                    && route.links(network).any(|link| range.covers(link))
            }) {
                first = range.slots.end;
            }
            let first = demand.pinned_slot(leg).unwrap_or(first);
            for fibre in route.fibres(network) {
                below[fibre.index()].push((first + slots + instance.guard_band, guarded.clone()));
            }
            placement.first_slots[leg] = first;
        }
    }
}
