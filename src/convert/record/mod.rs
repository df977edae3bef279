//! A row of a table, or an item of a graph, as a node, a link or a demand. Every format comes
//! through here, so a title, a unit or a word means the same in all of them.

mod columns;
mod demand;
mod field;
mod link;
mod risk_names;
mod risks;
mod title;
mod words;

pub use columns::{Column, Columns};
pub use demand::read_demands;
pub use field::Field;
pub use link::{Link, band_of, read_links, slots};
pub use title::{Certainty, Meaning, mentions, unit_in, words};
pub use words::{field_of_word, is_blank, names_a_mode, unbracketed, unquoted, yes_or_no};

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use super::Notation;
use super::reading::Reading;
use super::units::{Dimension, Unit, names_unknown_length, split_unit};
use crate::error::{Error, Result, SHOWN_DIAGNOSTICS};
use crate::spec::{Place, Tree, WEIGHT};

/// The values of one row or item, each with the position of its column. None is empty.
pub struct Values<'a> {
    pub cells: Vec<(usize, Cow<'a, str>)>,
    /// The items of those that the file itself writes as lists.
    pub lists: BTreeMap<usize, &'a [Tree]>,
    pub place: Place,
}

/// All the rows of a table, or all of a graph's nodes, edges or demands.
pub struct Records<'a> {
    pub reading: &'a Reading<'a>,
    pub columns: Columns,
    pub rows: Vec<Values<'a>>,
    /// `None` where numbers are written as programs write them.
    pub notation: Option<Notation>,
    /// What the file says for the values that name no unit.
    pub default_units: Vec<Unit>,
}

#[derive(Clone, Copy)]
pub struct Record<'a> {
    all: &'a Records<'a>,
    values: &'a Values<'a>,
}

/// What stands in a cell for a map, which has no text.
pub const MAP_TEXT: &str = "{...}";

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub column: &'a Column,
    pub text: &'a str,
    /// Where the file itself writes it as a list.
    pub items: Option<&'a [Tree]>,
}

/// A number, and its unit where the file gives one.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub amount: f64,
    pub unit: Option<Unit>,
    /// The unit stands in the cell or its row, so the column's other cells may have another.
    pub has_own_unit: bool,
}

impl Quantity {
    /// A number that `read` accepts, followed by a unit of this dimension or by nothing.
    pub fn parse(
        text: &str,
        dimension: Dimension,
        read: impl Fn(&str) -> Option<f64>,
    ) -> Option<Self> {
        let (number, suffix) = split_unit(text);
        let unit = if suffix.is_empty() { None } else { Some(Unit::parse(suffix, dimension)?) };
        Some(Self { amount: read(number)?, unit, has_own_unit: unit.is_some() })
    }

    pub fn or_in(self, unit: Option<Unit>) -> Self {
        Self { unit: self.unit.or(unit), ..self }
    }

    /// In Gb/s where each cell has its own rate, so that one `--per-slot` fits `400G` and `1.2T`.
    pub fn comparable(self) -> Self {
        match self.unit {
            Some(unit) if self.has_own_unit && unit.is_rate() => {
                Self { amount: unit.standard(self.amount), unit: Some(Unit::Gbps), ..self }
            }
            _ => self,
        }
    }
}

impl Records<'_> {
    /// Such as `high`, `P1` or `50%`.
    pub fn drop_unreadable_weights(&mut self) {
        let unreadable = self.rows.iter().find_map(|values| {
            let record = Record { all: self, values };
            let text = record.peek(Field::Weight)?.text;
            let is_weight = record.number(text).is_some_and(|number| WEIGHT.contains(&number));
            (!is_weight).then(|| {
                let line = self.reading.source.line_number(values.place.start as usize);
                format!("`{text}` on line {line} is no number from 0 to {:e}", WEIGHT.end())
            })
        });
        if let Some(why) = unreadable {
            self.columns.drop_unnamed_weight(self.reading, &why);
        }
    }

    /// What `read` makes of each record, or else each different error.
    pub fn each<T>(&self, mut read: impl FnMut(Record) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        let mut errors = Vec::new();
        for values in &self.rows {
            match read(Record { all: self, values }) {
                Ok(item) => items.push(item),
                Err(error) => errors.push(error),
            }
            if errors.len() == SHOWN_DIAGNOSTICS {
                break;
            }
        }
        let mut seen = HashSet::new();
        errors.retain(|error| seen.insert(error.summary().to_owned()));
        let Some(error) = errors.into_iter().reduce(Error::and) else { return Ok(items) };
        self.columns.acknowledge_flags(self.reading);
        Err(error)
    }
}

impl<'a> Record<'a> {
    pub fn place(self) -> Place {
        self.values.place
    }

    pub fn reading(self) -> &'a Reading<'a> {
        self.all.reading
    }

    pub fn fault(self, message: impl Into<String>) -> Error {
        self.reading().fault(self.place(), message).into()
    }

    /// The cells that hold something. A dash is nothing, except as a name, or as a count, where it
    /// could mean 0 as well as 1.
    fn cells(self) -> impl Iterator<Item = Cell<'a>> {
        let columns = &self.all.columns.all;
        let cells = self.values.cells.iter().map(move |(at, text)| {
            let items = self.values.lists.get(at).copied();
            Cell { column: &columns[*at], text, items }
        });
        cells.filter(|cell| match cell.column.field() {
            Some(Field::Id | Field::Name | Field::From | Field::To) => true,
            Some(Field::Count) if cell.column.is_usable_as(Field::Count) => true,
            Some(_) => !is_blank(cell.text),
            None => false,
        })
    }

    fn cells_for(self, field: Field) -> impl Iterator<Item = Cell<'a>> {
        self.cells().filter(move |cell| cell.column.is_usable_as(field))
    }

    /// The cell with the best title for `field`, without counting its column as read.
    pub fn peek(self, field: Field) -> Option<Cell<'a>> {
        let order =
            |cell: &Cell| cell.column.meaning.map(|meaning| (meaning.certainty, meaning.rank));
        self.cells_for(field).min_by_key(order)
    }

    pub fn cell(self, field: Field) -> Option<Cell<'a>> {
        self.peek(field).inspect(|cell| cell.column.mark_read())
    }

    /// Every cell for a field that several columns may hold, in their order.
    fn all_cells(self, field: Field) -> impl Iterator<Item = Cell<'a>> {
        self.cells_for(field).inspect(|cell| cell.column.mark_read())
    }

    pub fn text(self, field: Field) -> Option<&'a str> {
        Some(self.cell(field)?.text)
    }

    pub fn number(self, text: &str) -> Option<f64> {
        match &self.all.notation {
            Some(notation) => notation.read(text),
            None => text.parse().ok().filter(|number: &f64| number.is_finite()),
        }
    }

    /// A field's number as a spec writes it, or its text if it is none.
    pub fn plain_number(self, field: Field) -> Option<String> {
        let text = self.text(field)?;
        Some(self.number(text).map_or(text.to_owned(), |number| number.to_string()))
    }

    /// A cell as a number and a unit. The nearest unit holds: the cell's, the row's, the column's,
    /// then the file's. `None` if the cell is no such quantity.
    fn quantity(self, cell: Cell, dimension: Dimension) -> Result<Option<Quantity>> {
        let Some(quantity) = Quantity::parse(cell.text, dimension, |text| self.number(text)) else {
            return Ok(None);
        };
        let of_column = cell.column.meaning.and_then(|meaning| meaning.unit);
        let of_row = match self.unit_of_row(dimension) {
            Err(_) if of_column.is_some() && self.unit_is_a_name() => None,
            of_row => of_row?,
        };
        let mut quantity = quantity.or_in(of_row);
        quantity.has_own_unit = quantity.unit.is_some();
        // A title in Gb/s is not about a `width`, nor one in slots about a `rate`.
        let fits = |unit: &&Unit| match cell.column.field() {
            Some(Field::Slots) => matches!(unit, Unit::Slots | Unit::Ghz),
            Some(Field::Gbps) => unit.is_rate(),
            _ => unit.dimension() == dimension,
        };
        let of_file = self.all.default_units.iter().find(fits);
        Ok(Some(quantity.or_in(of_column).or_in(of_file.copied())))
    }

    /// Whether a plain `unit` may be a part of a company, such as `Sales`, rather than a quantity.
    fn unit_is_a_name(self) -> bool {
        self.peek(Field::Unit).is_some_and(|cell| {
            self.number(cell.text).is_none() && !names_unknown_length(cell.text)
        })
    }

    pub fn unit_of_row(self, dimension: Dimension) -> Result<Option<Unit>> {
        let (field, known) = match dimension {
            Dimension::Length => (Field::LengthUnit, "km, m and miles"),
            Dimension::Traffic => (Field::TrafficUnit, "slots, GHz, and b/s up to Tb/s"),
        };
        let Some(cell) = self.peek(field).or(self.peek(Field::Unit)) else { return Ok(None) };
        if let Some(unit) = Unit::parse(cell.text, dimension) {
            cell.column.mark_read();
            return Ok(Some(unit));
        }
        // A plain `unit` may be that of another column.
        let is_a_unit = Unit::parse_alone(cell.text).is_some() || cell.text == "m";
        if is_a_unit && cell.column.field() == Some(Field::Unit) {
            return Ok(None);
        }
        let as_count =
            format!("if it is a quantity, use {}", column_flag(Field::Count, &cell.column.title));
        let fix = self.number(cell.text).map(|_| as_count.as_str());
        Err(self.refuse(cell, &format!("is `{}`, and the units are {known}", cell.text), fix))
    }

    /// The error for a cell that can be neither used nor dropped unasked. `fix` is another way out.
    fn refuse(self, cell: Cell, why: &str, fix: Option<&str>) -> Error {
        let title = &cell.column.title;
        let drop = format!("leave it out with {}", column_flag(Field::Drop, title));
        let hint = fix.map_or(drop.clone(), |fix| format!("{fix}, or {drop}"));
        self.fault(format!("`{title}` {why}")).hint(hint)
    }

    /// Refuses a value under a title that may mean one of `fields`, which would change the plan.
    fn refuse_suspects(self, fields: &[Field]) -> Result<()> {
        let suspects =
            self.cells().filter(|cell| cell.column.certainty() == Some(Certainty::Suspect));
        for cell in suspects.filter(|cell| !words::changes_nothing(*cell)) {
            if let Some(field) = cell.column.field().filter(|field| fields.contains(field)) {
                let why = format!("may hold `{}`, which would change the plan", field.name());
                let condition =
                    if field == Field::Osnr { "if it is the link's own, in 0.1 nm, " } else { "" };
                let flag = column_flag(field, &cell.column.title);
                let fix = format!("{condition}use it with {flag}");
                return Err(self.refuse(cell, &why, Some(&fix)));
            }
        }
        Ok(())
    }
}

/// `--column field=title`, ready to paste into a shell.
pub fn column_flag(field: Field, title: &str) -> String {
    format!("--column {}={}", field.name(), shlex::try_quote(title).unwrap_or(title.into()))
}
