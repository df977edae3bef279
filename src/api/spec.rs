//! Reading a spec, and writing it back.

use std::fmt;
use std::path::Path;

use super::{Input, InputFiles};
use crate::error::{Error, Result};
use crate::files::Source;
use crate::pipeline::{self, Host, Loaded};
use crate::spec::{Needs, write};

/// A checked network with its demands.
#[derive(Clone)]
pub struct Spec {
    pub(crate) loaded: Loaded,
    pub(crate) inputs: InputFiles,
}

impl Spec {
    /// Reads and merges files in any format that `rsa solve` takes. Use [`Spec::read`] to hear of
    /// what they hold that is not used.
    pub fn from_files(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        Self::read(&paths.into_iter().fold(Input::default(), Input::file), &())
    }

    /// Reads one YAML or JSON document.
    pub fn from_yaml(text: &str) -> Result<Self> {
        Self::read(&Input::default().text("spec.yaml", text), &())
    }

    /// Reads and merges the input. The host is warned of each thing that is changed or not used.
    pub fn read(input: &Input, host: &dyn Host) -> Result<Self> {
        Self::read_with(input, Needs::NetworkAndDemands, host)
    }

    /// For the commands that do with less than a whole spec.
    pub(crate) fn read_with(input: &Input, needs: Needs, host: &dyn Host) -> Result<Self> {
        if input.files.is_empty() && input.texts.is_empty() {
            return Err(Error::input("a spec needs at least one file"));
        }
        let mut sources = pipeline::read_sources(&input.files)?;
        for (name, text) in &input.texts {
            sources.push(Source::decode(name, text.as_bytes())?);
        }
        let loaded = pipeline::load_sources(sources, &input.hints, &input.overrides, needs, host)?;
        Ok(Self { loaded, inputs: InputFiles::new(&input.files) })
    }

    /// The whole spec as one YAML document, whatever it was read from.
    pub fn to_yaml(&self) -> String {
        write::to_yaml(&self.loaded.document())
    }

    /// The same as JSON.
    pub fn to_json(&self) -> String {
        serde_json::Value::Object(self.loaded.document()).to_string()
    }
}

/// Its size, as in "14 nodes, 23 links, 40 demands".
impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&pipeline::census(&self.loaded.instance))
    }
}

impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Spec({self})")
    }
}
