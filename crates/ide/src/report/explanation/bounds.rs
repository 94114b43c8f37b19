//! Explains a range such as `x:[0,9]`, which the interval or the octagon analysis has found. For each of its two
//! bounds, it names the assignments and tests that give it, or the place where it was lost, such as an input or a
//! widening.

use analysis::analyses::Fact;
use analysis::analyses::support::{BoundExplanation, Interval, IntervalEnd, Quantity, Reason, Tests, Why};
use base::text::{abbreviate, listing};
use itertools::Itertools;
use semantics::ir::{Action, Expr, Point, ProcId, Site};

use super::{Explainer, Question, Topic};
use crate::report::block_text;
use crate::report::markup::markdown_code;

impl Explainer<'_> {
    /// Adds the sentences about the range, and returns whether the fact holds.
    pub(super) fn bounds(&mut self, quantity: &Quantity, question: &Question) -> bool {
        let (block, side) = (self.at.block, self.at.side);
        let Some(range) = self.solved.range(block, side, quantity) else {
            return self.tell(Why::Unreachable, question);
        };
        if let Topic::Fact(claim) = &question.topic
            && let Some((_, claimed)) = claim.as_range().filter(|(_, claimed)| **claimed != range)
        {
            let verdict = if claimed.join(&range) == *claimed {
                "is true, but the analysis knows more"
            } else {
                "is not what the analysis finds"
            };
            self.say(format!("`{}` {verdict}.", question.text));
        }
        self.say(match range == Interval::ANY {
            true => format!("`{quantity}` has no bound {}.", self.here()),
            false => format!("`{quantity}:{range}` holds {}.", self.here()),
        });
        let scope = &self.scopes[&block.procedure];
        let [lower, upper] = [IntervalEnd::Lower, IntervalEnd::Upper]
            .map(|end| self.solved.why_bound(scope, block, side, quantity, end));
        let is_alike = |(low, high): (&BoundExplanation, &BoundExplanation)| {
            low.reasons == high.reasons && low.bound.finite().is_some() == high.bound.finite().is_some()
        };
        if lower.len() == upper.len() && lower.iter().zip(&upper).all(is_alike) {
            self.explain_bound(&lower, true);
        } else {
            self.explain_bound(&lower, false);
            self.explain_bound(&upper, false);
        }
        match &question.topic {
            Topic::Fact(claim) => *claim == Fact::range(quantity.clone(), range),
            Topic::OtherValue(_) => false,
            Topic::Variable(_) | Topic::Pair(_) => range != Interval::ANY,
        }
    }

    /// Each explanation after the first is about an operand. `for_both` is set if they hold for the other bound too.
    fn explain_bound(&mut self, explanations: &[BoundExplanation], for_both: bool) {
        for (index, explanation) in explanations.iter().enumerate() {
            let end = if explanation.end == IntervalEnd::Lower {
                "lower"
            } else {
                "upper"
            };
            let (start, owner) = match index {
                0 => ("The", String::new()),
                _ => ("There, the", format!(" of `{}`", explanation.quantity)),
            };
            let subject = match (for_both, explanation.bound.finite()) {
                (true, Some(_)) => format!("{start} bounds{owner} come from"),
                (true, None) => format!("{start} bounds{owner} are lost at"),
                (false, Some(bound)) => format!("{start} {end} bound {bound}{owner} comes from"),
                (false, None) => format!("{start} {end} bound{owner} is lost at"),
            };
            let reasons = explanation
                .reasons
                .iter()
                .map(|reason| self.reason(explanation, reason))
                .collect_vec();
            if !reasons.is_empty() {
                self.say(format!("{subject} {}.", listing(reasons, "and")));
            }
        }
    }

    /// Notes the block as a cause, and names it.
    fn cause(&mut self, point: Point) -> String {
        let Some(block) = self.block_at(point) else {
            return "the run of `main`".to_owned();
        };
        self.causes.push(block);
        let code = markdown_code(&abbreviate(&block_text(self.document, block), 40));
        format!("{code} on {}", self.place(block))
    }

    fn reason(&mut self, explanation: &BoundExplanation, reason: &Reason) -> String {
        let (program, procedure) = (self.document.program(), self.at.block.procedure);
        match reason {
            Reason::Start if procedure == ProcId::TOP_LEVEL => {
                "the start, where a variable can have any value".to_owned()
            }
            Reason::Start => format!(
                "the start of `{}`, with what its calls bring",
                program.names.of_procedure(procedure)
            ),
            Reason::Tested { test, outcome } => {
                format!("the test {}, which is {outcome} on the way", self.cause(*test))
            }
            Reason::Made(point) if explanation.bound.finite().is_some() => self.cause(*point),
            Reason::Made(point) => format!(
                "{}{}",
                self.cause(*point),
                why_unbounded(program.site(*point), explanation)
            ),
            Reason::Widened { at, arriving } => {
                let hindrance = match self.solved.widening().and_then(|how| how.narrowings) {
                    Some(0) => "narrowing is off",
                    _ if self.solved.tests() != Tests::Refine => "no test brings it back, since `refine-tests` is off",
                    _ => "narrowing does not bring it back",
                };
                format!(
                    "widening before {}: the bound keeps moving on from {arriving}, and {hindrance}",
                    self.cause(*at)
                )
            }
        }
    }
}

/// Why a block leaves no bound, in words that follow its name.
fn why_unbounded(site: Site, explanation: &BoundExplanation) -> &'static str {
    let has = |is_it: fn(Expr) -> bool| site.node.exprs().any(|expr| is_it(site.body()[expr]));
    match site.action() {
        Action::Call(_) => ", a call that can assign it",
        _ if !explanation
            .quantity
            .variables()
            .any(|it| site.assigns().contains(it.id)) =>
        {
            ", which may assign it through a pointer"
        }
        Action::Input(_) => ", which takes it from the input",
        _ if has(|it| it == Expr::Read) => ", which takes it from the input",
        _ if has(|it| it == Expr::Any) => ", which chooses it freely",
        _ if has(|it| matches!(it, Expr::Load(_) | Expr::Cell(..))) => ", which loads it from memory",
        _ if site.named_reads().any(|it| site.body().is_temporary(it)) => ", whose call has no such bound",
        _ => "",
    }
}
