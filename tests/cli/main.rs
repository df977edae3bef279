//! Tests of the `rsa` binary, as users run it.
//!
//! Those marked `#[ignore]` need external solvers, or the reference data in `../shared`. They fail
//! where those are missing; `.ci/run` installs the solvers and runs them.

mod all_routes;
mod brute_force;
mod docs;
mod encodings;
mod experiments;
#[cfg(unix)]
mod failing_solvers;
mod first_release;
mod formats;
mod gnpy;
mod heuristics;
mod import;
mod library;
mod live_networks;
mod models;
mod mutations;
mod overrides;
mod properties;
mod real_solvers;
mod reference_data;
mod reports;
mod search;
mod services;
mod spec_errors;
mod support;
mod tables;
mod topologies;
mod validator;
mod verdicts;
mod weights;
mod workbooks;
