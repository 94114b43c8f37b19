//! The settings of the analyses. Each can be a flag, a `while:` comment, an entry of `while.toml` or an editor
//! setting, in that order of strength.

pub mod config;
mod directives;
mod keys;
mod notation;
mod uses;

use base::text::listing;
use smol_str::SmolStr;

pub use directives::{Directive, DirectiveKind, MARKER, SIDES, TOPICS, directives, directives_in_raw_text};
pub use keys::KEYS;
use keys::ValueType;
pub use notation::spellings_in_comments;
pub use uses::{Naming, USE, definition_name, definition_names, is_definition};

use crate::Spellings;

/// The settings that one source gives.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub live_at_exit: Option<LiveAtExit>,
    pub inputs: Option<Vec<SmolStr>>,
    pub secret: Option<Vec<SmolStr>>,
    pub track_conditions: Option<bool>,
    pub prune_branches: Option<bool>,
    pub capitalized_locals: Option<bool>,
    pub locals: Option<LocalsSetting>,
    pub context: Option<ContextSetting>,
    pub widening: Option<WideningSetting>,
    pub widen_at: Option<WidenAt>,
    pub widening_delay: Option<u32>,
    /// `Some(None)` means narrowing until the states are stable.
    pub narrowing: Option<Option<u32>>,
    pub refine_tests: Option<bool>,
    pub refine_warnings: Option<bool>,
    pub frame: Option<bool>,
    pub smt: Option<SmtSetting>,
    /// Whether `if b goto 6` is one block.
    pub joins_conditional_jumps: Option<bool>,
    pub set_names: Option<SetNames>,
    pub show_answers: Option<bool>,
    pub starts_at_zero: Option<bool>,
    /// Without it, only the parameters that are marked, as by `var`, are references.
    pub parameters: Option<ParametersSetting>,
    /// With the course's comments, the text that it ignores and its external procedures.
    pub spellings: Spellings,
    /// Those of the course's programs, besides `while`, without their dots.
    pub extensions: Vec<String>,
    /// The definitions to load. Those of all sources add up, the strongest last.
    pub uses: Vec<String>,
    /// A source of these settings that has a mistake, as messages name it. What it was meant to say is not known.
    pub broken_source: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParametersSetting {
    Value,
    Reference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalsSetting {
    Declared,
    All,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LiveAtExit {
    All,
    Only(Vec<SmolStr>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ContextSetting {
    #[default]
    Functional,
    CallStrings(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WideningSetting {
    Plain,
    Thresholds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WidenAt {
    LoopHeads,
    EveryBlock,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SetNames {
    #[default]
    InOut,
    EntryExit,
    Circles,
}

/// It names no path, so a file from someone else cannot choose a program to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SmtSetting {
    #[default]
    Auto,
    Off,
    Z3,
    Cvc5,
}

impl SmtSetting {
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Off => "off",
            Self::Z3 => "z3",
            Self::Cvc5 => "cvc5",
        }
    }
}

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
        if let ValueType::Notation = key.value_type {
            // Their messages are whole sentences.
            return (key.set)(self, value.trim());
        }
        (key.set)(self, value.trim()).map_err(|wanted| format!("`{name}` takes {wanted}, not `{}`", value.trim()))
    }

    /// Like `set`, but a second list of variables extends the first, as users of two comments expect.
    pub fn add(&mut self, name: &str, value: &str) -> Result<(), String> {
        let mut added = Self::default();
        added.set(name, value)?;
        for lists in [(&self.inputs, &mut added.inputs), (&self.secret, &mut added.secret)] {
            if let (Some(earlier), Some(later)) = lists {
                later.extend_from_slice(earlier);
            }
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
            secret: self.secret.or(weaker.secret),
            track_conditions: self.track_conditions.or(weaker.track_conditions),
            prune_branches: self.prune_branches.or(weaker.prune_branches),
            capitalized_locals: self.capitalized_locals.or(weaker.capitalized_locals),
            locals: self.locals.or(weaker.locals),
            context: self.context.or(weaker.context),
            widening: self.widening.or(weaker.widening),
            widen_at: self.widen_at.or(weaker.widen_at),
            widening_delay: self.widening_delay.or(weaker.widening_delay),
            narrowing: self.narrowing.or(weaker.narrowing),
            refine_tests: self.refine_tests.or(weaker.refine_tests),
            refine_warnings: self.refine_warnings.or(weaker.refine_warnings),
            frame: self.frame.or(weaker.frame),
            smt: self.smt.or(weaker.smt),
            joins_conditional_jumps: self.joins_conditional_jumps.or(weaker.joins_conditional_jumps),
            set_names: self.set_names.or(weaker.set_names),
            show_answers: self.show_answers.or(weaker.show_answers),
            starts_at_zero: self.starts_at_zero.or(weaker.starts_at_zero),
            parameters: self.parameters.or(weaker.parameters),
            extensions: [self.extensions, weaker.extensions].concat(),
            spellings: self.spellings.or(weaker.spellings),
            broken_source: self.broken_source.or(weaker.broken_source),
            uses: [weaker.uses, self.uses].concat(),
        }
    }
}
