//! Other people's instances and files in `../shared`, and the independent plan checker.

use crate::support::*;

/// The project's own checker, and the reference copy, which a change to ours cannot weaken.
const CHECKERS: [&str; 2] = ["tools/check_plan.py", "../shared/tools/check_plan.py"];

#[track_caller]
pub fn assert_independently_valid(sandbox: &Sandbox, plan: &str, spec: &str) {
    for checker in CHECKERS {
        Ran::of(&mut sandbox.command("python3", &format!("-B {checker} {plan} {spec}")))
            .ok()
            .prints("valid");
    }
}

#[test]
#[ignore = "needs ../shared and Python"]
fn both_checkers_find_the_same_faults() {
    let (sandbox, spec) = (Sandbox::new(), "models/example.yaml");
    let mut plan = sandbox.plan(spec);
    for (path, slots) in plan["lightpaths"].as_array_mut().unwrap().iter_mut().zip(1..) {
        (path["first_slot"], path["slots"]) = (0.into(), slots.into());
    }
    sandbox.write("plan.json", plan.to_string());
    let [ours, reference] = CHECKERS.map(|checker| {
        Ran::of(&mut sandbox.command("python3", &format!("-B {checker} plan.json {spec}"))).exits(1)
    });
    assert_eq!(ours.prints("clash").prints("needed").stdout, reference.stdout);
}

/// Each instance's files, and its row of `expected.tsv`.
fn suite() -> Vec<(String, Vec<String>)> {
    let table = std::fs::read_to_string(repository("../shared/suite/expected.tsv")).unwrap();
    assert!(table.lines().count() > 40);
    let instance = |line: &str| {
        let row: Vec<_> = line.split('\t').map(str::to_owned).collect();
        let network = format!("../shared/suite/{}/network.yaml", row[0].split('/').next().unwrap());
        let network = if repository(&network).exists() { &network } else { "" };
        (format!("{network} ../shared/suite/{}", row[0]), row)
    };
    table.lines().skip(1).map(instance).collect()
}

#[test]
#[ignore = "needs ../shared"]
fn no_bound_is_above_and_no_plan_below_a_known_optimum() {
    let sandbox = Sandbox::new();
    for (spec, row) in suite() {
        for (model, column) in [("ilp2", 3), ("ilp1", 5)] {
            let plan = sandbox.plan(&format!("{spec} --model {model} --time-limit 3 -o plan.json"));
            let [low, high] =
                [column, column + 1].map(|column| row[column].parse::<u64>().unwrap());
            assert!(
                plan["spectrum"].as_u64().unwrap() >= low
                    && plan["lower_bound"].as_u64().unwrap() <= high,
                "{spec} {model}"
            );
            assert_independently_valid(&sandbox, "plan.json", &spec);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn protected_plans_for_all_of_dt_are_valid() {
    let sandbox = Sandbox::new();
    let [_, dedicated, shared] = ["", "-dedicated", "-shared"].map(|kind| {
        let spec = format!("{DT} models/modulations.yaml models/dt14/all-pairs{kind}.yaml");
        let plan = sandbox.plan(&format!("{spec} --time-limit 3 -o plan.json"));
        assert_independently_valid(&sandbox, "plan.json", &spec);
        plan
    });
    assert!(shared["lower_bound"].as_u64() < dedicated["lower_bound"].as_u64());
}

#[test]
#[ignore = "needs ../shared"]
fn public_files_convert_to_their_known_counts() {
    let files = [
        ("sndlib/polska.txt", [12, 18, 66]),
        ("sndlib/nobel-germany.txt", [17, 26, 121]),
        ("sndlib/germany50.txt", [50, 88, 662]),
        ("sndlib/janos-us.txt", [26, 42, 650]),
        ("sndlib/polska.xml", [12, 18, 66]),
        ("net2plan/example7nodes_withTraffic.n2p", [7, 8, 42]),
        ("net2plan/eon_N18_E66_withTraffic.n2p", [18, 33, 306]),
        ("net2plan/NSFNet_N14_E42.n2p", [14, 21, 0]),
        ("topology-zoo/Abilene.gml", [11, 14, 0]),
        ("topology-zoo/Airtel.gml", [16, 37, 0]),
        ("topology-zoo/Airtel.graphml", [16, 37, 0]),
        ("topology-zoo/Interoute.gml", [110, 156, 0]),
        ("gnpy/meshTopologyExampleV2.json", [5, 6, 0]),
        ("gnpy/CORONET_Global_Topology.xlsx", [100, 136, 0]),
        ("gnpy/meshTopologyExampleV2.xls --modulations textbook", [5, 6, 8]),
        ("gnpy/CORONET_CONUS_Topology.json", [75, 99, 0]),
        ("node-link/nsfnet_deeprmsa_directed.json", [14, 22, 0]),
        ("node-link/nsfnet_deeprmsa_undirected.json", [14, 22, 0]),
        ("node-link/nobel-germany.json", [17, 26, 0]),
        ("node-link/flexnetsim-NSFNet.json", [14, 22, 0]),
        ("edge-lists/14n-42m-NSF.txt", [14, 21, 0]),
        ("edge-lists/nsfnet_chen.txt", [14, 22, 0]),
        ("edge-lists/nsf_network.txt", [14, 22, 0]),
        ("flexoptim/Link.csv ../shared/data/flexoptim/40Demands.csv", [17, 25, 40]),
    ];
    let sandbox = Sandbox::new();
    for (file, counts) in files {
        sandbox.rsa(&format!("convert ../shared/data/{file} -o spec.yaml")).ok();
        let checked = sandbox.rsa("check spec.yaml --json").json();
        assert_eq!(
            ["nodes", "links", "demands"].map(|key| checked[key].as_u64().unwrap()),
            counts,
            "{file}"
        );
    }
    sandbox.write("fibres.yaml", "fibres: shared");
    assert_optimal(&sandbox.plan("spec.yaml fibres.yaml"), 42, "the FlexOptim tables");
}

/// The solution of a routing model by HiGHS, and its objective value.
fn route_by_highs(sandbox: &Sandbox, spec: &str) -> f64 {
    sandbox.rsa(&format!("compile {spec} --model routing -o m.lp")).ok();
    sandbox.write("exact.opt", "mip_rel_gap=0\n");
    let arguments = "m.lp --options_file exact.opt --solution_file m.sol";
    sandbox.write("m.log", Ran::of(&mut sandbox.command("highs", arguments)).ok().stdout);
    let solution = sandbox.read("m.sol");
    solution.lines().find_map(|line| line.strip_prefix("Objective ")).unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs HiGHS and ../shared"]
fn the_routing_model_gives_the_load_bound_and_plans_near_the_optimum() {
    let sandbox = Sandbox::new();
    for (spec, row) in suite() {
        let load_bound: f64 = row[2].parse().unwrap();
        assert_eq!(route_by_highs(&sandbox, &spec).round(), load_bound, "{spec}");
        if ["dt14/k1000-1.yaml", "germany50/k662.yaml"].contains(&row[0].as_str()) {
            let plan =
                sandbox.rsa("import-solution m.lp m.sol --log m.log --json -o plan.json").json();
            assert!(plan["spectrum"].as_f64().unwrap() <= 1.01 * load_bound, "{spec}");
            assert_eq!(plan["lower_bound"].as_f64(), Some(load_bound));
            assert_independently_valid(&sandbox, "plan.json", &spec);
        }
    }
}
