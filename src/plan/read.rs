//! A plan file from any source, as JSON, YAML, CSV or a workbook. Only `lightpaths` is required, and unknown
//! keys are passed over, so that other tools' plans can be checked.

mod cell;
mod frequencies;
mod sheets;
mod spelling;
mod table;

pub use cell::SEPARATOR as ROUTE_SEPARATOR;
pub use sheets::SHEET_NAMES;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::validate::cost_of;
use super::{
    Blocked, Channel, FORMAT, Fault, Lightpath, Plan, SolverReport, Status, bill_of_materials,
};
use crate::error::{Diagnostic, Error, ErrorKind, Result, SHOWN_DIAGNOSTICS};
use crate::files::Source;
use crate::instance::{Instance, Role};
use crate::limits;
use crate::problem::{Model, Objective};
use crate::routing::Obstacle;
use crate::spec::{self, Place, Reader, Tree};
use crate::words::Worded;
use frequencies::Frequencies;

const COUNT: std::ops::RangeInclusive<u32> = 0..=1_000_000_000;
const TOTAL: std::ops::RangeInclusive<f64> = 0.0..=1e24;
const DECIBELS: std::ops::RangeInclusive<f64> = -1e3..=1e3;
#[rustfmt::skip]
const PLAN_KEYS: [&str; 19] = [
    "format", "status", "model", "objective", "paths", "spectrum", "lower_bound", "served",
    "served_bound", "traffic", "traffic_bound", "cost", "cost_bound", "bound_by", "guard_band",
    "solver", "lightpaths", "blocked", "transponders",
];
#[rustfmt::skip]
const LIGHTPATH_KEYS: [&str; 19] = [
    "demand", "route", "links", "first_slot", "slots", "km", "modulation", "carriers", "osnr_db",
    "margin_db", "role", "segment", "bidirectional", "n", "m", "centre_thz", "width_ghz", "low_thz",
    "high_thz",
];

pub struct StoredPlan {
    pub plan: Plan,
    /// The first thing in the file that is no part of a plan, as in "the column `circuit`".
    pub addition: Option<String>,
    source: Source,
    places: Vec<Place>,
    frequencies: Vec<Frequencies>,
    /// For a table, each lightpath's route as it is written.
    routes: Option<Vec<spelling::RouteCells>>,
}

impl StoredPlan {
    pub fn source(path: &Path) -> Result<Source> {
        Source::read_text_or_workbook(path, limits::DERIVED_BYTES)
    }

    /// Like [`Self::parse`], with each name as the spec spells it.
    pub fn parse_for(source: Source, instance: &Instance) -> Result<Self> {
        let mut stored = Self::parse(source)?;
        let faults = spelling::respell(&mut stored.plan, stored.routes.as_deref(), instance);
        stored.refuse(&faults)?;
        let plan = &mut stored.plan;
        for (path, stated) in plan.lightpaths.iter_mut().zip(&stored.frequencies) {
            stated.state_in(path, &instance.band);
        }
        plan.transponders = bill_of_materials(&plan.lightpaths);
        // A table has no place for the cost.
        if stored.routes.is_some() && instance.has_transponders() {
            plan.cost = Some(cost_of(instance, &plan.lightpaths));
        }
        Ok(stored)
    }

    pub fn parse(source: Source) -> Result<Self> {
        let (tree, routes, addition) = if table::is_table(&source) {
            let table = table::read(&source)?;
            (table.tree, Some(table.routes), table.addition)
        } else {
            let tree = spec::yaml::parse(&source, 0)?;
            let addition = unknown_key(&tree).map(|key| format!("the key `{key}`"));
            (tree, None, addition)
        };
        if tree.entry("lightpaths").is_none() {
            return Err(source.fault(0..0, "this is not a plan: it has no `lightpaths`").into());
        }
        if let Some(format) =
            tree.get("format").filter(|format| format.as_number() != Some(FORMAT.into()))
        {
            let message = format!(
                "the plan has format {}, and this rsa reads format {FORMAT}",
                format.describe()
            );
            return Err(source.fault(format.place.span(), message).hint("upgrade rsa").into());
        }
        let mut reader = Reader::new(std::slice::from_ref(&source));
        let mut plan = read_plan(&tree, &mut reader);
        if routes.is_some() {
            complete_from_rows(&mut plan);
        }
        reader.finish().map_err(|error| error.with_kind(ErrorKind::Plan))?;
        let items = tree.get("lightpaths").map_or(&[][..], Tree::items);
        let places = items.iter().map(|item| item.entry("demand").unwrap_or(item).place).collect();
        let frequencies = items.iter().map(Frequencies::of).collect();
        Ok(Self { plan, addition, source, places, frequencies, routes })
    }

    /// The faults as one error that points into the file.
    pub fn refuse(&self, faults: &[Fault]) -> Result<()> {
        if faults.is_empty() {
            return Ok(());
        }
        let located = faults.iter().enumerate().map(|(position, fault)| match fault.lightpath {
            Some(number) if position < SHOWN_DIAGNOSTICS => {
                self.source.fault(self.places[number].span(), &fault.message)
            }
            _ => Diagnostic::new(format!("in `{}`: {}", self.source.name, fault.message)),
        });
        Err(Error::new(ErrorKind::Plan, located.collect()))
    }
}

/// A table states no spectrum, and gives a role even to a lightpath that has no backup.
fn complete_from_rows(plan: &mut Plan) {
    plan.spectrum = Some(plan.used_spectrum());
    let backups = plan.lightpaths.iter().filter(|path| path.role() == Role::Backup);
    let protected: HashSet<_> = backups.map(|path| path.demand.clone()).collect();
    for path in plan.lightpaths.iter_mut().filter(|path| !protected.contains(&path.demand)) {
        path.role = None;
    }
}

fn unknown_key(plan: &Tree) -> Option<&str> {
    let lightpaths = plan.get("lightpaths").map_or(&[][..], Tree::items).iter();
    let mut maps = lightpaths.map(|path| (path, &LIGHTPATH_KEYS)).chain([(plan, &PLAN_KEYS)]);
    maps.find_map(|(map, known)| {
        map.entries().iter().map(|entry| &*entry.key).find(|key| !known.contains(key))
    })
}

/// Other programs take the last of two equal keys, and would see another plan.
fn refuse_repeated_keys(map: &Tree, reader: &mut Reader) {
    let mut seen = HashMap::new();
    for entry in map.entries() {
        if let Some(first) = seen.insert(&entry.key, entry.key_place) {
            reader.repeated(&format!("`{}`", entry.key), entry.key_place, first);
        }
    }
}

fn read_plan(tree: &Tree, reader: &mut Reader) -> Plan {
    refuse_repeated_keys(tree, reader);
    let text = |key: &str| tree.get(key).and_then(Tree::as_text);
    let most_lightpaths = 2 * limits::DEMANDS * (limits::REGENERATORS as usize + 1);
    let lightpaths = reader.list(tree, "lightpaths", most_lightpaths).iter();
    let lightpaths: Vec<_> = lightpaths.filter_map(|item| read_lightpath(item, reader)).collect();
    let blocked = reader.list(tree, "blocked", limits::DEMANDS);
    Plan {
        format: FORMAT,
        status: tree
            .get("status")
            .and_then(|word| reader.word(word, "status", &Status::NAMES))
            .unwrap_or(Status::Feasible),
        model: text("model").and_then(Model::from_word),
        objective: text("objective").and_then(Objective::from_word),
        paths: reader.whole_at(tree, "paths", 1..=*COUNT.end()),
        spectrum: reader.whole_at(tree, "spectrum", COUNT),
        lower_bound: reader.whole_at(tree, "lower_bound", COUNT),
        served: reader.whole_at(tree, "served", COUNT),
        served_bound: reader.whole_at(tree, "served_bound", COUNT),
        traffic: reader.number_at(tree, "traffic", TOTAL),
        traffic_bound: reader.number_at(tree, "traffic_bound", TOTAL),
        cost: reader.number_at(tree, "cost", TOTAL),
        cost_bound: reader.number_at(tree, "cost_bound", TOTAL),
        bound_by: text("bound_by").map(str::to_owned),
        guard_band: reader.whole_at(tree, "guard_band", COUNT),
        solver: tree.get("solver").map(|solver| {
            let [name, status] = ["name", "status"]
                .map(|key| solver.get(key).and_then(Tree::as_text).unwrap_or_default().to_owned());
            SolverReport { name, status, seconds: solver.get("seconds").and_then(Tree::as_number) }
        }),
        transponders: bill_of_materials(&lightpaths),
        lightpaths,
        blocked: blocked.iter().filter_map(|item| read_blocked(item, reader)).collect(),
    }
}

fn read_demand(item: &Tree, what: &str, reader: &mut Reader) -> Option<String> {
    refuse_repeated_keys(item, reader);
    let demand = reader.required(item, what, "demand")?;
    reader.name(demand, "demand").map(str::to_owned)
}

fn read_lightpath(item: &Tree, reader: &mut Reader) -> Option<Lightpath> {
    const WHAT: &str = "a lightpath";
    let demand = read_demand(item, WHAT, reader);
    reader.required(item, WHAT, "route");
    let [route, links] = ["route", "links"].map(|key| {
        let names = reader.list(item, key, limits::NODES).iter();
        names.filter_map(|name| reader.name(name, key)).map(str::to_owned).collect()
    });
    let [first_slot, slots] = [("first_slot", 0), ("slots", 1)].map(|(key, least)| {
        let value = reader.required(item, WHAT, key)?;
        reader.whole(value, key, least..=*COUNT.end())
    });
    let (n, m) = (reader.number_at(item, "n", -1e10..=1e10), reader.whole_at(item, "m", COUNT));
    Some(Lightpath {
        km: reader.number_at(item, "km", 0.0..=1e12),
        modulation: item
            .get("modulation")
            .and_then(|name| reader.name(name, "modulation"))
            .map(str::to_owned),
        role: item.get("role").and_then(|word| reader.word(word, "role", &Role::NAMES)),
        carriers: reader.whole_at(item, "carriers", 1..=*COUNT.end()),
        osnr_db: reader.number_at(item, "osnr_db", DECIBELS),
        margin_db: reader.number_at(item, "margin_db", DECIBELS),
        segment: reader.whole_at(item, "segment", 1..=*COUNT.end()),
        bidirectional: item.get("bidirectional").map(|_| reader.flag_at(item, "bidirectional")),
        channel: n.zip(m).map(|(n, m)| Channel::new(n as i64, m)),
        demand: demand?,
        route,
        links,
        first_slot: first_slot?,
        slots: slots?,
    })
}

fn read_blocked(item: &Tree, reader: &mut Reader) -> Option<Blocked> {
    let reason = item.get("reason").and_then(|word| reader.word(word, "reason", &Obstacle::NAMES));
    Some(Blocked {
        demand: read_demand(item, "a blocked entry", reader)?,
        reason: reason.unwrap_or(Obstacle::NoSpectrum),
    })
}
