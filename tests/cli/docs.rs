//! Runs the `console` blocks of the README and of `docs/`, each page in a folder of its own, and
//! compares what they print. In the expected text, `...` stands for anything.

use std::path::Path;

use crate::support::*;

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for path in files_in(from) {
        let target = to.join(path.file_name().unwrap());
        if path.is_dir() {
            copy_folder(&path, &target)
        } else {
            std::fs::copy(&path, &target).unwrap();
        }
    }
}

fn assert_matches(printed: &str, expected: &str, command: &str) {
    let mut rest = printed;
    for piece in expected.split("...").map(str::trim) {
        let at = rest
            .find(piece)
            .unwrap_or_else(|| panic!("`{command}` did not print\n{piece}\nbut\n{printed}"));
        rest = &rest[at + piece.len()..];
    }
}

/// Returns how many commands it ran.
fn run_pages(with_solvers: bool) -> usize {
    let needs_solver = |block: &str| {
        ["$ highs ", "$ cbc ", "$ glpsol ", "--solver highs", "--solver cbc", "gnpy"]
            .iter()
            .any(|words| block.contains(words))
    };
    let own_folder = Path::new(RSA).parent().unwrap().to_owned();
    let path = std::env::join_paths(
        [own_folder].into_iter().chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())),
    )
    .unwrap();
    let pages = files_in(repository("docs"))
        .into_iter()
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let mut count = 0;
    for page in pages.chain([repository("README.md")]) {
        let (text, sandbox) = (std::fs::read_to_string(&page).unwrap(), Sandbox::new());
        for folder in ["models", "examples"] {
            copy_folder(&repository(folder), &sandbox.path(folder));
        }
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        for step in blocks
            .filter(|block| needs_solver(block) == with_solvers)
            .flat_map(|block| block.split("\n$ ").skip(1))
        {
            let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
            let script = format!("exec 2>&1; {}", command.replace("cargo run --release --", "rsa"));
            let ran = Ran::of(sandbox.program("sh").args(["-c", &script]).env("PATH", &path));
            assert_eq!(
                ran.code == Some(0),
                !expected.starts_with("error"),
                "{page:?}: `{command}`\n{}",
                ran.stdout
            );
            assert_matches(&ran.stdout, expected, command);
            count += 1;
        }
    }
    count
}

#[test]
#[cfg(unix)]
fn the_commands_in_the_docs_run_as_written() {
    assert!(run_pages(false) > 15);
}

#[test]
#[ignore = "needs HiGHS, CBC, GLPK and GNPy"]
fn the_commands_in_the_docs_that_call_solvers_run_as_written() {
    assert!(run_pages(true) > 5);
}

#[test]
fn every_command_has_examples_a_section_in_the_man_page_and_its_flags_in_the_docs() {
    let sandbox = Sandbox::new();
    let (man, docs) = (
        sandbox.rsa("man").ok().stdout,
        std::fs::read_to_string(repository("docs/commands.md")).unwrap(),
    );
    let commands = [
        "init",
        "solve",
        "compile",
        "import-solution",
        "stats",
        "check",
        "report",
        "convert",
        "generate network",
        "generate demands",
        "experiment",
        "solvers",
    ];
    for command in commands {
        let help = sandbox.rsa(&format!("{command} -h")).ok().prints("Examples:").stdout;
        assert!(man.contains(&format!(".SH \"RSA {}\"", command.to_uppercase())), "{command}");
        assert_eq!(help.contains("<SPEC>..."), help.contains("Arguments:\n  <SPEC>..."), "{help}");
        for flag in help.split_whitespace().filter(|word| {
            word.starts_with("--") && word.chars().all(|c| c.is_ascii_lowercase() || c == '-')
        }) {
            assert!(docs.contains(flag), "docs/commands.md lacks {flag}");
        }
    }
    sandbox.rsa("completions bash").ok().prints("import-solution");
}
