//! The real `gnpy-path-request` judges our plans, and plans the same requests itself.

use std::collections::{BTreeMap, HashMap};
use std::process::Command;

use serde_json::{Value, json};

use super::files::*;
use crate::support::*;

/// One of the examples that GNPy installs.
fn example(name: &str) -> Value {
    let ran =
        Ran::of(Command::new("python3").args(["-c", "import gnpy; print(gnpy.__path__[0])"])).ok();
    let text = std::fs::read_to_string(format!("{}/example-data/{name}.json", ran.stdout.trim()));
    let mut file: Value = serde_json::from_str(&text.unwrap()).unwrap();
    // GNPy refuses its own CONUS for this key.
    file.as_object_mut().unwrap().remove("metadata");
    file
}

pub(super) fn examples(network: &str, equipment: &str) -> Files {
    Files { network: example(network), equipment: example(equipment), ..Files::empty() }
}

/// What GNPy made of a request that it served.
#[derive(Clone)]
struct Lit {
    /// Of the worst carrier, in the worse direction.
    osnr_db: f64,
    roadms: Vec<String>,
    /// N and M.
    runs: Vec<(i64, i64)>,
}

/// By request id.
fn run_gnpy(sandbox: &Sandbox, services: &str) -> HashMap<String, Lit> {
    let line = format!("-e equipment.json network.json {services} -o answers.json");
    Ran::of(&mut sandbox.command("gnpy-path-request", &line)).ok();
    let mut served = HashMap::new();
    for answer in
        items(&read_json(sandbox, "answers.json")["gnpy-path-computation:responses"]["response"])
    {
        let Some(path) = answer.get("path-properties") else { continue };
        let metrics = ["path-metric", "z-a-path-metric"]
            .into_iter()
            .filter_map(|key| path.get(key))
            .flat_map(items);
        let lowest = metrics.filter(|metric| metric["metric-type"] == "lowest_SNR-0.1nm");
        let osnrs = lowest
            .map(|metric| metric["accumulative-value"].as_str().unwrap().parse::<f64>().unwrap());
        let objects =
            || items(&path["path-route-objects"]).iter().map(|own| &own["path-route-object"]);
        let uids = objects().filter_map(|own| own["num-unnum-hop"]["node-id"].as_str());
        let runs = items(objects().find_map(|own| own.get("label-hop")).unwrap()).iter();
        let lit = Lit {
            osnr_db: osnrs.reduce(f64::min).unwrap(),
            roadms: uids
                .filter(|uid| uid.starts_with("roadm"))
                .map(|uid| uid.replace("roadm ", ""))
                .collect(),
            runs: runs
                .map(|run| (run["N"].as_i64().unwrap(), run["M"].as_i64().unwrap()))
                .collect(),
        };
        // GNPy merges requests that differ only in their slots.
        served.extend(
            answer["response-id"]
                .as_str()
                .unwrap()
                .split(" | ")
                .map(|id| (id.to_owned(), lit.clone())),
        );
    }
    served
}

/// Our plan, once GNPy has lit each of its lightpaths just as planned, and by mode how far our OSNR
/// is under GNPy's at most.
fn approved_plan(sandbox: &Sandbox, arguments: &str) -> (Value, BTreeMap<String, f64>) {
    let plan = sandbox.plan(&format!("{arguments} --time-limit 3 --gnpy planned.json"));
    let (lit, requests) = (run_gnpy(sandbox, "planned.json"), read_json(sandbox, "planned.json"));
    let (paths, requests) = (items(&plan["lightpaths"]), items(&requests["path-request"]));
    assert!(!paths.is_empty() && paths.len() == requests.len());
    let mut errors = BTreeMap::new();
    for (path, request) in paths.iter().zip(requests) {
        let lit = lit
            .get(request["request-id"].as_str().unwrap())
            .unwrap_or_else(|| panic!("GNPy blocks {path}"));
        assert_eq!(json!(lit.roadms), path["route"]);
        assert!(
            lit.runs.contains(&(path["n"].as_i64().unwrap(), path["m"].as_i64().unwrap())),
            "{path}"
        );
        let error_db = lit.osnr_db - path["osnr_db"].as_f64().unwrap();
        assert!(error_db >= 0.0, "GNPy gives {} dB for {path}", lit.osnr_db);
        let most_db = errors.entry(path["modulation"].as_str().unwrap().to_owned()).or_insert(0.0);
        *most_db = error_db.max(*most_db);
    }
    println!("{} lightpaths; GNPy's OSNR is above ours by at most {errors:.2?}", paths.len());
    (plan, errors)
}

fn assert_better_than_gnpy_alone(files: &Files, within_db: f64) {
    let sandbox = files.sandbox();
    let (plan, errors) = approved_plan(&sandbox, &format!("{ALL} --objective max-served"));
    assert!(errors.values().all(|&db| db <= within_db), "{errors:?}");
    for request in items(&files.services["path-request"]) {
        let mode =
            request["path-constraints"]["te-bandwidth"]["trx_mode"].as_str().unwrap_or_default();
        assert!(errors.keys().any(|name| name.contains(mode)), "no lightpath is in `{mode}`");
    }
    let alone = run_gnpy(&sandbox, "services.json");
    let top = alone.values().flat_map(|lit| &lit.runs).map(|(n, m)| n + m).max().unwrap();
    // 191.3 THz is N = −288.
    let their_slots = (top + 288) / 2;
    let (served, slots) = (plan["served"].as_f64().unwrap(), plan["spectrum"].as_i64().unwrap());
    println!("we serve {served} in {slots} slots, and GNPy {} in {their_slots}", alone.len());
    assert!(served >= 0.98 * alone.len() as f64 && slots < their_slots);
}

/// Each mode in turn at its least spacing. The first round is on the shortest link, so that every mode
/// is lit. After that, one request in three leaves the mode open.
fn add_random_requests(files: &mut Files, count: usize) {
    let mut rng = fastrand::Rng::with_seed(1);
    let sandbox = files.sandbox();
    sandbox.rsa(&format!("convert {NETWORK} -o spec.json")).ok();
    let spec = read_json(&sandbox, "spec.json");
    let (transceivers, modes) =
        (items(&spec["gnpy"]["transceivers"]), items(&spec["gnpy"]["modes"]));
    let at = |node: &Value| transceivers.iter().find(|own| own["node"] == *node).unwrap();
    let link = items(&spec["links"])
        .iter()
        .min_by_key(|link| link["km"].as_f64().map(|km| km as u32))
        .unwrap();
    for (number, mode) in (0..count).zip(modes.iter().cycle()) {
        let mut ends = rng.choose_multiple(transceivers, 2);
        rng.shuffle(&mut ends);
        if number < modes.len() {
            ends = vec![at(&link["from"]), at(&link["to"])];
        }
        let is_open = number >= modes.len() && rng.u8(0..3) == 0;
        files.add(json!({
            "request-id": number.to_string(),
            "source": ends[0]["uid"],
            "destination": ends[1]["uid"],
            "bidirectional": rng.u8(0..4) == 0,
            "path-constraints": {"te-bandwidth": {
                "trx_type": mode["trx_type"],
                "trx_mode": (!is_open).then_some(&mode["trx_mode"]),
                "spacing": mode["spacing_ghz"].as_f64().unwrap() * 1e9,
                "path_bandwidth": rng.choice([100e9, 200e9, 400e9]),
            }},
        }));
    }
}

#[test]
#[ignore = "needs GNPy"]
fn gnpy_approves_our_plan_for_its_mesh() {
    let services = example("meshTopologyExampleV2_services");
    assert_better_than_gnpy_alone(
        &Files { services, ..examples("meshTopologyExampleV2", "eqpt_config") },
        1.0,
    );
}

#[test]
#[ignore = "needs GNPy"]
fn gnpy_approves_our_plan_for_conus() {
    let mut files = examples("CORONET_CONUS_Topology", "eqpt_config");
    add_random_requests(&mut files, 100);
    assert_better_than_gnpy_alone(&files, 0.3);
}

#[test]
#[ignore = "needs GNPy"]
fn gnpy_approves_our_plan_for_sweden_with_openroadm_equipment() {
    let mut files = examples("Sweden_OpenROADMv5_example_network", "eqpt_config_openroadm_ver5");
    add_random_requests(&mut files, 100);
    assert_better_than_gnpy_alone(&files, 0.3);
}

#[test]
#[ignore = "needs GNPy"]
fn gnpy_approves_backups_regenerators_and_several_carriers() {
    let sandbox = examples("CORONET_CONUS_Topology", "eqpt_config").sandbox();
    sandbox.write(
        "own.yaml",
        "regenerators: {sites: all, max: 3}
demands:
  - {from: Seattle, to: Miami, gbps: 400, bidirectional: true, protection: dedicated}
  - {from: Boston, to: San_Diego, gbps: 800, bidirectional: true}
  - {from: Dallas, to: Houston, gbps: 1200, protection: dedicated, count: 2}",
    );
    let (plan, _) = approved_plan(&sandbox, &format!("{NETWORK} own.yaml"));
    let has =
        |key: &str, value: Value| items(&plan["lightpaths"]).iter().any(|path| path[key] == value);
    assert!(has("role", json!("backup")) && has("segment", json!(2)) && has("carriers", json!(3)));
}

fn random_part(rng: &mut fastrand::Rng) -> Value {
    match rng.u8(0..7) {
        0 => json!({"type": "Fused"}),
        1 | 2 => {
            let operational = json!({
                "gain_target": rng.choice([None, Some(17)]).unwrap(),
                "delta_p": rng.choice([None, None, Some(1), Some(-2)]).unwrap(),
                "out_voa": rng.choice([None, Some(1.5)]).unwrap(),
                "in_voa": rng.u8(0..2),
            });
            let variety =
                rng.choice(["default", "default", "short", "long", "fixed", "double", "masked"]);
            json!({"type": "Edfa", "type_variety": variety, "operational": operational})
        }
        _ => {
            let most_km = rng.choice([40, 120, 300]).unwrap();
            let mut part = fibre(rng.u32(5..most_km).into());
            part["type_variety"] = json!(rng.choice(["G.652", "G.655"]));
            part["params"]["loss_coef"] = json!(rng.choice([0.19, 0.26]));
            part["params"]["att_in"] = json!(rng.u8(0..2));
            part
        }
    }
}

/// The examples leave most of the rules of design unused.
#[test]
#[ignore = "needs GNPy"]
fn random_lines_have_the_osnr_that_gnpy_gives_them() {
    for seed in seeds(2) {
        let (mut rng, mut files) = (fastrand::Rng::with_seed(seed), Files::empty());
        let span = &mut files.equipment["Span"][0];
        (span["power_mode"], span["EOL"], span["con_in"]) =
            (json!(seed % 2 == 0), json!(1.2), json!(0.4));
        files.equipment["Edfa"][1]["out_voa_auto"] = json!(true);
        files.equipment["Transceiver"][0]["mode"][2]["equalization_offset_db"] = json!(1.5);
        for number in 0..40 {
            let (from, to) = (format!("A{number}"), format!("B{number}"));
            let params = [
                json!({}),
                json!({"target_psd_out_mWperGHz": 4e-4}),
                json!({"target_out_mWperSlotWidth": 2e-4}),
                json!({"restrictions": {"preamp_variety_list": ["masked"], "booster_variety_list": ["fixed"]}}),
            ];
            [&from, &to].iter().for_each(|site| files.add_site(site, params[number % 4].clone()));
            let parts: Vec<_> = (0..rng.u8(0..5)).map(|_| random_part(&mut rng)).collect();
            files.add_link(&from, &to, "", &[&parts[..], &[fibre(60.0)]].concat());
            let mut request = request(&from, &from, &to);
            needs(&mut request)["spacing"] = json!(rng.choice([50e9, 75e9]));
            files.add(request);
        }
        let (plan, errors) =
            approved_plan(&files.sandbox(), &format!("{ALL} --objective max-served"));
        assert!(
            plan["served"].as_u64() > Some(25) && errors.values().all(|&db| db <= 0.3),
            "{errors:?}"
        );
    }
}
