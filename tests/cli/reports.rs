//! Pages, figures and spreadsheets. `tests/browser` opens the page in Chromium.

mod bottlenecks;
mod csv_plans;
mod figures;
mod page;

use crate::support::*;

fn with_markup_in_names() -> Sandbox {
    let sandbox = Sandbox::with(
        "spec.yaml",
        "name: </title><b>x</b>\nlinks: [{id: '@l', from: '<b>x</b>', to: \"=1+1\\x01\"}]\ndemands: [{id: '=1+1', from: '<b>x</b>', to: \"=1+1\\x01\", slots: 2}]",
    );
    sandbox.plan("spec.yaml -o plan.html -o plan.svg -o plan.csv -o plan.txt");
    sandbox
}

#[test]
fn names_stay_text_in_the_page_and_the_figure() {
    let sandbox = with_markup_in_names();
    let (page, figure) = (sandbox.read("plan.html"), sandbox.read("plan.svg"));
    assert!(!page.contains("<b>") && page.contains("&lt;b&gt;x"));
    assert!(!page.contains("http"), "the page works offline");
    let document = roxmltree::Document::parse(&figure).unwrap();
    assert!(
        document.descendants().any(|node| node.text() == Some("<b>x</b>"))
            && !document.descendants().any(|node| node.has_tag_name("b"))
    );
    assert!(!sandbox.read("plan.txt").contains('\u{1}'));
}

#[test]
fn no_cell_of_the_spreadsheet_is_a_formula() {
    let text = with_markup_in_names().read("plan.csv");
    let row = csv::Reader::from_reader(text.as_bytes()).into_records().next().unwrap().unwrap();
    assert_eq!([&row[0], &row[2], &row[5], &row[14]], ["'=1+1", "<b>x</b>", "2", "'@l"]);
}

#[test]
fn the_figure_tells_the_kinds_of_slot_apart() {
    let sandbox = Sandbox::new();
    sandbox.rsa("report tests/fixtures/format-1/spec.yaml --plan tests/fixtures/format-1/plan.json -o plan.svg").ok();
    let figure = sandbox.read("plan.svg");
    let document = roxmltree::Document::parse(&figure).unwrap();
    let bars = |class: &str| -> usize {
        let paths = document.descendants().filter(|node| node.attribute("class") == Some(class));
        paths.map(|path| path.attribute("d").unwrap().matches('M').count()).sum()
    };
    // The two highest bars end at the edge of the map, so they have no guard band in it.
    assert_eq!(["working", "backup", "guard", "reserved"].map(bars), [10, 2, 10, 2]);
}

#[test]
fn an_invalid_plan_gets_no_report() {
    let sandbox = Sandbox::with("plan.json", r#"{"lightpaths": []}"#);
    sandbox
        .rsa(&format!("report {EXAMPLE} --plan plan.json -o plan.html"))
        .exits(1)
        .says("has no lightpath");
    assert!(!sandbox.path("plan.html").exists());
}
