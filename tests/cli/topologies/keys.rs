//! Each key, default and unit of a topology is used, or named as dropped.

use crate::support::*;

fn convert(name: &str, text: &str, flags: &str) -> Ran {
    Sandbox::with(name, text).rsa(&format!("convert {name} {flags}"))
}

/// One edge from A to B with one more key, in each format that has keys.
fn in_each_format(key: &str, value: &str, flags: &str) -> [Ran; 3] {
    let gml = format!(
        r#"graph [ node [ id "A" ] node [ id "B" ] edge [ source "A" target "B" {key} "{value}" ] ]"#
    );
    let json = format!(
        r#"{{"nodes": [{{"id": "A"}}, {{"id": "B"}}], "edges": [{{"source": "A", "target": "B", "{key}": "{value}"}}]}}"#
    );
    let graphml = graphml(&format!(
        r#"<key id="k" for="edge" attr.name="{key}"><default>{value}</default></key>"#
    ));
    [("g.gml", gml), ("g.json", json), ("g.graphml", graphml)]
        .map(|(name, text)| convert(name, &text, flags))
}

fn graphml(keys: &str) -> String {
    format!(
        r#"<graphml>{keys}<graph><node id="A"/><node id="B"/><edge source="A" target="B"/></graph></graphml>"#
    )
}

#[test]
fn an_edges_key_means_the_same_in_every_format() {
    let cases = [
        ("length_m", "800", "", "km: 0.8}"),
        ("distance", "100 mi", "", "km: 160.9344}"),
        ("length", "800", "--unit m", "km: 0.8}"),
        ("weight", "900", "--column km=weight", "km: 900}"),
        ("oneway", "true", "", "fibres: one-way"),
        ("fibres", "shared", "", "fibres: shared"),
        ("num_slots", "320", "", "spectrum:\n  slots: 320"),
    ];
    for (key, value, flags, result) in cases {
        for ran in in_each_format(key, value, flags) {
            ran.ok().prints(result);
        }
    }
    for ran in in_each_format("colour", "red", "") {
        ran.ok().says("dropped the edge keys `colour`");
    }
    for ran in in_each_format("length_ft", "9", "") {
        ran.exits(2).says("--column km=length_ft");
    }
}

#[test]
fn a_number_that_may_be_the_length_is_named_when_coordinates_are_used() {
    let net = r#"{"directed": false, "nodes": [{"id": "A", "pos": [0, 0]}, {"id": "B", "pos": [1, 0]}],
        "edges": [{"source": "A", "target": "B", "weight": 900}]}"#;
    convert("net.json", net, "").ok().prints("km: 111.195").says("--column km=weight");
    convert("net.json", net, "--column km=weight").ok().prints("km: 900");
}

#[test]
fn a_node_link_file_may_hold_a_specs_keys() {
    let net = "nodes: [{id: A}, {id: B}]
links: [{source: A, target: B, km: 80, fibres: one-way}]
spectrum: {slots: 2}
guard_band: 1
owner: us";
    convert("net.yaml", net, "")
        .ok()
        .prints("fibres: one-way")
        .prints("spectrum:\n  slots: 2\nguard_band: 1")
        .says("graph keys `owner`");
}

#[test]
fn a_node_link_file_may_list_demands() {
    let net = r#"{"nodes": [{"id": 0, "name": "A"}, {"id": 1, "name": "B"}],
        "links": [{"source": 0, "target": 1, "km": 80}],
        "demands": [{"source": 0, "target": 1, "demand_value": 4}]}"#;
    convert("net.json", net, "--unit slots")
        .ok()
        .prints("demands:\n  - {from: A, to: B, slots: 4}");
    convert("net.json", net, "").ok().says("dropped the list of `demands`");
    let pinned = net.replace(r#""demand_value": 4"#, r#""slots": 4, "route": [0, 1]"#);
    convert("net.json", &pinned, "").ok().prints("slots: 4, route: [A, B]}");
}

#[test]
fn ids_may_be_tuples_or_positions() {
    let tuples = r#"{"nodes": [{"id": [0, 0]}, {"id": [0, 1]}], "links": [{"source": [0, 0], "target": [0, 1]}]}"#;
    convert("g.json", tuples, "").ok().prints(r#"{from: "(0, 0)", to: "(0, 1)"}"#);
    for key in ["id", "name"] {
        let nodes = format!(r#"[{{"{key}": "A"}}, {{"{key}": "B"}}]"#);
        let positions = format!(r#"{{"nodes": {nodes}, "links": [{{"source": 1, "target": 0}}]}}"#);
        convert("g.json", &positions, "").ok().prints("{from: B, to: A}").says("positions");
    }
}

#[test]
fn a_unit_for_the_whole_file_is_used() {
    let gml = r#"graph [ length_unit "m" node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 length 800 ] ]"#;
    convert("g.gml", gml, "").ok().prints("km: 0.8}");
    let sndlib = "?SNDlib native format\nMETA (\n unit = MBITPERSEC\n time = 2004\n)
NODES (\n A\n B\n)\nLINKS (\n L ( A B )\n)\nDEMANDS (\n D ( A B ) 1 2500 3\n)";
    convert("g.txt", sndlib, "").ok().prints("gbps: 2.5}").says("`time = 2004`").says("hop limits");
}

#[test]
fn opposite_links_obey_their_flag() {
    let gml = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] edge [ source 1 target 0 ] ]";
    for (flag, links) in [("", 2), ("--opposite-links paired", 1)] {
        assert_eq!(convert("g.gml", gml, flag).ok().stdout.matches("from").count(), links);
    }
}

#[test]
fn what_is_given_twice_is_refused() {
    let cases = [
        ("g.gml", "graph [ node [ id 0 ] node [ id 0 ] ]".into(), "node `0` is given twice"),
        ("g.gml", "graph [ node [ id 0 ] ] graph [ ]".into(), "second graph"),
        (
            "g.gml",
            "graph [ node [ id 0 ] edge [ source 0 km 1 km 2 ] ]".into(),
            "`km` is given twice",
        ),
        (
            "g.graphml",
            graphml(r#"<key id="k" attr.name="km"/><key id="k" attr.name="cost"/>"#),
            "key `k` is given twice",
        ),
        (
            "g.json",
            r#"{"nodes": [{"id": 0}], "directed": true, "nodes": []}"#.into(),
            "`nodes` is given twice",
        ),
        (
            "g.txt",
            "NODES (\n A\n B\n)\nDEMANDS (\n D ( A B ) 1 0\n D ( B A ) 1 2\n)".into(),
            "demand `D` is given twice",
        ),
    ];
    for (name, text, words) in cases {
        convert(name, &text, "").exits(2).says(words).says(&format!("{name}:"));
    }
}

fn with_risks(risks: &str) -> Ran {
    let edge = format!(r#"{{"source": "A", "target": "B", "km": 1, "srlg": {risks}}}"#);
    let nodes = r#"[{"id": "A"}, {"id": "B"}]"#;
    convert("g.json", &format!(r#"{{"nodes": {nodes}, "edges": [{edge}]}}"#), "")
}

#[test]
fn a_risk_keeps_its_whole_name() {
    for (risks, names, warning) in [
        (r#"["Main St, Berlin", "1|2"]"#, &["Main St, Berlin", "1|2"][..], "each item"),
        (r#"["(0, 1)", "D1/D2;", 7]"#, &["(0, 1)", "D1/D2", "7"], "each item"),
        (r#"["NO", "none", null, "-"]"#, &["NO"], "took `NO` as a risk group"),
        (r#""NO; SE""#, &["NO", "SE"], "took `NO` as a risk group"),
        (r#"["(a)", "[b]", "{12-ab}"]"#, &["(a)", "[b]", "{12-ab}"], ""),
        (r#""(old) duct; b (north)""#, &["(old) duct", "b (north)"], ""),
        (r#""1) Bridge; 2) Tunnel""#, &["1) Bridge", "2) Tunnel"], ""),
        (r#"["Main St, Berlin;", "Berlin"]"#, &["Main St, Berlin", "Berlin"], "each item"),
        (r#""D1; (leased)""#, &["D1", "(leased)"], ""),
        (r#""{12-ab};{34-cd}""#, &["{12-ab}", "{34-cd}"], ""),
        (r#""['Main St, Berlin', '(a)', 'b:c']""#, &["Main St, Berlin", "(a)", "b:c"], "each item"),
        (r#""'s-Gravenhage; 's-Hertogenbosch""#, &["'s-Gravenhage", "'s-Hertogenbosch"], ""),
    ] {
        let spec = flexgrid_rsa::Spec::from_yaml(&format!(
            "{}demands: [{{from: A, to: B, slots: 1}}]",
            with_risks(risks).ok().says(warning).stdout
        ));
        let spec: serde_json::Value = serde_json::from_str(&spec.unwrap().to_json()).unwrap();
        assert_eq!(spec["links"][0]["risks"], serde_json::json!(names));
    }
    with_risks(r#"["D1;D2", "D1"]"#).exits(2).says("one risk group or several");
    for nothing in [r#""No""#, r#""set()""#, "[]"] {
        assert!(!with_risks(nothing).ok().stdout.contains("risks"));
    }
}

#[test]
fn a_list_or_a_map_within_the_risks_is_refused() {
    let nested = [r#"[["a", 1], "b"]"#, r#"[["a"]]"#, r#"{"id": 1}"#, r#"[{"id": 1}]"#];
    let as_text = ["[(0, 1)]", "[[1], [2]]", "{'north': True}", "frozenset({1})", "a (north, old)"];
    let as_text = as_text.into_iter().flat_map(|text| in_each_format("srlg", text, ""));
    for ran in nested.map(with_risks).into_iter().chain(as_text) {
        ran.exits(2).says("names no risk group");
    }
}
