//! Failures as users see them: a kind, which sets the exit status, and located messages.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// Past this many, a run's faults are counted but not worded.
pub(crate) const SHOWN_DIAGNOSTICS: usize = 100;

/// What went wrong, in the three classes that the exit status tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no plan, or a plan or solution is invalid.
    Plan,
    /// The usage or an input file is wrong.
    Input,
    /// The solver is missing or failed.
    Solver,
}

/// One or more faults found in a run. `Display` prints them as the command line does.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
    unshown: usize,
    /// The input is well formed, and the faults prove that it has no plan.
    pub(crate) proves_infeasible: bool,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    pub message: String,
    pub excerpt: Option<Box<Excerpt>>,
    pub hint: Option<String>,
}

/// The part of a line that a diagnostic points at.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub file: String,
    pub line: usize,
    pub text: String,
    pub mark: Range<usize>,
    /// What the mark is called, such as `cell C7`. Empty in a text file.
    pub label: String,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), excerpt: None, hint: None }
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    fn render(&self, renderer: &Renderer) -> String {
        let mut group = Group::with_title(Level::ERROR.primary_title(&self.message));
        if let Some(Excerpt { file, line, text, mark, label }) = self.excerpt.as_deref() {
            group = if text.is_empty() {
                group.element(Origin::path(file).line(*line))
            } else {
                let snippet = Snippet::source(text).path(file).line_start(*line);
                let label = Some(label).filter(|label| !label.is_empty());
                group.element(
                    snippet.annotation(AnnotationKind::Primary.span(mark.clone()).label(label)),
                )
            };
        }
        if let Some(hint) = &self.hint {
            let lines: Vec<_> = hint.lines().map(printable).collect();
            group = group.element(Level::HELP.message(lines.join("\n")));
        }
        renderer.render(&[group])
    }
}

impl Error {
    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, mut diagnostics: Vec<Diagnostic>) -> Self {
        let unshown = diagnostics.len().saturating_sub(SHOWN_DIAGNOSTICS);
        diagnostics.truncate(SHOWN_DIAGNOSTICS);
        Self { kind, diagnostics, unshown, proves_infeasible: false }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Diagnostic::new(message).into()
    }

    pub(crate) fn plan(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Plan, vec![Diagnostic::new(message)])
    }

    pub(crate) fn solver(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Solver, vec![Diagnostic::new(message)])
    }

    /// Both errors' faults, under this one's kind.
    pub(crate) fn and(mut self, other: Self) -> Self {
        self.diagnostics.extend(other.diagnostics);
        Self { unshown: self.unshown + other.unshown, ..self }
    }

    pub(crate) fn proving_infeasible(self) -> Self {
        Self { proves_infeasible: true, ..self }
    }

    pub(crate) fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.hint = Some(hint.into());
        }
        self
    }

    /// Adds a line to the last hint.
    pub(crate) fn further_hint(self, line: &str) -> Self {
        match self.diagnostics.last().and_then(|last| last.hint.clone()) {
            Some(hint) => self.hint(format!("{hint}\n{line}")),
            None => self.hint(line),
        }
    }

    /// The first message alone, for a table cell or a warning.
    pub(crate) fn summary(&self) -> &str {
        self.diagnostics
            .first()
            .map_or("", |first| first.message.lines().next().unwrap_or_default())
    }

    pub(crate) fn messages(&self) -> impl Iterator<Item = String> {
        self.diagnostics.iter().map(|diagnostic| diagnostic.message.clone())
    }

    /// Each message with the line that it is about, for a reader who has no file to look in.
    pub(crate) fn messages_with_lines(&self) -> impl Iterator<Item = String> {
        let with_line = |Diagnostic { message, excerpt, .. }: &Diagnostic| match excerpt {
            Some(excerpt) => format!("{message}, in {}", excerpt.text.trim().trim_end_matches(',')),
            None => message.clone(),
        };
        let rest = (self.unshown > 0).then(|| format!("... and {} more", self.unshown));
        self.diagnostics.iter().map(with_line).chain(rest)
    }

    pub(crate) fn render(&self, renderer: &Renderer) -> String {
        let mut parts: Vec<_> = self.diagnostics.iter().map(|d| d.render(renderer)).collect();
        if self.unshown > 0 {
            parts.push(format!("... and {} more", self.unshown));
        }
        parts.join("\n")
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(ErrorKind::Input, vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl std::error::Error for Error {}

/// Users' text with control characters escaped, so that it cannot steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let escaped =
        |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(escaped).collect()
}

/// "did you mean `x`?" when one of `known` is a near miss of `given`.
pub(crate) fn did_you_mean<'a>(
    given: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let fold = |text: &str| text.trim().chars().take(40).collect::<String>().to_lowercase();
    let given = fold(given);
    let distances = known.into_iter().map(|name| (strsim::osa_distance(&given, &fold(name)), name));
    let (distance, name) = distances.min_by_key(|&(distance, _)| distance)?;
    (distance <= given.chars().count().div_ceil(3)).then(|| format!("did you mean `{name}`?"))
}

/// "`a`, `b`".
pub(crate) fn quoted(words: impl IntoIterator<Item = impl fmt::Display>) -> String {
    words.into_iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", ")
}

/// "1 link", "2 links".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
