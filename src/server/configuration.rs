//! The editor's settings, which take effect as soon as they change.

use itertools::Itertools;
use serde_json::Value;

use super::{Server, lsp};
use crate::analyses;
use crate::dataflow::Side;
use crate::ide::hints::HintSettings;
use crate::settings::{KEYS, Settings};

const SECTION: &str = "while";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Configuration {
    pub settings: Settings,
    pub hints: HintSettings,
}

impl Configuration {
    /// Takes the `while` section, or an object that holds it. A bad value leaves its default and is reported.
    fn read(value: &Value) -> (Self, Vec<String>) {
        let section = value.get(SECTION).unwrap_or(value);
        let text = |path: &str| {
            let nested = section.pointer(&format!("/{}", path.replace('.', "/")));
            as_text(nested.or(section.get(path)).or(value.get(format!("{SECTION}.{path}")))?)
        };
        let (mut configuration, mut problems) = (Self::default(), Vec::new());
        let mut apply = |path: &str, set: &mut dyn FnMut(&str) -> Result<(), String>| {
            let problem = text(path).and_then(|value| set(&value).err());
            problems.extend(problem.map(|problem| format!("The setting {SECTION}.{path} is ignored: {problem}.")));
        };
        let Self { settings, hints } = &mut configuration;
        KEYS.iter().for_each(|key| apply(key.in_editor, &mut |value| settings.set(key.name, value)));
        apply("hints.analysis", &mut |name| {
            hints.analysis = if ["none", "off"].contains(&name) { None } else { Some(analyses::find(name)?) };
            Ok(())
        });
        apply("hints.side", &mut |side| Side::from_name(side).map(|side| hints.side = side));
        apply("hints.labels", &mut |value| {
            let is_known = ["on", "off"].contains(&value);
            is_known.then(|| hints.labels = value == "on").ok_or_else(|| "it is true or false".to_owned())
        });
        (configuration, problems)
    }
}

/// Whether the value is the `while` section or holds it, in one of the forms that `Configuration::read` takes.
pub(super) fn is_for_us(value: &Value) -> bool {
    let is_ours = |name: &str| [SECTION, "hints"].contains(&name) || KEYS.iter().any(|key| key.in_editor == name);
    value.as_object().is_some_and(|object| object.keys().filter_map(|path| path.split('.').next()).any(is_ours))
}

/// A value as a `while:` comment would write it. `None` leaves the setting unset.
fn as_text(value: &Value) -> Option<String> {
    let text = match value {
        Value::Null => return None,
        Value::Bool(on) => if *on { "on" } else { "off" }.to_owned(),
        Value::String(text) => text.trim().to_owned(),
        Value::Array(items) => items.iter().filter_map(as_text).join(", "),
        other => other.to_string(),
    };
    Some(text).filter(|text| !text.is_empty() && text != "auto")
}

impl Server {
    pub(super) fn configuration(&self) -> Configuration {
        self.configuration.read().unwrap_or_else(std::sync::PoisonError::into_inner).clone()
    }

    pub(super) async fn configure(&self, value: &Value) {
        let (new, problems) = Configuration::read(value);
        let old = std::mem::replace(
            &mut *self.configuration.write().unwrap_or_else(std::sync::PoisonError::into_inner),
            new.clone(),
        );
        if old.settings != new.settings {
            for uri in self.documents.iter().map(|entry| entry.key().clone()).collect_vec() {
                self.change(&uri, |open| open.document.set_editor_settings(new.settings.clone()));
            }
        }
        if old != new && !self.documents.is_empty() {
            let (client, can) = (self.client.clone(), self.capabilities());
            tokio::spawn(async move {
                let hints = async {
                    if can.hint_refresh {
                        _ = client.inlay_hint_refresh().await
                    }
                };
                let lenses = async {
                    if can.lens_refresh {
                        _ = client.code_lens_refresh().await
                    }
                };
                let tokens = async {
                    if can.token_refresh {
                        _ = client.semantic_tokens_refresh().await
                    }
                };
                tokio::join!(hints, lenses, tokens)
            });
        }
        for problem in problems {
            self.client.show_message(lsp::MessageType::Warning, problem).await;
        }
    }

    /// Asks the client for the settings, if it can be asked.
    pub(super) async fn pull_configuration(&self) {
        let item = lsp::ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
        if self.capabilities().configuration
            && let Ok(values) = self.client.configuration(vec![item]).await
            && let Some(value) = values.first().filter(|value| value.is_object())
        {
            self.configure(value).await;
        }
    }

    pub(super) async fn watch_configuration(&self) {
        if self.capabilities().configuration_registration {
            let method = "workspace/didChangeConfiguration".to_owned();
            let options = serde_json::json!({"section": SECTION});
            _ = self
                .client
                .register_capability(vec![lsp::Registration {
                    id: method.clone(),
                    method,
                    register_options: Some(options),
                }])
                .await;
        }
    }
}
