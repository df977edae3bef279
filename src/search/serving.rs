//! Serves more requests in a band that cannot hold them all: simulated annealing that swaps a
//! blocked request for a placed one, and prefers those that take little of the dear cliques.

use super::board::Meter;
use super::ejection::{Ejector, Style, UNIT};
use super::space::Space;

/// In requests. Losing one is rare, and trading one for a dearer one is not.
const TEMPERATURE: f64 = 0.06;

pub const STYLE: Style =
    Style { elastic: true, span_weight: 0.0, growth: 0.0, detour_cost: 0.3, hop_cost: 0.02 };

pub struct Server<'a> {
    space: &'a Space<'a>,
    ejector: Ejector<'a>,
    /// What serving each request is worth: 1, less a little for the room that it takes.
    worth: Vec<u64>,
}

impl<'a> Server<'a> {
    pub fn new(space: &'a Space, mut ejector: Ejector<'a>) -> Self {
        let least = &ejector.prices.least;
        let dearest = least.iter().copied().max().unwrap_or(0).max(1) as f64;
        let worth: Vec<_> = least
            .iter()
            .map(|&cost| (UNIT as f64 * (1.0 - 0.45 * cost as f64 / dearest)) as u64)
            .collect();
        for ((weight, request), &worth) in
            ejector.weights.iter_mut().zip(&space.requests).zip(&worth)
        {
            if !request.immovable {
                *weight = if request.optional { worth } else { 2 * UNIT };
            }
        }
        Self { space, ejector, worth }
    }

    pub fn improve(&mut self, meter: &mut Meter) {
        let (space, ejector) = (self.space, &mut self.ejector);
        while !meter.is_spent() {
            let live =
                ejector.waiting.iter().position(|&request| !space.requests[request].optional);
            meter.spend(ejector.waiting.len());
            if live.is_none()
                && space.problem.horizon + (ejector.waiting.len() as u32) < meter.board.score()
            {
                meter.board.offer(ejector.layout.assignment());
            }
            if ejector.waiting.is_empty() {
                return;
            }
            let position = live.unwrap_or_else(|| ejector.rng.usize(..ejector.waiting.len()));
            let request = ejector.waiting[position];
            let Some(best) = ejector.best_move(request, meter) else { continue };
            let loss = (best.cost as f64 - self.worth[request] as f64) / UNIT as f64;
            if live.is_some() || ejector.rng.f64() < libm::exp(-loss / TEMPERATURE) {
                ejector.waiting.swap_remove(position);
                ejector.apply(request, &best, meter);
                // Noise keeps two requests from displacing each other for ever.
                let weight = &mut ejector.weights[request];
                *weight = if live.is_some() {
                    *weight + UNIT
                } else {
                    self.worth[request] + ejector.rng.u64(..UNIT / 8)
                };
            }
        }
    }
}
