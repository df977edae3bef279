//! Raises the bound: first by the dual prices of the relaxation, then by exact search.

mod convergence;
mod cost;
mod exact;
mod load;
mod prices;
mod relaxation;

pub use load::{LoadBound, items_that_need};
pub use prices::{Certificate, DualPrices};
pub use relaxation::FractionalSolution;

use std::sync::Arc;

use super::packing::{Column, Columns, Item, PackingProblem, Target};
use super::{Incumbent, PricingEffort, StepBudget};
use crate::score::{Bound, Score};
use convergence::{Convergence, Iteration};
use cost::CostProgress;
use exact::{ExactSearch, Verdict};
use relaxation::Relaxation;

/// What the highest price is rounded to.
const FINE_SCALE: u64 = 1 << 16;
/// The duals are often small whole numbers, such as 1 on each resource of a cut, and rounding to
/// those finds them long before the relaxation has converged.
const COARSE_SCALES: [u64; 3] = [1, 2, 6];
const KEPT_CERTIFICATES: usize = 6;
const COLUMNS_WITH_VARIANTS: usize = 10;
const WARM_UP_ITERATIONS: usize = 8;
/// A warm-up that is still overfull after these goes on with blocking.
const ITERATIONS_BEFORE_BLOCKING: usize = 2;
/// Listing the columns of open items is worth its time only once the quick methods have failed.
const ROUNDS_BEFORE_LISTING: u64 = 3;
/// One item's width gives the bound only where there are few.
const ITEMS_TRIED_ALONE: usize = 20;

/// What the relaxation has learnt, for local search.
pub struct Guide {
    pub solution: FractionalSolution,
    pub certificate: Certificate,
}

impl Guide {
    /// Each item's columns for local search to choose from: those that the relaxation holds. Where
    /// columns have variants it drops many, so the listed ones are added.
    pub fn columns(&self, problem: &PackingProblem) -> Vec<Columns> {
        let of_item = |(index, item): (usize, &Item)| {
            let mut columns = self.solution.columns(index);
            if item.is_open && problem.generator.has_variants() {
                let is_new = |own: &&Arc<Column>| !columns.iter().any(|held| held.is_twin_of(own));
                let dropped: Vec<_> = item.columns.iter().filter(is_new).cloned().collect();
                columns.extend(dropped);
                columns.sort_by_cached_key(|own| self.certificate.prices.of_column(own));
                columns.truncate(COLUMNS_WITH_VARIANTS);
            }
            columns
        };
        problem.items.iter().enumerate().map(of_item).collect()
    }
}

enum Exact<'a> {
    NotListed,
    TooManyColumns,
    Listed(ExactSearch<'a>),
}

pub struct Prover<'a> {
    problem: &'a PackingProblem<'a>,
    relaxation: Relaxation<'a>,
    convergence: Convergence,
    cost_progress: CostProgress,
    /// The most telling first.
    certificates: Vec<Certificate>,
    exact: Exact<'a>,
    fruitless_rounds: u64,
}

impl<'a> Prover<'a> {
    /// `None` if the limits are long past before it is ready.
    pub fn new(problem: &'a PackingProblem, budget: &StepBudget) -> Option<Self> {
        budget.incumbent.raise_bound(single_item_bound(problem));
        Some(Self {
            problem,
            relaxation: Relaxation::new(problem, budget.limits)?,
            convergence: Convergence::default(),
            cost_progress: CostProgress::default(),
            certificates: Vec::new(),
            exact: Exact::NotListed,
            fruitless_rounds: 0,
        })
    }

    /// Solves the relaxation roughly over the listed columns alone, which proves nothing.
    pub fn relax_over_listed_columns(&mut self, budget: &mut StepBudget) -> Guide {
        let problem = self.problem;
        for iteration in 0..WARM_UP_ITERATIONS {
            if budget.is_spent() {
                break;
            }
            let starts_blocking = iteration == ITERATIONS_BEFORE_BLOCKING
                && problem.scale.most_blocked > 0
                && self.relaxation.peak_load() > f64::from(problem.highest_top());
            let target = match starts_blocking {
                true => problem.target(Score::Blocked(1)),
                false => self.relaxation_target(budget.incumbent),
            };
            self.relaxation.iterate(target, budget);
        }
        let least_prices = vec![0; self.problem.items.len()];
        let certificate =
            Certificate { prices: self.relaxation.whole_prices(FINE_SCALE), least_prices };
        Guide { solution: self.relaxation.solution(), certificate }
    }

    /// Iterates the relaxation, generating columns, until the budget is spent or it has converged.
    pub fn relax(&mut self, budget: &mut StepBudget) {
        self.first_iteration(budget);
        while !self.has_converged() && !budget.is_spent() {
            self.iterate(budget);
        }
    }

    /// It runs even with no time left, or a late packing would come with no real bound.
    pub fn first_iteration(&mut self, budget: &mut StepBudget) {
        if self.certificates.is_empty() && !budget.limits.are_long_past() {
            self.iterate(budget);
        }
    }

    pub fn has_converged(&self) -> bool {
        self.convergence.is_reached
    }

    /// The bound's target. But a relaxation that blocks goes on doing so until all its items fit.
    fn relaxation_target(&self, incumbent: &Incumbent) -> Target {
        let is_blocking = self.relaxation.blocked_weight() > 0.0;
        let least = if is_blocking { Score::Blocked(1) } else { Score::Width(0) };
        self.problem.target(incumbent.best_possible().max(least))
    }

    fn iterate(&mut self, budget: &mut StepBudget) {
        let (problem, incumbent) = (self.problem, budget.incumbent);
        if problem.seeks_cost() {
            return self.iterate_on_cost(budget);
        }
        let before = budget.spent();
        let overload = self.relaxation.iterate(self.relaxation_target(incumbent), budget);
        let is_checkpoint = self.convergence.next_is_checkpoint();
        let effort = match (self.convergence.has_begun(), is_checkpoint) {
            (false, _) => PricingEffort::Least,
            (true, false) => PricingEffort::Quick,
            (true, true) => PricingEffort::Thorough,
        };
        let affords_coarse =
            self.convergence.is_cheap() && (is_checkpoint || !problem.has_open_items());
        let coarse_scales: &[u64] = if affords_coarse { &COARSE_SCALES } else { &[] };
        let fine = self.relaxation.certify(FINE_SCALE, effort, budget);
        self.keep(fine, budget);
        for &scale in coarse_scales {
            let coarse = self.relaxation.certify(scale, effort, budget);
            // A price that is spread over many scenarios may round to zero in each. No prices leave
            // no headroom, and would pass for the most telling.
            if !coarse.prices.are_all_zero() {
                self.keep(coarse, budget);
            }
        }
        let target = incumbent.bound_target();
        let headroom = self.certificates[0].headroom(problem, target);
        // Weight counts as the height that it takes on average where it is served.
        let served = problem.scale.most_blocked.saturating_sub(target.blocked).max(1);
        let height_of = |weight: f64| weight * f64::from(target.top) / f64::from(served);
        let blocked = f64::from(target.blocked);
        let excess = height_of(self.relaxation.blocked_weight() - blocked);
        self.convergence.record(Iteration {
            dual_value: f64::from(target.top) + height_of(blocked) - headroom,
            target,
            overload: if target.blocked > 0 { overload.max(0.0) + excess } else { overload },
            headroom,
            steps: budget.spent() - before,
        });
    }

    /// Raises the bound by the certificate, and keeps it if it is among the most telling.
    fn keep(&mut self, certificate: Certificate, budget: &mut StepBudget) {
        let (problem, incumbent) = (self.problem, budget.incumbent);
        incumbent.raise_bound(certificate.bound(problem, incumbent.bound()));
        let mut known = self.certificates.iter_mut();
        if let Some(same) = known.find(|known| known.prices == certificate.prices) {
            // More effort may have gone into this one.
            if problem.seeks_cost() {
                let both = same.least_prices.iter_mut().zip(certificate.least_prices);
                both.for_each(|(own, other)| *own = other.max(*own));
            }
            return;
        }
        self.certificates.push(certificate);
        let target = incumbent.bound_target();
        self.certificates
            .sort_by_cached_key(|known| (known.headroom(problem, target) * 1e6) as i64);
        // Fine prices differ only by noise, so one set of them is enough.
        let is_fine = |Certificate { prices, .. }: &Certificate| {
            prices.cost > 1 || prices.firm().iter().any(|&price| price > FINE_SCALE / 2)
        };
        let mut fine_count = 0;
        self.certificates.retain(|known| {
            fine_count += usize::from(is_fine(known));
            !is_fine(known) || fine_count == 1
        });
        self.certificates.truncate(KEPT_CERTIFICATES);
        budget.spend(KEPT_CERTIFICATES * (problem.items.len() + problem.resources.len()));
    }

    /// How many of a round's steps the exact search gets: fewer, the longer it achieves nothing.
    /// But where only the starts are open, it is the best way to a perfect packing.
    pub fn allowance(&self, steps: u64) -> u64 {
        if matches!(&self.exact, Exact::Listed(exact) if exact.only_stacks()) {
            return 3 * steps;
        }
        steps / (1 + self.fruitless_rounds.saturating_sub(8)).min(6)
    }

    /// Narrows the gap by exact search. The least possible score is the easiest to decide, and is
    /// asked first. Each time that one is ruled out, the next question lies twice as far up.
    pub fn work(&mut self, budget: &mut StepBudget) {
        let (problem, incumbent) = (self.problem, budget.incumbent);
        self.fruitless_rounds += 1;
        let is_time_to_list =
            !problem.has_open_items() || self.fruitless_rounds > ROUNDS_BEFORE_LISTING;
        if matches!(self.exact, Exact::NotListed) && is_time_to_list {
            self.exact = ExactSearch::new(problem).map_or(Exact::TooManyColumns, Exact::Listed);
        }
        let Exact::Listed(exact) = &mut self.exact else { return };
        let mut stride = 0;
        while !budget.is_spent() {
            let scale = problem.scale;
            let score = scale
                .score(scale.rank(incumbent.best_possible()) + stride)
                .min(incumbent.next_better());
            // A leap may be far harder than a step, and must leave time for that.
            let share = if stride > 0 { 4 } else { 1 + u64::from(exact.only_stacks()) };
            let steps = budget.left() / share;
            match budget.slice(steps, |budget| {
                exact.decide(problem.target(score), &self.certificates, budget)
            }) {
                Some(Verdict::Found(packing)) => {
                    incumbent.offer(packing);
                    stride = 0;
                }
                Some(Verdict::Impossible) => {
                    incumbent.raise_bound(scale.ruling_out(score));
                    stride = 2 * stride + 1;
                }
                Some(Verdict::Undecided) if stride > 0 => stride = 0,
                Some(Verdict::Undecided) | None => break,
            }
            self.fruitless_rounds = self.fruitless_rounds.min(ROUNDS_BEFORE_LISTING + 1);
        }
        // The bound may be out of reach, and stacking still beat local search.
        while exact.only_stacks() && !budget.is_spent() {
            let score = incumbent.next_better();
            match exact.decide(problem.target(score), &self.certificates, budget) {
                Verdict::Found(packing) => incumbent.offer(packing),
                Verdict::Impossible => incumbent.raise_bound(problem.scale.ruling_out(score)),
                Verdict::Undecided => break,
            }
        }
    }

    /// `None` if the run stopped before the relaxation began.
    pub fn guide(&self) -> Option<Guide> {
        let certificate = self.certificates.first()?.clone();
        Some(Guide { certificate, solution: self.relaxation.solution() })
    }

    /// The most telling one.
    pub fn into_certificate(self) -> Option<Certificate> {
        self.certificates.into_iter().find(|certificate| !certificate.prices.are_all_zero())
    }
}

/// Each item must fit with nothing else there.
fn single_item_bound(problem: &PackingProblem) -> Bound {
    let least_top = |(index, item): (usize, &Item)| {
        if !item.is_open {
            return item.columns.iter().map(|column| column.least_top()).min();
        }
        let outlines = problem.generator.outlines(index).into_iter();
        outlines
            .filter_map(|strip| Some(strip.pin.unwrap_or(0) + strip.spans.into_iter().min()?))
            .max()
    };
    let mut top = problem.items.iter().enumerate().filter_map(least_top).max().unwrap_or(0);
    if problem.generator.has_variants() && !problem.seeks_cost() {
        top = widest_unavoidable_span(problem, top);
    }
    if problem.seeks_cost() {
        return if top > problem.highest_top() { Bound::Infeasible } else { Bound::NONE };
    }
    if top > problem.highest_top() {
        return problem.scale.ruling_out(Score::Width(problem.scale.widest));
    }
    Bound::AtLeast(Score::Width(top.saturating_sub(problem.resources.padding)))
}

/// Raises `known` to the widest span that some open item cannot do without.
fn widest_unavoidable_span(problem: &PackingProblem, mut known: u32) -> u32 {
    let widest = |column: &Arc<Column>| column.strips.iter().map(|strip| strip.span).max();
    let mut open: Vec<_> = (0..problem.items.len())
        .filter(|&item| problem.items[item].is_open)
        .filter_map(|item| {
            Some((problem.items[item].columns.iter().filter_map(widest).min()?, item))
        })
        .collect();
    open.sort_unstable();
    for &(listed, item) in open.iter().rev().take(ITEMS_TRIED_ALONE) {
        while known < listed && !problem.generator.may_fit(item, known) {
            let spans = problem.generator.outlines(item).into_iter().flat_map(|own| own.spans);
            known = spans.filter(|&span| span > known).min().unwrap_or(listed);
        }
    }
    known
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::search::test_problems::{Sketch, limits};

    #[test]
    fn prices_that_are_spread_over_many_scenarios_still_guide_the_search() {
        let mut sketch = Sketch::new(2, 0);
        for scenario in (0..20).flat_map(|scenario| [scenario; 3]) {
            let columns = [0, 1].map(|resource| vec![sketch.strip(&[resource], &[scenario], 1)]);
            sketch.add_item(columns.into(), None);
        }
        let (problem, limits, never) = (sketch.problem(), limits(), AtomicBool::new(false));
        let incumbent = Incumbent::new(&problem, &|_, _| {});
        let budget = &mut StepBudget::new(&incumbent, &limits, &never);
        let mut prover = Prover::new(&problem, budget).unwrap();
        prover.relax(budget);
        assert_eq!(incumbent.bound(), Bound::AtLeast(Score::Width(2)));
        assert!(!prover.guide().unwrap().certificate.prices.are_all_zero());
    }
}
