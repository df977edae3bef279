//! Standard output and error, the progress line, and Ctrl-C.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use annotate_snippets::Renderer;
use indicatif::{ProgressBar, ProgressStyle};

use super::signals;
use crate::error::{Error, Result, printable};
use crate::pipeline::Host;

pub struct Console {
    quiet: bool,
    shows_progress: bool,
    bar: OnceLock<ProgressBar>,
    interrupted: Arc<AtomicBool>,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            shows_progress: !quiet && io::stderr().is_terminal(),
            bar: OnceLock::new(),
            interrupted: Arc::default(),
        }
    }

    /// From here on, Ctrl-C asks the job to stop, so that it can clean up and give what it has.
    pub fn catch_interrupts(&self) {
        signals::catch(&self.interrupted);
    }

    /// A reader that has gone, as after `| head`, is no fault.
    pub fn print(&self, text: &str) -> Result<()> {
        self.clear_progress();
        let mut out = io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::input(format!("cannot write to standard output: {error}")))
            }
            _ => Ok(()),
        }
    }

    pub fn print_json(&self, value: &serde_json::Value) -> Result<()> {
        self.print(&format!("{value:#}\n"))
    }

    pub fn error(&self, error: &Error) {
        self.say(&error.render(&Renderer::styled()));
    }

    /// Progress that is worth a line in a log.
    pub fn step(&self, status: &str) {
        if self.shows_progress { self.progress(status) } else { self.note(status) }
    }

    pub fn clear_progress(&self) {
        self.bar.get().into_iter().for_each(ProgressBar::finish_and_clear);
    }

    /// anstream drops the colours off a terminal and under `NO_COLOR`.
    fn say(&self, text: &str) {
        let write = || drop(writeln!(anstream::stderr(), "{text}"));
        match self.bar.get() {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}

impl Host for Console {
    fn interrupted(&self) -> &AtomicBool {
        &self.interrupted
    }

    fn note(&self, message: &str) {
        if !self.quiet {
            self.say(&format!("note: {}", printable(message)));
        }
    }

    fn warn(&self, message: &str) {
        self.say(&format!("warning: {}", printable(message)));
    }

    fn progress(&self, status: &str) {
        let start = || {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            let bar = ProgressBar::new_spinner().with_style(style);
            bar.enable_steady_tick(Duration::from_millis(100));
            bar
        };
        if self.shows_progress {
            self.bar.get_or_init(start).set_message(printable(status));
        }
    }
}
