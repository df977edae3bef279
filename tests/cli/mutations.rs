//! Cut and mutated files of every kind that we read: no panic, no hang, and no invalid plan.

use std::io::{Cursor, Write};
use std::time::Duration;

use fastrand::Rng;
use flexgrid_rsa::{Options, Spec};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::import::in_every_format;
use crate::support::*;

const WORKBOOKS: &str = "tests/fixtures/workbooks";
#[rustfmt::skip]
const SPLINTERS: [&str; 24] = [
    "\n", " ", "\"", "[", "]", "{", "}", "(", ")", "<", ">", ":", ",", ";", "-", "0", "é", "\t", "1e999", "4294967295", "-1", "nan", "&a ", "*a ",
];

fn mutants(text: &str, count: u64) -> impl Iterator<Item = Vec<u8>> {
    seeds(count).map(move |seed| {
        let (mut rng, mut bytes) = (Rng::with_seed(seed), text.as_bytes().to_vec());
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..=bytes.len());
            let end = bytes.len().min(at + rng.usize(..12));
            match rng.u32(..6) {
                0 => bytes.truncate(at),
                1 => drop(bytes.drain(at..end)),
                2 => drop(bytes.splice(at..at, bytes[rng.usize(..=at)..end].to_vec())),
                3 => bytes.insert(at, rng.u8(..)),
                _ => {
                    drop(bytes.splice(
                        at..end.min(at + 1),
                        SPLINTERS[rng.usize(..SPLINTERS.len())].bytes(),
                    ))
                }
            }
        }
        bytes
    })
}

fn text_of(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap()
}

fn is_read(sandbox: &Sandbox, files: &[&str]) -> bool {
    let read = Spec::from_files(files.iter().map(|file| sandbox.path(file)));
    read.inspect_err(|error| assert!(error.to_string().starts_with("error: "))).is_ok()
}

fn assert_valid(sandbox: &Sandbox, spec: &str, plan: &flexgrid_rsa::Plan) {
    sandbox.write("plan.json", serde_json::to_string(plan).unwrap());
    sandbox.rsa(&format!("check {spec} --plan plan.json")).ok();
}

/// A mutation of the archive would only break its checksums, so its parts are mutated.
#[test]
fn workbooks() {
    let parts = [
        ("example.xlsx", "xl/workbook.xml"),
        ("example.xlsx", "xl/worksheets/sheet3.xml"),
        ("example.xlsx", "xl/sharedStrings.xml"),
        ("example.ods", "content.xml"),
        ("gnpy.xlsx", "xl/worksheets/sheet2.xml"),
        ("gnpy.xlsx", "xl/worksheets/sheet3.xml"),
    ];
    let sandbox = Sandbox::with("modes.yaml", "modulations: textbook");
    for (fixture, part) in parts {
        let whole = std::fs::read(repository(&format!("{WORKBOOKS}/{fixture}"))).unwrap();
        let mut archive = ZipArchive::new(Cursor::new(whole)).unwrap();
        let text = std::io::read_to_string(archive.by_name(part).unwrap()).unwrap();
        let files = if fixture == "gnpy.xlsx" { &["w", "modes.yaml"][..] } else { &["w"] };
        let mut read = 0;
        for mutant in mutants(&text, 150) {
            let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
            for index in 0..archive.len() {
                if archive.index_for_name(part) != Some(index) {
                    copy.raw_copy_file(archive.by_index(index).unwrap()).unwrap();
                }
            }
            copy.start_file(part, SimpleFileOptions::default()).unwrap();
            copy.write_all(&mutant).unwrap();
            sandbox.write("w", copy.finish().unwrap().into_inner());
            read += usize::from(is_read(&sandbox, files));
        }
        assert!(read > 0, "{fixture} {part}");
    }
}

/// An `.xls` file is all offsets and lengths, so its bytes are changed in place.
#[test]
fn old_workbooks() {
    let whole = std::fs::read(repository(&format!("{WORKBOOKS}/example.xls"))).unwrap();
    let (sandbox, mut read, mut damaged) = (Sandbox::new(), 0, 0);
    for seed in seeds(1_000) {
        let (mut rng, mut bytes) = (Rng::with_seed(seed), whole.clone());
        for _ in 0..rng.usize(1..6) {
            bytes[rng.usize(..whole.len())] = [0, 0xff, rng.u8(..)][rng.usize(..3)];
        }
        sandbox.write("w.xls", bytes);
        match Spec::from_files([sandbox.path("w.xls")]) {
            Ok(_) => read += 1,
            Err(error) if error.to_string().contains("it is damaged") => {
                assert!(!sandbox.rsa("check w.xls").exits(2).stderr.contains("panicked"));
                damaged += 1;
            }
            Err(error) => assert!(error.to_string().starts_with("error: ")),
        }
    }
    assert!(read > 0 && damaged > 0);
}

#[test]
fn the_files_of_gnpy() {
    let (sandbox, files) = (Sandbox::new(), ["topology.json", "equipment.json", "services.json"]);
    let whole = |name: &str| text_of(&format!("tests/fixtures/gnpy/{name}"));
    for name in files {
        files.iter().for_each(|name| sandbox.write(name, whole(name)));
        let is_mutant_read = |mutant: &Vec<u8>| {
            sandbox.write(name, mutant);
            is_read(&sandbox, &files)
        };
        assert!(mutants(&whole(name), 300).filter(is_mutant_read).count() > 0, "{name}");
    }
}

#[test]
fn specs_tables_and_topologies() {
    let sandbox = Sandbox::with("none.yaml", "demands: []");
    sandbox.write("links.yaml", "links: [{from: A, to: B, km: 1}, {from: B, to: C, km: 2}]");
    sandbox.write(
        "whole.yaml",
        sandbox.read("links.yaml") + "\ndemands: [{from: A, to: C, slots: 2}]",
    );
    let mut samples = vec![
        ("spec.yaml".to_owned(), text_of("models/example.yaml"), None),
        (
            "links.csv".into(),
            "Title\nid;from;to;km\n1;A;\"B\";1.200,5\n2;B;C;80\n".into(),
            Some("none.yaml"),
        ),
        (
            "list.csv".into(),
            "from,to,slots,route\nA,C,3,A>B>C\nB,C,4,\n".into(),
            Some("links.yaml"),
        ),
        (
            "services.csv".into(),
            "Service ID,From,To,Width (GHz),Qty,Protected\nS1,A,C,50 GHz,2,No\nS2,B,C,75,,\nTotal,,,125,,\n".into(),
            Some("links.yaml"),
        ),
        (
            "matrix.tsv".into(),
            "\tA\tB\tC\nA\t-\t1\t2\nB\t3\t-\t0\nC\t\t5\t-\n".into(),
            Some("links.yaml"),
        ),
        ("edges.txt".into(), "# km\n3\n2\n0 1 100\n1 2 80.5\n".into(), Some("none.yaml")),
        ("modes.csv".into(), text_of("models/example-sheets/Modes.csv"), Some("whole.yaml")),
        ("reserved.csv".into(), "First slot,Slots,Links\n8,2,A-B\n12,1,\n".into(), Some("whole.yaml")),
        ("settings.csv".into(), text_of("models/example-sheets/Settings.csv"), Some("whole.yaml")),
    ];
    for file in files_in(repository("tests/fixtures/topologies")) {
        let name = file.file_name().unwrap().to_str().unwrap().to_owned();
        let partner =
            (!name.starts_with("sndlib") && !name.ends_with("n2p")).then_some("none.yaml");
        samples.push((name, std::fs::read_to_string(file).unwrap(), partner));
    }
    let mut options = Options::default();
    (options.threads, options.time_limit) = (1, Duration::from_millis(200));
    for (name, text, partner) in samples {
        let files: Vec<_> = [name.as_str()].into_iter().chain(partner).collect();
        let mut planned = 0;
        for mutant in mutants(&text, 300) {
            sandbox.write(&name, mutant);
            match Spec::from_files(files.iter().map(|file| sandbox.path(file)))
                .and_then(|spec| spec.solve(&options))
            {
                Ok(plan) if planned < 10 => {
                    assert_valid(&sandbox, &files.join(" "), &plan);
                    planned += 1;
                }
                Ok(_) => {}
                Err(error) => assert!(error.to_string().starts_with("error: ")),
            }
        }
        assert!(planned > 0, "{name}");
    }
}

#[test]
fn solutions_and_manifests() {
    let sandbox = Sandbox::new();
    sandbox.rsa(&format!("compile {EXAMPLE} --form tight -o m.lp")).ok();
    let values = solve_lp(&sandbox.read("m.lp")).unwrap();
    let import = || match flexgrid_rsa::import_solution(sandbox.path("m.lp"), sandbox.path("m.sol"))
    {
        Ok(plan) => assert_eq!(
            (plan.spectrum, plan.lower_bound, plan.lightpaths.len()),
            (Some(16), Some(16), 4)
        ),
        Err(error) => assert!(error.to_string().starts_with("error: ")),
    };
    for (_, text) in in_every_format(&values, "Optimal") {
        for mutant in mutants(&text, 100) {
            sandbox.write("m.sol", mutant);
            import();
        }
    }
    sandbox.write("m.sol", plain_list(&values));
    for mutant in mutants(&sandbox.read("m.lp.rsa.json"), 300) {
        sandbox.write("m.lp.rsa.json", mutant);
        import();
    }
}

#[test]
fn plans_logs_models_and_studies() {
    let (sandbox, fixtures) = (Sandbox::new(), "tests/fixtures/format-1");
    sandbox.rsa("compile models/features/reserved.yaml -o m.mps").ok();
    sandbox.rsa("compile models/features/reserved.yaml -o m.lp").ok();
    let log = "Primal bound 16\nLower bound: 15.5\nBest objective 16, best bound 16, gap 0%\n+ 7: mip = 16 >= tree is empty\nrsa_é";
    let samples = [
        (
            "plan.json",
            text_of(&format!("{fixtures}/plan.json")),
            format!("report {fixtures}/spec.yaml --plan plan.json -o plan.html"),
        ),
        (
            "plan.yaml",
            text_of(&format!("{fixtures}/plan.yaml")),
            format!("solve {fixtures}/spec.yaml --keep-plan plan.yaml --solver builtin"),
        ),
        (
            "m.log",
            log.into(),
            format!("import-solution {fixtures}/chr.lp {fixtures}/chr.sol --log m.log"),
        ),
        ("m.lp", sandbox.read("m.lp"), "stats m.lp".into()),
        ("m.mps", sandbox.read("m.mps"), "stats m.mps".into()),
        (
            "study.yaml",
            text_of("models/studies/small.yaml"),
            "experiment study.yaml --merge".into(),
        ),
    ];
    for (name, text, command) in samples {
        for mutant in mutants(&text, 60) {
            sandbox.write(name, &mutant);
            let ran = sandbox.rsa(&command);
            assert!(
                matches!(ran.code, Some(0..=2)),
                "{}\n{}",
                String::from_utf8_lossy(&mutant),
                ran.stderr
            );
        }
    }
}
