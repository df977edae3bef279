//! The OSNR that is estimated from a link's length, beside that of the link as GNPy designs it.

use serde_json::{Value, json};

use super::approval::examples;
use super::files::*;

/// How far the estimate is above the design, for every link in every mode.
fn excesses_db(files: &Files) -> Vec<f64> {
    let sandbox = files.sandbox();
    sandbox.rsa(&format!("convert {NETWORK} -o designed.json")).ok();
    let designed = read_json(&sandbox, "designed.json");
    let only = |item: &Value, keys: &[&str]| -> Value {
        keys.iter().map(|&key| (key, item[key].clone())).collect()
    };
    // With no noise of its own and no need, a mode shows the OSNR of any link.
    let noiseless = |mode: &Value| {
        let mut mode = only(mode, &["name", "gbps", "slots", "gbaud"]);
        mode["osnr_db"] = json!(0);
        mode
    };
    let (links, modes) = (items(&designed["links"]), items(&designed["modulations"]));
    let cases: Vec<_> =
        links.iter().flat_map(|link| modes.iter().map(move |mode| (link, mode))).collect();
    let across = |(link, mode): &(&Value, &Value)| {
        json!({
            "from": link["from"], "to": link["to"], "route": [link["from"], link["to"]],
            "gbps": mode["gbps"], "modulations": [mode["name"]],
        })
    };
    let bare = json!({
        "links": links.iter().map(|link| only(link, &["from", "to", "km"])).collect::<Value>(),
        "modulations": modes.iter().map(noiseless).collect::<Value>(),
        "demands": cases.iter().map(across).collect::<Value>(),
    });
    sandbox.write("bare.json", bare.to_string());
    let plan = sandbox.plan("bare.json");
    assert_eq!(items(&plan["lightpaths"]).len(), cases.len());

    let excess = |(path, (link, mode)): (&Value, &(&Value, &Value))| {
        let designed_db = &link["mode_osnr_db"][mode["name"].as_str().unwrap()];
        path["osnr_db"].as_f64().unwrap() - designed_db.as_f64().unwrap()
    };
    items(&plan["lightpaths"]).iter().zip(&cases).map(excess).collect()
}

#[test]
#[ignore = "needs GNPy"]
fn the_estimate_is_near_the_osnr_of_gnpys_networks() {
    let networks = [
        ("CORONET_CONUS_Topology", "eqpt_config", 1.0),
        ("Sweden_OpenROADMv5_example_network", "eqpt_config_openroadm_ver5", 3.5),
    ];
    for (network, equipment, most_db) in networks {
        let excesses = excesses_db(&examples(network, equipment));
        let mean = excesses.iter().sum::<f64>() / excesses.len() as f64;
        let [least, most] =
            [f64::min, f64::max].map(|pick| excesses.iter().copied().reduce(pick).unwrap());
        println!("{network}: the estimate is {mean:.1} dB above, from {least:.1} to {most:.1}");
        assert!(mean.abs() <= 0.5 && most <= most_db);
    }
}
