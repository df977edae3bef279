//! What the page says limits the plan.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::*;

/// The section's text, with its cells between bars.
fn limits_in(page: &str) -> String {
    let section = page.split("<section id=\"limits\">").nth(1).unwrap();
    let pieces = section.split("</section>").next().unwrap().split('<');
    let texts = pieces.filter_map(|piece| Some(piece.split_once('>')?.1.trim()));
    texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join(" | ").replace("&#39;", "'")
}

fn limits_of(spec: &str, flags: &str) -> String {
    let sandbox = Sandbox::with("spec.yaml", spec);
    sandbox.plan(&format!("spec.yaml {flags} -o plan.html"));
    limits_in(&sandbox.read("plan.html"))
}

#[track_caller]
fn assert_says(limits: &str, parts: &[&str]) {
    for part in parts {
        assert!(limits.contains(part), "no `{part}` in:\n{limits}");
    }
}

/// A to B carries 12 slots, and B to C carries 8.
const CHAIN: &str = "links: [{from: A, to: B}, {from: B, to: C}]
demands:
  - {id: near, from: A, to: B, slots: 2, count: 4}
  - {id: far, from: A, to: C, slots: 2, count: 2}
  - {id: other, from: B, to: C, slots: 2, count: 2}
";

#[test]
fn one_more_fibre_gains_only_until_the_next_link_limits() {
    let limits = limits_of(CHAIN, "");
    assert_says(
        &limits,
        &[
            "need at least 12 slots. The plan uses 12.",
            "l1 (A → B) | 100% | 8 slots: up to 4 less |",
            "6 demands must cross this link",
        ],
    );
    assert_says(&limits, &["| near#1, near#2, near#3, near#4, far#1, far#2 |"]);
}

#[test]
fn in_a_band_the_figures_are_of_what_is_served() {
    let spec = format!("{CHAIN}spectrum: {{slots: 8}}");
    let served = ["allow at most 6 demands. The plan serves 6.", "l1 (A → B) | 100% | 8 demands"];
    assert_says(&limits_of(&spec, "--objective max-served"), &served);
    let traffic = ["at most traffic of 12. The plan serves 12.", "| traffic of 16"];
    assert_says(&limits_of(&spec, "--objective max-traffic"), &traffic);
}

#[test]
fn slots_that_one_link_reserves_are_free_on_its_new_fibre() {
    let spec = "links: [{from: A, to: B}]
spectrum: {slots: 40, reserved: [{first_slot: 0, slots: 20, links: [l1]}]}
demands: [{from: A, to: B, slots: 2, count: 5}]";
    assert_says(&limits_of(spec, ""), &["at least 30 slots", "100% | 10 slots"]);
}

#[test]
fn a_full_fibre_is_no_limit_where_one_lightpath_or_the_cheapest_modes_set_the_bound() {
    let pinned = "links: [{from: A, to: B}]
demands: [{from: A, to: B, slots: 2, route: [A, B], first_slot: 30}]";
    assert_says(
        &limits_of(pinned, ""),
        &["needs 32 slots by itself", "every link, at best 32 slots: no gain"],
    );
    let modes = "links: [{from: A, to: B, km: 1}]
modulations:
  - {name: wide, gbps: 100, slots: 4, reach_km: 9, cost: 1}
  - {name: dense, gbps: 100, slots: 2, reach_km: 9, cost: 3}
demands: [{from: A, to: B, gbps: 100, count: 2}]
";
    assert_says(&limits_of(modes, "--objective min-cost"), &["come to 2,", "no gain"]);
    let tight = limits_of(&format!("{modes}spectrum: {{slots: 6}}"), "--objective min-cost");
    assert_says(&tight, &["force a cost of 4 or more. The plan costs 4.", "100% | cost of 2"]);
}

#[test]
fn a_stored_plan_on_other_routes_is_explained_over_all_routes() {
    let sandbox = Sandbox::with(
        "spec.yaml",
        "links: [{from: A, to: B}, {from: A, to: C}, {from: C, to: B}]
demands: [{from: A, to: B, slots: 2, count: 2}]",
    );
    let mut plan = sandbox.plan("spec.yaml");
    plan["paths"] = 1.into();
    sandbox.write("plan.json", plan.to_string());
    sandbox.rsa("report spec.yaml --plan plan.json -o plan.html").ok();
    assert_says(&limits_in(&sandbox.read("plan.html")), &["On any routes", "at least 2 slots"]);
}

#[test]
fn shared_backups_load_links_too() {
    let spec = "links: [{from: A, to: B}, {from: B, to: C}, {from: C, to: A}]
demands: [{from: A, to: B, slots: 1, protection: shared, count: 2}]";
    assert_says(&limits_of(spec, "--paths all"), &["the loads on the links need at least 2 slots"]);
}

#[test]
fn a_link_that_blocks_wide_demands_is_listed_beside_one_that_blocks_narrow_ones() {
    let spec = "links: [{from: A, to: B}, {from: C, to: D}]
spectrum: {slots: 24}
demands: [{from: A, to: B, slots: 1, count: 25}, {from: C, to: D, slots: 6, count: 8}]";
    assert_says(
        &limits_of(spec, "--objective max-served"),
        &["l2 (C → D)", "32 demands: up to 4 more"],
    );
}

#[test]
fn where_no_link_is_named_the_page_says_whether_fibre_could_help() {
    let spec = "links: [{from: A, to: B}, {from: B, to: C}]
spectrum: {reserved: [{first_slot: 3, slots: 10, links: [l2]}]}
demands: [{from: A, to: B, slots: 6}, {from: B, to: C, slots: 4}]";
    assert_says(&limits_of(spec, ""), &["every link, at best 6 slots: up to 11 less"]);
    let empty = limits_of("links: [{from: A, to: B}]\ndemands: []", "");
    assert_eq!(empty, "What limits the plan | The plan has no lightpaths.");
}

#[test]
fn a_route_outside_the_candidates_is_noticed_even_where_it_gains_nothing() {
    let sandbox = Sandbox::with(
        "spec.yaml",
        "links: [{from: A, to: B}, {from: C, to: D}, {from: C, to: E}, {from: E, to: D}]
demands: [{from: C, to: D, slots: 4, count: 2}, {from: A, to: B, slots: 4, count: 2}]",
    );
    let mut plan = sandbox.plan("spec.yaml");
    (plan["paths"], plan["lightpaths"][0]["route"]) = (1.into(), json!(["C", "E", "D"]));
    plan["lightpaths"][0]["links"] = json!(["l3", "l4"]);
    (plan["lightpaths"][1]["route"], plan["lightpaths"][1]["links"]) =
        (json!(["C", "D"]), json!(["l2"]));
    sandbox.write("plan.json", plan.to_string());
    sandbox.rsa("report spec.yaml --plan plan.json -o plan.html").ok();
    assert_says(
        &limits_in(&sandbox.read("plan.html")),
        &["On any routes", "4 slots: up to 4 less"],
    );
}

/// A ring with a chord, and unprotected demands.
fn random_spec(rng: &mut Rng) -> Value {
    let ends = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2)];
    let links = ends.map(|(from, to)| json!({"from": format!("n{from}"), "to": format!("n{to}")}));
    let demand = |_| {
        let from = rng.u32(..5);
        let to = (from + rng.u32(1..5)) % 5;
        json!({"from": format!("n{from}"), "to": format!("n{to}"), "slots": rng.u32(1..4)})
    };
    let demands: Vec<_> = (0..14).map(demand).collect();
    let fibres = ["pair", "shared"][rng.usize(..2)];
    json!({"links": links, "fibres": fibres, "guard_band": rng.u32(..2), "demands": demands})
}

#[test]
fn no_plan_with_a_second_link_beats_what_was_promised() {
    let mut promises = 0;
    for seed in seeds(12) {
        let spec = random_spec(&mut Rng::with_seed(seed));
        let limits = limits_of(&spec.to_string(), "--paths all");
        let cells: Vec<_> = limits.split(" | ").collect();
        for row in cells.windows(3).filter(|row| row[1].ends_with('%')) {
            let link: usize = row[0][1..2].parse().unwrap();
            let promised: u64 = row[2].split(' ').next().unwrap().parse().unwrap();
            let mut wider = spec.clone();
            wider["links"].as_array_mut().unwrap().push(spec["links"][link - 1].clone());
            let sandbox = Sandbox::with("spec.json", wider.to_string());
            let plan = sandbox.plan("spec.json --paths all --time-limit 0.3");
            assert!(plan["spectrum"].as_u64().unwrap() >= promised, "seed {seed}: {limits}");
            promises += 1;
        }
    }
    assert!(promises >= 12);
}
