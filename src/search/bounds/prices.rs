//! Lagrangian bounds from dual prices, in whole numbers.
//!
//! In each scenario, the strips on a resource must fit its capacity. Give each of those rows a
//! price. Whatever the prices, a packing pays at least each item's cheapest column, and at most
//! the price of all the capacity. Floating point only suggests the prices; this comparison is exact,
//! so noise can weaken a bound but never make a false one. Where cost is sought, the cost that a
//! target allows is one more row.

use std::cell::LazyCell;

use crate::score::Bound;
use crate::search::packing::{Column, PackingProblem, Strip, Target};

/// The price of a unit of span.
#[derive(Clone, PartialEq, Eq)]
pub struct DualPrices {
    /// On each resource, for a firm strip: the sum over all scenarios.
    firm: Vec<u64>,
    /// For each scenario, the resources that have a price in it, ascending.
    standby: Vec<Vec<(u32, u64)>>,
    /// The price of a unit of cost.
    pub cost: u64,
}

impl DualPrices {
    /// `base` prices the row of each resource that holds firm strips alone. `rows` are the others,
    /// as a resource, a scenario and a price.
    pub fn new(base: Vec<u64>, rows: impl Iterator<Item = (u32, u32, u64)>) -> Self {
        let mut prices = Self { firm: base, standby: Vec::new(), cost: 0 };
        for (resource, scenario, price) in rows.filter(|row| row.2 > 0) {
            if prices.standby.len() <= scenario as usize {
                prices.standby.resize(scenario as usize + 1, Vec::new());
            }
            prices.standby[scenario as usize].push((resource, price));
            prices.firm[resource as usize] += price;
        }
        prices.standby.iter_mut().for_each(|row| row.sort_unstable());
        prices
    }

    pub fn firm(&self) -> &[u64] {
        &self.firm
    }

    pub fn are_all_zero(&self) -> bool {
        self.cost == 0 && self.firm.iter().all(|&price| price == 0)
    }

    /// The resources whose price is more than the highest over `divisor`, dearest first.
    pub fn dear_resources(&self, divisor: u64) -> Vec<u32> {
        let highest = self.firm.iter().copied().max().unwrap_or(0);
        let mut dear: Vec<_> = (0..self.firm.len() as u32).collect();
        dear.retain(|&resource| divisor * self.firm[resource as usize] > highest);
        dear.sort_by_key(|&resource| std::cmp::Reverse(self.firm[resource as usize]));
        dear
    }

    /// The same prices, on the first `count` resources alone.
    pub fn truncated(mut self, count: usize) -> Self {
        self.firm.truncate(count);
        self.standby.iter_mut().for_each(|row| row.retain(|own| (own.0 as usize) < count));
        self
    }

    pub fn standby(&self) -> &[Vec<(u32, u64)>] {
        &self.standby
    }

    fn in_scenario(&self, scenario: u32) -> &[(u32, u64)] {
        self.standby.get(scenario as usize).map_or(&[], Vec::as_slice)
    }

    /// What a unit of the strip's span would pay on this resource.
    pub fn on_resource(&self, resource: u32, strip: &Strip) -> u64 {
        if strip.is_firm() {
            return self.firm[resource as usize];
        }
        let in_scenario = |&scenario: &u32| {
            let priced = self.in_scenario(scenario);
            priced.binary_search_by_key(&resource, |row| row.0).map_or(0, |found| priced[found].1)
        };
        strip.scenarios.listed().iter().map(in_scenario).sum()
    }

    pub fn of_strip(&self, strip: &Strip) -> u64 {
        let unit: u64 =
            strip.resources.iter().map(|&resource| self.on_resource(resource, strip)).sum();
        unit.saturating_mul(strip.span.into())
    }

    pub fn of_column(&self, column: &Column) -> u64 {
        let strips = column.strips.iter().map(|strip| self.of_strip(strip));
        strips.fold(self.cost.saturating_mul(column.cost), u64::saturating_add)
    }

    /// The price of all the capacity and cost that the target allows.
    pub fn of_capacity(&self, problem: &PackingProblem, target: Target) -> u128 {
        let priced = self.firm.iter().enumerate().filter(|(_, price)| **price > 0);
        let of_resource = |(resource, &price): (usize, &u64)| {
            u128::from(price) * u128::from(problem.capacity(resource, target.top))
        };
        let of_cost = u128::from(self.cost) * u128::from(target.cost.unwrap_or(u32::MAX));
        priced.map(of_resource).sum::<u128>() + of_cost
    }
}

/// Dual prices with what each item must pay under them: all that is needed to check a bound.
#[derive(Clone)]
pub struct Certificate {
    pub prices: DualPrices,
    /// No column of the item costs less.
    pub least_prices: Vec<u64>,
}

impl Certificate {
    /// What the capacity's price leaves after the items have paid. Below zero, no packing meets
    /// the target.
    pub fn slack(&self, problem: &PackingProblem, target: Target) -> i128 {
        self.slacks(problem)(target)
    }

    /// The same, for many targets.
    fn slacks(&self, problem: &PackingProblem) -> impl Fn(Target) -> i128 {
        let due: u128 = self.least_prices.iter().copied().map(u128::from).sum();
        let dearest_first = LazyCell::new(|| self.dearest_for_their_weight(problem));
        move |target| {
            let waived = match target.blocked {
                0 => 0,
                weight => most_saved_by_blocking(&dearest_first, weight),
            };
            self.prices.of_capacity(problem, target) as i128 - (due - waived) as i128
        }
    }

    /// The price and the weight of each item that may be blocked.
    fn dearest_for_their_weight(&self, problem: &PackingProblem) -> Vec<(u128, u128)> {
        let items = problem.items.iter().zip(&self.least_prices);
        let mut blockable: Vec<(u128, u128)> = items
            .filter_map(|(item, &price)| Some((price.into(), item.blocking_weight?.into())))
            .collect();
        blockable.sort_unstable_by(|(a_price, a_weight), (b_price, b_weight)| {
            (b_price * a_weight).cmp(&(a_price * b_weight))
        });
        blockable
    }

    /// The slack for each unit of price, which is a height, or a cost where that has a price. The
    /// lower, the more the prices tell.
    pub fn headroom(&self, problem: &PackingProblem, target: Target) -> f64 {
        let unit = match self.prices.cost {
            0 if problem.seeks_cost() => 1,
            0 => self.prices.firm.iter().sum::<u64>().max(1),
            cost => cost,
        };
        self.slack(problem, target) as f64 / unit as f64
    }

    /// `known`, raised past every score that these prices rule out.
    pub fn bound(&self, problem: &PackingProblem, known: Bound) -> Bound {
        let slack = self.slacks(problem);
        problem.scale.bisect(known, |score| slack(problem.target(score)) < 0)
    }
}

/// A fractional knapsack.
fn most_saved_by_blocking(dearest_first: &[(u128, u128)], weight: u32) -> u128 {
    let mut weight_left = u128::from(weight);
    let mut saved = 0;
    for &(price, weight) in dearest_first {
        let taken = weight.min(weight_left);
        saved += (price * taken).div_ceil(weight);
        weight_left -= taken;
    }
    saved
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::score::Score;
    use crate::search::packing::Item;
    use crate::search::test_problems::Sketch;

    fn certificate(problem: &PackingProblem, prices: DualPrices) -> Certificate {
        let least =
            |item: &Item| item.columns.iter().map(|column| prices.of_column(column)).min().unwrap();
        Certificate { least_prices: problem.items.iter().map(least).collect(), prices }
    }

    #[test]
    fn a_standby_strip_pays_only_in_its_own_scenarios() {
        let prices =
            DualPrices::new(vec![1, 0], [(0, 3, 10), (0, 4, 100), (1, 3, 1_000)].into_iter());
        let sketch = Sketch::new(2, 0);
        assert_eq!(prices.of_strip(&sketch.strip(&[0], &[], 2)), 222);
        assert_eq!(prices.of_strip(&sketch.strip(&[0, 1], &[3], 2)), 2_020);
        assert_eq!(prices.of_strip(&sketch.strip(&[0, 1], &[5], 2)), 0);
    }

    #[test]
    fn no_prices_at_all_cut_off_the_best_packing() {
        for seed in 0..200 {
            let sketch = Sketch::random(seed);
            let problem = sketch.problem();
            let mut rng = fastrand::Rng::with_seed(seed);
            let base = (0..problem.resources.len()).map(|_| rng.u64(..3)).collect();
            let rows = (0..problem.resources.len() as u32)
                .flat_map(|resource| [(resource, 0), (resource, 1)]);
            let mut prices = DualPrices::new(
                base,
                rows.map(|(resource, scenario)| (resource, scenario, rng.u64(..2))),
            );
            prices.cost = if problem.seeks_cost() { rng.u64(..4) } else { 0 };
            let certificate = certificate(&problem, prices);
            assert!(certificate.bound(&problem, Bound::NONE) <= sketch.optimum(), "seed {seed}");
        }
    }

    #[test]
    fn prices_on_a_cut_give_its_load() {
        let mut sketch = Sketch::new(2, 0);
        for _ in 0..3 {
            sketch.add_item(
                vec![vec![sketch.strip(&[0], &[], 3)], vec![sketch.strip(&[1], &[], 3)]],
                None,
            );
        }
        let problem = sketch.problem();
        let prices = DualPrices::new(vec![1, 1], std::iter::empty());
        let certificate = certificate(&problem, prices);
        // Half of 9, rounded up to a multiple of every span.
        assert_eq!(certificate.bound(&problem, Bound::NONE), Bound::AtLeast(Score::Width(6)));
    }
}
