//! The syntax errors. The parser says which problem it has met. This file puts that into words, and gives the edit that
//! mends it where one is obvious.

use base::limits;
use base::text::{Edit, TextRange, abbreviate, one_line, stray_byte};
use smol_str::SmolStr;
use unicode_width::UnicodeWidthChar;

use crate::Kind;
use crate::spellings::usual;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    Unsupported,
    Limit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    problem: Problem,
    pub range: TextRange,
    /// The text in that range.
    found: SmolStr,
    pub repair: Option<Repair>,
}

/// The obvious way to mend an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub title: String,
    pub edit: Edit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Problem {
    Expected(Wanted),
    Unexpected,
    NoStatement,
    NoTarget,
    NoOperator,
    NoSeparator,
    NoKeyword,
    NoOpener {
        keyword: SmolStr,
        opener: Kind,
    },
    NoPartner(SmolStr),
    WrongOpener {
        keyword: SmolStr,
        opener: Kind,
    },
    WrongCloser {
        keyword: SmolStr,
        closer: SmolStr,
    },
    Stray(Kind),
    Misspelled(&'static str),
    MistypedOperator(Kind),
    ComparisonAsStatement,
    AssignmentAsTest,
    AssignmentInExpression,
    StepInExpression,
    AddressOfExpression,
    QuantifierInProgram,
    RangeOfQuantifier,
    /// A `->>` has no assertion after it.
    NoConsequence,
    UnevenAssignment {
        targets: usize,
        values: usize,
    },
    NestedProcedure,
    NoCounter,
    ConditionAsCount,
    /// A name starts a statement and is not assigned. It may be a course's word for one of these keywords.
    LoneWord(&'static [Kind]),
    LargeLabel,
    MisplacedString,
    UnclosedString,
    UnclosedComment(SmolStr),
    UnknownCharacter,
    Unsupported(Construct),
    ListLanguage,
    TypedLanguage,
    Limit(Limit),
}

/// A construct of other dialects that while-lsp does not support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    GuardedCommands,
    Records,
    Tuples,
    ArrayValues,
    Matrices,
    Heap,
    FunctionValues,
    Reals,
    Try,
    Parallel,
    BracedText,
    InfiniteBounds,
    BranchAsValue,
    Iteration,
}

impl Construct {
    pub fn message(self) -> &'static str {
        match self {
            Self::GuardedCommands => "guarded commands (`b -> S`) are not supported; write `if` and `while`",
            Self::Records => "records are not supported; use a variable for each field",
            Self::Tuples => "tuples are not supported; assign several variables with `x, y := a, b` or `(x, y) = f(a)`",
            Self::ArrayValues => "an array as a value is not supported; assign and pass its cells",
            Self::Matrices => "a second index is not supported; compute one index, as in `M[i * width + j]`",
            Self::Heap => "heap allocation is not supported; a pointer can only point to a variable, as `&x` does",
            Self::FunctionValues => "function values are not supported; a call has to name its procedure",
            Self::Reals => "real numbers are not supported; WHILE has only whole numbers",
            Self::Try => "`try` and `catch` are not supported",
            Self::Parallel => "parallel composition with `par` is not supported",
            Self::BracedText => "a comment in braces is not supported without the setting `comments = { }`",
            Self::InfiniteBounds => {
                "an infinite bound is not supported; draw any number with `?`, and `assume` its bound"
            }
            Self::BranchAsValue => "`if` as an expression is not supported; write `b ? x : y`",
            Self::Iteration => "a loop over a list is not supported; write `for i in a .. b` or `for i := a to b do`",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Token(Kind),
    Statement,
    Expression,
    Variable,
    Name,
    Label,
    Type,
    Parameter,
    Callee,
    ProcedureName,
    ProcedureBody,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Bytes,
    Statements,
    Errors,
    Nesting,
    Operators,
    OperandNesting,
    Digits,
}

impl SyntaxError {
    pub(crate) fn new(problem: Problem, range: TextRange, text: &str) -> Self {
        let found = &text[range];
        Self {
            repair: repair(&problem, range, found),
            problem,
            range,
            found: found.into(),
        }
    }

    /// The error for an opener that has no closer, with the edit that inserts one.
    pub(crate) fn unclosed(opener: TextRange, closer: &str, edit: Edit, text: &str) -> Self {
        Self {
            repair: Some(insertion(closer, edit)),
            ..Self::new(Problem::NoPartner(closer.into()), opener, text)
        }
    }

    pub fn kind(&self) -> ErrorKind {
        match self.problem {
            Problem::Unsupported(_) | Problem::ListLanguage | Problem::TypedLanguage => ErrorKind::Unsupported,
            Problem::Limit(_) => ErrorKind::Limit,
            _ => ErrorKind::Syntax,
        }
    }

    /// If a word starts a statement and is no keyword, the keywords that it may stand for.
    pub fn may_spell(&self) -> &'static [Kind] {
        if let Problem::LoneWord(keywords) = self.problem {
            keywords
        } else {
            &[]
        }
    }

    pub fn message(&self) -> String {
        use Problem::*;
        let found = &self.found;
        let short = abbreviate(found, 20);
        match &self.problem {
            Expected(Wanted::Token(kind)) => format!("expected `{}` after `{short}`", usual(*kind)),
            Expected(Wanted::Statement) => format!("expected a statement after `{short}`"),
            Expected(Wanted::Expression) => format!("expected an expression after `{short}`"),
            Expected(Wanted::Variable) => format!("expected a variable after `{short}`"),
            Expected(Wanted::Name) => format!("expected a name after `{short}`"),
            Expected(Wanted::Label) => format!("expected a label after `{short}`"),
            Expected(Wanted::Type) => format!("expected `int` or `bool` after `{short}`"),
            Expected(Wanted::Parameter) => format!("expected a parameter after `{short}`"),
            Expected(Wanted::Callee) => format!("expected a procedure's name after `{short}`"),
            Expected(Wanted::ProcedureName) => format!("expected the procedure's name after `{short}`"),
            Expected(Wanted::ProcedureBody) => format!("expected `is` or `{{` after `{short}`"),
            Unexpected => format!("`{short}` is not expected here"),
            StepInExpression => format!("`{short}` is a statement of its own, and cannot be part of an expression"),
            NoStatement => format!("a statement cannot start with `{short}`"),
            NoTarget => format!("expected a variable before `{short}`"),
            NoOperator => format!("expected an operator or `;` before `{short}`"),
            NoSeparator => "a `;` is missing between these statements".into(),
            NoKeyword => "expected `if`, `while` or a procedure's name before this `(`".into(),
            NoOpener { keyword, opener } => format!("this `{keyword}` needs `{}` after its test", usual(*opener)),
            NoPartner(partner) => format!("this `{found}` has no `{partner}`"),
            WrongOpener { keyword, opener } => format!("`{keyword}` goes with `{}`, not `{found}`", usual(*opener)),
            WrongCloser { keyword, closer } => {
                format!("`{found}` cannot close `{keyword}`, which ends with `{closer}`")
            }
            Stray(kind) => format!("this `{found}` {}", why_stray(*kind)),
            Misspelled(keyword) => format!("`{found}` is not a keyword; did you mean `{keyword}`?"),
            MistypedOperator(it) => format!(
                "`{}` is not an operator; did you mean `{}`?",
                one_line(found),
                usual(*it)
            ),
            ComparisonAsStatement => "`==` compares; an assignment is written `:=` or `=`".into(),
            AssignmentAsTest => "`:=` assigns; a test compares with `=`".into(),
            AssignmentInExpression => format!("`{short}` assigns, and cannot be part of an expression"),
            AddressOfExpression => "`&` takes the address of a plain variable, as in `&x`".into(),
            QuantifierInProgram => {
                format!("`{found}` can only stand in a specification, `assert`, `assume` or `fun f(n) = …`")
            }
            RangeOfQuantifier => {
                "a quantifier ranges over all integers; bound it as in `forall i. 0 <= i < n => …`".into()
            }
            NoConsequence => format!("expected an assertion in braces after `{found}`"),
            UnevenAssignment { targets, values } => {
                format!("these {targets} targets need {targets} values, not {values}")
            }
            NestedProcedure => "a procedure cannot be defined inside a procedure, a branch or a loop".into(),
            NoCounter => format!("one variable has to get its first value before `{short}`, as in `for i := 1 to n`"),
            ConditionAsCount => format!("`{found}` takes a number of rounds; a loop with a test is written `while`"),
            LoneWord(_) => format!("expected `:=` after `{short}`"),
            LargeLabel => "this number is too large for a label".into(),
            MisplacedString => "a string can only be printed".into(),
            UnclosedString => "this string has no closing quote".into(),
            UnclosedComment(closer) => format!("this comment has no `{closer}`"),
            UnknownCharacter => unknown(found.chars().next().unwrap_or(' ')),
            Unsupported(construct) => construct.message().into(),
            ListLanguage => LIST_LANGUAGE.into(),
            TypedLanguage => TYPED_LANGUAGE.into(),
            Limit(limit) => beyond(*limit),
        }
    }
}

const LIST_LANGUAGE: &str = "this is the list-based WHILE of Jones and Reus (`cons`, `hd`, `tl`, `nil`), \
                             a different language from the WHILE over integers that while-lsp reads";
const TYPED_LANGUAGE: &str = "this is Pearce's typed While (`type T is …`), a different language from the WHILE \
    over integers that while-lsp reads";

fn why_stray(token: Kind) -> &'static str {
    match token {
        Kind::Else => "belongs to no `if`; if several statements follow `then`, indent or group them",
        Kind::ElseIf => "belongs to no `if`",
        Kind::Until => "has no `repeat`",
        Kind::EndIf => "has no `if` to close",
        Kind::EndWhile => "has no `while` to close",
        Kind::CloseParen => "has no `(`",
        Kind::CloseBrace => "has no `{`",
        Kind::CloseBracket => "has no `[`",
        _ => "has nothing to close",
    }
}

fn unknown(character: char) -> String {
    let code = u32::from(character);
    match stray_byte(character) {
        Some(byte) => format!("the byte 0x{byte:02X} is not valid in this file's encoding; save the file as UTF-8"),
        None if character.is_ascii_graphic() => format!("`{character}` has no meaning in WHILE"),
        None if character.width().unwrap_or(0) == 0 => format!("the character U+{code:04X} has no meaning in WHILE"),
        None => format!("`{character}` (U+{code:04X}) has no meaning in WHILE"),
    }
}

fn beyond(limit: Limit) -> String {
    match limit {
        Limit::Bytes => format!("a file can have at most {} MiB", limits::FILE_BYTES >> 20),
        Limit::Statements => format!("a file can have at most {} statements", limits::STATEMENTS),
        Limit::Errors => format!("a file can have at most {} syntax errors", limits::SYNTAX_ERRORS),
        Limit::Nesting => format!("statements can be nested at most {} deep", limits::NESTING),
        Limit::Operators => format!(
            "an expression can have at most {} operators and brackets",
            limits::OPERATORS
        ),
        Limit::OperandNesting => format!(
            "brackets and signs can be nested at most {} deep",
            limits::OPERAND_NESTING
        ),
        Limit::Digits => format!("a number can have at most {} digits", limits::NUMBER_DIGITS),
    }
}

fn repair(problem: &Problem, range: TextRange, found: &str) -> Option<Repair> {
    use Problem::*;
    let replace = |old: &str, new: &str| Repair {
        title: format!("Replace `{old}` with `{new}`"),
        edit: Edit::replace(range, new),
    };
    Some(match problem {
        NoSeparator => insertion(";", Edit::insert(range.end(), ";")),
        NoOpener { opener, .. } => insertion(
            usual(*opener),
            Edit::insert(range.end(), format!(" {}", usual(*opener))),
        ),
        WrongOpener { opener: meant, .. } | MistypedOperator(meant) => replace(&one_line(found), usual(*meant)),
        WrongCloser { closer, .. } => replace(found, closer),
        Misspelled(keyword) => replace(found, keyword),
        ConditionAsCount if !found.eq_ignore_ascii_case("repeat") => replace(found, "while"),
        ComparisonAsStatement => replace("==", "="),
        AssignmentAsTest => replace(":=", "="),
        Stray(kind) if kind.is_closer() => Repair {
            title: format!("Remove `{found}`"),
            edit: Edit::delete(range),
        },
        _ => return None,
    })
}

fn insertion(token: &str, edit: Edit) -> Repair {
    Repair {
        title: format!("Insert `{token}`"),
        edit,
    }
}
