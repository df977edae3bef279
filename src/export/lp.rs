//! The sections of a CPLEX LP file, in the subset that all solvers read alike: spaces between all
//! tokens, one sign a term, no constant on the left, and short lines.

use super::stream::Stream;
use crate::milp::{Bounds, Columns, Kind, Milp, Row, Sink};

/// A line is broken once it is this long; one more term keeps it under 255.
const WRAP_AFTER: usize = 160;

pub fn write_rows(milp: &dyn Milp, columns: &Columns, out: &mut Stream) {
    milp.emit(&mut RowWriter { columns, out });
}

struct RowWriter<'a, 'b> {
    columns: &'a Columns,
    out: &'a mut Stream<'b>,
}

impl Sink for RowWriter<'_, '_> {
    fn row(&mut self, row: &Row) {
        let out = &mut *self.out;
        let mut line_start = out.buffer.len();
        row.name.push_to(&mut out.push(b" ").buffer);
        out.push(b":");
        for (position, &(coefficient, var)) in row.terms.iter().enumerate() {
            if out.buffer.len() - line_start > WRAP_AFTER {
                line_start = out.push(b"\n ").buffer.len();
            }
            match (coefficient < 0.0, position) {
                (true, _) => out.push(b" - "),
                (false, 0) => out.push(b" "),
                (false, _) => out.push(b" + "),
            };
            if coefficient.abs() != 1.0 {
                out.number(coefficient.abs()).push(b" ");
            }
            out.push(self.columns.name_bytes(var));
        }
        out.push(b" ").push(row.sense.symbol().as_bytes()).push(b" ").number(row.rhs).end_line();
    }

    fn has_failed(&self) -> bool {
        self.out.has_failed()
    }
}

pub fn write_bounds(columns: &Columns, out: &mut Stream) {
    for (var, column) in columns.iter() {
        let name = columns.name_bytes(var);
        match column.bounds {
            Bounds::Default => {}
            Bounds::AtMost(upper) => {
                out.push(b" 0 <= ").push(name).push(b" <= ").number(upper).end_line()
            }
            Bounds::Fixed(value) => out.push(b" ").push(name).push(b" = ").number(value).end_line(),
        }
    }
}

pub fn write_names(columns: &Columns, kind: Kind, out: &mut Stream) {
    for (var, _) in columns.iter().filter(|(_, column)| column.kind == kind) {
        out.push(b" ").push(columns.name_bytes(var)).end_line();
    }
}
