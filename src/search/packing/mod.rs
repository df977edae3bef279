//! The packing problem, and the ways to place its strips.
//!
//! Each *item* takes one of its *columns*, or is blocked. A column is some *strips*, and each gets a
//! start. Two strips conflict, and must not overlap, if they have a resource and a scenario in
//! common. A strip's *span* includes the padding that it needs from the next, so strips may touch,
//! and a packing of width W has its *top* at W plus the padding.

mod first_fit;
mod layout;
mod occupancy;
mod resources;
mod skyline;
mod strip;

pub use first_fit::{fill_gaps, first_fit, first_fit_by_strip, first_fit_in_time};
pub use layout::Layout;
pub use occupancy::Occupancy;
pub use resources::Resources;
pub use skyline::Skyline;
pub use strip::{Scenarios, Strip};

use std::sync::Arc;

use super::ColumnGenerator;
use crate::routing::Candidate;
use crate::score::{Score, ScoreScale};
use crate::weights::gcd;

/// One way to serve an item. Its strips do not conflict with each other.
pub struct Column {
    pub strips: Vec<Strip>,
    /// It may be the score. Between packings of equal score it decides, and then the distance.
    pub cost: u64,
    pub distance: u64,
    /// What it stands for. The search hands this back, and never looks inside.
    pub candidate: Candidate,
}

pub type Columns = Vec<Arc<Column>>;

pub struct Item {
    /// At least one, cheapest first.
    pub columns: Columns,
    /// What blocking it adds to the score, if it may be blocked.
    pub blocking_weight: Option<u32>,
    /// The generator has more columns for it. Otherwise it is *closed*.
    pub is_open: bool,
}

/// A column, and the start of each of its strips.
#[derive(Clone)]
pub struct Placed {
    pub column: Arc<Column>,
    pub starts: Vec<u32>,
}

/// An entry for each item, which is `None` where it is not placed.
pub type Packing = Vec<Option<Placed>>;

/// A score as a question: is there a packing under `top` that blocks no more than this weight, and
/// costs no more than this?
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Target {
    pub top: u32,
    pub blocked: u32,
    pub cost: Option<u32>,
}

pub struct PackingProblem<'a> {
    pub items: Vec<Item>,
    pub resources: &'a Resources,
    pub generator: &'a dyn ColumnGenerator,
    pub scale: ScoreScale,
    pub mean_span: f64,
    /// Every span is a multiple of this.
    grain: u32,
}

impl Column {
    /// Lower is preferred, all else being equal.
    pub fn preference(&self) -> (u64, u64, usize) {
        (self.cost, self.distance, self.strips.len())
    }

    /// The lowest top that it fits under with nothing else there.
    pub fn least_top(&self) -> u32 {
        self.strips.iter().map(Strip::least_top).max().unwrap_or(0)
    }

    /// How many resources its strips lie on.
    pub fn length(&self) -> usize {
        self.strips.iter().map(|strip| strip.resources.len()).sum()
    }

    /// Each strip's span times its number of resources, summed.
    pub fn area(&self) -> u64 {
        self.strips.iter().map(|strip| u64::from(strip.span) * strip.resources.len() as u64).sum()
    }

    /// Each resource of its firm strips, and the span that lies there.
    pub fn firm_loads(&self) -> impl Iterator<Item = (usize, u32)> {
        let firm = self.strips.iter().filter(|strip| strip.is_firm());
        firm.flat_map(|strip| {
            strip.resources.iter().map(|&resource| (resource as usize, strip.span))
        })
    }

    pub fn is_twin_of(&self, other: &Self) -> bool {
        self.cost == other.cost
            && self.strips.len() == other.strips.len()
            && self.strips.iter().zip(&other.strips).all(|(own, other)| own.is_twin_of(other))
    }
}

impl Item {
    /// It has one column, and every strip of that is pinned.
    pub fn is_immovable(&self) -> bool {
        let is_pinned = |column: &Column| column.strips.iter().all(|strip| strip.pin.is_some());
        !self.is_open && matches!(&self.columns[..], [only] if is_pinned(only))
    }

    /// Immovable items are placed first, then those with a pin, then the others.
    pub fn placing_rank(&self) -> (bool, bool) {
        let is_free = self.columns[0].strips.iter().all(|strip| strip.pin.is_none());
        (!self.is_immovable(), is_free)
    }

    /// The span of its first column's first strip, as a measure of its size.
    pub fn typical_span(&self) -> u32 {
        self.columns[0].strips[0].span
    }
}

impl Placed {
    /// Each strip and its start.
    pub fn strips(&self) -> impl Iterator<Item = (&Strip, u32)> {
        self.column.strips.iter().zip(self.starts.iter().copied())
    }
}

impl<'a> PackingProblem<'a> {
    pub fn new(
        items: Vec<Item>,
        resources: &'a Resources,
        generator: &'a dyn ColumnGenerator,
        scale: ScoreScale,
    ) -> Self {
        let columns = items.iter().flat_map(|item| &item.columns);
        let spans: Vec<_> =
            columns.flat_map(|column| &column.strips).map(|strip| strip.span).collect();
        let total: f64 = spans.iter().copied().map(f64::from).sum();
        let mean_span = (total / spans.len().max(1) as f64).max(1.0);
        let open = (0..items.len()).filter(|&item| items[item].is_open);
        let unlisted =
            open.flat_map(|item| generator.outlines(item)).flat_map(|outline| outline.spans);
        let grain = spans.into_iter().chain(unlisted).map(u64::from).fold(0, gcd).max(1) as u32;
        Self { items, resources, generator, scale, mean_span, grain }
    }

    pub fn has_open_items(&self) -> bool {
        self.items.iter().any(|item| item.is_open)
    }

    /// No best packing reaches above this.
    pub fn highest_top(&self) -> u32 {
        self.scale.widest + self.resources.padding
    }

    pub fn target(&self, score: Score) -> Target {
        let widest = Target { top: self.highest_top(), blocked: 0, cost: None };
        match score {
            Score::Width(width) => Target { top: width + self.resources.padding, ..widest },
            Score::Blocked(blocked) => Target { blocked, ..widest },
            Score::Cost(cost) => Target { cost: Some(cost), ..widest },
        }
    }

    pub fn seeks_cost(&self) -> bool {
        self.scale.most_cost.is_some()
    }

    /// The most span that the resource holds under `top`, in any one scenario.
    pub fn capacity(&self, resource: usize, top: u32) -> u32 {
        self.resources.capacity(resource, top, self.grain)
    }

    /// `None` if the packing leaves out an item that may not be blocked.
    pub fn score(&self, packing: &Packing) -> Option<Score> {
        let left_out = self.items.iter().zip(packing).filter(|(_, placed)| placed.is_none());
        let blocked: u32 = left_out.map(|(item, _)| item.blocking_weight).sum::<Option<_>>()?;
        if blocked > 0 {
            return Some(Score::Blocked(blocked));
        }
        if self.seeks_cost() {
            let cost: u64 = packing.iter().flatten().map(|placed| placed.column.cost).sum();
            return Some(Score::Cost(cost as u32));
        }
        let strips = packing.iter().flatten().flat_map(Placed::strips);
        let top = strips.map(|(strip, start)| start + strip.span).max().unwrap_or(0);
        Some(Score::Width(top.saturating_sub(self.resources.padding)))
    }
}
