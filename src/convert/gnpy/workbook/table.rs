//! One of the sheets of GNPy's workbooks, where a title may stand once for each direction.

use std::ops::Range;

use crate::convert::reading::Reading;
use crate::convert::record::mentions;
use crate::convert::units::fold;
use crate::error::{Error, Result, counted};
use crate::files::{Sheet, SheetRow};
use crate::spec::{Place, Tree};

/// GNPy looks this far down for its titles.
const HEADER_ROWS: usize = 15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// From `Node A` to `Node Z`.
    East,
    West,
}

impl Side {
    pub fn word(self) -> &'static str {
        if self == Self::East { "east" } else { "west" }
    }

    pub fn other(self) -> Self {
        if self == Self::East { Self::West } else { Self::East }
    }
}

pub struct Table<'a> {
    pub reading: &'a Reading<'a>,
    sheet: &'a Sheet,
    header: usize,
    /// The folded titles.
    titles: Vec<String>,
    /// The first column of each side, as the row above the titles gives them.
    sides: [Option<usize>; 2],
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table<'a>,
    row: &'a SheetRow,
    side: Option<Side>,
}

impl<'a> Table<'a> {
    /// The table under the row that starts with this title.
    pub fn under(reading: &'a Reading, sheet: &'a Sheet, first_title: &str) -> Option<Self> {
        let header = sheet
            .rows
            .iter()
            .take(HEADER_ROWS)
            .position(|row| fold(row.cell(0)) == fold(first_title))?;
        let above = sheet.rows[..header].last().map_or(&[][..], |row| &row.cells);
        let sides = [Side::East, Side::West]
            .map(|side| above.iter().position(|cell| mentions(cell, &[side.word()])));
        let titles = sheet.rows[header].cells.iter().map(|title| fold(title)).collect();
        Some(Self { reading, sheet, header, titles, sides })
    }

    pub fn is(&self, sheet: &Sheet) -> bool {
        std::ptr::eq(self.sheet, sheet)
    }

    pub fn has_sides(&self) -> bool {
        self.sides[0].is_some()
    }

    pub fn has(&self, title: &str) -> bool {
        self.column(title, None).is_some()
    }

    pub fn place(&self) -> Place {
        Place::new(self.reading.file, self.sheet.rows[self.header].span.clone())
    }

    fn columns(&self, side: Option<Side>) -> Range<usize> {
        let end = self.titles.len();
        let [east, west] = self.sides.map(|first| first.unwrap_or(end).min(end));
        match side {
            None => 0..end,
            Some(Side::East) => east..if west > east { west } else { end },
            Some(Side::West) => west..if east > west { east } else { end },
        }
    }

    /// As in GNPy, a title may have more words than this.
    fn column(&self, title: &str, side: Option<Side>) -> Option<usize> {
        let title = fold(title);
        self.columns(side).find(|&column| self.titles[column].contains(&title))
    }

    /// The rows, once the columns with none of the `known` titles are reported.
    pub fn rows(&self, known: &[&str]) -> Result<Vec<Row<'_>>> {
        let sides = [None, Some(Side::East), Some(Side::West)];
        let used: Vec<_> = known
            .iter()
            .flat_map(|title| sides.map(|side| self.column(title, side)))
            .flatten()
            .collect();
        let (header, body) = (&self.sheet.rows[self.header], &self.sheet.rows[self.header + 1..]);
        let (rows, skipped): (Vec<_>, Vec<_>) =
            body.iter().partition(|row| !row.cell(0).is_empty());
        let name = &self.sheet.name;
        if !skipped.is_empty() {
            let count = counted(skipped.len(), "row");
            self.reading.report_once(format!(
                "dropped {count} of `{name}` with an empty first cell, as GNPy does"
            ));
        }
        let is_dropped = |column: &usize| {
            !used.contains(column) && rows.iter().any(|row| !row.cell(*column).is_empty())
        };
        let dropped: Vec<_> =
            (0..self.titles.len()).filter(is_dropped).map(|column| header.cell(column)).collect();
        self.reading.report_dropped(&format!("columns of `{name}`,"), &dropped, "");
        for (row, &column) in
            rows.iter().flat_map(|row| used.iter().map(move |column| (row, column)))
        {
            self.reading.source.refuse_flaw(row, column)?;
        }
        Ok(rows.into_iter().map(|row| Row { table: self, row, side: None }).collect())
    }
}

impl<'a> Row<'a> {
    pub fn on(self, side: Side) -> Self {
        Self { side: Some(side), ..self }
    }

    pub fn place(self) -> Place {
        Place::new(self.table.reading.file, self.row.span.clone())
    }

    pub fn fault(self, message: impl Into<String>) -> Error {
        self.table.reading.fault(self.place(), message).into()
    }

    pub fn text(self, title: &str) -> Option<&'a str> {
        Some(self.row.cell(self.table.column(title, self.side)?)).filter(|cell| !cell.is_empty())
    }

    pub fn required(self, title: &str) -> Result<&'a str> {
        self.text(title).ok_or_else(|| self.fault(format!("this row has no `{title}`")))
    }

    pub fn number(self, title: &str) -> Result<Option<f64>> {
        let read = |text: &str| {
            let number = text.parse().ok().filter(|number: &f64| number.is_finite());
            number.ok_or_else(|| self.fault(format!("`{title}` must be a number, not `{text}`")))
        };
        self.text(title).map(read).transpose()
    }

    /// The names in a cell, which bars separate.
    pub fn names(self, title: &str) -> Vec<&'a str> {
        let names = self.text(title).unwrap_or_default().split('|').map(str::trim);
        names.filter(|name| !name.is_empty()).collect()
    }

    pub fn value(self, text: impl ToString) -> Tree {
        Tree::text(text, self.place())
    }

    pub fn list(self, items: impl IntoIterator<Item = impl ToString>) -> Tree {
        Tree::list(items.into_iter().map(|item| self.value(item)).collect(), self.place())
    }

    pub fn map<'k>(self, entries: impl IntoIterator<Item = (&'k str, Tree)>) -> Tree {
        Tree::map(entries, self.place())
    }

    /// A map of the numbers that are given under these titles, by their keys.
    pub fn numbers(self, keys_and_titles: &[(&str, &str)]) -> Result<Tree> {
        let mut map = self.map([]);
        for (key, title) in keys_and_titles {
            if let Some(number) = self.number(title)? {
                map.set(key, self.value(number));
            }
        }
        Ok(map)
    }
}
