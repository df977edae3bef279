//! The sections of a free MPS file, in the subset that all solvers read alike.

use super::stream::Stream;
use crate::milp::{Bounds, Columns, Kind, Milp, Names, Sense, Var};

pub fn write_rows(milp: &dyn Milp, out: &mut Stream) {
    milp.for_each_row(&mut |row| {
        out.push(match row.sense {
            Sense::AtMost => b" L ",
            Sense::AtLeast => b" G ",
            Sense::Equal => b" E ",
        });
        row.name.push_to(&mut out.buffer);
        out.end_line();
    });
}

pub fn write_rhs(milp: &dyn Milp, out: &mut Stream) {
    milp.for_each_row(&mut |row| {
        if row.rhs != 0.0 {
            row.name.push_to(&mut out.push(b" RHS ").buffer);
            out.push(b" ").number(row.rhs).end_line();
        }
    });
}

/// MPS lists the matrix by column, so this is the one section that is held in memory.
pub fn write_columns(milp: &dyn Milp, columns: &Columns, objective: &str, out: &mut Stream) {
    let mut ends = vec![0usize; columns.len()];
    milp.for_each_row(&mut |row| row.terms.iter().for_each(|(_, var)| ends[var.index()] += 1));
    let mut total = 0;
    for end in &mut ends {
        total += std::mem::replace(end, total);
    }
    let (mut rows, mut coefficients) = (vec![0u32; total], vec![0f64; total]);
    let (mut row_names, mut row_number) = (Names::default(), 0);
    milp.for_each_row(&mut |row| {
        for &(coefficient, var) in row.terms {
            let at = &mut ends[var.index()];
            (rows[*at], coefficients[*at]) = (row_number, coefficient);
            *at += 1;
        }
        row_names.push(row.name);
        row_number += 1;
    });

    let (mut begin, mut among_integers) = (0, false);
    let mut mark = |integer: bool, out: &mut Stream| {
        if std::mem::replace(&mut among_integers, integer) != integer {
            out.push(b" MARKER 'MARKER' ")
                .push(if integer { b"'INTORG'" } else { b"'INTEND'" })
                .end_line();
        }
    };
    for ((var, column), end) in columns.iter().zip(ends) {
        mark(column.kind != Kind::Continuous, out);
        let name = columns.name_bytes(var);
        if var == Var::OBJECTIVE {
            out.push(b" ").push(name).push(b" ").push(objective.as_bytes()).push(b" 1").end_line();
        }
        for at in begin..end {
            out.push(b" ").push(name).push(b" ").push(row_names.bytes(rows[at] as usize));
            out.push(b" ").number(coefficients[at]).end_line();
        }
        begin = end;
    }
    mark(false, out);
}

pub fn write_bounds(columns: &Columns, out: &mut Stream) {
    for (var, column) in columns.iter() {
        let name = columns.name_bytes(var);
        match (column.bounds, column.kind) {
            (Bounds::Default, Kind::Continuous) => {}
            (Bounds::Default, Kind::Binary) => out.push(b" BV BND ").push(name).end_line(),
            // With no record, every solver takes an integer for a binary.
            (Bounds::Default, Kind::Integer) => out.push(b" PL BND ").push(name).end_line(),
            (Bounds::AtMost(upper), _) => {
                out.push(b" UP BND ").push(name).push(b" ").number(upper).end_line()
            }
            (Bounds::Fixed(value), _) => {
                out.push(b" FX BND ").push(name).push(b" ").number(value).end_line()
            }
        }
    }
}
