//! Sheets, and CSV and TSV as spreadsheets save them: lists of nodes, links or demands,
//! matrices, and the small tables of modes, reserved ranges and settings.

mod edge_list;
mod grid;
mod header;
mod kind;
mod list;
mod matrix;
mod matrix_layout;
mod modes;
mod numbers;
mod preamble;
mod reserved;
mod settings;
mod sheet;
mod spelled;
mod unrecognised;

pub use grid::{Grid, Row};
pub use numbers::Notation;

use super::hints::{Flag, TableKind};
use super::reading::{Document, Reading};
use super::units::{Dimension, Unit, fold, split_unit};
use crate::error::Result;
use crate::spec::Place;
use edge_list::EdgeList;
use header::Header;
use matrix_layout::MatrixLayout;

/// How many rows of titles and notes may stand above the header.
const PREAMBLE_ROWS: usize = 20;

/// What reading one table needs at hand.
struct Table<'a> {
    reading: &'a Reading<'a>,
    grid: Grid,
    /// What `--table` says that it holds.
    kind: Option<TableKind>,
}

/// `None` if what the table lists depends on the other files, which are not read yet.
pub fn read(reading: &Reading) -> Result<Option<Document>> {
    let kind = reading.flags.table_kind(reading.source, reading.sheet);
    if kind == Some(TableKind::Notes) {
        return Ok(Some(reading.nothing()));
    }
    if let Some(sheet) = reading.sheet {
        return sheet::read(reading, sheet, kind);
    }
    let table = Table { reading, kind, grid: Grid::read(reading.source, reading.file)? };
    read_if_recognised(&table).unwrap_or_else(|| Err(unrecognised::error(&table)))
}

fn read_if_recognised(table: &Table) -> Option<Result<Option<Document>>> {
    let kind = table.kind;
    match kind {
        Some(TableKind::Modes) => return modes::read(table).map(|read| read.map(Some)),
        Some(TableKind::Reserved) => return reserved::read(table).map(|read| read.map(Some)),
        Some(TableKind::Settings) => return settings::read(table).map(|read| read.map(Some)),
        _ => {}
    }
    let rows = 0..table.grid.rows.len().min(PREAMBLE_ROWS + 1);
    let matrix = || rows.clone().find_map(|row| MatrixLayout::recognise(table, row));
    let header = if kind == Some(TableKind::Matrix) {
        None
    } else if Header::is_by_position(table) {
        // Positions fit any table, so they may be meant for another file than this matrix.
        let is_matrix = kind.is_none() && matrix().is_some();
        if is_matrix { None } else { Header::by_position(table) }
    } else {
        rows.clone().find_map(|row| Header::recognise(table, row))
    };
    if let Some(header) = header {
        return Some(list::read(table, header));
    }
    let readers = [modes::read, reserved::read, settings::read];
    if let Some(read) = readers.iter().filter(|_| kind.is_none()).find_map(|read| read(table)) {
        return Some(read.map(Some));
    }
    if let Some(layout) = matrix() {
        let read = || {
            table.refuse_flaws(layout.body.iter().copied(), |_| true)?;
            matrix::read(table, &layout)
        };
        return Some(read().map(Some));
    }
    EdgeList::recognise(table).map(EdgeList::read)
}

impl Table<'_> {
    /// Refuses a sheet's cell that should hold a formula's value and does not.
    fn refuse_flaws<'r>(
        &self,
        rows: impl Iterator<Item = &'r Row>,
        is_used: impl Fn(usize) -> bool,
    ) -> Result<()> {
        let Some(sheet) = self.reading.sheet else { return Ok(()) };
        for row in rows {
            let Some(own) = sheet.row_at(row.place.start as usize) else { continue };
            for (column, _) in row.filled().filter(|(column, _)| is_used(*column)) {
                self.reading.source.refuse_flaw(own, column)?;
            }
        }
        Ok(())
    }

    /// Refuses a row that has a cell past the header's `width`.
    fn refuse_wider<'r>(
        &self,
        mut rows: impl Iterator<Item = &'r Row>,
        width: usize,
    ) -> Result<()> {
        let is_wider = |row: &&Row| row.filled().any(|(column, _)| column >= width);
        let Some(row) = rows.find(is_wider) else { return Ok(()) };
        let fault = self.reading.fault(row.place, "this row has more cells than the header");
        Err(fault.hint("quote any name or number that holds the separator").into())
    }

    /// How the table writes these numbers, which may end in units.
    fn notation<'c>(&self, cells: impl Iterator<Item = (&'c str, Place)>) -> Result<Notation> {
        self.reading.flags.mark_used(Flag::Decimal);
        let numbers = cells.map(|(cell, place)| (split_unit(cell).0, place));
        Notation::infer(self.reading.source, &self.grid, self.reading.flags.hints.decimal, numbers)
    }
}

/// Whether a cell labels a row or column of sums.
fn is_total(cell: &str) -> bool {
    const TOTALS: [&str; 8] =
        ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "totale"];
    TOTALS.contains(&fold(cell).as_str())
}

/// Whether a label of sums could also be a site's code, as `SUM` could.
fn may_name_a_node(label: &str) -> bool {
    !fold(label).contains("total")
}

/// Whether a cell is a number in either notation, with or without a unit.
fn is_amount(cell: &str) -> bool {
    let (number, unit) = split_unit(cell);
    let is_unit = |dimension| Unit::parse(unit, dimension).is_some();
    Notation::either_reads(number)
        && (unit.is_empty() || is_unit(Dimension::Length) || is_unit(Dimension::Traffic))
}
