//! Completion of names, of statements in the file's own spelling, and of `while:` comments.
//!
//! Half-typed code has no reliable tree, so the token before the word decides what is offered: labels after `goto`,
//! operands after an operator, statements after `;`.

use base::text::{TextRange, TextSize, line_start, offset, span};
use itertools::Itertools;
use semantics::ir::scopes::is_inner;
use semantics::ir::{Body, ProcId};
use syntax::settings::{KEYS, MARKER};
use syntax::{Kind, Semicolons, Style, continues_word};

use crate::cursor::token_at;
use crate::db::Document;
use crate::diagnostics::Code;
use crate::occurrences::{self, sort_of};
use crate::report::summary::signature;
use crate::report::wording;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemKind {
    Variable,
    Procedure,
    Label,
    Keyword,
    Snippet,
    Setting,
    Value,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub label: String,
    pub kind: ItemKind,
    pub detail: String,
    /// What to insert in place of the label, with `${1:placeholders}`.
    pub snippet: Option<String>,
}

pub(crate) fn item(label: impl Into<String>, kind: ItemKind, detail: impl Into<String>) -> Item {
    Item {
        label: label.into(),
        kind,
        detail: detail.into(),
        snippet: None,
    }
}

/// The items, and the part of a word that they replace.
pub fn complete(document: &Document, at: TextSize) -> (TextRange, Vec<Item>) {
    let (text, tree) = (document.text(), document.parse().tree());
    let before = |at: TextSize| token_at(&tree, at.checked_sub(offset(1))?);
    let typed = |is_part: fn(char) -> bool| span(text[..at.into()].trim_end_matches(is_part).len(), at.into());
    match before(at) {
        Some(token) if token.kind() == Kind::Comment => {
            let word = typed(|character| continues_word(character) || character == '-');
            let start = line_start(text, at.into()).max(token.text_range().start().into());
            return (
                word,
                in_comment(document, text.get(start..word.start().into()).unwrap_or("")),
            );
        }
        Some(token) if matches!(token.kind(), Kind::Text | Kind::Unknown | Kind::Number) => {
            return (TextRange::empty(at), Vec::new());
        }
        _ => {}
    }
    let word = typed(continues_word);
    let earlier = std::iter::successors(before(word.start()), |token| before(token.text_range().start()));
    let previous = earlier.take(100).find(|token| !token.kind().is_trivia());
    let is_new_line = previous
        .as_ref()
        .is_none_or(|it| text[it.text_range().cover_offset(word.start())].contains(['\n', '\r']));
    let is_group = |it: &syntax::SyntaxToken| {
        it.parent()
            .is_some_and(|it| matches!(it.kind(), Kind::Group | Kind::Labelled))
    };
    let procedure = document.procedure_at(
        word.start()
            .min(previous.as_ref().map_or(at, |it| it.text_range().end())),
    );
    let procedure = if procedure.range.contains_inclusive(at) {
        procedure.id()
    } else {
        document.procedure_at(at).id()
    };

    let style = Style::of(text, document.parse());
    let operands = || {
        [
            variables(document, procedure, word),
            procedures(document, "", Body::gives_value),
        ]
        .concat()
    };
    let items = match previous.as_ref().map(|token| token.kind()) {
        Some(Kind::Goto) => labels(document, procedure),
        Some(Kind::Call) => procedures(document, "", |_| true),
        Some(Kind::Proc | Kind::Var | Kind::Type | Kind::Val | Kind::Res) if !is_new_line => Vec::new(),
        Some(kind) if kind.is_binary_operator() || kind.is_assignment_operator() => operands(),
        Some(kind) if !is_new_line && !starts_statement(kind) && !previous.as_ref().is_some_and(is_group) => operands(),
        _ => {
            let keyword = if style.has(Kind::Call) {
                format!("{} ", style.word(Kind::Call))
            } else {
                String::new()
            };
            [
                variables(document, procedure, word),
                procedures(document, &keyword, |_| true),
                statements(&style),
            ]
            .concat()
        }
    };
    (word, items)
}

fn starts_statement(previous: Kind) -> bool {
    use Kind::*;
    matches!(
        previous,
        Semicolon | Then | Else | Do | Is | In | Times | Repeat | CloseBrace | CloseParen | End | EndIf | EndWhile
    )
}

/// The word that is being typed is no suggestion, unless it occurs elsewhere too.
fn variables(document: &Document, procedure: ProcId, typed: TextRange) -> Vec<Item> {
    let (program, scope) = (document.program(), document.scope(procedure));
    let own = occurrences::at(document, typed.end())
        .filter(|it| !typed.is_empty() && occurrences::of(document, &it.symbol).len() == 1);
    let variables = program.variables(procedure);
    let variables = variables.iter().filter(|&it| {
        own.as_ref()
            .is_none_or(|own| own.symbol != occurrences::Symbol::Variable(it))
    });
    let variables = variables.filter_map(|it| {
        Some(item(
            scope.variable(it)?.name,
            ItemKind::Variable,
            sort_of(document, it),
        ))
    });
    let arrays = program.procedures.iter().flat_map(|it| {
        it.body
            .arrays
            .iter()
            .filter(move |array| !array.is_local || it.id() == procedure)
    });
    let arrays = arrays
        .map(|array| &array.name)
        .unique()
        .map(|name| item(name.clone(), ItemKind::Variable, "array"));
    // The name of an inner variable is that of the one that it hides.
    let items = variables.chain(arrays).filter(|item| !is_inner(&item.label));
    items.sorted_by(|left, right| left.label.cmp(&right.label)).collect()
}

fn procedures(document: &Document, keyword: &str, is_wanted: fn(&Body) -> bool) -> Vec<Item> {
    let call = |located: crate::db::Located| {
        let (name, (detail, parameters)) = (&document.text()[located.name?], signature(document, located.id()));
        let arguments = parameters
            .into_iter()
            .zip(1..)
            .map(|(range, stop)| format!("${{{stop}:{}}}", &detail[range]))
            .join(", ");
        Some(Item {
            snippet: Some(format!("{keyword}{name}({arguments})")),
            ..item(name, ItemKind::Procedure, detail)
        })
    };
    document
        .procedures()
        .filter(|it| is_wanted(&it.procedure.body))
        .filter_map(call)
        .collect()
}

fn labels(document: &Document, procedure: ProcId) -> Vec<Item> {
    let located = document.located(procedure);
    let line = |range| format!("line {}", document.line_number(located.in_file(range).start()));
    located
        .map
        .labels
        .iter()
        .map(|written| item(written.label.to_string(), ItemKind::Label, line(written.range)))
        .collect()
}

fn statements(style: &Style) -> Vec<Item> {
    let word = |kind| style.word(kind);
    let (open, close) = style.group();
    let header = |keyword, opener| match style.is_c_like {
        true => format!("{} (${{1:test}})", word(keyword)),
        false => format!("{} ${{1:test}} {}", word(keyword), word(opener)),
    };
    let body = |construct, stop: &str| match style.closer(construct).is_none() && style.groups_bodies() {
        true => format!(" {open}\n\t{stop}\n{close}"),
        false => format!("\n\t{stop}"),
    };
    let closer = |construct| {
        style
            .closer(construct)
            .map_or_else(String::new, |closer| format!("\n{closer}"))
    };
    let branch = |rest: &str| {
        format!(
            "{}{}{rest}{}",
            header(Kind::If, Kind::Then),
            body(Kind::Branch, "$2"),
            closer(Kind::Branch)
        )
    };
    let before_else = if body(Kind::Branch, "").starts_with(' ') {
        " "
    } else {
        "\n"
    };
    let end = if style.semicolons == Semicolons::AfterEach {
        ";"
    } else {
        ""
    };
    let procedure = match (style.has(Kind::Is), style.is_c_like || style.has(Kind::OpenBrace)) {
        (false, true) if style.has(Kind::Procedure) && !style.has(Kind::Proc) => "${1:name}($2) {\n\t$3\n}".to_owned(),
        (false, true) => format!("{} ${{1:name}}($2) {{\n\t$3\n}}", word(Kind::Proc)),
        (false, false) if style.has(Kind::Procedure) => {
            format!(
                "{} ${{1:name}}($2) {}\n\t$3\n{}",
                word(Kind::Proc),
                word(Kind::Begin),
                word(Kind::End)
            )
        }
        _ => format!(
            "{} ${{1:name}}(val ${{2:a}}, res ${{3:r}}) is\n\t$4\n{}",
            word(Kind::Proc),
            word(Kind::End)
        ),
    };
    let print = if style.is_c_like {
        format!("{}($1){end}", word(Kind::Print))
    } else {
        format!("{} $1{end}", word(Kind::Print))
    };
    let start = style.assignment("${1:i}", "${2:1}");
    let counting = if style.is_c_like {
        format!("{} ({start}; $1 <= ${{3:n}}; $1++)", word(Kind::For))
    } else {
        format!(
            "{} {start} {} ${{3:n}} {}",
            word(Kind::For),
            word(Kind::To),
            word(Kind::Do)
        )
    };
    let snippets = [
        (
            word(Kind::While),
            "loop",
            format!(
                "{}{}{}",
                header(Kind::While, Kind::Do),
                body(Kind::Loop, "$2"),
                closer(Kind::Loop)
            ),
        ),
        (
            word(Kind::For),
            "counted loop",
            format!("{counting}{}{}", body(Kind::Loop, "$4"), closer(Kind::Loop)),
        ),
        (
            word(Kind::Repeat),
            "loop with its test last",
            format!("{}\n\t$1\n{} ${{2:test}}{end}", word(Kind::Repeat), word(Kind::Until)),
        ),
        (word(Kind::If), "branch", branch("")),
        (
            format!("{} {}", word(Kind::If), word(Kind::Else)),
            "branch with both sides",
            branch(&format!(
                "{before_else}{}{}",
                word(Kind::Else),
                body(Kind::Branch, "$3")
            )),
        ),
        (word(Kind::Proc), "procedure", procedure),
        (word(Kind::Print), "output", print),
        (word(Kind::Read), "input", format!("{} ${{1:x}}{end}", word(Kind::Read))),
    ];
    let snippets = snippets.into_iter().map(|(label, detail, snippet)| Item {
        snippet: Some(snippet),
        ..item(label, ItemKind::Snippet, detail)
    });
    // Closers are offered so that typing one in full never completes to a name.
    let keywords = [
        Kind::Skip,
        Kind::Else,
        Kind::Goto,
        Kind::Break,
        Kind::Continue,
        Kind::Return,
        Kind::Assert,
        Kind::ElseIf,
        Kind::Until,
        Kind::Halt,
    ]
    .map(word);
    let keywords = keywords
        .into_iter()
        .chain([Kind::Loop, Kind::Branch].into_iter().filter_map(|it| style.closer(it)))
        .unique();
    snippets
        .chain(keywords.map(|keyword| item(keyword, ItemKind::Keyword, "")))
        .collect()
}

/// `written` is the comment's line up to the word that is being typed.
fn in_comment(document: &Document, written: &str) -> Vec<Item> {
    let value = |text: &str| item(text, ItemKind::Value, "");
    let Some((_, directive)) = written.split_once(MARKER) else {
        let is_first_word = !written.contains(char::is_alphanumeric);
        return Vec::from_iter(is_first_word.then(|| item(MARKER, ItemKind::Keyword, "a setting for this file")));
    };
    let globals = || variables(document, ProcId::TOP_LEVEL, TextRange::default());
    match (
        directive.split_once('='),
        &directive.split_whitespace().collect_vec()[..],
    ) {
        (_, []) => {
            let settings = KEYS.iter().map(|key| Item {
                snippet: Some(format!("{} = $0", key.name)),
                ..item(key.name, ItemKind::Setting, key.about)
            });
            let others = [
                ("allow", "Silence a diagnostic on one line"),
                ("expect", "State a set, to have it checked"),
                ("use", "Load an analysis of your own: use = FILE.analysis"),
                ("spell", "Add a spelling of a keyword: spell WORD = KNOWN"),
            ];
            settings
                .chain(others.map(|(word, about)| item(word, ItemKind::Keyword, about)))
                .collect()
        }
        (_, ["allow", ..]) => Code::ALL
            .iter()
            .filter(|code| code.can_be_allowed())
            .map(|code| value(code.name()))
            .collect(),
        (_, ["expect"]) => {
            let analyses = document.analyses();
            analyses
                .offered()
                .map(|id| item(analyses[id].short.clone(), ItemKind::Value, wording(analyses, id).title))
                .collect()
        }
        (_, ["expect", _]) => vec![value("in"), value("out")],
        (Some((name, so_far)), _) => {
            let key = KEYS
                .iter()
                .find(|key| key.name == name.trim())
                .filter(|_| so_far.trim().is_empty());
            let mut items = key
                .iter()
                .flat_map(|key| key.suggestions)
                .map(|text| value(text))
                .collect_vec();
            if ["inputs", "live-at-exit"].contains(&name.trim()) {
                items.extend(globals());
            }
            items
        }
        _ => Vec::new(),
    }
}
