//! A table with a row for each node, link or demand.

use super::header::Header;
use super::{Table, is_total, kind, may_name_a_node, preamble};
use crate::convert::hints::TableKind;
use crate::convert::opposites::{self, Convention};
use crate::convert::reading::{Document, Reading};
use crate::convert::record::{
    self, Certainty, Column, Columns, Field, Link, Records, Values, is_blank, words,
};
use crate::convert::{Notation, Row};
use crate::error::{Result, counted};
use crate::spec::{Place, Tree};

const NODE_FIELDS: [Field; 3] = [Field::Name, Field::Lon, Field::Lat];
#[rustfmt::skip]
const LINK_FIELDS: [Field; 11] = [
    Field::Id, Field::From, Field::To, Field::Km, Field::Fibres, Field::Slots,
    Field::Direction, Field::OneWay, Field::BothWays, Field::Risks, Field::Osnr,
];
#[rustfmt::skip]
const DEMAND_FIELDS: [Field; 23] = [
    Field::Id, Field::From, Field::To, Field::Slots, Field::Gbps, Field::Traffic, Field::Count, Field::MaxKm,
    Field::Protection, Field::Disjoint, Field::Route, Field::FirstSlot, Field::Modulation, Field::Weight,
    Field::Direction, Field::OneWay, Field::BothWays, Field::Modulations, Field::Via, Field::Avoid,
    Field::AvoidNodes, Field::AvoidLinks, Field::DisjointFrom,
];

/// `None` if what the table lists depends on the other files, which are not read yet.
pub fn read(table: &Table, mut header: Header) -> Result<Option<Document>> {
    let reading = table.reading;
    header.take_unit_rows();
    header.infer_from_words();
    let kind = settle_columns(table, &mut header.columns);
    let kind = kind.inspect_err(|_| header.columns.acknowledge_flags(reading))?;
    let Some(kind) = kind else { return Ok(None) };
    let default_units = preamble::read(table, header.preamble);
    let rows =
        data_rows(table, &header).inspect_err(|_| header.columns.acknowledge_flags(reading))?;

    let mut columns = header.columns;
    let is_used = |column: usize| {
        columns.all[column].field().is_some_and(|own| fields_of(kind).contains(&own))
    };
    table.refuse_flaws(rows.iter().copied(), is_used)?;
    title_by_position(&mut columns, &rows);
    let notation = notation(table, kind, &mut columns, &rows);
    let notation = Some(notation.inspect_err(|_| columns.acknowledge_flags(reading))?);
    let rows = rows.into_iter().map(|row| Values {
        cells: row.filled().map(|(column, cell)| (column, cell.into())).collect(),
        lists: Default::default(),
        place: row.place,
    });
    let place = columns.place;
    let mut records = Records { reading, columns, rows: rows.collect(), notation, default_units };
    let document = match kind {
        TableKind::Nodes => document("nodes", read_nodes(&records)?, place),
        TableKind::Links => {
            let links = record::read_links(&mut records, false)?;
            links_document(reading, links, place)
                .inspect_err(|_| records.columns.acknowledge_flags(reading))?
        }
        _ => {
            records.drop_unreadable_weights();
            let demands = document("demands", record::read_demands(&records)?, place);
            Document { has_list_cells: true, ..demands }
        }
    };
    records.columns.account(reading, "columns");
    Ok(Some(document))
}

/// How the table writes its numbers. Weights that nobody asked for do not get it refused.
fn notation(
    table: &Table,
    kind: TableKind,
    columns: &mut Columns,
    rows: &[&Row],
) -> Result<Notation> {
    let infer = |columns: &Columns| {
        let is_number = |column: &Column| {
            column.field().is_some_and(|field| {
                field.is_number() && fields_of(kind).contains(&field) && column.is_usable_as(field)
            })
        };
        table.notation(rows.iter().flat_map(|row| {
            let numbers = row.filled().filter(|(column, _)| is_number(&columns.all[*column]));
            numbers.map(|(_, cell)| (cell, row.place))
        }))
    };
    infer(columns).or_else(|error| {
        columns.drop_unnamed_weight(table.reading, error.summary());
        infer(columns)
    })
}

pub fn document(key: &str, items: Vec<Tree>, place: Place) -> Document {
    Tree::map([(key, Tree::list(items, place))], place).into()
}

pub fn links_document(reading: &Reading, mut links: Vec<Link>, place: Place) -> Result<Document> {
    let band = record::band_of(reading, &links)?;
    opposites::pair(reading, &mut links, Convention::Table)?;
    let items = links.into_iter().map(Link::into_tree).collect();
    Ok(Document { band, ..document("links", items, place) })
}

fn fields_of(kind: TableKind) -> &'static [Field] {
    match kind {
        TableKind::Nodes => &NODE_FIELDS,
        TableKind::Links => &LINK_FIELDS,
        _ => &DEMAND_FIELDS,
    }
}

/// Finds the table's kind, and leaves one column for each of that kind's fields.
fn settle_columns(table: &Table, columns: &mut Columns) -> Result<Option<TableKind>> {
    let reading = table.reading;
    let kind = table.kind.map_or_else(|| kind::infer(table, columns), |kind| Ok(Some(kind)))?;
    let Some(kind) = kind else { return Ok(None) };
    match kind {
        TableKind::Nodes => {}
        // What a link carries is no rival to its slots.
        TableKind::Links => {
            columns.forget(|_, meaning| matches!(meaning.field, Field::Gbps | Field::Traffic))
        }
        _ => {
            settle_traffic(table, columns)?;
            columns.recognise_weight();
        }
    }
    columns.forget_beaten(|best, own| best < own);
    let label = settle_label(columns, kind);
    let fields = fields_of(kind).iter().filter(|field| !matches!(field, Field::Id | Field::Name));
    for &field in fields.chain([&label]) {
        columns.require_one(reading, field)?;
        // An empty column is used too.
        columns
            .all
            .iter()
            .filter(|column| column.is_usable_as(field))
            .for_each(|column| column.mark_read());
    }
    Ok(Some(kind))
}

/// Nodes go by their names, and links and demands by their ids, unless the other is the surer title.
fn settle_label(columns: &mut Columns, kind: TableKind) -> Field {
    let preferred =
        if kind == TableKind::Nodes { [Field::Name, Field::Id] } else { [Field::Id, Field::Name] };
    let present = preferred.into_iter().filter(|field| columns.has(*field));
    let label =
        present.min_by_key(|label| columns.best(|field| field == *label)).unwrap_or(Field::Id);
    let is_guess = columns.best(|field| field == label) > Some(Certainty::Exact);
    let first = columns.position(label).map(|column| columns.all[column].title.clone());
    columns.forget(|column, meaning| match meaning.field {
        field if field == label => is_guess && Some(&column.title) != first.as_ref(),
        // A node's id is still checked for repeats.
        Field::Id => kind != TableKind::Nodes,
        Field::Name => true,
        _ => false,
    });
    label
}

fn settle_traffic(table: &Table, columns: &mut Columns) -> Result<()> {
    let reading = table.reading;
    let best = columns.best(Field::is_traffic);
    if best.is_none_or(|best| best == Certainty::Suspect) {
        let hint = format!(
            "name it with --column slots=HEADER or --column gbps=HEADER; if the rows are links, use --table {}=links",
            reading.table_name()
        );
        return Err(reading
            .fault(columns.place, "no column gives the demands' slots or Gb/s")
            .hint(hint)
            .into());
    }
    let sized = columns.position(Field::Slots).or(columns.position(Field::Gbps));
    let (Some(sized), Some(bare)) = (sized, columns.position(Field::Traffic)) else {
        return Ok(());
    };
    if columns.best(|field| matches!(field, Field::Slots | Field::Gbps)) == best {
        columns.forget(|_, meaning| meaning.field == Field::Traffic);
    } else if best != Some(Certainty::Named) && !reading.flags.scale_traffic() {
        // `Demand` beside `Capacity (Gb/s)` may as well be the rows' numbers.
        return Err(columns.ambiguity(reading, &columns.all[bare], &columns.all[sized]));
    }
    Ok(())
}

/// The rows under the header, less its repeats and any totals.
fn data_rows<'a>(table: &Table, header: &Header<'a>) -> Result<Vec<&'a Row>> {
    // Pasting sheets together repeats the header.
    let repeats_header =
        |row: &Row| header.titles.is_some_and(|titles| row.filled().eq(titles.filled()));
    let rows = header.body.iter().filter(|row| !repeats_header(row));
    let (totals, rows): (Vec<_>, Vec<_>) = rows.partition(|row| is_total_row(&header.columns, row));
    if !totals.is_empty() {
        table.reading.report(format!("dropped {} of totals", counted(totals.len(), "row")));
    }
    table.refuse_wider(rows.iter().copied(), header.columns.all.len())?;
    if let Some(row) = spilt_list(&header.columns, &rows) {
        let fault = table.reading.fault(row.place, "this row has more cells than the others");
        return Err(fault.hint("quote a list that holds the separator").into());
    }
    if let (Some(from), Some(to)) =
        (header.columns.position(Field::From), header.columns.position(Field::To))
        && let Some(row) = rows.iter().find(|row| {
            row.filled().count() == 1 || (row.cell(from).is_empty() && row.cell(to).is_empty())
        })
    {
        let fault = table.reading.fault(row.place, "this row does not name two ends");
        return Err(fault.hint("start a note with `#`, and a row of sums with `Total`; a row of units needs known ones").into());
    }
    Ok(rows)
}

/// A row whose list may have run on into the next column, pushing only empty cells past the header.
fn spilt_list<'a>(columns: &Columns, rows: &[&'a Row]) -> Option<&'a Row> {
    let usual = rows.iter().map(|row| row.cells.len()).min()?.max(columns.all.len());
    let runs_on = |row: &Row, column: usize| {
        columns.all[column].field().is_some_and(Field::is_list) && !row.cell(column + 1).is_empty()
    };
    let mut longer = rows.iter().copied().filter(|row| row.cells.len() > usual);
    longer.find(|row| row.filled().any(|(column, _)| runs_on(row, column)))
}

/// A row that starts with `Total`, unless it has all that a node called Total, or its link, needs.
fn is_total_row(columns: &Columns, row: &Row) -> bool {
    let label = row.filled().next().map_or("", |(_, cell)| cell);
    if !is_total(label) && !words(label).first().is_some_and(|word| is_total(word)) {
        return false;
    }
    let cell = |field| columns.position(field).map(|column| row.cell(column));
    match (cell(Field::From), cell(Field::To)) {
        (Some(from), Some(to)) => {
            is_blank(from) || is_blank(to) || (is_total(from) && is_total(to))
        }
        _ => {
            let has_position = cell(Field::Lon).is_some_and(|lon| !is_blank(lon));
            is_total(label) && !(has_position && may_name_a_node(label))
        }
    }
}

/// A column with values and no title goes by its position, so that it can be reported.
fn title_by_position(columns: &mut Columns, rows: &[&Row]) {
    for (column, _) in rows.iter().flat_map(|row| row.filled()) {
        if columns.all[column].title.is_empty() {
            columns.all[column].title = (column + 1).to_string();
        }
    }
}

fn read_nodes(records: &Records) -> Result<Vec<Tree>> {
    let mut ids = std::collections::HashMap::new();
    records.each(|record| {
        let place = record.place();
        if let Some(id) = record.peek(Field::Id)
            && let Some(first) = ids.insert(id.text.to_owned(), place)
        {
            return Err(records.reading.repeated(&format!("node `{}`", id.text), place, first));
        }
        let name = if records.columns.has(Field::Name) { Field::Name } else { Field::Id };
        let name = record.text(name).map(|name| ("name", Tree::text(name, place)));
        let coordinates = [Field::Lon, Field::Lat].into_iter().filter_map(|field| {
            Some((field.name(), Tree::text(record.plain_number(field)?, place)))
        });
        Ok(Tree::map(name.into_iter().chain(coordinates), place))
    })
}
