//! Plans a spec with the built-in solver: `cargo run --example plan [SPEC...]`.

use std::time::Duration;

use flexgrid_rsa::{Error, Options, Spec};

fn run() -> Result<(), Error> {
    let files: Vec<_> = std::env::args_os().skip(1).collect();
    let spec = if files.is_empty() {
        Spec::from_yaml(include_str!("../models/example.yaml"))?
    } else {
        Spec::from_files(files)?
    };
    let mut options = Options::default();
    options.time_limit = Duration::from_secs(10);
    let plan = spec.solve(&options)?;
    for path in &plan.lightpaths {
        println!(
            "{}: {} slots from {} on {}",
            path.demand,
            path.slots,
            path.first_slot,
            path.route.join(" > ")
        );
    }
    println!("{:?} in {} slots", plan.status, plan.spectrum.unwrap_or(0));
    Ok(())
}

fn main() {
    if let Err(error) = run() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}
