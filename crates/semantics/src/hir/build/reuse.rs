//! Copies the statements that an edit did not touch, which is much faster than walking their syntax again.
//!
//! All that a statement adds to an arena is one stretch. So a copy only has to shift the ids in it, and its ranges.

use base::collections::Id;
use base::text::{TextRange, TextSize};
use rowan::GreenNode;
use syntax::{Element, Kind, shared_ends};

use super::{Builder, Extent, Lengths, Unresolved, WrittenCall};
use crate::hir::source_map::TermRanges;
use crate::hir::{
    LabelRef, Loop, LoopForm, LoopHeader, OccurrenceId, Printed, Statement, StatementId, Term, TermId, Test,
};

pub(super) struct Reuse<'a> {
    old: &'a Unresolved,
    /// Every statement that lies clear of this range is the very same node as in the old syntax tree.
    changed: TextRange,
    new_length: TextSize,
    /// The old statements before this index have been passed.
    passed: usize,
}

impl Reuse<'_> {
    /// The index of the old statement that was built from the same syntax. Statements are asked for in text order.
    #[inline]
    fn find(&mut self, statement: Element) -> Option<usize> {
        let (old, range) = (self.old, statement.range());
        // A check is the one statement that its parent changes: a loop marks those in its header.
        if range.intersect(self.changed).is_some() || statement.kind() == Kind::Check {
            return None;
        }
        let is_before_edit = range.end() < self.changed.start();
        let old_range = if is_before_edit {
            range
        } else {
            range + old.syntax.text_len() - self.new_length
        };
        let ranges = &old.map.statements;
        while ranges.get(self.passed).is_some_and(|it| it.end() < old_range.end()) {
            self.passed += 1;
        }
        (self.passed..ranges.len())
            .take_while(|&index| ranges[index].end() == old_range.end())
            .find(|&index| ranges[index] == old_range && old.parts.extents[index].origin == statement.kind())
    }
}

impl<'a> Builder<'a> {
    pub(super) fn start_from(&mut self, old: &'a Unresolved, syntax: &GreenNode) {
        let [start, end] = shared_ends(&old.syntax, syntax);
        self.reuse = Some(Reuse {
            old,
            changed: TextRange::new(start, syntax.text_len() - end),
            new_length: syntax.text_len(),
            passed: 0,
        });
        let with_room = |old: usize| old + old / 64 + 16;
        let (parts, map) = (&mut self.parts, &mut self.map);
        parts.statements.reserve(with_room(old.parts.statements.len()));
        parts.extents.reserve(with_room(old.parts.statements.len()));
        map.statements.reserve(with_room(old.parts.statements.len()));
        parts.terms.reserve(with_room(old.parts.terms.len()));
        map.terms.reserve(with_room(old.parts.terms.len()));
        parts.names.reserve(with_room(old.parts.names.len()));
        map.occurrences.reserve(with_room(old.parts.names.len()));
        parts.numbers.reserve(with_room(old.parts.numbers.len()));
    }

    /// Copies the statement, if the old tree has it.
    #[inline]
    pub(super) fn copy(&mut self, statement: Element) -> Option<StatementId> {
        let reuse = self.reuse.as_mut()?;
        let (index, old) = (reuse.find(statement)?, reuse.old);
        let Extent { start, end, .. } = old.parts.extents[index];
        let shift = Shift {
            from: start,
            to: self.lengths(),
            old_offset: old.map.statements[index].start(),
            new_offset: statement.range().start(),
        };

        let names = start.names as usize..end.names as usize;
        self.parts.names.extend_from_slice(&old.parts.names[names.clone()]);
        self.map
            .occurrences
            .extend(old.map.occurrences[names].iter().map(|&it| shift.range(it)));

        let terms = start.terms as usize..end.terms as usize;
        for &term in &old.parts.terms[terms.clone()] {
            let copy = match term {
                Term::Number(number) => self.add_number(old.parts.numbers[number.index()].clone()),
                Term::Call(call) => self.add_call(shift.call(old.parts.calls[call.index()].clone())),
                _ => term.map(|name| shift.occurrence(name), |operand| shift.term(operand)),
            };
            self.parts.terms.push(copy);
        }
        self.map.terms.extend(old.map.terms[terms].iter().map(|it| TermRanges {
            bare: shift.range(it.bare),
            with_parentheses: shift.range(it.with_parentheses),
        }));

        for index in start.statements as usize..end.statements as usize {
            let copy = match &old.parts.statements[index] {
                Statement::Loop(id) => {
                    let header = LoopHeader {
                        test: shift.range(old.map.header(*id).test),
                        counting: shift.range(old.map.header(*id).counting),
                    };
                    self.add_loop(shift.repetition(&old.parts.loops[id.index()]), header)
                }
                other => shift.contents(other),
            };
            let extent = old.parts.extents[index];
            self.parts.statements.push(copy);
            self.map.statements.push(shift.range(old.map.statements[index]));
            self.parts.extents.push(Extent {
                origin: extent.origin,
                start: shift.lengths(extent.start),
                end: shift.lengths(extent.end),
            });
        }
        Some(StatementId::from_index(self.parts.statements.len() - 1))
    }
}

/// Where the parts of an old statement go.
struct Shift {
    from: Lengths,
    to: Lengths,
    old_offset: TextSize,
    new_offset: TextSize,
}

impl Shift {
    #[inline]
    fn range(&self, old: TextRange) -> TextRange {
        let moved = |offset| offset - self.old_offset + self.new_offset;
        TextRange::new(moved(old.start()), moved(old.end()))
    }

    #[inline]
    fn lengths(&self, old: Lengths) -> Lengths {
        Lengths {
            statements: old.statements - self.from.statements + self.to.statements,
            terms: old.terms - self.from.terms + self.to.terms,
            names: old.names - self.from.names + self.to.names,
        }
    }

    #[inline]
    fn statement(&self, old: StatementId) -> StatementId {
        StatementId::from_index(old.index() - self.from.statements as usize + self.to.statements as usize)
    }

    #[inline]
    fn term(&self, old: TermId) -> TermId {
        TermId::from_index(old.index() - self.from.terms as usize + self.to.terms as usize)
    }

    #[inline]
    fn occurrence(&self, old: OccurrenceId) -> OccurrenceId {
        OccurrenceId::from_index(old.index() - self.from.names as usize + self.to.names as usize)
    }

    fn label(&self, old: LabelRef) -> LabelRef {
        let occurrence = self.occurrence(old.occurrence);
        LabelRef { occurrence, ..old }
    }

    fn test(&self, old: &Test) -> Test {
        Test {
            condition: self.term(old.condition),
            labels: old.labels.iter().map(|&label| self.label(label)).collect(),
        }
    }

    fn printed(&self, old: &[Printed]) -> Box<[Printed]> {
        let item = |item: &Printed| match *item {
            Printed::Value(value) => Printed::Value(self.term(value)),
            Printed::Text(_) => item.clone(),
        };
        old.iter().map(item).collect()
    }

    fn call(&self, mut call: WrittenCall) -> WrittenCall {
        call.callee = self.occurrence(call.callee);
        call.printed = call.printed.map(|items| self.printed(&items));
        for argument in &mut call.arguments {
            argument.value = self.term(argument.value);
            argument.name = argument.name.map(|name| self.occurrence(name));
        }
        call
    }

    #[inline]
    #[rustfmt::skip]
    fn contents(&self, old: &Statement) -> Statement {
        use Statement::*;
        let (term, statement) = (|it| self.term(it), |it| self.statement(it));
        let terms = |all: &[TermId]| all.iter().copied().map(term).collect();
        let statements = |all: &[StatementId]| all.iter().copied().map(statement).collect();
        match *old {
            Assign { target, value } => Assign { target: term(target), value: term(value) },
            Update { target, operator, value } => Update { target: term(target), operator, value: value.map(term) },
            Sequence(ref all) => Sequence(statements(all)),
            Group(ref all) => Group(statements(all)),
            If { ref test, then, otherwise } => {
                If { test: self.test(test), then: statement(then), otherwise: otherwise.map(statement) }
            }
            Declare { variable, value } => Declare { variable: term(variable), value: value.map(term) },
            DeclareArray { array, size } => DeclareArray { array: term(array), size: size.map(term) },
            Declarations(ref all) => Declarations(statements(all)),
            Let { declaration, body } => Let { declaration: statement(declaration), body: statement(body) },
            Call { call, ref targets } => Call { call: term(call), targets: terms(targets) },
            Input(ref targets) => Input(terms(targets)),
            Output(ref items) => Output(self.printed(items)),
            Fail(ref items) => Fail(self.printed(items)),
            Check(check) => Check(crate::hir::Check { condition: term(check.condition), ..check }),
            Labelled { ref labels, statement: inner } => {
                Labelled { labels: labels.iter().map(|&it| self.label(it)).collect(), statement: inner.map(statement) }
            }
            Goto(label) => Goto(self.label(label)),
            Return(value) => Return(value.map(term)),
            Skip | Loop(_) | Procedure | PrintState | Break | Continue | Halt | Unreadable | Gap => old.clone(),
        }
    }

    #[rustfmt::skip]
    fn repetition(&self, old: &Loop) -> Loop {
        use LoopForm::*;
        let (term, statement) = (|it| self.term(it), |it| self.statement(it));
        let form = match old.form {
            While(ref test) => While(self.test(test)),
            Counted { start, counter, limit, step, is_downto } => {
                let (counter, limit, step) = (term(counter), term(limit), step.map(term));
                Counted { start: statement(start), counter, limit, step, is_downto }
            }
            Clauses { start, ref test, step } => {
                Clauses { start: statement(start), test: test.as_ref().map(|it| self.test(it)), step: statement(step) }
            }
            Fixed(count) => Fixed(term(count)),
            TestLast { ref test, goes_on_if } => TestLast { test: self.test(test), goes_on_if },
        };
        Loop { form, body: statement(old.body), invariants: old.invariants.iter().copied().map(statement).collect() }
    }
}
