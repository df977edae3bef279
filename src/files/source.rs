//! An input file as text, whatever encoding and line ends it was saved with.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use super::sheet::flaw_in;
use super::{Sheet, SheetRow, workbook};
use crate::error::{Diagnostic, Error, Excerpt, Result};

/// How much of a long line an excerpt keeps on each side of the fault.
const EXCERPT_BYTES: usize = 200;

#[derive(Clone)]
pub struct Source {
    pub name: String,
    /// No byte-order mark, and every line end is `\n`.
    pub text: String,
    /// The file was not Unicode, so its code page is a guess.
    pub guessed_encoding: bool,
    /// Empty unless the file is a workbook.
    pub sheets: Arc<[Sheet]>,
}

/// A trimmed line and where it starts in its source.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    pub offset: usize,
}

impl Line<'_> {
    pub fn span(&self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }
}

impl Source {
    /// Reads a file, or standard input for `-`, and unpacks it if it is gzipped.
    pub fn read(path: &Path, max_bytes: u64) -> Result<Self> {
        let (name, bytes) = Self::read_bytes(path, max_bytes)?;
        Self::decode(&name, &bytes)
    }

    /// The same, where the file may be a workbook too.
    pub fn read_text_or_workbook(path: &Path, max_bytes: u64) -> Result<Self> {
        let (name, bytes) = Self::read_bytes(path, max_bytes)?;
        if workbook::recognises(&bytes) {
            workbook::read(&name, &bytes)
        } else {
            Self::decode(&name, &bytes)
        }
    }

    fn read_bytes(path: &Path, max_bytes: u64) -> Result<(String, Vec<u8>)> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
        let read = || {
            let bytes = if is_stdin {
                read_at_most(io::stdin(), max_bytes)?
            } else {
                let file = File::open(path)?;
                if file.metadata()?.len() > max_bytes {
                    return Err(too_large(max_bytes));
                }
                read_at_most(file, max_bytes)?
            };
            match bytes[..] {
                [0x1f, 0x8b, ..] => read_at_most(MultiGzDecoder::new(&bytes[..]), max_bytes),
                _ => Ok(bytes),
            }
        };
        let bytes = read().map_err(|e| Error::input(format!("cannot read `{name}`: {e}")))?;
        Ok((name, bytes))
    }

    pub fn from_text(name: &str, text: &str) -> Self {
        // Ctrl-Z ends files from some DOS tools.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let text = if text.contains('\r') {
            text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        Self { name: name.to_owned(), text, guessed_encoding: false, sheets: Arc::default() }
    }

    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        if workbook::recognises(bytes) {
            return Err(Error::input(format!("`{name}` is a workbook or an archive, not text"))
                .hint("only specs and plans may be workbooks; unpack an archive first"));
        }
        let encoding = match (Encoding::for_bom(bytes), bytes) {
            (Some((encoding, _)), _) => encoding,
            (None, [1..=255, 0, _, 0, ..]) => UTF_16LE,
            (None, [0, 1..=255, 0, ..]) => UTF_16BE,
            _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
            _ => WINDOWS_1252,
        };
        let (text, damaged) = encoding.decode_with_bom_removal(bytes);
        let mut source = Self::from_text(name, &text);
        source.guessed_encoding = encoding == WINDOWS_1252;
        let fault = if source.guessed_encoding {
            source.mixed_encoding(bytes)
        } else if damaged {
            let at = source.text.find('\u{fffd}').unwrap_or(0);
            Some(source.fault(at..at, format!("this is not valid {}", encoding.name())))
        } else {
            None
        };
        let binary = || {
            let at = source.text.find('\0')?;
            Some(source.fault(at..at, "the file holds NUL bytes: it is binary, or UTF-32"))
        };
        match fault.or_else(binary) {
            Some(fault) => Err(fault.hint("save the file as UTF-8 text").into()),
            None => Ok(source),
        }
    }

    /// One name spelled in two encodings would silently become two nodes.
    fn mixed_encoding(&self, bytes: &[u8]) -> Option<Diagnostic> {
        let is_utf8_text = |line: &[u8]| !line.is_ascii() && std::str::from_utf8(line).is_ok();
        let lines = || bytes.split(|&byte| byte == b'\n');
        let accents: usize = bytes
            .utf8_chunks()
            .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
            .sum();
        let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
        (accents > strays || lines().any(is_utf8_text)).then(|| {
            let stray = lines().position(|line| std::str::from_utf8(line).is_err()).unwrap_or(0);
            let at = self.offset_at(stray + 1, 1);
            self.fault(
                at..at,
                "this line has bytes that are not UTF-8, unlike the rest of the file",
            )
        })
    }

    /// The lines that hold anything.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        let lines = self.text.lines().map(str::trim).filter(|text| !text.is_empty());
        lines.map(|text| Line { text, offset: self.offset_of(text) })
    }

    /// Where a slice of `self.text` starts.
    pub fn offset_of(&self, part: &str) -> usize {
        part.as_ptr() as usize - self.text.as_ptr() as usize
    }

    /// The offset of a line and column, both counted from 1.
    pub fn offset_at(&self, line: usize, column: usize) -> usize {
        let lines = self.text.split_inclusive('\n').take(line.saturating_sub(1));
        lines.map(str::len).sum::<usize>() + column.saturating_sub(1)
    }

    fn sheet_at(&self, offset: usize) -> Option<&Sheet> {
        self.sheets.iter().rfind(|sheet| sheet.span.start <= offset)
    }

    /// Whether it is a workbook in which one sheet holds all the cells.
    pub fn has_one_filled_sheet(&self) -> bool {
        self.sheets.iter().filter(|sheet| !sheet.rows.is_empty()).count() == 1
    }

    /// Refuses a cell that should hold a formula's value and does not.
    pub fn refuse_flaw(&self, row: &SheetRow, column: usize) -> Result<()> {
        let Some(flaw) = flaw_in(row.cell(column)) else { return Ok(()) };
        Err(self.fault(row.cell_span(column), format!("this cell holds {flaw}")).into())
    }

    /// What messages and `--table` call one of its sheets.
    pub fn name_of(&self, sheet: Option<&Sheet>) -> String {
        sheet.map_or(self.name.clone(), |sheet| format!("{}[{}]", self.name, sheet.name))
    }

    /// In a workbook, the number of the row in its sheet.
    pub fn line_number(&self, offset: usize) -> usize {
        if let Some(sheet) = self.sheet_at(offset) {
            return sheet.row_at(offset).map_or(1, |row| row.number);
        }
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        1 + before.iter().filter(|&&byte| byte == b'\n').count()
    }

    /// A diagnostic that points at these bytes, or at their first line.
    pub fn fault(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let (message, sheet) = (message.into(), self.sheet_at(span.start));
        let (span, label) = match sheet.map(|sheet| sheet.row_at(span.start)) {
            Some(Some(row)) => row.locate(span, &message),
            Some(None) => (span, "this sheet".into()),
            None => (span, String::new()),
        };
        let text = self.text.trim_end();
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let from = text.floor_char_boundary(line_start.max(start.saturating_sub(EXCERPT_BYTES)));
        let to = text.floor_char_boundary(line_end.min(start + EXCERPT_BYTES));
        let end = text.floor_char_boundary(span.end.clamp(start, to));
        let excerpt = Excerpt {
            file: self.name_of(sheet),
            line: self.line_number(start),
            text: text[from..to].to_owned(),
            mark: start - from..end - from,
            label,
        };
        Diagnostic { excerpt: Some(excerpt.into()), ..Diagnostic::new(message) }
    }

    /// A diagnostic for a file that stops too soon.
    pub fn fault_at_end(&self, message: impl Into<String>) -> Diagnostic {
        self.fault(self.text.len()..self.text.len(), message)
    }
}

fn read_at_most(input: impl Read, max_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(max_bytes + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > max_bytes { Err(too_large(max_bytes)) } else { Ok(bytes) }
}

fn too_large(max_bytes: u64) -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} MiB", max_bytes >> 20))
}
