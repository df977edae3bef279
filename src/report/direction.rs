//! Keeps a name's direction of writing from reaching the text around it.

use crate::error::printable;

const FIRST_STRONG_ISOLATE: char = '\u{2068}';
const POP_ISOLATE: char = '\u{2069}';

/// A name that is safe to join to other text. Most names come back as they are.
pub fn isolated(name: &str) -> String {
    if !name.chars().any(affects_direction) {
        return name.to_owned();
    }
    // The name's own isolates, or the end of a paragraph, could close ours early.
    let inside = printable(name).replace(|c| matches!(c, '\u{2066}'..='\u{2069}' | '\u{2029}'), "");
    format!("{FIRST_STRONG_ISOLATE}{inside}{POP_ISOLATE}")
}

/// For a terminal, where isolates may not be understood: the controls of direction as escapes.
pub fn spelled_out(text: &str) -> String {
    let shown = |c: char| {
        if is_control_of_direction(c) { c.escape_unicode().to_string() } else { c.into() }
    };
    text.chars().map(shown).collect()
}

fn is_control_of_direction(c: char) -> bool {
    matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Unicode's controls of direction, and its blocks of right-to-left scripts.
fn affects_direction(c: char) -> bool {
    is_control_of_direction(c)
        || matches!(c,
        '\u{200f}' | '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}'
        | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}
