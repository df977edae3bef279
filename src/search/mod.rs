//! A solver for the [packing problem](packing): [local search](local) lowers the best score,
//! [proofs](bounds) raise the bound, and the run stops when they meet. `docs/search.md` explains
//! the methods.

mod baselines;
mod bounds;
mod budget;
mod generator;
mod incumbent;
mod local;
pub mod packing;
#[cfg(test)]
mod test_problems;

pub use baselines::{Heuristic, Order, pack_in_order};
pub use bounds::{DualPrices, LoadBound, items_that_need};
pub use budget::{Limits, StepBudget};
pub use generator::{ColumnGenerator, PathGraph, PricingEffort, Quote, StripOutline, Variation};
pub use incumbent::Progress;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::score::{Bound, Score};
use bounds::{Guide, Prover};
use incumbent::Incumbent;
use local::LocalSearch;
use packing::{Packing, PackingProblem};

/// The first round's steps. Each round has half as many again, so that no method waits long for
/// one that is getting nowhere.
const FIRST_ROUND: u64 = 60_000;
/// The steps that the relaxation has before the search first takes a turn: a few seconds.
/// Where items are blocked it has an eighth, because its first prices are good enough to search by.
const FIRST_PHASE: u64 = 800_000_000;
/// Items times resources.
const SLOW_PRICING_SIZE: usize = 1_000_000;
const SLOW_PACKING_ITEMS: usize = 20_000;
/// Most small instances are settled before a second thread would have started.
const ROUNDS_ALONE: usize = 4;

/// What is known of a packing problem.
pub struct Standing {
    pub best: Option<Packing>,
    pub bound: Bound,
    /// The prices that gave the best bound on loads.
    pub prices: Option<DualPrices>,
}

/// Searches from what is `known` until the best packing is proven or a limit is met.
pub fn run(
    problem: &PackingProblem,
    known: Standing,
    limits: &Limits,
    progress: Progress,
) -> Standing {
    let incumbent = &Incumbent::new(problem, progress);
    incumbent.raise_bound(known.bound);
    if let Some(packing) = known.best {
        incumbent.offer(packing);
    }
    let never = AtomicBool::new(false);
    let budget = &mut StepBudget::new(incumbent, limits, &never);
    let prover = close_gap(problem, budget);
    Standing {
        best: incumbent.packing().map(|best| local::cheapen(problem, best, budget)),
        bound: incumbent.bound(),
        prices: prover.and_then(Prover::into_certificate).map(|best| best.prices),
    }
}

/// Whether the same search proves that no packing beats `score`. It stops as soon as it knows.
pub fn proves_unbeatable(problem: &PackingProblem, score: Score, limits: &Limits) -> bool {
    let is_known = AtomicBool::new(false);
    let progress = |best: Option<Score>, bound: Bound| {
        is_known
            .fetch_or(best.is_some_and(|best| best < score) || bound.settles(Some(score)), Relaxed);
    };
    let incumbent = Incumbent::new(problem, &progress);
    close_gap(problem, &mut StepBudget::new(&incumbent, limits, &is_known));
    incumbent.bound().settles(Some(score))
}

fn close_gap<'a>(problem: &'a PackingProblem, budget: &mut StepBudget) -> Option<Prover<'a>> {
    let (incumbent, limits) = (budget.incumbent, budget.limits);
    let mut prover = begin(problem, budget)?;
    let is_short_of_room = matches!(incumbent.score(), Some(Score::Blocked(_)));
    let has_warm_up = problem.has_open_items() && !limits.are_met();
    let mut guide = has_warm_up.then(|| prover.relax_over_listed_columns(budget));
    if let Some(guide) = guide.as_ref().filter(|_| !limits.are_met()) {
        local::pack_in_lanes(problem, guide, &mut fastrand::Rng::with_seed(0), budget);
    }
    let is_large = problem.items.len() * problem.resources.len() > SLOW_PRICING_SIZE;
    let has_side_search =
        limits.threads > 1 && problem.has_open_items() && (is_large || is_short_of_room);
    // A relaxation that is slow to converge takes turns with the search, in ever longer phases.
    let first_phase = if is_short_of_room { FIRST_PHASE / 8 } else { FIRST_PHASE };
    let mut phase_steps = first_phase.min(budget.left() / 2);
    loop {
        budget.at_most(phase_steps, |budget| match &guide {
            Some(guide) if has_side_search => {
                relax_beside_search(problem, &mut prover, guide, budget)
            }
            _ => prover.relax(budget),
        });
        guide = (!budget.is_spent()).then(|| prover.guide()).flatten();
        let Some(guide) = &guide else { return Some(prover) };
        let search_steps = match (prover.has_converged(), is_short_of_room) {
            (true, _) => u64::MAX,
            (false, true) if has_side_search => 0,
            (false, true) => phase_steps,
            (false, false) => phase_steps / 2,
        };
        budget.slice(search_steps, |budget| search_and_prove(problem, &mut prover, guide, budget));
        if budget.is_spent() {
            return Some(prover);
        }
        phase_steps = phase_steps.saturating_mul(2);
    }
}

/// Offers the first packing. If that may take all the time, the first bound is made meanwhile.
fn begin<'a>(problem: &'a PackingProblem, budget: &mut StepBudget) -> Option<Prover<'a>> {
    let (incumbent, limits) = (budget.incumbent, budget.limits);
    let pack =
        || incumbent.offer(pack_in_order(problem, Order::WidestFirst, &|| limits.are_long_past()));
    if limits.threads == 1 || problem.items.len() < SLOW_PACKING_ITEMS {
        pack();
        return Prover::new(problem, budget);
    }
    std::thread::scope(|scope| {
        scope.spawn(pack);
        let mut prover = Prover::new(problem, budget)?;
        prover.first_iteration(budget);
        Some(prover)
    })
}

/// One thread searches meanwhile, by the guide that there is.
fn relax_beside_search(
    problem: &PackingProblem,
    prover: &mut Prover,
    guide: &Guide,
    budget: &mut StepBudget,
) {
    let (incumbent, limits) = (budget.incumbent, budget.limits);
    let is_over = &AtomicBool::new(false);
    std::thread::scope(|scope| {
        let search = LocalSearch::new(problem, guide, limits.seed, 0);
        scope.spawn(|| only_search(search, StepBudget::new(incumbent, limits, is_over)));
        budget.threads -= 1;
        prover.relax(budget);
        budget.threads += 1;
        is_over.store(true, Relaxed);
    });
}

/// The first thread alternates between exact and local search, and the others only search.
fn search_and_prove(
    problem: &PackingProblem,
    prover: &mut Prover,
    guide: &Guide,
    budget: &mut StepBudget,
) {
    let (incumbent, limits) = (budget.incumbent, budget.limits);
    let seed = limits.seed.wrapping_add(budget.spent());
    let is_over = &AtomicBool::new(false);
    std::thread::scope(|scope| {
        let mut search = LocalSearch::new(problem, guide, seed, 0);
        for (round, steps) in rounds().enumerate() {
            if budget.is_spent() {
                break;
            }
            for thread in (1..limits.threads as u64).filter(|_| round == ROUNDS_ALONE) {
                let search = LocalSearch::new(problem, guide, seed, thread);
                scope.spawn(|| only_search(search, StepBudget::new(incumbent, limits, is_over)));
            }
            budget.slice(prover.allowance(steps), |budget| prover.work(budget));
            budget.slice(steps, |budget| search.work(budget));
        }
        is_over.store(true, Relaxed);
    });
}

/// The work of every thread but the first.
fn only_search(mut search: LocalSearch, mut budget: StepBudget) {
    for steps in rounds().skip(ROUNDS_ALONE) {
        if budget.slice(steps, |budget| search.work(budget)).is_none() {
            return;
        }
    }
}

fn rounds() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(FIRST_ROUND), |steps| Some(steps.saturating_add(steps / 2)))
}

#[cfg(test)]
mod tests {
    use super::test_problems::{Sketch, limits};
    use super::*;

    #[test]
    fn the_search_reaches_and_proves_the_optimum_of_brute_force() {
        for seed in 0..300 {
            let sketch = Sketch::random(seed);
            let problem = sketch.problem();
            let nothing = Standing { best: None, bound: Bound::NONE, prices: None };
            let Standing { best, bound, .. } = run(&problem, nothing, &limits(), &|_, _| {});
            let score = best.map(|best| problem.score(&best).unwrap());
            assert_eq!(bound, sketch.optimum(), "seed {seed}");
            assert_eq!(score.map_or(Bound::Infeasible, Bound::AtLeast), bound, "seed {seed}");
        }
    }
}
