//! Keywords, each as a name and a word, to the library's options.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use flexgrid_rsa::{Error, Model, Options};
use pyo3::prelude::*;

use crate::{InputError, raised};

/// A keyword that takes a list comes once for each item.
#[derive(FromPyObject)]
pub struct Flags(Vec<(String, OsString)>);

impl Flags {
    pub fn options(&self) -> PyResult<Options> {
        let mut options = Options::default();
        for (name, value) in &self.0 {
            set(&mut options, name, value)?;
        }
        if options.all_routes && self.0.iter().all(|(name, _)| name != "model") {
            options.model = Model::Ilp1;
        }
        Ok(options)
    }
}

fn set(options: &mut Options, name: &str, value: &OsString) -> PyResult<()> {
    let word = &*value.to_string_lossy();
    let refusal = |why: &str| {
        InputError::new_err(format!("error: invalid value `{word}` for `{name}`: {why}"))
    };
    let whole = |range: RangeInclusive<u64>| {
        let why = || {
            refusal(&format!("it must be a whole number from {} to {}", range.start(), range.end()))
        };
        word.parse().ok().filter(|number| range.contains(number)).ok_or_else(why)
    };
    match name {
        "model" => options.model = choice(word)?,
        "paths" if word.eq_ignore_ascii_case("all") => options.all_routes = true,
        "paths" => {
            options.paths = word.parse().map_err(|_| refusal("it must be a count, or `all`"))?
        }
        "objective" => options.objective = choice(word)?,
        "solver" => options.solver = choice(word)?,
        "time_limit" => {
            let seconds = word.parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
            let limit =
                seconds.map(|own| Duration::try_from_secs_f64(own).unwrap_or(Duration::MAX));
            options.time_limit =
                limit.ok_or_else(|| refusal("it must be a number of seconds, from 0"))?;
        }
        "threads" => options.threads = whole(1..=1024)? as usize,
        "seed" => options.seed = whole(0..=u64::MAX)?,
        "max_rows" => options.max_rows = whole(0..=u64::MAX)?,
        "form" => options.solver_form = choice(word)?,
        "format" => options.solver_format = choice(word)?,
        "solver_path" => options.solver_path = Some(value.into()),
        "solver_option" => {
            let (key, value) =
                word.split_once('=').ok_or_else(|| refusal("write it as KEY=VALUE"))?;
            options.solver_options.push((key.trim().into(), value.trim().into()));
        }
        "solver_command" => options.solver_command.get_or_insert_default().push(word.into()),
        "keep" => options.keep_folder = Some(value.into()),
        "keep_routes" => options.keep_routes = word == "true",
        "template" => options.template = Some(value.into()),
        "start" => options.start = Some(choice(word)?),
        _ => return Err(refusal("there is no such keyword")),
    }
    Ok(())
}

pub fn choice<T: FromStr<Err = Error>>(word: &str) -> PyResult<T> {
    word.parse().map_err(raised)
}
