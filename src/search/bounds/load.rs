//! The relaxation's bound by itself, for explaining a packing and not for finding one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Certificate, DualPrices, Prover};
use crate::score::Bound;
use crate::search::packing::{Item, PackingProblem};
use crate::search::{Incumbent, Limits, PricingEffort, StepBudget};

/// What the resources' loads prove.
pub struct LoadBound {
    pub bound: Bound,
    /// `None` where the items would prove as much on resources of any size.
    certificate: Option<Certificate>,
}

impl LoadBound {
    /// `None` if the limits are met before there are any prices.
    pub fn of(problem: &PackingProblem, limits: &Limits) -> Option<Self> {
        Self::between(problem, Bound::NONE, Bound::Infeasible, limits)
    }

    /// The bound for the same items on `roomier` resources. It is no stronger than this one.
    pub fn with_more_room(&self, roomier: &PackingProblem, limits: &Limits) -> Bound {
        let Some(certificate) = &self.certificate else { return Bound::NONE };
        let by_same_prices = certificate.bound(roomier, Bound::NONE);
        let solved = Self::between(roomier, by_same_prices, self.bound, limits);
        solved.map_or(by_same_prices, |solved| solved.bound).min(self.bound)
    }

    /// Each resource's price.
    pub fn prices(&self) -> &[u64] {
        self.certificate.as_ref().map_or(&[], |certificate| certificate.prices.firm())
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

        let (bound, best) = (incumbent.bound(), prover.certificates.into_iter().next()?);
        let loads_matter = match problem.seeks_cost() {
            true => bound > by_items_alone,
            false => best.bound(problem, Bound::NONE) >= by_items_alone,
        };
        Some(Self { bound, certificate: loads_matter.then_some(best) })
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
    let base = vec![0; problem.resources.len()];
    let prices = match last_scenario {
        Some(_) => DualPrices::new(base, rows),
        None => {
            let is_priced = |resource| u64::from(resources.contains(&resource));
            DualPrices::new((0..base.len() as u32).map(is_priced).collect(), std::iter::empty())
        }
    };

    let least = |item: &Item| item.columns.iter().map(|column| prices.of_column(column)).min();
    let listed = problem.items.iter().map(|item| least(item).unwrap_or(0)).enumerate();
    let (open, closed): (Vec<_>, Vec<_>) =
        listed.filter(|&(_, price)| price > 0).partition(|&(item, _)| problem.items[item].is_open);
    let (incumbent, never) = (Incumbent::new(problem, &|_, _| {}), AtomicBool::new(false));
    let budget = &mut StepBudget::new(&incumbent, limits, &never);
    let quotes = problem.generator.price(&prices, &open, PricingEffort::Thorough, budget);
    let open = open.iter().zip(quotes).filter(|(_, quote)| quote.least_price > 0);
    closed.iter().chain(open.map(|(own, _)| own)).map(|&(item, _)| item).collect()
}
