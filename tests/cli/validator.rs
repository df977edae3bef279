//! `rsa check --plan` catches each kind of damage done to a valid plan.

use serde_json::{Value, json};

use crate::brute_force::{Mix, Tiny};
use crate::support::*;

fn check(sandbox: &Sandbox, spec: &str, plan: &Value) -> Ran {
    sandbox.write("plan.json", format!("{plan:#}"));
    sandbox.rsa(&format!("check {spec} --plan plan.json"))
}

#[test]
fn each_kind_of_damage_is_named() {
    let (sandbox, spec) = (Sandbox::new(), "tests/fixtures/format-1/spec.yaml");
    let valid = sandbox
        .rsa(&format!("report {spec} --plan tests/fixtures/format-1/plan.json --json"))
        .json();
    let reroute = |path: usize, route: &[&str]| {
        vec![
            (format!("/lightpaths/{path}/route"), json!(route)),
            (format!("/lightpaths/{path}/links"), json!([])),
        ]
    };
    let set = |pointer: &str, value: Value| vec![(pointer.to_owned(), value)];
    let cases = [
        (set("/lightpaths/1/first_slot", json!(5)), "clashes with demand `d1`"),
        (set("/lightpaths/1/first_slot", json!(6)), "within the guard band"),
        (set("/lightpaths/0/first_slot", json!(-1)), "whole number"),
        (set("/lightpaths/0/first_slot", json!(0.5)), "whole number"),
        (set("/lightpaths/0/first_slot", json!(318)), "beyond the band"),
        (set("/lightpaths/2/first_slot", json!(9)), "reserved slots"),
        (set("/lightpaths/0/slots", json!(5)), "needs 6"),
        (set("/lightpaths/2/modulation", json!("QPSK")), "needs 16"),
        (set("/lightpaths/2/modulation", json!("1024QAM")), "no modulation"),
        (set("/lightpaths/0/n", json!(0)), "n = 0"),
        (set("/lightpaths/0/km", json!(1)), "said to run"),
        (set("/lightpaths/0/links/0", json!("l2")), "on link `l2`"),
        (set("/lightpaths/0/demand", json!("d9")), "not in the spec"),
        (set("/lightpaths/0/demand", json!("d2")), "more than one lightpath"),
        (set("/lightpaths/4/role", json!("working")), "more than one lightpath"),
        (set("/lightpaths/5/first_slot", json!(0)), "pinned to slot 2"),
        (reroute(0, &["Hamburg", "Leipzig"]), "no fibre"),
        (reroute(0, &["Hamburg", "Atlantis", "Leipzig"]), "unknown node"),
        (reroute(0, &["Hamburg", "Berlin"]), "does not run from"),
        (
            reroute(0, &["Hamburg", "Berlin", "Hamburg", "Hannover", "Leipzig"]),
            "visits a node twice",
        ),
        (reroute(1, &["Hamburg", "Berlin", "Leipzig", "Frankfurt"]), "beyond its max_km"),
        (reroute(2, &["Berlin", "Hamburg", "Hannover", "Frankfurt"]), "beyond the reach"),
        (reroute(4, &["Hannover", "Leipzig", "Berlin"]), "not disjoint"),
        (reroute(5, &["Hamburg", "Hannover", "Leipzig", "Berlin"]), "left its pinned route"),
        (set("/spectrum", json!(12)), "`spectrum` says 12"),
        (set("/lower_bound", json!(12)), "above the plan's own spectrum"),
        (set("/lower_bound", json!(10)), "called optimal"),
        (
            set("/blocked", json!([{"demand": "d1", "reason": "no-spectrum"}])),
            "both served and blocked",
        ),
        (set("/lightpaths", json!([])), "has no lightpath"),
    ];
    for (changes, words) in cases {
        let mut plan = valid.clone();
        for (pointer, value) in changes {
            *plan.pointer_mut(&pointer).unwrap() = value;
        }
        check(&sandbox, spec, &plan).exits(1).says(words).says("plan.json");
    }
}

#[test]
fn backups_share_slots_only_if_no_failure_needs_both() {
    let spec =
        std::fs::read_to_string(repository("models/features/shared-protection.yaml")).unwrap();
    let sandbox = Sandbox::with(
        "dedicated.yaml",
        spec.replacen("protection: shared", "protection: dedicated", 1),
    );
    check(&sandbox, "dedicated.yaml", &sandbox.plan("models/features/shared-protection.yaml"))
        .exits(1)
        .says("clashes with the backup");

    sandbox.write("twins.yaml", spec.replace("from: C, to: D, slots", "from: A, to: B, slots"));
    let path = |demand, role, route: &[&str], first| json!({"demand": demand, "role": role, "route": route, "first_slot": first, "slots": 4});
    let (direct, detour) = (["A", "B"], ["A", "X", "Y", "B"]);
    let paths = [
        path("d1", "working", &direct, 0),
        path("d2", "working", &direct, 4),
        path("d1", "backup", &detour, 0),
        path("d2", "backup", &detour, 0),
    ];
    check(&sandbox, "twins.yaml", &json!({"lightpaths": paths}))
        .exits(1)
        .says("clashes with the backup");
}

/// An optimal plan has no room to spare, so nothing at its top can be pushed down unnoticed.
#[test]
fn no_optimal_plan_can_be_squeezed_or_thinned() {
    for seed in 0..30 {
        let sandbox = Sandbox::with("spec.json", Tiny::random(seed, Mix::Ring).spec());
        let plan = sandbox.plan("spec.json");
        let mut paths = plan["lightpaths"].as_array().unwrap().clone();
        check(&sandbox, "spec.json", &json!({"lightpaths": paths})).ok();
        check(&sandbox, "spec.json", &json!({"lightpaths": paths[1..]})).exits(1);
        for path in &mut paths {
            let [first, slots] = ["first_slot", "slots"].map(|key| path[key].as_i64().unwrap());
            path["first_slot"] = json!(first - i64::from(first + slots == plan["spectrum"]));
        }
        check(&sandbox, "spec.json", &json!({"lightpaths": paths})).exits(1);
    }
}

#[test]
fn a_moved_lightpath_may_not_keep_its_old_frequencies() {
    let spec = "{links: [{from: A, to: B}], spectrum: {start_thz: 191.3}, \
                demands: [{from: A, to: B, slots: 3}]}";
    let sandbox = Sandbox::with("spec.yaml", spec);
    let check = |cells: &str| {
        let header = "demand;route;first_slot;slots;n;m;centre_thz;low_thz;high_thz";
        sandbox.write("plan.csv", format!("{header}\nd1;A > B;2;3;{cells}\n"));
        sandbox.rsa("check spec.yaml --plan plan.csv")
    };
    for cells in ["-281;3;191.34375;191.325;191.3625", "-281;3;191,34;191,33;191,36", ";;;;"] {
        check(cells).ok();
    }
    for cells in ["-281;3;191.31875;191.3;191.3375", ";;191.31875;191.3;191.3375"] {
        check(cells).exits(1).says("slots give 191.325 to 191.3625 THz");
    }
}
