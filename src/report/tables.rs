//! The rows of the page's tables.

use serde_json::{Value, json};

use super::direction::isolated;
use super::sharing;
use super::text;
use super::view::{Drawn, View};
use crate::error::counted;
use crate::instance::{FibreId, Traffic};
use crate::routing::Obstacle;

const MOST_PARTNERS_NAMED: usize = 3;

/// The columns of standard output's table, with those that need the spec. The route stays last.
pub fn lightpaths(view: &View) -> Value {
    let (demands, network) = (&view.instance.demands, &view.instance.network);
    let partners = sharing::partners(view);
    let mut table: Vec<_> = text::rows(view.plan).iter().map(|row| all_isolated(row)).collect();
    for (row, drawn) in table[1..].iter_mut().zip(&view.paths) {
        row.pop();
        let mark = if view.regenerator_before(drawn).is_some() { "◆ " } else { "" };
        row.push(format!("{mark}{}", all_isolated(&drawn.path.route).join(" > ")));
    }

    let rates = view.paths.iter().map(|drawn| match demands[drawn.demand].traffic {
        Traffic::Slots(_) => None,
        traffic => Some(rate(traffic)),
    });
    insert_column(&mut table, "demand", "rate", rates.collect());
    let margins = view.paths.iter().map(|drawn| spare_reach(view, drawn));
    insert_column(&mut table, "km", "margin km", margins.collect());
    let sharers = partners.iter().map(|partners| some_names(view, partners));
    insert_column(&mut table, "slots", "shared with", sharers.collect());

    let rows =
        view.paths.iter().zip(&partners).zip(&table[1..]).map(|((drawn, partners), cells)| {
            json!({
                "demand": drawn.demand,
                "role": drawn.path.role().name(),
                "links": spaced(drawn.hops.iter().map(|&hop| network[hop].link.index())),
                "partners": spaced(partners.iter().copied()),
                "regenerator": spaced(view.regenerator_before(drawn).map(|node| node.index())),
                "cells": cells,
            })
        });
    json!({"header": table[0], "rows": rows.collect::<Vec<_>>()})
}

pub fn blocked(view: &View) -> Vec<[String; 5]> {
    let network = &view.instance.network;
    let rows = view.blocked().map(|(demand, reason)| {
        [
            isolated(&demand.id),
            isolated(&network[demand.from].name),
            isolated(&network[demand.to].name),
            rate(demand.traffic),
            format!("{}: {}", reason.name(), explanation(reason)),
        ]
    });
    rows.collect()
}

pub fn fibre(view: &View, fibre: FibreId) -> Value {
    let (network, usage) = (&view.instance.network, view.fibre_use(fibre));
    let free = usage.free.iter().map(|run| match run.end - run.start {
        1 => run.start.to_string(),
        _ => format!("{}–{}", run.start, run.end - 1),
    });
    let free = free.collect::<Vec<_>>().join(", ");
    let link = network.link_of(fibre);
    json!({
        "link": link.index(),
        "name": format!("{} ({})", isolated(&network[link].id), view.fibre_ends(fibre, usize::MAX)),
        "used": usage.used_slots,
        "percent": usage.percent(),
        "widest_free": usage.widest_free(),
        "free": if free.is_empty() { "none" } else { &free },
    })
}

pub fn all_isolated(names: &[String]) -> Vec<String> {
    names.iter().map(|name| isolated(name)).collect()
}

/// A column is left out where no lightpath has a value for it.
fn insert_column(table: &mut [Vec<String>], after: &str, title: &str, cells: Vec<Option<String>>) {
    let Some(before) = table[0].iter().position(|other| other == after) else { return };
    if cells.iter().any(Option::is_some) {
        let column = [Some(title.to_owned())].into_iter().chain(cells);
        for (row, cell) in table.iter_mut().zip(column) {
            row.insert(before + 1, cell.unwrap_or_default());
        }
    }
}

fn rate(traffic: Traffic) -> String {
    match traffic {
        Traffic::Slots(slots) => counted(slots as usize, "slot"),
        Traffic::Gbps(gbps) => format!("{gbps} Gb/s"),
    }
}

/// How much farther the lightpath's mode would reach.
fn spare_reach(view: &View, Drawn { path, .. }: &Drawn) -> Option<String> {
    let name = path.modulation.as_ref()?;
    let mode = view.instance.modulations.iter().find(|mode| &mode.name == name)?;
    Some(format!("{:.1}", (mode.reach_km? - path.km?).max(0.0)))
}

/// "d1, d4, d9 and 2 more".
fn some_names(view: &View, demands: &[usize]) -> Option<String> {
    let (named, rest) = demands.split_at(demands.len().min(MOST_PARTNERS_NAMED));
    let names: Vec<_> =
        named.iter().map(|&demand| isolated(&view.instance.demands[demand].id)).collect();
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    (!names.is_empty()).then(|| names.join(", ") + &more)
}

pub fn spaced(numbers: impl IntoIterator<Item = usize>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(" ")
}

fn explanation(reason: Obstacle) -> &'static str {
    match reason {
        Obstacle::NoRoute => "no allowed route joins its ends",
        Obstacle::OutOfReach => "none of its routes is in reach",
        Obstacle::NoDisjointRoute => "it has no usable pair of disjoint routes",
        Obstacle::NoSpectrum => "the plan has no room for it in the band",
        Obstacle::GaveUp => "the search for its routes stopped with no answer",
    }
}
