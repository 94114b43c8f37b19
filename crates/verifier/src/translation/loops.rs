//! Translates each kind of loop into the one loop of guarded commands, with the conditions on its variants.
//!
//! ```text
//! while b inv I decreases v do S    is    loop I { v₀ := v; if b { assert v₀ >= 0; S; assert v < v₀ } else break }
//! ```
//!
//! A test can call a procedure that changes the variant, so the test counts as a part of the round.

use logic::{Formula, FormulaId, Operation, Relation, SymbolId};
use num_traits::{Signed, Zero};
use semantics::hir::{self, Counting, LoopForm, LoopId, StatementId};

use super::Translator;
use crate::claims::{ClaimKind, Origin, Source};
use crate::commands::{Command, Invariant, Label, Loop, Mark, modified};
use crate::formulas::{condition_of, is_smaller};

impl Translator<'_> {
    pub(super) fn repetition(&mut self, id: StatementId, loop_id: LoopId) {
        let written = &self.tree[loop_id];
        if let Some(start) = written.form.start() {
            self.statement(start);
        }
        if let LoopForm::Fixed(count) = written.form {
            self.number(count);
        }
        if let Some(test) = first_test(&written.form) {
            self.labels(id, &test.labels, None);
        }
        self.loops.push(id);
        let repetition = match written.form {
            LoopForm::TestLast { ref test, goes_on_if } => self.test_last(id, loop_id, test, goes_on_if),
            _ => self.test_first(id, written),
        };
        self.loops.pop();
        if written.variants.is_empty() && !self.evidently_ends(written, &repetition) {
            self.without_variant.push(self.place(Source::Statement(id)));
        }
        self.commands.push(Command::Loop(repetition.into()));
        self.commands.push(Command::Label(Label::AfterLoop(id)));
    }

    fn test_first(&mut self, id: StatementId, written: &hir::Loop) -> Loop {
        let after_head = self.collect(|this| {
            let (mut amount, mut condition) = (None, None);
            let mut test = this.collect(|this| {
                condition = match (written.form.counting(), first_test(&written.form)) {
                    (Some(counting), _) => Some(this.test_of_counter(counting, &mut amount)),
                    (None, Some(test)) => this.test(test.condition),
                    // Only the loop knows how many rounds `loop n` has left, so no invariant can tell.
                    (None, None) if matches!(written.form, LoopForm::Fixed(_)) => None,
                    (None, None) => Some(this.formulas().truth(true)),
                };
            });
            this.commands.push(Command::Mark(Mark::Test(id)));
            let before = this.remember_variants(&written.variants);
            let remembered = has_effect(&test).then_some(&before[..]);
            this.commands.append(&mut test);
            let then = this.collect(|this| {
                this.require_bounded(&written.variants, remembered);
                this.body(id, written);
                this.commands.push(Command::Mark(Mark::Step(id)));
                if let Some(counting) = written.form.counting() {
                    this.step_of_counter(counting, amount);
                } else if let LoopForm::Clauses { step, .. } = written.form {
                    this.statement(step);
                }
                this.require_decrease(&written.variants, &before);
            });
            this.go_on_if(id, condition, then);
        });
        self.with_head(id, &written.invariants, Vec::new(), after_head)
    }

    /// The head is at the start of a round, unless all invariants are written at its end.
    fn test_last(&mut self, id: StatementId, loop_id: LoopId, test: &hir::Test, goes_on_if: bool) -> Loop {
        let (tree, written) = (self.tree, &self.tree[loop_id]);
        let (at_start, at_end): (Vec<_>, Vec<_>) =
            (written.invariants.iter()).partition(|&&invariant| tree.holds_at_start_of_round(loop_id, invariant));
        let has_head_at_end = at_start.is_empty() && !at_end.is_empty();
        // With the head at the end, the first round starts here, and each later one with the test.
        let mut before = if has_head_at_end {
            self.remember_variants(&written.variants)
        } else {
            Vec::new()
        };
        let mut body = self.collect(|this| {
            if !has_head_at_end {
                before = this.remember_variants(&written.variants);
            }
            this.body(id, written);
            this.labels(id, &test.labels, None);
            if has_head_at_end {
                this.require_decrease(&written.variants, &before);
            } else {
                for &invariant in &at_end {
                    let formula = this.specification(invariant);
                    this.assert(ClaimKind::Assertion, Source::Statement(invariant), formula);
                }
            }
        });
        let mut ending = self.collect(|this| {
            this.commands.push(Command::Mark(Mark::Test(id)));
            if has_head_at_end {
                this.store_variants(&written.variants, &before);
            }
            let test_start = this.commands.len();
            let holds = this.test(test.condition);
            let remembered = (has_head_at_end && has_effect(&this.commands[test_start..])).then_some(&before[..]);
            let condition = holds.map(|it| if goes_on_if { it } else { this.formulas().not(it) });
            let then = this.collect(|this| {
                this.require_bounded(&written.variants, remembered);
                if !has_head_at_end {
                    this.require_decrease(&written.variants, &before);
                }
            });
            this.go_on_if(id, condition, then);
        });
        if has_head_at_end {
            return self.with_head(id, &at_end, body, ending);
        }
        body.append(&mut ending);
        self.with_head(id, &at_start, Vec::new(), body)
    }

    fn body(&mut self, id: StatementId, written: &hir::Loop) {
        self.statement(written.body);
        self.commands.push(Command::Label(Label::EndOfRound(id)));
    }

    fn go_on_if(&mut self, id: StatementId, condition: Option<FormulaId>, then: Vec<Command>) {
        self.commands.push(Command::If {
            condition,
            then,
            otherwise: vec![Command::Jump(Label::AfterLoop(id))],
        });
    }

    fn with_head(
        &mut self,
        id: StatementId,
        checks: &[StatementId],
        before: Vec<Command>,
        after: Vec<Command>,
    ) -> Loop {
        Loop {
            origin: Origin::Head {
                statement: id,
                has_invariant: !checks.is_empty(),
            },
            invariants: self.invariants(id, checks),
            before_head: before,
            after_head: after,
        }
    }

    /// A loop with no invariant has `true`.
    pub(super) fn invariants(&mut self, id: StatementId, checks: &[StatementId]) -> Vec<Invariant> {
        let (tree, always) = (self.tree, self.formulas().truth(true));
        let mut invariants = Vec::new();
        for &check in checks {
            let pure = self.reader(tree).condition(condition_of(tree, check));
            invariants.push(Invariant {
                place: self.place(Source::Statement(check)),
                asserted: pure.formula,
                assumed: if pure.obstacle.is_none() { pure.formula } else { always },
                obstacle: pure.obstacle,
            });
        }
        if invariants.is_empty() {
            invariants.push(Invariant {
                place: self.place(Source::Statement(id)),
                asserted: always,
                assumed: always,
                obstacle: None,
            });
        }
        invariants
    }

    /// `held` gets an amount that calls, reads or draws, which is evaluated only by the test.
    pub(super) fn test_of_counter(&mut self, counting: Counting, held: &mut Option<FormulaId>) -> FormulaId {
        let Counting { counter, limit, .. } = counting;
        let step = counting.step.filter(|_| !counting.is_downto);
        let numbers = self.numbers(&[&[counter, limit], step.as_slice()].concat());
        if step.is_some_and(|step| self.reader(self.tree).number(step).obstacle.is_some()) {
            let temporary = self.temporary("step");
            self.commands.push(Command::Assign(vec![(temporary, numbers[2])]));
            *held = Some(self.formulas().symbol(temporary));
        }
        let formulas = self.formulas();
        let upward = formulas.compare(numbers[0], Relation::LessEqual, numbers[1]);
        let downward = formulas.compare(numbers[0], Relation::GreaterEqual, numbers[1]);
        let Some(&amount) = numbers.get(2) else {
            return if counting.is_downto { downward } else { upward };
        };
        match &formulas[amount] {
            Formula::Number(number) if number.is_negative() => downward,
            Formula::Number(_) => upward,
            _ => {
                let zero = formulas.number(0);
                let is_upward = formulas.compare(amount, Relation::GreaterEqual, zero);
                formulas.add(Formula::Conditional(is_upward, upward, downward))
            }
        }
    }

    pub(super) fn step_of_counter(&mut self, counting: Counting, held: Option<FormulaId>) {
        let step = counting.step.filter(|_| held.is_none());
        let numbers = self.numbers(&[&[counting.counter], step.as_slice()].concat());
        let formulas = self.formulas();
        let amount = held.or(numbers.get(1).copied()).unwrap_or_else(|| formulas.number(1));
        let value = match &formulas[amount] {
            _ if !counting.is_downto => formulas.arithmetic(numbers[0], Operation::Add, amount),
            Formula::Number(number) if !number.is_negative() => {
                formulas.arithmetic(numbers[0], Operation::Subtract, amount)
            }
            _ => {
                let size = formulas.add(Formula::Absolute(amount));
                formulas.arithmetic(numbers[0], Operation::Subtract, size)
            }
        };
        let counter = self.variable_of(counting.counter);
        self.commands
            .extend(counter.map(|it| Command::Assign(vec![(it, value)])));
    }

    /// `loop n` ends, and so does a `for` with a fixed step whose body changes neither the counter nor the limit.
    fn evidently_ends(&mut self, written: &hir::Loop, repetition: &Loop) -> bool {
        let Some(counting) = written.form.counting() else {
            return matches!(written.form, LoopForm::Fixed(_));
        };
        let tree = self.tree;
        let has_fixed_step = counting.step.is_none_or(|step| {
            let amount = self.reader(tree).number(step).formula;
            matches!(&self.formulas()[amount], Formula::Number(number) if !number.is_zero())
        });
        let (limit, counter) = (
            self.reader(tree).number(counting.limit),
            self.variable_of(counting.counter),
        );
        let changed = modified(&repetition.after_head);
        let in_limit = self.formulas().free_symbols(limit.formula);
        has_fixed_step
            && limit.obstacle.is_none()
            && changed.iter().filter(|&&it| Some(it) == counter).count() == 1
            && !changed.iter().any(|it| in_limit.contains(it))
    }

    /// `remembered` has their values from before the test, if that may have changed them.
    fn require_bounded(&mut self, variants: &[StatementId], remembered: Option<&[SymbolId]>) {
        for (index, &variant) in variants.iter().enumerate() {
            let value = match remembered {
                Some(temporaries) => self.formulas().symbol(temporaries[index]),
                None => self.variant_of(self.tree, variant),
            };
            let zero = self.formulas().number(0);
            let claim = self.formulas().compare(value, Relation::GreaterEqual, zero);
            self.assert(ClaimKind::Bounded, Source::Statement(variant), claim);
        }
    }

    /// Gives the new temporaries that hold their values.
    fn remember_variants(&mut self, variants: &[StatementId]) -> Vec<SymbolId> {
        let temporaries: Vec<_> = variants.iter().map(|_| self.temporary("variant")).collect();
        self.store_variants(variants, &temporaries);
        temporaries
    }

    fn store_variants(&mut self, variants: &[StatementId], temporaries: &[SymbolId]) {
        let mut pairs = Vec::new();
        for (&variant, &temporary) in variants.iter().zip(temporaries) {
            pairs.push((temporary, self.variant_of(self.tree, variant)));
        }
        self.commands.push(Command::Assign(pairs));
    }

    fn require_decrease(&mut self, variants: &[StatementId], before: &[SymbolId]) {
        if let Some(&first) = variants.first() {
            let now: Vec<_> = variants.iter().map(|&it| self.variant_of(self.tree, it)).collect();
            let before: Vec<_> = before.iter().map(|&it| self.formulas().symbol(it)).collect();
            let claim = is_smaller(self.formulas(), &now, &before);
            self.assert(ClaimKind::Decreases, Source::Statement(first), claim);
        }
    }
}

fn has_effect(commands: &[Command]) -> bool {
    !modified(commands).is_empty()
}

fn first_test(form: &LoopForm) -> Option<&hir::Test> {
    match form {
        LoopForm::While(test) => Some(test),
        LoopForm::Clauses { test, .. } => test.as_ref(),
        _ => None,
    }
}
