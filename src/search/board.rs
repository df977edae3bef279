//! What the threads share: the best plan, the bound, and when to stop.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::plan::Findings;
use crate::problem::{Assignment, Problem};

/// A few tenths of a millisecond.
const STEPS_BETWEEN_CHECKS: u64 = 50_000;
/// How long past the deadline the first plan may take: a late plan beats none.
const FIRST_PLAN_GRACE: Duration = Duration::from_secs(5);

/// Told the best score, if any, and the bound.
pub type Progress<'a> = &'a (dyn Fn(Option<u32>, u32) + Sync);

#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub deadline: Option<Instant>,
    pub steps: Option<u64>,
    pub threads: usize,
    pub seed: u64,
    pub interrupted: &'a AtomicBool,
    pub progress: Progress<'a>,
}

pub struct Board<'a> {
    problem: &'a Problem<'a>,
    limits: &'a Limits<'a>,
    best: Mutex<Option<Assignment>>,
    /// The score to beat; one past the worst while there is no plan.
    score: AtomicU32,
    bound: AtomicU32,
    no_plan: u32,
    closed: AtomicBool,
}

impl<'a> Board<'a> {
    pub fn new(problem: &'a Problem, limits: &'a Limits, known: Findings) -> Self {
        let no_plan = problem.worst_score() + 1;
        Self {
            score: known.score(problem).unwrap_or(no_plan).into(),
            bound: known.bound.unwrap_or(0).into(),
            best: known.best.into(),
            closed: false.into(),
            problem,
            limits,
            no_plan,
        }
    }

    pub fn score(&self) -> u32 {
        self.score.load(Relaxed)
    }

    pub fn bound(&self) -> u32 {
        self.bound.load(Relaxed)
    }

    pub fn offer(&self, assignment: Assignment) {
        let score = self.problem.score(&assignment);
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        if score < self.score() {
            *best = Some(assignment);
            self.score.store(score, Relaxed);
            self.report();
        }
    }

    pub fn offer_any(&self, assignment: Option<Assignment>) {
        assignment.into_iter().for_each(|assignment| self.offer(assignment));
    }

    pub fn raise_bound(&self, bound: u32) {
        if self.bound.fetch_max(bound, Relaxed) < bound {
            self.report();
        }
    }

    fn report(&self) {
        (self.limits.progress)(
            Some(self.score()).filter(|&score| score < self.no_plan),
            self.bound(),
        );
    }

    pub fn close(&self) {
        self.closed.store(true, Relaxed);
    }

    pub fn is_long_overdue(&self) -> bool {
        self.limits.deadline.is_some_and(|deadline| Instant::now() > deadline + FIRST_PLAN_GRACE)
    }

    fn is_settled(&self) -> bool {
        self.bound() >= self.score()
    }

    pub fn must_stop(&self) -> bool {
        self.closed.load(Relaxed)
            || self.limits.interrupted.load(Relaxed)
            || self.limits.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn best(&self) -> Option<Assignment> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// One thread's count of its steps. A step is about one look at one lightpath on one fibre.
pub struct Meter<'a> {
    pub board: &'a Board<'a>,
    spent: u64,
    limit: u64,
    next_check: u64,
    stopped: bool,
}

impl<'a> Meter<'a> {
    pub fn new(board: &'a Board, steps: Option<u64>) -> Self {
        Self { board, spent: 0, limit: steps.unwrap_or(u64::MAX), next_check: 0, stopped: false }
    }

    pub fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }

    pub fn is_spent(&mut self) -> bool {
        if self.spent >= self.next_check {
            self.next_check = self.spent + STEPS_BETWEEN_CHECKS;
            self.stopped = self.board.must_stop();
        }
        self.stopped || self.spent >= self.limit || self.board.is_settled()
    }

    /// Runs `work` with at most `steps` of the steps that are left. False if it is time to stop.
    pub fn slice(&mut self, steps: u64, work: impl FnOnce(&mut Self)) -> bool {
        if !self.is_spent() {
            let whole = self.limit;
            self.limit = whole.min(self.spent.saturating_add(steps));
            work(self);
            self.limit = whole;
            // Work that found nothing to do must not stall the clock.
            self.spent += 1_000;
        }
        !self.is_spent()
    }
}
