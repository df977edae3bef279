//! `.xlsx`, `.xls` and `.ods` files to sheets of text, and tables to `.xlsx`.

mod cells;
mod ods_layout;
mod panics;
mod write;

pub use write::{Cell, to_xlsx};

use std::io::{self, Cursor, Read};

use calamine::{Ods, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions, Xlsx};
use zip::ZipArchive;

use super::Source;
use crate::error::{Error, Result};
use crate::limits;
use cells::Cells;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Why a workbook cannot be read.
type Cause = Box<dyn std::error::Error>;

pub fn recognises(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub fn read(name: &str, bytes: &[u8]) -> Result<Source> {
    let read = || -> std::result::Result<_, Cause> {
        let mut text = String::new();
        let cells = panics::caught(|| cells_by_sheet(bytes)).ok_or("it is damaged")??;
        let sheets = cells.into_iter().map(|cells| cells.into_sheet(&mut text));
        let sheets = sheets.collect::<std::result::Result<Vec<_>, _>>()?;
        if sheets.iter().all(|sheet| sheet.rows.is_empty()) {
            return Err("it shows no cells".into());
        }
        Ok(Source { name: name.to_owned(), text, guessed_encoding: false, sheets: sheets.into() })
    };
    read().map_err(|cause| {
        Error::input(format!("cannot read `{name}` as a workbook: {cause}"))
            .hint("rsa reads .xlsx, .xls and .ods files that are whole and have no password")
    })
}

fn cells_by_sheet(bytes: &[u8]) -> std::result::Result<Vec<Cells>, Cause> {
    if bytes.starts_with(COMPOUND_FILE) {
        // calamine lays out each sheet in full, up to its farthest cell.
        let mut options = XlsOptions::default();
        options.max_cells = limits::VALUES;
        let mut book = match Xls::new_with_options(Cursor::new(bytes), options) {
            Err(XlsError::CellLimitExceeded { .. }) => return Err(too_many_cells()),
            opened => opened?,
        };
        return read_sheets(&mut book, |book, _, cells| {
            cells.add_range(&book.worksheet_range(&cells.name)?)?;
            cells.merges = book.merge_cells_by_sheet_name(&cells.name)?;
            Ok(())
        });
    }
    let mut archive = ZipArchive::new(Cursor::new(bytes))?;
    check_unpacked_size(&mut archive)?;
    if archive.index_for_name("content.xml").is_none() {
        return read_sheets(&mut Xlsx::new(Cursor::new(bytes))?, |book, _, cells| {
            cells.merges = book.merge_cells_by_sheet_name(&cells.name)?;
            // A range would be as large as the farthest cell is far.
            let name = cells.name.clone();
            let mut reader = book.worksheet_cells_reader(&name)?;
            while let Some(cell) = reader.next_cell_with_formula_metadata()? {
                cells.add(cell.pos, &cell.value.into(), cell.formula.is_some())?;
            }
            Ok(())
        });
    }
    let merges = ods_layout::merges_by_sheet(archive.by_name("content.xml")?)?;
    read_sheets(&mut Ods::new(Cursor::new(bytes))?, |book, position, cells| {
        cells.merges = merges.get(position).cloned().unwrap_or_default();
        cells.add_range(&book.worksheet_range(&cells.name)?)
    })
}

/// Has `fill` read each worksheet that is not hidden, given its position.
fn read_sheets<'a, Book: Reader<Cursor<&'a [u8]>>>(
    book: &mut Book,
    fill: impl Fn(&mut Book, usize, &mut Cells) -> std::result::Result<(), Cause>,
) -> std::result::Result<Vec<Cells>, Cause> {
    let (mut sheets, mut room) = (Vec::new(), cells::Room::default());
    for (position, sheet) in book.sheets_metadata().to_vec().into_iter().enumerate() {
        let mut cells = Cells::new(sheet.name, sheet.visible != SheetVisible::Visible, room);
        if sheet.typ == SheetType::WorkSheet && !cells.is_hidden {
            fill(book, position, &mut cells)?;
            cells.spread_merges()?;
        }
        room = cells.room;
        sheets.push(cells);
    }
    Ok(sheets)
}

/// The sizes that an archive states may be false, so its parts are unpacked to be measured.
fn check_unpacked_size(archive: &mut ZipArchive<Cursor<&[u8]>>) -> std::result::Result<(), Cause> {
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?.take(limits::UNPACKED_BYTES + 1 - unpacked);
        unpacked += io::copy(&mut part, &mut io::sink())?;
        if unpacked > limits::UNPACKED_BYTES {
            return Err(too_large());
        }
    }
    Ok(())
}

fn too_large() -> Cause {
    format!("it unpacks to more than the limit of {} MiB", limits::UNPACKED_BYTES >> 20).into()
}

fn too_many_cells() -> Cause {
    format!("its sheets span more than the limit of {} cells", limits::VALUES).into()
}
