//! The faults of one lightpath by itself: its mode, its reach and its slots.

use super::trace::Traced;
use crate::instance::{Band, Fibres, Instance, Traffic, within};
use crate::plan::{Channel, Lightpath};

/// A plan may state this much more OSNR or margin than there is.
const ROUNDING_DB: f64 = 0.051;

pub(super) fn faults(instance: &Instance, traced: &Traced) -> Vec<String> {
    let (Traced { path, demand, .. }, network) = (traced, &instance.network);
    let mut faults = Vec::new();
    let km: f64 = traced.hops.iter().map(|&hop| network.hop_km(hop)).sum();
    if let Some(stated) =
        path.km.filter(|stated| network.has_lengths() && (stated - km).abs() > 0.5)
    {
        faults.push(format!("is said to run {stated} km, but runs {km:.3}"));
    }
    let modulation = path.mode_in(instance);
    let needed = match (demand.traffic, modulation) {
        (Traffic::Slots(slots), _) => slots,
        (Traffic::Gbps(gbps), Some(number)) => {
            faults.extend(mode_faults(instance, traced, number, gbps, km));
            instance.modulations[number].slots_for(gbps)
        }
        (Traffic::Gbps(_), None) => {
            faults.push("names no modulation of the spec".into());
            path.slots
        }
    };
    if path.slots != needed {
        faults.push(format!("has {} slots, but needs {needed}", path.slots));
    }
    if let Some(pin) = &demand.pins[path.role()] {
        let segment = path.segment().saturating_sub(1) as usize;
        if let Some(slot) = pin.first_slot_of(segment).filter(|&slot| slot != path.first_slot) {
            faults
                .push(format!("starts at slot {}, but is pinned to slot {slot}", path.first_slot));
        }
        if pin.modulation_of(segment).is_some_and(|pinned| Some(pinned) != modulation) {
            faults.push("has left its pinned modulation".into());
        }
    }
    faults.extend(direction_fault(instance, traced));
    faults.extend(slot_faults(instance, traced));
    faults.extend(channel_fault(&instance.band, path));
    faults
}

fn mode_faults(
    instance: &Instance,
    traced: &Traced,
    number: usize,
    gbps: f64,
    km: f64,
) -> Vec<String> {
    let (mode, reach, path) =
        (&instance.modulations[number], instance.reach(Some(number)), traced.path);
    let (osnr_db, margin_db) = (reach.osnr_db(&traced.links), reach.margin_db(&traced.links));
    let (name, mut faults) = (&mode.name, Vec::new());
    if !traced.demand.may_use(number) {
        faults.push(format!("uses `{name}`, which is not among its `modulations`"));
    }
    let carriers = mode.carriers_for(gbps);
    if let Some(stated) = path.carriers.filter(|&stated| stated != carriers) {
        faults.push(format!("has {stated} carriers, but needs {carriers}"));
    }
    let kept_db = instance.line.margin_db.unwrap_or(0.0);
    if !within(km, mode.reach_km) {
        faults.push(format!("runs {km:.3} km, beyond the reach of `{name}`"));
    } else if margin_db.is_some_and(f64::is_infinite) {
        faults.push(format!("has more dispersion or polarisation loss than `{name}` tolerates"));
    } else if let Some((osnr, margin)) = osnr_db.zip(margin_db).filter(|own| own.1 < kept_db - 1e-6)
    {
        let needed = osnr - margin + kept_db;
        faults.push(format!("has an OSNR of {osnr:.2} dB, but `{name}` needs {needed:.2} dB"));
    } else {
        let claims =
            [("an OSNR", path.osnr_db.zip(osnr_db)), ("a margin", path.margin_db.zip(margin_db))];
        faults.extend(claims.into_iter().find_map(|(what, both)| {
            let (stated, real) = both.filter(|(stated, real)| *stated > real + ROUNDING_DB)?;
            Some(format!("is said to have {what} of {stated} dB, but has {real:.2} dB"))
        }));
    }
    faults
}

fn direction_fault(instance: &Instance, traced: &Traced) -> Option<String> {
    match (traced.path.bidirectional, traced.demand.is_bidirectional) {
        (Some(true), false) => Some("is marked `bidirectional`, but the demand is one-way".into()),
        (Some(false), true) => Some("is marked one-way, but the demand is bidirectional".into()),
        (_, false) => None,
        (_, true) => {
            let mut links = traced.links.iter().map(|&link| &instance.network[link]);
            let link = links.find(|link| link.fibres == Fibres::OneWay)?;
            Some(format!("is bidirectional, but takes the one-way link {}", link.id))
        }
    }
}

fn slot_faults(instance: &Instance, traced: &Traced) -> Vec<String> {
    let (path, band) = (traced.path, &instance.band);
    let mut faults = Vec::new();
    if let Some(slots) = band.slots.filter(|&slots| path.end() > slots) {
        faults.push(format!("ends at slot {}, beyond the band of {slots} slots", path.end() - 1));
    }
    for range in
        band.reserved.iter().filter(|r| path.first_slot < r.slots.end && r.slots.start < path.end())
    {
        if let Some(&link) = traced.links.iter().find(|&&link| range.covers(link)) {
            let (slots, link) = (&range.slots, &instance.network[link].id);
            faults.push(format!(
                "clashes with the reserved slots {} to {} on link {link}",
                slots.start,
                slots.end - 1
            ));
        }
    }
    faults
}

fn channel_fault(band: &Band, path: &Lightpath) -> Option<String> {
    let stated = path.channel?;
    let own = Channel::new(band.centre_step(path.first_slot, path.slots)?, path.slots);
    let frequencies = |Channel { centre_thz, low_thz, high_thz, .. }| {
        format!("{low_thz} to {high_thz} THz, centred on {centre_thz}")
    };
    if (stated.n, stated.m) != (own.n, own.m) {
        let (n, m) = (stated.n, stated.m);
        Some(format!("has n = {n} and m = {m}, but its slots give {} and {}", own.n, own.m))
    } else {
        (stated != own).then(|| {
            format!(
                "is said to span {}, but its slots give {}",
                frequencies(stated),
                frequencies(own)
            )
        })
    }
}
