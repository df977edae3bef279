//! A study's `instances`.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::{MOST_ITEMS, each, stem, wholes};
use crate::convert::Hints;
use crate::error::Result;
use crate::experiment::generate::{self, DemandRecipe, NetworkRecipe};
use crate::files::Source;
use crate::limits;
use crate::pipeline::{self, Host, Loaded};
use crate::spec::{self, Needs, Overrides, Reader, Tree};

const USUAL_MODULATIONS: &str = include_str!("../../../models/modulations.yaml");

pub struct Case {
    pub name: String,
    /// The name without what only sets it apart from other items' cases. Stored rows go by it.
    pub stable_name: String,
    /// Cases of one family and one number of demands are averaged together.
    pub family: String,
    pub loaded: Loaded,
}

/// One item of `instances`.
pub struct Family {
    pub files: Vec<PathBuf>,
    nodes: Vec<u32>,
    networks: u32,
    degree: RangeInclusive<u32>,
    km: RangeInclusive<u32>,
    demands: Vec<u32>,
    sets: u32,
    slots: RangeInclusive<u32>,
    gbps: Vec<u32>,
    protection: Option<&'static str>,
    guard_band: Option<u32>,
    band: Option<u32>,
    /// The keys that were given, and that nothing is drawn from.
    pub idle_keys: Vec<&'static str>,
}

impl Family {
    pub fn read(item: &Tree, folder: &Path, reader: &mut Reader) -> Self {
        reader.record(
            item,
            "an instance",
            &[
                "files",
                "nodes",
                "networks",
                "degree",
                "km",
                "demands",
                "sets",
                "slots",
                "gbps",
                "protection",
                "guard_band",
                "band",
            ],
        );
        if item.get("files").is_some() == item.get("nodes").is_some() {
            reader.fault(item.place, "an instance needs either `files` or `nodes`");
        } else if item.get("nodes").is_some() {
            reader.required(item, "an instance with `nodes`", "demands");
        }
        for key in ["gbps", "protection"].into_iter().filter(|_| item.get("demands").is_none()) {
            if let Some(given) = item.get(key) {
                reader.fault(
                    given.place,
                    format!("`{key}` is for random demands, so it needs `demands`"),
                );
            }
        }
        if let Some(given) = item.get("gbps").filter(|_| item.get("slots").is_some()) {
            reader.fault(given.place, "random demands have either `slots` or `gbps`");
        }
        let mut range = |key: &str, most: u32, default| match wholes(item, key, 1..=most, reader)[..]
        {
            [] => default,
            [only] => only..=only,
            [low, high] if low <= high => low..=high,
            _ => {
                reader.fault(
                    item.get(key).unwrap_or(item).place,
                    format!("`{key}` must be [least, most]"),
                );
                default
            }
        };
        Self {
            degree: range("degree", limits::NODES as u32, 2..=3),
            km: range("km", limits::LINK_KM as u32, 100..=500),
            slots: range("slots", limits::SLOTS, 1..=50),
            files: each(item, "files", reader)
                .iter()
                .filter_map(|file| Some(folder.join(reader.name(file, "files")?)))
                .collect(),
            nodes: wholes(item, "nodes", 2..=limits::NODES as u32, reader),
            demands: wholes(item, "demands", 1..=limits::DEMANDS as u32, reader),
            gbps: wholes(item, "gbps", 1..=1_000_000, reader),
            protection: item.get("protection").and_then(|given| {
                let kinds =
                    [("none", None), ("dedicated", Some("dedicated")), ("shared", Some("shared"))];
                reader.word(given, "protection", &kinds)?
            }),
            band: reader.whole_at(item, "band", 1..=limits::SLOTS),
            networks: reader.whole_at(item, "networks", 1..=MOST_ITEMS as u32).unwrap_or(1),
            sets: reader.whole_at(item, "sets", 1..=MOST_ITEMS as u32).unwrap_or(1),
            guard_band: reader.whole_at(item, "guard_band", 0..=limits::SLOTS),
            idle_keys: idle_keys(item),
        }
    }

    pub fn size(&self) -> u64 {
        (self.nodes.len() as u64 * u64::from(self.networks)).max(1)
            * (self.demands.len() as u64 * u64::from(self.sets)).max(1)
    }

    /// What tells its instances from those on the same networks with other features.
    fn features(&self) -> String {
        let rates: Vec<_> = self.gbps.iter().map(u32::to_string).collect();
        let features = [
            (!rates.is_empty()).then(|| format!("{} Gb/s", rates.join("/"))),
            self.protection.map(str::to_owned),
            self.band.map(|slots| format!("{slots} slots")),
        ];
        features.into_iter().flatten().map(|feature| format!(", {feature}")).collect()
    }

    /// What shapes its instances and is not in their names.
    fn unnamed_settings(&self) -> [String; 5] {
        let range =
            |key, range: &RangeInclusive<u32>| format!("{key} {}-{}", range.start(), range.end());
        let files: Vec<_> = self.files.iter().map(|file| file.display().to_string()).collect();
        [
            files.join(" + "),
            range("degree", &self.degree),
            range("km", &self.km),
            range("slots", &self.slots),
            self.guard_band
                .map_or("default guard band".into(), |slots| format!("guard band {slots}")),
        ]
    }

    /// Each instance's seed follows from its name, so that growing a study leaves the others as they are.
    fn cases(&self, seed: u32, host: &dyn Host) -> Result<Vec<Case>> {
        let seed_of = |name: &str| {
            Sha256::digest(format!("{seed} {name}"))[..8]
                .iter()
                .fold(0, |seed, &byte| seed << 8 | u64::from(byte))
        };
        let settings = [("spectrum.slots", self.band), ("guard_band", self.guard_band)]
            .into_iter()
            .filter_map(|(key, value)| Some((key.to_owned(), value?.to_string())));
        let overrides = Overrides { settings: settings.collect(), ..Overrides::default() };
        let load = |sources, needs| {
            pipeline::load_sources(sources, &Hints::default(), &overrides, needs, host)
        };
        let case = |name: &str, family: &str, sources| -> Result<Case> {
            let [name, family] = [name, family].map(|text| text.to_owned() + &self.features());
            let loaded = load(sources, Needs::NetworkAndDemands)?;
            Ok(Case { stable_name: name.clone(), name, family, loaded })
        };
        let as_source =
            |name: &str, document| Source::from_text(name, &spec::write::to_yaml(&document));
        let mut networks = Vec::new();
        for (&nodes, number) in self
            .nodes
            .iter()
            .flat_map(|nodes| (1..=self.networks).map(move |number| (nodes, number)))
        {
            let (name, recipe) = (
                format!("n{nodes}-{number}"),
                NetworkRecipe { nodes, degree: self.degree.clone(), km: self.km.clone() },
            );
            networks.push((
                format!("{nodes} nodes"),
                vec![as_source(&name, generate::network(&recipe, seed_of(&name))?)],
                name,
            ));
        }
        if let Some(last) = self.files.last() {
            let name = short_name(last);
            // Random demands have no file, so the last may be only a table of modulations.
            let all: Vec<_> = self.files.iter().map(|file| short_name(file)).collect();
            let family = if self.demands.is_empty() { name.clone() } else { all.join(" + ") };
            let sources = self
                .files
                .iter()
                .map(|file| Source::read_text_or_workbook(file, limits::SPEC_BYTES));
            networks.push((family, sources.collect::<Result<_>>()?, name));
        }

        let mut cases = Vec::new();
        for (family, mut sources, name) in networks {
            if self.demands.is_empty() {
                cases.push(case(&name, &family, sources)?);
                continue;
            }
            let given = load(sources.clone(), Needs::Network)?;
            if !self.gbps.is_empty() && !given.gives("modulations") {
                sources.push(Source::from_text("modulations.yaml", USUAL_MODULATIONS));
            }
            let network = &given.instance.network;
            for (&count, set) in
                self.demands.iter().flat_map(|count| (1..=self.sets).map(move |set| (count, set)))
            {
                let name = format!("{name}/k{count}-{set}");
                let recipe = DemandRecipe {
                    count: Some(count),
                    slots: self.slots.clone(),
                    gbps: self.gbps.clone(),
                    protection: self.protection.map(str::to_owned),
                    guard_band: self.guard_band.unwrap_or(1),
                };
                let demands =
                    as_source(&name, generate::demands(network, &recipe, seed_of(&name))?);
                cases.push(case(&name, &family, [&sources[..], &[demands]].concat())?);
            }
        }
        Ok(cases)
    }
}

/// Where unlike items would share a family, their names gain the settings that differ.
pub fn all_cases(families: &[Family], seed: u32, host: &dyn Host) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    let mut settings_by_family: HashMap<String, HashSet<_>> = HashMap::new();
    for item in families {
        for case in item.cases(seed, host)? {
            settings_by_family
                .entry(case.family.clone())
                .or_default()
                .insert(item.unnamed_settings());
            cases.push((case, item.unnamed_settings()));
        }
    }
    let set_apart = |(mut case, own): (Case, [String; 5])| {
        let namesakes = &settings_by_family[&case.family];
        for (index, setting) in own.iter().enumerate() {
            if namesakes.iter().any(|other| other[index] != *setting) {
                case.name += &format!(", {setting}");
                case.family += &format!(", {setting}");
            }
        }
        case
    };
    Ok(cases.into_iter().map(set_apart).collect())
}

fn idle_keys(item: &Tree) -> Vec<&'static str> {
    let needs = [
        ("networks", "nodes"),
        ("degree", "nodes"),
        ("km", "nodes"),
        ("sets", "demands"),
        ("slots", "demands"),
    ];
    let is_idle =
        |(key, needed): &(&str, &str)| item.get(key).is_some() && item.get(needed).is_none();
    needs.into_iter().filter(is_idle).map(|(key, _)| key).collect()
}

/// `dt14/network.yaml` is `dt14`.
fn short_name(file: &Path) -> String {
    let folder =
        file.parent().map(stem).filter(|folder| !folder.is_empty() && stem(file) == "network");
    folder.unwrap_or_else(|| stem(file))
}
