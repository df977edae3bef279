//! What a workbook's sheet has that a CSV file lacks: a name, neighbours that are only notes, and
//! titles that are merged over two rows.

use super::header::Header;
use super::{Grid, PREAMBLE_ROWS, Table, read_if_recognised, unrecognised};
use crate::convert::hints::TableKind;
use crate::convert::reading::{Document, Reading};
use crate::convert::record::{Field, mentions};
use crate::convert::units::{Unit, fold};
use crate::error::{Error, Result};
use crate::files::Sheet;
use crate::spec::Value;

#[rustfmt::skip]
const NAMES: [(TableKind, &[&str]); 7] = [
    (TableKind::Nodes, &["nodes", "sites"]),
    (TableKind::Links, &["links", "edges", "fibres", "fibers", "distances"]),
    (TableKind::Demands, &["demands", "services", "traffic", "requests"]),
    (TableKind::Modes, &["modes", "modulations"]),
    (TableKind::Reserved, &["reserved", "reservedranges", "reservedslots", "reservedspectrum"]),
    (TableKind::Settings, &["settings", "parameters"]),
    (TableKind::Notes, &["notes", "readme", "about", "cover", "help", "instructions", "legend", "changelog", "history"]),
];

/// `given` is what `--table` says that it holds.
pub fn read(
    reading: &Reading,
    sheet: &Sheet,
    given: Option<TableKind>,
) -> Result<Option<Document>> {
    let dropped = |why: &str| {
        reading.report(format!("dropped this sheet, {why}"));
        Ok(Some(reading.nothing()))
    };
    let name = fold(name_and_unit(sheet).0);
    let named = NAMES.iter().find(|(_, names)| names.contains(&&*name)).map(|(kind, _)| *kind);
    let kind = given.or(named);
    if sheet.is_hidden {
        return dropped("which is hidden");
    } else if sheet.rows.is_empty() && kind.is_some_and(|kind| kind != TableKind::Notes) {
        return dropped("which is empty");
    } else if sheet.rows.is_empty() {
        return Ok(Some(reading.nothing()));
    } else if kind == Some(TableKind::Notes) {
        // The workbook that `init` writes has one, and should read with no warning.
        return if name == "notes" {
            Ok(Some(reading.nothing()))
        } else {
            dropped("as its name says that it holds notes")
        };
    }

    let mut table = Table { reading, kind, grid: Grid::of_sheet(sheet, reading.file) };
    if let Some(row) = header_of_two_rows(&table) {
        table.grid.join_titles(row);
    }
    if let Some(document) = read_if_recognised(&table) {
        sheet.remarks.iter().for_each(|remark| reading.report(remark));
        let document = document.map_err(|error| with_way_out(error, reading, kind))?;
        return Ok(document.map(without_unfilled_lists));
    }
    let is_named_as_table =
        NAMES.iter().any(|(kind, names)| *kind != TableKind::Notes && mentions(&sheet.name, names));
    if kind.is_some()
        || reading.source.has_one_filled_sheet()
        || is_named_as_table
        || mentions(&sheet.name, &["matrix"])
        || unrecognised::is_meant_as_table(&table)
    {
        return Err(with_way_out(unrecognised::error(&table), reading, kind));
    }
    dropped("which has no header that rsa knows")
}

/// `Links (mi)` and `Traffic Gbps` end in a unit, and `Links MI` does not.
pub fn name_and_unit(sheet: &Sheet) -> (&str, Option<Unit>) {
    let Some((name, last)) = sheet.name.trim().rsplit_once(' ') else { return (&sheet.name, None) };
    let unit = if last == "(m)" { Some(Unit::Metres) } else { Unit::parse_alone(last) };
    match unit.filter(|_| last.len() > 2 || last == "km") {
        Some(unit) => (name.strip_suffix(" in").unwrap_or(name), Some(unit)),
        None => (&sheet.name, None),
    }
}

/// A sheet of nodes or modes that was left with only its header does not say that there are none.
fn without_unfilled_lists(mut document: Document) -> Document {
    for key in ["nodes", "modulations"] {
        if document
            .tree
            .entry(key)
            .is_some_and(|list| matches!(&list.value, Value::List(items) if items.is_empty()))
        {
            document.tree.remove(key);
        }
    }
    document
}

/// A sheet that was only taken for a table may be none.
fn with_way_out(error: Error, reading: &Reading, kind: Option<TableKind>) -> Error {
    let hint =
        format!("if the sheet is not to be read, use --table {}=notes", reading.table_name());
    if kind.is_none() { error.further_hint(&hint) } else { error }
}

/// The upper row of a header whose first titles are merged with the cells below them.
fn header_of_two_rows(table: &Table) -> Option<usize> {
    let mut rows = 0..table.grid.rows.len().min(PREAMBLE_ROWS + 1);
    let (row, header) = rows.find_map(|row| Some((row, Header::recognise(table, row)?)))?;
    let column = [Field::From, Field::Name, Field::Id]
        .into_iter()
        .find_map(|field| header.columns.position(field))?;
    (header.titles?.cell(column) == header.body.first()?.cell(column)).then_some(row)
}
