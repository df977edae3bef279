//! The relaxation's bound by itself, for explaining a packing and not for finding one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Certificate, DualPrices, Prover};
use crate::score::Bound;
use crate::search::packing::{Item, PackingProblem};
use crate::search::{Incumbent, Limits, PricingEffort, StepBudget};

/// What the resources' loads prove.
pub struct LoadBound {
    pub bound: Bound,
    /// False if the prices were still moving when the limits were met.
    pub has_converged: bool,
    /// `None` where the items would prove as much on resources of any size.
    certificate: Option<Certificate>,
}

impl LoadBound {
    /// Takes the `known` prices if its own have not converged, and prove less. `None` if there is
    /// no time for any.
    pub fn of(
        problem: &PackingProblem,
        known: Option<&DualPrices>,
        limits: &Limits,
    ) -> Option<Self> {
        let known = known.map(|prices| certify(problem, prices.clone(), limits));
        let own = Self::between(problem, Bound::NONE, Bound::Infeasible, &limits.for_share(0.5));
        let Some(certificate) = known.filter(|_| own.as_ref().is_none_or(|own| !own.has_converged))
        else {
            return own;
        };
        let bound = certificate.bound(problem, Bound::NONE);
        let is_better = own.as_ref().is_none_or(|own| bound > own.bound);
        is_better
            .then_some(Self { bound, has_converged: false, certificate: Some(certificate) })
            .or(own)
    }

    /// The bound for the same items on `roomier` resources. It is no stronger than this one.
    pub fn with_more_room(&self, roomier: &PackingProblem, limits: &Limits) -> Bound {
        let by_same_prices =
            self.certificate.as_ref().map_or(Bound::NONE, |own| own.bound(roomier, Bound::NONE));
        let solved = Self::between(roomier, by_same_prices, self.bound, limits);
        solved.map_or(by_same_prices, |solved| solved.bound).min(self.bound)
    }

    pub fn prices(&self) -> Option<&DualPrices> {
        self.certificate.as_ref().map(|certificate| &certificate.prices)
    }

    /// Raises the `known` bound, and stops once it is `enough`.
    fn between(
        problem: &PackingProblem,
        known: Bound,
        enough: Bound,
        limits: &Limits,
    ) -> Option<Self> {
        let is_enough = AtomicBool::new(false);
        let progress = |_, bound| is_enough.store(bound >= enough, Relaxed);
        let incumbent = Incumbent::new(problem, &progress);
        incumbent.raise_bound(known);
        let budget = &mut StepBudget::new(&incumbent, limits, &is_enough);
        let mut prover = Prover::new(problem, budget)?;
        if problem.has_open_items() {
            prover.relax_over_listed_columns(budget);
        }
        if problem.seeks_cost() {
            // This one prices the cost alone.
            prover.first_iteration(budget);
        }
        let by_items_alone = incumbent.bound();
        prover.relax(budget);

        let has_converged = prover.has_converged();
        let (bound, best) = (incumbent.bound(), prover.into_certificate()?);
        let loads_prove_as_much =
            !problem.seeks_cost() && best.bound(problem, Bound::NONE) >= bound;
        let loads_matter = bound > by_items_alone || loads_prove_as_much;
        Some(Self { bound, has_converged, certificate: loads_matter.then_some(best) })
    }
}

/// The items that are proven to have no column that keeps off all these resources.
pub fn items_that_need(problem: &PackingProblem, resources: &[u32], limits: &Limits) -> Vec<usize> {
    let columns = problem.items.iter().flat_map(|item| &item.columns);
    let strips = columns.flat_map(|column| &column.strips);
    let last_scenario = strips.flat_map(|strip| strip.scenarios.listed()).max().copied();
    // A price in every scenario, so that a standby strip pays too.
    let rows = resources.iter().flat_map(|&resource| {
        (0..=last_scenario.unwrap_or(0)).map(move |scenario| (resource, scenario, 1))
    });
    let prices = DualPrices::new(vec![0; problem.resources.len()], rows);
    let least_prices = certify(problem, prices, limits).least_prices;
    (0..problem.items.len()).filter(|&item| least_prices[item] > 0).collect()
}

/// What each item must pay at these prices.
fn certify(problem: &PackingProblem, prices: DualPrices, limits: &Limits) -> Certificate {
    let least = |item: &Item| item.columns.iter().map(|column| prices.of_column(column)).min();
    let mut least_prices: Vec<_> =
        problem.items.iter().map(|item| least(item).unwrap_or(0)).collect();
    let listed = least_prices.iter().copied().enumerate();
    let open: Vec<_> =
        listed.filter(|&(item, price)| price > 0 && problem.items[item].is_open).collect();
    let (incumbent, never) = (Incumbent::new(problem, &|_, _| {}), AtomicBool::new(false));
    let budget = &mut StepBudget::new(&incumbent, limits, &never);
    let quotes = problem.generator.price(&prices, &open, PricingEffort::Thorough, budget);
    for ((item, _), quote) in open.into_iter().zip(quotes) {
        least_prices[item] = quote.least_price;
    }
    Certificate { prices, least_prices }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::score::Score;
    use crate::search::test_problems::{Sketch, limits};

    #[test]
    fn known_prices_stand_in_where_there_is_no_time_to_find_any() {
        let mut sketch = Sketch::new(2, 0);
        (0..3).for_each(|_| sketch.add_item(vec![vec![sketch.strip(&[1], &[], 3)]], None));
        let problem = sketch.problem();
        let past = std::time::Instant::now() - std::time::Duration::from_secs(1);
        let late = Limits { deadline: Some(past), grace: Default::default(), ..limits() };
        assert!(LoadBound::of(&problem, None, &late).is_none());
        let prices = DualPrices::new(vec![0, 1], std::iter::empty());
        let loads = LoadBound::of(&problem, Some(&prices), &late).unwrap();
        assert_eq!((loads.bound, loads.has_converged), (Bound::AtLeast(Score::Width(9)), false));
    }
}
