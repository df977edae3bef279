//! The user's own heuristic: a command that reads a spec and writes a plan.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::Study;
use crate::error::{Error, Result};
use crate::files;
use crate::instance::Instance;
use crate::pipeline::Host;
use crate::plan::{self, Plan, StoredPlan};
use crate::solver::{Ending, SolverProcess};
use crate::spec;
use crate::words::word;

/// A larger file among the command's words is taken for data, and is not watched for changes.
const WATCHED_BYTES: u64 = 64 << 20;

#[derive(Clone, PartialEq)]
pub struct OwnHeuristic {
    pub name: String,
    /// A program and its arguments.
    pub words: Vec<String>,
    /// The study's, where it runs.
    pub folder: PathBuf,
}

pub struct OwnRun {
    /// Validated. `None` if it was stopped before it wrote one.
    pub plan: Option<Plan>,
    pub seconds: f64,
    /// What is wrong with a plan that it left when it was stopped, perhaps half written.
    pub fault: Option<Error>,
}

impl OwnHeuristic {
    fn folder(&self) -> PathBuf {
        Path::new(".").join(&self.folder)
    }

    pub fn locate(&self) -> Result<PathBuf> {
        let program = &self.words[0];
        let folder = std::path::absolute(self.folder()).unwrap_or_default();
        which::which_in(program, std::env::var_os("PATH"), folder).map_err(|_| {
            Error::solver(format!(
                "the command `{program}` of the run `{}` was not found",
                self.name
            ))
        })
    }

    /// Its words and the files that they name, so that an edited script runs again.
    pub fn identity(&self) -> Vec<u8> {
        let mut bytes = format!("{:?}", self.words).into_bytes();
        for path in self.words.iter().map(|word| self.folder().join(word)) {
            if path.metadata().is_ok_and(|file| file.is_file() && file.len() <= WATCHED_BYTES) {
                bytes.extend(std::fs::read(path).unwrap_or_default());
            }
        }
        bytes
    }

    pub fn run(&self, study: &Study, instance: &Instance, host: &dyn Host) -> Result<OwnRun> {
        let failed =
            |error: std::io::Error| Error::solver(format!("cannot run the command: {error}"));
        let scratch = tempfile::Builder::new().prefix("rsa-").tempdir().map_err(failed)?;
        let scratch_folder = std::path::absolute(scratch.path()).map_err(failed)?;
        let [spec, plan, log] =
            ["spec.json", "plan.json", "log"].map(|name| scratch_folder.join(name));
        files::write_whole(&spec, &spec_text(instance))?;
        let fills = [
            ("{seconds}", study.time_limit.as_secs_f64().to_string()),
            ("{threads}", study.threads.to_string()),
            ("{seed}", study.seed.to_string()),
            ("{objective}", word(&study.objective)),
            ("{spec}", spec.display().to_string()),
            ("{plan}", plan.display().to_string()),
        ];
        let filled = |word: &String| {
            fills.iter().fold(word.clone(), |word, (hole, fill)| word.replace(hole, fill))
        };
        let mut command = Command::new(self.locate()?);
        command.args(self.words[1..].iter().map(filled)).current_dir(self.folder());

        let started = Instant::now();
        let process = SolverProcess {
            log: &log,
            deadline: started + study.time_limit,
            overtime: &|| Duration::ZERO,
            interrupted: host.interrupted(),
        };
        let ending = process.run(command).map_err(failed)?;
        let seconds = started.elapsed().as_secs_f64();
        let (plan, fault) = match ending {
            Ending::Exited(status) if !status.success() => {
                return Err(Error::solver(format!(
                    "the command failed ({status}){}",
                    last_line(&log)
                )));
            }
            Ending::Exited(_) if !plan.exists() => {
                return Err(Error::solver("the command wrote no plan"));
            }
            Ending::Exited(_) => (Some(read_valid(&plan, study, instance)?), None),
            Ending::Overran | Ending::Interrupted => match read_valid(&plan, study, instance) {
                Ok(plan) => (Some(plan), None),
                Err(fault) => (None, plan.exists().then_some(fault)),
            },
        };
        Ok(OwnRun { plan, seconds, fault })
    }
}

/// JSON, with the ids that a plan must name, which a spec may leave out.
fn spec_text(instance: &Instance) -> String {
    let mut document = spec::write::document(instance);
    let link_ids: Vec<_> = instance.network.links.iter().map(|link| &link.id).collect();
    let demand_ids: Vec<_> = instance.demands.iter().map(|demand| &demand.id).collect();
    for (key, ids) in [("links", link_ids), ("demands", demand_ids)] {
        let items = document.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten();
        items.zip(ids).for_each(|(item, id)| item["id"] = id.as_str().into());
    }
    document.insert("guard_band".into(), instance.guard_band.into());
    spec::write::escape_unprintable(&Value::Object(document).to_string())
}

fn read_valid(path: &Path, study: &Study, instance: &Instance) -> Result<Plan> {
    let refused = |why: &str| Error::plan(format!("its plan is invalid: {why}"));
    let stored =
        StoredPlan::source(path).and_then(|source| StoredPlan::parse_for(source, instance));
    let plan = stored.map_err(|error| refused(error.summary()))?.plan;
    if let Some(fault) = plan::validate(instance, &plan).first() {
        return Err(refused(&fault.message));
    }
    match plan.blocked.first().filter(|_| !study.objective.may_block()) {
        Some(blocked) => Err(refused(&format!(
            "it blocks `{}`, and the objective is min-spectrum",
            blocked.demand
        ))),
        None => Ok(plan),
    }
}

fn last_line(log: &Path) -> String {
    let printed = String::from_utf8_lossy(&std::fs::read(log).unwrap_or_default()).into_owned();
    let last = printed.lines().rfind(|line| !line.trim().is_empty());
    last.map_or(String::new(), |line| format!(": {}", line.chars().take(200).collect::<String>()))
}
