//! The flags of `rsa solve` and `rsa compile`, and the rules for combining them.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use crate::error::{Error, Result};
use crate::export::Syntax;
use crate::files;
use crate::formulation::Form;
use crate::limits;
use crate::pipeline::{self, External, SolveRequest, Solver};
use crate::problem::{Model, Objective, Settings};
use crate::report::Format;
use crate::words::{Worded, worded};

/// How to solve or compile. Start from [`Options::default`], which matches the command line, except
/// that it never starts an external solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The model, and so which routes a plan may take. [`Model::Ilp1`] takes any.
    pub model: Model,
    /// How many shortest routes are candidates in every model but ILP1, from 1 to 100.
    pub paths: u32,
    /// `--paths all`. It needs [`Model::Ilp1`], or [`Model::Routing`], which then takes any route too.
    pub all_routes: bool,
    /// What to optimise.
    pub objective: Objective,
    /// Who solves it.
    pub solver: Solver,
    /// The limit for [`Spec::solve`](crate::Spec::solve).
    pub time_limit: Duration,
    /// How many threads [`Spec::solve`](crate::Spec::solve) uses.
    pub threads: usize,
    /// With one thread, a run that ends in a proof depends on this alone.
    pub seed: u64,
    /// A model with more rows is refused.
    pub max_rows: u64,

    /// The form of the model that an external solver gets.
    pub solver_form: Form,
    /// The format of that model.
    pub solver_format: ModelFormat,
    /// Its executable, a Python with its library, or their folder, in place of `PATH`.
    pub solver_path: Option<PathBuf>,
    /// Keys and values to pass on, in the solver's own words.
    pub solver_options: Vec<(String, String)>,
    /// Any program and its arguments, in place of `solver`. It reads `{model}` and writes `{solution}`.
    pub solver_command: Option<Vec<String>>,
    /// A folder in which to keep the solver's model, solution and log.
    pub keep_folder: Option<PathBuf>,
    /// Whether a routing model's solution keeps its routes, even where others pack better.
    pub keep_routes: bool,

    /// For compiling: a Tera template file, or `lp`, `mps` or `mathprog`.
    pub template: Option<PathBuf>,
    /// For compiling: also write a MIP start for this external solver.
    pub start: Option<Solver>,
}

/// A file format that every external solver reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelFormat {
    /// CPLEX LP.
    Lp,
    /// Free MPS.
    Mps,
}

worded!(ModelFormat { Lp => "lp", Mps => "mps" });

impl Default for Options {
    fn default() -> Self {
        Self {
            model: Model::Ilp2,
            paths: 3,
            all_routes: false,
            objective: Objective::MinSpectrum,
            solver: Solver::Builtin,
            time_limit: Duration::from_secs(60),
            threads: pipeline::core_count(),
            seed: 1,
            max_rows: limits::MODEL_ROWS,
            solver_form: Form::Tight,
            solver_format: ModelFormat::Lp,
            solver_path: None,
            solver_options: Vec::new(),
            solver_command: None,
            keep_folder: None,
            keep_routes: false,
            template: None,
            start: None,
        }
    }
}

impl Options {
    pub(crate) fn settings(&self) -> Result<Settings> {
        self.settings_for(self.model)
    }

    pub(super) fn settings_for(&self, model: Model) -> Result<Settings> {
        if self.all_routes {
            return Settings::over_all_routes(model, self.objective).ok_or_else(|| {
                Error::input(format!("--paths all is --model ilp1, not {}", model.word()))
                    .hint("leave out --model, take --model routing, or give --paths a number")
            });
        }
        if !(1..=limits::PATHS).contains(&self.paths) {
            return Err(Error::input(format!("`paths` must be from 1 to {}", limits::PATHS)));
        }
        Ok(Settings::new(model, self.paths, self.objective))
    }

    /// Refuses the options that do not go together.
    pub(crate) fn request(&self) -> Result<SolveRequest> {
        let settings = self.solver.settings(self.settings()?);
        self.keep_folder.as_deref().map(files::check_folder).transpose()?;
        self.check_external(settings.model)?;
        Ok(SolveRequest {
            settings,
            form: self.solver_form,
            solver: self.solver,
            time_limit: self.time_limit.min(Duration::from_secs(1_000_000_000)),
            threads: self.threads.clamp(1, 1024),
            seed: self.seed,
            external: External {
                path: self.solver_path.clone(),
                options: self.solver_options.clone(),
                command: self.solver_command.clone(),
                syntax: match self.solver_format {
                    ModelFormat::Lp => Syntax::Lp,
                    ModelFormat::Mps => Syntax::Mps,
                },
                keep: self.keep_folder.clone(),
                keeps_routes: self.keep_routes,
                max_rows: self.max_rows,
            },
        })
    }

    fn check_external(&self, model: Model) -> Result<()> {
        let is_named = self.solver.adapter().is_some();
        let has_executable = self.solver_path.as_ref().is_some_and(|path| !path.is_dir());
        if !is_named && (has_executable || !self.solver_options.is_empty()) {
            let message =
                "--solver-option, and --solver-path to a file, belong to one external solver";
            return Err(Error::input(message).hint("name it with --solver"));
        }
        let is_malformed = |(key, value): &(String, String)| {
            key.trim().is_empty() || [key, value].iter().any(|text| text.contains(char::is_control))
        };
        if self.solver_options.iter().any(is_malformed) {
            return Err(Error::input("each --solver-option needs a key, and must be on one line"));
        }
        if self.keep_routes && !is_named && self.solver_command.is_none() {
            return Err(Error::input("--keep-routes keeps the routes of an external solver")
                .hint("name it with --solver"));
        }
        if self.keep_routes {
            pipeline::require_routing_model(model)?;
        }
        match &self.solver_command {
            Some(_) if !matches!(self.solver, Solver::Auto | Solver::Builtin) => {
                Err(Error::input("--solver-command cannot be used with --solver"))
            }
            Some(words) => check_command(words),
            None => Ok(()),
        }
    }
}

fn check_command(words: &[String]) -> Result<()> {
    let is_given = |hole: &str| words.iter().skip(1).any(|word| word.contains(hole));
    // A command with neither finds its files in the environment. One alone is a slip.
    let missing = match (is_given("{model}"), is_given("{solution}")) {
        _ if words.is_empty() => "program",
        (true, false) => "{solution}",
        (false, true) => "{model}",
        _ => return Ok(()),
    };
    Err(Error::input(format!("--solver-command has no {missing}"))
        .hint("write it as 'PROGRAM ... {model} {solution}'"))
}

macro_rules! from_word {
    ($($choice:ty => $noun:literal),+) => {$(
        /// From its word on the command line.
        impl FromStr for $choice {
            type Err = Error;

            fn from_str(word: &str) -> Result<Self> {
                Self::parse_word(word)
                    .map_err(|why| Error::input(format!("`{word}` is no {}: {why}", $noun)))
            }
        }
    )+};
}

from_word!(Model => "model", Form => "form", Objective => "objective", Solver => "solver", Format => "format", ModelFormat => "model format");
