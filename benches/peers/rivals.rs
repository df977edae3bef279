//! Speed against CP-SAT, linopy, HiGHS on the published form, and our own command.

use std::process::Command;
use std::time::Instant;

use crate::harness::*;
use crate::installs::{self, python};

pub fn proof() {
    let python = python("cpsat", &["ortools"]);
    let times = forty_demands().map(|spec| {
        let ours = (0..9).map(|_| seconds_to_prove(&spec));
        let theirs = (0..3).map(|_| run(&python, &format!("-B tools/peer_cpsat.py 60 3 {spec}")));
        (median(ours), median(theirs.map(|theirs| number(&theirs, "seconds"))))
    });
    compare("Our process against CP-SAT's solve", 10.0, &times.collect::<Vec<_>>());
}

/// Timed here, as GNU time's own start would be a third of it.
fn seconds_to_prove(spec: &str) -> f64 {
    let started = Instant::now();
    let output = Command::new(RSA).arg("solve").args(spec.split(' ')).output().unwrap();
    let seconds = started.elapsed().as_secs_f64();
    assert!(String::from_utf8_lossy(&output.stdout).contains("slots: optimal"));
    seconds
}

/// Reading and solving from Python, against the command's whole process.
pub fn from_python() {
    let python = installs::own_package();
    let times = forty_demands().map(|spec| {
        let command = median((0..21).map(|_| seconds_to_prove(&spec)));
        (number(&run(&python, &format!("-B benches/time_solve.py {spec}")), "seconds"), command)
    });
    compare("A solve from Python against the command's process", 1.0, &times.collect::<Vec<_>>());
}

pub fn tight() {
    installs::highs();
    let times = forty_demands().map(|spec| {
        let [tight, published] = ["tight", "published"].map(|form| {
            run(RSA, &format!("solve {spec} --solver highs --form {form} --time-limit 30 --json"))
        });
        assert_eq!(
            (&tight.json["status"], &tight.json["solver"]["status"]),
            (&"optimal".into(), &"Optimal".into())
        );
        (tight.seconds, published.seconds.min(30.0))
    });
    compare("HiGHS on the tight form against the published", 50.0, &times.collect::<Vec<_>>());
}

pub fn export() {
    // With no solver named, `compile` would also start Python to look for one, for its advice.
    installs::highs();
    let python = python("linopy", &["linopy", "highspy"]);
    let more = format!("generate demands {DT} --count 316 -o")
        .split(' ')
        .map(str::to_owned)
        .chain([scratch("k316.yaml")])
        .collect::<Vec<_>>();
    assert!(Command::new(RSA).args(more).status().unwrap().success());
    for (format, least) in [("lp", 10.0), ("mps", 5.0)] {
        // Seconds, MiB and bytes.
        let ours = |demands: &str| {
            let (file, mut bytes) = (format!("ours.{format}"), 0);
            let runs = [(); 7].map(|()| {
                let ours = run(
                    RSA,
                    &format!(
                        "compile {DT} {demands} --model ilp1 --solver highs --json -o @{file}"
                    ),
                );
                bytes = std::fs::metadata(scratch(&file)).unwrap().len();
                std::fs::remove_file(scratch(&file)).unwrap();
                ours
            });
            [median(runs.iter().map(|run| run.seconds)), runs[0].mib, bytes as f64]
        };
        let (small, large) = (ours("models/dt14/k100-1.yaml"), ours("@k316.yaml"));
        let theirs = [(); 3].map(|()| {
            run(
                &python,
                &format!("-B tools/peer_linopy.py @theirs.{format} {DT} models/dt14/k100-1.yaml"),
            )
        });
        compare(
            &format!("Writing {format} against linopy"),
            least,
            &[(small[0], median(theirs.iter().map(|run| number(run, "seconds"))))],
        );
        let their_mib = median(theirs.iter().map(|run| number(run, "peak_mib")));
        let figure = format!(
            "{:.0}% ({:.0} MiB against {their_mib:.0})",
            100.0 * small[1] / their_mib,
            small[1]
        );
        verdict(
            &format!("Writing {format} in a quarter of its memory"),
            figure,
            4.0 * small[1] <= their_mib,
        );
        let [time, memory, file] = [0, 1, 2].map(|measure| large[measure] / small[measure]);
        let figure = format!("file x{file:.1}, time x{time:.1}, memory x{memory:.1}");
        verdict(
            &format!("Ten times the rows as {format} grow no faster than the file"),
            figure,
            time <= file && memory <= file,
        );
    }
}

fn forty_demands() -> impl Iterator<Item = String> {
    (1..=5).map(|set| format!("{DT} models/dt14/k40-{set}.yaml"))
}

/// Takes each instance's seconds for us and for the peer.
fn compare(target: &str, least: f64, times: &[(f64, f64)]) {
    let (ours, theirs) =
        (median(times.iter().map(|time| time.0)), median(times.iter().map(|time| time.1)));
    let ratio = median(times.iter().map(|(ours, theirs)| theirs / ours));
    verdict(
        &format!("{target}, {least} times faster"),
        format!("{ratio:.1} times ({ours:.4} s against {theirs:.3} s)"),
        ratio >= least,
    );
}
