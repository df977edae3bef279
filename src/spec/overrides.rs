//! Changes to a spec that come from the command line: `--set` and `--replace-demands`.

use serde_json::{Map, Value, json};

use super::Tree;
use super::line::{LINE_KEYS, REGENERATOR_KEYS};
use crate::error::{Error, Result};
use crate::files::Source;

/// A setting replaces one of these whole, or one key of these maps.
const WHOLE_KEYS: [&str; 3] = ["guard_band", "fibres", "modulations"];
const MAPS: [(&str, &[&str]); 3] = [
    ("spectrum", &["slots", "start_thz"]),
    ("line", &LINE_KEYS),
    ("regenerators", &REGENERATOR_KEYS),
];

/// The keys that `--set` takes.
pub fn settings() -> impl Iterator<Item = String> {
    let inner =
        MAPS.iter().flat_map(|(map, keys)| keys.iter().map(move |key| format!("{map}.{key}")));
    WHOLE_KEYS.into_iter().map(str::to_owned).chain(inner)
}

#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// Keys of [`settings`], and their values. Of two for one key, the later holds.
    pub settings: Vec<(String, String)>,
    pub replaces_demands: bool,
}

impl Overrides {
    pub const SOURCE_NAME: &str = "--set";

    /// The settings as a spec of their own, so that they are read and checked like any other.
    pub fn source(&self) -> Option<Source> {
        let mut document = json!(Map::new());
        for (key, text) in &self.settings {
            match key.split_once('.') {
                Some((outer, inner)) if text == "none" => document[outer][inner] = Value::Null,
                Some((outer, "sites")) => document[outer]["sites"] = sites(text),
                Some((outer, inner)) => document[outer][inner] = json!(text),
                None => document[key] = json!(text),
            }
        }
        (!self.settings.is_empty())
            .then(|| Source::from_text(Self::SOURCE_NAME, &document.to_string()))
    }

    /// GNPy's equipment gives the modes and each link's OSNR, which leaves these keys no use.
    pub fn refuse_beside_equipment(&self, documents: &[Tree]) -> Result<()> {
        const USELESS: [&str; 6] = [
            "modulations",
            "line.span_km",
            "line.loss_db_per_km",
            "line.connector_loss_db",
            "line.noise_figure_db",
            "line.power_dbm",
        ];
        let useless = self.settings.iter().find(|(key, _)| USELESS.contains(&key.as_str()));
        match useless.filter(|_| documents.iter().any(|file| file.entry("gnpy").is_some())) {
            None => Ok(()),
            Some((key, _)) => Err(Error::input(format!(
                "`{key}` cannot be set beside GNPy's equipment, which gives the modes and each link's OSNR"
            ))
            .hint("change the equipment file, or leave it out")),
        }
    }

    /// Takes what is overridden out of the documents. The last is that of [`Self::source`], if any.
    pub fn apply(&self, documents: &mut [Tree], warn: &dyn Fn(&str)) {
        if self.replaces_demands {
            replace_demands(documents, warn);
        }
        let Some((settings, files)) =
            documents.split_last_mut().filter(|_| !self.settings.is_empty())
        else {
            return;
        };
        for key in WHOLE_KEYS.into_iter().filter(|key| settings.entry(key).is_some()) {
            files.iter_mut().for_each(|file| drop(file.remove(key)));
        }
        let sites = settings.get("regenerators").and_then(|own| own.entry("sites"));
        if sites.is_some_and(Tree::is_null) {
            files
                .iter_mut()
                .chain([&mut *settings])
                .for_each(|file| drop(file.remove("regenerators")));
        }
        for (map, _) in MAPS {
            if let Some(given) = files.iter_mut().find_map(|file| file.entry_mut(map)) {
                for entry in settings.remove(map).iter().flat_map(Tree::entries) {
                    given.set(&entry.key, entry.value.clone());
                }
            }
        }
        let links = files.iter().filter_map(|file| file.get("links")).flat_map(Tree::items);
        let with_own = links.filter(|link| link.get("fibres").is_some()).count();
        if settings.entry("fibres").is_some() && with_own > 0 {
            warn(&format!("--set fibres leaves alone the links that state their own: {with_own}"));
        }
    }
}

fn sites(text: &str) -> Value {
    if text.eq_ignore_ascii_case("all") { json!(text) } else { site_names(text).collect() }
}

/// The names between commas. Semicolons and line ends go before commas, as a name may hold one.
pub fn site_names(text: &str) -> impl Iterator<Item = &str> {
    let list = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
    let separators: &[char] = if list.contains([';', '\n']) { &[';', '\n'] } else { &[','] };
    list.split(separators).map(str::trim).filter(|name| !name.is_empty())
}

/// A demand file often states the guard band too. Two that agree on it do not clash.
fn replace_demands(documents: &mut [Tree], warn: &dyn Fn(&str)) {
    let mut givers: Vec<_> =
        documents.iter_mut().filter(|file| file.entry("demands").is_some()).collect();
    let Some((last, earlier @ [_, ..])) = givers.split_last_mut() else {
        return warn("--replace-demands does nothing, as no two files give demands");
    };
    let guard_band = |file: &Tree| file.get("guard_band").and_then(Tree::as_number);
    for file in earlier {
        file.remove("demands");
        if guard_band(last).is_some() && guard_band(file) == guard_band(last) {
            file.remove("guard_band");
        }
    }
}
