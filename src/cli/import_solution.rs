use std::path::PathBuf;

use super::console::Console;
use super::output::PlanOutput;
use crate::api::{Options, import_solution_with, imported_files};
use crate::error::Result;

/// Turn a solver's solution file into a validated plan
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsa import-solution model.lp model.sol -o plan.json
  rsa import-solution model.mps.gz gurobi.sol --log gurobi.log")]
pub struct Args {
    /// The compiled model; its manifest MODEL.rsa.json must lie beside it
    model: PathBuf,
    /// The solver's file, in any format that is recognised; - is standard input
    solution: PathBuf,
    /// The solver's log, for its lower bound
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Keep the routes of a routing model's solution, even where others pack better
    #[arg(long)]
    keep_routes: bool,
    #[command(flatten)]
    output: PlanOutput,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let log = self.log.as_deref();
        self.output.check(&imported_files(&self.model, &self.solution, log))?;
        let options = Options { keep_routes: self.keep_routes, ..Options::default() };
        let outcome = import_solution_with(&self.model, &self.solution, log, &options, console)?;
        self.output.check(&outcome.inputs)?;
        self.output.deliver(&outcome, console)
    }
}
