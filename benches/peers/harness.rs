//! Runs a program, and prints a target with its figure.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

pub const RSA: &str = env!("CARGO_BIN_EXE_rsa");
pub const DT: &str = "models/dt14/network.yaml";
pub const SHARED: &str = "../shared";

pub struct Run {
    pub seconds: f64,
    pub mib: f64,
    pub json: Value,
}

pub fn scratch(name: &str) -> String {
    format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"))
}

/// PATH, and where `.ci/install-solvers` and the benchmarks install programs.
pub fn search_path() -> OsString {
    let mut folders: Vec<PathBuf> =
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    folders.extend(std::path::absolute("target/tools/bin"));
    folders.push(scratch("bin").into());
    std::env::join_paths(folders).unwrap()
}

/// Times a whole process, GNU time's own start included. `@name` is a scratch file.
pub fn run(program: &str, arguments: &str) -> Run {
    let mut command = Command::new("time");
    command.args(["-f", "%M", program]).args(
        arguments
            .split_whitespace()
            .map(|word| word.strip_prefix('@').map_or(word.into(), scratch)),
    );
    command.env("PATH", search_path());
    let started = Instant::now();
    let output = command.output().expect("GNU time is needed");
    let (seconds, errors) =
        (started.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    // A peer may print a banner first.
    let start = output.stdout.iter().position(|&byte| byte == b'{').unwrap_or(0);
    let json = serde_json::from_slice(&output.stdout[start..])
        .unwrap_or_else(|_| panic!("{program} {arguments} failed:\n{errors}"));
    Run { seconds, mib: errors.lines().last().unwrap().parse::<f64>().unwrap() / 1024.0, json }
}

pub fn builtin(spec: &str, seconds: u32) -> Run {
    run(RSA, &format!("solve {spec} --solver builtin --time-limit {seconds} --json"))
}

pub fn generate(arguments: &str, name: &str) {
    let mut command = Command::new(RSA);
    command.arg("generate").args(arguments.split(' ')).args(["-o", &scratch(name)]);
    assert!(command.status().unwrap().success());
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn number(run: &Run, key: &str) -> f64 {
    run.json[key].as_f64().unwrap()
}

pub fn gap(run: &Run) -> f64 {
    100.0 * (number(run, "spectrum") / number(run, "lower_bound") - 1.0)
}

pub fn verdict(target: &str, figure: String, holds: bool) {
    println!("{} {target}: {figure}", if holds { "[met]   " } else { "[MISSED]" });
}
