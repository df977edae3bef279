//! The Rust library, against the command line.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use flexgrid_rsa::*;
use serde_json::{Value, json};

use crate::support::*;

const SERVICES: &str = "tests/fixtures/format-1/services.yaml";

fn spec_of(path: &str) -> Spec {
    Spec::from_files([repository(path)]).unwrap()
}

fn on_one_thread() -> Options {
    let mut options = Options::default();
    options.threads = 1;
    options
}

fn untimed(mut plan: Value) -> Value {
    plan["solver"]["seconds"].take();
    plan
}

#[derive(Default)]
struct Listener(Mutex<Vec<String>>);

impl Host for Listener {
    fn warn(&self, message: &str) {
        self.0.lock().unwrap().push(format!("warning: {message}"));
    }

    fn progress(&self, status: &str) {
        self.0.lock().unwrap().push(status.into());
    }
}

#[test]
fn plans_and_sizes_equal_the_command_lines() {
    let (sandbox, spec) = (Sandbox::new(), spec_of(SERVICES));
    for objective in ["min-spectrum", "min-cost"] {
        let mut options = on_one_thread();
        options.objective = objective.parse().unwrap();
        let ours = untimed(json!(spec.solve(&options).unwrap()));
        assert_eq!(ours, untimed(sandbox.plan(&format!("{SERVICES} --objective {objective}"))));
    }
    let sizes = spec_of(EXAMPLE).stats(&Options::default(), None, None, &()).unwrap();
    assert_eq!(json!({"models": sizes}), sandbox.rsa(&format!("stats {EXAMPLE} --json")).json());
}

#[test]
fn roles_modes_and_blocked_demands_are_public() {
    let plan = spec_of("models/example.yaml").solve(&on_one_thread()).unwrap();
    assert!(plan.lightpaths.iter().any(|path| path.role == Some(Role::Backup)));
    let plan = spec_of(SERVICES).solve(&on_one_thread()).unwrap();
    assert!(plan.lightpaths.iter().any(|path| path.modulation.as_deref() == Some("400G")));

    let mut options = on_one_thread();
    options.objective = Objective::MaxServed;
    let plan = spec_of("models/features/blocked-reasons.yaml").solve(&options).unwrap();
    assert!(plan.blocked.iter().any(|blocked| blocked.reason == Obstacle::NoRoute));
    assert_eq!(plan.served, plan.served_bound);
}

#[test]
fn a_host_hears_warnings_and_progress() {
    let listener = Listener::default();
    let input = Input::default()
        .text("links.csv", "from,to,owner\nA,B,us\n")
        .text("demands.csv", "from,to,slots\nA,B,2\n");
    let spec = Spec::read(&input, &listener).unwrap();
    spec.solve_with(&Options::default(), &listener).unwrap();
    let heard = listener.0.into_inner().unwrap().join("\n");
    assert!(
        heard.contains("warning: links.csv: dropped") && heard.contains("searching: best 2"),
        "{heard}"
    );
}

#[test]
fn a_cancelled_run_is_an_outcome_that_claims_nothing() {
    let spec = Spec::from_files([DT, "models/dt14/k1000-1.yaml"].map(repository)).unwrap();
    let outcome = spec.solve_with(&Options::default(), &AtomicBool::new(true)).unwrap();
    assert!(matches!(outcome.plan().status, Status::Unknown | Status::Feasible), "{outcome}");
}

#[test]
fn an_edited_plan_is_checked_and_gets_no_report() {
    let spec = spec_of(EXAMPLE);
    let mut plan = spec.solve(&on_one_thread()).unwrap();
    assert!(spec.check(PlanSource::Plan(&plan)).unwrap().is_empty());
    for first_slot in [u32::MAX, 0] {
        plan.lightpaths.iter_mut().for_each(|path| path.first_slot = first_slot);
        assert!(!spec.check(PlanSource::Plan(&plan)).unwrap().is_empty());
        assert_eq!(spec.read_plan(PlanSource::Plan(&plan)).unwrap_err().kind(), ErrorKind::Plan);
    }
    assert_eq!(spec.check(PlanSource::Text("{}")).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_saved_plan_can_be_kept_and_never_replaces_its_spec() {
    let sandbox = Sandbox::with("spec.yaml", spec_of(EXAMPLE).to_yaml());
    let spec = Spec::from_files([sandbox.path("spec.yaml")]).unwrap();
    let outcome = spec.solve_with(&on_one_thread(), &()).unwrap();
    let refusal = outcome.save(sandbox.path("spec.yaml"), None).unwrap_err();
    assert!(refusal.to_string().contains("one of the input files"));

    outcome.save(sandbox.path("plan.xlsx"), None).unwrap();
    let kept = spec.keep_plan(PlanSource::File(&sandbox.path("plan.xlsx")), false, &()).unwrap();
    let again = kept.solve(&Options::default()).unwrap();
    assert_eq!(again.lightpaths, outcome.plan().lightpaths);
}

#[test]
fn a_bare_plan_gets_the_figures_that_its_lightpaths_give() {
    for spec in [SERVICES, EXAMPLE].map(spec_of) {
        let plan = spec.solve(&on_one_thread()).unwrap();
        let mut bare = json!({"lightpaths": plan.lightpaths});
        let needed = ["demand", "route", "first_slot", "slots", "modulation", "role", "segment"];
        for path in bare["lightpaths"].as_array_mut().unwrap() {
            path.as_object_mut().unwrap().retain(|key, _| needed.contains(&key.as_str()));
        }
        let read = spec.read_plan(PlanSource::Text(&bare.to_string())).unwrap();
        let read = read.plan();
        assert_eq!(
            (read.status, read.spectrum, read.cost),
            (Status::Feasible, plan.spectrum, plan.cost)
        );
        assert_eq!((&read.lightpaths, &read.transponders), (&plan.lightpaths, &plan.transponders));
    }
}

#[test]
fn a_spec_that_is_written_out_keeps_the_ids_that_it_was_given() {
    let text = "{links: [{id: l1, from: A, to: B}], demands: [{id: d1, from: A, to: B, slots: 2}]}";
    let converted = Sandbox::with("spec.yaml", text).rsa("convert spec.yaml").ok().stdout;
    for written in [Spec::from_yaml(text).unwrap().to_yaml(), converted] {
        assert!(written.contains("id: l1") && written.contains("id: d1"), "{written}");
    }
}

#[test]
fn compile_checks_its_output_before_it_reads_the_spec() {
    let sandbox = Sandbox::with("bad.yaml", "links: 7");
    sandbox.rsa("compile bad.yaml -o nowhere/m.lp").exits(2).says("cannot write");
}
