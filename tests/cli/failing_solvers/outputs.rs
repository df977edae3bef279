//! Outputs that cannot, or must not, be written.

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};

use super::with_script;
use crate::support::*;

const STUDY: &str = "{instances: [{files: [spec.yaml]}], runs: [{solvers: [builtin]}]}";

/// A spec, its plan, its model with a solution, and a study of it.
fn workplace() -> Sandbox {
    let sandbox = with_script("highs", "touch \"$TMPDIR/ran\"");
    sandbox.write("spec.yaml", fs::read(repository(EXAMPLE)).unwrap());
    sandbox.write("study.yaml", STUDY);
    sandbox.plan("spec.yaml -o plan.json");
    sandbox.rsa("compile spec.yaml --start scip -o m.lp").ok();
    sandbox
}

fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(sandbox.path(name), PermissionsExt::from_mode(mode)).unwrap();
}

const WRITERS: [&str; 7] = [
    "solve spec.yaml --solver highs --solver-path bin",
    "import-solution m.lp m.lp.start.sol",
    "report spec.yaml --plan plan.json",
    "compile spec.yaml --template lp",
    "convert spec.yaml",
    "generate network --nodes 5",
    "generate demands spec.yaml --count 2",
];

#[test]
fn a_read_only_file_or_folder_is_refused_before_the_work_starts() {
    let sandbox = workplace();
    sandbox.write("old.json", "old");
    sandbox.write("locked/other", "");
    set_mode(&sandbox, "old.json", 0o444);
    set_mode(&sandbox, "locked", 0o555);
    for command in WRITERS {
        sandbox.rsa(&format!("{command} -o old.json")).exits(2).says("it is read-only");
        sandbox.rsa(&format!("{command} -o locked/new.json")).exits(2).says("is read-only");
        sandbox.rsa(&format!("{command} -o nowhere/new.json")).exits(2).says("no folder");
        sandbox.rsa(&format!("{command} -o {}.json", "x".repeat(300))).exits(2).says("too long");
    }
    for command in ["init", "experiment study.yaml -o", &format!("{} --keep", WRITERS[0])] {
        sandbox.rsa(&format!("{command} locked/new")).exits(2).says("is read-only");
    }
    assert_eq!(sandbox.read("old.json"), "old");
    assert_eq!(files_in(sandbox.path("locked")).len(), 1);
    assert!(!sandbox.path("ran").exists());
    set_mode(&sandbox, "locked", 0o755);
}

#[test]
fn no_output_replaces_an_input() {
    let sandbox = workplace();
    let spec = sandbox.read("spec.yaml");
    for name in ["a.lp.rsa.json", "b.lp.start.sol", "out/summary.md"] {
        sandbox.write(name, &spec);
    }
    sandbox.write("nested.yaml", STUDY.replace("spec.yaml", "out/summary.md"));
    symlink("spec.yaml", sandbox.path("soft.yaml")).unwrap();
    fs::hard_link(sandbox.path("spec.yaml"), sandbox.path("hard.yaml")).unwrap();
    for command in [
        "solve spec.yaml --keep-plan plan.json --release-changed -o ./plan.json",
        "solve spec.yaml --keep-plan plan.json --gnpy plan.json",
        "solve spec.yaml -o soft.yaml",
        "solve spec.yaml -o hard.yaml",
        "compile spec.yaml --keep-plan plan.json --template lp -o plan.json",
        "compile a.lp.rsa.json -o a.lp",
        "compile b.lp.start.sol --start cbc -o b.lp",
        "import-solution m.lp.gz m.lp.start.sol -o m.lp.rsa.json",
        "report spec.yaml --plan plan.json -o plan.json",
        "experiment nested.yaml -o out",
    ] {
        sandbox.rsa(command).exits(2).says("one of the input files");
    }
    let mut redirected = sandbox.command(RSA, "convert - -o spec.yaml");
    redirected.stdin(File::open(sandbox.path("spec.yaml")).unwrap());
    Ran::of(&mut redirected).exits(2).says("one of the input files");
    assert_eq!(sandbox.read("spec.yaml"), spec);
    assert!(!sandbox.path("a.lp").exists());
}

#[test]
fn an_import_replaces_neither_the_spec_nor_a_plan_that_it_releases() {
    let sandbox = Sandbox::with("spec.yaml", fs::read(repository(EXAMPLE)).unwrap());
    sandbox.rsa("solve spec.yaml -o old.json").ok();
    let compile = "compile spec.yaml --keep-plan old.json --start cbc -o m.lp";
    let import = |output| sandbox.rsa(&format!("import-solution m.lp m.lp.start.sol {output}"));
    sandbox.rsa(&format!("{compile} --release-changed")).ok();
    import("-o spec.yaml").exits(2).says("one of the input files");
    import("-o old.json").exits(2).says("one of the input files");
    sandbox.rsa(compile).ok();
    import("--gnpy old.json").exits(2).says("one of the input files");
    let old = sandbox.read("old.json");
    sandbox.write("old.json", old.replacen('{', "{\"note\": 1,", 1));
    import("-o old.json").exits(2).says("one of the input files");
    sandbox.write("old.json", old);
    import("-o old.json").ok();
}

#[test]
fn a_kept_plan_is_replaced_only_if_nothing_was_added_to_it() {
    for spec in [EXAMPLE, "tests/fixtures/format-1/services.yaml"] {
        let sandbox = Sandbox::with("spec.yaml", fs::read(repository(spec)).unwrap());
        let in_place = |name| sandbox.rsa(&format!("solve spec.yaml --keep-plan {name} -o {name}"));
        sandbox.rsa("solve spec.yaml -o p.json -o p.yaml -o p.csv -o p.xlsx").ok();
        for name in ["p.json", "p.yaml", "p.csv", "p.xlsx"] {
            in_place(name).ok();
        }
        sandbox.write(
            "p.json",
            sandbox.read("p.json").replacen("\"demand\"", "\"x\": 1, \"demand\"", 1),
        );
        sandbox.write("p.yaml", sandbox.read("p.yaml") + "author: me\n");
        let table = sandbox.read("p.csv");
        sandbox.write("p.csv", table.replacen("blocked", "blocked,circuit", 1));
        sandbox.write("untitled.csv", table.replace('\n', ",C1\n").replacen(",C1", ",", 1));
        sandbox.write("titled.csv", format!("Approved\n{table}"));
        let mut workbook = rust_xlsxwriter::Workbook::new();
        let sheet = workbook.add_worksheet();
        for (row, line) in table.lines().enumerate() {
            sheet.write_row(row as u32, 0, line.split(',')).unwrap();
        }
        workbook.add_worksheet().set_name("Orders").unwrap().write(0, 0, "WO-1").unwrap();
        workbook.save(sandbox.path("p.xlsx")).unwrap();
        for (name, lost) in [
            ("p.json", "the key `x`"),
            ("p.yaml", "the key `author`"),
            ("p.csv", "the column `circuit`"),
            ("untitled.csv", "a column that has no title"),
            ("titled.csv", "the text above the header"),
            ("p.xlsx", "the sheet `Orders`"),
        ] {
            in_place(name).exits(2).says(&format!("it would lose {lost}"));
            sandbox.rsa(&format!("solve spec.yaml --keep-plan {name} -o new.json")).ok();
        }
    }
}

#[test]
fn the_library_guards_every_plan_that_a_spec_keeps() {
    use flexgrid_rsa::{Format, PlanSource, Spec};
    let sandbox = Sandbox::new();
    sandbox.rsa(&format!("solve {EXAMPLE} -o a.json -o b.json")).ok();
    let (first, second) = (sandbox.path("a.json"), sandbox.path("b.json"));
    let spec = Spec::from_files([repository(EXAMPLE)]).unwrap();
    let spec = spec.keep_plan(PlanSource::File(&first), false, &()).unwrap();
    let spec = spec.keep_plan(PlanSource::File(&second), false, &()).unwrap();
    let solved = spec.solve_with(&Default::default(), &()).unwrap();
    for outcome in [spec.read_plan(PlanSource::Plan(solved.plan())).unwrap(), solved] {
        let refusal = outcome.save(&first, Some(Format::Html)).unwrap_err();
        assert!(refusal.to_string().contains("one of the input files"));
    }
}

#[test]
fn the_library_does_not_compile_over_its_input() {
    let sandbox = Sandbox::with("m.lp.rsa.json", fs::read(repository(EXAMPLE)).unwrap());
    sandbox.rsa(&format!("convert {EXAMPLE} -o m.lp.rsa.json")).ok();
    let spec = flexgrid_rsa::Spec::from_files([sandbox.path("m.lp.rsa.json")]).unwrap();
    let refused =
        spec.compile(&Default::default(), flexgrid_rsa::Form::Tight, sandbox.path("m.lp"));
    assert!(refused.unwrap_err().to_string().contains("one of the input files"));
}

#[test]
fn an_output_is_named_once_and_a_link_to_it_is_followed() {
    let sandbox = workplace();
    symlink("new.json", sandbox.path("link.csv")).unwrap();
    for outputs in ["-o new.json -o bin/../new.json", "-o new.json -o link.csv"] {
        sandbox.rsa(&format!("solve spec.yaml {outputs}")).exits(2).says("twice");
    }
    sandbox.plan("spec.yaml -o link.csv");
    assert!(sandbox.path("link.csv").is_symlink() && sandbox.path("new.json").is_file());
}

#[test]
fn a_study_checks_its_results_before_its_first_run() {
    let sandbox = workplace();
    sandbox.write("out/spectrum.svg", "old");
    set_mode(&sandbox, "out/spectrum.svg", 0o444);
    sandbox.rsa("experiment study.yaml -o out").exits(2).says("it is read-only");
    assert_eq!(files_in(sandbox.path("out")).len(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_failing_standard_output_loses_no_file() {
    let sandbox = workplace();
    for command in ["solve spec.yaml", "import-solution m.lp m.lp.start.sol"] {
        let mut command = sandbox.command(RSA, &format!("{command} -o new.json"));
        command.stdout(File::create("/dev/full").unwrap());
        Ran::of(&mut command).exits(2).says("standard output");
        sandbox.rsa("check spec.yaml --plan new.json").ok();
        fs::remove_file(sandbox.path("new.json")).unwrap();
    }
}

#[test]
fn a_folder_that_vanishes_during_the_run_loses_no_plan() {
    let sandbox = with_script("scip", "rm -r \"$TMPDIR/out\"; cp model.lp.start.sol solution.sol");
    sandbox.write("out/other", "");
    let ran = super::solve(&sandbox, "scip", "-o out/plan.json").exits(2).says("no folder");
    assert_eq!(ran.parsed()["spectrum"], 16);
}

#[test]
fn a_kept_plan_can_be_updated_in_place() {
    let sandbox = Sandbox::new();
    let first = sandbox.plan(&format!("{EXAMPLE} -o plan.json"));
    let second = sandbox.plan(&format!("{EXAMPLE} --keep-plan plan.json -o plan.json"));
    assert_eq!(first["lightpaths"], second["lightpaths"]);
}
