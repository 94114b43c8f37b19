//! The kinds of tokens and nodes. A kind says what something means; `spellings` says how it can be written.

use Kind::*;

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum Kind {
            $($(#[$doc])* $kind,)*
        }

        pub(crate) const ALL: &[Kind] = &[$(Kind::$kind,)*];
    };
}

kinds! {
    Whitespace,
    Comment,

    /// A variable.
    Name,
    ArrayName,
    ProcedureName,
    ProgramName,
    /// The name or number of a label, where it is written and where it is jumped to.
    LabelName,
    Number,
    /// Raised or lowered digits, as in `[skip]²`.
    Script,
    Text,
    Unknown,

    // Punctuation
    Semicolon,
    Comma,
    Colon,
    Dot,
    Caret,
    Question,
    OpenParen,
    CloseParen,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
    /// The `@`, `#` or `//@` before a word such as `pre`.
    Marker,

    // Assignment
    Becomes,
    Arrow,
    PlusBecomes,
    MinusBecomes,
    TimesBecomes,
    /// `/=`, which divides a variable or compares.
    DivideBecomes,
    RemainderBecomes,
    Increment,
    Decrement,

    // Operators
    /// `=`, which assigns or compares.
    Equals,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Plus,
    Minus,
    /// `*`, which multiplies, dereferences, or is a test that can go either way.
    Star,
    Divide,
    Remainder,
    /// `&`, which is `and` or takes an address.
    Ampersand,
    And,
    Or,
    Not,
    /// The `^` or `**` of a power. The parser makes it of a `Caret` or of two `Star`s.
    Power,
    Implies,
    Equivalent,
    /// The `->>` between two assertions.
    Consequence,

    // Keywords
    True,
    False,
    Skip,
    If,
    Then,
    Else,
    /// `fi` and its like.
    EndIf,
    While,
    Do,
    /// `od` and its like.
    EndWhile,
    Begin,
    End,
    Goto,
    Break,
    Continue,
    Return,
    Read,
    Input,
    Print,
    Assert,
    Assume,
    Var,
    Type,
    Proc,
    Call,
    Program,

    // Contextual keywords, which are names to the lexer
    Val,
    Res,
    Is,
    In,
    Returns,
    ElseIf,
    For,
    To,
    DownTo,
    By,
    /// The word `loop`.
    LoopWord,
    Repeat,
    Times,
    Until,
    Halt,
    Fail,
    PrintState,
    Invariant,
    Requires,
    Ensures,
    /// `decreases`
    Variant,
    Forall,
    Exists,
    /// The `var`, `ref`, `inout` or `&` before a parameter.
    Reference,
    /// The `high` or `low` of a declaration.
    Level,
    /// A keyword of an unsupported construct. The six kinds after it tell which one, and are never in a tree.
    Foreign,
    Try,
    Catch,
    Finally,
    Par,
    With,
    EndTry,

    /// A token that the parser made part of the one before it. Never in a tree.
    Glued,
    /// What the parser sees after the last token. Never in a tree.
    EndOfFile,

    // Statements
    File,
    /// A sequence of statements and their `;`.
    Body,
    Assignment,
    /// `x++`
    Step,
    /// `(x, y) = f(a)`
    Unpacking,
    /// `x, y := y, x`
    Simultaneous,
    SkipStatement,
    Branch,
    /// Every kind of loop.
    Loop,
    /// The statements in a `for` that start it, or that make its step.
    Clause,
    /// `to b`
    Bound,
    /// `by k`
    Stride,
    /// `let x := e in S`
    Scope,
    /// `halt` or `error e`
    Stop,
    Group,
    Wrapper,
    Jump,
    InputStatement,
    OutputStatement,
    Check,
    /// `{ P }`
    Assertion,
    CallStatement,
    Declaration,
    Declarator,
    Procedure,
    /// `int f(int a);`
    Prototype,
    Parameters,
    /// The `(q, r)` after `returns`. It is empty in a function that assigns its result to its own name.
    Results,
    /// The `e` of `fun f(n) = e`, as the only statement of the body.
    Definition,
    /// `name: S` or `3. S`.
    Labelled,
    /// `[S]^3`, around a statement or a test.
    Bracketed,
    /// The `^3` of `[S]^3`.
    Tag,
    /// A statement or a test with a mistake in it.
    Unreadable,
    /// Tokens that belong to nothing.
    Stray,
    /// The place where the text stops in the middle of a construct.
    Gap,

    // Expressions. Names and literals are plain tokens.
    Binary,
    Unary,
    Parenthesized,
    Indexed,
    ReadExpression,
    CallExpression,
    /// `[a, b]`
    Range,
    /// `[1, 2, 3]`, which can only be assigned to an array.
    List,
    /// `*` in a test, or `?`
    Choice,
    /// `b ? x : y`
    Conditional,
    /// `forall i, j. P`
    Quantified,
    /// The `i, j` of a quantifier.
    Binders,
    /// The `{high}` of `int {high} h`
    BracedLevel,
}

/// One bit for each kind.
#[derive(Clone, Copy)]
pub(crate) struct KindSet([u64; 4]);

impl KindSet {
    pub const fn of(kinds: &[Kind]) -> Self {
        Self([0; _]).with(kinds)
    }

    pub const fn with(mut self, kinds: &[Kind]) -> Self {
        let [kind, rest @ ..] = kinds else { return self };
        self.0[*kind as usize / 64] |= 1 << (*kind as usize % 64);
        self.with(rest)
    }

    #[inline]
    pub fn contains(&self, kind: Kind) -> bool {
        self.0[kind as usize / 64] & 1 << (kind as usize % 64) != 0
    }
}

pub(crate) const OPENING_BRACKETS: KindSet = KindSet::of(&[OpenParen, OpenBracket]);
pub(crate) const CLOSING_BRACKETS: KindSet = KindSet::of(&[CloseParen, CloseBracket]);
/// The tokens that end the test of a header.
pub(crate) const BODY_OPENERS: KindSet = KindSet::of(&[Then, Do, OpenBrace, Goto]);
/// The closers that never end an expression.
pub(crate) const BODY_CLOSERS: KindSet = KindSet::of(&[CloseBrace, End, EndIf, EndWhile]);
pub(crate) const CLOSERS: KindSet = BODY_CLOSERS.with(&[CloseParen, CloseBracket]);
pub(crate) const SEQUENCE_ENDS: KindSet = CLOSERS.with(&[Else, ElseIf, Until, EndOfFile]);
const STEPS: KindSet = KindSet::of(&[Increment, Decrement]);
/// The operators that are both unary and binary.
pub(crate) const SIGNS: KindSet = KindSet::of(&[Minus, Star, Ampersand]);
/// The assignment operators that cannot be mistaken for a part of an expression.
pub(crate) const CLEAR_ASSIGNMENTS: KindSet = KindSet::of(&[Becomes, Arrow]);
pub(crate) const JUMPS: KindSet = KindSet::of(&[Goto, Break, Continue, Return]);
pub(crate) const STATEMENT_KEYWORDS: KindSet = JUMPS.with(&[
    Skip, If, While, Begin, Read, Input, Print, Assert, Assume, Var, Type, Proc, Call, Program, For, LoopWord, Repeat,
]);
/// The statements that a contextual word can start.
pub(crate) const STATEMENT_WORDS: KindSet =
    KindSet::of(&[Halt, Fail, PrintState, Print, Invariant, Requires, Ensures, Variant]);
/// The specifications that the header of a procedure can have.
pub(crate) const CONTRACT_WORDS: KindSet = KindSet::of(&[Requires, Ensures, Variant]);
pub(crate) const LOOP_SPECIFICATION_WORDS: KindSet = KindSet::of(&[Invariant, Variant]);
pub(crate) const SPECIFICATION_WORDS: KindSet = CONTRACT_WORDS.with(&[Invariant]);
pub(crate) const QUANTIFIERS: KindSet = KindSet::of(&[Forall, Exists]);
const KEYWORDS: KindSet = STATEMENT_KEYWORDS.with(&[
    True, False, Then, Else, EndIf, Do, EndWhile, End, Val, Res, Reference, Is, Foreign,
]);
const ASSIGNMENTS: KindSet = CLEAR_ASSIGNMENTS.with(&[
    Equals,
    PlusBecomes,
    MinusBecomes,
    TimesBecomes,
    DivideBecomes,
    RemainderBecomes,
]);
pub(crate) const COMPARISONS: KindSet = KindSet::of(&[
    Equals,
    Equal,
    NotEqual,
    DivideBecomes,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
]);
const BINARY_OPERATORS: KindSet = COMPARISONS.with(&[
    Plus, Minus, Star, Divide, Remainder, Ampersand, And, Or, Power, Implies, Equivalent,
]);
/// What can go on with an expression after an operand.
pub(crate) const INFIXES: KindSet = BINARY_OPERATORS.with(&[Caret, Question]);
pub(crate) const ATOMS: KindSet = KindSet::of(&[Name, Number, True, False]);
const EXPRESSIONS: KindSet = ATOMS.with(&[
    Binary,
    Unary,
    Parenthesized,
    Bracketed,
    Indexed,
    ReadExpression,
    CallExpression,
    Range,
    Choice,
    Conditional,
    Quantified,
]);

impl Kind {
    pub fn is_trivia(self) -> bool {
        matches!(self, Whitespace | Comment)
    }

    pub fn is_keyword(self) -> bool {
        KEYWORDS.contains(self)
    }

    pub fn is_assignment_operator(self) -> bool {
        ASSIGNMENTS.contains(self)
    }

    pub fn is_step(self) -> bool {
        STEPS.contains(self)
    }

    pub fn is_binary_operator(self) -> bool {
        BINARY_OPERATORS.contains(self)
    }

    /// Whether a node of this kind can have statements inside it.
    pub fn holds_statements(self) -> bool {
        matches!(
            self,
            File | Body | Branch | Loop | Scope | Procedure | Group | Wrapper | Labelled | Bracketed
        )
    }

    /// Whether this token ends a group, a branch, a loop or a procedure, or is a `]`.
    pub fn is_closer(self) -> bool {
        CLOSERS.contains(self)
    }

    pub fn is_expression(self) -> bool {
        EXPRESSIONS.contains(self)
    }
}

impl From<Kind> for rowan::SyntaxKind {
    fn from(kind: Kind) -> Self {
        Self(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for Kind {
    #[inline]
    fn from(raw: rowan::SyntaxKind) -> Self {
        ALL[usize::from(raw.0)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Language {}

impl rowan::Language for Language {
    type Kind = Kind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> Kind {
        raw.into()
    }

    fn kind_to_raw(kind: Kind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Language>;
pub(crate) type SyntaxElement = rowan::SyntaxElement<Language>;
pub type SyntaxToken = rowan::SyntaxToken<Language>;
