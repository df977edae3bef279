//! Which backups share slots.

use super::view::View;
use crate::instance::Role;
use crate::ranges::{Ranges, merged};

/// For each lightpath, the demands whose backups overlap it, ascending.
pub fn partners(view: &View) -> Vec<Vec<usize>> {
    let mut partners = vec![Vec::new(); view.paths.len()];
    for backups in backups_by_fibre(view) {
        for (lower, upper) in overlaps(view, &backups) {
            partners[lower].push(view.paths[upper].demand);
            partners[upper].push(view.paths[lower].demand);
        }
    }
    for demands in &mut partners {
        demands.sort_unstable();
        demands.dedup();
    }
    partners
}

/// For each fibre, the slots that two backups or more hold.
pub fn shared_slots(view: &View) -> Vec<Ranges> {
    let common = |(lower, upper): (usize, usize)| {
        let (lower, upper) = (view.paths[lower].path, view.paths[upper].path);
        upper.first_slot..upper.end().min(lower.end())
    };
    let on_fibre = |backups: Vec<usize>| merged(overlaps(view, &backups).map(common));
    backups_by_fibre(view).into_iter().map(on_fibre).collect()
}

/// Their positions among the lightpaths, in order of first slot.
fn backups_by_fibre(view: &View) -> Vec<Vec<usize>> {
    let mut backups: Vec<_> = (0..view.paths.len()).collect();
    backups.retain(|&number| view.paths[number].path.role() == Role::Backup);
    backups.sort_by_key(|&number| view.paths[number].path.first_slot);
    let mut by_fibre = vec![Vec::new(); view.instance.network.fibres.len()];
    for number in backups {
        view.paths[number].fibres.iter().for_each(|fibre| by_fibre[fibre.index()].push(number));
    }
    by_fibre
}

/// Each pair of one fibre's backups that overlap, with the one that starts lower first.
fn overlaps(view: &View, backups: &[usize]) -> impl Iterator<Item = (usize, usize)> {
    backups.iter().enumerate().flat_map(move |(position, &lower)| {
        let end = view.paths[lower].path.end();
        let above = backups[position + 1..].iter().copied();
        let overlapping = above.take_while(move |&upper| view.paths[upper].path.first_slot < end);
        overlapping.map(move |upper| (lower, upper))
    })
}
