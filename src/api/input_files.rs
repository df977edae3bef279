//! The files that a job read, and which outputs may replace them.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::files;
use crate::report::Format;

#[derive(Clone)]
pub struct InputFiles {
    pub paths: Vec<PathBuf>,
    pub kept_plan: Option<KeptPlan>,
}

/// The file of a plan whose lightpaths are pinned.
#[derive(Clone)]
pub struct KeptPlan {
    pub path: PathBuf,
    /// A new plan then holds all of it, and so may replace it.
    pub is_kept_whole: bool,
}

impl InputFiles {
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        let paths = paths.into_iter().map(|path| anchored(path.as_ref())).collect();
        Self { paths, kept_plan: None }
    }

    pub fn keeping(self, plan: Option<&Path>, release_changed: bool) -> Self {
        let kept = |path| KeptPlan { path: anchored(path), is_kept_whole: !release_changed };
        Self { kept_plan: plan.map(kept), ..self }
    }

    pub fn with_kept_plan(&self) -> Vec<PathBuf> {
        self.paths.iter().chain(self.kept_plan.iter().map(|kept| &kept.path)).cloned().collect()
    }

    /// Refuses a report that cannot be written, or that would replace a file and lose what it holds.
    pub fn check_reports(&self, reports: &[(&Path, Format)]) -> Result<()> {
        let paths: Vec<_> = reports.iter().map(|(path, _)| path.to_path_buf()).collect();
        files::check_outputs(&paths, &self.paths)?;
        let Some(kept) = &self.kept_plan else { return Ok(()) };
        let lossy =
            reports.iter().filter(|(_, format)| !(kept.is_kept_whole && format.holds_plan()));
        let lossy: Vec<_> = lossy.map(|(path, _)| path.to_path_buf()).collect();
        files::check_outputs(&lossy, std::slice::from_ref(&kept.path))
    }
}

/// A path that names the same file after the program has changed its folder.
fn anchored(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).ok().filter(|_| path != Path::new("-"));
    absolute.unwrap_or_else(|| path.to_owned())
}
