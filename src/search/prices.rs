//! Bounds from prices on the cliques, in whole numbers.
//!
//! Whatever the prices, a plan pays at least each request's cheapest route, and at most the price
//! of all the capacity. Floating point only suggests the prices; this comparison is exact, so noise
//! can weaken a bound but never make a false one.

use super::board::Meter;
use super::space::{Choice, Space, Target};
use crate::routing::PriceTree;

pub const TOP_PRICE: u64 = 1 << 16;

#[derive(Clone)]
pub struct Prices {
    pub of_clique: Vec<u64>,
    /// What each request's cheapest route costs.
    pub least: Vec<u64>,
}

impl Prices {
    pub fn new(space: &Space, of_clique: Vec<u64>, meter: &mut Meter) -> Self {
        let mut prices = Self { of_clique, least: vec![0; space.requests.len()] };
        for (index, request) in
            space.requests.iter().enumerate().filter(|(_, request)| !request.open)
        {
            prices.least[index] =
                request.choices.iter().map(|choice| prices.cost(choice)).min().unwrap_or(0);
            meter.spend(
                request.choices.len() * request.choices[0].strips[0].footprint.cliques.len(),
            );
        }
        // Reach and pins are left out here, which can only lower the bound.
        let Self { of_clique, least } = &mut prices;
        for_open_requests(space, of_clique, meter, |index, tree| {
            let request = &space.requests[index];
            let to = space.problem.instance.demands[request.demand].to;
            least[index] = tree.cost(to) * u64::from(request.choices[0].strips[0].span);
        });
        prices
    }

    pub fn cost(&self, choice: &Choice) -> u64 {
        choice.loads().map(|(clique, span)| self.of_clique[clique] * u64::from(span)).sum()
    }

    pub fn budget(&self, space: &Space, top: u32) -> u128 {
        let priced = self.of_clique.iter().enumerate().filter(|(_, price)| **price > 0);
        priced
            .map(|(clique, &price)| u128::from(price) * u128::from(space.capacity(clique, top)))
            .sum()
    }

    /// What the budget leaves after the cheapest routes. Below zero, no plan meets the target.
    pub fn slack(&self, space: &Space, target: Target) -> i128 {
        let mut needed: u128 = self.least.iter().map(|&cost| u128::from(cost)).sum();
        if target.blocked > 0 {
            let optional =
                space.requests.iter().zip(&self.least).filter(|(request, _)| request.optional);
            let mut costs: Vec<_> = optional.map(|(_, &cost)| u128::from(cost)).collect();
            costs.sort_unstable();
            needed -= costs.iter().rev().take(target.blocked).sum::<u128>();
        }
        self.budget(space, target.top) as i128 - needed as i128
    }

    /// The slack for each unit of price: the lower, the more these prices tell.
    pub fn tightness(&self, space: &Space, target: Target) -> f64 {
        self.slack(space, target) as f64 / self.of_clique.iter().sum::<u64>().max(1) as f64
    }

    /// The least score in `scores` that these prices do not rule out, or its end.
    pub fn bound(&self, space: &Space, scores: std::ops::Range<u32>) -> u32 {
        let (mut low, mut high) = (scores.start, scores.end);
        let mut probe = low;
        while low < high {
            if self.slack(space, space.target(probe)) < 0 {
                low = probe + 1
            } else {
                high = probe
            }
            probe = low.midpoint(high);
        }
        low
    }
}

/// Visits each open request with the tree of cheapest routes from its source.
pub fn for_open_requests(
    space: &Space,
    prices: &[u64],
    meter: &mut Meter,
    mut visit: impl FnMut(usize, &PriceTree),
) {
    let instance = space.problem.instance;
    let open = space.requests.iter().enumerate().filter(|(_, request)| request.open);
    let mut by_source: Vec<_> =
        open.map(|(index, request)| (instance.demands[request.demand].from, index)).collect();
    by_source.sort_unstable();
    let mut tree = PriceTree::default();
    for group in by_source.chunk_by(|a, b| a.0 == b.0) {
        tree.grow(&instance.network, group[0].0, None, |hop| prices[hop.fibre.index()]);
        meter.spend(4 * instance.network.hops.len() + 4 * group.len());
        group.iter().for_each(|&(_, index)| visit(index, &tree));
    }
}
