//! NetworkX's node-link JSON, with the extras of TopoHub.

use super::graph::{Edge, Graph, Node, Traffic, attributes};
use super::{Hints, Report};
use crate::error::Result;
use crate::files::Source;
use crate::instance::Position;
use crate::spec::Tree;

fn edges(tree: &Tree) -> &[Tree] {
    tree.get("edges").or(tree.get("links")).map_or(&[], Tree::items)
}

/// A spec also has `nodes` and `links`, but its nodes have no `id` and its links no `source`.
pub fn recognises(tree: &Tree) -> bool {
    let has_ids = tree.get("nodes").and_then(|nodes| nodes.items().first()?.get("id")).is_some();
    has_ids
        && (edges(tree).first().is_some_and(|edge| edge.get("source").is_some())
            || tree.get("directed").is_some())
}

pub fn read(source: &Source, tree: &Tree, hints: &Hints, report: Report) -> Result<Graph> {
    let about = |key: &str| tree.get("graph")?.get(key);
    let directed = tree
        .get("directed")
        .and_then(Tree::as_text)
        .is_some_and(|word| word.eq_ignore_ascii_case("true"));
    let mut graph = Graph {
        name: about("name").and_then(Tree::as_text).map(str::to_owned),
        place: tree.place,
        ..Graph::default()
    };
    for item in tree.get("nodes").map_or(&[][..], Tree::items) {
        let mut node = Node::from_attributes(source, item.place, &attributes(item))?;
        if let Some([lon, lat]) = item.get("pos").map(Tree::items) {
            node.position = node
                .position
                .or(lon.as_number().zip(lat.as_number()).map(|(lon, lat)| Position { lon, lat }));
        }
        graph.nodes.push(node);
    }
    for item in edges(tree) {
        graph.edges.push(Edge::from_attributes(source, item.place, &attributes(item), directed)?);
    }

    let matrix = about("demands").map_or(&[][..], Tree::entries);
    if !matrix.is_empty() && !hints.gives_unit() {
        report("dropped the traffic matrix, which has no unit; --per-slot AMOUNT or --unit gbps keeps it".into());
        return Ok(graph);
    }
    for (from, to) in
        matrix.iter().flat_map(|row| row.value.entries().iter().map(move |cell| (row, cell)))
    {
        let place = to.value.place;
        let value = to
            .value
            .as_number()
            .ok_or_else(|| source.fault(place.span(), "a traffic value must be a number"))?;
        graph.demands.push(Traffic {
            id: None,
            ends: [from.key.to_string(), to.key.to_string()],
            value,
            place,
        });
    }
    Ok(graph)
}
