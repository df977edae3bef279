//! The exported models in the hands of HiGHS.

use crate::harness::*;

const LIMIT: u32 = 20;
/// Larger models are only counted.
const MOST_NONZEROS: f64 = 3e6;

/// The routing model's plans against the optimum, and its growth with the demands.
pub fn routing() {
    crate::installs::highs();
    let germany = |demands: &str| {
        let folder = format!("{SHARED}/suite/germany50");
        format!("{folder}/network.yaml {folder}/{demands}.yaml")
    };
    let solve = |spec: &str| {
        run(RSA, &format!("solve {spec} --model routing --solver highs --time-limit 30 --json"))
    };
    for (name, spec) in [("dt14/k1000-1", dt("k1000-1")), ("germany50/k662", germany("k662"))] {
        let ours = solve(&spec);
        let (spectrum, bound) = (number(&ours, "spectrum"), number(&ours, "lower_bound"));
        verdict(
            &format!("{name} within 1% through the routing model"),
            format!("{spectrum} slots over {bound}, HiGHS in {:.2} s", solver_seconds(&ours)),
            gap(&ours) <= 1.0 && ours.json["solver"]["status"] == "Optimal",
        );
    }

    let [small, large] = ["k662", "k10000"].map(|demands| {
        let command = format!("compile {} --model routing --json -o @routing.lp", germany(demands));
        let runs = [(); 7].map(|()| run(RSA, &command));
        let nonzeros = runs[0].json["size"]["nonzeros"].as_f64().unwrap();
        [nonzeros, median(runs.iter().map(|run| run.seconds)), runs[0].mib]
    });
    let demands = 10_000.0 / 662.0;
    for (index, measure) in ["nonzeros", "seconds", "MiB"].into_iter().enumerate() {
        let growth = large[index] / small[index];
        verdict(
            &format!(
                "The routing model's {measure} grow at most a quarter faster than the demands"
            ),
            format!(
                "x{growth:.1} against x{demands:.1} ({:.3} to {:.3})",
                small[index], large[index]
            ),
            growth <= 1.25 * demands,
        );
    }
}

/// The table of `docs/models.md`: what HiGHS makes of each model and form as the demands grow.
pub fn choice() {
    crate::installs::highs();
    generate(&format!("demands {DT} --count 100 --slots 1-4"), "narrow.yaml");
    let instances = [
        ("12 demands", dt("k12-1")),
        ("40", dt("k40-1")),
        ("182", dt("k182-1")),
        ("1,000", dt("k1000-1")),
        ("100 narrow", format!("{DT} @narrow.yaml")),
    ];
    let models = [
        "ilp1 --form published",
        "ilp1 --form tight",
        "ilp2 --form published",
        "ilp2 --form tight",
        "chr --form published",
        "chr --form tight",
        "channel --form published",
        "channel --form tight",
        "routing --form published",
        "routing --paths all --form published",
    ];
    println!("| | {} |", instances.each_ref().map(|instance| instance.0).join(" | "));
    for model in models {
        let cells = instances.each_ref().map(|(_, spec)| cell(&format!("{spec} --model {model}")));
        println!("| {model} | {} |", cells.join(" | "));
    }
}

/// A model's nonzeros, and the time to HiGHS's own proof.
fn cell(model: &str) -> String {
    let stats = run(RSA, &format!("stats {model} --json"));
    let nonzeros = stats.json["models"][0]["nonzeros"].as_f64().unwrap();
    if nonzeros > MOST_NONZEROS {
        return format!("{nonzeros}, not run");
    }
    let ours = run(RSA, &format!("solve {model} --solver highs --time-limit {LIMIT} --json"));
    match ours.json["solver"]["status"].as_str() {
        Some("Optimal") => format!("{nonzeros}, {:.2} s", solver_seconds(&ours)),
        _ => format!("{nonzeros}, no proof"),
    }
}

fn dt(demands: &str) -> String {
    format!("{DT} models/dt14/{demands}.yaml")
}

fn solver_seconds(run: &Run) -> f64 {
    run.json["solver"]["seconds"].as_f64().unwrap()
}
