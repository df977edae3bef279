use serde::Serialize;

use super::{Column, Kind, Name, Row, Sink};

/// How large an integer program is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// Constraints.
    pub rows: u64,
    /// Variables of all kinds.
    pub columns: u64,
    /// Binary variables.
    pub binaries: u64,
    /// General integers; binaries are not counted again.
    pub integers: u64,
    /// Coefficients in the rows.
    pub nonzeros: u64,
    /// Rows by the stem of their names.
    #[serde(skip)]
    pub(crate) families: Vec<(String, u64)>,
}

impl Size {
    pub(crate) fn add_rows(&mut self, family: &str, rows: u64) {
        self.rows += rows;
        match self.families.iter_mut().rfind(|(known, _)| known == family) {
            Some((_, count)) => *count += rows,
            None => self.families.push((family.to_owned(), rows)),
        }
    }

    pub(crate) fn add_column(&mut self, kind: Kind) {
        self.columns += 1;
        self.binaries += u64::from(kind == Kind::Binary);
        self.integers += u64::from(kind == Kind::Integer);
    }
}

impl Sink for Size {
    fn column(&mut self, _name: Name, column: Column) {
        self.add_column(column.kind);
    }

    fn row(&mut self, row: &Row) {
        self.add_rows(row.name.0, 1);
        self.nonzeros += row.terms.iter().filter(|term| term.0 != 0.0).count() as u64;
    }
}
