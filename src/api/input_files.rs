//! The files that a job read, and which outputs may replace them.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::files;
use crate::report::Format;

#[derive(Clone)]
pub struct InputFiles {
    pub paths: Vec<PathBuf>,
    pub kept_plans: Vec<KeptPlan>,
}

/// The file of a plan whose lightpaths are pinned.
#[derive(Clone)]
pub struct KeptPlan {
    pub path: PathBuf,
    /// Whether a new plan has all its lightpaths, and so may replace it.
    pub is_kept_whole: bool,
    /// Something that its user has added, and that a new plan would lack.
    pub addition: Option<String>,
}

impl KeptPlan {
    pub fn new(path: &Path, is_kept_whole: bool) -> Self {
        Self { path: anchored(path), is_kept_whole, addition: None }
    }

    fn check_report(&self, path: &Path, format: Format) -> Result<()> {
        let replaces_it = || files::check_outputs(&[path.into()], std::slice::from_ref(&self.path));
        match &self.addition {
            _ if !(self.is_kept_whole && format.holds_plan()) => replaces_it(),
            Some(addition) => replaces_it().map_err(|_| {
                Error::input(format!("cannot write `{}`: it would lose {addition}", path.display()))
                    .hint("write the new plan to another file")
            }),
            None => Ok(()),
        }
    }
}

impl InputFiles {
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let paths = paths.into_iter().map(|path| anchored(path.as_ref())).collect();
        Self { paths, kept_plans: Vec::new() }
    }

    pub fn keeping(mut self, plans: impl IntoIterator<Item = KeptPlan>) -> Self {
        self.kept_plans.extend(plans);
        self
    }

    pub fn with_kept_plans(&self) -> Vec<PathBuf> {
        self.paths.iter().chain(self.kept_plans.iter().map(|kept| &kept.path)).cloned().collect()
    }

    /// Refuses a report that cannot be written, or that would replace a file and lose what it holds.
    pub fn check_reports(&self, reports: &[(&Path, Format)]) -> Result<()> {
        let paths: Vec<_> = reports.iter().map(|(path, _)| path.to_path_buf()).collect();
        files::check_outputs(&paths, &self.paths)?;
        for kept in &self.kept_plans {
            reports.iter().try_for_each(|&(path, format)| kept.check_report(path, format))?;
        }
        Ok(())
    }
}

/// A path that names the same file after the program has changed its folder.
fn anchored(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).ok().filter(|_| path != Path::new("-"));
    absolute.unwrap_or_else(|| path.to_owned())
}
