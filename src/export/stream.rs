use std::io::{self, Write};

const CHUNK_BYTES: usize = 256 << 10;

/// A buffer that sinks append to without handling errors: the first one is kept for the end.
pub struct Stream<'a> {
    pub buffer: Vec<u8>,
    out: &'a mut dyn Write,
    cancelled: &'a dyn Fn() -> bool,
    error: Option<io::Error>,
}

impl<'a> Stream<'a> {
    pub fn new(out: &'a mut dyn Write, cancelled: &'a dyn Fn() -> bool) -> Self {
        Self { buffer: Vec::with_capacity(2 * CHUNK_BYTES), out, cancelled, error: None }
    }

    #[inline]
    pub fn push(&mut self, bytes: &[u8]) -> &mut Self {
        self.buffer.extend_from_slice(bytes);
        self
    }

    #[inline]
    pub fn number(&mut self, number: impl Into<f64>) -> &mut Self {
        crate::milp::push_number(&mut self.buffer, number.into());
        self
    }

    #[inline]
    pub fn end_line(&mut self) {
        self.buffer.push(b'\n');
        if self.buffer.len() >= CHUNK_BYTES {
            self.drain();
        }
    }

    pub fn has_failed(&self) -> bool {
        self.error.is_some()
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.drain();
        self.error.map_or(Ok(()), Err)
    }

    fn drain(&mut self) {
        if self.error.is_none() {
            let stopped = (self.cancelled)().then(|| io::Error::other("interrupted"));
            self.error = stopped.or_else(|| self.out.write_all(&self.buffer).err());
        }
        self.buffer.clear();
    }
}
