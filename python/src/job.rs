//! Runs a job on a thread of its own. Python handles signals only on its main thread, and only when
//! asked, so the caller's thread stays free to ask, and to pass on the job's messages.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use flexgrid_rsa::{Error, Host};
use pyo3::prelude::*;

use crate::raised;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The method of the Python listener to call, and its argument.
type Message = (&'static str, String);

struct Relay<'a> {
    interrupted: &'a AtomicBool,
    messages: Sender<Message>,
}

impl Host for Relay<'_> {
    fn interrupted(&self) -> &AtomicBool {
        self.interrupted
    }

    fn note(&self, message: &str) {
        drop(self.messages.send(("note", message.into())));
    }

    fn warn(&self, message: &str) {
        drop(self.messages.send(("warn", message.into())));
    }

    fn progress(&self, status: &str) {
        drop(self.messages.send(("progress", status.into())));
    }
}

/// An exception, from Ctrl-C or from the listener, stops the job and is raised once that has ended.
pub fn run<T: Send>(
    listener: &Bound<PyAny>,
    work: impl FnOnce(&dyn Host) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (result, exception) = run_to_its_end(listener, work)?;
    exception.map_or_else(|| result.map_err(raised), Err)
}

/// The job's result, and the exception that stopped it, if one did.
pub fn run_to_its_end<T: Send>(
    listener: &Bound<PyAny>,
    work: impl FnOnce(&dyn Host) -> T + Send,
) -> PyResult<(T, Option<PyErr>)> {
    let interrupted = &AtomicBool::new(false);
    let (messages, received) = mpsc::channel();
    thread::scope(|scope| {
        let job = move || work(&Relay { interrupted, messages });
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, job)?;
        let exception = pass_on(received, listener).err();
        interrupted.store(true, Relaxed);
        let result = listener.py().detach(|| worker.join());
        Ok((result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)), exception))
    })
}

/// Returns when the job has ended.
fn pass_on(mut received: Receiver<Message>, listener: &Bound<PyAny>) -> PyResult<()> {
    let py = listener.py();
    loop {
        // A receiver may be sent to another thread, but not shared with one.
        let receiver = &mut received;
        let mut batch = match py.detach(move || receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(message) => vec![message],
            Err(RecvTimeoutError::Timeout) => Vec::new(),
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        py.check_signals()?;
        batch.extend(received.try_iter());
        // A slow listener is told only the latest progress.
        let latest = batch.iter().rposition(|(method, _)| *method == "progress");
        for (position, (method, text)) in batch.into_iter().enumerate() {
            if method != "progress" || Some(position) == latest {
                listener.call_method1(method, (text,))?;
            }
        }
        listener.call_method0("tick")?;
    }
}
