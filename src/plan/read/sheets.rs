//! Which sheets of a workbook hold its plan. They go by their headers, so they may be renamed.

use super::table::{HEADER_WITHIN, column_key};
use crate::error::{Error, Result};
use crate::files::{Sheet, Source};
use crate::spec::{Place, Tree};

pub struct PlanSheets<'a> {
    pub lightpaths: &'a Sheet,
    pub blocked: Option<&'a Sheet>,
}

/// As `rsa` writes them.
pub const SHEET_NAMES: [&str; 5] =
    ["Summary", "Lightpaths", "Link use", "Blocked", "Bill of materials"];
const LIGHTPATH_TITLES: [&str; 2] = ["demand", "route"];
const BLOCKED_TITLES: [&str; 2] = ["demand", "reason"];

impl<'a> PlanSheets<'a> {
    /// `None` for a file of text.
    pub fn find(source: &'a Source) -> Result<Option<Self>> {
        if source.sheets.is_empty() {
            return Ok(None);
        }
        let only = |is_it: &dyn Fn(&Sheet) -> bool| {
            let mut sheets = source.sheets.iter().filter(|sheet| is_it(sheet));
            match (sheets.next(), sheets.next()) {
                (Some(first), Some(second)) => {
                    let message = format!(
                        "this sheet has the header of `{}`, and a plan has only one of them",
                        first.name
                    );
                    Err(Error::from(
                        source.fault(second.span.clone(), message).hint("hide or delete the other"),
                    ))
                }
                (first, _) => Ok(first),
            }
        };
        let lists_lightpaths = |sheet: &Sheet| header(sheet, LIGHTPATH_TITLES).is_some();
        let lightpaths = only(&lists_lightpaths)?.ok_or_else(|| {
            let name = &source.name;
            Error::input(format!(
                "`{name}` is not a plan: it shows no sheet with the columns `demand` and `route`"
            ))
        })?;
        let blocked =
            only(&|sheet| !lists_lightpaths(sheet) && header(sheet, BLOCKED_TITLES).is_some())?;
        Ok(Some(Self { lightpaths, blocked }))
    }

    /// The first sheet of `source` that is no part of a plan.
    pub fn added_sheet(&self, source: &'a Source) -> Option<&'a str> {
        let mut names = source.sheets.iter().map(|sheet| sheet.name.as_str());
        let is_read =
            |name| self.blocked.iter().chain([&self.lightpaths]).any(|own| own.name == name);
        names.find(|&name| !SHEET_NAMES.contains(&name) && !is_read(name))
    }

    /// As items of a plan's `blocked`.
    pub fn blocked_demands(&self) -> Vec<Tree> {
        let found = self.blocked.and_then(|sheet| Some((sheet, header(sheet, BLOCKED_TITLES)?)));
        let Some((sheet, (titles, columns))) = found else { return Vec::new() };
        let rows = sheet.rows[titles + 1..]
            .iter()
            .filter(|row| columns.iter().any(|&at| !row.cell(at).is_empty()));
        let items = rows.map(|row| {
            let place = Place::new(0, row.span.clone());
            let cells = BLOCKED_TITLES.into_iter().zip(columns.map(|column| row.cell(column)));
            let filled = cells.filter(|(_, cell)| !cell.is_empty());
            Tree::map(filled.map(|(key, cell)| (key, Tree::text(cell, place))), place)
        });
        items.collect()
    }
}

/// The first row that has both titles, and their columns.
fn header(sheet: &Sheet, titles: [&str; 2]) -> Option<(usize, [usize; 2])> {
    sheet.rows.iter().take(HEADER_WITHIN).enumerate().find_map(|(at, row)| {
        let [one, other] =
            titles.map(|title| row.cells.iter().position(|cell| column_key(cell.trim()) == title));
        Some((at, [one?, other?]))
    })
}
