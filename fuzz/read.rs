//! Gives each input to `rsa` as the kind of file that `KIND` names. It may be refused, but nothing
//! may panic, hang or run out of memory. `fuzz/run` starts it.

#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use flexgrid_rsa::Spec;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures");
const NO_DEMANDS: &str = "demands: []";
const LINKS: &str = "links: [{from: A, to: B, km: 1}, {from: B, to: C, km: 2}]";

static KIND: LazyLock<String> = LazyLock::new(|| std::env::var("KIND").expect("KIND is not set"));

libfuzzer_sys::fuzz_target!(init: enter_scratch_folder(), |bytes: &[u8]| read(bytes));

fn enter_scratch_folder() {
    let folder = tempfile::tempdir().unwrap().keep();
    for (part, names) in [
        ("format-1", &["spec.yaml", "study.yaml", "chr.lp", "chr.lp.rsa.json", "chr.sol"][..]),
        ("gnpy", &["topology.json", "equipment.json", "services.json"]),
    ] {
        for name in names {
            std::fs::copy(format!("{FIXTURES}/{part}/{name}"), folder.join(name)).unwrap();
        }
    }
    std::fs::write(folder.join("no-demands.yaml"), NO_DEMANDS).unwrap();
    std::fs::write(folder.join("links.yaml"), LINKS).unwrap();
    std::fs::create_dir(folder.join("results")).unwrap();
    std::env::set_current_dir(folder).unwrap();
}

fn read(bytes: &[u8]) {
    let save = |name: &str| std::fs::write(name, bytes).unwrap();
    let as_spec = |name: &str, others: &[&str]| {
        save(name);
        load(&[&[name], others].concat());
    };
    let with_command = |name: &str, line: &str| {
        save(name);
        flexgrid_rsa::run_cli_with(line.split(' ').map(Into::into));
    };
    let gnpy = |name: &str| {
        save(name);
        load(&["topology.json", "equipment.json", "services.json"]);
    };
    match KIND.as_str() {
        "spec" => as_spec("input.yaml", &[]),
        "table" => {
            as_spec("input.csv", &["no-demands.yaml"]);
            as_spec("input.csv", &["links.yaml"]);
        }
        // These are recognised by their content.
        "edge-list" | "gml" | "graphml" | "node-link" => as_spec("input", &["no-demands.yaml"]),
        "sndlib" | "sndlib-xml" | "net2plan" | "xls" => as_spec("input", &[]),
        "xlsx" => in_workbook("example.xlsx", "xl/worksheets/sheet2.xml", bytes),
        "ods" => in_workbook("example.ods", "content.xml", bytes),
        "gnpy-workbook" => in_workbook("gnpy.xlsx", "xl/worksheets/sheet2.xml", bytes),
        "gnpy-topology" => gnpy("topology.json"),
        "gnpy-equipment" => gnpy("equipment.json"),
        "gnpy-services" => gnpy("services.json"),
        "plan" => with_command("plan.json", "rsa check spec.yaml --plan plan.json"),
        "plan-table" => with_command("plan.csv", "rsa check spec.yaml --plan plan.csv"),
        "solution" => import("chr.sol", bytes),
        "manifest" => import("chr.lp.rsa.json", bytes),
        "log" => with_command("chr.log", "rsa import-solution chr.lp chr.sol --log chr.log"),
        "lp" => with_command("input.lp", "rsa stats input.lp"),
        "mps" => with_command("input.mps", "rsa stats input.mps"),
        "study" => with_command("study.yaml", "rsa experiment study.yaml -o results --merge"),
        "shard" => {
            with_command("results/shard-1-of-1.csv", "rsa experiment study.yaml -o results --merge")
        }
        other => panic!("`{other}` is no kind of file"),
    }
}

fn load(files: &[&str]) {
    if let Err(error) = Spec::from_files(files) {
        assert!(error.to_string().starts_with("error: "));
    }
}

fn import(name: &str, bytes: &[u8]) {
    std::fs::write(name, bytes).unwrap();
    if let Err(error) = flexgrid_rsa::import_solution("chr.lp", "chr.sol") {
        assert!(error.to_string().starts_with("error: "));
    }
}

/// A change to an archive would only break its checksums, so the input is one part of it.
fn in_workbook(fixture: &str, part: &str, bytes: &[u8]) {
    let whole = std::fs::read(format!("{FIXTURES}/workbooks/{fixture}")).unwrap();
    let mut archive = ZipArchive::new(Cursor::new(whole)).unwrap();
    let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        if archive.index_for_name(part) != Some(index) {
            copy.raw_copy_file(archive.by_index(index).unwrap()).unwrap();
        }
    }
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    copy.start_file(part, stored).unwrap();
    copy.write_all(bytes).unwrap();
    std::fs::write("input", copy.finish().unwrap().into_inner()).unwrap();
    load(&["input"]);
}
