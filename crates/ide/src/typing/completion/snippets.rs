//! The keywords and the snippets that completion offers. A snippet is a template with gaps to fill, such as a whole
//! `while` loop or a `forall` formula. Each is built from the file's `Style`, so it has the file's spellings and
//! brackets.

use itertools::Itertools;
use syntax::{Kind, Semicolons, Style};

use super::{Item, ItemKind, item};

pub(super) fn statements(style: &Style) -> Vec<Item> {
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
            format!("{} {}", word(Kind::While), word(Kind::Invariant)),
            "loop with an invariant and a variant",
            format!(
                "{}{}{}",
                specified_header(style),
                body(Kind::Loop, "$4"),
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
        (
            "fun".to_owned(),
            "function that is an expression",
            "fun ${1:name}(${2:n}) = $3".to_owned(),
        ),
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
        .chain(specifications(style))
        .collect()
}

fn specified_header(style: &Style) -> String {
    let [keyword, invariant, variant, opener] =
        [Kind::While, Kind::Invariant, Kind::Variant, Kind::Do].map(|it| style.word(it));
    let specifications = format!("\n\t{invariant} ${{2:true}}\n\t{variant} ${{3:n}}\n");
    if style.is_c_like {
        format!("{keyword} (${{1:test}}){specifications}")
    } else {
        format!("{keyword} ${{1:test}}{specifications}{opener}")
    }
}

pub(super) fn specifications(style: &Style) -> Vec<Item> {
    let words = [
        (Kind::Requires, "precondition"),
        (Kind::Ensures, "postcondition"),
        (Kind::Invariant, "invariant"),
        (Kind::Variant, "variant"),
    ];
    words
        .map(|(kind, detail)| item(style.word(kind), ItemKind::Keyword, detail))
        .into()
}

/// What a formula can have beside the operands of the code.
pub(super) fn formulas(style: &Style) -> Vec<Item> {
    let snippet = |label: &str, detail, snippet| Item {
        snippet: Some(snippet),
        ..item(label, ItemKind::Snippet, detail)
    };
    let [implies, and] = [Kind::Implies, Kind::And].map(|it| style.word(it));
    let range = "${1:j}. ${2:0} <= $1 < ${3:n}";
    vec![
        snippet("forall", "for all in a range", format!("forall {range} {implies} $4")),
        snippet("exists", "for some in a range", format!("exists {range} {and} $4")),
        snippet("old", "the value at the start", "old($1)".to_owned()),
        item("result", ItemKind::Keyword, "what is returned, in a postcondition"),
    ]
}
