use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::arguments::{Input, Question};
use super::console::Console;
use super::output::PlanOutput;
use super::shell::Shell;
use crate::api::{ModelFormat, Options};
use crate::error::{Error, Result};
use crate::formulation::Form;
use crate::limits;
use crate::pipeline::{Solver, other_routes_may_do_better};
use crate::plan::Plan;
use crate::problem::Model;
use crate::report;

/// Plan a network: the whole pipeline, from specs to a validated plan
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsa solve network.yaml demands.yaml -o plan.json -o plan.html
  rsa solve links.csv demands.csv --paths all --time-limit 20
  rsa solve network.json eqpt_config.json services.json --gnpy requests.json
  rsa solve spec.yaml --solver highs --form published --keep run
  rsa solve spec.yaml --solver-command 'srun highs {model} --solution_file {solution}'")]
pub struct Args {
    /// The model to solve [default: ilp2]
    #[arg(long)]
    model: Option<Model>,
    #[command(flatten)]
    question: Question,
    /// Who solves it
    #[arg(long, default_value = "auto")]
    solver: Solver,
    /// The limit for the whole run
    #[arg(long, default_value = "60", value_name = "SECONDS", value_parser = parse_seconds)]
    time_limit: Duration,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// With one thread, a run that ends in a proof depends on this alone
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    output: PlanOutput,
    #[command(flatten)]
    input: Input,
    // Its heading covers all that follows.
    #[command(flatten)]
    external: ExternalArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "External solvers")]
struct ExternalArgs {
    /// The form of the model that the solver gets
    #[arg(long, default_value = "tight")]
    form: Form,
    /// The format of that model
    #[arg(long, default_value = "lp")]
    format: ModelFormat,
    /// The solver's executable, a Python with its library, or their folder, in place of PATH
    #[arg(long, value_name = "PATH")]
    solver_path: Option<PathBuf>,
    /// Pass an option on, in the solver's own words; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_option, allow_hyphen_values = true)]
    solver_option: Vec<(String, String)>,
    /// Run any program, with no shell. It reads {model} and writes {solution}; {seconds}, {threads} and {seed} are filled in too
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["solver", "solver_path", "solver_option"])]
    solver_command: Option<String>,
    /// Keep the model, solution and log in this folder, or in a new one inside it if it is in use
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// Keep the routes of a routing model's solution, even where others pack better
    #[arg(long)]
    keep_routes: bool,
    /// Refuse a larger model
    #[arg(long, default_value_t = limits::MODEL_ROWS, value_name = "ROWS")]
    max_rows: u64,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let started = Instant::now();
        let options = self.options()?;
        self.output.check(&self.question.inputs(&self.input))?;
        let settings = options.request()?.settings;
        let spec = self.question.load(&self.input, console).or_else(|error| {
            if error.proves_infeasible && !self.output.prints_text() {
                console.print(&report::json(&Plan::with_clashing_pins(settings)))?;
            }
            Err(error)
        })?;
        self.output.check_for(&spec)?;
        console.catch_interrupts();
        let outcome = spec.solve_since(started, &options, console)?;
        // A heuristic would make no use of them.
        let advises = self.output.prints_text()
            && self.solver.heuristic().is_none()
            && other_routes_may_do_better(&spec.loaded.instance, settings, outcome.plan(), console);
        self.output.deliver(&outcome, console)?;
        console.print(if advises { "other routes may do better: try --paths all\n" } else { "" })
    }

    fn options(&self) -> Result<Options> {
        let (external, asked) = (&self.external, self.question.options(self.model));
        Ok(Options {
            solver: self.solver,
            time_limit: self.time_limit,
            threads: self.threads.map_or(asked.threads, usize::from),
            seed: self.seed,
            max_rows: external.max_rows,
            solver_form: external.form,
            solver_format: external.format,
            solver_path: external.solver_path.clone(),
            solver_options: external.solver_option.clone(),
            solver_command: external.solver_command.as_deref().map(split_command).transpose()?,
            keep_folder: external.keep.clone(),
            keep_routes: external.keep_routes,
            ..asked
        })
    }
}

fn split_command(command: &str) -> Result<Vec<String>> {
    let words = Shell::NATIVE.split(command);
    words.ok_or_else(|| Error::input("--solver-command has a quote that is never closed"))
}

fn parse_seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.0..=1e9).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("it must be a number of seconds, from 0")
}

fn parse_option(text: &str) -> std::result::Result<(String, String), &'static str> {
    let pair = text
        .split_once('=')
        .filter(|(key, _)| !key.trim().is_empty() && !text.contains(char::is_control));
    pair.map(|(key, value)| (key.trim().to_owned(), value.trim().to_owned()))
        .ok_or("write it as KEY=VALUE, on one line")
}
