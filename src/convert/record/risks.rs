//! A link's risk groups. Nothing else declares their names, so a misread cell would pass for a new
//! group, and a backup would share the duct unnoticed.

use std::collections::{BTreeMap, HashMap};

use super::risk_names::{SEPARATORS, is_nested, names_in};
use super::words::unbracketed;
use super::{Cell, Field, Record, Records};
use crate::convert::units::fold;
use crate::error::Result;
use crate::limits;
use crate::spec::Tree;

/// These may stand between names, or within one.
const DOUBTFUL_SEPARATORS: [char; 4] = [' ', '/', '+', '&'];
/// What says that a link may have a risk, how great it is or of what kind, but not which.
#[rustfmt::skip]
const RATINGS: [&str; 20] = [
    "yes", "y", "x", "true", "low", "medium", "moderate", "high", "severe", "critical", "aerial",
    "buried", "underground", "tbd", "tbc", "unknown", "?", "#n/a", "#ref!", "#value!",
];

/// Adds the names that are new. Past the limit, the spec's reader refuses the link anyway.
pub fn add<'a>(risks: &mut Vec<String>, names: impl Iterator<Item = &'a str>) {
    for name in names {
        if risks.len() <= limits::RISKS_PER_LINK && !risks.iter().any(|known| known == name) {
            risks.push(name.to_owned());
        }
    }
}

/// The risks of all the links: the first spelling of each, under its [`plain`] one.
pub type Spellings = BTreeMap<String, String>;

/// Case, spacing and outer brackets do not make another group.
fn plain(name: &str) -> String {
    unbracketed(name).split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// Reports the names that may be slips.
pub fn spellings(records: &Records) -> Result<Spellings> {
    let mut known = Spellings::new();
    let mut respelt = None;
    records.each(|record| {
        for name in record.cells_for(Field::Risks).flat_map(names_in) {
            let first = known.entry(plain(name)).or_insert_with(|| name.to_owned());
            if first != name {
                respelt.get_or_insert_with(|| format!("`{name}` and `{first}`"));
            }
        }
        Ok(())
    })?;
    let reading = records.reading;
    if let Some(names) = respelt {
        reading.report(format!(
            "took risks that differ in brackets, case or spacing as one, such as {names}"
        ));
    }
    let mut folded = HashMap::new();
    let mut alike =
        known.values().filter_map(|name| Some((folded.insert(fold(name), name)?, name)));
    if let Some((one, other)) = alike.next() {
        reading.report(format!("took `{one}` and `{other}` as two risk groups"));
    }
    for name in ["0", "no"].into_iter().filter_map(|word| known.get(word)) {
        reading.report(format!("took `{name}` as a risk group; an empty cell stands for none"));
    }
    if let Some(name) = known.values().find(|name| name.contains(SEPARATORS)) {
        reading.report(format!("took each item of a list as one risk group, such as `{name}`"));
    }
    Ok(known)
}

pub fn read(record: Record, known: &Spellings) -> Result<Vec<String>> {
    let mut risks = Vec::new();
    for cell in record.all_cells(Field::Risks) {
        refuse_doubt(record, cell, known)?;
        add(&mut risks, names_in(cell).into_iter().map(|name| known[&plain(name)].as_str()));
    }
    Ok(risks)
}

fn refuse_doubt(record: Record, cell: Cell, known: &Spellings) -> Result<()> {
    if is_nested(cell) {
        let hint = "name each risk group with a text or a number, in quotes if it has brackets";
        return Err(record.refuse(
            cell,
            "holds an inner list or an object, which names no risk group",
            Some(hint),
        ));
    }
    let joins_known = |item: &&str| {
        let is_marked_as_one = item.trim_end().ends_with(SEPARATORS);
        let is_known = |piece| known.contains_key(&plain(piece));
        item.contains(SEPARATORS) && !is_marked_as_one && item.split(SEPARATORS).any(is_known)
    };
    if let Some(item) = cell.items.into_iter().flatten().filter_map(Tree::as_text).find(joins_known)
    {
        let why = format!("has the item `{item}`, which may be one risk group or several");
        let hint = "give each its own item, or put `;` after a single one";
        return Err(record.refuse(cell, &why, Some(hint)));
    }
    let (names, is_list) = (names_in(cell), cell.text.contains(SEPARATORS));
    // A separator after a single name says that it is one.
    if is_list && names.len() == 1 {
        return Ok(());
    }
    for name in names {
        if RATINGS.contains(&name.to_lowercase().as_str()) {
            let why = format!("is `{name}`, which names no risk group");
            let hint = "give the links that fail together one name";
            return Err(record.refuse(cell, &why, Some(hint)));
        }
        if cell.items.is_none() && may_be_several(name, is_list, known) {
            let why = format!("is `{name}`, which may be one risk group or several");
            let hint = "put `;` between several, or after a single one";
            return Err(record.refuse(cell, &why, Some(hint)));
        }
    }
    Ok(())
}

/// A list shows how its names are told apart, so only a run of numbers is doubted there.
fn may_be_several(name: &str, is_listed: bool, known: &Spellings) -> bool {
    let pieces: Vec<_> = name.split(DOUBTFUL_SEPARATORS).filter(|own| !own.is_empty()).collect();
    let numbered = pieces.iter().filter(|piece| piece.contains(char::is_numeric)).count();
    let is_joined =
        name.contains(['+', '&']) || [" / ", " and ", "' '"].iter().any(|own| name.contains(own));
    let has_known = || pieces.iter().any(|&piece| known.contains_key(&plain(piece)));
    pieces.len() > 1
        && if is_listed {
            numbered == pieces.len()
        } else {
            is_joined || numbered > 1 || has_known()
        }
}
