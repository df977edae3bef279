//! The flags that settle what a file leaves open, and the record of which of them were used.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::Path;

use super::record::Field;
use super::units::{Dimension, Unit};
use crate::error::{Error, Result};
use crate::files::{Sheet, Source};
use crate::words::{word, worded};

/// The user's answers to what a file leaves open. `docs/input.md` explains each.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub table: Vec<(String, TableKind)>,
    pub column: Vec<(Field, String)>,
    pub decimal: Option<Decimal>,
    pub unit: Vec<Unit>,
    pub per_slot: Option<f64>,
    pub opposite_links: Option<Opposites>,
    pub missing_km: Option<MissingKm>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableKind {
    Nodes,
    Links,
    Demands,
    Matrix,
    Modes,
    Reserved,
    Settings,
    /// Nothing to read.
    Notes,
}

worded!(TableKind {
    Nodes => "nodes",
    Links => "links",
    Demands => "demands",
    Matrix => "matrix",
    Modes => "modes",
    Reserved => "reserved",
    Settings => "settings",
    Notes => "notes",
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

worded!(Decimal { Point => "point", Comma => "comma" });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opposites {
    /// The two are one fibre pair
    Paired,
    /// Each is a fibre pair of its own
    Parallel,
}

worded!(Opposites { Paired => "paired", Parallel => "parallel" });

/// The length of a link that has none, and no coordinates to give one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MissingKm {
    Given(f64),
    Median,
}

/// One flag of a run. Those that may be repeated go by their position among their like.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Flag {
    Table(usize),
    Column(usize),
    Decimal,
    Unit(Unit),
    PerSlot,
    OppositeLinks,
    MissingKm,
}

/// The hints of one run, and which of them its files have used.
pub struct Flags<'a> {
    pub hints: &'a Hints,
    used: RefCell<HashSet<Flag>>,
}

impl<'a> Flags<'a> {
    pub fn new(hints: &'a Hints) -> Result<Self> {
        let units =
            |dimension| hints.unit.iter().filter(|unit| unit.dimension() == dimension).count();
        if units(Dimension::Length) > 1 || units(Dimension::Traffic) > 1 {
            return Err(Error::input(
                "--unit cannot be used twice for traffic, or twice for lengths",
            ));
        }
        if units(Dimension::Traffic) > 0 && hints.per_slot.is_some() {
            return Err(Error::input("--per-slot cannot be used with a --unit of traffic"));
        }
        Ok(Self { hints, used: RefCell::default() })
    }

    pub fn mark_used(&self, flag: Flag) {
        self.used.borrow_mut().insert(flag);
    }

    /// What `--table` says that this file, or this sheet of it, holds.
    pub fn table_kind(&self, source: &Source, sheet: Option<&Sheet>) -> Option<TableKind> {
        let name = source.name_of(sheet);
        let is_only_sheet = source.has_one_filled_sheet();
        let names_it = |(given, _): &(String, TableKind)| {
            let ends = |name: &str| Path::new(name).ends_with(given.trim_start_matches("./"));
            ends(&name)
                || sheet.is_some_and(|sheet| {
                    sheet.name == *given || (is_only_sheet && ends(&source.name))
                })
                || (given == "-" && name == "<stdin>")
        };
        let index = self.hints.table.iter().position(names_it)?;
        self.mark_used(Flag::Table(index));
        Some(self.hints.table[index].1)
    }

    pub fn unit(&self, dimension: Dimension) -> Option<Unit> {
        self.hints.unit.iter().copied().find(|unit| unit.dimension() == dimension)
    }

    /// Whether a flag says what bare traffic values mean.
    pub fn scale_traffic(&self) -> bool {
        self.unit(Dimension::Traffic).is_some() || self.hints.per_slot.is_some()
    }

    /// A warning for each `--table` and `--column` that nothing used.
    pub fn unused_names(&self) -> Vec<String> {
        let tables = self.hints.table.iter().enumerate().filter_map(|(index, (file, kind))| {
            let flag = format!("--table {file}={}", word(kind));
            self.if_unused(Flag::Table(index), &flag, "it names no table that is left to settle")
        });
        let columns = self.hints.column.iter().enumerate().filter_map(|(index, (field, title))| {
            let flag = format!("--column {}={title}", field.name());
            self.if_unused(
                Flag::Column(index),
                &flag,
                "no such column or key was read for that field",
            )
        });
        tables.chain(columns).collect()
    }

    /// A warning for each other flag that nothing used.
    pub fn unused_settings(&self) -> Vec<String> {
        let hints = self.hints;
        let mut given = Vec::new();
        for &unit in &hints.unit {
            let flag = format!("--unit {}", unit.name());
            given.push((Flag::Unit(unit), flag, "no value lacks a unit of that kind"));
        }
        if let Some(amount) = hints.per_slot {
            let why = "no table or topology has traffic to turn into slots";
            given.push((Flag::PerSlot, format!("--per-slot {amount}"), why));
        }
        if let Some(mark) = &hints.decimal {
            given.push((Flag::Decimal, format!("--decimal {}", word(mark)), "no input is a table"));
        }
        if let Some(meaning) = &hints.opposite_links {
            let flag = format!("--opposite-links {}", word(meaning));
            given.push((Flag::OppositeLinks, flag, "no table or topology leaves that open"));
        }
        if hints.missing_km.is_some() {
            let why = "no topology has a length that it could fill in";
            given.push((Flag::MissingKm, "--missing-km".into(), why));
        }
        given.into_iter().filter_map(|(flag, text, why)| self.if_unused(flag, &text, why)).collect()
    }

    fn if_unused(&self, flag: Flag, text: &str, why: &str) -> Option<String> {
        (!self.used.borrow().contains(&flag)).then(|| format!("`{text}` is unused: {why}"))
    }
}
