//! Reads the settings that an editor sends as JSON.
//!
//! ```text
//! {"while": {"hints": {"side": "in"}}}        {"hints.side": "in"}        {"while.hints.side": "in"}
//! ```
//!
//! All three forms give the same `Layer`, a map from the paths of settings to their text. Layers from several sources
//! are put over one another, and the result is parsed into a `Configuration`.

use std::collections::BTreeMap;

use analysis::dataflow::Side;
use itertools::Itertools;
use serde_json::Value;
use syntax::settings::{KEYS, Settings};

use crate::annotations::hints::{HintSettings, OtherHint, hinted_analysis};
use crate::db::Document;
use crate::report::find_analysis;

pub const SECTION: &str = "while";
const HINTS_ANALYSIS: &str = "hints.analysis";
const HINTS_SIDE: &str = "hints.side";
const HINTS_LABELS: &str = "hints.labels";

/// The settings that one message names, by their paths in the section.
/// A setting that is named but empty or `auto` has its default, whatever a weaker layer says.
#[derive(Clone, Debug, Default)]
pub struct Layer(BTreeMap<&'static str, String>);

/// What a layer means. A bad value leaves its default, and is one of the `problems`.
#[derive(Clone, Debug, Default)]
pub struct Configuration {
    pub settings: Settings,
    pub hints: HintChoices,
    pub problems: Vec<String>,
}

/// What the settings say of hints. Which analysis a name means depends on the document.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct HintChoices {
    pub analysis: Option<String>,
    others: HintSettings,
}

impl HintChoices {
    pub fn for_document(&self, document: &Document) -> HintSettings {
        let analysis = self
            .others
            .analysis
            .and_then(|_| hinted_analysis(document, self.analysis.as_deref()));
        HintSettings {
            analysis,
            other: self.other_hint(document),
            ..self.others
        }
    }

    /// A definition of that name comes first.
    fn other_hint(&self, document: &Document) -> Option<OtherHint> {
        let name = self
            .analysis
            .as_deref()
            .filter(|it| document.analyses().named(it).is_none())?;
        OtherHint::ALL.into_iter().find(|it| it.name() == name)
    }

    /// The complaint if the document has no analysis of the chosen name.
    pub fn problem_for(&self, document: &Document) -> Option<String> {
        let name = self
            .analysis
            .as_deref()
            .filter(|_| self.other_hint(document).is_none())?;
        let problem = find_analysis(document.analyses(), name).err()?;
        Some(format!("The setting {SECTION}.{HINTS_ANALYSIS} is ignored: {problem}."))
    }
}

impl Layer {
    /// Takes the `while` section, or an object that holds it.
    pub fn read(value: &Value) -> Self {
        let section = value.get(SECTION).unwrap_or(value);
        let mut layer = Self::default();
        for path in KEYS
            .iter()
            .map(|key| key.in_editor)
            .chain([HINTS_ANALYSIS, HINTS_SIDE, HINTS_LABELS])
        {
            let nested = section.pointer(&format!("/{}", path.replace('.', "/")));
            let given = nested.or(section.get(path)).or(value.get(format!("{SECTION}.{path}")));
            if let Some(text) = given.and_then(as_text) {
                layer.0.insert(path, text);
            }
        }
        layer
    }

    /// This layer, with the gaps filled from a weaker one.
    pub fn over(&self, weaker: &Self) -> Self {
        let mut both = weaker.clone();
        both.0.extend(self.0.clone());
        both
    }

    /// Only the settings in which this layer differs from another.
    pub fn apart_from(mut self, other: &Self) -> Self {
        self.0.retain(|path, text| other.0.get(path) != Some(text));
        self
    }

    pub fn configuration(&self) -> Configuration {
        let mut configuration = Configuration::default();
        for (path, text) in &self.0 {
            let is_default = text.is_empty() || text == "auto";
            if !is_default && let Err(problem) = configuration.set(path, text) {
                if KEYS.iter().any(|key| key.in_editor == *path) {
                    configuration.settings.broken_source = Some(format!("the setting {SECTION}.{path}"));
                }
                configuration
                    .problems
                    .push(format!("The setting {SECTION}.{path} is ignored: {problem}."));
            }
        }
        configuration
    }
}

impl Configuration {
    fn set(&mut self, path: &str, text: &str) -> Result<(), String> {
        match path {
            HINTS_ANALYSIS if text == "none" || text == "off" => self.hints.others.analysis = None,
            HINTS_ANALYSIS => self.hints.analysis = Some(text.to_owned()),
            HINTS_SIDE => self.hints.others.side = Side::from_name(text)?,
            HINTS_LABELS if text == "on" || text == "off" => self.hints.others.labels = text == "on",
            HINTS_LABELS => return Err("it is true or false".to_owned()),
            _ => {
                let name = KEYS
                    .iter()
                    .find(|key| key.in_editor == path)
                    .map_or(path, |key| key.name);
                self.settings.set(name, text)?;
            }
        }
        Ok(())
    }
}

/// Whether the value is the `while` section or holds it, in one of the forms that `Layer::read` takes.
pub fn is_for_us(value: &Value) -> bool {
    let is_ours = |name: &str| [SECTION, "hints"].contains(&name) || KEYS.iter().any(|key| key.in_editor == name);
    value
        .as_object()
        .is_some_and(|object| object.keys().filter_map(|path| path.split('.').next()).any(is_ours))
}

/// A value as a `while:` comment would write it. A null says nothing about its setting.
fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::Bool(on) => Some(if *on { "on" } else { "off" }.to_owned()),
        Value::String(text) => Some(text.trim().to_owned()),
        Value::Array(items) => Some(
            items
                .iter()
                .filter_map(as_text)
                .filter(|item| !item.is_empty())
                .join(", "),
        ),
        other => Some(other.to_string()),
    }
}
