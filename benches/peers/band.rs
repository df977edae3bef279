//! Demands in a band that cannot hold them all.

use crate::harness::*;
use crate::operator::{OperatorInstance, operator_instances};

fn solve_in_band(instance: &OperatorInstance, flags: &str, seconds: u32) -> Run {
    let band = format!("spectrum: {{slots: {}}}", instance.band);
    std::fs::write(scratch("band.yaml"), band).unwrap();
    builtin(&format!("{} @band.yaml {flags}", instance.spec), seconds)
}

pub fn full_band() {
    for instance in operator_instances() {
        let most_gap = if instance.name.contains("none") { 3.0 } else { 10.0 };
        let goals =
            [("max-served", "served", instance.served_best), ("max-traffic", "traffic", 0.0)];
        for (objective, field, known) in goals {
            let ours =
                solve_in_band(&instance, &format!("--paths all --objective {objective}"), 30);
            let (value, bound) = (number(&ours, field), number(&ours, &format!("{field}_bound")));
            assert!(bound >= known, "{} is wrong", instance.name);
            let gap = 100.0 * (1.0 - value / bound);
            let floor = if known > 0.0 { format!(" of {known} or more") } else { String::new() };
            verdict(
                &format!("{} with {objective}{floor}, within {most_gap}%", instance.name),
                format!("{value}, bound {bound}, gap {gap:.1}%, {:.0} MiB", ours.mib),
                value >= known && gap <= most_gap,
            );
        }
    }
}

/// Neither more candidates nor sharing backups serves fewer.
pub fn band_freedom() {
    let served_by_paths = |instance: &OperatorInstance| {
        ["3", "10", "all"].map(|paths| {
            let flags = format!("--paths {paths} --objective max-served");
            number(&solve_in_band(instance, &flags, 10), "served")
        })
    };
    for instance in operator_instances() {
        let (name, served) = (instance.name.clone(), served_by_paths(&instance));
        let [three, ten, all] = served;
        verdict(
            &format!("{name} with more paths within 1% of 3"),
            format!("{three}, {ten} and {all} served"),
            ten.min(all) >= 0.99 * three,
        );
        if name.contains("shared") {
            let spec = instance.spec.replace("shared.yaml", "dedicated.yaml");
            let dedicated = served_by_paths(&OperatorInstance { spec, ..instance });
            verdict(
                &format!("{name} serves no fewer than dedicated in the same band"),
                format!("{served:?} against {dedicated:?}"),
                served.iter().zip(dedicated).all(|(&shared, dedicated)| shared >= dedicated),
            );
        }
    }
}

/// How much of a gap comes of our bound's splitting demands over routes. The routing model counts
/// the same loads, and keeps each demand whole.
pub fn splitting() {
    crate::installs::highs();
    let figures = |demands: &str, band: u32, seconds: u32| {
        let spec = format!("{DT} {demands} --set spectrum.slots={band} --objective max-served");
        let ours = builtin(&spec, seconds);
        let flags = "--model routing --solver highs --time-limit 20 --json";
        let whole = run(RSA, &format!("solve {spec} {flags}"));
        [number(&ours, "served"), number(&ours, "served_bound"), number(&whole, "served_bound")]
    };
    let report = |name: &str, [served, split, whole]: [f64; 3]| {
        assert!(served <= split.min(whole), "{name} is wrong");
        println!("{name}: {served} served, our bound {split}, the routing model's {whole}");
    };
    let mut totals = [0.0; 3];
    for seed in 1..=6 {
        generate(&format!("demands {DT} --count 80 --slots 1-8 --seed {seed}"), "small.yaml");
        let own = figures("@small.yaml", 24, 5);
        totals.iter_mut().zip(own).for_each(|(total, own)| *total += own);
    }
    report("Six sets of 80 demands in 24 slots", totals);
    for (kind, band) in [("", 56), ("-dedicated", 136)] {
        let demands = format!("models/modulations.yaml models/dt14/all-pairs{kind}.yaml");
        report(&format!("all-pairs{kind} in {band} slots"), figures(&demands, band, 10));
    }
}
