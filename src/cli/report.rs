use std::path::PathBuf;

use super::arguments::Input;
use super::console::Console;
use super::output::PlanOutput;
use crate::api::{InputFiles, PlanSource};
use crate::error::Result;
use crate::spec::Needs;

/// Show a stored plan as a page, a figure or a table
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsa report network.yaml demands.yaml --plan plan.json -o plan.html
  rsa report spec.yaml --plan plan.json -o plan.svg -o plan.csv
  rsa report network.json eqpt_config.json services.json --plan plan.json --gnpy requests.json")]
pub struct Args {
    /// A plan, as JSON, YAML, CSV or a workbook
    #[arg(long, value_name = "PLAN")]
    plan: PathBuf,
    #[command(flatten)]
    output: PlanOutput,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        self.output.check(&InputFiles::new(self.input.files.iter().chain([&self.plan])))?;
        let spec = self.input.load(Needs::NetworkAndDemands, console)?;
        self.output.check_for(&spec)?;
        let outcome = spec.read_plan(PlanSource::File(&self.plan))?;
        if self.output.has_only_files() {
            return self.output.write(&outcome, console);
        }
        self.output.deliver(&outcome, console)
    }
}
