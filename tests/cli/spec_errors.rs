//! Bad specs, each beside the words that it must produce.

mod causes;
mod count;

use crate::support::*;

fn check(spec: &str) -> Ran {
    Sandbox::with("spec.yaml", spec).rsa("check spec.yaml").exits(2).says("spec.yaml:")
}

#[test]
fn errors_come_together_with_place_snippet_and_hint() {
    let sandbox = Sandbox::with(
        "demands.yaml",
        "guard_band: -1\ndemands:\n  - {from: Berlin, to: Hamburgg, slots: 3}\n  - {from: Ulm, to: Essen, slot: 3}\n",
    );
    sandbox.write("plan.json", "old");
    let ran = sandbox.rsa(&format!("solve {DT} demands.yaml -o plan.json")).exits(2);
    let expected = "\
error: demand `d1` names the unknown node `Hamburgg`
 --> demands.yaml:3:24
  |
3 |   - {from: Berlin, to: Hamburgg, slots: 3}
  |                        ^^^^^^^^
  |
  = help: did you mean `Hamburg`?
";
    ran.says(expected).says("demands.yaml:1:13").says("did you mean `slots`?");
    assert_eq!(sandbox.read("plan.json"), "old");
}

#[test]
fn faults_in_the_network() {
    let cases = [
        ("links: [{from: Ulm, to: Ulm}]", "joins `Ulm` to itself"),
        ("links: [{from: A, to: B, km: 1}, {from: B, to: C}]", "every link or on none"),
        ("links: [{from: A, to: B, km: -1}]", "a number from 0"),
        ("links: [{from: A, to: B, km: .nan}]", "a number from 0"),
        ("links: [{from: A, to: B, km: 12,5}]", "decimal point"),
        ("links: [{from: A, to: B, fibres: oneway}]", "did you mean `one-way`?"),
        ("links: [{id: l2, from: A, to: B}, {from: B, to: C}]", "link `l2` is given twice"),
        ("links: [{from: A, from: C, to: B}]", "`from` is given twice"),
        ("links: [{from: , to: B}]", "has no `from`"),
        ("links: {from: A, to: B}", "must be a list"),
        ("nodes: [A, A]\nlinks: []", "node `A` is given twice"),
        ("nodes: [{name: A, lon: 3}]\nlinks: []", "both `lon` and `lat`"),
        ("link: []", "did you mean `links`?"),
        ("links: []\nlinks: []", "first given at spec.yaml:1"),
        ("links: []\n---\ndemands: []", "second YAML document"),
        ("links:\n\t- {from: A, to: B}", "spaces, not tabs"),
        ("links: [{from: A", "invalid YAML"),
        ("links: []\nspectrum: {start_thz: 191.301}", "off the ITU-T"),
        (
            "links: []\nspectrum: {reserved: [{first_slot: 0, slots: 1, links: [l9]}]}",
            "unknown link `l9`",
        ),
        ("- a\n- list", "must be a map"),
        ("", "empty"),
    ];
    for (spec, words) in cases {
        check(spec).says(words);
    }
}

#[test]
fn faults_in_a_demand() {
    let cases = [
        ("id: bare", "has no `slots` or `gbps`"),
        ("slots: 0", "from 1 to 1000000"),
        ("slots: 2.5", "whole number"),
        ("slots: 4000000000", "from 1 to 1000000"),
        ("slots: 1, gbps: 100", "both `slots` and `gbps`"),
        ("gbps: 100", "no `modulations`"),
        ("slots: 1, max_km: 5", "links have no lengths"),
        ("slots: 1, first_slot: 3", "no `route`"),
        ("slots: 1, route: [A, B]", "must run from `A` to `C`"),
        ("slots: 1, route: [A, C]", "no fibre from `A` to `C`"),
        ("slots: 1, route: [A, B, A, B, C]", "visits `A` twice"),
        ("slots: 1, disjoint: node", "no `protection`"),
        ("slots: 1, protection: 1+1", "`dedicated`, `shared`"),
    ];
    for (fields, words) in cases {
        check(&format!("links: [{{from: A, to: B}}, {{from: B, to: C}}]\ndemands:\n- {{from: A, to: C, {fields}}}")).says(words).says("spec.yaml:3");
    }
}

#[test]
fn input_past_a_limit_is_refused() {
    check(&format!("name: {}{}", "[".repeat(200), "]".repeat(200))).says("limit of 32 levels");
    check(&format!("links: [{{from: {}, to: B}}]", "x".repeat(1001)))
        .says("limit of 1000 characters");
    let nodes: Vec<_> = (0..20_001).map(|node| node.to_string()).collect();
    check(&format!("nodes: [{}]\nlinks: []", nodes.join(","))).says("limit of 20000");
    let laughs: String = (1..30)
        .map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}, *a{0}]\n", level - 1))
        .collect();
    check(&format!("a0: &a0 [x]\n{laughs}")).says("aliases copy more");
    check(&format!(
        "links: [{{from: A, to: B}}]\ndemands: [{}]",
        "{from: A, to: B, slots: 1000000},".repeat(101)
    ))
    .says("add up to more");

    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("big.yaml")).unwrap().set_len(65 << 20).unwrap();
    sandbox.rsa("check big.yaml").exits(2).says("limit of 64 MiB");
}

#[test]
fn a_hundred_thousand_demands_load() {
    let sandbox = Sandbox::with(
        "demands.yaml",
        format!("demands:\n{}", "  - {from: Ulm, to: Essen, slots: 2}\n".repeat(100_000)),
    );
    sandbox.rsa(&format!("check {DT} demands.yaml")).ok().prints("100000 demands");
}

#[test]
fn an_unreachable_demand_is_named_by_every_command() {
    let sandbox = Sandbox::with(
        "spec.yaml",
        "fibres: one-way\nlinks: [{from: A, to: B}]\ndemands:\n- {id: back, from: B, to: A, slots: 1}",
    );
    sandbox.write("m.lp", "old");
    for command in ["solve", "check", "stats", "compile -o m.lp"] {
        sandbox
            .rsa(&format!("{command} spec.yaml"))
            .exits(1)
            .says("demand `back`")
            .says("no route")
            .says("spec.yaml:4");
    }
    assert_eq!(sandbox.read("m.lp"), "old");
}

#[test]
fn bad_usage_loses_nothing() {
    let sandbox = Sandbox::new();
    sandbox.rsa("init").ok();
    let example = sandbox.read("example.yaml");
    sandbox.rsa("init").exits(2).says("exists already");
    sandbox.rsa("init example.csv").exits(2).says(".xlsx");
    sandbox.rsa("init example.json").ok();
    serde_json::from_str::<serde_json::Value>(&sandbox.read("example.json")).unwrap();
    assert_eq!(sandbox.plan("example.json")["spectrum"], 11);
    sandbox.rsa("solve example.yaml -o example.yaml").exits(2).says("one of the input files");
    sandbox.rsa("solve example.yaml -o plan.pdf").exits(2).says(".json");
    sandbox.rsa("solve example.yaml example.yaml").exits(2).says("`links` is given twice");
    sandbox.rsa("solve missing.yaml").exits(2).says("cannot read `missing.yaml`");
    sandbox.rsa(&format!("solve {DT}")).exits(2).says("no `demands`");
    for flag in ["--paths 0", "--time-limit nan", "--threads 0", "--solver-option a=b"] {
        sandbox.rsa(&format!("solve example.yaml {flag}")).exits(2);
    }
    assert_eq!(sandbox.read("example.yaml"), example);
}

#[test]
fn colour_follows_no_color() {
    let sandbox = Sandbox::new();
    let coloured = |no_color: &str| {
        Ran::of(
            sandbox
                .command(RSA, "check missing")
                .env("CLICOLOR_FORCE", "1")
                .env("NO_COLOR", no_color),
        )
        .stderr
        .contains('\u{1b}')
    };
    assert_eq!((coloured(""), coloured("1")), (true, false));
}
