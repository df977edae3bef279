//! Input files of any format to one checked instance.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Host;
use crate::convert::{self, Hints};
use crate::error::{Error, Result, counted};
use crate::export::SpecFile;
use crate::files::Source;
use crate::instance::Instance;
use crate::limits;
use crate::plan;
use crate::spec::{self, Needs, Overrides, Reader, Tree};

#[derive(Clone)]
pub struct Loaded {
    pub instance: Arc<Instance>,
    sources: Vec<Source>,
    pub(super) spec: Tree,
}

pub fn read_sources(paths: &[PathBuf]) -> Result<Vec<Source>> {
    all(paths.iter().map(|path| Source::read_text_or_workbook(path, limits::SPEC_BYTES)))
}

pub fn load_sources(
    mut sources: Vec<Source>,
    hints: &Hints,
    overrides: &Overrides,
    needs: Needs,
    host: &dyn Host,
) -> Result<Loaded> {
    sources.extend(overrides.source());
    for source in sources.iter().filter(|source| source.guessed_encoding) {
        host.warn(&format!("`{}` is not Unicode, and is read as Windows-1252; if its names look wrong, save it as UTF-8", source.name));
    }
    let warn = |warning: &str| host.warn(warning);
    let mut documents = convert::read_all(&sources, hints, &warn)?;
    overrides.refuse_beside_equipment(&documents)?;
    overrides.apply(&mut documents, &warn);
    let demand_files = documents.iter().filter(|file| file.entry("demands").is_some()).count();
    let mut reader = Reader::new(&sources);
    let spec = spec::merge(documents, &mut reader);
    let instance = spec::resolve(&spec, needs, &mut reader);
    reader.finish().map_err(|error| match demand_files {
        0 | 1 => error,
        _ => error.hint("--replace-demands takes only the demands of the last file that has any"),
    })?;
    if spec.get("nodes").is_none() {
        for (one, other) in
            spec::look_alikes(instance.network.nodes.iter().map(|node| node.name.as_str()))
        {
            host.warn(&format!(
                "`{one}` and `{other}` are taken as two nodes; list `nodes` if that is meant"
            ));
        }
    }
    let loaded = Loaded { instance: instance.into(), sources, spec };
    if needs != Needs::Fragment {
        loaded.check_pins()?;
    }
    Ok(loaded)
}

/// "14 nodes, 23 links, 40 demands".
pub fn census(instance: &Instance) -> String {
    let counts = [
        (instance.network.nodes.len(), "node"),
        (instance.network.links.len(), "link"),
        (instance.demands.len(), "demand"),
    ];
    counts.map(|(count, noun)| counted(count, noun)).join(", ")
}

/// Every value, or every error.
fn all<T>(results: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut values, mut errors) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => errors.push(error),
        }
    }
    errors.into_iter().reduce(Error::and).map_or(Ok(values), Err)
}

impl Loaded {
    /// Whether any file gave this top-level key.
    pub fn gives(&self, key: &str) -> bool {
        self.spec.entry(key).is_some()
    }

    /// What a model's manifest records of the `paths` that this was loaded from.
    pub fn spec_files(&self, paths: &[PathBuf], model: &Path) -> Vec<SpecFile> {
        let files = paths.iter().zip(&self.sources);
        files.filter_map(|(path, source)| SpecFile::new(path, source, model)).collect()
    }

    pub(super) fn check_pins(&self) -> Result<()> {
        self.refuse(plan::pin_faults(&self.instance)).map_err(Error::proving_infeasible)
    }

    /// An error that points at these demands in their files, if there are any.
    pub fn refuse(&self, faults: impl IntoIterator<Item = (usize, String)>) -> Result<()> {
        let demands = spec::item_of_each_demand(&self.spec);
        let mut reader = Reader::new(&self.sources);
        for (demand, message) in faults {
            let item = demands[demand];
            // The copies that a `count` makes share their item, and so their error.
            let cause = format!(
                "{} {}",
                item.place.start,
                message.replace(&self.instance.demands[demand].id, "")
            );
            reader.fault_once(&cause, item.entry("from").unwrap_or(item).place, message, || None);
        }
        reader.finish()
    }
}
