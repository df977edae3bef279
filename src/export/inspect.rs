//! The size of any LP or MPS file, through lp_parser_rs.

use std::path::Path;

use lp_parser_rs::model::Constraint;
use lp_parser_rs::{LpProblem, VariableKind};

use super::Syntax;
use crate::error::Result;
use crate::files::Source;
use crate::limits;
use crate::milp::{Kind, Size};

/// Other tools' files may name every row differently.
const MOST_FAMILIES: usize = 40;

pub fn size_of_file(path: &Path) -> Result<Size> {
    let source = Source::read(path, limits::DERIVED_BYTES)?;
    let is_mps = Syntax::of_file(path) == Syntax::Mps;
    let parsed =
        if is_mps { LpProblem::parse_mps(&source.text) } else { LpProblem::parse(&source.text) };
    let problem = parsed.map_err(|error| {
        // The MPS reader counts lines, and the LP reader bytes.
        let position = error.position().unwrap_or(source.text.len());
        let at = if is_mps { source.offset_at(position, 1) } else { position };
        let reason: String =
            error.to_string().lines().next().unwrap_or_default().chars().take(200).collect();
        source.fault(
            at..at + 1,
            format!("not a valid {} file: {reason}", if is_mps { "MPS" } else { "LP" }),
        )
    })?;
    let last_word = if is_mps { "ENDATA" } else { "End" };
    if !source.lines().any(|line| line.text.eq_ignore_ascii_case(last_word)) {
        return Err(source
            .fault_at_end(format!("the file is cut off: it has no `{last_word}`"))
            .into());
    }

    let mut size = Size::default();
    for variable in problem.variables.values() {
        let is_zero_one =
            variable.bounds.lower.unwrap_or(0.0) == 0.0 && variable.bounds.upper == Some(1.0);
        let is_total = ["lambda_", "score_"]
            .iter()
            .any(|stem| problem.resolve(variable.name).starts_with(stem));
        size.add_column(match variable.kind {
            // Our integer objective may have a binary's bounds by chance.
            kind if kind.is_integer() && is_total => Kind::Integer,
            VariableKind::Binary => Kind::Binary,
            // Some writers mark a binary only by its bounds.
            kind if kind.is_integer() && is_zero_one => Kind::Binary,
            kind if kind.is_integer() => Kind::Integer,
            _ => Kind::Continuous,
        });
    }
    for constraint in problem.constraints.values() {
        if let Constraint::Standard { name, coefficients, .. } = constraint {
            let family = family(problem.resolve(*name));
            let is_listed = size.families.len() < MOST_FAMILIES
                || size.families.iter().any(|(known, _)| known == family);
            size.add_rows(if is_listed { family } else { "other" }, 1);
            size.nonzeros += coefficients.iter().filter(|term| term.value != 0.0).count() as u64;
        }
    }
    Ok(size)
}

/// `eq3_10` for `eq3_10_d1_d2`, and `c` for `c17`.
fn family(name: &str) -> &str {
    let is_numbered = |part: &str| {
        part.len() > 1
            && part.starts_with(char::is_alphabetic)
            && part.bytes().skip(1).all(|b| b.is_ascii_digit())
    };
    let mut stem = name;
    while let Some((head, _)) = stem.rsplit_once('_').filter(|(_, part)| is_numbered(part)) {
        stem = head;
    }
    if stem == name { name.trim_end_matches(|c: char| !c.is_alphabetic()) } else { stem }
}
