//! Builds assertions, assumptions and specifications. What each belongs to is decided in `resolve/specifications.rs`.

use base::collections::Id;
use syntax::{Element, Kind};

use super::Builder;
use crate::hir::occurrences::Usage;
use crate::hir::{Check, CheckKind, Namespace, Placement, Statement, StatementId};

impl Builder<'_> {
    /// An assertion in braces has no keyword.
    pub(super) fn check(&mut self, keyword: Option<Kind>, condition: Element) -> Statement {
        let first_name = self.parts.names.len();
        let check = Check {
            kind: keyword.map_or(CheckKind::Assert, CheckKind::of),
            condition: self.term(condition),
            placement: Placement::InPlace,
            is_in_braces: keyword.is_none(),
        };
        if !check.is_block() {
            for name in &mut self.parts.names[first_name..] {
                if matches!(name.key.namespace, Namespace::Variable | Namespace::Array) {
                    name.usage = Usage::Specified;
                }
            }
        }
        Statement::Check(check)
    }

    /// A check in the header of a loop belongs to that loop, and a variant in that of a procedure to the procedure.
    pub(super) fn check_in_header(&mut self, element: Element, placement: Placement) -> Option<StatementId> {
        let id = self.statement(element)?;
        if let Statement::Check(check) = &mut self.parts.statements[id.index()]
            && (placement == Placement::LoopHeader || check.kind == CheckKind::Variant)
        {
            check.placement = placement;
        }
        Some(id)
    }
}

impl CheckKind {
    pub(in crate::hir) fn of(keyword: Kind) -> Self {
        match keyword {
            Kind::Assume => Self::Assume,
            Kind::Requires => Self::Requires,
            Kind::Ensures => Self::Ensures,
            Kind::Invariant => Self::Invariant,
            Kind::Variant => Self::Variant,
            _ => Self::Assert,
        }
    }
}
