//! The CSV files of a study: a row for each run.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::files::{Pending, Source};
use crate::instance::{Demand, Instance};
use crate::limits;
use crate::plan::{Plan, cost_of};
use crate::problem::Objective;
use crate::weights::tidy;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Record {
    pub instance: String,
    pub nodes: usize,
    pub demands: usize,
    pub model: String,
    pub form: Option<String>,
    pub paths: Option<u32>,
    pub solver: String,
    /// A plan's status, or `error`.
    pub status: String,
    pub timed_out: bool,
    pub spectrum: Option<u32>,
    pub lower_bound: Option<u32>,
    pub seconds: f64,
    pub solver_seconds: Option<f64>,
    pub note: String,
    /// A hash of all that decides the run, so that a changed study never reuses a stale row.
    pub key: String,
    /// Each lightpath's slots times its hops, summed.
    pub total_slots: Option<u64>,
    /// These four are of the objectives that block.
    pub served: Option<u32>,
    pub served_bound: Option<u32>,
    pub traffic: Option<f64>,
    pub traffic_bound: Option<f64>,
    /// These two are of min-cost.
    pub cost: Option<f64>,
    pub cost_bound: Option<f64>,
}

impl Record {
    /// Takes the figures from a valid plan's lightpaths, not from what it says of itself.
    pub fn measure(&mut self, plan: &Plan, instance: &Instance, objective: Objective) {
        let paths = || plan.lightpaths.iter();
        self.spectrum = Some(plan.used_spectrum());
        self.total_slots =
            Some(paths().map(|path| u64::from(path.slots) * (path.route.len() as u64 - 1)).sum());
        self.cost = (objective == Objective::MinCost).then(|| cost_of(instance, &plan.lightpaths));
        if objective.may_block() {
            let blocked: HashSet<_> = plan.blocked.iter().map(|blocked| &blocked.demand).collect();
            let served = || instance.demands.iter().filter(|demand| !blocked.contains(&demand.id));
            self.served = Some(served().count() as u32);
            self.traffic = Some(tidy(served().map(Demand::worth).sum()));
        }
    }

    /// What the objective counts.
    pub fn value(&self, objective: Objective) -> Option<f64> {
        match objective {
            Objective::MinSpectrum => self.spectrum.map(f64::from),
            Objective::MaxServed => self.served.map(f64::from),
            Objective::MaxTraffic => self.traffic,
            Objective::MinCost => self.cost,
        }
    }

    pub fn is_error(&self) -> bool {
        self.status == "error"
    }

    /// It ran to its end: to a proof, or for a baseline to its one plan.
    pub fn finished(&self) -> bool {
        !self.timed_out && !self.is_error()
    }

    /// The published forms are timed as in the thesis, by the solver alone, and so is a command,
    /// which has no model. R+SA is not done until it has assigned slots.
    pub fn compared_seconds(&self) -> f64 {
        let is_published = self.form.as_deref() == Some("published") && self.model != "routing";
        let own = self.solver_seconds.filter(|_| is_published || self.model.is_empty());
        own.unwrap_or(self.seconds).max(1e-4)
    }
}

/// Every shard's file in the folder.
pub fn shard_files(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_shard = |name: &str| name.starts_with("shard-") && name.ends_with(".csv");
    let mut paths: Vec<_> = paths
        .filter(|path| path.file_name().and_then(|name| name.to_str()).is_some_and(is_shard))
        .collect();
    paths.sort();
    paths
}

pub fn read(path: &Path) -> Result<Vec<Record>> {
    let source = Source::read(path, limits::DERIVED_BYTES)?;
    let damaged = |error: csv::Error| -> Error {
        let at = error.position().map_or(0, |position| position.byte() as usize);
        source
            .fault(at..at, format!("this row of results is damaged: {error}"))
            .hint("delete the row to run it again")
            .into()
    };
    let mut reader =
        csv::ReaderBuilder::new().trim(csv::Trim::All).from_reader(source.text.as_bytes());
    reader.deserialize().map(|record| record.map_err(damaged)).collect()
}

pub fn write<'a>(path: &Path, records: impl IntoIterator<Item = &'a Record>) -> Result<()> {
    let file = Pending::new(path, |out| {
        let mut writer = csv::Writer::from_writer(out);
        records.into_iter().try_for_each(|record| writer.serialize(record))?;
        writer.flush()
    });
    file?.commit()
}
