//! Links that a file lists in both directions, which may be one fibre pair or two.

use std::collections::{HashMap, HashSet};

use super::hints::{Flag, Opposites};
use super::reading::Reading;
use super::record::Link;
use crate::error::{Result, counted};
use crate::instance::Fibres;

/// What a format says of opposite links that are not marked as arcs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    /// Links have no direction, so these are parallel.
    Undirected,
    /// Nothing. They are paired if every link has an opposite of its length, and else parallel.
    Unstated,
    /// As `Unstated`, but people type tables, so opposites among other rows are refused.
    Table,
}

/// Two opposite links by their positions.
#[derive(Clone, Copy)]
struct Pair {
    first: usize,
    second: usize,
}

/// Makes one link of each two that are a fibre pair's directions, and a one-way link of a lone arc.
pub fn pair(reading: &Reading, links: &mut Vec<Link>, convention: Convention) -> Result<()> {
    let mut pairs = Vec::new();
    // Under `fibres: one-way`, half of a pair would be lost.
    if !reading.default_is_one_way() {
        pairs = find_pairs(links, |link| link.is_arc);
        if !pairs.is_empty() {
            reading.report(paired(pairs.len(), "arcs"));
        }
        pairs.extend(unmarked_pairs(reading, links, convention)?);
    } else if reading.flags.hints.opposite_links == Some(Opposites::Paired) {
        pairs = unmarked_pairs(reading, links, convention)?;
        pairs.iter().for_each(|pair| links[pair.first].fibres = Some(Fibres::Pair));
    }
    check_ids(reading, links, &pairs)?;

    let uneven = pairs.iter().filter(|pair| is_uneven(links, pair)).count();
    if uneven > 0 {
        let pairs = counted(uneven, "pair");
        reading.report(format!("took the longer direction of {pairs} whose two lengths differ"));
    }
    let differs = |pair: &&Pair| links[pair.first].osnr_db != links[pair.second].osnr_db;
    let unequal = pairs.iter().filter(differs).count();
    if unequal > 0 {
        let pairs = counted(unequal, "pair");
        reading.report(format!("took the lower OSNR of {pairs} whose two directions differ"));
    }
    for &Pair { first, second } in &pairs {
        let (before, rest) = links.split_at_mut(second);
        before[first].join(&rest[0]);
    }
    let seconds: HashSet<_> = pairs.iter().map(|pair| pair.second).collect();
    let mut is_kept = (0..).map(|position| !seconds.contains(&position));
    links.retain(|_| is_kept.next().unwrap_or(true));

    let mut lone_arcs = 0;
    for link in links.iter_mut().filter(|link| link.is_arc && link.fibres.is_none()) {
        link.fibres = Some(Fibres::OneWay);
        lone_arcs += 1;
    }
    if lone_arcs > 0 {
        reading.report(format!("kept {} as one-way, unpaired", counted(lone_arcs, "arc")));
    }
    Ok(())
}

fn unmarked_pairs(reading: &Reading, links: &[Link], convention: Convention) -> Result<Vec<Pair>> {
    let pairs = find_pairs(links, |link| !link.is_arc && link.fibres.is_none());
    let Some(example) = pairs.first() else { return Ok(pairs) };
    reading.flags.mark_used(Flag::OppositeLinks);
    let is_mirrored =
        2 * pairs.len() == links.len() && !pairs.iter().any(|pair| is_uneven(links, pair));
    match (reading.flags.hints.opposite_links, convention) {
        (Some(Opposites::Parallel), _) | (None, Convention::Undirected) => Ok(Vec::new()),
        (None, Convention::Unstated) if !is_mirrored => {
            reading.report(format!(
                "kept {} opposite links as parallel ones; --opposite-links paired joins them",
                2 * pairs.len()
            ));
            Ok(Vec::new())
        }
        (None, Convention::Table) if !is_mirrored => {
            let message = "this link is also listed in the other direction: that may be one fibre pair or two";
            let hint = "settle it with --opposite-links paired or --opposite-links parallel";
            Err(reading.fault(links[example.second].place, message).hint(hint).into())
        }
        _ => {
            let noun = if convention == Convention::Table { "rows" } else { "arcs" };
            let change = paired(pairs.len(), noun);
            reading.report(format!("{change}; --opposite-links parallel keeps them apart"));
            Ok(pairs)
        }
    }
}

fn paired(pairs: usize, noun: &str) -> String {
    format!("paired {} opposite {noun} into {}", 2 * pairs, counted(pairs, "fibre pair"))
}

fn is_uneven(links: &[Link], pair: &Pair) -> bool {
    let lengths = links[pair.first].km.zip(links[pair.second].km);
    lengths.is_some_and(|(there, back)| (there - back).abs() > 1e-6)
}

/// As many pairs as the eligible links make, in the order of their second halves.
fn find_pairs(links: &[Link], is_eligible: impl Fn(&Link) -> bool) -> Vec<Pair> {
    let mut directions: HashMap<_, [Vec<usize>; 2]> = HashMap::new();
    for (position, link) in links.iter().enumerate().filter(|(_, link)| is_eligible(link)) {
        let [from, to] = &link.ends;
        let key = (from.min(to), from.max(to), link.fibres.map(Fibres::name), &link.pair_key);
        directions.entry(key).or_default()[usize::from(from > to)].push(position);
    }
    let groups = directions.into_values();
    let mut pairs: Vec<_> = groups.flat_map(|group| match_by_length(links, group)).collect();
    pairs.sort_by_key(|pair| pair.second);
    pairs
}

/// Parallel links may be listed in any order, so each takes the opposite nearest to it in length.
/// Among equal lengths, those with the same risks meet.
fn match_by_length(links: &[Link], mut directions: [Vec<usize>; 2]) -> Vec<Pair> {
    let km = |position: usize| links[position].km.unwrap_or(0.0);
    for direction in &mut directions {
        direction.sort_by(|&one, &other| {
            km(one).total_cmp(&km(other)).then_with(|| links[one].risks.cmp(&links[other].risks))
        });
    }
    directions.sort_by_key(Vec::len);
    let [fewer, more] = directions;
    let mut free = &more[..];
    let mut pairs = Vec::new();
    for (matched, &link) in fewer.iter().enumerate() {
        // Leave one for each of the longer links that are still to be matched.
        let spare = free.len() - (fewer.len() - matched);
        let mut nearest = free[..spare].partition_point(|&other| km(other) < km(link));
        if nearest > 0 && km(link) - km(free[nearest - 1]) < km(free[nearest]) - km(link) {
            nearest -= 1;
        }
        pairs.push(Pair { first: link.min(free[nearest]), second: link.max(free[nearest]) });
        free = &free[nearest + 1..];
    }
    pairs
}

/// Pairing would hide an id that is given twice. Only the two halves of a pair may share one.
fn check_ids(reading: &Reading, links: &[Link], pairs: &[Pair]) -> Result<()> {
    let first_halves: HashMap<_, _> = pairs.iter().map(|pair| (pair.second, pair.first)).collect();
    let mut owners = HashMap::new();
    for (position, link) in links.iter().enumerate() {
        let Some(id) = &link.id else { continue };
        let owner = first_halves.get(&position).copied().unwrap_or(position);
        let first_owner = *owners.entry(id).or_insert(owner);
        if first_owner != owner {
            return Err(reading.repeated(
                &format!("link `{id}`"),
                link.place,
                links[first_owner].place,
            ));
        }
    }
    Ok(())
}
