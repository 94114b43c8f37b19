//! Reports the reads of a variable that may have no value yet: those that the definition `(x,?)` reaches.
//!
//! ```text
//! if c then x := 1; print x        `x` may have no value here: only some paths assign it, since …
//! ```
//!
//! `db/findings.rs` gives the reads, each with its cause. This file words the cause, and guesses what was meant if no
//! path assigns the variable. `infeasible_paths.rs` may later turn the warning into a hint, and the fixes are in
//! `actions/fixes/uninitialized/`.

use analysis::analyses::checks::MaybeAssigned;
use analysis::analyses::checks::findings::{UninitializedRead, WhyUninitialized};
use analysis::analyses::{Constants, LiveVariables};
use base::text::{TextRange, is_blank};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use semantics::ir::{Action, Expr, NodeId, ProcId, Var};
use smol_str::SmolStr;
use syntax::ast;

use super::{Code, Diagnostic, similar_names};
use crate::db::{Document, Located};

pub(super) fn check(document: &Document) -> Vec<Diagnostic> {
    if document.settings().starts_at_zero == Some(true) {
        return Vec::new();
    }
    let program = document.program();
    let mut writer = WarningWriter {
        document,
        hints: FxHashMap::default(),
    };
    let mut diagnostics = Vec::new();
    for (procedure, reads) in &document
        .uninitialized_reads()
        .iter()
        .chunk_by(|(procedure, _)| *procedure)
    {
        // A read with a cause has an assignment, so most files never need this analysis.
        let mut states = None;
        for (_, read) in reads {
            let is_ever_assigned = read.cause.is_some() || {
                let states =
                    states.get_or_insert_with(|| document.maybe_assigned().reader(&MaybeAssigned, &program[procedure]));
                states.node(read.node).entry.contains(read.variable)
            };
            diagnostics.extend(writer.diagnostic(document.located(procedure), read, is_ever_assigned));
        }
    }
    diagnostics
}

/// How a test comes out whatever the variables hold, as `true` and `1 = 1` do.
fn fixed_outcome(located: Located, test: NodeId) -> Option<bool> {
    let site = located.procedure.site(test);
    let Action::Test(condition) = *site.action() else {
        return None;
    };
    Constants::PLAIN.truth(site.body(), condition, &Default::default())
}

struct WarningWriter<'a> {
    document: &'a Document,
    /// What the author may have meant by each variable that no path assigns.
    hints: FxHashMap<(ProcId, Var), String>,
}

impl WarningWriter<'_> {
    fn diagnostic(&mut self, located: Located, read: &UninitializedRead, is_ever_assigned: bool) -> Option<Diagnostic> {
        let (site, name) = (
            located.procedure.site(read.node),
            self.document.program().names.of(read.variable),
        );
        let named = site
            .node
            .exprs()
            .find(|&expr| site.body()[expr] == Expr::Variable(read.variable));
        let loaded = || {
            site.node
                .exprs()
                .find(|&expr| matches!(site.body()[expr], Expr::Load(_)))
        };
        let (range, subject, place) = match named {
            Some(expr) => (located.expr(expr), format!("`{name}`"), "here".to_owned()),
            None if *site.action() == Action::Exit => {
                let procedure = self.document.program().names.of_procedure(located.id());
                (
                    self.needed_result(located, read.variable)?,
                    format!("the result `{name}`"),
                    format!("when `{procedure}` returns"),
                )
            }
            None => (
                loaded().map_or(located.node(read.node), |expr| located.expr(expr)),
                format!("`{name}`, which this pointer may point to,"),
                "here".to_owned(),
            ),
        };
        let mut is_first_value = named.is_some() && read.variable.is_global();
        let message = if is_ever_assigned {
            is_first_value &= matches!(read.cause, Some(WhyUninitialized::FirstRound { .. }));
            format!("{subject} may have no value {place}: {}", self.reason(located, read))
        } else {
            let before = if site.block().is_some() {
                " before this read"
            } else {
                ""
            };
            let hint = if self.looks_like_comment(range) {
                "; the `%` before it is read as the remainder, not as the start of a comment"
            } else {
                self.hint(located.id(), read.variable)
            };
            is_first_value &= hint.is_empty();
            format!("{subject} has no value {place}: no path assigns it{before}{hint}")
        };
        let assigned = |node| (located.node(node), format!("`{name}` is assigned here"));
        let related = match read.cause {
            Some(WhyUninitialized::Skipped { assignment, test }) => {
                let remark = match fixed_outcome(located, test) {
                    Some(holds) => format!("this test is always {holds}, but the analysis follows both ways"),
                    None => "this test can skip the assignment".to_owned(),
                };
                vec![(located.node(test), remark), assigned(assignment)]
            }
            Some(WhyUninitialized::FirstRound { assignment }) if assignment == read.node => Vec::new(),
            Some(WhyUninitialized::FirstRound { assignment } | WhyUninitialized::Bypassed { assignment }) => {
                vec![assigned(assignment)]
            }
            None => Vec::new(),
        };
        let diagnostic = Diagnostic {
            related,
            is_first_value,
            ..Diagnostic::new(Code::PossiblyUninitialized, range, message)
        };
        Some(diagnostic.about(Some(read.variable), site))
    }

    /// Whether the name ends its line after a `%`, as in `r := 1 % result`.
    fn looks_like_comment(&self, name: TextRange) -> bool {
        let (text, end) = (self.document.text(), usize::from(name.end()));
        let before = text[..name.start().into()].trim_end_matches([' ', '\t']);
        before.strip_suffix('%').is_some_and(|rest| rest.ends_with(is_blank))
            && text[end..]
                .trim_start_matches([' ', '\t'])
                .chars()
                .next()
                .is_none_or(|next| next == '\n' || next == '\r')
    }

    /// Where a result parameter is written, if a caller needs its value.
    fn needed_result(&self, located: Located, result: Var) -> Option<TextRange> {
        let exit = located.procedure.site(located.procedure.body.exit());
        if !self.document.checked::<LiveVariables>().at(exit).exit.contains(result) {
            return None;
        }
        let procedure = self
            .document
            .parse()
            .tree()
            .covering_element(located.range)
            .into_node()?;
        let position = exit
            .body()
            .parameters
            .iter()
            .position(|parameter| parameter.variable == result)?;
        ast::parameters((&procedure).into())
            .nth(position)
            .map(|(name, _)| name.range())
    }

    fn reason(&self, located: Located, read: &UninitializedRead) -> String {
        let line = |node: NodeId| self.document.line_number(located.node(node).start());
        if let Some(WhyUninitialized::Skipped { assignment, test }) = read.cause
            && let Some(holds) = fixed_outcome(located, test)
        {
            return format!(
                "the analysis follows both ways from the test on line {}, although it is always {holds}, \
                 and one of them misses the assignment on line {}",
                line(test),
                line(assignment)
            );
        }
        match read.cause {
            Some(WhyUninitialized::Skipped { assignment, test }) if line(test) == line(assignment) => {
                format!(
                    "only some paths assign it, since the test on line {} can skip the assignment",
                    line(test)
                )
            }
            Some(WhyUninitialized::Skipped { assignment, test }) => {
                format!(
                    "only some paths assign it, since the test on line {} can skip line {}",
                    line(test),
                    line(assignment)
                )
            }
            Some(WhyUninitialized::FirstRound { assignment }) if line(assignment) == line(read.node) => {
                "the first round of the loop reads it before assigning it".to_owned()
            }
            Some(WhyUninitialized::FirstRound { assignment }) => {
                format!(
                    "the first round of the loop reads it before line {} assigns it",
                    line(assignment)
                )
            }
            Some(WhyUninitialized::Bypassed { assignment }) => {
                format!(
                    "only some paths assign it, and a run can get here without passing line {}",
                    line(assignment)
                )
            }
            None => "only some paths are sure to assign it".to_owned(),
        }
    }

    /// A guess at the mistake, to end the message with. It may be empty.
    fn hint(&mut self, procedure: ProcId, variable: Var) -> &str {
        const MOST_HINTS: usize = 50;
        let (program, is_affordable) = (self.document.program(), self.hints.len() < MOST_HINTS);
        self.hints.entry((procedure, variable)).or_insert_with(|| {
            let name: SmolStr = program.names.of(variable);
            let has_namesake = || program.resolve(ProcId::TOP_LEVEL, &name).is_some();
            if program.names.shadows_another(variable) {
                format!(
                    "; its declaration hides the outer `{}`",
                    program.names.written(variable)
                )
            } else if !variable.is_global() && has_namesake() {
                format!(
                    "; it is a local of `{}`, and not the global `{name}`",
                    program.names.of_procedure(procedure)
                )
            } else if is_affordable && let Some(meant) = similar_names::meant_by(self.document, procedure, variable) {
                format!("; did you mean `{meant}`?")
            } else {
                String::new()
            }
        })
    }
}
