//! Ejection search: keep a valid layout under a top that is too low for the best plan, and force
//! the requests that are left out into it.
//!
//! Each goes where the requests that it displaces weigh least, and then weighs more itself. So the
//! awkward requests come to stay, and the easy ones do the moving.

use std::sync::Arc;

use super::board::Meter;
use super::layout::{Layout, request_of};
use super::prices::Prices;
use super::scan::{IMMOVABLE, Scanner};
use super::space::{Choice, Choices, Space};
use crate::routing::PriceTree;

/// The weight of a request that has not been placed yet.
const UNIT: u64 = 1 << 8;
/// How many routes an open request remembers.
const POOL: usize = 10;
/// One move in this many looks at a single random choice, which breaks up cycles.
const RANDOM_MOVE: u32 = 100;

/// The settings in which one run of the search differs from the next.
#[derive(Clone, Copy)]
pub struct Style {
    pub elastic: bool,
    /// How much more a request of mean span weighs at first, in units.
    pub span_weight: f64,
    /// What a request gains in weight each time that it is placed, in units.
    pub growth: f64,
    /// What a detour over one more of the dearest cliques costs, in requests of typical weight.
    pub detour_cost: f64,
    /// The same for any one hop.
    pub hop_cost: f64,
}

/// A choice and the start of its first strip.
struct Move {
    choice: Arc<Choice>,
    start: u32,
}

pub struct Ejector<'a> {
    space: &'a Space<'a>,
    style: Style,
    pub layout: Layout<'a>,
    pub waiting: Vec<usize>,
    weights: Vec<u64>,
    rng: fastrand::Rng,
    pub prices: &'a Prices,
    choices: Vec<Choices>,
    /// What the prices leave to spend on detours under the present top.
    slack: u64,
    /// A moving average over the requests placed lately.
    typical_weight: f64,
    /// What a strip of mean span pays on one of the dearest cliques.
    typical_price: f64,
    scanner: Scanner,
    tree: PriceTree,
}

impl<'a> Ejector<'a> {
    pub fn new(
        space: &'a Space,
        style: Style,
        layout: Layout<'a>,
        choices: Vec<Choices>,
        prices: &'a Prices,
        rng: fastrand::Rng,
    ) -> Self {
        let weights = space.requests.iter().map(|request| {
            let size = f64::from(request.choices[0].strips[0].span) / space.mean_span;
            if request.immovable {
                IMMOVABLE
            } else {
                (UNIT as f64 * (1.0 + style.span_weight * size)) as u64
            }
        });
        Self {
            space,
            style,
            waiting: (0..space.requests.len())
                .filter(|&request| layout.chosen[request].is_none())
                .collect(),
            weights: weights.collect(),
            slack: u64::MAX,
            typical_weight: UNIT as f64 * (1.0 + style.span_weight),
            typical_price: prices.of_clique.iter().copied().max().unwrap_or(0).max(1) as f64
                * space.mean_span,
            scanner: Scanner::default(),
            tree: PriceTree::default(),
            layout,
            choices,
            prices,
            rng,
        }
    }

    /// Looks for plans that block nothing, each narrower than the best so far. True if it found one.
    pub fn descend(&mut self, meter: &mut Meter) -> bool {
        let (space, board) = (self.space, meter.board);
        let mut improved = false;
        while !meter.is_spent() {
            let target = space.target(board.score().saturating_sub(1).min(space.problem.horizon));
            if target.top < self.layout.top || self.slack == u64::MAX {
                self.layout.lower_top(target.top.min(self.layout.top), &mut self.waiting, meter);
                self.slack = self.prices.slack(space, target).clamp(0, i64::MAX.into()) as u64;
            }
            if self.waiting.is_empty() {
                board.offer(self.layout.assignment());
                meter.spend(20 * self.weights.len());
                improved = true;
                continue;
            }
            let position = self.rng.usize(..self.waiting.len());
            self.force_in(position, meter);
        }
        improved
    }

    /// Places the request at this position of `waiting`, whatever it displaces.
    pub fn force_in(&mut self, position: usize, meter: &mut Meter) {
        let request = self.waiting.swap_remove(position);
        match self.best_move(request, meter) {
            Some(best) => self.apply(request, &best, meter),
            None => self.waiting.push(request),
        }
        if self.weights[request] < IMMOVABLE {
            self.weights[request] += (self.style.growth * UNIT as f64) as u64;
            self.typical_weight += 0.01 * (self.weights[request] as f64 - self.typical_weight);
        }
    }

    fn best_move(&mut self, request: usize, meter: &mut Meter) -> Option<Move> {
        meter.spend(50);
        if self.space.requests[request].open {
            self.discover_route(request, meter);
        }
        let mut best: Option<(u64, u32, usize)> = None;
        let count = self.choices[request].len();
        let first = self.rng.usize(..count);
        let looked_at = if self.rng.u32(..RANDOM_MOVE) == 0 { 1 } else { count };
        'choices: for index in (first..count).chain(0..first).take(looked_at) {
            let choice = &self.choices[request][index];
            let detour = self.prices.cost(choice).saturating_sub(self.prices.least[request]);
            if detour > self.slack {
                continue;
            }
            let hops: usize = choice.candidate.legs.iter().map(|leg| leg.route.hops.len()).sum();
            let fare = self.style.detour_cost * detour as f64 / self.typical_price
                + self.style.hop_cost * hops as f64;
            let mut cost = (fare * self.typical_weight) as u64;
            let mut start = 0;
            for strip in choice.strips.iter().rev() {
                if best.is_some_and(|(least, ..)| cost >= least) {
                    continue 'choices;
                }
                let Some(found) =
                    self.scanner.lightest(&self.layout, strip, &self.weights, &mut self.rng, meter)
                else {
                    continue 'choices;
                };
                (cost, start) = (cost + found.0, found.1);
            }
            if best.is_none_or(|(least, ..)| cost < least) {
                best = Some((cost, start, index));
            }
        }
        let (_, start, index) = best?;
        // Routes that go unused drift to the end of the list, where new ones replace them.
        self.choices[request][..=index].rotate_right(1);
        Some(Move { choice: self.choices[request][0].clone(), start })
    }

    fn apply(&mut self, request: usize, best: &Move, meter: &mut Meter) {
        self.layout.place(request, &best.choice, 0, best.start, &mut self.waiting, meter);
        // The first strip has moved others, so the backup's place is found afresh.
        if let Some(backup) = best.choice.strips.get(1) {
            match self.scanner.lightest(&self.layout, backup, &self.weights, &mut self.rng, meter) {
                Some((_, start)) => {
                    self.layout.place(request, &best.choice, 1, start, &mut self.waiting, meter)
                }
                None => {
                    self.layout.remove(request, meter);
                    self.waiting.push(request);
                }
            }
        }
    }

    /// Adds the route that displaces least at one start, picked at random.
    fn discover_route(&mut self, request: usize, meter: &mut Meter) {
        let (space, layout) = (self.space, &self.layout);
        let (network, demand) = (
            &space.problem.instance.network,
            &space.problem.instance.demands[space.requests[request].demand],
        );
        let strip = &self.choices[request][0].strips[0];
        let Some(last) = layout.top.checked_sub(strip.span) else { return };
        let start = strip.pin.unwrap_or_else(|| self.rng.u32(..=last));
        let toll = self.style.detour_cost * self.typical_weight * f64::from(strip.span)
            / self.typical_price;
        let per_hop = 1 + (self.typical_weight * 0.05) as u64;
        let mut steps = 0;
        self.tree.grow(network, demand.from, Some(demand.to), |hop| {
            let occupants = &layout.occupants[hop.fibre.index()];
            steps += 12 + occupants.len();
            let in_the_way = occupants.iter().filter(|&&item| {
                let window = layout.windows[item as usize];
                window.lowest_end > start && window.highest_start < start + strip.span
            });
            let displaced: u64 = in_the_way.map(|&item| self.weights[request_of(item)]).sum();
            let reserved =
                if space.is_reserved(hop.link, start, strip.span) { IMMOVABLE } else { 0 };
            displaced
                + reserved
                + per_hop
                + (toll * self.prices.of_clique[hop.fibre.index()] as f64) as u64
        });
        meter.spend(steps);
        let found = self.tree.hops_back(network, demand.to);
        let choices = &mut self.choices[request];
        if !choices.iter().any(|known| known.hops().iter().rev().copied().eq(found.clone())) {
            let usable = |choice: &Arc<Choice>| {
                self.prices.cost(choice) - self.prices.least[request] <= self.slack
            };
            if let Some(choice) =
                space.choice_on(request, self.tree.route(network, demand.to)).filter(usable)
            {
                choices.truncate(POOL - 1);
                choices.push(choice);
            }
            meter.spend(100);
        }
    }
}
