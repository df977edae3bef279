//! A solver-neutral mixed-integer model. It knows nothing of optics.
//!
//! A model is never held in memory: it [emits](Milp::emit) its columns and rows into a [`Sink`],
//! which writes, counts or checks them as they pass. The objective is to minimise the first column.

mod builder;
mod check;
mod columns;
mod name;
mod size;

pub use builder::Builder;
pub use check::{Violation, first_violation, row_activities};
pub use columns::Columns;
pub use name::{Name, Names, Part, push_number};
pub use size::Size;

/// A column's number, in order of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Var(pub u32);

impl Var {
    pub const OBJECTIVE: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub type Term = (f64, Var);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Continuous,
    Integer,
    Binary,
}

#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub kind: Kind,
    pub bounds: Bounds,
    /// Its value in the MIP start, if the model has one.
    pub start: u32,
}

/// No column is negative, and a binary's bounds are its kind's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bounds {
    Default,
    AtMost(u32),
    Fixed(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    AtLeast,
    Equal,
}

/// At least one term, and no column twice.
pub struct Row<'a> {
    pub name: Name<'a>,
    pub terms: &'a [Term],
    pub sense: Sense,
    pub rhs: f64,
}

pub trait Sink {
    /// Called before any row that uses the column.
    fn column(&mut self, _name: Name, _column: Column) {}

    fn row(&mut self, _row: &Row) {}

    /// Lets the model stop early, as after a write error.
    fn has_failed(&self) -> bool {
        false
    }
}

pub trait Milp {
    /// Gives the same columns and rows on every call.
    fn emit(&self, sink: &mut dyn Sink);

    fn for_each_row(&self, visit: &mut dyn FnMut(&Row)) {
        struct Rows<'a>(&'a mut dyn FnMut(&Row));
        impl Sink for Rows<'_> {
            fn row(&mut self, row: &Row) {
                self.0(row);
            }
        }
        self.emit(&mut Rows(visit));
    }
}

impl Column {
    pub fn new(kind: Kind, start: u32) -> Self {
        Self { kind, bounds: Bounds::Default, start }
    }

    pub fn range(&self) -> (u32, Option<u32>) {
        match self.bounds {
            Bounds::Default => (0, (self.kind == Kind::Binary).then_some(1)),
            Bounds::AtMost(upper) => (0, Some(upper)),
            Bounds::Fixed(value) => (value, Some(value)),
        }
    }
}

impl Sense {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
            Self::Equal => "=",
        }
    }
}
