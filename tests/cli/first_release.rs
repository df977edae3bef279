//! A program that uses the public items of the first release, 0.1.0 at commit 81a82a5, and no later
//! ones. It may be added to, but never changed.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use flexgrid_rsa::{
    Error, ErrorKind, Form, Lightpath, Model, Options, Plan, Spec, Status, import_solution,
};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1");
const PAIR: &str = "links: [{from: A, to: B}]
guard_band: 1
demands: [{from: A, to: B, slots: 2}, {from: A, to: B, slots: 3}]
";

fn is_shareable<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn is_choice<T: Copy + Debug + Eq + serde::Serialize>() {}
fn is_stored<T: serde::de::DeserializeOwned>() {}
fn is_record<T: Debug + Default + serde::Serialize>() {}
fn is_error<T: std::error::Error + Display>() {}

#[test]
fn the_types_keep_their_traits_and_the_options_their_defaults() {
    is_shareable::<(Spec, Options, Plan, Lightpath, Error, ErrorKind, Model, Form, Status)>();
    is_choice::<(Model, Form, Status)>();
    is_stored::<(Model, Form)>();
    is_record::<(Plan, Lightpath)>();
    is_error::<Error>();

    let Options { model, paths, time_limit, threads, seed, .. } = Options::default();
    assert_eq!(
        (model, paths, time_limit, seed),
        (Model::Ilp2, 3u32, Duration::from_secs(60), 1u64)
    );
    assert!(threads >= 1usize);
    assert_eq!((Model::default(), Status::default()), (Model::Ilp2, Status::Unknown));
    let statuses = [Status::Optimal, Status::Feasible, Status::Infeasible, Status::Unknown];
    let words = serde_json::to_string(&statuses).unwrap();
    assert_eq!(words, r#"["optimal","feasible","infeasible","unknown"]"#);
}

#[test]
fn a_spec_is_solved_in_each_model() -> Result<(), Error> {
    let spec = Spec::from_yaml(PAIR)?;
    for model in [Model::Ilp1, Model::Ilp2, Model::Chr] {
        let mut options = Options::default();
        (options.model, options.threads, options.time_limit) = (model, 0, Duration::MAX);
        let plan = spec.solve(&options)?;
        assert_eq!(serde_json::to_value(&plan).unwrap()["solver"]["name"], "builtin");
        let Plan { status, spectrum, lower_bound, lightpaths, .. } = plan;
        assert_eq!((status, spectrum, lower_bound), (Status::Optimal, Some(6u32), Some(6u32)));
        let Lightpath { demand, route, links, first_slot, slots, .. } = lightpaths[1].clone();
        assert_eq!(
            (demand, route.join(" "), links.join(" ")),
            ("d2".into(), "A B".into(), "l1".into())
        );
        assert!([0u32, 3].contains(&first_slot) && slots == 3u32);
    }
    Ok(())
}

#[test]
fn bad_input_and_having_no_plan_are_errors() {
    let kind = |result: Result<Spec, Error>| result.err().map(|error| error.kind());
    assert_eq!(kind(Spec::from_files(Vec::<String>::new())), Some(ErrorKind::Input));
    assert_eq!(kind(Spec::from_files(["no such file.yaml"])), Some(ErrorKind::Input));
    let error = Spec::from_yaml(&PAIR.replace("slots: 2", "slots: two")).err().unwrap();
    assert!(error.to_string().starts_with("error: ") && error.to_string().contains("spec.yaml:3:"));

    let crowded = Spec::from_yaml(&format!("{PAIR}spectrum: {{slots: 5}}")).unwrap();
    let mut options = Options::default();
    assert_eq!(crowded.solve(&options).unwrap_err().kind(), ErrorKind::Plan);
    options.paths = 0;
    assert_eq!(crowded.solve(&options).unwrap_err().kind(), ErrorKind::Input);
    assert_ne!(ErrorKind::Solver, ErrorKind::Plan);
}

#[test]
fn models_are_compiled_and_solutions_imported() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let spec = Spec::from_files([format!("{FIXTURES}/spec.yaml")])?;
    for (form, name) in [(Form::Published, "m.lp"), (Form::Tight, "m.mps")] {
        let () = spec.compile(&Options::default(), form, folder.path().join(name))?;
        assert!(folder.path().join(name).exists());
        assert!(folder.path().join(format!("{name}.rsa.json")).exists());
    }
    let model = format!("{FIXTURES}/chr.lp");
    let plan = import_solution(&model, format!("{FIXTURES}/chr.sol"))?;
    assert_eq!(plan.status, Status::Optimal);
    let of_another_model = import_solution(&model, format!("{FIXTURES}/ilp1.sol"));
    assert_eq!(of_another_model.unwrap_err().kind(), ErrorKind::Plan);
    Ok(())
}
