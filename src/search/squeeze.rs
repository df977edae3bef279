//! Squeezing: force every strip under the top, let them overlap, and move them until none does.
//!
//! A slot that stays contested grows dearer, and so does its whole fibre. Overlap is counted by the
//! slot, which shows a way downhill where ejection sees only whole strips. That wins when many
//! fibres are full at once, as under dedicated protection.

use std::sync::Arc;

use super::board::Meter;
use super::space::{Choice, Choices, Packing, Space, Strip};

/// The grid of fibres by slots is dense, so it must stay small.
const MOST_GRID_SLOTS: usize = 200_000;
/// What remains of a slot's and a fibre's extra price after each sweep.
const SLOT_MEMORY: f32 = 0.99;
const FIBRE_MEMORY: f32 = 0.999;
/// What a fibre's price gains from an overlap of one mean span.
const FIBRE_GROWTH: f32 = 0.014;
/// One in this many requests that overlap nothing moves anyway, and so leaves dear fibres.
const RESTLESS: u32 = 10;

pub struct Squeezer<'a> {
    space: &'a Space<'a>,
    choices: Vec<Choices>,
    placed: Vec<(Arc<Choice>, [u32; 2])>,
    top: u32,
    /// The length of each fibre's row in the grids.
    stride: usize,
    users: Vec<f32>,
    slot_prices: Vec<f32>,
    fibre_prices: Vec<f32>,
    costs: Vec<f32>,
    rng: fastrand::Rng,
}

impl<'a> Squeezer<'a> {
    /// Starts from a plan under `top`. `None` unless it serves everything, with no shared backups.
    pub fn new(
        space: &'a Space,
        packing: Packing,
        top: u32,
        choices: Vec<Choices>,
        rng: fastrand::Rng,
    ) -> Option<Self> {
        let (fibres, stride) = (space.problem.instance.network.fibres.len(), top as usize);
        if space.cell_count > fibres || fibres * stride > MOST_GRID_SLOTS {
            return None;
        }
        let mut squeezer = Self {
            placed: packing.into_iter().collect::<Option<_>>()?,
            users: vec![0.0; fibres * stride],
            slot_prices: vec![1.0; fibres * stride],
            fibre_prices: vec![0.0; fibres],
            costs: Vec::new(),
            space,
            choices,
            top,
            stride,
            rng,
        };
        for request in 0..squeezer.placed.len() {
            squeezer.count(request, 1.0);
            let (own, choices) = (&squeezer.placed[request].0, &mut squeezer.choices[request]);
            if !choices.iter().any(|choice| choice.candidate.has_routes_of(&own.candidate)) {
                choices.push(own.clone());
            }
        }
        Some(squeezer)
    }

    /// Looks for plans narrower than the best so far. True if it found one.
    pub fn descend(&mut self, meter: &mut Meter) -> bool {
        let mut order: Vec<_> = (0..self.placed.len()).collect();
        let mut improved = false;
        while !meter.is_spent() {
            self.top = self.top.min(self.space.target(meter.board.score().saturating_sub(1)).top);
            self.rng.shuffle(&mut order);
            let mut all_under_top = true;
            for &request in &order {
                if self.is_troubled(request, meter) || self.rng.u32(..RESTLESS) == 0 {
                    all_under_top &= self.move_to_cheapest(request, meter);
                }
            }
            meter.spend(self.users.len() / 4);
            if !self.raise_prices() && all_under_top {
                meter.board.offer(self.space.assignment(
                    self.placed.iter().map(|(choice, starts)| Some((&**choice, *starts))),
                ));
                improved = true;
            }
        }
        improved
    }

    fn count(&mut self, request: usize, change: f32) {
        let (choice, starts) = &self.placed[request];
        for (strip, &start) in choice.strips.iter().zip(starts) {
            for &fibre in &strip.footprint.writes {
                let row = &mut self.users[fibre as usize * self.stride + start as usize..];
                row[..strip.span as usize].iter_mut().for_each(|users| *users += change);
            }
        }
    }

    fn is_troubled(&self, request: usize, meter: &mut Meter) -> bool {
        let (choice, starts) = &self.placed[request];
        choice.strips.iter().zip(starts).any(|(strip, &start)| {
            meter.spend(strip.footprint.reads.len() * (2 + strip.span as usize / 4));
            let row = |&fibre: &u32| {
                &self.users[fibre as usize * self.stride + start as usize..][..strip.span as usize]
            };
            start + strip.span > self.top
                || strip.footprint.reads.iter().flat_map(row).any(|&users| users > 1.0)
        })
    }

    /// False if no choice fits under the top at all.
    fn move_to_cheapest(&mut self, request: usize, meter: &mut Meter) -> bool {
        self.count(request, -1.0);
        let choices = std::mem::take(&mut self.choices[request]);
        let (mut least, mut best) = (f32::MAX, None);
        for choice in &choices {
            let mut cost: f32 =
                choice.loads().map(|(fibre, span)| span as f32 * self.fibre_prices[fibre]).sum();
            let mut starts = [0; 2];
            for (strip, start) in choice.strips.iter().zip(&mut starts) {
                if cost < least {
                    meter.spend(self.top as usize * (4 + strip.footprint.reads.len()) / 4);
                    let overlap;
                    (overlap, *start) = self.cheapest_start(strip);
                    cost += overlap;
                }
            }
            if cost < least {
                (least, best) = (cost, Some((choice.clone(), starts)));
            }
        }
        self.choices[request] = choices;
        let fits = best.map(|best| self.placed[request] = best).is_some();
        self.count(request, 1.0);
        fits
    }

    /// Among equal starts it picks at random, from those that touch a neighbour or an edge.
    fn cheapest_start(&mut self, strip: &Strip) -> (f32, u32) {
        const TIE: f32 = 1e-3;
        let (top, span) = (self.top as usize, strip.span as usize);
        let Some(last) = top.checked_sub(span) else { return (f32::INFINITY, 0) };
        self.costs.clear();
        self.costs.resize(top, 0.0);
        for row in strip.footprint.reads.iter().map(|&fibre| fibre as usize * self.stride) {
            let slots = self.users[row..row + top].iter().zip(&self.slot_prices[row..row + top]);
            self.costs
                .iter_mut()
                .zip(slots)
                .for_each(|(cost, (users, price))| *cost += users * price);
        }
        let is_free = strip.pin.is_none() && strip.footprint.reserved.is_empty();
        let (costs, mut best, mut ties) = (&self.costs, (f32::INFINITY, 0), 0);
        let mut sum: f32 = costs[..span].iter().sum();
        for start in 0..=last {
            if start > 0 {
                sum += costs[start + span - 1] - costs[start - 1];
            }
            if sum >= best.0 + TIE || !(is_free || strip.lowest(start as u32) == start as u32) {
                continue;
            }
            if sum < best.0 - TIE {
                (best, ties) = ((sum, start as u32), 1);
            } else if start == last || costs[start - 1] > 0.0 || costs[start + span] > 0.0 {
                ties += 1;
                if self.rng.u32(..ties) == 0 {
                    best.1 = start as u32;
                }
            }
        }
        best
    }

    /// True if anything overlaps.
    fn raise_prices(&mut self) -> bool {
        let rows = self.users.chunks(self.stride).zip(self.slot_prices.chunks_mut(self.stride));
        let mut overlaps = false;
        for ((users, prices), fibre_price) in rows.zip(&mut self.fibre_prices) {
            let mut contested = 0u32;
            for (&users, price) in users.iter().zip(prices) {
                contested += u32::from(users > 1.0);
                *price = 1.0 + (*price + f32::from(users > 1.0) - 1.0) * SLOT_MEMORY;
            }
            *fibre_price = *fibre_price * FIBRE_MEMORY
                + FIBRE_GROWTH * contested as f32 / self.space.mean_span as f32;
            overlaps |= contested > 0;
        }
        overlaps
    }
}
