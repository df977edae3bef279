//! The files that a model was compiled from, so that an import can tell if they have changed, and
//! does not replace them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::files::Source;
use crate::limits;

#[derive(Clone, Serialize, Deserialize)]
pub struct SpecFile {
    /// From the model's folder, so that the two can move together.
    path: String,
    /// Of the text, whatever its encoding and line ends.
    digest: String,
    /// Whether it is a plan that the imported one holds all of, and so may replace.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_kept_whole: bool,
}

impl SpecFile {
    /// `None` for what cannot be read again, such as a pipe.
    pub fn new(path: &Path, source: &Source, model: &Path) -> Option<Self> {
        let file =
            path.canonicalize().ok().filter(|file| file.is_file() && path != Path::new("-"))?;
        let relative = pathdiff::diff_paths(file, folder_of(model)?)?;
        let parts: Option<Vec<_>> = relative.iter().map(|part| part.to_str()).collect();
        Some(Self { path: parts?.join("/"), digest: digest(source), is_kept_whole: false })
    }

    pub fn of_kept_plan(path: &Path, is_kept_whole: bool, model: &Path) -> Option<Self> {
        let source = path
            .is_file()
            .then(|| Source::read_text_or_workbook(path, limits::SPEC_BYTES))?
            .ok()?;
        Some(Self { is_kept_whole, ..Self::new(path, &source, model)? })
    }

    /// Where it lies, if it is still there.
    pub fn beside(&self, model: &Path) -> Option<PathBuf> {
        Some(folder_of(model)?.join(&self.path)).filter(|path| path.is_file())
    }

    /// Its path from the model's folder, if it is still there and reads otherwise.
    pub fn if_changed(&self, model: &Path) -> Option<&str> {
        let source =
            Source::read_text_or_workbook(&self.beside(model)?, limits::SPEC_BYTES).ok()?;
        (digest(&source) != self.digest).then_some(&self.path)
    }
}

fn folder_of(model: &Path) -> Option<PathBuf> {
    std::path::absolute(model).ok()?.parent()?.canonicalize().ok()
}

fn digest(source: &Source) -> String {
    Sha256::digest(&source.text)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
