//! The routing relaxation: split each request over its choices so that the fullest clique is as
//! empty as can be.
//!
//! It is solved by the exponential method of multipliers. A clique's price grows exponentially with
//! its load, flow moves to cheaper choices, and the prices settle on the linear program's duals.

use std::sync::Arc;

use super::board::Meter;
use super::prices::{TOP_PRICE, for_open_requests};
use super::space::{Choice, Space, Target};

/// The logarithm of the lowest price, where the highest is 1. It rounds to a whole price of 0.
const LOG_FLOOR: f64 = -12.0;
/// The temperature falls by this factor each iteration, down to the top over the divisor.
const COOLING: f64 = 0.8;
const COLDEST_DIVISOR: f64 = 40.0;
/// Passes over the requests between two updates of the prices.
const SWEEPS: usize = 3;

#[derive(Clone)]
pub struct Share {
    /// `None` blocks the request.
    pub choice: Option<Arc<Choice>>,
    pub flow: f64,
}

#[derive(Clone)]
pub struct Relaxation {
    pub shares: Vec<Vec<Share>>,
    /// These have one more entry than there are cliques, which blocked requests load.
    loads: Vec<f64>,
    log_prices: Vec<f64>,
    prices: Vec<f64>,
    /// The load that multiplies a price by e.
    temperature: f64,
    blocked_span: f64,
    change: Vec<f64>,
    changed: Vec<usize>,
}

impl Relaxation {
    pub fn new(space: &Space) -> Self {
        let shares = space.requests.iter().map(|request| {
            let choices =
                request.choices.iter().cloned().map(Some).chain(request.optional.then_some(None));
            choices
                .enumerate()
                .map(|(rank, choice)| Share { choice, flow: f64::from(rank == 0) })
                .collect()
        });
        let zeros = vec![0.0; space.cliques.len() + 1];
        let mut loads = zeros.clone();
        for (clique, span) in space.requests.iter().flat_map(|request| request.choices[0].loads()) {
            loads[clique] += f64::from(span);
        }
        Self {
            shares: shares.collect(),
            temperature: loads.iter().copied().fold(1.0, f64::max) / 8.0,
            loads,
            log_prices: zeros.clone(),
            prices: zeros.clone(),
            blocked_span: space.mean_span,
            change: zeros,
            changed: Vec::new(),
        }
    }

    /// One update of the prices. Returns the worst overload against `target` afterwards.
    pub fn iterate(&mut self, space: &Space, target: Target, meter: &mut Meter) -> f64 {
        let mut capacities: Vec<_> = (0..space.cliques.len())
            .map(|clique| f64::from(space.capacity(clique, target.top)))
            .collect();
        capacities.push(target.blocked as f64 * self.blocked_span);
        let overloads = |loads: &[f64]| {
            loads
                .iter()
                .zip(&capacities)
                .map(|(load, capacity)| load - capacity)
                .collect::<Vec<_>>()
        };

        self.temperature =
            (self.temperature * COOLING).max(f64::from(target.top) / COLDEST_DIVISOR);
        // Until something may be blocked, blocking is no choice, and its price no clique's rival.
        let counted = space.cliques.len() + usize::from(target.blocked > 0);
        for (log_price, overload) in
            self.log_prices.iter_mut().zip(overloads(&self.loads)).take(counted)
        {
            *log_price += overload / self.temperature;
        }
        let highest = self.log_prices[..counted].iter().copied().fold(f64::MIN, f64::max);
        for (log_price, price) in self.log_prices.iter_mut().zip(&mut self.prices).take(counted) {
            *log_price = (*log_price - highest).max(LOG_FLOOR);
            *price = libm::exp(*log_price);
        }
        self.prices[counted..].fill(1e30);

        for sweep in 0..SWEEPS {
            if sweep % 2 == 0 {
                self.add_cheapest_routes(space, meter);
            }
            for request in 0..self.shares.len() {
                self.balance(request, meter);
            }
        }
        for (log_price, price) in self.log_prices.iter_mut().zip(&self.prices).take(counted) {
            *log_price = libm::log(price.max(1e-30));
        }
        meter.spend(10 * self.loads.len());
        overloads(&self.loads)[..counted].iter().copied().fold(f64::MIN, f64::max)
    }

    /// The prices as whole numbers from 0 to `top`.
    pub fn whole_prices(&self, top: u64) -> Vec<u64> {
        let prices = &self.prices[..self.prices.len() - 1];
        let highest = prices.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        prices.iter().map(|price| (price / highest * top as f64).round() as u64).collect()
    }

    fn add_cheapest_routes(&mut self, space: &Space, meter: &mut Meter) {
        if !space.problem.takes_any_route() {
            return;
        }
        let network = &space.problem.instance.network;
        let prices: Vec<_> =
            self.whole_prices(TOP_PRICE << 8).into_iter().map(|price| price + 1).collect();
        for_open_requests(space, &prices, meter, |request, tree| {
            let to = space.problem.instance.demands[space.requests[request].demand].to;
            let shares = &mut self.shares[request];
            let is_cheapest = |choice: &Arc<Choice>| {
                choice.loads().map(|(clique, _)| prices[clique]).sum::<u64>() == tree.cost(to)
            };
            if !shares.iter().any(|share| share.choice.as_ref().is_some_and(is_cheapest)) {
                if shares.len() > 8 {
                    shares.retain(|share| share.flow > 0.0 || share.choice.is_none());
                }
                shares.extend(
                    space
                        .choice_on(request, tree.route(network, to))
                        .map(|choice| Share { choice: Some(choice), flow: 0.0 }),
                );
            }
        });
    }

    fn loads_of<'s>(&self, share: &'s Share) -> impl Iterator<Item = (usize, f64)> + use<'s> {
        let blocked = share.choice.is_none().then_some((self.loads.len() - 1, self.blocked_span));
        share
            .choice
            .iter()
            .flat_map(|choice| choice.loads())
            .map(|(clique, span)| (clique, f64::from(span)))
            .chain(blocked)
    }

    /// Moves flow from the request's dearest choice in use to its cheapest, until they cost the same.
    fn balance(&mut self, request: usize, meter: &mut Meter) {
        let mut shares = std::mem::take(&mut self.shares[request]);
        let (mut cheapest, mut dearest) = ((f64::MAX, 0), (f64::MIN, 0));
        for (index, share) in shares.iter().enumerate() {
            let (cost, size) =
                self.loads_of(share).fold((0.0, 0), |(cost, size), (clique, span)| {
                    (cost + span * self.prices[clique], size + 1)
                });
            meter.spend(2 + size);
            if cost < cheapest.0 {
                cheapest = (cost, index);
            }
            if share.flow > 0.0 && cost > dearest.0 {
                dearest = (cost, index);
            }
        }
        if dearest.0 > cheapest.0 * (1.0 + 1e-9) {
            let moved = self.shift(&shares[dearest.1], &shares[cheapest.1]);
            shares[dearest.1].flow -= moved;
            shares[cheapest.1].flow += moved;
            meter.spend(40);
        }
        self.shares[request] = shares;
    }

    fn shift(&mut self, from: &Share, to: &Share) -> f64 {
        for (share, sign) in [(from, -1.0), (to, 1.0)] {
            for (clique, span) in self.loads_of(share) {
                if self.change[clique] == 0.0 {
                    self.changed.push(clique);
                }
                self.change[clique] += sign * span;
            }
        }
        // For the cliques that lose load, then those that gain it: the cost, and the largest change.
        let mut sides = [(0.0, 0.0f64); 2];
        for &clique in &self.changed {
            let change = self.change[clique];
            let (cost, largest) = &mut sides[usize::from(change > 0.0)];
            (*cost, *largest) =
                (*cost + change.abs() * self.prices[clique], largest.max(change.abs()));
        }
        let [(saved, lost), (paid, gained)] = sides;
        let even = self.temperature * libm::log(saved.max(1e-300) / paid.max(1e-300))
            / (lost + gained).max(1.0);
        let moved = even.clamp(0.0, from.flow);
        for clique in self.changed.drain(..) {
            let change = std::mem::take(&mut self.change[clique]) * moved;
            if change != 0.0 {
                self.loads[clique] += change;
                self.prices[clique] *= libm::exp(change / self.temperature);
            }
        }
        moved
    }
}
