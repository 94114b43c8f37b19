//! Copies the statements that an edit did not touch, which is much faster than walking their syntax again.
//!
//! The builder appends statements, terms and names to vectors, the *arenas*. What one statement adds to an arena is
//! contiguous, and what the next adds comes right after it. So a whole run of statements is copied at once, and only
//! its ids and ranges have to be shifted.

use base::collections::Id;
use base::text::{TextRange, TextSize};
use rowan::GreenNode;
use syntax::{Element, Kind, shared_ends};

use super::{Builder, Extent, Lengths, Unresolved, WrittenCall};
use crate::hir::statement::Statements;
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
        if range.intersect(self.changed).is_some() {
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

    /// The statements among the children of a node.
    pub(super) fn sequence(&mut self, parent: Element) -> Statements {
        let (mut statements, mut run) = (Statements::new(), None);
        for child in parent.children().filter(|child| child.kind() != Kind::Semicolon) {
            if let Some(copy) = self.add_to_run(&mut run, child) {
                statements.push(copy);
            } else {
                self.copy(run.take());
                statements.extend(self.statement(child));
            }
        }
        self.copy(run);
        statements
    }

    /// If the old tree has the statement, gives the id that its copy will have.
    #[inline]
    fn add_to_run(&mut self, run: &mut Option<Shift>, statement: Element) -> Option<StatementId> {
        let reuse = self.reuse.as_mut()?;
        let (index, old) = (reuse.find(statement)?, reuse.old);
        let (extent, old_range) = (&old.parts.extents[index], old.map.statements[index]);
        let follows = |run: &Shift| run.end == extent.start && run.range(old_range) == statement.range();
        if !run.as_ref().is_some_and(follows) {
            self.copy(run.take());
        }
        let run = run.get_or_insert_with(|| Shift {
            from: extent.start,
            end: extent.start,
            to: self.lengths(),
            old_offset: old_range.start(),
            new_offset: statement.range().start(),
        });
        run.end = extent.end;
        Some(run.statement(StatementId::from_index(index)))
    }

    #[rustfmt::skip]
    fn copy(&mut self, run: Option<Shift>) {
        let (Some(shift), Some(Reuse { old, .. })) = (run, &self.reuse) else { return };
        let (Shift { from, end, .. }, parts, map) = (shift, &mut self.parts, &mut self.map);

        let names = from.names as usize..end.names as usize;
        parts.names.extend_from_slice(&old.parts.names[names.clone()]);
        shift.append_ranges(&mut map.occurrences, &old.map.occurrences[names]);

        let terms = from.terms as usize..end.terms as usize;
        shift.append(&mut parts.terms, &old.parts.terms[terms.clone()], |&it| shift.term_contents(it));
        shift.append_ranges(&mut map.terms, &old.map.terms[terms.clone()]);
        let first = old.map.parenthesized.partition_point(|(term, _)| term.index() < terms.start);
        for &(term, range) in old.map.parenthesized[first..].iter().take_while(|(term, _)| term.index() < terms.end) {
            map.parenthesized.push((shift.term(term), shift.range(range)));
        }

        let statements = from.statements as usize..end.statements as usize;
        shift.append(&mut parts.statements, &old.parts.statements[statements.clone()], |it| shift.contents(it));
        shift.append_ranges(&mut map.statements, &old.map.statements[statements.clone()]);
        shift.append(&mut parts.extents, &old.parts.extents[statements], |it| Extent {
            origin: it.origin,
            start: shift.lengths(it.start),
            end: shift.lengths(it.end),
        });

        let loops = from.loops as usize..end.loops as usize;
        shift.append(&mut parts.loops, &old.parts.loops[loops.clone()], |it| shift.repetition(it));
        for header in &old.map.loops[loops] {
            map.loops.push(LoopHeader { test: shift.range(header.test), counting: shift.range(header.counting) });
        }

        parts.numbers.extend_from_slice(&old.parts.numbers[from.numbers as usize..end.numbers as usize]);
        shift.append(&mut parts.calls, &old.parts.calls[from.calls as usize..end.calls as usize], |it| shift.call(it.clone()));
    }
}

/// Where a run of old statements goes.
#[derive(Clone, Copy)]
struct Shift {
    from: Lengths,
    end: Lengths,
    to: Lengths,
    old_offset: TextSize,
    new_offset: TextSize,
}

#[inline]
fn moved<I: Id>(old: I, from: u32, to: u32) -> I {
    I::from_index(old.index() - from as usize + to as usize)
}

impl Shift {
    /// Before the edit no id changes, and after it mostly none, so a plain copy will do.
    #[inline]
    fn append<T: Clone>(&self, new: &mut Vec<T>, old: &[T], shifted: impl Fn(&T) -> T) {
        if self.from == self.to {
            new.extend_from_slice(old);
        } else {
            new.extend(old.iter().map(shifted));
        }
    }

    fn append_ranges(&self, new: &mut Vec<TextRange>, old: &[TextRange]) {
        if self.old_offset == self.new_offset {
            new.extend_from_slice(old);
        } else {
            new.extend(old.iter().map(|&it| self.range(it)));
        }
    }

    #[inline]
    fn term_contents(&self, old: Term<OccurrenceId>) -> Term<OccurrenceId> {
        match old {
            Term::Number(number) => Term::Number(moved(number, self.from.numbers, self.to.numbers)),
            Term::Call(call) => Term::Call(moved(call, self.from.calls, self.to.calls)),
            _ => old.map(|name| self.occurrence(name), |operand| self.term(operand)),
        }
    }

    #[inline]
    fn range(&self, old: TextRange) -> TextRange {
        TextRange::at(old.start() - self.old_offset + self.new_offset, old.len())
    }

    #[inline]
    fn lengths(&self, old: Lengths) -> Lengths {
        Lengths {
            statements: old.statements - self.from.statements + self.to.statements,
            terms: old.terms - self.from.terms + self.to.terms,
            names: old.names - self.from.names + self.to.names,
            loops: old.loops - self.from.loops + self.to.loops,
            numbers: old.numbers - self.from.numbers + self.to.numbers,
            calls: old.calls - self.from.calls + self.to.calls,
        }
    }

    #[inline]
    fn statement(&self, old: StatementId) -> StatementId {
        moved(old, self.from.statements, self.to.statements)
    }

    #[inline]
    fn term(&self, old: TermId) -> TermId {
        moved(old, self.from.terms, self.to.terms)
    }

    #[inline]
    fn occurrence(&self, old: OccurrenceId) -> OccurrenceId {
        moved(old, self.from.names, self.to.names)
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
            Printed::Text(_) | Printed::Elsewhere => item.clone(),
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
            AssignAll { ref targets, ref values } => AssignAll { targets: terms(targets), values: terms(values) },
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
            Loop(id) => Loop(moved(id, self.from.loops, self.to.loops)),
            Skip | Procedure | PrintState | Break | Continue | Halt | Unreadable | Gap => old.clone(),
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
        let statements = |all: &[StatementId]| all.iter().copied().map(statement).collect();
        Loop { form, body: statement(old.body), invariants: statements(&old.invariants), variants: statements(&old.variants) }
    }
}
