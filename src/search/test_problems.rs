//! Tiny packing problems for unit tests, and their optima by trying everything.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::packing::{Column, Columns, Item, PackingProblem, Resources, Strip};
use super::{
    ColumnGenerator, DualPrices, Incumbent, Limits, PathGraph, PricingEffort, Quote, StepBudget,
    StripOutline, Variation,
};
use crate::ranges::Ranges;
use crate::routing::Candidate;
use crate::score::{Bound, Score, ScoreScale};

const WIDEST: u32 = 9;
/// Of one column.
const MOST_COST: u32 = 4;

pub struct Sketch {
    resources: Resources,
    /// Each item's columns, and its blocking weight.
    items: Vec<(Columns, Option<u32>)>,
    seeks_cost: bool,
}

impl Sketch {
    pub fn new(resource_count: usize, padding: u32) -> Self {
        Self {
            resources: Resources::new(vec![Ranges::default(); resource_count], padding),
            items: Vec::new(),
            seeks_cost: false,
        }
    }

    /// Four resources and two scenarios, with pins, a reserved range, and blocking or costs.
    pub fn random(seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut reserved = vec![Ranges::default(); 4];
        if rng.bool() {
            let start = rng.u32(..5);
            reserved[0] = Arc::new([start..start + 1; 1]);
        }
        let resources = Resources::new(reserved, rng.u32(..2));
        let may_block = rng.u32(..3) == 0;
        let seeks_cost = !may_block && seed.is_multiple_of(3);
        let mut sketch = Self { resources, items: Vec::new(), seeks_cost };
        for _ in 0..rng.usize(3..6) {
            let pin = (rng.u32(..6) == 0).then(|| rng.u32(..5));
            let columns =
                (0..rng.usize(1..4)).map(|_| sketch.random_strips(pin, &mut rng)).collect();
            sketch.add_item(columns, may_block.then(|| rng.u32(1..4)));
        }
        sketch
    }

    fn random_strips(&self, pin: Option<u32>, rng: &mut fastrand::Rng) -> Vec<Strip> {
        let mut resources = [0, 1, 2, 3];
        rng.shuffle(&mut resources);
        let first = self.strip(&resources[..rng.usize(1..3)], &[], rng.u32(1..4));
        let scenarios = [&[][..], &[0], &[1], &[0, 1]][rng.usize(..4)];
        let second = self.strip(&resources[2..rng.usize(3..5)], scenarios, rng.u32(1..3));
        [Strip { pin, ..first }].into_iter().chain(rng.bool().then_some(second)).collect()
    }

    pub fn strip(&self, resources: &[u32], scenarios: &[u32], width: u32) -> Strip {
        self.resources.strip(resources.into(), scenarios.into(), width, None)
    }

    pub fn add_item(&mut self, columns: Vec<Vec<Strip>>, blocking_weight: Option<u32>) {
        // The narrower, the dearer.
        let column = |strips: Vec<Strip>| {
            let cost = if self.seeks_cost { (MOST_COST - strips[0].span).into() } else { 0 };
            Arc::new(Column { strips, cost, distance: 0, candidate: Candidate::default() })
        };
        self.items.push((columns.into_iter().map(column).collect(), blocking_weight));
    }

    fn scale(&self) -> ScoreScale {
        ScoreScale {
            widest: WIDEST,
            most_blocked: self.items.iter().filter_map(|item| item.1).sum(),
            most_cost: self.seeks_cost.then_some(MOST_COST * self.items.len() as u32),
        }
    }

    pub fn problem(&self) -> PackingProblem<'_> {
        let item = |(columns, blocking_weight): &(Columns, _)| Item {
            columns: columns.clone(),
            blocking_weight: *blocking_weight,
            is_open: false,
        };
        PackingProblem::new(
            self.items.iter().map(item).collect(),
            &self.resources,
            &NoGenerator,
            self.scale(),
        )
    }

    pub fn optimum(&self) -> Bound {
        self.scale().bisect(Bound::NONE, |score| {
            let (width, allowance) = match score {
                Score::Width(width) => (width, 0),
                Score::Blocked(allowance) | Score::Cost(allowance) => (WIDEST, allowance),
            };
            !self.fits(0, &[], width + self.resources.padding, allowance, &mut Vec::new())
        })
    }

    /// Whether `pending`, and then the items from `next` on, fit beside the strips that are `laid`.
    /// The `allowance` is of blocked weight, or of cost.
    fn fits<'a>(
        &'a self,
        next: usize,
        pending: &'a [Strip],
        top: u32,
        allowance: u32,
        laid: &mut Vec<(&'a Strip, u32)>,
    ) -> bool {
        if let Some((strip, rest)) = pending.split_first() {
            return (0..(top + 1).saturating_sub(strip.span)).any(|start| {
                let overlaps = |&(other, at): &(&Strip, u32)| {
                    start < at + other.span
                        && at < start + strip.span
                        && other.conflicts_with(strip)
                };
                if strip.lowest_start(start) != start || laid.iter().any(overlaps) {
                    return false;
                }
                laid.push((strip, start));
                let fits = self.fits(next, rest, top, allowance, laid);
                laid.pop();
                fits
            });
        }
        let Some((columns, weight)) = self.items.get(next) else { return true };
        let left = weight.and_then(|weight| allowance.checked_sub(weight));
        left.is_some_and(|left| self.fits(next + 1, &[], top, left, laid))
            || columns.iter().any(|column| {
                let left = allowance.checked_sub(column.cost as u32);
                left.is_some_and(|left| self.fits(next + 1, &column.strips, top, left, laid))
            })
    }
}

pub static NEVER: AtomicBool = AtomicBool::new(false);

pub fn limits() -> Limits<'static> {
    Limits {
        deadline: None,
        grace: Duration::ZERO,
        steps: Some(50_000_000),
        threads: 1,
        seed: 1,
        interrupted: &NEVER,
    }
}

pub fn with_budget<T>(problem: &PackingProblem, work: impl FnOnce(&mut StepBudget) -> T) -> T {
    work(&mut StepBudget::new(&Incumbent::new(problem, &|_, _| {}), &limits(), &NEVER))
}

/// For problems whose items are all closed.
struct NoGenerator;

impl ColumnGenerator for NoGenerator {
    fn outlines(&self, _: usize) -> Vec<StripOutline> {
        unreachable!()
    }

    fn price(
        &self,
        _: &DualPrices,
        items: &[(usize, u64)],
        _: PricingEffort,
        _: &mut StepBudget,
    ) -> Vec<Quote> {
        assert!(items.is_empty());
        Vec::new()
    }

    fn can_vary(&self, _: usize) -> bool {
        unreachable!()
    }

    fn reroute(
        &self,
        _: usize,
        _: &Column,
        _: usize,
        _: &mut dyn FnMut(u32) -> u64,
    ) -> Option<Arc<Column>> {
        unreachable!()
    }

    fn splice(&self, _: usize, _: &Column, _: usize, _: &Column, _: usize) -> Option<Arc<Column>> {
        unreachable!()
    }

    fn has_variants(&self) -> bool {
        false
    }

    fn variant(&self, _: usize, _: &Column, _: &mut Variation) -> Option<Arc<Column>> {
        unreachable!()
    }

    fn may_fit(&self, _: usize, _: u32) -> bool {
        unreachable!()
    }

    fn graph(&self) -> PathGraph {
        PathGraph::default()
    }

    fn free_ends(&self, _: usize) -> Option<(u32, u32)> {
        unreachable!()
    }

    fn column_along(&self, _: usize, _: &[u32]) -> Option<Arc<Column>> {
        unreachable!()
    }

    fn low_cost_columns(&self, _: usize, _: &mut StepBudget) -> Columns {
        unreachable!()
    }

    fn every_column(&self, items: &[usize]) -> Option<Vec<Columns>> {
        assert!(items.is_empty());
        Some(Vec::new())
    }
}
