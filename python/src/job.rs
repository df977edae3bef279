//! Runs a job on a thread of its own. Python handles signals only on its main thread, and only when
//! asked, so the caller's thread stays free to ask, and to pass on the job's messages.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use flexgrid_rsa::{Error, Host};
use pyo3::prelude::*;

use crate::raised;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The method of the Python listener to call, and its argument.
type Message = (&'static str, String);

struct Relay {
    interrupted: Arc<AtomicBool>,
    messages: Sender<Message>,
}

impl Host for Relay {
    fn interrupted(&self) -> &AtomicBool {
        &self.interrupted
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

struct Job<T> {
    interrupted: Arc<AtomicBool>,
    /// It is disconnected when the job has ended.
    messages: Receiver<Message>,
    worker: JoinHandle<T>,
}

/// For a job that leaves nothing behind. An exception, from Ctrl-C or from the listener, is raised at
/// once, and the job is left to end by itself.
pub fn run<T: Send + 'static>(
    listener: &Bound<PyAny>,
    work: impl FnOnce(&dyn Host) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let mut job = Job::start(work)?;
    job.pass_on_messages(listener)?;
    job.result(listener.py()).map_err(raised)
}

/// For a job that has files to clean up, or a plan to give. An exception stops it, and comes back
/// beside its result. Only a second Ctrl-C is raised without waiting.
pub fn run_to_its_end<T: Send + 'static>(
    listener: &Bound<PyAny>,
    work: impl FnOnce(&dyn Host) -> T + Send + 'static,
) -> PyResult<(T, Option<PyErr>)> {
    let mut job = Job::start(work)?;
    let exception = job.pass_on_messages(listener).err();
    while let Some(batch) = job.next_messages(listener.py())? {
        // The listener may be what raised, and is spared all but the warnings.
        for (method, text) in batch.into_iter().filter(|(method, _)| *method == "warn") {
            listener.call_method1(method, (text,))?;
        }
    }
    Ok((job.result(listener.py()), exception))
}

impl<T: Send + 'static> Job<T> {
    fn start(work: impl FnOnce(&dyn Host) -> T + Send + 'static) -> PyResult<Self> {
        let (interrupted, (sender, messages)) = (Arc::default(), mpsc::channel());
        let relay = Relay { interrupted: Arc::clone(&interrupted), messages: sender };
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&relay))?;
        Ok(Self { interrupted, messages, worker })
    }

    /// Returns when the job has ended, or has been told to stop because of an exception.
    fn pass_on_messages(&mut self, listener: &Bound<PyAny>) -> PyResult<()> {
        let mut pass_on = || {
            while let Some(batch) = self.next_messages(listener.py())? {
                // A slow listener is told only the latest progress.
                let latest = batch.iter().rposition(|(method, _)| *method == "progress");
                for (position, (method, text)) in batch.into_iter().enumerate() {
                    if method != "progress" || Some(position) == latest {
                        listener.call_method1(method, (text,))?;
                    }
                }
                listener.call_method0("tick")?;
            }
            Ok(())
        };
        pass_on().inspect_err(|_| self.interrupted.store(true, Relaxed))
    }

    /// Waits a moment for some, without the GIL. `None` once the job has ended.
    fn next_messages(&mut self, py: Python) -> PyResult<Option<Vec<Message>>> {
        py.check_signals()?;
        let receiver = &mut self.messages;
        Ok(match py.detach(move || receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(first) => Some([first].into_iter().chain(self.messages.try_iter()).collect()),
            Err(RecvTimeoutError::Timeout) => Some(Vec::new()),
            Err(RecvTimeoutError::Disconnected) => None,
        })
    }

    fn result(self, py: Python) -> T {
        let worker = self.worker;
        py.detach(|| worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
