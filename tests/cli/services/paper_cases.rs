//! Cases whose answers can be worked out on paper.

use serde_json::{Value, json};

use crate::support::*;

const CHAIN: &str = "links: [{from: A, to: B, km: 400}, {from: B, to: C, km: 400}]
modulations:
  - {name: fast, gbps: 400, slots: 6, reach_km: 500, cost: 2.5}
  - {name: far, gbps: 100, slots: 4, reach_km: 2000}
";

fn plan(spec: &str, arguments: &str) -> Value {
    Sandbox::with("spec.yaml", spec).plan(&format!("spec.yaml {arguments}"))
}

fn column(plan: &Value, key: &str) -> Value {
    plan["lightpaths"].as_array().unwrap().iter().map(|path| path[key].clone()).collect()
}

#[test]
fn a_regenerator_saves_spectrum_and_costs_a_second_set_of_carriers() {
    let spec =
        format!("{CHAIN}regenerators: {{sites: [B]}}\ndemands: [{{from: A, to: C, gbps: 400}}]");
    let narrowest = plan(&spec, "");
    assert_optimal(&narrowest, 6, "narrowest");
    assert_eq!((column(&narrowest, "segment"), &narrowest["cost"]), (json!([1, 2]), &json!(5)));
    let cheapest = plan(&spec, "--objective min-cost");
    let verdict = ["status", "cost", "cost_bound", "spectrum"].map(|key| cheapest[key].clone());
    assert_eq!(verdict, [json!("optimal"), json!(4), json!(4), json!(16)]);
    assert_eq!(column(&cheapest, "carriers"), json!([4]));
}

/// Slot 0 is free only on A-B and slot 1 only on B-C.
#[test]
fn a_regenerator_lets_a_route_change_its_slots() {
    let spec = "links: [{from: A, to: B}, {from: B, to: C}]
regenerators: {sites: all}
demands:
  - {from: A, to: B, slots: 1, route: [A, B], first_slot: 1}
  - {from: B, to: C, slots: 1, route: [B, C], first_slot: 0}
  - {from: A, to: C, slots: 1}";
    assert_eq!(column(&plan(spec, ""), "first_slot"), json!([1, 0, 0, 1]));
}

#[test]
fn a_lightpath_in_service_is_not_cut_by_a_regenerator() {
    let demand = "{from: A, to: C, gbps: 400, route: [A, B, C], first_slot: 0}";
    let spec = format!("{CHAIN}regenerators: {{sites: [B]}}\ndemands: [{demand}]");
    assert_optimal(&plan(&spec, ""), 16, "pinned");
}

/// The only site lies on a spur, and a route may not go there and back.
#[test]
fn a_site_off_every_simple_route_is_of_no_use() {
    let spec =
        "links: [{from: A, to: B, km: 400}, {from: B, to: C, km: 400}, {from: B, to: S, km: 1}]
regenerators: {sites: [S]}
modulations: [{name: fast, gbps: 400, slots: 6, reach_km: 500}]
demands: [{from: A, to: C, gbps: 400}]";
    for paths in ["1", "all"] {
        let ran = Sandbox::with("spec.yaml", spec)
            .rsa(&format!("solve spec.yaml --paths {paths} --json"));
        assert_eq!(ran.exits(1).says("out-of-reach").parsed()["status"], "infeasible");
    }
}

#[test]
fn a_quiet_route_is_found_behind_any_number_of_shorter_noisy_ones() {
    let noisy = (1..=9).map(|km| format!("{{from: A, to: B, km: {km}, osnr_db: 10}}, "));
    let spec = format!(
        "links: [{}{{id: quiet, from: A, to: B, km: 50, osnr_db: 30}}]
modulations: [{{name: m, gbps: 100, slots: 4, osnr_db: 20}}]
demands: [{{from: A, to: B, gbps: 100}}]",
        noisy.collect::<String>()
    );
    let plan = plan(&spec, "");
    assert_eq!(
        (column(&plan, "links"), column(&plan, "margin_db")),
        (json!([["quiet"]]), json!([10.0]))
    );
}

/// Twelve sites on a chain give thousands of lightings, so only a few are listed.
#[test]
fn lightings_that_are_not_listed_are_still_searched_but_prove_nothing_in_a_model() {
    let links = (0..13).map(|node| format!("{{from: n{node}, to: n{}, km: 100}}, ", node + 1));
    let spec = format!(
        "links: [{}]
regenerators: {{sites: all, max: 6}}
modulations:
  - {{name: fast, gbps: 400, slots: 6, reach_km: 300, cost: 3}}
  - {{name: far, gbps: 200, slots: 5, reach_km: 900}}
spectrum: {{slots: 10, reserved: [{{first_slot: 0, slots: 4, links: [l6]}}]}}
demands: [{{from: n0, to: n13, gbps: 400}}]",
        links.collect::<String>()
    );
    let cheapest = plan(&spec, "--objective min-cost --time-limit 5");
    assert_eq!(column(&cheapest, "modulation"), json!(["far", "fast", "far"]));
    let sandbox = Sandbox::with("spec.yaml", spec);
    sandbox.rsa("compile spec.yaml -o m.lp").ok().says("its bound proves nothing");
}

#[test]
fn a_model_over_all_routes_refuses_penalties_by_name() {
    let (sandbox, spec) = (Sandbox::new(), "tests/fixtures/format-1/services.yaml");
    sandbox
        .rsa(&format!("compile {spec} --paths all -o m.lp"))
        .exits(2)
        .says("`penalties` of mode `200G`");
    sandbox.rsa(&format!("stats {spec}")).ok().says("`penalties`").prints("ilp2");
    assert_optimal(&sandbox.plan(&format!("{spec} --paths all")), 12, "built-in");
}

#[test]
fn costs_that_cannot_be_counted_exactly_claim_no_optimum() {
    let spec =
        format!("{}demands: [{{from: A, to: B, gbps: 400}}]", CHAIN.replace("2.5", "2.123456789"));
    let sandbox = Sandbox::with("spec.yaml", spec);
    let plan =
        sandbox.bare_rsa("solve spec.yaml --objective min-cost --json").says("too fine").json();
    assert_eq!((&plan["status"], &plan["cost"]), (&json!("feasible"), &json!(2.123456789)));
    assert!((2.1234..2.123456789).contains(&plan["cost_bound"].as_f64().unwrap()));
}

#[test]
#[ignore = "needs ../shared, HiGHS, CBC and Python"]
fn each_case_of_the_suite_has_the_value_on_its_first_line() {
    let sandbox = Sandbox::new();
    for file in files_in(repository("../shared/suite/services")) {
        let text = std::fs::read_to_string(&file).unwrap();
        let words: Vec<_> = text.split([' ', ':']).collect();
        let (measure, value) = (words[1], words[2].parse::<f64>().unwrap());
        let objective = match measure {
            "cost" => "min-cost",
            "traffic" => "max-traffic",
            _ => "min-spectrum",
        };
        sandbox.write("spec.yaml", &text);
        for solver in ["builtin", "highs --form published", "cbc --form published", "highs", "cbc"]
        {
            for paths in ["3", "all"] {
                let line = format!("--objective {objective} --solver {solver} --paths {paths}");
                let plan =
                    sandbox.rsa(&format!("solve spec.yaml {line} --json -o plan.json")).json();
                let found = (plan["status"].as_str(), plan[measure].as_f64());
                assert_eq!(found, (Some("optimal"), Some(value)), "{file:?} {line}");
                crate::reference_data::assert_independently_valid(
                    &sandbox,
                    "plan.json",
                    "spec.yaml",
                );
            }
        }
    }
}

/// No link carries more than two thirds of the services, yet any two of them have a link in common.
#[test]
fn two_way_services_through_one_node_exclude_each_other() {
    let service = |ends| format!("{{{ends}, slots: 1, bidirectional: true, count: 400}}");
    let spec = format!(
        "links: [{{from: A, to: X}}, {{from: B, to: X}}, {{from: C, to: X}}]\ndemands: [{}]",
        ["from: A, to: B", "from: B, to: C", "from: C, to: A"].map(service).join(", ")
    );
    assert_optimal(&plan(&spec, ""), 1_200, "a star");
}

/// All 60 fit only if 20 take the narrow mode, which is dear: 40 × 4 + 20 × 2 = 200.
#[test]
fn a_tight_band_is_filled_with_as_few_dear_carriers_as_will_do() {
    let spec = "links: [{from: A, to: B}]
modulations: [{name: cheap, gbps: 100, slots: 4}, {name: dear, gbps: 100, slots: 2, cost: 3}]
spectrum: {slots: 200}
demands: [{from: A, to: B, gbps: 100, count: 60}]";
    let plan = plan(spec, "--objective min-cost");
    assert_eq!((&plan["status"], &plan["cost"]), (&json!("optimal"), &json!(100)));
}

#[test]
fn a_pinned_slot_is_regenerated_only_if_no_link_that_it_may_take_reaches() {
    let spec = "links:
  - {id: quiet, from: A, to: B, km: 110, osnr_db: 30}
  - {id: short, from: A, to: B, km: 100, osnr_db: 21}
  - {from: B, to: C, km: 300, osnr_db: 22}
modulations: [{name: m, gbps: 100, slots: 4, osnr_db: 20}]
regenerators: {sites: [B]}
demands: [{from: A, to: C, gbps: 100, route: [A, B, C], first_slot: 0, avoid_links: [AVOIDED]}]";
    assert_eq!(column(&plan(&spec.replace("AVOIDED", "quiet"), ""), "segment"), json!([1, 2]));
    let reserved = "\nspectrum: {reserved: [{first_slot: 0, slots: 4, links: [l3]}]}";
    let sandbox = Sandbox::with("spec.yaml", spec.replace("AVOIDED", "") + reserved);
    sandbox.rsa("solve spec.yaml").exits(2).says("pins clash");
}

/// CBC and SCIP leave zeros out of a solution.
#[test]
fn a_solution_that_costs_nothing_may_leave_its_objective_out() {
    let spec = "{links: [{from: A, to: B}], demands: [{from: A, to: B, slots: 2, count: 2}]}";
    let sandbox = Sandbox::with("spec.yaml", spec);
    sandbox.rsa("compile spec.yaml --objective min-cost -o m.lp").ok();
    let mut values = solve_lp(&sandbox.read("m.lp")).unwrap();
    values.retain(|(_, value)| *value != 0.0);
    sandbox.write("m.sol", plain_list(&values));
    assert_eq!(sandbox.rsa("import-solution m.lp m.sol --json").json()["cost"], 0);
}
