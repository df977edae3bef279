//! Serves more requests in a band that cannot hold them all.
//!
//! It is the ejection search, always working on the cheapest request that is left out. A request
//! grows dearer each time that it has to be placed, so the awkward ones end up blocked.

use super::board::Meter;
use super::ejection::{Ejector, Style};
use super::space::Space;

pub const STYLE: Style =
    Style { elastic: true, span_weight: 1.0, growth: 0.3, detour_cost: 2.0, hop_cost: 0.02 };
/// What a request's span adds to its cost, so that those on no dear clique differ too.
const SPAN_COST: f64 = 0.1;
/// The share by which a request grows dearer when it is placed.
const SURCHARGE: f64 = 0.01;
/// Surcharges halve after this many moves for each request.
const HALF_LIFE: usize = 10;

pub struct Server<'a> {
    space: &'a Space<'a>,
    ejector: Ejector<'a>,
    /// What each request takes of the dear cliques, and of any; about 1 on average.
    costs: Vec<f64>,
    /// How much dearer each has grown.
    surcharges: Vec<f64>,
    moves: usize,
}

impl<'a> Server<'a> {
    pub fn new(space: &'a Space, ejector: Ejector<'a>) -> Self {
        let least = &ejector.prices.least;
        let mean =
            (least.iter().map(|&cost| cost as f64).sum::<f64>() / least.len() as f64).max(1.0);
        let costs = space.requests.iter().zip(least).map(|(request, &cost)| {
            let size = f64::from(request.choices[0].strips[0].span) / space.mean_span;
            if request.optional { cost as f64 / mean + SPAN_COST * size } else { f64::MIN }
        });
        Self {
            space,
            costs: costs.collect(),
            surcharges: vec![0.0; least.len()],
            moves: 0,
            ejector,
        }
    }

    pub fn improve(&mut self, meter: &mut Meter) {
        let (space, ejector) = (self.space, &mut self.ejector);
        while !meter.is_spent() {
            let cost = |position: usize| {
                self.costs[ejector.waiting[position]]
                    * (1.0 + self.surcharges[ejector.waiting[position]])
            };
            let cheapest = (0..ejector.waiting.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
            meter.spend(2 * ejector.waiting.len());
            let is_plan =
                cheapest.is_none_or(|position| space.requests[ejector.waiting[position]].optional);
            if is_plan
                && space.problem.horizon + (ejector.waiting.len() as u32) < meter.board.score()
            {
                meter.board.offer(ejector.layout.assignment());
            }
            let Some(position) = cheapest else { return };
            self.surcharges[ejector.waiting[position]] += SURCHARGE;
            ejector.force_in(position, meter);
            self.moves += 1;
            if self.moves.is_multiple_of(HALF_LIFE * self.costs.len()) {
                self.surcharges.iter_mut().for_each(|surcharge| *surcharge /= 2.0);
            }
        }
    }
}
