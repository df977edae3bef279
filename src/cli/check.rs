use std::path::PathBuf;

use serde_json::json;

use super::arguments::Input;
use super::console::Console;
use crate::error::{Error, Result, counted};
use crate::pipeline;
use crate::plan::{self, StoredPlan};
use crate::problem::{Model, Objective, Problem, Settings};
use crate::spec::Needs;

/// Check a spec, or a plan from any source against its spec, listing every fault
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rsa check network.yaml demands.yaml
  rsa check network.yaml demands.yaml --plan plan.json")]
pub struct Args {
    /// A plan, as JSON, YAML, CSV or a workbook
    #[arg(long, value_name = "PLAN")]
    plan: Option<PathBuf>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(self, console: &Console) -> Result<()> {
        let loaded = self
            .input
            .load(
                if self.plan.is_some() { Needs::NetworkAndDemands } else { Needs::NetworkIfAny },
                console,
            )?
            .loaded;
        let (instance, network) = (&loaded.instance, &loaded.instance.network);
        let mut faults = Vec::new();
        let verdict = if let Some(path) = &self.plan {
            let stored = StoredPlan::parse_for(StoredPlan::source(path)?, instance)?;
            let found = plan::validate(instance, &stored.plan);
            faults.extend(found.iter().map(|fault| fault.message.clone()));
            let spectrum = stored.plan.used_spectrum();
            let (lightpaths, blocked) =
                (counted(stored.plan.lightpaths.len(), "lightpath"), stored.plan.blocked.len());
            stored.refuse(&found).map(|()| {
                format!(
                    "the plan is valid: {lightpaths} in {}, {blocked} blocked",
                    counted(spectrum as usize, "slot")
                )
            })
        } else if loaded.gives("links") {
            let problem = Problem::new(
                instance,
                Settings::new(Model::Ilp2, 1, Objective::MinSpectrum),
                &|| false,
            )?;
            let routed = pipeline::require_routes(&problem, &loaded);
            faults.extend(routed.as_ref().err().into_iter().flat_map(Error::messages));
            routed.map(|()| format!("the spec is valid: {}", pipeline::census(instance)))
        } else {
            Ok(format!(
                "the spec is valid so far, but has no links: {}",
                counted(instance.demands.len(), "demand")
            ))
        };
        if self.json {
            let (nodes, links, demands) =
                (network.nodes.len(), network.links.len(), instance.demands.len());
            console.print_json(&json!({"valid": verdict.is_ok(), "nodes": nodes, "links": links, "demands": demands, "faults": faults}))?;
            return verdict.map(drop);
        }
        console.print(&format!("{}\n", verdict?))
    }
}
