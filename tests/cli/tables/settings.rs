//! Tables of modes, reserved ranges and settings.

use crate::support::*;

fn convert(table: &str, more: &str) -> Ran {
    let sandbox = Sandbox::with("links.csv", "from,to,km\nA,B,80\nB,C,90");
    sandbox.write("t.csv", table);
    sandbox.write("band.yaml", "spectrum: {slots: 96}");
    sandbox.rsa(&format!("convert links.csv t.csv {more}"))
}

#[test]
fn modes_take_the_units_of_their_titles_and_cells() {
    let table = "Mode;Rate (Gb/s);Width (GHz);Reach (km);Cost;Vendor\nlong;100;37,5;3000;1,5;x\nfast;0,4T;70;100 mi;;x";
    convert(table, "")
        .ok()
        .prints("{name: long, gbps: 100, slots: 3, reach_km: 3000, cost: 1.5}")
        .prints("{name: fast, gbps: 400, slots: 6, reach_km: 160.9344}")
        .says("`Vendor`");
}

#[test]
fn an_unknown_column_of_numbers_is_refused_until_it_is_dropped() {
    let table = "name,gbps,slots,Range\nm,100,3,900";
    convert(table, "").exits(2).says("t.csv:1:").says("--column drop=Range");
    assert!(!convert(table, "--column drop=Range").ok().stderr.contains("warning"));
}

#[test]
fn reserved_ranges_join_the_band_of_another_file() {
    convert("First slot,Last slot,Links\n0,3,\n8,8,C-B; l1\n10,11,all", "band.yaml")
        .ok()
        .prints("slots: 96")
        .prints("{first_slot: 0, slots: 4}")
        .prints("{first_slot: 8, slots: 1, links: [l2, l1]}")
        .prints("{first_slot: 10, slots: 2}");
    convert("first_slot,last_slot\n5,3", "").exits(2).says("cannot have its last slot");
    convert("first_slot,slots,link\n5,3,A-C", "").exits(2).says("`A-C`");
    convert("first_slot,slots,Fibre\n5,3,A-B", "").exits(2).says("may change the plan");
}

#[test]
fn settings_are_those_of_the_flag_which_still_overrides_them() {
    let table = "Setting;Value;Unit\nGuard band;2;slots\nstart_thz;191,3;THz\nMargin (dB);1,5\nregenerators.sites;B\nmodulations;openroadm\nfibres;";
    let flags = "--set guard_band=2 --set spectrum.start_thz=191.3 --set line.margin_db=1.5 --set regenerators.sites=B --modulations openroadm";
    let sandbox = Sandbox::with("links.csv", "from,to,km\nA,B,80\nB,C,90");
    sandbox.write("band.yaml", "spectrum: {slots: 96}");
    let expected = sandbox.rsa(&format!("convert links.csv band.yaml {flags}")).ok().stdout;
    assert_eq!(convert(table, "band.yaml").ok().stdout, expected);
    convert(table, "--set guard_band=5 --set spectrum.start_thz=192")
        .ok()
        .prints("guard_band: 5")
        .prints("start_thz: 192\n");
}

#[test]
fn a_setting_that_is_unknown_repeated_or_in_another_unit_is_refused() {
    let cases = [
        ("fibres,pair,\nguard_bnd,1,", "did you mean `guard_band`"),
        ("guard_band,1,\nguard_band,2,", "twice"),
        ("slots,80,", "twice"),
        ("guard_band,25,GHz", "cannot be given in `GHz`"),
    ];
    for (rows, words) in cases {
        convert(&format!("setting,value,unit\n{rows}"), "band.yaml")
            .exits(2)
            .says(words)
            .says("t.csv:");
    }
}

#[test]
fn what_would_be_misread_is_refused() {
    let cases = [
        ("first_slot,slots,links\n0,1,l1-l2", "`l1-l2`"),
        ("first_slot,slots,Far end\n0,1,B", "`Far end`"),
        ("first_slot,slots,Section ID\n0,1,x", "`Section ID`"),
        ("name,gbps,slots,Min SNR\nm,100,3,12 dB", "`Min SNR`"),
        (",Tb/s,\nname,rate,slots\nm,0.1,3", "units above"),
        ("Name,A site,Z site,Gb/s,slots\no1,A,B,100,3", "`A site`"),
        ("setting,value\nfibres,pair\nguard_band = 2,", "same cell"),
        ("setting,value,Units\nguard band,25,GHz", "cannot be given in `GHz`"),
    ];
    for (table, words) in cases {
        convert(table, "").exits(2).says(words);
    }
}

#[test]
fn totals_and_a_repeated_header_are_no_modes() {
    let table = "name,gbps,slots\na,100,3\nname,gbps,slots\nb,200,4\nTotal,300,7";
    assert_eq!(convert(table, "").ok().says("totals").stdout.matches("gbps:").count(), 2);
}

#[test]
fn a_stray_cell_far_to_the_right_is_dropped() {
    let gap = ",".repeat(30_000);
    let table = format!("Setting,Value{gap}x\nguard_band,2\n{gap},y\n");
    Sandbox::with("s.csv", table).rsa("convert s.csv").says("dropped the columns `x`");
}
