//! The user's settings.

use serde_json::Value;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, PartialEq)]
pub struct Settings {
    /// Whether assertions are checked on open and on save.
    pub check: bool,
    pub timeout: Duration,
    pub max_states: u64,
    /// A relative one starts from a workspace folder.
    pub include_paths: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        let timeout = Duration::from_secs(2);
        Settings { check: true, timeout, max_states: 1_000_000, include_paths: Vec::new() }
    }
}

impl Settings {
    /// Takes the settings that `json` has, with or without the `cspcheck` section around them.
    /// Gives a complaint for each that it cannot use.
    pub fn update(&mut self, json: &Value) -> Vec<String> {
        let mut reader = Reader { json, complaints: Vec::new() };
        reader.read("check.enabled", "true or false", &mut self.check, Value::as_bool);
        reader.read("check.timeout", "a positive number of seconds", &mut self.timeout, |value| {
            Duration::try_from_secs_f64(value.as_f64()?).ok().filter(|time| !time.is_zero())
        });
        // Lua and JavaScript may write a whole number as `1e6`.
        reader.read("check.maxStates", "a positive number", &mut self.max_states, |value| {
            value.as_f64().filter(|&states| states >= 1.0).map(|states| states as u64)
        });
        reader.read("includePaths", "a list of folders", &mut self.include_paths, |value| {
            value.as_array()?.iter().map(|path| path.as_str().map(PathBuf::from)).collect()
        });
        reader.complaints
    }
}

struct Reader<'a> {
    json: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn read<T>(&mut self, name: &str, form: &str, slot: &mut T, parse: fn(&Value) -> Option<T>) {
        let section = self.json.get("cspcheck").unwrap_or(self.json);
        let nested = name.split('.').try_fold(section, |value, key| value.get(key));
        let found = nested.or(section.get(name)).or(self.json.get(format!("cspcheck.{name}")));
        let Some(value) = found.filter(|value| !value.is_null()) else { return };
        match parse(value) {
            Some(parsed) => *slot = parsed,
            None => self.complaints.push(format!("`cspcheck.{name}` must be {form}, not {value}")),
        }
    }
}
