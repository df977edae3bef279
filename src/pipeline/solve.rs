//! An instance to a plan, by the built-in search, an external solver, or both.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::claim::{self, Claim};
use super::clock::Clock;
use super::compile::RowCounter;
use super::external::{External, Handover};
use super::program::Program;
use super::{Host, Loaded, Solved, Solver, evidence, weighing};
use crate::builtin;
use crate::error::{Error, ErrorKind, Result};
use crate::formulation::{Effort, Form, Formulation};
use crate::milp::Size;
use crate::plan::{Findings, Plan, SolverReport, Status};
use crate::problem::{Assignment, Problem, Settings};
use crate::score::{Bound, Score};
use crate::search::{self, DualPrices, Heuristic};
use crate::solver::ADAPTERS;
use crate::weights::tidy;
use crate::words::word;

/// `auto` hands over only models that a solver has a chance with.
const AUTO_ROWS: u64 = 300_000;
/// With no more demands than this, the model is not counted before the search.
const AUTO_SURELY_SMALL: usize = 100;
/// The share of the time that `auto` searches before it hands over.
const AUTO_SEARCH_SHARE: f64 = 0.5;

#[derive(Clone)]
pub struct SolveRequest {
    pub settings: Settings,
    pub form: Form,
    pub solver: Solver,
    pub time_limit: Duration,
    pub threads: usize,
    pub seed: u64,
    pub external: External,
}

/// The time limit counts from `started`.
pub fn solve(
    loaded: &Loaded,
    request: &SolveRequest,
    started: Instant,
    host: &dyn Host,
) -> Result<Solved> {
    let program = Program::named(request)?;
    let clock = Clock::new(started, request.time_limit);
    let deadline = clock.deadline();
    let give_up = || host.is_interrupted() || clock.is_too_late_for_routes();
    host.progress("finding routes");
    let searches = program.is_none() && matches!(request.solver, Solver::Auto | Solver::Builtin);
    let problem = if searches {
        Problem::for_search(
            &loaded.instance,
            request.settings,
            &clock.listing_pace(&loaded.instance, request.settings.objective),
            &give_up,
        )
    } else {
        Problem::new(&loaded.instance, request.solver.settings(request.settings), &give_up)
    };
    let name = word(&if request.solver == Solver::Auto { Solver::Builtin } else { request.solver });
    let problem = &match problem {
        Ok(problem) => problem,
        Err(stopped) => {
            let report =
                SolverReport { name, status: "Stopped before routing".into(), seconds: None };
            let plan = Plan::unknown(request.settings, report);
            return Ok(Solved { plan, failure: Some(stopped), timed_out: true, prices: None });
        }
    };
    weighing::remark(problem, host);
    let mut planner = Planner {
        problem,
        request,
        started,
        deadline,
        clock,
        host,
        findings: Findings::default(),
        claim: None,
        report: SolverReport { name, ..SolverReport::default() },
        failure: None,
        timed_out: false,
        prices: None,
    };

    if let Err(error) = evidence::require_routes(problem, loaded) {
        planner.findings = Findings::without_routes(problem);
        let is_proven = planner.findings.is_settled(problem);
        planner.report.status = if is_proven { "Infeasible" } else { "No route found" }.into();
        planner.failure = Some(error);
    } else {
        match (program, request.solver.heuristic()) {
            (Some(program), _) => planner.named(program)?,
            (_, Some(heuristic)) => planner.baseline(heuristic),
            _ if request.solver == Solver::Auto => planner.auto(),
            _ => planner.search(deadline),
        }
    }
    planner.finish()
}

struct Planner<'a> {
    problem: &'a Problem<'a>,
    request: &'a SolveRequest,
    started: Instant,
    deadline: Instant,
    clock: Clock,
    host: &'a dyn Host,
    /// The best plan so far, and the best bound that needs no solver's word.
    findings: Findings,
    /// Kept apart until the end, so that any plan found meanwhile can disprove it.
    claim: Option<Claim>,
    report: SolverReport,
    failure: Option<Error>,
    timed_out: bool,
    prices: Option<DualPrices>,
}

impl<'a> Planner<'a> {
    fn baseline(&mut self, heuristic: Heuristic) {
        let deadline = self.clock.search_deadline(self.problem);
        if self.problem.takes_any_route() && self.request.solver != Solver::Dph {
            self.host.note(&format!(
                "{} chooses only among each demand's shortest routes; --paths N gives it more",
                self.report.name
            ));
        }
        let was_late = Cell::new(false);
        let is_late = || {
            was_late.set(self.host.is_interrupted() || Instant::now() > deadline);
            was_late.get()
        };
        self.findings = builtin::heuristic(self.problem, heuristic, self.request.seed, &is_late);
        self.timed_out = was_late.get();
        let status = match heuristic {
            _ if self.timed_out && self.host.is_interrupted() => "Interrupted",
            _ if self.timed_out => "Time limit reached",
            Heuristic::Annealing | Heuristic::Genetic => "All trials done",
            _ => "One pass",
        };
        self.report.status = status.into();
    }

    fn search(&mut self, deadline: Instant) {
        let (problem, host) = (self.problem, self.host);
        let deadline = deadline.min(self.clock.search_deadline(problem));
        let limits = search::Limits {
            deadline: Some(deadline),
            grace: search::Limits::grace_from_now(Some(deadline)),
            steps: None,
            threads: self.request.threads,
            seed: self.request.seed,
            interrupted: host.interrupted(),
        };
        let progress = |score, bound| {
            host.progress(&format!("searching: {}", standing(problem, score, bound)))
        };
        let outcome =
            builtin::solve(problem, std::mem::take(&mut self.findings), &limits, &progress);
        let status = match (outcome.findings.is_settled(problem), &outcome.findings.best) {
            (true, Some(_)) => "Optimal",
            (true, None) => "Infeasible",
            _ if host.is_interrupted() => "Interrupted",
            _ => "Time limit reached",
        };
        self.report =
            SolverReport { name: word(&Solver::Builtin), status: status.into(), seconds: None };
        self.timed_out = !outcome.findings.is_settled(problem);
        self.findings = outcome.findings;
        self.prices = outcome.prices;
    }

    fn handover(&self, program: Program) -> Handover<'a> {
        Handover {
            problem: self.problem,
            request: self.request,
            program,
            deadline: self.deadline,
            host: self.host,
        }
    }

    fn named(&mut self, program: Program) -> Result<()> {
        let handover = self.handover(program);
        let size = handover.admit(None)?;
        // The published forms get no help, so that they can be timed. Nor may our plan stand in
        // for one on the solver's routes.
        let helped = self.request.form == Form::Tight && !self.request.external.keeps_routes;
        if helped {
            self.findings.best = self.consult(self.started + self.request.time_limit / 2)?;
        }
        self.hand_over(&handover, size)?;
        if helped || self.failure.is_some() {
            return Ok(());
        }
        if self.host.is_interrupted() && self.findings.best.is_none() {
            self.findings.best = self.consult(self.deadline)?;
            if self.findings.best.is_some() {
                self.host
                    .warn(&format!("{} left no plan, so this one is built-in", self.report.name));
            }
        } else if !self.timed_out {
            self.consult(self.deadline)?;
        }
        Ok(())
    }

    /// A quick search, and its plan. Before a solver it gives the start; after one, a second opinion.
    fn consult(&mut self, deadline: Instant) -> Result<Option<Assignment>> {
        let (problem, host) = (self.problem, self.host);
        let own =
            claim::second_opinion(problem, self.findings.best.as_ref(), Some(deadline), host)?;
        self.claim = Claim::unless_disproved(self.claim.take(), own.findings.score(problem), host);
        self.findings.bound = self.findings.bound.max(own.findings.bound);
        self.prices = own.prices;
        Ok(own.findings.best)
    }

    /// Runs the solver, and keeps the better plan.
    fn hand_over(&mut self, handover: &Handover, size: Size) -> Result<()> {
        let problem = self.problem;
        let our_score = self.findings.score(problem);
        let standing = standing(problem, our_score, self.findings.bound.unwrap_or(Bound::NONE));
        self.host.progress(&format!("{}: {standing}", handover.program.name()));
        let start = self.findings.best.as_ref().filter(|_| self.request.form == Form::Tight);
        let attempt = handover.run(size, start)?;

        // Ours has had its detours taken out. But a user's command may have rules of its own.
        let wins_ties = handover.program.adapter.is_none();
        let is_better = |best: &Assignment| {
            let score = problem.score(best);
            our_score.is_none_or(|ours| score < ours || (wins_ties && score == ours))
        };
        if let Some(best) = attempt.answer.best.filter(is_better) {
            self.findings.best = Some(best);
            attempt.answer.moves.inspect(|moves| self.host.note(moves));
        }
        self.claim = attempt.answer.claim.or(self.claim.take());
        self.report = attempt.report;
        self.failure = attempt.failure;
        self.timed_out = attempt.timed_out;
        Ok(())
    }

    /// Whether nothing is left to do, or no time to do it in.
    fn is_over(&self) -> bool {
        let mut findings = self.findings.clone();
        let score = findings.score(self.problem);
        if let Some(claim) = self.claim.clone().filter(|claim| !claim.is_disproved_by(score)) {
            claim.add_to(&mut findings, self.problem);
        }
        findings.is_settled(self.problem)
            || self.host.is_interrupted()
            || Instant::now() >= self.deadline
    }

    /// A quick look at the model's size, for problems that the search will not settle at once.
    fn may_suit_a_solver(&self) -> bool {
        let is_small = self.problem.instance.demands.len() <= AUTO_SURELY_SMALL;
        let rows =
            || Formulation::bare(self.problem, self.request.form).count(Effort::Glance).size.rows;
        let is_whole = !self.problem.has_only_seeds() && self.problem.lists_every_lighting();
        is_whole && (is_small || rows() <= 2 * AUTO_ROWS)
    }

    fn auto(&mut self) {
        // Stopping halfway costs the search what it has learnt, so it does that only for a taker.
        let folder = self.request.external.path.as_deref().filter(|path| path.is_dir());
        // Asking Python for its libraries takes longer than most searches, so it is put off.
        let has_executable =
            ADAPTERS.iter().any(|adapter| adapter.find_executable(folder).is_some());
        let mut programs = ADAPTERS.into_iter().filter_map(|adapter| {
            Some(Program { adapter: Some(adapter), launcher: adapter.locate(folder).ok()? })
        });
        if !self.may_suit_a_solver() || !(has_executable || programs.clone().next().is_some()) {
            return self.search(self.deadline);
        }
        self.search(self.started + self.request.time_limit.mul_f64(AUTO_SEARCH_SHARE));
        while !self.is_over()
            && let Some(program) = programs.next()
        {
            let handover = self.handover(program);
            let counter = RowCounter::new(self.problem.instance, self.problem.settings);
            let suits = |size: &Size| counter.rows(size) <= AUTO_ROWS;
            let Some(size) = handover.admit(self.findings.best.as_ref()).ok().filter(suits) else {
                break;
            };
            self.host.note(&format!("a gap is left, so {} takes over", handover.program.name()));
            match self.hand_over(&handover, size).err().or(self.failure.take()) {
                Some(error) => self.host.warn(error.summary()),
                None if self.timed_out => return,
                None => break,
            }
        }
        if !self.is_over() {
            self.search(self.deadline);
        }
    }

    fn finish(self) -> Result<Solved> {
        let Self { problem, mut findings, mut report, failure, timed_out, .. } = self;
        report.seconds.get_or_insert(self.started.elapsed().as_secs_f64());
        // A solver that writes a wrong solution is not papered over with our own.
        if let Some(error) = failure
            .as_ref()
            .filter(|error| error.kind() == ErrorKind::Plan && findings.best.is_some())
        {
            return Err(error.clone());
        }
        let claim = Claim::unless_disproved(self.claim, findings.score(problem), self.host);
        let bound_by = claim.and_then(|claim| claim.add_to(&mut findings, problem));
        let more_time = format!(
            "{} stopped with `{}`; try more time, or --solver auto",
            report.name, report.status
        );
        let mut plan = findings.to_plan(problem, report, bound_by)?;
        if plan.status == Status::Infeasible && failure.is_none() {
            let unbanded = evidence::unbanded_bound(problem, self.deadline, self.host);
            if unbanded.is_some() && unbanded >= plan.lower_bound {
                plan.lower_bound = unbanded;
                plan.bound_by = Some(word(&Solver::Builtin));
            }
        }
        let no_plan = || evidence::no_plan(problem, &plan, self.prices.as_ref());
        let failure = failure.or_else(|| match plan.status {
            Status::Infeasible => Some(no_plan()),
            Status::Unknown => Some(no_plan().hint(more_time)),
            _ => None,
        });
        Ok(Solved { plan, failure, timed_out, prices: self.prices })
    }
}

fn standing(problem: &Problem, score: Option<Score>, bound: Bound) -> String {
    let served = |blocked: u32| {
        let all: f64 = problem.routable().map(|(demand, _)| problem.value_of(demand)).sum();
        tidy(all - problem.weights.least_true(blocked))
    };
    match (score, bound) {
        (_, Bound::Infeasible) => bound.to_string(),
        (Some(Score::Blocked(blocked)), Bound::AtLeast(Score::Blocked(least))) => {
            format!("{} served, bound {}", served(blocked), served(least))
        }
        (Some(Score::Blocked(blocked)), _) => {
            format!("{} served, bound {}", served(blocked), served(0))
        }
        (_, Bound::AtLeast(least)) if problem.seeks_cost() => {
            let cost = |score| tidy(f64::from(problem.scale().rank(score)) * problem.costs.unit);
            let best = score.map_or("no plan yet".into(), |score| format!("cost {}", cost(score)));
            format!("{best}, bound {}", cost(least))
        }
        (Some(score), Bound::AtLeast(least)) => format!("best {score}, bound {least}"),
        (None, Bound::AtLeast(least)) => format!("no plan yet, bound {least}"),
    }
}
