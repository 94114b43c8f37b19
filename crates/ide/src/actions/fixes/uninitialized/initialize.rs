//! The quick fix that gives an uninitialized variable the value 0, at the start of the program or of its procedure, or
//! in its declaration. A run reads such a variable as 0 anyway, so the program computes the same values.
//!
//! ```text
//! if c then x := 1;          x := 0;
//! print x               ⇒    if c then x := 1;
//!                            print x
//! ```

use crate::actions::action::CodeAction;
use crate::actions::fixes::quick_fix;
use crate::cursor::token_at;
use crate::db::Document;
use crate::diagnostics::Diagnostic;
use crate::editing::{NewCode, Rewrite};
use crate::occurrences::{self, Role, Symbol};

use base::text::{Edit, Edits};
use semantics::ir::{self, Passing, ProcId, Var};
use syntax::{Element, Kind, ast};

pub(super) fn fix(document: &Document, diagnostic: &Diagnostic) -> Option<CodeAction> {
    let variable = diagnostic.variable?;
    let name = document.program().names.of(variable);
    let edits = if document.program().names.shadows_another(variable) {
        in_declaration(document, variable)?
    } else {
        edits(document, variable, &name)?
    };
    let title = format!(
        "Initialize `{}` to 0{}",
        document.program().names.written(variable),
        caveat(document, variable)
    );
    Some(quick_fix(title, edits))
}

/// A warning for the title. `print_state` and the named result of `main` tell "no value" from 0.
fn caveat(document: &Document, variable: Var) -> &'static str {
    let program = document.program();
    let mut sites = program.procedures.iter().flat_map(|procedure| procedure.sites());
    if sites.any(|site| *site.action() == ir::Action::PrintState) {
        return ", which changes the meaning where all variables are printed";
    }
    let main = program[ProcId::TOP_LEVEL]
        .body
        .calls()
        .find(|(_, call)| call.is_implicit);
    if main.is_some_and(|(_, call)| {
        program[call.callee]
            .body
            .parameters(Passing::Returned)
            .contains(variable)
    }) {
        return ", which changes the meaning where `main` returns nothing";
    }
    ""
}

/// An inner variable exists only from its declaration on.
fn in_declaration(document: &Document, variable: Var) -> Option<Result<Edits, String>> {
    let declared = occurrences::of(document, &Symbol::Variable(variable))
        .into_iter()
        .find(|it| it.role == Role::Definition)?;
    let mut rewrite = Rewrite::new(document);
    let declarator = token_at(&rewrite.tree, declared.range.start())?.parent()?;
    rewrite.edit(Edit::insert(
        declarator.text_range().end(),
        rewrite.style.assignment("", "0"),
    ));
    Some(rewrite.finish())
}

fn edits(document: &Document, variable: Var, name: &str) -> Option<Result<Edits, String>> {
    let program = document.program();
    let top_level = &program[ProcId::TOP_LEVEL];
    let main = top_level
        .body
        .calls()
        .find(|(_, call)| call.is_implicit)
        .map(|(_, call)| call.callee);
    // A global is initialized at the start of `main` if that is where the program starts, and starts only once.
    let start = main.filter(|&main| top_level.blocks().next().is_none() && !program.calls.is_recursive(main));
    let start =
        start.filter(|&main| program.resolve(main, name) == Some(variable) && !name.starts_with(char::is_uppercase));
    let procedure = program.names.owner(variable).or(start).unwrap_or(ProcId::TOP_LEVEL);

    let mut rewrite = Rewrite::new(document);
    rewrite.trusts_new_names = true;
    let assignment = rewrite.style.assignment(name, "0");
    let in_empty_top_level = || rewrite.tree.first_child().filter(|_| procedure == ProcId::TOP_LEVEL);
    let first = rewrite.first_statement(procedure).or_else(in_empty_top_level)?;
    match late_declaration(document, procedure, name, &first) {
        Some(declarator) => rewrite.edit(Edit::insert(declarator.range().end(), &assignment[name.len()..])),
        None => rewrite.insert_before_labels(&first, NewCode::simple(assignment)),
    }
    Some(rewrite.finish())
}

/// A declaration of the name that comes after the first block, but runs once and before any use of the name.
fn late_declaration<'a>(
    document: &'a Document,
    procedure: ProcId,
    name: &str,
    first: &syntax::SyntaxNode,
) -> Option<Element<'a>> {
    let located = document.located(procedure);
    let is_plain =
        located.map.labels.is_empty() && (procedure != ProcId::TOP_LEVEL || located.procedure.body.calls.is_empty());
    let sequence = first.parent().filter(|_| is_plain)?;
    let mentions = |node: &syntax::SyntaxNode| {
        Element::from(node)
            .tokens()
            .any(|token| token.text() == name || token.kind() == Kind::Return)
    };
    let first_use = sequence
        .children()
        .find(mentions)
        .filter(|it| it.text_range().start() > first.text_range().start())?;
    let declaration = document
        .parse()
        .root()
        .descendants()
        .find(|it| it.range() == first_use.text_range() && it.kind() == Kind::Declaration)?;
    let mut up_to_name = ast::declarators(declaration).skip_while(|it| it.value.is_none() && it.name.text() != name);
    up_to_name
        .next()
        .filter(|it| it.value.is_none() && it.name.kind() == Kind::Name)
        .map(|it| it.element)
}
