//! The built-in solver: it puts a problem in the terms of [`search`], and brings the answer back.

mod baselines;
mod bottleneck;
mod encoding;
mod generator;
mod second_aim;
mod variations;

pub use baselines::{baseline, heuristic};
pub use bottleneck::explain;

use crate::plan::Findings;
use crate::problem::{Assignment, Placement, Problem};
use crate::routing::Candidate;
use crate::score::{Bound, Score};
use crate::search::packing::Skyline;
use crate::search::{self, DualPrices, Limits, Progress, Standing};
use encoding::Encoding;

pub struct SearchReport {
    pub findings: Findings,
    /// Of the fibres, from the bound on loads.
    pub prices: Option<DualPrices>,
}

/// Searches from what is `known` until the plan is proven best or a limit is met.
pub fn solve(
    problem: &Problem,
    known: Findings,
    limits: &Limits,
    progress: Progress,
) -> SearchReport {
    if problem.seeks_cost() || problem.instance.has_transponders() {
        return second_aim::solve(problem, known, limits, progress);
    }
    search_once(problem, known, limits, progress)
}

fn search_once(
    problem: &Problem,
    known: Findings,
    limits: &Limits,
    progress: Progress,
) -> SearchReport {
    let encoding = Encoding::new(problem);
    let known = Standing {
        best: known.best.map(|best| encoding.packing(&best)),
        bound: known.bound.unwrap_or(Bound::NONE),
        prices: None,
    };
    let Standing { best, bound, prices } =
        search::run(&encoding.packing_problem(), known, limits, progress);
    SearchReport {
        findings: Findings { best: best.map(|best| encoding.assignment(best)), bound: Some(bound) },
        prices: prices.map(|prices| prices.truncated(problem.instance.network.fibres.len())),
    }
}

/// Whether a search within the limits proves that no plan beats `score`.
pub fn proves_unbeatable(problem: &Problem, score: Score, limits: &Limits) -> bool {
    search::proves_unbeatable(&Encoding::new(problem).packing_problem(), score, limits)
}

/// Drops each leg onto those of lower height. `heights` are by demand and leg, and may be
/// fractional. Only their order is kept, so no leg of a valid plan ends up higher than it was.
pub fn stack_in_order(
    problem: &Problem,
    candidates: Vec<Option<Candidate>>,
    heights: &[Vec<f64>],
) -> Assignment {
    let encoding = Encoding::of_fibres(problem);
    let mut queue = Vec::new();
    for (demand, candidate) in candidates.iter().enumerate() {
        for (position, leg) in candidate.iter().flat_map(|candidate| &candidate.legs).enumerate() {
            queue.push((heights[demand][position], demand, position, encoding.strip(leg)));
        }
    }
    queue.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut first_slots: Vec<_> = heights.iter().map(|own| vec![0; own.len()]).collect();
    let mut skyline = Skyline::new(problem.instance.network.fibres.len());
    for (_, demand, position, strip) in &queue {
        let start = strip.pin.unwrap_or_else(|| strip.lowest_start(skyline.floor(strip)));
        skyline.lay(strip, start + strip.span);
        first_slots[*demand][*position] = start;
    }
    let place = |(candidate, first_slots): (Option<_>, _)| {
        Some(Placement { candidate: candidate?, first_slots })
    };
    candidates.into_iter().zip(first_slots).map(place).collect()
}
