//! A record as a link.

use super::words::{self, Direction};
use super::{Cell, Field, Record, Records, mentions, risks};
use crate::convert::reading::Reading;
use crate::convert::units::{Dimension, Unit, fold, split_unit};
use crate::error::{Error, Result, counted};
use crate::instance::Fibres;
use crate::spec::{Place, Tree};

pub struct Link {
    pub id: Option<String>,
    pub ends: [String; 2],
    pub km: Option<f64>,
    /// It is one direction, and the file may list the other.
    pub is_arc: bool,
    /// What it has in common with its other direction, where the file says which that is.
    pub pair_key: Option<String>,
    pub fibres: Option<Fibres>,
    /// The band on this link.
    pub slots: Option<f64>,
    pub risks: Vec<String>,
    pub osnr_db: Option<f64>,
    pub place: Place,
}

impl Link {
    pub fn new(ends: [String; 2], place: Place) -> Self {
        Self {
            id: None,
            ends,
            km: None,
            is_arc: false,
            pair_key: None,
            fibres: None,
            slots: None,
            risks: Vec::new(),
            osnr_db: None,
            place,
        }
    }

    /// As an item of a spec's `links`. What it lacks is for the spec's reader to report.
    pub fn into_tree(self) -> Tree {
        let [from, to] = self.ends.map(|end| Some(end).filter(|end| !end.is_empty()));
        let km = self.km.map(|km| km.to_string());
        let fibres = self.fibres.map(|fibres| fibres.name().to_owned());
        let osnr_db = self.osnr_db.map(|db| db.to_string());
        let fields = [
            ("id", self.id),
            ("from", from),
            ("to", to),
            ("km", km),
            ("fibres", fibres),
            ("osnr_db", osnr_db),
        ];
        let given =
            fields.into_iter().filter_map(|(key, text)| Some((key, Tree::text(text?, self.place))));
        let risks: Vec<_> = self.risks.iter().map(|risk| Tree::text(risk, self.place)).collect();
        let risks = (!risks.is_empty()).then(|| ("risks", Tree::list(risks, self.place)));
        Tree::map(given.chain(risks), self.place)
    }

    /// Takes in the other direction of its fibre pair: the longer length, the lower OSNR, and the
    /// risks of both.
    pub fn join(&mut self, back: &Self) {
        self.km = self.km.into_iter().chain(back.km).reduce(f64::max);
        self.osnr_db = self.osnr_db.into_iter().chain(back.osnr_db).reduce(f64::min);
        risks::add(&mut self.risks, back.risks.iter().map(String::as_str));
        self.is_arc = false;
    }
}

/// `are_arcs` says whether the file as a whole is directed.
pub fn read_links(records: &mut Records, are_arcs: bool) -> Result<Vec<Link>> {
    // The width of a link is that of its line in a drawing, or of one slot.
    records.columns.forget(|column, meaning| {
        meaning.field == Field::Slots && mentions(&column.title, &["width"])
    });
    let known_risks = risks::spellings(records)?;
    let mut uneven = 0;
    let links = records.each(|record| {
        let lengths = lengths(record)?;
        uneven += usize::from(lengths.iter().any(|km| *km != lengths[0]));
        let link = read_link(record, are_arcs)?;
        let risks = risks::read(record, &known_risks)?;
        Ok(Link { km: lengths.into_iter().reduce(f64::max), risks, ..link })
    })?;
    if uneven > 0 {
        let links = counted(uneven, "link");
        records
            .reading
            .report(format!("took the longer direction of {links} whose two lengths differ"));
    }
    Ok(links)
}

fn read_link(record: Record, is_arc: bool) -> Result<Link> {
    record.refuse_suspects(&[
        Field::Km,
        Field::Direction,
        Field::Slots,
        Field::Risks,
        Field::Osnr,
    ])?;
    refuse_several(record)?;
    let ends = [Field::From, Field::To].map(|end| record.text(end).unwrap_or_default().to_owned());
    let mut link = Link {
        id: record.text(Field::Id).or_else(|| record.text(Field::Name)).map(str::to_owned),
        is_arc,
        fibres: record.cell(Field::Fibres).map(|cell| fibres(record, cell)).transpose()?,
        slots: slots(record)?,
        osnr_db: osnr_db(record)?,
        ..Link::new(ends, record.place())
    };
    match words::direction(record)? {
        Some((Direction::OneWay, _)) => link.is_arc = true,
        Some((Direction::BothWays, cell)) => {
            // A directed graph may list both arcs of a two-way link, unless it exempts this edge.
            link.is_arc &= fold(&cell.column.title) != "directed";
            if link.is_arc || record.reading().default_is_one_way() {
                link.fibres.get_or_insert(Fibres::Pair);
            }
        }
        None => {}
    }
    link.is_arc &= link.fibres != Some(Fibres::OneWay);
    Ok(link)
}

/// The link's length in km, or the two that twin columns give for its directions.
fn lengths(record: Record) -> Result<Vec<f64>> {
    let Some(best) = record.cell(Field::Km) else { return Ok(Vec::new()) };
    let km = |cell: Cell| {
        cell.column.mark_read();
        match record.quantity(cell, Dimension::Length)? {
            Some(length) if length.amount >= 0.0 => {
                Ok(record.reading().km(length.amount, length.unit))
            }
            _ => Err(bad_length(record, cell)),
        }
    };
    record.cells_for(Field::Km).filter(|cell| cell.column.is_twin_of(best.column)).map(km).collect()
}

/// An unknown unit is worded alike in every row, so that it makes one error.
fn bad_length(record: Record, cell: Cell) -> Error {
    let title = &cell.column.title;
    let (number, unit) = split_unit(cell.text);
    let message = if record.number(number).is_some_and(|length| length >= 0.0) {
        format!("`{title}` has the unknown unit `{unit}`")
    } else {
        format!("`{title}` must be a number from 0, not `{}`", cell.text)
    };
    record.fault(message).hint("a length may end in km, m or miles")
}

/// The lower of the two, where twin columns give both directions.
fn osnr_db(record: Record) -> Result<Option<f64>> {
    let read = |cell: Cell| {
        let (number, unit) = split_unit(cell.text);
        let db = record.number(number).filter(|_| ["", "db", "db01nm"].contains(&&*fold(unit)));
        // Sheets hold 0 where nothing was measured, and no lightpath could cross such a link.
        db.filter(|&db| db > 0.0).ok_or_else(|| {
            let why = format!("must be a number of dB above 0, not `{}`", cell.text);
            record.refuse(cell, &why, Some("empty the cell to have the OSNR estimated"))
        })
    };
    let values: Vec<_> = record.all_cells(Field::Osnr).map(read).collect::<Result<_>>()?;
    Ok(values.into_iter().reduce(f64::min))
}

fn fibres(record: Record, cell: Cell) -> Result<Fibres> {
    let known = Fibres::NAMES.iter().find(|(name, _)| fold(name) == fold(cell.text));
    known.map(|(_, fibres)| *fibres).ok_or_else(|| {
        let why = format!("must be one of `pair`, `shared`, `one-way`, not `{}`", cell.text);
        record.refuse(cell, &why, Some("list each parallel link on its own"))
    })
}

/// A number of fibres or pairs could mean parallel links, or only the size of the cable.
fn refuse_several(record: Record) -> Result<()> {
    for cell in record.cells().filter(|cell| cell.column.field() == Some(Field::Count)) {
        if record.number(cell.text) != Some(1.0) && !words::changes_nothing(cell) {
            let fix = "list each parallel link on its own";
            return Err(record.refuse(cell, "gives a link a quantity other than 1", Some(fix)));
        }
    }
    Ok(())
}

/// The band that a link, or a graph as a whole, gives in slots.
pub fn slots(record: Record) -> Result<Option<f64>> {
    let Some(cell) = record.cell(Field::Slots) else {
        let is_size = |cell: &Cell| cell.text.contains(|c: char| c.is_ascii_digit());
        let mut bands = record.cells().filter(|cell| cell.column.field() == Some(Field::Band));
        return match bands.find(is_size) {
            Some(cell) => {
                let fix = format!(
                    "if it counts slots, use {}",
                    super::column_flag(Field::Slots, &cell.column.title)
                );
                Err(record.refuse(cell, "may limit the band, but is not in slots", Some(&fix)))
            }
            None => Ok(None),
        };
    };
    match record.quantity(cell, Dimension::Traffic)?.map(|band| (band.amount, band.unit)) {
        Some((ghz, Some(Unit::Ghz))) => Ok(Some((Unit::Ghz.standard(ghz) + 1e-9).floor())),
        Some((slots, None | Some(Unit::Slots))) => Ok(Some(slots)),
        _ => Err(record.refuse(
            cell,
            &format!("must be a number of slots, not `{}`", cell.text),
            None,
        )),
    }
}

/// The band that the links give. A spec has one band for all.
pub fn band_of(reading: &Reading, links: &[Link]) -> Result<Option<Tree>> {
    let mut bands = links.iter().filter_map(|link| Some((link.slots?, link.place)));
    let Some((slots, place)) = bands.next() else { return Ok(None) };
    if let Some((other, place)) = bands.find(|(other, _)| *other != slots) {
        let message = format!(
            "this link has {other} slots and another has {slots}, but the band is the same on all"
        );
        let hint = "leave them out with --column drop=HEADER, and give `spectrum` the widest band, with the rest `reserved`";
        return Err(reading.fault(place, message).hint(hint).into());
    }
    Ok(Some(Tree::text(slots, place)))
}
