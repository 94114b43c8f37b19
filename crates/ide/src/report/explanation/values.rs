//! Explains the value of a variable, in an analysis such as constants or signs, by the assignments that reach the
//! point.
//!
//! ```text
//! if c then x := 1 else x := 2; print x        Different values meet: …
//! ```
//!
//! If an assignment computes an unknown value from an unknown operand, that operand is explained in turn.

use analysis::analyses::support::Why;
use analysis::analyses::{Fact, Facts};
use analysis::dataflow::Side;
use analysis::dataflow::origins::Origin;
use base::text::{abbreviate, listing};
use itertools::Itertools;
use semantics::ir::{Action, Block, Expr, ExprId, Place, ProcId, Site, Var};

use super::Explainer;
use crate::report::block_text;
use crate::report::markup::markdown_code;

const MOST_SENTENCES: usize = 12;

fn fact_about(variable: Var, facts: &Facts) -> Option<Fact> {
    facts
        .iter()
        .flatten()
        .find(|fact| fact.valued_variable().is_some_and(|it| it.id == variable))
        .cloned()
}

impl Explainer<'_> {
    /// The fact that gives the variable's value, if there is one.
    pub(super) fn value(&self, block: Block, side: Side, variable: Var) -> Option<Fact> {
        let sets = self
            .solved
            .sets_at(&self.scopes[&block.procedure].without_hiding(), block);
        fact_about(variable, sets.get(side))
    }

    fn value_from(&self, origin: &Origin, block: Block, variable: Var) -> Option<Fact> {
        match self.document.program().site(origin.point).action().call() {
            Some(call) if origin.is_on_entering => fact_about(
                variable,
                &self
                    .solved
                    .entering(&self.scopes[&call.callee].without_hiding(), origin.point),
            ),
            _ => self.value(block, Side::Out, variable),
        }
    }

    /// Names the values that meet, and follows each unknown one to its source.
    pub(super) fn values(&mut self, variable: Var, origins: &[Origin], is_unknown: bool) {
        let (mut known, mut unknown) = (Vec::new(), Vec::new());
        for origin in origins
            .iter()
            .sorted_by_key(|origin| self.document.range_of(origin.point).start())
        {
            let block = self.block_at(origin.point);
            match block.zip(block.and_then(|block| self.value_from(origin, block, variable))) {
                Some(source) => known.push(source),
                None => unknown.push(origin),
            }
        }
        for origin in origins {
            if let Some(block) = self.block_at(origin.point) {
                self.causes.push(block);
            }
        }
        let values = listing(
            known
                .iter()
                .map(|(block, fact)| format!("`{fact}` from {}", self.place(*block))),
            "and",
        );
        if unknown.is_empty() {
            self.say(match (known.iter().map(|(_, fact)| fact).all_equal(), is_unknown) {
                (false, _) => format!("Different values meet: {values}."),
                (true, false) => format!("Every path brings {values}."),
                (true, true) => {
                    format!("Every path brings {values}, but that is lost where the calls of a procedure are merged.")
                }
            });
        } else if is_unknown {
            for origin in unknown {
                if self.sentences.len() < MOST_SENTENCES && self.explained.insert((origin.point, variable)) {
                    self.source(origin, variable);
                }
            }
        } else if self.document.settings().starts_at_zero == Some(true)
            && unknown.iter().all(|it| it.point.procedure == ProcId::TOP_LEVEL)
        {
            self.say("It starts at 0, by the setting `starts-at-zero`.");
        } else {
            self.say("The calls that lead here give it that value, though other calls do not.");
        }
    }

    /// Says why the variable is unknown after an origin.
    fn source(&mut self, origin: &Origin, variable: Var) {
        let (program, site) = (self.document.program(), self.document.program().site(origin.point));
        let Some(block) = site.block() else {
            let name = program.names.of(variable);
            self.say(format!(
                "On some path nothing assigns `{name}`, and its value at the start is unknown."
            ));
            return;
        };
        let (body, assigned) = (site.body(), assigned_value(site, origin, variable));
        let parts = assigned
            .into_iter()
            .flat_map(|value| body.parts(value))
            .map(|part| body[part])
            .collect_vec();
        let mut to_follow = None;
        let reason = if assigned.is_some_and(|value| body.has_call_in(value)) {
            "computes it with a call, and the analysis finds no one value for the result".to_owned()
        } else if parts.iter().any(|part| matches!(part, Expr::Any | Expr::Between(..))) {
            "chooses it freely".to_owned()
        } else if parts.iter().any(|part| matches!(part, Expr::Load(_) | Expr::Cell(..))) {
            "loads it from memory".to_owned()
        } else if parts.contains(&Expr::Read) || matches!(site.action(), Action::Input(_)) {
            "takes it from the input".to_owned()
        } else if assigned.is_none() {
            let is_call = site.action().call().is_some();
            if is_call {
                "can leave it with more than one value"
            } else {
                "may assign it through a pointer"
            }
            .to_owned()
        } else {
            let operands = parts.iter().filter_map(|part| part.variable());
            let unknown = operands.filter(|&operand| self.value(block, Side::In, operand).is_none());
            // Blaming the variable itself would go round in a circle.
            to_follow = unknown.min_by_key(|&operand| operand == variable);
            match to_follow {
                Some(operand) => format!(
                    "computes it from `{}`, which is unknown there",
                    program.names.of(operand)
                ),
                None if parts.iter().any(|part| matches!(part, Expr::Binary(..))) => {
                    "has a result that the analysis cannot tell from what it knows of the operands".to_owned()
                }
                None => "gives it a value that the analysis does not follow".to_owned(),
            }
        };
        let code = markdown_code(&abbreviate(&block_text(self.document, block), 40));
        self.say(format!("{code} on {} {reason}.", self.place(block)));
        if let Some(operand) = to_follow
            && let Why::Assignments { origins, .. } = self.solved.why_value(block, Side::In, operand)
        {
            self.values(operand, &origins, true);
        }
    }
}

/// The expression that the origin gives the variable, if it names one.
fn assigned_value(site: Site, origin: &Origin, variable: Var) -> Option<ExprId> {
    match site.action() {
        &Action::Assign(Place::Variable(target), value) if target == variable => Some(value),
        Action::Call(call) if origin.is_on_entering => call
            .arguments
            .iter()
            .find(|argument| argument.parameter == variable)
            .map(|argument| argument.value),
        _ => None,
    }
}
