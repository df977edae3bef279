//! GraphML, where `<key>` elements name the `<data>` of nodes and edges.

use std::collections::HashMap;

use super::graph::{Edge, Graph, Node, attribute};
use crate::error::Result;
use crate::files::{self, Source};
use crate::spec::Place;

pub fn read(source: &Source, file: u32) -> Result<Graph> {
    let document = files::parse_xml(source)?;
    let named = |tag: &'static str| {
        document.descendants().filter(move |element| element.tag_name().name() == tag)
    };
    let Some(root) = named("graph").next() else {
        return Err(source
            .fault(0..0, "this XML file is not GraphML: it has no `<graph>`")
            .hint("for SNDlib, use its native format")
            .into());
    };
    let keys: HashMap<_, _> = named("key")
        .filter_map(|key| Some((key.attribute("id")?, key.attribute("attr.name")?)))
        .collect();
    let place = |element: roxmltree::Node| Place::new(file, element.range());

    let name = attribute(&attributes(root, &keys), &["label", "name"]).map(str::to_owned);
    let mut graph = Graph { name, place: place(root), ..Graph::default() };
    for node in named("node") {
        graph.nodes.push(Node::from_attributes(source, place(node), &attributes(node, &keys))?);
    }
    for edge in named("edge") {
        let directed = edge
            .attribute("directed")
            .map_or(root.attribute("edgedefault") == Some("directed"), |word| word == "true");
        graph.edges.push(Edge::from_attributes(
            source,
            place(edge),
            &attributes(edge, &keys),
            directed,
        )?);
    }
    graph.dropped.extend(named("hyperedge").next().map(|_| "the hyperedges".into()));
    Ok(graph)
}

/// An element's own attributes come first, so that a `<data>` called `id` does not hide its id.
fn attributes<'a>(
    element: roxmltree::Node<'a, '_>,
    keys: &HashMap<&str, &'a str>,
) -> Vec<(&'a str, &'a str)> {
    let data = element.children().filter_map(|data| {
        let key = data.attribute("key")?;
        Some((keys.get(key).copied().unwrap_or(key), data.text()?))
    });
    element
        .attributes()
        .map(|attribute| (attribute.name(), attribute.value()))
        .chain(data)
        .collect()
}
