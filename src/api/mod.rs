//! The library's public functions. Whatever is public here is kept in every later release.

mod compile;
pub mod input;
mod input_files;
mod options;
mod outcome;
mod plans;
mod solve;
mod spec;
mod stats;

pub use compile::Compiled;
pub(crate) use compile::Target;
pub use input::Input;
pub(crate) use input_files::{InputFiles, KeptPlan};
pub use options::{ModelFormat, Options};
pub use outcome::Outcome;
pub use plans::PlanSource;
pub(crate) use solve::imported_files;
pub use solve::{import_solution, import_solution_with};
pub use spec::Spec;
pub use stats::ModelStats;
