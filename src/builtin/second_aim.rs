//! Where carriers have costs, a second search picks among the plans that are equal in the objective:
//! the cheapest or, if cost was the objective, one that packs the same lightpaths more tightly.

use super::{SearchReport, search_once};
use crate::plan::Findings;
use crate::problem::{self, Assignment, Objective, Problem};
use crate::routing::{Listing, Obstacle};
use crate::score::Score;
use crate::search::{Limits, Progress};

/// The share of the time that is kept for lowering the cost, and for packing.
const COST_SHARE: f64 = 0.15;
const PACKING_SHARE: f64 = 0.03;
/// After a plan that is proven best, the second search has a second or two.
const STEPS_AFTER_PROOF: u64 = 300_000_000;

pub fn solve(
    problem: &Problem,
    known: Findings,
    limits: &Limits,
    progress: Progress,
) -> SearchReport {
    let share = if problem.seeks_cost() { PACKING_SHARE } else { COST_SHARE };
    let first_limits = limits.for_share(1.0 - share);
    let mut report = search_once(problem, known, &first_limits, progress);
    let is_settled = report.findings.is_settled(problem);
    let Some(best) = report.findings.best.take() else {
        let has_time = !is_settled && first_limits.are_met() && !limits.are_met();
        return if has_time {
            search_once(problem, report.findings, limits, progress)
        } else {
            report
        };
    };

    let second =
        if problem.seeks_cost() { packing(problem, &best) } else { saving(problem, &best) };
    let steps = limits.steps.into_iter().chain(is_settled.then_some(STEPS_AFTER_PROOF)).min();
    let known = Findings { best: Some(best), bound: None };
    report.findings.best =
        search_once(&second, known, &Limits { steps, ..*limits }, &|_, _| {}).findings.best;
    report
}

/// The least spectrum for the plan's own candidates.
fn packing<'a>(problem: &Problem<'a>, best: &Assignment) -> Problem<'a> {
    let candidates: Vec<_> = best.iter().map(|own| Some(own.as_ref()?.candidate.clone())).collect();
    let mut packing = problem.with_only(&candidates, Objective::MinSpectrum);
    packing.horizon = problem::spectrum(best);
    packing
}

/// The least cost for the demands that the plan serves, in no more spectrum than its score allows.
fn saving<'a>(problem: &Problem<'a>, best: &Assignment) -> Problem<'a> {
    let if_served = |(listing, placement): (&Listing, &Option<_>)| match placement {
        Some(_) => listing.clone(),
        None => Err(Obstacle::NoSpectrum),
    };
    let listings = problem.listings.iter().zip(best).map(if_served).collect();
    let settings = problem.settings.seeking(Objective::MinCost);
    let mut saving = Problem::with_listings(problem.instance, settings, listings);
    saving.horizon = match problem.score(best) {
        Score::Width(width) => width,
        _ => problem.horizon,
    };
    saving
}
