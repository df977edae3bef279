use roxmltree::Document;

use super::Source;
use crate::error::Diagnostic;
use crate::limits;

/// Parses XML with no DTD, so with no entities to expand.
pub fn parse_xml(source: &Source) -> Result<Document<'_>, Diagnostic> {
    // The parser recurses into each element.
    let mut depth = 0usize;
    for (at, _) in source.text.match_indices('<') {
        let rest = &source.text[at + 1..];
        let tag = &rest[..rest.find(['<', '>']).unwrap_or(rest.len())];
        match tag.bytes().next() {
            Some(b'/') => depth = depth.saturating_sub(1),
            Some(b'?' | b'!') => {}
            _ => depth += usize::from(!tag.ends_with('/')),
        }
        if depth > limits::NESTING {
            return Err(source.fault(
                at..at + 1,
                format!("nesting is deeper than the limit of {} levels", limits::NESTING),
            ));
        }
    }
    Document::parse(&source.text).map_err(|error| {
        let at = match error {
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                source.text.len()
            }
            _ => source.offset_at(error.pos().row as usize, error.pos().col as usize),
        };
        source.fault(at..at, format!("the XML is cut off or damaged: {error}"))
    })
}
