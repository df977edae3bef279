//! Runs what a study's folder still lacks, then merges all that it holds.

use std::collections::HashMap;
use std::path::Path;

use sha2::{Digest, Sha256};

use super::records::{self, Record};
use super::study::{Case, Method, Study};
use super::{one_run, plot, summary};
use crate::error::{Error, Result};
use crate::files::{self, write_whole};
use crate::pipeline::Host;
use crate::problem::Objective;
use crate::spec;
use crate::words::word;

const RESULTS: &str = "results.csv";
const SUMMARY: &str = "summary.md";

/// Part `index`, from 1, of `count`.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    fn file_name(self) -> String {
        format!("shard-{}-of-{}.csv", self.index, self.count)
    }
}

/// Returns the summary. With no `shard`, nothing is run. `step` is told of each run as it begins.
pub fn run(
    study: &Study,
    folder: &Path,
    shard: Option<Shard>,
    host: &dyn Host,
    step: &dyn Fn(&str),
) -> Result<String> {
    let identities: Vec<_> = study.methods.iter().map(identity_of).collect();
    let keys: Vec<Vec<_>> =
        study.cases.iter().map(|case| keys_of(study, case, &identities)).collect();
    prepare_folder(study, folder, shard)?;
    if let Some(shard) = shard {
        run_shard(study, &keys, folder, shard, host, step)?;
    }

    let known = read_all(folder)?;
    let grid: Vec<Vec<_>> =
        keys.iter().map(|keys| keys.iter().map(|key| known.get(key)).collect()).collect();
    let groups = summary::groups(study, &grid);
    let text = summary::markdown(study, &groups);
    records::write(&folder.join(RESULTS), grid.iter().flatten().flatten().copied())?;
    write_whole(&folder.join(SUMMARY), &text)?;
    for measure in plot::measures(study) {
        write_whole(&folder.join(measure.file), &measure.draw(study, &groups))?;
    }
    Ok(text)
}

/// Makes the folder, and checks before the first run that every result can be written there.
fn prepare_folder(study: &Study, folder: &Path, shard: Option<Shard>) -> Result<()> {
    files::check_folder(folder)?;
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::input(format!("cannot make `{}`: {error}", folder.display())))?;
    let names = [RESULTS, SUMMARY]
        .into_iter()
        .chain(plot::measures(study).into_iter().map(|measure| measure.file));
    let mut outputs: Vec<_> = names.map(|name| folder.join(name)).collect();
    outputs.extend(shard.map(|shard| folder.join(shard.file_name())));
    files::check_outputs(&outputs, &study.inputs)
}

/// `identities` are those of the methods.
fn keys_of(study: &Study, case: &Case, identities: &[Vec<u8>]) -> Vec<String> {
    let spec =
        serde_json::to_string(&spec::write::document(&case.loaded.instance)).unwrap_or_default();
    let mut common = Sha256::new_with_prefix(format!(
        "{} {spec} {:?} {} {}",
        case.stable_name, study.time_limit, study.threads, study.seed
    ));
    if study.objective != Objective::MinSpectrum {
        common.update(word(&study.objective));
    }
    // The letter keeps a spreadsheet from reading a key as a number.
    let key = |identity: &Vec<u8>| {
        common.clone().chain_update(identity).finalize()[..8]
            .iter()
            .fold("k".to_owned(), |key, byte| format!("{key}{byte:02x}"))
    };
    identities.iter().map(key).collect()
}

fn identity_of(method: &Method) -> Vec<u8> {
    let mut identity = method.label().into_bytes();
    if let Method::Own(own) = method {
        identity.extend(Sha256::digest(own.identity()));
    }
    identity
}

fn read_all(folder: &Path) -> Result<HashMap<String, Record>> {
    let mut all = Vec::new();
    for path in records::shard_files(folder) {
        all.extend(records::read(&path)?);
    }
    // A run that has since succeeded replaces its error.
    all.sort_by_key(|record| !record.is_error());
    Ok(all.into_iter().map(|record| (record.key.clone(), record)).collect())
}

fn run_shard(
    study: &Study,
    keys: &[Vec<String>],
    folder: &Path,
    shard: Shard,
    host: &dyn Host,
    step: &dyn Fn(&str),
) -> Result<()> {
    for method in &study.methods {
        match method {
            Method::Solver { solver, .. } => {
                drop(solver.adapter().map(|adapter| adapter.locate(None)).transpose()?)
            }
            Method::Own(own) => drop(own.locate()?),
        }
    }
    let known = read_all(folder)?;
    let file = folder.join(shard.file_name());
    let mut own = if file.exists() { records::read(&file)? } else { Vec::new() };
    // The sum spreads each method, slow or fast, over all the shards.
    let runs = (0..study.cases.len())
        .flat_map(|case| (0..study.methods.len()).map(move |method| (case, method)));
    let runs: Vec<_> =
        runs.filter(|(case, method)| (case + method) % shard.count + 1 == shard.index).collect();
    let mut timeouts = 0;
    for (done, &(case, method)) in runs.iter().enumerate() {
        let (key, case, method) = (&keys[case][method], &study.cases[case], &study.methods[method]);
        if let Some(record) = known.get(key).filter(|record| !record.is_error()) {
            timeouts += usize::from(record.timed_out);
            continue;
        }
        step(&format!(
            "run {} of {} ({timeouts} timed out): {}, {}",
            done + 1,
            runs.len(),
            case.name,
            method.label()
        ));
        let record = Record { key: key.clone(), ..one_run::record(study, case, method, host) };
        // An interrupted run's row would differ from a whole one's.
        if host.is_interrupted() {
            let error = Error::plan(format!("interrupted after {done} of {} runs", runs.len()));
            return Err(error.hint("the same command goes on from here"));
        }
        if record.is_error() {
            host.warn(&format!("{}, {}: {}", case.name, method.label(), record.note));
        }
        timeouts += usize::from(record.timed_out);
        own.retain(|earlier| earlier.key != *key);
        own.push(record);
        records::write(&file, &own)?;
    }
    Ok(())
}
