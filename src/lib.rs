//! Routing and spectrum allocation for flex-grid optical networks.
//!
//! Files are read into an instance (`spec`, `convert`), and each demand gets its candidates
//! (`routing`). That problem goes to the built-in solver (`builtin`, `search`), or becomes a model
//! (`formulation`, `milp`) that is written out (`export`) for an external solver (`solver`). Either
//! way the result is a plan, which the validator must accept (`plan`) before it is shown (`report`).
//!
//! ```
//! use flexgrid_rsa::{Options, Spec, Status};
//!
//! let spec = Spec::from_yaml(
//!     "{links: [{from: A, to: B}], guard_band: 1,
//!       demands: [{from: A, to: B, slots: 2}, {from: A, to: B, slots: 3}]}",
//! )?;
//! let plan = spec.solve(&Options::default())?;
//! assert_eq!((plan.status, plan.spectrum), (Status::Optimal, Some(6)));
//! # Ok::<(), flexgrid_rsa::Error>(())
//! ```
//!
//! | The command | In the library |
//! |---|---|
//! | Reading files, and `convert` | [`Spec::read`], [`Spec::to_yaml`] |
//! | `solve` | [`Spec::solve_with`], [`Spec::keep_plan`] |
//! | `compile`, `import-solution` | [`Spec::compile_with`], [`import_solution_with`] |
//! | `stats` | [`Spec::stats`], [`ModelStats::of_file`] |
//! | `check`, `report` | [`Spec::check`], [`Spec::read_plan`], [`Outcome::save`] |
//!
//! A [`Host`] hears of warnings and progress, and can cancel a job. The default feature `cli`
//! builds the `rsa` command; a program that only uses the library can turn it off.

#![deny(missing_docs, unsafe_code)]
// Some helpers serve only the commands.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod builtin;
#[cfg(feature = "cli")]
mod cli;
mod convert;
mod costs;
mod error;
#[cfg(feature = "cli")]
mod experiment;
mod export;
mod files;
mod formulation;
mod instance;
mod limits;
mod milp;
mod pipeline;
mod plan;
mod problem;
mod ranges;
mod report;
mod routing;
mod score;
mod search;
mod solver;
mod spec;
mod weights;
mod words;

pub use api::{
    Compiled, Input, ModelFormat, ModelStats, Options, Outcome, PlanSource, Spec, import_solution,
    import_solution_with,
};
pub use error::{Error, ErrorKind};
pub use formulation::Form;
pub use instance::Role;
pub use milp::Size;
pub use pipeline::{Host, Solver};
pub use plan::{Blocked, Channel, Fault, Lightpath, Plan, Status, Transponders};
pub use problem::{Model, Objective};
pub use report::Format;
pub use routing::Obstacle;

/// The `rsa` command, for the binary alone.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_cli() -> std::process::ExitCode {
    run_cli_with(std::env::args_os()).into()
}

/// The same with other arguments, for this project's own programs. It returns the exit status.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_cli_with(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    cli::run(arguments)
}

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct ManualPage;
