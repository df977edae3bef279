//! A plan's CSV or workbook as the tree that its JSON would give, also after a spreadsheet has saved it.

use std::collections::HashMap;

use super::cell::{SEPARATOR, unguarded};
use super::frequencies::KEYS as FREQUENCIES;
use super::sheets::PlanSheets;
use super::spelling::RouteCells;
use crate::convert::{Decimal, Grid, Notation, Row};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::files::{self, Source};
use crate::spec::{Place, Tree};

const REQUIRED: [&str; 4] = ["demand", "route", "first_slot", "slots"];
const WHOLE_NUMBERS: [&str; 6] = ["first_slot", "slots", "n", "m", "segment", "carriers"];
const FRACTIONS: [&str; 3] = ["km", "osnr_db", "margin_db"];
const WORDS: [&str; 3] = ["role", "modulation", "bidirectional"];
const OTHERS: [&str; 5] = ["demand", "from", "to", "links", "blocked"];

/// What a row of sums is called.
const TOTALS: [&str; 4] = ["total", "totals", "grand total", "sum"];
/// A title or notes may stand above the header.
pub const HEADER_WITHIN: usize = 20;

pub struct Table {
    pub tree: Tree,
    /// One for each lightpath.
    pub routes: Vec<RouteCells>,
    /// The first column, line or sheet that is no part of a plan.
    pub addition: Option<String>,
}

struct Header {
    columns: HashMap<String, usize>,
    /// The first column or line that is no part of a plan.
    addition: Option<String>,
}

/// Whether a plan file is a table rather than JSON or YAML.
pub fn is_table(source: &Source) -> bool {
    let mut lines = source.lines().take(HEADER_WITHIN).map(|line| line.text.to_lowercase());
    let is_header = |line: String| {
        let cells: Vec<_> =
            line.split([',', ';', '\t', '|']).map(|cell| cell.trim_matches([' ', '"'])).collect();
        cells.contains(&"demand") && cells.contains(&"route")
    };
    let is_named_so =
        ["csv", "tsv"].contains(&files::format_extension(source.name.as_ref()).as_str());
    !source.sheets.is_empty()
        || lines.any(is_header)
        || (is_named_so && !source.text.contains("lightpaths"))
}

pub fn read(source: &Source) -> Result<Table> {
    let sheets = PlanSheets::find(source)?;
    let grid = match &sheets {
        Some(sheets) => Grid::of_sheet(sheets.lightpaths, 0),
        None => Grid::read(source, 0)?,
    };
    // Our own workbooks hold names as they are. One that was made from a CSV has its guards.
    let is_guarded = sheets.as_ref().is_none_or(|sheets| sheets.blocked.is_none());
    let unguarded = |cell: &str| if is_guarded { unguarded(cell) } else { cell.to_owned() };
    let (header, rows) = Header::find(source, &grid)?;
    let [counts, fractions] = notations(source, &grid, &header, &rows)?;
    let (mut lightpaths, mut blocked, mut routes) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows {
        let cell = |key: &str| header.cell(row, key);
        let text = |key: &'static str, text: String| {
            (!text.is_empty()).then(|| (key, Tree::text(text, row.place)))
        };
        let demand = text("demand", unguarded(cell("demand")));
        if let Some(reason) = text("reason", cell("blocked").to_owned()) {
            blocked.push(Tree::map(demand.clone().into_iter().chain([reason]), row.place));
            if REQUIRED[1..].iter().all(|key| cell(key).is_empty()) {
                continue;
            }
        }
        if cell("route").is_empty() {
            if TOTALS.contains(&cell("demand").to_lowercase().trim_end_matches(':')) {
                continue;
            }
            let fault =
                source.fault(row.place.span(), "this row has no `route`, and is not `blocked`");
            return Err(refusal(
                fault.hint("under the header, keep only lightpaths and blocked demands"),
            ));
        }
        // What is no number stays as it is, to be refused by name.
        let number = |key: &'static str, notation: &Notation| {
            let number = notation.read(cell(key));
            text(key, number.map_or_else(|| cell(key).to_owned(), |number| number.to_string()))
        };
        let cells = RouteCells {
            from: unguarded(cell("from")),
            to: unguarded(cell("to")),
            route: unguarded(cell("route")),
            links: unguarded(cell("links")),
        };
        let mut entries = vec![demand];
        entries.extend(FRACTIONS.map(|key| number(key, &fractions)));
        entries.extend(FREQUENCIES.map(|key| number(key, &fractions)));
        entries.extend(WHOLE_NUMBERS.map(|key| number(key, &counts)));
        entries.extend(WORDS.map(|key| text(key, unguarded(cell(key)))));
        entries.push(list(&cells.route, row.place).map(|route| ("route", route)));
        entries.push(list(&cells.links, row.place).map(|links| ("links", links)));
        lightpaths.push(Tree::map(entries.into_iter().flatten(), row.place));
        routes.push(cells);
    }
    blocked.extend(sheets.iter().flat_map(PlanSheets::blocked_demands));
    let place = Place::default();
    let lists = [("lightpaths", lightpaths), ("blocked", blocked)];
    let tree = Tree::map(lists.map(|(key, items)| (key, Tree::list(items, place))), place);
    let added_sheet = sheets.and_then(|sheets| sheets.added_sheet(source));
    let addition = header.addition.or(added_sheet.map(|name| format!("the sheet `{name}`")));
    Ok(Table { tree, routes, addition })
}

/// The names in a cell, as far as they can be told without the spec.
fn list(cell: &str, place: Place) -> Option<Tree> {
    let names = cell.split(SEPARATOR).filter(|name| !name.trim().is_empty());
    (!cell.is_empty())
        .then(|| Tree::list(names.map(|name| Tree::text(name, place)).collect(), place))
}

/// `First slot` is `first_slot`.
pub fn column_key(cell: &str) -> String {
    cell.to_lowercase().replace([' ', '-'], "_")
}

impl Header {
    /// The header, and the rows under it.
    fn find<'a>(source: &Source, grid: &'a Grid) -> Result<(Self, Vec<&'a Row>)> {
        let missing = |row: &Row| -> Vec<_> {
            let has = |key: &str| row.cells.iter().any(|cell| column_key(cell) == key);
            REQUIRED.into_iter().filter(|key| !has(key)).collect()
        };
        let likeliest = grid.rows.iter().take(HEADER_WITHIN).enumerate();
        let Some((at, row)) = likeliest.min_by_key(|(_, row)| missing(row).len()) else {
            return Err(source.fault(0..0, "this is not a plan: it is empty").into());
        };
        if let absent @ [_, ..] = &missing(row)[..] {
            let message =
                format!("this is not a plan: it has no column `{}`", absent.join("` or `"));
            let hint = "a plan's table has the header that `rsa solve -o plan.csv` writes";
            return Err(source.fault(row.place.span(), message).hint(hint).into());
        }

        let known =
            [&REQUIRED[..], &WHOLE_NUMBERS, &FRACTIONS, &FREQUENCIES, &WORDS, &OTHERS].concat();
        let mut columns = HashMap::new();
        for (column, cell) in row.filled() {
            let key = column_key(cell);
            if known.contains(&key.as_str()) && columns.insert(key, column).is_some() {
                return Err(refusal(
                    source.fault(row.place.span(), format!("the column `{cell}` is given twice")),
                ));
            }
        }
        let filled = grid.rows[at..].iter().flat_map(Row::filled).map(|(column, _)| column);
        let added = filled.filter(|column| !columns.values().any(|own| own == column)).min();
        let addition = match added.map(|column| row.cell(column)) {
            Some("") => Some("a column that has no title".into()),
            Some(title) => Some(format!("the column `{title}`")),
            None => (at > 0).then(|| "the text above the header".into()),
        };
        let header = Self { columns, addition };
        let is_lightpath = |above: &&Row| header.cell(above, "route").contains(SEPARATOR);
        if let Some(above) = grid.rows[..at].iter().find(is_lightpath) {
            let fault = source.fault(above.place.span(), "this lightpath stands above the header");
            return Err(refusal(fault.hint("move the header to the top")));
        }
        let rows: Vec<_> =
            grid.rows[at + 1..].iter().filter(|other| other.cells != row.cells).collect();
        let is_too_long =
            |other: &&&Row| other.filled().any(|(column, _)| column >= row.cells.len());
        if let Some(long) = rows.iter().find(is_too_long) {
            let fault = source.fault(long.place.span(), "this row has more cells than the header");
            return Err(refusal(fault.hint("put quotes around a cell that holds the separator")));
        }
        Ok((header, rows))
    }

    fn cell<'a>(&self, row: &'a Row, key: &str) -> &'a str {
        self.columns.get(key).map_or("", |&column| row.cell(column))
    }
}

fn refusal(fault: Diagnostic) -> Error {
    Error::from(fault).with_kind(ErrorKind::Plan)
}

/// How the whole numbers are written, and how the others are.
fn notations(
    source: &Source,
    grid: &Grid,
    header: &Header,
    rows: &[&Row],
) -> Result<[Notation; 2]> {
    let infer = |given, keys: &[&str]| {
        let cells =
            rows.iter().flat_map(|row| keys.iter().map(|key| (header.cell(row, key), row.place)));
        Notation::infer(source, grid, given, cells)
    };
    let all = [&WHOLE_NUMBERS[..], &FRACTIONS, &FREQUENCIES].concat();
    if let Ok(notation) = infer(None, &all) {
        return Ok([notation, infer(None, &all)?]);
    }
    // `80,125` km is taken to have a decimal mark, as it had when it was written. A slot is not
    // guessed at: `1,000` would be slot 1.
    let counts = infer(None, &WHOLE_NUMBERS).map_err(|error| {
        error.with_kind(ErrorKind::Plan).hint("write slots as plain whole numbers")
    })?;
    let has_comma =
        rows.iter().any(|row| FRACTIONS.iter().any(|key| header.cell(row, key).contains(',')));
    Ok([counts, infer(Some(if has_comma { Decimal::Comma } else { Decimal::Point }), &[])?])
}
