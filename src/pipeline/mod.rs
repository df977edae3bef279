//! The jobs that join the stages: load, compile, solve and import. The command line, the library
//! API and the experiments all call these.

mod answer;
mod bottleneck;
mod claim;
mod clock;
mod compile;
mod ending;
mod evidence;
mod external;
mod first_slots;
mod import;
mod keep;
mod licences;
mod load;
mod model_file;
mod other_routes;
mod program;
mod slots_for_routes;
mod solve;
mod solver_choice;
mod weighing;

pub use bottleneck::bottleneck;
pub use compile::{Compilation, Compiled, compile};
pub use evidence::require_routes;
pub use external::External;
pub use import::import;
pub use licences::free_licence_advice;
pub use load::{Loaded, census, load_sources, read_sources};
pub use model_file::compiled_files;
pub use other_routes::other_routes_may_do_better;
pub use slots_for_routes::require_routing_model;
pub use solve::{SolveRequest, solve};
pub use solver_choice::Solver;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use crate::builtin::{self, SearchReport};
use crate::error::Error;
use crate::plan::{Findings, Plan};
use crate::problem::Problem;
use crate::search;

/// Some tenths of a second. Counted in steps, so that what depends on it is reproducible.
const QUICK_STEPS: u64 = 150_000_000;

/// The program that starts a job. It hears how the job goes, from any thread, and may stop it.
///
/// `&()` hears nothing and never stops a job. An `&AtomicBool` stops it once it is set.
pub trait Host: Sync {
    /// Once this is set, the job stops soon and gives the best that it has.
    fn interrupted(&self) -> &AtomicBool {
        static NEVER: AtomicBool = AtomicBool::new(false);
        &NEVER
    }

    /// Advice that is safe to ignore.
    fn note(&self, _message: &str) {}

    /// Something that the user should know, such as a column that was not read.
    fn warn(&self, _message: &str) {}

    /// What is running, and how far it has come.
    fn progress(&self, _status: &str) {}
}

impl dyn Host + '_ {
    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupted().load(Relaxed)
    }
}

impl Host for () {}

impl Host for AtomicBool {
    fn interrupted(&self) -> &AtomicBool {
        self
    }
}

/// A run's plan, which has no lightpaths where none was found, and what went wrong, if anything.
/// A failed solver may still leave a plan.
pub struct Solved {
    pub plan: Plan,
    pub failure: Option<Error>,
    /// The external solver stopped at its time limit, or had to be stopped.
    pub timed_out: bool,
    /// The built-in search's prices of the fibres, if it ran.
    pub prices: Option<search::DualPrices>,
}

pub fn core_count() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The short, reproducible search behind tight forms, starts and second opinions.
fn quick_search(
    problem: &Problem,
    known: Findings,
    deadline: Option<Instant>,
    host: &dyn Host,
) -> SearchReport {
    search_for_steps(problem, known, QUICK_STEPS, deadline, host)
}

fn search_for_steps(
    problem: &Problem,
    known: Findings,
    steps: u64,
    deadline: Option<Instant>,
    host: &dyn Host,
) -> SearchReport {
    let limits = search::Limits {
        deadline,
        grace: search::Limits::grace_from_now(deadline),
        steps: Some(steps),
        threads: 1,
        seed: 1,
        interrupted: host.interrupted(),
    };
    builtin::solve(problem, known, &limits, &|_, _| {})
}
