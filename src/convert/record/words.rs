//! The words that people type for yes, no, protection and direction.

use super::{Cell, Field, Record};
use crate::convert::units::fold;
use crate::error::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    OneWay,
    BothWays,
}

/// What stands in a cell to show that it has no value.
pub fn is_blank(text: &str) -> bool {
    ["", "-", "--", "\u{2013}", "\u{2014}", "n/a"]
        .iter()
        .any(|mark| mark.eq_ignore_ascii_case(text))
}

pub fn yes_or_no(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "1.0" | "on" | "x" => Some(true),
        "no" | "n" | "false" | "0" | "0.0" | "off" | "none" => Some(false),
        _ => None,
    }
}

/// A word for none that is too long to be a name, as `0` and `N` may be.
pub fn is_no(text: &str) -> bool {
    ["no", "none", "false"].contains(&text.to_lowercase().as_str())
}

/// What Python and YAML put around a list.
const BRACKETS: [(char, char); 3] = [('[', ']'), ('(', ')'), ('{', '}')];

/// Without the brackets around the whole of it. `(a) or (b)` has none.
pub fn unbracketed(text: &str) -> &str {
    let within = |pair @ (open, close)| {
        text.strip_prefix(open)?.strip_suffix(close).filter(|inner| is_paired(inner, pair))
    };
    BRACKETS.into_iter().find_map(within).unwrap_or(text)
}

pub fn has_paired_brackets(text: &str) -> bool {
    BRACKETS.into_iter().all(|pair| is_paired(text, pair))
}

fn is_paired(text: &str, (open, close): (char, char)) -> bool {
    let deeper =
        |depth: usize, c| (depth + usize::from(c == open)).checked_sub(usize::from(c == close));
    text.chars().try_fold(0, deeper) == Some(0)
}

pub fn unquoted(text: &str) -> &str {
    let within = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    ['\'', '"'].into_iter().find_map(within).unwrap_or(text)
}

/// Whether a cell reads like a transponder's mode, as `16QAM`, `400ZR` and `200G-63GBd` do.
pub fn names_a_mode(text: &str) -> bool {
    let folded = fold(text);
    let after_rate = folded.trim_start_matches(|c: char| c.is_ascii_digit());
    ["qam", "psk", "gbd"].iter().any(|part| folded.contains(part))
        || (after_rate.len() < folded.len() && after_rate.starts_with(['g', 'z']))
}

/// Whether a plan is the same with this cell as without it, whatever its title means exactly.
pub fn changes_nothing(cell: Cell) -> bool {
    let is_quantity = cell.text.contains(|c: char| c.is_ascii_digit()) && cell.text != "1";
    match cell.column.field() {
        Some(Field::Count) => !is_quantity,
        Some(Field::Protection) => protection(cell.text).is_none(),
        Some(Field::Via | Field::Avoid | Field::DisjointFrom | Field::Risks) => is_no(cell.text),
        Some(Field::Condition) => {
            yes_or_no(cell.text) == Some(fold(&cell.column.title) == "include")
        }
        _ => false,
    }
}

/// The spec's word for a protection, and `None` for none. An unknown word is left as it is.
pub fn protection(text: &str) -> Option<&str> {
    let scheme = text.to_lowercase().replace("protection", "").replace([' ', '_', '-'], "");
    match scheme.as_str() {
        "unprotected" | "notprotected" | "1+0" => None,
        "dedicated" | "protected" | "1+1" | "1:1" | "dedicated1+1" | "1+1dedicated"
        | "protected1+1" | "1+1protected" | "dpp" => Some("dedicated"),
        "shared" | "sharedmesh" | "sbpp" | "spp" | "1:n" => Some("shared"),
        other => match yes_or_no(other) {
            Some(is_protected) => is_protected.then_some("dedicated"),
            None => Some(text),
        },
    }
}

/// The field that a word belongs to under any title, as `1+1` does and `yes` does not.
pub fn field_of_word(text: &str) -> Option<Field> {
    match text.to_lowercase().replace([' ', '_', '-'], "").as_str() {
        "1+1" | "1+0" | "protected" | "unprotected" | "sbpp" | "protected1+1" | "1+1protected"
        | "dedicated1+1" | "1+1dedicated" => Some(Field::Protection),
        "oneway" | "twoway" | "unidirectional" | "bidirectional" => Some(Field::Direction),
        _ => None,
    }
}

/// The side of a site that a fibre leaves by, which says nothing of one way or both.
#[rustfmt::skip]
const BEARINGS: [&str; 12] = [
    "north", "south", "east", "west", "n", "s", "e", "w", "northbound", "southbound", "eastbound", "westbound",
];

/// The direction that a record states, with the cell that states it.
pub fn direction(record: Record<'_>) -> Result<Option<(Direction, Cell<'_>)>> {
    let mut stated: Option<(Direction, Cell)> = None;
    let fields = [Field::Direction, Field::BothWays, Field::OneWay];
    for cell in fields.into_iter().filter_map(|field| record.cell(field)) {
        let title = &cell.column.title;
        if cell.column.field() == Some(Field::Direction)
            && BEARINGS.contains(&fold(cell.text).as_str())
        {
            record.reading().report_once(format!("dropped the compass points under `{title}`"));
            continue;
        }
        let direction = direction_in(record, cell)?;
        let (first, other) = *stated.get_or_insert((direction, cell));
        if first != direction {
            return Err(record.refuse(
                cell,
                &format!("contradicts `{}`", other.column.title),
                None,
            ));
        }
    }
    Ok(stated)
}

fn direction_in(record: Record, cell: Cell) -> Result<Direction> {
    Ok(match (fold(cell.text).as_str(), cell.column.field(), yes_or_no(cell.text)) {
        ("oneway" | "uni" | "unidirectional" | "simplex" | "directed" | "forward", ..) => {
            Direction::OneWay
        }
        (
            "both" | "bothways" | "twoway" | "bi" | "bidir" | "bidirectional" | "duplex" | "full"
            | "fullduplex" | "undirected",
            ..,
        ) => Direction::BothWays,
        (_, Some(Field::OneWay), Some(true)) | (_, Some(Field::BothWays), Some(false)) => {
            Direction::OneWay
        }
        (_, Some(Field::OneWay), Some(false)) | (_, Some(Field::BothWays), Some(true)) => {
            Direction::BothWays
        }
        _ => {
            let why = format!("is `{}`, which is no known direction", cell.text);
            return Err(record.refuse(cell, &why, Some("write `one-way` or `both`")));
        }
    })
}
