//! What a spec is read from, and the flags that say how.

use std::path::{Path, PathBuf};

use crate::convert::{Field, Hints, MissingKm, TableKind};
use crate::error::Error;
use crate::limits;
use crate::spec::{self, Overrides};
use crate::words::Worded;

/// The files and texts that make one spec, for [`Spec::read`](crate::Spec::read).
///
/// ```
/// # use flexgrid_rsa::{Input, Spec};
/// let input = Input::default()
///     .text("links.csv", "from,to,km\nA,B,80\n")
///     .text("demands.csv", "from,to,Width\nA,B,4\n")
///     .flag("column", "slots=Width")?
///     .flag("set", "guard_band=2")?;
/// assert!(Spec::read(&input, &())?.to_yaml().contains("guard_band: 2"));
/// # Ok::<(), flexgrid_rsa::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Input {
    pub(crate) files: Vec<PathBuf>,
    pub(crate) texts: Vec<(String, String)>,
    pub(crate) hints: Hints,
    pub(crate) overrides: Overrides,
}

impl Input {
    /// Adds a file in any format that `rsa solve` takes.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push(path.as_ref().to_owned());
        self
    }

    /// Adds a text, as if it were a file of this name. Texts are read after the files.
    pub fn text(mut self, name: &str, text: &str) -> Self {
        self.texts.push((name.to_owned(), text.to_owned()));
        self
    }

    /// Adds one of the command line's flags for reading: `set`, `modulations`, `table`, `column`,
    /// `decimal`, `unit`, `per-slot`, `opposite-links` or `missing-km`, with the value that it takes
    /// there, or `replace-demands` with `true` or `false`.
    pub fn flag(mut self, name: &str, value: &str) -> Result<Self, Error> {
        self.add_flag(name, value)
            .map_err(|why| Error::input(format!("invalid value `{value}` for --{name}: {why}")))?;
        Ok(self)
    }

    fn add_flag(&mut self, name: &str, value: &str) -> Result<(), String> {
        let Self { hints, overrides, .. } = self;
        match name {
            "set" => overrides.settings.push(parse_setting(value)?),
            "modulations" => overrides.settings.push((name.to_owned(), value.to_owned())),
            "replace-demands" => {
                overrides.replaces_demands =
                    value.parse().map_err(|_| "it must be true or false")?
            }
            "table" => hints.table.push(parse_table(value)?),
            "column" => hints.column.push(parse_column(value)?),
            "decimal" => hints.decimal = Some(Worded::parse_word(value)?),
            "unit" => hints.unit.push(Worded::parse_word(value)?),
            "per-slot" => hints.per_slot = Some(parse_amount(value)?),
            "opposite-links" => hints.opposite_links = Some(Worded::parse_word(value)?),
            "missing-km" => hints.missing_km = Some(parse_missing_km(value)?),
            _ => return Err("there is no such flag for reading".into()),
        }
        Ok(())
    }
}

pub fn parse_setting(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as guard_band=2")?;
    let (key, value) = (key.trim(), value.trim());
    if spec::settings().all(|known| known != key) {
        return Err(format!("the keys are {}", spec::settings().collect::<Vec<_>>().join(", ")));
    }
    if value.is_empty() {
        return Err(format!("`{key}` needs a value"));
    }
    Ok((key.to_owned(), value.to_owned()))
}

pub fn parse_table(text: &str) -> Result<(String, TableKind), String> {
    let (file, kind) =
        text.rsplit_once('=').ok_or("write it as FILE=KIND, such as links.csv=links")?;
    let kind = TableKind::from_word(kind).ok_or_else(|| {
        let kinds: Vec<_> = TableKind::ALL.iter().map(|kind| kind.word()).collect();
        format!("the kinds are {}", kinds.join(", "))
    })?;
    Ok((file.to_owned(), kind))
}

pub fn parse_column(text: &str) -> Result<(Field, String), String> {
    let (name, header) =
        text.split_once('=').ok_or("write it as FIELD=HEADER, such as slots=Bandwidth")?;
    let Some(field) = Field::nameable().find(|field| field.name() == name) else {
        let names: Vec<_> = Field::nameable().map(Field::name).collect();
        return Err(format!("the fields are {}", names.join(", ")));
    };
    Ok((field, header.to_owned()))
}

pub fn parse_amount(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|amount: &f64| amount.is_finite() && *amount > 0.0)
        .ok_or_else(|| "it must be a number above 0".into())
}

pub fn parse_missing_km(text: &str) -> Result<MissingKm, String> {
    match text.parse() {
        Ok(km) if (0.0..=limits::LINK_KM).contains(&km) => Ok(MissingKm::Given(km)),
        _ if text.eq_ignore_ascii_case("median") => Ok(MissingKm::Median),
        _ => Err(format!("it must be `median`, or a number from 0 to {}", limits::LINK_KM)),
    }
}
