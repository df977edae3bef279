//! GML, as the Topology Zoo and NetworkX write it: nested `key value` lists in square brackets.

use super::graph::{Edge, Graph, Node, attribute, attributes};
use crate::error::Result;
use crate::files::Source;
use crate::limits;
use crate::spec::{Entry, Place, Tree, Value};

pub fn read(source: &Source, file: u32) -> Result<Graph> {
    let root = Parser { source, file, rest: &source.text }.list(0)?;
    let Some(tree) = root.iter().find(|entry| &*entry.key == "graph").map(|entry| &entry.value)
    else {
        return Err(source.fault(0..0, "the GML file has no `graph [`").into());
    };
    let own = attributes(tree);
    let directed = attribute(&own, &["directed"]) == Some("1");
    let mut graph = Graph {
        name: attribute(&own, &["label", "name"]).map(str::to_owned),
        place: tree.place,
        ..Graph::default()
    };
    for Entry { key, key_place, value } in tree.entries() {
        match &**key {
            "node" => {
                graph.nodes.push(Node::from_attributes(source, *key_place, &attributes(value))?)
            }
            "edge" => graph.edges.push(Edge::from_attributes(
                source,
                *key_place,
                &attributes(value),
                directed,
            )?),
            _ => {}
        }
    }
    Ok(graph)
}

struct Parser<'a> {
    source: &'a Source,
    file: u32,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    /// A bracket, a word, or a string with its quotes.
    fn token(&mut self) -> Result<Option<(&'a str, Place)>> {
        self.rest = self.rest.trim_start();
        while self.rest.starts_with('#') {
            self.rest = self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..].trim_start();
        }
        let at = self.source.text.len() - self.rest.len();
        let length = match self.rest.chars().next() {
            None => return Ok(None),
            Some('[' | ']') => 1,
            Some('"') => {
                self.rest[1..]
                    .find('"')
                    .ok_or_else(|| self.source.fault(at..at + 1, "this string is never closed"))?
                    + 2
            }
            Some(_) => self
                .rest
                .find(|c: char| c.is_whitespace() || "[]".contains(c))
                .unwrap_or(self.rest.len()),
        };
        let token;
        (token, self.rest) = self.rest.split_at(length);
        Ok(Some((token, Place::new(self.file, at..at + length))))
    }

    fn list(&mut self, depth: usize) -> Result<Vec<Entry>> {
        let source = self.source;
        let cut_off = || source.fault_at_end("the GML file is cut off: a `[` is never closed");
        let mut entries = Vec::new();
        loop {
            let (key, key_place) = match self.token()? {
                None if depth > 0 => return Err(cut_off().into()),
                None => return Ok(entries),
                Some(("]", _)) if depth > 0 => return Ok(entries),
                Some(("[" | "]", place)) => {
                    return Err(source.fault(place.span(), "expected a key, not a bracket").into());
                }
                Some(key) => key,
            };
            let value = match self.token()?.ok_or_else(cut_off)? {
                ("[", place) if depth == limits::NESTING => {
                    return Err(source
                        .fault(
                            place.span(),
                            format!("nesting is deeper than the limit of {depth} levels"),
                        )
                        .into());
                }
                ("[", place) => Tree { value: Value::Map(self.list(depth + 1)?), place },
                ("]", place) => {
                    return Err(source.fault(place.span(), format!("`{key}` has no value")).into());
                }
                (text, place) => {
                    Tree::text(html_escape::decode_html_entities(text.trim_matches('"')), place)
                }
            };
            entries.push(Entry { key: key.into(), key_place, value });
        }
    }
}
