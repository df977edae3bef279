//! One thread's local search: where it starts, and when it starts again.

use std::cmp::Reverse;
use std::sync::Arc;

use super::board::Meter;
use super::ejection::{Ejector, Style};
use super::first_fit;
use super::layout::Layout;
use super::prices::Prices;
use super::relaxation::Share;
use super::serving::{self, Server};
use super::space::{Choice, Choices, Packing, Request, Space};
use super::squeeze::Squeezer;
use crate::problem;

/// Above this many requests, a rigid layout's cheaper moves do more than an elastic one's better
/// moves, and starting from scratch takes too long.
const MANY_REQUESTS: usize = 2_000;
/// How many steps a first run may go without improving, for each request squared.
const PATIENCE: u64 = 2_000;

/// What the relaxation has learnt.
pub struct Guide {
    pub shares: Vec<Vec<Share>>,
    pub prices: Prices,
}

enum Descent<'a> {
    Ejecting(Box<Ejector<'a>>),
    Squeezing(Squeezer<'a>),
}

pub struct Worker<'a> {
    space: &'a Space<'a>,
    guide: &'a Guide,
    rng: fastrand::Rng,
    number: u64,
    descent: Option<Descent<'a>>,
    /// How many descents have begun.
    runs: u64,
    idle_steps: u64,
    server: Option<Server<'a>>,
}

impl<'a> Worker<'a> {
    pub fn new(space: &'a Space, guide: &'a Guide, seed: u64, number: u64) -> Self {
        let rng =
            fastrand::Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(number));
        Self { space, guide, rng, number, descent: None, runs: 0, idle_steps: 0, server: None }
    }

    pub fn work(&mut self, meter: &mut Meter) {
        let (board, horizon) = (meter.board, self.space.problem.horizon);
        let may_serve_all = board.bound() <= horizon;
        if board.score() > horizon + 1 {
            let mut server = self.server.take().unwrap_or_else(|| {
                let packing = self.fresh_packing(true, meter);
                Server::new(self.space, self.ejector(serving::STYLE, packing, meter))
            });
            meter.slice(meter.left() / (1 + u64::from(may_serve_all)), |meter| {
                server.improve(meter)
            });
            self.server = Some(server);
        }
        while may_serve_all && !meter.is_spent() {
            self.descend(meter);
        }
    }

    /// Goes on with the present run, and drops it once it has been idle for too long. Patience
    /// follows the ruler sequence 1, 2, 1, 4, 1, 2, 1, 8, ... for each method, which suits any instance.
    fn descend(&mut self, meter: &mut Meter) {
        let mut descent = self.descent.take().unwrap_or_else(|| self.next_run(meter));
        let size = self.space.requests.len().clamp(10, 600) as u64;
        let patience = (PATIENCE * size * size) << self.runs.div_ceil(2).trailing_zeros();
        let (before, mut improved) = (meter.spent(), false);
        meter.slice(patience / 4, |meter| {
            improved = match &mut descent {
                Descent::Ejecting(ejector) => ejector.descend(meter),
                Descent::Squeezing(squeezer) => squeezer.descend(meter),
            }
        });
        self.idle_steps = if improved { 0 } else { self.idle_steps + meter.spent() - before };
        self.descent = (self.idle_steps < patience).then_some(descent);
    }

    /// Every other run squeezes the best plan. The rest eject, each in a style of its own.
    fn next_run(&mut self, meter: &mut Meter) -> Descent<'a> {
        (self.runs, self.idle_steps) = (self.runs + 1, 0);
        let (space, board) = (self.space, meter.board);
        let (is_first, is_large) = (self.runs == 1, space.requests.len() > MANY_REQUESTS);
        let squeezes = !is_large && (self.runs + self.number).is_multiple_of(2);
        let resumes = squeezes || (!is_first && (is_large || self.rng.bool()));
        let best = resumes.then(|| board.best()).flatten();
        meter.spend(100 * space.requests.len());
        if let Some(best) = best.as_ref().filter(|_| squeezes) {
            let top = problem::spectrum(best) + space.guard;
            if let Some(squeezer) =
                Squeezer::new(space, space.packing(best), top, self.choices(), self.rng.fork())
            {
                return Descent::Squeezing(squeezer);
            }
        }
        let mut pick =
            |values: &[f64]| values[if is_first { 0 } else { self.rng.usize(..values.len()) }];
        let style = Style {
            elastic: if is_large {
                self.runs.is_multiple_of(3)
            } else {
                !self.runs.is_multiple_of(7)
            },
            span_weight: pick(&[2.0, 0.0, 8.0]),
            growth: pick(&[1.0, 0.2]),
            detour_cost: pick(&[1.0, 0.3, 3.0]),
            hop_cost: pick(&[0.02, 0.0, 0.06]),
        };
        let packing =
            best.map_or_else(|| self.fresh_packing(false, meter), |best| space.packing(&best));
        Descent::Ejecting(Box::new(self.ejector(style, packing, meter)))
    }

    /// An open request starts with the routes that the relaxation found for it.
    fn choices(&self) -> Vec<Choices> {
        let of_request = |(request, shares): (&Request, &Vec<Share>)| match request.open {
            true => shares.iter().filter_map(|share| share.choice.clone()).collect(),
            false => request.choices.clone(),
        };
        self.space.requests.iter().zip(&self.guide.shares).map(of_request).collect()
    }

    fn ejector(&mut self, style: Style, packing: Packing, meter: &mut Meter) -> Ejector<'a> {
        let space = self.space;
        let layout =
            Layout::new(space, packing, space.problem.horizon + space.guard, style.elastic, meter);
        Ejector::new(space, style, layout, self.choices(), &self.guide.prices, self.rng.fork())
    }

    /// First-fit on a rounding of the relaxation. To serve the most, the cheap requests go first;
    /// to use the least spectrum, the large ones on dear cliques do.
    fn fresh_packing(&mut self, cheap_first: bool, meter: &mut Meter) -> Packing {
        let (space, prices, board) = (self.space, &self.guide.prices, meter.board);
        let routing = self.round(meter);
        let mut queue: Vec<_> = routing.iter().map(std::slice::from_ref).enumerate().collect();
        self.rng.shuffle(&mut queue);
        let size = |choice: &Choice| choice.loads().map(|(_, span)| u64::from(span)).sum::<u64>();
        if cheap_first {
            queue.sort_by_cached_key(|(_, choice)| (prices.cost(&choice[0]), size(&choice[0])));
        } else {
            queue.sort_by_cached_key(|(_, choice)| {
                Reverse((prices.cost(&choice[0]) > 0, size(&choice[0])))
            });
        }
        let packing = first_fit::pack(space, queue, space.problem.horizon + space.guard, &|| {
            board.must_stop()
        });
        board.offer_any(first_fit::complete(space, &packing));
        meter.spend(200 * routing.len());
        packing
    }

    /// Gives each request one of the choices that it has flow on, keeping the loads close to the
    /// relaxation's: wide requests go first, and each takes what best cancels the error so far.
    fn round(&mut self, meter: &mut Meter) -> Choices {
        let (space, shares) = (self.space, &self.guide.shares);
        let mut routing: Choices =
            space.requests.iter().map(|request| request.choices[0].clone()).collect();
        let mut order: Vec<_> = (0..routing.len()).collect();
        self.rng.shuffle(&mut order);
        order.sort_by_key(|&request| Reverse(routing[request].strips[0].span));
        let mut errors = vec![0.0; space.cliques.len()];
        for request in order {
            let in_use = || {
                shares[request]
                    .iter()
                    .filter(|share| share.flow > 0.0)
                    .filter_map(|share| Some((share.choice.as_ref()?, share.flow)))
            };
            for (choice, flow) in in_use() {
                choice.loads().for_each(|(clique, span)| errors[clique] -= flow * f64::from(span));
                meter.spend(30);
            }
            let growth = |choice: &Arc<Choice>| {
                choice
                    .loads()
                    .map(|(clique, span)| {
                        f64::from(span) * (2.0 * errors[clique] + f64::from(span))
                    })
                    .sum::<f64>()
            };
            if let Some(best) =
                in_use().map(|(choice, _)| choice).min_by(|a, b| growth(a).total_cmp(&growth(b)))
            {
                best.loads().for_each(|(clique, span)| errors[clique] += f64::from(span));
                routing[request] = best.clone();
            }
        }
        routing
    }
}
