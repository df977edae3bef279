//! Running `rsa` in a scratch folder, and solving small LP files without an external solver.

use std::path::{Path, PathBuf};
use std::process::Command;

use lp_parser_rs::LpProblem;
use lp_parser_rs::model::{ComparisonOp, Constraint};
use serde_json::Value;

pub const RSA: &str = env!("CARGO_BIN_EXE_rsa");
pub const DT: &str = "models/dt14/network.yaml";
pub const EXAMPLE: &str = "models/small/example6.yaml";
pub const MODELS: [&str; 3] = ["ilp1", "ilp2", "chr"];
pub const FORMS: [&str; 2] = ["published", "tight"];

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries =
        std::fs::read_dir(&folder).unwrap_or_else(|error| panic!("{:?}: {error}", folder.as_ref()));
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

/// `RSA_SEEDS=50 cargo test` runs fifty times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("RSA_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

/// A folder with a space in its name.
pub struct Sandbox(tempfile::TempDir);

pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("rsa test ").tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("TMPDIR", self.0.path());
        command
    }

    /// Words that start with `models/`, `tests/`, `tools/` or `../shared/` name files of the repository.
    pub fn command(&self, program: &str, line: &str) -> Command {
        let in_repository = |word: &str| {
            ["models/", "tests/", "tools/", "../shared/"]
                .iter()
                .any(|start| word.starts_with(start))
        };
        let words = shlex::split(line).unwrap().into_iter();
        let mut command = self.program(program);
        command.args(
            words.map(|word| if in_repository(&word) { repository(&word) } else { word.into() }),
        );
        command
    }

    pub fn rsa(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(RSA, line))
    }

    /// As on a machine with no solver.
    pub fn bare_rsa(&self, line: &str) -> Ran {
        Ran::of(self.command(RSA, line).env("PATH", self.path("nowhere")))
    }

    /// The plan from the built-in solver on one thread.
    #[track_caller]
    pub fn plan(&self, arguments: &str) -> Value {
        self.rsa(&format!("solve --solver builtin --threads 1 --json {arguments}")).json()
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "no `{words}` in:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, words: &str) -> Self {
        assert!(self.stdout.contains(words), "no `{words}` in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        self.ok().parsed()
    }

    #[track_caller]
    pub fn parsed(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}:\n{}\n{}", self.stdout, self.stderr))
    }
}

#[track_caller]
pub fn assert_optimal(plan: &Value, spectrum: u64, what: &str) {
    let found = (plan["status"].as_str(), plan["spectrum"].as_u64(), plan["lower_bound"].as_u64());
    assert_eq!(found, (Some("optimal"), Some(spectrum), Some(spectrum)), "{what}");
}

pub type Values = Vec<(String, f64)>;

/// An optimal solution of an LP file, by microlp; `None` if the model is infeasible.
pub fn solve_lp(text: &str) -> Option<Values> {
    let file = LpProblem::parse(text).unwrap();
    let objective = file.objectives[0].coefficients[0].name;
    let mut problem = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
    let variable = |variable: &lp_parser_rs::model::Variable| {
        let is_binary = variable.kind == lp_parser_rs::VariableKind::Binary;
        let (lower, upper) = (
            variable.bounds.lower.unwrap_or(0.0),
            variable.bounds.upper.unwrap_or(if is_binary { 1.0 } else { 1e4 }),
        );
        let cost = f64::from(variable.name == objective);
        if variable.kind.is_integer() {
            problem.add_integer_var(cost, (lower as i32, upper as i32))
        } else {
            problem.add_var(cost, (lower, upper))
        }
    };
    let variables: Vec<_> = file.variables.values().map(variable).collect();
    for constraint in file.constraints.values() {
        let Constraint::Standard { coefficients, operator, rhs, .. } = constraint else {
            panic!("an SOS row")
        };
        let terms: Vec<_> = coefficients
            .iter()
            .map(|term| (variables[file.variables.get_index_of(&term.name).unwrap()], term.value))
            .collect();
        let sense = match operator {
            ComparisonOp::LTE => microlp::ComparisonOp::Le,
            ComparisonOp::GTE => microlp::ComparisonOp::Ge,
            _ => microlp::ComparisonOp::Eq,
        };
        problem.add_constraint(&terms[..], sense, *rhs);
    }
    let solution = match problem.solve() {
        Err(microlp::Error::Infeasible) => return None,
        outcome => outcome.unwrap().into_solution().ok().unwrap(),
    };
    let named = file.variables.keys().zip(variables);
    Some(
        named
            .map(|(&name, variable)| (file.resolve(name).to_owned(), solution.var_value(variable)))
            .collect(),
    )
}

pub fn value_of(values: &Values, prefix: &str) -> f64 {
    values.iter().find(|(name, _)| name.starts_with(prefix)).unwrap().1
}

pub fn lines_of(values: &Values, line: impl Fn(usize, &str, f64) -> String) -> String {
    values
        .iter()
        .enumerate()
        .map(|(index, (name, value))| line(index, name, *value) + "\n")
        .collect()
}

pub fn plain_list(values: &Values) -> String {
    lines_of(values, |_, name, value| format!("{name} {value}"))
}
