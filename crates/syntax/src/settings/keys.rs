//! Each setting's names, its help, and how its value is read.

use base::limits;
use base::text::listing;
use smol_str::SmolStr;

use super::{
    ContextSetting, LiveAtExit, LocalsSetting, ParametersSetting, SetNames, Settings, SmtSetting, WidenAt,
    WideningSetting,
};
use crate::is_word;

/// What kind of value a setting takes. Only `while.toml` has types.
#[derive(Clone, Copy)]
pub(super) enum ValueType {
    Names,
    Switch,
    Choice,
    Count,
    /// A list whose items go into the [`crate::Spellings`].
    Notation,
}

pub struct Key {
    pub name: &'static str,
    pub in_editor: &'static str,
    pub about: &'static str,
    /// Values to offer in completion.
    pub suggestions: &'static [&'static str],
    pub(super) value_type: ValueType,
    pub(super) set: fn(&mut Settings, &str) -> Result<(), String>,
}

pub const KEYS: &[Key] = &[
    Key {
        name: "live-at-exit",
        in_editor: "liveAtExit",
        about: "The variables that are results of the program: none, all, or a list such as `x, y`",
        suggestions: &["all", "none"],
        value_type: ValueType::Names,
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
        value_type: ValueType::Names,
        set: |settings, value| variables(value).map(|names| settings.inputs = Some(names)),
    },
    Key {
        name: "secret",
        in_editor: "secret",
        about: "The variables and arrays that must not flow to any other or to the output, such as `h, k`",
        suggestions: &[],
        value_type: ValueType::Names,
        set: |settings, value| variables(value).map(|names| settings.secret = Some(names)),
    },
    Key {
        name: "track-conditions",
        in_editor: "trackConditions",
        about: "Whether comparisons count as expressions: on or off (the default)",
        suggestions: &["on", "off"],
        value_type: ValueType::Switch,
        set: |settings, value| switch(value).map(|on| settings.track_conditions = Some(on)),
    },
    Key {
        name: "prune-branches",
        in_editor: "pruneBranches",
        about: "Whether constants, signs, intervals and octagons skip a branch that cannot be taken: on (the default) or off",
        suggestions: &["on", "off"],
        value_type: ValueType::Switch,
        set: |settings, value| switch(value).map(|on| settings.prune_branches = Some(on)),
    },
    Key {
        name: "capitalized-locals",
        in_editor: "capitalizedLocals",
        about: "Whether capitalized variables in a procedure are local: on (the default in a file with `<-`) or off",
        suggestions: &["on", "off"],
        value_type: ValueType::Switch,
        set: |settings, value| switch(value).map(|on| settings.capitalized_locals = Some(on)),
    },
    Key {
        name: "locals",
        in_editor: "locals",
        about: "Which variables of a procedure are local: those that are declared, or all",
        suggestions: &["declared", "all"],
        value_type: ValueType::Choice,
        set: |settings, value| locals(value).map(|locals| settings.locals = Some(locals)),
    },
    Key {
        name: "context",
        in_editor: "context",
        about: "How calls are analyzed: functional (the default) or call-strings:K",
        suggestions: &["functional", "call-strings:0", "call-strings:1", "call-strings:2"],
        value_type: ValueType::Choice,
        set: |settings, value| context(value).map(|context| settings.context = Some(context)),
    },
    Key {
        name: "widening",
        in_editor: "widening",
        about: "Where a growing bound goes: to the program's constants first (thresholds, the default), or to infinity (plain)",
        suggestions: &["thresholds", "plain"],
        value_type: ValueType::Choice,
        set: |settings, value| widening(value).map(|method| settings.widening = Some(method)),
    },
    Key {
        name: "widen-at",
        in_editor: "widenAt",
        about: "Where intervals and octagons are widened: at loop-heads (the default) or at every-block",
        suggestions: &["loop-heads", "every-block"],
        value_type: ValueType::Choice,
        set: |settings, value| widen_at(value).map(|points| settings.widen_at = Some(points)),
    },
    Key {
        name: "widening-delay",
        in_editor: "wideningDelay",
        about: "How many joins come before the first widening: 0 by default",
        suggestions: &["0", "1", "2"],
        value_type: ValueType::Count,
        set: |settings, value| count(value).map(|joins| settings.widening_delay = Some(joins)),
    },
    Key {
        name: "narrowing",
        in_editor: "narrowing",
        about: "The most passes of narrowing: a number, 0 for none, or stable (the default)",
        suggestions: &["stable", "0", "1"],
        value_type: ValueType::Count,
        set: |settings, value| narrowing(value).map(|passes| settings.narrowing = Some(passes)),
    },
    Key {
        name: "refine-tests",
        in_editor: "refineTests",
        about: "Whether a test narrows values down: on (the default for intervals and octagons) or off",
        suggestions: &["on", "off"],
        value_type: ValueType::Switch,
        set: |settings, value| switch(value).map(|on| settings.refine_tests = Some(on)),
    },
    Key {
        name: "refine-warnings",
        in_editor: "refineWarnings",
        about: "Whether an uninitialized read that no run performs is only a hint: on (the default) or off",
        suggestions: &["on", "off"],
        value_type: ValueType::Switch,
        set: |settings, value| switch(value).map(|on| settings.refine_warnings = Some(on)),
    },
    Key {
        name: "frame",
        in_editor: "frame",
        about: "Whether a proof may use what is known of the variables that a loop leaves alone: on (the default) or off",
        suggestions: &["on", "off"],
        value_type: ValueType::Switch,
        set: |settings, value| switch(value).map(|on| settings.frame = Some(on)),
    },
    Key {
        name: "smt",
        in_editor: "smt",
        about: "The solver for the verification conditions that stay unknown: auto (the default), off, z3 or cvc5",
        suggestions: &["auto", "off", "z3", "cvc5"],
        value_type: ValueType::Choice,
        set: |settings, value| smt(value).map(|solver| settings.smt = Some(solver)),
    },
    Key {
        name: "conditional-jumps",
        in_editor: "conditionalJumps",
        about: "Whether `if b goto 6` is two-blocks (the default) or one-block",
        suggestions: &["one-block", "two-blocks"],
        value_type: ValueType::Choice,
        set: |settings, value| {
            one_of(value, &[("one-block", true), ("two-blocks", false)])
                .map(|it| settings.joins_conditional_jumps = Some(it))
        },
    },
    Key {
        name: "set-names",
        in_editor: "setNames",
        about: "How sets are named: in-out (the default) as IN(3), entry-exit as RD_entry(3), or circles as RD∘(3)",
        suggestions: &["in-out", "entry-exit", "circles"],
        value_type: ValueType::Choice,
        set: |settings, value| {
            let names = [
                ("in-out", SetNames::InOut),
                ("entry-exit", SetNames::EntryExit),
                ("circles", SetNames::Circles),
            ];
            one_of(value, &names).map(|it| settings.set_names = Some(it))
        },
    },
    Key {
        name: "show-answers",
        in_editor: "showAnswers",
        about: "Whether hints, hovers and views show what an open question asks for: on or off (the default)",
        suggestions: &["on", "off"],
        value_type: ValueType::Switch,
        set: |settings, value| switch(value).map(|on| settings.show_answers = Some(on)),
    },
    Key {
        name: "starts-at-zero",
        in_editor: "startsAtZero",
        about: "Whether a variable is 0 until it is assigned, so that reading it is no warning: on or off (the default)",
        suggestions: &["on", "off"],
        value_type: ValueType::Switch,
        set: |settings, value| switch(value).map(|on| settings.starts_at_zero = Some(on)),
    },
    Key {
        name: "parameters",
        in_editor: "parameters",
        about: "How parameters are passed: by value or by reference. By default only a `var` parameter is a reference",
        suggestions: &["value", "reference"],
        value_type: ValueType::Choice,
        set: |settings, value| {
            let kinds = [
                ("value", ParametersSetting::Value),
                ("reference", ParametersSetting::Reference),
            ];
            one_of(value, &kinds).map(|it| settings.parameters = Some(it))
        },
    },
    Key {
        name: "external",
        in_editor: "external",
        about: "The procedures that are defined elsewhere, such as `putchar`: each reads its arguments, and may give any number",
        suggestions: &[],
        value_type: ValueType::Notation,
        set: |settings, value| super::notation::add(&mut settings.spellings, "external", value),
    },
    Key {
        name: "comments",
        in_editor: "comments",
        about: "How one more kind of comment starts and ends, such as `{ }`. With no end, it runs to that of the line",
        suggestions: &["{ }"],
        value_type: ValueType::Notation,
        set: |settings, value| super::notation::add(&mut settings.spellings, "comments", value),
    },
    Key {
        name: "ignore",
        in_editor: "ignore",
        about: "A regular expression for text that counts as a comment, such as `^import .*`",
        suggestions: &[],
        value_type: ValueType::Notation,
        set: |settings, value| super::notation::add(&mut settings.spellings, "ignore", value),
    },
];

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

fn one_of<T: Copy>(value: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices
        .iter()
        .find(|(name, _)| *name == value)
        .map(|&(_, choice)| choice);
    found.ok_or_else(|| listing(choices.iter().map(|(name, _)| format!("`{name}`")), "or"))
}

fn locals(value: &str) -> Result<LocalsSetting, String> {
    one_of(
        value,
        &[("declared", LocalsSetting::Declared), ("all", LocalsSetting::All)],
    )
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

fn widening(value: &str) -> Result<WideningSetting, String> {
    one_of(
        value,
        &[
            ("plain", WideningSetting::Plain),
            ("thresholds", WideningSetting::Thresholds),
        ],
    )
}

fn widen_at(value: &str) -> Result<WidenAt, String> {
    one_of(
        value,
        &[("loop-heads", WidenAt::LoopHeads), ("every-block", WidenAt::EveryBlock)],
    )
}

fn smt(value: &str) -> Result<SmtSetting, String> {
    one_of(
        value,
        &[SmtSetting::Auto, SmtSetting::Off, SmtSetting::Z3, SmtSetting::Cvc5].map(|it| (it.name(), it)),
    )
}

fn count(value: &str) -> Result<u32, String> {
    let count = value.parse().ok().filter(|&count| count <= limits::CHOSEN_STEPS);
    count.ok_or_else(|| format!("a number from 0 to {}", limits::CHOSEN_STEPS))
}

fn narrowing(value: &str) -> Result<Option<u32>, String> {
    if value == "stable" {
        return Ok(None);
    }
    count(value).map(Some).map_err(|wanted| format!("`stable` or {wanted}"))
}
