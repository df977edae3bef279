//! The arguments that several commands share.

use std::path::PathBuf;

use super::console::Console;
use super::hints::HintArgs;
use crate::api::input::parse_setting;
use crate::api::{self, InputFiles, KeptPlan, Options, PlanSource, Spec};
use crate::error::Result;
use crate::limits;
use crate::problem::{Model, Objective};
use crate::spec::{MODE_TABLES, Needs, Overrides};

#[derive(clap::Args)]
pub struct Input {
    /// Spec files, merged by top-level key: YAML, JSON, CSV or a topology; - is standard input
    #[arg(value_name = "SPEC", required = true)]
    pub files: Vec<PathBuf>,
    /// Override a setting of the spec: guard_band, fibres, modulations, or a key of spectrum, line or regenerators, as in line.margin_db=2; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_setting)]
    set: Vec<(String, String)>,
    /// Use a built-in table of modes, in place of the spec's own
    #[arg(long, value_name = "TABLE", ignore_case = true, value_parser = MODE_TABLES.map(|(name, _)| name))]
    modulations: Option<String>,
    /// Let a later file's demands replace an earlier one's
    #[arg(long)]
    replace_demands: bool,
    #[command(flatten)]
    hints: HintArgs,
}

impl Input {
    pub fn load(&self, needs: Needs, console: &Console) -> Result<Spec> {
        let table = self.modulations.clone().map(|name| ("modulations".to_owned(), name));
        let settings = self.set.iter().cloned().chain(table).collect();
        let input = api::Input {
            files: self.files.clone(),
            texts: Vec::new(),
            hints: self.hints.hints(),
            overrides: Overrides { settings, replaces_demands: self.replace_demands },
        };
        Spec::read_with(&input, needs, console)
    }
}

/// What is asked of a spec, apart from the model.
#[derive(clap::Args)]
pub struct Question {
    /// How many shortest routes are candidates; `all` is --model ilp1, or flows in --model routing
    #[arg(long, default_value = "3", value_name = "COUNT", value_parser = parse_paths)]
    paths: Paths,
    /// What to optimise
    #[arg(long, default_value = "min-spectrum")]
    objective: Objective,
    /// Pin the lightpaths of an earlier plan, and plan the other demands around them
    #[arg(long, value_name = "PLAN")]
    keep_plan: Option<PathBuf>,
    /// Free the kept lightpaths whose demand or link was removed or changed, instead of stopping
    #[arg(long, requires = "keep_plan")]
    release_changed: bool,
}

impl Question {
    pub fn inputs(&self, input: &Input) -> InputFiles {
        let kept = self.keep_plan.as_deref().map(|path| KeptPlan::new(path, !self.release_changed));
        InputFiles::new(&input.files).keeping(kept)
    }

    pub fn load(&self, input: &Input, console: &Console) -> Result<Spec> {
        let spec = input.load(Needs::NetworkAndDemands, console)?;
        let Some(plan) = &self.keep_plan else { return Ok(spec) };
        spec.into_keeping(PlanSource::File(plan), self.release_changed, console)
    }

    /// `named` is `--model`.
    pub fn options(&self, named: Option<Model>) -> Options {
        let options = Options { objective: self.objective, ..Options::default() };
        match self.paths {
            Paths::Shortest(paths) => {
                Options { model: named.unwrap_or_default(), paths, ..options }
            }
            Paths::All => {
                Options { model: named.unwrap_or(Model::Ilp1), all_routes: true, ..options }
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Paths {
    Shortest(u32),
    All,
}

fn parse_paths(text: &str) -> std::result::Result<Paths, String> {
    if text.eq_ignore_ascii_case("all") {
        return Ok(Paths::All);
    }
    let count = text.parse().ok().filter(|count| (1..=limits::PATHS).contains(count));
    count
        .map(Paths::Shortest)
        .ok_or_else(|| format!("it must be in 1..={}, or `all`", limits::PATHS))
}
