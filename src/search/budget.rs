//! When to stop. Work is counted in steps, so a run on one thread depends on its seed alone.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Incumbent;

/// A few tenths of a millisecond.
const STEPS_BETWEEN_CHECKS: u64 = 50_000;
/// The grace of a search that is for a plan.
const GRACE: Duration = Duration::from_millis(400);
/// Charged for each slice, so that work that finds nothing to do does not stall the count.
const STEPS_PER_SLICE: u64 = 1_000;

#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub deadline: Option<Instant>,
    /// How long past the deadline the first packing, the first bound and lowering the cost may take.
    pub grace: Duration,
    /// For the first thread. The others stop when it does.
    pub steps: Option<u64>,
    pub threads: usize,
    pub seed: u64,
    pub interrupted: &'a AtomicBool,
}

impl Limits<'_> {
    /// A search that starts late still gets its grace.
    pub fn grace_from_now(deadline: Option<Instant>) -> Duration {
        GRACE + deadline.map_or(Duration::ZERO, |deadline| deadline.elapsed())
    }

    /// The same limits, for work that may take this share of the time that is left.
    pub fn for_share(&self, share: f64) -> Self {
        let now = Instant::now();
        let sooner =
            |end: Instant| end.min(now + end.saturating_duration_since(now).mul_f64(share));
        Self { deadline: self.deadline.map(sooner), ..*self }
    }

    pub fn are_met(&self) -> bool {
        self.interrupted.load(Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub fn are_long_past(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() > deadline + self.grace)
    }
}

/// One thread's count of its steps. A step is about one look at one strip on one resource.
pub struct StepBudget<'a> {
    pub incumbent: &'a Incumbent<'a>,
    pub limits: &'a Limits<'a>,
    /// How many threads the work in hand may use.
    pub threads: usize,
    /// Set when this work is no longer needed.
    run_is_over: &'a AtomicBool,
    spent: u64,
    allowed: u64,
    next_check: u64,
    is_stopped: bool,
}

impl<'a> StepBudget<'a> {
    pub fn new(incumbent: &'a Incumbent, limits: &'a Limits, run_is_over: &'a AtomicBool) -> Self {
        let allowed = limits.steps.unwrap_or(u64::MAX);
        Self {
            incumbent,
            limits,
            threads: limits.threads,
            run_is_over,
            spent: 0,
            allowed,
            next_check: 0,
            is_stopped: false,
        }
    }

    pub fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.allowed.saturating_sub(self.spent)
    }

    /// Whether the steps or the time have run out, or nothing is left to find.
    pub fn is_spent(&mut self) -> bool {
        if self.spent >= self.next_check {
            self.next_check = self.spent + STEPS_BETWEEN_CHECKS;
            self.is_stopped = self.limits.are_met();
        }
        self.is_stopped
            || self.run_is_over.load(Relaxed)
            || self.spent >= self.allowed
            || self.incumbent.is_settled()
    }

    /// Runs `work` with at most `steps` of the steps that are left, unless there are none.
    pub fn slice<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (!self.is_spent()).then(|| self.at_most(steps, work))
    }

    /// The same, even if there are none.
    pub fn at_most<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let whole = self.allowed;
        self.allowed = whole.min(self.spent.saturating_add(steps));
        let result = work(self);
        self.allowed = whole;
        self.spent += STEPS_PER_SLICE;
        result
    }
}
