//! SNDlib's XML format, which holds what its native one does.

use roxmltree::Node as Element;

use super::graph::{Graph, Node, Traffic};
use super::xml::{Xml, child, children, text_of};
use crate::convert::opposites::Convention;
use crate::convert::record::Link;
use crate::convert::units::{Dimension, Unit};
use crate::error::Result;
use crate::instance::Position;

const ENDS: [&str; 2] = ["source", "target"];

pub fn read(xml: Xml, root: Element) -> Result<Graph> {
    let mut graph = Graph::new(xml.place(root));
    graph.convention = Convention::Unstated;
    let structures = within(&[root], "networkStructure");
    xml.account("parts", &[root], &["version", "meta", "networkStructure", "demands"]);
    xml.account("parts", &structures, &["nodes", "links"]);

    let metas = within(&[root], "meta");
    for unit in within(&metas, "unit").into_iter().map(text_of).filter(|unit| !unit.is_empty()) {
        match Unit::parse(&unit, Dimension::Traffic) {
            Some(unit) => graph.units.push(unit),
            None => xml.reading.report(format!("dropped the unknown unit `{unit}`")),
        }
    }
    xml.account("parts of `<meta>`", &metas, &["unit"]);

    let node_lists = within(&structures, "nodes");
    let is_drawing = node_lists.iter().any(|list| {
        list.attribute("coordinatesType").is_some_and(|kind| kind.eq_ignore_ascii_case("pixel"))
    });
    if is_drawing {
        xml.reading.report("dropped the coordinates, which are pixels");
    }
    let nodes = items(xml, &node_lists, "node", &["id", "coordinates"]);
    for node in nodes {
        let position = match child(node, "coordinates").filter(|_| !is_drawing) {
            Some(at) => Some(Position { lon: xml.number(at, "x")?, lat: xml.number(at, "y")? }),
            None => None,
        };
        let (key, place) = (xml.value(node, "id")?, xml.place(node));
        graph.nodes.push(Node { key, label: None, position, place });
    }

    for link in items(xml, &within(&structures, "links"), "link", &["id", "source", "target"]) {
        let id = link.attribute("id").map(str::to_owned);
        graph.links.push(Link { id, ..Link::new(xml.ends(link, ENDS)?, xml.place(link)) });
    }

    let used = ["id", "source", "target", "demandValue"];
    let traffic =
        items(xml, &within(&[root], "demands"), "demand", &used).into_iter().map(|demand| {
            Ok(Traffic {
                id: demand.attribute("id").map(str::to_owned),
                ends: xml.ends(demand, ENDS)?,
                value: xml.number(demand, "demandValue")?,
                place: xml.place(demand),
            })
        });
    graph.add_traffic(xml.reading, traffic.collect::<Result<_>>()?);
    Ok(graph)
}

fn within<'a, 'x>(parents: &[Element<'a, 'x>], tag: &str) -> Vec<Element<'a, 'x>> {
    parents.iter().flat_map(|parent| children(*parent, tag)).collect()
}

/// The items of these lists, once all but their `used` parts are reported as dropped.
fn items<'a, 'x>(
    xml: Xml,
    lists: &[Element<'a, 'x>],
    tag: &str,
    used: &[&str],
) -> Vec<Element<'a, 'x>> {
    let items = within(lists, tag);
    xml.account(&format!("parts of `<{tag}s>`"), lists, &[tag, "coordinatesType"]);
    xml.account(&format!("{tag} keys"), &items, used);
    items
}
