//! Bytes in and out: every input is decoded here, and every output is written whole or not at all.

mod atomic;
mod sheet;
mod source;
mod targets;
mod workbook;
mod xml;

pub use atomic::{Pending, write_whole};
pub use sheet::{Sheet, SheetRow};
pub use source::{Line, Source};
pub use targets::{check_folder, check_outputs};
pub use workbook::{Cell, to_xlsx};
pub use xml::parse_xml;

use std::path::{Path, PathBuf};

/// The lower-case extension that names a file's format, looking past `.gz`.
pub fn format_extension(path: &Path) -> String {
    let plain = if is_gzip(path) { path.with_extension("") } else { path.to_owned() };
    plain.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub fn is_gzip(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// `model.lp` and `.rsa.json` give `model.lp.rsa.json`.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}
