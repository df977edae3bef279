//! The flags for reading tables and topologies.

use crate::api::input::{parse_amount, parse_column, parse_missing_km, parse_table};
use crate::convert::{Decimal, Field, Hints, MissingKm, Opposites, TableKind, Unit};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading tables and topologies")]
pub struct HintArgs {
    /// What a file's table, or a sheet, holds, where its header does not say
    #[arg(long, value_name = "FILE=KIND", value_parser = parse_table)]
    table: Vec<(String, TableKind)>,
    /// Which header, position or key holds a field, such as slots=Bandwidth or km=3; drop=HEADER leaves one out
    #[arg(long, value_name = "FIELD=HEADER", value_parser = parse_column)]
    column: Vec<(Field, String)>,
    /// The decimal mark, where a table's numbers could be read both ways
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// The unit of traffic values, or of lengths, that name none; may be given once for each
    #[arg(long, value_name = "UNIT")]
    unit: Vec<Unit>,
    /// How much of a traffic value one slot carries: slots = ceil(value / AMOUNT)
    #[arg(long, value_name = "AMOUNT", value_parser = parse_amount)]
    per_slot: Option<f64>,
    /// What it means when a file lists a link in both directions
    #[arg(long, value_name = "MEANING")]
    opposite_links: Option<Opposites>,
    /// The length of a topology's links that have none and lack coordinates: a number, or `median`
    #[arg(long, value_name = "KM", value_parser = parse_missing_km)]
    missing_km: Option<MissingKm>,
}

impl HintArgs {
    pub fn hints(&self) -> Hints {
        let Self { table, column, decimal, unit, per_slot, opposite_links, missing_km } =
            self.clone();
        Hints { table, column, decimal, unit, per_slot, opposite_links, missing_km }
    }
}
