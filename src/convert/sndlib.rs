//! SNDlib's native format: sections of one-line records such as `L1 ( A B ) 0.0 ...`.

use super::graph::{Edge, Graph, Node, Traffic, earlier_opposites};
use crate::error::Result;
use crate::files::Source;
use crate::instance::Position;
use crate::spec::Place;

pub fn read(source: &Source, file: u32) -> Result<Graph> {
    let mut graph = Graph { place: Place::new(file, 0..0), ..Graph::default() };
    graph.name =
        source.lines().find_map(|line| line.text.strip_prefix("# network ")).map(str::to_owned);
    let (mut section, mut depth, mut has_paths) = (String::new(), 0usize, false);
    for line in source.lines().filter(|line| !line.text.starts_with(['#', '?'])) {
        let spaced =
            line.text.split('#').next().unwrap_or_default().replace('(', " ( ").replace(')', " ) ");
        let words: Vec<_> = spaced.split_whitespace().collect();
        let place = Place::new(file, line.span());
        let expected = |shape: &str| source.fault(line.span(), format!("expected {shape}"));
        let number = |word: &str| {
            word.parse()
                .ok()
                .filter(|n: &f64| n.is_finite())
                .ok_or_else(|| expected(&format!("a number, not `{word}`")))
        };
        match (depth, section.as_str(), &words[..]) {
            (0, _, [name, "("] | [name, "(", ")"]) => section = (*name).to_owned(),
            (0, ..) => return Err(expected("a section, such as `NODES (`").into()),
            (1, _, [")"]) => {}
            (_, "NODES", [name] | [name, "(", ")"]) => {
                graph.nodes.push(Node { key: (*name).into(), label: None, position: None, place })
            }
            (_, "NODES", [name, "(", lon, lat, ")"]) => {
                let position = Some(Position { lon: number(lon)?, lat: number(lat)? });
                graph.nodes.push(Node { key: (*name).into(), label: None, position, place });
            }
            (_, "NODES", _) => {
                return Err(expected("a node, as `name ( longitude latitude )`").into());
            }
            (_, "LINKS", [id, "(", from, to, ")", ..]) => {
                graph.edges.push(Edge {
                    id: Some((*id).into()),
                    ends: [(*from).into(), (*to).into()],
                    km: None,
                    directed: false,
                    place,
                });
            }
            (_, "LINKS", _) => return Err(expected("a link, as `id ( source target ) ...`").into()),
            (_, "DEMANDS", [id, "(", from, to, ")", _, value, rest @ ..]) => {
                has_paths |= rest.first().is_some_and(|limit| *limit != "UNLIMITED");
                graph.demands.push(Traffic {
                    id: Some((*id).into()),
                    ends: [(*from).into(), (*to).into()],
                    value: number(value)?,
                    place,
                });
            }
            (_, "DEMANDS", _) => {
                return Err(expected("a demand, as `id ( source target ) unit value limit`").into());
            }
            (_, name, _) => has_paths |= name == "ADMISSIBLE_PATHS",
        }
        let count = |bracket: &str| words.iter().filter(|&&word| word == bracket).count();
        depth =
            (depth + count("(")).checked_sub(count(")")).ok_or_else(|| expected("fewer `)`"))?;
    }
    if depth > 0 {
        return Err(source.fault_at_end(format!("the file is cut off inside `{section}`")).into());
    }

    // The format does not say whether links have a direction. Where every one has an opposite, they do.
    let partners = earlier_opposites(
        graph.edges.iter().map(|edge| Some(edge.ends.each_ref().map(String::as_str))),
    );
    let directed = 2 * partners.iter().flatten().count() == graph.edges.len();
    graph.edges.iter_mut().for_each(|edge| edge.directed = directed);
    graph.dropped.push("the links' capacities and costs".into());
    graph.dropped.extend(has_paths.then(|| "the admissible paths and hop limits".into()));
    Ok(graph)
}
