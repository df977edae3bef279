//! What the page says before its script runs.

use crate::support::*;

fn page_of(spec: &str, flags: &str) -> String {
    let sandbox = Sandbox::with("spec.yaml", spec);
    sandbox.plan(&format!("spec.yaml {flags} -o plan.html"));
    sandbox.read("plan.html")
}

fn assert_has_cells(page: &str, cells: &[&str]) {
    let row = format!("<td>{}</td>", cells.join("</td><td>"));
    assert!(page.replace("&#x2F;", "/").contains(&row), "no `{row}` in:\n{page}");
}

/// Six slots of lightpaths, one guard band between them and two reserved slots make nine.
#[test]
fn use_counts_against_the_band_and_free_ranges_keep_clear_of_guard_bands() {
    let spec = "links: [{from: A, to: B}]
guard_band: 1
spectrum: {slots: 20, reserved: [{first_slot: 16, slots: 2}]}
demands:
  - {from: A, to: B, slots: 4, route: [A, B], first_slot: 0}
  - {from: A, to: B, slots: 2, route: [A, B], first_slot: 9}";
    let page = page_of(spec, "");
    assert_has_cells(&page, &["l1 (A → B)", "45%", "9", "4", "5–7, 12–15, 18–19"]);
    assert_has_cells(&page, &["l1 (B → A)", "10%", "2", "16", "0–15, 18–19"]);
    assert!(page.contains("l1: A to B, 9 slots (45%)"));
}

#[test]
fn without_a_band_use_counts_against_the_spectrum() {
    let page = page_of("links: [{from: A, to: B}]\ndemands: [{from: A, to: B, slots: 4}]", "");
    assert_has_cells(&page, &["l1 (A → B)", "100%", "4", "0", "none"]);
}

#[test]
fn served_and_blocked_demands_show_their_rates() {
    let spec = "links: [{from: A, to: B, km: 100}, {from: B, to: C, km: 900}]
modulations: [{name: QPSK, gbps_per_slot: 25, reach_km: 500}]
spectrum: {slots: 8}
demands: [{from: A, to: B, gbps: 100}, {from: A, to: C, gbps: 50}]";
    let page = page_of(spec, "--objective max-served");
    assert_has_cells(&page, &["d1", "100 Gb/s", "0", "4", "QPSK", "100.0", "400.0"]);
    let reason = "out-of-reach: none of its routes is in reach";
    assert_has_cells(&page, &["d2", "A", "C", "50 Gb/s", reason]);
}

#[test]
fn a_name_cannot_close_the_isolate_that_holds_it() {
    let spec = r#"{links: [{from: "a\u2069\u202Eb", to: B}], demands: [{from: "a\u2069\u202Eb", to: B, slots: 1}]}"#;
    let page = page_of(spec, "");
    let overrides = page.matches('\u{202e}').count();
    assert!(overrides > 0);
    assert_eq!(page.matches("\u{2068}a\u{202e}b\u{2069}").count(), overrides);
}

#[test]
fn a_terminal_is_shown_a_reversal_as_its_code() {
    let spec =
        r#"{links: [{from: A, to: B}], demands: [{id: "a\u202Eb", from: A, to: B, slots: 1}]}"#;
    let ran = Sandbox::with("spec.yaml", spec).rsa("solve spec.yaml").ok().prints(r"a\u{202e}b");
    assert!(!ran.stdout.contains('\u{202e}'));
}
