//! The largest instances.

use crate::harness::*;

/// Thousands of demands: on DT, and on a generated network of 50 nodes.
pub fn scale() {
    let runs = [(); 5].map(|()| builtin(&format!("{DT} models/dt14/k1000-1.yaml"), 10));
    let seconds = median(runs.iter().map(|run| run.seconds));
    verdict(
        "1,000 demands proven optimal",
        format!("{} slots in {seconds:.2} s", runs[0].json["spectrum"]),
        runs.iter().all(|run| run.json["status"] == "optimal"),
    );

    generate("network --nodes 50 --degree 3-4", "n50.yaml");
    generate(&format!("demands {} --count 10000 --slots 1-8", scratch("n50.yaml")), "k10000.yaml");
    let ours = builtin("@n50.yaml @k10000.yaml", 30);
    verdict(
        "10,000 demands on 50 nodes within 0.5% and 256 MiB",
        format!(
            "{} slots, bound {}, gap {:.2}%, {:.1} s, {:.0} MiB",
            ours.json["spectrum"],
            ours.json["lower_bound"],
            gap(&ours),
            ours.seconds,
            ours.mib
        ),
        gap(&ours) <= 0.5 && ours.mib <= 256.0,
    );
}

/// Each of the ways in which an instance can be large, against planning it.
pub fn stats() {
    generate("network --nodes 1000", "n1000.yaml");
    let network = scratch("n1000.yaml");
    generate(&format!("demands {network} --count 1000 --protection shared"), "protected.yaml");
    generate(&format!("demands {DT} --count 100000"), "k100000.yaml");
    let range = |number| {
        format!("    - {{first_slot: {}, slots: 1, links: [l{}]}}\n", 60 * number, number % 23 + 1)
    };
    let ranges: String = (0..10_000).map(range).collect();
    std::fs::write(scratch("reserved.yaml"), format!("spectrum:\n  reserved:\n{ranges}")).unwrap();

    let case = format!("{SHARED}/cases/size-large-network");
    let instances = [
        ("200 protected demands on 484 nodes", format!("{case}/network.yaml {case}/demands.yaml")),
        ("1,000 protected demands on 1,000 nodes", "@n1000.yaml @protected.yaml".to_owned()),
        ("100 paths", format!("{DT} models/dt14/k1000-1.yaml --paths 100")),
        ("10,000 reserved ranges", format!("{DT} models/dt14/k1000-1.yaml @reserved.yaml")),
        ("100,000 demands", format!("{DT} @k100000.yaml")),
    ];
    for (name, spec) in instances {
        let ours = median((0..3).map(|_| run(RSA, &format!("stats {spec} --json")).seconds));
        let planning = builtin(&spec, 10).seconds;
        verdict(
            &format!("stats on {name} within 4 times solve"),
            format!("{:.2} times ({ours:.2} s against {planning:.2} s)", ours / planning),
            ours <= 4.0 * planning,
        );
    }
}

/// The whole process against its time limit, with the default solver and 100,000 demands.
pub fn clock() {
    generate("network --nodes 1000", "n1000.yaml");
    std::fs::write(scratch("band.yaml"), "spectrum: {slots: 320}").unwrap();
    let germany = format!("{SHARED}/suite/operator/germany50/network.yaml");
    let shared = "--gbps 100,200,400 --protection shared";
    let instances = [
        ("DT", DT, "--slots 1-50", ""),
        ("DT, shared", DT, shared, "models/modulations.yaml"),
        ("germany50, all routes", &germany, "--gbps 100,200,400", "--paths all"),
        (
            "germany50, 320 slots",
            &germany,
            "--gbps 100,200,400",
            "@band.yaml --objective max-served",
        ),
        ("germany50, shared", &germany, shared, ""),
        ("1,000 nodes", &scratch("n1000.yaml"), "--slots 1-50", ""),
    ];
    for (name, network, kind, more) in instances {
        generate(&format!("demands {network} --count 100000 {kind}"), "many.yaml");
        for limit in [5.0f64, 30.0] {
            let ours =
                run(RSA, &format!("solve {network} @many.yaml {more} --time-limit {limit} --json"));
            verdict(
                &format!("{name} within a tenth, or a second, of {limit} s"),
                format!("{:.1} s, {:.0} MiB", ours.seconds, ours.mib),
                ours.seconds <= limit + (limit / 10.0).max(1.0),
            );
        }
    }
}
