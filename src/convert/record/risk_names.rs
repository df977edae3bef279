//! The names in a cell of risk groups.

use super::words::{has_paired_brackets, is_blank, is_no, unbracketed, unquoted};
use super::{Cell, MAP_TEXT};
use crate::spec::{Tree, Value};

pub const SEPARATORS: [char; 4] = ['\n', ';', '|', ','];
/// What programs write for an empty cell or item.
const NOTHING: [&str; 6] = ["nan", "null", "none", "false", "set()", "frozenset()"];

/// An item of the file's own list is one name, whatever it holds. Text is split.
pub fn names_in(cell: Cell<'_>) -> Vec<&str> {
    let mut names: Vec<_> = match cell.items {
        Some(items) => items.iter().filter_map(Tree::as_text).map(without_last_separator).collect(),
        None => pieces(cell.text).into_iter().map(unquoted).collect(),
    };
    // In a list, `NO` is no answer to a question, and may be Norway.
    let is_list = cell.items.is_some() || cell.text.contains(SEPARATORS);
    names.retain(|name| {
        let is_nothing = is_blank(name) || NOTHING.contains(&name.to_lowercase().as_str());
        !is_nothing && (is_list || !is_no(name))
    });
    names
}

/// Whether it holds a map, or a list within its list, which may be one group or several.
pub fn is_nested(cell: Cell) -> bool {
    if let Some(items) = cell.items {
        return items.iter().any(|item| matches!(item.value, Value::List(_) | Value::Map(_)));
    }
    let (text, pieces) = (cell.text, pieces(cell.text));
    let (has_brackets, is_paired) = (unbracketed(text) != text, has_paired_brackets(text));
    let is_map_entry = |piece: &str| text.starts_with('{') && piece.contains(':');
    let is_inner = |piece: &&str| {
        let is_cut = is_paired && !has_paired_brackets(piece);
        let is_call = piece.contains("([") || piece.contains("({");
        is_cut || is_call || (has_brackets && (unbracketed(piece) != *piece || is_map_entry(piece)))
    };
    text == MAP_TEXT || pieces.iter().filter(|own| quoted_start(own) != Some(own)).any(is_inner)
}

fn without_last_separator(item: &str) -> &str {
    item.trim().trim_end_matches(SEPARATORS).trim_end()
}

/// What stands between the separators, with its quotes. A separator within quotes is none.
fn pieces(text: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut rest = unbracketed(text).trim();
    while !rest.is_empty() {
        let quoted = quoted_start(rest).map_or(0, str::len);
        let end = rest[quoted..].find(SEPARATORS).map_or(rest.len(), |at| quoted + at);
        pieces.push(rest[..end].trim_end());
        rest = rest.get(end + 1..).unwrap_or_default().trim_start();
    }
    pieces
}

/// The name in quotes with which it starts, if a separator or the end follows that.
fn quoted_start(text: &str) -> Option<&str> {
    let quote = text.chars().next().filter(|first| ['\'', '"'].contains(first))?;
    let (quoted, after) = text.split_at(text[1..].find(quote)? + 2);
    let after = after.trim_start_matches(' ');
    (after.is_empty() || after.starts_with(SEPARATORS)).then_some(quoted)
}
