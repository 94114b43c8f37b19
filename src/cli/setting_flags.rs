//! The flags that every command takes, and how they become settings. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::Args;
use syntax::Spellings;
use syntax::settings::{Settings, definition_name};

use crate::disk::ConfigSearch;

#[derive(Args)]
#[command(next_help_heading = "Settings (these beat the file's `while:` comments, which beat while.toml)")]
pub(super) struct SettingFlags {
    /// The variables that are results: none, all, or a list such as x,y
    #[arg(long, global = true, value_name = "VARIABLES")]
    live_at_exit: Option<String>,
    /// The variables that have a value before the program starts, such as a,b
    #[arg(long, global = true, value_name = "VARIABLES")]
    inputs: Option<String>,
    /// The variables that must not flow to any other or to the output, such as h,k
    #[arg(long, global = true, value_name = "VARIABLES")]
    secret: Option<String>,
    /// Count comparisons as expressions [default: off]
    #[arg(long, global = true, value_name = "on|off")]
    track_conditions: Option<String>,
    /// Let constants, signs, intervals and octagons skip a branch that cannot be taken [default: on]
    #[arg(long, global = true, value_name = "on|off")]
    prune_branches: Option<String>,
    /// Make capitalized variables in a procedure local [default: on in a file with `<-`]
    #[arg(long, global = true, value_name = "on|off")]
    capitalized_locals: Option<String>,
    /// Which variables of a procedure are local [default: told from how procedures are spelled]
    #[arg(long, global = true, value_name = "declared|all")]
    locals: Option<String>,
    /// How calls are analyzed: functional, or call-strings:K for the last K calls [default: functional]
    #[arg(long, global = true, value_name = "KIND")]
    context: Option<String>,
    /// Stop a growing bound at the program's constants first, or send it to infinity [default: thresholds]
    #[arg(long, global = true, value_name = "thresholds|plain")]
    widening: Option<String>,
    /// Where intervals and octagons are widened [default: loop-heads]
    #[arg(long, global = true, value_name = "loop-heads|every-block")]
    widen_at: Option<String>,
    /// How many joins come before the first widening [default: 0]
    #[arg(long, global = true, value_name = "N")]
    widening_delay: Option<String>,
    /// The most passes of narrowing; 0 for none [default: stable]
    #[arg(long, global = true, value_name = "N|stable")]
    narrowing: Option<String>,
    /// Let tests narrow values down [default: on for intervals and octagons, off for constants and signs]
    #[arg(long, global = true, value_name = "on|off")]
    refine_tests: Option<String>,
    /// Make an uninitialized read that no run performs a hint [default: on]
    #[arg(long, global = true, value_name = "on|off")]
    refine_warnings: Option<String>,
    /// Let a proof use what is known of the variables that a loop leaves alone [default: on]
    #[arg(long, global = true, value_name = "on|off")]
    frame: Option<String>,
    /// The solver for the verification conditions that stay unknown [default: auto]
    #[arg(long, global = true, value_name = "auto|off|z3|cvc5")]
    smt: Option<String>,
    /// Whether `if b goto 6` is one block or two [default: two-blocks]
    #[arg(long, global = true, value_name = "one-block|two-blocks")]
    conditional_jumps: Option<String>,
    /// Write IN(3), RD_entry(3) or RD∘(3) [default: in-out]
    #[arg(long, global = true, value_name = "in-out|entry-exit|circles")]
    set_names: Option<String>,
    /// Let an editor show what an open question asks for [default: off]
    #[arg(long, global = true, value_name = "on|off")]
    show_answers: Option<String>,
    /// Let a variable be 0 until it is assigned, so that reading it is no warning [default: off]
    #[arg(long, global = true, value_name = "on|off")]
    starts_at_zero: Option<String>,
    /// How parameters are passed [default: by reference only after `var`]
    #[arg(long, global = true, value_name = "value|reference")]
    parameters: Option<String>,
    /// The procedures that are defined elsewhere, such as putchar,beep
    #[arg(long, global = true, value_name = "NAMES")]
    external: Option<String>,
    /// How one more kind of comment starts and ends, such as "{ }"
    #[arg(long, global = true, value_name = "SIGNS", allow_hyphen_values = true)]
    comments: Option<String>,
    /// A regular expression for text that counts as a comment
    #[arg(long, global = true, value_name = "PATTERN", allow_hyphen_values = true)]
    ignore: Option<String>,
    /// Read WORD as a keyword or an operator, as in zeige=print; may be repeated
    #[arg(long, global = true, value_name = "WORD=KNOWN", allow_hyphen_values = true)]
    pub spell: Vec<String>,
    /// Load the analysis that a .analysis file defines; may be repeated
    #[arg(long = "use", global = true, value_name = "FILE")]
    pub uses: Vec<String>,
    /// Use this file instead of the while.toml in or above each program's folder
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Ignore every while.toml
    #[arg(long, global = true)]
    no_config: bool,
}

impl SettingFlags {
    pub fn read(&self) -> Result<Settings, String> {
        let flags = [
            ("live-at-exit", &self.live_at_exit),
            ("inputs", &self.inputs),
            ("secret", &self.secret),
            ("track-conditions", &self.track_conditions),
            ("prune-branches", &self.prune_branches),
            ("capitalized-locals", &self.capitalized_locals),
            ("locals", &self.locals),
            ("context", &self.context),
            ("widening", &self.widening),
            ("widen-at", &self.widen_at),
            ("widening-delay", &self.widening_delay),
            ("narrowing", &self.narrowing),
            ("refine-tests", &self.refine_tests),
            ("refine-warnings", &self.refine_warnings),
            ("frame", &self.frame),
            ("smt", &self.smt),
            ("conditional-jumps", &self.conditional_jumps),
            ("set-names", &self.set_names),
            ("show-answers", &self.show_answers),
            ("starts-at-zero", &self.starts_at_zero),
            ("parameters", &self.parameters),
            ("external", &self.external),
            ("comments", &self.comments),
            ("ignore", &self.ignore),
        ];
        let mut settings = Settings::default();
        for (name, value) in flags {
            if let Some(value) = value {
                settings.set(name, value)?;
            }
        }
        for file in &self.uses {
            settings.uses.push(definition_name(file)?.to_owned());
        }
        for spelling in &self.spell {
            add_spelling(&mut settings.spellings, spelling)
                .map_err(|cause| format!("`--spell {spelling}`: {cause}"))?;
        }
        Ok(settings)
    }

    pub fn search(&self) -> Result<ConfigSearch, String> {
        // Clap would miss the conflict if the command stood between the two.
        match (&self.config, self.no_config) {
            (Some(_), true) => Err("`--config` and `--no-config` cannot be used together".to_owned()),
            (Some(path), false) => Ok(ConfigSearch::Given(path.clone())),
            (None, true) => Ok(ConfigSearch::Off),
            (None, false) => Ok(ConfigSearch::Nearest),
        }
    }
}

/// Both sides can hold a `=`, as in `=/==!=`, so the first one that leaves a valid spelling parts them.
fn add_spelling(spellings: &mut Spellings, text: &str) -> Result<(), String> {
    let mut first_failure = None;
    for (at, _) in text.match_indices('=').filter(|&(at, _)| at > 0) {
        match spellings.add(text[..at].trim(), text[at + 1..].trim()) {
            Ok(()) => return Ok(()),
            Err(cause) => first_failure = first_failure.or(Some(cause)),
        }
    }
    Err(first_failure.unwrap_or_else(|| "expected a word and what it spells, as in `zeige=print`".to_owned()))
}
