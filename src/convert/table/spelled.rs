//! A small table whose few titles are known by their spellings.

use super::{Notation, PREAMBLE_ROWS, Row, Table, is_amount, is_total};
use crate::convert::record::{Column, Columns, Field, column_flag, is_blank, mentions};
use crate::convert::units::{Unit, fold};
use crate::error::Result;

/// Each key, and the folded titles that mean it.
pub type Spellings = [(&'static str, &'static [&'static str])];

pub struct Spelled<'a> {
    table: &'a Table<'a>,
    /// The key of each column.
    keys: Vec<Option<&'static str>>,
    header: usize,
}

impl<'a> Spelled<'a> {
    /// The table under the first row that has a key out of each of the `needed` groups.
    pub fn recognise(table: &'a Table, spellings: &Spellings, needed: &[&[&str]]) -> Option<Self> {
        let key_of = |title: &String| {
            let is_dropped = || Column::titled(table.reading, title).field() == Some(Field::Drop);
            let title = fold(title);
            let is_it =
                |(key, others): &&(&str, &[&str])| fold(key) == title || others.contains(&&*title);
            spellings.iter().find(is_it).filter(|_| !is_dropped()).map(|(key, _)| *key)
        };
        let rows = table.grid.rows.iter().take(PREAMBLE_ROWS + 1).enumerate();
        rows.map(|(header, row)| Self {
            table,
            keys: row.cells.iter().map(key_of).collect(),
            header,
        })
        .find(|own| needed.iter().all(|group| group.iter().any(|key| own.column(key).is_some())))
    }

    pub fn titles(&self) -> &'a Row {
        &self.table.grid.rows[self.header]
    }

    /// Those under the header, less its repeats and any totals.
    pub fn rows(&self) -> impl Iterator<Item = &'a Row> + Clone + use<'a> {
        let titles = self.titles();
        self.body().iter().filter(move |row| row.cells != titles.cells && !holds_totals(row))
    }

    fn body(&self) -> &'a [Row] {
        &self.table.grid.rows[self.header + 1..]
    }

    fn column(&self, key: &str) -> Option<usize> {
        self.keys.iter().position(|own| *own == Some(key))
    }

    pub fn cell(&self, row: &'a Row, key: &str) -> Option<&'a str> {
        Some(row.cell(self.column(key)?)).filter(|cell| !is_blank(cell))
    }

    /// How the table writes the numbers under these keys.
    pub fn notation(&self, keys: &[&str]) -> Result<Notation> {
        self.table.notation(self.rows().flat_map(|row| {
            keys.iter().filter_map(move |key| Some((self.cell(row, key)?, row.place)))
        }))
    }

    /// Reports what is not read. An unknown column that `matters`, or that has numbers, is refused.
    pub fn account(&self, spellings: &Spellings, matters: &[&str]) -> Result<()> {
        let (reading, titles) = (self.table.reading, self.titles());
        let above: Vec<_> = self.table.grid.rows[..self.header]
            .iter()
            .filter_map(|row| row.filled().next())
            .map(|(_, cell)| cell)
            .collect();
        let has_unit = |row: &&Row| row.filled().any(|(_, cell)| Unit::parse_alone(cell).is_some());
        if let Some(row) = self.table.grid.rows[..self.header].iter().find(has_unit) {
            let fault = reading.fault(row.place, "units above this table's header are not read");
            return Err(fault.hint("put each in its cells, as in `0.4 Tb/s`").into());
        }
        if self.body().iter().any(holds_totals) {
            reading.report("dropped the totals");
        }
        reading.report_dropped("rows above the header,", &above, "");
        self.table.refuse_wider(self.rows(), self.keys.len())?;
        self.table.refuse_flaws(self.rows(), |column| self.keys[column].is_some())?;

        let rows: Vec<_> = self.rows().collect();
        let mut unknown = Columns { all: Vec::new(), place: titles.place };
        for (at, title) in titles.cells.iter().enumerate() {
            if let Some(key) = self.keys[at] {
                if self.column(key) != Some(at) {
                    return Err(reading
                        .fault(titles.place, format!("two columns give `{key}`"))
                        .into());
                }
                continue;
            }
            let title = if title.is_empty() { &(at + 1).to_string() } else { title };
            let mut cells =
                rows.iter().map(|row| row.cell(at)).filter(|cell| !is_blank(cell)).peekable();
            let (is_filled, column) = (cells.peek().is_some(), Column::titled(reading, title));
            let is_remark =
                mentions(title, &["note", "notes", "comment", "comments", "description"])
                    || fold(title) == "id";
            if column.field() == Some(Field::Drop) {
                unknown.all.push(column);
            } else if is_filled && !is_remark && (mentions(title, matters) || cells.any(is_amount))
            {
                let keys: Vec<_> = spellings.iter().map(|(key, _)| *key).collect();
                let hint = format!(
                    "call it one of {}, or leave it out with {}",
                    keys.join(", "),
                    column_flag(Field::Drop, title)
                );
                let message =
                    format!("this column is not known, and may change the plan: `{title}`");
                return Err(reading.fault(titles.place, message).hint(hint).into());
            } else if is_filled {
                unknown.all.push(Column::new(title, None));
            }
        }
        unknown.acknowledge_flags(reading);
        let dropped = unknown.all.iter().filter(|column| column.field().is_none());
        reading.report_dropped(
            "columns",
            &dropped.map(|column| &*column.title).collect::<Vec<_>>(),
            "",
        );
        Ok(())
    }
}

fn holds_totals(row: &Row) -> bool {
    row.filled().next().is_some_and(|(_, label)| is_total(label))
}

/// A number as a spec writes it, or the text if it is none.
pub fn plain(cell: &str, notation: &Notation) -> String {
    notation.read(cell).map_or(cell.to_owned(), |number| number.to_string())
}
