//! The settings of the analyses. Each can be a flag, a `while:` comment, an entry of `while.toml` or an editor
//! setting, in that order of strength.

pub(crate) mod config;
mod directives;

use smol_str::SmolStr;

pub(crate) use directives::{Directive, DirectiveKind, MARKER, directives};

use crate::syntax::{Spellings, is_word};
use crate::text::listing;

/// The settings that one source gives.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub live_at_exit: Option<LiveAtExit>,
    pub inputs: Option<Vec<SmolStr>>,
    pub track_conditions: Option<bool>,
    pub prune_branches: Option<bool>,
    pub capitalized_locals: Option<bool>,
    pub locals: Option<LocalsSetting>,
    pub context: Option<ContextSetting>,
    pub spellings: Spellings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LocalsSetting {
    Declared,
    All,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LiveAtExit {
    All,
    Only(Vec<SmolStr>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ContextSetting {
    #[default]
    Functional,
    CallStrings(usize),
}

/// What kind of value a setting takes. Only `while.toml` has types.
#[derive(Clone, Copy)]
enum Shape {
    Names,
    Switch,
    Choice,
}

pub(crate) struct Key {
    pub name: &'static str,
    pub in_editor: &'static str,
    pub about: &'static str,
    /// Values to offer in completion.
    pub suggestions: &'static [&'static str],
    shape: Shape,
    set: fn(&mut Settings, &str) -> Result<(), String>,
}

pub(crate) const KEYS: [Key; 7] = [
    Key {
        name: "live-at-exit",
        in_editor: "liveAtExit",
        about: "The variables that are results of the program: none, all, or a list such as `x, y`",
        suggestions: &["all", "none"],
        shape: Shape::Names,
        set: |settings, value| {
            let value = if value == "all" {
                LiveAtExit::All
            } else {
                LiveAtExit::Only(variables(value)?)
            };
            settings.live_at_exit = Some(value);
            Ok(())
        },
    },
    Key {
        name: "inputs",
        in_editor: "inputs",
        about: "The variables that have a value before the program starts, such as `a, b`",
        suggestions: &[],
        shape: Shape::Names,
        set: |settings, value| variables(value).map(|names| settings.inputs = Some(names)),
    },
    Key {
        name: "track-conditions",
        in_editor: "trackConditions",
        about: "Whether comparisons count as expressions: on or off (the default)",
        suggestions: &["on", "off"],
        shape: Shape::Switch,
        set: |settings, value| switch(value).map(|on| settings.track_conditions = Some(on)),
    },
    Key {
        name: "prune-branches",
        in_editor: "pruneBranches",
        about: "Whether constants and signs skip a branch that cannot be taken: on (the default) or off",
        suggestions: &["on", "off"],
        shape: Shape::Switch,
        set: |settings, value| switch(value).map(|on| settings.prune_branches = Some(on)),
    },
    Key {
        name: "capitalized-locals",
        in_editor: "capitalizedLocals",
        about: "Whether capitalized variables in a procedure are local: on (the default in a file with `<-`) or off",
        suggestions: &["on", "off"],
        shape: Shape::Switch,
        set: |settings, value| switch(value).map(|on| settings.capitalized_locals = Some(on)),
    },
    Key {
        name: "locals",
        in_editor: "locals",
        about: "Which variables of a procedure are local: those that are declared, or all",
        suggestions: &["declared", "all"],
        shape: Shape::Choice,
        set: |settings, value| locals(value).map(|locals| settings.locals = Some(locals)),
    },
    Key {
        name: "context",
        in_editor: "context",
        about: "How calls are analyzed: functional (the default) or call-strings:K",
        suggestions: &["functional", "call-strings:0", "call-strings:1", "call-strings:2"],
        shape: Shape::Choice,
        set: |settings, value| context(value).map(|context| settings.context = Some(context)),
    },
];

impl Settings {
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let Some(key) = KEYS.iter().find(|key| key.name == name) else {
            let close = KEYS
                .iter()
                .find(|key| strsim::osa_distance(key.name, name) <= 2 || key.in_editor == name);
            return Err(match close {
                Some(key) => format!("there is no setting `{name}`; did you mean `{}`?", key.name),
                None => {
                    let names = listing(KEYS.iter().map(|key| format!("`{}`", key.name)), "and");
                    format!("there is no setting `{name}`; the settings are {names}")
                }
            });
        };
        (key.set)(self, value.trim()).map_err(|wanted| format!("`{name}` takes {wanted}, not `{}`", value.trim()))
    }

    /// Like `set`, but a second list of variables extends the first, as users of two comments expect.
    pub fn add(&mut self, name: &str, value: &str) -> Result<(), String> {
        let mut added = Self::default();
        added.set(name, value)?;
        if let (Some(earlier), Some(later)) = (&self.inputs, &mut added.inputs) {
            later.extend_from_slice(earlier);
        }
        if let (Some(LiveAtExit::Only(earlier)), Some(LiveAtExit::Only(later))) =
            (&self.live_at_exit, &mut added.live_at_exit)
        {
            later.extend_from_slice(earlier);
        }
        *self = added.or(std::mem::take(self));
        Ok(())
    }

    /// These settings, with the gaps filled from a weaker source.
    pub fn or(self, weaker: Self) -> Self {
        Self {
            live_at_exit: self.live_at_exit.or(weaker.live_at_exit),
            inputs: self.inputs.or(weaker.inputs),
            track_conditions: self.track_conditions.or(weaker.track_conditions),
            prune_branches: self.prune_branches.or(weaker.prune_branches),
            capitalized_locals: self.capitalized_locals.or(weaker.capitalized_locals),
            locals: self.locals.or(weaker.locals),
            context: self.context.or(weaker.context),
            spellings: self.spellings.or(weaker.spellings),
        }
    }
}

fn variables(value: &str) -> Result<Vec<SmolStr>, String> {
    let list = value
        .strip_prefix('{')
        .and_then(|rest| rest.strip_suffix('}'))
        .unwrap_or(value)
        .trim();
    if value == "none" || (list.is_empty() && !value.is_empty()) {
        return Ok(Vec::new());
    }
    let names = list
        .split(',')
        .map(str::trim)
        .map(|name| is_word(name).then(|| name.into()));
    names
        .collect::<Option<_>>()
        .ok_or_else(|| "names with commas between them, as in `x, y`".to_owned())
}

fn switch(value: &str) -> Result<bool, String> {
    match value {
        "on" | "true" => Ok(true),
        "off" | "false" => Ok(false),
        _ => Err("`on` or `off`".to_owned()),
    }
}

fn locals(value: &str) -> Result<LocalsSetting, String> {
    match value {
        "declared" => Ok(LocalsSetting::Declared),
        "all" => Ok(LocalsSetting::All),
        _ => Err("`declared` or `all`".to_owned()),
    }
}

fn context(value: &str) -> Result<ContextSetting, String> {
    let depth = value
        .strip_prefix("call-strings:")
        .and_then(|depth| depth.trim().parse().ok());
    let context = depth
        .map(ContextSetting::CallStrings)
        .or((value == "functional").then_some(ContextSetting::Functional));
    context.ok_or_else(|| "`functional`, or `call-strings:K` with a number for K".to_owned())
}
