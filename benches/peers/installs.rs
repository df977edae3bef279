//! Installs the peers from PyPI, each in a virtual environment of its own under `target/tmp`.

use std::path::Path;
use std::process::Command;

use crate::harness::{scratch, search_path};

fn succeed(command: &mut Command) {
    assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
}

fn pip_install(python: &str, arguments: &[&str]) {
    succeed(Command::new(python).args(["-m", "pip", "install", "-q"]).args(arguments));
}

/// The Python of a virtual environment that holds the peer.
pub fn python(peer: &str, packages: &[&str]) -> String {
    let folder = scratch(peer);
    let (python, marker) = (format!("{folder}/bin/python"), Path::new(&folder).join("installed"));
    if !marker.exists() {
        succeed(Command::new("python3").args(["-m", "venv", &folder]));
        pip_install(&python, &[&["pyyaml", "networkx"], packages].concat());
        std::fs::write(marker, "").unwrap();
    }
    python
}

/// A Python with this project's package, as the source now stands.
pub fn own_package() -> String {
    let python = python("package", &[]);
    pip_install(&python, &["--force-reinstall", "."]);
    python
}

/// Puts `highs` on the benchmarks' search path, unless it is there.
pub fn highs() {
    if which::which_in("highs", Some(search_path()), ".").is_ok() {
        return;
    }
    let mut command = Command::new(python("highs", &["highsbox==1.15.1"]));
    let found = command.args(["-c", "import highsbox; print(highsbox.__path__[0])"]).output();
    let home = format!("{}/highs_dist", String::from_utf8_lossy(&found.unwrap().stdout).trim());
    let launcher = scratch("bin/highs");
    std::fs::create_dir_all(scratch("bin")).unwrap();
    let script =
        format!("#!/bin/sh\nLD_LIBRARY_PATH='{home}/lib' exec '{home}/bin/highs' \"$@\"\n");
    std::fs::write(&launcher, script).unwrap();
    succeed(Command::new("chmod").args(["+x", &launcher]));
}
