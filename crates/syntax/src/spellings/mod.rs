//! Every way to write each token: tables for the common spellings, and rules for closers such as `endw` and `rof`, and
//! for words that print, such as `println`. What only one course writes belongs in its `while.toml`.

#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::Kind::{self, *};
use crate::kind::{KindSet, QUANTIFIERS};

/// Words, in any letter case. The first spelling of a kind is the one that we write when the file shows none.
const WORDS: &[(Kind, &[&str])] = &[
    (True, &["true"]),
    (False, &["false"]),
    (Not, &["not"]),
    (And, &["and"]),
    (Or, &["or"]),
    (Divide, &["div"]),
    (Remainder, &["mod"]),
    (Skip, &["skip"]),
    (If, &["if"]),
    (Then, &["then"]),
    (Else, &["else"]),
    (EndIf, &["fi", "endif"]),
    (While, &["while"]),
    (Do, &["do"]),
    (EndWhile, &["od", "done", "enddo", "endwhile"]),
    (Begin, &["begin"]),
    (End, &["end"]),
    (Goto, &["goto"]),
    (Break, &["break"]),
    (Continue, &["continue"]),
    (Return, &["return"]),
    (Read, &["read"]),
    (Input, &["input", "havoc"]),
    (Print, &["print", "write", "output"]),
    (Assert, &["assert"]),
    (Assume, &["assume"]),
    (Var, &["var"]),
    (Type, &["int", "integer", "bool", "boolean"]),
    (Proc, &["proc", "procedure"]),
    (Call, &["call"]),
    (Program, &["program"]),
];

/// The words that are names to the lexer. Each is a keyword only where a variable or a call could not stand.
const CONTEXTUAL_WORDS: &[(Kind, &[&str])] = &[
    (Val, &["val"]),
    (Res, &["res"]),
    (Is, &["is"]),
    (In, &["in"]),
    (Proc, &["function", "func", "fun", "fn", "def"]),
    (Returns, &["returns"]),
    (Type, &["nat", "void"]),
    (Var, &["let", "local"]),
    (Program, &["module"]),
    (ElseIf, &["elif", "elsif", "elseif"]),
    (For, &["for"]),
    (To, &["to", "upto"]),
    (DownTo, &["downto"]),
    (By, &["by", "step"]),
    (LoopWord, &["loop"]),
    (Repeat, &["repeat"]),
    (Times, &["times"]),
    (Until, &["until"]),
    (Halt, &["halt"]),
    (Fail, &["error", "fail", "abort"]),
    (Print, &["export"]),
    (PrintState, &["print_state", "print_all"]),
    (Invariant, &["invariant", "inv"]),
    (Requires, &["requires", "pre", "precondition"]),
    (Ensures, &["ensures", "post", "postcondition"]),
    (Variant, &["decreases", "variant"]),
    (Forall, &["forall"]),
    (Exists, &["exists"]),
    (Try, &["try"]),
    (Catch, &["catch"]),
    (Finally, &["finally"]),
    (EndTry, &["yrt"]),
    (Par, &["par"]),
    (With, &["with"]),
];

/// The contextual words that new names avoid.
const RESERVED_CONTEXTUAL: KindSet =
    KindSet::of(&[Val, Res, Is, For, Repeat, Until, LoopWord, Try, Catch, Par, Invariant]);

/// `<-` and `--` are missing, because each can also be two operators. The parser decides.
const SYMBOLS: &[(Kind, &[&str])] = &[
    (Semicolon, &[";"]),
    (Comma, &[","]),
    (Colon, &[":"]),
    (Dot, &["."]),
    (Caret, &["^", "ˆ"]),
    (Question, &["?"]),
    (OpenParen, &["("]),
    (CloseParen, &[")"]),
    (OpenBrace, &["{"]),
    (CloseBrace, &["}"]),
    (OpenBracket, &["["]),
    (CloseBracket, &["]"]),
    (Becomes, &[":=", "≔", "::="]),
    (Arrow, &["←"]),
    (PlusBecomes, &["+="]),
    (MinusBecomes, &["-=", "−="]),
    (TimesBecomes, &["*=", "∗="]),
    (DivideBecomes, &["/="]),
    (RemainderBecomes, &["%="]),
    (Increment, &["++"]),
    (Equals, &["="]),
    (Equal, &["=="]),
    (NotEqual, &["!=", "<>", "≠", "=\u{338}", "\u{338}="]),
    (Less, &["<"]),
    (LessEqual, &["<=", "≤", "⩽"]),
    (Greater, &[">"]),
    (GreaterEqual, &[">=", "≥", "⩾"]),
    (Plus, &["+"]),
    (Minus, &["-", "−", "–"]),
    (Star, &["*", "∗", "×", "·", "⋅", "⋆"]),
    (Divide, &["/", "÷"]),
    (Remainder, &["%"]),
    (Ampersand, &["&"]),
    (And, &["&&", "∧", "/\\"]),
    (Or, &["||", "|", "∨", "\\/"]),
    (Not, &["!", "~", "¬"]),
    (Implies, &["=>", "==>", "⇒", "⟹", "→", "⟶"]),
    (Equivalent, &["<=>", "<==>", "⇔", "⟺", "<->", "↔"]),
    (Consequence, &["->>"]),
    (Forall, &["∀"]),
    (Exists, &["∃"]),
];

/// The lexer has further conditions for `%`, `--` and `(*`, which can also be code.
pub(crate) const LINE_COMMENTS: &[&str] = &["//", "#", "--", "%"];
pub const BLOCK_COMMENTS: &[(&str, &str)] = &[("/*", "*/"), ("(*", "*)"), ("{-", "-}")];

pub(crate) const QUOTES: &[(char, char)] = &[('"', '"'), ('\'', '\''), ('“', '”'), ('„', '“')];
const PRIMES: &[char] = &['\'', '’', '′'];
pub(crate) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
pub(crate) const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

/// The kind of token that a word or a sign spells: always, or only in some contexts.
#[derive(Clone, Copy)]
pub(crate) enum TokenMeaning {
    Always(Kind),
    Contextual(Kind),
}

impl TokenMeaning {
    pub fn kind(self) -> Kind {
        let (Self::Always(kind) | Self::Contextual(kind)) = self;
        kind
    }
}

/// The closers that a rule makes of the keywords that open a body: `end` with any start of one, as in `endw` and `end_proc`,
/// and each of them backwards, as in `rof`. One that could close several things, such as `endf`, counts as `end`.
static CLOSERS_BY_RULE: LazyLock<FxHashMap<String, Kind>> = LazyLock::new(|| {
    let mut closers = FxHashMap::default();
    for (kind, word) in each(WORDS).chain(each(CONTEXTUAL_WORDS)) {
        let closer = match kind {
            While | Do | For | LoopWord | Repeat => EndWhile,
            If => EndIf,
            Proc | Program | Begin => End,
            Var if word == "let" => End,
            _ => continue,
        };
        let with_end =
            (1..=word.len()).flat_map(|length| ["end", "end_"].map(|end| format!("{end}{}", &word[..length])));
        for spelling in with_end.chain([word.chars().rev().collect()]) {
            closers
                .entry(spelling)
                .and_modify(|it| {
                    if *it != closer {
                        *it = End
                    }
                })
                .or_insert(closer);
        }
    }
    closers
});

/// What such a closer closes. Until words are told from names, each counts as the contextual word `EndWhile`.
pub(crate) fn closer_by_rule(word: &str) -> Option<Kind> {
    CLOSERS_BY_RULE.get(&word.to_ascii_lowercase()).copied()
}

/// Whether the word only starts like `print` or `write`, as `println` does.
pub fn prints_by_rule(word: &str) -> bool {
    let starts_with = |start: &str| {
        word.as_bytes()
            .get(..5)
            .is_some_and(|it| it.eq_ignore_ascii_case(start.as_bytes()))
    };
    word.len() > 5 && (starts_with("print") || starts_with("write")) && listed_meaning(word).is_none()
}

/// The keyword or operator that a word spells wherever it stands.
pub fn keyword(word: &str) -> Option<Kind> {
    if let TokenMeaning::Always(kind) = meaning_of_word(word)? {
        Some(kind)
    } else {
        None
    }
}

/// The token that a word or a sign spells, in any context.
pub fn kind_of(text: &str) -> Option<Kind> {
    if text == "<-" {
        Some(Arrow)
    } else {
        meaning(text).map(TokenMeaning::kind)
    }
}

/// The keyword that a name spells, if it stands in the right place.
pub fn contextual(name: &str) -> Option<Kind> {
    if let TokenMeaning::Contextual(kind) = meaning_of_word(name)? {
        Some(kind)
    } else {
        None
    }
}

pub(crate) fn meaning(text: &str) -> Option<TokenMeaning> {
    let whole_symbol = || symbol(text.as_bytes()).filter(|&(_, length)| length == text.len());
    meaning_of_word(text).or_else(|| whole_symbol().map(|(kind, _)| TokenMeaning::Always(kind)))
}

fn meaning_of_word(word: &str) -> Option<TokenMeaning> {
    listed_meaning(word).or_else(|| prints_by_rule(word).then_some(TokenMeaning::Contextual(Print)))
}

fn listed_meaning(word: &str) -> Option<TokenMeaning> {
    static BY_TEXT: LazyLock<FxHashMap<&[u8], TokenMeaning>> = LazyLock::new(|| {
        let keywords = each(WORDS).map(|(kind, text)| (text.as_bytes(), TokenMeaning::Always(kind)));
        let closers = CLOSERS_BY_RULE
            .keys()
            .map(|text| (text.as_bytes(), TokenMeaning::Contextual(EndWhile)));
        closers
            .chain(keywords)
            .chain(each(CONTEXTUAL_WORDS).map(|(kind, text)| (text.as_bytes(), TokenMeaning::Contextual(kind))))
            .collect()
    });
    if word.len() < 2 || !word.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_') {
        return None;
    }
    let mut buffer = [0; 16];
    let lower = buffer.get_mut(..word.len())?;
    lower.copy_from_slice(word.as_bytes());
    lower.make_ascii_lowercase();
    BY_TEXT.get(&*lower).copied()
}

/// The longest symbol at the start of `text`, and its length.
pub(crate) fn symbol(text: &[u8]) -> Option<(Kind, usize)> {
    static BY_FIRST_BYTE: LazyLock<Vec<Vec<(Kind, &str)>>> = LazyLock::new(|| {
        let mut table = vec![Vec::new(); 256];
        for (kind, text) in each(SYMBOLS).sorted_by_key(|(_, text)| std::cmp::Reverse(text.len())) {
            table[usize::from(text.as_bytes()[0])].push((kind, text));
        }
        table
    });
    let matches = |symbol: &str| symbol.len() <= text.len() && symbol.bytes().zip(text).all(|(a, &b)| a == b);
    let candidates = &BY_FIRST_BYTE[usize::from(*text.first()?)];
    candidates
        .iter()
        .find(|(_, symbol)| matches(symbol))
        .map(|&(kind, symbol)| (kind, symbol.len()))
}

/// The same text for all spellings of a token.
pub fn canonical(token: &str) -> &str {
    match meaning(token) {
        Some(TokenMeaning::Always(Equals | Equal)) => "=",
        Some(TokenMeaning::Always(kind)) => usual(kind),
        _ => token,
    }
}

/// The usual way to write a token.
pub fn usual(kind: Kind) -> &'static str {
    each(CONTEXTUAL_WORDS)
        .filter(|&(kind, _)| QUANTIFIERS.contains(kind))
        .chain(each(SYMBOLS))
        .chain(each(WORDS))
        .chain(each(CONTEXTUAL_WORDS))
        .find(|&(found, _)| found == kind)
        .map_or("", |(_, text)| text)
}

fn each(table: &'static [(Kind, &[&str])]) -> impl Iterator<Item = (Kind, &'static str)> {
    table
        .iter()
        .flat_map(|&(kind, spellings)| spellings.iter().map(move |&text| (kind, text)))
}

/// Whether the word is `high` or `low`, in any letter case.
pub(crate) fn is_level(word: &str) -> bool {
    is_high(word) || word.eq_ignore_ascii_case("low")
}

pub(crate) fn is_high(word: &str) -> bool {
    word.eq_ignore_ascii_case("high")
}

/// The value of a digit that may be raised or lowered.
pub(crate) fn digit(character: char) -> Option<u32> {
    let script = [SUPERSCRIPTS, SUBSCRIPTS]
        .iter()
        .find_map(|digits| digits.iter().position(|&d| d == character));
    character.to_digit(10).or(script.map(|value| value as u32))
}

/// Whether new names avoid this word, though the parser would cope with most. Short forms such as `inv` stay free.
pub fn is_reserved(word: &str) -> bool {
    let is_usual = |kind| RESERVED_CONTEXTUAL.contains(kind) && usual(kind).eq_ignore_ascii_case(word);
    keyword(word).is_some() || contextual(word).is_some_and(is_usual)
}

/// Digits that are raised or lowered in the same way as those of `model`.
pub fn like(model: &str, digits: &str) -> String {
    let script = [SUPERSCRIPTS, SUBSCRIPTS]
        .into_iter()
        .find(|script| model.starts_with(script));
    let written = digits.chars().map(|plain| {
        script
            .zip(digit(plain))
            .map_or(plain, |(script, value)| script[value as usize])
    });
    let prefix = if model.starts_with('_') { "_" } else { "" };
    prefix.chars().chain(written).collect()
}

/// Whether the text is one word, which may be a keyword.
pub fn is_word(text: &str) -> bool {
    text.starts_with(starts_word) && text.chars().all(continues_word)
}

pub(crate) fn starts_word(character: char) -> bool {
    character == '_' || (character.is_alphabetic() && character != 'ˆ')
}

pub fn continues_word(character: char) -> bool {
    let is_accent = ('\u{300}'..'\u{338}').contains(&character);
    starts_word(character)
        || character.is_ascii_digit()
        || is_accent
        || PRIMES.contains(&character)
        || SUBSCRIPTS.contains(&character)
}
