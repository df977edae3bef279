//! YAML, and so JSON, to a [`Tree`]. The only module that reads YAML.
//!
//! It takes serde-saphyr's events rather than deserialising: serde stops at the first fault, and
//! would turn the name `007` into a number.

use std::collections::HashMap;

use serde_saphyr::granit_parser::{Event, Parser, ScalarStyle, ScanError, Span, StrInput};

use super::tree::{Entry, Place, Tree, Value};
use crate::error::{Diagnostic, Result};
use crate::files::Source;
use crate::limits;

pub fn parse(source: &Source, file: u32) -> Result<Tree> {
    let mut builder = Builder {
        source,
        file,
        events: Parser::new_from_str(&source.text),
        anchors: HashMap::new(),
        values: 0,
        aliased: 0,
    };
    let mut document: Option<Tree> = None;
    loop {
        let (event, place) = builder.next()?;
        match event {
            Event::StreamEnd { .. } => break,
            Event::StreamStart { .. } | Event::DocumentStart { .. } | Event::DocumentEnd { .. } => {
            }
            event => {
                let tree = builder.value(event, place, 0)?;
                if !tree.is_null() && document.replace(tree).is_some() {
                    let fault = builder.fault(place, "the file holds a second YAML document");
                    return Err(fault.hint("remove the `---`, or split the file").into());
                }
            }
        }
    }
    Ok(document.unwrap_or(Tree { value: Value::Empty, place: Place::new(file, 0..0) }))
}

struct Builder<'a> {
    source: &'a Source,
    file: u32,
    events: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, Anchored>,
    values: usize,
    aliased: usize,
}

struct Anchored {
    tree: Tree,
    values: usize,
    depth: usize,
}

impl<'a> Builder<'a> {
    fn fault(&self, place: Place, message: impl Into<String>) -> Diagnostic {
        self.source.fault(place.span(), message)
    }

    fn next(&mut self) -> Result<(Event<'a>, Place)> {
        loop {
            match self.events.next() {
                Some(Ok((Event::Comment { .. }, _))) => {}
                Some(Ok((event, span))) => return Ok((event, self.place(span))),
                Some(Err(error)) => return Err(self.syntax_fault(&error).into()),
                None => return Err(self.source.fault_at_end("the file ends too soon").into()),
            }
        }
    }

    fn place(&self, span: Span) -> Place {
        Place::new(self.file, span.byte_range().unwrap_or(0..0))
    }

    fn syntax_fault(&self, error: &ScanError) -> Diagnostic {
        let at = error.marker().byte_offset().unwrap_or(0);
        let fault =
            self.source.fault(at..at + 1, format!("invalid YAML or JSON: {}", error.info()));
        match fault.excerpt.as_ref().map_or("", |excerpt| &excerpt.text) {
            line if line.trim_start_matches(' ').starts_with('\t') => {
                fault.hint("indent with spaces, not tabs")
            }
            line if line.contains('\u{a0}') => fault.hint("the line holds a no-break space"),
            _ => fault,
        }
    }

    fn value(&mut self, event: Event<'a>, place: Place, depth: usize) -> Result<Tree> {
        let before = self.values;
        self.values += 1;
        self.check_limits(place, depth)?;
        let (value, anchor) = match event {
            Event::Scalar { value, style, anchor_id, .. } => {
                (scalar(&value, style, place), anchor_id)
            }
            Event::SequenceStart { anchor_id, .. } => (self.list(depth)?, anchor_id),
            Event::MappingStart { anchor_id, .. } => (self.map(depth)?, anchor_id),
            Event::Alias { anchor_id, .. } => return self.alias(anchor_id, place, depth),
            _ => return Err(self.fault(place, "expected a value").into()),
        };
        let tree = Tree { value, place };
        if anchor != 0 {
            let values = self.values - before;
            self.aliased += values;
            self.anchors
                .insert(anchor, Anchored { tree: tree.clone(), values, depth: height(&tree) });
        }
        Ok(tree)
    }

    fn check_limits(&self, place: Place, depth: usize) -> Result<()> {
        let message = if depth > limits::NESTING {
            format!("nesting is deeper than the limit of {} levels", limits::NESTING)
        } else if self.aliased > limits::ALIASED_VALUES {
            format!("aliases copy more than the limit of {} values", limits::ALIASED_VALUES)
        } else if self.values > limits::VALUES {
            format!("the file holds more than the limit of {} values", limits::VALUES)
        } else {
            return Ok(());
        };
        Err(self.fault(place, message).into())
    }

    fn alias(&mut self, anchor: usize, place: Place, depth: usize) -> Result<Tree> {
        let Some(anchored) = self.anchors.get(&anchor) else {
            return Err(self.fault(place, "the alias stands inside its own anchor").into());
        };
        self.values += anchored.values;
        self.aliased += anchored.values;
        // A long text is one value, but is copied in full.
        self.aliased += text_bytes(&anchored.tree) / 64;
        self.check_limits(place, depth + anchored.depth)?;
        Ok(anchored.tree.clone())
    }

    fn list(&mut self, depth: usize) -> Result<Value> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd { .. }, _) => return Ok(Value::List(items)),
                (event, place) => items.push(self.value(event, place, depth + 1)?),
            }
        }
    }

    fn map(&mut self, depth: usize) -> Result<Value> {
        let (mut entries, mut merged) = (Vec::new(), Vec::new());
        loop {
            let (event, key_place) = self.next()?;
            if matches!(event, Event::MappingEnd { .. }) {
                break;
            }
            let key = self.value(event, key_place, depth + 1)?;
            let Some(key) = key.as_text() else {
                return Err(self.fault(key_place, "a key must be plain text").into());
            };
            let (event, place) = self.next()?;
            let value = self.value(event, place, depth + 1)?;
            match (key, &value.value) {
                ("<<", Value::Map(inherited)) => merged.extend_from_slice(inherited),
                ("<<", Value::List(maps)) => {
                    merged.extend(maps.iter().flat_map(Tree::entries).cloned())
                }
                _ => entries.push(Entry { key: key.into(), key_place, value }),
            }
        }
        if !merged.is_empty() {
            let mut seen: std::collections::HashSet<_> =
                entries.iter().map(|e| e.key.clone()).collect();
            entries
                .extend(merged.into_iter().filter(|entry: &Entry| seen.insert(entry.key.clone())));
        }
        entries.shrink_to_fit();
        Ok(Value::Map(entries))
    }
}

fn scalar(text: &str, style: ScalarStyle, place: Place) -> Value {
    if !matches!(style, ScalarStyle::Plain { .. }) {
        return Value::Text(text.into());
    }
    // The parser reports a missing value as `~`, with no width.
    if text.is_empty() || (text == "~" && place.end - place.start != 1) {
        return Value::Empty;
    }
    match ["~", "null", "Null", "NULL"].into_iter().find(|&word| word == text) {
        Some(word) => Value::Null(word),
        // A no-break space beside a name is invisible, and would make it another node.
        None => Value::Text(text.trim().into()),
    }
}

fn children(tree: &Tree) -> impl Iterator<Item = &Tree> {
    tree.items().iter().chain(tree.entries().iter().map(|entry| &entry.value))
}

fn height(tree: &Tree) -> usize {
    children(tree).map(|child| 1 + height(child)).max().unwrap_or(0)
}

fn text_bytes(tree: &Tree) -> usize {
    let keys: usize = tree.entries().iter().map(|entry| entry.key.len()).sum();
    keys + tree.as_text().map_or(0, str::len) + children(tree).map(text_bytes).sum::<usize>()
}
