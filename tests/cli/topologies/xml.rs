//! SNDlib's XML files and Net2Plan's projects.

use crate::support::*;

/// Converts a fixture after these replacements.
fn convert(file: &str, edits: &[(&str, &str)]) -> Ran {
    let path = repository(&format!("tests/fixtures/topologies/{file}"));
    let mut text = std::fs::read_to_string(path).unwrap();
    for (old, new) in edits {
        assert!(text.contains(old), "{old}");
        text = text.replace(old, new);
    }
    Sandbox::with(file, text).rsa(&format!("convert {file}"))
}

#[test]
fn sndlib_gives_nodes_links_and_demands() {
    convert("sndlib.xml", &[])
        .ok()
        .prints("{id: L0, from: A, to: B, km: 111.195}")
        .prints("{id: D0, from: B, to: A, slots: 3}")
        .says("`setupCost`")
        .says("have no unit");
    convert("sndlib.xml", &[("<origin>A test</origin>", "<unit>MBITPERSEC</unit>")])
        .ok()
        .prints("gbps: 0.0025");
}

#[test]
fn pixels_give_no_lengths() {
    convert("sndlib.xml", &[("geographical", "pixel")])
        .ok()
        .prints("{id: L0, from: A, to: B}")
        .says("which are pixels");
}

#[test]
fn a_file_with_no_links_gives_only_demands() {
    let ran = convert("sndlib.xml", &[("<links>", "<links><!--"), ("</links>", "--></links>")]);
    assert_eq!(ran.ok().stdout, "demands:\n  - {id: D0, from: B, to: A, slots: 3}\n");
}

#[test]
fn net2plan_gives_its_optical_layer() {
    let links = "links:\n  - {from: A, to: B, km: 90.5, risks: [srg 11]}\n  - {from: B, to: C, km: 120, fibres: one-way}\ndemands:\n  - {from: A, to: C, slots: 3}\n";
    convert("net2plan.n2p", &[])
        .ok()
        .prints(links)
        .says("layers `IP`")
        .says("`capacity`")
        .says("`level`");
    convert(
        "net2plan.n2p",
        &[("UnitsName=\"\"", "UnitsName=\"Gbps\""), ("NONE", "PROTECTION_REVERT")],
    )
    .ok()
    .prints("gbps: 2.5, protection: dedicated");
    convert("net2plan.n2p", &[("nodes=\"\"", "nodes=\"4\"")]).ok().prints("one-way, risks: [");
}

#[test]
fn what_cannot_be_read_is_refused_with_its_line() {
    let cases = [
        ("sndlib.xml", "<source>B</source>", "", "14", "has no `source`"),
        ("sndlib.xml", "<target>B</target>", "<target>B</target><target>A</target>", "10", "twice"),
        ("sndlib.xml", "2.5", "2,5", "14", "must be a number, not `2,5`"),
        ("net2plan.n2p", "\"WDM\"", "\"Lower\"", "12", "may be the optical one"),
        ("net2plan.n2p", "51.0\" isUp=\"true", "51.0\" isUp=\"false", "5", "marked as failed"),
        ("net2plan.n2p", "egressNodeId=\"4\"", "egressNodeId=\"C\"", "10", "no node `C`"),
        ("net2plan.n2p", "layer", "physicalTopology", "2", "has no `<layer>`"),
    ];
    for (file, old, new, line, words) in cases {
        convert(file, &[(old, new)]).exits(2).says(&format!("{file}:{line}:")).says(words);
    }
}

#[test]
fn net2plan_says_which_parallel_links_are_a_pair() {
    let link = |id: u32, [from, to]: [u32; 2], partner: u32| {
        format!(
            r#"<link id="{id}" originNodeId="{from}" destinationNodeId="{to}" lengthInKm="7" bidirectionalPairId="{partner}"/>"#
        )
    };
    let links =
        [link(20, [2, 4], 23), link(21, [2, 4], 22), link(22, [4, 2], 21), link(23, [4, 2], 20)];
    let groups = r#"<srg id="30" links="20"/><srg id="31" links="22"/><srg "#;
    convert("net2plan.n2p", &[("<demand ", &(links.concat() + "<demand ")), ("<srg ", groups)])
        .ok()
        .prints("{from: A, to: C, km: 7, risks: [srg 30]}\n  - {from: A, to: C, km: 7, risks: [srg 31]}");
}

#[test]
fn net2plans_risk_groups_name_known_parts_and_a_lone_node_is_no_risk_of_its_links() {
    let lone_node = [("nodes=\"\" links=\"6 10\"", "nodes=\"2\""), ("NONE", "PROTECTION_REVERT")];
    convert("net2plan.n2p", &lone_node).ok().prints("km: 90.5}").prints("disjoint: node");
    convert("net2plan.n2p", &[("6 10", "6,10")]).exits(2).says("there is no link `6,10`");
    convert("net2plan.n2p", &[("\"WDM\"", "\"Ducts\""), ("\"IP\"", "\"IP over WDM\"")]).exits(2);
    convert("net2plan.n2p", &[("isUp=\"true\"", "isUp=\"False\"")]).exits(2).says("failed");
}
